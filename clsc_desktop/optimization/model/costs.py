"""Each cost component as a price on the columns, one builder per component."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clsc_desktop.domain.network.keys import Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import LEGS
from clsc_desktop.domain.tables.schema import INCOME
from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.catalogue import Catalogue
from clsc_desktop.optimization.model.flow_model import outlet_key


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
        figures = ((r.distance, r.hours, r.cost_per_ton or 0.0, r.cost_per_trip) for r in routes)
        table = np.fromiter((n for row in figures for n in row), float).reshape(-1, 4)
        distance, self.hours, rate, self.trip_cost = table[catalogue.route].T
        has_own_rate = np.array([bool(route.by_item) for route in routes], bool)[catalogue.route]
        for column in np.flatnonzero(has_own_rate).tolist():
            item = catalogue.flows[catalogue.flow[column]].item
            rate[column] = routes[catalogue.route[column]].rate_for(item)
        self.freight = rate * catalogue.weight
        self.price = self.of_offers("price")
        self.sender = operators[catalogue.origin]
        self.emitted = list(_emissions(self, distance))
        self._discount = np.array([network.discount(t) for t in network.periods])[catalogue.period]
        self._entries = [(c.__name__, entry) for c in COMPONENTS for entry in c(self)]
        self._units = np.where(catalogue.is_quantity, network.magnitudes.quantity, 1.0)
        self._totals: dict[tuple[str, bool, frozenset[str]], Linear] = {}

    def objective(self, actor: str) -> Linear:
        return self._total(actor, weighted=True)

    def turnover(self, actor: str) -> Linear:
        """A chain's objective before its revenue, or the income in a partner's."""
        if actor not in self.network.chains:
            return self._total(actor, weighted=True, among=INCOME)
        costs = self.network.actors[actor].priorities.keys() - {"revenue"}
        return self._total(actor, weighted=True, among=costs)

    def money(self, actor: str) -> Linear:
        return self._total(actor, weighted=False)

    def own_cost(self, chain: str) -> Linear:
        """Its money, without what it earns on its allies' goods."""
        if chain not in self.network.hosts:
            return self.money(chain)
        return self.money(chain) + self._on_allies_goods(chain, *sales(self), _sold(self))

    def own_revenue(self, chain: str) -> Linear:
        whole = self._total(chain, weighted=False, among=["revenue"])
        return -1.0 * (whole + self._on_allies_goods(chain, _sold(self)))

    def _on_allies_goods(self, chain: str, *incomes: Entry) -> Linear:
        own, total = self.actor_number[chain], Linear.zero(self.catalogue.width)
        for entry in incomes:
            self._add(total, entry, (entry.actors == own) & (self._whose[entry.columns] != own))
        return self._in_money(total)

    @cached_property
    def _whose(self) -> Indices:
        """The chain whose goods each column counts, where they may pass a shared site."""
        catalogue, chains = self.catalogue, np.full(self.catalogue.width, -1, np.intp)
        chains[self.shipments] = catalogue.chain
        keys = catalogue.rules.keys
        chains[catalogue.columns["handled"]] = [self.actor_number[k.chain] for k in keys["handled"]]
        chains[catalogue.columns["sold"]] = [self.actor_number[k.owner] for k in keys["sold"]]
        return chains

    def profit_before_closing(self, partner: str) -> Linear:
        closing, entry = Linear.zero(self.catalogue.width), _closing(self)
        self._add(closing, entry, entry.actors == self.actor_number[partner])
        return self.money(partner) + self._in_money(closing)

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
        """Those that count for a chain, or else all."""
        total = Linear.zero(self.catalogue.width)
        for entry in self.emitted:
            self._add(total, entry, chain is None or entry.actors == self.actor_number[chain])
        return Linear(total.per_unit * self._units, total.per_trip)

    def of_offers(self, figure: str) -> Floats:
        """By shipment, with 0 where nothing is sold."""
        offers = self.network.offers.values()
        return np.array([*(getattr(offer, figure) for offer in offers), 0.0])[self.catalogue.offer]

    def of_throughput(self, at_site: str, of_run: str) -> Floats:
        """By unit of `handled`: a figure of Facilities, and that of the process if there is one."""
        facilities, processes = self.network.facilities, self.network.processes
        return np.array([
            getattr(facilities[goods.site_period], at_site)
            + (getattr(run, of_run) / run.throughput if (run := processes.get(goods)) else 0.0)
            for goods in self.catalogue.rules.keys["handled"]
        ])  # fmt: skip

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

    def _total(self, name: str, weighted: bool, among: Iterable[str] | None = None) -> Linear:
        """Of all the actor's components, or of some."""
        actor = self.network.actors[name]
        counted = frozenset(actor.priorities).intersection(among or actor.priorities)
        key = (name, weighted, counted)
        if key not in self._totals:
            total = Linear.zero(self.catalogue.width)
            for component, entry in self._entries:
                if component in counted:
                    size = actor.sign(component) * (actor.priorities[component] if weighted else 1)
                    self._add(total, entry, size * (entry.actors == self.actor_number[name]))
            self._totals[key] = self._in_money(total)
        return self._totals[key]

    def _in_money(self, prices: Linear) -> Linear:
        """Discounted, and for the columns' own unit."""
        per_unit = prices.per_unit * self._units * self._discount
        return Linear(per_unit, prices.per_trip * self._discount)

    def _add(self, total: Linear, entry: Entry, factors: Floats | Mask | bool) -> None:
        total.per_unit[entry.columns] += factors * entry.per_unit
        # The shipments of a shared load all name its column, and NumPy adds to that only once.
        total.per_trip[self.catalogue.carried_in[entry.columns]] += factors * entry.per_trip


