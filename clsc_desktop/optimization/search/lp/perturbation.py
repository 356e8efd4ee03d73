"""A perturbation that breaks the ties of a question which is indifferent to most of the network.

Without it the LP of one actor's best has countless optima, most of them absurd, and is slow.
"""

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.search.lp.program import Formulation

_WEIGHT = 0.002  # Beside the question's own figure.


def perturbation_of(formulation: Formulation) -> Floats:
    """A gain for each column, to be added to the question's."""
    instance, question = formulation.instance, formulation.question
    wanted = question.perturbation or instance.ledger.net_gain
    rates = wanted.per_unit + wanted.per_trip / instance.load
    if question.levels or len(instance.network.actors) == 1 or not rates.any():
        return np.zeros(instance.width)
    return np.asarray(
        _WEIGHT * magnitude(formulation.per_unit[0]) / magnitude(rates) * rates, float
    )


def magnitude(gains: Floats) -> float:
    """How much a figure weighs beside another. Prohibitive prices would swamp a plain sum."""
    sizes = np.abs(gains[gains != 0])
    return float(np.median(sizes)) * len(sizes) if len(sizes) else 0.0
