"""Country outlines from Natural Earth, as world-atlas packs them in TopoJSON."""

import json
from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtGui import QPainterPath

from clsc_desktop.storage.bundled import RESOURCES

Degrees = NDArray[np.float64] | float


def mercator(latitude: Degrees) -> NDArray[np.float64]:
    """The map's y, on the scale of degrees of longitude."""
    return np.asarray(np.degrees(np.arcsinh(np.tan(np.radians(np.clip(latitude, -84, 84))))))


@cache
def countries() -> list[QPainterPath]:
    """One path per piece of land, so that only the ones in view are painted."""
    atlas = json.loads((RESOURCES / "map" / "countries-50m.json").read_bytes())
    scale, shift = atlas["transform"]["scale"], atlas["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + shift for steps in atlas["arcs"]]
    paths = []
    for country in atlas["objects"]["countries"]["geometries"]:
        for coast, *_ in [country["arcs"]] if country["type"] == "Polygon" else country["arcs"]:
            ring = np.concatenate([arcs[n] if n >= 0 else arcs[~n][::-1] for n in coast])
            east = np.unwrap(ring[:, 0], period=360)  # Across the date line without a streak.
            east += 360 * (east.mean() < -180)
            if ring[:, 1].max() > -60:
                paths.append(pg.arrayToQPath(east, mercator(ring[:, 1])))
    return paths
