"""Sites and flows on a map, with pan and zoom."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPoint, QPointF, QRectF, QSizeF, Qt, QTimer
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QPainter,
    QPainterPath,
    QPen,
    QPixmap,
    QPolygonF,
    QTransform,
)

from clsc_desktop.analysis.loops.stages import SOURCE
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.roles import (
    CENTER,
    COLLECTOR,
    CUSTOMER,
    DEPOT,
    PLANT,
    PROCESSOR,
    SUPPLIER,
)
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import Canvas
from clsc_desktop.ui.charts.flows.map_labels import Labels
from clsc_desktop.ui.charts.flows.outlines import Land, lands_in, mercator, unbroken
from clsc_desktop.ui.charts.flows.scene import FlowChart, FlowScene
from clsc_desktop.ui.theme import DARK, LEFT, translucent
from clsc_desktop.ui.widgets.layouts import column, panel
from clsc_desktop.ui.widgets.widgets import button

# In the order of labelling. Each shape is a regular polygon: its corners, and its turn in degrees.
_GLYPHS = {
    PLANT: "■", DEPOT: "⬟", PROCESSOR: "★", CENTER: "◆", COLLECTOR: "▼", SUPPLIER: "▲",
    CUSTOMER: "●", SOURCE: "◉",
}  # fmt: skip
_CORNERS = {
    PLANT: (4, 45), DEPOT: (5, -90), CENTER: (4, 0), COLLECTOR: (3, 90), SUPPLIER: (3, -90),
    CUSTOMER: (16, 0), PROCESSOR: (10, -90),
}  # fmt: skip
_STAR = (1.3, 0.62)  # A processor's corners are this far out, by turns.
_WIDEST_LINE, _MOST_LABELS = 9.0, 40  # Open facilities are labelled however many they are.
_ZOOM_STEP, _CROWD = 1.6, 150  # Among more lanes than a crowd, the thinnest are faint.
_PANS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_REST_MS = 150
_MOST_PLAIN_LANES = 400  # Beyond this, only the chosen sites' possible lanes are drawn.


class _Stroke(NamedTuple):
    width: float
    colour: str
    opacity: float
    is_dashed: bool
    has_arrow: bool

    def paint(self, painter: QPainter, lines: list[QLineF]) -> None:
        pen = QPen(translucent(self.colour, self.opacity), self.width, c=Qt.PenCapStyle.FlatCap)
        if self.is_dashed:
            pen.setDashPattern([5 / self.width, 4 / self.width])
        painter.setPen(pen)
        painter.drawLines(lines)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(self.colour, min(1.6 * self.opacity, 1.0)))
        size = 3.5 + 0.6 * self.width
        for line in lines:
            if self.has_arrow and line.length() > 5 * size:
                along = (line.p2() - line.p1()) * (size / line.length())
                across, base = QPointF(-along.y(), along.x()), line.pointAt(0.6)
                head = [base + across, base + along * 2, base - across, base + along * 0.7]
                painter.drawPolygon(QPolygonF(head))


class FlowMap(FlowChart):
    customer_sizes = (1.7, 4.0)  # The radius in a crowd, and otherwise.

    def __init__(self, title: str = "Flows on the map") -> None:
        super().__init__(title)
        self.places: dict[str, QPointF] = {}
        self._lanes: dict[Lane, float] = {}
        self.box = pg.ViewBox(lockAspect=True, enableMenu=False)
        self.addItem(self.box, 1, 0)
        self._canvas = Canvas(self._paint)
        self._canvas.setParentItem(self.box)
        self._canvas.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._is_moved_by_user = False
        self.box.sigResized.connect(self._fit)
        self.box.sigTransformChanged.connect(lambda: self._canvas.update())
        self.box.sigRangeChangedManually.connect(self._keep_pace)
        self._still: tuple[QPixmap, QTransform] | None = None
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._come_to_rest)
        self.labels: dict[str, QRectF] = {}  # As last painted, for sites and countries.
        self.zoom_in = button("+", partial(self.zoom, _ZOOM_STEP), tip="Zoom in")
        self.zoom_out = button("−", partial(self.zoom, 1 / _ZOOM_STEP), tip="Zoom out")
        self.whole = button("All", self._show_all, tip="Show every site")
        self._buttons = panel(column(self.zoom_in, self.zoom_out, self.whole, spacing=2))
        self._buttons.setStyleSheet("QPushButton { padding: 3px 5px; }")
        self._buttons.setParent(self)

    def present(self, flows: FlowScene) -> None:
        x_of = unbroken(site.position[1] for site in flows.sites.values() if site.position)
        places = {
            name: QPointF(x_of[site.position[1]], float(mercator(site.position[0])))
            for name, site in flows.sites.items()
            if site.position
        }
        self._is_moved_by_user &= places.keys() == self.places.keys()
        self.places = places
        self._lanes = {lane: n for lane, n in flows.lanes.items() if {*lane} <= places.keys()}
        super().present(flows)
        self._fit()

    def draw(self) -> None:
        flows, roles = self.flows, set(map(self.flows.noun_for, self.flows.sites))
        glyphs = {role.capitalize(): glyph for role, glyph in _GLYPHS.items() if role in roles}
        legend = flows.actor_legend() | glyphs
        if flows.has_tons and any(flows.outline.is_return(flows.sites, n) for n in self._lanes):
            legend["Returns"] = "┅"
        self.legend = legend | ({"Closed": "□"} if flows.closed else {})
        self._canvas.update()

    def zoom(self, factor: float) -> None:
        """Around the chosen site, if there is one."""
        self._is_moved_by_user = True
        centre = next((self.places[name] for name in self.highlighted if name in self.places), None)
        self.box.scaleBy((1 / factor, 1 / factor), centre)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _PANS.get(Qt.Key(event.key())):
            self._is_moved_by_user, pace = True, self.box.viewRect().height() / 8
            self.box.translateBy(x=step[0] * pace, y=step[1] * pace)
        else:
            super().keyPressEvent(event)

    def mouseDoubleClickEvent(self, _: object) -> None:
        self._show_all()

    def _show_all(self) -> None:
        self._is_moved_by_user = False
        self._fit()

    def drawn_lanes(self) -> list[tuple[str, str, float]]:
        """Each lane that has both ends on the map, with its line's width."""
        lanes = self._lanes
        if not self.flows.has_tons:
            is_crowded, chosen = len(lanes) > _MOST_PLAIN_LANES, set(self.highlighted)
            return [(*ends, 1.0) for ends in lanes if not is_crowded or chosen & {*ends}]
        most = max(lanes.values(), default=1.0)
        return [(*ends, max(_WIDEST_LINE * tons / most, 1.0)) for ends, tons in lanes.items()]

    def text_at(self, point: QPointF) -> str:
        if name := self._site_at(point):
            site, state = self.flows.sites[name], ", closed" if name in self.flows.closed else ""
            noun = self.flows.noun_for(name)
            what = f"{noun.capitalize()} {'for' if noun == SOURCE else 'of'} {site.actor}{state}"
            return "\n".join([name, what, *self.flows.balance_of([name])])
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
        self._buttons.adjustSize()
        corner = self.mapFromScene(self.box.sceneBoundingRect().topRight())
        self._buttons.move(corner + QPoint(-self._buttons.width() - 6, 6))
        if self.places and not self._is_moved_by_user:
            area = QPolygonF(list(self.places.values())).boundingRect()
            self.box.setRange(area.adjusted(-0.3, -0.3, 0.3, 0.3), padding=0.09)

    def _keep_pace(self) -> None:
        """A crowded map is dragged and zoomed as a picture, and painted anew once it rests."""
        self._is_moved_by_user = True
        self._rest.start()
        if self._still is None and len(self.places) > _CROWD:
            ratio = self.devicePixelRatio()
            picture = QPixmap((self._canvas.size() * ratio).toSize())
            picture.setDevicePixelRatio(ratio)
            picture.fill(QColor(self.look.surface))
            with QPainter(picture) as painter:
                self._canvas.paint(painter)
            self._still = picture, self._to_pixels()

    def _come_to_rest(self) -> None:
        self._still = None
        self._canvas.update()

    def _to_pixels(self) -> QTransform:
        return QTransform(self.box.childTransform())

    def _pixels(self) -> dict[str, QPointF]:
        transform = self._to_pixels()
        return {name: transform.map(place) for name, place in self.places.items()}

    def _paint(self, painter: QPainter) -> None:
        painter.setClipRect(self._canvas.rect(), Qt.ClipOperation.IntersectClip)
        if self._still:
            picture, as_taken = self._still
            painter.setTransform(as_taken.inverted()[0] * self._to_pixels(), combine=True)
            painter.drawPixmap(0, 0, picture)
            return
        look, pixels, chosen = self.look, self._pixels(), set(self.highlighted)
        painter.setFont(self.font())
        transform, view = self._to_pixels(), self.box.viewRect().normalized()
        in_view = lands_in(view)
        painter.setPen(QPen(translucent(look.muted, 0.4), 0.7))
        painter.setBrush(QColor(look.land))
        for land in in_view:
            painter.drawPath(transform.map(land.outline))
        self._paint_lanes(painter, pixels)
        ranked = sorted(pixels, key=self._rank)
        for name in reversed(ranked):
            self._paint_site(painter, name, pixels[name], name in chosen)
        self._paint_labels(painter, ranked, pixels, in_view, self._paint_key(painter))

    def _rank(self, name: str) -> tuple[bool, bool, bool, int]:
        """The first sites are painted on top, and labelled first."""
        role, is_closed = self.flows.sites[name].role, name in self.flows.closed
        return name not in self.highlighted, role == CUSTOMER, is_closed, list(_GLYPHS).index(role)

    def _paint_lanes(self, painter: QPainter, pixels: dict[str, QPointF]) -> None:
        """Those that look alike in one go, and the widest on top."""
        flows, lanes = self.flows, self.drawn_lanes()
        strokes: dict[_Stroke, list[QLineF]] = {}
        for origin, destination, width in lanes:
            start, end = flows.sites[origin], flows.sites[destination]
            is_faint = not flows.has_tons or (width == 1 and len(lanes) > _CROWD)
            opacity = (0.25 if is_faint else 0.6) + (0.2 if self.look is DARK else 0)
            if self.highlighted:
                is_chosen = origin in self.highlighted or destination in self.highlighted
                opacity = 0.85 if is_chosen else 0.07
            colour = flows.colours.get(start.chain or end.chain or start.owner, self.look.muted)
            is_return = flows.has_tons and flows.outline.is_return(
                flows.sites, Lane(origin, destination)
            )
            stroke = _Stroke(width, colour, opacity, is_return, not is_faint)
            strokes.setdefault(stroke, []).append(QLineF(pixels[origin], pixels[destination]))
        for stroke in sorted(strokes):
            stroke.paint(painter, strokes[stroke])

    def key(self) -> dict[float, float]:
        """Two round quantities, each with its line's width."""
        most = max(self._lanes.values(), default=0.0)
        if not (self.flows.has_tons and most):
            return {}
        size = 10.0 ** math.floor(math.log10(most))
        large = max(n * size for n in (1, 2, 5) if n * size <= most * (1 + 1e-9))
        return {tons: _WIDEST_LINE * tons / most for tons in (large, large / 4)}

    def _paint_key(self, painter: QPainter) -> QRectF:
        texts = {f"{formats.exact(n)} {self.flows.unit}": width for n, width in self.key().items()}
        if not texts:
            return QRectF()
        look, line = self.look, self.fontMetrics().height() + 2
        size = QSizeF(max(map(self.text_width, texts)) + 52, line * len(texts) + 6)
        area = QRectF(QPointF(6, self._canvas.height() - size.height() - 6), size)
        painter.fillRect(area, translucent(look.surface, 0.9))
        for number, (text, width) in enumerate(texts.items()):
            row = QRectF(area.left() + 44, area.top() + 3 + number * line, size.width(), line)
            sample = QRectF(area.left() + 6, row.center().y() - width / 2, 32, width)
            painter.fillRect(sample, QColor(look.muted))
            painter.setPen(QColor(look.text))
            painter.drawText(row, LEFT, text)
        return area

    def colour_of(self, name: str) -> str:
        return self.flows.colours.get(self.flows.sites[name].actor, self.look.muted)

    def _paint_site(self, painter: QPainter, name: str, at: QPointF, is_chosen: bool) -> None:
        site, look = self.flows.sites[name], self.look
        colour, (small, usual) = QColor(self.colour_of(name)), self.customer_sizes
        if site.role == CUSTOMER and len(self.places) > _CROWD and not is_chosen:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(at, small, small)
            return
        radius = (usual if site.role == CUSTOMER else 7.5) + (3 if is_chosen else 0)
        count, turn = _CORNERS[site.role]
        angles = np.radians(turn + np.arange(count) * 360 / count)
        radii = radius * np.resize(_STAR if site.role == PROCESSOR else 1.0, count)
        shape = [
            at + QPointF(math.cos(a), math.sin(a)) * r for a, r in zip(angles, radii, strict=True)
        ]
        if name in self.flows.outline.sources:
            painter.setPen(QPen(colour, 1.2))
            painter.setBrush(QColor(look.surface))
            painter.drawEllipse(at, radius + 1.5, radius + 1.5)
        is_closed = name in self.flows.closed
        edge = QColor(look.text) if is_chosen else colour if is_closed else QColor(look.surface)
        painter.setPen(QPen(edge, 1.5 if is_chosen or is_closed else 1))
        painter.setBrush(translucent(look.surface, 0.4) if is_closed else colour)
        painter.drawPolygon(QPolygonF(shape))

    def _paint_labels(
        self, painter: QPainter, ranked: list[str], pixels: dict[str, QPointF],
        in_view: list[Land], key: QRectF,
    ) -> None:  # fmt: skip
        look, flows, frame = self.look, self.flows, self._canvas.rect()
        visible = [name for name in ranked if frame.contains(pixels[name])]
        needed = [
            name
            for name in visible
            if (name in self.highlighted and len(self.highlighted) == 1)
            or (flows.has_tons and self._is_acted_on(name))
        ]
        others = [name for name in visible if name not in needed]
        if len(visible) > 4 * _MOST_LABELS:  # A few names among so many would only be clutter.
            others = [n for n in others if not flows.has_tons and flows.sites[n].kind.is_facility]
        named = [*needed, *others[:_MOST_LABELS]]
        size = self._buttons.size()
        buttons = QRectF(frame.right() - size.width() - 8, 0, 99, size.height() + 8)
        labels, self.labels = Labels(frame, (pixels[name] for name in named), (key, buttons)), {}
        for name in named:
            text, at = self.elided(name, 220), pixels[name]
            if area := labels.beside(at, self._size_of(text), may_stray=name in needed):
                self.labels[name] = area
                edge = QPointF(
                    min(max(at.x(), area.left()), area.right()),
                    min(max(at.y(), area.top()), area.bottom()),
                )
                painter.setPen(QColor(look.text if name in needed or not needed else look.muted))
                if QLineF(at, edge).length() > 12:
                    painter.drawLine(at, edge)
                painter.fillRect(area, translucent(look.surface, 0.8))
                painter.drawText(area, LEFT, text)
        self._paint_countries(painter, labels, in_view, pixels)

    def _is_acted_on(self, name: str) -> bool:
        site = self.flows.sites[name]
        return site.kind.is_facility and (site.existing or name not in self.flows.closed)

    def _paint_countries(
        self, painter: QPainter, labels: Labels, in_view: list[Land], pixels: dict[str, QPointF]
    ) -> None:
        routes, to_pixels = QPainterPath(), self._to_pixels()
        lanes = self.drawn_lanes()
        for origin, destination, width in lanes:
            if width > 1 or len(lanes) <= _CROWD:
                routes.addPolygon(QPolygonF([pixels[origin], pixels[destination]]))
        painter.setPen(translucent(self.look.muted, 0.7))
        for land in in_view:
            text = land.country.upper()
            if text not in self.labels:
                if area := labels.within(land, to_pixels, self._size_of(text), routes):
                    self.labels[text] = area
                    painter.drawText(area, LEFT, text)

    def _size_of(self, text: str) -> QSizeF:
        return QSizeF(self.text_width(text) + 1, self.fontMetrics().height())


def _distance(point: QPointF, start: QPointF, end: QPointF) -> float:
    along = end - start
    share = QPointF.dotProduct(point - start, along) / (QPointF.dotProduct(along, along) or 1.0)
    return QLineF(point, start + along * min(max(share, 0.0), 1.0)).length()
