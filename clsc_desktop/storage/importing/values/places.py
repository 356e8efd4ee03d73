"""Positions for sites, from one cell that holds both coordinates, or from a postcode or a city."""

import re
from collections import Counter
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from clsc_desktop.domain.checks.lanes import is_measured
from clsc_desktop.domain.network.geography import Position
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Cell, Record, Tables, Unreadable
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage import gazetteer, regions
from clsc_desktop.storage.gazetteer import City
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawCell, RawRow
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values import postcode_matches
from clsc_desktop.storage.importing.values.city_matches import (
    Doubt,
    Match,
    Matcher,
    is_small,
    namesakes_of,
)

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
_MOST_CHOICES = 12
_NAME_ANOTHER = "Name a city nearby with 15,000 people or more, or type the coordinates."
_PROVINCE = re.compile(r"(?i)\b(state|province|prov|st|bundesland|provincia|provincie|estado|uf)\b")
# These may as well head a company's own sales regions.
_REGION = re.compile(
    r"(?i)\b(r[eé]gi[oó]ne?|county|[ck]anton|d[eé]partement|prefecture|territory|oblast)\b"
)
_DIRECTION = re.compile(r"(?i)(north|south|east|west|nord|s[uü]d|o?u?est|ost|cent|mid|[\W_]).*")


def split_coordinates(layout: Layout, rows: list[RawRow]) -> None:
    for at in layout.columns_for(Aside.COORDINATES):
        is_east_first = bool(re.search(r"(?i)\bl(on|ng).*lat", layout.headers[at]))
        for row in rows:
            value = layout.grid.get(row.line, at)
            if isinstance(value, str) and re.search(r"\d", value) and not row.name("latitude"):
                for axis, part in zip(_AXES, _pair(value.strip(), is_east_first), strict=True):
                    row.cells[axis] = RawCell(part, row.line, at)


def names_provinces(layout: Layout, at: int) -> bool:
    header = layout.headers[at].replace("_", " ")
    cells = {row: text for row in layout.rows if (text := as_name(layout.grid.get(row, at)))}
    if _PROVINCE.search(header):
        return any(map(_is_known, cells.values()))
    cities = [at for at, source in layout.sources.items() if source.column.name == "city"]
    if not (cities and cells and _REGION.search(header)):
        return False
    if all(len(c) > 3 and _is_known(c) and not _DIRECTION.fullmatch(c) for c in cells.values()):
        return True
    fitting = (_fits(as_name(layout.grid.get(row, cities[0])), text) for row, text in cells.items())
    return 2 * sum(fitting) >= len(cells)


def add_states(layout: Layout, rows: list[RawRow]) -> None:
    """Puts each province before its row's country, or one that keeps CA from being Canada."""
    for at in reversed(layout.columns_for(Aside.STATE)):
        states = [as_name(layout.grid.get(row.line, at)) for row in rows]
        if not _PROVINCE.search(layout.headers[at].replace("_", " ")):
            states = [state if _is_known(state) else "" for state in states]
        stated = [(row, state) for row, state in zip(rows, states, strict=True) if state]
        fits = [_countries_with(row.name("city") or row.name("site"), s) for row, s in stated]
        votes = Counter(country for countries in fits for country in countries)
        # Some files have countries under State.
        holds_countries = not votes and sum(_fits(row.name("city"), s) for row, s in stated) > 1
        for (row, state), countries in zip(stated, fits, strict=True):
            country = row.name("country")
            if not country and regions.country_named(state) and not holds_countries:
                possible = sorted(
                    countries or {code[:2] for code in regions.provinces_named(state)}
                )
                country = max(possible, key=lambda code: (votes[code], code == "US"), default="")
            row.put("country", ", ".join(filter(None, dict.fromkeys((state, country)))))


def _is_known(region: str) -> bool:
    parts = regions.parts_of(region)
    return bool(parts) and all(map(regions.is_region, parts))


def _fits(city: str, region: str) -> bool:
    return _is_known(region) and bool(gazetteer.cities_in(city, regions.parts_of(region)).inside)


def _countries_with(city: str, province: str) -> set[str]:
    """Those that have such a city in such a province."""
    provinces = regions.provinces_named(province)
    found = gazetteer.cities_in(city, [province]).inside
    return {c.country for c in found if c.province in provinces or c.country in regions.TERRITORIES}


