"""Compiles the Pyomo rules to matrices once, keeping the entries that depend on parameters.

Pyomo's own compiler turns parameters into numbers, so each what-if step would compile again.
This one honours bounds, ranges and Binary, and refuses whatever it cannot honour.
"""

import threading
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from clsc_desktop.domain.network.network import Network
from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.flow_model import FlowModel, data_of
from clsc_desktop.optimization.model.rule import Rule, Scope


class Label(NamedTuple):
    rule: Rule
    key: Any


class UnsupportedModelError(TypeError):
    """The rules hold something that the search would get wrong."""


@dataclass(frozen=True)
class System:
    """row_lower ≤ matrix × x ≤ row_upper, and lower ≤ x ≤ upper."""

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    gate_limits: Floats


class Structure(NamedTuple):
    """What holds of the rows whatever the data: their entries, and then two facts for each row."""

    row: Indices
    column: Indices
    coefficient: Floats  # NaN where it depends on the data.
    is_equation: Mask  # Or else the row is an upper limit.
    is_homogeneous: Mask  # Its right-hand side is always 0.

    def per_row(self, is_counted: Mask) -> Indices:
        """For each row, how many of these entries it has."""
        return np.bincount(self.row[is_counted], minlength=len(self.is_equation))


class _Numbers:
    """A vector of constants and parameter expressions, re-evaluated only where data changed."""

    def __init__(self, entries: list[Any]) -> None:
        self._values = np.zeros(len(entries))
        self._expressions: dict[int, Any] = {}
        self._readers: dict[int, list[int]] = {}
        for position, entry in enumerate(entries):
            if entry.__class__ in (int, float):
                self._values[position] = entry
                continue
            self._values[position] = pyo.value(entry)
            self._expressions[position] = entry
            for parameter in _parameters_in(entry):
                self._readers.setdefault(id(parameter), []).append(position)

    @property
    def constants(self) -> Floats:
        """NaN for each entry that depends on the data."""
        constants = self._values.copy()
        constants[list(self._expressions)] = np.nan
        return constants

    def after(self, changed: list[int]) -> Floats:
        for position in {p for parameter in changed for p in self._readers.get(parameter, ())}:
            self._values[position] = self._expressions[position]()
        return self._values.copy()


def _parameters_in(expression: Any) -> list[Any]:
    # Much faster than Pyomo's visitor on these tiny expressions.
    if expression.__class__ in (int, float):
        return []
    if not expression.is_expression_type():
        return [expression]
    return [parameter for argument in expression.args for parameter in _parameters_in(argument)]


