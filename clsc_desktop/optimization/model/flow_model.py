"""The Pyomo model's parameters and variables, and the sums of flows that the rules share.

The rules speak of flows: the units of a chain's item on a lane in a period, whatever carries them.
The catalogue adds vehicles, and the ledger money. Every figure that a what-if can change is a
mutable parameter, so that the compiled matrices can follow it.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

import pyomo.core as pyo  # Not pyomo.environ, which fails to import beside PySide6.

from clsc_desktop.domain.network.keys import (
    PART,
    PRODUCT,
    Flow,
    Goods,
    Item,
    Key,
    Lane,
    Load,
    Position,
    SitePeriod,
    Source,
    names_of,
)
from clsc_desktop.domain.network.network import Network
from clsc_desktop.optimization.model.rule import Rows, Rule

K = TypeVar("K", bound=Hashable)
Terms: TypeAlias = defaultdict[Position, list[Any]]


class Gate(NamedTuple):
    """The variables are all 0 unless the switch is 1.

    That takes a bound on their sum, which each formulation finds in its own way.
    """

    switch: Any
    variables: list[Any]
    limit: Any = math.inf  # A bound that the rules state.


def data_of(network: Network) -> dict[str, Mapping[Any, float]]:
    """The value of every mutable parameter. Quantities are in the solver's unit."""
    chains, groups = network.chains.items(), network.groups.items()
    facilities, unit = network.facilities.items(), network.magnitudes.quantity
    processes = network.processes.items()
    data: dict[str, Mapping[Any, float]] = {
        "collection_rate": {
            (name, product): rate
            for name, chain in chains
            for product, rate in chain.collection_rates.items()
        },
        "may_stay": {n: 1 - chain.min_collected for n, chain in chains if chain.min_collected},
        "efficiency": {key: p.efficiency for key, p in processes if p.efficiency is not None},
        "must_open": {key: float(row.status == "open") for key, row in facilities},
        "may_open": {key: float(row.status != "closed") for key, row in facilities},
        "fewest_open": {key: group.min_open for key, group in groups},
        "most_open": {key: group.max_open for key, group in groups},
    }
    for name, values in _quantities_of(network).items():
        data[name] = values if unit == 1 else {key: n / unit for key, n in values.items()}
    return data


def _quantities_of(network: Network) -> dict[str, Mapping[Any, float]]:
    demands, rules = network.demands.items(), network.stock_rules.items()
    facilities, stores = network.facilities.items(), network.depot_stocks.items()
    shut = _unable_to_open(network)
    return {
        "wanted": {key: row.demand for key, row in demands},
        "prior_returns": {key: row.prior_returns for key, row in demands},
        "offered": {key: row.capacity for key, row in network.offers.items()},
        "room": {key: 0.0 if key in shut else row.capacity for key, row in facilities},
        "max_use": {key: row.max_use for key, row in rules},
        "least_stock": {key: network.least_stock(key) for key, _ in rules},
        "most_stock": {key: row.max_stock for key, row in rules},
        "opening_stock": {key: row.opening_stock for key, row in rules},
        "least_throughput": {k: row.min_throughput for k, row in facilities if row.min_throughput},
        "most_runs": {
            k.key: p.capacity for k, p in network.processes.items() if p.capacity is not None
        },
        "all_returns": {
            n: _returns_of(network, n) for n, c in network.chains.items() if c.min_collected
        },
        "most_sold": {key: outlet.capacity for key, outlet in network.outlets.items()},
        "most_carried": network.lane_capacities,
        "least_held": {goods: rule.min_stock for goods, rule in stores if rule.min_stock},
        "most_held": {goods: rule.max_stock for goods, rule in stores},
        "first_held": {goods: rule.opening_stock for goods, rule in stores if rule.opening_stock},
    }


def _unable_to_open(network: Network) -> set[SitePeriod]:
    """By their status, or because a group has no place left. So nothing there is unlimited."""
    status = {key: row.status for key, row in network.facilities.items()}
    shut = {key for key in status if status[key] == "closed"}
    for (_, period), group in network.groups.items():
        members = [SitePeriod(site, period) for site in group.members]
        if sum(status[key] == "open" for key in members) >= group.max_open:
            shut.update(key for key in members if status[key] is None)
    return shut


