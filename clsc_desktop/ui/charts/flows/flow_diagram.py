"""The flows as bands whose widths are quantities."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPen

from clsc_desktop.analysis.loops.stages import SOURCE, plural_of
from clsc_desktop.analysis.reporting.flows import Band, Node, diagram
from clsc_desktop.domain.network.roles import DEPOT, PROCESSOR
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import Canvas
from clsc_desktop.ui.charts.flows import stubs
from clsc_desktop.ui.charts.flows.scene import FlowChart
from clsc_desktop.ui.theme import CENTRED, LEFT, translucent

_NODE_WIDTH, _GAP, _MOST_NODES = 10.0, 5.0, 22
_LANE_WIDTH = 6.0
_LAST_GAP = 1.7  # Times the others, since two columns have their labels in it.
_NARROW = 140.0  # Pixels between columns, below which the repeated plants go unlabelled.


class FlowDiagram(FlowChart):
    def __init__(self, title: str = "Flows (band width is quantity)") -> None:
        super().__init__(title)
        self.boxes: dict[Node, QRectF] = {}
        self.ribbons: list[tuple[Band, float, QPainterPath]] = []  # With each one's width.
        self.stubs: list[stubs.Stub] = []
        self._headings: list[str] = []
        self._indent = 0.0  # Room for what enters the first column by no lane.
        self._outdent = 0.0  # And for what leaves the last.
        self._canvas = Canvas(self._paint)
        self._laid_out_for: object = None
        self.addItem(self._canvas, 1, 0)

    def draw(self) -> None:
        flows, marks = self.flows, {}
        if any(flows.outline.is_return(flows.sites, lane) for lane in flows.lanes):
            marks["Returns"] = "▨"
        if any(site.owner for site in flows.sites.values()):
            marks["Shared site"] = "◆"
        if flows.closed:
            marks["Closed"] = "▯"
        self.legend = flows.actor_legend() | marks | stubs.legend_of(flows)
        self._laid_out_for = None
        self._canvas.update()

    def text_at(self, point: QPointF) -> str:
        unit, at = self.flows.unit, self._canvas.mapFromScene(point)
        if node := self._node_at(at):
            state = ", shared" if node.is_shared else ""
            state += ", closed" if node.is_closed else ""
            if self.flows.outline.sources and set(node.members).issubset(
                self.flows.outline.sources
            ):
                state += f", {plural_of(SOURCE) if node.members[1:] else SOURCE}"
            lines = self.flows.balance_of(node.members) or [f"{formats.short(node.tons)} {unit}"]
            return "\n".join([f"{listed(node.members)}{state}", *lines])
        for stub in self.stubs:
            if stub.area.adjusted(0, -2, 0, 2).contains(at):
                return f"{stub.node.label}\n{stub.text(unit)}"
        bands = [band for band, _, ribbon in self.ribbons if ribbon.contains(at)]
        return "\n".join(
            f"{band.source.label} → {band.target.label}: {formats.short(band.tons)} {unit}"
            for band in bands[:5]
        )

    def clicked_at(self, point: QPointF) -> None:
        if (node := self._node_at(self._canvas.mapFromScene(point))) and len(node.members) == 1:
            self.site_picked.emit(node.members[0])

    def _node_at(self, at: QPointF) -> Node | None:
        for node, box in self._site_boxes():
            if box.adjusted(-3, -3, 3, 3).contains(at) or self._label(node)[0].contains(at):
                return node
        return None

    def _site_boxes(self) -> list[tuple[Node, QRectF]]:
        return [(node, box) for node, box in self.boxes.items() if node.members]

    @property
    def _pitch(self) -> float:
        gaps = max(len(self._headings) - 2, 0) + _LAST_GAP
        return float(self._canvas.width() - self._indent - _NODE_WIDTH - self._outdent) / gaps

    def _x_of(self, column: int) -> float:
        is_last = 0 < column == len(self._headings) - 1
        return self._indent + self._pitch * (column - 1 + _LAST_GAP if is_last else column)

    def _lay_out(self) -> None:
        line = self.fontMetrics().height()
        top, flows = line + 10.0, self.flows
        height = self._canvas.height() - top - 4
        most = min(_MOST_NODES, max(3, int(height / (line + _GAP) * 0.85)))
        self._headings, nodes, bands = diagram(
            flows.sites, flows.lanes, flows.closed, most, flows.outline, flows.remainders
        )
        last = len(self._headings) - 1
        self._indent = stubs.LENGTH * any(n.entering for n in nodes if n.column == 0)
        self._outdent = stubs.LENGTH * any(n.leaving for n in nodes if n.column == last)
        chains = list(dict.fromkeys(site.chain for site in flows.sites.values() if site.chain))
        upper_chains = chains[: len(chains) // 2]
        columns = [
            _in_order([node for node in nodes if node.column == number], upper_chains)
            for number in range(len(self._headings))
        ]
        scales = (_scale(c, height, line) for c in columns if any(node.tons for node in c))
        scale = min(scales, default=0.0)
        if not flows.has_tons:
            scale = min(scale, _LANE_WIDTH)
        self.boxes = {}
        for number, members in enumerate(columns):
            if flows.outline.recipes and number:  # Their stages have no order by chain to keep.
                members.sort(key=self._arrivals(bands, number).__getitem__)
            slots = [max(node.tons * scale, line) for node in members]
            gap = min((height - sum(slots)) / max(len(slots) - 1, 1), 30.0)
            y = top + (height - sum(slots) - gap * (len(slots) - 1)) / 2
            for node, slot in zip(members, slots, strict=True):
                size = max(node.tons * scale, 2.0 if node.tons else 9.0)
                box_top = y + (slot - size) / 2
                self.boxes[node] = QRectF(self._x_of(number), box_top, _NODE_WIDTH, size)
                y += slot + gap
        self.ribbons = list(self._ribbons(bands, scale))
        self.stubs = [s for n, box in self.boxes.items() for s in stubs.stubs_at(n, box, scale)]

    def _arrivals(self, bands: list[Band], column: int) -> dict[Node, float]:
        """The mean height from which each node's bands come. Idle nodes go to the bottom."""
        moments, tons = defaultdict[Node, float](float), defaultdict[Node, float](float)
        for band in bands:
            for before, node in pairwise((band.source, *band.via, band.target)):
                if node.column == column and band.tons:
                    moments[node] += band.tons * self.boxes[before].center().y()
                    tons[node] += band.tons
        return defaultdict(lambda: math.inf, {node: moments[node] / tons[node] for node in tons})

    def _ribbons(
        self, bands: list[Band], scale: float
    ) -> Iterator[tuple[Band, float, QPainterPath]]:
        left, arrived = defaultdict[Node, float](float), defaultdict[Node, float](float)

        def heights(band: Band) -> list[float]:
            return [self.boxes[node].y() for node in (band.source, *band.via, band.target)]

        for band in sorted(bands, key=heights):
            width = band.tons * scale
            edge = [self.boxes[band.source].topRight() + QPointF(0, left[band.source])]
            for node in band.via:
                offset = QPointF(0, arrived[node])
                edge += [self.boxes[node].topLeft() + offset, self.boxes[node].topRight() + offset]
            edge.append(self.boxes[band.target].topLeft() + QPointF(0, arrived[band.target]))
            left[band.source] += width
            for node in (*band.via, band.target):
                arrived[node] += width
            yield band, width, _ribbon(edge, max(width, 0.7))

    def _label(self, node: Node) -> tuple[QRectF, str]:
        """The last two columns' labels share the space between them."""
        is_last, box = 0 < node.column == len(self._headings) - 1, self.boxes[node]
        is_repeated = any(other.is_repeated for other in self.boxes)
        is_at_the_end = node.column >= len(self._headings) - 2
        gap = self._pitch * (_LAST_GAP if is_at_the_end else 1)
        is_halved = is_at_the_end and (gap > _NARROW or not is_repeated)
        room = (gap - _NODE_WIDTH) / (2 if is_halved else 1) - 10
        if (
            is_last
            and self.flows.outline.recipes
            and not self._has_neighbour(node, node.column - 1)
        ):
            room = gap - _NODE_WIDTH - 10
        elif is_last and not is_halved:
            return QRectF(), ""
        line, y, beside = self.fontMetrics().height(), box.center().y(), box.right() + 2
        if node.leaving and not is_last:  # Above its stubs, or else beyond them.
            sent = box.height() * (1 - sum(tons for _, tons in node.leaving) / node.tons)
            if sent >= line:
                y = min(y, box.top() + sent - line / 2)
            elif self.text_width(node.label) < room - 2 * stubs.LENGTH:
                beside += stubs.LENGTH
        mark = "◆ " if node.is_shared else ""
        lines = self._in_two_lines(node, mark, room) or [
            mark + self._shortened(node, room - self.text_width(mark))
        ]
        width, height = max(map(self.text_width, lines)) + 6, line * len(lines)
        x = box.left() - width - 2 if is_last else beside
        if lines[1:]:
            y = min(max(y, 2 * line + 6), self._canvas.height() - line)
        return QRectF(x, y - height / 2, width, height), "\n".join(lines)

    def _has_neighbour(self, node: Node, column: int) -> bool:
        """Whether another site there stands within two lines of text of its height."""
        box, line = self.boxes[node], self.fontMetrics().height()
        others = (b for n, b in self._site_boxes() if n.column == column and n != node)
        return any(abs(other.center().y() - box.center().y()) < 2.4 * line for other in others)

    def _in_two_lines(self, node: Node, mark: str, room: float) -> list[str]:
        """For the narrow columns of many stages, where the neighbours leave room for it."""
        if not self.flows.outline.recipes or self.text_width(mark + node.label) <= room:
            return []
        if self._has_neighbour(node, node.column):
            return []
        words = (mark + node.label).split()
        splits = ([" ".join(words[:n]), " ".join(words[n:])] for n in range(len(words) - 1, 0, -1))
        return next((two for two in splits if max(map(self.text_width, two)) <= room + 6), [])

    def _shortened(self, node: Node, room: float) -> str:
        """Words go as long as the rest is unlike the column's other names. First goes the role."""
        role = self.flows.sites[node.members[0]].role
        is_alike = role == PROCESSOR  # Two of one name may stand in different columns.
        rivals = (n for n in self.boxes if n.column == node.column or is_alike)
        others = [n.label.split() for n in rivals if n.label != node.label]
        words = node.label.split()
        bare = [word for word in words if not word.casefold().startswith(role)]
        choices = [words, bare] if len(node.members) == 1 else [words]
        choices += [
            words[:count]
            for count in range(len(words) - 1, 0, -1)
            if len(node.members) == 1 and all(other[:count] != words[:count] for other in others)
        ]
        texts = [" ".join(choice) for choice in choices if choice]
        fitting = (text for text in texts if self.text_width(text) <= room)
        return next(fitting, self.elided(min(texts, key=len), room))

    def _paint(self, painter: QPainter) -> None:
        if self._laid_out_for != (size := self._canvas.size().toTuple()):
            self._laid_out_for = size
            self._lay_out()
        look, chosen = self.look, set(self.highlighted)
        for band, _, ribbon in self.ribbons:
            is_dimmed = chosen and chosen.isdisjoint(band.source.members + band.target.members)
            is_back = band.target.is_repeated
            # Goods that leave a shared depot are still their chain's, and keep its colour.
            is_passed_on = self.flows.sites[band.source.members[0]].role == DEPOT
            owner = band.target if is_back or (is_passed_on and band.target.actor) else band.source
            colour = self.flows.colours.get(owner.actor, look.muted)
            opacity = 0.07 if is_dimmed else 0.2 if band.is_return else 0.42
            painter.fillPath(ribbon, translucent(colour, opacity))
            if band.is_return and not is_dimmed:
                hatching = QBrush(translucent(colour, 0.7), Qt.BrushStyle.BDiagPattern)
                painter.fillPath(ribbon, hatching)
        painter.setFont(self.font())
        for stub in self.stubs:
            stub.paint(painter, is_dimmed=bool(chosen) and chosen.isdisjoint(stub.node.members))
        for area, text in self.stub_labels():
            self._paint_label(painter, area, text, look.muted, translucent(look.surface, 0.72))
        for node, box in self._site_boxes():
            self._paint_node(painter, node, box, not chosen.isdisjoint(node.members))
        painter.setPen(QColor(look.muted))
        if not self.boxes:
            painter.drawText(self._canvas.rect(), CENTRED, "No sites yet")
        for area, text in self.headings() if self.boxes else ():
            painter.drawText(area, LEFT, text)

    def stub_labels(self) -> list[tuple[QRectF, str]]:
        """The largest first, each in the longest wording that covers nothing else.

        A label lies over a band only where no wording has room beside the bands.
        """
        taken = [area for node, box in self._site_boxes() for area in (box, self._label(node)[0])]
        taken += [area for area, _ in self.headings()] if self.boxes else []
        labels, frame = [], self._canvas.rect()
        for stub in sorted(self.stubs, key=lambda stub: -stub.tons):
            others = [*taken, *(other.area for other in self.stubs if other is not stub)]
            free = [
                (area, text)
                for area, text in stub.places_for_a_label(self.flows.unit, self.fontMetrics())
                if frame.contains(area) and not any(map(area.intersects, others))
            ]
            if free:
                worded = (place for place in free if ":" in place[1])
                labels.append(next((p for p in worded if not self._covers_a_band(p[0])), free[0]))
                taken.append(labels[-1][0])
        return labels

    def _covers_a_band(self, area: QRectF) -> bool:
        return any(ribbon.intersects(area) for _, _, ribbon in self.ribbons)

    def headings(self) -> list[tuple[QRectF, str]]:
        """The last stands flush right, and only where it has room."""
        line, (*first, last) = self.fontMetrics().height(), self._headings
        if not first:
            first, last = [last], ""
        texts = [self._fitted(heading, self._pitch - 4) for heading in first]
        placed = [
            (QRectF(self._x_of(n), 4, self.text_width(t) + 1, line), t) for n, t in enumerate(texts)
        ]
        if ", " in last:
            last = self._fitted(last, self._canvas.width() - placed[-1][0].right() - 10)
        width = self.text_width(last) + 1
        area = QRectF(self._canvas.width() - width, 4, width, line)
        has_room = last and area.left() > placed[-1][0].right() + 8
        return [*placed, (area, last)] if has_room else placed

    def _fitted(self, heading: str, room: float) -> str:
        """A list loses its last entries. A word is cut at its end: "Cust." says more than "C…s"."""
        parts = heading.split(", ")
        fewer = (f"{', '.join(parts[:count])}, …" for count in range(len(parts) - 1, 0, -1))
        shorter = (f"{parts[0][:size].rstrip()}." for size in range(len(parts[0]) - 2, 0, -1))
        texts = (heading, *fewer, parts[0], *shorter)
        return next((text for text in texts if self.text_width(text) <= room), "")

    def _paint_node(self, painter: QPainter, node: Node, box: QRectF, is_chosen: bool) -> None:
        look = self.look
        colour = QColor(self.flows.colours.get(node.actor, look.muted))
        painter.setPen(QPen(QColor(look.text) if is_chosen else colour, 1.5 if is_chosen else 1))
        painter.setBrush(QColor(look.surface) if node.is_closed else colour)
        painter.drawRect(box)
        area, text = self._label(node)
        ground = QColor(look.selection) if is_chosen else translucent(look.surface, 0.72)
        self._paint_label(painter, area, text, look.text if node.tons else look.muted, ground)

    def _paint_label(
        self, painter: QPainter, area: QRectF, text: str, ink: str, ground: QColor
    ) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ground)
        painter.drawRoundedRect(area, 3, 3)
        painter.setPen(QColor(ink))
        painter.drawText(area, CENTRED, text)


