"""Prices the capacity of a plan's full sites."""

from clsc_desktop.analysis.reporting.capacity import Worth, full_sites, measure_of
from clsc_desktop.analysis.results import Result
from clsc_desktop.methods.planning.questions import for_figure
from clsc_desktop.optimization.model.compiler import Label
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.margins import margins
from clsc_desktop.optimization.search.queries.preview import decided_as


def capacity_worth(result: Result, budget: Budget) -> Worth:
    instance = instance_of(result.network)
    figure = for_figure(instance, measure_of(result), result.options.gap).figure
    assert figure is not None
    decided = decided_as(instance, instance.values(result.decided))
    rules = (Label(capacity, key) for key in full_sites(result))
    return {rule.key: worth for rule, worth in margins(decided, figure, rules, budget).items()}
