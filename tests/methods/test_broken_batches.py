"""Each batch command, when the cluster breaks off part of the way."""

from contextlib import nullcontext

import pytest

from clsc_desktop.jobs import execution, process
from clsc_desktop.jobs.requests import ClusterError
from clsc_desktop.methods.running.control import Control
from clsc_desktop.methods.running.executor import LocalCores
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import save_project
from tests.support.allies import allies
from tests.support.uncertain import two_plants

COMMANDS = {
    "sweep": (allies([2, 9]), "--method", "cheapest", "--vary", "demand", "--values", "1,2,3,4"),
    "alliance": (allies([2, 9, 9]),),
    "deal": (allies([2, 9]),),
    "frontier": (allies([2, 9]), "--between", "C1,Landlord"),
    "risk": (two_plants(), "--method", "cheapest", "--futures", "50"),
}


class BreakingOff:
    def __init__(self, arrivals):
        self.arrivals = arrivals

    def run(self, work, network, items, stop):
        for arrival in LocalCores().run(work, network, items, stop):
            if not self.arrivals:
                raise ClusterError("All workers are lost.")
            self.arrivals -= 1
            yield arrival


@pytest.fixture
def broken(clsc, monkeypatch, tmp_path):
    def in_this_process(_, request, control):
        log = process._Log(request)
        try:
            return execution.execute(request, Control(log.enter))
        except ClusterError as error:
            raise log.failure(str(error), "") from error

    def run(command, arrivals, *flags):
        tables, *options = COMMANDS[command]
        save_project(Project(tables), file := tmp_path / "network.clsc")
        monkeypatch.setattr(process.SolverProcess, "start", lambda _: None)
        monkeypatch.setattr(process.SolverProcess, "run", in_this_process)
        monkeypatch.setattr(
            execution, "_executor_for", lambda _: nullcontext(BreakingOff(arrivals))
        )
        return clsc(command, file, *options, *flags)

    return run


@pytest.mark.parametrize(
    ("command", "count_in"),
    [
        ("sweep", lambda found: sum(bool(point["plan"]) for point in found["points"])),
        ("alliance", lambda found: len(found["coalitions"])),
        ("frontier", lambda found: len(found["points"])),
        ("risk", lambda found: found["plans"][0]["tested"] / 10),  # Ten futures arrive at a time.
    ],
)
def test_what_had_arrived_is_printed_and_the_status_is_1(broken, command, count_in):
    status, found, messages = broken(command, 2, "--json")
    assert (status, count_in(found), "All workers are lost." in messages) == (1, 2, True)


def test_a_deal_keeps_its_one_plan_and_the_time_limit_is_not_blamed(broken):
    status, found, messages = broken("deal", 1, "--json")
    assert sorted(found[plan]["status"] for plan in ("start", "joint")) == ["no_plan", "optimal"]
    assert (status, "--time-limit" in messages) == (1, False)
