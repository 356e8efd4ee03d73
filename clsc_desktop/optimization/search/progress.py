"""What the steps of one search share: the best plan, the bound, and the time that is left."""

import math

from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.search.answers import Answer, Budget, Listener
from clsc_desktop.optimization.search.incumbent import Incumbent
from clsc_desktop.optimization.search.program import Formulation


class Progress:
    def __init__(self, formulation: Formulation, budget: Budget, listener: Listener | None) -> None:
        self.formulation, self.instance = formulation, formulation.instance
        self._budget, self._listener = budget, listener
        self.best = Incumbent(formulation, budget, self._report)
        self.bound = math.inf  # In the solver's units, as all objectives here.
        self.guide: Floats | None = None  # The best solution of the core with whole sites.

    @property
    def budget(self) -> Budget:
        return self._budget.once_there_is_a_plan() if self.best.solution else self._budget

    def renew(self, budget: Budget, listener: Listener | None) -> None:
        self._budget = self.best.budget = budget
        self._listener = listener

    def lower_bound_to(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = bound
            self._report()

    def is_over(self) -> bool:
        return self.bound <= self.best.cutoff() or self.budget.remaining <= 0

    def answer(self) -> Answer:
        solution = self.best.solution
        bound = max(self.bound, self.best.objective) / self.formulation.unit
        return Answer(solution, bound, solution is not None and self.bound <= self.best.cutoff())

    def _report(self) -> None:
        if self._listener:
            self._listener(self.answer())
