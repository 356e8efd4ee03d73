"""Steers the LP away from half-empty trips, by pricing each ton at what it really cost last time.

This is dynamic slope scaling, a heuristic for fixed-charge networks. It proves nothing.
"""

import copy
from collections.abc import Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.highs import Ending, Highs
from clsc_desktop.optimization.program import Formulation
from clsc_desktop.optimization.question import Budget

_ROUNDS = 15
_BAN_EVERY = 3


def fuller_loads(
    formulation: Formulation, values: Floats, opening: Floats, budget: Budget
) -> Iterator[Floats]:
    instance, repriced = formulation.instance, copy.copy(formulation)
    lower, upper = instance.bounds_with(opening)
    markup = np.ones(instance.width)
    for round_number in range(_ROUNDS):
        used = values > NEGLIGIBLE_TONS
        paid_for = (instance.trips(values) * instance.load)[used]
        markup[used] = (markup[used] + paid_for / np.maximum(values, instance.least)[used]) / 2
        repriced.per_trip = formulation.per_trip * markup
        if round_number % _BAN_EVERY == 0:
            upper = np.where(used & (values < instance.least / 2), 0.0, upper)
        program = repriced.relaxed(lower, upper)
        lp = Highs(program.matrices, presolve="off")
        if lp.run(budget) is not Ending.SOLVED:
            return
        previous, values = values, program.spread(lp.values)
        if round_number % _BAN_EVERY == 0 and round_number and np.allclose(values, previous):
            return
        yield values
