"""Starts Qt and the window."""

import logging
import sys
from pathlib import Path

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from clsc_desktop.session.memory import home_folder
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.bundled import RESOURCES
from clsc_desktop.ui.window.crash_guard import CrashGuard
from clsc_desktop.ui.window.main_window import MainWindow


class _Application(QApplication):
    file_requested = Signal(object)

    def __init__(self, arguments: list[str]) -> None:
        super().__init__(arguments)
        # Left to itself, Python may collect a widget inside another's destructor, and deadlock.
        self._collector = GarbageCollector(interval=0.5)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):  # How macOS passes a double-clicked file.
            self.file_requested.emit(Path(event.file()))
        return super().event(event)


def run(file: Path | None) -> int:
    application = _Application(["clsc-desktop"])
    application.setDesktopFileName("clsc-desktop")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.png")))
    workspace = Workspace(home_folder())
    window = MainWindow(workspace)
    guard = CrashGuard(window, workspace)
    sys.excepthook = guard.handle
    logging.getLogger("clsc_desktop").addHandler(guard.log_handler())
    application.file_requested.connect(window.files.open)
    window.show()

    def begin() -> None:
        window.files.offer_recovery()
        if file and not workspace.document.name:
            window.files.open(file)

    QTimer.singleShot(0, begin)
    return application.exec()
