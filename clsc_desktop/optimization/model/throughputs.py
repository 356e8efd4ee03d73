"""Which flows count in which facility's throughput."""

from typing import NamedTuple

import numpy as np

from clsc_desktop.optimization.arrays import Indices
from clsc_desktop.optimization.model.compiler import CompiledRules


class Throughputs(NamedTuple):
    """One entry per flow that counts."""

    flows: Indices
    handled: Indices  # The variable that it is summed in.
    facility: Indices


def throughputs_in(rules: CompiledRules) -> Throughputs:
    defined = rules.pattern[np.flatnonzero(rules.rows_of(["throughput"]))].tocoo()
    is_flow = defined.col < len(rules.columns["flow"])
    handled = rules.columns["handled"][defined.row[is_flow]]
    gates = rules.gate_members[: len(rules.columns["open"])].tocoo()
    facility_of = np.zeros(rules.width, np.intp)
    facility_of[gates.col] = gates.row
    return Throughputs(defined.col[is_flow].astype(np.intp), handled, facility_of[handled])
