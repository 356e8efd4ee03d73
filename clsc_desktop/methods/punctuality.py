"""Holds work to its time limit where no process can be killed: in a batch, and in `api`.

HiGHS can overrun its own limit by many seconds, and building a model has none.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.satisfaction import PayoffTable
from clsc_desktop.methods.control import Control, Countdown, Event

_GRACE = 1.0  # Seconds. Less than the solver's process is given, so that it is spared.
_POLL = 0.02


def in_time(work: Callable[[Control], Result], draft: Result, control: Control) -> Result:
    """The work's result, or else the best that it has reported. It then ends by itself, unheard."""
    began, stop = time.monotonic(), threading.Event()
    best = replace(draft, status=Status.NO_PLAN)
    deadline = began + 2 * draft.options.time_limit  # A pay-off table may come first.
    is_heard = True

    def follow(event: Event) -> None:
        nonlocal best, deadline
        match event:
            case Result():
                best = event
            case PayoffTable(is_finished=True):
                best = replace(best, payoff=event)
            case Countdown(seconds):
                deadline = time.monotonic() + seconds
        if is_heard:
            control.report(event)
        if control.stop.is_set():
            stop.set()

    if control.stop.is_set():
        stop.set()
    pool = ThreadPoolExecutor(1)
    outcome = pool.submit(work, Control(follow, stop))
    try:
        while time.monotonic() < deadline + _GRACE:
            if wait([outcome], _POLL).done:
                return outcome.result()
            if control.stop.is_set():
                stop.set()
        return replace(best, seconds=time.monotonic() - began)
    finally:
        is_heard = False
        stop.set()
        pool.shutdown(wait=False)