class CompiledRules:
    def __init__(self, model: FlowModel) -> None:
        self._given, self._data = model.given, data_of(model.network)
        self._model = model.model  # Its parameters hold only weak references to it.
        self._lock = threading.Lock()
        _refuse_strays(model)
        self.keys = {name: list(family) for name, family in model.variables.items()}
        self.columns: dict[str, Indices] = {}
        variables: list[Any] = []
        for name, family in model.variables.items():
            self.columns[name] = np.arange(len(family)) + len(variables)
            variables += family.values()
        self.width = len(variables)
        position_of = {id(variable): position for position, variable in enumerate(variables)}
        self._read_variables(variables)
        self._read_rules(model, position_of)

        self.gate_switches = np.array([position_of[id(g.switch)] for g in model.gates], np.intp)
        members = [position_of[id(variable)] for gate in model.gates for variable in gate.variables]
        starts = np.cumsum([0, *(len(gate.variables) for gate in model.gates)])
        self.gate_members = sparse.csr_array(
            (np.ones(len(members)), members, starts), shape=(len(model.gates), self.width)
        )
        self._gate_limits = _Numbers([gate.limit for gate in model.gates])

    def system_for(self, network: Network) -> System:
        """The matrices for any network of the same shape."""
        with self._lock:
            changed = self._take_data(data_of(network))
            coefficients, limits = (
                self._coefficients.after(changed),
                -self._constants.after(changed),
            )
            least, most = self._least.after(changed), self._most.after(changed)
            gate_limits = self._gate_limits.after(changed)
        matrix = sparse.csr_array((coefficients, *self._pattern), shape=(len(limits), self.width))
        lower, upper = np.zeros(self.width), np.where(self.is_binary, 1.0, np.inf)
        lower[self._bounded] = np.maximum(least, 0.0)
        upper[self._bounded] = np.minimum(most, upper[self._bounded])
        row_lower = np.where(self._is_equality, limits, -np.inf)
        return System(matrix, row_lower, limits, lower, upper, gate_limits)

    @property
    def pattern(self) -> sparse.csr_array:
        """Which variables stand in which rows, whatever the data."""
        ones = np.ones(len(self._pattern[0]))
        return sparse.csr_array((ones, *self._pattern), shape=(len(self.row_labels), self.width))

    @property
    def structure(self) -> Structure:
        entries = (self._coefficients.constants, *self._pattern)
        matrix = sparse.csr_array(entries, shape=(len(self.row_labels), self.width)).tocoo()
        return Structure(
            matrix.row.astype(np.intp), matrix.col.astype(np.intp), matrix.data,
            self._is_equality, self._constants.constants == 0,
        )  # fmt: skip

    def rows_of(self, rules: Collection[Rule]) -> Mask:
        is_wanted = np.zeros(len(self.row_labels), bool)
        for rule in rules:
            is_wanted[self._rows[rule]] = True
        return is_wanted

    def rows_within(self, scope: Scope) -> Mask:
        return self.rows_of([rule for rule in self._rows if rule.scope is scope])

    def _read_variables(self, variables: list[Any]) -> None:
        self.is_binary = np.zeros(len(variables), bool)
        bounded, least, most = [], [], []
        for position, variable in enumerate(variables):
            if variable.domain is pyo.Binary:
                self.is_binary[position] = True
            elif variable.domain is not pyo.NonNegativeReals:
                raise UnsupportedModelError(f"{variable} is neither Binary nor NonNegativeReals.")
            # Pyomo's public bounds take several times as long, and lose their parameters.
            low, high = variable._lb, variable._ub
            if variable.fixed:
                raise UnsupportedModelError(f"{variable} is fixed. Give it bounds instead.")
            if low is not None or high is not None:
                if variable.parent_component().name == "flow":
                    raise UnsupportedModelError("Bound a flow by a rule: it is a sum of shipments.")
                bounded.append(position)
                least.append(0.0 if low is None else low)
                most.append(np.inf if high is None else high)
        self._bounded = np.array(bounded, np.intp)
        self._least, self._most = _Numbers(least), _Numbers(most)

    def _read_rules(self, model: FlowModel, position_of: dict[int, int]) -> None:
        self.row_labels: list[Label] = []
        self._rows: dict[Rule, slice] = {}
        coefficients, columns, starts, constants, senses = [], [], [0], [], []
        for rule, rows in model.rules.items():
            first = len(self.row_labels)
            for key, row in rows.items():
                # A relation is left = right, left ≤ right, or left ≤ middle ≤ right.
                for left, right in pairwise(row.expr.args if row.active else ()):
                    terms = generate_standard_repn(
                        left - right, compute_values=False, quadratic=False
                    )
                    if not terms.is_linear():
                        raise UnsupportedModelError(f"The rule {rule.name} is not linear at {key}.")
                    coefficients.extend(terms.linear_coefs)
                    columns.extend([position_of[id(variable)] for variable in terms.linear_vars])
                    starts.append(len(columns))
                    constants.append(terms.constant)
                    senses.append(row.equality)
                    self.row_labels.append(Label(rule, key))
            self._rows[rule] = slice(first, len(self.row_labels))
        self._coefficients, self._constants = _Numbers(coefficients), _Numbers(constants)
        self._pattern = np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
        self._is_equality = np.array(senses, dtype=bool)

    def _take_data(self, data: dict[str, Mapping[Any, float]]) -> list[int]:
        """Sets the parameters, and gives the ids of those that changed."""
        changed = []
        for name, values in data.items():
            if values != (old := self._data[name]):
                for key in [key for key, value in values.items() if value != old[key]]:
                    self._given[name][key].value = values[key]
                    changed.append(id(self._given[name][key]))
        self._data = data
        return changed


def _refuse_strays(model: FlowModel) -> None:
    """A component that was put on the Pyomo model directly would be left out."""
    known = {*model.variables, *(f"{rule.name}_rule" for rule in model.rules)}
    for component in model.model.component_objects(descend_into=False):
        if component.name not in known and not isinstance(component, pyo.Param | pyo.Set):
            raise UnsupportedModelError(f"Add {component.name} by add_variables or add_rule.")
