"""Re-checks every rule on a finished plan. It shares no code with the model, on purpose."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from clsc_desktop.analysis.figures import Figures, figures_of
from clsc_desktop.domain.network import Key, Network
from clsc_desktop.domain.plan import Plan, Quantity
from clsc_desktop.domain.schema import CENTER, PLANT

_ABSOLUTE_TOLERANCE = 1e-5  # Ten grams.
_RELATIVE_TOLERANCE = 1e-7

Tons = defaultdict[Key, float]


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
    figures, flows = figures_of(network, plan), _Flows(network, plan)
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
    for origin, destination, vehicle, item, period, tons in plan.shipments:
        where = (origin, destination, vehicle, item, period)
        if vehicle not in network.lanes.get((origin, destination), ()) or where in seen:
            yield Breach("lane", where)
        elif network.sites[destination].role == PLANT:
            if (destination, item, period) not in network.stock_rules:
                yield Breach("lane", where)
            elif (origin, item, period) not in network.offers:
                yield Breach("offer", where)
        elif not any((end, item, period) in network.demands for end in (origin, destination)):
            yield Breach("lane", where)
        if not tons > 0 or _exceeds(network.settings.min_shipment, tons):
            yield Breach("min_shipment", where)
        seen.add(where)
    yield from (Breach("capacity", key) for key in plan.open if key not in network.facilities)
    for rule, rows, known in (
        ("stock", plan.stock, network.stock_rules),
        ("demand", plan.shortages + plan.surpluses, network.demands),
        ("recovery", plan.disposals, network.offers),
    ):
        yield from (Breach(rule, row[:3]) for row in rows if row[:3] not in known or row.tons < 0)


class _Flows:
    """The plan's tons, summed the ways that the rules need."""

    def __init__(self, network: Network, plan: Plan) -> None:
        self.open = set(plan.open)
        self.stock, self.disposed = _by_key(plan.stock), _by_key(plan.disposals)
        self.short, self.surplus = _by_key(plan.shortages), _by_key(plan.surpluses)
        self.sent: Tons = defaultdict(float)
        self.received: Tons = defaultdict(float)
        self.used: Tons = defaultdict(float)
        self.recovered: Tons = defaultdict(float)
        self.throughput: defaultdict[tuple[str, str], float] = defaultdict(float)
        self.recovered_from: defaultdict[tuple[str, ...], float] = defaultdict(float)
        self.sold_to: defaultdict[tuple[str, ...], float] = defaultdict(float)
        for origin, destination, _, item, period, tons in plan.shipments:
            start, end = network.sites[origin], network.sites[destination]
            self.sent[origin, item, period] += tons
            self.received[destination, item, period] += tons
            if start.role == PLANT:
                self.throughput[origin, period] += tons
                for part, share in network.chains[start.chain].products[item].items():
                    self.used[origin, part, period] += share * tons
            elif start.role == CENTER:
                self.sold_to[origin, end.chain, item, period] += tons
            elif end.role == CENTER:
                self.throughput[destination, period] += tons
                chain = network.chains[start.chain]
                for part, share in chain.products[item].items():
                    gained = chain.recovery_rate * share * tons
                    self.recovered[destination, part, period] += gained
                    self.recovered_from[destination, start.chain, part, period] += gained


def _by_key(quantities: Iterable[Quantity]) -> Tons:
    return defaultdict(float, {row[:3]: row.tons for row in quantities})


def _demand(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, wanted in network.demands.items():
        short, surplus = flows.short[key], flows.surplus[key]
        if (
            _differs(flows.received[key] + short, wanted.demand + surplus)
            or _exceeds(short, 0.0 if wanted.shortage_cost is None else wanted.demand)
            or (surplus > 0 and not network.settings.allow_surplus)
        ):
            yield key


def _returns(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, wanted in network.demands.items():
        customer, product, period = key
        chain = network.chain_of(customer)
        sold_in = network.earlier(period, chain.return_lag)
        sold = flows.received[customer, product, sold_in] if sold_in else 0.0
        if _differs(flows.sent[key], wanted.prior_returns + chain.collection_rate * sold):
            yield key


def _offer(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, sold in flows.sent.items():
        if key in network.offers and _exceeds(sold, network.offers[key].capacity):
            yield key


def _capacity(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, facility in network.facilities.items():
        is_open = key in flows.open
        is_against_status = facility.status == ("closed" if is_open else "open")
        if is_against_status or _exceeds(
            flows.throughput[key], facility.capacity if is_open else 0
        ):
            yield key


def _part_use(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    return (k for k, use in flows.used.items() if _exceeds(use, network.stock_rules[k].max_use))


def _balance(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, rule in network.stock_rules.items():
        before = network.earlier(key[2], 1)
        opening = flows.stock[key[0], key[1], before] if before else rule.opening_stock
        if _differs(flows.stock[key] + flows.used[key], opening + flows.received[key]):
            yield key


def _stock(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    for key, rule in network.stock_rules.items():
        closing = flows.stock[key]
        if _exceeds(network.least_stock(key), closing) or _exceeds(closing, rule.max_stock):
            yield key


def _recovery(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    sold = (key for key in flows.sent if network.sites[key[0]].role == CENTER)
    for key in {*flows.recovered, *flows.disposed, *sold}:
        is_forbidden = flows.disposed[key] > 0 and network.offers[key].disposal_cost is None
        if is_forbidden or _differs(flows.recovered[key], flows.sent[key] + flows.disposed[key]):
            yield key


def _own_returns(network: Network, flows: _Flows) -> Iterator[tuple[str, ...]]:
    if not network.settings.pool_returns:
        yield from (
            k for k, sold in flows.sold_to.items() if _exceeds(sold, flows.recovered_from[k])
        )


_RULES = (
    _demand, _returns, _offer, _capacity, _part_use, _balance, _stock, _recovery, _own_returns,
)  # fmt: skip
