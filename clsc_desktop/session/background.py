"""Runs file work and checks off the window's thread."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.progress import Cancelled

T = TypeVar("T")
Refusal = Callable[[InputError], object]
_SWITCH_SECONDS = 0.0005


class _Task(QThread):
    def __init__(self, work: Callable[[], Any], writes: bool = False) -> None:
        super().__init__()
        self._work, self.writes = work, writes
        self.value: Any = None
        self.error: Exception | None = None
        self.status: tuple[str, float | None] | None = None  # Work that tells also ends early.
        self.is_cancelled = False

    def run(self) -> None:
        try:
            self.value = self._work()
        except Cancelled:
            pass
        except Exception as error:
            self.error = error


class Background(QObject):
    """Calls back on the window's thread. An error that is not about input is raised there."""

    busy_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # Painting a table takes Python's lock hundreds of times, and waits this long for each.
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._tasks: dict[_Task, tuple[Callable[[Any], object], Refusal]] = {}
        self._held_back: list[_Task] | None = None

    @property
    def is_busy(self) -> bool:
        return any(not task.is_cancelled for task in self._tasks)

    @property
    def status(self) -> tuple[str, float | None] | None:
        """What the running work last told."""
        return next((t.status for t in self._tasks if t.status and not t.is_cancelled), None)

    def tell(self, text: str, share: float | None) -> None:
        """For the work to call, on its own thread."""
        if isinstance(task := QThread.currentThread(), _Task):
            if task.is_cancelled:
                raise Cancelled
            task.status = text, share

    def cancel(self) -> None:
        """Nothing comes of any work but the writes, whenever it ends."""
        for task in self._tasks:
            task.is_cancelled |= not task.writes
        self.busy_changed.emit()

    def start(
        self, work: Callable[[], T], done: Callable[[T], object], refused: Refusal = lambda _: None
    ) -> None:
        self._launch(_Task(work), done, refused)

    def write(self, work: Callable[[], T], done: Callable[[T], object], refused: Refusal) -> None:
        """Writes take turns, so that an older state of a file never replaces a newer one."""
        earlier = self._writes

        def in_turn() -> T:
            while earlier:
                earlier.pop().wait()
            return work()

        self._launch(_Task(in_turn, writes=True), done, refused)

    def finish_writing(self) -> None:
        """Waits for the writes, and calls back for each at once."""
        while writes := self._writes:
            self._deliver(writes[0])

    @contextmanager
    def holding_back_reads(self) -> Iterator[None]:
        """For a dialog about the open project, which must not be replaced behind it."""
        outer, held = self._held_back, list[_Task]()
        self._held_back = held
        try:
            yield
        finally:
            self._held_back = outer
            for task in held:
                QTimer.singleShot(0, self, partial(self._deliver, task))

    def abandon(self) -> None:
        """Waits for the threads, since leaving with one running aborts the process."""
        tasks, self._tasks = self._tasks, {}
        for task in tasks:
            task.is_cancelled = True
            task.wait()

    @property
    def _writes(self) -> list[_Task]:
        return [task for task in self._tasks if task.writes]

    def _launch(self, task: _Task, done: Callable[[T], object], refused: Refusal) -> None:
        self._tasks[task] = done, refused
        task.finished.connect(self._deliver_sender)
        task.start()
        self.busy_changed.emit()

    def _deliver_sender(self) -> None:
        if isinstance(task := self.sender(), _Task):
            self._deliver(task)

    def _deliver(self, task: _Task) -> None:
        if task not in self._tasks:
            return
        if self._held_back is not None and not task.writes:
            self._held_back.append(task)
            return
        task.wait()
        done, refused = self._tasks.pop(task)
        self.busy_changed.emit()
        if task.is_cancelled:
            return
        if isinstance(task.error, InputError):
            refused(task.error)
        elif task.error:
            raise task.error
        else:
            done(task.value)
