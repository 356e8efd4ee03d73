"""Finds places for a map's labels, where they cover neither each other nor a site."""

import math
from collections.abc import Callable, Iterable, Iterator

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainterPath, QTransform

from clsc_desktop.ui.charts.flows.outlines import Land

_SYMBOL, _FURTHEST = 7.0, 200  # Pixels.
_SIDES = (0, 180, 270, 90, 315, 45, 225, 135)  # Degrees, the best first.
# Within a country's visible part, as shares of its width and height. The middle first.
_SPOTS = sorted(
    ((x / 8, y / 8) for x in range(1, 8) for y in range(1, 8)),
    key=lambda spot: math.dist(spot, (0.5, 0.5)),
)


class Labels:
    def __init__(
        self, frame: QRectF, sites: Iterable[QPointF], kept_free: Iterable[QRectF]
    ) -> None:
        reach = QPointF(_SYMBOL, _SYMBOL)
        self._frame = frame
        self._taken = [*kept_free, *(QRectF(at - reach, at + reach) for at in sites)]

    def beside(self, at: QPointF, size: QSizeF, may_stray: bool) -> QRectF | None:
        """One that `may_stray` moves outward until there is room, and then needs a line."""
        distances = range(9, _FURTHEST, 14) if may_stray else (9,)
        return self._first_free(area for far in distances for area in _around(at, size, far))

    def within(
        self, land: Land, to_pixels: QTransform, size: QSizeF, routes: QPainterPath
    ) -> QRectF | None:
        """For a country's name: clear of the routes, if that can be."""
        seen = to_pixels.mapRect(land.bounds).intersected(self._frame)
        if seen.width() < 1.3 * size.width() or seen.height() < 2 * size.height():
            return None
        to_map, half = to_pixels.inverted()[0], QPointF(size.width() / 2, size.height() / 2)
        middles = (seen.topLeft() + QPointF(x * seen.width(), y * seen.height()) for x, y in _SPOTS)

        def is_inland(area: QRectF) -> bool:
            corners = (area.topLeft(), area.bottomRight())
            return all(land.outline.contains(to_map.map(corner)) for corner in corners)

        areas = [QRectF(middle - half, size) for middle in middles]
        clear = self._first_free(
            areas, lambda area: is_inland(area) and not routes.intersects(area)
        )
        return clear or self._first_free(areas, is_inland)

    def _first_free(
        self, areas: Iterable[QRectF], suits: Callable[[QRectF], bool] = lambda _: True
    ) -> QRectF | None:
        for area in areas:
            is_free = self._frame.contains(area) and not any(map(area.intersects, self._taken))
            if is_free and suits(area):
                self._taken.append(area)
                return area
        return None


def _around(at: QPointF, size: QSizeF, distance: float) -> Iterator[QRectF]:
    width, height = size.width(), size.height()
    for angle in map(math.radians, _SIDES):
        x, y = math.cos(angle), math.sin(angle)
        middle = at + QPointF(
            x * distance + round(x) * width / 2, y * distance + round(y) * height / 2
        )
        yield QRectF(middle - QPointF(width / 2, height / 2), size)