def _returns_of(network: Network, name: str) -> float:
    """Over all periods and products, if just the demand is delivered."""
    chain, units = network.chains[name], 0.0
    in_time = network.periods[: max(len(network.periods) - chain.return_lag, 0)]
    for (customer, product, period), row in network.demands.items():
        if network.sites[customer].chain == name:
            rate = chain.collection_rates[product] if period in in_time else 0.0
            units += row.prior_returns + rate * row.demand
    return units


def shape_of(network: Network) -> Hashable:
    """Equal for two networks whose models differ only in `data_of` and in money."""
    chains = network.chains.items()
    return (
        network.periods,
        network.settings.allow_surplus,
        network.settings.pool_returns,
        network.settings.same_sites
        and tuple(f.status is None for f in network.facilities.values()),
        tuple(
            (name, site.role, site.chain, site.single_source, site.existing)
            for name, site in network.sites.items()
        ),
        tuple(
            (row.min_throughput > 0, row.opening_cost > 0, row.closing_cost > 0)
            for row in network.facilities.values()
        ),
        tuple((key, group.members) for key, group in network.groups.items()),
        tuple(
            (
                key,
                *p.inputs.items(),
                None,
                *p.outputs.items(),
                p.throughput,
                p.lag,
                p.capacity is None,
            )
            for key, p in network.processes.items()
        ),
        tuple((g, r.min_stock > 0, r.opening_stock > 0) for g, r in network.depot_stocks.items()),
        tuple((n, c.return_lag, repr(c.products), c.min_collected > 0) for n, c in chains),
        tuple((key, row.disposal_cost is None) for key, row in network.offers.items()),
        tuple(
            (r.shortage_cost is None, r.uncollected_cost is None) for r in network.demands.values()
        ),
        tuple(network.weights.items()),
        tuple(network.outlets),
        tuple(network.lane_capacities),
        tuple((name, vehicle.chain) for name, vehicle in network.vehicles.items()),
        tuple((lane, *routes) for lane, routes in network.usable_lanes.items()),
        tuple(
            (lane, name, route.cost_per_ton is None, *route.by_item)
            for lane, routes in network.usable_lanes.items()
            for name, route in routes.items()
            if route.by_item
        ),
        tuple(_routes_with_shared_trips(network)),
        network.history and network.tables,
    )


