"""From the raw rows of all tables to the network: units, numbers, sums, periods and positions."""

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Rows, Tables
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import orders, switches
from clsc_desktop.storage.importing.values import measures, names, periods, values

_MOST_SLIPS = 3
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
    if schema.ITEMS.name in parsed and tables[schema.DEMAND]:
        tables = _without_other_articles(tables, report)
    for name, value in settings.items():
        tables = tables.with_setting(name, value)
    return tables


def _without_other_articles(tables: Tables, report: Report) -> Tables:
    """A company's list has far more than the network uses. A few strangers may be slips."""
    used, raw = {*roster.names_in(tables, "item"), None}, report.origins[schema.ITEMS.name]
    others = [str(row[0]) for row in tables[schema.ITEMS] if row[0] not in used]
    if len(others) <= _MOST_SLIPS:
        return tables
    report.warn(
        f"{raw[0].grid.name}: {counted(len(others), 'item')} that no other table names "
        f"were left out: {listed(others)}."
    )
    kept = [number for number, row in enumerate(tables[schema.ITEMS]) if row[0] in used]
    report.origins[schema.ITEMS.name] = [raw[number] for number in kept]
    return tables.with_rows(schema.ITEMS, (tables[schema.ITEMS][number] for number in kept))


def _parsed(unit: str, mark: DecimalMark | None, report: Report) -> dict[str, Rows]:
    def parse(mark: DecimalMark | None, report: Report) -> dict[str, Rows]:
        return {
            name: values.parse_rows(schema.TABLES[name], raw, mark, unit, report)
            for name, raw in origins
        }

    origins = list(report.origins.items())
    parsed = parse(mark or values.decimal_mark_of(report.origins, unit), report)
    if not report.ambiguous:
        return parsed
    where, written = report.ambiguous[0]
    sheets = {row.grid.name: name for name, raw in origins for row in raw}
    table = sheets.get(where.rpartition("!")[0], origins[0][0])
    text = "Nothing shows whether a number such as 1.200 has decimals. Which is the decimal mark?"
    question = Question(where, text, _MARKS, f'Retype "{written}".', table, is_urgent=False)
    answer = report.ask(question)
    if report.is_open(question):
        return parsed
    report.ambiguous.clear()
    return parse(DecimalMark(answer), Report())
