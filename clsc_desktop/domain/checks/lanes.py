"""Checks of the lanes, and of the size of the model that they make."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from clsc_desktop.domain.network.geography import can_connect, may_use
from clsc_desktop.domain.network.roles import LEG_BETWEEN, LEGS, PROCESSOR, ROLES, legs_named
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Row, Tables
from clsc_desktop.domain.text.wording import did_you_mean, listed

MOST_SHIPMENTS = 3_000_000
_MEASURES = ("distance", "cost_per_ton", "cost_per_trip")
_ITEM, _DISTANCE, _COST, _TRIP = map(schema.LANES.index, ("item", *_MEASURES))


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
    if lane[_ITEM] is not None:  # Such a row gives nothing but its cost.
        return lane[_COST] is not None
    return lane[_DISTANCE] is not None or lane[_COST] is not None or lane[_TRIP] is not None


def distances(tables: Tables) -> Iterator[Problem]:
    unplaced = {name for name, site in roster.sites_in(tables).items() if site.position is None}
    if not unplaced:
        return
    if (rows := tables[schema.LANES]) and all(map(is_measured, rows)):
        return
    lanes = list(tables.records(schema.LANES))
    if not lanes and next(items.unlisted_lanes(tables), None):
        for i, site in tables.records(schema.SITES):
            if site.get("site") in unplaced:
                message = f"{site['site']} has no coordinates, and there are no Lanes."
                remedy = "Give its latitude and longitude, or list all lanes with their distances."
                place = Place("Sites", i, "latitude")
                if "city" in site:
                    message += f' Its city, "{site["city"]}", did not settle them.'
                    remedy = "Check the city's spelling and country, or type the coordinates."
                    place = Place("Sites", i, "city")
                elif "postcode" in site:
                    message += f' Its postcode, "{site["postcode"]}", did not settle them.'
                    remedy = "Check the postcode and its country, or type the coordinates."
                    place = Place("Sites", i, "postcode")
                yield Problem("no_distance", message, remedy, place)
    measured = {row[: _ITEM + 1] for row in rows if is_measured(row)}
    # The cell that is missing is the one that most lanes fill in.
    usual = max(_MEASURES, key=lambda name: sum(name in n for _, n in lanes if "item" not in n))
    for i, lane in lanes:
        ends, item = (lane.get("origin"), lane.get("destination")), lane.get("item")
        if unplaced.isdisjoint(ends):
            continue
        # Any row that a shipment of this one would take its figures from will do.
        served = [lane["vehicle"]] if "vehicle" in lane else _vehicles_between(tables, ends)
        sources = (product([name, None], [item, None]) for name in served)
        if all(any((*ends, *row) in measured for row in own) for own in sources):
            continue
        if item is None and _has_only_quoted_items(tables, ends, measured):
            continue
        message = f"The lane from {ends[0]} to {ends[1]} has no {'distance' if item else usual}."
        remedy = "Give a distance or a cost_per_ton, or coordinates for both sites."
        if usual != "distance":
            remedy = "Fill in its rate."
        if item:
            remedy = (
                "Give this item a cost_per_ton, or the lane a distance in a row of its own, "
                "which opens it to every item."
            )
        place = Place("Lanes", i, "cost_per_ton" if item else usual)
        yield Problem("no_distance", message, f"{remedy} {NO_SUCH_LANE}", place)


def _vehicles_between(tables: Tables, ends: tuple[Any, Any]) -> list[str]:
    """Without those of a chain whose goods are never on that lane."""
    sites = roster.sites_in(tables)
    known = [sites[end] for end in ends if end in sites]
    rows = (row for _, row in tables.records(schema.VEHICLES))
    barred = {row.get("vehicle") for row in rows if not may_use(row.get("chain"), *known)}
    return [name for name in roster.vehicles_in(tables) if name not in barred]


def _has_only_quoted_items(tables: Tables, ends: tuple[Any, Any], measured: set[Row]) -> bool:
    if not roster.sites_in(tables).keys() >= set(ends):
        return False
    carried = items.cargo_in(tables).between(*ends)
    spellings = ((item.label, item.name) for item in carried)
    return bool(carried) and all(
        any(
            (*ends, None, text) in measured and items.item_named(tables, text) == item
            for text in texts
        )
        for item, texts in zip(carried, spellings, strict=True)
    )


def service_distances(tables: Tables) -> Iterator[Problem]:
    """A lane with a price alone counts as 0 km, which must not pass for near."""
    sites, lanes = roster.sites_in(tables), tables[schema.LANES]
    limited = {name for name, site in sites.items() if site.max_distance < UNLIMITED}
    if not limited:
        return
    measured = {row[:3] for row in lanes if row[_DISTANCE] is not None and row[_ITEM] is None}
    for i, (origin, customer, vehicle, *_) in enumerate(lanes):
        if customer not in limited or origin not in sites or (origin, customer, None) in measured:
            continue
        is_placed = sites[str(origin)].position and sites[str(customer)].position
        if is_placed:
            continue
        served = [vehicle] if vehicle else _vehicles_between(tables, (origin, customer))
        if not all((origin, customer, name) in measured for name in served):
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
    rows = [row for _, row in tables.records(schema.VEHICLES)]
    fleets = {
        chain: [legs_named(str(r.get("legs", ""))) for r in rows if r.get("chain", chain) == chain]
        for chain in made
    }
    shipments = 0
    for (start, end), count in lanes.items():
        if start is None or end is None:
            continue
        leg, own = LEG_BETWEEN.get((start.role, end.role)), {start.chain, end.chain} - {""}
        if leg is None or len(own) > 1 or PROCESSOR in (start.role, end.role):
            continue
        for chain in own or made:
            ways = max(sum(not legs or leg.name in legs for legs in fleets.get(chain, ())), 1)
            products = made.get(chain, {})
            parts = {part for shares in products.values() for part in shares}
            shipments += count * ways * len(parts if ROLES[start.role].sells_parts else products)
    for origin, destination in items.lanes_of_processors(tables):
        if not ends or (origin, destination) in ends:
            for chain, fleet in fleets.items():
                carried = items.cargo_in(tables).on(origin, destination, chain)
                shipments += max(len(fleet), 1) * len(carried)
    return shipments * len(roster.periods_in(tables))


def model_size(tables: Tables) -> Iterator[Problem]:
    if (count := possible_shipments(tables)) > MOST_SHIPMENTS:
        yield Problem(
            "model_too_large",
            f"The network has {count:,} possible shipments; the limit is {MOST_SHIPMENTS:,}.",
            "List only the lanes that matter, or group customers or periods.",
            Place("Lanes"),
        )


def item_rows(tables: Tables) -> Iterator[Problem]:
    sites = roster.sites_in(tables)
    for i, row in enumerate(tables[schema.LANES]):
        if row[_ITEM] is None:
            continue
        origin, destination, at = str(row[0]), str(row[1]), partial(Place, "Lanes", i)
        for column in ("distance", "hours", "cost_per_trip", "capacity"):
            if row[schema.LANES.index(column)] is not None:
                message = f"A row with an item gives only its cost_per_ton, and no {column}."
                remedy = (
                    f"Put the {column} in a row for this lane that names no item. That row opens "
                    "the lane to every item, at its own cost_per_ton or else the vehicle's rates."
                )
                yield Problem("item_row", message, remedy, at(column))
        item = items.item_named(tables, row[_ITEM])
        if item and origin in sites and destination in sites:
            carried = items.cargo_in(tables).between(origin, destination)
            if item not in carried and can_connect(sites[origin], sites[destination]):
                message = f"No {item.label} can travel from {origin} to {destination}."
                labels = listed((one.label for one in carried), "or")
                remedy = f"Name {labels}, or delete the row." if carried else "Delete the row."
                yield Problem("idle_item_row", message, remedy, at("item"), is_error=False)


CHECKS = (item_rows, directions, distances, service_distances, vehicle_legs, model_size)
