"""How far the sites of one plan fall short in a changed network."""

from clsc_desktop.analysis.results import SITES_FALL_SHORT
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.rules.goods import demand, returns
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import shortfalls_as_decided

_LEFT_UNDONE = {demand: "{} of the demand unmet", returns: "{} of the returns uncollected"}


def shortfall_with(plan: Plan, instance: Instance, budget: Budget) -> tuple[Problem, ...]:
    """The least that its sites leave undone. Nothing, if lack of room is not what stops them."""
    network, sites = instance.network, instance.values(plan)[instance.sites]
    decided = instance.within(*instance.bounds_with(sites))
    missed = shortfalls_as_decided(decided, dict.fromkeys(_LEFT_UNDONE, 1.0), budget)
    if not missed:
        return ()
    undone = (
        text.format(network.quantity(tons))
        for rule, text in _LEFT_UNDONE.items()
        if (tons := sum(one.tons for one in missed if one.rule == rule))
    )
    periods = [t for t in network.periods if any(one.key.period == t for one in missed)]
    when = f", in {listed(periods, most=4)}" if len(periods) < len(network.periods) else ""
    message = f"Keeping the sites would leave {listed(undone)}{when}."
    return (
        Problem(SITES_FALL_SHORT, message, "Let the plan choose other sites, or add capacity."),
    )
