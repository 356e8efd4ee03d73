"""A slider with its name and a box for typing the exact value."""

import math

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from clsc_desktop.ui.widgets import Label, column, row, set_quietly, spin

_STEPS = 100


class _Track(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the list of sliders, and must not move one by accident.


class Slider(QWidget):
    moved = Signal(float)

    def __init__(
        self, name: str, low: float = 0.0, high: float = 1.0, most: float = 1.0, unit: str = ""
    ) -> None:
        super().__init__()
        self._low, self._step = low, (high - low) / _STEPS
        self.track = _Track(Qt.Orientation.Horizontal)
        self.track.setMaximum(_STEPS)
        self.track.setAccessibleName(name)
        decimals = max(2, math.ceil(-math.log10(self._step) - 1e-9)) + (most == 1)
        self.box = spin(name, min(most, 1e9), decimals, step=5 * self._step)
        self.box.setFixedWidth(78)
        self.name = Label(f"{name} ({unit})" if unit else name)
        self.track.valueChanged.connect(
            lambda at: self._take(round(low + at * self._step, decimals))
        )
        self.box.valueChanged.connect(self._take)
        layout = column(self.name, row((self.track, 1), self.box))
        layout.setSpacing(0)
        self.setLayout(layout)

    def set_value(self, value: float) -> None:
        set_quietly(self.box, value)
        with QSignalBlocker(self.track):
            self.track.setValue(min(round((value - self._low) / self._step), _STEPS))

    def _take(self, value: float) -> None:
        self.set_value(value)
        self.moved.emit(value)
