"""Turns an unexpected error into a log entry, a saved copy of the work and a dialog."""

import logging
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from clsc_desktop import __version__
from clsc_desktop.domain.problems import InputError
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.project_file import SUFFIX, save_project
from clsc_desktop.ui.widgets import dialogs


class CrashGuard(QObject):
    """Install `handle` as `sys.excepthook`."""

    _caught = Signal(str)

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._document, folder = window, workspace.document, workspace.memory.folder
        self.log_file, self.copy = folder / "errors.log", folder / f"rescued{SUFFIX}"
        self._told: set[str] = set()
        # Queued, since the error may come from a paint event or from another thread.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def handle(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details not in self._told:  # An error in painting would otherwise never let go.
            self._told.add(details)
            self._caught.emit(details)

    def _tell(self, details: str) -> None:
        lines = ["Something went wrong that should not have. You can go on working."]
        try:
            self._log(details)
            lines.append(f"The details are in {self.log_file}.")
            if self._document.name:
                save_project(self._document.project, self.copy)
                lines.append(f"A copy of your work is in {self.copy}.")
        except (OSError, InputError):
            lines.append("No copy of your work could be made: please save it now.")
        dialogs.tell(self._window, "Unexpected error", "\n".join(lines), details)

    def log_handler(self) -> logging.Handler:
        """For what goes wrong without stopping the work, such as a proof that fails its check."""
        with suppress(OSError):
            self.log_file.parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            self.log_file, maxBytes=2**20, backupCount=1, encoding="utf-8", delay=True
        )
        layout = f"%(asctime)s CLSC Desktop {__version__}\n%(message)s"
        handler.setFormatter(logging.Formatter(layout))
        return handler

    def _log(self, details: str) -> None:
        self.log_file.parent.mkdir(parents=True, exist_ok=True)
        handler = self.log_handler()
        handler.emit(logging.makeLogRecord({"msg": details}))
        handler.close()
