"""Local search on which sites are open, for networks too large to branch on."""

import itertools
from collections.abc import Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.core import Core
from clsc_desktop.optimization.highs import Ending
from clsc_desktop.optimization.question import Budget
from clsc_desktop.optimization.tree import Tree

_NODES = 40


def rearrangements(kernel: Core, opening: Floats, budget: Budget) -> Iterator[Floats]:
    """Ever better solutions: each frees one group of sites, and keeps all the others."""
    instance, lp = kernel.instance, kernel.lp
    positions = np.searchsorted(instance.sites, kernel.program.columns[kernel.sites])
    current = opening[positions]
    lp.set_bounds(kernel.sites, current, current)
    if lp.run(budget) is not Ending.SOLVED:
        return
    best, groups, idle = lp.objective, _groups(kernel, positions), 0
    for group in itertools.cycle(groups):
        if idle == len(groups) or budget.remaining <= 0:
            return
        idle += 1
        lower, upper = current.copy(), current.copy()
        lower[group], upper[group] = (bounds[group] for bounds in kernel.site_bounds)
        cutoff = best + 1e-6 * max(abs(best), 1.0)
        tree = Tree(lp, kernel.sites, lower, upper, lambda least=cutoff: least)  # type: ignore[misc]
        for values in tree.solutions(budget, _NODES):
            if lp.objective > best:
                best, current, idle = lp.objective, np.round(values[kernel.sites]), 1
                yield kernel.program.spread(values)


def _groups(kernel: Core, positions: Indices) -> list[Indices]:
    """Sites that can stand in for each other: one chain's plants, or the centers, in a period."""
    network = kernel.instance.network
    keys = list(network.facilities)
    groups: dict[tuple[str, str], list[int]] = {}
    for number, position in enumerate(positions):
        site, period = keys[position]
        groups.setdefault((network.sites[site].chain, period), []).append(number)
    return [np.array(group) for group in groups.values()]
