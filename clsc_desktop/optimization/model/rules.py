"""The network's rules in Pyomo, one builder per rule, named as in docs/model.md.

The rules speak of flows: the tons of an item on a lane in a period, whatever carries them.
`full_model` adds vehicles, trips and money. Every figure that a what-if can change is a mutable
parameter, so that the compiled matrices can follow it.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import pyomo.core as pyo  # Not pyomo.environ, which fails to import beside PySide6.

from clsc_desktop.domain.network import Key, Network
from clsc_desktop.domain.schema import CENTER, PLANT

Flow: TypeAlias = tuple[str, str, str, str]  # Origin, destination, item, period.
Rows: TypeAlias = dict[Any, Any]  # A rule's key, and its Pyomo relation.


def data_of(network: Network) -> dict[str, Mapping[Any, float]]:
    """The value of every mutable parameter."""
    demands, rules = network.demands.items(), network.stock_rules.items()
    return {
        "wanted": {key: row.demand for key, row in demands},
        "prior_returns": {key: row.prior_returns for key, row in demands},
        "collection_rate": {name: c.collection_rate for name, c in network.chains.items()},
        "recovery_rate": {name: c.recovery_rate for name, c in network.chains.items()},
        "offered": {key: row.capacity for key, row in network.offers.items()},
        "room": {
            key: 0.0 if row.status == "closed" else row.capacity
            for key, row in network.facilities.items()
        },
        "max_use": {key: row.max_use for key, row in rules},
        "least_stock": {key: network.least_stock(key) for key, _ in rules},
        "most_stock": {key: row.max_stock for key, row in rules},
        "opening_stock": {key: row.opening_stock for key, row in rules},
    }


def shape_of(network: Network) -> Hashable:
    """Equal for two networks whose models differ only in `data_of` and in money."""
    return (
        network.periods,
        network.settings.allow_surplus,
        network.settings.pool_returns,
        tuple((name, site.role, site.chain) for name, site in network.sites.items()),
        tuple((n, c.return_lag, repr(c.products)) for n, c in network.chains.items()),
        tuple((key, row.disposal_cost is None) for key, row in network.offers.items()),
        tuple(row.shortage_cost is None for row in network.demands.values()),
        tuple(network.vehicles),
        tuple((lane, *routes) for lane, routes in network.lanes.items()),
    )


class FlowModel:
    """The Pyomo model, with the sums of flows that several rules share."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.model = model = pyo.ConcreteModel("clsc")
        for name, values in data_of(network).items():
            parameter = pyo.Param(list(values), initialize=values, mutable=True, within=pyo.Any)
            model.add_component(name, parameter)
        for name, keys in _variables(network).items():
            model.add_component(name, pyo.Var(list(keys), within=pyo.NonNegativeReals))
        model.open = pyo.Var(list(network.facilities), within=pyo.Binary)

        self.sent: defaultdict[Key, list[Any]] = defaultdict(list)
        self.received: defaultdict[Key, list[Any]] = defaultdict(list)
        self.chain_flows: defaultdict[tuple[str, ...], list[Any]] = defaultdict(list)
        for (origin, destination, item, period), flow in model.flow.items():
            self.sent[origin, item, period].append(flow)
            self.received[destination, item, period].append(flow)
            start, end = network.sites[origin], network.sites[destination]
            if start.role == CENTER:
                self.chain_flows[origin, end.chain, item, period].append(flow)
            elif end.role == CENTER:
                self.chain_flows[destination, start.chain, item, period].append(flow)

        for rule in RULES:
            rows = rule(self)
            model.add_component(f"{rule.__name__}_rule", pyo.Constraint(list(rows), rule=rows))

    def delivered(self, key: Key) -> Any:
        model = self.model
        return model.wanted[key] - _if_any(model.shortage, key) + _if_any(model.surplus, key)

    def use(self, plant: str, part: str, period: str) -> Any:
        chain = self.network.sites[plant].chain
        return self._content(plant, chain, part, period)

    def recovered(self, center: str, chain: str, part: str, period: str) -> Any:
        return self.model.recovery_rate[chain] * self._content(center, chain, part, period)

    def _content(self, site: str, chain: str, part: str, period: str) -> Any:
        products = self.network.chains[chain].products.items()
        return pyo.quicksum(
            shares[part] * self.model.handled[site, chain, product, period]
            for product, shares in products
            if part in shares
        )


def _variables(network: Network) -> dict[str, Iterable[Hashable]]:
    demands, offers = network.demands.items(), network.offers.items()
    return {
        "flow": _flows(network),
        # A plant's output or a center's intake, by product.
        "handled": [
            (site, chain, product, period)
            for site, period in network.facilities
            for chain, product in _products_at(network, site)
        ],
        "open_count": network.pools,
        "stock": network.stock_rules,
        "shortage": [key for key, row in demands if row.shortage_cost is not None],
        "surplus": network.demands if network.settings.allow_surplus else (),
        "disposal": [
            key
            for key, row in offers
            if row.disposal_cost is not None and network.sites[key[0]].role == CENTER
        ],
    }


