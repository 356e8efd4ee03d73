"""Line charts: fuzzy triangles, figures over the periods, and sensitivity curves."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.service import Reach, reaches
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import PlotChart
from clsc_desktop.ui.theme import colours_for, translucent

_REACH = 14  # Pixels within which the pointer counts as on a point.
_LEAST_SPAN = 0.02  # Of the vertical axis, as a share of the largest value.


class Line(NamedTuple):
    x: Sequence[float]
    y: Sequence[float]  # NaN leaves a gap.
    colour: str


class LineChart(PlotChart):
    has_symbols, is_filled, decimals = True, False, 3

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.lines: Mapping[str, Line] = {}
        self.axes = ("", "")
        self.x_span: tuple[float, float] = (0.0, 1.0)
        self.y_reach: Sequence[float] = (0.0, 1.0)  # Values that the axis always shows.

    def draw(self) -> None:
        self.plot.clear()
        for line in self.lines.values():
            style = {"pen": pg.mkPen(line.colour, width=2), "connect": "finite", "antialias": True}
            if self.is_filled:
                style |= {"fillLevel": 0, "brush": translucent(line.colour, 0.22)}
            self.plot.addItem(pg.PlotCurveItem(list(line.x), list(line.y), **style))
            if self.has_symbols:
                xs = [x for x, y in zip(line.x, line.y, strict=True) if not math.isnan(y)]
                ys = [y for y in line.y if not math.isnan(y)]
                self.add_points(xs, ys, symbol="o", size=7, brush=line.colour, pen=None)
        values = [y for line in self.lines.values() for y in line.y if not math.isnan(y)]
        low = min([*self.y_reach, *values], default=0)
        high = max([*self.y_reach, *values], default=1)
        self.plot.setXRange(*self.x_span, padding=0.04)
        # A flat line must look flat, and not have its last digits blown up.
        spare = max(_LEAST_SPAN * max(high, -low) - (high - low), 0.0) / 2
        self.plot.setYRange(low - spare, high + spare if high or low else 1.0, padding=0.08)
        self.style_axes(bottom=self.axes[0], left=self.axes[1])
        widest = formats.short(max(high, -low, 1000))
        self.plot.getAxis("left").setWidth(self.text_width(widest) + 34)
        self.legend = {name: line.colour for name, line in self.lines.items()}

    def x_near(self, point: QPointF, candidates: Sequence[float]) -> float | None:
        def distance(x: float) -> float:
            return float(abs(self.plot.vb.mapViewToScene(QPointF(x, 0)).x() - point.x()))

        nearest = min(candidates, key=distance, default=None)
        is_inside = self.plot.vb.sceneBoundingRect().contains(point)
        return nearest if is_inside and nearest is not None and distance(nearest) < _REACH else None

    def text_at(self, point: QPointF) -> str:
        at = self.x_near(point, [x for line in self.lines.values() for x in line.x])
        return "\n".join(
            f"{name}: {formats.number(y, self.decimals)}"
            for name, line in self.lines.items()
            for x, y in zip(line.x, line.y, strict=True)
            if x == at and not math.isnan(y)
        )


class TriangleChart(LineChart):
    has_symbols, is_filled = False, True

    def present(self, triangles: Mapping[str, Triangle], colours: Mapping[str, str]) -> None:
        self.lines = {name: Line(t, (0, 1, 0), colours[name]) for name, t in triangles.items()}
        self.axes = ("Weight", "Plausibility")
        self.x_span = (0.0, max([1.0, *(triangle.high for triangle in triangles.values())]))
        self.redraw()

    def text_at(self, point: QPointF) -> str:
        x = self.plot.vb.mapSceneToView(point).x()
        return "\n".join(
            f"{name}: " + " · ".join(formats.number(end, 3) for end in line.x)
            for name, line in self.lines.items()
            if line.x[0] <= x <= line.x[-1]
        )


class PeriodChart(LineChart):
    decimals = 1
    _periods: Sequence[str] = ()

    def present(
        self,
        periods: Sequence[str],
        series: Mapping[str, Sequence[float]],
        colours: Mapping[str, str],
        axis: str,
    ) -> None:
        self._periods = periods
        self.lines = {n: Line(range(len(periods)), y, colours[n]) for n, y in series.items()}
        self.axes, self.x_span = ("Period", axis), (-0.4, len(periods) - 0.6)
        self.redraw()

    def draw(self) -> None:
        super().draw()
        widest = max(map(self.text_width, self._periods), default=0.0) + 12
        every = math.ceil(widest * len(self._periods) / max(self.width() - 100, 1)) or 1
        self.plot.getAxis("bottom").setTicks([list(enumerate(self._periods))[::every]])


class ServiceChart(LineChart):
    has_symbols = False

    def __init__(self) -> None:
        super().__init__("Demand delivered within each distance")
        self._reaches: Mapping[str, Reach] = {}

    def present(self, result: Result) -> None:
        self._reaches, colours = reaches(result), colours_for(result.network.actors)
        longest = max((reach.km[-1] for reach in self._reaches.values()), default=0.0) or 1.0
        lines = {}
        for name, reach in self._reaches.items():  # As steps.
            kms = [0.0, *(km for km in reach.km for _ in range(2)), longest]
            shares = [100 * share for share in (0.0, *reach.shares) for _ in range(2)]
            lines[name] = Line(kms, shares, colours.get(name, self.look.muted))
        self.lines, self.axes = lines, ("Distance from the delivering site (km)", "Demand (%)")
        self.x_span, self.y_reach = (0.0, longest), (0, 100)
        self.redraw()

    def text_at(self, point: QPointF) -> str:
        km = round(self.plot.vb.mapSceneToView(point).x())
        return "\n".join(
            f"{name}: {formats.number(100 * reach.within(km))} % within {formats.number(km)} km"
            for name, reach in self._reaches.items()
            if self.plot.vb.sceneBoundingRect().contains(point)
        )


# What can be amiss with a point: its symbol, its glyph in the legend, and how high it stands.
_MARKS = {
    "No plan exists": ("x", "✕", 0.96),
    "A promise breaks": ("d", "◆", 0.04),
    "No plan in time": ("s", "■", 0.96),
    "Not proved": ("t1", "▲", 0.04),
}
_WITHOUT_A_PLAN = ("No plan exists", "No plan in time")


def _mark_of(result: Result) -> str | None:
    if result.blames_promises:
        return "A promise breaks"
    return {
        Status.INFEASIBLE: "No plan exists",
        Status.NO_PLAN: "No plan in time",
        Status.FEASIBLE: "Not proved",
    }.get(result.status)


class CurveChart(LineChart):
    """Every actor's satisfaction or money against one lever."""

    picked = Signal(object)
    _start: float | None = None
    _points: Sequence[tuple[float, Result | None]] = ()  # By their place on the axis.
    _sites: Mapping[float, list[str]] = {}

    def present(self, curve: Curve, in_money: bool, base: Result | None = None) -> None:
        """`base` is marked on it."""

        def figure(result: Result | None, name: str) -> float:
            if result is None or result.figures is None or name not in result.figures.accounts:
                return math.nan
            if in_money:
                return (-1 if name in earners else 1) * result.figures.accounts[
                    name
                ].money + revenue
            return result.satisfaction.get(name, math.nan)

        first = next((one for _, one in curve.answers if one.figures), None)
        earners = (
            [n for n in first.network.chains if money.reading(first, n).is_profit] if first else []
        )
        if revenue := curve.settled_revenue:
            earners = []
        start, xs = curve.value_in(base) if base else None, list(map(curve.shown, curve.values))
        self._start = None if start is None else curve.shown(start)
        self._points = list(zip(xs, curve.results, strict=True))
        self._sites = {x: curve.sites_open_in(result) for x, result in self._points}
        self.decimals = 0 if in_money else 3
        networks = [curve.answers[end][1].network for end in (0, -1)]
        actors = {name: actor for network in networks for name, actor in network.actors.items()}
        self.lines = {
            name: Line(xs, [figure(result, name) for result in curve.results], colour)
            for name, colour in colours_for(actors).items()
        }
        measure = ("Cost" if revenue else "Money") if in_money else "Satisfaction"
        if in_money and earners:
            payers = [name for name in networks[0].chains if name not in earners]
            measure = f"Profit, or for {listed(payers)} cost" if payers else "Profit"
        self.title = f"{measure} against: {curve.heading}, all else as at the start"
        self.axes = (curve.axis, networks[0].in_money(measure) if in_money else measure)
        self.x_span = (min(xs), max(xs))
        self.y_reach = () if in_money else (0, 1)
        self.redraw()

    def marked(self, mark: str) -> list[float]:
        """The values whose points carry this one of `_MARKS`."""
        return [value for value, result in self._points if result and _mark_of(result) == mark]

    def draw(self) -> None:
        super().draw()
        legend, (low, high) = dict(self.legend), self.plot.viewRange()[1]
        for name, (symbol, glyph, position) in _MARKS.items():
            if values := self.marked(name):
                if name in _WITHOUT_A_PLAN:  # A band, since a mark alone would pass for a figure.
                    self._shade(values, low, high)
                ys = [low + (high - low) * position] * len(values)
                self.add_points(values, ys, symbol=symbol, size=11, brush=self.look.text, pen=None)
                legend[name] = glyph
        if self._start is not None:
            pen = pg.mkPen(self.look.muted, style=Qt.PenStyle.DashLine)
            self.plot.addItem(pg.PlotCurveItem([self._start] * 2, [low, high], pen=pen))
            legend["This plan"] = "┆"
        self.legend = legend
        for (x, y), text in self.figures.items():
            label = pg.TextItem(text, self.look.text, anchor=(0.5, 1.2), fill=self.look.surface)
            label.setPos(x, y)
            self.plot.addItem(label)

    @property
    def figures(self) -> dict[tuple[float, float], str]:
        """Those that stand at their points: of a single line, if there is room for all."""
        if len(self.lines) != 1:
            return {}
        (line,) = self.lines.values()
        points = [(x, y) for x, y in zip(line.x, line.y, strict=True) if not math.isnan(y)]
        texts = {point: formats.number(point[1], self.decimals) for point in points}
        widest = max(map(self.text_width, texts.values()), default=0.0)
        return texts if 1.4 * widest * (len(line.x) + 1) < self.width() else {}

    def _shade(self, values: list[float], low: float, high: float) -> None:
        step = (self.x_span[1] - self.x_span[0]) / max(len(self._points) - 1, 1)
        brush = translucent(self.look.muted, 0.15)
        self.plot.addItem(
            pg.BarGraphItem(x=values, width=step, y0=low, y1=high, brush=brush, pen=pg.mkPen(None))
        )

    def text_at(self, point: QPointF) -> str:
        results = dict(self._points)
        if (x := self.x_near(point, list(results))) is None:
            return ""
        result = results[x]
        lines = [f"At {formats.exact(x)}: {result.quality if result else 'not solved'}"]
        lines += [reason.message for reason in result.reasons[:1]] if result else []
        lines += [f"Open: {listed(self._sites[x], most=12)}"] if self._sites[x] else []
        return "\n".join(filter(None, [*lines, super().text_at(point)]))

    def clicked_at(self, point: QPointF) -> None:
        results = dict(self._points)
        if (x := self.x_near(point, list(results))) is not None and results[x]:
            self.picked.emit(results[x])
