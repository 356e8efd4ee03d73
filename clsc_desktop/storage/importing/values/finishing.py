"""From the raw rows of all tables to the network: units, numbers, sums, periods and positions."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Rows, Tables
from clsc_desktop.domain.text.parsing import DecimalMark, as_name
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import carriers, marks, orders, switches
from clsc_desktop.storage.importing.values import measures, names, periods, unused, values

_UNCLEAR = "Nothing shows whether a number such as 1.200 has decimals."
_MARKS = (
    Option(DecimalMark.POINT, "A point, as in 1,200.50"),
    Option(DecimalMark.COMMA, "A comma, as in 1.200,50"),
)


def parsed_tables(
    known: Tables, base: Tables, mark: DecimalMark | None, report: Report, merges: bool = False
) -> Tables:
    """The tables of `report.origins`, with those of `base` that it lacks.

    `known` holds the names that the file and `base` declare. If the caller `merges` the new rows
    with those of `base`, they must keep its unit.
    """
    report.origins = switches.without_rows_off(report.origins, report)
    _settle_marks(known, report)
    kept = {name: rows for name, rows in base.sheets.items() if name not in report.origins}
    tables, demand = Tables(kept), report.origins.get("Demand", [])
    if not known[schema.PERIODS] and (implied := periods.implied_periods(demand, report)):
        known = known.with_rows(schema.PERIODS, [(period,) for period in implied])
        report.origins.pop(schema.PERIODS.name, None)
        tables = periods.with_periods(tables, implied)
    settings = measures.convert(report.origins, known, base if merges else tables, mark, report)
    parsed = _parsed(settings.get("unit") or known.settings["unit"], mark, report)
    for table in schema.TABLES.values():
        if table.name in parsed:
            rows = names.respelt(table, parsed[table.name], tables)
            if table is schema.DEMAND:
                raw = report.origins[table.name]
                rows, report.origins[table.name] = orders.summed(rows, raw, report)
            tables = tables.with_rows(table, rows)
    if tables[schema.RECIPES]:  # It declares names that the tables before it use.
        for table in (schema.OFFERS, schema.LANES, schema.GROUPS, schema.ITEMS):
            if table.name in parsed:
                tables = tables.with_rows(table, names.respelt(table, tables[table], tables))
    if schema.RECIPES.name in parsed:
        names.warn_of_twins(tables[schema.RECIPES], report.origins[schema.RECIPES.name], report)
    if schema.LANES.name in parsed:
        tables = carriers.with_quotes_settled(tables, report)
    if tables[schema.DEMAND]:
        tables = unused.with_unordered_products(tables, base if merges else Tables(), report)
        if schema.ITEMS.name in parsed:
            tables = unused.without_other_articles(tables, report)
    for name, value in settings.items():
        tables = tables.with_setting(name, value)
    return tables


def _settle_marks(known: Tables, report: Report) -> None:
    rates = [c.name for c in schema.VEHICLES.columns if "money" in c.unit]
    vehicles = (vehicle for _, vehicle in known.records(schema.VEHICLES))
    has_rate = any(one.get(name) not in (None, 0) and not marks.is_none_mark(as_name(one[name]))
                   for one in vehicles for name in rates)  # fmt: skip
    for name, raw in report.origins.items():
        report.origins[name] = marks.without_marks(schema.TABLES[name], raw, has_rate, report)
    if lanes := report.origins.get(schema.LANES.name):
        report.origins[schema.LANES.name] = carriers.without_blank_quotes(lanes, report)


def _parsed(unit: str, mark: DecimalMark | None, report: Report) -> dict[str, Rows]:
    def parse(report: Report) -> dict[str, Rows]:
        return {
            name: values.parse_rows(schema.TABLES[name], raw, by_sheet, unit, report)
            for name, raw in origins
        }

    origins = list(report.origins.items())
    by_sheet = values.decimal_marks(report.origins, unit, mark)
    parsed = parse(report)
    if not report.ambiguous:
        return parsed
    sheets = {row.grid.name: (name, row.grid.separator) for name, raw in origins for row in raw}
    unclear: dict[str, dict[str, tuple[str, str]]] = {}  # By separator and sheet, its first cell.
    for where, written in report.ambiguous:
        sheet = where.rpartition("!")[0]
        separator = sheets[sheet][1] if sheet in sheets else ""
        unclear.setdefault(separator, {}).setdefault(sheet, (where, written))
    for cells in unclear.values():
        sheet, (where, written) = next(iter(cells.items()))
        scope = f' in "{sheet}"' if len(unclear) > 1 else ""
        text = f"{_UNCLEAR} Which is the decimal mark{scope}?"
        table = sheets[sheet][0] if sheet in sheets else origins[0][0]
        question = Question(where, text, _MARKS, f'Retype "{written}".', table, is_urgent=False)
        answer = report.ask(question)
        if not report.is_open(question):
            by_sheet |= dict.fromkeys(cells, DecimalMark(answer))
    parsed = parse(again := Report())
    report.ambiguous = again.ambiguous
    return parsed
