"""A grid that behaves as a spreadsheet does."""

from collections.abc import Callable
from functools import partial
from itertools import takewhile

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QInputDialog, QTableView, QWidget

from clsc_desktop.domain.text.parsing import scaled
from clsc_desktop.domain.text.wording import folded
from clsc_desktop.ui.shortcuts import keys_for
from clsc_desktop.ui.tables import clipboard
from clsc_desktop.ui.tables.cell_model import CellModel, Role, Spot, spot_of
from clsc_desktop.ui.tables.delegate import CellDelegate, Hint
from clsc_desktop.ui.widgets import dialogs

_ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Home)
_STEPS = {
    QTableView.CursorAction.MoveLeft: (0, -1),
    QTableView.CursorAction.MoveRight: (0, 1),
    QTableView.CursorAction.MoveUp: (-1, 0),
    QTableView.CursorAction.MoveDown: (1, 0),
}
_CONTROL = Qt.KeyboardModifier.ControlModifier


class Grid(QTableView):
    """The look and the context menu that all tables share."""

    def __init__(self, name: str) -> None:
        super().__init__(wordWrap=False)
        self._is_jumping = False
        self.setAccessibleName(name)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().setResizeContentsPrecision(40)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)

    def command(self, text: str, run: Callable[[], object], shortcut: str = "") -> None:
        action = QAction(text, self)
        action.setShortcuts(keys_for(shortcut))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: run())
        self.addAction(action)

    def add_editing_keys(self) -> None:
        self.command("Edit the cell", lambda: self.edit(self.currentIndex()), "edit")
        leave = partial(QWidget.focusNextPrevChild, self)  # A table's own step goes to a cell.
        self.command("Leave the table", partial(leave, True), "leave_table")
        self.command("Leave it backwards", partial(leave, False), "leave_table_backwards")

    def start_over(self) -> None:
        """For another project, in which the same row is another thing."""
        self.selectionModel().clear()
        self.scrollToTop()
        self.horizontalScrollBar().setValue(0)

    def fit_columns(self, least: int = 70) -> None:
        header = self.horizontalHeader()
        for at in range(self.model().columnCount()):
            wanted = max(self.sizeHintForColumn(at) + 10, header.sectionSizeHint(at))
            self.setColumnWidth(at, min(max(wanted, least), 320))

    def is_filled(self, spot: Spot) -> bool:
        return self.model().index(*spot).data(Role.EditRole) not in (None, "")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Ctrl+arrow jumps. Qt is told of the arrow without Ctrl, so Shift selects as ever."""
        self._is_jumping = event.key() in _ARROWS[:4] and _CONTROL in event.modifiers()
        if self._is_jumping:
            event.accept()
            event = QKeyEvent(event.type(), event.key(), event.modifiers() & ~_CONTROL)
        super().keyPressEvent(event)
        self._is_jumping = False

    def moveCursor(
        self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        if not (self._is_jumping and action in _STEPS and self.currentIndex().isValid()):
            return super().moveCursor(action, modifiers)
        return self.model().index(*self._edge_from(spot_of(self.currentIndex()), *_STEPS[action]))

    def _edge_from(self, start: Spot, down: int, right: int) -> Spot:
        """As in Excel: the end of these filled cells, or the next one, or the table's edge."""
        (row, column), model = start, self.model()
        if down:
            rows = range(row + down, model.rowCount() if down > 0 else -1, down)
            ahead = [(number, column) for number in rows]
        else:
            columns = range(column + right, model.columnCount() if right > 0 else -1, right)
            ahead = [(row, at) for at in columns if not self.isColumnHidden(at)]
        if ahead and self.is_filled(start) and self.is_filled(ahead[0]):
            return list(takewhile(self.is_filled, ahead))[-1]
        return next(filter(self.is_filled, ahead), ahead[-1] if ahead else start)