def _pair(text: str, is_east_first: bool) -> tuple[object, object]:
    point = re.fullmatch(r"(?i)point ?\((.*)\)", text)  # Well-known text has x before y.
    inner = point[1] if point else text.strip("()[] ")
    for separator in _BETWEEN:
        if len(parts := re.split(separator, inner)) == 2:
            if point or is_east_first or re.search("[EW]", parts[0]):
                parts.reverse()
            return parts[0], parts[1]
    return Unreadable(text, "is not a pair of coordinates. Write them as 48.85, 2.35."), None


def with_positions(
    tables: Tables, report: Report, by_own_name: bool = False, rows: Collection[int] | None = None
) -> Tables:
    """Fills in each missing position from the site's postcode, its city, or else its own name."""
    tables = _with_postcodes_placed(tables, report, rows)
    sought = {
        number: site
        for number, site in tables.records(schema.SITES)
        if not site.keys() & set(_AXES) and ("city" in site or (by_own_name and "site" in site))
    }
    if not sought:
        return tables
    is_needed = by_own_name or rows is not None or _needs_positions(tables)
    matcher, cells = _matcher(tables, sought), dict[tuple[int, int], Cell]()
    for number in sought if rows is None else sorted(sought.keys() & rows):
        site = sought[number]
        where = report.locate(Place("Sites", number, "city" if "city" in site else "site"))
        if city := _city_of(site, matcher.match(number), where, is_needed, report):
            report.read.append(f"{site.get('site', where)} is at {city}.")
            cells |= _cells_of(number, city.position)
    return editing.with_cells(tables, schema.SITES, cells) if cells else tables


def _with_postcodes_placed(tables: Tables, report: Report, rows: Collection[int] | None) -> Tables:
    sought = {
        number: site
        for number, site in tables.records(schema.SITES)
        if "postcode" in site and not site.keys() & set(_AXES) and (rows is None or number in rows)
    }
    homeless = [n for n, site in sought.items() if postcode_matches.lacks_a_country(site)]
    usual = _usual_country(tables) if homeless else ""
    if homeless and not usual and (rows is not None or _needs_positions(tables)):
        where = report.locate(Place("Sites", homeless[0], "postcode"))
        usual = _asked_country({as_name(sought[n]["postcode"]) for n in homeless}, where, report)
    cells: dict[tuple[int, int], Cell] = {}
    for number, site in sought.items():
        where = report.locate(Place("Sites", number, "postcode"))
        if placed := postcode_matches.placed_by_postcode(site, usual):
            report.read.append(f"{site.get('site', where)} is at {placed.words}.")
            cells |= _cells_of(number, placed.position)
            if placed.notice:
                report.warn(f"{where}: {placed.notice}")
        elif "city" not in site:
            report.warn(
                f'{where}: no postcode "{as_name(site["postcode"])}" is known. Check it and its '
                "country, or give the city or the coordinates."
            )
    return editing.with_cells(tables, schema.SITES, cells) if cells else tables


@lru_cache(maxsize=2)
def _usual_country(tables: Tables) -> str:
    return postcode_matches.usual_country(site for _, site in tables.records(schema.SITES))


def _asked_country(codes: set[str], where: str, report: Report) -> str:
    countries = postcode_matches.countries_with(codes)[:_MOST_CHOICES]
    if not countries:
        return ""
    options = [Option(code, regions.names().get(code, code)) for code in countries]
    text, edit = "Which country are the postcodes in?", 'Add a column "Country".'
    choices = (*options, Option(SKIP, "None of these"))
    return report.ask(Question(where, text, choices, edit, "Sites"))


def with_plain_positions(
    before: Tables, after: Tables, rows: Collection[int]
) -> tuple[Tables, set[int]]:
    """For typed cities and postcodes. A position that came from one follows it, or is cleared.

    Also gives the rows whose city is not where it was expected, and so is worth a question at once.
    """
    old, sought = dict(before.records(schema.SITES)), {}
    for number, site in after.records(schema.SITES):
        if number in rows and site.keys() & {"city", "postcode"}:
            position = tuple(site.get(axis) for axis in _AXES)
            if position == (None, None) or position in _positions_for(old.get(number, {}), before):
                sought[number] = site
    cells: dict[tuple[int, int], Cell] = {}
    for number, site in list(sought.items()):
        if (placed := _by_postcode(site, after)) or "city" not in site:
            cells |= _cells_of(number, placed)
            del sought[number]
    if cells:
        after, cells = editing.with_cells(after, schema.SITES, cells), {}
    if not sought:
        return after, set()
    matcher = _matcher(after, sought)
    matches = {number: matcher.match(number) for number in sought}
    for number, match in matches.items():
        is_plain = match.cities and not match.doubt
        cells |= _cells_of(number, match.cities[0].position if is_plain else None)
    odd = {
        number for number, match in matches.items() if match.doubt in (Doubt.FAR, Doubt.ELSEWHERE)
    }
    return editing.with_cells(after, schema.SITES, cells), odd