class FlowModel:
    """Each family of components is kept by its named keys, and numbered in the Pyomo model."""

    def __init__(self, network: Network) -> None:
        self.network, self.model = network, pyo.ConcreteModel("clsc")
        self.given = {name: self._parameters(name, data) for name, data in data_of(network).items()}
        self.variables: dict[str, dict[Any, Any]] = {}
        self.rules: dict[Rule, Rows] = {}

        demands = network.demands
        loads: dict[Load, list[Flow]] = defaultdict(list)
        self.flow = self.add_variables("flow", _flows(network, loads))
        self.loaded, self.flows_in = self.add_variables("loaded", loads), dict(loads)
        self.handled = self.add_variables("handled", _throughputs(network))
        self.open_count = self.add_variables("open_count", network.pools)
        self.stock = self.add_variables("stock", network.stock_rules)
        may_fall_short = (key for key, row in demands.items() if row.shortage_cost is not None)
        self.shortage = self.add_variables("shortage", may_fall_short)
        self.surplus = self.add_variables(
            "surplus", demands if network.settings.allow_surplus else ()
        )
        may_stay = (key for key, row in demands.items() if row.uncollected_cost is not None)
        self.uncollected = self.add_variables("uncollected", may_stay)
        self.used: Terms = defaultdict(list)
        self.made: Terms = defaultdict(list)
        self._enter_processes()
        recovered = (at for at in self.made if network.sites[at.site].kind.sells_parts)
        self.disposal = self.add_variables("disposal", recovered)
        for_sale = (at for at in self.made if outlet_key(at) in network.outlets)
        self.sold = self.add_variables("sold", for_sale)
        self.depot_stock = self.add_variables("depot_stock", network.depot_stocks)
        self._stores = {self.position(key, PART): held for key, held in self.stock.items()}
        for (site, chain, product, period), held in self.depot_stock.items():
            self._stores[Position(site, chain, Item(product, PRODUCT), period)] = held
        facilities = network.facilities.items()
        self.opens = self.add_variables("opens", (k for k, row in facilities if row.opening_cost))
        self.closes = self.add_variables("closes", (k for k, row in facilities if row.closing_cost))
        self.source = self.add_variables("source", _sources(network), pyo.Binary)
        self.open = self.add_variables("open", network.facilities, pyo.Binary)
        for key, is_open in self.open.items():
            is_open.bounds = self.given["must_open"][key], self.given["may_open"][key]

        self.sent: Terms = defaultdict(list)
        self.received: Terms = defaultdict(list)
        for (origin, destination, chain, item, period, _), flow in self.flow.items():
            owner = network.owner_of(origin, chain, item)
            self.sent[Position(origin, owner, item, period)].append(flow)
            self.received[Position(destination, chain, item, period)].append(flow)
        # The first gates are the facilities' throughputs, in their order.
        self.throughput_gates = {
            key: Gate(is_open, [], self.given["room"][key]) for key, is_open in self.open.items()
        }
        for goods, handled in self.handled.items():
            self.throughput_gates[goods.site_period].variables.append(handled)
        self.gates = list(self.throughput_gates.values())
        for goods, held in self.depot_stock.items():
            self.gates.append(Gate(self.open[goods.site_period], [held]))

    def add_variables(
        self, name: str, keys: Iterable[K], domain: Any = pyo.NonNegativeReals
    ) -> dict[K, Any]:
        listed = list(keys)
        self.model.add_component(name, family := pyo.Var(range(len(listed)), within=domain))
        self.variables[name] = dict(zip(listed, family.values(), strict=True))
        return self.variables[name]

    def add_rule(self, rule: Rule, rows: Rows) -> None:
        if allowances := [a for a in self.network.tables.allowances or () if a.rule == rule.name]:
            rows = _missed_by(
                rows, {a.key: a.units / self.network.magnitudes.quantity for a in allowances}
            )
        family = pyo.Constraint(range(len(rows)), rule=dict(enumerate(rows.values())))
        self.model.add_component(f"{rule.name}_rule", family)
        self.rules[rule] = dict(zip(rows, family.values(), strict=True))

    def runs(self, key: Goods) -> Any:
        """`handled` counts a process in the capacity that it takes up."""
        return self.handled[key] / self.network.processes[key].throughput

    def position(self, key: Key, kind: str) -> Position:
        """At a site that has one chain."""
        return Position(
            key.site, self.network.sites[key.site].chain, Item(key.item, kind), key.period
        )

    def delivered(self, key: Key) -> Any:
        return self.given["wanted"][key] - self.shortage.get(key, 0) + self.surplus.get(key, 0)

    def returned(self, key: Key) -> Any:
        """The used products that come up at a customer, whether they are collected or not."""
        chain = self.network.sites[key.site].chain
        due = self.given["prior_returns"][key]
        sold_in = self.network.earlier(key.period, self.network.chains[chain].return_lag)
        if sold_in is None:
            return due
        sold = self.delivered(key._replace(period=sold_in))
        return due + self.given["collection_rate"][chain, key.item] * sold

    def weight(self, flows: Iterable[Flow]) -> Any:
        return sum(self.network.weight_of(flow.item.name) * self.flow[flow] for flow in flows)

    def is_stored(self, position: Position) -> bool:
        """In this period or the one before."""
        periods = (position.period, self.network.earlier(position.period, 1) or "")
        return any(position._replace(period=period) in self._stores for period in periods)

    def closing_stock(self, position: Position) -> Any:
        return self._stores.get(position, 0)

    def opening_stock(self, position: Position) -> Any:
        if before := self.network.earlier(position.period, 1):
            return self.closing_stock(position._replace(period=before))
        if position not in self._stores:
            return 0
        if position.item.kind == PART:
            return self.given["opening_stock"][position.key]
        goods = Goods(position.site, position.owner, position.item.name, position.period)
        return self.given["first_held"].get(goods, 0) * self.open[goods.site_period]

    @property
    def positions(self) -> list[Position]:
        """All that a facility may receive, send, use, make or store."""
        everywhere = {**self.received, **self.sent, **self.used, **self.made, **self._stores}
        for position in self._stores:  # What is left goes somewhere, even with no store to follow.
            if later := self.network.later(position.period):
                everywhere.setdefault(position._replace(period=later))
        return [one for one in everywhere if self.network.sites[one.site].kind.is_facility]

    def _enter_processes(self) -> None:
        network, last = self.network, len(self.network.periods) - 1
        for key, process in network.processes.items():
            runs, done = self.runs(key), min(network.periods.index(key.period) + process.lag, last)
            for item, amount in process.inputs.items():
                self.used[Position(key.site, key.chain, item, key.period)].append(amount * runs)
            for item, amount in process.outputs.items():
                owner = network.owner_of(key.site, key.chain, item)
                made = self.given["efficiency"].get(key, 1) * amount * runs
                self.made[Position(key.site, owner, item, network.periods[done])].append(made)

    def _parameters(self, name: str, data: Mapping[K, float]) -> dict[K, Any]:
        values = dict(enumerate(data.values()))
        family = pyo.Param(range(len(data)), initialize=values, mutable=True, within=pyo.Any)
        self.model.add_component(f"given_{name}", family)
        return dict(zip(data, family.values(), strict=True))


