"""Which lanes can exist, and how long they are."""

import math
from collections.abc import Iterable, Iterator, Mapping
from statistics import median
from typing import TypeAlias

from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import LEG_BETWEEN, PROCESSOR

Position: TypeAlias = tuple[float, float]  # Latitude and longitude.

EARTH_RADIUS_KM = 6371.0


def road_km(origin: Site, destination: Site, road_factor: float) -> float | None:
    """The estimate from coordinates, or None where an end has none."""
    if origin.position is None or destination.position is None:
        return None
    return road_factor * air_km(origin.position, destination.position)


def air_km(one: Position, other: Position) -> float:
    north1, east1, north2, east2 = map(math.radians, (*one, *other))
    haversine = (
        math.sin((north2 - north1) / 2) ** 2
        + math.cos(north1) * math.cos(north2) * math.sin((east2 - east1) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def middle_of(positions: Iterable[Position]) -> Position:
    norths, easts = zip(*positions, strict=True)
    return median(norths), median(easts)


def can_connect(origin: Site, destination: Site) -> bool:
    if origin is destination:
        return False
    same_chain = not origin.chain or not destination.chain or origin.chain == destination.chain
    return same_chain and (origin.role, destination.role) in LEG_BETWEEN


def may_use(chain: str | None, *sites: Site) -> bool:
    """Whether none of them is another chain's own. None stands for any chain."""
    return chain is None or all(site.chain in ("", chain) for site in sites)


def possible_lanes(sites: Mapping[str, Site]) -> Iterator[Lane]:
    """Without those between depots, or of processors, which depend on their recipes."""
    for from_role, to_role in LEG_BETWEEN:
        if from_role == to_role or PROCESSOR in (from_role, to_role):
            continue
        destinations = [name for name, site in sites.items() if site.role == to_role]
        for origin, site in sites.items():
            if site.role == from_role:
                yield from (Lane(origin, to) for to in destinations if can_connect(site, sites[to]))
