"""A thread that supervises one solver process, and hands its news to the window's thread."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from clsc_desktop.domain.problems import InputError
from clsc_desktop.jobs.process import SolverFailure, SolverProcess
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods.running.control import Control, Event, Step


@dataclass(eq=False)
class _Job:
    request: Request[Any]
    done: Callable[[Any], object]
    progressed: Callable[[Event], object]
    failed: Callable[[Exception], object] | None
    stop: threading.Event = field(default_factory=threading.Event)
    is_dropped: bool = False


@dataclass(frozen=True)
class _News:
    """A parcel for a signal, which would turn a bare tuple or list into a type of Qt's."""

    job: _Job
    content: Any


class _Supervisor(QThread):
    progressed = Signal(object)
    ended = Signal(object)

    def __init__(self, process: SolverProcess) -> None:
        super().__init__()
        self._process = process
        self.job: _Job | None = None

    def run(self) -> None:
        job = self.job
        assert job is not None
        control = Control(lambda event: self.progressed.emit(_News(job, event)), job.stop)
        try:
            outcome = self._process.run(job.request, control)
        except Exception as error:
            outcome = error
        self.ended.emit(_News(job, outcome))


class Worker(QObject):
    """Runs one request at a time. A newer request supersedes an older one of its type."""

    state_changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.process = SolverProcess()
        self.step = Step("")
        self.scheduler = ""  # For every batch that it runs.
        self._thread = _Supervisor(self.process)
        self._thread.progressed.connect(self._pass_on)
        self._thread.ended.connect(self._finish)
        self._waiting: deque[_Job] = deque()
        self._running: _Job | None = None
        self._began = 0.0

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def submit(
        self,
        request: Request[Outcome],
        done: Callable[[Outcome], object],
        progressed: Callable[[Event], object] = lambda _: None,
        failed: Callable[[Exception], object] | None = None,
        interrupt: bool = True,
    ) -> None:
        """Unless it may `interrupt`, a request lets the running one end and deliver first."""
        self._waiting = deque(j for j in self._waiting if type(j.request) is not type(request))
        if self.scheduler:
            request = replace(request, scheduler=self.scheduler)
        self._waiting.append(_Job(request, done, progressed, failed))
        if self._running is None:
            self._start_next()
        elif interrupt and type(self._running.request) is type(request):
            self._running.is_dropped = True
            self._running.stop.set()

    def stop(self) -> None:
        """Ends the work, and still delivers the best that it found."""
        self._waiting.clear()
        if self._running:
            self._running.stop.set()

    def cancel(self) -> None:
        self.stop()
        if self._running:
            self._running.is_dropped = True

    def close(self) -> None:
        self.cancel()
        self._thread.wait()
        self.process.close()

    def _start_next(self) -> None:
        self._thread.wait()
        self._running = self._thread.job = self._waiting.popleft() if self._waiting else None
        if self._running:
            self.step, self._began = Step("Starting the solver"), time.monotonic()
            self._thread.start()
        self.state_changed.emit()

    def _pass_on(self, news: _News) -> None:
        job, event = news.job, news.content
        if job.is_dropped:
            return
        if isinstance(event, Step):
            self.step = event
            self.state_changed.emit()
        else:
            job.progressed(event)

    def _finish(self, news: _News) -> None:
        job, outcome = news.job, news.content
        self._start_next()
        if job.is_dropped:
            return
        if isinstance(outcome, SolverFailure) and outcome.salvaged is not None:
            job.done(outcome.salvaged)
        if isinstance(outcome, InputError | SolverFailure):
            (job.failed or self.failed.emit)(outcome)
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            job.done(outcome)