def total(terms: Iterable[Any]) -> Any:
    # Stays an expression even with no terms, so that an impossible rule is a row like any other.
    return pyo.expr.LinearExpression(list(terms))


def _missed_by(rows: Rows, misses: Mapping[tuple[str, ...], float]) -> Rows:
    """Each miss is the left side less the right."""
    shifted = dict(rows)
    for key, row in rows.items():
        if (miss := misses.get(names_of(key))) is not None:
            left, right = row.args
            is_equation = isinstance(row, pyo.expr.EqualityExpression)
            shifted[key] = left - right == miss if is_equation else left - right <= miss
    return shifted


def outlet_key(at: Position) -> Key:
    return Key(at.site, at.item.label, at.period)


def _flows(network: Network, loads: dict[Load, list[Flow]]) -> Iterator[Flow]:
    """A vehicle has flows of its own where a rule names it: its share of a lane, or a load."""
    shared = set(_routes_with_shared_trips(network))
    limited = {(Lane(*key[:2]), key.vehicle) for key in network.lane_capacities}
    for lane in network.usable_lanes:
        sells = network.sites[lane.origin].kind.sells_parts
        for chain in network.chains_at(*lane):
            items = network.cargo.on(*lane, chain)
            for item in items:
                vehicles = network.vehicles_for(lane, chain, item)
                sharing = [v for v in vehicles if (lane, v) in shared and len(items) > 1]
                apart = [v for v in vehicles if v in sharing or (lane, v) in limited]
                rest = tuple(v for v in vehicles if v not in apart) if apart else vehicles
                for period in network.periods:
                    if sells and (lane.origin, item.name, period) not in network.offers:
                        continue
                    past = _vehicles_in_history(network, lane, chain, item, period)
                    for vehicle in apart if past is None else past:
                        yield (flow := Flow(*lane, chain, item, period, (vehicle,)))
                        if vehicle in sharing:
                            loads[Load(*lane, chain, vehicle, period)].append(flow)
                    if rest and past is None:
                        yield Flow(*lane, chain, item, period, rest)


def _vehicles_in_history(
    network: Network, lane: Lane, chain: str, item: Item, period: str
) -> Iterable[str] | None:
    """None where the flow is the plan's to choose."""
    history = network.history
    if history is None or (network.stretch_of(*lane), chain, item, period) not in history.covered:
        return None
    return history.units.get((*lane, chain, item, period), ())


def _routes_with_shared_trips(network: Network) -> Iterator[tuple[Lane, str]]:
    """Only where a trip costs or emits anything."""
    for lane, routes in network.usable_lanes.items() if network.settings.share_trips else ():
        for name, route in routes.items():
            if route.cost_per_trip or network.vehicles[name].co2_per_km:
                yield lane, name


def _sources(network: Network) -> Iterator[Source]:
    """Only where a customer has a choice."""
    origins: defaultdict[str, list[str]] = defaultdict(list)
    for origin, destination in network.usable_lanes:
        if network.sites[destination].single_source:
            origins[destination].append(origin)
    for customer, choices in origins.items():
        for period in network.periods if len(choices) > 1 else ():
            yield from (Source(origin, customer, period) for origin in choices)


def _throughputs(network: Network) -> Iterator[Goods]:
    """One for each process, and one for each product that a site passes on."""
    yield from network.processes
    for site, period in network.facilities:
        for chain in network.chains_at(site) if network.sites[site].kind.passes_on else ():
            for product in network.chains[chain].products:
                yield Goods(site, chain, product, period)
