"""Re-checks every rule on a finished plan.

It reads the same `Network` as the model, but none of its rows, and not the processes: it works
from the bills of parts and the rates themselves. So a slip in either shows as a disagreement.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.analysis.figures import Figures, figures_of
from clsc_desktop.analysis.tallies import Tallies, exceeds
from clsc_desktop.domain.keys import PART, Key
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.roles import CENTER

Where = Iterator[tuple[str, ...]]  # The keys at which a rule is broken.


class Breach(NamedTuple):
    rule: str
    where: tuple[str, ...]


class AuditError(Exception):
    def __init__(self, breaches: list[Breach]) -> None:
        self.breaches = breaches
        rule, where = breaches[0]
        super().__init__(f"The plan breaks the rule '{rule}' at {', '.join(where)}.")


def audit(network: Network, plan: Plan) -> Figures:
    """The plan's figures, if it keeps every rule."""
    if breaches := list(_unknown_entries(network, plan)):
        raise AuditError(breaches)
    figures, flows = figures_of(network, plan), Tallies(network, plan)
    breaches = [
        Breach(rule.__name__.removeprefix("_"), where)
        for rule in _RULES
        for where in rule(network, flows)
    ]
    breaches += [
        Breach("co2_cap", (chain,))
        for chain, emissions in figures.chain_emissions.items()
        if exceeds(emissions, network.chains[chain].co2_cap, unit=1.0)
    ]
    breaches += [
        Breach("max_premium", (name,))
        for name, chain in network.chains.items()
        if exceeds(figures.accounts[name].money, chain.cost_limit, network.magnitudes.money)
    ]
    if breaches:
        raise AuditError(breaches)
    return figures


def _unknown_entries(network: Network, plan: Plan) -> Iterator[Breach]:
    seen, least = set(), network.settings.min_shipment
    for shipment in plan.shipments:
        origin, destination, vehicle, item, period, _ = shipment
        where = (origin, destination, vehicle, shipment.chain, item, period)
        if where in seen or not _fits_its_lane(network, shipment):
            yield Breach("lane", where)
        elif item in network.chains[shipment.chain].parts:
            if (origin, item, period) not in network.offers:
                yield Breach("offer", where)
        if not shipment.tons > 0 or exceeds(least, shipment.tons, network.magnitudes.quantity):
            yield Breach("min_shipment", where)
        seen.add(where)
    yield from (Breach("capacity", key) for key in plan.open if key not in network.facilities)
    for stored in plan.depot_stock:
        if stored.goods not in network.depot_stocks or stored.tons < 0:
            yield Breach("depot_stock", stored.goods)
    for rule, rows, known in (
        ("stock", plan.stock, network.stock_rules),
        ("demand", plan.shortages + plan.surpluses, network.demands),
        ("recovery", plan.disposals, network.offers),
    ):
        yield from (Breach(rule, row.key) for row in rows if row.key not in known or row.tons < 0)


def _fits_its_lane(network: Network, shipment: Shipment) -> bool:
    lane = shipment.lane
    if (
        shipment.vehicle not in network.lanes.get(lane, ())
        or shipment.period not in network.periods
    ):
        return False
    if shipment.chain not in network.chains_at(*lane):
        return False
    chain, carries_parts = network.chains[shipment.chain], network.leg(*lane).cargo == PART
    return shipment.item in (chain.parts if carries_parts else chain.products)


def _demand(network: Network, flows: Tallies) -> Where:
    for key, wanted in network.demands.items():
        short, surplus = flows.short[key], flows.surplus[key]
        if (
            flows.differs(flows.received[key] + short, wanted.demand + surplus)
            or flows.exceeds(short, 0.0 if wanted.shortage_cost is None else wanted.demand)
            or (surplus > 0 and not network.settings.allow_surplus)
        ):
            yield key


def _returns(network: Network, flows: Tallies) -> Where:
    for key, wanted in network.demands.items():
        customer, product, period = key
        chain = network.chain_of(customer)
        sold_in = network.earlier(period, chain.return_lag)
        sold = flows.received[Key(customer, product, sold_in)] if sold_in else 0.0
        if flows.differs(flows.sent[key], wanted.prior_returns + chain.collection_rate * sold):
            yield key


def _offer(network: Network, flows: Tallies) -> Where:
    for key, sold in flows.sent.items():
        if key in network.offers and flows.exceeds(sold, network.offers[key].capacity):
            yield key


def _capacity(network: Network, flows: Tallies) -> Where:
    for key, facility in network.facilities.items():
        is_open = key in flows.open
        is_against_status = facility.status == ("closed" if is_open else "open")
        if is_against_status or flows.exceeds(
            flows.throughput[key], facility.capacity if is_open else 0
        ):
            yield key


