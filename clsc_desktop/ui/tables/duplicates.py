"""Remove duplicates and Sum duplicates, for the editors and the Problems panel alike."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.tables import duplicates
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.session.document import Document
from clsc_desktop.ui.widgets import dialogs

REMOVE, SUM = "Remove duplicates", "Sum duplicates"
_ONLY_COPIES, _KEEP_THE_FIRST = "Remove only exact copies", "Keep the first of each"


def remove_duplicates(parent: QWidget, document: Document, table: Table) -> None:
    tidied = duplicates.removed(document.tables, table)
    if tidied.left:
        has_copies = tidied.tables != document.tables
        answers = [SUM] if table in duplicates.AMOUNTS else []
        answers += [_ONLY_COPIES, _KEEP_THE_FIRST] if has_copies else [_KEEP_THE_FIRST]
        question = (
            f"{duplicates.removed(tidied.tables, table).account} Keeping the first of each "
            f"would lose the figures of {counted(tidied.left, 'row')}."
        )
        answer = dialogs.ask(parent, REMOVE, question, answers)
        if answer == SUM:
            sum_duplicates(parent, document, table)
        if answer in (SUM, None):
            return
        tidied = duplicates.removed(document.tables, table, answer == _KEEP_THE_FIRST)
    _apply(parent, document, REMOVE, tidied)


def sum_duplicates(parent: QWidget, document: Document, table: Table) -> None:
    _apply(parent, document, SUM, duplicates.summed(document.tables, table))


def _apply(parent: QWidget, document: Document, title: str, tidied: duplicates.Tidied) -> None:
    window = parent.window()  # The edit may hide the Problems panel.
    document.edit(title, tables=tidied.tables)
    dialogs.tell(window, title, tidied.account, is_warning=bool(tidied.left))
