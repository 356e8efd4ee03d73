"""The splits of a saving among three chains that no pair would leave, as a polygon."""

import math

from clsc_desktop.analysis.allies.game import ROUNDING, Game

Point = tuple[float, ...]  # Each chain's part of the saving. They sum to 1.


def stable_region(game: Game) -> list[Point]:
    """For three chains that save: the corners of the stable splits."""
    alone, saving = game.alone, game.saving or math.nan
    corners: list[Point] = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
    for third, name in enumerate(alone):
        pair = [chain for chain in alone if chain != name]
        if (cost := game.cost_of(pair)) is not None:
            most = 1 - (sum(alone[chain] or 0.0 for chain in pair) - cost) / saving
            corners = _cut(corners, third, most + ROUNDING)
    return corners


def _cut(corners: list[Point], which: int, most: float) -> list[Point]:
    kept: list[Point] = []
    for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
        if start[which] <= most:
            kept.append(start)
        if (start[which] <= most) != (end[which] <= most):
            way = (most - start[which]) / (end[which] - start[which])
            kept.append(tuple(a + way * (b - a) for a, b in zip(start, end, strict=True)))
    return kept
