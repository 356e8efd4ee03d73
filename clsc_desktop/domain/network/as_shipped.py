"""The baseline's network: History's shipments on today's sites, less the rules they break."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from clsc_desktop.domain.network.keys import Item, Key, Lane, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Facility, History, Route
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.network.routes import lanes_of
from clsc_desktop.domain.plan import Shipment
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.history import PastShipment, past_shipments
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.domain.text.wording import counted, listed

_NOTICEABLE = 1e-4  # Of an order. Less is the rounding of its figures.
_MOST_NAMES = 4


class Shipped(NamedTuple):
    """A row of History, with its vehicle."""

    shipment: Shipment
    paid: float | None
    trips: float | None


def as_shipped(network: Network) -> Network:
    network, notes = _with_the_lanes_used(network)
    rows = shipped_in(network)
    units = defaultdict[tuple[str, str, str, Item, str], dict[str, float]](dict)
    for one, _, _ in rows:
        key = (*one.lane, one.chain, network.item_of(one.item, one.used), one.period)
        units[key][one.vehicle] = units[key].get(one.vehicle, 0.0) + one.tons
    trips, said = _trips_of(network, rows)
    notes += said
    periods = {key[-1] for key in units}
    kinds = {(network.stretch_of(*key[:2]), *key[2:4]) for key in units}
    covered = frozenset((*kind, period) for kind in kinds for period in periods)
    network = replace(network, history=History(dict(units), trips, covered))
    for step in (_with_todays_sites, _with_the_demand_met, _with_service_as_it_was):
        network, said = step(network, [row.shipment for row in rows])
        notes += said
    chains = {name: chain._replace(co2_cap=UNLIMITED) for name, chain in network.chains.items()}
    return replace(
        network, chains=chains, history=History(dict(units), trips, covered, tuple(notes))
    )


def _trips_of(
    network: Network, rows: list[Shipped]
) -> tuple[dict[tuple[str, str, str, Item, str, str], float], list[str]]:
    """For each shipment of which any row gives them."""
    trips, given = defaultdict[tuple[str, str, str, Item, str, str], float](float), set()
    overloaded: dict[str, None] = {}
    for one, _, its_trips in rows:
        key = (*one.lane, one.chain, network.item_of(one.item, one.used), one.period, one.vehicle)
        loads = one.tons * network.weight_of(one.item) / network.vehicles[one.vehicle].capacity
        trips[key] += its_trips or max(math.ceil(loads), 1)
        if its_trips:
            given.add(key)
            if loads > its_trips * (1 + _NOTICEABLE):
                overloaded[one.vehicle] = None
    notes = [f"History has trips that carry more than the capacity of {listed(overloaded)}."]
    return {key: trips[key] for key in trips if key in given}, notes if overloaded else []


def shipped_in(network: Network) -> list[Shipped]:
    """On a network that has all their lanes. A row without a vehicle gets the cheapest."""
    found = []
    for row in past_shipments(network.tables):
        if units := row.cells["quantity"]:
            (chain, item), trips = row.goods[0], row.cells.get("trips")
            routes = _routes_for(network, row).items()
            costs = {v: _freight(network, v, route, item, units, trips) for v, route in routes}
            vehicle = min(costs, key=costs.__getitem__)
            shipment = Shipment(
                row.origin,
                row.destination,
                vehicle,
                item.name,
                str(row.period),
                units,
                chain,
                item.is_used,
            )
            found.append(Shipped(shipment, row.cells.get("freight_paid"), trips))
    return found


def _freight(
    network: Network, vehicle: str, route: Route, item: Item, units: float, trips: float | None
) -> float:
    weight = units * network.weight_of(item.name)
    trips = trips or max(math.ceil(weight / network.vehicles[vehicle].capacity), 1)
    return weight * (route.rate_for(item) or 0.0) + trips * route.cost_per_trip


def _routes_for(network: Network, row: PastShipment) -> dict[str, Route]:
    (chain, item), named = row.goods[0], row.cells.get("vehicle")
    return {
        name: route
        for name, route in network.lanes.get(Lane(row.origin, row.destination), {}).items()
        if route.rate_for(item) is not None
        and (name == named if named else network.vehicles[name].chain in (None, chain))
    }


def _with_the_lanes_used(network: Network) -> tuple[Network, list[str]]:
    """Those that Lanes lacks are priced as if it listed them, with no figures of their own."""
    rows = [row for row in past_shipments(network.tables) if row.cells["quantity"]]
    vehicles = dict(network.vehicles)
    for row in rows:  # History may show that a chain did use another's vehicle.
        if (name := row.cells.get("vehicle")) and vehicles[name].chain != row.goods[0][0]:
            vehicles[name] = vehicles[name]._replace(chain=None)
    network = replace(network, vehicles=vehicles)
    if not (missing := [row for row in rows if not _routes_for(network, row)]):
        return network, []
    added = {
        make_row(schema.LANES, origin=row.origin, destination=row.destination, vehicle=name): None
        for row in missing
        for name in _vehicles_for(network, row)
    }
    ends = dict.fromkeys(Lane(row.origin, row.destination) for row in missing)
    listed_rows = (row for row in network.tables[schema.LANES] if row[:2] in ends)
    extra = lanes_of(network.tables.with_rows(schema.LANES, [*added, *listed_rows]))
    lanes = {
        **network.lanes,
        **{lane: {**network.lanes.get(lane, {}), **extra[lane]} for lane in ends},
    }
    names = listed((f"{origin} to {end}" for origin, end in ends), most=_MOST_NAMES)
    notes = [
        f"History uses {counted(len(ends), 'lane')} that a plan may not use in that way: {names}."
    ]
    if free := [
        lane
        for lane in ends
        if not any(r.distance or r.cost_per_ton or r.cost_per_trip for r in extra[lane].values())
    ]:
        notes[0] += (
            f" Of these, {len(free)} cannot be priced, for lack of a distance. Add them to Lanes."
        )
    return replace(network, lanes=lanes), notes


def _vehicles_for(network: Network, row: PastShipment) -> list[str]:
    if named := row.cells.get("vehicle"):
        return [named]
    leg, chain = network.leg(row.origin, row.destination).name, row.goods[0][0]
    own = [name for name, one in network.vehicles.items() if one.chain in (None, chain)]
    return [name for name in own if leg in network.vehicles[name].legs] or own


def _with_todays_sites(network: Network, shipments: list[Shipment]) -> tuple[Network, list[str]]:
    """In each role that has existing sites, those alone, and any that History names."""
    sites, allowances = network.sites, network.tables.allowances or ()
    roles = {site.role for site in sites.values() if site.existing}
    used = {SitePeriod(one.origin, one.period) for one in shipments}
    used |= {  # A plant takes in parts even while it is closed.
        SitePeriod(one.destination, one.period)
        for one in shipments
        if not sites[one.destination].kind.stores_parts
    }
    if network.settings.same_sites:
        tied = [key for key, row in network.facilities.items() if row.status is None]
        always = {key.site for key in tied if key in used}
        used |= {key for key in tied if key.site in always}
    overfull = {one.key for one in allowances if one.rule == "capacity"}

    def as_it_was(key: SitePeriod, row: Facility) -> Facility:
        if key in used or sites[key.site].role in roles:
            status = "open" if key in used or sites[key.site].existing else "closed"
            # No shipment is to be invented for the sake of a least throughput.
            row = row._replace(status=status, min_throughput=0.0)
        return row._replace(capacity=UNLIMITED) if key in overfull else row

    facilities = {key: as_it_was(key, row) for key, row in network.facilities.items()}
    unmarked = {
        key.site: None
        for key, row in network.facilities.items()
        if key in used and not sites[key.site].existing
        and (sites[key.site].role in roles or row.opening_cost)
    }  # fmt: skip
    reopened = {
        key.site: None
        for key, row in network.facilities.items()
        if row.status == "closed" and facilities[key].status == "open"
    }
    texts = {
        "History uses {}, which Sites does not mark as existing. It counts as open.": unmarked,
        "Facilities closes {}, which is open today all the same.": reopened,
    }
    notes = [text.format(listed(names, most=_MOST_NAMES)) for text, names in texts.items() if names]
    # What shipped from the start was there already, and has no opening cost today.
    there = {name for name in unmarked if SitePeriod(name, network.periods[0]) in used}
    sites = {n: site._replace(existing=True) if n in there else site for n, site in sites.items()}
    return replace(network, sites=sites, facilities=facilities, groups={}), notes


def _with_the_demand_met(network: Network, shipments: list[Shipment]) -> tuple[Network, list[str]]:
    """History's deliveries are the demand, but for shortages and surpluses that are allowed."""
    assert network.history is not None
    delivered = defaultdict[Key, float](float)
    for one in shipments:
        if network.sites[one.destination].role == CUSTOMER:
            delivered[Key(one.destination, one.item, one.period)] += one.tons
    changed, short = {}, {}
    for key, row in network.demands.items():
        order = (
            "delivery",
            network.sites[key.site].chain,
            network.item_of(key.item, False),
            key.period,
        )
        is_short = delivered[key] < row.demand
        is_allowed = row.shortage_cost is not None if is_short else network.settings.allow_surplus
        if order in network.history.covered and delivered[key] != row.demand and not is_allowed:
            changed[key] = delivered[key]
        elif order in network.history.covered and is_short:
            short[key] = delivered[key]
    return network.with_demands(changed), [
        *_on_the_demand(network, changed, "Today's cost is that of what was delivered."),
        *_on_the_demand(network, short, "Today the rest counts as a shortage."),
    ]


