"""The sliders and switches of the What-if page."""

from functools import partial

from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.variation import levers
from clsc_desktop.domain.variation.levers import Lever, Situation, moved
from clsc_desktop.session.what_if import WhatIf
from clsc_desktop.ui.pages.what_if.keep_sites import KeepSites
from clsc_desktop.ui.widgets.layouts import Part, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.slider import LimitSlider, Slider
from clsc_desktop.ui.widgets.widgets import Choice, Label

_GROUPS = (levers.PREFERENCES, levers.MARKET, levers.RETURNS, levers.SITE_RULES, levers.SITES)
_TICK_ROOM = 235  # Pixels for a tick's text, which Qt does not wrap.
_STATUSES = (("As in the tables", "-1"), ("Forced open", "1"), ("Forced closed", "0"))


class LeverPanel(QWidget):
    def __init__(self, what_if: WhatIf) -> None:
        super().__init__()
        self._what_if, self._list = what_if, column(margins=(0, 0, 8, 0))
        self.sliders: dict[str, Slider] = {}
        self.switches: dict[str, Choice] = {}
        self._built_for: object = None
        self.keep_sites = KeepSites(what_if)
        self.setLayout(column(self.keep_sites, (scrolling(self._list), 1)))
        self.setFixedWidth(290)

    def refresh(self) -> None:
        what_if = self._what_if
        if what_if.levers is not self._built_for:
            self._built_for = what_if.levers
            self._build()
        weights = self._weights()
        for name, slider in self.sliders.items():
            lever = what_if.levers[name]
            slider.set_value(weights.get(name, what_if.positions.get(name, lever.start)))
            slider.setEnabled(not (lever.counts_sites and what_if.keeps_sites))
        for name, switch in self.switches.items():
            switch.pick_quietly(f"{what_if.positions.get(name, -1):g}")

    def start_over(self) -> None:
        """A lifted limit keeps its last value, until this."""
        for name, slider in self.sliders.items():
            if (usual := self._what_if.levers[name].usual) is not None:
                slider.set_value(usual)

    def _weights(self) -> dict[str, float]:
        """Moving one weight scales the others, and their sliders follow."""
        what_if = self._what_if
        positions = {n: at for n, at in what_if.positions.items() if n.startswith("weight:")}
        if not positions or what_if.base is None:
            return {}
        start = Situation(what_if.base.tables, what_if.options)
        after = moved(what_if.base.network, start, positions)
        return {f"weight:{name}": weight for name, weight in (after.options.weights or {}).items()}

    def _build(self) -> None:
        self.sliders, self.switches = {}, {}
        parts: list[Part] = []
        shown = [lever for lever in self._what_if.levers.values() if lever.matters]
        for group in _GROUPS:
            if members := [lever for lever in shown if lever.group == group]:
                parts += [Label(group, "heading"), *map(self._control, members)]
        refill(self._list, [*parts, None])

    def _control(self, lever: Lever) -> QWidget:
        if lever.group == levers.SITES:
            switch = self.switches[lever.name] = Choice(lever.label)
            switch.fill(_STATUSES)
            switch.currentIndexChanged.connect(
                lambda _: self._move(lever.name, float(switch.currentData()))
            )
            return panel(row((Label(lever.label), 1), switch))
        slider: Slider
        if lever.usual is not None:
            span = (lever.low, lever.high)
            slider = LimitSlider(
                self._wrapped(lever.label), span, lever.usual, lever.unit, lever.is_whole
            )
        else:
            slider = Slider(lever.label, lever.low, lever.high, lever.most, lever.unit)
        self.sliders[lever.name] = slider
        slider.moved.connect(partial(self._move, lever.name))
        return slider

    def _wrapped(self, text: str) -> str:
        lines = [""]
        for word in text.split():
            longer = f"{lines[-1]} {word}".strip()
            if lines[-1] and self.fontMetrics().horizontalAdvance(longer) > _TICK_ROOM:
                lines.append(word)
            else:
                lines[-1] = longer
        return "\n".join(lines)

    def _move(self, name: str, value: float) -> None:
        self._what_if.move(name, value)
        self.refresh()
