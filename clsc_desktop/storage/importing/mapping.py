"""Imports a range that the user has pointed out, as the user has described it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from clsc_desktop.domain import editing, schema
from clsc_desktop.domain.columns import Table
from clsc_desktop.domain.implied import spelt_out
from clsc_desktop.domain.parsing import DecimalMark, as_name
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import Rows, Tables
from clsc_desktop.domain.wording import counted, listed
from clsc_desktop.storage.importing import names, rows, values
from clsc_desktop.storage.importing.headers import match_heading
from clsc_desktop.storage.importing.layout import Layout, RawRow, Source
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Area, Grid

_ROWS_SEARCHED = 2000  # For the tops of tables. Each may reach further down.


@dataclass(frozen=True)
class RangeMapping:
    """The range's first row is its header. In a matrix, its first column names the rows."""

    sheet: str
    area: Area
    table: str
    columns: Mapping[int, str] = field(default_factory=dict)  # For a list: by the sheet's column.
    matrix: tuple[str, str, str] | None = None  # What its rows, its columns and its cells are.
    constants: Mapping[str, str] = field(default_factory=dict)
    suffixes: tuple[str, str] = ("", "")  # Added to a matrix's row names and column names.
    factor: float = 1.0
    merge: bool = True
    headers: tuple[str, ...] = ()  # As they were, to recognise the same layout in another file.

    def found_in(self, grids: list[Grid]) -> "RangeMapping | None":
        """This mapping for a later file of the same layout, with the range as it is there."""
        grid = next((g for g in grids if g.name == self.sheet or len(grids) == 1), None)
        if grid is None:
            return None
        top, left, _, right = self.area
        if self.matrix:
            right = left
            while grid.get(top, right + 1) is not None:
                right += 1
        area = Area(top, left, _last_row(grid, top, left, right), right)
        now = headers_of(grid, area)
        # A matrix's columns change from month to month; its corner and its sheet do not.
        is_same_matrix = grid.name == self.sheet and len(now) > 1 and now[:1] == self.headers[:1]
        if area.bottom > top and (now == self.headers or (self.matrix and is_same_matrix)):
            return replace(self, sheet=grid.name, area=area, headers=now)
        return None


def headers_of(grid: Grid, area: Area) -> tuple[str, ...]:
    return tuple(as_name(grid.get(area.top, at)) for at in range(area.left, area.right + 1))


def blocks_in(grid: Grid) -> list[Area]:
    """The rectangles of touching cells, less their titles, that are large enough to be tables."""
    unseen = {(row, at) for row in grid.rows if row < _ROWS_SEARCHED for at in grid.rows[row]}
    blocks = []
    while unseen:
        block = [unseen.pop()]
        for row, at in block:
            around = {
                (row + down, at + over) for down in (-1, 0, 1) for over in (-1, 0, 1)
            } & unseen
            unseen -= around
            block += around
        lines, columns = [row for row, _ in block], [at for _, at in block]
        left, right = min(columns), max(columns)
        area = Area(min(lines), left, _last_row(grid, max(lines), left, right), right)
        while area.right > area.left + 1 and len(set(filter(None, headers_of(grid, area)))) == 1:
            area = area._replace(top=area.top + 1)
        if area.bottom > area.top:
            blocks.append(area)
    return sorted(blocks)


def guessed_columns(grid: Grid, area: Area, table: Table) -> dict[int, str]:
    headers = enumerate(headers_of(grid, area), area.left)
    matches = ((at, match_heading(text, table.columns)) for at, text in headers if text)
    first: dict[str, int] = {}
    for at, heading in matches:
        if heading:
            first.setdefault(heading.column.name, at)
    return {at: name for name, at in first.items()}


def read_range(
    grid: Grid, mapping: RangeMapping, known: Tables, mark: DecimalMark | None = None
) -> tuple[Rows, Report]:
    table, area, report = schema.TABLES[mapping.table], mapping.area, Report()
    unit = known.settings["unit"]
    body = [row for row in sorted(grid.rows) if area.top < row <= area.bottom]
    layout = Layout(
        table, grid, area.top, body, _sources(grid, mapping, table, unit), mapping.constants
    )
    raw = rows.data_rows(layout, known, report)
    if mapping.matrix:
        raw = [_with_suffixes(row, mapping.matrix, mapping.suffixes) for row in raw]
        if table is schema.LANES:
            raw = list(rows.possible_matrix_lanes(raw, known, report))
    if report.errors:
        raise InputError(report.errors)
    mark = mark or values.decimal_mark_of({table.name: raw}, unit)
    report.read.append(f'{table.name}: {counted(len(raw), "row")} from "{grid.name}", {area}.')
    return names.respelt(table, values.parse_rows(table, raw, mark, unit, report), known), report


def with_range(tables: Tables, mapping: RangeMapping, new_rows: Rows) -> Tables:
    table = schema.TABLES[mapping.table]
    if not mapping.merge:
        return tables.with_rows(table, new_rows)
    if "product" in table.key and table is not schema.PARTS:
        # A blank product and the chain's only product are the same key.
        old_count = len(tables[table])
        both = spelt_out(tables.with_rows(table, [*tables[table], *new_rows]), table)
        tables, new_rows = tables.with_rows(table, both[:old_count]), both[old_count:]
    return editing.merged(tables, table, new_rows)


def _sources(grid: Grid, mapping: RangeMapping, table: Table, unit: str) -> dict[int, Source]:
    area = mapping.area
    headers = dict(enumerate(headers_of(grid, area), area.left))
    given = list(mapping.matrix or mapping.columns.values())
    needed = [c.name for c in table.columns if c.required]
    if repeated := {name for name in given if given.count(name) > 1}:
        raise InputError.single(
            "bad_mapping", f"{listed(repeated)} is chosen twice.", "Choose once."
        )
    if missing := [name for name in needed if name not in (*given, *mapping.constants)]:
        message = f"{table.name} needs {listed(missing)}."
        raise InputError.single("bad_mapping", message, "Choose a column, or type a fixed value.")
    if mapping.matrix is None:
        return {
            at: _source(table, n, headers.get(at, ""), mapping, unit)
            for at, n in mapping.columns.items()
        }
    down, across, figure = mapping.matrix
    sources = {area.left: Source(table.column(down))}
    for at, text in headers.items():
        if at > area.left and text and not text.casefold().startswith(("total", "grand total")):
            sources[at] = Source(table.column(figure), mapping.factor, across=(across, text))
    return sources


def _source(table: Table, name: str, header: str, mapping: RangeMapping, unit: str) -> Source:
    """A unit in the header converts by itself, unless the user gives a factor."""
    column = table.column(name)
    heading = match_heading(header, (column,))
    factor = mapping.factor if column.unit and column.unit != "°" else 1.0
    if heading and mapping.factor == 1:
        factor = heading.factor_in(unit) or 1.0
    return Source(column, factor, bool(heading and heading.is_percent))


def _with_suffixes(row: RawRow, matrix: tuple[str, str, str], suffixes: tuple[str, str]) -> RawRow:
    for name, suffix in zip(matrix, suffixes, strict=False):
        if suffix and (cell := row.cells[name]).value is not None:
            row.cells[name] = cell._replace(value=f"{as_name(cell.value)} {suffix}")
    return row


def _last_row(grid: Grid, top: int, left: int, right: int) -> int:
    while any(left <= at <= right for at in grid.rows.get(top + 1, ())):
        top += 1
    return top
