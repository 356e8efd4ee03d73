"""The frontier: each plan as a point, with the accepted one among them."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Signal

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import PlotChart


class FrontierChart(PlotChart):
    """The second figure runs along the bottom."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("Frontier")
        self._frontier: Frontier | None = None
        self._accepted: Result | None = None
        self._name = ""

    def present(
        self, frontier: Frontier, accepted: Result | None, name: str = "Accepted plan"
    ) -> None:
        self._frontier, self._accepted, self._name = frontier, accepted, name
        self.title = f"{frontier.axis(0)} against {frontier.axis(1)}"
        self.redraw()

    def spot_of(self, result: Result) -> QPointF:
        assert self._frontier is not None
        return QPointF(*reversed(self._frontier.shown(result)))

    def draw(self) -> None:
        self.plot.clear()
        if not (frontier := self._frontier) or not frontier.points:
            return
        look, (ys, xs) = (
            self.look,
            map(list, zip(*map(frontier.shown, frontier.points), strict=True)),
        )
        pen = pg.mkPen(look.accent, width=2)
        self.plot.addItem(pg.PlotCurveItem(xs, ys, pen=pen, antialias=True))
        self.add_points(xs, ys, size=10, brush=look.accent, pen=None)
        self.legend = {"A plan that none beats in both": look.accent}
        if self._accepted:
            spot = self.spot_of(self._accepted)
            xs, ys = [*xs, spot.x()], [*ys, spot.y()]
            pen = pg.mkPen(look.text, width=2)
            self.add_points(xs[-1:], ys[-1:], symbol="d", size=17, brush=None, pen=pen)
            self.legend = {**self.legend, self._name: "◇"}
        self.plot.setRange(xRange=_span(xs), yRange=_span(ys), padding=0.06)
        self.style_axes(bottom=frontier.axis(1), left=frontier.axis(0))
        widest = formats.number(max(map(abs, ys)))
        self.plot.getAxis("left").setWidth(self.text_width(widest) + 40)

    def text_at(self, point: QPointF) -> str:
        if (result := self._near(point)) is None or (frontier := self._frontier) is None:
            return ""
        figures = enumerate(frontier.shown(result))
        lines = [f"{frontier.axis(which)}: {formats.number(value)}" for which, value in figures]
        if result in frontier.points[1:]:
            price = frontier.prices[frontier.points.index(result) - 1]
            lines.append(f"The step here: {formats.short(price)} {frontier.price_unit}")
        return "\n".join([*lines, result.quality])

    def clicked_at(self, point: QPointF) -> None:
        if result := self._near(point):
            self.picked.emit(result)

    def _near(self, point: QPointF) -> Result | None:
        results = [*self._frontier.points, self._accepted] if self._frontier else []
        number = self.nearest(point, {n: self.spot_of(r) for n, r in enumerate(results) if r})
        return None if number is None else results[number]


def _span(values: list[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = 0.0 if high > low else 0.05 * abs(high) or 1.0
    return low - margin, high + margin
