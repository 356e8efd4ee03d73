"""The multi-source Weber problem: sites for which weight × distance to the nearest is least.

Alternating between assignment and medians (Cooper's method) stops in poor local optima. So the
search also moves one site at a time to a customer, and alternates again from there.
"""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.siting.sphere import (
    Vectors,
    angles,
    nearest,
    normalised,
    sums_by,
)

_MOST_POINTS = 700  # More are searched as so many clusters, since a move costs their square.
_MOVES_TRIED = 24  # A layout stands once so many of the likeliest moves have failed.
_ROUGH, _FINE = 1e-4, 1e-9  # Alternating ends once a round gains less than this share.
_MOST_ROUNDS = 300
_TOUCHING = 1e-7  # Radians: under a metre.


def layouts(
    points: Vectors, weights: Floats, kept: Vectors, is_stopped: Callable[[], bool]
) -> Iterator[Vectors]:
    """The `kept` sites with one more, two more and so on, until every point has its own."""
    search = _Search(*_clustered(points, weights), len(kept))
    sites = kept
    while not len(sites) or nearest(points, sites)[1].max() > _TOUCHING:
        sites = search.improved(search.with_one_more(sites, points), is_stopped)
        if is_stopped():
            return
        sites = alternated(points, weights, sites, len(kept), _FINE)[0]
        sites = _snapped(points, weights, sites, len(kept))
        yield sites


def alternated(
    points: Vectors, weights: Floats, sites: Vectors, fixed: int, tolerance: float
) -> tuple[Vectors, float]:
    """With their weighted sum of angles. The first `fixed` sites stay."""
    which, far = nearest(points, sites)
    cost = float(weights @ far)
    for _ in range(_MOST_ROUNDS):
        moved = towards_medians(points, weights, sites, which, far)
        moved[:fixed] = sites[:fixed]
        which, far = nearest(points, moved)
        if (gain := cost - float(weights @ far)) > 0:
            sites, cost = moved, cost - gain
        if gain <= tolerance * cost:
            break
    return sites, cost


def towards_medians(
    points: Vectors, weights: Floats, sites: Vectors, which: Indices, far: Floats
) -> Vectors:
    """One step of Weiszfeld's iteration, in Vardi and Zhang's form, which can leave a point."""
    count, is_on = len(sites), far < _TOUCHING
    pulls = np.where(is_on, 0.0, weights / np.maximum(np.sin(far), _TOUCHING))
    pulled = sums_by(which, points * pulls[:, None], count)
    along = pulled - sites * (pulled * sites).sum(axis=1, keepdims=True)
    force, held = np.linalg.norm(along, axis=1), np.bincount(which, weights * is_on, count)
    share = np.maximum(force - held, 0.0) / np.maximum(force, 1e-300)
    step = share / np.maximum(np.bincount(which, pulls, count), 1e-300)
    return normalised(sites + along * step[:, None], sites)


def _snapped(points: Vectors, weights: Floats, sites: Vectors, fixed: int) -> Vectors:
    """The iteration only creeps towards a median that is one of the points."""
    (which, far), sites = nearest(points, sites), sites.copy()
    for site in range(fixed, len(sites)):
        if len(own := np.flatnonzero(which == site)):
            point = points[own[far[own].argmin()]]
            if weights[own] @ angles(points[own] @ point) <= weights[own] @ far[own]:
                sites[site] = point
    return sites


class _Search:
    def __init__(self, points: Vectors, weights: Floats, fixed: int) -> None:
        self._points, self._weights, self._fixed = points, weights, fixed
        self._between = (angles(points @ points.T) * weights[:, None]).astype(np.float32)

    def with_one_more(self, sites: Vectors, all_points: Vectors) -> Vectors:
        if not len(sites):
            return self._points[[self._between.sum(axis=0).argmin()]]
        now = self._weights * nearest(self._points, sites)[1]
        best = self._points[np.minimum(self._between, now[:, None]).sum(axis=0).argmin()]
        if angles(sites @ best).min() < _TOUCHING:  # Every cluster has its site.
            best = all_points[nearest(all_points, sites)[1].argmax()]
        return np.vstack((sites, best))

    def improved(self, sites: Vectors, is_stopped: Callable[[], bool]) -> Vectors:
        sites, cost = self._settled(sites)
        while len(sites) > 1 and not is_stopped():
            tried = map(self._settled, self._moves(sites))
            better = next((one for one in tried if one[1] < cost * (1 - _ROUGH)), None)
            if better is None:
                break
            sites, cost = better
        return sites

    def _settled(self, sites: Vectors) -> tuple[Vectors, float]:
        return alternated(self._points, self._weights, sites, self._fixed, _ROUGH)

    def _moves(self, sites: Vectors) -> Iterator[Vectors]:
        """The cheapest first, with one for each site that moves and each area that it moves to."""
        far = angles(self._points @ sites.T)
        which = far.argmin(axis=1)
        two = (np.partition(far, 1, axis=1)[:, :2] * self._weights[:, None]).astype(np.float32)
        added = np.minimum(self._between, two[:, :1])
        lost, total = np.minimum(self._between, two[:, 1:]) - added, added.sum(axis=0)
        areas = [np.flatnonzero(which == site) for site in range(len(sites))]
        costs = np.array([total + lost[area].sum(axis=0) for area in areas])
        moves = []
        for target, area in enumerate(areas):
            best = area[costs[:, area].argmin(axis=1)] if len(area) else ()
            moves += [
                (costs[site, point], site, point)
                for site, point in enumerate(best)
                if site >= self._fixed and site != target
            ]
        for _, site, point in heapq.nsmallest(_MOVES_TRIED, moves):
            moved = sites.copy()
            moved[site] = self._points[point]
            yield moved


def _clustered(points: Vectors, weights: Floats) -> tuple[Vectors, Floats]:
    """Halves the cluster that is most spread out, until there are enough."""
    if len(points) <= _MOST_POINTS:
        return points, weights

    def entry(members: Indices) -> tuple[float, int, Indices]:
        own, weight = points[members], weights[members]
        spread = weight @ np.linalg.norm(own - weight @ own / weight.sum(), axis=1)
        return -float(spread) if len(members) > 1 else 1.0, int(members[0]), members

    clusters = [entry(np.arange(len(points)))]
    while len(clusters) < _MOST_POINTS:
        members = heapq.heappop(clusters)[2]
        values = points[members, np.ptp(points[members], axis=0).argmax()]
        order = np.argsort(values, kind="stable")
        cut = np.searchsorted(values[order], (values.min() + values.max()) / 2)
        for half in np.split(members[order], [max(int(cut), 1)]):
            heapq.heappush(clusters, entry(half))
    groups = [members for *_, members in clusters]
    centres = np.array([weights[members] @ points[members] for members in groups])
    firsts = points[[members[0] for members in groups]]
    return normalised(centres, firsts), np.array([weights[members].sum() for members in groups])
