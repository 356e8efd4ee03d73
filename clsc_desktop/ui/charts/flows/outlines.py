"""Country outlines from Natural Earth, as world-atlas packs them in TopoJSON."""

import json
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainterPath

from clsc_desktop.storage.bundled import RESOURCES

Degrees = NDArray[np.float64] | float
_OCEAN = 180  # Degrees. With no wider gap between its sites, a network gets the usual map.


def mercator(latitude: Degrees) -> NDArray[np.float64]:
    """The map's y, on the scale of degrees of longitude."""
    return np.asarray(np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -84, 84))))))


class Land(NamedTuple):
    country: str
    outline: QPainterPath
    bounds: QRectF


def unbroken(longitudes: Iterable[float]) -> dict[float, float]:
    """The map's x for each. Sites on both sides of the 180th meridian stay side by side."""
    easts = sorted(set(longitudes))
    gaps = np.diff(easts)
    is_across = len(easts) > 1 and gaps.max() > _OCEAN
    last_moved = easts[gaps.argmax()] if is_across else -np.inf
    return {east: east + 360 if east <= last_moved else east for east in easts}


def lands_in(view: QRectF) -> list[Land]:
    """The world repeats beyond the 180th meridian."""
    found = [land for land in lands() if land.bounds.intersects(view)]
    for shift in (-360, 360):
        found += [
            Land(land.country, land.outline.translated(shift, 0), bounds)
            for land in (lands() if view.left() < -170 or view.right() > 170 else ())
            if (bounds := land.bounds.translated(shift, 0)).intersects(view)
        ]
    return found


@cache
def lands() -> list[Land]:
    """Each piece apart, so that only the ones in view are painted. The largest come first."""
    atlas = json.loads((RESOURCES / "map" / "countries-50m.json").read_bytes())
    scale, shift = atlas["transform"]["scale"], atlas["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + shift for steps in atlas["arcs"]]
    found = []
    for country in atlas["objects"]["countries"]["geometries"]:
        for coast, *_ in [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]:
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in coast])
            east = np.unwrap(ring[:, 0], period=360)  # Across the date line without a streak.
            if east.mean() < -180:
                east += 360
            if ring[:, 1].max() > -60:
                path = pg.arrayToQPath(east, mercator(ring[:, 1]))
                found.append(Land(country["properties"]["name"], path, path.controlPointRect()))
    return sorted(found, key=lambda land: -land.bounds.width() * land.bounds.height())
