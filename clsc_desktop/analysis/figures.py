"""Every figure of a plan, worked out from the plan alone."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network.keys import Goods, Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CUSTOMER, Side
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.tradeoff import CHEAPEST, CO2, JOINT

_FULL_LOAD_SLACK = 1e-6  # A rounding error in the tons must not start another trip.
# Booked like components, but each is a part of one.
_OF_ALLIES, _CLOSING = {"sales": "allies' sales", "revenue": "allies' revenue"}, "closing"


class Carriage(NamedTuple):
    trips: float  # A whole number, unless it shares them.
    freight: float  # Not discounted.
    emissions: float
    freight_by_load: float  # As if its trips were full. The carrier's margin is on this.


@dataclass(frozen=True)
class Account:
    components: Mapping[str, float]  # As amounts: a cost is positive.
    objective: float
    money: float
    allies_sales: float = 0.0  # The parts of a chain's sales and revenue that are on the goods
    allies_revenue: float = 0.0  # of other chains.
    closing: float = 0.0  # The part of the fixed costs that is for closing sites.

    @property
    def revenue(self) -> float:
        return self.components.get("revenue", 0.0)

    @property
    def own_cost(self) -> float:
        """A chain's money, without its income from allies."""
        return self.money + self.allies_sales + self.allies_revenue

    @property
    def own_revenue(self) -> float:
        return self.revenue - self.allies_revenue

    @property
    def loss(self) -> float:
        """What the chains would make good to a partner. Closing a site is its own affair."""
        return max(-self.money - self.closing, 0.0)


@dataclass(frozen=True)
class Figures:
    accounts: Mapping[str, Account]
    chain_emissions: Mapping[str, float]
    return_emissions: float  # Charged to nobody.

    @property
    def emissions(self) -> float:
        return sum(self.chain_emissions.values()) + self.return_emissions

    @property
    def chains_money(self) -> float:
        return sum(self.accounts[chain].money for chain in self.chain_emissions)

    @property
    def chains_revenue(self) -> float:
        return sum(self.accounts[chain].revenue for chain in self.chain_emissions)

    @property
    def chains_costs(self) -> float:
        """Before their revenue. Percentages are shares of this."""
        return self.chains_money + self.chains_revenue

    @property
    def net_cost(self) -> float:
        """What the chains pay, less what the partners earn."""
        earned = (a.money for name, a in self.accounts.items() if name not in self.chain_emissions)
        return self.chains_money - sum(earned)

    @property
    def cost_with_losses(self) -> float:
        """What the chains pay once they have made good their partners' losses."""
        partners = (a for name, a in self.accounts.items() if name not in self.chain_emissions)
        return self.chains_money + sum(account.loss for account in partners)

    def of(self, figure: str) -> float:
        """One of a tradeoff's figures."""
        totals = {CHEAPEST: self.chains_money, JOINT: self.net_cost, CO2: self.emissions}
        return totals[figure] if figure in totals else self.accounts[figure].objective


def weight_of(network: Network, shipment: Shipment) -> float:
    return shipment.tons * network.weight_of(shipment.item)


def freight_payer(network: Network, shipment: Shipment) -> str:
    if network.leg(*shipment.lane).is_paid_by_chain:
        return shipment.chain
    return network.sites[shipment.destination].actor


def carriages(network: Network, shipments: Sequence[Shipment]) -> list[Carriage]:
    """One for each shipment. Shared trips are divided by weight, so give all of a load or none."""
    is_shared, loads = network.settings.share_trips, defaultdict[Hashable, float](float)
    known = _known_trips(network, shipments)
    keys = [
        (*s[:3], s.chain, s.period) if is_shared and n not in known else n
        for n, s in enumerate(shipments)
    ]
    weights = [weight_of(network, shipment) for shipment in shipments]
    for key, weight in zip(keys, weights, strict=True):
        loads[key] += weight
    found = []
    for shipment, key, weight in zip(shipments, keys, weights, strict=True):
        vehicle = network.vehicles[shipment.vehicle]
        route = network.lanes[shipment.lane][shipment.vehicle]
        trips: float = max(1, math.ceil(loads[key] / vehicle.capacity - _FULL_LOAD_SLACK))
        if isinstance(key, int) and key in known:
            trips = known[key]
        elif weight != loads[key]:
            trips *= weight / loads[key]
        by_weight = weight * (route.rate_for(network.item_of(shipment.item, shipment.used)) or 0.0)
        per_km = vehicle.co2_per_km * trips + vehicle.co2_per_ton_km * weight
        freight = by_weight + trips * route.cost_per_trip
        if_full = by_weight + weight / vehicle.capacity * route.cost_per_trip
        found.append(Carriage(trips, freight, route.distance * per_km, if_full))
    return found


