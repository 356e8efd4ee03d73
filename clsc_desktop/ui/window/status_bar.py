"""The running solve or import: its step and progress, and Stop or Cancel."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.widgets.widgets import Label, button


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workspace = workspace
        self._workers = (workspace.planner.worker, workspace.what_if.refiner)
        self.progress, self._spinner = Label(wrap=False), QProgressBar(maximum=0, textVisible=False)
        self._spinner.setFixedSize(90, 8)
        tip = "Stop, and keep the best plan so far (Esc)"
        self.stop = button("Stop", workspace.stop, "link", tip)
        tip = "Show or hide the Problems panel"
        self.problems = button("No problems", lambda: None, "link", tip)
        self.cancel = button("Cancel", workspace.files.cancel, "link", "Cancel the import (Esc)")
        for widget in (self.progress, self._spinner, self.stop, self.cancel, self.problems):
            self.addPermanentWidget(widget)
        self._clock = QTimer(self, interval=100)
        self._clock.timeout.connect(self._refresh)
        workspace.files.busy_changed.connect(self._refresh)
        for worker in self._workers:
            worker.state_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        running = next((worker for worker in self._workers if worker.is_busy), None)
        files = self._workspace.files
        text, share = files.status or ("Working on the file" if files.is_busy else "", None)
        if text:
            text += "…" if share is None else f", {share:.0%}".replace("%", " %")
        self._spinner.setMaximum(0 if share is None or running else 100)
        self._spinner.setValue(round(100 * (share or 0)))
        self.cancel.setVisible(files.status is not None)
        if running:
            step, gap = running.step
            gap_text = "" if gap is None else f"gap {formats.number(gap, 4)}"
            text = "  ·  ".join(filter(None, [step, gap_text, f"{running.seconds:.0f} s"]))
        self.progress.say(text)
        self._spinner.setVisible(bool(text))
        self.stop.setVisible(running is not None)
        self._clock.start() if running or files.is_busy else self._clock.stop()
