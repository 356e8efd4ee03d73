"""Gives imported returns a way back: sites that take them, and a chain that pays for those."""

from clsc_desktop.domain.network.roles import CENTER, COLLECTOR
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Tables, Unreadable, make_row
from clsc_desktop.domain.text.parsing import DecimalMark, parse_cell
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Percentage

_RATE = schema.CHAINS.column("collection_rate")


def number_in(row: RawRow, column: str) -> float:
    """Roughly, before the file's units and decimal mark are known. 0 where there is none."""
    text = row.name(column).strip("% ")
    cell = parse_cell(schema.OUTLETS.column("price"), text, None)
    if isinstance(cell, Unreadable):
        mark = DecimalMark.COMMA if "%" in row.name(column) and "," in text else DecimalMark.POINT
        cell = parse_cell(schema.OUTLETS.column("price"), text, mark)
    return cell if isinstance(cell, float) else 0.0


def take_rates(demand: list[RawRow], report: Report) -> float | None:
    """The customers' return rate, if they have one for all. Others become amounts of returns."""
    rated = [row for row in demand if _RATE.name in row.cells]
    rates = _as_fractions(rated, report)
    cells = [row.cells.pop(_RATE.name) for row in rated]
    if len(set(rates)) == 1 and len(rated) == len(demand):
        return rates[0]
    for row, rate in zip(rated, rates, strict=True):
        if "demand" in row.cells:
            sold = row.cells["demand"]
            row.cells["prior_returns"] = sold._replace(factor=sold.factor * rate)
    if rated:
        where = rated[0].grid.where(cells[0].row, cells[0].column)
        report.assume(
            f"{where}: each customer returns its own share of its demand, in the same period."
        )
    return None


def _as_fractions(rated: list[RawRow], report: Report) -> list[float]:
    """A cell's own percent sign settles it. The bare numbers are all read in one way."""
    values = [row.cells[_RATE.name].value for row in rated]
    sizes = [1 if isinstance(v, Percentage) else 100 if "%" in str(v) else None for v in values]
    bare = [row for row, size in zip(rated, sizes, strict=True) if not size]
    largest = max((number_in(row, _RATE.name) for row in bare), default=0.0)
    is_percent = largest > 1
    if 0 < largest <= 1 and bare[0].cells[_RATE.name].is_percent:
        options = (
            Option("percent", f"{largest:g} is {largest:g} %"),
            Option("fraction", f"{largest:g} is {largest * 100:g} %"),
        )
        text = "The return rates are headed %, but none is above 1. How are they meant?"
        where, edit = bare[0].header(_RATE.name), "Write the % sign in the cells."
        is_percent = report.ask(Question(where, text, options, edit, "Demand")) == "percent"
    return [
        number_in(row, _RATE.name) / (size or (100 if is_percent else 1))
        for row, size in zip(rated, sizes, strict=True)
    ]


def with_way_back(tables: Tables, base: Tables, rate: float | None, report: Report) -> Tables:
    """Where there is one company, and the file does not say otherwise."""
    chains = roster.chains_in(tables)
    if len(chains) > 1:
        if rate is not None:
            report.warn("The return rate was not read. Type each company's in Chains.")
        return tables
    (chain,), old = chains, roster.sites_in(base)
    own = {
        (number, schema.SITES.index("chain")): chain
        for number, site in tables.records(schema.SITES)
        if site.get("role") in (COLLECTOR, CENTER) and site.get("site") not in old
        if not site.keys() & {"chain", "owner"}
    }
    if own:
        tables = editing.with_cells(tables, schema.SITES, own)
        report.assume("The company runs the sites that take returns, and pays their costs.")
    has_rate = rate or any(row.get(_RATE.name) for _, row in tables.records(schema.ITEMS))
    if has_rate:
        is_one_period = len(roster.periods_in(tables)) == 1 and not base[schema.CHAINS]
        lag = 0 if is_one_period else None
        row = make_row(schema.CHAINS, chain=chain, collection_rate=rate, return_lag=lag)
        tables = editing.merged(tables, schema.CHAINS, (row,))
    return tables
