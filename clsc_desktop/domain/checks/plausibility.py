"""Warnings about a valid network that probably does not say what its author meant."""

from collections.abc import Collection, Iterator

from clsc_desktop.domain.checks.recipes import processors_without_recipe
from clsc_desktop.domain.network.keys import Key, Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, LEGS
from clsc_desktop.domain.problems import Entry, Fix, Place, Problem
from clsc_desktop.domain.tables import items, schema
from clsc_desktop.domain.text.calendar import periods_in_a_year, time_orders
from clsc_desktop.domain.text.wording import listed, percent

_HIGHEST_YEARLY_RATE = 0.2
_SHARE_TRIPS = Fix("Share the trips", (Entry("Settings", ("share_trips",), "value", "yes"),))
_MOST = 0.5 + 1e-9  # Two equal periods and a lag of 1 lose half, which is not yet most.


def parts_without_outlet(network: Network) -> Iterator[Problem]:
    for center in network.sites_of(CENTER):
        chains = [network.chains[name] for name in network.chains_at(center)]
        recovered = dict.fromkeys(p for chain in chains if chain.recovery_rate for p in chain.parts)
        stuck = [
            part
            for part in recovered
            if any(Key(center, part, period) not in network.offers for period in network.periods)
        ]
        if stuck:
            yield Problem(
                "no_outlet",
                f"In some period {center} can neither sell nor dispose of {listed(stuck)}, "
                "so it then takes no product that holds it.",
                "Add a row to Offers with a price, and any disposal_cost. A blank price means 0.",
                place_of(network.tables, schema.SITES, (center,), "site"),
                is_error=False,
            )


def unconnected_sites(network: Network) -> Iterator[Problem]:
    connected = {site for lane in network.lanes for site in lane}
    remedy = "Add its lanes to Lanes."
    if not any(map(any, network.tables[schema.LANES])):  # A first row would close all the others.
        remedy = "Check its role and chain, and that some site gives or takes what it handles."
    for i, site in network.tables.records(schema.SITES):
        if site["site"] not in connected:
            message = f"No lane touches {site['site']}."
            yield Problem("unconnected", message, remedy, Place("Sites", i, "site"), is_error=False)


def lanes_without_vehicle(network: Network) -> Iterator[Problem]:
    served = {leg for vehicle in network.vehicles.values() for leg in vehicle.legs}
    if served >= LEGS.keys():
        return
    rows = network.tables.records(schema.LANES)
    listed_lanes = [Lane(row["origin"], row["destination"]) for _, row in rows]
    lost = (
        lane
        for lane in listed_lanes or items.unlisted_lanes(network.tables)
        if lane not in network.lanes
    )
    for leg, (origin, destination) in {network.leg(*lane).name: lane for lane in lost}.items():
        yield Problem(
            "no_vehicle",
            f"No vehicle serves the leg {leg}, so its lanes are "
            f"closed, such as {origin} to {destination}.",
            f"Add {leg} to a vehicle's legs.",
            Place("Vehicles", 0, "legs"),
            is_error=False,
        )


def facilities_that_cannot_open(network: Network) -> Iterator[Problem]:
    tables, told = network.tables, set()
    for key, facility in network.facilities.items():
        if facility.min_throughput > facility.capacity > 0 and key.site not in told:
            told.add(key.site)
            yield Problem(
                "reversed_limits",
                f"The min_throughput of {key.site} is above its capacity"
                f"{network.during(key.period)}, so it cannot open.",
                "Lower min_throughput, or raise the capacity.",
                place_of(tables, schema.FACILITIES, key, "min_throughput"),
                is_error=False,
            )
    for goods, rule in network.depot_stocks.items():
        if rule.min_stock > rule.max_stock and goods.site not in told:
            told.add(goods.site)
            yield Problem(
                "reversed_limits",
                f"The min_stock of {goods.site} is above its max_stock, so it cannot stay open.",
                "Lower min_stock, or raise max_stock.",
                place_of(tables, schema.DEPOT_STOCK, goods, "min_stock"),
                is_error=False,
            )


def large_premium(network: Network) -> Iterator[Problem]:
    premium = network.settings.max_premium or 0.0
    if premium > 1:
        yield Problem(
            "large_premium",
            f"A max_premium of {premium:g} lets a chain pay {1 + premium:g} times its least cost.",
            f"For {premium:g} %, type {premium / 100:g}.",
            place_of(network.tables, schema.SETTINGS, ("max_premium",), "value"),
            is_error=False,
        )


def periods_out_of_order(network: Network) -> Iterator[Problem]:
    orders = time_orders(network.periods)
    if list(network.periods) not in orders:
        yield Problem(
            "period_order",
            f"The periods are planned in the order {listed(network.periods)}, but the calendar's "
            f"is {listed(orders[0])}.",
            "Sort the rows of Periods, unless that is meant.",
            Place("Periods", 0, "period"),
            is_error=False,
        )


