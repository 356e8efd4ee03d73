"""A plan in milliseconds: sites and sources kept, and one LP from the basis of the last one."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search.answers import Answer, Budget
from clsc_desktop.optimization.search.highs import Ending, Highs
from clsc_desktop.optimization.search.incumbent import Incumbent
from clsc_desktop.optimization.search.program import Formulation
from clsc_desktop.optimization.search.rounding import whole_choices

DEVEX = 1  # The default pricing spends longer on setting up than a warm solve takes.
_last_basis: dict[Hashable, Any] = {}


def preview(instance: Instance, question: Question, budget: Budget, start: Floats) -> Answer:
    formulation = Formulation(instance, question)
    lower, upper = instance.bounds_with(start[instance.sites])
    lower[instance.choices] = upper[instance.choices] = whole_choices(instance, start)
    program = formulation.relaxed(lower, upper)
    lp = Highs(program.matrices, simplex_dual_edge_weight_strategy=DEVEX)
    layout = (program.columns.tobytes(), program.matrices.matrix.shape)
    if layout in _last_basis:
        lp.start_from_basis(_last_basis[layout])
    best = Incumbent(formulation, budget, lambda: None)
    if lp.run(budget) is Ending.SOLVED:
        _last_basis.clear()
        _last_basis[layout] = lp.basis
        best.repair(program.spread(lp.values), rounds=1)
        if best.solution is None or np.isfinite(instance.vehicle_capacity).any():
            best.repair(start, rounds=1)  # The old trips are often better than rounded ones.
    return Answer(best.solution, math.inf, is_proved=False)
