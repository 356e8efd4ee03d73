"""Sites that lie far from all the others, and distances that do not fit the coordinates."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache, partial
from statistics import median
from typing import NamedTuple

from clsc_desktop.domain.checks.freight import from_to
from clsc_desktop.domain.checks.scale import is_a_marker
from clsc_desktop.domain.network.geography import Position, air_km, middle_of
from clsc_desktop.domain.network.keys import Lane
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
# So many times the straight line, a distance is no detour. At the second, it closes the lane.
_LONGEST_DETOUR, _FORBIDDING = 20, 1e4
_ACROSS_A_WIDE_COUNTRY_KM = 4500
_WIDE_COUNTRIES = frozenset({
    "us", "usa", "unitedstates", "unitedstatesofamerica", "ca", "canada", "br", "brazil", "brasil",
    "ru", "russia", "cn", "china", "in", "india", "au", "australia",
})  # fmt: skip
_KM_PER_MILE = 1.609
_ITEM, _DISTANCE, _COST, _TRIP = map(
    schema.LANES.index, ("item", "distance", "cost_per_ton", "cost_per_trip")
)
_warning = partial(Problem, is_error=False)


class _Slip(NamedTuple):
    words: str
    position: Position


class _Stray(NamedTuple):
    km: float  # To the nearest of the others.
    slip: _Slip | None = None
    needs_province: bool = False  # Its country alone would not show that it really is there.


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
        strays[name] = _Stray(km, slips.get(name))
    return dict(_unconfirmed(network, strays))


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


def _unconfirmed(network: Network, strays: Mapping[str, _Stray]) -> Iterator[tuple[str, _Stray]]:
    """A site is really there if it is abroad, or its country is given more fully than the others'.

    Abroad is not enough if a slip would bring it back from overseas: Toronto can lose its minus.
    """
    rows = network.tables.records(schema.SITES)
    regions = {
        row["site"]: tuple(map(folded, row["country"].split(",")))
        for _, row in rows
        if "country" in row
    }
    others = {own for name, own in regions.items() if name not in strays}
    detail = max(map(len, others), default=0)
    for name, stray in strays.items():
        own, is_plain_slip = regions.get(name, ()), bool(stray.slip) and stray.km > _OVERSEAS_KM
        is_abroad = own and own not in others and not is_plain_slip
        is_wide = own and own[-1] in _WIDE_COUNTRIES and stray.km < _ACROSS_A_WIDE_COUNTRY_KM
        if not (len(own) > detail or is_abroad or (is_wide and not stray.slip)):
            yield name, stray._replace(needs_province=bool(own or (detail and is_plain_slip)))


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
    for name, (km, slip, needs_province) in _strays(network).items():
        confirm = "If it really is there, fill in its country."
        if needs_province:
            confirm = (
                "If it really is there, give its country more fully than the other sites', as in "
                '"California, US".'
            )
        message = f"{name} lies {km:,.0f} km from the rest of the network."
        if slip is None:
            yield _warning("far_site", message, f"Check its coordinates. {confirm}", place(name))
            continue
        changes = zip(("latitude", "longitude"), positions[name], slip.position, strict=True)
        entries = tuple(
            Entry("Sites", (name,), axis, new) for axis, old, new in changes if old != new
        )
        yield _warning(
            "swapped_coordinates" if "swapped" in slip.words else "far_site",
            f"{message} With {slip.words}, it would lie much nearer.",
            f"Make them {slip.position[0]:g}, {slip.position[1]:g}. {confirm}",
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
    delivering = _delivering(rows, suppliers)
    positions = {name: position for name, position in placed if name not in delivering}
    measured = [
        _Measured(i, km, air_km(positions[row[0]], positions[row[1]]))
        for i, row in enumerate(rows)
        if isinstance(km := row[_DISTANCE], float) and row[0] in positions and row[1] in positions
    ]
    lanes = [lane for lane in measured if lane.air > _SAME_TOWN_KM]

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
        if typical.km > _LONGEST_DETOUR * typical.air:  # Half of them are not yet most.
            typical = typed[(len(typed) - 1) // 2]
        if remedy := _other_unit(typical.km / typical.air):
            usual = typical.km / typical.air
            found.append(problem(typical, " Most distances are off in this way.", remedy))
    short = [n for n in lanes if n.km < min(0.8 * n.air, n.air - _SAME_TOWN_KM) * min(usual, 1.0)]
    long = [lane for lane in measured if _is_too_long(lane, max(usual, 1.0))]
    for odd, word, check in ((short, "short", ""), (long, "long", " in km")):
        if odd:
            more = counted(len(odd) - 1, "more lane")
            rest = f" The distance is too {word} on {more} as well." if len(odd) > 1 else ""
            remedy = f"Type the true distance{check}, or correct the coordinates. {NO_SUCH_LANE}"
            found.append(problem(odd[0], rest, remedy))
    return tuple(found)


def _is_too_long(lane: _Measured, usual: float) -> bool:
    times = lane.km / usual / max(lane.air, _SAME_TOWN_KM)
    column = schema.LANES.columns[_DISTANCE]
    return _LONGEST_DETOUR < times < _FORBIDDING and not is_a_marker(column, lane.km)


def _delivering(rows: Rows, suppliers: frozenset[object]) -> frozenset[object]:
    """A supplier with no distance but 0 delivers at its own cost."""
    return suppliers - {row[0] for row in rows if row[_DISTANCE] != 0}


def zero_distances(network: Network) -> Iterator[Problem]:
    """Where no coordinates tell, and freight is paid by the km. Exports write 0 for "unknown"."""
    rows, sites = network.tables[schema.LANES], network.sites
    zeros = [i for i, row in enumerate(rows) if row[_DISTANCE] == 0]
    by_km = {n for n, v in network.vehicles.items() if v.cost_per_ton_km or v.cost_per_trip_km}
    if not zeros or not by_km:
        return
    legs = defaultdict[str, dict[Lane, bool]](dict)  # Whether each typed distance is 0.
    for row in rows:
        if row[_DISTANCE] is not None:
            lane = Lane(str(row[0]), str(row[1]))
            own = legs[network.leg(*lane).name]
            own[lane] = own.get(lane, False) or row[_DISTANCE] == 0
    usual = {leg for leg, lanes in legs.items() if _are_zeros_usual(lanes)}
    quoted = {
        row[:_ITEM] for row in rows if row[_ITEM] is None and {row[_COST], row[_TRIP]} != {None}
    }
    delivering = _delivering(rows, frozenset(network.sites_of(SUPPLIER)))
    cities = {r["site"]: folded(r.get("city", "")) for _, r in network.tables.records(schema.SITES)}

    def is_odd(origin: str, destination: str, vehicle: object) -> bool:
        lane = Lane(origin, destination)
        serving = by_km.intersection(network.lanes.get(lane, ()), [vehicle] if vehicle else by_km)
        one, other = sorted((set(map(folded, name.split())) for name in lane), key=len)
        is_one_town = one <= other or cities[origin] == cities[destination] != ""
        return (
            any(quoted.isdisjoint([(*lane, None), (*lane, name)]) for name in serving)
            and not (sites[origin].position and sites[destination].position)
            and not (is_one_town or origin in delivering)
            and network.leg(*lane).name not in usual
        )

    if odd := [i for i in zeros if is_odd(str(rows[i][0]), str(rows[i][1]), rows[i][2])]:
        lanes = list(dict.fromkeys(Lane(*map(str, rows[i][:2])) for i in odd))
        yield _warning(
            "odd_distance",
            f"The distance is 0 km {from_to(lanes)}, unlike on other lanes. So no freight is paid "
            "by the km there.",
            "Type the true distance. If the sites are in one place, give them the same city in "
            f"Sites, or the lane a cost_per_ton. {NO_SUCH_LANE}",
            Place("Lanes", odd[0], "distance"),
        )


def _are_zeros_usual(is_zero: Mapping[Lane, bool]) -> bool:
    """Where most are 0, or where they are the diagonal of a matrix of towns."""
    zeros = [lane for lane, is_so in is_zero.items() if is_so]
    beside = defaultdict[str, set[str]](set)
    for origin, destination in zeros:
        beside[origin].add(destination)
    towns = set(map(frozenset, beside.values()))
    destinations = {lane.destination for lane in zeros}
    is_diagonal = len(towns) > 2 and sum(map(len, towns)) == len(destinations)
    return is_diagonal or 2 * len(zeros) > len(is_zero)


def _other_unit(ratio: float) -> str:
    """The remedy where most distances are so many times the straight line."""
    if 0.55 < ratio < 0.92:
        return f"If they are in miles, multiply them by {_KM_PER_MILE}."
    if 900 < ratio < 3000:
        return "If they are in metres, divide them by 1,000."
    return "Check their unit, which must be km, and the coordinates." if ratio <= 0.55 else ""


CHECKS = (stray_sites, odd_distances, zero_distances)
