"""What the list editor and the matrix editors share: how cells look, and one way to write them."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import relevance, roster
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Cell, Tables, Unreadable
from clsc_desktop.domain.text.parsing import cell_text, marks_shown, parse_cell
from clsc_desktop.session.document import Document
from clsc_desktop.storage.importing.values.names import Spellings, spellings_in
from clsc_desktop.ui import formats
from clsc_desktop.ui.theme import LEFT, RIGHT, current_look, translucent

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Spot: TypeAlias = tuple[int, int]  # A row and a column of the view.
Role = Qt.ItemDataRole
ROOT = QModelIndex()


class TableModel(QAbstractTableModel):
    """Answers Qt's questions on size and headings from `shape` and `heading`."""

    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        raise NotImplementedError

    def heading(self, section: int, is_column: bool) -> str | None:
        raise NotImplementedError

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape()[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape()[1]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_column = orientation == Qt.Orientation.Horizontal
        return self.heading(section, is_column) if role == Role.DisplayRole else None

    def repaint(self) -> None:
        rows, columns = self.shape()
        if rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))


class CellModel(TableModel):
    grows = False  # Whether writing below the last row adds rows.

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document)
        self.document, self.table = document, table
        self._problems: dict[tuple[int, str | None], list[Problem]] = {}

    def column_at(self, spot: Spot) -> Column | None:
        """None for a cell that cannot hold anything."""
        raise NotImplementedError

    def row_number(self, spot: Spot) -> int | None:
        """The row of the table that holds the cell, if there is one yet."""
        raise NotImplementedError

    def cell(self, spot: Spot) -> Cell:
        raise NotImplementedError

    def placeholder(self, spot: Spot) -> str:
        """What a blank stands for."""
        raise NotImplementedError

    def with_cells(self, cells: Mapping[Spot, Cell]) -> Tables:
        raise NotImplementedError

    def choices(self, spot: Spot) -> list[str]:
        column = self.column_at(spot)
        return roster.choices_for(self.document.tables, column) if column else []

    def takes_new_names(self, spot: Spot) -> bool:
        """In Recipes, a name may as well be new as known."""
        column = self.column_at(spot)
        return column is not None and column.defines in ("item", "recipe")

    def write(self, raw: Mapping[Spot, object], description: str) -> None:
        """Typing, pasting, filling and scaling all come through here, as one undo step."""
        columns = {spot: column for spot in raw if (column := self.column_at(spot))}
        unit = self.document.tables.settings["unit"]
        marks = marks_shown(((column, raw[spot]) for spot, column in columns.items()), unit)
        mark = marks.pop() if len(marks) == 1 else formats.decimal_mark()
        spellings: dict[str, Spellings] = {}
        cells = {}
        for spot, column in columns.items():
            cell = parse_cell(column, raw[spot], mark, counted=unit)
            kind = column.refers or (column.defines if self.takes_new_names(spot) else "")
            if kind and isinstance(cell, str):
                if kind not in spellings:
                    spellings[kind] = spellings_in(self.document.tables, kind)
                known = spellings[kind].find(cell)
                if known and (column.refers or known != self.cell(spot)):  # Or it is respelt.
                    cell = known
            cells[spot] = cell
        if cells:
            self.document.edit(description, tables=self.with_cells(cells))

    def take_problems(self) -> None:
        self._problems = {}
        for problem in self.document.problems:
            for place in (problem.place, problem.other_place):
                if place and place.table == self.table.name and place.row is not None:
                    self._problems.setdefault((place.row, place.column), []).append(problem)
        self.repaint()

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return usable | Qt.ItemFlag.ItemIsEditable if self.column_at(spot_of(index)) else usable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.isValid() or role != Role.EditRole:
            return False
        if value != self.data(index, Role.EditRole):
            self.write({spot_of(index): value}, f"Typing in {self.table.name}")
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        column = self.column_at(spot := spot_of(index))
        if column is None:
            return QColor(current_look().window) if role == Role.BackgroundRole else None
        cell = self.cell(spot)
        if role == Role.DisplayRole:
            return self.placeholder(spot) if cell is None else formats.shown(cell)
        if role == Role.EditRole:
            return cell_text(cell, formats.decimal_mark())
        if role == Role.TextAlignmentRole:
            return RIGHT if column.is_numeric else LEFT
        if role == Role.ForegroundRole:
            return translucent(current_look().muted, 0.8) if cell is None else None
        return self._marking(spot, column, cell, role)

    def _marking(self, spot: Spot, column: Column, cell: Cell, role: int) -> object:
        number = self.row_number(spot)
        name = column.name if column in self.table.columns else "value"  # A setting's own column.
        problems = self._problems.get((number, name), []) if number is not None else []
        if role == Role.ToolTipRole:
            text = "\n".join(problem.explain() for problem in problems)
            unit = relevance.counted_in(self.document.tables, self.table)
            return formats.tooltip(text or column.explanation(unit))
        if isinstance(cell, Unreadable) or any(problem.is_error for problem in problems):
            return QColor(current_look().error)
        return QColor(current_look().warning) if problems else None


_ROLES = frozenset(
    role.value
    for role in (
        Role.DisplayRole, Role.EditRole, Role.TextAlignmentRole, Role.ForegroundRole,
        Role.BackgroundRole, Role.ToolTipRole,
    )
)  # fmt: skip


def spot_of(index: Index) -> Spot:
    return index.row(), index.column()
