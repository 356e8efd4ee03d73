"""The panel below the pages: the data's problems, and what the last import did."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget

from clsc_desktop.analysis.frames import frame
from clsc_desktop.domain.problems import editor_address, errors_among
from clsc_desktop.domain.wording import counted
from clsc_desktop.session.document import Document
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.ui.tables.cell_model import Index
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import button

_MOST_LISTED = 1000


class ProblemsPanel(QTabWidget):
    place_chosen = Signal(object)
    summary_changed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._had_errors = document, False
        self.list, self.report = FrameView("Problems"), QPlainTextEdit(readOnly=True)
        self.list.select_whole_rows()
        self.list.horizontalHeader().hide()
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.clicked.connect(self._choose)
        self.list.activated.connect(self._choose)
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
        self.setTabVisible(1, bool(report.read))
        if (report.warnings or report.skipped) and not self._document.has_errors:
            self.setCurrentWidget(self.report)
            self.show()

    def _refresh(self) -> None:
        problems, errors = self._document.problems, len(errors_among(self._document.problems))
        rows = (
            (
                "✕ Error" if p.is_error else "! Warning",
                p.place and editor_address(p.place),
                p.explain(),
            )
            for p in problems[:_MOST_LISTED]
        )
        self.list.present(frame(["Kind", "Where", "Problem"], rows))
        counts = [
            counted(n, noun)
            for n, noun in ((errors, "error"), (len(problems) - errors, "warning"))
            if n
        ]
        self.summary_changed.emit(", ".join(counts) or "No problems")
        if errors and not self._had_errors:
            self.reveal()
        elif self._had_errors and not problems:
            self.hide()
        self._had_errors = bool(errors)

    def _choose(self, index: Index) -> None:
        if place := self._document.problems[index.row()].place:
            self.place_chosen.emit(place)
