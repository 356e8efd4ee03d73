"""The one question that an import may have to ask."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.parsing import DecimalMark
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.ui import dialogs

_ANSWERS = {
    "A point, as in 1,200.50": DecimalMark.POINT,
    "A comma, as in 1.200,50": DecimalMark.COMMA,
}


def ask_decimal_mark(parent: QWidget, report: Report) -> DecimalMark | None:
    where, text = report.ambiguous[0]
    question = (
        f'{where} holds "{text}", and nothing in the file shows whether that has decimals or '
        "thousands. Which is this file's decimal mark?"
    )
    return _ANSWERS.get(dialogs.ask(parent, "Import", question, list(_ANSWERS)) or "")
