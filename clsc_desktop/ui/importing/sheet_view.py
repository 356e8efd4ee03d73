"""A sheet of the user's file as it is, for pointing at a range."""

import re
from typing import Any

from openpyxl.utils import column_index_from_string
from PySide6.QtCore import QItemSelection, QItemSelectionModel

from clsc_desktop.domain.problems import column_letters
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.sheets.grid import MOST_ROWS, Area
from clsc_desktop.storage.sheets.grid import Grid as Sheet
from clsc_desktop.ui.tables.cell_model import Index, Role, TableModel
from clsc_desktop.ui.tables.cell_view import Grid

_MOST_COLUMNS = 2000  # Leftovers in a sheet's far corner must not stretch the view.

_ROWS_MEASURED = 30


def parse_area(text: str) -> Area | None:
    bare = re.sub(r"[\s$]", "", text.upper())
    match = re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,6}):([A-Z]{1,3})([1-9]\d{0,6})", bare)
    if match is None:
        return None
    top, bottom = sorted(int(match[n]) - 1 for n in (2, 4))
    left, right = sorted(column_index_from_string(match[n]) - 1 for n in (1, 3))
    return Area(top, left, bottom, right) if right - left < _MOST_COLUMNS else None


class _SheetModel(TableModel):
    def __init__(self, parent: Grid) -> None:
        super().__init__(parent)
        self._sheet, self._size = Sheet(""), (0, 0)

    def present(self, sheet: Sheet) -> None:
        self.beginResetModel()
        rows = [row for row in sheet.rows if row < MOST_ROWS]
        columns = (at for row in rows for at in sheet.rows[row] if at < _MOST_COLUMNS)
        self._sheet, self._size = sheet, (max(rows, default=0) + 2, max(columns, default=0) + 2)
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return self._size

    def heading(self, section: int, is_column: bool) -> str | None:
        return column_letters(section) if is_column else str(section + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        is_text = role == Role.DisplayRole and index.isValid()
        return as_name(self._sheet.get(index.row(), index.column())) if is_text else None


class SheetView(Grid):
    def __init__(self) -> None:
        super().__init__("The file's sheet")
        self.sheet = _SheetModel(self)
        self.setModel(self.sheet)
        self.setSelectionMode(Grid.SelectionMode.ContiguousSelection)
        self.setTabKeyNavigation(False)
        self.is_marking = False  # While the selection is not the user's doing.

    @property
    def area(self) -> Area | None:
        spans = self.selectionModel().selection()
        if spans.isEmpty():
            return None
        span = spans.first()
        return Area(span.top(), span.left(), span.bottom(), span.right())

    def mark(self, area: Area) -> None:
        bottom = min(area.bottom, self.sheet.rowCount() - 1)
        right = min(area.right, self.sheet.columnCount() - 1)
        corner = self.sheet.index(area.top, area.left)
        selection = QItemSelection(corner, self.sheet.index(bottom, right))
        self.is_marking = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.is_marking = False
        self.scrollTo(corner)

    def bring_up(self, area: Area) -> None:
        """Shows the range from its corner. A long title elsewhere does not widen its columns."""
        rows = range(area.top, min(area.bottom + 1, area.top + _ROWS_MEASURED))
        for at in range(self.sheet.columnCount()):
            cells = (self.sheet.index(row, at) for row in rows)
            widest = max(self.sizeHintForIndex(cell).width() + 10 for cell in cells)
            self.setColumnWidth(at, min(max(widest, 70), 220))
        self.mark(area)
        self.scrollTo(self.sheet.index(area.top, self.sheet.columnCount() - 1))
        self.scrollTo(
            self.sheet.index(max(area.top - 1, 0), area.left), Grid.ScrollHint.PositionAtTop
        )
