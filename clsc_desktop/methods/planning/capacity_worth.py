"""Prices the capacity of a plan's full sites, and the recipes that it leaves idle."""

from collections.abc import Collection

import numpy as np

from clsc_desktop.analysis.loops.idle_recipes import TrialRun, TrialRuns, idle_recipes
from clsc_desktop.analysis.reporting.capacity import Worth, full_sites, measure_of
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import Goods
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.methods.planning.least_subsidy import least_subsidy
from clsc_desktop.methods.planning.questions import for_figure
from clsc_desktop.optimization.model.compiler import Label
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.margins import best_flows, loss_of_using, margins
from clsc_desktop.optimization.search.queries.preview import decided_as

_MOST_SITES_TRIED = 10
_SECONDS_FOR_TRUE_FIGURES = 5.0
_NEGLIGIBLE = 1e-6


def capacity_worth(result: Result, budget: Budget) -> Worth:
    instance = instance_of(result.network)
    figure = for_figure(instance, measure_of(result), result.options.gap).figure
    assert figure is not None
    decided = decided_as(instance, instance.values(result.decided))
    rules = (Label(capacity, key) for key in full_sites(result))
    return {rule.key: worth for rule, worth in margins(decided, figure, rules, budget).items()}


def trial_runs(result: Result, budget: Budget) -> TrialRuns:
    """Quick estimates first, and then the true figures for as long as that is affordable."""
    trials = {
        name: _Trial(result, name, budget) for name in idle_recipes(result.network, result.decided)
    }
    found = {}
    for recipe, trial in trials.items():
        estimate = trial.outcome()
        if budget.remaining > 0:
            found[recipe] = estimate
    losses = {recipe: one.loss for recipe, one in found.items() if one.loss is not None}
    if not losses or solver.is_large_scale(instance := instance_of(result.network)):
        return found
    # Any gap of the whole network's money could hide all that one recipe gains.
    question = for_figure(instance, measure_of(result), gap=0.0)
    budget = budget.part(0.5).within(_SECONDS_FOR_TRUE_FIGURES)
    best = solver.solve(instance, question, budget.part(0.5), instance.values(result.decided))
    for done, (recipe, loss) in enumerate(losses.items() if best.solution else ()):
        own = budget.part(1 / (len(losses) - done))
        solved = least_subsidy(instance, question, best, trials[recipe].runs, loss, own)
        if solved and _is_better(solved, found[recipe]):
            found[recipe] = solved
    return found


def _is_better(solved: TrialRun, estimate: TrialRun) -> bool:
    """A search that was cut short may have got no nearer than the estimate."""
    return solved.is_least or (solved.loss or 0.0) <= (estimate.loss or 0.0)


class _Trial:
    """Tries an idle recipe at the open sites that can run it, or else at the closed ones."""

    def __init__(self, result: Result, recipe: str, budget: Budget) -> None:
        self._network, self._instance = result.network, instance_of(result.network)
        figure = for_figure(self._instance, measure_of(result), result.options.gap).figure
        assert figure is not None
        self._figure, self._budget = figure, budget
        self._start, catalogue = self._instance.values(result.decided), self._instance.catalogue
        pairs = zip(
            catalogue.columns["handled"].tolist(), catalogue.rules.keys["handled"], strict=True
        )
        self.runs: dict[int, Goods] = {
            column: key
            for column, key in pairs
            if key.item == recipe and self._network.sites[key.site].role == PROCESSOR
        }

    def outcome(self) -> TrialRun:
        if found := self._first_runs(()):
            return found
        sites = list(dict.fromkeys(key.site for key in self.runs.values()))
        opened = list(filter(None, map(self._with_its_opening, sites[:_MOST_SITES_TRIED])))
        if opened:
            return min(opened, key=lambda trial: trial.loss or 0.0)
        return self._first_runs(sites) or TrialRun(None)

    def _first_runs(self, opened: Collection[str]) -> TrialRun | None:
        wanted = np.array(list(self.runs))
        found = loss_of_using(self._with(opened), self._figure, wanted, self._budget)
        if found is None:
            return None
        site, _, _, period = self.runs[found[1]]
        return TrialRun(found[0] / self._network.discount(period), site, period)

    def _with_its_opening(self, site: str) -> TrialRun | None:
        """Where it would run once the site is open: what is still missing, for each of its runs."""
        before, after = (
            best_flows(self._with(one), self._figure, self._budget) for one in ((), [site])
        )
        if before is None or after is None:
            return None
        runs = {
            key: after[1][at] * self._network.discount(key.period) for at, key in self.runs.items()
        }
        if (total := sum(runs.values())) <= _NEGLIGIBLE * self._network.magnitudes.quantity:
            return None
        busiest = max(runs, key=runs.__getitem__)
        return TrialRun((before[0] - after[0]) / total, site, busiest.period, counts_opening=True)

    def _with(self, opened: Collection[str]) -> Instance:
        places = {key.site_period for key in self.runs.values() if key.site in opened}
        values = self._start.copy()
        values[self._instance.sites[[key in places for key in self._network.facilities]]] = 1.0
        return decided_as(self._instance, values)
