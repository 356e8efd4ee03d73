"""Which rule on sites leaves a network without a plan. Each is lifted in turn, to see."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from clsc_desktop.analysis.audit.shortfalls import place_of_rule
from clsc_desktop.analysis.reporting.breakdowns import site_usage
from clsc_desktop.domain.network.keys import GroupPeriod, Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.wording import amount, counted, listed
from clsc_desktop.methods.planning import questions
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.model.question import Question
from clsc_desktop.optimization.model.rules.sites import capacity
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Answer, Budget
from clsc_desktop.optimization.search.queries.elastic import shortfalls


class Suspect(NamedTuple):
    lift: Callable[[Network], Network]
    # From the network, the one without this rule, and a plan of that.
    explain: Callable[[Network, Network, Plan, Budget], Problem]


def suspects_in(network: Network) -> list[Suspect]:
    sites, facilities = network.sites.values(), network.facilities.values()
    suspects = [
        Suspect(partial(_without_group, name), partial(_group, name))
        for name in dict.fromkeys(key.group for key in network.groups)
    ]
    if any(site.max_distance < UNLIMITED for site in sites):
        suspects.append(Suspect(partial(_with_sites, max_distance=UNLIMITED), _distance))
    if any(site.single_source for site in sites):
        suspects.append(Suspect(partial(_with_sites, single_source=False), _single_source))
    if any(facility.min_throughput for facility in facilities):
        suspects.append(Suspect(_without_least_throughput, _least_throughput))
    if any(rule.min_stock for rule in network.depot_stocks.values()):
        suspects.append(Suspect(_without_least_depot_stock, _depot_stock))
    if network.settings.same_sites:
        suspects.append(Suspect(_without_same_sites, _same_sites))
    return suspects


def lifted(network: Network, suspects: Iterable[Suspect]) -> Network:
    for suspect in suspects:
        network = suspect.lift(network)
    return network


def any_plan(network: Network, budget: Budget) -> Answer:
    return solver.solve(instance_of(network), Question(), budget, thorough=False)


def culprits(network: Network, suspects: list[Suspect], budget: Budget) -> Iterator[Problem]:
    """Every rule whose lifting alone gives a plan; failing that, a few that do so together."""
    found_one = False
    for suspect in suspects:
        eased = suspect.lift(network)
        if found := any_plan(eased, budget).solution:
            found_one = True
            yield suspect.explain(network, eased, found.plan, budget)
    if found_one:
        return
    needed = list(suspects)
    for suspect in suspects:
        rest = [other for other in needed if other is not suspect]
        if any_plan(lifted(network, rest), budget).solution:
            needed = rest
    eased = lifted(network, needed)
    if found := any_plan(eased, budget).solution:
        yield from (suspect.explain(network, eased, found.plan, budget) for suspect in needed)


def _without_group(name: str, network: Network) -> Network:
    return replace(network, groups={k: g for k, g in network.groups.items() if k.group != name})


def _with_sites(network: Network, **changes: Any) -> Network:
    sites = {name: site._replace(**changes) for name, site in network.sites.items()}
    return replace(network, sites=sites)


def _without_least_throughput(network: Network) -> Network:
    facilities = {k: row._replace(min_throughput=0.0) for k, row in network.facilities.items()}
    return replace(network, facilities=facilities)


def _without_least_depot_stock(network: Network) -> Network:
    stocks = {g: rule._replace(min_stock=0.0) for g, rule in network.depot_stocks.items()}
    return replace(network, depot_stocks=stocks)


def _without_same_sites(network: Network) -> Network:
    return replace(network, settings=network.settings._replace(same_sites=False))


def _group(name: str, network: Network, eased: Network, _: Plan, budget: Budget) -> Problem:
    rules = {key.period: group for key, group in network.groups.items() if key.group == name}
    instance = instance_of(eased)
    for period, group in rules.items():
        if group.max_open < len(group.members):
            question = questions.fewest_open(instance, group.members, [period])
            found = solver.solve(instance, question, budget).solution
            if found and (needed := round(-found.score)) > group.max_open:
                return Problem(
                    "group_short",
                    f"The group {name} needs {counted(needed, 'open site')}"
                    f"{network.during(period)}, but its max_open is {group.max_open:g}.",
                    f"Raise its max_open to {needed}.",
                    place_of(network.tables, schema.GROUPS, GroupPeriod(name, period), "max_open"),
                )
    period = max(rules, key=lambda period: rules[period].min_open)
    column = "min_open" if rules[period].min_open else "max_open"
    return Problem(
        "group_short",
        f"No plan keeps the {column} of the group {name}. Without the group there is one.",
        f"{'Lower' if column == 'min_open' else 'Raise'} its {column}.",
        place_of(network.tables, schema.GROUPS, GroupPeriod(name, period), column),
    )


def _distance(network: Network, eased: Network, plan: Plan, budget: Budget) -> Problem:
    def reaching(km: float) -> Network:
        sites = {
            name: site._replace(max_distance=max(network.sites[name].max_distance, km))
            for name, site in eased.sites.items()
        }
        return replace(eased, sites=sites)

    def beyond(found: Plan) -> dict[Lane, float]:
        kms = {s.lane: network.lanes[s.lane][s.vehicle].distance for s in found.shipments}
        limits = {name: site.max_distance for name, site in network.sites.items()}
        return {lane: km for lane, km in kms.items() if km > limits[lane.destination]}

    too_short = 0.0  # Bisects for the least limit that works, as far as the time allows.
    while (enough := max(beyond(plan).values(), default=0.0)) - too_short > 0.5:
        answer = any_plan(reaching(middle := (too_short + enough) / 2), budget)
        if answer.solution:
            plan = answer.solution.plan
        elif answer.is_infeasible:
            too_short = middle
        else:
            break
    message = "The sites that can open within max_distance cannot serve all customers."
    customer = next(name for name, site in network.sites.items() if site.max_distance < UNLIMITED)
    remedy = "Raise max_distance"
    if far := beyond(plan):
        origin, customer = lane = max(far, key=far.__getitem__)
        km = amount(far[lane])
        message += f" A plan exists that serves {customer} from {origin}, {km} km away."
        remedy += f" to {math.ceil(far[lane]):,}"
    lacking = shortfalls(instance_of(reaching(0.0)), [capacity], budget) or ()
    added = (
        f"{network.quantity(m.tons)} at {m.key.site}{network.during(m.key.period)}" for m in lacking
    )
    where = f": at least {listed(added, most=3)}" if lacking else " nearer to the customers"
    remedy += f", or add capacity{where}."
    place = place_of_rule(network, customer, "max_distance")
    return Problem("max_distance_short", message, remedy, place)


def _single_source(network: Network, _: Network, plan: Plan, __: Budget) -> Problem:
    lanes = {(s.destination, s.period, s.origin) for s in plan.shipments}
    sources = Counter((customer, period) for customer, period, _ in sorted(lanes))
    bound = [name for name, site in network.sites.items() if site.single_source]
    split = list(dict.fromkeys(c for (c, _), n in sources.items() if n > 1 and c in bound)) or bound
    return Problem(
        "single_source_short",
        "The orders do not fit the sites if each must come from a single source. Without that rule "
        f"a plan exists, which splits those of {listed(split, most=3)}.",
        "Set single_source to no, or raise a capacity.",
        place_of_rule(network, split[0], "single_source"),
    )


def _least_throughput(network: Network, _: Network, plan: Plan, __: Budget) -> Problem:
    usage = site_usage(network, plan)
    least = {k: row.min_throughput for k, row in network.facilities.items() if row.min_throughput}
    below = [key for key, tons in least.items() if usage[key].is_open and usage[key].tons < tons]
    key = (below or list(least))[0]
    return Problem(
        "min_throughput_short",
        f"No plan gives every open site its min_throughput. Without that rule a plan exists, in "
        f"which {key.site} handles {network.quantity(usage[key].tons)}"
        f"{network.during(key.period)}, against {network.quantity(least[key])}.",
        "Lower min_throughput.",
        place_of(network.tables, schema.FACILITIES, key, "min_throughput"),
    )


def _depot_stock(network: Network, _: Network, plan: Plan, __: Budget) -> Problem:
    held = {stored.goods: stored.tons for stored in plan.depot_stock}
    least = {goods: row.min_stock for goods, row in network.depot_stocks.items() if row.min_stock}
    below = [g for g, tons in least.items() if g.site_period in plan.open and held.get(g, 0) < tons]
    goods = (below or list(least))[0]
    return Problem(
        "depot_stock_short",
        f"No plan keeps the min_stock of the depots, such as that of {goods.item} at {goods.site}"
        f"{network.during(goods.period)}.",
        "Lower min_stock in Depot stock, or raise a plant's capacity.",
        place_of(network.tables, schema.DEPOT_STOCK, goods, "min_stock"),
    )


def _same_sites(network: Network, *_: object) -> Problem:
    return Problem(
        "same_sites_short",
        "No one choice of sites works in all periods. If sites may open and close, a plan exists.",
        "Set same_sites to no.",
        place_of(network.tables, schema.SETTINGS, ("same_sites",), "value"),
    )