def _flows(network: Network) -> Iterable[Flow]:
    for origin, destination in network.lanes:
        chain = network.chains[network.lane_chain(origin, destination)]
        carries_parts = network.sites[destination].role == PLANT
        for item in chain.parts if carries_parts else chain.products:
            for period in network.periods:
                if not carries_parts or (origin, item, period) in network.offers:
                    yield origin, destination, item, period


def _products_at(network: Network, site: str) -> list[tuple[str, str]]:
    own = network.sites[site].chain
    return [(c, p) for c in ([own] if own else network.chains) for p in network.chains[c].products]


def _total(terms: Iterable[Any]) -> Any:
    # Stays an expression even with no terms, so that an impossible rule is a row like any other.
    return pyo.expr.LinearExpression(list(terms))


def _if_any(variable: Any, key: Key) -> Any:
    return variable[key] if key in variable else 0  # noqa: SIM401 (a Var has no get)


def throughput(m: FlowModel) -> Rows:
    """Defines `handled`: what leaves a plant, or reaches a center."""
    rows = {}
    for key, handled in m.model.handled.items():
        site, _, product, period = key
        is_plant = m.network.sites[site].role == PLANT
        rows[key] = (
            _total(m.sent[site, product, period] if is_plant else m.chain_flows[key]) == handled
        )
    return rows


def site_count(m: FlowModel) -> Rows:
    """Defines `open_count`. It adds no limit, but is the best thing to branch on."""
    return {
        pool: _total(m.model.open[site, pool[1]] for site in sites) == m.model.open_count[pool]
        for pool, sites in m.network.pools.items()
    }


def demand(m: FlowModel) -> Rows:
    return {key: _total(m.received[key]) == m.delivered(key) for key in m.network.demands}


def shortage_limit(m: FlowModel) -> Rows:
    return {key: short <= m.model.wanted[key] for key, short in m.model.shortage.items()}


def returns(m: FlowModel) -> Rows:
    rows = {}
    for key, prior in m.model.prior_returns.items():
        customer, product, period = key
        chain = m.network.sites[customer].chain
        sold_in = m.network.earlier(period, m.network.chains[chain].return_lag)
        due = prior
        if sold_in is not None:
            due = prior + m.model.collection_rate[chain] * m.delivered((customer, product, sold_in))
        rows[key] = _total(m.sent[key]) == due
    return rows


def offer(m: FlowModel) -> Rows:
    return {
        key: _total(m.sent[key]) <= most for key, most in m.model.offered.items() if m.sent[key]
    }


def capacity(m: FlowModel) -> Rows:
    """That a site handles nothing unless it is open needs a bound: see `full_model`."""
    return {
        (site, period): _total(
            m.model.handled[site, chain, product, period]
            for chain, product in _products_at(m.network, site)
        )
        <= room
        for (site, period), room in m.model.room.items()
    }


def part_use(m: FlowModel) -> Rows:
    return {key: m.use(*key) <= most for key, most in m.model.max_use.items()}


def balance(m: FlowModel) -> Rows:
    rows = {}
    for key, closing in m.model.stock.items():
        plant, part, period = key
        before = m.network.earlier(period, 1)
        opening = m.model.stock[plant, part, before] if before else m.model.opening_stock[key]
        rows[key] = _total(m.received[key]) + opening - m.use(*key) == closing
    return rows


def min_stock(m: FlowModel) -> Rows:
    return {key: stock >= m.model.least_stock[key] for key, stock in m.model.stock.items()}


def max_stock(m: FlowModel) -> Rows:
    return {key: stock <= m.model.most_stock[key] for key, stock in m.model.stock.items()}


def recovery(m: FlowModel) -> Rows:
    chains = m.network.chains
    parts = dict.fromkeys(part for chain in chains.values() for part in chain.parts)
    return {
        (center, part, period): _total(m.sent[center, part, period])
        + _if_any(m.model.disposal, (center, part, period))
        == pyo.quicksum(m.recovered(center, chain, part, period) for chain in chains)
        for center in m.network.sites_of(CENTER)
        for part in parts
        for period in m.network.periods
    }


def own_returns(m: FlowModel) -> Rows:
    if m.network.settings.pool_returns:
        return {}
    return {
        key: _total(sold) <= m.recovered(*key)
        for key, sold in m.chain_flows.items()
        if key[2] in m.network.chains[key[1]].parts
    }


RULES: tuple[Callable[[FlowModel], Rows], ...] = (
    throughput, site_count, demand, shortage_limit, returns, offer, capacity, part_use, balance,
    min_stock, max_stock, recovery, own_returns,
)  # fmt: skip
