"""Figures of one table laid out as a matrix, such as origins by destinations."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.editing import RowKey
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Cell, Rows, Tables
from clsc_desktop.session.document import Document
from clsc_desktop.ui.tables.cell_model import CellModel, Spot


@dataclass(frozen=True)
class Matrix:
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    # The row's key and the column that a cell stands for; None where there can be no figure.
    address: Callable[[Spot], tuple[RowKey, str] | None] = lambda _: None
    placeholder: Callable[["MatrixModel", Spot], str] = lambda *_: ""
    negated: Collection[
        int
    ] = ()  # The rows that show, and take, their figures with the other sign.

    def signed(self, spot: Spot, cell: Cell) -> Cell:
        return 0.0 - cell if isinstance(cell, float) and spot[0] in self.negated else cell


class MatrixModel(CellModel):
    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document, table)
        self.matrix = Matrix()
        self._rows: Rows = ()
        self._numbers: dict[RowKey, int] = {}
        document.problems_changed.connect(self.take_problems)

    def present(self, matrix: Matrix) -> None:
        """Also takes up the document's tables as they are now."""
        is_reshaped = (matrix.rows, matrix.columns) != (self.matrix.rows, self.matrix.columns)
        if is_reshaped:
            self.beginResetModel()
        self.matrix, self._rows = matrix, self._spelt_out()[self.table]
        self._numbers = {editing.key_of(self.table, row): i for i, row in enumerate(self._rows)}
        if is_reshaped:
            self.endResetModel()
        self.take_problems()

    def shape(self) -> tuple[int, int]:
        return len(self.matrix.rows), len(self.matrix.columns)

    def heading(self, section: int, is_column: bool) -> str | None:
        labels = self.matrix.columns if is_column else self.matrix.rows
        return labels[section] if 0 <= section < len(labels) else None

    def column_at(self, spot: Spot) -> Column | None:
        is_inside = spot[0] < len(self.matrix.rows) and spot[1] < len(self.matrix.columns)
        address = self.matrix.address(spot) if is_inside else None
        return self.table.column(address[1]) if address else None

    def row_number(self, spot: Spot) -> int | None:
        address = self.matrix.address(spot)
        return self._numbers.get(address[0]) if address else None

    def cell(self, spot: Spot) -> Cell:
        number, column = self.row_number(spot), self.column_at(spot)
        if number is None or column is None:
            return None
        return self.matrix.signed(spot, self._rows[number][self.table.index(column.name)])

    def placeholder(self, spot: Spot) -> str:
        return self.matrix.placeholder(self, spot)

    def with_cells(self, cells: Mapping[Spot, Cell]) -> Tables:
        figures = {
            at: self.matrix.signed(spot, cell)
            for spot, cell in cells.items()
            if (at := self.matrix.address(spot))
        }
        tables = self._spelt_out()
        if self.table is schema.LANES and not tables[self.table]:
            # No rows mean every lane, so a first row alone would close all the others.
            tables = editing.with_generated_lanes(tables, with_distances=False)
        return editing.with_figures(tables, self.table, figures)

    def _spelt_out(self) -> Tables:
        tables = self.document.tables
        if self.table is schema.DEMAND:
            return tables.with_rows(schema.DEMAND, spelt_out(tables, schema.DEMAND))
        return tables
