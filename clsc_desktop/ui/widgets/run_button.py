"""A button that starts a batch, and stops it while it runs."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton

from clsc_desktop.session.worker import Worker
from clsc_desktop.ui.navigation import Navigation


class RunButton(QPushButton):
    def __init__(
        self, text: str, run: Callable[[], object], worker: Worker, navigation: Navigation
    ) -> None:
        super().__init__(text)
        self._text, self._run, self._worker, self._navigation = text, run, worker, navigation
        self.setProperty("role", "primary")
        self.clicked.connect(self._run_or_stop)
        worker.state_changed.connect(self._show_state)
        self._show_state()

    def _show_state(self) -> None:
        self.setText("Stop" if self._worker.is_busy else self._text)

    def _run_or_stop(self) -> None:
        if self._worker.is_busy:
            self._worker.stop()
        elif self._navigation.can_solve():
            self._run()
