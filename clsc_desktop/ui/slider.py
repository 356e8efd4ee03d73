"""A slider with its name and a box for typing the exact value."""

import math
from typing import cast

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QVBoxLayout, QWidget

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


class LimitSlider(Slider):
    """For a share that is shown in percent, and that a tick box can lift altogether."""

    def __init__(self, name: str, high: float, usual: float) -> None:
        super().__init__(name, 0.0, 100 * high, most=1e5)
        self.box.setDecimals(1)
        self.box.setSuffix(" %")
        set_quietly(self.box, 100 * usual)
        self.switch = QCheckBox(name)
        self.switch.clicked.connect(self._switch)
        cast("QVBoxLayout", self.layout()).replaceWidget(self.name, self.switch)
        self.name.hide()

    def set_value(self, value: float) -> None:
        """The last limit stays in the greyed box, for when it is ticked again."""
        is_limited = value < math.inf
        if is_limited:
            super().set_value(100 * value)
        else:
            super().set_value(self.box.value())
        self.switch.setChecked(is_limited)
        self.track.setEnabled(is_limited)
        self.box.setEnabled(is_limited)

    def _take(self, value: float) -> None:
        super()._take(round(value / 100, 6))

    def _switch(self, is_limited: bool) -> None:
        self._take(self.box.value() if is_limited else math.inf)
