"""A plan with one more site open, for the futures in which its own run out of room."""

from collections.abc import Iterator
from dataclasses import replace

from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import Span
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.risk import Failure
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, PROCESSOR
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.variation import table_changes
from clsc_desktop.methods.diagnosis import promises
from clsc_desktop.methods.planning.lone_actor import has_nobody_to_please
from clsc_desktop.methods.planning.planning import find_plan, with_cost_as_forecast
from clsc_desktop.methods.running.context import Context, FollowingScale
from clsc_desktop.methods.running.control import Control
from clsc_desktop.optimization.model.rules import rule_named
from clsc_desktop.optimization.search.answers import Budget

_MOST_TRIED = 2


def with_reserves(plan: Result, failure: Failure, control: Control) -> Iterator[Result]:
    """Each with one more site of the kind that fails, the likeliest to help first."""
    network, options = plan.network, plan.options
    is_alone = has_nobody_to_please(network, options)
    if is_alone:  # Its scale is its least cost, which a reserve must exceed.
        options = replace(options, method="best", actor=next(iter(network.actors)))
    for site in _spare_sites(plan, failure):
        reserves, tables = (*plan.reserves, site), plan.tables
        for reserve in reserves:  # Or a site that nothing passes through would close again.
            tables = table_changes.status(reserve)(tables, 1.0)
        scaling = FollowingScale(
            plan.scale, Origin(tables, plan.least_costs, least_revenues=plan.least_revenues)
        )
        context = replace(Context.on(plan), scaling=scaling, is_preview=True)
        found = find_plan(resolve(tables), options, control.silenced(), context)
        if found.plan is None:
            continue
        found = replace(
            found, tables=plan.tables, options=plan.options, payoff=plan.payoff, is_preview=False,
            bound=None, reserves=reserves,
        )  # fmt: skip
        if is_alone:
            cost = found.audited.accounts[str(options.actor)].objective
            scale = {str(options.actor): Span(cost, cost, is_held=True)}
            found = replace(found, scale=scale, floors=plan.floors, score=plan.score)
        elif found.broken_promises:
            found = replace(found, reasons=promises.missed_in(found))
        budget = Budget(stop=control.stop).within(options.time_limit)
        yield with_cost_as_forecast(found, budget, Context.on(plan))


def _spare_sites(plan: Result, failure: Failure) -> list[str]:
    """Those that are closed when it fails, ranked by reach, then size, then cost."""
    network, is_open = plan.network, set(plan.decided.open)
    bend = rule_named(failure.rule).bend if failure.site else None
    if not (bend and bend.is_lack_of_room):
        return []
    role, chains = network.sites[failure.site].role, set(network.chains_at(failure.site))
    if role == PROCESSOR:
        runs = roster.recipes_by_site(plan.tables)
        alike = [s for s in network.sites_of(role) if {*runs.get(s, ())} & {*runs[failure.site]}]
    else:
        alike = network.sites_of(role)
    # Customers for a depot; whoever sends returns for a center.
    neighbours: dict[str, set[str]] = {}
    for lane in network.usable_lanes:
        site, other = lane[::-1] if role in (COLLECTOR, CENTER, PROCESSOR) else lane
        neighbours.setdefault(site, set()).add(other)
    lanes = (one.lane for one in plan.decided.shipments if failure.site in one.lane)
    relying = {end for lane in lanes for end in lane} & neighbours.get(failure.site, set())
    ranks = {}
    for site in alike:
        keys = [SitePeriod(site, period) for period in network.periods]
        closed = {key: network.facilities[key] for key in keys if key not in is_open}
        wanted = [one for key, one in closed.items() if key.period in failure.periods]
        is_free = not any(one.status for one in closed.values())
        if wanted and is_free and chains.intersection(network.chains_at(site)):
            lack = max(failure.tons - min(one.capacity for one in wanted), 0.0)
            cost = wanted[0].opening_cost + sum(one.fixed_cost for one in closed.values())
            ranks[site] = relying.isdisjoint(neighbours.get(site, ())), lack, cost
    return sorted(ranks, key=ranks.__getitem__)[:_MOST_TRIED]
