"""Vehicles and lanes that lack a cost or a limit which their peers have."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.wording import counted, listed

RATES = ("cost_per_ton_km", "cost_per_ton", "cost_per_trip", "cost_per_trip_km")
_ITEM, _COST, _TRIP, _CAPACITY = map(
    schema.LANES.index, ("item", "cost_per_ton", "cost_per_trip", "capacity")
)
Stretch: TypeAlias = tuple[Lane, str | None]  # For one vehicle, or for all together.
_warning = partial(Problem, is_error=False)


class FreeFreight(NamedTuple):
    """By vehicle, the lanes on which it has neither a quote nor a rate."""

    for_lack_of_a_rate: Mapping[str, Sequence[Lane]]  # Other vehicles have one.
    for_lack_of_a_quote: Mapping[str, Sequence[Lane]]
    is_all_free: bool = False


@lru_cache(maxsize=2)
def free_freight(network: Network) -> FreeFreight:
    rows = network.tables.records(schema.VEHICLES)
    rated = {row["vehicle"] for _, row in rows if not row.keys().isdisjoint(RATES)}
    if rated == network.vehicles.keys():
        return FreeFreight({}, {})
    free, priced = defaultdict[str, list[Lane]](list), set[str]()
    for lane, routes in network.usable_lanes.items():
        for vehicle, route in routes.items():
            if route.cost_per_ton or route.cost_per_trip:
                priced.add(vehicle)
                continue
            if any((route.by_item or {}).values()):
                priced.add(vehicle)
            if (
                vehicle not in rated
                and route.cost_per_ton is not None
                and carries_unquoted(network, lane)
            ):
                free[vehicle].append(lane)
    quoted = {
        row[:_ITEM]
        for row in (network.tables[schema.LANES] if free else ())
        if row[_ITEM] is None and (row[_COST] is not None or row[_TRIP] is not None)
    }
    no_rate, no_quote = dict[str, list[Lane]](), dict[str, list[Lane]]()
    for vehicle, lanes in free.items():
        if left := [n for n in lanes if (*n, None) not in quoted and (*n, vehicle) not in quoted]:
            is_odd_one_out = priced and (rated & priced or vehicle not in priced)
            (no_rate if is_odd_one_out else no_quote)[vehicle] = left
    return FreeFreight(no_rate, no_quote, is_all_free=not priced)


def carries_unquoted(network: Network, lane: Lane) -> bool:
    """Whether anything can travel on it that has no quote of its own."""
    routes = network.lanes[lane].values()
    return any(
        not route.by_item or not route.by_item.keys() >= set(network.cargo.between(*lane))
        for route in routes
    )


def vehicles_without_rate(network: Network) -> Iterator[Problem]:
    if free := free_freight(network).for_lack_of_a_rate:
        lanes = list(dict.fromkeys(lane for own in free.values() for lane in own))
        has, it, row = ("have", "each", "rows") if len(free) > 1 else ("has", "it", "row")
        yield _warning(
            "free_vehicle",
            f"{listed(free, most=4)} {has} no rate, so freight costs nothing {from_to(lanes)}.",
            f"Give {it} a cost_per_ton_km or another rate, or delete the {row}. "
            "If it really is free, type 0.",
            place_of(network.tables, schema.VEHICLES, (next(iter(free)),), "cost_per_ton_km"),
        )


def free_lanes(network: Network) -> Iterator[Problem]:
    found = free_freight(network)
    free = list(dict.fromkeys(n for own in found.for_lack_of_a_quote.values() for n in own))
    if not free or (found.is_all_free and any(network.tables.records(schema.VEHICLES))):
        return
    message = f"Freight costs nothing {from_to(free)}."
    remedy = "Add a vehicle with a cost_per_ton_km, or give the lanes a cost_per_ton."
    place = Place("Vehicles")
    if not found.is_all_free:
        remedy = (
            f"Give {'each' if len(free) > 1 else 'the'} lane a cost_per_ton, even if that is 0, "
            f"or a vehicle a rate. {NO_SUCH_LANE}"
        )
        place = place_of_lane(network, free[0], None, "cost_per_ton")
    yield _warning("free_lane", message, remedy, place)


def unlimited_vehicles(network: Network) -> dict[str, float]:
    """Those that charge by the trip and have no capacity, each with the largest of the others."""
    rows = [row for _, row in network.tables.records(schema.VEHICLES)]
    blank = [row["vehicle"] for row in rows if "capacity" not in row]
    loads = [one.capacity for one in network.vehicles.values() if one.capacity < UNLIMITED]
    return {
        name: max(loads)
        for name in (blank if loads else ())
        if any(name in routes and routes[name].cost_per_trip for routes in network.lanes.values())
    }


def vehicles_without_capacity(network: Network) -> Iterator[Problem]:
    if names := list(unlimited_vehicles(network)):
        yield _warning(
            "omitted_figure",
            f"{listed(names, most=4)} {'have' if len(names) > 1 else 'has'} a cost for each trip "
            "but no capacity, unlike other vehicles. So one trip carries any load.",
            'Fill in the load of one trip. If there is no limit, type "unlimited".',
            place_of(network.tables, schema.VEHICLES, (names[0],), "capacity"),
        )


@lru_cache(maxsize=2)
def unlimited_lanes(network: Network) -> dict[Stretch, float]:
    """Those without a capacity where most of their leg have one, each with the largest of those.

    A vehicle's capacity on a lane is compared with that vehicle's on the other lanes.
    """
    limits = {(Lane(*key[:2]), key.vehicle): n for key, n in network.lane_capacities.items()}
    if not limits:
        return {}
    typed = {
        (row[:2], row[2]) for row in network.tables[schema.LANES] if row[_CAPACITY] is not None
    }
    legs = {lane: network.leg(*lane).name for lane in network.lanes}
    sizes, peers = Counter[Hashable](), defaultdict[Hashable, list[float]](list)
    for lane, routes in network.lanes.items():
        own: dict[str | None, float] = {v: limits.get((lane, v), UNLIMITED) for v in routes}
        own[None] = limits.get((lane, None), sum(own.values()))
        for vehicle, limit in own.items():
            sizes[legs[lane], vehicle] += 1
            if limit < UNLIMITED:
                peers[legs[lane], vehicle].append(limit)
    most = {kind: max(found) for kind, found in peers.items() if 2 * len(found) > sizes[kind]}
    unlimited: dict[Stretch, float] = {}
    for lane, routes in network.lanes.items():
        blank = [] if (lane, None) in typed else [v for v in routes if (lane, v) not in typed]
        missed: list[str | None] = [v for v in blank if most.get((legs[lane], v))]
        if blank and most.get((legs[lane], None)) and (not missed or len(blank) == len(routes)):
            missed = [None]
        unlimited |= {(lane, vehicle): most[legs[lane], vehicle] for vehicle in missed}
    return unlimited


def lanes_without_capacity(network: Network) -> Iterator[Problem]:
    for vehicle, lanes in by_vehicle(unlimited_lanes(network)).items():
        whose = f" for {vehicle}" if vehicle else ""
        yield _warning(
            "omitted_figure",
            f"Most lanes have a capacity{whose}, but there is no limit {from_to(lanes)}.",
            f'Fill in the capacity{whose}. If there is no limit, type "unlimited".',
            place_of_lane(network, lanes[0], vehicle, "capacity"),
        )


def by_vehicle(stretches: Iterable[Stretch]) -> dict[str | None, list[Lane]]:
    lanes = defaultdict[str | None, list[Lane]](list)
    for lane, vehicle in dict.fromkeys(stretches):
        lanes[vehicle].append(lane)
    return lanes


def from_to(lanes: Sequence[Lane]) -> str:
    lane, count = lanes[0], len(lanes)
    others = f" and on {counted(count - 1, 'more lane')}" if count > 1 else ""
    return f"from {lane.origin} to {lane.destination}{others}"


def place_of_lane(network: Network, lane: Lane, vehicle: str | None, column: str) -> Place:
    """The vehicle's own row, or else the row for all, or else any with that cell blank."""
    rows, at = network.tables[schema.LANES], schema.LANES.index(column)
    own = [i for i, row in enumerate(rows) if row[:2] == lane]
    own.sort(
        key=lambda i: (
            rows[i][_ITEM] is not None,
            rows[i][at] is not None,
            rows[i][2] != vehicle,
            rows[i][2] is not None,
        )
    )
    return Place("Lanes", own[0], column) if own else Place("Lanes")


CHECKS = (vehicles_without_rate, free_lanes, vehicles_without_capacity, lanes_without_capacity)
