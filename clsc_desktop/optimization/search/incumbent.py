"""Keeps the best plan so far, and makes real plans out of relaxed ones."""

import logging
import math
from collections.abc import Callable

import numpy as np

from clsc_desktop.analysis.audit.audit import AuditError, audit
from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.search.answers import Budget, Solution
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.program import Formulation
from clsc_desktop.optimization.search.lp.rounding import whole_choices, whole_sites

_TRIMMING_ROUNDS = 3
_INTERIOR_POINT_COLUMNS = 8000  # Under conditions, it is the faster from here on.
_log = logging.getLogger(__name__)


class Incumbent:
    def __init__(
        self, formulation: Formulation, budget: Budget, improved: Callable[[], None]
    ) -> None:
        self._formulation, self._instance = formulation, formulation.instance
        self.budget, self._improved = budget, improved
        self.solution: Solution | None = None
        self.objective = -math.inf  # In the solver's units.

    def has_plan(self) -> bool:
        return self.solution is not None

    def cutoff(self) -> float:
        """A bound at or below this proves the plan."""
        if self.solution is None:
            return -math.inf
        allowance = self._formulation.question.allowance(self.solution.score)
        return self.objective + allowance * self._formulation.unit

    @property
    def in_use(self) -> Mask:
        return self.solution.values > 0 if self.solution else np.zeros(self._instance.width, bool)

    def sites_of(self, values: Floats) -> Floats:
        return whole_sites(self._instance, values)

    def repair(
        self, values: Floats, rounds: int = _TRIMMING_ROUNDS, perturbation: Floats | None = None
    ) -> bool:
        """Keeps the sites and shipments in use, at their least size and true trip cost: one LP.

        Says whether that gave a plan, better or not. `perturbation` is for the LP alone.
        """
        instance = self._instance
        trips = instance.trips(values)
        for done in range(rounds):
            sites = self.sites_of(values)
            program = self._formulation.fixed(sites, whole_choices(instance, values), trips)
            lp = Highs(program.matrices, presolve="off")
            if (
                len(program.columns) > _INTERIOR_POINT_COLUMNS
                and len(self._formulation.per_unit) > 1
            ):
                lp.set(solver="ipm", presolve="on")
            if perturbation is not None:
                lp.set_gain(program.matrices.gain + program.gather(perturbation))
            if lp.run(self.budget) is not Ending.SOLVED:
                return done > 0
            objective = lp.objective
            if perturbation is not None:
                objective -= float(program.gather(perturbation) @ lp.values)
            values = program.spread(
                np.clip(lp.values, program.matrices.lower, program.matrices.upper)
            )
            values[instance.sites] = self.sites_of(values)
            needed = instance.trips(values)
            if not ((needed < trips) & self._formulation.trips_help).any():
                self._offer(values, objective)
            # The LP may have emptied a site or a trip; without paying for it, it does better.
            saves_trips = ((needed < trips) & self._formulation.trips_matter).any()
            if not saves_trips and (values[instance.sites] == sites).all():
                break
            trips = needed
        return True

    def _offer(self, values: Floats, objective: float) -> None:
        if objective > self.objective + 1e-9 * max(abs(objective), 1.0):
            plan = self._instance.plan(values)
            try:
                figures = audit(self._instance.network, plan)
            except AuditError as error:  # Rounding, on badly scaled data. Another plan may pass.
                _log.warning("A plan was rejected. %s", error)
                return
            self.objective = objective
            self.solution = Solution(values, objective / self._formulation.unit, plan, figures)
            self._improved()
