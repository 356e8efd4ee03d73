"""Horizontal bars, one row per name: stacked amounts, and satisfaction."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt

from clsc_desktop.analysis.reporting.breakdowns import Breakdown
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import PlotChart
from clsc_desktop.ui.theme import CATEGORIES, colours_for, translucent

_THICKNESS = 0.62
_WIDTH_STEP, _ROOMY_ROW = 16, 44
_TALLEST_ROW = 60  # Pixels. A chart with few rows leaves the rest of its height empty.


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    colour: str
    tip: str


class Mark(NamedTuple):
    row: int
    at: float


class RowChart(PlotChart):
    """Names on the left, bars in the middle, and a remark for each row on the right."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.plot.showAxis("right")
        self.plot.invertY()
        self.bars: list[Bar] = []
        self.names: Sequence[str] = ()
        self._ticks: dict[str, list[str]] = {}
        self._bar_item = pg.BarGraphItem(x0=[], x1=[], y=[], height=_THICKNESS, pen=pg.mkPen(None))
        self.plot.addItem(self._bar_item)
        self._overlay: list[pg.GraphicsObject] = []

    def overlay(self, items: list[pg.GraphicsObject]) -> None:
        """Draws these over the bars, in place of the last."""
        for item in self._overlay:
            self.plot.removeItem(item)
        for item in items:
            self.plot.addItem(item)
        self._overlay = items

    def ticks(self, marks: Sequence[tuple[int, float]]) -> pg.PlotCurveItem:
        """An upright stroke for each row and position."""
        pen = pg.mkPen(self.look.text, width=2)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        xs = [at for _, at in marks for _ in range(2)]
        ys = [row + side for row, _ in marks for side in (-0.42, 0.42)]
        return pg.PlotCurveItem(xs, ys, connect="pairs", pen=pen)

    @property
    def rows_that_fit(self) -> int:
        return max(3, int((self.height() - 105) / (self.fontMetrics().height() + 1)))

    def height_for(self, rows: int) -> int:
        """At which so many rows have room, and no more than they can use."""
        return 115 + _ROOMY_ROW * max(rows, 2)

    def draw_rows(
        self,
        names: Sequence[str],
        remarks: Sequence[str],
        bars: list[Bar],
        axis: str,
        span: tuple[float, float],
    ) -> None:
        self.names, self.bars = names, bars
        self._bar_item.setOpts(
            x0=[bar.start for bar in bars],
            x1=[bar.end for bar in bars],
            y=[bar.row for bar in bars],
            brushes=[pg.mkBrush(bar.colour) for bar in bars] or None,
        )
        right = min(max(map(self.text_width, remarks), default=0) / self.width(), 0.55)
        for side, texts, share in (("left", names, 0.76 - right), ("right", remarks, 0.55)):
            shown = [self.elided(text, share * self.width()) for text in texts]
            axis_item = self.plot.getAxis(side)
            if self._ticks.get(side) != shown:
                self._ticks[side] = shown
                axis_item.setTicks([list(enumerate(shown))])
            # In steps, so that a changing figure does not lay the whole chart out again.
            needed = max(map(self.text_width, shown), default=0) + 14
            width = _WIDTH_STEP * math.ceil(needed / _WIDTH_STEP)
            if axis_item.fixedWidth != width:
                axis_item.setWidth(width)
        self.style_axes(bottom=axis)
        rows = max(len(names), (self.height() - 100) / _TALLEST_ROW)
        margin = (rows - len(names)) / 2 + 0.5
        self.plot.setRange(xRange=span, yRange=(-margin, len(names) - 1 + margin), padding=0)

    def text_at(self, point: QPointF) -> str:
        at = self.plot.vb.mapSceneToView(point)
        in_row = [bar for bar in self.bars if abs(at.y() - bar.row) < 0.5]
        hit = [b for b in in_row if min(b.start, b.end) <= at.x() <= max(b.start, b.end)]
        return "\n".join(bar.tip for bar in hit or in_row)


def unstacked(amounts: Mapping[str, float]) -> Breakdown:
    """A single bar for each name, which takes that name's colour."""
    return {name: {name: amount} for name, amount in amounts.items()}


