"""From checked tables to a network: defaults, and rows that override rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

from clsc_desktop.domain.network import records
from clsc_desktop.domain.network.as_shipped import as_shipped
from clsc_desktop.domain.network.keys import (
    PART,
    PRODUCT,
    USED_PRODUCT,
    Goods,
    GroupPeriod,
    Item,
    Key,
    SitePeriod,
)
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.processes import Process
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, PLANT
from clsc_desktop.domain.network.routes import lane_capacities, lanes_of, vehicles_of
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Record, Rows, Tables, keyed, records_of
from clsc_desktop.domain.variation.uncertainty import OPTIONAL_SALE, crisp, ranges_of, with_inputs

K = TypeVar("K", bound=tuple[str, ...])
V = TypeVar("V")


@lru_cache(maxsize=8)
def resolve(tables: Tables) -> Network:
    """The network of tables that have passed `checks`."""
    if tables.confidence is not None:
        return _crisp(tables)
    if tables.allowances is not None:
        return as_shipped(replace(resolve(replace(tables, allowances=None)), tables=tables))
    sites = roster.sites_in(tables)
    periods = tuple(roster.periods_in(tables))
    chains, weights = _chains(tables), items.weights_in(tables)
    facilities = [SitePeriod(s, t) for s in sites if sites[s].kind.is_facility for t in periods]
    stocked = [
        (name, part)
        for name, site in sites.items()
        if site.kind.stores_parts
        for part in chains[site.chain].parts
    ]
    ordered = [
        (name, product)
        for name, site in sites.items()
        if site.role == CUSTOMER
        for product in chains[site.chain].products
    ]
    production = _covered(
        schema.PRODUCTION, spelt_out(tables, schema.PRODUCTION), periods, Key, records.Production
    )
    return Network(
        tables=tables,
        settings=_settings(tables),
        periods=periods,
        chains=chains,
        vehicles=vehicles_of(tables[schema.VEHICLES]),
        sites=sites,
        facilities=_layered(
            schema.FACILITIES, tables[schema.FACILITIES], tuple(facilities), records.Facility
        ),
        offers=_covered(schema.OFFERS, tables[schema.OFFERS], periods, Key, records.Offer),
        stock_rules=_layered(
            schema.STOCK, tables[schema.STOCK], _each_period(stocked, periods), records.StockRule
        ),
        demands=_layered(
            schema.DEMAND,
            spelt_out(tables, schema.DEMAND),
            _each_period(ordered, periods),
            records.Demand,
        ),
        lanes=lanes_of(tables),
        lane_capacities=lane_capacities(tables[schema.LANES], periods),
        groups=_groups(tables, periods),
        production=production,
        processes={
            **dict(_processes(sites, chains, periods, production, weights)),
            **dict(_runs_of_recipes(tables, sites, periods)),
        },
        items=items.items_in(tables),
        weights=weights,
        cargo=items.cargo_in(tables),
        recipes=items.recipes_in(tables),
        outlets=_covered(schema.OUTLETS, _with_labels(tables), periods, Key, records.Outlet),
        depot_stocks=_covered(
            schema.DEPOT_STOCK,
            spelt_out(tables, schema.DEPOT_STOCK),
            periods,
            Goods,
            records.DepotStock,
        ),
        actors=roster.actors_in(tables),
        judgments=roster.judgments_in(tables),
        goals={r.pop("actor"): records.Goal(**r) for _, r in tables.records(schema.GOALS)},
    )


def _crisp(tables: Tables) -> Network:
    confidence, ranges = tables.confidence, ranges_of(tables)
    values = {name: crisp(name, triangle, confidence) for name, triangle in ranges.items()}
    network = resolve(with_inputs(tables.at(None), values))
    demands = {key: crisp("demand", t, confidence) for key, t in network.demand_ranges.items()}
    if optional := [key for key, row in network.demands.items() if row.is_optional]:
        factors = (name for name in ranges if name.partition(":")[0] == "demand")
        values |= {name: crisp(OPTIONAL_SALE, ranges[name], confidence) for name in factors}
        rows = resolve(with_inputs(tables.at(None), values)).demands
        demands |= {key: crisp(OPTIONAL_SALE, rows[key].triangle, confidence) for key in optional}
    return replace(network.with_demands(demands), tables=tables)


def rows_as_resolved(tables: Tables, table: Table) -> Rows:
    """With the names by which the network knows them."""
    return _with_labels(tables) if table is schema.OUTLETS else spelt_out(tables, table)


def place_of(tables: Tables, table: Table, key: tuple[str, ...], column: str) -> Place:
    """The cell that gives `column` its value at `key`, or else the nearest row that could."""
    rows = rows_as_resolved(tables, table)
    positions = {
        tuple(record.get(name) for name in table.key): (position, record)
        for position, record in records_of(table, rows)
    }
    candidates = [key, (*key[:-1], None)] if table.overrides else [key]
    matches = [positions[candidate] for candidate in candidates if candidate in positions]
    matches.sort(key=lambda match: column not in match[1])
    return Place(table.name, matches[0][0], column) if matches else Place(table.name)


def _settings(tables: Tables) -> records.Settings:
    values = {name: tables.settings[name] for name in records.Settings._fields}
    switches = {
        n: value == "yes" for n, value in values.items() if schema.SETTING_COLUMNS[n].choices
    }
    return records.Settings(**values | switches)


def _chains(tables: Tables) -> dict[str, records.Chain]:
    given, made = keyed(schema.CHAINS, tables[schema.CHAINS]), items.made_by_plants(tables)
    own_rates = {name: rate for name, _, rate in tables[schema.ITEMS] if rate is not None}
    chains = {}
    for name, products in roster.products_in(tables).items():
        values: Record = schema.CHAINS.defaults | given.get((name,), {})
        rate = values.pop("collection_rate")
        values["return_lag"] = int(values["return_lag"])
        values["collection_rates"] = {
            product: own_rates.get(product, rate if product in made[name] else 0.0)
            for product in products
        }
        parts = tuple(dict.fromkeys(part for shares in products.values() for part in shares))
        chains[name] = records.Chain(
            **values,
            products=products,
            parts=parts,
            made=made[name],
            from_depots=items.starting_at_depots(tables)[name],
        )
    return chains


def _processes(
    sites: Mapping[str, records.Site],
    chains: Mapping[str, records.Chain],
    periods: tuple[str, ...],
    production: Mapping[Key, records.Production],
    weights: Mapping[str, float],
) -> Iterator[tuple[Goods, Process]]:
    """A plant makes each product from its parts, and a center takes each used one apart."""
    specialised = {key.site for key in production}
    for name, site in sites.items():
        if site.role not in (PLANT, CENTER):
            continue
        for chain in [site.chain] if site.chain else chains:
            own = chains[chain]
            for product in own.made if site.role == PLANT else own.products:
                parts = {Item(part, PART): n for part, n in own.products[product].items()}
                process = Process(parts, {Item(product, PRODUCT): 1.0})
                if site.role == CENTER:
                    used = {Item(product, USED_PRODUCT): 1.0}
                    process = Process(used, parts, efficiency=own.recovery_rate)
                process = process._replace(throughput=weights.get(product, 1.0))
                for period in periods:
                    if name in specialised:
                        row = production.get(
                            Key(name, product, period), records.Production(0.0, 0.0)
                        )
                        process = process._replace(capacity=row.capacity, unit_cost=row.unit_cost)
                    yield Goods(name, chain, product, period), process


def _runs_of_recipes(
    tables: Tables, sites: Mapping[str, records.Site], periods: tuple[str, ...]
) -> Iterator[tuple[Goods, Process]]:
    recipes, chains = items.recipes_in(tables), roster.chains_in(tables)
    rows = _covered(schema.PROCESSING, tables[schema.PROCESSING], periods, Key, dict)
    for (site, recipe, period), row in rows.items():
        process = Process(
            *recipes[recipe],
            unit_cost=row["unit_cost"],
            capacity=row["capacity"] if row["capacity"] < UNLIMITED else None,
            lag=int(row["lag"]),
            fee=row["fee"],
            co2=row["co2_per_ton"],
        )
        for chain in [sites[site].chain] if sites[site].chain else chains:
            yield Goods(site, chain, recipe, period), process


def _with_labels(tables: Tables) -> Rows:
    """The rows of Outlets, with each item under its label."""
    return tuple(
        (site, item.label if (item := items.item_named(tables, text)) else text, *rest)
        for site, text, *rest in tables[schema.OUTLETS]
    )


def _groups(tables: Tables, periods: tuple[str, ...]) -> dict[GroupPeriod, records.Group]:
    limits = _covered(schema.GROUPS, tables[schema.GROUPS], periods, GroupPeriod, dict)
    members = {group: roster.members_of(tables, group) for group, _ in limits}
    return {key: records.Group(members[key.group], **limit) for key, limit in limits.items()}


def _each_period(pairs: Iterable[tuple[str, str]], periods: tuple[str, ...]) -> tuple[Key, ...]:
    return tuple(Key(site, item, period) for site, item in pairs for period in periods)


def _layered(table: Table, rows: Rows, keys: tuple[K, ...], make: Callable[..., V]) -> dict[K, V]:
    """A value per key: the defaults, under the row for every period, under the period's own."""
    given, defaults = keyed(table, rows), table.defaults
    return {
        key: make(**defaults | overridden(given.get((*key[:-1], None), {}), given.get(key, {})))
        for key in keys
    }


def overridden(general: Record, own: Record) -> Record:
    """A demand comes with its own range, or with none."""
    if "demand" in own:
        general = {name: cell for name, cell in general.items() if name not in schema.DEMAND_ENDS}
    return general | own


# A what-if step changes one sheet, so the slow parts remember their answers for the others.
@lru_cache(maxsize=12)
def _covered(
    table: Table,
    rows: Rows,
    periods: tuple[str, ...],
    key: Callable[..., K],
    make: Callable[..., V],
) -> dict[Any, Any]:
    """As `_layered`, for the keys that the rows cover."""
    covered = dict.fromkeys(
        key(*(record[name] for name in table.key[:-1]), period)
        for _, record in records_of(table, rows)
        for period in ([record["period"]] if "period" in record else periods)
    )
    return _layered(table, rows, tuple(covered), make)
