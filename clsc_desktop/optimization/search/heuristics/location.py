"""Chooses sites for one problem by greedy opening and swaps, with no LP. It proves nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.knapsack import taken

_PRICE_ROUNDS = 12
_STAND_INS = 10  # The closed sites that are tried in place of an open one.
_TRIALS = 12  # Of the most promising moves, before it gives up.
_FAVOURED = (0.5, 0.25, 0.1)
_NO_SITE = -1


@dataclass(frozen=True)
class LocationProblem:
    """Sites that compete for the same clients."""

    costs: Floats  # Of a ton, by site and client; infinite where there is no lane.
    wanted: Floats  # By client.
    elsewhere: Floats  # What a client's ton costs without any of these sites.
    rooms: Floats
    fixed_costs: Floats
    must_open: Mask
    groups: Floats  # By group and site: 1 for a member.
    most_open: Floats  # By group.

    def admits(self, is_open: Mask) -> bool:
        return bool((self.groups @ is_open <= self.most_open).all())


class _Service(NamedTuple):
    """How a choice of sites serves the problem, once full sites charge for their room."""

    is_open: Mask
    cost: float
    rents: Floats  # By open site.
    server: Indices  # By client: its place among the open sites, or one more for elsewhere.
    best: Floats
    second_best: Floats


def chosen_sites(problem: LocationProblem, budget: Budget, frequency: Floats | None = None) -> Mask:
    """From two starts, because no single swap leads from three small sites to two large ones.

    With `frequency`, it starts from the most favoured sites instead.
    """
    search = _LocalSearch(problem)
    if frequency is not None:
        starts = [_opened_greedily(problem, frequency >= least) for least in _FAVOURED]
    else:
        starts = [
            _opened_greedily(one, one.must_open)
            for one in (problem, _with_only_room_counting(problem))
        ]
        if starts[1].sum() >= starts[0].sum():
            del starts[1]
    return min((search.improved(start, budget) for start in starts), key=lambda s: s.cost).is_open


def _with_only_room_counting(problem: LocationProblem) -> LocationProblem:
    costs = np.where(np.isfinite(problem.costs), 0.0, np.inf)
    return replace(problem, costs=costs, fixed_costs=np.ones(len(problem.rooms)))


def _opened_greedily(problem: LocationProblem, favoured: Mask) -> Mask:
    """Each time the site that fills up at the least cost per ton, until all are served."""
    is_open = np.zeros(len(problem.rooms), bool)
    left = np.where(np.isinf(problem.elsewhere), problem.wanted, 0.0)
    nearest_first = np.argsort(problem.costs, axis=1, kind="stable")
    costs = np.take_along_axis(problem.costs, nearest_first, axis=1)
    is_reached, costs = np.isfinite(costs), np.nan_to_num(costs, posinf=0.0)
    while left.sum() > 1e-9 * problem.wanted.sum():
        offered = left[nearest_first] * is_reached
        before = np.cumsum(offered, axis=1) - offered
        served = np.clip(problem.rooms[:, None] - before, 0.0, offered)
        tons = served.sum(axis=1)
        has_place = problem.groups.T @ (problem.groups @ is_open >= problem.most_open) == 0
        candidates = ~is_open & (tons > 0)
        for preferred in (has_place, problem.must_open, favoured):
            if (candidates & preferred).any():
                candidates &= preferred
        if not candidates.any():
            break
        per_ton = (problem.fixed_costs + (served * costs).sum(axis=1)) / np.maximum(tons, 1e-12)
        site = np.argmin(np.where(candidates, per_ton, np.inf))
        is_open[site] = True
        left[nearest_first[site]] -= served[site]
    return is_open | problem.must_open


class _LocalSearch:
    def __init__(self, problem: LocationProblem) -> None:
        self._problem, self._wanted = problem, problem.wanted
        self._needed_room = problem.wanted[np.isinf(problem.elsewhere)].sum() * (1 - 1e-9)
        # A missing lane costs so much that any site is worth opening for one client.
        finite = np.abs(problem.costs[np.isfinite(problem.costs)])
        dear = 3 * finite.max() + 2 * np.abs(problem.fixed_costs).max() / problem.wanted
        self._costs = np.minimum(problem.costs, dear)
        self._elsewhere = np.minimum(problem.elsewhere, dear)

    def improved(self, is_open: Mask, budget: Budget) -> _Service:
        now = self._service(is_open)
        while budget.remaining > 0:
            trials = map(self._service, self._promising(now))
            if (better := next((t for t in trials if t.cost < now.cost), None)) is None:
                break
            now = better
        return now

    def _service(self, is_open: Mask) -> _Service:
        """Each site that is too full raises its rent until enough of its clients would leave."""
        rooms, clients = (
            np.append(self._problem.rooms[is_open], np.inf),
            np.arange(len(self._wanted)),
        )
        costs, rents = np.vstack([self._costs[is_open], self._elsewhere]), np.zeros(len(rooms))
        rises = rents
        for _ in range(_PRICE_ROUNDS):
            rents = rents + rises
            prices = costs + rents[:, None]
            server = prices.argmin(axis=0)
            best = prices[server, clients]
            prices[server, clients] = np.inf
            second_best = np.minimum(prices.min(axis=0), self._elsewhere)
            loyalty, rises = second_best - best, np.zeros(len(rooms))
            is_excess = taken(server, loyalty, self._wanted, rooms) < self._wanted * (1 - 1e-9)
            np.maximum.at(rises, server[is_excess], loyalty[is_excess])
            if not rises.any():
                break
        cost = self._wanted @ best - rents[:-1] @ rooms[:-1] + self._problem.fixed_costs @ is_open
        return _Service(is_open, float(cost), rents[:-1], server, best, second_best)

    def _promising(self, now: _Service) -> Iterator[Mask]:
        """Choices that are one opening, closing or swap away, the most promising first."""
        problem, trials = self._problem, 0
        for change, closing, opening in sorted(self._moves(now)):
            if change >= 0 or trials == _TRIALS:
                return
            is_open = now.is_open.copy()
            is_open[[site for site in (closing, opening) if site != _NO_SITE]] ^= True
            if problem.rooms @ is_open >= self._needed_room and problem.admits(is_open):
                trials += 1
                yield is_open

    def _moves(self, now: _Service) -> Iterator[tuple[float, int, int]]:
        """The least that each would change the cost by, the site it closes and the one it opens."""
        problem, closed = self._problem, np.flatnonzero(~now.is_open)
        for site, gain in zip(closed, self._gains(closed, now.best), strict=True):
            yield -gain, _NO_SITE, int(site)
        for place, leaving in enumerate(np.flatnonzero(now.is_open).tolist()):
            if problem.must_open[leaving]:
                continue
            is_its = now.server == place
            without = np.where(is_its, now.second_best, now.best)
            loss = self._wanted @ (without - now.best) - problem.fixed_costs[leaving]
            loss += now.rents[place] * problem.rooms[leaving]
            yield loss, leaving, _NO_SITE
            in_its_place = self._costs[:, is_its] @ self._wanted[is_its] + problem.fixed_costs
            stand_ins = closed[np.argsort(in_its_place[closed], kind="stable")[:_STAND_INS]]
            for site, gain in zip(stand_ins, self._gains(stand_ins, without), strict=True):
                yield loss - gain, leaving, int(site)

    def _gains(self, sites: Indices, paid: Floats) -> Floats:
        """What each site would save clients who now pay so much, less its fixed cost."""
        savings = paid - self._costs[sites]
        site, client = np.nonzero(savings > 0)
        saving = savings[site, client]
        tons = taken(site, saving, self._wanted[client], self._problem.rooms[sites])
        return np.bincount(site, tons * saving, len(sites)) - self._problem.fixed_costs[sites]
