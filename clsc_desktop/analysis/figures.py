"""Every figure of a plan, worked out from the plan alone."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network.keys import PART, Goods, Key
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import Leg, Side
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.tradeoff import CHEAPEST, CO2, JOINT

_FULL_LOAD_SLACK = 1e-6  # A rounding error in the tons must not start another trip.


class Carriage(NamedTuple):
    trips: int
    freight: float
    emissions: float


@dataclass(frozen=True)
class Account:
    components: Mapping[str, float]  # As amounts: a cost is positive.
    objective: float
    money: float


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
    def net_cost(self) -> float:
        """What the chains pay, less what the partners earn."""
        earned = (a.money for name, a in self.accounts.items() if name not in self.chain_emissions)
        return self.chains_money - sum(earned)

    def of(self, figure: str) -> float:
        """One of a tradeoff's figures."""
        totals = {CHEAPEST: self.chains_money, JOINT: self.net_cost, CO2: self.emissions}
        return totals[figure] if figure in totals else self.accounts[figure].objective


def carriage(network: Network, shipment: Shipment) -> Carriage:
    vehicle = network.vehicles[shipment.vehicle]
    route = network.lanes[shipment.lane][shipment.vehicle]
    trips = max(1, math.ceil(shipment.tons / vehicle.capacity - _FULL_LOAD_SLACK))
    per_km = vehicle.co2_per_km * trips + vehicle.co2_per_ton_km * shipment.tons
    return Carriage(trips, route.cost_per_ton * shipment.tons, route.distance * per_km)


def throughputs(network: Network, plan: Plan) -> dict[Goods, float]:
    """What each facility sends or takes in, as its role has it."""
    side_of = {name: site.kind.throughput for name, site in network.sites.items()}
    tons = defaultdict[Goods, float](float)
    for one in plan.shipments:
        for site, side in ((one.origin, Side.SENT), (one.destination, Side.RECEIVED)):
            if side_of[site] is side:
                tons[Goods(site, one.chain, one.item, one.period)] += one.tons
    return tons


def fixed_costs(network: Network, plan: Plan) -> dict[str, float]:
    """By facility: being open, opening and closing."""
    was_open = {name: site.existing for name, site in network.sites.items()}
    open_sites, costs = set(plan.open), defaultdict[str, float](float)
    for key, facility in network.facilities.items():  # Each site's periods are in order.
        is_open = key in open_sites
        if is_open:
            costs[key.site] += facility.fixed_cost
        if is_open != was_open[key.site]:
            costs[key.site] += facility.opening_cost if is_open else facility.closing_cost
        was_open[key.site] = is_open
    return dict(costs)


def figures_of(network: Network, plan: Plan) -> Figures:
    books = _Books(network)
    for shipment in plan.shipments:
        books.post_shipment(shipment)
    for goods, tons in throughputs(network, plan).items():
        books.post_throughput(goods, tons)
    for site, cost in fixed_costs(network, plan).items():
        books.post(site, "fixed", cost)
    for stored in plan.depot_stock:
        price = network.depot_stocks[stored.goods].holding_cost
        books.charge(stored.chain, "holding", stored.tons * price)
    for held in plan.stock:
        books.post(held.site, "holding", held.tons * network.stock_rules[held.key].holding_cost)
    for short in plan.shortages:
        price = network.demands[short.key].shortage_cost or 0.0
        books.post(short.site, "shortage", short.tons * price)
    for scrap in plan.disposals:
        price = network.offers[scrap.key].disposal_cost or 0.0
        books.post(scrap.site, "disposal", scrap.tons * price)
    return books.close()


class _Books:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._operators = {name: site.actor for name, site in network.sites.items()}
        self._amounts: defaultdict[tuple[str, str], float] = defaultdict(float)
        self._emissions = dict.fromkeys(network.chains, 0.0)
        self._return_emissions = 0.0

    def post(self, site: str, component: str, amount: float) -> None:
        """Books an amount to whoever runs the site."""
        self._amounts[self._operators[site], component] += amount

    def charge(self, actor: str, component: str, amount: float) -> None:
        self._amounts[actor, component] += amount

    def post_shipment(self, shipment: Shipment) -> None:
        leg = self._network.leg(*shipment.lane)
        self._post_freight(shipment, leg)
        if leg.cargo == PART:
            self._post_sale(shipment)

    def post_throughput(self, goods: Goods, tons: float) -> None:
        network, site = self._network, goods.site
        facility = network.facilities[goods.site_period]
        self.post(site, "handling", tons * facility.unit_cost)
        if made := network.production.get(goods.key):
            self.post(site, "handling", tons * made.unit_cost)
        if facility.fee and network.sites[site].owner:
            self.post(site, "sales", tons * facility.fee)
            self.charge(goods.chain, "fees", tons * facility.fee)

    def _post_freight(self, shipment: Shipment, leg: Leg) -> None:
        network, settings = self._network, self._network.settings
        _, freight, emissions = carriage(network, shipment)
        payer = (
            shipment.chain if leg.is_paid_by_chain else network.sites[shipment.destination].actor
        )
        self._amounts[payer, "transport"] += freight
        if payer not in network.chains:
            self._return_emissions += emissions
            return
        self._emissions[payer] += emissions
        self._amounts[payer, "carbon"] += settings.carbon_price * emissions
        if settings.logistics_margin > 0:
            carrier = network.vehicles[shipment.vehicle].owner
            self._amounts[carrier, "margin"] += settings.logistics_margin * freight
        if leg.counts_delay:
            routes = network.lanes[shipment.lane]
            late = routes[shipment.vehicle].hours - min(route.hours for route in routes.values())
            self._amounts[payer, "delay"] += settings.delay_cost * shipment.tons * late

    def _post_sale(self, shipment: Shipment) -> None:
        seller = shipment.origin
        offer = self._network.offers[Key(seller, shipment.item, shipment.period)]
        self._amounts[shipment.chain, "purchasing"] += shipment.tons * offer.price
        self.post(seller, "handling", shipment.tons * offer.unit_cost)
        if self._network.sites[seller].owner:
            self.post(seller, "sales", shipment.tons * offer.price)

    def close(self) -> Figures:
        accounts = {}
        for name, actor in self._network.actors.items():
            components = {part: self._amounts[name, part] for part in actor.priorities}
            signed = {part: actor.sign(part) * amount for part, amount in components.items()}
            objective = sum(actor.priorities[part] * amount for part, amount in signed.items())
            accounts[name] = Account(components, objective, sum(signed.values()))
        return Figures(accounts, self._emissions, self._return_emissions)
