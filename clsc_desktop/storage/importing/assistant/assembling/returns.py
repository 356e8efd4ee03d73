"""Gives imported returns a way back: sites that take them, and a chain that pays for those."""

from clsc_desktop.domain.network.roles import CENTER, COLLECTOR
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Tables, Unreadable, make_row
from clsc_desktop.domain.text.parsing import DecimalMark, parse_cell
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report

_RATE = schema.CHAINS.column("collection_rate")


def number_in(row: RawRow, column: str) -> float:
    """Roughly, before the file's units and decimal mark are known. 0 where there is none."""
    cell = parse_cell(schema.OUTLETS.column("price"), row.name(column).rstrip("% "), None)
    if isinstance(cell, Unreadable):
        cell = parse_cell(schema.OUTLETS.column("price"), row.name(column), DecimalMark.POINT)
    return cell if isinstance(cell, float) else 0.0


def take_rates(demand: list[RawRow], report: Report) -> float | None:
    """The customers' return rate, if they have one for all. Others become amounts of returns."""
    rated = [row for row in demand if _RATE.name in row.cells]
    is_percent = any(number_in(row, _RATE.name) > 1 for row in rated)
    rates = [number_in(row, _RATE.name) / (100 if is_percent else 1) for row in rated]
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
