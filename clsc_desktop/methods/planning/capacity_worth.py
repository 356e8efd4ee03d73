"""Prices the capacity of a plan's full sites, and the recipes that it leaves idle."""

import numpy as np

from clsc_desktop.analysis.loops.idle_recipes import TrialRun, TrialRuns, idle_recipes
from clsc_desktop.analysis.reporting.capacity import Worth, full_sites, measure_of
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.methods.planning.questions import for_figure
from clsc_desktop.optimization.model.compiler import Label
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.margins import loss_of_using, margins
from clsc_desktop.optimization.search.queries.preview import decided_as


def capacity_worth(result: Result, budget: Budget) -> Worth:
    instance = instance_of(result.network)
    figure = for_figure(instance, measure_of(result), result.options.gap).figure
    assert figure is not None
    decided = decided_as(instance, instance.values(result.decided))
    rules = (Label(capacity, key) for key in full_sites(result))
    return {rule.key: worth for rule, worth in margins(decided, figure, rules, budget).items()}


def trial_runs(result: Result, budget: Budget) -> TrialRuns:
    """Each idle recipe is tried at the open sites that can run it, or else at the closed ones."""
    network, instance = result.network, instance_of(result.network)
    figure = for_figure(instance, measure_of(result), result.options.gap).figure
    assert figure is not None
    keys, columns = instance.catalogue.rules.keys["handled"], instance.catalogue.columns["handled"]
    start, is_open, trials = instance.values(result.decided), set(result.decided.open), {}
    for recipe in idle_recipes(network, result.decided):
        own = {
            int(column): key
            for column, key in zip(columns, keys, strict=True)
            if key.item == recipe and network.sites[key.site].role == PROCESSOR
        }
        places = {key.site_period for key in own.values()}
        opened = start.copy()
        opened[instance.sites] = [key in is_open or key in places for key in network.facilities]
        attempts = (
            loss_of_using(decided_as(instance, values), figure, np.array(list(own)), budget)
            for values in (start, opened)
        )
        trials[recipe] = TrialRun(None)
        if found := next(filter(None, attempts), None):
            loss, (site, _, _, period) = found[0], own[found[1]]
            trials[recipe] = TrialRun(loss / network.discount(period), site, period)
        if budget.remaining <= 0:
            del trials[recipe]
    return trials
