"""Reasons for having no plan that arithmetic alone can show."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain, islice

from clsc_desktop.domain.network.keys import PRODUCT, Item, Key, Pool, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of, resolve
from clsc_desktop.domain.network.roles import CENTER, PLANT, PROCESSOR
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, counted, listed

MOST_REASONS = 8


def plain_shortfalls(network: Network) -> list[Problem]:
    checks = (
        _unreachable_demand, _never_made, _output, _intake, _stock_limits, _least_shipments,
        _group_sizes, _orders_too_large,
    )  # fmt: skip
    return list(islice(chain.from_iterable(check(network) for check in checks), MOST_REASONS))


def place_of_rule(network: Network, customer: str, column: str) -> Place:
    """The customer's own cell in Sites, or else the setting that stands in for it."""
    place = place_of(network.tables, schema.SITES, (customer,), column)
    if (
        place.row is None
        or network.tables[schema.SITES][place.row][schema.SITES.index(column)] is None
    ):
        return place_of(network.tables, schema.SETTINGS, (column,), "value")
    return place


def _room(network: Network, sites: Collection[str], period: str) -> float:
    facilities = (network.facilities[SitePeriod(site, period)] for site in sites)
    return sum(facility.capacity for facility in facilities if facility.status != "closed")


def _closed(network: Network, sites: Collection[str], period: str) -> list[str]:
    return [s for s in sites if network.facilities[SitePeriod(s, period)].status == "closed"]


def _blaming_closures(
    network: Network, problem: Problem, sites: Collection[str], period: str
) -> Problem:
    """Where a status has shut some of the sites, that comes before their capacity."""
    if not (closed := _closed(network, sites, period)):
        return problem
    typed = _closed(resolve(network.tables), closed, period)
    if not typed:  # They are closed because the sites of an earlier plan are kept.
        message = f"{problem.message} The kept sites do not include {listed(closed)}."
        return replace(
            problem, message=message, remedy=f"Let the plan choose its sites. Or: {problem.remedy}"
        )
    closed = typed
    return Problem(
        problem.code,
        f"{problem.message} {listed(closed)} {'is' if len(closed) == 1 else 'are'} forced closed.",
        f"Let {closed[0]} open again. Or: {problem.remedy}",
        place_of(network.tables, schema.FACILITIES, (closed[0], period), "status"),
    )


def _unreachable_demand(network: Network) -> Iterator[Problem]:
    served = {lane.destination for lane in network.usable_lanes}
    for key, tons in network.firm_demand.items():
        if key.site in served:
            continue
        served.add(key.site)
        too_far = [
            (route.distance, lane.origin)
            for lane, routes in network.lanes.items()
            if lane.destination == key.site
            for route in routes.values()
        ]
        if too_far:
            distance, nearest = min(too_far)
            yield Problem(
                "max_distance_short",
                f"No site is within the max_distance of {key.site}, which is "
                f"{amount(network.sites[key.site].max_distance)} km. The nearest is {nearest}, at "
                f"{amount(distance)} km.",
                "Raise max_distance, or add a nearer site.",
                place_of_rule(network, key.site, "max_distance"),
            )
        else:
            yield Problem(
                "demand_unreachable",
                f"{key.site} needs {network.quantity(tons, key.item)} of {key.item}"
                f"{network.during(key.period)}, but no lane leads there.",
                "Add a lane from one of its chain's plants or depots.",
                place_of(network.tables, schema.DEMAND, key, "demand"),
            )


def _never_made(network: Network) -> Iterator[Problem]:
    """Where a recipe has the product as its output, but no site may run it."""
    outputs = {
        (key.chain, i) for key, process in network.processes.items() for i in process.outputs
    }
    stored = {(goods.chain, goods.item) for goods in network.depot_stocks}
    told = set[tuple[str, str]]()
    for key in network.firm_demand if network.recipes else ():
        order = network.sites[key.site].chain, key.item
        is_made = (
            key.item in (*network.chains[order[0]].made, *network.chains[order[0]].from_depots)
            or (order[0], Item(key.item, PRODUCT)) in outputs
        )
        if not is_made and order not in stored | told:
            told.add(order)
            yield Problem(
                "never_made",
                f"{key.site} needs {key.item}, but no plant makes it, and no processor either.",
                "Add a row to Processing for a recipe that puts it out, or list it in Production.",
                place_of(network.tables, schema.DEMAND, key, "product"),
            )


def _output(network: Network) -> Iterator[Problem]:
    orders: defaultdict[Pool, dict[Key, float]] = defaultdict(dict)
    put_out = {item for recipe in network.recipes.values() for item in recipe.outputs}
    for key, units in network.firm_demand.items():
        is_from_depots = key.item in network.chain_of(key.site).from_depots
        if Item(key.item, PRODUCT) not in put_out and not is_from_depots:  # Only plants make it.
            pool = Pool(PLANT, network.sites[key.site].chain, key.period)
            orders[pool][key] = units * network.weight_of(key.item)
    needs = defaultdict(float, {pool: sum(wanted.values()) for pool, wanted in orders.items()})
    for goods, rule in network.depot_stocks.items():  # What is in store need not be made.
        weight = network.weight_of(goods.item)
        if goods.period == network.periods[0]:
            needs[Pool(PLANT, goods.chain, goods.period)] -= weight * rule.opening_stock
        if following := network.later(goods.period):
            needs[Pool(PLANT, goods.chain, following)] -= weight * rule.max_stock
    for pool, wanted in orders.items():
        plants = network.pools.get(pool, [])
        room = _room(network, plants, pool.period)
        if needs[pool] > room + _crumb(network):
            largest = max(wanted, key=wanted.__getitem__)
            stored = sum(wanted.values()) - needs[pool]
            stock = (
                f", and depots hold at most {network.quantity(stored)}"
                if stored > _crumb(network)
                else ""
            )
            problem = Problem(
                "output_short",
                f"The demand of {pool.chain}{network.during(pool.period)} is "
                f"{network.quantity(sum(wanted.values()))}, but the capacity of its plants is "
                f"{network.quantity(room)}{stock}: {network.quantity(needs[pool] - room)} short. "
                f"The largest order is {network.quantity(wanted[largest])}, from {largest.site}.",
                "Lower the demand, give it a shortage_cost, or raise a capacity in Facilities."
                if plants
                else "Add a plant or a depot to Sites, for the goods to start from.",
                place_of(network.tables, schema.DEMAND, largest, "demand"),
            )
            yield _blaming_closures(network, problem, plants, pool.period)


