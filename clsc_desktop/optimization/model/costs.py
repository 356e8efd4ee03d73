"""Each cost component as a price on the columns, one builder per component."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import LEGS
from clsc_desktop.domain.tables.schema import INCOME
from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.catalogue import Catalogue


@dataclass(frozen=True)
class Linear:
    """A sum over the columns: so much per unit of each, and so much per trip of a shipment."""

    per_unit: Floats
    per_trip: Floats

    def __add__(self, other: "Linear") -> "Linear":
        return Linear(self.per_unit + other.per_unit, self.per_trip + other.per_trip)

    def __rmul__(self, factor: float) -> "Linear":
        return Linear(factor * self.per_unit, factor * self.per_trip)

    @property
    def only_costs(self) -> bool:
        return not ((self.per_unit > 0).any() or (self.per_trip > 0).any())

    @classmethod
    def zero(cls, width: int) -> "Linear":
        return cls(np.zeros(width), np.zeros(width))


class Entry(NamedTuple):
    """Part of a component: for each column, whose it is (−1 for nobody's) and how much."""

    columns: Indices | slice
    actors: Indices
    per_unit: Floats
    per_trip: Floats | float = 0.0


class Ledger:
    """Every actor's objective and money, and every chain's emissions."""

    def __init__(self, network: Network, catalogue: Catalogue) -> None:
        self.network, self.catalogue = network, catalogue
        self.shipments = slice(catalogue.count)
        self.actor_number = {name: i for i, name in enumerate(network.actors)}
        self._operator = {
            name: self.actor_number[site.actor] for name, site in network.sites.items()
        }
        operators = np.array(list(self._operator.values()))
        is_shared = np.array([bool(site.owner) for site in network.sites.values()])
        self.seller = np.where(is_shared, operators, -1)[catalogue.origin]
        legs = LEGS.values()
        is_paid_by_chain = np.array([leg.is_paid_by_chain for leg in legs])[catalogue.leg]
        self.counts_delay = np.array([leg.counts_delay for leg in legs])[catalogue.leg]
        # Chains are the first actors, so a chain's number is also its number as an actor.
        self.payer = np.where(is_paid_by_chain, catalogue.chain, operators[catalogue.destination])
        self.paying_chain = np.where(self.payer < len(network.chains), self.payer, -1)

        routes = [route for lane in network.usable_lanes.values() for route in lane.values()]
        table = np.fromiter((n for route in routes for n in route), float).reshape(-1, 3)
        distance, self.freight = table[catalogue.route, 0], table[catalogue.route, 2]
        fastest = np.minimum.reduceat(table[:, 1], catalogue.first_route) if routes else table[:, 1]
        self.lateness = table[catalogue.route, 1] - fastest[catalogue.lane]
        fleet = np.array([(v.co2_per_ton_km, v.co2_per_km) for v in network.vehicles.values()])
        self.co2_per_ton, self.co2_per_trip = distance * fleet[catalogue.vehicle].T
        prices = np.array([*(offer.price for offer in network.offers.values()), 0.0])
        self.price = prices[catalogue.offer]
        self.sender = operators[catalogue.origin]
        self._entries = [(c.__name__, entry) for c in COMPONENTS for entry in c(self)]
        self._units = np.where(catalogue.is_quantity, network.magnitudes.quantity, 1.0)
        self._totals: dict[tuple[str, bool, bool], Linear] = {}

    def objective(self, actor: str) -> Linear:
        return self._total(actor, weighted=True)

    def turnover(self, actor: str) -> Linear:
        """A chain's objective, or the income in a partner's."""
        return self._total(actor, weighted=True, only_income=actor not in self.network.chains)

    def money(self, actor: str) -> Linear:
        return self._total(actor, weighted=False)

    @cached_property
    def net_gain(self) -> Linear:
        return self.gain_together(self.network.actors)

    def gain_together(self, actors: Iterable[str]) -> Linear:
        """These actors' money. Payments between them cancel in it."""
        gains = [self.network.actors[name].sense * self.money(name) for name in actors]
        total = sum(gains, Linear.zero(self.catalogue.width))
        # What cancels must be exactly 0, or its rounding error would pass for a profit.
        largest = np.max([np.abs(gain.per_unit) for gain in gains], axis=0)
        total.per_unit[np.abs(total.per_unit) < 1e-12 * largest] = 0.0
        return total

    def emissions(self, chain: str | None = None) -> Linear:
        """On the lanes that a chain pays for, or else on all."""
        total = Linear.zero(self.catalogue.width)
        is_own = chain is None or self.paying_chain == self.actor_number[chain]
        total.per_unit[self.shipments] = self.co2_per_ton * is_own * self._units[self.shipments]
        total.per_trip[self.shipments] = self.co2_per_trip * is_own
        return total

    def at_sites(self, variable: str, prices: Iterable[float | None]) -> Entry:
        """An entry for a variable that belongs to whoever runs its site."""
        operators = [self._operator[key.site] for key in self.catalogue.rules.keys[variable]]
        per_unit = np.array([price or 0.0 for price in prices])
        return Entry(self.catalogue.columns[variable], np.array(operators, dtype=np.intp), per_unit)

    def for_chains(self, variable: str, prices: Iterable[float]) -> Entry:
        """An entry for a variable that belongs to the chain whose goods it counts."""
        chains = [self.actor_number[goods.chain] for goods in self.catalogue.rules.keys[variable]]
        columns = self.catalogue.columns[variable]
        return Entry(columns, np.array(chains, dtype=np.intp), np.array(list(prices)))

    def _total(self, name: str, weighted: bool, only_income: bool = False) -> Linear:
        key = (name, weighted, only_income)
        if key not in self._totals:
            actor, total = self.network.actors[name], Linear.zero(self.catalogue.width)
            for component, entry in self._entries:
                if component not in actor.priorities or (only_income and component not in INCOME):
                    continue
                priority = actor.priorities[component] if weighted else 1.0
                weights = (
                    actor.sign(component) * priority * (entry.actors == self.actor_number[name])
                )
                total.per_unit[entry.columns] += weights * entry.per_unit
                total.per_trip[entry.columns] += weights * entry.per_trip
            self._totals[key] = Linear(total.per_unit * self._units, total.per_trip)
        return self._totals[key]


def transport(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.payer, book.freight)


def carbon(book: Ledger) -> Iterator[Entry]:
    price = book.network.settings.carbon_price
    yield Entry(
        book.shipments, book.paying_chain, price * book.co2_per_ton, price * book.co2_per_trip
    )


def delay(book: Ledger) -> Iterator[Entry]:
    late = book.lateness * book.counts_delay
    yield Entry(book.shipments, book.paying_chain, book.network.settings.delay_cost * late)


def purchasing(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.catalogue.chain, book.price)


def sales(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.seller, book.price)
    yield book.at_sites("handled", _fees(book))


def fees(book: Ledger) -> Iterator[Entry]:
    yield book.for_chains("handled", _fees(book))


def _fees(book: Ledger) -> list[float]:
    sites, facilities = book.network.sites, book.network.facilities
    return [
        facilities[goods.site_period].fee if sites[goods.site].owner else 0.0
        for goods in book.catalogue.rules.keys["handled"]
    ]


def margin(book: Ledger) -> Iterator[Entry]:
    if share := book.network.settings.logistics_margin:
        owners = np.array([book.actor_number[v.owner] for v in book.network.vehicles.values()])
        carriers = np.where(book.paying_chain < 0, -1, owners[book.catalogue.vehicle])
        yield Entry(book.shipments, carriers, share * book.freight)


def fixed(book: Ledger) -> Iterator[Entry]:
    yield book.at_sites("open", (row.fixed_cost for row in book.network.facilities.values()))
    facilities, keys = book.network.facilities, book.catalogue.rules.keys
    yield book.at_sites("opens", (facilities[key].opening_cost for key in keys["opens"]))
    yield book.at_sites("closes", (facilities[key].closing_cost for key in keys["closes"]))


def handling(book: Ledger) -> Iterator[Entry]:
    facilities, keys = book.network.facilities, book.catalogue.rules.keys["handled"]
    yield book.at_sites("handled", (facilities[key.site_period].unit_cost for key in keys))
    processes = (book.network.processes.get(goods) for goods in keys)
    yield book.at_sites("handled", (p.unit_cost / p.throughput if p else 0.0 for p in processes))
    own_costs = np.array([*(offer.unit_cost for offer in book.network.offers.values()), 0.0])
    if own_costs.any():
        yield Entry(book.shipments, book.sender, own_costs[book.catalogue.offer])


def holding(book: Ledger) -> Iterator[Entry]:
    yield book.at_sites("stock", (row.holding_cost for row in book.network.stock_rules.values()))
    stores = book.network.depot_stocks.values()
    yield book.for_chains("depot_stock", (row.holding_cost for row in stores))


def shortage(book: Ledger) -> Iterator[Entry]:
    demands, keys = book.network.demands, book.catalogue.rules.keys["shortage"]
    yield book.at_sites("shortage", (demands[key].shortage_cost for key in keys))


def disposal(book: Ledger) -> Iterator[Entry]:
    offers, keys = book.network.offers, book.catalogue.rules.keys["disposal"]
    terms = (offers.get(position.key) for position in keys)
    yield book.at_sites("disposal", (one.disposal_cost if one else None for one in terms))


COMPONENTS: tuple[Callable[[Ledger], Iterator[Entry]], ...] = (
    transport, carbon, delay, purchasing, sales, margin, fixed, handling, holding, shortage,
    disposal, fees,
)  # fmt: skip
