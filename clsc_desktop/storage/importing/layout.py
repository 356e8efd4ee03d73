"""Where a table stands on a sheet, and the raw rows that it holds."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.columns import Column, Table
from clsc_desktop.storage.sheets.grid import Grid


class Source(NamedTuple):
    """What one column of the sheet feeds."""

    column: Column
    factor: float = 1.0
    is_percent: bool = False
    across: tuple[str, str] | None = None  # In a matrix: the key column and name it stands for.


class RawCell(NamedTuple):
    value: object
    row: int
    column: int
    factor: float = 1.0
    is_percent: bool = False


class RawRow(NamedTuple):
    grid: Grid
    cells: dict[str, RawCell]
    is_from_matrix: bool = False

    def where(self, column: str | None = None) -> str:
        cell = self.cells.get(column or "") or next(iter(self.cells.values()))
        return self.grid.where(cell.row, cell.column)


@dataclass
class Layout:
    table: Table
    grid: Grid
    header_row: int
    rows: list[int]
    sources: dict[int, Source]
    constants: Mapping[str, str] = field(default_factory=dict)

    def raw_rows(self) -> Iterator[RawRow]:
        """One row per line of a list, and one per filled cell of a matrix."""
        plain = {at: source for at, source in self.sources.items() if not source.across}
        spread = {at: source for at, source in self.sources.items() if source.across}
        for row in self.rows:
            line = self.grid.rows[row]
            if line.keys().isdisjoint(self.sources):
                continue
            cells = {
                source.column.name: RawCell(line.get(at), row, at, source.factor, source.is_percent)
                for at, source in plain.items()
            }
            for name, value in self.constants.items():
                cells[name] = RawCell(value, row, min(self.sources))
            if spread:
                yield from self._unpivoted(row, cells, spread)
            else:
                yield RawRow(self.grid, cells)

    def _unpivoted(
        self, row: int, cells: dict[str, RawCell], spread: dict[int, Source]
    ) -> Iterator[RawRow]:
        line = self.grid.rows[row]
        by_name: dict[tuple[str, str], dict[str, RawCell]] = {}
        for at, source in spread.items():
            if at in line and source.across:
                key, name = source.across
                figures = by_name.setdefault(
                    source.across, {key: RawCell(name, self.header_row, at)}
                )
                figures[source.column.name] = RawCell(
                    line[at], row, at, source.factor, source.is_percent
                )
        for figures in by_name.values():
            yield RawRow(self.grid, cells | figures, is_from_matrix=True)
        # Figures beside the matrix hold in every period, also in those left blank.
        has_own_figures = any(
            cell.value is not None for name, cell in cells.items() if name not in self.table.key
        )
        across_periods = all(s.across and s.across[0] == "period" for s in spread.values())
        if (
            has_own_figures
            and across_periods
            and len(by_name) < len({s.across for s in spread.values()})
        ):
            yield RawRow(self.grid, cells, is_from_matrix=True)
