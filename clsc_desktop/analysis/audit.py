"""Re-checks every rule on a finished plan. It shares no code with the model, on purpose."""

from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.analysis.figures import Figures, figures_of
from clsc_desktop.analysis.tallies import Tallies
from clsc_desktop.domain.keys import Key
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.roles import CENTER, Cargo

_ABSOLUTE_TOLERANCE = 1e-5  # Ten grams.
_RELATIVE_TOLERANCE = 1e-7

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
        if _exceeds(emissions, network.chains[chain].co2_cap)
    ]
    breaches += [
        Breach("max_premium", (name,))
        for name, chain in network.chains.items()
        if _exceeds(figures.accounts[name].money, chain.cost_limit)
    ]
    if breaches:
        raise AuditError(breaches)
    return figures


def _exceeds(value: float, limit: float) -> bool:
    return value - limit > _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * abs(value)


def _differs(one: float, other: float) -> bool:
    return _exceeds(one, other) or _exceeds(other, one)


def _unknown_entries(network: Network, plan: Plan) -> Iterator[Breach]:
    seen = set()
    for shipment in plan.shipments:
        where = (*shipment.flow, shipment.vehicle)
        if where in seen or not _fits_its_lane(network, shipment):
            yield Breach("lane", where)
        elif shipment.item in network.chains[shipment.chain].parts:
            if (shipment.origin, shipment.item, shipment.period) not in network.offers:
                yield Breach("offer", where)
        if not shipment.tons > 0 or _exceeds(network.settings.min_shipment, shipment.tons):
            yield Breach("min_shipment", where)
        seen.add(where)
    yield from (Breach("capacity", key) for key in plan.open if key not in network.facilities)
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
    chain, carries_parts = network.chains[shipment.chain], network.leg(*lane).cargo is Cargo.PARTS
    return shipment.item in (chain.parts if carries_parts else chain.products)


def _demand(network: Network, flows: Tallies) -> Where:
    for key, wanted in network.demands.items():
        short, surplus = flows.short[key], flows.surplus[key]
        if (
            _differs(flows.received[key] + short, wanted.demand + surplus)
            or _exceeds(short, 0.0 if wanted.shortage_cost is None else wanted.demand)
            or (surplus > 0 and not network.settings.allow_surplus)
        ):
            yield key


def _returns(network: Network, flows: Tallies) -> Where:
    for key, wanted in network.demands.items():
        customer, product, period = key
        chain = network.chain_of(customer)
        sold_in = network.earlier(period, chain.return_lag)
        sold = flows.received[Key(customer, product, sold_in)] if sold_in else 0.0
        if _differs(flows.sent[key], wanted.prior_returns + chain.collection_rate * sold):
            yield key


def _offer(network: Network, flows: Tallies) -> Where:
    for key, sold in flows.sent.items():
        if key in network.offers and _exceeds(sold, network.offers[key].capacity):
            yield key


def _capacity(network: Network, flows: Tallies) -> Where:
    for key, facility in network.facilities.items():
        is_open = key in flows.open
        is_against_status = facility.status == ("closed" if is_open else "open")
        if is_against_status or _exceeds(
            flows.throughput[key], facility.capacity if is_open else 0
        ):
            yield key


def _part_use(network: Network, flows: Tallies) -> Where:
    return (k for k, use in flows.used.items() if _exceeds(use, network.stock_rules[k].max_use))


def _balance(network: Network, flows: Tallies) -> Where:
    for key, rule in network.stock_rules.items():
        before = network.earlier(key.period, 1)
        opening = flows.stock[key._replace(period=before)] if before else rule.opening_stock
        if _differs(flows.stock[key] + flows.used[key], opening + flows.received[key]):
            yield key


def _stock(network: Network, flows: Tallies) -> Where:
    for key, rule in network.stock_rules.items():
        closing = flows.stock[key]
        if _exceeds(network.least_stock(key), closing) or _exceeds(closing, rule.max_stock):
            yield key


def _recovery(network: Network, flows: Tallies) -> Where:
    sold = (key for key in flows.sent if network.sites[key.site].role == CENTER)
    for key in {*flows.recovered, *flows.disposed, *sold}:
        is_forbidden = flows.disposed[key] > 0 and network.offers[key].disposal_cost is None
        if is_forbidden or _differs(flows.recovered[key], flows.sent[key] + flows.disposed[key]):
            yield key


def _own_returns(network: Network, flows: Tallies) -> Where:
    if not network.settings.pool_returns:
        for part, sold in flows.sent_for.items():
            if network.sites[part.site].role == CENTER and _exceeds(
                sold, flows.recovered_for[part]
            ):
                yield part


_RULES = (
    _demand, _returns, _offer, _capacity, _part_use, _balance, _stock, _recovery, _own_returns,
)  # fmt: skip
