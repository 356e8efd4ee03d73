"""The import assistant: from files of any layout, through a summary, to a network."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget
from shiboken6 import isValid

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import Tables, new_network
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal, adds_to
from clsc_desktop.storage.importing.assistant.summary import summary
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.storage.sheets.grid import Grid
from clsc_desktop.ui.importing.choices_bar import ChoicesBar
from clsc_desktop.ui.importing.questions import import_with_questions
from clsc_desktop.ui.importing.ranges_page import RangesPage
from clsc_desktop.ui.widgets.layouts import clear, column, row, scrolling, stack
from clsc_desktop.ui.widgets.widgets import Choice, Label, button
from clsc_desktop.ui.window.leaving import Leaving

_HINTS = (
    "Tick what to import, and correct what is wrong. Sites are created from the names.",
    "Check these figures against what you know. Nothing has been imported yet.",
)
_WATCH_MS = 150
_MOST_LINES = 40  # Under one heading.


class Assistant(QDialog):
    confirmed = Signal(object, bool)  # What was imported, and whether it holds the open network.

    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        files: Sequence[Path],
        grids: list[Grid],
        proposals: list[Proposal],
        leaving: Leaving | None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import assistant: {listed((file.name for file in files), most=3)}")
        self.resize(1220, 670)
        self._workspace, self._files, self._grids = workspace, files, grids
        self._answers: Answers = workspace.memory.answers_for(files)
        self._leaving = leaving
        self._imported: Imported | None = None
        self._imported_onto: Tables | None = None
        self.ranges, self._summary, self.summary_text = RangesPage(grids, proposals), column(), ""
        self.choices, second = ChoicesBar(), QWidget()
        self.choices.chosen.connect(self._choose)
        second.setLayout(column(self.choices, (scrolling(self._summary), 1)))
        self._pages = stack(self.ranges, second)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(140)
        self._stop = button("Stop", self._stop_working)
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._show_progress)
        self.target = Choice("Where it goes", letters=20)
        self.target.fill([("Into the open network", "open"), ("As a new network", "new")])
        self._has_network = bool(leaving and workspace.document.tables.sheets["Sites"])
        is_addition = leaving and adds_to(workspace.document.tables, grids, proposals)
        self.target.pick("open" if is_addition else "new")
        self.hint = Label("", "muted")
        self._back = button("Back", partial(self._turn_to, 0))
        self._next = button("Next", self._summarise, "primary")
        self._again = button("Answer again", self._ask_again)
        self._import = button("Import", self._confirm, "primary")
        buttons = [self._again, self._back, self._next, self._import, button("Cancel", self.reject)]
        for one in (self._stop, *buttons):
            one.setAutoDefault(False)
        footer = row((self.hint, 1), self.progress, self._stop, self.target, *buttons)
        self.setLayout(column((self._pages, 1), footer, margins=(12, 12, 12, 12)))
        self.ranges.changed.connect(self._take_ranges)
        self.rejected.connect(self._stop_working)
        self._set_working(False)
        self._turn_to(0)

    def _take_ranges(self) -> None:
        """With other ranges, an earlier choice may no longer be on offer."""
        self._stop_working()
        self._answers = [one for one in self._answers if one[0] not in self.choices.lists]
        self._turn_to(0)

    def _choose(self, what: str, answer: str) -> None:
        self._answers = [*(one for one in self._answers if one[0] != what), (what, answer)]
        self._imported_onto = None
        self._summarise()

    def _set_working(self, is_working: bool) -> None:
        self.progress.setVisible(is_working)
        self._stop.setVisible(is_working)

    def _show_progress(self) -> None:
        if status := self._workspace.files.status:
            self.hint.say(f"{status[0]}…", "muted")
            self.progress.setMaximum(0 if status[1] is None else 100)
            self.progress.setValue(round(100 * (status[1] or 0)))
        elif self.progress.isVisible() and self.hint.text().endswith("…"):
            self.hint.say(_HINTS[self._pages.currentIndex()], "muted")
        self._set_working(status is not None)

    def _stop_working(self) -> None:
        if self._watch.isActive():
            self._workspace.files.cancel()
            self._watch.stop()
            self._show_progress()

    def _turn_to(self, page: int) -> None:
        self._pages.setCurrentIndex(page)
        for widget in (self._back, self._import):
            widget.setVisible(page == 1)
        has_answers = bool(self._imported and self._imported.report.answered)
        self._again.setVisible(page == 1 and has_answers)
        self._next.setVisible(page == 0)
        self._next.setEnabled(bool(self.ranges.mappings))
        self.target.setVisible(page == 0 and self._has_network)
        self.hint.say(_HINTS[page], "muted")
        self._import.setDefault(page == 1)  # Before that, Enter only ends what is typed.
        if page == 1 and not self.choices.isAncestorOf(self.focusWidget()):
            self._import.setFocus()

    @property
    def _base(self) -> Tables:
        is_into_open = self.target.currentData() == "open"
        return self._workspace.document.tables if is_into_open else new_network()

    def _summarise(self) -> None:
        def refused(error: InputError) -> None:
            if isValid(self):
                self.hint.say(str(error).splitlines()[0], "error")

        if not self._may_import():
            return
        proposals, tell = list(self.ranges.proposals), self._workspace.files.tell
        importer = partial(assembled, self._grids, proposals, self._base, tell=tell)
        self._stop_working()
        self._watch.start()
        done = partial(self._show_summary, self._base)
        import_with_questions(self, self._workspace.files, importer, self._answers, done, refused)

    def _may_import(self) -> bool:
        leaving = self._leaving
        return self.target.currentData() == "open" or leaving is None or leaving.is_agreed()

    def _ask_again(self) -> None:
        self._answers = ()
        self._summarise()

    def _show_summary(self, base: Tables, imported: Imported) -> None:
        if not isValid(self):  # Cancelled meanwhile.
            return
        self._imported, self._answers = imported, imported.report.answers
        self._imported_onto = base
        self._watch.stop()
        self._set_working(False)
        clear(self._summary)
        sections = summary(imported)
        for heading, lines in sections.items():
            more = [f"And {len(lines) - _MOST_LINES} more."] if len(lines) > _MOST_LINES else []
            text = Label()
            self._summary.addWidget(Label(heading, "heading"))
            self._summary.addWidget(text)
            role = "warning" if heading == "Please check" else ""
            text.say("\n".join(lines[:_MOST_LINES] + more), role)
        self._summary.addStretch(1)
        self.summary_text = "\n".join(line for lines in sections.values() for line in lines)
        self._turn_to(1)
        self.choices.present(imported.report.choices)

    def _confirm(self) -> None:
        if self._imported_onto != self._base:  # The network or the target has changed since.
            self._summarise()
            return
        if not self._may_import():
            return
        grids = {grid.name: grid for grid in self._grids}
        seen = [mapping.as_seen_in(grids[mapping.sheet]) for mapping in self.ranges.mappings]
        self._workspace.memory.remember_mappings(seen)
        self._workspace.memory.remember_answers(self._files, self._answers)
        self.confirmed.emit(self._imported, self.target.currentData() == "open")
        self.accept()
