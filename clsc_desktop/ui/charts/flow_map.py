"""Sites and flows on a map, with pan and zoom."""

import math
from collections.abc import Iterator

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF, QTransform

from clsc_desktop.domain.keys import Lane
from clsc_desktop.domain.roles import CENTER, COLLECTOR, CUSTOMER, DEPOT, PLANT, ROLES, SUPPLIER
from clsc_desktop.ui.charts.chart import LEFT, Canvas
from clsc_desktop.ui.charts.outlines import countries, mercator
from clsc_desktop.ui.charts.scene import FlowChart, FlowScene
from clsc_desktop.ui.theme import translucent

# In the order of labelling. Each shape is a regular polygon: its corners, and its turn in degrees.
_GLYPHS = {PLANT: "■", DEPOT: "⬟", CENTER: "◆", COLLECTOR: "▼", SUPPLIER: "▲", CUSTOMER: "●"}
_CORNERS = {
    PLANT: (4, 45), DEPOT: (5, -90), CENTER: (4, 0), COLLECTOR: (3, 90), SUPPLIER: (3, -90),
    CUSTOMER: (16, 0),
}  # fmt: skip
_WIDEST_LINE, _MOST_LABELS = 9.0, 40
_MOST_PLAIN_LANES = 400  # Beyond this, only the chosen sites' possible lanes are drawn.


