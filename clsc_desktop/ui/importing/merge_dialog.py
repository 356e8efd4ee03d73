"""Add a company: its name, the sites to share, the questions, and what comes of them."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QWidget

from clsc_desktop.domain.merging.dialogue import Asked
from clsc_desktop.domain.merging.sharing import Candidate
from clsc_desktop.domain.questions import Question
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.text.parsing import tidy
from clsc_desktop.session.merging import MergeDraft
from clsc_desktop.ui import formats
from clsc_desktop.ui.widgets.layouts import Part, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.widgets import Choice, Label, button

TITLE = "Add a company"
_UNCHANGED = (
    "Each company's cost alone is that of its own file, or less where it can use a partner's site."
)
_NUMBER = Qt.ItemDataRole.UserRole  # Of a line's candidate.


class MergeDialog(QDialog):
    def __init__(self, parent: QWidget, draft: MergeDraft) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.resize(1200, 660)
        self.draft, self._is_confirmed = draft, False
        self.names: dict[int, QLineEdit] = {}
        self.inputs: dict[str, Choice | QLineEdit] = {}  # By the key of their question.
        self._shown_questions: list[Question] | None = None
        self._shown_sites: list[Candidate] | None = None
        self.sites = QListWidget()
        self.sites.setAccessibleName("Sites to share")
        self.sites.itemChanged.connect(self._tick)
        self._questions, self._summary, self.summary_text = column(spacing=4), column(), ""
        self.hint, self._sharing = Label("", "muted"), Label("", "muted")
        self._add = button("Add", self._confirm, "primary")
        buttons = (self._add, button("Cancel", self.reject))
        for one in buttons:
            one.setAutoDefault(False)  # Enter only ends what is typed.
        left = column(
            *self._name_fields(), Label("Sites to share", "heading"), self._sharing, (self.sites, 1)
        )
        self._asking = panel(column(Label("Questions", "heading"), (scrolling(self._questions), 1)))
        body = row((left, 4), (self._asking, 5), (scrolling(self._summary), 5), spacing=18)
        self.setLayout(column((body, 1), row((self.hint, 1), *buttons), margins=(14, 12, 14, 12)))
        draft.changed.connect(self._refresh)
        self.finished.connect(draft.close)
        draft.update()

    def _name_fields(self) -> Iterator[Part]:
        yield Label("Companies", "heading")
        for number, (name, tables) in enumerate(self.draft.companies):
            if len(roster.chains_in(tables)) == 1:
                title = "Name of the added company" if number else "Name of the open company"
                field = self.names[number] = QLineEdit(name)
                field.setAccessibleName(title)
                field.editingFinished.connect(self._take_names)
                yield column(Label(title, "muted"), field, spacing=2)

    def _take_names(self) -> None:
        for number, field in self.names.items():
            self.draft.rename(number, tidy(field.text()))

    def _tick(self, item: QListWidgetItem) -> None:
        site = (self._shown_sites or [])[item.data(_NUMBER)]
        self.draft.tick(site.key, item.checkState() == Qt.CheckState.Checked)

    def _confirm(self) -> None:
        """It closes once all is worked out, so that the notes are complete."""
        self._take_names()
        self._is_confirmed = True
        self._refresh()

    def _refresh(self) -> None:
        draft = self.draft
        if self._is_confirmed and not draft.is_working:
            self._is_confirmed = False
            if draft.can_add:
                draft.add()
                self.accept()
                return
        if draft.merger:
            self._show_sites(draft.merger.candidates)
            self._show_questions(draft.merger.dialogue.asked)
        self._show_summary()
        self._add.setEnabled(draft.can_add and not self._is_confirmed)
        if draft.is_working:
            self.hint.say("Working out what this means for each company…", "muted")
        elif draft.can_add:
            self.hint.say(
                "Nothing is changed until you press Add, and Undo takes it back.", "muted"
            )
        else:
            self.hint.say(draft.error or "Type the missing figure under Questions.", "error")

    def _show_sites(self, candidates: Sequence[Candidate]) -> None:
        """Anew only where they differ, so that the keyboard keeps its place."""
        sites = [one._replace(is_shared=False) for one in candidates]
        if sites == self._shown_sites:
            return
        self._shown_sites = sites
        self._sharing.say(
            "The allies may use a ticked site, for no fee. Its company goes on running it."
            if sites
            else "Neither company has a site of its own to share. Plants serve one company."
        )
        with QSignalBlocker(self.sites):
            self.sites.clear()
            for chain in dict.fromkeys(one.chain for one in sites):
                QListWidgetItem(chain, self.sites).setFlags(Qt.ItemFlag.NoItemFlags)
                for number, one in enumerate(candidates):
                    if one.chain == chain:
                        item = QListWidgetItem(f"{one.name}, {one.role}", self.sites)
                        item.setData(_NUMBER, number)
                        states = Qt.CheckState
                        item.setCheckState(states.Checked if one.is_shared else states.Unchecked)

    def _show_questions(self, asked: Sequence[Asked]) -> None:
        if (questions := [one.question for one in asked]) == self._shown_questions:
            return
        self._shown_questions = questions
        focused = next((key for key, field in self.inputs.items() if field.hasFocus()), "")
        self.inputs = {one.question.where: self._input_for(one) for one in asked}
        rows = (
            column(Label(one.text), self.inputs[one.where], spacing=2, margins=(0, 0, 6, 6))
            for one in questions
        )
        refill(self._questions, [*rows, None])
        self._asking.setVisible(bool(asked))
        fields = [self.sites, *self.inputs.values(), self._add]
        for before, after in pairwise(fields):
            self.setTabOrder(before, after)
        if focused in self.inputs:
            self.inputs[focused].setFocus()

    def _input_for(self, asked: Asked) -> Choice | QLineEdit:
        question, answer = asked.question, partial(self.draft.answer, asked.question.where)
        if question.options:
            choice = Choice(question.text)
            choice.fill((option.label, option.value) for option in question.options)
            choice.pick(asked.answer)
            choice.currentIndexChanged.connect(lambda _: answer(choice.currentData()))
            return choice
        text = "" if asked.is_open else formats.exact(float(asked.answer))
        field = QLineEdit(text, placeholderText="A number above 0")
        field.setAccessibleName(question.text)
        field.textChanged.connect(lambda typed: answer(str(formats.typed_number(typed))))
        return field

    def _show_summary(self) -> None:
        sections: dict[str, list[str]] = {}
        if merger := self.draft.merger:
            unchanged = [_UNCHANGED]
            is_known = self.draft.can_add and not self.draft.is_working
            sections = {
                "Each company alone": self.draft.own_plans or (unchanged if is_known else ["…"]),
                "Please check": merger.dialogue.warnings,
                "Assumed": merger.dialogue.assumed,
                "Renamed": merger.dialogue.renamed,
            }
        self.summary_text = "\n".join(line for lines in sections.values() for line in lines)
        parts: list[Part] = []
        for heading, lines in sections.items():
            role = "warning" if heading == "Please check" else ""
            parts += (
                [Label(heading, "heading"), *(Label(line, role) for line in lines)] if lines else []
            )
        refill(self._summary, [*parts, None])
