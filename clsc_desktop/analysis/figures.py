"""Every figure of a plan, worked out from the plan alone."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network import Network
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.schema import CENTER, CUSTOMER, PLANT, SUPPLIER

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


def carriage(network: Network, shipment: Shipment) -> Carriage:
    vehicle = network.vehicles[shipment.vehicle]
    route = network.lanes[shipment.origin, shipment.destination][shipment.vehicle]
    trips = max(1, math.ceil(shipment.tons / vehicle.capacity - _FULL_LOAD_SLACK))
    per_km = vehicle.co2_per_km * trips + vehicle.co2_per_ton_km * shipment.tons
    return Carriage(trips, route.cost_per_ton * shipment.tons, route.distance * per_km)


def figures_of(network: Network, plan: Plan) -> Figures:
    books = _Books(network)
    for shipment in plan.shipments:
        books.post_shipment(shipment)
    for site, period in plan.open:
        books.post(site, "fixed", network.facilities[site, period].fixed_cost)
    for site, item, period, tons in plan.stock:
        books.post(site, "holding", tons * network.stock_rules[site, item, period].holding_cost)
    for site, item, period, tons in plan.shortages:
        books.post(
            site, "shortage", tons * (network.demands[site, item, period].shortage_cost or 0)
        )
    for site, item, period, tons in plan.disposals:
        books.post(site, "disposal", tons * (network.offers[site, item, period].disposal_cost or 0))
    return books.close()


class _Books:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._amounts: defaultdict[tuple[str, str], float] = defaultdict(float)
        self._emissions = dict.fromkeys(network.chains, 0.0)
        self._return_emissions = 0.0

    def post(self, site: str, component: str, amount: float) -> None:
        """Books an amount to whoever runs the site."""
        details = self._network.sites[site]
        self._amounts[details.actor, component] += amount

    def post_shipment(self, shipment: Shipment) -> None:
        network, (origin, destination, vehicle, item, period, tons) = self._network, shipment
        start, end, settings = network.sites[origin], network.sites[destination], network.settings
        _, freight, emissions = carriage(network, shipment)
        payer = origin if start.role == PLANT else destination
        self.post(payer, "transport", freight)
        if start.role == PLANT or end.role == CENTER:
            self.post(payer, "handling", tons * network.facilities[payer, period].unit_cost)
        if start.role == CUSTOMER:
            self._return_emissions += emissions
            return
        self._emissions[network.sites[payer].chain] += emissions
        self.post(payer, "carbon", settings.carbon_price * emissions)
        if settings.logistics_margin > 0:
            carrier = network.vehicles[vehicle].owner
            self._amounts[carrier, "margin"] += settings.logistics_margin * freight
        if end.role == PLANT:
            paid = tons * network.offers[origin, item, period].price
            self.post(payer, "purchasing", paid)
            if start.owner:
                self.post(origin, "sales", paid)
        if start.role == SUPPLIER:
            routes = network.lanes[origin, destination]
            late = routes[vehicle].hours - min(route.hours for route in routes.values())
            self.post(payer, "delay", settings.delay_cost * tons * late)

    def close(self) -> Figures:
        accounts = {}
        for name, actor in self._network.actors.items():
            components = {part: self._amounts[name, part] for part in actor.priorities}
            signed = {part: actor.sign(part) * amount for part, amount in components.items()}
            objective = sum(actor.priorities[part] * amount for part, amount in signed.items())
            accounts[name] = Account(components, objective, sum(signed.values()))
        return Figures(accounts, self._emissions, self._return_emissions)
