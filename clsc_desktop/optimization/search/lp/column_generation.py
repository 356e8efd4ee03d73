"""The relaxation by column generation. Its master LP holds only what has turned out to matter.

A shipment comes in by its reduced cost, and a linking row once it is broken. The question's
conditions are left to `multipliers`.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices, Mask, ranks
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.least_shipments import lift_or_drop
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_FIRST_SENDERS, _FIRST_SHARE, _MOST_FIRST = 2, 0.2, 20
_WEIGHT_OF_ALL = 0.2
_ROUNDS_IN_A_DIVE = 2
_INTERIOR_POINT_COLUMNS = 30_000


class ColumnGeneration:
    def __init__(self, relaxation: Relaxation, gain: Floats, wanted: Mask) -> None:
        """`gain` is by the relaxation's columns. It starts with at least the `wanted`."""
        self._relaxation, self._formulation, catalogue = (
            relaxation,
            relaxation.formulation,
            relaxation.instance.catalogue,
        )
        rules, row_lower, row_upper = relaxation.instance.rows
        whole = replace(relaxation.program.matrices.of_columns(np.arange(len(gain))), gain=gain)
        matrix = rules[:, relaxation.program.columns]
        self._whole = replace(whole, matrix=matrix, row_lower=row_lower, row_upper=row_upper)
        # Shipments come first among the relaxation's columns.
        self._shipments = relaxation.program.columns[relaxation.program.columns < catalogue.count]
        self._flows = catalogue.flow[self._shipments]
        self._senders = catalogue.sending[self._flows]
        self._receivers = catalogue.receiving[self._flows]
        self._ranking_costs, self._breadth = self._guessed_costs(), 1
        self._vehicle_ranks = ranks(self._flows, self._ranking_costs)
        first = np.flatnonzero(self._likeliest() | wanted[self._shipments])
        others = np.arange(len(self._shipments), len(self._whole.gain))
        self._held = np.concatenate([others, first])
        self._sites = relaxation.sites - len(self._shipments)
        self._link_rows = sparse.csr_array((0, len(self._whole.gain)))
        self.links = np.zeros(0, np.intp)
        self.adds_links = False
        self.values = self.reduced_costs = np.zeros(relaxation.instance.width)
        self.prices = np.zeros(len(row_lower))
        self.objective, self.site_bounds = -math.inf, relaxation.site_bounds
        self._lp = Highs(self._whole.of_columns(self._held))
        self._lp.set(solver="ipm" if len(self._held) > _INTERIOR_POINT_COLUMNS else "simplex")

    def aim_at(self, gain: Floats) -> None:
        if not np.array_equal(gain, self._whole.gain):
            self._whole = replace(self._whole, gain=gain)
            self._lp.set_gain(gain[self._held])

    def rounds(self, budget: Budget, close_enough: float) -> Iterator[float]:
        """The bound after each round, until a round moves the LP by less than `close_enough`.

        It holds for all shipments, within the sites' present bounds.
        """
        before = math.inf
        while True:
            ending = self._solve(budget)
            if ending is not Ending.SOLVED:
                if ending is Ending.INFEASIBLE:
                    yield -math.inf
                return
            entering, promise = self._priced()
            broken = self._relaxation.broken_links(self.values) if self.adds_links else self.links
            broken = np.setdiff1d(broken, self.links)
            self._add_shipments(entering)
            self._add_links(broken)
            yield self.objective + promise
            margin = close_enough * abs(self.objective)
            if promise <= margin and (abs(before - self.objective) <= margin or not len(broken)):
                return
            before = self.objective

    def with_sites(self, lower: Floats, upper: Floats, budget: Budget, close_enough: float) -> bool:
        """Solves within these bounds on the sites, and says whether it found a solution."""
        self.site_bounds = lower, upper
        if not upper.all():
            self._add_shipments(np.flatnonzero(self._likeliest(self._usable()) & self._absent()))
        self._lp.set_bounds(self._sites, lower, upper)
        bounds = list(islice(self.rounds(budget, close_enough), _ROUNDS_IN_A_DIVE))
        return bool(bounds) and bounds[-1] > -math.inf

    def refreshed(self, budget: Budget) -> bool:
        """Solves again, after a change of aim."""
        return next(self.rounds(budget, math.inf), -math.inf) > -math.inf

    def without_small_shipments(self, budget: Budget) -> Floats | None:
        """The solution, with the shipments below the least size lifted or dropped."""
        held, most = np.arange(len(self._held)), self._whole.upper[self._held]
        least = self._relaxation.instance.least[self._relaxation.program.columns][self._held]
        values = self._held_values() if lift_or_drop(self._lp, least, most, budget) else None
        self._lp.set_bounds(held[least > 0], 0 * most[least > 0], most[least > 0])
        return values

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Afterwards the sites are free again. Shipments and links that came in stay."""
        basis, size = self._lp.basis, self._size
        root = self.values, self.reduced_costs, self.prices, self.objective
        try:
            yield
        finally:
            self.site_bounds = self._relaxation.site_bounds
            self._lp.set_bounds(self._sites, *self.site_bounds)
            self.values, self.reduced_costs, self.prices, self.objective = root
            self._lp.start_from_basis(basis, self._size[0] - size[0], self._size[1] - size[1])

    def shortlist(self) -> Mask:
        """The shipments in use, and as many again of those that come nearest."""
        listed = self.values > 0
        others = self._shipments[self._usable() & ~listed[self._shipments]]
        listed[others[np.argsort(self.reduced_costs[others], kind="stable")[: listed.sum()]]] = True
        return listed

    @property
    def _size(self) -> tuple[int, int]:
        return len(self._held), len(self.links)

    def _solve(self, budget: Budget) -> Ending:
        """With too few shipments there may be no solution, so that verdict needs them all."""
        may_widen = self._are_sites_free
        while True:
            absent = self._absent()
            ending = self._lp.run(budget, confirm=may_widen and not absent.any())
            if ending is not Ending.INFEASIBLE or not absent.any() or not may_widen:
                break
            more = np.zeros(len(absent), bool)
            while not more.any():
                self._breadth *= 2
                more = self._likeliest() & absent
            self._add_shipments(np.flatnonzero(more))
        self._lp.set(solver="simplex")
        if ending is Ending.SOLVED:
            self.values, self.objective = self._held_values(), self._lp.objective
        return ending

    @property
    def _are_sites_free(self) -> bool:
        return self.site_bounds is self._relaxation.site_bounds

    def _held_values(self) -> Floats:
        values = np.zeros(len(self._whole.gain))
        values[self._held] = self._lp.values
        return self._relaxation.program.spread(values)

    def _usable(self) -> Mask:
        """The shipments whose sites may open."""
        instance = self._relaxation.instance
        can_open = np.ones(len(instance.sites) + 1, bool)  # The last is for flows with no gate.
        can_open[self._relaxation.facilities] = self.site_bounds[1] > 0
        return np.asarray(can_open[instance.catalogue.flow_gates[:, self._flows]].all(axis=0))

    def _priced(self) -> tuple[Indices, float]:
        """The shipments to add next, and the most that all absent ones could gain."""
        prices, rules = self._lp.prices, len(self._whole.row_lower)
        self.prices = prices[:rules]
        reduced_costs = -self._whole.gain - self.prices @ self._whole.matrix
        reduced_costs -= prices[rules:] @ self._link_rows
        self.reduced_costs = self._relaxation.program.spread(reduced_costs)
        if self._are_sites_free:
            self._ranking_costs = reduced_costs[: len(self._shipments)]
            self._vehicle_ranks = ranks(self._flows, self._ranking_costs)
        count = len(self._shipments)
        gaining = np.flatnonzero(self._absent() & self._usable() & (reduced_costs[:count] < 0))
        # A flow's vehicles share its bound, so only the best of them can use it.
        gaining = gaining[ranks(self._flows[gaining], reduced_costs[gaining]) == 0]
        gains = -reduced_costs[gaining] * self._relaxation.instance.flow_upper[self._flows[gaining]]
        is_leading = ranks(self._receivers[gaining], reduced_costs[gaining]) == 0
        is_leading |= ranks(self._senders[gaining], reduced_costs[gaining]) == 0
        return gaining[is_leading], float(gains.sum())

    def _absent(self) -> Mask:
        absent = np.ones(len(self._whole.gain), bool)
        absent[self._held] = False
        return absent[: len(self._shipments)]

    def _add_shipments(self, new: Indices) -> None:
        whole = self._whole
        entries = sparse.vstack([whole.matrix[:, new], self._link_rows[:, new]], format="csc")
        self._lp.add_columns(whole.gain[new], whole.upper[new], entries)
        self._held = np.concatenate([self._held, new])

    def _add_links(self, new: Indices) -> None:
        rows = self._formulation.link_rows(
            self._relaxation.program.columns, new, len(self._whole.gain)
        )
        self._lp.add_rows(rows[:, self._held])
        self._link_rows = sparse.vstack([self._link_rows, rows], format="csr")
        self.links = np.concatenate([self.links, new])

    def _guessed_costs(self) -> Floats:
        """What a ton costs in the question. Where that says nothing, what it costs everyone."""
        own = -self._whole.gain[: len(self._shipments)]
        common = -self._relaxation.instance.ledger.net_gain.per_unit[self._shipments]
        own, common = (costs / (np.abs(costs).sum() or 1.0) for costs in (own, common))
        return np.asarray(own + _WEIGHT_OF_ALL * common, float)

    def _likeliest(self, among: Mask | None = None) -> Mask:
        """Each flow's best vehicles, on each site's cheapest ways in and out."""
        is_likely = np.zeros(len(self._shipments), bool)
        is_leading = self._vehicle_ranks < math.ceil(self._breadth / 4)
        leading = np.flatnonzero(is_leading if among is None else is_leading & among)
        receivers, costs = self._receivers[leading], self._ranking_costs[leading]
        _, group, sizes = np.unique(receivers, return_inverse=True, return_counts=True)
        ways_in = np.clip(_FIRST_SHARE * sizes[group], _FIRST_SENDERS, _MOST_FIRST)
        is_likely[leading] = ranks(receivers, costs) < self._breadth * ways_in
        is_likely[leading] |= ranks(self._senders[leading], costs) < self._breadth * _FIRST_SENDERS
        return is_likely
