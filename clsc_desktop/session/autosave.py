"""Keeps a copy of unsaved work, and finds the copies that a crash has left behind."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from clsc_desktop.domain.problems import InputError
from clsc_desktop.session.background import Background
from clsc_desktop.session.document import Document
from clsc_desktop.storage.files import explained_os_errors
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import SUFFIX, save_project

_DELAY_MS = 1500


@dataclass(frozen=True)
class Orphan:
    """The unsaved work of a program that is no longer running."""

    file: Path

    @property
    def name(self) -> str:
        with suppress(OSError):
            return self.file.with_suffix(".name").read_text(encoding="utf-8", errors="replace")
        return "Recovered"

    def discard(self) -> None:
        for suffix in (SUFFIX, ".name"):
            with suppress(OSError):
                self.file.with_suffix(suffix).unlink()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document, self._folder = document, folder
        self.file = folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_of(self.file)
        self._writer = Background(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save_in_background)
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._drop_if_saved)

    def orphans(self) -> list[Orphan]:
        """Newest first. A copy whose lock is held belongs to a window that is still open."""
        files = sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda file: -file.stat().st_mtime)
        return [Orphan(file) for file in files if file != self.file and _lock_of(file).tryLock(0)]

    def save_now(self) -> None:
        self._writer.abandon()
        self._write(self._document.project, self._document.name)

    def close(self) -> None:
        self._timer.stop()
        self._writer.abandon()
        Orphan(self.file).discard()
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # Not restarted, or steady typing would never be saved.
            self._timer.start()

    def _save_in_background(self) -> None:
        project, name = self._document.project, self._document.name
        if self._writer.is_busy:
            self._timer.start()
        elif self._document.is_modified:
            write = partial(self._write, project, name)
            self._writer.start(write, self._drop_if_saved, self._complain)
        else:
            self._drop_if_saved()

    def _drop_if_saved(self, _: object = None) -> None:
        """At once, or a crash would offer the older copy in place of the saved file."""
        if not self._document.is_modified and not self._writer.is_busy:
            Orphan(self.file).discard()

    def _write(self, project: Project, name: str) -> None:
        with explained_os_errors(self.file, "write"):
            self._folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            self.file.with_suffix(".name").write_text(name, encoding="utf-8", errors="replace")
        save_project(project, self.file)

    def _complain(self, error: InputError) -> None:
        self.failed.emit(f"Autosave failed. {error}")


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only once its process is gone, however old it is.
    return lock
