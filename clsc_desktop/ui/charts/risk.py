"""The charts of the Risk page: the ranges, the money, the candidates and the drivers."""

from collections.abc import Iterator
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Signal

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.risk.risk import Candidate, Risk, Spread
from clsc_desktop.analysis.risk.risk_findings import same_futures
from clsc_desktop.analysis.risk.risk_tables import mean_label, mean_shown
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.variation.confidence import Confidence
from clsc_desktop.domain.variation.inputs import FACTOR, inputs_of
from clsc_desktop.domain.variation.uncertainty import crisp, ranges_of
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import Bar, RowChart, StackedBars, unstacked
from clsc_desktop.ui.charts.chart import PlotChart
from clsc_desktop.ui.theme import CATEGORIES, colours_for, translucent

DRIVERS = "What drives the cost, and its share of the spread"
_HALF_HEIGHT = 0.36  # Of a row.
_LEAST_SHARE = 0.005  # Of the spread, for a driver to be shown.


class _Range(NamedTuple):
    label: str
    input: str
    triangle: Triangle
    unit: str

    def relative(self, value: float) -> float:
        """In percent of the likely figure, or of the highest where that is 0."""
        return 100 * (value - self.triangle.mid) / (self.triangle.mid or self.triangle.high)


def _ranges_in(network: Network) -> Iterator[_Range]:
    inputs = inputs_of(network.tables)
    for name, triangle in ranges_of(network.tables).items():
        yield _Range(inputs[name].label, name, triangle, inputs[name].unit)
    widest_first = sorted(network.demand_ranges.items(), key=lambda row: row[1].low - row[1].high)
    for (customer, product, period), triangle in widest_first:
        has_several = len(network.chain_of(customer).products) > 1
        label = f"{customer}, {product}" if has_several else customer
        yield _Range(label + network.during(period), "demand", triangle, network.settings.unit)


