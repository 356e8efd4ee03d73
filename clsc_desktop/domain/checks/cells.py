"""Checks that need one cell, or one table, alone."""

import math
from collections.abc import Iterator
from functools import lru_cache

from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE, measures_a_lane
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, Column, Kind, Table
from clsc_desktop.domain.tables.schema import FORMAT_VERSION, SETTING_COLUMNS, SETTINGS
from clsc_desktop.domain.tables.tables import Cell, Row, Rows, Unreadable, column_at
from clsc_desktop.domain.text.wording import listed


@lru_cache(maxsize=64)
def check_cells(table: Table, rows: Rows) -> tuple[Problem, ...]:
    filled = [(i, row) for i, row in enumerate(rows) if row.count(None) < len(row)]
    if table.required and not filled:
        needed = listed(column.name for column in table.columns if column.required)
        message = f"The table {table.name} is missing or empty."
        return (Problem("empty_table", message, f"Add rows with {needed}.", Place(table.name)),)
    if table is not SETTINGS and not any(_has_fault(table, [row for _, row in filled])):
        return ()
    return tuple(
        Problem(*fault, Place(table.name, i, table.names[position]))
        for i, row in filled
        for position, cell in enumerate(row)
        for fault in _faults(column_at(table, row, position), cell)
    )


def _has_fault(table: Table, rows: list[Row]) -> Iterator[bool]:
    """By column. In a long list it is enough to try each text once, and the extreme numbers."""
    for column, cells in zip(table.columns, map(set, zip(*rows, strict=True)), strict=False):
        numbers = [cell for cell in cells if isinstance(cell, float)]
        if column.kind is Kind.NUMBER and len(numbers) > 2 and not math.isnan(sum(numbers)):
            cells.difference_update(numbers)
            cells.update((min(numbers), max(numbers)))
        yield any(next(_faults(column, cell), None) for cell in cells)


def _faults(column: Column, cell: Cell) -> Iterator[tuple[str, str, str]]:
    if cell is None:
        if column.required:
            remedy = "Fill it in, or delete the row if none of it is needed."
            yield "blank_cell", f"The {column.name} is blank.", remedy
    elif isinstance(cell, Unreadable):
        yield "unreadable_cell", f'"{cell.text}" {cell.reason}', ""
    elif isinstance(cell, float):
        if not column.admits(cell):
            yield "out_of_range", f"The {column.name} is {cell:g}.", _range_remedy(column, cell)
        elif column.kind is Kind.WHOLE and not cell.is_integer():
            yield "not_whole", f"The {column.name} is {cell:g}.", "Type a whole number."
        elif column is SETTING_COLUMNS["format"] and cell > FORMAT_VERSION:
            message = f"The workbook has format {cell:g}, from a newer CLSC Desktop."
            yield "newer_format", message, "Update the program to read it."


def _range_remedy(column: Column, number: float) -> str:
    if column.most < LARGEST_NUMBER:
        is_percentage = column.kind is Kind.SHARE and 1 < number <= 100
        hint = f" For {number:g} %, type {number / 100:g}." if is_percentage else ""
        return f"Type a number from {column.least:g} to {column.most:g}.{hint}"
    # Such numbers often stand for "no route" or "no limit", which 0 would turn into the opposite.
    lane = f" {NO_SUCH_LANE}" if measures_a_lane(column) else ""
    if abs(number) > LARGEST_NUMBER:
        return f"Keep numbers within {LARGEST_NUMBER:g}: use a larger unit.{lane}"
    if lane:
        return f"Type the true figure, which cannot be below 0.{lane}"
    limit = ', or "unlimited"' if column.kind is Kind.LIMIT else ""
    return f"Type a number above 0{limit}." if column.positive else f"Type 0 or more{limit}."
