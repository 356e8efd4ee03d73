"""Items and recipes from left to right, with the yields on the arrows."""

from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from clsc_desktop.analysis.loops.recipe_graph import (
    NO_SOURCE,
    NOT_RUN,
    NOWHERE,
    OUTLET,
    RecipeGraph,
    Step,
)
from clsc_desktop.ui.charts.chart import Canvas, Chart
from clsc_desktop.ui.charts.recipes.layout import RecipeLayout, Wire
from clsc_desktop.ui.theme import BETTER, CENTRED, WORSE, translucent

_BADGES = {NOWHERE: "✕", NO_SOURCE: "?", NOT_RUN: "!", OUTLET: "↗"}
_BADGE, _FRAME = 7.0, 28  # Pixels: a badge's radius, and the chart's margins together.


class RecipePicture(Chart):
    step_picked = Signal(str, bool)  # Its name, and whether it is a recipe.

    def __init__(self) -> None:
        super().__init__("Steps (units of each item for one run)")
        self.graph = RecipeGraph()
        self.places = RecipeLayout(self.graph, QFontMetricsF(self.font()))
        self.highlighted: Collection[Step] = ()
        self._canvas = Canvas(self._paint)
        self.addItem(self._canvas, 1, 0)

    @property
    def wanted_width(self) -> int:
        """In less, the picture shrinks."""
        return round(self.places.least_size.width()) + _FRAME

    def present(self, graph: RecipeGraph) -> None:
        if graph != self.graph:
            self.graph, self.places = graph, RecipeLayout(graph, QFontMetricsF(self.font()))
        self.redraw()

    def highlight(self, steps: Collection[Step]) -> None:
        self.highlighted = steps
        self._canvas.update()

    def draw(self) -> None:
        marks = {mark for own in self.graph.marks.values() for mark in own}
        legend = {"Item": "○", "Recipe": self.look.accent} if self.graph.columns else {}
        if any(self.graph.columns[a.end] < self.graph.columns[a.start] for a in self.graph.arrows):
            legend["Leads back"] = "┅"
        self.legend = legend | {mark: badge for mark, badge in _BADGES.items() if mark in marks}
        self._canvas.update()

    def text_at(self, point: QPointF) -> str:
        if not (step := self._step_at(point)):
            return ""
        lines = [step.name]
        for wire in self.places.wires:
            start, end, _ = wire.arrow
            if step.is_recipe and step in (start, end):
                verb, item = ("Makes", end) if step == start else ("Uses", start)
                lines.append(f"{verb} {wire.text} × {item.name}")
        marks = self.graph.marks[step].items()
        return "\n".join([*lines, *(s if m == OUTLET else f"{m}. {s}" for m, s in marks)])

    def clicked_at(self, point: QPointF) -> None:
        if step := self._step_at(point):
            self.step_picked.emit(*step)

    def scene_point_of(self, step: Step) -> QPointF:
        return QPointF(self._canvas.mapToScene(self.places.boxes[step].center() * self._zoom))

    def _step_at(self, point: QPointF) -> Step | None:
        at = self._canvas.mapFromScene(point) / self._zoom
        return next((step for step, box in self.places.boxes.items() if box.contains(at)), None)

    @property
    def _zoom(self) -> float:
        least, size = self.places.least_size, self._canvas.size()
        return float(
            max(min(1, size.width() / least.width(), size.height() / least.height()), 0.01)
        )

    def _paint(self, painter: QPainter) -> None:
        look = self.look
        painter.setFont(self.font())
        if not self.graph.columns:
            painter.setPen(QColor(look.muted))
            hint = "No recipes yet.\nGive each a row for every item\nthat it uses or makes."
            painter.drawText(self._canvas.rect(), CENTRED, hint)
            return
        self.places.spread_over(self._canvas.size() / self._zoom)
        painter.scale(self._zoom, self._zoom)
        for wire in sorted(self.places.wires, key=self._is_chosen):
            self._paint_wire(painter, wire)
        for wire in self.places.wires:
            painter.fillRect(wire.label, translucent(look.surface, 0.85))
            painter.setPen(QColor(look.text))
            painter.drawText(wire.label, CENTRED, wire.text)
        for step, box in self.places.boxes.items():
            self._paint_step(painter, step, box)

    def _is_chosen(self, wire: Wire) -> bool:
        return wire.arrow.start in self.highlighted and wire.arrow.end in self.highlighted

    def _paint_wire(self, painter: QPainter, wire: Wire) -> None:
        is_chosen = self._is_chosen(wire)
        colour = QColor(self.look.accent if is_chosen else self.look.muted)
        pen = QPen(colour, 2.2 if is_chosen else 1.1)
        if wire.arrow.amount is None:
            pen.setStyle(Qt.PenStyle.DotLine)
        elif wire.leads_back:
            pen.setStyle(Qt.PenStyle.DashLine)
        painter.strokePath(wire.path, pen)
        tip = wire.path.currentPosition()
        base, across = tip + QPointF(6 if wire.leads_back else -6, 0), QPointF(0, 3.5)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([tip, base + across, base - across]))

    def _paint_step(self, painter: QPainter, step: Step, box: QRectF) -> None:
        look, marks = self.look, self.graph.marks[step]
        is_loose, is_chosen = NOWHERE in marks or NO_SOURCE in marks, step in self.highlighted
        edge = WORSE if is_loose else look.accent if step.is_recipe else look.muted
        ground = look.error if is_loose else look.accent if step.is_recipe else look.surface
        painter.setPen(QPen(QColor(look.text if is_chosen else edge), 2 if is_chosen else 1))
        painter.setBrush(QColor(ground))
        radius = 2 if step.is_recipe else 11
        painter.drawRoundedRect(box, radius, radius)
        painter.setPen(QColor(look.on_accent if step.is_recipe else look.text))
        painter.drawText(box, CENTRED, self.places.texts[step])
        for number, mark in enumerate(marks):
            at = box.topRight() - QPointF(3 + 2.2 * _BADGE * number, 3)
            area = QRectF(at - QPointF(_BADGE, _BADGE), at + QPointF(_BADGE, _BADGE))
            painter.setPen(QColor(look.surface))
            painter.setBrush(QColor(BETTER if mark == OUTLET else WORSE))
            painter.drawEllipse(area)
            painter.setPen(QColor("white"))
            painter.drawText(area, CENTRED, _BADGES[mark])