def _known_trips(network: Network, shipments: Sequence[Shipment]) -> dict[int, float]:
    """In the baseline, by each shipment's position."""
    trips = network.history.trips if network.history else {}
    keys = (
        (*s.lane, s.chain, network.item_of(s.item, s.used), s.period, s.vehicle)
        for s in (shipments if trips else ())
    )
    return {number: trips[key] for number, key in enumerate(keys) if key in trips}


def throughputs(network: Network, plan: Plan) -> dict[Goods, float]:
    """The weight that each facility sends or takes in, as its role has it, or else its runs."""
    side_of = {name: site.kind.throughput for name, site in network.sites.items()}
    tons = defaultdict[Goods, float](float, {run.goods: run.tons for run in plan.runs})
    for one in plan.shipments:
        for site, side in ((one.origin, Side.SENT), (one.destination, Side.RECEIVED)):
            if side_of[site] is side:
                tons[Goods(site, one.chain, one.item, one.period)] += weight_of(network, one)
    return tons


def site_emissions(network: Network, goods: Goods, throughput: float) -> float:
    process = network.processes.get(goods)
    of_runs = process.co2 / process.throughput if process else 0.0
    return throughput * (network.facilities[goods.site_period].co2_per_ton + of_runs)


def fixed_costs(network: Network, plan: Plan) -> dict[str, float]:
    """By facility: being open, opening and closing, each discounted."""
    costs = defaultdict[str, float](float)
    for site, cost, _ in _fixed_charges(network, plan):
        costs[site] += cost
    return dict(costs)


def _fixed_charges(network: Network, plan: Plan) -> Iterator[tuple[str, float, bool]]:
    """Each with its site, and whether it is for closing."""
    was_open = {name: site.existing for name, site in network.sites.items()}
    open_sites = set(plan.open)
    for key, facility in network.facilities.items():  # Each site's periods are in order.
        is_open, discount = key in open_sites, network.discount(key.period)
        if is_open:
            yield key.site, discount * facility.fixed_cost, False
        if is_open != was_open[key.site]:
            change = facility.opening_cost if is_open else facility.closing_cost
            yield key.site, discount * change, not is_open
        was_open[key.site] = is_open


def figures_of(network: Network, plan: Plan) -> Figures:
    books = Books(network)
    for shipment, carriage in zip(plan.shipments, carriages(network, plan.shipments), strict=True):
        books.post_freight(shipment, carriage)
        books.post_sale(shipment)
    for goods, tons in throughputs(network, plan).items():
        books.post_throughput(goods, tons)
    for site, cost, is_for_closing in _fixed_charges(network, plan):
        books.post(site, "fixed", cost, network.periods[0])  # It is discounted already.
        books.post(site, _CLOSING, is_for_closing * cost, network.periods[0])
    for stored in plan.depot_stock:
        price = network.depot_stocks[stored.goods].holding_cost
        books.charge(stored.chain, "holding", stored.tons * price, stored.period)
    for sale in plan.outlets:
        price = network.outlets[sale.key].price
        component = "revenue" if price > 0 else "disposal"
        books.post_on_goods(sale.site, component, sale.chain, sale.tons * abs(price), sale.period)
    demands = network.demands
    for component, rows, prices in (
        ("holding", plan.stock, (network.stock_rules[q.key].holding_cost for q in plan.stock)),
        ("shortage", plan.shortages, (demands[q.key].shortage_cost for q in plan.shortages)),
        ("revenue", plan.surpluses, (-demands[q.key].price for q in plan.surpluses)),
        ("disposal", plan.disposals, (network.offers[q.key].disposal_cost for q in plan.disposals)),
        (
            "uncollected",
            plan.uncollected,
            (demands[q.key].uncollected_cost for q in plan.uncollected),
        ),
    ):
        for row, unit_price in zip(rows, prices, strict=True):
            books.post(row.site, component, row.tons * (unit_price or 0.0), row.period)
    return books.close()


