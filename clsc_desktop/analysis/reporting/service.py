"""How far the goods travel to the customers."""

import math
from bisect import bisect_left, bisect_right
from itertools import accumulate
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.reporting.breakdowns import (
    deliveries_in,
    demanded,
    is_about_returns,
    passed_up,
    summed,
)
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.text.wording import amount, listed

ALL, LONGEST = "All chains", "Longest delivery (km)"
_CELL_LENGTH = 32_000
_BANDS = 10


class Reach(NamedTuple):
    """Rising distances of deliveries, and the share of demand that is delivered within each."""

    km: list[float]
    shares: list[float]

    def within(self, km: float) -> float:
        passed = bisect_right(self.km, km)
        return self.shares[passed - 1] if passed else 0.0

    def km_for(self, share: float) -> float | None:
        position = bisect_left(self.shares, share - 1e-9)
        return self.km[position] if position < len(self.km) else None


def has_distances(network: Network) -> bool:
    has_demand = demanded(network, with_optional=True) and not is_about_returns(network)
    return bool(has_demand and network.delivery_range and network.delivery_range[1])


def reaches(result: Result) -> dict[str, Reach]:
    """By chain, after that of all together. None at all where a distance is unknown."""
    network, plan = result.network, result.decided
    if not has_distances(network):
        return {}
    surplus, deliveries = {row.key: row.tons for row in plan.surpluses}, []
    arrivals, weight = deliveries_in(network, plan), network.weight_of
    by_distance = ((network.lanes[s.lane][s.vehicle].distance, s) for s in arrivals)
    for km, shipment in sorted(by_distance, reverse=True):  # What is beyond demand does not count.
        key = Key(shipment.destination, shipment.item, shipment.period)
        spare = min(surplus.get(key, 0.0), shipment.tons)
        surplus[key] = surplus.get(key, 0.0) - spare
        deliveries.append((km, shipment.chain, (shipment.tons - spare) * weight(shipment.item)))
    groups = {ALL: set(network.chains)} if len(network.chains) > 1 else {}
    found, ordered = {}, dict.fromkeys(network.chains, 0.0)
    declined = {row.key: row.tons for row in passed_up(network, plan)}
    for key, row in network.demands.items():
        units = row.demand - declined.get(key, 0.0)
        ordered[network.sites[key.site].chain] += units * weight(key.item)
    for name, chains in (groups | {chain: {chain} for chain in network.chains}).items():
        demand = sum(tons for chain, tons in ordered.items() if chain in chains)
        own = [(km, tons) for km, chain, tons in reversed(deliveries) if chain in chains and tons]
        if demand and own:
            shares = accumulate(tons / demand for _, tons in own)
            found[name] = Reach([km for km, _ in own], list(shares))
    return found


def verdict(reach: Reach) -> str:
    parts = [
        f"{text} within {amount(round(km))} km"
        for text, share in (("half of the demand is delivered", 0.5), ("90 %", 0.9))
        if (km := reach.km_for(share)) is not None
    ]
    lead = f"{', and '.join(parts)}. ".capitalize() if parts else ""
    unmet = 100 * (1 - reach.shares[-1])
    rest = f" {unmet:.1f} % is not delivered." if unmet >= 0.05 else ""
    if (local := 100 * reach.within(0.0)) >= 0.5:
        rest += f" {local:.0f} % travels 0 km, so pays no freight by distance."
    return f"{lead}The longest delivery is {amount(round(reach.km[-1]))} km.{rest}"


def longest_delivery(result: Result) -> float | None:
    network = result.network
    arrivals = deliveries_in(network, result.decided)
    kms = (network.lanes[s.lane][s.vehicle].distance for s in arrivals)
    return float(round(max(kms, default=0.0))) if has_distances(network) else None


def who_serves_whom(result: Result, most: int | None = 50) -> pd.DataFrame:
    """A row for each site that delivers, with its largest customers first.

    With no `most` it names all, in further rows where a cell of Excel could not hold them.
    """
    network = result.network
    arrivals = deliveries_in(network, result.decided)
    rows: list[tuple[object, ...]] = []
    weights = ((s.origin, s.destination, weight_of(network, s)) for s in arrivals)
    for site, tons in summed(weights).items():
        largest_first = sorted(tons, key=tons.__getitem__, reverse=True)
        step = len(tons) if most else max(_CELL_LENGTH // (max(map(len, tons)) + 2), 1)
        first, *rest = (
            listed(largest_first[at : at + step], most=most or step)
            for at in range(0, len(tons), step)
        )
        rows.append((site, len(tons), sum(tons.values()), first))
        rows += [(site, None, None, names) for names in rest]
    return frame(["Site", "Customers", quantity_heading(network), "Serves"], rows)


def bands(found: dict[str, Reach]) -> pd.DataFrame:
    longest = max((reach.km[-1] for reach in found.values()), default=0.0) or 1.0
    size = 10.0 ** math.floor(math.log10(longest / _BANDS))
    step = next(size * n for n in (1, 2, 5, 10) if size * n * _BANDS >= longest)
    limits = (step * number for number in range(1, math.ceil(longest / step) + 1))
    rows = ((km, *(100 * reach.within(km) for reach in found.values())) for km in limits)
    names = list(found) if len(found) > 1 else ["Demand"] * len(found)
    return frame(["Within (km)", *(f"{name} (%)" for name in names)], rows if found else ())