class FlowMap(FlowChart):
    def __init__(self, title: str = "Flows on the map (line width is quantity)") -> None:
        super().__init__(title)
        self.places: dict[str, QPointF] = {}
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False)
        self.addItem(self.box, 1, 0)
        self._canvas = Canvas(self._paint)
        self._canvas.setParentItem(self.box)
        self._canvas.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._is_moved_by_user = False
        self.box.sigResized.connect(self._fit)
        self.box.sigTransformChanged.connect(lambda: self._canvas.update())
        self.box.sigRangeChangedManually.connect(lambda: setattr(self, "_is_moved_by_user", True))

    def present(self, flows: FlowScene) -> None:
        places = {
            name: QPointF(site.position[1], float(mercator(site.position[0])))
            for name, site in flows.sites.items()
            if site.position
        }
        self._is_moved_by_user &= places.keys() == self.places.keys()
        self.places = places
        super().present(flows)
        self._fit()

    def draw(self) -> None:
        flows, roles = self.flows, {site.role for site in self.flows.sites.values()}
        legend = flows.actor_legend() | {
            r.capitalize(): g for r, g in _GLYPHS.items() if r in roles
        }
        if flows.has_tons and CENTER in roles:
            legend["Returns"] = "┅"
        self.legend = legend | ({"Closed": "□"} if flows.closed else {})
        self._canvas.update()

    def mouseDoubleClickEvent(self, _: object) -> None:
        self._is_moved_by_user = False
        self._fit()

    def drawn_lanes(self) -> list[tuple[str, str, float]]:
        """Each lane that has both ends on the map, with its line's width."""
        lanes = {
            ends: tons for ends, tons in self.flows.lanes.items() if {*ends} <= self.places.keys()
        }
        if not self.flows.has_tons:
            is_crowded, chosen = len(lanes) > _MOST_PLAIN_LANES, set(self.highlighted)
            return [(*ends, 1.0) for ends in lanes if not is_crowded or chosen & {*ends}]
        most = max(lanes.values(), default=1.0)
        return [(*ends, max(_WIDEST_LINE * tons / most, 1.0)) for ends, tons in lanes.items()]

    def text_at(self, point: QPointF) -> str:
        if name := self._site_at(point):
            site, state = self.flows.sites[name], ", closed" * (name in self.flows.closed)
            return f"{name}\n{site.role.capitalize()} of {site.actor}{state}"
        pixels, at = self._pixels(), self.box.mapFromScene(point)
        return "\n".join(
            f"{origin} → {destination}: {self.flows.amount_on(Lane(origin, destination))}"
            for origin, destination, width in (self.drawn_lanes() if self.flows.has_tons else ())
            if _distance(at, pixels[origin], pixels[destination]) < width / 2 + 2
        )[:400]

    def clicked_at(self, point: QPointF) -> None:
        if name := self._site_at(point):
            self.site_picked.emit(name)

    def _site_at(self, point: QPointF) -> str | None:
        at = self.box.mapFromScene(point)
        distances = {name: QLineF(at, pixel).length() for name, pixel in self._pixels().items()}
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] < 10 else None

    def _fit(self) -> None:
        self._canvas.setGeometry(self.box.rect())
        if self.places and not self._is_moved_by_user:
            area = (
                QPolygonF(list(self.places.values())).boundingRect().adjusted(-0.3, -0.3, 0.3, 0.3)
            )
            self.box.setRange(area, padding=0.09)

    def _to_pixels(self) -> QTransform:
        return QTransform(self.box.childTransform())

    def _pixels(self) -> dict[str, QPointF]:
        transform = self._to_pixels()
        return {name: transform.map(place) for name, place in self.places.items()}

    def _paint(self, painter: QPainter) -> None:
        look, pixels, chosen = self.look, self._pixels(), set(self.highlighted)
        painter.setClipRect(self._canvas.rect(), Qt.ClipOperation.IntersectClip)
        transform, in_view = self._to_pixels(), self.box.viewRect().normalized()
        painter.setPen(QPen(translucent(look.muted, 0.4), 0.7))
        painter.setBrush(QColor(look.land))
        for country in countries():
            if country.controlPointRect().intersects(in_view):
                painter.drawPath(transform.map(country))
        for origin, destination, width in self.drawn_lanes():
            start, end = self.flows.sites[origin], self.flows.sites[destination]
            colour = self.flows.colours.get(start.chain or end.chain or start.owner, look.muted)
            opacity = 0.6 if self.flows.has_tons else 0.22
            if chosen:
                opacity = 0.85 if chosen & {origin, destination} else 0.07
            pen = QPen(translucent(colour, opacity), width, c=Qt.PenCapStyle.FlatCap)
            if self.flows.has_tons and list(ROLES).index(start.role) >= list(ROLES).index(CUSTOMER):
                pen.setDashPattern([5 / width, 4 / width])
            painter.setPen(pen)
            painter.drawLine(pixels[origin], pixels[destination])
        order = list(_GLYPHS)
        ranked = sorted(
            pixels, key=lambda n: (n not in chosen, order.index(self.flows.sites[n].role))
        )
        for name in reversed(ranked):
            self._paint_site(painter, name, pixels[name], name in chosen)
        painter.setFont(self.font())
        for area, text in self._labels(ranked, pixels):
            painter.fillRect(area, translucent(look.surface, 0.65))
            painter.setPen(QColor(look.text))
            painter.drawText(area, LEFT, text)

    def _paint_site(self, painter: QPainter, name: str, at: QPointF, is_chosen: bool) -> None:
        site, look = self.flows.sites[name], self.look
        colour = QColor(self.flows.colours.get(site.actor, look.muted))
        radius = 7.5 if site.role != CUSTOMER else 5.0 if len(self.places) < 100 else 3.0
        count, turn = _CORNERS[site.role]
        angles = np.radians(turn + np.arange(count) * 360 / count)
        shape = [at + QPointF(math.cos(a), math.sin(a)) * (radius + 3 * is_chosen) for a in angles]
        is_closed = name in self.flows.closed
        edge = QColor(look.text) if is_chosen else colour if is_closed else QColor(look.surface)
        painter.setPen(QPen(edge, 1.5 if is_chosen or is_closed else 1))
        painter.setBrush(QColor(look.surface) if is_closed else colour)
        painter.drawPolygon(QPolygonF(shape))

    def _labels(
        self, ranked: list[str], pixels: dict[str, QPointF]
    ) -> Iterator[tuple[QRectF, str]]:
        """Labels for the most important sites, wherever one covers neither a label nor a site."""
        frame, line = self._canvas.rect(), self.fontMetrics().height()
        visible = [name for name in ranked if frame.contains(pixels[name])][:_MOST_LABELS]
        taken = [
            QRectF(pixels[name] - QPointF(6, 6), pixels[name] + QPointF(6, 6)) for name in visible
        ]
        for name in visible:
            text = self.elided(name, 150)
            width = self.text_width(text) + 1
            for x, y in (
                (10, -line / 2),
                (-10 - width, -line / 2),
                (-width / 2, -8 - line),
                (-width / 2, 8),
            ):
                area = QRectF(pixels[name].x() + x, pixels[name].y() + y, width, line)
                if frame.contains(area) and not any(area.intersects(other) for other in taken):
                    taken.append(area)
                    yield area, text
                    break


def _distance(point: QPointF, start: QPointF, end: QPointF) -> float:
    along = end - start
    share = QPointF.dotProduct(point - start, along) / (QPointF.dotProduct(along, along) or 1.0)
    return QLineF(point, start + along * min(max(share, 0.0), 1.0)).length()
