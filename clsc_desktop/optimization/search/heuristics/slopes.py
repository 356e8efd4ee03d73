"""Steers the LP away from half-empty trips, by pricing each ton at what it really cost last time.

This is dynamic slope scaling, a heuristic for fixed-charge networks. It proves nothing.
"""

import copy
from collections.abc import Callable, Iterator

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.least_shipments import lift_or_drop
from clsc_desktop.optimization.search.lp.program import Formulation

_ROUNDS = 15
_BAN_EVERY = 3
_CAUTION = 0.02


def fuller_loads(
    formulation: Formulation,
    values: Floats,
    opening: Floats,
    budget: Budget,
    has_plan: Callable[[], bool],
    among: Mask | None = None,
) -> Iterator[Floats]:
    """Until there is a plan, it plays safe: ever dearer trips, and no small shipments."""
    instance, repriced = formulation.instance, copy.copy(formulation)
    lower, upper = instance.bounds_with(opening)
    if among is not None:
        upper = np.where(among, upper, 0.0)
    markup = np.ones(instance.width)
    for round_number in range(_ROUNDS):
        used = values > NEGLIGIBLE_TONS
        paid_for = (instance.trips(values) * instance.load)[used]
        markup[used] = (markup[used] + paid_for / np.maximum(values, instance.least)[used]) / 2
        caution = 1.0 if has_plan() else 1.0 + _CAUTION * round_number
        repriced.per_trip = formulation.per_trip * markup * caution
        if round_number % _BAN_EVERY == 0 and has_plan():
            upper = np.where(used & (values < instance.least / 2), 0.0, upper)
        program = repriced.relaxed(lower, upper)
        lp = Highs(program.matrices, presolve="off")
        if lp.run(budget) is not Ending.SOLVED:
            return
        least, most = program.gather(instance.least), program.matrices.upper
        if not (has_plan() or lift_or_drop(lp, least, most, budget)):
            return
        previous, values = values, program.spread(lp.values)
        if (
            round_number % _BAN_EVERY == 0
            and round_number
            and has_plan()
            and np.allclose(values, previous)
        ):
            return
        yield values
