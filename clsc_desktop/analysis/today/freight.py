"""The freight that History has paid beside the model's, and the rates that would fit it best."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clsc_desktop.analysis.figures import carriages, weight_of
from clsc_desktop.domain.network.as_shipped import shipped_in
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.plan import Shipment
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables, make_row

_BANDS, _DIGITS = 6, 6


class Line(NamedTuple):
    """One shipment of History."""

    shipment: Shipment
    weight: float
    km: float
    paid: float | None
    modelled: float
    for_trips: float  # The part of that which is by the trip.
    is_quoted: bool  # Lanes gives its price, so the vehicle's rates play no part.


class Sums(NamedTuple):
    """Over the lines whose freight is known."""

    weight: float
    paid: float
    modelled: float

    @property
    def difference(self) -> float:
        return self.modelled - self.paid


class Rates(NamedTuple):
    vehicle: str
    cost_per_ton: float
    cost_per_ton_km: float


class Fit(NamedTuple):
    vehicles: tuple[Rates, ...]  # The one that carries most comes first.
    error: float  # With these rates.

    @property
    def cost_per_ton(self) -> float:
        return self.vehicles[0].cost_per_ton

    @property
    def cost_per_ton_km(self) -> float:
        return self.vehicles[0].cost_per_ton_km


@lru_cache(maxsize=2)
def lines_in(tables: Tables) -> list[Line]:
    network = resolve(replace(tables.at(None), allowances=()))
    rows = _merged(network)
    shipments, quoted = [shipment for shipment, _ in rows], _quoted(tables)
    lines = []
    for (one, paid), carriage in zip(rows, carriages(network, shipments), strict=True):
        route = network.lanes[one.lane][one.vehicle]
        places = (
            (*one.lane, v, item)
            for v in (one.vehicle, None)
            for item in (one.item, one.label, None)
        )
        lines.append(Line(
            one, weight_of(network, one), route.distance, paid, carriage.freight,
            carriage.trips * route.cost_per_trip, not quoted.isdisjoint(places),
        ))  # fmt: skip
    return lines


def _merged(network: Network) -> list[tuple[Shipment, float | None]]:
    """Two rows may mean one shipment, where one of them leaves a name blank."""
    units, paid = defaultdict[Shipment, float](float), dict[Shipment, float | None]()
    for one, its_freight, _ in shipped_in(network):
        units[key := one._replace(tons=0.0)] += one.tons
        so_far = paid.get(key, 0.0)
        paid[key] = None if so_far is None or its_freight is None else so_far + its_freight
    return [(key._replace(tons=tons), paid[key]) for key, tons in units.items()]


def _quoted(tables: Tables) -> set[tuple[object, ...]]:
    quotes = [schema.LANES.index(name) for name in ("cost_per_ton", "cost_per_trip")]
    return {row[:4] for row in tables[schema.LANES] if any(row[at] is not None for at in quotes)}


def summed(lines: Iterable[Line]) -> Sums:
    known = [(one.weight, one.paid, one.modelled) for one in lines if one.paid is not None]
    return Sums(*(math.fsum(row[at] for row in known) for at in range(3)))


def grouped(lines: Iterable[Line], name_of: Callable[[Line], str]) -> dict[str, Sums]:
    groups = defaultdict[str, list[Line]](list)
    for one in lines:
        if one.paid is not None:
            groups[name_of(one)].append(one)
    return {name: summed(own) for name, own in groups.items()}


def by_origin(lines: Sequence[Line]) -> dict[str, Sums]:
    sums = grouped(lines, lambda one: one.shipment.origin)
    return dict(sorted(sums.items(), key=lambda entry: -entry[1].paid))


def by_distance(lines: Sequence[Line]) -> dict[str, Sums]:
    """In bands of a round width. Empty where no distance is known."""
    if not (longest := max((one.km for one in lines), default=0.0)):
        return {}
    size = 10.0 ** math.floor(math.log10(longest / _BANDS))
    width = next(size * n for n in (1, 2, 5, 10) if size * n * _BANDS >= longest)

    def band(one: Line) -> str:
        start = width * max(math.ceil(one.km / width) - 1, 0)
        return f"{start:,g} to {start + width:,g} km"

    return grouped(sorted(lines, key=lambda one: one.km), band)


def by_lane(lines: Sequence[Line]) -> dict[str, Sums]:
    """Those that differ most come first."""
    sums = grouped(lines, lambda one: " → ".join(one.shipment.lane))
    return dict(sorted(sums.items(), key=lambda entry: -abs(entry[1].difference)))


def error_of(lines: Sequence[Line]) -> float | None:
    """The summed absolute differences, as a share of the freight paid."""
    paid = summed(lines).paid
    misses = (abs(one.modelled - one.paid) for one in lines if one.paid is not None)
    return math.fsum(misses) / paid if paid else None


@lru_cache(maxsize=2)
def fit_of(tables: Tables) -> Fit | None:
    """None where no lane without a quote has any freight paid."""
    rates: dict[str, Rates] = {}
    fitted = tables
    for _ in roster.vehicles_in(tables):  # A row with no vehicle may move to one not yet fitted.
        by_vehicle = defaultdict[str, list[Line]](list)
        for one in lines_in(fitted):
            if one.paid is not None and not one.is_quoted:
                by_vehicle[one.shipment.vehicle].append(one)
        if by_vehicle.keys() <= rates.keys():
            break
        ranked = sorted(by_vehicle.items(), key=lambda entry: -summed(entry[1]).weight)
        rates |= {vehicle: Rates(vehicle, *_least_squares(own)) for vehicle, own in ranked}
        fitted = with_rates(tables, rates.values())
    error = error_of(lines_in(fitted)) if rates else None
    return None if error is None else Fit(tuple(rates.values()), error)


def _least_squares(lines: Sequence[Line]) -> tuple[float, float]:
    """Neither rate is below 0. Where the distances cannot tell them apart, it is all by the km."""
    terms = np.array([(one.weight, one.weight * one.km) for one in lines])
    paid = np.array([(one.paid or 0.0) - one.for_trips for one in lines])
    best, least = np.zeros(2), float(paid @ paid)
    for columns in ([1], [0], [0, 1]):
        rates = np.zeros(2)
        rates[columns], _, rank, _ = np.linalg.lstsq(terms[:, columns], paid, rcond=1e-9)
        squares = float(np.sum((terms @ rates - paid) ** 2))
        if rank == len(columns) and rates.min() >= 0 and squares < least - 1e-18 * paid @ paid:
            best, least = rates, squares
    per_ton, per_ton_km = (float(f"{rate:.{_DIGITS}g}") for rate in best)
    return per_ton, per_ton_km


def with_rates(tables: Tables, rates: Iterable[Rates]) -> Tables:
    fitted = {one.vehicle: one._asdict() for one in rates}
    records = [row for _, row in tables.records(schema.VEHICLES)]
    records = records or [{"vehicle": name} for name in roster.vehicles_in(tables)]
    rows = (make_row(schema.VEHICLES, **row | fitted.get(row["vehicle"], {})) for row in records)
    return tables.with_rows(schema.VEHICLES, rows)
