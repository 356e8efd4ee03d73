"""The lanes of new sites, in a network that lists its lanes. Each is priced as its peers are."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import linear_regression
from typing import NamedTuple

from clsc_desktop.domain.network.geography import can_connect, road_km
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import CUSTOMER, DEPOT, LEG_BETWEEN, PLANT
from clsc_desktop.domain.network.routes import vehicles_of
from clsc_desktop.domain.problems import InputError, Place, Problem
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Record, Row, Tables, make_row
from clsc_desktop.domain.text.wording import counted, listed

_QUOTES = ("cost_per_ton", "cost_per_trip")
_RATES = (*_QUOTES, "cost_per_ton_km", "cost_per_trip_km")


class _Price(NamedTuple):
    """One row of a new lane. Without quotes, the vehicle's rates apply."""

    vehicle: str | None
    item: str | None
    quotes: Mapping[str, tuple[float, float]]  # By column: the cost at 0 km, and of each km.

    def row(self, lane: Lane, km: float) -> Row:
        """Its distance stays blank, and so follows the site if the planner moves it."""
        costs = {name: float(f"{a + b * km:.6g}") for name, (a, b) in self.quotes.items()}
        return make_row(
            schema.LANES, **lane._asdict(), vehicle=self.vehicle, item=self.item, **costs
        )


def with_lanes_of(
    tables: Tables, names: Sequence[str], source: str | None
) -> tuple[Tables, list[str]]:
    """With what the planner should know of them."""
    sites, factor = roster.sites_in(tables), tables.settings["road_factor"]
    peers, prices = _Peers(tables), dict[tuple[str, str], list[_Price]]()
    rows, count, unplaced, unpriced = list[Row](), 0, dict[str, None](), dict[str, None]()
    for lane in _wanted(tables, sites, names, source):
        start, end = sites[lane.origin], sites[lane.destination]
        other = lane.destination if lane.origin in names else lane.origin
        if (roles := (start.role, end.role)) not in prices:
            prices[roles] = peers.prices(roles)
        if (km := road_km(start, end, factor)) is None:
            unplaced[other] = None
        elif prices[roles]:
            rows += [price.row(lane, km) for price in prices[roles]]
            count += 1
        elif end.role == CUSTOMER or start.role == PLANT:  # Without these it could do nothing.
            message = f"Nothing tells what freight from {lane.origin} to {lane.destination} costs."
            remedy = "Give a vehicle a cost per ton km in Vehicles, and add the candidates then."
            raise InputError([Problem("no_rate", message, remedy, Place(schema.VEHICLES.name))])
        else:
            unpriced[other] = None
    is_estimated = any(price.quotes for own in prices.values() for price in own)
    basis = (
        "costs estimated by distance from the other lanes"
        if is_estimated
        else "the vehicles' rates"
    )
    remarks = [f"Lanes has {counted(count, 'more lane')}, at {basis}"]
    for left_out, lack in ((unplaced, "a position"), (unpriced, "a freight rate")):
        if left_out:
            remarks.append(f"For lack of {lack}, none links them with {listed(left_out, 'or')}")
    return tables.with_rows(schema.LANES, [*tables[schema.LANES], *rows]), remarks


def _wanted(
    tables: Tables, sites: Mapping[str, Site], names: Sequence[str], source: str | None
) -> Iterator[Lane]:
    """To every customer, from every plant, and wherever else the source has a lane."""
    listed_ends = dict.fromkeys(row[:2] for row in tables[schema.LANES] if source)
    origins = [name for name, site in sites.items() if site.role == PLANT]
    origins += [str(origin) for origin, to in listed_ends if to == source]
    ends = [name for name, site in sites.items() if site.role == CUSTOMER]
    ends += [str(to) for origin, to in listed_ends if origin == source]
    for name in names:
        lanes = [*(Lane(origin, name) for origin in origins), *(Lane(name, to) for to in ends)]
        for lane in dict.fromkeys(lanes):
            if sites.keys() >= {*lane} and can_connect(*(sites[end] for end in lane)):
                yield lane


class _Peers:
    """The listed lanes, by the roles that they link."""

    def __init__(self, tables: Tables) -> None:
        sites, factor = roster.sites_in(tables), tables.settings["road_factor"]
        self._vehicles = vehicles_of(tables[schema.VEHICLES])
        fleet = (row for _, row in tables.records(schema.VEHICLES))
        self._rated = {row.get("vehicle") for row in fleet if not row.keys().isdisjoint(_RATES)}
        self._rows = defaultdict[tuple[str, str], list[Record]](list)
        self._km: dict[Lane, float | None] = {}
        for _, row in tables.records(schema.LANES):
            if sites.keys() >= {*(lane := _lane_of(row))}:
                start, end = sites[lane.origin], sites[lane.destination]
                self._rows[start.role, end.role].append(row)
                if isinstance(row.get("distance"), float):
                    self._km[lane] = row["distance"]
                self._km.setdefault(lane, road_km(start, end, factor))

    def prices(self, roles: tuple[str, str]) -> list[_Price]:
        """For each vehicle and item that most of its peers have a row for."""
        rows = self._rows[roles]
        if not rows and {*roles} <= {PLANT, DEPOT, CUSTOMER}:  # Deliveries carry the same goods.
            rows = self._rows[DEPOT, CUSTOMER] + self._rows[PLANT, CUSTOMER]
        kinds = defaultdict[tuple[str | None, str | None], list[Record]](list)
        for row in rows:
            kinds[row.get("vehicle"), row.get("item")].append(row)
        least = min(len(set(map(_lane_of, rows))) / 2, max(map(len, kinds.values()), default=0))
        usual = {kind: own for kind, own in kinds.items() if len(own) >= least}
        leg, prices = LEG_BETWEEN[roles].name, dict[tuple[str | None, str | None], _Price]()
        serving = [name for name, vehicle in self._vehicles.items() if leg in vehicle.legs]
        for (vehicle, item), own in (usual or {(None, None): []}).items():
            carriers = [vehicle] if vehicle else serving
            rated = [name for name in carriers if name in self._rated]
            quoted = [row for row in own if not row.keys().isdisjoint(_QUOTES)]
            quotes = self._fitted(quoted) if not rated or 2 * len(quoted) > len(own) else {}
            if quotes or (rated and rated == carriers):
                prices[vehicle, item] = _Price(vehicle, item, quotes)
            else:  # A vehicle without a rate would carry for nothing.
                for name in rated:
                    prices.setdefault((name, item), _Price(name, item, {}))
        return list(prices.values())

    def _fitted(self, rows: Sequence[Record]) -> dict[str, tuple[float, float]]:
        lines = {}
        for column in _QUOTES:
            quoted = [row for row in rows if isinstance(row.get(column), float)]
            known = [(km, row[column]) for row in quoted if (km := self._km[_lane_of(row)])]
            if known and 2 * len(quoted) >= len(rows):
                lines[column] = _line_through(known)
        return lines


def _lane_of(row: Record) -> Lane:
    return Lane(row.get("origin", ""), row.get("destination", ""))


def _line_through(points: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """By least squares, with neither the cost at 0 km nor that of a km below 0."""
    kms, costs = zip(*points, strict=True)
    if len(set(kms)) > 1:
        slope, intercept = linear_regression(kms, costs)
        if slope < 0:
            return sum(costs) / len(costs), 0.0
        if intercept >= 0:
            return intercept, slope
    return 0.0, sum(km * cost for km, cost in points) / sum(km * km for km in kms)
