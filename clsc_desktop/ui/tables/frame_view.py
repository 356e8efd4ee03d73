"""A read-only table of results, which can be sorted and copied."""

import math
from typing import Any

import pandas as pd
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent

from clsc_desktop.analysis.reporting.frames import Shades, decimals_in
from clsc_desktop.domain.text.parsing import cell_text
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables import clipboard
from clsc_desktop.ui.tables.cell_model import Index, Role, TableModel, spot_of
from clsc_desktop.ui.tables.cell_view import Grid
from clsc_desktop.ui.theme import LEFT, RIGHT, shade_of

_LONG_TEXT, _LEAST_WIDTH, _LEAST_TEXT_WIDTH = 20, 50, 110


def _halved(text: str) -> str:
    """Broken at the space that is nearest to its middle."""
    spaces = [at for at, letter in enumerate(text) if letter == " "]
    at = min(spaces, key=lambda at: abs(2 * at - len(text)), default=None)
    return text if at is None else f"{text[:at]}\n{text[at + 1 :]}"


class FrameModel(TableModel):
    def __init__(self, parent: Grid) -> None:
        super().__init__(parent)
        self.headings: list[str] = []
        self._decimals: list[int] = []
        self.rows: list[list[Any]] = []
        self.shades: Shades = {}
        self.is_narrow = False  # Then each heading takes two lines.

    def present(self, table: pd.DataFrame, decimals: list[int] | None = None) -> None:
        self.beginResetModel()
        self.headings, self.rows = list(map(str, table.columns)), table.to_numpy().tolist()
        self._decimals = decimals or decimals_in(table)
        self.endResetModel()

    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.headings)

    def heading(self, section: int, is_column: bool) -> str | None:
        if not (is_column and 0 <= section < len(self.headings)):
            return None
        heading = self.headings[section].replace(": ", "\n")
        return "\n".join(map(_halved, heading.split("\n"))) if self.is_narrow else heading

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        value = self.rows[index.row()][index.column()]
        is_number = isinstance(value, int | float)
        if role == Role.DisplayRole:
            return formats.number(value, self._decimals[index.column()]) if is_number else value
        if role == Role.EditRole:
            return cell_text(float(value) if is_number else value, formats.decimal_mark())
        if role == Role.BackgroundRole and (shade := self.shades.get(spot_of(index))):
            return shade_of(shade)
        if role == Role.ToolTipRole and isinstance(value, str) and len(value) > _LONG_TEXT:
            return formats.tooltip(value)
        return (RIGHT if is_number else LEFT) if role == Role.TextAlignmentRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        def rank(row: list[Any]) -> tuple[bool, Any]:
            value = row[column]
            is_number = isinstance(value, int | float)
            return is_number, value if is_number else str(value or "").casefold()

        if 0 <= column < len(self.headings):
            self.beginResetModel()
            self.rows.sort(key=rank, reverse=order == Qt.SortOrder.DescendingOrder)
            self.endResetModel()


class FrameView(Grid):
    opened = Signal(int)  # A row, by a double click or Return.

    def __init__(self, name: str, sortable: bool = False, whole_rows: bool = False) -> None:
        super().__init__(name)
        self.frame = FrameModel(self)
        self.fits_itself = True
        self.footer: FrameView | None = None  # Its figures must fit the columns too.
        self.setModel(self.frame)
        self.verticalHeader().hide()
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(sortable)
        if whole_rows:
            self.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
            self.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.command("&Copy", self._copy, "copy")
        self.doubleClicked.connect(lambda index: self.opened.emit(index.row()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """On macOS, Qt would take Return as the key for editing, and never say `activated`."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            self.opened.emit(self.currentIndex().row())
        else:
            super().keyPressEvent(event)

    @property
    def whole_height(self) -> int:
        header, rows = self.horizontalHeader(), self.verticalHeader()
        return header.sizeHint().height() + rows.defaultSectionSize() * self.frame.rowCount() + 4

    def present(self, table: pd.DataFrame, shades: Shades | None = None) -> None:
        """Shades go by position, so they are for tables that cannot be sorted."""
        self.frame.shades = shades or {}
        self.frame.present(table)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.fits_itself and event.size().width() != event.oldSize().width():
            self._fit()

    def sizeHintForColumn(self, column: int) -> int:
        below = self.footer.sizeHintForColumn(column) if self.footer else 0
        return max(super().sizeHintForColumn(column), below)

    def least_width(self, cuts_texts: bool = True) -> int:
        """Of its columns, with the headings broken."""
        self._fit(0, cuts_texts)
        width = self.horizontalHeader().length()
        self._fit()
        return width

    def _fit(self, room: int | None = None, cuts_texts: bool = True) -> None:
        """Headings break and texts are cut before any figure runs off the screen."""
        header = self.horizontalHeader()
        room = self.viewport().width() if room is None else room
        count = self.frame.columnCount()
        for is_narrow in (False, True) if count else ():
            self.frame.is_narrow = is_narrow
            self.frame.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, count - 1)
            self.fit_columns(least=_LEAST_WIDTH)
            if header.length() <= room:
                break
        self.updateGeometries()
        sample = self.frame.rows[:40]
        texts = [at for at in range(count) if any(isinstance(row[at], str) for row in sample)]
        spare = {at: max(self.columnWidth(at) - _LEAST_TEXT_WIDTH, 0) for at in texts}
        cut = min((header.length() - room) / (sum(spare.values()) or 1), float(cuts_texts))
        for at, width in spare.items() if cut > 0 else ():
            self.setColumnWidth(at, self.columnWidth(at) - math.ceil(cut * width))
        if cut < 0 and count - 1 in texts:
            last = self.columnWidth(count - 1)
            whole = min(self.sizeHintForColumn(count - 1) + 10, last + room - header.length())
            self.setColumnWidth(count - 1, max(whole, last))

    def _copy(self) -> None:
        is_all = len(self.selectedIndexes()) == self.frame.rowCount() * self.frame.columnCount()
        clipboard.copy_selection(self, lambda index: index.data(Role.EditRole), with_header=is_all)
