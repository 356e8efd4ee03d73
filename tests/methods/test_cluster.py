"""Batches on a real Dask cluster on this computer."""

import socket
import subprocess
import sys
from contextlib import closing, contextmanager

import distributed
import pytest

from clsc_desktop import api
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.jobs import cluster, requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.methods.running.control import Control, Point
from tests.support.allies import allies
from tests.support.networks import CASES, case, line, small_random
from tests.support.uncertain import two_plants

CHEAPEST = api.Options("cheapest", gap=0.02)


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@contextmanager
def dask(*arguments):
    """The commands that the manual gives, held to this computer."""
    command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
    command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with subprocess.Popen(command, cwd=CASES.parents[1], stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(client, *arguments):
    return dask("worker", client.scheduler.address, "--nthreads", "1", "--no-nanny", *arguments)


@pytest.fixture
def client():
    address = free_address()
    with (
        dask("scheduler", "--port", address.rpartition(":")[2]) as scheduler,
        distributed.Client(address, timeout=120, set_as_default=False) as connection,
    ):
        connection.kill_scheduler = scheduler.kill
        yield connection


def sweep_on(client, tables, options, points, report):
    request = requests.Sweep(tables, options, points=points, scheduler=client.scheduler.address)
    control = Control(lambda event: isinstance(event, Point) and report(control))
    return execute(request, control)


def test_points_stream_in_and_those_of_a_killed_worker_are_solved_again(client):
    tables = small_random(1)
    demands = [0.7 + step / 100 for step in range(8)]
    with worker(client) as doomed, worker(client):
        client.wait_for_workers(2, timeout=120)
        points, arrivals = tuple({"demand": value} for value in demands), []

        def kill_at_the_first(_):
            arrivals.append(doomed.poll())
            doomed.kill()

        results = sweep_on(client, tables, CHEAPEST, points, kill_at_the_first)
        assert len(client.nthreads()) == 1
    assert (len(arrivals), arrivals[0], arrivals[-1] is None) == (8, None, False)
    local = api.sweep(tables, "demand", demands[::4], CHEAPEST)
    assert [(r.score, r.tables) for r in results[::4]] == [(r.score, r.tables) for r in local]
    assert all(result.status == "optimal" for result in results)
    # An unchanged sheet has not travelled back.
    assert results[0].tables.sheets["Sites"] is resolve(tables).tables.sheets["Sites"]


def test_stop_cancels_the_points_that_wait_and_the_one_that_runs(client):
    endless = api.Options("maxmin", gap=0.0, time_limit=600)
    with worker(client):
        client.wait_for_workers(1, timeout=120)
        request = requests.Compare(
            case("regional-1"), endless, choices=(api.Options(gap=0.5, delta=0.1), *[endless] * 4),
            scheduler=client.scheduler.address,
        )  # fmt: skip
        control = Control(lambda event: isinstance(event, Point) and control.stop.set())
        results = execute(request, control)
        assert [result is not None for result in results] == [True] + [False] * 4
        # The worker's one thread is free again, long before the limit.
        again = api.sweep(line(), "demand", [2], CHEAPEST, scheduler=client.scheduler.address)
        alliance = api.alliance(allies([2, 9, 9]), scheduler=client.scheduler.address)
        risk = api.risk(two_plants(), CHEAPEST, 30, scheduler=client.scheduler.address)
    assert [one.actors for one in risk.plans] == [
        one.actors for one in api.risk(two_plants(), CHEAPEST, 30).plans
    ]
    assert ([result.score for result in again], alliance.saving) == ([40], 50)


def test_a_lost_scheduler_is_named_and_the_finished_points_stand(client):
    points, process = tuple({"delta": n / 100} for n in range(60)), SolverProcess()
    request = requests.Sweep(
        case("paper-1"), api.Options(), points=points, scheduler=client.scheduler.address
    )
    with worker(client), closing(process), pytest.raises(SolverFailure, match="was lost") as caught:
        client.wait_for_workers(1, timeout=120)
        process.run(request, Control(lambda e: isinstance(e, Point) and client.kill_scheduler()))
    assert (caught.value.details, caught.value.salvaged[0].status) == ("", "optimal")


def test_losing_every_worker_is_a_failure_after_the_points_that_arrived(client, monkeypatch):
    """Dask holds a finished point on its worker, so some are lost before they are fetched."""
    monkeypatch.setattr(cluster, "_POLL", 1.0)
    points, arrivals = tuple({"demand": 1 + n / 1000} for n in range(300)), []
    with worker(client) as doomed:
        client.wait_for_workers(1, timeout=120)

        def kill(_):
            monkeypatch.setattr(cluster, "_WAITING_FOR_WORKERS", 0.5)
            arrivals.append(doomed.kill())

        with pytest.raises(requests.ClusterError, match="lost all its workers"):
            sweep_on(client, line(), CHEAPEST, points, kill)
    assert arrivals


def test_another_python_is_named_before_any_function_is_sent(client, monkeypatch):
    disguise = "import distributed.versions as v; v.get_system_info = lambda: {'python': '3.9.1'}"
    for sender in ("run", "run_on_scheduler", "submit"):
        monkeypatch.delattr(distributed.Client, sender)
    with worker(client, "--preload", disguise):
        client.wait_for_workers(1, timeout=120)
        with pytest.raises(api.InputError, match=r"127\.0\.0\.1:\d+ runs Python 3\.9, and this"):
            api.sweep(line(), "demand", [1], CHEAPEST, scheduler=client.scheduler.address)


@pytest.mark.parametrize("is_installed", [False, True])
def test_the_remedy_for_a_missing_dask_fits_the_installation(monkeypatch, is_installed):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.setattr(sys, "frozen", is_installed, raising=False)
    remedy = "with Python instead" if is_installed else "-m pip install distributed"
    with pytest.raises(api.InputError, match=remedy):
        api.sweep(line(), "demand", [1], CHEAPEST, scheduler=free_address())


def test_another_version_on_a_worker_is_named(client):
    with worker(client, "--preload", "import clsc_desktop; clsc_desktop.__version__ = '0.9'"):
        client.wait_for_workers(1, timeout=120)
        with pytest.raises(api.InputError, match=r"127\.0\.0\.1:\d+ has CLSC Desktop 0\.9"):
            api.sweep(line(), "demand", [1], CHEAPEST, scheduler=client.scheduler.address)


def test_a_scheduler_without_workers_is_named(client, monkeypatch):
    monkeypatch.setattr(cluster, "_WAITING_FOR_WORKERS", 0.2)
    with pytest.raises(api.InputError, match="has no workers"):
        api.sweep(line(), "demand", [1], CHEAPEST, scheduler=client.scheduler.address)


@pytest.mark.parametrize("address", [None, "tcp://127.0.0.1:port", "nonsense://127.0.0.1:1"])
def test_an_unreachable_scheduler_is_named(address, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECTING", 0.5)
    address = address or free_address()
    with pytest.raises(api.InputError, match=f"No Dask scheduler answers at {address}"):
        api.sweep(line(), "demand", [1], CHEAPEST, scheduler=address)
