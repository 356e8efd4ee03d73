"""The solver process: takes requests from a pipe, and streams events back."""

import logging
import multiprocessing
import os
import queue
import signal
import threading
import time
import traceback
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.domain.problems import InputError
from clsc_desktop.jobs.requests import ClusterError, Request
from clsc_desktop.methods.running.control import Control, Event, Step

STOP, STARTED = "stop", "started"
_PAUSE_BETWEEN_EVENTS = 0.05


class Finished(NamedTuple):
    outcome: Any


class Failed(NamedTuple):
    message: str
    details: str


def serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked here. Under "spawn", a lock of Pyomo's would outlive a killed process.
        multiprocessing.set_start_method("fork", force=True)
    inbox: queue.SimpleQueue[tuple[Request[Any], threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    from clsc_desktop.jobs.execution import execute  # noqa: PLC0415 (keeps Pyomo out of the parent)

    outbox, log = _Outbox(pipe), logging.getLogger("clsc_desktop")
    log.addHandler(_ToTheParent(outbox))
    while True:
        request, stop = inbox.get()
        outbox.send(STARTED)
        try:
            outbox.send(Finished(execute(request, Control(outbox.post, stop))))
        except InputError as error:
            stop.set()
            outbox.send(error)
        except ClusterError as error:
            outbox.send(Failed(str(error), ""))
        except Exception as error:
            stop.set()
            message = f"The solver failed: {str(error) or type(error).__name__}"
            outbox.send(Failed(message, traceback.format_exc()))


def _listen(pipe: Connection, inbox: queue.SimpleQueue[Any]) -> None:
    stop = threading.Event()
    while True:
        try:
            message = pipe.recv()
        except (EOFError, OSError):
            os._exit(0)  # The parent is gone, however it went; HiGHS would not notice.
        if message == STOP:
            stop.set()
        else:
            stop = threading.Event()
            inbox.put((message, stop))


class _Outbox:
    """Sends from its own thread, so that a flood of plans neither slows the search nor piles up."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe, self._sending, self._posted = pipe, threading.Lock(), threading.Condition()
        self._waiting: list[Event | logging.LogRecord] = []
        threading.Thread(target=self._keep_sending, daemon=True).start()

    def post(self, event: Event | logging.LogRecord) -> None:
        with self._posted:
            if isinstance(event, Result | Step | Study):  # Only the latest of these matters.
                self._waiting = [old for old in self._waiting if type(old) is not type(event)]
            self._waiting.append(event)
            self._posted.notify()

    def send(self, *last: object) -> None:
        with self._sending:
            with self._posted:
                events, self._waiting = self._waiting, []
            try:
                for message in (*events, *last):
                    self._pipe.send(message)
            except OSError:
                os._exit(0)

    def _keep_sending(self) -> None:
        while True:
            with self._posted:
                self._posted.wait_for(lambda: self._waiting)
            time.sleep(_PAUSE_BETWEEN_EVENTS)
            self.send()


class _ToTheParent(logging.Handler):
    """Only the parent knows where the log goes."""

    def __init__(self, outbox: _Outbox) -> None:
        super().__init__()
        self._outbox = outbox

    def emit(self, record: logging.LogRecord) -> None:
        record.msg, record.args = record.getMessage(), None  # Its arguments might not pickle.
        self._outbox.post(record)
