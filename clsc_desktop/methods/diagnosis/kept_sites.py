"""How far the sites of one plan fall short in a changed network."""

from clsc_desktop.analysis.results import SITES_FALL_SHORT
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.rules.goods import demand, returns
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.elastic import Shortfall, shortfalls_as_decided

_LEFT_UNDONE = {demand: "{} of the demand unmet", returns: "{} of the returns uncollected"}
_SAME = 1e-6


def shortfall_with(plan: Plan, network: Network, budget: Budget) -> tuple[Problem, ...]:
    """The least that its sites leave undone. Nothing, if more sites would do no better."""
    instance = instance_of(network)
    missed = _missed(instance, instance.values(plan), budget)
    if not missed:
        return ()
    with_all = _missed(instance, instance.upper, budget) or ()
    if sum(one.tons for one in with_all) > (1 - _SAME) * sum(one.tons for one in missed):
        return ()
    undone = (
        text.format(network.quantity(tons))
        for rule, text in _LEFT_UNDONE.items()
        if (
            tons := sum(
                one.tons * network.weight_of(one.key.item) for one in missed if one.rule == rule
            )
        )
    )
    periods = [t for t in network.periods if any(one.key.period == t for one in missed)]
    when = f", in {listed(periods, most=4)}" if len(periods) < len(network.periods) else ""
    is_seasonal = len(plan.open) < len({key.site for key in plan.open}) * len(network.periods)
    sites = "each site in the periods that it has now" if is_seasonal else "the sites"
    message = f"Keeping {sites} would leave {listed(undone)}{when}."
    remedy = "Let the plan choose other sites, or add capacity."
    return (Problem(SITES_FALL_SHORT, message, remedy),)


def _missed(instance: Instance, values: Floats, budget: Budget) -> list[Shortfall] | None:
    sites = instance.sites
    opening = values[sites].clip(instance.lower[sites], instance.upper[sites])  # A status holds.
    decided = instance.within(*instance.bounds_with(opening))
    return shortfalls_as_decided(decided, dict.fromkeys(_LEFT_UNDONE, 1.0), budget)
