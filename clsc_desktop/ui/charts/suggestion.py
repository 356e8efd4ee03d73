"""Suggested sites on the map, and the average distance against their number."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Signal

from clsc_desktop.analysis.studies.suggestion import TITLE, Average, Suggestion
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import CUSTOMER, DEPOT
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import PlotChart
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.theme import colours_for

_NEW, _EXISTING = "Suggested", "Existing"
_MOST_TICKS = 12


class SuggestionMap(FlowMap):
    """A site's colour tells whether it is new, so that stands in the place of its chain."""

    def __init__(self) -> None:
        super().__init__(TITLE)

    def show_places(self, found: Suggestion) -> None:
        market, lanes = found.market, dict[Lane, float]()
        sites = {
            name: Site(DEPOT, _EXISTING, "", market.positions.get(name), existing=True)
            for name in sorted(market.existing)
        }
        sites |= {name: Site(CUSTOMER, "", "", market.positions[name]) for name in market.placed}
        for depot in found.depots:
            if not depot.existing:
                sites[depot.name] = Site(DEPOT, _NEW, "", depot.position)
            lanes |= {Lane(depot.name, name): market.weights[name] for name in depot.customers}
        colours = colours_for((_NEW, _EXISTING))
        self.present(FlowScene(sites, lanes, colours, has_tons=True, unit=market.unit))

    def text_at(self, point: QPointF) -> str:
        if name := self._site_at(point):
            what = self.flows.sites[name].chain or CUSTOMER.capitalize()
            return "\n".join([name, what, *self.flows.balance_of([name])])
        return super().text_at(point)


class DistanceCurve(PlotChart):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Average distance by number of depots")
        self._curve: tuple[Average, ...] = ()
        self._marks: dict[str, Average] = {}

    def present(self, found: Suggestion) -> None:
        self._curve = found.curve
        self._marks = {_NEW: Average(len(found.depots), found.average)}
        self._marks |= {"Today": found.today} if found.today else {}
        self.redraw()

    def draw(self) -> None:
        self.plot.clear()
        if not (spots := [*self._curve, *self._marks.values()]):
            return
        look, xs, ys = self.look, [n for n, _ in self._curve], [km for _, km in self._curve]
        self.plot.addItem(
            pg.PlotCurveItem(xs, ys, pen=pg.mkPen(look.accent, width=2), antialias=True)
        )
        self.add_points(xs, ys, size=7, brush=look.accent, pen=None)
        self.legend = {"Best places": look.accent}
        for (name, spot), symbol, glyph in zip(self._marks.items(), "ds", "◇□", strict=False):
            pen = pg.mkPen(look.text, width=2)
            self.add_points([spot.depots], [spot.km], symbol=symbol, size=14, brush=None, pen=pen)
            self.legend = {**self.legend, name: glyph}
        counts, top = [spot.depots for spot in spots], max(spot.km for spot in spots) or 1.0
        first, last = min(counts), max(counts)
        self.plot.setRange(xRange=(first - 0.4, last + 0.4), yRange=(0, 1.1 * top), padding=0)
        ticks = range(first, last + 1, math.ceil((last - first + 1) / _MOST_TICKS))
        self.plot.getAxis("bottom").setTicks([[(count, str(count)) for count in ticks]])
        self.style_axes(bottom="Number of depots", left="Road km")
        self.plot.getAxis("left").setWidth(self.text_width(formats.number(top)) + 40)

    def text_at(self, point: QPointF) -> str:
        spot = self._near(point)
        return f"{counted(spot.depots, 'depot')}: {formats.short(spot.km)} km" if spot else ""

    def clicked_at(self, point: QPointF) -> None:
        if spot := self._near(point):
            self.picked.emit(spot.depots)

    def _near(self, point: QPointF) -> Average | None:
        spots = [*self._curve, *self._marks.values()]
        number = self.nearest(point, {n: QPointF(*spot) for n, spot in enumerate(spots)})
        return None if number is None else spots[number]
