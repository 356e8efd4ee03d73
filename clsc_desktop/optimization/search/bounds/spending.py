"""Bounds from money, for data whose limits are so large that they are as good as none.

A capacity of 999,999,999 lets a site that is open by a billionth carry a ton, and HiGHS takes a
billionth for zero. No better plan can ship more than its whole budget would pay for.
"""

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.conditions import max_premium
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Condition, Question


def affordable(instance: Instance, question: Question, score: float) -> Floats:
    """The most of each of the rules' variables in any plan that reaches `score`."""
    conditions = [*question.conditions, *max_premium(instance)]
    if not question.levels:
        conditions.append(Condition(question.figure, score))
    most = np.full(instance.system.matrix.shape[1], np.inf)
    for figure, least, levels in conditions:
        if figure is None or not figure.only_costs or any(n > 0 for n in levels.values()):
            continue
        budget = sum(n * question.levels[name].lower for name, n in levels.items() if n) - least
        lowest_price = np.full(len(most), np.inf)
        np.minimum.at(lowest_price, instance.variable, -figure.per_unit)
        priced = lowest_price > 0
        most[priced] = np.minimum(most[priced], 1.001 * max(budget, 0.0) / lowest_price[priced])
    most[instance.catalogue.rules.is_binary] = 1.0
    return most
