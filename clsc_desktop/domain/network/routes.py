"""From Lanes and Vehicles to the routes: which vehicle carries what where, and at what cost."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any, TypeAlias

from clsc_desktop.domain.network.geography import may_use, possible_lanes, road_km
from clsc_desktop.domain.network.keys import Item, Lane, LanePeriod
from clsc_desktop.domain.network.records import Lanes, Route, Site, Vehicle
from clsc_desktop.domain.network.roles import LEG_BETWEEN, LEGS, legs_named
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER
from clsc_desktop.domain.tables.tables import Rows, Tables, keyed

# A row's distance, hours, cost per ton and cost per trip, with None for a blank.
_Figures: TypeAlias = Sequence[Any]
_BLANK = (None, None, None, None)
_ALL_BLANK: dict[Any, _Figures] = {None: _BLANK}
_ITEM = schema.LANES.index("item")


def vehicles_of(rows: Rows) -> dict[str, Vehicle]:
    vehicles = {}
    for (name,), record in (keyed(schema.VEHICLES, rows) or {(schema.ONLY_VEHICLE,): {}}).items():
        legs = frozenset(legs_named(record.get("legs", "")) or LEGS)
        vehicles[str(name)] = Vehicle(**schema.VEHICLES.defaults | record | {"legs": legs})
    return vehicles


def lanes_of(tables: Tables) -> Lanes:
    rows = tables[schema.LANES]
    named = _named_items(rows)
    return _lanes(
        rows,
        tuple(roster.sites_in(tables).items()),
        tables[schema.VEHICLES],
        tables.settings["road_factor"],
        tuple((text, items.item_named(tables, text)) for text in named),
        () if any(row[0] for row in rows) else items.lanes_of_processors(tables),
    )


@lru_cache(maxsize=4)
def lane_capacities(rows: Rows, periods: tuple[str, ...]) -> dict[LanePeriod, float]:
    return {
        LanePeriod(str(origin), str(destination), str(vehicle) if vehicle else None, period): most
        for origin, destination, vehicle, item, *_, most in rows
        if isinstance(most, float) and most <= LARGEST_NUMBER and item is None
        for period in periods
    }


@lru_cache(maxsize=4)
def _named_items(rows: Rows) -> tuple[object, ...]:
    return tuple(dict.fromkeys(row[_ITEM] for row in rows if row[_ITEM]))


# A what-if step changes one sheet, so this remembers its answer for the others.
@lru_cache(maxsize=4)
def _lanes(
    rows: Rows,
    site_items: tuple[tuple[str, Site], ...],
    vehicle_rows: Rows,
    road_factor: float,
    named: tuple[tuple[object, Item], ...],
    of_processors: tuple[Lane, ...],
) -> Lanes:
    sites, vehicles, item_named = dict(site_items), vehicles_of(vehicle_rows), dict(named)
    given: dict[Lane, dict[Any, _Figures]] = {}  # By vehicle, or None for all.
    item_rates: dict[Lane, dict[Any, dict[Item, Any]]] = {}  # Likewise.
    for origin, destination, by, item, *figures, _ in rows:
        if origin is not None:
            by_vehicle = given.setdefault(lane := Lane(str(origin), str(destination)), {})
            if item is None:
                by_vehicle[by] = figures
            else:
                item_rates.setdefault(lane, {}).setdefault(by, {})[item_named[item]] = figures[2]
    serving = {
        roles: {name for name, vehicle in vehicles.items() if leg.name in vehicle.legs}
        for roles, leg in LEG_BETWEEN.items()
    }
    unlisted = ((lane, _ALL_BLANK) for lane in chain(possible_lanes(sites), of_processors))
    lanes: dict[Lane, Mapping[str, Route]] = {}
    for lane, by_vehicle in given.items() or unlisted:
        start, end, general = sites[lane.origin], sites[lane.destination], by_vehicle.get(None)
        estimate, routes = road_km(start, end, road_factor) or 0.0, {}
        for name, vehicle in vehicles.items():
            if not may_use(vehicle.chain, start, end):
                continue
            serves, row = name in serving[start.role, end.role], general or _BLANK
            if name in by_vehicle:
                row = [
                    for_all if own is None else own
                    for own, for_all in zip(by_vehicle[name], row, strict=True)
                ]
            carries_all = name in by_vehicle or (serves and general is not None)
            if lane in item_rates:
                route = _route(row, vehicle, estimate)
                route = _with_item_rates(route, item_rates[lane], name, serves, carries_all)
                if carries_all or route.by_item:
                    routes[name] = route
            elif carries_all:
                routes[name] = _route(row, vehicle, estimate)
        if routes:
            lanes[lane] = routes
    return lanes


def _route(figures: _Figures, vehicle: Vehicle, estimated_km: float) -> Route:
    distance, hours, per_ton, per_trip = figures
    if distance is None:
        distance = estimated_km
    if per_ton is None and per_trip is None:  # A quote of either kind replaces all four rates.
        per_ton = vehicle.cost_per_ton + distance * vehicle.cost_per_ton_km
        per_trip = vehicle.cost_per_trip + distance * vehicle.cost_per_trip_km
    hours = distance / vehicle.speed if hours is None else hours
    return Route(distance, hours, per_ton or 0.0, per_trip or 0.0)


def _with_item_rates(
    route: Route,
    rates: Mapping[Any, Mapping[Item, Any]],
    vehicle: str,
    serves: bool,
    carries_all: bool,
) -> Route:
    """An item's rate is that of its row with the vehicle, or else without, or else the lane's."""
    own, general = rates.get(vehicle, {}), rates.get(None, {})
    by_item = {}
    for item in (*own, *(general if serves or carries_all else ())):
        quotes = (own.get(item), general.get(item), route.cost_per_ton)
        by_item[item] = next(quote for quote in quotes if quote is not None)
    return route._replace(cost_per_ton=route.cost_per_ton if carries_all else None, by_item=by_item)
