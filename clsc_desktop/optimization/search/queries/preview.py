"""A plan in milliseconds: sites and sources kept, and one LP from the basis of the last one."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search.answers import Answer, Budget
from clsc_desktop.optimization.search.incumbent import Incumbent
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.program import Formulation

DEVEX = 1  # The default pricing spends longer on setting up than a warm solve takes.
_last_basis: dict[Hashable, Any] = {}


def preview(
    instance: Instance,
    question: Question,
    budget: Budget,
    start: Floats,
    bases: dict[Hashable, Any] = _last_basis,
) -> Answer:
    """Whoever needs the same answers in every run brings their own `bases`."""
    instance = _keeping_sources(instance, start)
    formulation = Formulation(instance, question)
    program = formulation.relaxed(*instance.bounds_with(start[instance.sites]))
    lp = Highs(program.matrices, simplex_dual_edge_weight_strategy=DEVEX)
    layout = (program.columns.tobytes(), program.matrices.matrix.shape)
    if layout in bases:
        lp.start_from_basis(bases[layout])
    best = Incumbent(formulation, budget, lambda: None)
    ending = lp.run(budget)
    if ending is Ending.SOLVED:
        bases.clear()
        bases[layout] = lp.basis
        best.repair(program.spread(lp.values), rounds=1)
        if best.solution is None or np.isfinite(instance.vehicle_capacity).any():
            best.repair(start, rounds=1)  # The old trips are often better than rounded ones.
    return Answer(best.solution, -math.inf if ending is Ending.INFEASIBLE else math.inf, False)


def decided_as(instance: Instance, start: Floats) -> Instance:
    """A copy with the sites and sources of `start`, as far as the statuses allow."""
    return _keeping_sources(instance, start, instance.bounds_with(start[instance.sites]))


def _keeping_sources(
    instance: Instance, start: Floats, bounds: tuple[Floats, Floats] | None = None
) -> Instance:
    """A customer that receives nothing in `start` is still free to choose."""
    catalogue, sources = instance.catalogue, instance.catalogue.columns["source"]
    lower, upper = bounds or (instance.lower.copy(), instance.upper.copy())
    if len(sources):
        counted = np.flatnonzero(catalogue.source >= 0)
        tons = np.bincount(catalogue.source[counted], start[counted], len(sources))
        is_decided = (np.bincount(catalogue.sourcing, tons) > 0)[catalogue.sourcing]
        lower[sources[is_decided]] = upper[sources[is_decided]] = tons[is_decided] > 0
        upper[counted] *= upper[sources][catalogue.source[counted]]
    return instance.within(lower, upper)
