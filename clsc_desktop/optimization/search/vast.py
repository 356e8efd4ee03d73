"""The first steps on a network so large that even one LP with every shipment takes too long."""

import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.search import diving
from clsc_desktop.optimization.search.answers import Budget, Solution
from clsc_desktop.optimization.search.core import Core
from clsc_desktop.optimization.search.lagrange import lagrangian_bounds
from clsc_desktop.optimization.search.multipliers import Balance, Multipliers
from clsc_desktop.optimization.search.progress import Progress
from clsc_desktop.optimization.search.scouting import Scout
from clsc_desktop.optimization.search.sieve import Sieve

_COARSE, _FINE = 0.02, 2e-4  # How little a round of sifting must move the bound, to be the last.
_PRICE_ROUNDS = 8
_SCOUTING_ROUNDS, _MOST_IDLE_ROUNDS = 8, 2
_AGREED = 0.03  # How near the small LP must come to the large one.
_CAUTIONS = (1.0, 1.5, 3.0)  # The room that is left for whole trips, beside what they took.
_SHARE_FOR_PRICES, _SHARE_FOR_SCOUTING, _SHARE_FOR_LINKS = 0.3, 0.7, 0.6  # Of the time left.


class VastSteps:
    def __init__(self, progress: Progress, core: Core) -> None:
        self._progress, self._core, self._best = progress, core, progress.best
        self._multipliers = Multipliers(core)
        self._leaning = core.leaning[core.program.columns]
        self.sieve = Sieve(core, self._gain, self._best.in_use)
        self.shortlist: Mask | None = None  # The shipments that suit the guide.
        self._favour: Floats | None = None  # How often the Lagrangian bound opened each facility.
        self._worth = -math.inf  # Of the guide.
        self.sensible: Solution | None = None  # The best of the plans that lean.

    @property
    def _gain(self) -> Floats:
        return self._multipliers.gain() + self._leaning

    def sift(self) -> None:
        """The core's LP on the shipments that matter, and fair prices for the conditions."""
        progress = self._progress
        bounds = list(self.sieve.rounds(progress.budget, _COARSE))
        if bounds and bounds[-1] == -math.inf:
            progress.lower_bound_to(-math.inf)
        elif bounds:
            self._bound_by_prices(most_steps=1)
            for _ in self._mixes(progress.budget.part(_SHARE_FOR_PRICES)):
                self._bound_by_prices(most_steps=1)

    def scout(self) -> None:
        """Chooses sites market by market, and again at the prices that result."""
        progress, sieve = self._progress, self.sieve
        if sieve.objective == -math.inf:
            return
        scout, idle = Scout(sieve, self._core, self._favour), 0
        patience = progress.budget.part(_SHARE_FOR_SCOUTING)
        with sieve.excursion():
            for _ in range(_SCOUTING_ROUNDS):
                before = self._worth
                budget = progress.budget if progress.guide is None else patience
                sieve.aim_at(self._gain)
                if not sieve.refreshed(budget) or not scout.choose(self._gain, budget):
                    return
                self._follow(budget)
                if self._worth > before + _FINE * abs(self._worth):
                    idle = 0
                elif progress.guide is not None or self._best.has_plan():
                    idle += 1
                if idle == _MOST_IDLE_ROUNDS or progress.is_over():
                    return

    def price_rules(self) -> None:
        """The LP without its leaning, and from its prices the Lagrangian bound."""
        self._sift_straight(1.0)
        if self._best.has_plan():
            self._bound_by_prices()

    def sift_on(self) -> None:
        """Adds the links that break, until the bound hardly moves."""
        self.sieve.adds_links = True
        self._sift_straight(_SHARE_FOR_LINKS)

    def plunge(self) -> None:
        progress, sieve = self._progress, self.sieve
        sieve.aim_at(self._gain)
        with sieve.excursion():
            if sieve.refreshed(progress.budget) and diving.dive(sieve, self._core, progress.budget):
                self._follow(progress.budget)

    def _sift_straight(self, share: float) -> None:
        progress, multipliers = self._progress, self._multipliers
        self.sieve.aim_at(multipliers.gain())
        budget = progress.budget.part(share)
        for bound in self.sieve.rounds(budget, _FINE):
            self._lower_bound_to(bound + multipliers.constant())
            if progress.is_over():
                return

    def _bound_by_prices(self, most_steps: int | None = None) -> None:
        progress, multipliers = self._progress, self._multipliers
        gain, constant = multipliers.gain(), multipliers.constant()
        reached = self._best.objective - constant
        bounds = lagrangian_bounds(self._core, gain, self.sieve.prices, reached, progress.budget)
        for bound, favour in islice(bounds, most_steps) if math.isfinite(constant) else ():
            self._favour = None if most_steps else favour
            self._lower_bound_to(bound + constant)
            if progress.is_over():
                return

    def _lower_bound_to(self, bound: float) -> None:
        """A bound below the worst that any solution could score shows that there is none."""
        whole = self._core.program.matrices
        matters = whole.gain != 0
        worst = whole.gain[matters] @ np.where(whole.gain > 0, whole.lower, whole.upper)[matters]
        self._progress.lower_bound_to(bound if bound >= worst - 1 else -math.inf)

    def _mixes(self, budget: Budget) -> Iterator[Balance]:
        """Solves the small LP and the large one in turn, until they agree on the prices."""
        sieve, multipliers = self.sieve, self._multipliers
        lowest, centre, patience = math.inf, multipliers.prices, self._progress.budget
        for _ in range(_PRICE_ROUNDS if len(centre) else 0):
            if (estimate := sieve.objective + multipliers.constant()) < lowest:
                lowest, centre = estimate, multipliers.prices
            mix = multipliers.balance(sieve.values, sieve.shortlist(), sieve.site_bounds, patience)
            if mix is None:
                break
            yield mix
            # The small LP overshoots: it lacks the shipments that would hold it back.
            multipliers.prices = (centre + mix.prices) / 2
            if mix.keeps_conditions and lowest - mix.objective <= _AGREED * abs(lowest):
                return
            # No time is too much for a mix that keeps the conditions.
            patience = budget if mix.keeps_conditions else patience
            sieve.aim_at(self._gain)
            if self._progress.is_over() or not list(sieve.rounds(patience, _COARSE)):
                break
        multipliers.prices = centre

    def _follow(self, budget: Budget) -> None:
        """Makes a plan of the solution: at once if there is none, else once it is settled."""
        sieve, latest = self.sieve, None
        if not len(self._multipliers.prices):
            latest = sieve.values, sieve.objective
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
        best, before, shortlist = self._best, self._best.solution, self.sieve.shortlist()
        if objective > self._worth:
            self._progress.guide, self._worth = values, objective
            self.shortlist = shortlist | (values > 0)
        for attempt in self._attempts(values, shortlist):
            if best.repair(attempt, leaning=self._core.leaning):
                break
        if best.solution is not before:
            self.sensible = best.solution

    def _attempts(self, values: Floats, shortlist: Mask) -> Iterator[Floats]:
        """The values, and then with ever more care for small shipments and whole trips."""
        yield values
        budget = self._progress.budget
        if len(self._core.instance.choices):  # Split orders are beyond any LP.
            return
        if not len(self._multipliers.prices):
            if (whole := self.sieve.without_small_shipments(budget)) is not None:
                yield whole
            return
        opening = self._best.sites_of(values)[self._core.facilities]
        for caution in _CAUTIONS:
            mix = self._multipliers.balance(values, shortlist, (opening, opening), budget, caution)
            if not (mix and mix.keeps_conditions):
                return
            yield mix.values
