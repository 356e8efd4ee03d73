"""From checked tables to a network: defaults, and rows that override rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

from clsc_desktop.domain.network import network as net
from clsc_desktop.domain.network.geography import possible_lanes, road_km
from clsc_desktop.domain.network.keys import (
    PART,
    PRODUCT,
    USED_PRODUCT,
    Goods,
    GroupPeriod,
    Item,
    Key,
    Lane,
    SitePeriod,
)
from clsc_desktop.domain.network.processes import Process
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, LEG_BETWEEN, LEGS, PLANT, legs_named
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, UNLIMITED, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Record, Rows, Tables, records_of
from clsc_desktop.domain.variation.uncertainty import crisp, ranges_of, with_inputs

K = TypeVar("K", bound=tuple[str, ...])
V = TypeVar("V")
_Figures: TypeAlias = Sequence[Any]  # A lane's distance, hours and cost per ton; None for a blank.
_BLANK = (None, None, None)
_ALL_BLANK: dict[Any, _Figures] = {None: _BLANK}


@lru_cache(maxsize=8)
def resolve(tables: Tables) -> net.Network:
    """The network of tables that have passed `checks`."""
    if tables.confidence is not None:
        return _crisp(tables)
    sites = roster.sites_in(tables)
    periods = tuple(roster.periods_in(tables))
    chains = _chains(tables)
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
        schema.PRODUCTION, spelt_out(tables, schema.PRODUCTION), periods, Key, net.Production
    )
    return net.Network(
        tables=tables,
        settings=_settings(tables),
        periods=periods,
        chains=chains,
        vehicles=_vehicles(tables[schema.VEHICLES]),
        sites=sites,
        facilities=_layered(
            schema.FACILITIES, tables[schema.FACILITIES], tuple(facilities), net.Facility
        ),
        offers=_covered(schema.OFFERS, tables[schema.OFFERS], periods, Key, net.Offer),
        stock_rules=_layered(
            schema.STOCK, tables[schema.STOCK], _each_period(stocked, periods), net.StockRule
        ),
        demands=_layered(
            schema.DEMAND,
            spelt_out(tables, schema.DEMAND),
            _each_period(ordered, periods),
            net.Demand,
        ),
        lanes=_lanes(
            tables[schema.LANES],
            tuple(sites.items()),
            tables[schema.VEHICLES],
            tables.settings["road_factor"],
        ),
        groups=_groups(tables[schema.GROUPS], sites, periods),
        production=production,
        processes=dict(_processes(sites, chains, periods, production)),
        depot_stocks=_covered(
            schema.DEPOT_STOCK,
            spelt_out(tables, schema.DEPOT_STOCK),
            periods,
            Goods,
            net.DepotStock,
        ),
        actors=roster.actors_in(tables),
        judgments=roster.judgments_in(tables),
        goals={r.pop("actor"): net.Goal(**r) for _, r in tables.records(schema.GOALS)},
    )


def _crisp(tables: Tables) -> net.Network:
    confidence, ranges = tables.confidence, ranges_of(tables)
    values = {name: crisp(name, triangle, confidence) for name, triangle in ranges.items()}
    network = resolve(with_inputs(tables.at(None), values))
    demands = {key: crisp("demand", t, confidence) for key, t in network.demand_ranges.items()}
    return replace(network.with_demands(demands), tables=tables)


def place_of(tables: Tables, table: Table, key: tuple[str, ...], column: str) -> Place:
    """The cell that gives `column` its value at `key`, or else the nearest row that could."""
    rows = spelt_out(tables, table)
    positions = {
        tuple(record.get(name) for name in table.key): (position, record)
        for position, record in records_of(table, rows)
    }
    candidates = [key, (*key[:-1], None)] if table.overrides else [key]
    matches = [positions[candidate] for candidate in candidates if candidate in positions]
    matches.sort(key=lambda match: column not in match[1])
    return Place(table.name, matches[0][0], column) if matches else Place(table.name)


def _settings(tables: Tables) -> net.Settings:
    values = {name: tables.settings[name] for name in net.Settings._fields}
    switches = {
        name: values[name] == "yes" for name in ("allow_surplus", "pool_returns", "same_sites")
    }
    return net.Settings(**values | switches)


def _chains(tables: Tables) -> dict[str, net.Chain]:
    made = roster.products_in(tables)
    chains = {}
    given = _keyed(schema.CHAINS, tables[schema.CHAINS])
    for name, products in made.items():
        values: Record = schema.CHAINS.defaults | given.get((name,), {})
        values["return_lag"] = int(values["return_lag"])
        parts = tuple(dict.fromkeys(part for shares in products.values() for part in shares))
        chains[name] = net.Chain(**values, products=products, parts=parts)
    return chains


def _processes(
    sites: Mapping[str, net.Site],
    chains: Mapping[str, net.Chain],
    periods: tuple[str, ...],
    production: Mapping[Key, net.Production],
) -> Iterator[tuple[Goods, Process]]:
    """A plant makes each product from its parts, and a center takes each used one apart."""
    specialised = {key.site for key in production}
    for name, site in sites.items():
        for chain in (
            ([site.chain] if site.chain else chains) if site.role in (PLANT, CENTER) else ()
        ):
            for product, shares in chains[chain].products.items():
                parts = {Item(part, PART): share for part, share in shares.items()}
                process = Process(parts, {Item(product, PRODUCT): 1.0})
                if site.role == CENTER:
                    rate = chains[chain].recovery_rate
                    process = Process({Item(product, USED_PRODUCT): 1.0}, parts, efficiency=rate)
                for period in periods:
                    if name in specialised:
                        row = production.get(Key(name, product, period), net.Production(0.0, 0.0))
                        process = process._replace(capacity=row.capacity, unit_cost=row.unit_cost)
                    yield Goods(name, chain, product, period), process


def _vehicles(rows: Rows) -> dict[str, net.Vehicle]:
    vehicles = {}
    for (name,), record in (_keyed(schema.VEHICLES, rows) or {(schema.ONLY_VEHICLE,): {}}).items():
        legs = frozenset(legs_named(record.get("legs", "")) or LEGS)
        vehicles[str(name)] = net.Vehicle(**schema.VEHICLES.defaults | record | {"legs": legs})
    return vehicles


def _groups(
    rows: Rows, sites: Mapping[str, net.Site], periods: tuple[str, ...]
) -> dict[GroupPeriod, net.Group]:
    limits = _covered(schema.GROUPS, rows, periods, GroupPeriod, dict)
    return {
        key: net.Group(roster.members_of(sites, key.group), **limit)
        for key, limit in limits.items()
    }


def _each_period(pairs: Iterable[tuple[str, str]], periods: tuple[str, ...]) -> tuple[Key, ...]:
    return tuple(Key(site, item, period) for site, item in pairs for period in periods)


def _keyed(table: Table, rows: Rows) -> dict[tuple[str | None, ...], Record]:
    keyed = {}
    for _, record in records_of(table, rows):
        key = tuple(record.pop(name, None) for name in table.key)
        keyed[key] = {
            name: UNLIMITED if isinstance(cell, float) and cell > LARGEST_NUMBER else cell
            for name, cell in record.items()
        }
    return keyed


def _layered(table: Table, rows: Rows, keys: tuple[K, ...], make: Callable[..., V]) -> dict[K, V]:
    """A value per key: the defaults, under the row for every period, under the period's own."""
    given, defaults = _keyed(table, rows), table.defaults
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


