"""Asks what an import cannot settle, and shows what each answer would give."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from PySide6.QtWidgets import QButtonGroup, QDialog, QLineEdit, QRadioButton, QWidget
from shiboken6 import isValid

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import schema
from clsc_desktop.session.background import Background
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.ui import formats
from clsc_desktop.ui.importing.preview import Preview
from clsc_desktop.ui.widgets.layouts import Part, column, row, scrolling
from clsc_desktop.ui.widgets.widgets import Label, button

Importer: TypeAlias = Callable[[Answers], Imported]


class QuestionDialog(QDialog):
    def __init__(
        self, parent: QWidget, imported: Imported, importer: Importer, files: Background
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("A question about the file")
        self.resize(760, 520)
        self.question, self._earlier = imported.report.questions[0], imported.report.answers
        self._importer, self._files = importer, files
        self.preview, self.status = Preview(), Label("", "muted")
        self.choices = QButtonGroup(self)
        self.number = QLineEdit(
            placeholderText="" if self.question.takes_text else "A number above 0"
        )
        self.number.setAccessibleName("Answer")
        for position, option in enumerate(self.question.options):
            choice = QRadioButton(formats.literal(option.label))
            choice.setChecked(position == 0)
            self.choices.addButton(choice, position)
        self.confirm = button("Continue", self.accept, "primary")
        self.confirm.setDefault(True)
        more = len(imported.report.questions) - 1
        footer = "The answer is remembered for this file."
        if more:
            footer += f" {more} more to come."
        body: Part
        if self.question.options:
            answers = scrolling(column(*self.choices.buttons(), None))
            body = row((answers, 2), (column(self.status, self.preview), 3)), 1
        else:
            body = column(row(self.number, None), self.status, self.preview), 1
        question = Label(self.question.where, "muted"), Label(self.question.text, "heading")
        buttons = row((Label(footer, "muted"), 1), self.confirm, button("Cancel", self.reject))
        self.setLayout(column(*question, body, buttons, margins=(16, 12, 16, 12)))
        self.choices.idClicked.connect(self._try_answer)
        self.number.textChanged.connect(self._try_answer)
        (self.choices.checkedButton() or self.number).setFocus()
        self._show(imported)
        self._try_answer()

    @property
    def answer(self) -> str:
        if self.question.options:
            return self.question.options[self.choices.checkedId()].value
        if self.question.takes_text:
            return self.number.text().strip()
        number = formats.typed_number(self.number.text())
        return "" if number is None else repr(number).removesuffix(".0")

    @property
    def answers(self) -> Answers:
        return (*self._earlier, (self.question.text, self.answer))

    def _try_answer(self) -> None:
        answer = self.answer
        self.confirm.setEnabled(self.question.admits(answer))
        if not self.question.admits(answer):
            self.status.say(f"{self.question.table}, as the file has it:", "muted")
            return

        def tried(outcome: Imported | InputError) -> None:
            if not isValid(self) or answer != self.answer:
                return
            if isinstance(outcome, InputError):
                self.status.say(str(outcome), "error")
            else:
                self.status.say(f"{self.question.table}, with this answer:", "muted")
                self._show(outcome)

        self._files.start(partial(self._importer, self.answers), tried, tried)

    def _show(self, imported: Imported) -> None:
        table = schema.TABLES[self.question.table]
        if not imported.tables[table]:  # The encoding's question may be about any table.
            table = next((t for t in reversed(schema.TABLES.values()) if imported.tables[t]), table)
        self.preview.show_table(imported.tables, table)


def import_with_questions(
    parent: QWidget,
    files: Background,
    importer: Importer,
    answers: Answers,
    done: Callable[[Imported], object],
    refused: Callable[[InputError], object],
) -> None:
    """Calls `done` once nothing is open, and nothing if the user cancels."""

    def arrived(imported: Imported) -> None:
        if not isValid(parent):
            return
        if not imported.report.questions:
            done(imported)
            return
        dialog = QuestionDialog(parent, imported, importer, files)
        dialog.accepted.connect(
            lambda: files.start(partial(importer, dialog.answers), arrived, refused)
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    files.start(partial(importer, answers), arrived, refused)
