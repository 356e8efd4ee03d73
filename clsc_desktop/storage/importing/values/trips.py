"""Freight that is paid by the truck, and not by the ton."""

import re
from collections.abc import Mapping

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text import units
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.headers import PER, TRUCK
from clsc_desktop.storage.importing.finding.layout import Aside, RawRow, Stated, columns_of
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report

_BY_THE_LOAD = re.compile(rf"(?i){PER}{TRUCK}\b|\bftl\b|\btruck[ -]?load (rate|cost|price)")
_BY_THE_TRIP = re.compile(rf"(?i)(?:{PER})?\b(?:{TRUCK}|trips?|fahrt|tour|voyage|viaje)\b")
_IN_LOADS = re.compile(rf"(?i)\b{TRUCK}\b")


def settle_rates(origins: Mapping[str, list[RawRow]], known: Tables, report: Report) -> None:
    """Moves each such cost to its own column, or gives it the unit that `measures` asks about."""
    is_older = newer.stated_format(known) in newer.OLDER_FORMATS
    loads = [vehicle.get("capacity") for _, vehicle in known.records(schema.VEHICLES)]
    has_payloads = bool(loads) and all(load not in (None, UNLIMITED) for load in loads)
    demand = (row.label("demand") for row in origins.get("Demand", ())[:1] if "demand" in row.cells)
    if not _IN_LOADS.search(" ".join([known.settings["unit"], *demand])):
        _settle_lanes(origins.get("Lanes", []), has_payloads and not is_older, report)
    for row in origins.get("Vehicles", ()) if not is_older else ():
        if row.name("cost_per_ton_km") and not row.name("cost_per_trip_km"):
            _settle_vehicle(row, known.settings["unit"], any(loads), report)


def _may_be_by_trip(rows: list[RawRow]) -> bool:
    """A quick no for a long list."""
    return any(
        layout.columns_for(Aside.UNIT)
        or any(source.unit or source.across for source in layout.sources.values())
        or _BY_THE_TRIP.search(" ".join(layout.headers.values()))
        for layout in {row.layout for row in rows}
        if layout
    )


def _settle_lanes(rows: list[RawRow], has_payloads: bool, report: Report) -> None:
    for name in ("cost_per_ton", "cost_per_trip") if _may_be_by_trip(rows) else ():
        for label, group in columns_of(rows, name):
            cell = group[0].cells[name]
            where = cell.unit.where if cell.unit else group[0].header(name)
            unit = cell.unit.text if cell.unit else ""
            is_by_trip = name == "cost_per_ton" and _BY_THE_TRIP.search(unit)
            has_size = units.masses_in(label) and not _BY_THE_TRIP.search(unit)  # "FTL rate (€/t)"
            if not (is_by_trip or _BY_THE_LOAD.search(label)) or has_size or units.length_in(unit):
                continue
            counts_trips = has_payloads and not _has_number(where, report)
            other = "cost_per_trip" if counts_trips else "cost_per_ton"
            if other != name and any(row.name(other) for row in group):
                continue
            money = _BY_THE_TRIP.sub("", unit).strip()
            if counts_trips:
                report.assume(f"{where}: this is the cost of a trip, and a part load pays in full.")
            text = money if counts_trips else f"{money}/load"
            for row in group:
                _move(row, name, other, Stated(text, where) if text else None)


def _settle_vehicle(row: RawRow, counted: str, has_payload: bool, report: Report) -> None:
    name, stated = "cost_per_ton_km", row.cells["cost_per_ton_km"].unit
    length = units.length_in(stated.text) if stated else ""
    if not stated or not length or units.measure_in(_BY_THE_TRIP.sub("/", stated.text), "money/t"):
        return
    if _has_number(stated.where, report) or units.masses_in(row.label(name)):
        return
    options = (
        Option("cost_per_trip_km", "For the whole truck, whatever its load"),
        Option(name, f"For each {units.singular(counted)} that it carries"),
    )
    options = options if has_payload else options[::-1]
    text = f"What is the cost per {length} in Vehicles paid for?"
    own = "" if length == "km" else f" (per {length})"
    edit = f'Head the column "cost_per_trip_km{own}" or "cost per ton {length}".'
    answer = report.ask(Question(stated.where, text, options, edit, "Vehicles"))
    money = re.split(PER, stated.text, flags=re.I)[0].replace(length, "").strip() or "money"
    per = length if answer != name else f"{counted} {length}"
    _move(row, name, answer, stated._replace(text=f"{money}/{per}"))


def _move(row: RawRow, old: str, new: str, unit: Stated | None) -> None:
    cell = row.cells.pop(old)
    row.cells[new] = cell._replace(unit=unit)


def _has_number(where: str, report: Report) -> bool:
    """Whether the user has said how it converts to a cost per ton, which then holds."""
    return any(answer[:1].isdigit() for _, answer in report.answers_to(where))