def _intake(network: Network) -> Iterator[Problem]:
    centers = network.sites_of(CENTER)
    taken = {item.name for one in network.recipes.values() for item in one.inputs if item.is_used}
    firm = [
        k
        for k, row in network.demands.items()
        if row.uncollected_cost is None and k.item not in taken
    ]
    for period in network.periods:
        due = (key for key in firm if key.period == period)
        tons = sum(network.least_returns(key) * network.weight_of(key.item) for key in due)
        if tons > (room := _room(network, centers, period)) + _crumb(network):
            names = f" ({listed(centers)})" if centers else ""
            where = (centers[0], period) if centers else ()
            problem = Problem(
                "intake_short",
                f"{network.quantity(tons)} of used products come back{network.during(period)}, but "
                f"the capacity of the centers{names} is {network.quantity(room)}: "
                f"{network.quantity(tons - room)} short.",
                "Add a center or a recipe for them, raise a capacity in Facilities, or lower a "
                "collection_rate.",
                place_of(network.tables, schema.FACILITIES, where, "capacity"),
            )
            yield _blaming_closures(network, problem, centers, period)


def _stock_limits(network: Network) -> Iterator[Problem]:
    for key, rule in network.stock_rules.items():
        if (least := network.least_stock(key)) > rule.max_stock + _crumb(network):
            source = "min_stock" if least == rule.min_stock else "safety_stock"
            yield Problem(
                "stock_conflict",
                f"{key.site} must hold {network.quantity(least, key.item)} of {key.item}"
                f"{network.during(key.period)} ({source}), but its max_stock is "
                f"{network.quantity(rule.max_stock, key.item)}: "
                f"{network.quantity(least - rule.max_stock, key.item)} short.",
                f"Raise max_stock, or lower {source}.",
                place_of(network.tables, schema.STOCK, key, "max_stock"),
            )


def _least_shipments(network: Network) -> Iterator[Problem]:
    least = network.settings.min_shipment
    for key, units in () if network.settings.allow_surplus else network.firm_demand.items():
        if (tons := units * network.weight_of(key.item)) < least - _crumb(network):
            yield Problem(
                "below_min_shipment",
                f"{key.site} needs {network.quantity(tons)} of {key.item}"
                f"{network.during(key.period)}, which is {network.quantity(least - tons)} less "
                f"than the min_shipment of {network.quantity(least)}.",
                "Lower min_shipment or set allow_surplus in Settings, or give a shortage_cost.",
                place_of(network.tables, schema.DEMAND, key, "demand"),
            )


def _group_sizes(network: Network) -> Iterator[Problem]:
    for key, group in network.groups.items():
        statuses = [network.facilities[SitePeriod(s, key.period)].status for s in group.members]
        available, forced = len(statuses) - statuses.count("closed"), statuses.count("open")
        subject = f"The group {key.group}{network.during(key.period)}"
        if available < group.min_open:
            yield Problem(
                "group_short",
                f"{subject} has a min_open of {group.min_open:g}, but only "
                f"{counted(available, 'site')} that may open.",
                "Lower its min_open, or add sites to the group.",
                place_of(network.tables, schema.GROUPS, key, "min_open"),
            )
        elif forced > group.max_open:
            yield Problem(
                "group_short",
                f"{subject} has a max_open of {group.max_open:g}, but {counted(forced, 'site')} "
                "with the status open.",
                "Raise its max_open, or clear a status in Facilities.",
                place_of(network.tables, schema.GROUPS, key, "max_open"),
            )


def _orders_too_large(network: Network) -> Iterator[Problem]:
    origins: defaultdict[str, list[str]] = defaultdict(list)
    for origin, destination in network.usable_lanes:
        if network.sites[destination].single_source:
            origins[destination].append(origin)
    orders: defaultdict[SitePeriod, float] = defaultdict(float)
    for key, tons in network.firm_demand.items():
        if len(origins.get(key.site, ())) > 1:
            orders[SitePeriod(key.site, key.period)] += tons * network.weight_of(key.item)
    for (customer, period), tons in orders.items():
        if any(network.sites[origin].role == PROCESSOR for origin in origins[customer]):
            continue  # Its capacity counts runs.
        room = max(_room(network, [origin], period) for origin in origins[customer])
        if tons > room + _crumb(network):
            yield Problem(
                "single_source_short",
                f"{customer} needs {network.quantity(tons)}{network.during(period)} from a single "
                f"source, but the largest that can serve it has {network.quantity(room)}.",
                "Set its single_source to no, or raise a capacity in Facilities.",
                place_of_rule(network, customer, "single_source"),
            )


def _crumb(network: Network) -> float:
    return 1e-6 * network.magnitudes.quantity
