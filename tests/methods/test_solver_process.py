"""The supervised process: Stop, the time limit, and a process that hangs or dies."""

import multiprocessing
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.options import Options
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.methods.running.control import Control, Point
from clsc_desktop.optimization.search import proofs
from tests.support.networks import CASES, case, line

ENDLESS = Options("maxmin", gap=0.0, time_limit=600)


@pytest.fixture
def solver():
    process = SolverProcess()
    yield process
    process.close()
    assert not multiprocessing.active_children()


def at_the_first(kind, action):
    def report(event):
        if isinstance(event, kind):
            action(control)

    control = Control(report)
    return control


def test_stop_keeps_the_best_plan(solver):
    control = at_the_first(Result, lambda control: control.stop.set())
    result = solver.run(requests.Solve(case("regional-1"), ENDLESS), control)
    assert (result.status, result.gap > 0, result.plan is not None) == ("feasible", True, True)


def test_stop_kills_a_process_that_does_not_answer(solver):
    def hang_and_stop(control):
        psutil.Process(solver.pid).suspend()
        control.stop.set()

    result = solver.run(
        requests.Solve(case("regional-1"), ENDLESS), at_the_first(Result, hang_and_stop)
    )
    assert (result.status, solver.pid) == ("feasible", None)


def test_the_time_limit_holds_for_a_process_that_does_not_answer(solver):
    control = at_the_first(Result, lambda _: psutil.Process(solver.pid).suspend())
    result = solver.run(
        requests.Solve(case("varied-1"), Options("maxmin", gap=0.0, time_limit=2)), control
    )
    assert (result.status, solver.pid) == ("feasible", None)


def test_out_of_time_is_not_infeasible(solver):
    result = solver.run(requests.Solve(case("regional-1"), Options(time_limit=0.001)), Control())
    assert (result.status, result.plan, result.reasons) == ("no_plan", None, ())


def test_a_process_that_dies_is_a_failure_and_is_replaced(solver):
    def kill(_):
        with suppress(psutil.NoSuchProcess):
            psutil.Process(solver.pid).kill()

    with pytest.raises(SolverFailure) as caught:
        solver.run(requests.Solve(case("regional-1"), ENDLESS), at_the_first(Result, kill))
    assert caught.value.salvaged.plan is not None
    assert solver.run(requests.Solve(line(), Options("cheapest")), Control()).status == "optimal"


def test_a_stopped_sweep_keeps_its_finished_points(solver):
    points = tuple({"delta": n / 400} for n in range(200))
    control = at_the_first(Point, lambda control: control.stop.set())
    results = solver.run(requests.Sweep(case("paper-1"), Options(), points=points), control)
    assert any(result and result.status == "optimal" for result in results)
    assert (len(results), results[-1]) == (200, None)


def test_the_solver_needs_no_standard_output(tmp_path):
    """A windowed program on Windows has none, and nor has the process that it starts."""
    (tmp_path / "windowed.py").write_text("""
import os, pathlib, sys
sys.stdout = sys.stderr = None  # The solver's process runs these lines too.
with pathlib.Path(__file__).with_name("silenced").open("a") as log:
    print(os.getpid(), file=log)
if __name__ == "__main__":
    sys.path.append(os.getcwd())
    from clsc_desktop.jobs import process, requests
    from clsc_desktop.methods.running.control import Control
    from tests.support.networks import api, line
    solver = process.SolverProcess()
    result = solver.run(requests.Solve(line(), api.Options("cheapest")), Control())
    pathlib.Path(__file__).with_name("answer").write_text(f"{solver.pid} {result.score:.0f}")
""")
    subprocess.run([sys.executable, tmp_path / "windowed.py"], cwd=CASES.parents[1], check=True)
    _, its_pid = (tmp_path / "silenced").read_text().split()
    assert (tmp_path / "answer").read_text() == f"{its_pid} 20"


def test_the_solver_ends_with_a_parent_that_is_killed():
    script = (
        "from clsc_desktop.jobs.process import SolverProcess\n"
        "solver = SolverProcess(); solver.start(); print(solver.pid, flush=True); input()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
        parent.stdout.read()  # Ends only when the child has let go of the pipe too.
    with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired):
        child.wait(2)
    assert not child.is_running() or child.status() == psutil.STATUS_ZOMBIE


def test_solving_after_other_use_of_highs():
    script = """
import highspy
other = highspy.Highs()
other.silent()
other.setOptionValue("threads", 2)
other.maximize(other.addVariable(0, 1))
from clsc_desktop import api
from clsc_desktop.optimization.search import proofs
from tests.support.networks import line
from tests.support.networks import line
assert api.solve(line(), api.Options("cheapest")).status == "optimal"
"""
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=CASES.parents[1], check=False).returncode
        == 0
    )


class BeatenBound(float):
    """Unpickled in the solver's process, where it reports a plan that beats its bound."""

    def __reduce__(self):
        return proofs.is_refuted, (1.0, 2.0, 1.0)


def test_what_the_solver_logs_reaches_the_log_of_the_program(refuted_bounds):
    solver = SolverProcess()
    try:
        solver.run(requests.Solve(line(), api.Options("cheapest")), Control())
        solver.run(requests.Solve(line(), api.Options("cheapest", delta=BeatenBound())), Control())
    finally:
        solver.close()
    assert ["beats the bound" in record.getMessage() for record in refuted_bounds] == [True]
    refuted_bounds.clear()
