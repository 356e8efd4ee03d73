"""The plain Pyomo model, handed to a solver as a file: what the fast path is held against."""

import math
import tempfile
from contextlib import contextmanager
from pathlib import Path

import highspy
from pyomo.repn.plugins.lp_writer import LPWriter

from tests.support.full_model import full_model


@contextmanager
def model_file(instance, question, big_m, expert=False):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.lp"
        with path.open("w", encoding="utf-8") as stream:
            LPWriter().write(full_model(instance, question, big_m, expert), stream)
        yield str(path)


def loaded_highs(path, **options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        assert highs.setOptionValue(name, value) == highspy.HighsStatus.kOk
    highs.readModel(path)
    return highs


def optimum(instance, question, big_m=500):
    """The exact optimum, or −∞ where there is no plan."""
    with model_file(instance, question, big_m) as path:
        highs = loaded_highs(
            path, mip_rel_gap=0.0, mip_abs_gap=1e-7, mip_feasibility_tolerance=1e-8
        )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return -math.inf
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()
