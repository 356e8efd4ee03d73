"""Prices that stand in for a question's conditions.

A condition is a row over all shipments, and makes each step of the simplex method several times
as slow. So the large LP has prices in their place. A small LP, on the shipments that have lately
been in use or nearly so, keeps the conditions and corrects the prices.
"""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.model.question import MAGNIFIER
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs, Matrices
from clsc_desktop.optimization.search.lp.least_shipments import lift_or_drop
from clsc_desktop.optimization.search.lp.perturbation import magnitude
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_REMEMBERED = 5  # Solutions, whose shipments stay on offer.
_GROWTH = 5.0  # The small LP may miss a condition at this many times its price.
_HIGHEST_PRICE = 1e5  # Beside the usual.
_NO_MISS, _NO_GAIN = 1e-6, 1e-6


class Balance(NamedTuple):
    values: Floats
    objective: float
    keeps_conditions: bool
    prices: Floats


class Multipliers:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._whole = relaxation, relaxation.program.matrices
        self._rules, self._count = len(relaxation.instance.rows[1]), len(relaxation.program.columns)
        conditions = self._whole.matrix.tocsr()[self._rules :]
        self._figures, self._levels = conditions[:, : self._count], conditions[:, self._count :]
        self._least = self._whole.row_lower[self._rules :]
        self._recent: deque[Mask] = deque(maxlen=_REMEMBERED)
        self.prices = self._first_prices() if len(self._least) else np.zeros(0)

    def gain(self) -> Floats:
        """Of each column of the relaxation, with the conditions priced in."""
        return np.asarray(self._whole.gain[: self._count] + self.prices @ self._figures)

    def constant(self) -> float:
        """With this added, the best that `gain` can reach is a bound on the question."""
        whole, levels = self._whole, slice(self._count, None)
        gains = whole.gain[levels] + self.prices @ self._levels
        moving = np.abs(gains) > _NO_GAIN
        ends = np.where(gains > 0, whole.upper[levels], whole.lower[levels])
        return float(gains[moving] @ ends[moving] - self.prices @ self._least)

    def balance(
        self, values: Floats, among: Mask, sites: tuple[Floats, Floats], budget: Budget,
        caution: float = 0.0,
    ) -> Balance | None:  # fmt: skip
        """The best mix of these shipments and earlier ones, within the bounds on the `sites`.

        With `caution` it leaves no small shipments, and that many times the room for whole trips.
        """
        relaxation, instance = self._relaxation, self._relaxation.instance
        self._recent.append(values > 0)
        is_offered = np.logical_or.reduce([among, *self._recent])[relaxation.program.columns]
        is_offered[relaxation.program.columns >= instance.catalogue.count] = True
        columns = np.flatnonzero(np.append(is_offered, np.ones(self._levels.shape[1], bool)))
        lower, upper = self._whole.lower.copy(), self._whole.upper.copy()
        lower[relaxation.sites], upper[relaxation.sites] = sites
        row_lower = self._whole.row_lower.copy()
        uncounted = instance.trips(values) - values / instance.load
        row_lower[self._rules :] -= caution * relaxation.formulation.per_trip[1:] @ uncounted
        gain = self._whole.gain + relaxation.program.gather(relaxation.perturbation)
        model = replace(self._whole, gain=gain, lower=lower, upper=upper, row_lower=row_lower)
        own = abs(self._whole.gain[: self._count] @ values[relaxation.program.columns]) / MAGNIFIER
        usual = max(float(own + self._whole.gain[self._count :].clip(0.0).sum()), 1.0)
        fines = np.clip(_GROWTH * self.prices, usual, _HIGHEST_PRICE * usual)
        model = _with_misses(model.of_columns(columns), fines)
        lp = Highs(model, solver="ipm")
        if lp.run(budget) is not Ending.SOLVED:
            return None
        prices = lp.prices[self._rules :].clip(0.0)
        if caution:
            lp.set(solver="simplex")
            least = relaxation.program.gather(instance.least)[columns]
            if not lift_or_drop(lp, least, model.upper, budget):
                return None
        mixed, misses = np.zeros(len(gain)), lp.values[len(columns) :]
        mixed[columns] = lp.values[: len(columns)]
        return Balance(
            relaxation.program.spread(mixed), lp.objective, misses.sum() < _NO_MISS, prices
        )

    def _first_prices(self) -> Floats:
        """Those at which the levels are at their best, if every figure is nearly at its own.

        The interior-point method spreads a price evenly over conditions that tie.
        """
        whole, levels = self._whole, slice(self._count, None)
        if not self._levels.shape[1]:  # The conditions then weigh as much as the objective.
            own, *others = map(magnitude, self._relaxation.formulation.per_unit)
            return np.full(len(others), own / (sum(others) or 1.0))
        has_figure = np.diff(self._figures.indptr) > 0
        model = Matrices(
            gain=whole.gain[levels],
            offset=0.0,
            lower=whole.lower[levels],
            upper=whole.upper[levels],
            matrix=self._levels.tocsc(),
            row_lower=np.where(has_figure, -0.99 * MAGNIFIER, self._least),
            row_upper=np.full(len(self._least), np.inf),
            is_integer=whole.is_integer[levels],
        )
        lp = Highs(model, solver="ipm", run_crossover="off", presolve="off")
        is_solved = lp.run(Budget()) is Ending.SOLVED
        return np.maximum(lp.prices, 0.0) if is_solved else np.zeros(len(self._least))


def _with_misses(model: Matrices, prices: Floats) -> Matrices:
    """The last rows may be missed, each at its price."""
    height, count = len(model.row_lower), len(prices)
    misses = sparse.eye_array(height, count, k=count - height, format="csc")
    return replace(
        model,
        gain=np.append(model.gain, -prices),
        lower=np.append(model.lower, np.zeros(count)),
        upper=np.append(model.upper, np.full(count, np.inf)),
        matrix=sparse.hstack([model.matrix, misses], format="csc"),
        is_integer=np.append(model.is_integer, np.zeros(count, bool)),
    )
