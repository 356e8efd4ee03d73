"""Lists the solver's columns: the rules' variables, with each flow split into its shipments."""

from collections.abc import Hashable, Iterable
from functools import cached_property

import numpy as np

from clsc_desktop.domain.network import Network
from clsc_desktop.domain.plan import Opening, Plan, Quantity, Shipment
from clsc_desktop.domain.schema import CENTER, CUSTOMER, PLANT, SUPPLIER
from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.compiler import CompiledRules

NEGLIGIBLE_TONS = 1e-7


class Catalogue:
    """Depends only on a network's shape. Shipments come first, then the other variables."""

    def __init__(self, network: Network) -> None:
        self.rules = rules = CompiledRules(network)
        self.flows = rules.keys["flow"]
        self.lanes = list(network.lanes)
        self._lane_vehicles = {lane: list(routes) for lane, routes in network.lanes.items()}
        lane_of_flow = _positions((flow[:2] for flow in self.flows), self.lanes)
        routes_per_lane = np.array([len(routes) for routes in network.lanes.values()], dtype=int)
        ways = routes_per_lane[lane_of_flow]

        # One entry per shipment. A route is one vehicle on one lane.
        self.flow = np.repeat(np.arange(len(self.flows)), ways)
        self.lane = lane_of_flow[self.flow]
        self.count = len(self.flow)
        self.first_route = np.cumsum(routes_per_lane) - routes_per_lane
        self._first_shipment = np.cumsum(ways) - ways
        rank = np.arange(self.count) - self._first_shipment[self.flow]
        self.route = self.first_route[self.lane] + rank
        self.vehicles = list(network.vehicles)
        in_use = (vehicle for routes in network.lanes.values() for vehicle in routes)
        self.vehicle = _positions(in_use, self.vehicles)[self.route]
        self.origin = _positions((lane[0] for lane in self.lanes), network.sites)[self.lane]
        chains = (network.lane_chain(*lane) for lane in self.lanes)
        self.chain = _positions(chains, network.chains)[self.lane]
        self.destination = _positions((lane[1] for lane in self.lanes), network.sites)[self.lane]
        roles = np.array([site.role for site in network.sites.values()])
        self.leaves = {r: (roles == r)[self.origin] for r in (SUPPLIER, PLANT, CUSTOMER, CENTER)}
        sales = ((origin, item, period) for origin, _, item, period in self.flows)
        self.offer = _positions(sales, network.offers)[self.flow]  # −1 where nothing is sold.
        # The plant or center that must be open for a flow to move; −1 for a supplier's.
        gates = (
            (destination if network.sites[origin].role == CUSTOMER else origin, period)
            for origin, destination, _, period in self.flows
        )
        self.flow_gate = _positions(gates, network.facilities)
        # Numbers for the two ends of each flow: a site, an item and a period.
        self.sending = _numbered((origin, item, t) for origin, _, item, t in self.flows)
        self.receiving = _numbered(flow[1:] for flow in self.flows)

        self.variable = np.concatenate([self.flow, np.arange(len(self.flows), rules.width)])
        self.width = len(self.variable)
        shift = self.count - len(self.flows)
        self.columns = {n: columns + shift for n, columns in rules.columns.items() if n != "flow"}
        handled_at = ((key[0], key[3]) for key in rules.keys["handled"])
        self.handled_gate = _positions(handled_at, network.facilities)
        pool_of_site = ((network.sites[site].chain, period) for site, period in network.facilities)
        self.pool = _positions(pool_of_site, network.pools)

    def plan(self, values: Floats) -> Plan:
        shipments = []
        for column in np.flatnonzero(values[: self.count] > NEGLIGIBLE_TONS).tolist():
            origin, destination, item, period = self.flows[self.flow[column]]
            vehicle, tons = self.vehicles[self.vehicle[column]], float(values[column])
            shipments.append(Shipment(origin, destination, vehicle, item, period, tons))
        sites = zip(self.rules.keys["open"], values[self.columns["open"]].tolist(), strict=True)
        return Plan(
            shipments=tuple(shipments),
            open=tuple(Opening(*key) for key, is_open in sites if is_open > 0.5),
            stock=self._quantities("stock", values),
            shortages=self._quantities("shortage", values),
            surpluses=self._quantities("surplus", values),
            disposals=self._quantities("disposal", values),
        )

    def values(self, plan: Plan) -> Floats:
        """The columns of a plan's shipments and throughput: enough to start a search from."""
        values = np.zeros(self.width)
        for origin, destination, vehicle, item, period, tons in plan.shipments:
            flow = self._flow_number.get((origin, destination, item, period))
            vehicles = self._lane_vehicles.get((origin, destination), [])
            if flow is not None and vehicle in vehicles:
                values[self._first_shipment[flow] + vehicles.index(vehicle)] += tons
        is_open = set(plan.open)
        values[self.columns["open"]] = [key in is_open for key in self.rules.keys["open"]]
        values[self.columns["handled"]] = values[self.columns["open"]][self.handled_gate]
        return values

    @cached_property
    def _flow_number(self) -> dict[Hashable, int]:
        return {flow: number for number, flow in enumerate(self.flows)}

    def _quantities(self, variable: str, values: Floats) -> tuple[Quantity, ...]:
        rows = zip(self.rules.keys[variable], values[self.columns[variable]].tolist(), strict=True)
        return tuple(Quantity._make((*key, tons)) for key, tons in rows if tons > NEGLIGIBLE_TONS)


def _positions(keys: Iterable[Hashable], among: Iterable[Hashable]) -> Indices:
    position = {key: i for i, key in enumerate(among)}
    return np.array([position.get(key, -1) for key in keys], dtype=np.intp)


def _numbered(keys: Iterable[Hashable]) -> Indices:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