def _on_the_demand(network: Network, delivered: Mapping[Key, float], effect: str) -> Iterator[str]:
    wanted = {key: network.demands[key].demand for key in delivered}
    differing = [
        key
        for key, n in delivered.items()
        if abs(n - wanted[key]) > _NOTICEABLE * max(n, wanted[key])
    ]
    if differing:
        had, has = (
            network.quantity(sum(units[key] * network.weight_of(key.item) for key in differing))
            for units in (delivered, wanted)
        )
        customers = listed(dict.fromkeys(key.site for key in differing), most=_MOST_NAMES)
        yield (
            f"History and Demand differ for {customers}: {had} were delivered, and the demand is "
            f"{has}. {effect}"
        )


def _with_service_as_it_was(
    network: Network, shipments: list[Shipment]
) -> tuple[Network, list[str]]:
    sources = defaultdict[SitePeriod, set[str]](set)
    too_far: dict[str, None] = {}
    for one in shipments:
        sources[SitePeriod(one.destination, one.period)].add(one.origin)
        if (
            network.lanes[one.lane][one.vehicle].distance
            > network.sites[one.destination].max_distance
        ):
            too_far[one.destination] = None
    split = {
        customer: None
        for (customer, _), origins in sources.items()
        if len(origins) > 1 and network.sites[customer].single_source
    }
    sites = dict(network.sites)
    sites |= {name: sites[name]._replace(max_distance=UNLIMITED) for name in too_far}
    sites |= {name: sites[name]._replace(single_source=False) for name in split}
    notes = [
        f"History breaks {rule} for {listed(customers, most=_MOST_NAMES)}, so that is lifted."
        for rule, customers in (("max_distance", too_far), ("single_source", split))
        if customers
    ]
    settings = network.settings
    if any(one.tons * network.weight_of(one.item) < settings.min_shipment for one in shipments):
        settings = settings._replace(min_shipment=0.0)
        notes.append("History has shipments below min_shipment, so that is lifted.")
    return replace(network, sites=sites, settings=settings), notes
