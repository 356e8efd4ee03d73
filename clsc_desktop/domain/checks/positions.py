"""Sites that lie far from all the others, and distances that do not fit the coordinates."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from statistics import median
from typing import NamedTuple

from clsc_desktop.domain.network.geography import Position, air_km, middle_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.problems import Entry, Fix, Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.blanks import NO_SUCH_LANE
from clsc_desktop.domain.tables.tables import Rows
from clsc_desktop.domain.text.wording import amount, counted, folded, listed

_FAR_KM, _OVERSEAS_KM = 500, 2000
# How many times nearer a slip must bring a site. Mirrored, China lies in the United States, so a
# supplier must come very near.
_NEARER, _NEARER_FOR_A_SUPPLIER = 5, 50
_SAME_TOWN_KM = 50  # Coordinates are often those of a town's middle.
_KM_PER_MILE = 1.609
_DISTANCE = schema.LANES.index("distance")
_warning = partial(Problem, is_error=False)


class _Slip(NamedTuple):
    words: str
    position: Position


class _Stray(NamedTuple):
    km: float  # To the nearest of the others.
    slip: _Slip | None = None


def _slips(north: float, east: float) -> Iterator[_Slip]:
    yield _Slip("the other sign on its longitude", (north, -east))
    yield _Slip("the other sign on its latitude", (-north, east))
    yield _Slip("the other sign on both coordinates", (-north, -east))
    if abs(east) <= 90:
        yield _Slip("its latitude and longitude swapped", (east, north))


def _positions(network: Network) -> dict[str, Position]:
    return {name: site.position for name, site in network.sites.items() if site.position}


def _nearest(position: Position, others: Iterable[Position]) -> float:
    return min(air_km(position, other) for other in others)


def _at_zero(positions: Mapping[str, Position]) -> list[str]:
    others = [position for position in positions.values() if position != (0, 0)]
    if len(others) == len(positions) or (
        air_km(middle_of(others), (0, 0)) <= _OVERSEAS_KM if others else len(positions) < 2
    ):
        return []
    return [name for name, position in positions.items() if position == (0, 0)]


@lru_cache(maxsize=2)
def _strays(network: Network) -> dict[str, _Stray]:
    positions = {name: at for name, at in _positions(network).items() if at != (0, 0)}
    if len(positions) < 3:
        return {}
    middle = middle_of(positions.values())
    away = {name: air_km(position, middle) for name, position in positions.items()}
    far, slips = max(_FAR_KM, 3 * median(away.values())), {}
    for name in (name for name, km in away.items() if km > far):
        slip = min(_slips(*positions[name]), key=lambda one: air_km(one.position, middle))
        if air_km(slip.position, middle) < away[name] / 2:
            slips[name] = slip
    settled = [at for name, at in positions.items() if name not in slips]
    strays = {}
    for name, slip in slips.items():
        km, is_mirrored = _nearest(positions[name], settled), "sign" in slip.words
        is_supplier = network.sites[name].role == SUPPLIER
        times = _NEARER_FOR_A_SUPPLIER if is_supplier and is_mirrored else _NEARER
        if km > max(_FAR_KM, times * _nearest(slip.position, settled)):
            strays[name] = _Stray(km, slip)
    rest = {
        n: km for n, km in away.items() if n not in strays and network.sites[n].role != SUPPLIER
    }
    for name, km in _isolated(positions, rest).items():
        if name in slips or not _is_abroad(network, name):
            strays[name] = _Stray(km, slips.get(name))
    return strays


def _isolated(positions: Mapping[str, Position], away: Mapping[str, float]) -> dict[str, float]:
    """The few that are overseas from every other site. A worldwide network has none."""
    ranked = sorted(away, key=away.__getitem__, reverse=True)
    few = 1 + len(ranked) // 20
    if len(ranked) < few + 2:
        return {}
    reach = max(_OVERSEAS_KM, 4 * away[ranked[few]])
    nearest = {
        name: _nearest(positions[name], (at for other, at in positions.items() if other != name))
        for name in ranked[:few]
        if away[name] > reach
    }
    return {name: km for name, km in nearest.items() if km > reach}


def _is_abroad(network: Network, name: str) -> bool:
    """Whether Sites gives it a country that no other site has."""
    rows = network.tables.records(schema.SITES)
    countries = {row["site"]: folded(row["country"]) for _, row in rows if "country" in row}
    return name in countries and countries.pop(name) not in countries.values()


def stray_sites(network: Network) -> Iterator[Problem]:
    def place(name: str, column: str = "latitude") -> Place:
        return place_of(network.tables, schema.SITES, (name,), column)

    positions = _positions(network)
    if nowhere := _at_zero(positions):
        yield _warning(
            "zero_coordinates",
            f"The coordinates of {listed(nowhere)} are 0, 0, which is in the Atlantic.",
            "Type the true ones, or clear them and name the city.",
            place(nowhere[0]),
        )
    for name, (km, slip) in _strays(network).items():
        message = f"{name} lies {km:,.0f} km from the rest of the network."
        if slip is None:
            remedy = "Check its coordinates. If it really is there, fill in its country."
            yield _warning("far_site", message, remedy, place(name))
            continue
        changes = zip(("latitude", "longitude"), positions[name], slip.position, strict=True)
        entries = tuple(
            Entry("Sites", (name,), axis, new) for axis, old, new in changes if old != new
        )
        yield _warning(
            "swapped_coordinates" if "swapped" in slip.words else "far_site",
            f"{message} With {slip.words}, it would lie much nearer.",
            f"Make them {slip.position[0]:g}, {slip.position[1]:g}, unless it really is there.",
            place(name, entries[0].column),
            fix=Fix("Correct the coordinates", entries),
        )


class _Measured(NamedTuple):
    row: int
    km: float
    air: float


def odd_distances(network: Network) -> Iterator[Problem]:
    positions = _positions(network)
    for name in (*_at_zero(positions), *_strays(network)):  # Those have their own warning.
        del positions[name]
    if positions:
        rows, suppliers = network.tables[schema.LANES], frozenset(network.sites_of(SUPPLIER))
        yield from _odd_distances(rows, tuple(positions.items()), suppliers)


@lru_cache(maxsize=2)
def _odd_distances(
    rows: Rows, placed: tuple[tuple[object, Position], ...], suppliers: frozenset[object]
) -> tuple[Problem, ...]:
    # A supplier with no distance but 0 delivers at its own cost.
    delivering = suppliers - {row[0] for row in rows if row[_DISTANCE] != 0}
    positions = {name: position for name, position in placed if name not in delivering}
    lanes = [
        _Measured(i, km, air)
        for i, row in enumerate(rows)
        if isinstance(km := row[_DISTANCE], float) and row[0] in positions and row[1] in positions
        if (air := air_km(positions[row[0]], positions[row[1]])) > _SAME_TOWN_KM
    ]

    def problem(lane: _Measured, rest: str, remedy: str) -> Problem:
        origin, destination = rows[lane.row][:2]
        message = (
            f"The distance from {origin} to {destination} is {amount(lane.km)} km, but the "
            f"straight line is {lane.air:,.0f} km.{rest}"
        )
        return _warning("odd_distance", message, remedy, Place("Lanes", lane.row, "distance"))

    found, usual = [], 1.0
    typed = sorted((lane for lane in lanes if lane.km), key=lambda lane: lane.km / lane.air)
    if len(typed) > 1:
        typical = typed[len(typed) // 2]
        if remedy := _other_unit(typical.km / typical.air):
            usual = min(typical.km / typical.air, 1.0)
            found.append(problem(typical, " Most distances are off in this way.", remedy))
    if short := [n for n in lanes if n.km < min(0.8 * n.air, n.air - _SAME_TOWN_KM) * usual]:
        more = counted(len(short) - 1, "more lane")
        rest = f" The distance is too short on {more} as well." if len(short) > 1 else ""
        remedy = f"Type the true distance, or correct the coordinates. {NO_SUCH_LANE}"
        found.append(problem(short[0], rest, remedy))
    return tuple(found)


def _other_unit(ratio: float) -> str:
    """The remedy where most distances are so many times the straight line."""
    if 0.55 < ratio < 0.92:
        return f"If they are in miles, multiply them by {_KM_PER_MILE}."
    if 900 < ratio < 3000:
        return "If they are in metres, divide them by 1,000."
    return "Check their unit, which must be km, and the coordinates." if ratio <= 0.55 else ""


CHECKS = (stray_sites, odd_distances)
