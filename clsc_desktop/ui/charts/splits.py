"""The alliance's charts: where the saving comes from, and for three chains its stable splits."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.allies.stable_region import Point, stable_region
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.chart import Canvas, Chart
from clsc_desktop.ui.theme import CATEGORIES, CENTRED, translucent

_GLYPHS = dict(zip(RULES, "○□△", strict=True))  # Hollow, since they often lie on one another.
_SIZES = dict(zip(RULES, (2.5, 5.0, 14.0), strict=True))
_REACH = 12
SOURCES = {"components": "Where the saving comes from", "sites": "Fixed cost saved, by site"}
_COLOURS = {"Better together": CATEGORIES[2], "Worse together": CATEGORIES[4]}


def show_sources(chart: StackedBars, alliance: Alliance, part: str) -> None:
    less, more = _COLOURS
    savings = alliance.saving_by(part).items()
    data = {
        name.capitalize() if part == "components" else name: {less if saved > 0 else more: saved}
        for name, saved in savings
    }
    chart.present(data, alliance.network.in_money("Saving"), _COLOURS)


def has_triangle(alliance: Alliance) -> bool:
    return len(alliance.network.chains) == 3 and alliance.is_split and alliance.saves


class SplitTriangle(Chart):
    """Each point is a split of the saving, and each corner gives all of it to one chain."""

    def __init__(self) -> None:
        super().__init__("Who gets the saving")
        self._canvas = Canvas(self._paint)
        self.addItem(self._canvas, 1, 0)
        self._chains: list[str] = []
        self.region: list[Point] = []
        self.marks: dict[str, Point] = {}

    def present(self, alliance: Alliance) -> None:
        alone, saving = alliance.alone, alliance.saving or math.nan
        self._chains, self.region = list(alone), stable_region(alliance)
        self.marks = {
            rule: tuple(((cost or 0.0) - split[chain]) / saving for chain, cost in alone.items())
            for rule, split in alliance.shares.items()
            if split
        }
        self.redraw()

    def draw(self) -> None:
        stable = {"Stable": self.look.accent} if self.region else {}
        self.legend = stable | {RULES[rule].title: _GLYPHS[rule] for rule in self.marks}
        self._canvas.update()

    def text_at(self, point: QPointF) -> str:
        at = self._canvas.mapFromScene(point)
        lines = []
        for rule, parts in self.marks.items():
            if (self._place(parts) - at).manhattanLength() < _REACH:
                pairs = zip(self._chains, parts, strict=True)
                shares = (f"{chain} {formats.number(100 * part)} %" for chain, part in pairs)
                lines.append(f"{RULES[rule].title}: {', '.join(shares)}")
        return "\n".join(lines)

    def _place(self, parts: Point) -> QPointF:
        line, area = self.fontMetrics().height() + 4, self._canvas.rect()
        height = min(area.height() - 2 * line, (area.width() - 40) * math.sqrt(3) / 2)
        top, left, right = parts
        x = area.center().x() + (right - left) * height / math.sqrt(3)
        return QPointF(x, area.center().y() + (0.5 - top) * height)

    def _paint(self, painter: QPainter) -> None:
        if not self._chains:
            return
        look, line = self.look, self.fontMetrics().height() + 4
        corners = [self._place(parts) for parts in ((1, 0, 0), (0, 1, 0), (0, 0, 1))]
        painter.setPen(QPen(QColor(look.muted), 1))
        painter.drawPolygon(QPolygonF(corners))
        painter.setPen(QPen(QColor(look.accent), 1.5))
        painter.setBrush(translucent(look.accent, 0.35))
        painter.drawPolygon(QPolygonF([self._place(parts) for parts in self.region]))
        painter.setPen(QPen(QColor(look.text), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for rule, parts in self.marks.items():
            _draw_mark(painter, rule, self._place(parts))
        painter.setFont(self.font())
        whole = self._canvas.width()
        for number, (chain, corner) in enumerate(zip(self._chains, corners, strict=True)):
            text = self.elided(f"All to {chain}", whole / 2 - 6)
            width = self.text_width(text) + 2
            left = min(max(corner.x() - width / 2, 0.0), whole - width)
            area = QRectF(left, corner.y() - (line if number == 0 else 0), width, line)
            painter.drawText(area, CENTRED, text)


def _draw_mark(painter: QPainter, rule: str, at: QPointF) -> None:
    size = _SIZES[rule]
    if _GLYPHS[rule] == "○":
        painter.drawEllipse(at, size, size)
    elif _GLYPHS[rule] == "□":
        painter.drawRect(QRectF(at.x() - size, at.y() - size, 2 * size, 2 * size))
    else:
        tips = ((0.0, -1.0), (0.87, 0.5), (-0.87, 0.5))
        painter.drawPolygon(QPolygonF([at + QPointF(size * x, size * y) for x, y in tips]))
