"""Quick estimates of several optima on one network: one LP, and a warm start for each."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.program import Formulation
from clsc_desktop.optimization.search.queries.preview import DEVEX

_last_bases: dict[Hashable, tuple[Hashable, Any]] = {}


class Estimator:
    """The sites that are open in `start` stay open, and any other may be open in part."""

    def __init__(self, instance: Instance, start: Floats) -> None:
        self._instance, sites = instance, instance.sites
        lower = instance.lower.copy()
        lower[sites] = np.clip(start[sites], lower[sites], instance.upper[sites])
        self._program = Formulation(instance, Question()).relaxed(lower, instance.upper)
        self._lp = Highs(self._program.matrices, simplex_dual_edge_weight_strategy=DEVEX)
        self._layout = (self._program.columns.tobytes(), self._program.matrices.matrix.shape)

    def best(self, figure: Linear, topic: Hashable, budget: Budget) -> Floats | None:
        """The columns at the figure's maximum. The next call on this `topic` starts from there."""
        self._lp.set_gain(self._rates(figure)[self._program.columns])
        layout, basis = _last_bases.get(topic, (None, None))
        if layout == self._layout:
            self._lp.start_from_basis(basis)
        if self._lp.run(budget) is not Ending.SOLVED:
            return None
        _last_bases[topic] = self._layout, self._lp.basis
        values = self._program.spread(self._lp.values)
        return None if self._instance.is_at_artificial_bound(values) else values

    def value(self, figure: Linear, values: Floats) -> float:
        return float(self._rates(figure) @ values)

    def _rates(self, figure: Linear) -> Floats:
        rates: Floats = figure.per_unit + figure.per_trip / self._instance.load
        return rates
