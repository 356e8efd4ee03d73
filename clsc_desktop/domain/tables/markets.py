"""Where the demand is, and the sites that serve it today. It works on unchecked tables."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from clsc_desktop.domain.network.geography import Position
from clsc_desktop.domain.network.roles import CUSTOMER, DEPOT, PLANT
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Tables


class Market(NamedTuple):
    """All that suggested sites rest on. The order of the rows does not count."""

    weights: Mapping[str, float]  # Of each customer's demand over all periods, if it has any.
    existing: frozenset[str]  # The existing depots, or without any, the existing plants.
    positions: Mapping[str, Position]  # Of those among both that have one.
    road_factor: float
    unit: str

    @property
    def placed(self) -> dict[str, float]:
        return {name: weight for name, weight in self.weights.items() if name in self.positions}

    @property
    def unplaced(self) -> list[str]:
        return [name for name in self.weights if name not in self.positions]


@lru_cache(maxsize=4)
def market_of(tables: Tables) -> Market:
    sites, demands = roster.sites_in(tables), _demands(tables)
    weights = {n: demands[n] for n, s in sites.items() if s.role == CUSTOMER and demands.get(n)}
    depots, plants = (
        frozenset(name for name, site in sites.items() if site.existing and site.role == role)
        for role in (DEPOT, PLANT)
    )
    existing = depots or plants
    positions = {name: at for name in (*weights, *existing) if (at := sites[name].position)}
    settings = tables.settings
    return Market(weights, existing, positions, settings["road_factor"], settings["unit"])


def _demands(tables: Tables) -> dict[object, float]:
    """By customer. A row without a period holds for each that has no demand of its own."""
    rows = [
        (customer, product, period, demand)
        for customer, product, period, demand, *_ in spelt_out(tables, schema.DEMAND)
        if isinstance(demand, float)
    ]
    periods, unit_weights = roster.periods_in(tables), items.weights_in(tables)
    given, parts = {row[:3] for row in rows}, defaultdict[object, list[float]](list)
    for customer, product, period, demand in rows:
        times = 1 if period else sum((customer, product, one) not in given for one in periods)
        parts[customer] += [demand * unit_weights.get(str(product), 1.0)] * times
    return {customer: math.fsum(own) for customer, own in parts.items()}
