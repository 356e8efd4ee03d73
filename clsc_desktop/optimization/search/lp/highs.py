"""Drives HiGHS on matrices. Pyomo's own interfaces cannot be cancelled or run side by side."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget, SolverError

_Status = highspy.HighsModelStatus
_LARGEST_ENTRY, _SMALLEST_UNIT = 1e4, 1e-8


class Ending(Enum):
    SOLVED = auto()
    INFEASIBLE = auto()
    CUT_SHORT = auto()


@dataclass(frozen=True)
class Matrices:
    """Maximise gain · x + offset."""

    gain: Floats
    offset: float
    lower: Floats
    upper: Floats
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    is_integer: Mask

    def of_columns(self, columns: Indices) -> "Matrices":
        return replace(
            self, gain=self.gain[columns], lower=self.lower[columns], upper=self.upper[columns],
            matrix=self.matrix[:, columns], is_integer=self.is_integer[columns],
        )  # fmt: skip


class Highs:
    def __init__(
        self, model: Matrices, as_mip: bool = False, **options: float | str | bool
    ) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._integers = np.flatnonzero(model.is_integer & as_mip)
        self._is_mip = len(self._integers) > 0
        # Work is spread over the cores by question, and one thread keeps each run repeatable.
        self.set(output_flag=False, threads=1, **options)
        self._units = units = np.where(model.is_integer, 1.0, _column_units(model.matrix))
        matrix = _scaled(model.matrix, units)
        loaded = self._highs.passModel(
            len(units), len(model.row_lower), matrix.nnz,
            int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), -model.offset,
            -model.gain * units, model.lower / units, model.upper / units,
            model.row_lower, model.row_upper,
            matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data,
            (model.is_integer & as_mip).astype(np.int32),
        )  # fmt: skip
        if loaded == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the model: some figures are too large for it.")

    def set(self, **options: float | str | bool) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise SolverError(f"HiGHS refused the option {name} = {value}.")

    def run(self, budget: Budget, confirm: bool = False) -> Ending:
        """`confirm` repeats an infeasible run without presolve, which has been wrong before."""
        ending = self._run_once(budget)
        if ending is None and self._highs.getModelStatus() == _Status.kNotset:
            self.set(threads=0)  # Another caller has started HiGHS with more, and that stands.
            ending = self._run_once(budget)
        if ending is None or (ending is Ending.INFEASIBLE and confirm):
            self._highs.clearSolver()
            self.set(presolve="off", solver="choose")
            ending = self._run_once(budget)
        if ending is None and not self._is_mip and self._largest_gain > _LARGEST_ENTRY:
            # Where a prohibitive price has to be paid, the others are lost in its last digits.
            halvings = math.ceil(math.log2(self._largest_gain / _LARGEST_ENTRY))
            self._highs.clearSolver()
            self.set(user_objective_scale=-halvings)
            ending = self._run_once(budget)
        if ending is None and self._has_a_true_bound():
            return Ending.SOLVED  # The solution may break a row slightly, but plans are audited.
        if ending is None:
            status = self._highs.modelStatusToString(self._highs.getModelStatus())
            raise SolverError(f'HiGHS ended with the status "{status}".')
        return ending

    def _run_once(self, budget: Budget) -> Ending | None:
        if (remaining := budget.remaining) <= 0:
            return Ending.CUT_SHORT
        # For an LP the limit counts all runs of this object together.
        self.set(time_limit=remaining + (0.0 if self._is_mip else self._highs.getRunTime()))
        self._highs.run()
        match self._highs.getModelStatus():
            case _Status.kOptimal | _Status.kModelEmpty:
                return Ending.SOLVED
            case _Status.kInfeasible | _Status.kUnboundedOrInfeasible | _Status.kObjectiveBound:
                return Ending.INFEASIBLE  # Every column is bounded, so it is not unbounded.
            case _Status.kTimeLimit | _Status.kInterrupt | _Status.kSolutionLimit:
                return Ending.CUT_SHORT
        return None

    def _has_a_true_bound(self) -> bool:
        info, feasible = self._highs.getInfo(), int(highspy.SolutionStatus.kSolutionStatusFeasible)
        is_dual_feasible = not self._is_mip and info.valid and info.dual_solution_status == feasible
        return bool(is_dual_feasible and info.primal_dual_objective_error < 1e-9)

    @property
    def _largest_gain(self) -> float:
        return float(np.abs(self._highs.getLp().col_cost_).max())

    @property
    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value) * self._units

    @property
    def reduced_costs(self) -> Floats:
        """Reduced costs: what one more unit of each column takes from the objective."""
        return np.array(self._highs.getSolution().col_dual) / self._units

    @property
    def prices(self) -> Floats:
        """The rows' duals, with the sign that `reduced_costs` has."""
        return np.array(self._highs.getSolution().row_dual)

    @property
    def objective(self) -> float:
        return -float(self._highs.getObjectiveValue())

    @property
    def has_solution(self) -> bool:
        status = self._highs.getInfo().primal_solution_status
        return bool(status == int(highspy.SolutionStatus.kSolutionStatusFeasible))

    def bound(self, ending: Ending) -> float:
        if ending is Ending.INFEASIBLE:
            return -math.inf
        if not self._is_mip:
            return self.objective if ending is Ending.SOLVED else math.inf
        info = self._highs.getInfo()
        return -float(info.mip_dual_bound) if info.valid and info.mip_node_count >= 0 else math.inf

    @property
    def basis(self) -> Any:
        return self._highs.getBasis()

    def start_from_basis(self, basis: Any, new_columns: int = 0, new_rows: int = 0) -> None:
        if new_columns or new_rows:
            status = highspy.HighsBasisStatus
            basis.col_status = [*basis.col_status, *[status.kLower] * new_columns]
            basis.row_status = [*basis.row_status, *[status.kBasic] * new_rows]
        self._highs.setBasis(basis)

    def start_from(self, integers: Floats) -> None:
        """Takes a value for every whole number.

        Given fewer, HiGHS completes them by a restricted MIP, and `watch` would take that MIP's
        bound for the model's.
        """
        if len(integers) != len(self._integers) or (integers != np.round(integers)).any():
            raise ValueError("A start needs a whole value for every integer column.")
        self._highs.setSolution(len(integers), self._integers.astype(np.int32), integers)

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        units = self._units[columns]
        self._highs.changeColsBounds(
            len(columns), columns.astype(np.int32), lower / units, upper / units
        )

    def set_row_bounds(self, row: int, lower: float, upper: float) -> None:
        self._highs.changeRowBounds(row, lower, upper)

    def set_gain(self, gain: Floats) -> None:
        self._highs.changeColsCost(
            len(gain), np.arange(len(gain), dtype=np.int32), -gain * self._units
        )

    def add_rows(self, rows: sparse.csr_array) -> None:
        """Adds rows × x ≤ 0."""
        count = rows.shape[0]
        self._highs.addRows(
            count, np.full(count, -np.inf), np.zeros(count), rows.nnz,
            rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32),
            rows.data * self._units[rows.indices],
        )  # fmt: skip

    def add_columns(self, gain: Floats, upper: Floats, entries: sparse.csc_array) -> None:
        units = _column_units(entries)
        self._units, entries = np.concatenate([self._units, units]), _scaled(entries, units)
        self._highs.addCols(
            len(gain), -gain * units, np.zeros(len(gain)), upper / units, entries.nnz,
            entries.indptr[:-1].astype(np.int32), entries.indices.astype(np.int32), entries.data,
        )  # fmt: skip

    def watch(self, found: Callable[[Floats], object], is_enough: Callable[[float], bool]) -> None:
        """Passes each better solution on, and stops as soon as the bound is good enough."""
        self._highs.cbMipImprovingSolution.subscribe(
            lambda event: found(np.array(event.data_out.mip_solution) * self._units)
        )
        self._highs.cbMipInterrupt.subscribe(
            lambda event: event.interrupt(is_enough(-event.data_out.mip_dual_bound))
        )


def _column_units(matrix: sparse.csc_array) -> Floats:
    """Finer for a column with a prohibitive price in some condition.

    HiGHS lets a value stray by 1e-7, which at a price of 1e12 would be worth a fortune.
    """
    units, entries = np.ones(matrix.shape[1]), np.abs(matrix.data)
    large = np.flatnonzero(entries > _LARGEST_ENTRY)
    columns = np.searchsorted(matrix.indptr, large, side="right") - 1
    np.minimum.at(units, columns, _LARGEST_ENTRY / entries[large])
    return np.maximum(units, _SMALLEST_UNIT)


def _scaled(matrix: sparse.csc_array, units: Floats) -> sparse.csc_array:
    if (units == 1).all():
        return matrix
    entries = matrix.data * np.repeat(units, np.diff(matrix.indptr))
    return sparse.csc_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)