@lru_cache(maxsize=4)
def _lanes(
    rows: Rows, site_items: tuple[tuple[str, net.Site], ...], vehicle_rows: Rows, road_factor: float
) -> net.Lanes:
    sites, vehicles = dict(site_items), _vehicles(vehicle_rows)
    given: dict[Lane, dict[Any, _Figures]] = {}  # By vehicle, or None for all.
    for origin, destination, by, *figures in rows:
        if origin is not None:
            given.setdefault(Lane(str(origin), str(destination)), {})[by] = figures
    serving = {
        roles: {name for name, vehicle in vehicles.items() if leg.name in vehicle.legs}
        for roles, leg in LEG_BETWEEN.items()
    }
    lanes: dict[Lane, Mapping[str, net.Route]] = {}
    for lane, by_vehicle in given.items() or (
        (Lane(*ends), _ALL_BLANK) for ends in possible_lanes(sites)
    ):
        start, end, general = sites[lane.origin], sites[lane.destination], by_vehicle.get(None)
        estimate, routes = road_km(start, end, road_factor) or 0.0, {}
        for name, vehicle in vehicles.items():
            if name in by_vehicle:
                pairs = zip(by_vehicle[name], general or _BLANK, strict=True)
                figures = [for_all if own is None else own for own, for_all in pairs]
                routes[name] = _route(figures, vehicle, estimate)
            elif general and name in serving[start.role, end.role]:
                routes[name] = _route(general, vehicle, estimate)
        if routes:
            lanes[lane] = routes
    return lanes


def _route(figures: _Figures, vehicle: net.Vehicle, estimated_km: float) -> net.Route:
    distance, hours, cost_per_ton = figures
    if distance is None:
        distance = estimated_km
    return net.Route(
        distance,
        distance / vehicle.speed if hours is None else hours,
        distance * vehicle.cost_per_ton_km if cost_per_ton is None else cost_per_ton,
    )
