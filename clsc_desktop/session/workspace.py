"""Everything behind one window. Each view is handed this, and nothing is looked up globally."""

from pathlib import Path

from clsc_desktop.jobs.dask_extra import has_dask
from clsc_desktop.session.autosave import Autosave
from clsc_desktop.session.background import Background
from clsc_desktop.session.document import Document
from clsc_desktop.session.memory import Memory
from clsc_desktop.session.planner import Planner
from clsc_desktop.session.saving import Saver
from clsc_desktop.session.sensitivity import Sensitivity
from clsc_desktop.session.studies import Researcher
from clsc_desktop.session.what_if import WhatIf


class Workspace:
    def __init__(self, home: Path) -> None:
        self.memory = Memory(home)
        self.document = document = Document()
        self.files = Background(document)
        self.saver = Saver(document, self.files)
        self.autosave = Autosave(document, home / "autosave")
        self.planner = planner = Planner(document)
        self.what_if = what_if = WhatIf(document)
        self.sensitivity = Sensitivity(document, what_if, planner.worker)
        self.researcher = Researcher(document, planner.worker)
        self.workers = (planner.worker, what_if.refiner, what_if.previewer, planner.helper)
        if has_dask():  # The address may be left from another installation, which had it.
            planner.worker.scheduler = self.memory.scheduler

    def use_scheduler(self, address: str) -> None:
        self.memory.scheduler = self.planner.worker.scheduler = address

    def stop(self) -> None:
        self.files.cancel()
        self.planner.worker.stop()
        self.what_if.refiner.stop()

    def close(self) -> None:
        for worker in self.workers:
            worker.cancel()
        for worker in self.workers:  # Only now, so that they all stop side by side.
            worker.close()
        self.what_if.close()
        self.files.abandon()
        self.document.close()
        self.autosave.close()
