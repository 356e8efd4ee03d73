"""From raw rows to the tables' cells, under one number style for the whole file."""

from collections.abc import Mapping

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Kind, Table
from clsc_desktop.domain.tables.tables import Cell, Rows, Unreadable
from clsc_desktop.domain.text.parsing import AMBIGUOUS, DecimalMark, marks_shown, parse_cell, scaled
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Percentage


def decimal_mark_of(raw: Mapping[str, list[RawRow]], unit: str) -> DecimalMark | None:
    """The mark that the numbers written as text prove, unless they prove none or both."""
    cells: set[tuple[Column, str]] = set()
    for sheet, rows in raw.items():
        table = schema.TABLES[sheet]
        for column in (column for column in table.columns if column.is_numeric):
            given = (row.cells[column.name].value for row in rows if column.name in row.cells)
            cells.update((column, text) for text in given if isinstance(text, str))
        for row in rows if table is schema.SETTINGS else ():
            if "value" in row.cells and isinstance(text := row.cells["value"].value, str):
                cells.add((_governing(row), text))
    marks = marks_shown(cells, unit)
    return marks.pop() if len(marks) == 1 else None


def parse_rows(
    table: Table, rows: list[RawRow], mark: DecimalMark | None, unit: str, report: Report
) -> Rows:
    parsed: list[list[Cell]] = []
    percentages: dict[Column, list[tuple[list[Cell], int, str]]] = {}
    places = {column.name: (position, column) for position, column in enumerate(table.columns)}
    names: dict[object, Cell] = {}  # A long list repeats its few names.
    for row in rows:
        cells: list[Cell] = [None] * len(table.columns)
        for name, raw in row.cells.items():
            if raw.value is None:
                continue
            position, column = places[name]
            if table is schema.SETTINGS and name == "value":
                column = _governing(row)
            if column.kind is Kind.NAME and type(raw.value) is str and not raw.is_percent:
                if raw.value not in names:
                    names[raw.value] = parse_cell(column, raw.value, mark)
                cells[position] = names[raw.value]
                continue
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


def _governing(setting: RawRow) -> Column:
    """Each row of Settings has a column of its own for its value."""
    name = str(setting.cells["setting"].value) if "setting" in setting.cells else ""
    return schema.SETTING_COLUMNS.get(name, schema.SETTINGS.column("value"))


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
