"""Positions for sites, from one cell that holds both coordinates, or from a city's name."""

import re
from collections.abc import Collection

import numpy as np

from clsc_desktop.domain.checks.lanes import is_measured
from clsc_desktop.domain.network.geography import Position, air_km, middle_of
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Cell, Record, Tables, Unreadable
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage import gazetteer
from clsc_desktop.storage.gazetteer import City
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawCell, RawRow
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report

_AXES = ("latitude", "longitude")
_BETWEEN = (
    r"\s*[;/|]\s*",
    r",\s+",
    r"(?<=[NSEW])\s*,?\s*(?=\d)",
    r"\s+(?=[NSEW] ?\d)",
    ",",
    r"\s+",
)
_NEAR_DEGREES, _FAR_DEGREES = 0.1, 0.4
_NEAR_KM = 1000
_MOST_CHOICES = 12


def split_coordinates(layout: Layout, rows: list[RawRow]) -> None:
    for at in layout.columns_for(Aside.COORDINATES):
        is_east_first = bool(re.search(r"(?i)\bl(on|ng).*lat", layout.headers[at]))
        for row in rows:
            value = layout.grid.get(row.line, at)
            if isinstance(value, str) and re.search(r"\d", value) and not row.name("latitude"):
                for axis, part in zip(_AXES, _pair(value.strip(), is_east_first), strict=True):
                    row.cells[axis] = RawCell(part, row.line, at)


def add_states(layout: Layout, rows: list[RawRow]) -> None:
    for at in layout.columns_for(Aside.STATE):
        for row in rows:
            if (state := as_name(layout.grid.get(row.line, at))) and gazetteer.is_region(state):
                row.put("country", ", ".join(filter(None, (state, row.name("country")))))


def _pair(text: str, is_east_first: bool) -> tuple[object, object]:
    point = re.fullmatch(r"(?i)point ?\((.*)\)", text)  # Well-known text has x before y.
    inner = point[1] if point else text.strip("()[] ")
    for separator in _BETWEEN:
        if len(parts := re.split(separator, inner)) == 2:
            if point or is_east_first or re.search("[EW]", parts[0]):
                parts.reverse()
            return parts[0], parts[1]
    return Unreadable(text, "is not a pair of coordinates. Write them as 48.85, 2.35."), None


def with_positions(tables: Tables, report: Report, by_own_name: bool = False) -> Tables:
    """Fills in each missing position from the site's city, or else from its own name."""
    is_needed = by_own_name or _needs_positions(tables)
    sought = {
        number: site
        for number, site in tables.records(schema.SITES)
        if not site.keys() & set(_AXES) and ("city" in site or (by_own_name and "site" in site))
    }
    namesakes = {number: _namesakes(site) for number, site in sought.items()}
    known = [site.position for site in roster.sites_in(tables).values() if site.position]
    known += [(found[0].latitude, found[0].longitude) for found in namesakes.values() if found]
    middle = middle_of(known) if len(known) >= 3 else None
    cells: dict[tuple[int, int], Cell] = {}
    for number, site in sought.items():
        where = report.locate(Place("Sites", number, "city" if "city" in site else "site"))
        found = _worth_asking(namesakes[number], middle)
        if city := _city_of(site, found, where, is_needed, report):
            report.read.append(f"{site.get('site', where)} is at {city}.")
            for axis in _AXES:
                cells[number, schema.SITES.index(axis)] = getattr(city, axis)
    return editing.with_cells(tables, schema.SITES, cells) if cells else tables


def with_plain_positions(before: Tables, after: Tables, rows: Collection[int]) -> Tables:
    """For cities that are typed. A position that came from the city follows it, or is cleared."""
    old, cells = dict(before.records(schema.SITES)), dict[tuple[int, int], Cell]()
    for number, site in after.records(schema.SITES):
        if number not in rows:
            continue
        position = tuple(site.get(axis) for axis in _AXES)
        were = [(city.latitude, city.longitude) for city in _cities_of(old.get(number, {}))]
        if position == (None, None) or position in were:
            found = _cities_of(site)
            for axis in _AXES if "city" in site else ():
                degrees = getattr(found[0], axis) if len(found) == 1 else None
                cells[number, schema.SITES.index(axis)] = degrees
    return editing.with_cells(after, schema.SITES, cells) if cells else after


def _cities_of(site: Record) -> list[City]:
    return gazetteer.likely(_namesakes(site)) if "city" in site else []


def _namesakes(site: Record) -> list[City]:
    region = site.get("country", "")
    region = region if isinstance(region, str) and gazetteer.is_region(region) else ""
    if "city" in site:
        return gazetteer.cities_named(as_name(site["city"]), region)
    return gazetteer.cities_in(as_name(site["site"]), region)


def _worth_asking(cities: list[City], middle: Position | None) -> list[City]:
    """Also a small namesake, if it lies among the other sites and the large one does not."""
    likely = gazetteer.likely(cities)
    if middle is None or not cities:
        return likely
    away = {city: air_km((city.latitude, city.longitude), middle) for city in cities}
    near = [city for city in cities if away[city] < _NEAR_KM < away[cities[0]] / 3]
    return list(dict.fromkeys([*near, *likely]))


def _needs_positions(tables: Tables) -> bool:
    lanes = tables[schema.LANES]
    unmeasured = {lane[:2] for lane in lanes if not is_measured(lane) and any(lane)}
    if unmeasured:
        unmeasured -= {lane[:2] for lane in lanes if is_measured(lane)}
    return not any(map(any, lanes)) or bool(unmeasured)


def _city_of(
    site: Record, found: list[City], where: str, is_needed: bool, report: Report
) -> City | None:
    name, region = str(site.get("city") or site["site"]), str(site.get("country", ""))
    if region and not gazetteer.is_region(region):
        report.warn(f'{where}: "{region}" is no known country, so {name} was sought everywhere.')
        region = ""
    written = f"{name}, {region}" if region else name
    if len(found) == 1:
        return found[0]
    if not found:
        remedy = "Name a city nearby with 15,000 people or more, or type the coordinates."
        report.warn(f'{where}: no city "{written}" is known. {remedy}')
        return None
    cities = {f"{city.latitude},{city.longitude}": city for city in found[:_MOST_CHOICES]}
    options = (
        *(Option(at, f"{city}: {city.population:,} people") for at, city in cities.items()),
        Option(SKIP, "None of these"),
    )
    edit = "Add its country or US state, or its coordinates."
    question = Question(where, f'Which "{written}" is meant?', options, edit, "Sites", is_needed)
    answer = report.ask(question)
    if report.is_open(question) and not is_needed:
        report.warn(f'{where}: several cities are called "{written}". {edit}')
        return None
    return cities.get(answer)


def warn_of_swapped_columns(tables: Tables, report: Report) -> None:
    """Sites stand near cities. If all of them would only with the columns swapped, say so."""
    sites = [site.position for site in roster.sites_in(tables).values() if site.position][:20]
    if len(sites) < 2:
        return
    cities = gazetteer.positions()

    def gaps(points: np.ndarray) -> np.ndarray:
        return np.array([np.abs(cities - point[:, None]).max(axis=0).min() for point in points])

    given = np.array(sites)
    if np.median(gaps(given[:, ::-1])) < _NEAR_DEGREES and np.median(gaps(given)) > _FAR_DEGREES:
        where = report.locate(Place("Sites", 0, "latitude"))
        report.warn(
            f"{where}: the sites lie far from any city, and would lie near one with latitude and "
            "longitude swapped. Check the two headers."
        )