class StackedBars(RowChart):
    """Negative amounts stack to the left."""

    def __init__(self, title: str = "") -> None:
        super().__init__(title)
        self._title, self._axis, self._reach = title, "", 0.0
        self.data: Breakdown = {}
        self._colours: Mapping[str, str] = {}
        self._remarks: Mapping[str, str] = {}

    def retitle(self, title: str) -> None:
        """From the next drawing on."""
        self._title = title

    def present(
        self,
        data: Breakdown,
        axis: str,
        colours: Mapping[str, str] | None = None,
        remarks: Mapping[str, str] | None = None,
        reach: float = 0.0,
    ) -> None:
        """A row's remark is its total, unless `remarks` has another. The axis covers `reach`."""
        self._reach = reach
        series = [name for line in data.values() for name, value in line.items() if value]
        colours = colours or colours_for(series, CATEGORIES)
        self._colours = {name: colour for name, colour in colours.items() if name in series}
        self.data, self._axis, self._remarks = data, axis, remarks or {}
        self.redraw()

    def draw(self) -> None:
        data, self.title = self.data, self._title
        if len(data) > (most := self.rows_that_fit):
            largest = sorted(data, key=lambda name: -sum(map(abs, data[name].values())))[:most]
            self.title += f" (the {most} largest of {len(data)})"
            data = {name: data[name] for name in largest}
        elif not self._colours:
            self.title += ": none"
        bars = []
        for number, (name, line) in enumerate(data.items()):
            ends = {True: 0.0, False: 0.0}
            for series, colour in self._colours.items():
                if value := line.get(series):
                    start, ends[value > 0] = ends[value > 0], ends[value > 0] + value
                    figure = round(value, 3) if abs(value) >= 1 else float(f"{value:.3g}")
                    tip = f"{name}, {series}: {formats.exact(figure)}"
                    bars.append(Bar(number, start, start + value, colour, tip))
        reach = [0.0, self._reach, *(bar.end for bar in bars)]
        text = formats.alike(sum(line.values()) for line in data.values())
        remarks = [self._remarks.get(n, text(sum(line.values()))) for n, line in data.items()]
        self.legend = {n: c for n, c in self._colours.items() if list(self.data.get(n, ())) != [n]}
        margin = 0.025 * (max(reach) - min(reach)) or 1.0
        span = min(reach) - (margin if bars else 0), max(reach) + margin
        self.draw_rows(list(data), remarks, bars, self._axis, span)


class SatisfactionChart(RowChart):
    def __init__(self) -> None:
        super().__init__("Satisfaction and money")
        self._result: Result | None = None
        self._baseline: Baseline | None = None
        self._earlier: tuple[str, Result] | None = None
        self.floors: list[Mark] = []
        self._track = pg.BarGraphItem(x0=0, x1=1, y=[], height=_THICKNESS, pen=pg.mkPen(None))
        self._track.setZValue(-1)
        self._earlier_item = pg.ScatterPlotItem(pxMode=True)
        self._earlier_item.setZValue(1)
        for item in (self._track, self._earlier_item):
            self.plot.addItem(item)

    def present(
        self, result: Result, baseline: Baseline | None, earlier: tuple[str, Result] | None = None
    ) -> None:
        """`earlier` is a plan to compare with, and its name in the legend."""
        self._result, self._baseline, self._earlier = result, baseline, earlier
        self.redraw()

    def draw(self) -> None:
        if (result := self._result) is None:
            return
        names, satisfaction = list(result.network.actors), result.satisfaction
        colours, bars, remarks = colours_for(names), [], []
        for number, name in enumerate(names):
            remark = formats.money_beside_best(result, self._baseline, name)
            if (mu := satisfaction.get(name)) is not None:
                mark = "◂ " if mu < -0.005 else "▸ " if mu > 1.005 else ""
                remark = f"{mark}{formats.number(mu, 2)}  ·  {remark}"
                floor = formats.number(result.floors.get(name, 0.0), 3)
                tip = f"{name}: {remark}\nGuaranteed floor: {floor}"
                bars.append(Bar(number, 0.0, _on_scale(mu), colours[name], tip))
            remarks.append(remark)
        self.floors = [Mark(names.index(n), at) for n, at in result.floors.items() if at > 0]
        self._draw_marks(names)
        axis = "Satisfaction (0 = walks away, 1 = content)" if bars else "No satisfaction scale"
        self.draw_rows(names, remarks, bars, axis, (-0.02, 1.04))

    def _draw_marks(self, names: list[str]) -> None:
        look = self.look
        self._track.setOpts(y=list(range(len(names))), brush=translucent(look.muted, 0.13))
        self.overlay([self.ticks(self.floors)])
        before = self._earlier[1].satisfaction if self._earlier else {}
        spots = [(_on_scale(mu), names.index(name)) for name, mu in before.items() if name in names]
        self._earlier_item.setData(
            [x for x, _ in spots], [y for _, y in spots], symbol="d", size=13,
            brush=look.surface, pen=pg.mkPen(look.text), useCache=False,
        )  # fmt: skip
        legend = {"Guaranteed floor": "┃"} if self.floors else {}
        self.legend = legend | ({self._earlier[0]: "◇"} if self._earlier and spots else {})


def _on_scale(satisfaction: float) -> float:
    return min(max(satisfaction, 0.0), 1.0)
