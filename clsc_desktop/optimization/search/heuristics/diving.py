"""Decides the sites of a large-scale network, by opening those that the LP opens most.

Closing the least open instead would settle little, and lose the sites that are needed.
"""

import math
from collections.abc import Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.branch_and_bound import WHOLE
from clsc_desktop.optimization.search.lp.column_generation import ColumnGeneration
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_FEW_POOLS = 4
_CLOSE_ENOUGH = 1e-3
# A step opens this part of the sites that a pool still calls for.
_SHARE_AT_ONCE, _SHARE_AMONG_MANY = 3, 1.5


def dive(master: ColumnGeneration, relaxation: Relaxation, budget: Budget) -> bool:
    """Leaves the master LP solved with whole sites, and says whether that worked."""
    while budget.remaining > 0:
        step = _Step(relaxation, master.values, *master.site_bounds)
        if not step.queues:
            return True
        if not any(master.with_sites(*bounds, budget, _CLOSE_ENOUGH) for bounds in step.attempts()):
            return False
    return False


class _Step:
    def __init__(
        self, relaxation: Relaxation, values: Floats, lower: Floats, upper: Floats
    ) -> None:
        instance = relaxation.instance
        self._lower, self._upper = lower, upper
        self._opening = opening = values[relaxation.program.columns[relaxation.sites]]
        self._pools = pools = instance.catalogue.pool[relaxation.facilities]
        self._rooms = instance.site_rooms[relaxation.facilities]
        self._tons = (instance.catalogue.gate_members @ values)[relaxation.facilities]
        undecided = np.flatnonzero((opening > WHOLE) & (opening < 1 - WHOLE) & (lower < upper))
        ranked = undecided[np.argsort(-opening[undecided], kind="stable")]
        # Each pool's undecided sites, the most open first.
        self.queues = [ranked[pools[ranked] == pool] for pool in np.unique(pools[ranked])]

    def attempts(self) -> Iterator[tuple[Floats, Floats]]:
        """New bounds on the sites, the boldest first."""
        share = _SHARE_AT_ONCE if len(self.queues) <= _FEW_POOLS else _SHARE_AMONG_MANY
        lower, upper, opening_all = self._lower.copy(), self._upper.copy(), self._lower.copy()
        for queue in self.queues:
            chosen = queue[: math.ceil(self._opening[queue].sum() / share)]
            opening_all[chosen] = 1.0
            if (spare := self._spare_sites(queue)) is None:
                lower[chosen] = 1.0
            else:
                upper[spare] = 0.0
        yield lower, upper
        if (upper < self._upper).any():
            yield opening_all, self._upper
        # A rule such as a group's max_open is in the way.
        first = np.arange(len(lower)) == self.queues[0][0]
        yield np.where(first, 1.0, self._lower), self._upper
        yield self._lower, np.where(first, 0.0, self._upper)

    def _spare_sites(self, queue: Indices) -> Mask | None:
        """All but the pool's open sites, if those can do its work and little more is called for."""
        in_pool = self._pools == self._pools[queue[0]]
        is_open = in_pool & (self._opening >= 1 - WHOLE)
        has_room = self._rooms[is_open].sum() >= self._tons[in_pool].sum() * (1 - WHOLE)
        return in_pool & ~is_open if has_room and self._opening[queue].sum() < 0.5 else None
