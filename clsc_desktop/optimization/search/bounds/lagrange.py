"""A bound nearly as tight as the LP's with all its links, in a fraction of the time.

It is Lagrangian relaxation. Every rule that joins sites is replaced by a price, so that each site
just takes the flows that gain it most. Any prices give a true bound: those of an LP are the start,
and the prices of the equations that join throughputs, such as demand, are then improved by
subgradient steps. Which rows are which is read from the rows themselves.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.model.throughputs import facility_of
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs, Matrices
from clsc_desktop.optimization.search.lp.knapsack import taken
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_MOMENTUM = 0.8
_FIRST_STRIDE, _LAST_STRIDE, _PATIENCE = 1.0, 0.004, 15
_NEWS = 0.05  # The weight of the latest step, in how often a facility has been open.
_MOST_STEPS = 1500
_ROUNDING = 1e-9


def lagrangian_bounds(
    relaxation: Relaxation, gain: Floats, prices: Floats, reached: float, budget: Budget
) -> Iterator[tuple[float, Floats]]:
    """Ever lower bounds on the gain, from an LP's `prices`. The steps aim at what is `reached`.

    With each comes how often each facility has lately been open.
    """
    lagrangian = _Lagrangian(relaxation, gain, prices)
    changes = direction = np.zeros(len(lagrangian.sides))
    frequency = np.zeros(len(relaxation.instance.sites))
    best, stride, idle = np.inf, _FIRST_STRIDE, 0
    for _ in range(_MOST_STEPS):
        if stride < _LAST_STRIDE or (solved := lagrangian.solve(changes, budget)) is None:
            return
        bound, misses, opening = solved
        frequency = frequency + _NEWS * (opening - frequency)
        idle = 0 if bound < best else idle + 1
        if idle == _PATIENCE:
            stride, idle = stride / 2, 0
        if bound < best:
            yield (best := bound), frequency
        direction = _MOMENTUM * direction + (1 - _MOMENTUM) * misses
        scaled = direction / lagrangian.sizes
        if not (length := float(direction @ scaled)):
            return
        changes = changes + (1 - _MOMENTUM) * stride * (best - reached) / length * scaled


class _Lagrangian:
    """Keeps the facilities' gates, the sums that give their throughput, and the rows on sites."""

    def __init__(self, relaxation: Relaxation, gain: Floats, prices: Floats) -> None:
        self._instance = instance = relaxation.instance
        catalogue, system, rules = instance.catalogue, instance.system, instance.catalogue.rules
        self._sums = sums = catalogue.throughputs
        # The switches come first, then the counts that follow from them.
        counts = instance.variable[~catalogue.is_quantity & ~catalogue.is_whole]
        self._deciding = np.concatenate([rules.columns["open"], counts])
        facilities = facility_of(rules)
        # What takes up a facility's room: its flows, and any throughput that is no sum of flows.
        unsummed = np.setdiff1d(np.flatnonzero(facilities >= 0), sums.handled)
        self._users = np.concatenate([sums.flows, unsummed])
        self._weights = np.append(sums.weights, np.ones(len(unsummed)))
        self._facility = np.concatenate([sums.facility, facilities[unsummed]])
        self._is_free = facilities < 0
        self._is_free[self._deciding] = self._is_free[sums.flows] = False
        on_sites, on_room, repriced = self._sorted_rows(facilities)

        height, (_, row_lower, row_upper) = len(rules.row_labels), instance.rows
        sides = np.where(prices > 0, row_lower, row_upper)
        prices = np.where(np.isfinite(sides), prices, 0.0)
        prices[np.concatenate([on_sites, on_room, sums.rows])] = 0.0
        prices[height : height + len(instance.sites)] = 0.0  # The facilities' gates.
        reduced_costs = relaxation.variable_reduced_costs(gain, prices)
        is_possible = np.isfinite(reduced_costs)
        self._reduced_costs = np.where(is_possible, reduced_costs, 0.0)
        self._constant = (
            prices[prices != 0] @ sides[prices != 0] - relaxation.program.matrices.offset
        )

        self._lower, self._upper = np.zeros(rules.width), np.zeros(rules.width)
        self._lower[instance.variable], self._upper[instance.variable] = (
            relaxation.lower,
            relaxation.upper,
        )
        self._upper[: len(instance.flow_upper)] = instance.flow_upper
        self._upper *= is_possible

        self._rows, self.sides = system.matrix[repriced], system.row_upper[repriced]
        self._columns = self._rows.T.tocsr()
        self.sizes = np.maximum(abs(self._rows).multiply(self._upper).max(axis=1).toarray(), 1.0)
        self._sites_lp = self._lp_of_sites(on_sites)

    def solve(self, changes: Floats, budget: Budget) -> tuple[float, Floats, Floats] | None:
        """At prices changed so: the bound, each repriced rule's shortfall, and the open sites."""
        reduced_costs = self._reduced_costs - self._columns @ changes
        values = np.where(reduced_costs < 0, self._upper, self._lower) * self._is_free
        gains = -reduced_costs[self._users] / self._weights  # For each unit of throughput.
        gains[: len(self._sums.flows)] -= reduced_costs[self._sums.handled]
        gaining = np.flatnonzero(gains > 0)
        users, weights = self._users[gaining], self._weights[gaining]
        facility, gains, rooms = self._facility[gaining], gains[gaining], self._instance.site_rooms
        used = taken(facility, gains, self._upper[users] * weights, rooms)
        worth = -reduced_costs[self._deciding]
        worth[: len(rooms)] += np.bincount(facility, gains * used, len(rooms))
        self._sites_lp.set_gain(worth)
        if self._sites_lp.run(budget) is not Ending.SOLVED:
            return None
        bound = (
            self._sites_lp.objective
            - reduced_costs @ values
            - self._constant
            - changes @ self.sides
        )
        bound += _ROUNDING * np.abs(changes) @ self.sizes  # Steps can run away to huge prices.
        values[self._deciding] = decided = self._sites_lp.values
        values[users] = used / weights * decided[facility]
        return float(bound), self.sides - self._rows @ values, decided[: len(rooms)]

    def _sorted_rows(self, facilities: Indices) -> tuple[Indices, Indices, Indices]:
        """Those on sites alone, the capacities that the gates repeat, and those to be repriced.

        Only an equation is repriced, since the steps give a price either sign.
        """
        rules = self._instance.catalogue.rules
        entries = rules.structure
        column, is_deciding = entries.column, np.isin(entries.column, self._deciding)
        is_flow, is_summed = column < len(rules.columns["flow"]), np.isin(column, self._sums.flows)
        is_total = facilities[column] >= 0
        is_stranger = (is_flow & ~is_summed) | is_total | (rules.is_binary[column] & ~is_deciding)
        joins = entries.is_equation & (entries.per_row(is_summed) > 0)
        return (
            np.flatnonzero(entries.per_row(~is_deciding) == 0),
            np.flatnonzero(rules.rows_of([capacity])),
            np.flatnonzero(joins & (entries.per_row(is_stranger) == 0)),
        )

    def _lp_of_sites(self, rows: Indices) -> Highs:
        system, columns = self._instance.system, self._deciding
        return Highs(
            Matrices(
                gain=np.zeros(len(columns)),
                offset=0.0,
                lower=self._lower[columns],
                upper=self._upper[columns],
                matrix=sparse.csc_array(system.matrix[rows][:, columns]),
                row_lower=system.row_lower[rows],
                row_upper=system.row_upper[rows],
                is_integer=np.zeros(len(columns), bool),
            )
        )
