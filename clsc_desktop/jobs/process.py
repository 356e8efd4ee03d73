"""Supervises the solver process. HiGHS can ignore a stop for many seconds; a process cannot."""

import math
import multiprocessing
import threading
import time
from dataclasses import replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, cast

from clsc_desktop.analysis.alliance import Alliance
from clsc_desktop.analysis.deal import Deal
from clsc_desktop.analysis.frontier import Frontier
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.satisfaction import PayoffTable
from clsc_desktop.domain.problems import InputError
from clsc_desktop.jobs import requests, server
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods.control import Control, Countdown, Event, Point

_STOP_GRACE = 0.6  # Seconds for the process to stop by itself before it is killed.
_OVERTIME_GRACE = 1.5
_POLL = 0.02


class SolverFailure(Exception):  # noqa: N818 (SolverError is the solver's own)
    """The solve broke down. That says nothing about whether a plan exists."""

    def __init__(self, message: str, details: str = "", salvaged: object = None) -> None:
        super().__init__(message)
        is_empty = isinstance(salvaged, Result) and salvaged.plan is None  # Not "out of time".
        self.details, self.salvaged = details, None if is_empty else salvaged


class SolverProcess:
    """Runs one request at a time, and keeps the compiled model between them."""

    def __init__(self) -> None:
        self._child: tuple[BaseProcess, Connection] | None = None
        self._lock = threading.Lock()

    @property
    def pid(self) -> int | None:
        return self._child[0].pid if self._child else None

    def start(self) -> Connection:
        """Returns at once; the process loads the solver in the meantime."""
        if self._child and not self._child[0].is_alive():
            self.close()
        with self._lock:
            if self._child is None:
                context = multiprocessing.get_context("spawn")  # Forking beside Qt is unsafe.
                ours, theirs = context.Pipe()
                process = context.Process(target=server.serve, args=(theirs,), daemon=True)
                process.start()
                theirs.close()
                self._child = process, ours
            return self._child[1]

    def close(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        if child:
            child[0].kill()
            child[0].join()
            child[1].close()

    def run(self, request: Request[Outcome], control: Control) -> Outcome:
        """Blocks until the request is done, stopped or out of time."""
        pipe, log = self.start(), _Log(request)
        try:
            pipe.send(request)
            return cast("Outcome", self._follow(pipe, log, control))
        except (EOFError, OSError) as error:
            self.close()
            message = "The solver's process ended unexpectedly, perhaps for lack of memory."
            raise SolverFailure(message, repr(error), log.salvage()) from error

    def _follow(self, pipe: Connection, log: "_Log", control: Control) -> object:
        kill_at = math.inf
        while (now := time.monotonic()) < min(kill_at, log.deadline + _OVERTIME_GRACE):
            if control.stop.is_set() and kill_at == math.inf:
                pipe.send(server.STOP)
                kill_at = now + _STOP_GRACE
            if not pipe.poll(_POLL):
                continue
            match message := pipe.recv():
                case server.STARTED:
                    log.start_clock()
                case server.Finished(outcome):
                    return log.shared(outcome)
                case server.Failed(text, details):
                    raise SolverFailure(text, details, log.salvage())
                case InputError():
                    raise message
                case _:
                    control.report(log.enter(message))
        self.close()
        return log.salvage()


class _Log:
    """What has come back so far, which is the outcome if the process has to be killed."""

    def __init__(self, request: Request[Any]) -> None:
        self._request, self._began = request, time.monotonic()
        self._best = Result(Status.NO_PLAN, request.tables, request.options)
        self._points: dict[int, Result] = {}
        self._study: Alliance | Frontier | None = None
        self.deadline = math.inf

    def start_clock(self) -> None:
        limit = self._request.options.time_limit
        if isinstance(self._request, requests.Solve | requests.FindHighestDelta):
            self.deadline = time.monotonic() + 2 * limit  # A pay-off table may come first.
        elif isinstance(
            self._request, requests.SolvePayoff | requests.SolveBaseline | requests.TryFloors
        ):
            self.deadline = time.monotonic() + limit

    def enter(self, event: Event) -> Event:
        match event:
            case Result():
                event = self._best = self.shared(event)
            case Point(number, result):
                self._points[number] = result
            case Alliance() | Frontier():
                event = self._study = self.shared(event)
            case PayoffTable(is_finished=True):
                self._best = replace(self._best, payoff=event)
            case Countdown(seconds) if self.deadline < math.inf:
                self.deadline = time.monotonic() + seconds
        return event

    def shared(self, outcome: Any) -> Any:
        """Swaps a result's copy of the tables for the caller's own, to save memory."""
        if isinstance(outcome, list):
            return [self.shared(result) for result in outcome]
        if isinstance(outcome, Deal):
            return replace(
                outcome, start=self.shared(outcome.start), joint=self.shared(outcome.joint)
            )
        if isinstance(outcome, Frontier):
            outcome = replace(outcome, points=tuple(map(self.shared, outcome.points)))
        tables = self._request.tables
        if isinstance(outcome, Result | Alliance | Frontier) and outcome.tables == tables:
            return replace(outcome, tables=tables)
        return outcome

    def salvage(self) -> object:
        request, stopped = self._request, replace(self._best, status=Status.NO_PLAN, plan=None)
        if isinstance(request, requests.ValueAlliance):
            return self._study or Alliance(request.tables, size=1)
        if isinstance(request, requests.TraceFrontier):
            return self._study or Frontier(
                request.tables, request.between or ("", ""), failure=stopped
            )
        if isinstance(request, requests.StrikeDeal):
            return Deal(request.start or stopped, stopped, request.shares)
        if isinstance(self._request, requests.Batch):
            return [self._points.get(number) for number in range(self._request.size)]
        if isinstance(
            self._request, requests.SolveBaseline | requests.FindHighestDelta | requests.TryFloors
        ):
            return None
        return replace(self._best, seconds=time.monotonic() - self._began)
