"""From raw rows to the tables' cells, under one number style for the whole file."""

from collections.abc import Iterator, Mapping

from clsc_desktop.domain import schema
from clsc_desktop.domain.columns import Column, Table
from clsc_desktop.domain.parsing import AMBIGUOUS, DecimalMark, marks_shown, parse_cell, scaled
from clsc_desktop.domain.tables import Cell, Rows, Unreadable
from clsc_desktop.storage.importing.layout import RawCell, RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Percentage


def decimal_mark_of(raw: Mapping[str, list[RawRow]], unit: str) -> DecimalMark | None:
    """The mark that the numbers written as text prove, unless they prove none or both."""
    cells = (
        (column, cell.value)
        for name, rows in raw.items()
        for row in rows
        for _, column, cell in _cells(schema.TABLES[name], row)
    )
    marks = marks_shown(cells, unit)
    return marks.pop() if len(marks) == 1 else None


def parse_rows(
    table: Table, rows: list[RawRow], mark: DecimalMark | None, unit: str, report: Report
) -> Rows:
    parsed: list[list[Cell]] = []
    percentages: dict[Column, list[tuple[list[Cell], int, str]]] = {}
    for row in rows:
        cells: list[Cell] = [None] * len(table.columns)
        for position, column, raw in _cells(table, row):
            cell = cells[position] = parse_cell(column, raw.value, mark, raw.factor, unit)
            if isinstance(cell, Unreadable) and cell.reason == AMBIGUOUS:
                report.ambiguous.append((row.where(table.names[position]), cell.text))
            elif raw.is_percent and not isinstance(raw.value, Percentage):
                if "%" not in str(raw.value):
                    where = row.grid.where(raw.row, raw.column)
                    percentages.setdefault(column, []).append((cells, position, where))
        parsed.append(cells)
    for entries in percentages.values():
        _scale_percentages(entries, report)
    return tuple(map(tuple, parsed))


def _cells(table: Table, row: RawRow) -> Iterator[tuple[int, Column, RawCell]]:
    for name, cell in row.cells.items():
        position = table.index(name)
        column = table.columns[position]
        if table is schema.SETTINGS and name == "value" and "setting" in row.cells:
            column = schema.SETTING_COLUMNS.get(str(row.cells["setting"].value), column)
        yield position, column, cell


def _scale_percentages(entries: list[tuple[list[Cell], int, str]], report: Report) -> None:
    """Under a "%" header 70 is 70 %. So is 0.7, where no number in the column is above 1."""
    numbers = [(cells, at, n) for cells, at, _ in entries if isinstance(n := cells[at], float)]
    largest = max((number for _, _, number in numbers), default=0.0)
    if largest > 1:
        for cells, at, number in numbers:
            cells[at] = scaled(number, 0.01)
    elif largest > 0:
        report.warnings.append(
            f"{entries[0][2]}: the header says %, but no number is above 1, so {largest:g} was "
            f"read as {largest * 100:g} %. Write the % sign in the cells if that is wrong."
        )
