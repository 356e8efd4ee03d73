"""Sums the rows that only an order number or the like tells apart."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.editing import key_of
from clsc_desktop.domain.tables.tables import Cell, Row, Rows
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report

_SUMMED = ("demand", "prior_returns", *schema.DEMAND_ENDS)


def summed(rows: Rows, raw: list[RawRow], report: Report) -> tuple[Rows, list[RawRow]]:
    """Demand's rows, and where each came from. Rows that cannot be summed stay, for the checks."""
    groups: dict[object, list[int]] = {}
    for number, row in enumerate(rows):
        key = key_of(schema.DEMAND, row) if any(raw[number].order) else number
        groups.setdefault(key, []).append(number)
    kept: dict[int, Row] = {}
    for numbers in groups.values():
        lines = [rows[number] for number in numbers]
        is_told_apart = len({raw[number].order for number in numbers}) == len(numbers)
        total = _total(lines) if len(numbers) > 1 and is_told_apart else None
        kept |= {numbers[0]: total} if total else dict(zip(numbers, lines, strict=True))
    if len(kept) < len(rows):
        report.warn(
            f"{raw[0].grid.name}: {counted(len(rows), 'order line')} were summed to "
            f"{counted(len(kept), 'row')}, one for each customer, product and period."
        )
    return tuple(kept[number] for number in sorted(kept)), [raw[number] for number in sorted(kept)]


def _mean_price(lines: list[Row]) -> float | None:
    """The one that keeps the revenue."""
    revenue = quantity = 0.0
    for line in lines:
        demand, price = (line[schema.DEMAND.index(name)] or 0.0 for name in ("demand", "price"))
        if not (isinstance(demand, float) and isinstance(price, float)):
            return None
        revenue, quantity = revenue + demand * price, quantity + demand
    return float(f"{revenue / quantity:.15g}") if quantity else None


def _total(lines: list[Row]) -> Row | None:
    total: list[Cell] = []
    for name, cells in zip(schema.DEMAND.names, zip(*lines, strict=True), strict=True):
        filled = [cell for cell in cells if cell is not None]
        if name in schema.DEMAND_ENDS and filled:  # A blank end is its line's demand.
            demands = (line[schema.DEMAND.index("demand")] or 0.0 for line in lines)
            filled = [own if end is None else end for end, own in zip(cells, demands, strict=True)]
        if name in _SUMMED and filled:
            if not all(isinstance(cell, float) for cell in filled):
                return None
            total.append(float(f"{sum(filled):.15g}"))
        elif name == "price" and len(set(filled)) > 1:
            if (mean := _mean_price(lines)) is None:
                return None
            total.append(mean)
        elif len(set(filled)) > 1:
            return None
        else:
            total.append(filled[0] if filled else None)
    return tuple(total)
