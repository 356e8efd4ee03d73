"""Runs file work and checks off the window's thread."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, Signal

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.progress import Cancelled

T = TypeVar("T")
_SWITCH_SECONDS = 0.0005


class _Task(QThread):
    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__()
        self._work = work
        self.value: Any = None
        self.error: Exception | None = None
        self.status: tuple[str, float | None] | None = (
            None  # Only work that tells can be cancelled.
        )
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
        self._tasks: dict[
            _Task, tuple[Callable[[Any], object], Callable[[InputError], object]]
        ] = {}

    @property
    def is_busy(self) -> bool:
        return any(not task.is_cancelled for task in self._tasks)

    @property
    def status(self) -> tuple[str, float | None] | None:
        """What the work that can be cancelled last told."""
        return next((t.status for t in self._tasks if t.status and not t.is_cancelled), None)

    def tell(self, text: str, share: float | None) -> None:
        """For the work to call, on its own thread."""
        if isinstance(task := QThread.currentThread(), _Task):
            if task.is_cancelled:
                raise Cancelled
            task.status = text, share

    def cancel(self) -> None:
        """Nothing comes of that work, whenever it ends."""
        for task in self._tasks:
            task.is_cancelled |= task.status is not None
        self.busy_changed.emit()

    def start(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        refused: Callable[[InputError], object] = lambda _: None,
    ) -> None:
        task = _Task(work)
        self._tasks[task] = done, refused
        task.finished.connect(self._deliver)
        task.start()
        self.busy_changed.emit()

    def abandon(self) -> None:
        """Waits for the threads, since leaving with one running aborts the process."""
        tasks, self._tasks = self._tasks, {}
        for task in tasks:
            task.is_cancelled = True
            task.wait()

    def _deliver(self) -> None:
        task = self.sender()
        if not isinstance(task, _Task) or task not in self._tasks:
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