def returns_cut_off(network: Network) -> Iterator[Problem]:
    """Returns that fall after the last period need no site, so the plan closes those sites."""
    prior = dict.fromkeys(network.chains, 0.0)
    coming = {name: dict.fromkeys(network.periods, 0.0) for name in network.chains}
    for (customer, product, period), row in network.demands.items():
        name, weight = network.sites[customer].chain, network.weight_of(product)
        prior[name] += weight * row.prior_returns
        coming[name][period] += weight * row.demand * network.chains[name].collection_rates[product]
    due, planned = dict[str, float](), 0.0
    for name, chain in network.chains.items():
        returns = list(coming[name].values())
        in_time = prior[name] + sum(returns[: max(len(returns) - chain.return_lag, 0)])
        if sum(returns) - in_time > _MOST * sum(returns):
            due[name] = sum(returns)
            planned += in_time
    if not due:
        return
    end = "the only period" if len(network.periods) == 1 else "the last period"
    part = f"only {network.quantity(planned)}" if planned else "none"
    remedy = "In Chains, set Return lag to 0, or give Prior returns in Demand."
    if any(prior[name] for name in due):
        remedy = "Raise Prior returns in Demand, or set Return lag to 0, to which they then add."
    fix: Fix | None = Fix(
        "Set the lag to 0", tuple(Entry("Chains", (name,), "return_lag", 0.0) for name in due)
    )
    if stranded := _without_a_way_back(network, due):  # A lag of 0 would leave no plan.
        fix = None
        remedy = (
            f"First give {listed(stranded, most=3)} a lane to a site that takes returns. {remedy}"
        )
    yield Problem(
        "returns_cut_off",
        f"The plan takes back {part} of the {network.quantity(sum(due.values()))} that customers "
        f"return to {listed(due, most=3)}: the Return lag puts "
        f"{'the rest' if planned else 'it all'} after {end}.",
        remedy,
        place_of(network.tables, schema.CHAINS, (next(iter(due)),), "return_lag"),
        is_error=False,
        fix=fix,
    )


def _without_a_way_back(network: Network, chains: Collection[str]) -> list[str]:
    senders = {lane.origin for lane in network.lanes}
    rows = network.demands.items()
    buyers = {
        key.site
        for key, row in rows
        if row.demand
        and row.uncollected_cost is None
        and network.chain_of(key.site).collection_rates[key.item]
    }
    return [
        name
        for name in network.sites_of(CUSTOMER)
        if network.sites[name].chain in chains and name in buyers and name not in senders
    ]


def yearly_discount_rate(network: Network) -> Iterator[Problem]:
    rate, per_year = network.settings.discount_rate, periods_in_a_year(network.periods)
    if per_year > 1 and (yearly := (1 + rate) ** per_year - 1) > _HIGHEST_YEARLY_RATE:
        own = round((1 + rate) ** (1 / per_year) - 1, 5)
        yield Problem(
            "yearly_rate",
            f"The discount_rate is for one period. With {per_year} periods in a year, "
            f"{percent(rate)} comes to {percent(round(yearly, 2))} a year.",
            f"For {percent(rate)} a year, type {own:g}.",
            place_of(network.tables, schema.SETTINGS, ("discount_rate",), "value"),
            is_error=False,
            fix=Fix("Take it as yearly", (Entry("Settings", ("discount_rate",), "value", own),)),
        )


def trips_not_shared(network: Network) -> Iterator[Problem]:
    for lane, routes in () if network.settings.share_trips else network.usable_lanes.items():
        costly = [name for name, route in routes.items() if route.cost_per_trip]
        for chain in network.chains_at(*lane) if costly else ():
            cargo = network.cargo.on(*lane, chain)
            for vehicle in costly:
                own = [i.label for i in cargo if vehicle in network.vehicles_for(lane, chain, i)]
                if len(own) > 1:
                    yield Problem(
                        "trips_not_shared",
                        f"Each item pays for trips of its own, such as {listed(own, most=3)} from "
                        f"{lane.origin} to {lane.destination}.",
                        "If they can travel together, set share_trips to yes in Settings.",
                        place_of(network.tables, schema.SETTINGS, ("share_trips",), "value"),
                        is_error=False,
                        fix=_SHARE_TRIPS,
                    )
                    return


# These make a plan mislead, so they are repeated wherever it is shown. They must be quick.
BESIDE_THE_PLAN = (returns_cut_off, processors_without_recipe)
CHECKS = (
    *BESIDE_THE_PLAN,
    periods_out_of_order,
    parts_without_outlet,
    unconnected_sites,
    lanes_without_vehicle,
    facilities_that_cannot_open,
    large_premium,
    yearly_discount_rate,
    trips_not_shared,
)
