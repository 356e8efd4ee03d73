"""Compiles the Pyomo rules to matrices once, keeping the entries that depend on parameters.

Pyomo's own compiler turns parameters into numbers, so each what-if step would compile again.
"""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn.standard_repn import generate_standard_repn
from scipy import sparse

from clsc_desktop.domain.network import Network
from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.rules import FlowModel, data_of

Label = tuple[str, tuple[str, ...]]  # A variable's or a rule's name, and its key.


@dataclass(frozen=True)
class System:
    """row_lower ≤ matrix × x ≤ row_upper."""

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats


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
    def __init__(self, network: Network) -> None:
        self.model = model = FlowModel(network).model
        self.keys: dict[str, list[Any]] = {}
        self.columns: dict[str, Indices] = {}
        position_of: dict[int, int] = {}
        for variable in model.component_objects(pyo.Var):
            self.keys[variable.name] = list(variable)
            self.columns[variable.name] = np.arange(len(variable)) + len(position_of)
            position_of.update(
                {id(v): i for i, v in enumerate(variable.values(), len(position_of))}
            )
        self.width = len(position_of)

        self.row_labels: list[Label] = []
        coefficients, columns, starts, constants, senses = [], [], [0], [], []
        for rule in model.component_objects(pyo.Constraint):
            name = rule.name.removesuffix("_rule")
            for key, row in rule.items():
                left, right = row.expr.args  # Each rule is left ≤ right, or left = right.
                terms = generate_standard_repn(left - right, compute_values=False, quadratic=False)
                coefficients.extend(terms.linear_coefs)
                columns.extend([position_of[id(variable)] for variable in terms.linear_vars])
                starts.append(len(columns))
                constants.append(terms.constant)
                senses.append(row.equality)
                self.row_labels.append((name, key))
        self._coefficients, self._constants = _Numbers(coefficients), _Numbers(constants)
        self._pattern = np.array(columns, dtype=np.int32), np.array(starts, dtype=np.int32)
        self._is_equality = np.array(senses, dtype=bool)
        self._data = data_of(network)
        self._lock = threading.Lock()

    def system_for(self, network: Network) -> System:
        """The matrices for any network of the same shape."""
        data = data_of(network)
        with self._lock:
            changed = []
            for name, values in data.items():
                if values != (old := self._data[name]):
                    parameters = self.model.component(name)
                    for key in [key for key, value in values.items() if value != old[key]]:
                        parameters[key].value = values[key]
                        changed.append(id(parameters[key]))
            self._data = data
            coefficients, upper = self._coefficients.after(changed), -self._constants.after(changed)
        matrix = sparse.csr_array((coefficients, *self._pattern), shape=(len(upper), self.width))
        return System(matrix, np.where(self._is_equality, upper, -np.inf), upper)
