"""Checks of the lanes, and of the size of the model that they make."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.domain.network.geography import can_connect, possible_lanes
from clsc_desktop.domain.network.keys import PART
from clsc_desktop.domain.network.roles import LEG_BETWEEN, LEGS, legs_named
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Row, Tables
from clsc_desktop.domain.text.wording import did_you_mean, listed

MOST_SHIPMENTS = 3_000_000
_DISTANCE, _COST = map(schema.LANES.index, ("distance", "cost_per_ton"))


def directions(tables: Tables) -> Iterator[Problem]:
    sites = roster.sites_in(tables)
    for i, lane in enumerate(tables[schema.LANES]):
        origin, destination = lane[:2]
        start, end = sites.get(str(origin)), sites.get(str(destination))
        if origin and destination and start and end and start.role and end.role:
            if can_connect(start, end):
                continue
            if origin == destination:
                message, remedy = f"A lane cannot run from {origin} to itself.", "Delete the lane."
            elif (start.role, end.role) in LEG_BETWEEN:
                message = f"{origin} belongs to {start.chain}, and {destination} to {end.chain}."
                remedy = "Delete the lane, or correct a site's chain."
            else:
                message = f"No lane can run from a {start.role} to a {end.role}."
                ends = [to for role, to in LEG_BETWEEN if role == start.role]
                remedy = f"From a {start.role}, lanes run to a {listed(ends, 'or')}."
            yield Problem("impossible_lane", message, remedy, Place("Lanes", i, "destination"))


def is_measured(lane: Row) -> bool:
    return lane[_DISTANCE] is not None or lane[_COST] is not None


def distances(tables: Tables) -> Iterator[Problem]:
    unplaced = {name for name, site in roster.sites_in(tables).items() if site.position is None}
    if not unplaced:
        return
    if (rows := tables[schema.LANES]) and all(map(is_measured, rows)):
        return
    lanes = list(tables.records(schema.LANES))
    if not lanes and next(possible_lanes(roster.sites_in(tables)), None):
        for i, site in tables.records(schema.SITES):
            if site.get("site") in unplaced:
                message = f"{site['site']} has no coordinates, and there are no Lanes."
                remedy = "Give its latitude and longitude, or list the lanes with their distances."
                place = Place("Sites", i, "latitude")
                if "city" in site:
                    message += f' Its city, "{site["city"]}", did not settle them.'
                    remedy = "Check the city's spelling and country, or type the coordinates."
                    place = Place("Sites", i, "city")
                yield Problem("no_distance", message, remedy, place)
    measured = {
        (lane.get("origin"), lane.get("destination"), lane.get("vehicle"))
        for _, lane in lanes
        if "distance" in lane or "cost_per_ton" in lane
    }
    vehicles = roster.names_in(tables, "vehicle")
    for i, lane in lanes:
        ends = lane.get("origin"), lane.get("destination")
        if unplaced.isdisjoint(ends) or (*ends, None) in measured:
            continue
        served = [lane["vehicle"]] if "vehicle" in lane else vehicles
        if not all((*ends, vehicle) in measured for vehicle in served):
            message = f"The lane from {ends[0]} to {ends[1]} has no distance."
            remedy = "Give a distance or a cost_per_ton, or coordinates for both sites."
            yield Problem("no_distance", message, remedy, Place("Lanes", i, "distance"))


def service_distances(tables: Tables) -> Iterator[Problem]:
    """A lane with a price alone counts as 0 km, which must not pass for near."""
    sites, lanes = roster.sites_in(tables), tables[schema.LANES]
    limited = {name for name, site in sites.items() if site.max_distance < UNLIMITED}
    if not limited:
        return
    measured = {(start, end, vehicle) for start, end, vehicle, km, *_ in lanes if km is not None}
    vehicles = roster.vehicles_in(tables)
    for i, (origin, customer, vehicle, *_) in enumerate(lanes):
        if customer not in limited or origin not in sites or (origin, customer, None) in measured:
            continue
        is_placed = sites[str(origin)].position and sites[str(customer)].position
        served = [vehicle] if vehicle else vehicles
        if not is_placed and not all((origin, customer, name) in measured for name in served):
            message = f"{customer} has a max_distance, but the lane from {origin} has no distance."
            remedy = "Give its distance, or coordinates for both sites."
            yield Problem("no_distance", message, remedy, Place("Lanes", i, "distance"))


def vehicle_legs(tables: Tables) -> Iterator[Problem]:
    for i, vehicle in tables.records(schema.VEHICLES):
        for word in legs_named(str(vehicle.get("legs", ""))):
            if word not in LEGS:
                remedy = did_you_mean(word, LEGS, f"Use {listed(LEGS, 'or')}.")
                yield Problem(
                    "unknown_leg", f'"{word}" is not a leg.', remedy, Place("Vehicles", i, "legs")
                )


class _Kind(NamedTuple):
    role: str
    chain: str


def possible_shipments(tables: Tables) -> int:
    """An upper estimate that does not list them."""
    sites, made = roster.sites_in(tables), roster.products_in(tables)
    kinds = {name: _Kind(site.role, site.chain) for name, site in sites.items()}
    ends = {lane[:2] for lane in tables[schema.LANES]}
    lanes = Counter((kinds.get(str(start)), kinds.get(str(end))) for start, end in ends)
    if not lanes:
        sizes = Counter(kinds.values())
        pairs = ((a, b) for a in sizes for b in sizes if a.role != b.role)
        lanes.update({(a, b): sizes[a] * sizes[b] for a, b in pairs})
    vehicles = [legs_named(str(row.get("legs", ""))) for _, row in tables.records(schema.VEHICLES)]
    shipments = 0
    for (start, end), count in lanes.items():
        if start is None or end is None:
            continue
        leg, own = LEG_BETWEEN.get((start.role, end.role)), {start.chain, end.chain} - {""}
        if leg is None or len(own) > 1:
            continue
        ways = max(sum(not legs or leg.name in legs for legs in vehicles), 1)
        for products in (made.get(chain, {}) for chain in own or made):
            parts = {part for shares in products.values() for part in shares}
            shipments += count * ways * len(parts if leg.cargo == PART else products)
    return shipments * len(roster.periods_in(tables))


def model_size(tables: Tables) -> Iterator[Problem]:
    if (count := possible_shipments(tables)) > MOST_SHIPMENTS:
        yield Problem(
            "model_too_large",
            f"The network has {count:,} possible shipments; the limit is {MOST_SHIPMENTS:,}.",
            "List only the lanes that matter, or group customers or periods.",
            Place("Lanes"),
        )


CHECKS = (directions, distances, service_distances, vehicle_legs, model_size)
