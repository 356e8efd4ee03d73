"""Where the boxes, arrows and yields of the recipe picture go."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from itertools import pairwise
from statistics import mean
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QFontMetricsF, QPainterPath

from clsc_desktop.analysis.loops.recipe_graph import Arrow, RecipeGraph, Step
from clsc_desktop.ui import formats

_MARGIN, _ROW_GAP, _WIDEST_ROW_GAP = 9.0, 14.0, 44.0
_LEAST_GAP, _MOST_SPARE = 22.0, 50.0  # Between columns.
_WIDEST_TEXT, _SWEEPS = 110.0, 4


class Wire(NamedTuple):
    arrow: Arrow
    path: QPainterPath  # From the arrow's start to its end.
    leads_back: bool
    text: str
    label: QRectF


class RecipeLayout:
    def __init__(self, graph: RecipeGraph, metrics: QFontMetricsF) -> None:
        self._graph, self._metrics = graph, metrics
        self.texts = {step: _wrapped(step.name, metrics) for step in graph.columns}
        self.boxes: dict[Step, QRectF] = {}
        self.wires: list[Wire] = []
        self._sizes: dict[Hashable, QSizeF] = {
            step: metrics.size(0, text) + QSizeF(10, 8) for step, text in self.texts.items()
        }
        self._stops = {arrow: self._stops_of(arrow) for arrow in graph.arrows}
        self._columns = self._ordered_columns()
        self._widths = [max((self._size(s).width() for s in c), default=0) for c in self._columns]
        self._gaps = [_LEAST_GAP] * len(self._columns)  # After each column.
        for arrow in graph.arrows:
            at = min(graph.columns[arrow.start], graph.columns[arrow.end])
            at += len(self._stops[arrow]) - 2 if self._is_labelled_last(arrow) else 0
            self._gaps[at] = max(self._gaps[at], metrics.horizontalAdvance(_text_of(arrow)) + 13)
        heights = (sum(self._size(s).height() + _ROW_GAP for s in c) for c in self._columns)
        self.least_size = QSizeF(
            sum(self._widths) + sum(self._gaps[:-1]) + 2 * _MARGIN,
            max(heights, default=0.0) + 2 * _MARGIN,
        )

    def spread_over(self, size: QSizeF) -> None:
        """`size` is at least the least."""
        spare, count = size.width() - self.least_size.width(), len(self._columns)
        wider = min(spare / max(count - 1, 1), _MOST_SPARE)
        x, areas = _MARGIN + (spare - wider * (count - 1)) / 2, dict[Hashable, QRectF]()
        for stops, width, gap in zip(self._columns, self._widths, self._gaps, strict=True):
            filled = sum(self._size(stop).height() for stop in stops)
            apart = (size.height() - 2 * _MARGIN - filled) / max(len(stops) - 1, 1)
            apart = min(apart, _WIDEST_ROW_GAP)
            y = (size.height() - filled - apart * (len(stops) - 1)) / 2
            for stop in stops:
                areas[stop] = QRectF(x, y, width, self._size(stop).height())
                y += areas[stop].height() + apart
            x += width + gap + wider
        self.boxes, self.wires = {step: areas[step] for step in self._graph.columns}, []
        for arrow in self._stops:
            self.wires.append(self._wire(arrow, areas))

    def _size(self, stop: Hashable) -> QSizeF:
        return self._sizes.get(stop, QSizeF(0, 0))

    def _leads_back(self, arrow: Arrow) -> bool:
        return self._graph.columns[arrow.end] < self._graph.columns[arrow.start]

    def _is_labelled_last(self, arrow: Arrow) -> bool:
        """A yield stands at its recipe, since further off the arrows of one item run as one."""
        return self._stops[arrow][-1] == (arrow.start if arrow.start.is_recipe else arrow.end)

    def _stops_of(self, arrow: Arrow) -> list[Hashable]:
        """From left to right, with a place in each column that it only passes."""
        columns = self._graph.columns
        left, right = sorted(arrow[:2], key=columns.__getitem__)
        item = right if left.is_recipe else left
        between = range(columns[left] + 1, columns[right])
        return [left, *((item, self._leads_back(arrow), at) for at in between), right]

    def _ordered_columns(self) -> list[list[Hashable]]:
        """Each stop moves towards its neighbours, which undoes most crossings."""
        place = dict[Hashable, int](self._graph.columns.items())
        before, after = defaultdict(list), defaultdict(list)
        for stops in self._stops.values():
            for left, right in pairwise(stops):
                place.setdefault(right, place[left] + 1)
                before[right].append(left)
                after[left].append(right)
        count = max(place.values(), default=-1) + 1
        columns = [[stop for stop in place if place[stop] == at] for at in range(count)]
        height = {s: (n + 0.5) / len(c) for c in columns for n, s in enumerate(c)}
        for neighbours, order in ((after, columns[::-1]), (before, columns)) * _SWEEPS:
            for column in order:
                column.sort(key=lambda s: mean(height[n] for n in neighbours[s] or [s]))
                height |= {stop: (n + 0.5) / len(column) for n, stop in enumerate(column)}
        return columns

    def _wire(self, arrow: Arrow, areas: Mapping[Hashable, QRectF]) -> Wire:
        leads_back, hops = self._leads_back(arrow), []
        for left, right in pairwise(areas[stop] for stop in self._stops[arrow]):
            # What leads back keeps low, and so clear of an arrow the other way.
            low = 0.35 * leads_back
            start = QPointF(left.right(), left.center().y() + low * left.height())
            end = QPointF(right.left(), right.center().y() + low * right.height())
            bend = QPointF((end.x() - start.x()) / 2, 0)
            hops.append(QPainterPath(start))
            hops[-1].cubicTo(start + bend, end - bend, end)
        path = QPainterPath(hops[0])
        for hop in hops[1:]:
            path.connectPath(hop)
        text = _text_of(arrow)
        label = self._label_on(hops[-1 if self._is_labelled_last(arrow) else 0], text)
        return Wire(arrow, path.toReversed() if leads_back else path, leads_back, text, label)

    def _label_on(self, hop: QPainterPath, text: str) -> QRectF:
        size = QSizeF(self._metrics.horizontalAdvance(text) + 2, self._metrics.height() - 2)
        x = hop.boundingRect().center().x() - size.width() / 2 - 1
        middle = hop.pointAtPercent(0.5).y() - size.height() / 2
        lifts = (0.55,) if hop.boundingRect().height() < size.height() else (0,)
        areas = [
            QRectF(QPointF(x, middle - lift * size.height()), size)
            for lift in (*lifts, -0.55, 0.55, -1.1, 1.1, -1.7, 1.7)
        ]
        taken = [wire.label for wire in self.wires]
        return next((area for area in areas if not any(map(area.intersects, taken))), areas[0])


def _text_of(arrow: Arrow) -> str:
    return "?" if arrow.amount is None else formats.exact(arrow.amount)


def _wrapped(name: str, metrics: QFontMetricsF) -> str:
    """In the narrowest two lines, since width is what a long row of steps lacks."""
    words = name.split()
    splits = ([" ".join(words[:n]), " ".join(words[n:])] for n in range(1, len(words)))
    lines = min(splits, key=lambda two: max(map(metrics.horizontalAdvance, two)), default=[name])
    return "\n".join(
        metrics.elidedText(n, Qt.TextElideMode.ElideRight, _WIDEST_TEXT) for n in lines
    )
