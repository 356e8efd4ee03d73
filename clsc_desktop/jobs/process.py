"""Supervises the solver process. HiGHS can ignore a stop for many seconds; a process cannot."""

import logging
import math
import multiprocessing
import threading
import time
from dataclasses import fields, replace
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, cast

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.risk import Candidate
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.jobs import server
from clsc_desktop.jobs.requests import Outcome, Request, SoFar
from clsc_desktop.methods.running.control import Control, Event, Point
from clsc_desktop.methods.running.deadline import Deadline

_STOP_GRACE = 0.6  # Seconds for the process to stop by itself before it is killed.
_OVERTIME_GRACE = 1.5
_POLL = 0.02
START_METHOD: Any = "spawn"  # Forking beside Qt is unsafe.


class SolverFailure(Exception):  # noqa: N818 (SolverError is the solver's own)
    """The solve broke down. That says nothing about whether a plan exists."""

    def __init__(
        self,
        message: str,
        details: str = "",
        salvaged: object = None,
        has_part_of_a_batch: bool = False,
    ) -> None:
        super().__init__(message)
        self.has_part_of_a_batch = has_part_of_a_batch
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
                context = multiprocessing.get_context(START_METHOD)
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
            raise log.failure(message, repr(error)) from error

    def _follow(self, pipe: Connection, log: "_Log", control: Control) -> object:
        kill_at = math.inf
        while (now := time.monotonic()) < min(kill_at, log.deadline.time + _OVERTIME_GRACE):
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
                    raise log.failure(text, details)
                case logging.LogRecord():
                    logging.getLogger(message.name).handle(message)
                case InputError():
                    raise message
                case _:
                    control.report(log.enter(message))
        self.close()
        return log.salvage()


class _Log:
    """What has come back so far, which is the outcome if the process has to be killed."""

    def __init__(self, request: Request[Any]) -> None:
        self._request = request
        self._points: dict[int, Result] = {}
        self._study: Study | None = None
        self.deadline = Deadline(Result(Status.NO_PLAN, request.tables, request.options))

    def start_clock(self) -> None:
        self.deadline.start(self._request.time_limits)

    def enter(self, event: Event) -> Event:
        event = self.shared(event)
        self.deadline.follow(event)
        if isinstance(event, Point):
            self._points[event.number] = event.result
        elif isinstance(event, Study):
            self._study = event
        return event

    def shared(self, outcome: Any) -> Any:
        """Swaps each copy of the tables for the caller's own, to save memory."""
        own = self._request.tables
        match outcome:
            case Tables() if outcome.at(None) == own.at(None):
                return own.at(outcome.confidence)
            case list():
                return [self.shared(part) for part in outcome]
            case tuple() if outcome and isinstance(outcome[0], Result | Candidate):
                return tuple(map(self.shared, outcome))
            case _ if isinstance(outcome, Result | Candidate | Study):
                parts = {f.name: self.shared(getattr(outcome, f.name)) for f in fields(outcome)}
                return replace(outcome, **parts)
        return outcome

    def failure(self, message: str, details: str) -> SolverFailure:
        return SolverFailure(message, details, self.salvage(), bool(self._points or self._study))

    def salvage(self) -> object:
        return self._request.salvage(SoFar(self.deadline.best, self._points, self._study))
