"""A checked network, with every default and override filled in."""

import itertools
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from clsc_desktop.domain.network.cargo import Cargo
from clsc_desktop.domain.network.keys import (
    PART,
    PRODUCT,
    USED_PRODUCT,
    Goods,
    GroupPeriod,
    Item,
    Key,
    Lane,
    LanePeriod,
    Pool,
    SitePeriod,
)
from clsc_desktop.domain.network.magnitudes import Magnitudes, magnitudes_of
from clsc_desktop.domain.network.processes import Process, Recipe
from clsc_desktop.domain.network.records import (
    Actor,
    Chain,
    Demand,
    DepotStock,
    Facility,
    Goal,
    Group,
    History,
    Judgments,
    Lanes,
    Offer,
    Outlet,
    Production,
    Settings,
    Site,
    StockRule,
    Triangle,
    Vehicle,
)
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, DEPOT, LEG_BETWEEN, Leg
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.schema import ONLY_PERIOD
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.units import is_count, without_plural
from clsc_desktop.domain.text.wording import amount


@dataclass(frozen=True, eq=False)
class Network:
    tables: Tables = field(repr=False)  # What it was made from, for naming cells.
    settings: Settings
    periods: tuple[str, ...]
    chains: Mapping[str, Chain]
    vehicles: Mapping[str, Vehicle]
    sites: Mapping[str, Site]
    facilities: Mapping[SitePeriod, Facility]
    offers: Mapping[Key, Offer]
    stock_rules: Mapping[Key, StockRule]
    demands: Mapping[Key, Demand]
    lanes: Lanes
    groups: Mapping[GroupPeriod, Group]
    production: Mapping[Key, Production]
    processes: Mapping[Goods, Process]
    depot_stocks: Mapping[Goods, DepotStock]
    items: Mapping[str, Item]  # By label.
    weights: Mapping[str, float]  # By name, where Items gives one.
    cargo: Cargo
    recipes: Mapping[str, Recipe]
    outlets: Mapping[Key, Outlet]  # Its item is a label.
    lane_capacities: Mapping[LanePeriod, float]
    actors: Mapping[str, Actor]
    judgments: Judgments
    goals: Mapping[str, Goal]
    history: History | None = None  # Only in the baseline's network.

    @cached_property
    def followers(self) -> tuple[str, ...]:
        return tuple(name for name, actor in self.actors.items() if not actor.is_leader)

    @cached_property
    def hosts(self) -> frozenset[str]:
        """The chains that run a shared site."""
        return frozenset(site.owner for site in self.sites.values() if site.owner in self.chains)

    def objective_is_own_cost(self, chain: str) -> bool:
        """Then its best objective is its least cost, in which no income from allies counts."""
        return self.actors[chain].counts_plain_money and chain not in self.hosts

    def is_a_partners(self, site: str) -> bool:
        return self.sites[site].actor not in self.chains

    @property
    def has_emissions(self) -> bool:
        return (
            any(v.co2_per_km or v.co2_per_ton_km for v in self.vehicles.values())
            or any(row.co2_per_ton for row in self.facilities.values())
            or any(row.co2_per_ton for row in self.offers.values())
            or any(process.co2 for process in self.processes.values())
        )

    @cached_property
    def magnitudes(self) -> Magnitudes:
        demands, facilities = self.demands.values(), self.facilities.values()
        routes = [route for lane in self.lanes.values() for route in lane.values()]
        return magnitudes_of(
            quantities=(row.demand or row.prior_returns for row in demands),
            unit_costs=(
                (
                    route.cost_per_ton or min((route.by_item or {}).values(), default=0.0)
                    for route in routes
                ),
                (p.unit_cost for p in self.processes.values() if self.recipes),
                (offer.price for offer in self.offers.values()),
                (row.unit_cost for row in facilities),
            ),
            fixed_costs=itertools.chain(
                (row.fixed_cost for row in facilities), (r.cost_per_trip for r in routes)
            ),
        )

    @cached_property
    def chain_demand(self) -> dict[tuple[str, str], float]:
        """In units, by chain and period."""
        totals = {(chain, period): 0.0 for chain in self.chains for period in self.periods}
        for (customer, _, period), demand in self.demands.items():
            totals[self.sites[customer].chain, period] += demand.demand
        return totals

    @cached_property
    def firm_demand(self) -> dict[Key, float]:
        """The demand that may not fall short."""
        rows = self.demands.items()
        return {key: row.demand for key, row in rows if row.shortage_cost is None and row.demand}

    @cached_property
    def pools(self) -> dict[Pool, list[str]]:
        pools: dict[Pool, list[str]] = {}
        for site, period in self.facilities:
            pools.setdefault(self.pool_of(site, period), []).append(site)
        return pools

    @cached_property
    def usable_lanes(self) -> Lanes:
        """Without the deliveries that go further than their customer's `max_distance`."""
        reach = {n: s.max_distance for n, s in self.sites.items() if s.max_distance < UNLIMITED}
        if not reach:
            return self.lanes
        usable = {}
        for lane, routes in self.lanes.items():
            most = reach.get(lane.destination, UNLIMITED)
            if near := {name: route for name, route in routes.items() if route.distance <= most}:
                usable[lane] = near
        return usable

    @cached_property
    def delivery_range(self) -> tuple[float, float] | None:
        """The least max_distance that reaches every customer, and the longest possible delivery.

        None if a distance is unknown.
        """
        nearest: dict[str, float] = {}
        longest = 0.0
        for (origin, destination), routes in self.lanes.items():
            start, end = self.sites[origin], self.sites[destination]
            if end.role == CUSTOMER:
                distance = min(route.distance for route in routes.values())
                if not distance and not (start.position and end.position):
                    return None
                nearest[destination] = min(nearest.get(destination, distance), distance)
                longest = max(longest, distance)
        return max(nearest.values(), default=0.0), longest

    @cached_property
    def specialised_plants(self) -> set[str]:
        """Those that make only what Production lists."""
        return {key.site for key in self.production}

    def production_limit(self, key: Key) -> float:
        if key in self.production:
            return self.production[key].capacity
        return 0.0 if key.site in self.specialised_plants else UNLIMITED

    def pool_of(self, site: str, period: str) -> Pool:
        return Pool(self.sites[site].role, self.sites[site].chain, period)

    def least_returns(self, key: Key) -> float:
        """The used products that a customer has to give back, whatever the plan."""
        chain = self.chain_of(key.site)
        sold_in = self.earlier(key.period, chain.return_lag) or ""
        sold = self.firm_demand.get(Key(key.site, key.item, sold_in), 0.0)
        return self.demands[key].prior_returns + chain.collection_rates[key.item] * sold

    def with_cost_limits(self, limits: Mapping[str, float]) -> "Network":
        chains = {
            name: chain._replace(cost_limit=limits.get(name, UNLIMITED))
            for name, chain in self.chains.items()
        }
        return replace(self, chains=chains)

    def with_sites_kept(self, open_sites: Collection[SitePeriod]) -> "Network":
        """These are forced open and all others closed, but where a status says otherwise."""
        is_open = set(open_sites)
        facilities = {
            key: row._replace(status=row.status or ("open" if key in is_open else "closed"))
            for key, row in self.facilities.items()
        }
        return replace(self, facilities=facilities)

    @cached_property
    def demand_ranges(self) -> dict[Key, Triangle]:
        triangles = ((key, row.triangle) for key, row in self.demands.items())
        return {key: triangle for key, triangle in triangles if triangle.low < triangle.high}

    def with_demands(self, figures: Mapping[Key, float]) -> "Network":
        """These demands are then certain."""
        rows = self.demands
        certain = {
            key: rows[key]._replace(demand=figure, demand_low=None, demand_high=None)
            for key, figure in figures.items()
        }
        return replace(self, demands={**rows, **certain})

    def sites_of(self, role: str) -> list[str]:
        return [name for name, site in self.sites.items() if site.role == role]

    def chain_of(self, site: str) -> Chain:
        return self.chains[self.sites[site].chain]

    def leg(self, origin: str, destination: str) -> Leg:
        return LEG_BETWEEN[self.sites[origin].role, self.sites[destination].role]

    def stretch_of(self, origin: str, destination: str) -> Hashable:
        """What History covers as a whole: deliveries, returns, or the lanes between two roles."""
        roles = self.sites[origin].role, self.sites[destination].role
        return LEG_BETWEEN[roles].name if CUSTOMER in roles else roles

    def item_of(self, name: str, is_used: bool) -> Item:
        """As a plan names it."""
        return Item(name, USED_PRODUCT) if is_used else self.items.get(name, Item(name, PRODUCT))

    def vehicles_for(self, lane: Lane, chain: str, item: Item) -> tuple[str, ...]:
        return tuple(
            name
            for name, route in self.usable_lanes[lane].items()
            if route.rate_for(item) is not None and self.vehicles[name].chain in (None, chain)
        )

    def owner_of(self, site: str, chain: str, item: Item) -> str:
        """Empty for the parts that `pool_returns` lets any chain buy from a shared center."""
        is_shared_center = self.sites[site].role == CENTER and not self.sites[site].chain
        is_pooled = self.settings.pool_returns and item.kind == PART and is_shared_center
        return "" if is_pooled else chain

    def chains_at(self, *sites: str) -> Sequence[str]:
        """The chains whose goods may be at a site, or on the lane between two."""
        for site in sites:
            if chain := self.sites[site].chain:
                return (chain,)
        return tuple(self.chains)

    def starts_at(self, site: str, chain: str, product: str) -> bool:
        """Whether the site is a depot that has as much of the product as it needs."""
        return self.sites[site].role == DEPOT and product in self.chains[chain].from_depots

    def least_stock(self, key: Key) -> float:
        plant, _, period = key
        chain = self.sites[plant].chain
        safety = self.chains[chain].safety_stock * self.chain_demand[chain, period]
        return max(self.stock_rules[key].min_stock, safety)

    def earlier(self, period: str, lag: int) -> str | None:
        position = self.periods.index(period) - lag
        return self.periods[position] if position >= 0 else None

    def later(self, period: str) -> str | None:
        position = self.periods.index(period) + 1
        return self.periods[position] if position < len(self.periods) else None

    def discount(self, period: str) -> float:
        """What one unit of money in this period counts for."""
        return 1 / (1 + self.settings.discount_rate) ** self.periods.index(period)

    def weight_of(self, item: str) -> float:
        """Of one unit, by the item's name."""
        return self.weights.get(item, 1.0)

    def quantity(self, number: float, item: str = "") -> str:
        """For a sentence, such as "12 pallets". An item with a weight of its own counts units."""
        name = self.items[item].name if item in self.items else item
        return f"{amount(number)} {self.settings.unit if self.weight_of(name) == 1 else 'units'}"

    def money(self, number: float) -> str:
        return f"{amount(number)} {self.settings.currency}".strip()

    def in_money(self, heading: str) -> str:
        """With the currency, where there is one."""
        return f"{heading} ({self.settings.currency})" if self.settings.currency else heading

    @property
    def per_unit(self) -> str:
        """The unit of a price: "EUR/pallet", or "per pallet" with no currency."""
        currency = self.settings.currency
        return f"{currency}/{self.one_unit}" if currency else f"per {self.one_unit}"

    @property
    def one_unit(self) -> str:
        unit = self.settings.unit
        return without_plural(unit) if is_count(unit) else unit

    def during(self, period: str) -> str:
        """For a sentence: " in Q2", or nothing where the network has no periods of its own."""
        return "" if self.periods == (ONLY_PERIOD,) else f" in {period}"
