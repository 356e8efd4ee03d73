"""Lists the solver's columns: the rules' variables, with each flow split into its shipments."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from clsc_desktop.domain.network.keys import Flow, Key
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import LEGS, PROCESSOR
from clsc_desktop.domain.plan import Holding, Plan, Quantity, Run, Sale, Shipment
from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.compiler import CompiledRules
from clsc_desktop.optimization.model.rules import model_of
from clsc_desktop.optimization.model.rules.sites import site_count
from clsc_desktop.optimization.model.throughputs import Throughputs, shut_by_closing, throughputs_in

NEGLIGIBLE_TONS = 1e-7  # In the solver's unit, as all tons in this package.
_COUNTS = ("open_count", "opens", "closes")  # Beside the whole numbers, these are not tons.


class Catalogue:
    """Depends only on a network's shape. Shipments come first, then the other variables."""

    def __init__(self, network: Network) -> None:
        self.rules = rules = CompiledRules(model_of(network))
        self.flows: list[Flow] = rules.keys["flow"]
        self._sites, self._periods = list(network.sites), network.periods
        self._processors = set(network.sites_of(PROCESSOR))
        self._list_shipments(network)

        self.variable = np.concatenate([self.flow, np.arange(len(self.flows), rules.width)])
        self.width = len(self.variable)
        shift = self.count - len(self.flows)
        self.columns = {n: columns + shift for n, columns in rules.columns.items() if n != "flow"}
        self.is_whole = rules.is_binary[self.variable]
        self.is_quantity = ~self.is_whole
        self.is_quantity[np.concatenate([self.columns[name] for name in _COUNTS])] = False
        self.gate_switches = rules.gate_switches + shift
        self.gate_members = rules.gate_members.tocsc()[:, self.variable].tocsr()
        self.pool = _positions((network.pool_of(*key) for key in network.facilities), network.pools)
        self._list_switches(network)
        keys = (key for name in self.columns for key in rules.keys[name])
        others = _positions((getattr(key, "period", None) for key in keys), network.periods)
        self.period = np.append(self.period_of_flow[self.flow], others.clip(0))
        # The column whose trips carry each one: its own, or that of a shared load.
        self.carried_in = np.arange(self.width)
        if loads := rules.keys["loaded"]:
            loaded = ((f.origin, f.destination, f.chain, *f.vehicles, f.period) for f in self.flows)
            load = _positions(loaded, loads)[self.flow]
            self.carried_in[: self.count][load >= 0] = self.columns["loaded"][load[load >= 0]]

    def _list_switches(self, network: Network) -> None:
        rules = self.rules
        # A site that no further rule names is simply open where it is used. The others are not.
        is_further = ~rules.rows_of([site_count])
        mentions = rules.pattern[:, rules.columns["open"]]
        self.tying_rows = np.flatnonzero(is_further & (mentions.sum(axis=1) > 0))
        self.is_tied = mentions[self.tying_rows].sum(axis=0) > 0
        self.site = _numbered(key.site for key in network.facilities)

        sources = rules.keys["source"]
        self.sourcing = _numbered((source.customer, source.period) for source in sources)
        self.source = np.full(self.count, -1)  # The choice that each shipment belongs to, if any.
        if sources:
            routes = ((flow.origin, flow.destination, flow.period) for flow in self.flows)
            self.source = _positions(routes, sources)[self.flow]

    def _list_shipments(self, network: Network) -> None:
        """Arrays with one entry per shipment, unless their name says flow."""
        self.vehicles, lanes = list(network.vehicles), list(network.usable_lanes)
        lane_of_flow = _positions(((f.origin, f.destination) for f in self.flows), lanes)
        ways = np.array([len(flow.vehicles) for flow in self.flows], dtype=np.intp)
        self.flow = np.repeat(np.arange(len(self.flows)), ways)
        self.count, self.lane = len(self.flow), lane_of_flow[self.flow]
        self._first_shipment = np.cumsum(ways) - ways
        self.vehicle = _positions((v for flow in self.flows for v in flow.vehicles), self.vehicles)
        weights = np.array([network.weight_of(flow.item.name) for flow in self.flows])
        self.weight = weights[self.flow]

        # A route is one vehicle on one lane.
        routes_per_lane = np.array(list(map(len, network.usable_lanes.values())), dtype=np.intp)
        in_use = (vehicle for routes in network.usable_lanes.values() for vehicle in routes)
        route_at = np.zeros((len(lanes), len(self.vehicles)), np.intp)
        lane_of_route = np.repeat(np.arange(len(lanes)), routes_per_lane)
        route_at[lane_of_route, _positions(in_use, self.vehicles)] = np.arange(len(lane_of_route))
        self.route = route_at[self.lane, self.vehicle]

        origins = _positions((lane.origin for lane in lanes), network.sites)
        destinations = _positions((lane.destination for lane in lanes), network.sites)
        self.origin, self.destination = origins[self.lane], destinations[self.lane]
        self.leg = _positions((network.leg(*lane).name for lane in lanes), LEGS)[self.lane]
        chains = _positions((flow.chain for flow in self.flows), network.chains)
        self.chain = chains[self.flow]
        sales = ((flow.origin, flow.item.name, flow.period) for flow in self.flows)
        self.offer = _positions(sales, network.offers)[self.flow]  # −1 where nothing is sold.

        # The facility at each end of a flow that must be open for it to move; −1 for none.
        periods = _positions((flow.period for flow in self.flows), network.periods)
        self.period_of_flow = periods
        everywhere = ((site, period) for site in network.sites for period in network.periods)
        facility = _positions(everywhere, network.facilities).reshape(len(network.sites), -1)
        starts, ends = origins[lane_of_flow], destinations[lane_of_flow]
        self.flow_ends = np.stack([starts, ends])
        self.facilities_at_ends = at_ends = np.stack(
            [facility[starts, periods], facility[ends, periods]]
        )
        self.flow_gates: Indices = np.full_like(at_ends, -1)
        shut = shut_by_closing(self.rules)[: len(self.flows)].tocoo()
        for gates, at_end in zip(self.flow_gates, at_ends, strict=True):
            is_its_own = at_end[shut.row] == shut.col
            gates[shut.row[is_its_own]] = shut.col[is_its_own]

        # Numbers for the two ends of each flow: a site, and a chain's item in a period.
        goods = _numbered((flow.chain, flow.item, flow.period) for flow in self.flows)
        self.sending = goods * len(network.sites) + starts
        self.receiving = goods * len(network.sites) + ends

    def plan(self, values: Floats, unit: float) -> Plan:
        """`unit` is the solver's, in the network's."""
        shipments = []
        for column in np.flatnonzero(values[: self.count] > NEGLIGIBLE_TONS).tolist():
            origin, destination, chain, item, period, _ = self.flows[self.flow[column]]
            vehicle, tons = self.vehicles[self.vehicle[column]], tidied(values[column] * unit)
            shipments.append(
                Shipment(origin, destination, vehicle, item.name, period, tons, chain, item.is_used)
            )
        sites = zip(self.rules.keys["open"], values[self.columns["open"]].tolist(), strict=True)
        return Plan(
            shipments=tuple(shipments),
            open=tuple(key for key, is_open in sites if is_open > 0.5),
            stock=self._quantities("stock", values, unit),
            shortages=self._quantities("shortage", values, unit),
            surpluses=self._quantities("surplus", values, unit),
            disposals=self._disposals(values, unit),
            depot_stock=tuple(map(Holding._make, self._filled("depot_stock", values, unit))),
            runs=tuple(
                Run(*row)
                for row in self._filled("handled", values, unit)
                if row[0] in self._processors
            ),
            outlets=tuple(
                Sale(site, chain, item.name, period, tons, item.is_used)
                for site, chain, item, period, tons in self._filled("sold", values, unit)
            ),
            uncollected=self._quantities("uncollected", values, unit),
        )

    def values(self, plan: Plan, unit: float) -> Floats:
        """The columns of a plan's shipments and open sites: enough to start a search from."""
        values = np.zeros(self.width)
        for one in plan.shipments:
            for flow in self._flows_named.get((*one.lane, one.chain, one.label, one.period), ()):
                if one.vehicle in (vehicles := self.flows[flow].vehicles):
                    values[self._first_shipment[flow] + vehicles.index(one.vehicle)] += (
                        one.tons / unit
                    )
        weights = np.bincount(
            self.carried_in[: self.count], self.weight * values[: self.count], self.width
        )
        values[self.columns["loaded"]] = weights[self.columns["loaded"]]
        is_open = set(plan.open)
        values[self.columns["open"]] = [key in is_open for key in self.rules.keys["open"]]
        # Some throughput, so that no open site passes for idle.
        handled = self.rules.keys["handled"]
        values[self.columns["handled"]] = [goods.site_period in is_open for goods in handled]
        return values

    @cached_property
    def throughputs(self) -> Throughputs:
        return throughputs_in(self.rules)

    @cached_property
    def places(self) -> tuple[Indices, Indices]:
        """The site of each row, or −1, and its period."""
        keys = [label.key for label in self.rules.row_labels]
        sites = _positions((getattr(key, "site", None) for key in keys), self._sites)
        periods = _positions((getattr(key, "period", None) for key in keys), self._periods)
        return np.where(periods < 0, -1, sites), periods.clip(0)

    @cached_property
    def _flows_named(self) -> dict[tuple[str, ...], list[int]]:
        """By the names that a shipment has."""
        named: dict[tuple[str, ...], list[int]] = {}
        for number, flow in enumerate(self.flows):
            named.setdefault((*flow[:3], flow.item.label, flow.period), []).append(number)
        return named

    def _disposals(self, values: Floats, unit: float) -> tuple[Quantity, ...]:
        """For all owners together."""
        tons = defaultdict[Key, float](float)
        for site, _, item, period, own in self._filled("disposal", values, unit):
            tons[Key(site, item.name, period)] += own
        return tuple(Quantity(*key, tidied(total)) for key, total in tons.items())

    def _quantities(self, variable: str, values: Floats, unit: float) -> tuple[Quantity, ...]:
        return tuple(map(Quantity._make, self._filled(variable, values, unit)))

    def _filled(self, variable: str, values: Floats, unit: float) -> list[tuple[Any, ...]]:
        rows = zip(self.rules.keys[variable], values[self.columns[variable]].tolist(), strict=True)
        return [(*key, tidied(tons * unit)) for key, tons in rows if tons > NEGLIGIBLE_TONS]


def _positions(keys: Iterable[Hashable], among: Iterable[Hashable]) -> Indices:
    position = {key: i for i, key in enumerate(among)}
    return np.array([position.get(key, -1) for key in keys], dtype=np.intp)


def _numbered(keys: Iterable[Hashable]) -> Indices:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