class Books:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._operators = {name: site.actor for name, site in network.sites.items()}
        self._discounts = {period: network.discount(period) for period in network.periods}
        self._amounts: defaultdict[tuple[str, str], float] = defaultdict(float)
        self._emissions = dict.fromkeys(network.chains, 0.0)
        self._return_emissions = 0.0

    def post(self, site: str, component: str, amount: float, period: str) -> None:
        """Books an amount to whoever runs the site."""
        self.charge(self._operators[site], component, amount, period)

    def charge(self, actor: str, component: str, amount: float, period: str) -> None:
        self._amounts[actor, component] += amount * self._discounts[period]

    def emit(self, chain: str, kg: float, period: str) -> None:
        self._emissions[chain] += kg
        self.charge(chain, "carbon", self._network.settings.carbon_price * kg, period)

    def post_throughput(self, goods: Goods, tons: float) -> None:
        network, (site, chain, name, period) = self._network, goods
        facility = network.facilities[goods.site_period]
        cost, fee = facility.unit_cost, facility.fee
        if network.sites[site].kind.throughput is Side.RUNS:
            cost, fee = (
                cost + network.processes[goods].unit_cost,
                fee + network.processes[goods].fee,
            )
        elif made := network.production.get(goods.key):
            cost += made.unit_cost / network.weight_of(name)
        self.post(site, "handling", tons * cost, period)
        self.emit(chain, site_emissions(network, goods, tons), period)
        if network.sites[site].owner:
            self.post_on_goods(site, "sales", chain, tons * fee, period)
            self.charge(chain, "fees", tons * fee, period)

    def post_freight(self, shipment: Shipment, carriage: Carriage) -> None:
        network, settings, period = self._network, self._network.settings, shipment.period
        leg = network.leg(*shipment.lane)
        payer = freight_payer(network, shipment)
        self.charge(payer, "transport", carriage.freight, period)
        if payer not in network.chains:
            self._return_emissions += carriage.emissions
            return
        self.emit(payer, carriage.emissions, period)
        margin = settings.logistics_margin * carriage.freight_by_load
        self.charge(network.vehicles[shipment.vehicle].owner, "margin", margin, period)
        if leg.counts_delay:
            routes = network.lanes[shipment.lane]
            item = network.item_of(shipment.item, shipment.used)
            choice = network.vehicles_for(shipment.lane, shipment.chain, item)
            hours = routes[shipment.vehicle].hours
            late = hours - min((routes[name].hours for name in choice), default=hours)
            self.charge(
                payer, "delay", settings.delay_cost * weight_of(network, shipment) * late, period
            )

    def post_sale(self, shipment: Shipment) -> None:
        """By a supplier or center to the chain, or by the chain to its customer."""
        network, (seller, buyer, _, item, period, units) = self._network, shipment
        if network.sites[buyer].role == CUSTOMER:
            self.post(
                buyer, "revenue", units * network.demands[Key(buyer, item, period)].price, period
            )
        elif network.sites[seller].kind.sells_parts:
            offer = network.offers[Key(seller, item, period)]
            self.charge(shipment.chain, "purchasing", units * offer.price, period)
            self.emit(shipment.chain, units * offer.co2_per_ton, period)
            self.post(seller, "handling", units * offer.unit_cost, period)
            if network.sites[seller].owner:
                self.post_on_goods(seller, "sales", shipment.chain, units * offer.price, period)

    def post_on_goods(
        self, site: str, component: str, chain: str, amount: float, period: str
    ) -> None:
        """An amount that arises from this chain's goods."""
        self.post(site, component, amount, period)
        host = self._operators[site]
        if host != chain and host in self._network.chains and component in _OF_ALLIES:
            self.post(site, _OF_ALLIES[component], amount, period)

    def close(self) -> Figures:
        accounts = {}
        for name, actor in self._network.actors.items():
            components = {part: self._amounts[name, part] for part in actor.priorities}
            signed = {part: actor.sign(part) * amount for part, amount in components.items()}
            objective = sum(actor.priorities[part] * amount for part, amount in signed.items())
            parts = (self._amounts[name, part] for part in (*_OF_ALLIES.values(), _CLOSING))
            accounts[name] = Account(components, objective, sum(signed.values()), *parts)
        return Figures(accounts, self._emissions, self._return_emissions)
