"""What a network holds for each chain, site, offer, route and actor."""

import math
from collections.abc import Collection, Hashable, Mapping
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.network.keys import (
    Item,
    Lane,
)
from clsc_desktop.domain.network.roles import ROLES, Role
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.schema import INCOME


class Settings(NamedTuple):
    name: str
    currency: str
    unit: str
    carbon_price: float
    delay_cost: float
    logistics_margin: float
    max_premium: float | None
    min_shipment: float
    allow_surplus: bool
    pool_returns: bool
    same_sites: bool
    discount_rate: float
    share_trips: bool


class Chain(NamedTuple):
    recovery_rate: float
    return_lag: int
    safety_stock: float
    co2_cap: float
    min_collected: float
    collection_rates: Mapping[str, float]  # By product.
    made: tuple[str, ...]  # The products that its plants make.
    products: Mapping[str, Mapping[str, float]]  # Product, part, share.
    parts: tuple[str, ...]
    from_depots: tuple[str, ...]  # The products that start at the depots, as nothing makes them.
    cost_limit: float = UNLIMITED  # Follows from `max_premium`, once the least cost is known.


class Vehicle(NamedTuple):
    owner: str
    cost_per_ton_km: float
    co2_per_km: float
    co2_per_ton_km: float
    speed: float
    capacity: float
    legs: Collection[str]
    cost_per_ton: float
    cost_per_trip: float
    cost_per_trip_km: float
    chain: str | None


class Site(NamedTuple):
    role: str
    chain: str  # Empty for a shared site.
    owner: str  # Who runs a shared site: a partner or a chain. Empty for any other.
    position: tuple[float, float] | None  # Latitude, longitude.
    single_source: bool = False
    max_distance: float = UNLIMITED
    existing: bool = False
    group: str = ""  # As typed. `roster.groups_by_site` has the names in it.

    @property
    def actor(self) -> str:
        """Whoever runs the site."""
        return self.chain or self.owner

    @property
    def kind(self) -> Role:
        return ROLES[self.role]


class Facility(NamedTuple):
    capacity: float
    fixed_cost: float
    unit_cost: float
    status: str | None
    min_throughput: float
    opening_cost: float
    closing_cost: float
    fee: float
    co2_per_ton: float


class Group(NamedTuple):
    members: tuple[str, ...]
    min_open: float
    max_open: float
    chain: str | None = None  # The one that sets the limit.


class Production(NamedTuple):
    capacity: float
    unit_cost: float


class Offer(NamedTuple):
    price: float
    capacity: float
    disposal_cost: float | None
    unit_cost: float
    co2_per_ton: float


class Outlet(NamedTuple):
    price: float
    capacity: float


class StockRule(NamedTuple):
    max_use: float
    min_stock: float
    max_stock: float
    holding_cost: float
    opening_stock: float


class DepotStock(NamedTuple):
    min_stock: float
    max_stock: float
    holding_cost: float
    opening_stock: float


class Triangle(NamedTuple):
    low: float
    mid: float
    high: float

    def mirrored(self) -> "Triangle":
        return Triangle(1 / self.high, 1 / self.mid, 1 / self.low)

    def quantile(self, share: float) -> float:
        """Of the triangular distribution."""
        low, mid, high = self
        if share * (high - low) <= mid - low:
            return low + math.sqrt(share * (high - low) * (mid - low))
        return high - math.sqrt((1 - share) * (high - low) * (high - mid))


class Demand(NamedTuple):
    demand: float
    shortage_cost: float | None
    prior_returns: float
    demand_low: float | None = None
    demand_high: float | None = None
    price: float = 0.0
    uncollected_cost: float | None = None

    @property
    def is_optional(self) -> bool:
        """A sale that may be passed up at no cost but its price."""
        return self.shortage_cost == 0 and self.price > 0

    @property
    def triangle(self) -> Triangle:
        low = self.demand if self.demand_low is None else self.demand_low
        high = self.demand if self.demand_high is None else self.demand_high
        return Triangle(low, self.demand, high)


class Route(NamedTuple):
    """One vehicle on one lane."""

    distance: float
    hours: float
    cost_per_ton: float | None  # None where it carries only the items of `by_item`.
    cost_per_trip: float = 0.0
    by_item: Mapping[Item, float] | None = None  # Their own cost per ton.

    def rate_for(self, item: Item) -> float | None:
        """The cost per ton, or None if it does not carry the item."""
        return self.by_item.get(item, self.cost_per_ton) if self.by_item else self.cost_per_ton


class History(NamedTuple):
    """What the baseline holds fixed, by origin, destination, chain, item and period."""

    units: Mapping[tuple[str, str, str, Item, str], Mapping[str, float]]  # Then by vehicle.
    trips: Mapping[tuple[str, str, str, Item, str, str], float]  # Where History gives them.
    covered: Collection[tuple[Hashable, str, Item, str]]  # On these nothing else moves.
    lifted: tuple[str, ...] = ()  # A sentence on each rule that had to give way.


class Goal(NamedTuple):
    best: float | None = None
    worst: float | None = None


class Actor(NamedTuple):
    name: str
    is_leader: bool
    priorities: Mapping[str, float]  # Every component that the actor has, with its weight.

    def sign(self, component: str) -> float:
        """A chain takes its income from its costs, and a follower its costs from its income."""
        return -1.0 if self.is_leader == (component in INCOME) else 1.0

    @property
    def counts_plain_money(self) -> bool:
        return all(weight == 1 for weight in self.priorities.values())

    @property
    def money_label(self) -> str:
        return f"{'Cost' if self.is_leader else 'Profit'} of {self.name}"

    @property
    def sense(self) -> float:
        """+1 for an actor that wants more, −1 for one that wants less."""
        return -1.0 if self.is_leader else 1.0


Lanes: TypeAlias = Mapping[Lane, Mapping[str, Route]]
Judgments: TypeAlias = Mapping[str, Mapping[tuple[str, str], Triangle]]
