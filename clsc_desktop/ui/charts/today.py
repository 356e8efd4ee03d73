"""The freight paid beside the model's, and the bridge from today to a plan."""

from collections.abc import Mapping, Sequence

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.today import bridge
from clsc_desktop.analysis.today.freight import Sums
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import Bar, RowChart
from clsc_desktop.ui.theme import CATEGORIES, NEUTRAL

_BETTER, _WORSE = CATEGORIES[2], CATEGORIES[4]


class FreightChart(RowChart):
    """A bar for what was paid, and a stroke for the model's freight."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._title, self._axis = title, ""
        self.sums: Mapping[str, Sums] = {}

    def present(self, sums: Mapping[str, Sums], axis: str) -> None:
        self.sums, self._axis = sums, axis
        self.redraw()

    def draw(self) -> None:
        shown = dict(list(self.sums.items())[: self.rows_that_fit])
        is_cut = len(shown) < len(self.sums)
        self.title = self._title + (
            f" (the first {len(shown)} of {len(self.sums)})" if is_cut else ""
        )
        bars, remarks = [], []
        for row, (name, one) in enumerate(shown.items()):
            tip = f"{name}: paid {formats.number(one.paid)}, model {formats.number(one.modelled)}"
            bars.append(Bar(row, 0.0, one.paid, NEUTRAL, tip))
            remarks.append(
                f"{formats.signed(100 * one.difference / one.paid, 1)} %" if one.paid else ""
            )
        self.overlay([self.ticks([(row, one.modelled) for row, one in enumerate(shown.values())])])
        self.legend = {"Paid": NEUTRAL, "The model, and its difference": "┃"}
        most = max((max(one.paid, one.modelled) for one in shown.values()), default=0.0) or 1.0
        self.draw_rows(list(shown), remarks, bars, self._axis, (0.0, 1.04 * most))


class BridgeChart(RowChart):
    """Its axis starts near the totals, as the steps would otherwise vanish beside them."""

    def __init__(self) -> None:
        super().__init__(bridge.TITLE)
        self.steps: Sequence[bridge.Step] = ()
        self._axis, self._sign = "", 1.0

    def present(self, result: Result, baseline: Baseline | None) -> None:
        (word, self._sign), _ = bridge.reading(result, baseline)
        self.steps = bridge.bridge(result, baseline)
        self._axis = money.heading(word.capitalize(), result.network)
        self.redraw()

    def draw(self) -> None:
        if not self.steps:
            return
        ends = [step.end for step in self.steps]
        margin = 0.08 * (max(ends) - min(ends)) or 0.01 * abs(ends[0]) or 1.0
        bars, remarks, totals = [], [], []
        for row, (label, start, end, is_total) in enumerate(self.steps):
            remarks.append(formats.number(end) if is_total else formats.signed(end - start))
            colour = _BETTER if self._sign * (end - start) < 0 else _WORSE
            if is_total:
                totals.append((row, end))
                start, colour = end, NEUTRAL
            bars.append(Bar(row, start, end, colour, f"{label}: {remarks[-1]}"))
        self.overlay([self.ticks(totals)])
        used = {bar.colour for bar in bars if bar.start != bar.end}
        self.legend = {"Total": "┃"} | {
            n: c for n, c in (("Better", _BETTER), ("Worse", _WORSE)) if c in used
        }
        span = min(ends) - margin, max(ends) + margin
        self.draw_rows([step.label for step in self.steps], remarks, bars, self._axis, span)