def _in_order(nodes: list[Node], upper_chains: list[str]) -> list[Node]:
    """Bands that pass a column do so beside their own actor's sites, if it has any there."""
    ordered = [node for node in nodes if node.members]
    for passing in (node for node in nodes if not node.members):
        own = [at for at, node in enumerate(ordered) if node.actor == passing.actor]
        outside = 0 if passing.actor in upper_chains else len(ordered)
        ordered.insert(own[0] if own else outside, passing)
    return ordered


def _ribbon(upper_edge: list[QPointF], width: float) -> QPainterPath:
    lower_edge = [point + QPointF(0, width) for point in reversed(upper_edge)]
    path = QPainterPath(upper_edge[0])
    for edge in (upper_edge, lower_edge):
        path.lineTo(edge[0])
        for start, end in pairwise(edge):
            bend = QPointF((end.x() - start.x()) / 2, 0)
            path.cubicTo(start + bend, end - bend, end)
    path.closeSubpath()
    return path


def _scale(nodes: list[Node], height: float, line: float) -> float:
    """The most pixels per ton at which a column fits, with a line of text for every node."""
    room, sizes = height - _GAP * (len(nodes) - 1), sorted(node.tons for node in nodes)
    fits = [(room - line * small) / sum(sizes[small:]) for small in range(len(sizes))]
    return max(min(fits), 1e-9)
