"""One network in numbers, on a compiled model that networks of the same shape share."""

import copy
import threading
from collections.abc import Hashable, Mapping
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.network.keys import Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.processes import Process
from clsc_desktop.domain.plan import Plan
from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS, Catalogue
from clsc_desktop.optimization.model.costs import Ledger
from clsc_desktop.optimization.model.flow_model import shape_of
from clsc_desktop.optimization.model.propagation import upper_bounds

_KEPT_SHAPES = 2
_MOST_GEARING = 1e6
_catalogues: dict[Hashable, Catalogue] = {}
_compiling = threading.Lock()


@lru_cache(maxsize=4)
@without_collecting()
def instance_of(network: Network) -> "Instance":
    shape = shape_of(network)
    with _compiling:
        catalogue = _catalogues.pop(shape) if shape in _catalogues else Catalogue(network)
        _catalogues[shape] = catalogue
        while len(_catalogues) > _KEPT_SHAPES:
            del _catalogues[next(iter(_catalogues))]
    return Instance(network, catalogue)


class Instance:
    """`headroom` multiplies the artificial bound on the columns that no rule limits.

    `most` holds further upper bounds on the rules' variables.
    """

    def __init__(
        self,
        network: Network,
        catalogue: Catalogue,
        headroom: float = 1.0,
        most: Floats | None = None,
    ) -> None:
        self.network, self.catalogue, self.headroom = network, catalogue, headroom
        self.magnitudes, unit = network.magnitudes, network.magnitudes.quantity
        self.least_shipment = network.settings.min_shipment / unit
        self.system = system = catalogue.rules.system_for(network)
        self.variable, self.width = catalogue.variable, catalogue.width
        self.sites = catalogue.columns["open"]

        # The other whole numbers. The relaxation lets them be fractions, like the trips.
        self.choices = np.setdiff1d(np.flatnonzero(catalogue.is_whole), self.sites)

        natural = upper_bounds(
            system, system.upper if most is None else np.minimum(system.upper, most)
        )
        self.is_unlimited = np.isinf(natural)[self.variable]
        self.artificial_bound = np.inf
        if self.is_unlimited.any():
            self.artificial_bound = headroom * self._artificial_bound()
            natural = upper_bounds(
                system, np.where(np.isinf(natural), self.artificial_bound, natural)
            )
        self.flow_upper = natural[: len(catalogue.flows)]
        natural[catalogue.rules.is_binary] = system.upper[catalogue.rules.is_binary]
        self.lower, self.upper = system.lower[self.variable], natural[self.variable]
        # The most that can pass each gate.
        self._room = np.minimum(catalogue.rules.gate_members @ natural, system.gate_limits)
        self.counts = catalogue.columns["open_count"]

        shipments = slice(catalogue.count)
        self.least = np.zeros(self.width)
        self.least[shipments] = self.least_shipment / catalogue.weight
        self.upper[self.upper < self.least - NEGLIGIBLE_TONS] = 0.0
        capacities = np.array([vehicle.capacity for vehicle in network.vehicles.values()])
        self.vehicle_capacity = np.full(self.width, np.inf)
        carried_in = catalogue.carried_in[shipments]  # A shared load counts weight, and not units.
        per_unit = np.where(carried_in < catalogue.count, catalogue.weight, 1.0)
        self.vehicle_capacity[carried_in] = capacities[catalogue.vehicle] / per_unit / unit
        # The most that one trip can carry.
        self.load = np.maximum(np.minimum(self.upper, self.vehicle_capacity), NEGLIGIBLE_TONS)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.network, self.catalogue)

    @cached_property
    def rows(self) -> tuple[sparse.csc_array, Floats, Floats]:
        """The rules over the columns, then one row per gate: nothing passes unless it is open."""
        system, rules, count = self.system, self.catalogue.rules, len(self._room)
        switches = sparse.csr_array(
            (-self._room, rules.gate_switches, np.arange(count + 1)), shape=(count, rules.width)
        )
        matrix = sparse.vstack([system.matrix, rules.gate_members + switches], format="csr").tocsc()
        lower = np.concatenate([system.row_lower, np.full(count, -np.inf)])
        return matrix[:, self.variable], lower, np.concatenate([system.row_upper, np.zeros(count)])

    @property
    def site_rooms(self) -> Floats:
        """The most that each facility can handle."""
        return self._room[: len(self.sites)]

    @cached_property
    def deciders(self) -> Indices:
        """For each facility itself; or, where periods are tied together, its site's first."""
        catalogue = self.catalogue
        changes_cost = len(catalogue.columns["opens"]) + len(catalogue.columns["closes"]) > 0
        if self.network.settings.same_sites or changes_cost:
            return np.searchsorted(catalogue.site, catalogue.site)
        return np.arange(len(self.sites))

    def plan(self, values: Floats) -> Plan:
        return self.catalogue.plan(values, self.magnitudes.quantity)

    def values(self, plan: Plan) -> Floats:
        return self.catalogue.values(plan, self.magnitudes.quantity)

    def trips(self, values: Floats) -> Floats:
        """The trips that these tons need; meaningful on the shipment columns."""
        loads = np.maximum(np.ceil(values / self.vehicle_capacity - 1e-6), 1.0)
        return np.where(values > NEGLIGIBLE_TONS, loads, 0.0)

    def bounds_with(self, opening: Floats) -> tuple[Floats, Floats]:
        """The columns' bounds with every site decided, as far as its status allows."""
        lower, upper, sites = self.lower.copy(), self.upper.copy(), self.sites
        lower[sites] = upper[sites] = np.clip(opening, lower[sites], upper[sites])
        can_move = np.append(upper[sites], 1.0)  # The last entry is for flows with no gate.
        can_move = can_move[self.catalogue.flow_gates].min(axis=0)
        upper[: self.catalogue.count] *= can_move[self.catalogue.flow]
        return lower, upper

    def keeping_sites(self, values: Floats, kept: Mask) -> "Instance":
        """A copy in which the `kept` sites are open or closed as in `values`."""
        lower, upper, sites = self.lower.copy(), self.upper.copy(), self.sites[kept[self.sites]]
        lower[sites] = upper[sites] = values[sites]
        return self.within(lower, upper)

    def within(self, lower: Floats, upper: Floats) -> "Instance":
        """A copy with these bounds on the columns."""
        narrowed = copy.copy(self)
        narrowed.lower, narrowed.upper, narrowed.rows = lower, upper, self.rows
        return narrowed

    def within_decisions_of(self, other: "Instance") -> "Instance":
        """A copy with the other's bounds on the whole numbers."""
        is_whole = self.catalogue.is_whole
        lower, upper = (
            np.where(is_whole, other.lower, self.lower),
            np.where(is_whole, other.upper, self.upper),
        )
        return self.within(lower, upper)

    @property
    def decided_bounds(self) -> tuple[Floats, Floats]:
        """On the rules' variables, where the whole numbers are fixed. No capacity enters them."""
        lower, upper, rules = (
            self.system.lower.copy(),
            self.system.upper.copy(),
            self.catalogue.rules,
        )
        whole = np.flatnonzero(self.catalogue.is_whole)
        lower[self.variable[whole]] = self.lower[whole]
        upper[self.variable[whole]] = self.upper[whole]
        shut_gates = np.flatnonzero(upper[rules.gate_switches] == 0)
        upper[rules.gate_members[shut_gates].indices] = 0.0
        return lower, upper

    @cached_property
    def tying_rules(self) -> tuple[sparse.csc_array, Floats, Floats]:
        """The rows that name an open site, beside its gates and its count."""
        rows, (matrix, lower, upper) = self.catalogue.tying_rows, self.rows
        return sparse.csc_array(matrix[rows]), lower[rows], upper[rows]

    def with_cost_limits(self, limits: Mapping[str, float]) -> "Instance":
        """A copy in which each of these chains pays at most so much."""
        if not limits:
            return self
        limited = copy.copy(self)
        limited.network = self.network.with_cost_limits(limits)
        limited.ledger, limited.rows = self.ledger, self.rows
        return limited

    def is_at_artificial_bound(self, values: Floats) -> bool:
        """Whether the artificial bound, and not a rule, holds this solution back."""
        return bool((values > 0.999 * self.artificial_bound)[self.is_unlimited].any())

    def _artificial_bound(self) -> float:
        """A bound for what no rule limits: more tons than all the data can call for."""
        sides = np.abs(np.concatenate([self.system.row_lower, self.system.row_upper]))
        quantities = sides[np.isfinite(sides)].sum()
        # Least stocks, opening stocks and least throughputs stand beside a site's switch.
        quantities += abs(self.system.matrix[:, self.catalogue.rules.columns["open"]]).sum()
        lightest = min([1.0, *self.network.weights.values()])
        quantities += self.least_shipment * len(self.catalogue.flows)
        # One ton of an output can take many of an input, which is sold 1 / rate times over.
        rates = (
            r or 1.0 for c in self.network.chains.values() for r in c.collection_rates.values()
        )
        leverage = max(map(_leverage, self.network.processes.values()), default=1.0) / min(rates)
        return float(max(quantities, 1.0) * max(leverage, 1 / lightest) * _gearing(self.network))


def _gearing(network: Network) -> float:
    """How far a row of recipes can multiply a quantity: against the goods, and then with them."""
    recipes, gearing = network.recipes.values(), 1.0
    for sides in ([recipe[::-1] for recipe in recipes], list(recipes)):
        factors: dict[Item, float] = {}
        for _ in sides:  # No row of steps is longer, but for loops.
            for given, following in sides:
                runs = max((factors.get(item, 1.0) / n for item, n in given.items()), default=1.0)
                for item, units in following.items():
                    factors[item] = min(max(factors.get(item, 1.0), runs * units), _MOST_GEARING)
        gearing *= max(factors.values(), default=1.0)
    return min(gearing, _MOST_GEARING)


def _leverage(process: Process) -> float:
    amounts = [n for n in (1.0, *process.inputs.values(), *process.outputs.values()) if n]
    return max(amounts) / min(amounts) / (process.efficiency or 1.0)