def _positions_for(site: Record, tables: Tables) -> list[Position | None]:
    found = namesakes_of(site) if "city" in site else None
    cities = found.inside + found.outside if found else []
    return [_by_postcode(site, tables), *(city.position for city in cities)]


def _by_postcode(site: Record, tables: Tables) -> Position | None:
    usual = _usual_country(tables) if postcode_matches.lacks_a_country(site) else ""
    placed = postcode_matches.placed_by_postcode(site, usual)
    return placed.position if placed else None


def _matcher(tables: Tables, sought: dict[int, Record]) -> Matcher:
    others = {number: site for number, site in tables.records(schema.SITES) if number not in sought}
    placed = {
        number: (north, east)
        for number, site in others.items()
        if isinstance(north := site.get("latitude"), float)
        and isinstance(east := site.get("longitude"), float)
    }
    return Matcher(
        {number: site for number, site in others.items() if "city" in site} | sought, placed
    )


def _cells_of(number: int, position: Position | None) -> dict[tuple[int, int], Cell]:
    spots = [(number, schema.SITES.index(axis)) for axis in _AXES]
    return dict(zip(spots, position or (None, None), strict=True))


def _needs_positions(tables: Tables) -> bool:
    lanes = tables[schema.LANES]
    unmeasured = {lane[:2] for lane in lanes if not is_measured(lane) and any(lane)}
    if unmeasured:
        unmeasured -= {lane[:2] for lane in lanes if is_measured(lane)}
    return not any(map(any, lanes)) or bool(unmeasured)


def _city_of(
    site: Record, match: Match, where: str, is_needed: bool, report: Report
) -> City | None:
    name, stated = str(site.get("city") or site["site"]), as_name(site.get("country"))
    parts = regions.parts_of(stated)
    for part in (part for part in parts if not regions.is_region(part)):
        report.warn(
            f'{where}: "{part}" is no known country or province, so {name} was sought without it.'
        )
    written = ", ".join((name, *filter(regions.is_region, parts)))
    if not match.cities:
        report.warn(f'{where}: no city "{written}" is known. {_NAME_ANOTHER}')
        return None
    if match.doubt:
        return _asked(site, written, match, where, is_needed, report)
    city = match.cities[0]
    country = regions.country_named(parts[-1]) if parts else ""
    if country and not regions.holds(country, city.country):
        province, other = (regions.names()[code] for code in (city.province, country))
        report.warn(f'Under country, "{parts[-1]}" was taken for {province}, and not for {other}.')
    return city


def _asked(
    site: Record, written: str, match: Match, where: str, is_needed: bool, report: Report
) -> City | None:
    cities = {f"{city.latitude},{city.longitude}": city for city in match.cities[:_MOST_CHOICES]}
    options = [Option(at, f"{city}: {city.population:,} people") for at, city in cities.items()]
    none, first = Option(SKIP, "None of these"), match.cities[0]
    edit, is_likely = "Add its country or province, or its coordinates.", False
    if match.doubt is Doubt.ELSEWHERE:
        fact, edit = f'"{written}" is known only in other regions', _NAME_ANOTHER
        text, options = f"{fact}. Is one of these meant?", [none, *options]
    elif match.doubt is Doubt.FAR:
        fact = f'"{written}" would be {first}, {match.km:,.0f} km from the other sites'
        text = f'"{written}" matches {first}, which lies far from the other sites. Is that meant?'
        is_likely = "city" in site and not is_small(first)
        options = [*options, none] if is_likely else [none, *options]
    else:
        fact = f'several cities are called "{written}"'
        text, options = f'Which "{written}" is meant?', [*options, none]
    question = Question(where, text, tuple(options), edit, "Sites", is_needed and not is_likely)
    answer = report.ask(question)
    if report.is_open(question) and not question.is_urgent:
        report.warn(f"{where}: {fact}. {edit}")
        return first if is_likely else None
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
