"""Points as unit vectors, for which neither the 180th meridian nor a pole is special."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from clsc_desktop.domain.network.geography import Position
from clsc_desktop.optimization.arrays import Floats, Indices

Vectors: TypeAlias = Floats  # One row for each point.

_DECIMALS = 5  # Of a degree: about a metre.


def vectors_of(positions: Iterable[Position]) -> Vectors:
    north, east = np.radians(np.array(list(positions), dtype=float).reshape(-1, 2)).T
    return np.column_stack(
        (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
    )


def positions_of(points: Vectors) -> list[Position]:
    x, y, z = points.T
    degrees = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(_DECIMALS) + 0.0
    return list(zip(*degrees.tolist(), strict=True))


def angles(cosines: Floats) -> Floats:
    """In radians, and on the earth exact to about 10 cm."""
    return np.asarray(np.arccos(np.clip(cosines, -1.0, 1.0)))


def nearest(points: Vectors, sites: Vectors) -> tuple[Indices, Floats]:
    """Each point's nearest site, and the angle to it."""
    cosines = points @ sites.T
    which = cosines.argmax(axis=1)
    return which, angles(cosines[np.arange(len(points)), which])


def normalised(vectors: Vectors, otherwise: Vectors) -> Vectors:
    """A sum of nothing, or of opposite points, has no direction."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.where(lengths > 1e-12, vectors / np.maximum(lengths, 1e-12), otherwise)


def sums_by(group: Indices, vectors: Vectors, count: int) -> Vectors:
    return np.column_stack([np.bincount(group, axis, count) for axis in vectors.T])
