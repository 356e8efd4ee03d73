"""The short arrows of the flow diagram, for what enters or leaves a site by no band."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPolygonF

from clsc_desktop.analysis.loops.circularity import DISPOSED_OF, LOST, SOLD, UNCOLLECTED
from clsc_desktop.analysis.loops.remainders import ADDED, FROM_STOCK, STORED
from clsc_desktop.analysis.loops.stages import columns_of
from clsc_desktop.analysis.reporting.flows import BROUGHT_BACK, Node
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.theme import CATEGORIES, translucent

LENGTH, _TIP = 22.0, 7.0
_LEAST_LABELLED = 4.0  # Pixels of width. Thinner ones are left to the legend and the tooltip.
_COLOURS = {
    SOLD: CATEGORIES[2], DISPOSED_OF: CATEGORIES[4], LOST: CATEGORIES[10], STORED: CATEGORIES[8],
    UNCOLLECTED: CATEGORIES[5], FROM_STOCK: CATEGORIES[9], ADDED: CATEGORIES[6],
    BROUGHT_BACK: CATEGORIES[7],
}  # fmt: skip


class Stub(NamedTuple):
    node: Node
    word: str
    tons: float
    area: QRectF
    is_leaving: bool

    def text(self, unit: str) -> str:
        return f"{self.word}: {formats.short(self.tons)} {unit}"

    def paint(self, painter: QPainter, is_dimmed: bool) -> None:
        """Pointed where it leaves, and notched where it enters."""
        area, tip = self.area, QPointF(min(_TIP, self.area.height()), 0)
        right, left = (QPointF(x, area.center().y()) for x in (area.right(), area.left()))
        if self.is_leaving:
            corners = [area.topRight() - tip, right, area.bottomRight() - tip, area.bottomLeft()]
        else:
            corners = [area.topRight(), area.bottomRight(), area.bottomLeft(), left + tip]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(_COLOURS[self.word], 0.15 if is_dimmed else 1.0))
        painter.drawPolygon(QPolygonF([area.topLeft(), *corners]))

    def places_for_a_label(self, unit: str, metrics: QFontMetrics) -> Iterator[tuple[QRectF, str]]:
        """Beside it, or else below it."""
        area, line = self.area, metrics.height()
        least = _LEAST_LABELLED if self.is_leaving else line  # On the left it lies over bands.
        if area.height() < least or self.word == BROUGHT_BACK:
            return
        amount = f"{formats.short(self.tons)} {unit}"
        for text in (
            self.text(unit),
            f"{self.word.removesuffix(' in processing')}: {amount}",
            amount,
        ):
            width = metrics.horizontalAdvance(text) + 6
            x = area.right() + 1 if self.is_leaving else area.left() - width - 1
            for y in (area.center().y() - line / 2, area.bottom() - line, area.top()):
                yield QRectF(x, y, width, line), text
            for x in (area.left(), area.right() - width):
                yield QRectF(x, area.bottom() + 1, width, line), text


def stubs_at(node: Node, box: QRectF, scale: float) -> Iterator[Stub]:
    """From the bottom of the site's bar, whose top the bands fill."""
    for is_leaving, entries in ((False, node.entering), (True, node.leaving)):
        x, y = box.right() if is_leaving else box.left() - LENGTH, box.bottom()
        for word, tons in reversed(entries):
            y -= tons * scale
            yield Stub(node, word, tons, QRectF(x, y, LENGTH, max(tons * scale, 1.0)), is_leaving)


def legend_of(flows: FlowScene) -> dict[str, str]:
    if flows.remainders is None:
        return {}
    words = {word for own in flows.remainders.values() for word in own}
    column = columns_of(flows.sites, flows.lanes, flows.outline)
    if any(column[b] <= column[a] and flows.sites[b].kind.is_facility for a, b in flows.lanes):
        words.add(BROUGHT_BACK)
    return {word: colour for word, colour in _COLOURS.items() if word in words}
