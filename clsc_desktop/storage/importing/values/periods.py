"""The periods of a file that has no Periods sheet, in the order of time."""

import datetime as dt
from collections.abc import Callable
from itertools import groupby, pairwise

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import days_of, span_of, time_orders
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values import names

GROUPINGS: dict[str, tuple[str, Callable[[dt.date], str | None]]] = {
    "month": ("A month", lambda day: f"{day:%Y-%m}"),
    "week": ("A week", lambda day: f"{day:%G-W%V}"),
    "quarter": ("A quarter", lambda day: f"{day.year} Q{(day.month + 2) // 3}"),
    "all": ("All the dates together", lambda _: None),
    "day": ("Each date is a period", str),
}


def implied_periods(demand: list[RawRow], report: Report) -> list[str]:
    _group_days(demand, report)
    spellings: dict[str, str] = {}
    series: dict[tuple[str, str], dict[str, None]] = {}
    for row in demand:
        if period := row.name("period"):
            period = spellings.setdefault(period.casefold(), period)
            series.setdefault((row.name("customer"), row.name("product")), {})[period] = None
    if list(spellings) in ([], [schema.ONLY_PERIOD]):
        return []
    given = _merged(list(spellings.values()), [list(one) for one in series.values()])
    orders = _by_year(given, report.years) or time_orders(given)
    periods = orders[0]
    if len(orders) > 1:
        by_name = {f"{order[0]}, {order[1]}": order for order in orders}
        options = tuple(Option(name, listed(order)) for name, order in by_name.items())
        where = next(row for row in demand if row.name("period")).where("period")
        text = f"In which order do the periods {listed(sorted(periods))} come?"
        edit = "List them in order on a sheet named Periods."
        periods = by_name[report.ask(Question(where, text, options, edit, "Periods"))]
    report.warn(
        f"With no Periods sheet, they were taken from Demand, in this order: {listed(periods)}."
    )
    return periods


def _by_year(periods: list[str], years: dict[str, int]) -> list[list[str]]:
    """The one order, where a column of its own puts the periods in several years."""
    if not years.keys() >= {*periods} or len({years[period] for period in periods}) < 2:
        return []
    groups = groupby(sorted(periods, key=years.__getitem__), key=years.__getitem__)
    return [[period for _, own in groups for period in time_orders(list(own))[0]]]


def _group_days(demand: list[RawRow], report: Report) -> None:
    """Dates of orders are no periods: each would have a period's capacity and fixed cost."""
    written = list(dict.fromkeys(filter(None, (row.name("period") for row in demand))))
    days = days_of(written)
    if len({(day.year, day.month) for day in days.values()}) == len(days) or span_of(written):
        return
    where = next(row for row in demand if row.name("period")).where("period")
    options = tuple(Option(name, label) for name, (label, _) in GROUPINGS.items())
    text = "Demand is given by date. How long is a period?"
    edit = "List the periods on a sheet named Periods."
    answer = report.ask(Question(where, text, options, edit, "Demand"))
    for number, row in enumerate(demand):
        if (day := days.get(row.name("period"))) and answer != "day":
            demand[number] = row._replace(order=(*row.order, row.name("period")))
            row.put("period", GROUPINGS[answer][1](day))


def _merged(periods: list[str], series: list[list[str]]) -> list[str]:
    """An order that each customer's rows agree with: the first may lack the early periods."""
    before: dict[str, set[str]] = {period: set() for period in periods}
    for one in series:
        for earlier, later in pairwise(one):
            before[later].add(earlier)
    order: dict[str, None] = {}
    while len(order) < len(periods):
        ready = next((p for p in periods if p not in order and before[p] <= order.keys()), None)
        if ready is None:
            return periods
        order[ready] = None
    return list(order)


def with_periods(tables: Tables, periods: list[str]) -> Tables:
    tables = tables.with_rows(schema.PERIODS, [(period,) for period in periods])
    for table in schema.TABLES.values():
        if table.overrides == "period":
            tables = tables.with_rows(table, names.respelt(table, tables[table], tables))
    return tables
