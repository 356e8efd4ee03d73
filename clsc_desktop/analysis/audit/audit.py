"""Re-checks every rule on a finished plan.

It reads the same `Network` as the model, but none of its rows, and for plants and centers it
works from the bills of parts and the rates themselves. So a slip in either shows as a disagreement.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.analysis.audit import processors
from clsc_desktop.analysis.audit.totals import PlanTotals, Where, exceeds
from clsc_desktop.analysis.figures import Figures, figures_of, weight_of
from clsc_desktop.domain.network.keys import Key, LanePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER
from clsc_desktop.domain.plan import Plan, Shipment


class Violation(NamedTuple):
    rule: str
    where: tuple[str, ...]


class AuditError(Exception):
    def __init__(self, violations: list[Violation]) -> None:
        self.violations = violations
        rule, where = violations[0]
        super().__init__(f"The plan breaks the rule '{rule}' at {', '.join(where)}.")


def audit(network: Network, plan: Plan) -> Figures:
    """The plan's figures, if it keeps every rule. The baseline's allowances excuse it."""
    if violations := list(_unknown_entries(network, plan)):
        raise AuditError(violations)
    figures, totals = figures_of(network, plan), PlanTotals(network, plan)
    violations = [
        Violation(rule.__name__.removeprefix("_"), where)
        for rule in _RULES
        for where in rule(network, totals)
    ]
    violations += [
        Violation("co2_cap", (chain,))
        for chain, emissions in figures.chain_emissions.items()
        if exceeds(emissions, network.chains[chain].co2_cap, unit=1.0)
    ]
    violations += [
        Violation("max_premium", (name,))
        for name, chain in network.chains.items()
        if exceeds(figures.accounts[name].money, chain.cost_limit, network.magnitudes.money)
    ]
    excused = {allowance.key[0] for allowance in network.tables.allowances or ()}
    violations = [one for one in violations if one.where[0] not in excused]
    violations += [Violation("history", where) for where in _history(network, totals)]
    if violations:
        raise AuditError(violations)
    return figures


def _unknown_entries(network: Network, plan: Plan) -> Iterator[Violation]:
    seen, least = set(), network.settings.min_shipment
    for shipment in plan.shipments:
        origin, destination, vehicle, item, period, _ = shipment
        where = (origin, destination, vehicle, shipment.chain, shipment.label, period)
        if where in seen or not _fits_its_lane(network, shipment):
            yield Violation("lane", where)
        elif network.sites[origin].kind.sells_parts:
            if (origin, item, period) not in network.offers:
                yield Violation("offer", where)
        if not shipment.tons > 0 or exceeds(
            least, weight_of(network, shipment), network.magnitudes.quantity
        ):
            yield Violation("min_shipment", where)
        seen.add(where)
    yield from (Violation("capacity", key) for key in plan.open if key not in network.facilities)
    for stored in plan.depot_stock:
        if stored.goods not in network.depot_stocks or stored.tons < 0:
            yield Violation("depot_stock", stored.goods)
    yield from (
        Violation("processing", where) for where in processors.unknown_entries(network, plan)
    )
    for rule, rows, known in (
        ("stock", plan.stock, network.stock_rules),
        ("demand", plan.shortages + plan.surpluses, network.demands),
        ("recovery", plan.disposals, network.offers),
        ("returns", plan.uncollected, network.demands),
    ):
        yield from (
            Violation(rule, row.key) for row in rows if row.key not in known or row.tons < 0
        )


def _fits_its_lane(network: Network, shipment: Shipment) -> bool:
    lane = shipment.lane
    if (
        shipment.vehicle not in network.lanes.get(lane, ())
        or shipment.period not in network.periods
    ):
        return False
    if shipment.chain not in network.chains_at(*lane):
        return False
    item = network.item_of(shipment.item, shipment.used)
    return (
        item in network.cargo.on(*lane, shipment.chain)
        and network.lanes[lane][shipment.vehicle].rate_for(item) is not None
        and network.vehicles[shipment.vehicle].chain in (None, shipment.chain)
    )


def _demand(network: Network, totals: PlanTotals) -> Where:
    for key, wanted in network.demands.items():
        short, surplus = totals.short[key], totals.surplus[key]
        if (
            totals.differs(totals.received[key] + short, wanted.demand + surplus)
            or totals.exceeds(short, 0.0 if wanted.shortage_cost is None else wanted.demand)
            or (surplus > 0 and not network.settings.allow_surplus)
        ):
            yield key


def _returns(network: Network, totals: PlanTotals) -> Where:
    for key, wanted in network.demands.items():
        customer, product, period = key
        chain = network.chain_of(customer)
        sold_in = network.earlier(period, chain.return_lag)
        sold = totals.received[Key(customer, product, sold_in)] if sold_in else 0.0
        due, left = (
            wanted.prior_returns + chain.collection_rates[product] * sold,
            totals.uncollected[key],
        )
        if totals.differs(totals.sent[key] + left, due) or (
            left and wanted.uncollected_cost is None
        ):
            yield key


def _min_collected(network: Network, totals: PlanTotals) -> Where:
    for name, chain in network.chains.items():
        own = [
            k
            for k in network.demands
            if chain.min_collected and network.sites[k.site].chain == name
        ]
        collected, left = (
            sum(tons[key] for key in own) for tons in (totals.sent, totals.uncollected)
        )
        if totals.exceeds(chain.min_collected * (collected + left), collected):
            yield (name,)


def _lane_capacity(network: Network, totals: PlanTotals) -> Where:
    carried = dict.fromkeys(network.lane_capacities, 0.0)
    for one in totals.plan.shipments if carried else ():
        for vehicle in (None, one.vehicle):
            if (key := LanePeriod(*one.lane, vehicle, one.period)) in carried:
                carried[key] += weight_of(network, one)
    for key, weight in carried.items():
        if totals.exceeds(weight, network.lane_capacities[key]):
            yield tuple(filter(None, key))


def _offer(network: Network, totals: PlanTotals) -> Where:
    for key, sold in totals.sent.items():
        if key in network.offers and totals.exceeds(sold, network.offers[key].capacity):
            yield key


def _capacity(network: Network, totals: PlanTotals) -> Where:
    for key, facility in network.facilities.items():
        is_open = key in totals.open
        is_against_status = facility.status == ("closed" if is_open else "open")
        if is_against_status or totals.exceeds(
            totals.throughput[key], facility.capacity if is_open else 0
        ):
            yield key


def _part_use(network: Network, totals: PlanTotals) -> Where:
    return (
        k for k, use in totals.used.items() if totals.exceeds(use, network.stock_rules[k].max_use)
    )


def _balance(network: Network, totals: PlanTotals) -> Where:
    for key, rule in network.stock_rules.items():
        before = network.earlier(key.period, 1)
        opening = totals.stock[key._replace(period=before)] if before else rule.opening_stock
        if totals.differs(totals.stock[key] + totals.used[key], opening + totals.received[key]):
            yield key


def _stock(network: Network, totals: PlanTotals) -> Where:
    for key, rule in network.stock_rules.items():
        closing = totals.stock[key]
        if totals.exceeds(network.least_stock(key), closing) or totals.exceeds(
            closing, rule.max_stock
        ):
            yield key


def _recovery(network: Network, totals: PlanTotals) -> Where:
    sold = (key for key in totals.sent if network.sites[key.site].role == CENTER)
    for key in {*totals.recovered, *totals.disposed, *sold}:
        is_forbidden = totals.disposed[key] > 0 and network.offers[key].disposal_cost is None
        if is_forbidden or totals.differs(
            totals.recovered[key], totals.sent[key] + totals.disposed[key]
        ):
            yield key


def _own_returns(network: Network, totals: PlanTotals) -> Where:
    if not network.settings.pool_returns:
        for part, sold in totals.sent_for.items():
            if network.sites[part.site].role == CENTER and totals.exceeds(
                sold, totals.recovered_for[part]
            ):
                yield part


def _production(network: Network, totals: PlanTotals) -> Where:
    for key, made in totals.sent.items():
        if key.site in network.specialised_plants and totals.exceeds(
            made, network.production_limit(key)
        ):
            yield key


def _passing_on(network: Network, totals: PlanTotals) -> Where:
    relays = {name for name, site in network.sites.items() if site.kind.passes_on}
    if not relays:
        return
    touched = {*totals.sent_for, *totals.received_for, *network.depot_stocks}
    touched |= {g._replace(period=t) for g in totals.held if (t := network.later(g.period))}
    for goods in (goods for goods in touched if goods.site in relays):
        if before := network.earlier(goods.period, 1):
            at_start = totals.held[goods._replace(period=before)]
        else:
            rule = network.depot_stocks.get(goods)
            at_start = rule.opening_stock if rule and goods.site_period in totals.open else 0.0
        is_broken = totals.exceeds if network.starts_at(*goods[:3]) else totals.differs
        if is_broken(
            at_start + totals.received_for[goods], totals.sent_for[goods] + totals.held[goods]
        ):
            yield goods


def _depot_stock(network: Network, totals: PlanTotals) -> Where:
    for goods, rule in network.depot_stocks.items():
        is_open, following = goods.site_period in totals.open, network.later(goods.period)
        stays_open = is_open and (following is None or (goods.site, following) in totals.open)
        least, most = rule.min_stock if stays_open else 0.0, rule.max_stock if is_open else 0.0
        if totals.exceeds(least, totals.held[goods]) or totals.exceeds(totals.held[goods], most):
            yield goods


def _min_throughput(network: Network, totals: PlanTotals) -> Where:
    for key in totals.open:
        if totals.exceeds(network.facilities[key].min_throughput, totals.throughput[key]):
            yield key


def _groups(network: Network, totals: PlanTotals) -> Where:
    for key, group in network.groups.items():
        count = sum((site, key.period) in totals.open for site in group.members)
        if not group.min_open <= count <= group.max_open:
            yield key


def _same_sites(network: Network, totals: PlanTotals) -> Where:
    first_state: dict[str, bool] = {}
    for key, facility in network.facilities.items() if network.settings.same_sites else ():
        is_open = key in totals.open
        if facility.status is None and first_state.setdefault(key.site, is_open) != is_open:
            yield key


def _single_source(network: Network, totals: PlanTotals) -> Where:
    sources: dict[tuple[str, str], str] = {}
    for shipment in totals.plan.shipments:
        if network.sites[shipment.destination].single_source:
            order = shipment.destination, shipment.period
            if sources.setdefault(order, shipment.origin) != shipment.origin:
                yield order


def _max_distance(network: Network, totals: PlanTotals) -> Where:
    for shipment in totals.plan.shipments:
        reach = network.sites[shipment.destination].max_distance
        if reach < math.inf and network.lanes[shipment.lane][shipment.vehicle].distance > reach:
            yield (*shipment.lane, shipment.chain, shipment.item, shipment.period)


def _history(network: Network, totals: PlanTotals) -> Where:
    """The baseline has History's shipments, and no others on the legs that those cover."""
    if (history := network.history) is None:
        return
    left = {(*key, v): n for key, own in history.units.items() for v, n in own.items()}
    for one in totals.plan.shipments:
        goods = (one.chain, network.item_of(one.item, one.used), one.period)
        if (network.stretch_of(*one.lane), *goods) in history.covered:
            if totals.differs(one.tons, left.pop((*one.lane, *goods, one.vehicle), 0.0)):
                yield one.lane
    yield from (key[:2] for key, units in left.items() if totals.differs(units, 0.0))


_RULES = (
    _demand, _returns, _offer, _capacity, _part_use, _balance, _stock, _recovery, _own_returns,
    _production, _passing_on, _depot_stock, _min_throughput, _groups, _same_sites, _single_source,
    _max_distance, _min_collected, _lane_capacity, *processors.RULES,
)  # fmt: skip
