"""A slider with its name and a box for typing the exact value."""

import math
from typing import cast

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QVBoxLayout, QWidget

from clsc_desktop.ui.formats import literal
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.widgets import Label, set_quietly, spin

_STEPS = 100


class _Track(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel scrolls the list of sliders, and must not move one by accident.


class Slider(QWidget):
    moved = Signal(float)

    def __init__(
        self,
        name: str,
        low: float = 0.0,
        high: float = 1.0,
        most: float = 1.0,
        unit: str = "",
        steps: int = _STEPS,
        decimals: int | None = None,
    ) -> None:
        super().__init__()
        self._low, self._step = low, (high - low) / steps
        self.track = _Track(Qt.Orientation.Horizontal)
        self.track.setMaximum(steps)
        self.track.setAccessibleName(name)
        if decimals is None:
            decimals = max(2, math.ceil(-math.log10(self._step) - 1e-9)) + (most == 1)
        self.box = spin(name, min(most, 1e9), decimals, step=self._step * max(steps // 20, 1))
        self.box.setFixedWidth(78)
        self.name = Label(f"{name} ({unit})" if unit else name)
        self.track.valueChanged.connect(
            lambda at: self._take(round(low + at * self._step, decimals))
        )
        self.box.valueChanged.connect(self._take)
        self.setLayout(column(self.name, row((self.track, 1), self.box), spacing=0))

    def set_value(self, value: float) -> None:
        set_quietly(self.box, value)
        with QSignalBlocker(self.track):
            self.track.setValue(min(round((value - self._low) / self._step), self.track.maximum()))

    def _take(self, value: float) -> None:
        self.set_value(value)
        self.moved.emit(value)


class LimitSlider(Slider):
    """For a limit that a tick box can lift altogether. With the unit %, values are shares."""

    def __init__(
        self,
        name: str,
        span: tuple[float, float],
        usual: float,
        unit: str,
        is_whole: bool = False,
        most: float = 1e5,
    ) -> None:
        self._shown_as = 100 if unit == "%" else 1
        low, high = (self._shown_as * end for end in span)
        steps = round(high - low) if is_whole else _STEPS
        decimals = 1 if unit == "%" else 2 if most == 1 else 0
        super().__init__(name, low, high, most, steps=steps, decimals=decimals)
        self.box.setSuffix(f" {unit}" if unit else "")
        set_quietly(self.box, self._shown_as * usual)
        self.switch = QCheckBox(literal(name))
        self.switch.clicked.connect(self._switch)
        cast("QVBoxLayout", self.layout()).replaceWidget(self.name, self.switch)
        self.name.hide()

    def set_value(self, value: float) -> None:
        """The last limit stays in the greyed box, for when it is ticked again."""
        is_limited = value < math.inf
        super().set_value(self._shown_as * value if is_limited else self.box.value())
        self.switch.setChecked(is_limited)
        self.track.setEnabled(is_limited)
        self.box.setEnabled(is_limited)

    def _take(self, value: float) -> None:
        super()._take(round(value / self._shown_as, 6))

    def _switch(self, is_limited: bool) -> None:
        self._take(self.box.value() if is_limited else math.inf)
