"""Checks of the lanes, and of the size of the model that they make."""

from collections import Counter
from collections.abc import Iterator

from clsc_desktop.domain import roster, schema
from clsc_desktop.domain.geography import can_connect
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.roles import LEG_BETWEEN, Cargo
from clsc_desktop.domain.tables import Tables

MOST_SHIPMENTS = 3_000_000


def directions(tables: Tables) -> Iterator[Problem]:
    sites = roster.sites_in(tables)
    allowed = ", ".join(f"{start} → {end}" for start, end in LEG_BETWEEN)
    for i, (origin, destination, *_) in enumerate(tables[schema.LANES]):
        start, end = sites.get(str(origin)), sites.get(str(destination))
        if origin and destination and start and end and start.role and end.role:
            if can_connect(start, end):
                continue
            if (start.role, end.role) in LEG_BETWEEN:
                message = f"{origin} belongs to {start.chain}, and {destination} to {end.chain}."
                remedy = "Delete the lane, or correct a site's chain."
            else:
                message = f"No lane can run from a {start.role} to a {end.role}."
                remedy = f"Lanes run {allowed}."
            yield Problem("impossible_lane", message, remedy, Place("Lanes", i, "destination"))


def distances(tables: Tables) -> Iterator[Problem]:
    unplaced = {name for name, site in roster.sites_in(tables).items() if site.position is None}
    if not unplaced:
        return
    lanes = list(tables.records(schema.LANES))
    if not lanes:
        for i, site in tables.records(schema.SITES):
            if site.get("site") in unplaced:
                message = f"{site['site']} has no coordinates, and there are no Lanes."
                remedy = "Give its latitude and longitude, or list the lanes with their distances."
                yield Problem("no_distance", message, remedy, Place("Sites", i, "latitude"))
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


def possible_shipments(tables: Tables) -> int:
    """An upper estimate that does not list them."""
    sites, made = roster.sites_in(tables), roster.products_in(tables)
    groups = {name: site._replace(owner="", position=None) for name, site in sites.items()}
    ends = {(row[0], row[1]) for row in tables[schema.LANES]}
    lanes = Counter((groups.get(str(start)), groups.get(str(end))) for start, end in ends)
    if not lanes:
        sizes = Counter(groups.values())
        lanes.update({(a, b): sizes[a] * sizes[b] for a in sizes for b in sizes})
    flows = 0
    for (start, end), count in lanes.items():
        if start and end and can_connect(start, end):
            products = made.get(end.chain or start.chain, {})
            parts = {part for shares in products.values() for part in shares}
            carries_parts = LEG_BETWEEN[start.role, end.role].cargo is Cargo.PARTS
            flows += count * len(parts if carries_parts else products)
    return flows * len(tables[schema.VEHICLES]) * len(roster.periods_in(tables))


def model_size(tables: Tables) -> Iterator[Problem]:
    if (count := possible_shipments(tables)) > MOST_SHIPMENTS:
        yield Problem(
            "model_too_large",
            f"The network has {count:,} possible shipments; the limit is {MOST_SHIPMENTS:,}.",
            "List only the lanes that matter, or group customers or periods.",
            Place("Lanes"),
        )


CHECKS = (directions, distances, model_size)