class RangesChart(RowChart):
    """A triangle for each range, with the figure that the confidence plans for."""

    def __init__(self) -> None:
        super().__init__("")
        self.ranges: list[_Range] = []
        self._confidence: Confidence = None

    def present(self, network: Network, confidence: Confidence) -> None:
        self.ranges, self._confidence = list(_ranges_in(network)), confidence
        self.redraw()

    def draw(self) -> None:
        shown, look = self.ranges[: max(self.rows_that_fit * 2 // 3, 3)], self.look
        rest = f" (the first {len(shown)} of {len(self.ranges)})" if shown != self.ranges else ""
        self.title = f"Low, likely and high{rest}"
        items, bars, remarks = [], [], []
        for row, one in enumerate(shown):
            xs, base = [one.relative(end) for end in one.triangle], row + _HALF_HEIGHT
            outline = pg.PlotCurveItem(
                [*xs, xs[0]], [base, row - _HALF_HEIGHT, base, base], fillLevel=base,
                pen=pg.mkPen(look.accent, width=1.5), brush=translucent(look.accent, 0.25),
                antialias=True,
            )  # fmt: skip
            items.append(outline)
            figures = "  ·  ".join(formats.exact(float(f"{end:.4g}")) for end in one.triangle)
            remarks.append(f"× {figures}" if one.unit == FACTOR else f"{figures} {one.unit}")
            bars.append(Bar(row, xs[0], xs[2], "#00000000", f"{one.label}: {remarks[-1]}"))
        self.legend = {"The higher, the likelier": look.accent}
        if self._confidence is not None:
            planned = [r.relative(crisp(r.input, r.triangle, self._confidence)) for r in shown]
            items.append(self.ticks(list(enumerate(planned))))
            self.legend = {**self.legend, "Planned for": "┃"}
        self.overlay(items)
        low, high = min([0, *(bar.start for bar in bars)]), max([0, *(bar.end for bar in bars)])
        margin = 0.05 * (high - low) or 1.0
        names, axis = [one.label for one in shown], "From the likely figure (%)"
        self.draw_rows(names, remarks, bars, axis, (low - margin, high + margin))


def _as_shown(risk: Risk, spread: Spread) -> Spread:
    """It keeps the actor's name, for the colour."""
    return risk.shown(spread)._replace(name=spread.name)


class MoneyRanges(RowChart):
    """Each actor's money around its mean, since their sizes differ too much for one axis.

    A lone company gets a row for each candidate instead.
    """

    def __init__(self) -> None:
        super().__init__("")
        self.rows: list[tuple[str, Spread, float]] = []  # With the figure that is drawn at 0.
        self._colours: dict[str, str] = {}
        self._title = self._axis = self._futures = ""

    def present(self, risk: Risk, chosen: Candidate) -> None:
        actors = risk.network.actors
        self._futures = f"of the same {risk.common_futures:,} futures"
        if len(actors) == 1:
            commons = ((one.name, risk.common_of(one)) for one in risk.tried)
            self.rows = [
                (name, _as_shown(risk, common.actors[0]), 0.0) for name, common in commons if common
            ]
            self._title = money.of_the_chains(risk.tried[0].result)[0]
            self._axis = risk.network.in_money(
                money.reading(risk.tried[0].result).word.capitalize()
            )
        else:
            common = risk.common_of(chosen)
            if common and common.cost.p5 is not None:
                spreads = common.actors
            else:  # No other candidate stands beside it here.
                spreads, self._futures = chosen.actors, "of the futures that it serves"
            shown = ((risk.shown(spread).name, _as_shown(risk, spread)) for spread in spreads)
            self.rows = [(label, spread, spread.mean or 0.0) for label, spread in shown]
            self._title = f"{chosen.name}: money"
            self._axis = chosen.result.network.in_money("From the mean")
        self._colours = colours_for(actors)
        self.redraw()

    def draw(self) -> None:
        rows, names, remarks = self.rows[: self.rows_that_fit], list[str](), list[str]()
        text = formats.alike(end for _, s, _ in rows for end in (s.p5, s.p95) if end is not None)
        bars, medians = [], []
        for label, (actor, mean, low, median, high), zero in rows:
            if mean is None or low is None or median is None or high is None:
                continue
            tip = f"{label}: mean {text(mean)}, median {text(median)}"
            bars.append(Bar(len(names), low - zero, high - zero, self._colours[actor], tip))
            medians.append((len(names), median - zero))
            names.append(label)
            remarks.append(f"{text(low)} to {text(high)}")
        rest = f" ({len(names)} of {len(self.rows)})" if len(names) < len(self.rows) else ""
        self.title = f"{self._title} in 90 % {self._futures}{rest}"
        self.overlay([self.ticks(medians)])
        self.legend = {"Median": "┃"} if medians else {}
        ends = [end for bar in bars for end in (bar.start, bar.end)] or [0.0]
        margin = 0.05 * (max(ends) - min(ends)) or 0.01 * abs(ends[0]) or 1.0
        self.draw_rows(names, remarks, bars, self._axis, (min(ends) - margin, max(ends) + margin))


class CandidatesChart(PlotChart):
    picked = Signal(int)  # Its number among those that were tried.

    def __init__(self) -> None:
        super().__init__("What safety costs")
        self._risk: Risk | None = None
        self._chosen = 0

    def present(self, risk: Risk, chosen: int = 0) -> None:
        self._risk, self._chosen = risk, chosen
        self.redraw()

    @property
    def spots(self) -> dict[int, QPointF]:
        if self._risk is None:
            return {}
        return {
            number: QPointF(100 * one.unserved, mean)
            for number, one in enumerate(self._risk.tried)
            if (mean := mean_shown(self._risk, one)) is not None
        }

    def draw(self) -> None:
        self.plot.clear()
        if self._risk is None or not (spots := self.spots):
            return
        look, most = self.look, max(5.0, *(spot.x() for spot in spots.values()))
        low, high = (end(spot.y() for spot in spots.values()) for end in (min, max))
        reach = max(0.3 * (high - low), 0.002 * abs(high)) or 1.0
        self.plot.setRange(
            xRange=(-0.1 * most, 1.15 * most), yRange=(low - reach, high + 1.5 * reach), padding=0
        )
        labels: dict[int, list[int]] = {}  # Points that nearly coincide share a label.
        pixels = max(self.height() - 100, 1)
        line = (high - low + 2.5 * reach) * 1.7 * self.fontMetrics().height() / pixels
        for number, spot in sorted(spots.items(), key=lambda entry: -entry[1].y()):
            size, pen = (13, pg.mkPen(look.text, width=2)) if number == self._chosen else (9, None)
            self.add_points([spot.x()], [spot.y()], size=size, brush=look.accent, pen=pen)
            near = (
                other
                for other in labels
                if abs(spots[other].x() - spot.x()) < 0.1 * most
                and abs(spots[other].y() - spot.y()) < line
            )
            labels.setdefault(next(near, number), []).append(number + 1)
        for number, shared in labels.items():
            anchor = min(0.1 + spots[number].x() / most, 0.85), 1.15
            label = pg.TextItem(", ".join(map(str, sorted(shared))), color=look.text, anchor=anchor)
            label.setPos(spots[number])
            self.plot.addItem(label)
        self.legend = {"A candidate, by its number": look.accent}
        cost = self._risk.network.in_money(mean_label(self._risk))
        self.style_axes(bottom="Unserved futures (%)", left=cost)
        self.plot.getAxis("left").setWidth(self.text_width(formats.short(high) + "0") + 34)

    def text_at(self, point: QPointF) -> str:
        if self._risk is None or (number := self.nearest(point, self.spots)) is None:
            return ""
        one = self._risk.tried[number]
        cost = self._risk.network.money(self._risk.mean_of(one) or 0.0)
        return (
            f"{one.name}\nServes {one.served} of {one.tested} futures\n"
            f"{mean_label(self._risk)}{same_futures(self._risk)}: {cost}"
        )

    def clicked_at(self, point: QPointF) -> None:
        if (number := self.nearest(point, self.spots)) is not None:
            self.picked.emit(number)


def show_drivers(chart: StackedBars, candidate: Candidate) -> None:
    drivers = [one for one in candidate.drivers if one.share >= _LEAST_SHARE or one.fails_when]
    sides = {1: ", fails when high", -1: ", fails when low", 0: ""}
    remarks = {d.name: f"{formats.number(100 * d.share)} %{sides[d.fails_when]}" for d in drivers}
    word, sign = ("profit", -1) if money.reading(candidate.result).is_profit else ("cost", 1)
    chart.retitle(DRIVERS.replace("cost", word))
    axis = candidate.result.network.in_money(f"{word.capitalize()}, from low to high")
    data = unstacked({one.name: sign * one.swing for one in drivers})
    chart.present(data, axis, dict.fromkeys(data, CATEGORIES[0]), remarks)
