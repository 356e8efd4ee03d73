"""Local search on which sites are open, for networks too large to branch on."""

import itertools
from collections.abc import Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_NODES = 40


def rearrangements(kernel: Relaxation, opening: Floats, budget: Budget) -> Iterator[Floats]:
    """Ever better solutions: each frees the sites of one pool, and keeps all the others."""
    lp, current = kernel.lp, opening[kernel.facilities]
    lp.set_bounds(kernel.sites, current, current)
    if lp.run(budget) is not Ending.SOLVED:
        return
    instance = kernel.instance
    pool_of_site = instance.catalogue.pool[instance.deciders][kernel.facilities]
    best, pools, idle = lp.objective, np.unique(pool_of_site), 0

    def cutoff() -> float:
        return best + 1e-6 * max(abs(best), 1.0)

    for pool in itertools.cycle(pools):
        if idle == len(pools) or budget.remaining <= 0:
            return
        idle += 1
        lower, upper = (np.where(pool_of_site == pool, b, current) for b in kernel.site_bounds)
        for values in kernel.tree(cutoff, (lower, upper)).solutions(budget, _NODES):
            best, current, idle = lp.objective, np.round(values[kernel.sites]), 1
            yield kernel.program.spread(values)
