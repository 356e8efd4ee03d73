"""A lone rate of 0 among priced lanes, which is how an ERP system writes "not maintained".

A 0 is usual within one place, and where a leg has many. Elsewhere, a 0 for the trip as well says
that it is meant.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

from clsc_desktop.domain.checks.freight import from_to
from clsc_desktop.domain.network.geography import air_km
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE
from clsc_desktop.domain.text.wording import folded

IF_FREE = "If it really is free, type 0 as its cost_per_trip too."
_ITEM, _DISTANCE, _COST, _TRIP = map(
    schema.LANES.index, ("item", "distance", "cost_per_ton", "cost_per_trip")
)
_NEAR_KM = 50
_FEWEST_PRICED = 3
_PRICED_FOR_EACH = 5  # With more zeros than that, they are the table's habit.


@lru_cache(maxsize=2)
def lone_zeros(network: Network) -> dict[int, Lane]:
    """By their rows in Lanes."""
    rows = network.tables[schema.LANES]
    if not any(row[_COST] == 0 for row in rows):
        return {}
    zeros, priced = defaultdict[str, dict[int, Lane]](dict), Counter[str]()
    paying, places = set[str](), _Places(network)
    for i, row in enumerate(rows):
        lane = Lane(str(row[0]), str(row[1]))
        if row[_COST] is None or row[_ITEM] is not None or lane not in network.usable_lanes:
            continue
        if row[_COST]:
            priced[network.leg(*lane).name] += 1
            paying.update(lane)
        elif row[_TRIP] is None and not places.are_one(lane, row[_DISTANCE]):
            zeros[network.leg(*lane).name][i] = lane
    found: dict[int, Lane] = {}
    for leg, own in zeros.items():
        # All of a site's lanes are free where it delivers, or collects, at its own cost.
        counts = Counter(site for lane in own.values() for site in lane)
        exempt = {site for site, count in counts.items() if count > 1} - paying
        odd = {i: lane for i, lane in own.items() if exempt.isdisjoint(lane)}
        if priced[leg] >= (_FEWEST_PRICED if len(odd) == 1 else _PRICED_FOR_EACH * len(odd)):
            found |= odd
    return found


class _Places:
    def __init__(self, network: Network) -> None:
        self._sites = network.sites
        self._words = {
            site["site"]: _words_of(f"{site['site']} {site.get('city', '')}")
            for _, site in network.tables.records(schema.SITES)
        }
        self._roles = Counter(site.role for site in network.sites.values())
        self._uses = Counter(
            (site.role, word) for name, site in self._sites.items() for word in self._words[name]
        )

    def are_one(self, lane: Lane, distance: object) -> bool:
        """By the distance, the positions, or else a word of their names and cities."""
        if isinstance(distance, float):
            return distance <= _NEAR_KM
        start, end = (self._sites[name] for name in lane)
        if start.position and end.position:
            return air_km(start.position, end.position) <= _NEAR_KM
        shared = self._words[lane.origin] & self._words[lane.destination]
        # A word that all of them have, such as the company's name, is no place.
        return any(
            self._uses[site.role, word] < max(self._roles[site.role], 2)
            for word in shared
            for site in (start, end)
        )


def _words_of(text: str) -> set[str]:
    """Numbers too, since P1 and C1 make a matrix's diagonal."""
    return set(map(folded, re.findall(r"[^\W\d_]{2,}|\d+|\b\w\b", text)))


def zeros_among_rates(network: Network) -> Iterator[Problem]:
    if zeros := lone_zeros(network):
        lanes = list(dict.fromkeys(zeros.values()))
        yield Problem(
            "zero_rate",
            f"The cost_per_ton is 0 {from_to(lanes)}, while the other lanes have a price.",
            f"If the rate is missing, fill it in. {NO_SUCH_LANE} {IF_FREE}",
            Place("Lanes", next(iter(zeros)), "cost_per_ton"),
            is_error=False,
        )
