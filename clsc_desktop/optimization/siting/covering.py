"""The fewest sites that have every point within a radius.

From a greedy cover, it takes one site away and moves the others until all is covered again. A point
counts for more the longer it stays uncovered, as in weighting local search for set covering. The
search looks only at the points that an earlier layout has missed, which are few.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.siting.medians import towards_medians
from clsc_desktop.optimization.siting.sphere import Vectors, nearest, normalised

_MOST_MOVES = 3000  # Without a cover by then, there is taken to be none with so few sites.
_MOST_ON_THE_RIM = 20  # The points of which each pair is tried on the rim of a site's circle.
_SLACK = 3e-7  # Radians, about 2 m: more than is lost when a position is rounded.
_PULLS, _SHARES = 40, 0.5 ** np.arange(8)


def covers(
    points: Vectors, kept: Vectors, radius: float, most: int, is_stopped: Callable[[], bool]
) -> Iterator[Vectors]:
    """Ever smaller covers, each with the `kept` sites first. None if it takes over `most`."""
    radius = _inside(radius)
    if len(kept):
        points = points[nearest(points, kept)[1] > radius]
    search = _Search(points, radius)
    sites = search.greedy(most)
    while sites is not None:
        yield np.vstack((kept, sites))
        sites = search.with_one_fewer(sites, is_stopped) if len(sites) > 1 else None


def pulled_to_the_weight(
    points: Vectors, weights: Floats, sites: Vectors, fixed: int, radius: float
) -> Vectors:
    """Moves each site towards its median, as far as leaves every point covered."""
    least, sites = math.cos(_inside(radius)), sites.copy()
    for _ in range(_PULLS):
        aims = towards_medians(points, weights, sites, *nearest(points, sites))
        covered = sites @ points.T >= least
        counts = covered.sum(axis=0)
        for site in range(fixed, len(sites)):
            counts -= covered[site]
            steps = sites[site] + _SHARES[:, None] * (aims[site] - sites[site])
            steps = normalised(steps, sites[[site]])
            fits = (steps @ points[counts == 0].T >= least).all(axis=1)
            if fits.any():
                sites[site] = steps[fits.argmax()]
            counts += points @ sites[site] >= least
    return sites


def _inside(radius: float) -> float:
    return min(max(radius - _SLACK, _SLACK), math.pi)


class _Search:
    def __init__(self, points: Vectors, radius: float) -> None:
        self._points, self._least = points, math.cos(radius)
        self._rim = math.cos(radius - _SLACK / 2)
        self._across = math.cos(min(2 * radius, math.pi))
        self._random = np.random.default_rng(0)
        self._watched = np.zeros(len(points), dtype=bool)

    def greedy(self, most: int) -> Vectors | None:
        """From the outside in, so that no stragglers are left between the circles."""
        left, sites = self._points, list[Vectors]()
        while len(left):
            if len(sites) == most:
                return None
            outermost = int((left @ left.sum(axis=0)).argmin())
            sites.append(self._best_site(left, np.ones(len(left)), outermost))
            left = left[left @ sites[-1] < self._least]
        return np.array(sites).reshape(-1, 3)

    def with_one_fewer(self, sites: Vectors, is_stopped: Callable[[], bool]) -> Vectors | None:
        covered = sites @ self._points.T >= self._least
        sites = np.delete(sites, _losses(covered, np.ones(len(self._points))).argmin(), axis=0)
        weights, moves, last = np.ones(len(self._points)), 0, -1
        while len(missed := self._missed_by(sites)):
            self._watched[missed] = True
            points, own = self._points[self._watched], weights[self._watched]
            covered = sites @ points.T >= self._least
            while len(bare := np.flatnonzero(~covered.any(axis=0))):
                if (moves := moves + 1) > _MOST_MOVES or is_stopped():
                    return None
                own[bare] += 1
                last = self._move_one(sites, covered, points, own, self._random.choice(bare), last)
            weights[self._watched] = own
        return sites

    def _move_one(
        self, sites: Vectors, covered: Mask, points: Vectors, weights: Floats,
        target: int, last: int,
    ) -> int:  # fmt: skip
        """Covers the `target` by the site nearest to it, or by the one that is missed the least."""
        losses = _losses(covered, weights)
        distances = -(sites @ points[target])
        if last >= 0:  # Or it would only move back.
            losses[last] = distances[last] = np.inf
        options = []
        for site in dict.fromkeys((int(distances.argmin()), int(losses.argmin()))):
            bare = np.flatnonzero(covered.sum(axis=0) == covered[site])
            place = self._best_site(points[bare], weights[bare], int(bare.searchsorted(target)))
            options.append((weights[bare] @ (points[bare] @ place < self._least), site, place))
        _, site, place = min(options, key=lambda option: option[0])
        sites[site], covered[site] = place, points @ place >= self._least
        return site

    def _missed_by(self, sites: Vectors) -> Indices:
        """Of those beyond each site's circle, the furthest."""
        cosines = self._points @ sites.T
        best = cosines.max(axis=1)
        missed = np.flatnonzero(best < self._least)
        missed = missed[np.argsort(best[missed], kind="stable")]
        return missed[np.unique(cosines[missed].argmax(axis=1), return_index=True)[1]]

    def _best_site(self, points: Vectors, weights: Floats, target: int) -> Vectors:
        """It covers the `target` and the most weight. Such a circle can rest on two points."""
        aim = points[target]
        is_near = points @ aim >= self._across
        points, weights = points[is_near], weights[is_near]
        rim = points
        if len(points) > _MOST_ON_THE_RIM:
            chosen = np.argsort(-weights * self._random.random(len(points)))[:_MOST_ON_THE_RIM]
            rim = np.vstack((aim, points[chosen]))
        first, second = (rim[ends] for ends in np.nonzero(~np.eye(len(rim), dtype=bool)))
        middles, normals = first + second, np.cross(first, second)
        along = 2 * self._rim / np.maximum((middles * middles).sum(axis=1), 1e-300)
        room = 1 - 2 * self._rim * along
        aside = np.sqrt(np.maximum(room, 0) / np.maximum((normals * normals).sum(axis=1), 1e-300))
        centres = (middles * along[:, None] + normals * aside[:, None])[room >= 0]
        places = np.vstack(
            (normalised((weights @ points)[None], aim), aim, normalised(centres, aim))
        )
        places = places[places @ aim >= self._least]
        return np.asarray(places[((places @ points.T >= self._least) @ weights).argmax()])


def _losses(covered: Mask, weights: Floats) -> Floats:
    """For each site, the weight that it alone covers."""
    return np.asarray(covered @ (weights * (covered.sum(axis=0) == 1)))
