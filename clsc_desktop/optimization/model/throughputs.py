"""How flows hang on facilities. Bounds rest on this, so it is read from the compiled rows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.compiler import CompiledRules


class Throughputs(NamedTuple):
    """One entry for each flow that an equation adds up into a facility's throughput."""

    flows: Indices
    weights: Floats  # The throughput of one unit of the flow.
    handled: Indices  # The variable that it is summed in.
    facility: Indices
    rows: Indices  # The equation.


def facility_of(rules: CompiledRules) -> Indices:
    """For each variable, the facility whose capacity it takes up, or −1."""
    gates = rules.gate_members[: len(rules.columns["open"])].tocoo()
    facilities = np.full(rules.width, -1)
    facilities[gates.col] = gates.row
    return facilities


def throughputs_in(rules: CompiledRules) -> Throughputs:
    """From the rows Σ weight × flow = throughput. No flow and no throughput is in two of them."""
    entries, facilities = rules.structure, facility_of(rules)
    row, column = entries.row, entries.column
    is_total, height = facilities[column] >= 0, len(entries.is_equation)
    total, scale = np.zeros(height, np.intp), np.full(height, np.nan)
    total[row[is_total]], scale[row[is_total]] = column[is_total], -entries.coefficient[is_total]
    weights = entries.coefficient / np.where(scale == 0, np.nan, scale)[row]
    is_term = (column < len(rules.columns["flow"])) & (weights > 0)
    is_sum = entries.is_equation & entries.is_homogeneous & (entries.per_row(is_total) == 1)
    is_sum &= entries.per_row(~is_total & ~is_term) == 0
    first_sum = np.full(rules.width, height)
    np.minimum.at(first_sum, column[is_sum[row]], row[is_sum[row]])
    is_sum &= entries.per_row(first_sum[column] != row) == 0
    terms = is_term & is_sum[row]
    handled = total[row[terms]]
    return Throughputs(column[terms], weights[terms], handled, facilities[handled], row[terms])


def shut_by_closing(rules: CompiledRules) -> sparse.csr_array:
    """By variable and facility: whether the variable must be 0 while the facility is closed.

    That holds for what its gates hold. It then spreads through each row that reads
    Σ some variables ≤ Σ others, once all of the others are 0.
    """
    entries, switches = rules.structure, rules.columns["open"]
    is_balance = entries.is_homogeneous & entries.is_equation  # It is read both ways.

    def side(is_first_way: Mask, is_second_way: Mask) -> sparse.csr_array:
        first = is_first_way & entries.is_homogeneous[entries.row]
        second, height = is_second_way & is_balance[entries.row], len(is_balance)
        rows = np.concatenate([entries.row[first], height + entries.row[second]])
        columns = np.concatenate([entries.column[first], entries.column[second]])
        shape = 2 * height, rules.width
        return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=shape)

    # A coefficient that depends on the data may have either sign, so it counts among the others.
    is_plus, is_minus = entries.coefficient > 0, entries.coefficient < 0
    is_amount = ~rules.is_binary[entries.column]
    left, right = side(is_plus & is_amount, is_minus & is_amount), side(~is_plus, ~is_minus)
    needed = right.sum(axis=1)

    own = sparse.eye_array(rules.width, format="csr")[:, switches]
    shut = sparse.csr_array(own + rules.gate_members.T @ own[rules.gate_switches])
    while True:
        forcing = (right @ shut).tocoo()
        forcing.data = (forcing.data == needed[forcing.row]).astype(float)
        more = sparse.csr_array(((shut + left.T @ forcing) > 0).astype(float))
        if more.nnz == shut.nnz:
            return more
        shut = more
