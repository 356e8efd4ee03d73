"""How each lever changes the tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Row, Tables, make_row

Change: TypeAlias = Callable[[Tables, float], Tables]


def scaling(table: Table, column: str, applies: Callable[[Row], bool] = lambda _: True) -> Change:
    at = table.index(column)

    def change(tables: Tables, factor: float) -> Tables:
        if all(row[at] is None for row in tables[table]):
            return tables
        return tables.with_rows(
            table,
            (
                (*row[:at], tidied(cell * factor), *row[at + 1 :])
                if isinstance(cell := row[at], float) and cell < UNLIMITED and applies(row)
                else row
                for row in tables[table]
            ),
        )

    return change


def demand(chain: str | None = None) -> Change:
    """Of one chain or of all, with both ends of its range."""

    def change(tables: Tables, factor: float) -> Tables:
        sites, before = roster.sites_in(tables), tables
        for column in ("demand", *schema.DEMAND_ENDS):
            scale = scaling(
                schema.DEMAND, column, lambda row: chain in (None, sites[str(row[0])].chain)
            )
            tables = scale(tables, factor)
        if factor:
            return tables
        unsold = items.only_returned(tables) - items.only_returned(before)
        return replace(tables, unsold=tables.unsold | unsold)

    return change


def of_suppliers(column: str) -> Change:
    def change(tables: Tables, factor: float) -> Tables:
        sites = roster.sites_in(tables)
        scale = scaling(schema.OFFERS, column, lambda row: sites[str(row[0])].role == SUPPLIER)
        return scale(tables, factor)

    return change


def rate(column: str) -> Change:
    """Scales a chain's rate, its default too, and those of single items, up to 100 %."""

    def change(tables: Tables, factor: float) -> Tables:
        rows = []
        for _, record in tables.records(schema.CHAINS):
            old = (schema.CHAINS.defaults | record)[column]
            rows.append(make_row(schema.CHAINS, **record | {column: min(tidied(old * factor), 1)}))
        if column in schema.ITEMS.names:
            own = (
                make_row(
                    schema.ITEMS,
                    **row | {column: min(tidied(row[column] * factor), 1)}
                    if column in row
                    else row,
                )
                for _, row in tables.records(schema.ITEMS)
            )
            tables = tables.with_rows(schema.ITEMS, own)
        return tables.with_rows(schema.CHAINS, rows)

    return change


def status(site: str) -> Change:
    def change(tables: Tables, is_open: float) -> Tables:
        table, forced = schema.FACILITIES, "open" if is_open >= 0.5 else "closed"
        records = [record for _, record in tables.records(table)]
        if not any(record["site"] == site and "period" not in record for record in records):
            records.append({"site": site})
        for record in records:
            if record["site"] == site:
                record["status"] = None if "period" in record else forced
        return tables.with_rows(table, (make_row(table, **record) for record in records))

    return change


def setting(name: str) -> Change:
    return lambda tables, value: tables.with_setting(name, None if value == UNLIMITED else value)


def freight(tables: Tables, factor: float) -> Tables:
    for rate in ("cost_per_ton_km", "cost_per_ton", "cost_per_trip", "cost_per_trip_km"):
        tables = scaling(schema.VEHICLES, rate)(tables, factor)
    for quote in ("cost_per_ton", "cost_per_trip"):
        tables = scaling(schema.LANES, quote)(tables, factor)
    return tables


def price(table: Table, item: str | None = None) -> Change:
    """In Demand or Outlets, of one item as that table names it, or of all."""

    def change(tables: Tables, factor: float) -> Tables:
        pairs = zip(tables[table], spelt_out(tables, table), strict=True)
        own = {row for row, named in pairs if item in (None, named[1])}
        return scaling(table, "price", own.__contains__)(tables, factor)

    return change


def max_distance(tables: Tables, km: float) -> Tables:
    """For all customers, so their own values give way."""
    records = (record | {"max_distance": None} for _, record in tables.records(schema.SITES))
    tables = tables.with_rows(schema.SITES, (make_row(schema.SITES, **row) for row in records))
    return setting("max_distance")(tables, km)


def max_open(group: str) -> Change:
    """In every period. A min_open above it gives way."""

    def change(tables: Tables, most: float) -> Tables:
        records = [record for _, record in tables.records(schema.GROUPS)]
        if not any(record["group"] == group and "period" not in record for record in records):
            records.append({"group": group})
        for record in records:
            if record["group"] == group:
                record["max_open"] = None if "period" in record or most == UNLIMITED else most
                if "min_open" in record:
                    record["min_open"] = min(record["min_open"], most)
        return tables.with_rows(schema.GROUPS, (make_row(schema.GROUPS, **row) for row in records))

    return change


def open_count(group: str) -> Change:
    """Exactly so many in every period, in place of the group's own limits."""

    def change(tables: Tables, count: float) -> Tables:
        rows = [row for row in tables[schema.GROUPS] if row[0] != group]
        if count < UNLIMITED:
            rows.append(make_row(schema.GROUPS, group=group, min_open=count, max_open=count))
        return tables.with_rows(schema.GROUPS, rows)

    return change
