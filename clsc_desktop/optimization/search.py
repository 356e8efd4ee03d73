"""The solver's steps. docs/solver.md explains them, and why the bound holds."""

import math
from collections.abc import Callable

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.core import Core
from clsc_desktop.optimization.highs import Ending, Highs
from clsc_desktop.optimization.incumbent import Incumbent
from clsc_desktop.optimization.instance import Instance
from clsc_desktop.optimization.program import Formulation
from clsc_desktop.optimization.question import Answer, Budget, Question, Solution
from clsc_desktop.optimization.tree import Tree

Listener = Callable[[Answer], None]

_LARGE = 8000  # Columns. Beyond this the tree is too slow to be the source of plans.
_MOST_SITE_NODES = 3000
_LIGHT_SEARCH = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}


def solve(
    instance: Instance,
    question: Question,
    budget: Budget,
    start: Floats | None = None,
    listener: Listener | None = None,
    thorough: bool = True,
) -> Answer:
    """The best plan within the budget. `start` holds the values of an earlier solution.

    Unless `thorough`, the search ends after a fixed amount of work, proved or not.
    """
    return _Search(Formulation(instance, question), budget, listener, thorough).run(start)


class _Search:
    def __init__(
        self, formulation: Formulation, budget: Budget, listener: Listener | None, thorough: bool
    ) -> None:
        self.formulation, self.instance, self.budget = formulation, formulation.instance, budget
        self.listener, self.thorough = listener, thorough
        self.best = Incumbent(formulation, budget, self._report)
        self.bound = math.inf  # In the solver's units, as all objectives here.
        self.core = Core(formulation, self.instance.lower, self.instance.upper)
        self.tree = self.core.tree(self.best.cutoff)
        self.is_large = self.instance.width > _LARGE

    def run(self, start: Floats | None) -> Answer:
        if start is not None:
            self.best.repair(start)
        for step in (
            self.relax, self.dive, self.rearrange_sites, self.branch_on_sites, self.count_trips,
            self.branch_on_sites, self.finish,
        ):  # fmt: skip
            if self._is_over():
                break
            import time; t = time.time()
            step()
            LOG.append(f"{step.__name__[:4]} {time.time()-t:.2f}s n{self.tree.solved_nodes} {self.best.objective/self.formulation.unit:.6g}/{self.bound/self.formulation.unit:.6g}")
        return self._answer()

    def relax(self) -> None:
        """The core as an LP, tightened by lane links: a first bound and a first plan."""
        for values, objective in self.core.tightenings(self.budget):
            self._lower_bound_to(objective)
            if values is not None and self.best.solution is None:
                self.best.repair(values)
            if self._is_over():
                return

    def dive(self) -> None:
        """Rounds the sites a few at a time, on the shipments that look promising."""
        if self.is_large:
            kernel = self.core.kernel(self.best.in_use)
            if (values := kernel.dive(self.budget)) is not None:
                self.best.repair(values)

    def rearrange_sites(self) -> None:
        """Searches a few sites at a time around the best plan, until no group gains."""
        if not self.is_large or not self.thorough:
            return

    def branch_on_sites(self) -> None:
        most = _MOST_SITE_NODES if self.thorough else 200
        for values in self.tree.solutions(self.budget, most):
            self.best.repair(self.core.program.spread(values))
            self._lower_bound_to(self.tree.bound)
        self._lower_bound_to(self.tree.bound)

    def count_trips(self) -> None:
        """Whole trips on a short list of shipments, with the most promising sites fixed."""
        guide = self.best.guide
        if guide is None:
            return
        instance = self.instance
        lower, upper = instance.lower.copy(), instance.upper.copy()
        lower[instance.sites] = upper[instance.sites] = self.best.sites_of(guide)
        core = Core(self.formulation, lower, upper)
        if core.lp.run(self.budget) is not Ending.SOLVED:
            return
        upper = core.shortlist(self.best.in_use | (guide > 0), EXTRA)
        if OWN:
            program = self.formulation.relaxed(lower, upper, np.ones(instance.width, bool))
            m = program.matrices
            ints = np.flatnonzero(m.is_integer)
            tree = Tree(Highs(m, presolve="off"), ints, m.lower[ints], m.upper[ints], lambda: self.best.objective)
            for values in tree.solutions(self.budget, OWN):
                self.best.repair(program.spread(values))
                if self._is_over(): break
        else:
            self._solve_exactly(lower, upper, -math.inf, is_whole_model=False)

    def finish(self) -> None:
        """The full model, for all sites that the tree has not settled."""
        if not self.thorough and self.best.solution is not None:
            return
        instance = self.instance
        lower, upper = instance.lower.copy(), instance.upper.copy()
        sites = self.core.program.columns[self.core.sites]
        lower[sites], upper[sites], outside = self.tree.unsettled_box()
        self._solve_exactly(lower, upper, outside, is_whole_model=True)

    def _solve_exactly(self, lower: Floats, upper: Floats, outside: float, is_whole_model: bool) -> None:
        everything: Mask = np.ones(self.instance.width, bool)
        program = self.formulation.relaxed(lower, upper, everything, self.core.links)
        question = self.formulation.question
        share = 0.98 if is_whole_model else 0.5
        mip = Highs(
            program.matrices,
            as_mip=True,
            mip_rel_gap=share * question.gap if question.is_money else 0.0,
            mip_abs_gap=share * question.gap * self.formulation.unit,
            **_LIGHT_SEARCH, **(OPT if is_whole_model else KOPT),
        )
        if self.best.solution is not None:
            mip.start_from(*program.start(self.best.solution.values, self.instance.trips(self.best.solution.values)))

        def is_enough(bound: float) -> bool:
            if is_whole_model and bound > -math.inf:
                self._lower_bound_to(max(bound, outside))
            return self._is_over() or bound <= self.best.cutoff()

        mip.watch(lambda values: self.best.repair(program.spread(values)), is_enough)
        ending = mip.run(self.budget, confirm=is_whole_model)
        if mip.has_solution:
            self.best.repair(program.spread(mip.values))
        if is_whole_model:
            self._lower_bound_to(max(mip.bound(ending), outside))

    def _lower_bound_to(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = bound
            self._report()

    def _is_over(self) -> bool:
        return self.bound <= self.best.cutoff() or self.budget.remaining <= 0

    def _answer(self) -> Answer:
        solution: Solution | None = self.best.solution
        bound = max(self.bound, self.best.objective) / self.formulation.unit
        return Answer(solution, bound, solution is not None and self.bound <= self.best.cutoff())

    def _report(self) -> None:
        if self.listener:
            self.listener(self._answer())

LOG=[]; OWN=0; EXTRA=1; OPT={}; KOPT=dict(mip_max_nodes=200)
