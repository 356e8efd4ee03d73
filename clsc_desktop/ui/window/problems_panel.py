"""The panel below the pages: the data's problems, and what the last import did."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QPlainTextEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from clsc_desktop.domain.problems import Fix, Problem, editor_address, errors_among
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.duplicates import AMOUNTS
from clsc_desktop.domain.tables.editing import with_fix
from clsc_desktop.domain.tables.schema import TABLES
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.session.document import Document
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables.duplicates import REMOVE, SUM, remove_duplicates, sum_duplicates
from clsc_desktop.ui.widgets.layouts import panel, row
from clsc_desktop.ui.widgets.widgets import button

_MOST_OF_A_KIND, _FEWEST_IN_A_GROUP = 500, 2
_NUMBER = Qt.ItemDataRole.UserRole
_TEXT, _FIX = 2, 3  # Columns.
_PADDING = 12


class _Wrapping(QStyledItemDelegate):
    """A tree asks for a line's height without saying how wide its column is."""

    def __init__(self, view: QTreeWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        size = super().sizeHint(option, index)
        room = QRect(0, 0, max(self._view.columnWidth(_TEXT) - _PADDING, 1), 0)
        text = self._view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(size.width(), text.height() + _PADDING // 3)


class ProblemList(QTreeWidget):
    """Problems of one kind in one column share a line, which unfolds."""

    place_chosen = Signal(object)
    fix_chosen = Signal(object)
    tidying_chosen = Signal(str, str)  # REMOVE or SUM, and a table's name.

    def __init__(self) -> None:
        super().__init__(columnCount=4)
        self._problems: Sequence[Problem] = ()
        self.setAccessibleName("Problems")
        self.setHeaderHidden(True)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(_TEXT, QHeaderView.ResizeMode.Stretch)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QTreeWidget.ScrollMode.ScrollPerPixel)
        self.setItemDelegateForColumn(_TEXT, _Wrapping(self))
        self.header().sectionResized.connect(self.scheduleDelayedItemsLayout)
        self.itemClicked.connect(self._choose)

    def present(self, problems: Sequence[Problem]) -> None:
        kinds: dict[object, list[int]] = {}
        for number, problem in enumerate(problems):
            place = problem.place and (problem.place.table, problem.place.column)
            kinds.setdefault((problem.is_error, problem.code, place), []).append(number)
        self._problems = problems
        self.clear()
        self.setColumnWidth(_FIX, 0)
        for numbers in kinds.values():
            line = self._line(numbers[0])
            if len(numbers) >= _FEWEST_IN_A_GROUP:
                line.setText(1, f"{line.text(1)} and {len(numbers) - 1:,} more".strip())
                line.addChildren([self._line(number) for number in numbers[:_MOST_OF_A_KIND]])
            self.addTopLevelItem(line)
            self._offer_fixes(line, [fix for n in numbers if (fix := problems[n].fix)])
            if (first := problems[numbers[0]]).code == "duplicate_row" and first.place:
                self._offer_tidying(line, TABLES[first.place.table])
        for at in (0, 1):
            self.setColumnWidth(at, self.sizeHintForColumn(at) + self.indentation())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """On macOS, Qt would take Return as the key for editing."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (line := self.currentItem()):
            self._choose(line)
        else:
            super().keyPressEvent(event)

    def _offer_fixes(self, line: QTreeWidgetItem, fixes: Sequence[Fix]) -> None:
        """One button mends all the problems of a line."""
        if not fixes:
            return
        labels = {fix.label for fix in fixes}
        label = labels.pop() if len(labels) == 1 else f"Mend {counted(len(fixes), 'problem')}"
        whole = Fix(label, tuple(entry for fix in fixes for entry in fix.entries))
        self._offer(line, button(label, partial(self.fix_chosen.emit, whole)))

    def _offer_tidying(self, line: QTreeWidgetItem, table: Table) -> None:
        labels = (SUM, REMOVE) if table in AMOUNTS else (REMOVE,)
        buttons = (button(n, partial(self.tidying_chosen.emit, n, table.name)) for n in labels)
        self._offer(line, panel(row(*buttons, spacing=4)))

    def _offer(self, line: QTreeWidgetItem, made: QWidget) -> None:
        self.setItemWidget(line, _FIX, made)
        self.setColumnWidth(_FIX, max(self.columnWidth(_FIX), made.sizeHint().width()))

    def _line(self, number: int) -> QTreeWidgetItem:
        problem = self._problems[number]
        where = editor_address(problem.place) if problem.place else ""
        severity = "✕ Error" if problem.is_error else "! Warning"
        line = QTreeWidgetItem([severity, where, problem.explain()])
        line.setData(0, _NUMBER, number)
        line.setToolTip(_TEXT, formats.tooltip(problem.explain()))
        return line

    def _choose(self, line: QTreeWidgetItem) -> None:
        if place := self._problems[line.data(0, _NUMBER)].place:
            self.place_chosen.emit(place)


class ProblemsPanel(QTabWidget):
    summary_changed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._had_errors = document, False
        self.list, self.report = ProblemList(), QPlainTextEdit(readOnly=True)
        self.list.fix_chosen.connect(self._mend)
        # Queued, since the edit deletes the button, and a message follows it.
        self.list.tidying_chosen.connect(self._tidy, Qt.ConnectionType.QueuedConnection)
        self.addTab(self.list, "Problems")
        self.addTab(self.report, "Import report")
        self.setCornerWidget(button("Hide", self.hide, "link"))
        self.setMinimumHeight(96)
        self.hide()
        document.problems_changed.connect(self._refresh)

    def reveal(self) -> None:
        self.setCurrentWidget(self.list)
        self.show()

    def show_report(self, report: Report) -> None:
        self.report.setPlainText(report.text())
        self.setTabVisible(1, bool(report.text()))
        if report.read and (report.warnings or report.skipped) and not self._document.has_errors:
            self.setCurrentWidget(self.report)
            self.show()

    def _refresh(self) -> None:
        problems, errors = self._document.problems, len(errors_among(self._document.problems))
        self.list.present(problems)
        numbers = {"error": errors, "warning": len(problems) - errors}
        counts = [counted(number, noun) for noun, number in numbers.items() if number]
        self.summary_changed.emit(", ".join(counts) or "No problems")
        if errors and not self._had_errors:
            self.reveal()
        elif self._had_errors and not problems:
            self.hide()
        self._had_errors = bool(errors)

    def _tidy(self, command: str, table: str) -> None:
        tidy = sum_duplicates if command == SUM else remove_duplicates
        tidy(self, self._document, TABLES[table])

    def _mend(self, fix: Fix) -> None:
        self._document.edit(fix.label, tables=with_fix(self._document.tables, fix))
