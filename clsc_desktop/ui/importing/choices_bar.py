"""The choices of an import that have a default, such as how finely shipments are summed."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from clsc_desktop.storage.importing.questions import Question
from clsc_desktop.ui.widgets.layouts import column, refill, row
from clsc_desktop.ui.widgets.widgets import Choice, Label

_IN_A_ROW = 3


class ChoicesBar(QWidget):
    chosen = Signal(str, str)  # What the choice is of, and its answer.

    def __init__(self) -> None:
        super().__init__()
        self.lists: dict[str, Choice] = {}
        self._rows = column()
        self.setLayout(self._rows)

    def present(self, choices: Mapping[Question, str]) -> None:
        focused = next((name for name, one in self.lists.items() if one.hasFocus()), "")
        self.lists, parts = {}, []
        for question, answer in choices.items():
            one = self.lists[question.where] = Choice(question.text, partial(self._take, question))
            one.fill((option.label, option.value) for option in question.options)
            one.pick_quietly(answer)
            parts.append((column(Label(question.text, "heading"), one, spacing=4), 1))
        starts = range(0, len(parts), _IN_A_ROW)
        refill(self._rows, [row(*parts[start : start + _IN_A_ROW]) for start in starts])
        self.setVisible(bool(parts))
        if focused in self.lists:
            self.lists[focused].setFocus()

    def _take(self, question: Question) -> None:
        self.chosen.emit(question.where, self.lists[question.where].currentData())
