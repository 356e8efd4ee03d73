"""The small parts that every page is made of."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QSignalBlocker, QSize, Qt, SignalInstance
from PySide6.QtGui import QShowEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QTabBar,
    QWidget,
)

from clsc_desktop.ui.formats import literal, tooltip
from clsc_desktop.ui.widgets.layouts import card, column, row


class Label(QLabel):
    """Always plain text, since it may hold the user's names. `role` picks its style."""

    def __init__(self, text: str = "", role: str = "", wrap: bool = True) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
        self.setProperty("role", role)
        self.setText(text)

    def say(self, text: str, role: str | None = None) -> None:
        """Shows the text, or hides the label if there is none."""
        self.setText(text)
        self.setVisible(bool(text))
        if role is not None and role != self.property("role"):
            self.setProperty("role", role)
            self.style().polish(self)
            self.setMargin(5 if role in ("good", "warning", "error") else 0)


def button(text: str, clicked: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(literal(text))
    made.setProperty("role", role)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: clicked())
    return made


def toggle(text: str, clicked: Callable[[], object], tip: str) -> QPushButton:
    made = button(text, clicked, tip=tip)
    made.setCheckable(True)
    return made


class _Spin(QDoubleSpinBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the page, and must not change a value by accident.


def spin(
    name: str, most: float = 1.0, decimals: int = 2, least: float = 0.0, step: float = 0.05
) -> QDoubleSpinBox:
    made = _Spin(decimals=decimals, minimum=least, maximum=most, singleStep=step)
    made.setKeyboardTracking(False)
    made.setAccessibleName(name)
    made.setAlignment(Qt.AlignmentFlag.AlignRight)
    return made


def set_quietly(box: QDoubleSpinBox, value: float) -> None:
    with QSignalBlocker(box):
        box.setValue(value)


class Choice(QComboBox):
    """A drop-down that keeps its choice when it is filled again."""

    def __init__(
        self, name: str, chosen: Callable[[], object] = lambda: None, letters: int = 14
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.currentIndexChanged.connect(lambda _: chosen())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def fill(self, entries: Iterable[tuple[str, str | None]], default: int = 0) -> None:
        """Each entry is a label and the value that it stands for."""
        was_filled, kept = self.count(), self.currentData()
        with QSignalBlocker(self):
            self.clear()
            for label, value in entries:
                self.addItem(label, value)
            found = self.findData(kept) if was_filled else -1
            self.setCurrentIndex(found if found >= 0 else min(default, self.count() - 1))

    def fill_with(self, names: Iterable[str], default: int = 0) -> None:
        self.fill(((name, name) for name in names), default)

    def start_over(self) -> None:
        """Back to the first entry, in silence: the project that it was filled for has gone."""
        with QSignalBlocker(self):
            self.setCurrentIndex(0)

    def pick(self, value: str | None) -> None:
        self.setCurrentIndex(max(self.findData(value), 0))

    def pick_quietly(self, value: str | None) -> None:
        with QSignalBlocker(self):
            self.pick(value)


class Rail(QListWidget):
    def __init__(self, name: str, entries: Iterable[str], width: int, row_height: int) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setProperty("role", "rail")
        self.setFixedWidth(width)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for text in entries:
            QListWidgetItem(text, self).setSizeHint(QSize(0, row_height))


def tile(figure: str, label: str) -> QFrame:
    number = Label(figure, "figure", wrap=False)
    made = card(number, Label(label, "muted"), None, margin=9, spacing=0)
    made.setMinimumWidth(100)
    return made


def tab_bar(*titles: str) -> QTabBar:
    made = QTabBar(drawBase=False, expanding=False)
    for title in titles:
        made.addTab(title)
    return made


class Empty(QWidget):
    """What a page shows when it has nothing yet: what to do next."""

    def __init__(self, heading: str, advice: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.heading, self.advice = Label(heading, "title"), Label(advice, "muted")
        for label in (self.heading, self.advice):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(None, self.heading, self.advice, row(None, *buttons, None), None))

    def say(self, heading: str, advice: str) -> None:
        self.heading.setText(heading)
        self.advice.setText(advice)


class View(QWidget):
    """Redraws when what it follows changes, but only once it is on screen."""

    def __init__(self, *followed: SignalInstance) -> None:
        super().__init__()
        self._is_outdated = True
        for signal in followed:
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._is_outdated = not self.isVisible()
        if not self._is_outdated:
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_outdated:
            self._is_outdated = False
            self.refresh()
        super().showEvent(event)