def _part_use(network: Network, flows: Tallies) -> Where:
    return (
        k for k, use in flows.used.items() if flows.exceeds(use, network.stock_rules[k].max_use)
    )


def _balance(network: Network, flows: Tallies) -> Where:
    for key, rule in network.stock_rules.items():
        before = network.earlier(key.period, 1)
        opening = flows.stock[key._replace(period=before)] if before else rule.opening_stock
        if flows.differs(flows.stock[key] + flows.used[key], opening + flows.received[key]):
            yield key


def _stock(network: Network, flows: Tallies) -> Where:
    for key, rule in network.stock_rules.items():
        closing = flows.stock[key]
        if flows.exceeds(network.least_stock(key), closing) or flows.exceeds(
            closing, rule.max_stock
        ):
            yield key


def _recovery(network: Network, flows: Tallies) -> Where:
    sold = (key for key in flows.sent if network.sites[key.site].role == CENTER)
    for key in {*flows.recovered, *flows.disposed, *sold}:
        is_forbidden = flows.disposed[key] > 0 and network.offers[key].disposal_cost is None
        if is_forbidden or flows.differs(
            flows.recovered[key], flows.sent[key] + flows.disposed[key]
        ):
            yield key


def _own_returns(network: Network, flows: Tallies) -> Where:
    if not network.settings.pool_returns:
        for part, sold in flows.sent_for.items():
            if network.sites[part.site].role == CENTER and flows.exceeds(
                sold, flows.recovered_for[part]
            ):
                yield part


def _production(network: Network, flows: Tallies) -> Where:
    for key, made in flows.sent.items():
        if key.site in network.specialised_plants and flows.exceeds(
            made, network.production_limit(key)
        ):
            yield key


def _passing_on(network: Network, flows: Tallies) -> Where:
    relays = {name for name, site in network.sites.items() if site.kind.passes_on}
    if not relays:
        return
    touched = {*flows.sent_for, *flows.received_for, *network.depot_stocks}
    touched |= {g._replace(period=t) for g in flows.held if (t := network.later(g.period))}
    for goods in (goods for goods in touched if goods.site in relays):
        if before := network.earlier(goods.period, 1):
            at_start = flows.held[goods._replace(period=before)]
        else:
            rule = network.depot_stocks.get(goods)
            at_start = rule.opening_stock if rule and goods.site_period in flows.open else 0.0
        if flows.differs(
            at_start + flows.received_for[goods], flows.sent_for[goods] + flows.held[goods]
        ):
            yield goods


def _depot_stock(network: Network, flows: Tallies) -> Where:
    for goods, rule in network.depot_stocks.items():
        is_open, following = goods.site_period in flows.open, network.later(goods.period)
        stays_open = is_open and (following is None or (goods.site, following) in flows.open)
        least, most = rule.min_stock if stays_open else 0.0, rule.max_stock if is_open else 0.0
        if flows.exceeds(least, flows.held[goods]) or flows.exceeds(flows.held[goods], most):
            yield goods


def _min_throughput(network: Network, flows: Tallies) -> Where:
    for key in flows.open:
        if flows.exceeds(network.facilities[key].min_throughput, flows.throughput[key]):
            yield key


def _groups(network: Network, flows: Tallies) -> Where:
    for key, group in network.groups.items():
        count = sum((site, key.period) in flows.open for site in group.members)
        if not group.min_open <= count <= group.max_open:
            yield key


def _same_sites(network: Network, flows: Tallies) -> Where:
    first_state: dict[str, bool] = {}
    for key, facility in network.facilities.items() if network.settings.same_sites else ():
        is_open = key in flows.open
        if facility.status is None and first_state.setdefault(key.site, is_open) != is_open:
            yield key


def _single_source(network: Network, flows: Tallies) -> Where:
    sources: dict[tuple[str, str], str] = {}
    for shipment in flows.plan.shipments:
        if network.sites[shipment.destination].single_source:
            order = shipment.destination, shipment.period
            if sources.setdefault(order, shipment.origin) != shipment.origin:
                yield order


def _max_distance(network: Network, flows: Tallies) -> Where:
    for shipment in flows.plan.shipments:
        reach = network.sites[shipment.destination].max_distance
        if reach < math.inf and network.lanes[shipment.lane][shipment.vehicle].distance > reach:
            yield (*shipment.lane, shipment.chain, shipment.item, shipment.period)


_RULES = (
    _demand, _returns, _offer, _capacity, _part_use, _balance, _stock, _recovery, _own_returns,
    _production, _passing_on, _depot_stock, _min_throughput, _groups, _same_sites, _single_source,
    _max_distance,
)  # fmt: skip