class CellView(Grid):
    def __init__(self, name: str, model: CellModel) -> None:
        super().__init__(name)
        self.cells = model
        self.setModel(model)
        self.setItemDelegate(
            CellDelegate(
                self,
                lambda at: model.choices(spot_of(at)),
                lambda at: model.takes_new_names(spot_of(at)),
            )
        )
        self._row_start: int | None = None  # The column in which a run of Tabs began.
        self.pressed.connect(self._forget_row_start)
        self.add_editing_keys()
        self.command("Cu&t", self.cut, "cut")
        self.command("&Copy", self.copy, "copy")
        self.command("&Paste", self.paste, "paste")
        self.command("C&lear", self.clear_cells, "clear")
        self.command("Fill &down", self.fill_down, "fill_down")
        self.command("Scale by a p&ercentage…", self._ask_to_scale)

    @property
    def spots(self) -> list[Spot]:
        return sorted(map(spot_of, self.selectedIndexes()))

    @property
    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        spans = (selection.at(number) for number in range(selection.count()))
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def is_filled(self, spot: Spot) -> bool:
        return self.cells.cell(spot) is not None

    def go_to(self, spot: Spot) -> None:
        index = self.cells.index(min(spot[0], self.cells.rowCount() - 1), spot[1])
        selection = self.selectionModel()
        selection.setCurrentIndex(index, selection.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def copy(self) -> None:
        clipboard.copy_selection(self, lambda index: index.data(Role.EditRole) or "")

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        self.cells.write(dict.fromkeys(self.spots), "Clear")

    def paste(self) -> None:
        block, spots = clipboard.pasted_block(), self.spots or [(0, 0)]
        (top, left), model = spots[0], self.cells
        columns = self._columns_for(block, left)
        raw = {
            (top + r, columns[c] if c < len(columns) else model.columnCount() + c): text
            for r, line in enumerate(block)
            for c, text in enumerate(line)
        }
        if len(raw) == 1:
            raw = dict.fromkeys(spots, block[0][0])
        inside = {
            (r, c): text
            for (r, c), text in raw.items()
            if c < model.columnCount() and (model.grows or r < model.rowCount())
        }
        if any(text.strip() for spot, text in raw.items() if spot not in inside):
            size = f"{len(block)} rows by {max(map(len, block))} columns"
            message = f"The block of {size} does not fit here. Nothing was pasted."
            dialogs.tell(self, "Paste", message)
        else:
            model.write(inside, "Paste")
            self.fit_columns()

    def _columns_for(self, block: list[list[str]], left: int) -> list[int]:
        """Where a block's columns go. A header from Excel says so, and is dropped."""
        names = [folded(name) for name in self.cells.table.names]
        headers = [folded(text) for text in block[0]] if len(block) > 1 and self.cells.grows else []
        if headers and set(headers) <= set(names):
            del block[0]
            return [names.index(header) for header in headers]
        everything = list(range(left, self.cells.columnCount()))
        shown = [at for at in everything if not self.isColumnHidden(at)]
        return shown if max(map(len, block), default=0) <= len(shown) else everything

    def fill_down(self) -> None:
        if spots := self.spots:
            top = spots[0][0] - (spots[0][0] == spots[-1][0])  # One row takes from the row above.
            cells = {spot: self.cells.cell((top, spot[1])) for spot in spots if spot[0] > top >= 0}
            self.cells.write(cells, "Fill down")

    def scale(self, percent: float) -> None:
        cells = {spot: self.cells.cell(spot) for spot in self.spots}
        factor = 1 + percent / 100
        numbers = {spot: scaled(n, factor) for spot, n in cells.items() if isinstance(n, float)}
        self.cells.write(numbers, f"Scale by {percent:+g} %")

    def find_next(self, text: str) -> bool:
        model, needle = self.cells, text.casefold()
        width, here = model.columnCount(), self.currentIndex()
        start, count = here.row() * width + here.column(), model.rowCount() * width
        for step in range(1, count + 1):
            spot = divmod((max(start, -1) + step) % count, width)
            is_filled = model.cell(spot) is not None
            if is_filled and needle in model.index(*spot).data(Role.EditRole).casefold():
                self.go_to(spot)
                return True
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._step_down()
            return
        if event.key() == Qt.Key.Key_Tab:
            self._note_row_start()
        elif event.key() in _ARROWS:
            self._forget_row_start()
        super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Moves on without opening the next cell, so that typing there replaces its content."""
        super().closeEditor(editor, Hint.NoHint)
        if hint == Hint.SubmitModelCache:
            self._step_down()
        elif hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            self._note_row_start()
            is_next = hint == Hint.EditNextItem
            action = self.CursorAction.MoveNext if is_next else self.CursorAction.MovePrevious
            self.go_to(spot_of(self.moveCursor(action, Qt.KeyboardModifier.NoModifier)))

    def _note_row_start(self) -> None:
        if self._row_start is None:
            self._row_start = self.currentIndex().column()

    def _forget_row_start(self) -> None:
        self._row_start = None

    def _step_down(self) -> None:
        row, column = spot_of(self.currentIndex())
        self.go_to((row + 1, max(column, 0) if self._row_start is None else self._row_start))
        self._forget_row_start()

    def _ask_to_scale(self) -> None:
        prompt = "Change the selected numbers by (%):"
        percent, is_accepted = QInputDialog.getDouble(self, "Scale", prompt, 10, -100, 1e6, 2)
        if is_accepted:
            self.scale(percent)
