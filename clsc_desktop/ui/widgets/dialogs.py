"""Questions and messages. Their text is always plain, since it holds the user's names."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QMessageBox, QWidget

from clsc_desktop.domain.text.parsing import tidy
from clsc_desktop.ui.formats import literal

_MOST_LINES = 8
_PROMPT_WIDTH = 110  # Letters. The dialog is as wide as its prompt, and must show its title.


def tell(
    parent: QWidget | None, title: str, text: str, details: str = "", is_warning: bool = True
) -> None:
    lines = text.splitlines()
    if len(lines) > _MOST_LINES:
        details = f"{text}\n\n{details}"
        text = "\n".join([*lines[:_MOST_LINES], f"and {len(lines) - _MOST_LINES} more."])
    icon = QMessageBox.Icon.Warning if is_warning else QMessageBox.Icon.Information
    box = _box(parent, title, text, icon)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(
    parent: QWidget, title: str, text: str, answers: Sequence[str], cancel: str = "Cancel"
) -> str | None:
    """The answer chosen, or None for `cancel`. The first answer is the default."""
    box = _box(parent, title, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(literal(a), QMessageBox.ButtonRole.AcceptRole) for a in answers]
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    clicked = box.clickedButton()
    return next((a for a, b in zip(answers, buttons, strict=True) if b is clicked), None)


def ask_text(parent: QWidget, title: str, prompt: str, text: str) -> str | None:
    typed, is_accepted = QInputDialog.getText(parent, title, prompt.ljust(_PROMPT_WIDTH), text=text)
    return tidy(typed) if is_accepted else None


def ask_name(parent: QWidget, title: str, suggestion: str, taken: Sequence[str] = ()) -> str | None:
    prompt = "Name:"
    while name := ask_text(parent, title, prompt, suggestion):
        if name not in taken:
            return name
        prompt, suggestion = "That name is in use. Choose another:", name
    return None


def _box(parent: QWidget | None, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, title, text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box
