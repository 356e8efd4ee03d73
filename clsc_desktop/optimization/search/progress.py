"""What the steps of one search share: the best plan, the bound, and the time that is left."""

import math

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.search.answers import Answer, Budget, Listener
from clsc_desktop.optimization.search.incumbent import Incumbent
from clsc_desktop.optimization.search.lp.program import Formulation
from clsc_desktop.optimization.search.proofs import is_refuted


class Progress:
    def __init__(self, formulation: Formulation, budget: Budget, listener: Listener | None) -> None:
        self.formulation, self.instance = formulation, formulation.instance
        self._budget, self._listener = budget, listener
        self.best = Incumbent(formulation, budget, self._report)
        self.bound = math.inf  # In the solver's units, as all objectives here.
        self._is_refuted = False
        self.guide: Floats | None = None  # The best solution of the relaxation with whole sites.

    @property
    def budget(self) -> Budget:
        return self._budget.once_there_is_a_plan() if self.best.solution else self._budget

    def renew(self, budget: Budget, listener: Listener | None) -> None:
        self._budget = self.best.budget = budget
        self._listener = listener

    def lower_bound_to(self, bound: float) -> None:
        if bound < self.bound and not self._is_refuted:
            self.bound = bound
            self._report()

    def is_over(self) -> bool:
        return self.bound <= self.best.cutoff() or self.budget.remaining <= 0

    def answer(self) -> Answer:
        solution = self.best.solution
        bound = max(self.bound, self.best.objective)  # They differ that way by rounding alone.
        is_proved = solution is not None and self.bound <= self.best.cutoff()
        return Answer(solution, bound / self.formulation.unit, is_proved, self._is_refuted)

    def _report(self) -> None:
        formulation, found = self.formulation, self.best.solution
        size = formulation.question.least_size
        if found and is_refuted(self.bound / formulation.unit, found.score, size):
            self.bound, self._is_refuted = math.inf, True  # Later bounds may share the fault.
        if self._listener:
            self._listener(self.answer())
