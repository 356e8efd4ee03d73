"""From raw rows to the tables' cells, under the number style of each file."""

from collections.abc import Mapping
from typing import TypeAlias

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Kind, Table
from clsc_desktop.domain.tables.tables import Cell, Rows, Unreadable
from clsc_desktop.domain.text.parsing import AMBIGUOUS, DecimalMark, marks_shown, parse_cell, scaled
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Percentage

Marks: TypeAlias = Mapping[str, DecimalMark | None]  # By sheet.


def decimal_marks(
    raw: Mapping[str, list[RawRow]], unit: str, given: DecimalMark | None
) -> dict[str, DecimalMark | None]:
    """The mark that each sheet's own numbers prove, or else those of the sheets that are like it.

    CSV files with different separators come from different programs, and are not alike. Maps
    give coordinates with a point in any language, so those prove nothing about other figures.
    """
    cells: dict[str, set[tuple[Column, str]]] = {}
    separators: dict[str, str] = {}
    for name, rows in raw.items():
        table = schema.TABLES[name]
        figures = {column.name: column for column in table.columns if column.is_numeric}
        for row in rows:
            if table is schema.SETTINGS:
                figures = {"value": governing(row)}
            for key, cell in row.cells.items():
                if key in figures and isinstance(cell.value, str):
                    grid = (cell.layout or row).grid
                    if grid.separator == "," or not _is_from_a_map(figures[key], cell.value):
                        cells.setdefault(grid.name, set()).add((figures[key], cell.value))
                        separators[grid.name] = grid.separator
    shown = {sheet: marks_shown(texts, unit) for sheet, texts in cells.items()}
    is_one_source = len(set(separators.values())) == 1 and len(set().union(*shown.values())) < 2
    marks: dict[str, DecimalMark | None] = {}
    for sheet, own in shown.items():
        alike = (shown[other] for other in shown if separators[other] == separators[sheet])
        proved = own or set().union(*alike)
        if given and (is_one_source or len(own) != 1):
            proved = {given}
        marks[sheet] = min(proved) if len(proved) == 1 else None
    return marks


def parse_rows(
    table: Table, rows: list[RawRow], marks: Marks | DecimalMark, unit: str, report: Report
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
                column = governing(row)
            if column.kind is Kind.NAME and type(raw.value) is str and not raw.is_percent:
                if raw.value not in names:
                    names[raw.value] = parse_cell(column, raw.value, None)
                cells[position] = names[raw.value]
                continue
            mark = (
                marks
                if isinstance(marks, DecimalMark)
                else marks.get((raw.layout or row).grid.name)
            )
            if _is_from_a_map(column, raw.value):
                mark = DecimalMark.POINT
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


def _is_from_a_map(column: Column, value: object) -> bool:
    return column.unit == "°" and isinstance(value, str) and "," not in value


def governing(setting: RawRow) -> Column:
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
