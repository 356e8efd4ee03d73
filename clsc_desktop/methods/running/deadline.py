"""Holds work to its time limit where no process can be killed: in a batch, and in `api`.

HiGHS can overrun its own limit by many seconds, and building a model has none.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.methods.running.control import Control, Countdown, Event

_GRACE = 1.0  # Seconds. Less than the solver's process is given, so that it is spared.
_POLL = 0.02


class Deadline:
    """Follows a solve's events: when its time is up, and what it has found by then."""

    def __init__(self, draft: Result) -> None:
        self._best, self._began = replace(draft, status=Status.NO_PLAN), time.monotonic()
        self.time = math.inf

    @property
    def best(self) -> Result:
        return replace(self._best, seconds=time.monotonic() - self._began)

    def start(self, time_limits: float) -> None:
        self.time = time.monotonic() + time_limits * self._best.options.time_limit

    def follow(self, event: Event) -> None:
        match event:
            case Result():
                self._best = event
            case PayoffTable(is_finished=True):
                self._best = replace(self._best, payoff=event)
            case Countdown(seconds) if self.time < math.inf:
                self.time = time.monotonic() + seconds


def in_time(work: Callable[[Control], Result], draft: Result, control: Control) -> Result:
    """The work's result, or else the best that it has reported. It then ends by itself, unheard."""
    deadline, stop, is_heard = Deadline(draft), threading.Event(), True
    deadline.start(time_limits=2)  # A pay-off table may come first.

    def follow(event: Event) -> None:
        deadline.follow(event)
        if is_heard:
            control.report(event)
        if control.stop.is_set():
            stop.set()

    if control.stop.is_set():
        stop.set()
    pool = ThreadPoolExecutor(1)
    outcome = pool.submit(work, Control(follow, stop))
    try:
        while time.monotonic() < deadline.time + _GRACE:
            if wait([outcome], _POLL).done:
                return outcome.result()
            if control.stop.is_set():
                stop.set()
        return deadline.best
    finally:
        is_heard = False
        stop.set()
        pool.shutdown(wait=False)
