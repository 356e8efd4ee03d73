"""Which legs a file's vehicles serve, and whether they have a price for a lane without a quote."""

from clsc_desktop.domain.network.roles import LEGS, legs_named
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Record, Tables

RATES = ("cost_per_ton_km", "cost_per_ton", "cost_per_trip", "cost_per_trip_km")
QUOTES = ("cost_per_ton", "cost_per_trip")


def legs_of(vehicle: Record) -> list[str]:
    return legs_named(vehicle.get("legs", "")) or list(LEGS)


def has_rate(vehicle: Record) -> bool:
    return any(vehicle.get(name) for name in RATES)


def has_quotes(tables: Tables) -> bool:
    return any(tables.numbers(schema.LANES, name) for name in QUOTES)
