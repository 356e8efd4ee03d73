"""The cell editor: free text, with a drop-down of the names that fit."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from clsc_desktop.ui.tables.cell_model import Index, Role

Hint = QAbstractItemDelegate.EndEditHint


class _DropDown(QComboBox):
    # Not `activated`, which also fires when the list opens and takes the focus from the text.
    list_closed = Signal()

    def hidePopup(self) -> None:
        was_open = self.view().isVisible()
        super().hidePopup()
        if was_open:
            QTimer.singleShot(0, self, self.list_closed.emit)  # Once the choice is in the text.


class CellDelegate(QStyledItemDelegate):
    """Text, and not Qt's number editor, which would round to two decimals."""

    def __init__(
        self,
        view: QTableView,
        choices: Callable[[Index], list[str]],
        takes_new: Callable[[Index], bool] = lambda _: False,
    ) -> None:
        super().__init__(view)
        self._view, self._choices, self._takes_new = view, choices, takes_new

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        if not (choices := self._choices(index)):
            return QLineEdit(parent, frame=False)
        box = _DropDown(parent, editable=True, maxVisibleItems=14)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.addItems(choices)
        if self._takes_new(index):
            # A new "Cell" must not be completed to "Cell scrap".
            box.setCompleter(QCompleter(box))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.list_closed.connect(lambda: self._finish(box))
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not editor.property("is_filled"):  # A repaint of the model must not wipe out typing.
            editor.setProperty("is_filled", True)
            line = _line_of(editor)
            line.setText(index.data(Role.EditRole) or "")
            line.selectAll()

    def setModelData(self, editor: QWidget, model: QObject, index: Index) -> None:
        self._view.model().setData(index, _line_of(editor).text())

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Enter commits and moves down, as in a spreadsheet."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if isinstance(editor, QWidget) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._finish(editor, Hint.SubmitModelCache)
                return True
        return super().eventFilter(editor, event)

    def _finish(self, editor: QWidget, hint: Hint = Hint.NoHint) -> None:
        if editor.isVisible() and editor.property("is_filled"):  # Not a drop-down's inner line.
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, hint)


def _line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
