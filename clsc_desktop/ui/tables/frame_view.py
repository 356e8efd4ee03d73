"""A read-only table of results, which can be sorted and copied."""

from typing import Any

import pandas as pd
from PySide6.QtCore import QAbstractTableModel, Qt

from clsc_desktop.analysis.frames import decimals_in
from clsc_desktop.domain.parsing import cell_text
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import LEFT, RIGHT
from clsc_desktop.ui.tables import clipboard
from clsc_desktop.ui.tables.cell_model import ROOT, Index, Role
from clsc_desktop.ui.tables.cell_view import Grid


class FrameModel(QAbstractTableModel):
    def __init__(self, parent: Grid) -> None:
        super().__init__(parent)
        self.headings: list[str] = []
        self._decimals: list[int] = []
        self.rows: list[list[Any]] = []

    def present(self, table: pd.DataFrame) -> None:
        self.beginResetModel()
        self.headings, self.rows = list(map(str, table.columns)), table.to_numpy().tolist()
        self._decimals = decimals_in(table)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_heading = orientation == Qt.Orientation.Horizontal and 0 <= section < len(self.headings)
        return (
            self.headings[section].replace(": ", "\n")
            if is_heading and role == Role.DisplayRole
            else None
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        value = self.rows[index.row()][index.column()]
        is_number = isinstance(value, int | float)
        if role == Role.DisplayRole:
            return formats.number(value, self._decimals[index.column()]) if is_number else value
        if role == Role.EditRole:
            return cell_text(float(value) if is_number else value, formats.decimal_mark())
        return (RIGHT if is_number else LEFT) if role == Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def rank(row: list[Any]) -> tuple[bool, Any]:
            value = row[column]
            return (
                (True, value)
                if isinstance(value, int | float)
                else (False, str(value or "").casefold())
            )

        if 0 <= column < len(self.headings):
            self.beginResetModel()
            self.rows.sort(key=rank, reverse=order == Qt.SortOrder.DescendingOrder)
            self.endResetModel()


class FrameView(Grid):
    def __init__(self, name: str, sortable: bool = False) -> None:
        super().__init__(name)
        self.frame = FrameModel(self)
        self.setModel(self.frame)
        self.verticalHeader().hide()
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(sortable)
        self.command("&Copy", self._copy, "copy")

    def present(self, table: pd.DataFrame) -> None:
        self.frame.present(table)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.fit_columns(least=50)

    def select_whole_rows(self) -> None:
        self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        self.setSelectionMode(Grid.SelectionMode.SingleSelection)

    def _copy(self) -> None:
        is_all = len(self.selectedIndexes()) == self.frame.rowCount() * self.frame.columnCount()
        clipboard.copy_selection(self, lambda index: index.data(Role.EditRole), with_header=is_all)
