"""Makes one row of the quotes that several carriers give for a lane."""

import re
from itertools import compress

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.editing import key_of
from clsc_desktop.domain.tables.tables import Row, Tables, make_row
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.layout import Aside, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in

_COSTS = ("cost_per_ton", "cost_per_trip")
_VEHICLE, _PER_TON, _PER_TRIP, _CAPACITY = map(
    schema.LANES.index, ("vehicle", "cost_per_ton", "cost_per_trip", "capacity")
)


def without_blank_quotes(rows: list[RawRow], report: Report) -> list[RawRow]:
    """Beside other carriers' quotes, one that gives no figure does not carry for nothing."""
    if not any(one and one.columns_for(Aside.CARRIER) for one in {row.layout for row in rows}):
        return rows
    rows = _without_zero_quotes(rows, report)
    ends = [(name_form(row.name("origin")), name_form(row.name("destination"))) for row in rows]
    priced = [any(map(row.name, _COSTS)) for row in rows]
    quoted = set(compress(ends, priced))
    return [
        row
        for row, lane, is_priced in zip(rows, ends, priced, strict=True)
        if is_priced or lane not in quoted or not _carrier(row)
    ]


def _without_zero_quotes(rows: list[RawRow], report: Report) -> list[RawRow]:
    """Tenders write 0 where a carrier made no bid, and that would be the cheapest."""
    zeros = [row for row in rows if _is_zero(row) and _carrier(row)]
    if not zeros or len(zeros) == len(rows):
        return rows
    options = (Option("none", "The carrier gave no quote"), Option("free", "It costs nothing"))
    where = zeros[0].where(next(name for name in _COSTS if zeros[0].name(name)))
    text, edit = "What does a carrier's rate of 0 mean?", "Write a dash where there is no quote."
    if report.ask(Question(where, text, options, edit, "Lanes")) == "free":
        return rows
    return [row for row in rows if not (_is_zero(row) and _carrier(row))]


def _is_zero(row: RawRow) -> bool:
    costs = " ".join(map(row.name, _COSTS))
    return "0" in costs and not re.search("[1-9]", costs)


def with_quotes_settled(tables: Tables, report: Report) -> Tables:
    """The cheapest holds. Where that alone does not settle it, each carrier is a vehicle."""
    rows, raw = tables[schema.LANES], report.origins[schema.LANES.name]
    layouts = {row.layout for row in raw}
    columns = {one: at for one in layouts if one for at in one.columns_for(Aside.CARRIER)}
    if not columns:
        return tables
    carriers = [_carrier(row) for row in raw]
    groups: dict[object, list[int]] = {}
    for number, row in enumerate(rows):
        groups.setdefault(key_of(schema.LANES, row), []).append(number)
    rivals = [g for g in groups.values() if len({name_form(carriers[n]) for n in g}) == len(g) > 1]
    layout, at = min(columns.items(), key=lambda entry: entry[0].grid.name)
    header = f'{layout.grid.where(layout.header_row, at)}: "{layout.headers[at]}"'
    if not rivals:
        report.skipped.append(f"{header} was not read, as no lane has several carriers.")
        return tables
    cheapest = [_cheapest({number: rows[number] for number in group}) for group in rivals]
    find = spellings_in(tables, "vehicle").find
    are_vehicles = all(map(find, filter(None, carriers)))
    if all(row[_VEHICLE] is None for row in rows):
        if are_vehicles or (None in cheapest and not tables[schema.VEHICLES]):
            report.assume(f"{header} was read as the vehicle, so the plan chooses among them.")
            return _as_vehicles(tables, carriers)
    if None in cheapest:
        report.warn(
            f"{header} tells quotes apart of which none is plainly the cheapest. "
            'Give each carrier a row in Vehicles, and head this column "vehicle".'
        )
        return tables
    dearer = {number for group in rivals for number in group} - set(cheapest)
    report.assume(
        f"{header} has several carriers on {counted(len(rivals), 'lane')}, "
        "and the cheapest was taken on each."
    )
    report.origins[schema.LANES.name] = [row for n, row in enumerate(raw) if n not in dearer]
    return tables.with_rows(schema.LANES, (row for n, row in enumerate(rows) if n not in dearer))


def _carrier(row: RawRow) -> str:
    if row.layout is None:
        return ""
    return next((row.layout.text(row.line, at) for at in row.layout.columns_for(Aside.CARRIER)), "")


def _cheapest(quotes: dict[int, Row]) -> int | None:
    """One that has no limit, and that no other undercuts by the ton or by the trip."""
    costs = {}
    for number, row in quotes.items():
        pair = (row[_PER_TON], row[_PER_TRIP])
        if pair == (None, None) or not all(isinstance(cost, float | None) for cost in pair):
            return None
        costs[number] = [cost if isinstance(cost, float) else 0.0 for cost in pair]
    least = [min(column) for column in zip(*costs.values(), strict=True)]
    unlimited = (n for n in costs if quotes[n][_CAPACITY] in (None, UNLIMITED))
    return next((number for number in unlimited if costs[number] == least), None)


def _as_vehicles(tables: Tables, carriers: list[str]) -> Tables:
    if not tables[schema.VEHICLES]:
        names = {name_form(name): name for name in reversed(carriers) if name}
        vehicles = [make_row(schema.VEHICLES, vehicle=name) for name in sorted(names.values())]
        tables = tables.with_rows(schema.VEHICLES, vehicles)
    find = spellings_in(tables, "vehicle").find
    rows = zip(tables[schema.LANES], carriers, strict=True)
    named = ((*row[:_VEHICLE], find(name), *row[_VEHICLE + 1 :]) for row, name in rows)
    return tables.with_rows(schema.LANES, named)
