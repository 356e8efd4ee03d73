"""Drives HiGHS on matrices. Pyomo's own interfaces cannot be cancelled or run side by side."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget, SolverError

_Status = highspy.HighsModelStatus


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


class Highs:
    def __init__(
        self, model: Matrices, as_mip: bool = False, **options: float | str | bool
    ) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._is_mip = as_mip and bool(model.is_integer.any())
        self._width = len(model.gain)
        # Work is spread over the cores by question, and one thread keeps each run repeatable.
        self.set(output_flag=False, threads=1, **options)
        matrix = model.matrix
        loaded = self._highs.passModel(
            self._width, len(model.row_lower), matrix.nnz,
            int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), -model.offset,
            -model.gain, model.lower, model.upper, model.row_lower, model.row_upper,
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

    @property
    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    @property
    def losses(self) -> Floats:
        """Reduced costs: what one more unit of each column takes from the objective."""
        return np.array(self._highs.getSolution().col_dual)

    @property
    def prices(self) -> Floats:
        """The rows' duals, with the sign that `losses` has."""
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

    def start_from(self, columns: Indices, values: Floats) -> None:
        self._highs.setSolution(len(columns), columns.astype(np.int32), values)

    def set_bounds(self, columns: Indices, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_gain(self, gain: Floats) -> None:
        self._highs.changeColsCost(len(gain), np.arange(len(gain), dtype=np.int32), -gain)

    def add_rows(self, rows: sparse.csr_array) -> None:
        """Adds rows × x ≤ 0."""
        count = rows.shape[0]
        self._highs.addRows(
            count, np.full(count, -np.inf), np.zeros(count), rows.nnz,
            rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data,
        )  # fmt: skip

    def add_columns(self, gain: Floats, upper: Floats, entries: sparse.csc_array) -> None:
        self._highs.addCols(
            len(gain), -gain, np.zeros(len(gain)), upper, entries.nnz,
            entries.indptr[:-1].astype(np.int32), entries.indices.astype(np.int32), entries.data,
        )  # fmt: skip

    def watch(self, found: Callable[[Floats], None], is_enough: Callable[[float], bool]) -> None:
        """Passes each better solution on, and stops as soon as the bound is good enough."""
        self._highs.cbMipImprovingSolution.subscribe(
            lambda event: found(np.array(event.data_out.mip_solution))
        )
        self._highs.cbMipInterrupt.subscribe(
            lambda event: event.interrupt(is_enough(-event.data_out.mip_dual_bound))
        )
