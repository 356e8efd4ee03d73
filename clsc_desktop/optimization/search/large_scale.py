"""The first steps on a network so large that even one LP with every shipment takes too long."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.search.answers import Budget, Solution
from clsc_desktop.optimization.search.bounds.lagrange import lagrangian_bounds
from clsc_desktop.optimization.search.bounds.multipliers import Balance, Multipliers
from clsc_desktop.optimization.search.heuristics import diving
from clsc_desktop.optimization.search.heuristics.subproblem_search import SubproblemSearch
from clsc_desktop.optimization.search.lp.column_generation import ColumnGeneration
from clsc_desktop.optimization.search.lp.relaxation import Relaxation
from clsc_desktop.optimization.search.progress import Progress

# How little a round of column generation must move the bound, to be the last.
_COARSE, _FINE = 0.02, 2e-4
_PRICE_ROUNDS = 8
_SEARCH_ROUNDS, _MOST_IDLE_ROUNDS = 8, 2
_AGREED = 0.03  # How near the small LP must come to the large one.
_CAUTIONS = (1.0, 1.5, 3.0)  # The room that is left for whole trips, beside what they took.
_SHARE_FOR_PRICES, _SHARE_FOR_SEARCH, _SHARE_FOR_LINKS = 0.3, 0.7, 0.6  # Of the time left.


class LargeScaleSteps:
    def __init__(self, progress: Progress, relaxation: Relaxation) -> None:
        self._progress, self._relaxation, self._best = progress, relaxation, progress.best
        self._multipliers = Multipliers(relaxation)
        self._perturbation = relaxation.perturbation[relaxation.program.columns]
        self.master = ColumnGeneration(relaxation, self._gain, self._best.in_use)
        self.shortlist: Mask | None = None  # The shipments that suit the guide.
        self._frequency: Floats | None = None  # How often each site opened in the Lagrangian step.
        self._worth = -math.inf  # Of the guide.
        self.perturbed_best: Solution | None = None  # The best plan of the perturbed objective.

    @property
    def _gain(self) -> Floats:
        return self._multipliers.gain() + self._perturbation

    def generate_columns(self) -> None:
        """The relaxation's LP on the shipments that matter, and fair prices for the conditions."""
        progress = self._progress
        bounds = list(self.master.rounds(progress.budget, _COARSE))
        if bounds and bounds[-1] == -math.inf:
            progress.lower_bound_to(-math.inf)
        elif bounds:
            self._bound_by_prices(most_steps=1)
            for _ in self._mixes(progress.budget.part(_SHARE_FOR_PRICES)):
                self._bound_by_prices(most_steps=1)

    def search_subproblems(self) -> None:
        """Chooses sites subproblem by subproblem, and again at the prices that result."""
        progress, master = self._progress, self.master
        if master.objective == -math.inf:
            return
        search, idle = SubproblemSearch(master, self._relaxation, self._frequency), 0
        patience = progress.budget.part(_SHARE_FOR_SEARCH)
        with master.excursion():
            for _ in range(_SEARCH_ROUNDS):
                before = self._worth
                budget = progress.budget if progress.guide is None else patience
                master.aim_at(self._gain)
                if not master.refreshed(budget) or not search.choose(self._gain, budget):
                    return
                self._follow(budget)
                if self._worth > before + _FINE * abs(self._worth):
                    idle = 0
                elif progress.guide is not None or self._best.has_plan():
                    idle += 1
                if idle == _MOST_IDLE_ROUNDS or progress.is_over():
                    return

    def relax_lagrangian(self) -> None:
        """The LP without its perturbation, and from its prices the Lagrangian bound."""
        self._generate_unperturbed(1.0)
        if self._best.has_plan():
            self._bound_by_prices()

    def add_links(self) -> None:
        """Adds the links that break, until the bound hardly moves."""
        self.master.adds_links = True
        self._generate_unperturbed(_SHARE_FOR_LINKS)

    def dive_by_pools(self) -> None:
        progress, master = self._progress, self.master
        master.aim_at(self._gain)
        with master.excursion():
            if master.refreshed(progress.budget) and diving.dive(
                master, self._relaxation, progress.budget
            ):
                self._follow(progress.budget)

    def _generate_unperturbed(self, share: float) -> None:
        progress, multipliers = self._progress, self._multipliers
        self.master.aim_at(multipliers.gain())
        budget = progress.budget.part(share)
        for bound in self.master.rounds(budget, _FINE):
            self._lower_bound_to(bound + multipliers.constant())
            if progress.is_over():
                return

    def _bound_by_prices(self, most_steps: int | None = None) -> None:
        progress, multipliers = self._progress, self._multipliers
        gain, constant = multipliers.gain(), multipliers.constant()
        reached = self._best.objective - constant
        bounds = lagrangian_bounds(
            self._relaxation, gain, self.master.prices, reached, progress.budget
        )
        for bound, frequency in islice(bounds, most_steps) if math.isfinite(constant) else ():
            self._frequency = None if most_steps else frequency
            self._lower_bound_to(bound + constant)
            if progress.is_over():
                return

    def _lower_bound_to(self, bound: float) -> None:
        """A bound below the worst that any solution could score shows that there is none."""
        whole = self._relaxation.program.matrices
        matters = whole.gain != 0
        worst = whole.gain[matters] @ np.where(whole.gain > 0, whole.lower, whole.upper)[matters]
        self._progress.lower_bound_to(bound if bound >= worst - 1 else -math.inf)

    def _mixes(self, budget: Budget) -> Iterator[Balance]:
        """Solves the small LP and the large one in turn, until they agree on the prices."""
        master, multipliers = self.master, self._multipliers
        lowest, centre, patience = math.inf, multipliers.prices, self._progress.budget
        for _ in range(_PRICE_ROUNDS if len(centre) else 0):
            if (estimate := master.objective + multipliers.constant()) < lowest:
                lowest, centre = estimate, multipliers.prices
            mix = multipliers.balance(
                master.values, master.shortlist(), master.site_bounds, patience
            )
            if mix is None:
                break
            yield mix
            # The small LP overshoots: it lacks the shipments that would hold it back.
            multipliers.prices = (centre + mix.prices) / 2
            if mix.keeps_conditions and lowest - mix.objective <= _AGREED * abs(lowest):
                return
            # No time is too much for a mix that keeps the conditions.
            patience = budget if mix.keeps_conditions else patience
            master.aim_at(self._gain)
            if self._progress.is_over() or not list(master.rounds(patience, _COARSE)):
                break
        multipliers.prices = centre

    def _follow(self, budget: Budget) -> None:
        """Makes a plan of the solution: at once if there is none, else once it is settled."""
        master, latest = self.master, None
        if not len(self._multipliers.prices):
            latest = master.values, master.objective
        for mix in self._mixes(budget.part(_SHARE_FOR_PRICES)):
            if mix.keeps_conditions and self._best.has_plan():
                latest = mix.values, mix.objective
            elif mix.keeps_conditions:
                self._make_plan(mix.values, mix.objective)
        if latest is not None:
            self._make_plan(*latest)

    def _make_plan(self, values: Floats, objective: float) -> None:
        if objective <= self._worth and self._best.has_plan():
            return
        best, before, shortlist = self._best, self._best.solution, self.master.shortlist()
        if objective > self._worth:
            self._progress.guide, self._worth = values, objective
            self.shortlist = shortlist | (values > 0)
        for attempt in self._attempts(values, shortlist):
            if best.repair(attempt, perturbation=self._relaxation.perturbation):
                break
        if best.solution is not before:
            self.perturbed_best = best.solution

    def _attempts(self, values: Floats, shortlist: Mask) -> Iterator[Floats]:
        """The values, and then with ever more care for small shipments and whole trips."""
        yield values
        budget = self._progress.budget
        if len(self._relaxation.instance.choices):  # Split orders are beyond any LP.
            return
        if not len(self._multipliers.prices):
            if (whole := self.master.without_small_shipments(budget)) is not None:
                yield whole
            return
        opening = self._best.sites_of(values)[self._relaxation.facilities]
        for caution in _CAUTIONS:
            mix = self._multipliers.balance(values, shortlist, (opening, opening), budget, caution)
            if not (mix and mix.keeps_conditions):
                return
            yield mix.values
