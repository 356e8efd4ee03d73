"""Finds the positions that sites lack, from their cities or their own names."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from clsc_desktop.session.background import Background
from clsc_desktop.session.document import Document
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.places import with_positions
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.ui.importing.questions import import_with_questions
from clsc_desktop.ui.widgets import dialogs

_TITLE = "Find positions"


def find_positions(
    parent: QWidget, document: Document, worker: Background, answers: Answers = ()
) -> None:
    before = document.tables

    def search(answers: Answers) -> Imported:
        report = Report(answers=answers)
        return Imported(with_positions(before, report, by_own_name=True), report)

    def done(found: Imported) -> None:
        if document.tables == before:
            document.edit(_TITLE, tables=found.tables)
            lines = [*found.report.warnings, *found.report.read]
            dialogs.tell(parent, _TITLE, "\n".join(lines) or "No site lacks a position.")
        else:  # Again, on top of what was edited meanwhile.
            find_positions(parent, document, worker, found.report.answers)

    import_with_questions(parent, worker, search, answers, done, lambda _: None)


def ask_about_cities(
    parent: QWidget, document: Document, worker: Background, rows: set[int]
) -> None:
    """For cities that are being typed, once that edit is made."""

    def ask() -> None:
        before = document.tables

        def search(answers: Answers) -> Imported:
            report = Report(answers=answers)
            return Imported(with_positions(before, report, rows=rows), report)

        def done(found: Imported) -> None:
            if document.tables == before:  # Or else Find positions asks again.
                document.edit(_TITLE, tables=found.tables)

        import_with_questions(parent, worker, search, (), done, lambda _: None)

    QTimer.singleShot(0, parent, ask)