def _emissions(book: Ledger, distance: Floats) -> Iterator[Entry]:
    catalogue = book.catalogue
    fleet = np.array([(v.co2_per_ton_km, v.co2_per_km) for v in book.network.vehicles.values()])
    per_ton, per_trip = distance * fleet[catalogue.vehicle].T
    yield Entry(book.shipments, book.paying_chain, per_ton * catalogue.weight, per_trip)
    yield Entry(book.shipments, catalogue.chain, book.of_offers("co2_per_ton"))
    yield book.for_chains("handled", book.of_throughput("co2_per_ton", "co2"))


def transport(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.payer, book.freight, book.trip_cost)


def carbon(book: Ledger) -> Iterator[Entry]:
    price = book.network.settings.carbon_price
    for entry in book.emitted:
        yield entry._replace(per_unit=price * entry.per_unit, per_trip=price * entry.per_trip)


def delay(book: Ledger) -> Iterator[Entry]:
    if price := book.network.settings.delay_cost:
        late = _hours_behind(book) * book.catalogue.weight * book.counts_delay
        yield Entry(book.shipments, book.paying_chain, price * late)


def _hours_behind(book: Ledger) -> Floats:
    """The fastest vehicle that may carry the same goods on the lane, in this flow or another."""
    catalogue = book.catalogue
    ends = catalogue.sending * len(book.network.sites) + catalogue.flow_ends[1]
    goods = np.unique(ends, return_inverse=True)[1][catalogue.flow]
    fastest = np.full(len(ends), np.inf)
    np.minimum.at(fastest, goods, book.hours)
    return np.asarray(book.hours - fastest[goods])


def purchasing(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.catalogue.chain, book.price)


def sales(book: Ledger) -> Iterator[Entry]:
    yield Entry(book.shipments, book.seller, book.price)
    yield book.at_sites("handled", _fees(book))


def fees(book: Ledger) -> Iterator[Entry]:
    yield book.for_chains("handled", _fees(book))


def _fees(book: Ledger) -> Floats:
    keys, sites = book.catalogue.rules.keys["handled"], book.network.sites
    is_shared = [bool(sites[key.site].owner) for key in keys]
    return np.where(is_shared, book.of_throughput("fee", "fee"), 0.0)


def margin(book: Ledger) -> Iterator[Entry]:
    if share := book.network.settings.logistics_margin:
        owners = np.array([book.actor_number[v.owner] for v in book.network.vehicles.values()])
        carriers = np.where(book.paying_chain < 0, -1, owners[book.catalogue.vehicle])
        # A trip counts by its load, so that no carrier gains from an empty truck.
        loads = np.array([vehicle.capacity for vehicle in book.network.vehicles.values()])
        trips = book.catalogue.weight / loads[book.catalogue.vehicle]
        yield Entry(book.shipments, carriers, share * (book.freight + trips * book.trip_cost))


def fixed(book: Ledger) -> Iterator[Entry]:
    yield book.at_sites("open", (row.fixed_cost for row in book.network.facilities.values()))
    facilities, keys = book.network.facilities, book.catalogue.rules.keys
    yield book.at_sites("opens", (facilities[key].opening_cost for key in keys["opens"]))
    yield _closing(book)


def _closing(book: Ledger) -> Entry:
    facilities, keys = book.network.facilities, book.catalogue.rules.keys["closes"]
    return book.at_sites("closes", (facilities[key].closing_cost for key in keys))


def handling(book: Ledger) -> Iterator[Entry]:
    yield book.at_sites("handled", book.of_throughput("unit_cost", "unit_cost"))
    yield Entry(book.shipments, book.sender, book.of_offers("unit_cost"))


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
    yield book.at_sites("sold", (max(-price, 0.0) for price in _outlet_prices(book)))


def uncollected(book: Ledger) -> Iterator[Entry]:
    demands, keys = book.network.demands, book.catalogue.rules.keys["uncollected"]
    yield book.at_sites("uncollected", (demands[key].uncollected_cost for key in keys))


def revenue(book: Ledger) -> Iterator[Entry]:
    """The demand that is met is what is delivered, less any surplus."""
    demands, catalogue = book.network.demands, book.catalogue
    yield _sold(book)
    if prices := {key: row.price for key, row in demands.items() if row.price}:
        orders = ((flow.destination, flow.item.name, flow.period) for flow in catalogue.flows)
        earned = np.array([prices.get(Key(*order), 0.0) for order in orders])
        yield Entry(book.shipments, catalogue.chain, earned[catalogue.flow])
        yield book.at_sites("surplus", (-demands[k].price for k in catalogue.rules.keys["surplus"]))


def _sold(book: Ledger) -> Entry:
    return book.at_sites("sold", (max(price, 0.0) for price in _outlet_prices(book)))


def _outlet_prices(book: Ledger) -> list[float]:
    return [book.network.outlets[outlet_key(at)].price for at in book.catalogue.rules.keys["sold"]]


COMPONENTS: tuple[Callable[[Ledger], Iterator[Entry]], ...] = (
    transport, carbon, delay, purchasing, sales, margin, fixed, handling, holding, shortage,
    disposal, fees, uncollected, revenue,
)  # fmt: skip
