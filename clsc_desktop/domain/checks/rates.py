"""Freight rates that are blank in a row which has another, while its peers have both.

One vehicle may charge by the trip and the next by the ton. So a row's peers are only those that
fill in the same columns, and one more.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.checks.freight import (
    RATES,
    carries_unquoted,
    from_to,
    place_of_lane,
)
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.wording import listed

_Rates: TypeAlias = Mapping[str, float]  # What is typed, by column.
_Way: TypeAlias = tuple[Lane, str]  # With a vehicle.
_PER_KM = ("cost_per_ton_km", "cost_per_trip_km")
_QUOTES = ("cost_per_ton", "cost_per_trip")
_ITEM, _COST, _TRIP = map(schema.LANES.index, ("item", *_QUOTES))


class BlankRate(NamedTuple):
    table: Table
    column: str
    ways: Sequence[_Way]  # Where it would have counted.


@lru_cache(maxsize=2)
def blank_rates(network: Network) -> tuple[BlankRate, ...]:
    found = defaultdict[tuple[Table, str], list[_Way]](list)
    rows = network.tables.records(schema.VEHICLES)
    fleet = {row["vehicle"]: {c: row[c] for c in RATES if c in row} for _, row in rows}
    lacking = {name: _lacking_in_fleet(name, fleet) for name in fleet}
    has_trips = any(row[_TRIP] is not None for row in network.tables[schema.LANES])
    if not has_trips and not any(lacking.values()):
        return ()
    quotes = _quotes(network)
    for (lane, vehicle), quote in quotes.items():
        for column in () if quote else lacking.get(vehicle, ()):
            if column not in _PER_KM or network.lanes[lane][vehicle].distance:
                found[schema.VEHICLES, column].append((lane, vehicle))
    for column, way in _lacking_in_quotes(network, quotes, fleet) if has_trips else ():
        found[schema.LANES, column].append(way)
    return tuple(BlankRate(*key, ways) for key, ways in found.items())


def _quotes(network: Network) -> dict[_Way, _Rates]:
    """Empty where the vehicle's rates apply. Without the ways whose items all have their own."""
    typed = {
        row[:_ITEM]: {
            column: cell
            for column, cell in zip(_QUOTES, (row[_COST], row[_TRIP]), strict=True)
            if isinstance(cell, float)
        }
        for row in network.tables[schema.LANES]
        if row[_ITEM] is None
    }
    return {
        (lane, vehicle): typed.get((*lane, None), {}) | typed.get((*lane, vehicle), {})
        for lane, routes in network.usable_lanes.items()
        for vehicle, route in routes.items()
        if not route.by_item or (route.cost_per_ton is not None and carries_unquoted(network, lane))
    }


def _lacking_in_fleet(name: str, fleet: Mapping[str, _Rates]) -> list[str]:
    own = fleet[name]
    if not own or ("cost_per_ton_km" in own and not any(own.values())):  # It is said to be free.
        return []
    others = [rates for other, rates in fleet.items() if other != name and any(rates.values())]
    return [c for c in RATES if _is_missed(c, own, others, is_main=c in _PER_KM)]


def _is_missed(column: str, own: _Rates, others: Collection[_Rates], is_main: bool) -> bool:
    """One peer is enough for a main rate. A surcharge is missed only where most have it."""
    if column in own:
        return False
    # A trip that costs 0 says nothing of how the freight is priced.
    filled = {name for name, rate in own.items() if rate or "trip" not in name}
    peers = sum(1 for rates in others if rates.get(column) and rates.keys() >= filled)
    return peers > 0 if is_main else peers > max(len(others) / 2, bool(filled))


def _lacking_in_quotes(
    network: Network, quotes: Mapping[_Way, _Rates], fleet: Mapping[str, _Rates]
) -> Iterator[tuple[str, _Way]]:
    """Among the lanes of one leg and vehicle. Lanes are many, so most of the others must agree."""
    by_weight = any(
        rate and "ton" in column
        for rates in (*fleet.values(), *quotes.values())
        for column, rate in rates.items()
    )
    groups = defaultdict[Hashable, dict[_Way, _Rates]](dict)
    for (lane, vehicle), quote in quotes.items():
        if quote == {"cost_per_trip": 0} and by_weight:  # That 0 replaces the vehicle's rates too.
            yield "cost_per_ton", (lane, vehicle)
        elif any(quote.values()):
            groups[network.leg(*lane).name, vehicle][lane, vehicle] = quote
    for group in groups.values():
        for column, fewest in zip(_QUOTES, (1, 2), strict=True):
            peers = sum(1 for quote in group.values() if len(quote) > 1 and quote[column])
            if peers >= fewest and 2 * peers >= len(group):
                yield from ((column, way) for way, quote in group.items() if column not in quote)


def rates_left_blank(network: Network) -> Iterator[Problem]:
    for table, column, ways in blank_rates(network):
        remedy = "Fill in the figure. If the blank is meant, type 0."
        if table is schema.VEHICLES:
            names = list(dict.fromkeys(vehicle for _, vehicle in ways))
            has = "have" if len(names) > 1 else "has"
            message = f"{listed(names, most=4)} {has} no {column}, unlike other vehicles."
            place = place_of(network.tables, table, (names[0],), column)
        else:
            lanes = list(dict.fromkeys(lane for lane, _ in ways))
            message = f"Other freight has a {column}, but there is none {from_to(lanes)}."
            remedy, place = f"{remedy} {NO_SUCH_LANE}", place_of_lane(network, *ways[0], column)
        message += " A blank means a cost of 0."
        yield Problem("omitted_figure", message, remedy, place, is_error=False)
