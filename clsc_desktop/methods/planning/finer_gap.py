"""A second solve, where a profit is so large that its gap would hide the choice of sites."""

import math
from dataclasses import replace

from clsc_desktop.analysis.figures import fixed_costs
from clsc_desktop.analysis.reporting.advice import DWARFING
from clsc_desktop.domain.network.network import Network
from clsc_desktop.methods.planning import ties
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget, Solution

_MOST_SECONDS = 5.0


def refined(instance: Instance, question: Question, found: Solution, budget: Budget) -> Solution:
    """The best plan to within the gap as a share of the money at stake, as far as time allows.

    The score of `found` must be that of the question.
    """
    has_revenue = any(account.revenue for account in found.figures.accounts.values())
    if not (has_revenue and question.gap) or solver.is_large_scale(instance):
        return found
    stake = _at_stake(instance.network, found)
    if not 0 < DWARFING * stake < abs(found.score):
        return found
    finer = replace(question, gap=question.gap * stake / abs(found.score))
    budget = budget.share(0.5).within(_MOST_SECONDS).once_there_is_a_plan()
    better = ties.improve_on(instance, finer, found, budget, thorough=True).solution
    return better if better and better.score > found.score else found


def _at_stake(network: Network, found: Solution) -> float:
    """The fixed costs of the sites that were a choice, or else all of the chains' costs."""
    free = {key.site: row for key, row in network.facilities.items() if row.status is None}
    paid = sum(cost for site, cost in fixed_costs(network, found.plan).items() if site in free)
    entries = (row.fixed_cost + row.opening_cost for row in free.values())
    least = min(filter(None, entries), default=math.inf)
    return min(max(paid, least), found.figures.chains_costs or least)
