"""Sums the rows that only an order number or the like tells apart."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.editing import key_of
from clsc_desktop.domain.tables.tables import Cell, Row, Rows
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.finding.layout import Aside, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report

_SUMMED = ("demand", "prior_returns", *schema.DEMAND_ENDS)
_PLACE = re.compile(
    r"(?i)site|location|city|town|address|street|zip|post|country|region|ort\b|plz|ville|ciudad"
)


def summed(rows: Rows, raw: list[RawRow], report: Report) -> tuple[Rows, list[RawRow]]:
    """Demand's rows, and where each came from. Rows that cannot be summed stay, for the checks."""
    groups: dict[object, list[int]] = {}
    for number, row in enumerate(rows):
        key = key_of(schema.DEMAND, row) if any(raw[number].order) else number
        groups.setdefault(key, []).append(number)
    kept: dict[int, Row] = {}
    merged = []
    for numbers in groups.values():
        counting = _without_copies(numbers, raw, report) if len(numbers) > 1 else []
        if counting and (total := _total([rows[number] for number in counting])):
            kept[numbers[0]] = total
            merged.append([raw[number] for number in counting])
        else:
            kept |= {number: rows[number] for number in numbers}
    if merged:
        report.warn(
            f"{raw[0].grid.name}: {counted(len(rows), 'order line')} were summed to "
            f"{counted(len(kept), 'row')}, one for each customer, product and period."
        )
        _name_what_differs(merged, report)
    return tuple(kept[number] for number in sorted(kept)), [raw[number] for number in sorted(kept)]


def _without_copies(numbers: list[int], raw: list[RawRow], report: Report) -> list[int]:
    """The lines that count, or none while that is open: one that is there twice may be a slip."""
    first: dict[object, int] = {}
    for number in numbers:
        row = raw[number]
        column = row.cells["demand"].column if "demand" in row.cells else 0
        first.setdefault((row.grid, column, row.order, *row.grid.rows[row.line].items()), number)
    if len(first) == len(numbers):
        return numbers
    copy = raw[min(set(numbers) - set(first.values()))]
    options = (Option("each", "Each of them counts"), Option("once", "They count once"))
    text = "Some order lines are the same in every cell. Do they all count?"
    question = Question(
        copy.where(), text, options, "Number the lines, or delete the copies.", "Demand"
    )
    answer = report.ask(question)
    return [] if report.is_open(question) else numbers if answer == "each" else [*first.values()]


def _name_what_differs(merged: list[list[RawRow]], report: Report) -> None:
    """A column that was not read may show that two towns, or a budget and a sale, became one."""
    said = set()
    for group in merged:
        if (layout := group[0].layout) is None:
            continue
        lines = [row.line for row in group if row.layout is layout]
        for at, header in layout.headers.items():
            kind = layout.asides.get(at)
            is_read = at in layout.sources or kind not in (
                None,
                Aside.ORDER,
                Aside.OTHER_NAME,
                Aside.SHIP_TO,
            )
            if is_read or (layout, at) in said:
                continue
            texts = dict.fromkeys(filter(None, (layout.text(line, at) for line in lines)))
            if len(texts) > 1 and not (
                kind is Aside.SHIP_TO and group[0].cells["customer"].column == at
            ):
                said.add((layout, at))
                line = (
                    f'{layout.grid.where(layout.header_row, at)}: rows that differ in "{header}" '
                    f"were summed, such as {listed(texts, most=3)} for {group[0].name('customer')}."
                )
                if _PLACE.search(header) or kind is Aside.SHIP_TO:
                    report.warn(f"{line} If they are different sites, give each its own name.")
                else:
                    (report.note if kind is Aside.ORDER else report.warn)(line)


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
