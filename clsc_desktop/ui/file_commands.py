"""New, open, import, save and export. Reading and writing run off the window's thread."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QStandardPaths, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from clsc_desktop.domain.parsing import DecimalMark
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import new_network
from clsc_desktop.session.background import T
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage import project_file
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.exporting import network
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import Imported, LayoutError, import_file
from clsc_desktop.storage.opening import is_project
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, read_grids
from clsc_desktop.storage.sheets.grid import Grid
from clsc_desktop.ui import dialogs
from clsc_desktop.ui.importing.dialog import RangeDialog
from clsc_desktop.ui.importing.questions import ask_decimal_mark
from clsc_desktop.ui.pdf_report import export_pdf

_SHEETS = " ".join(f"*{suffix}" for suffix in (*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES))
_WORKBOOK = ("Excel workbook", ".xlsx")
_UNTITLED = "Untitled"


class FileCommands(QObject):
    opened = Signal()
    imported = Signal(object)  # The Report.
    finished = Signal(str)  # A line for the status bar.

    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, workspace.document

    def new(self) -> None:
        if self.may_discard():
            self._load(Project(new_network()), _UNTITLED)

    def choose_and_open(self) -> None:
        kinds = f"Projects and workbooks (*{project_file.SUFFIX} {_SHEETS});;All files (*)"
        if path := self._choose("Open", kinds):
            self.open(path)

    def choose_and_import(self) -> None:
        if path := self._choose("Import from Excel"):
            self._import(path, into_open_network=bool(self._document.name))

    def choose_and_import_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self._window, "Import a folder of CSV files", str(self._folder)
        ):
            self._import(Path(name), into_open_network=bool(self._document.name))

    def choose_and_import_range(self) -> None:
        if path := self._choose("Import a range"):
            self.import_range(path)

    def open(self, path: Path) -> None:
        """The open document stays as it is unless the new one has been read in full."""

        def adopt(project: Project) -> None:
            if self.may_discard():
                self._workspace.memory.remember_file(path)
                self._load(project, path.stem, path)

        if is_project(path):
            self._run("Open", partial(project_file.open_project, path), adopt)
        else:
            self._import(path, into_open_network=False)

    def import_range(self, path: Path) -> None:
        def show(grids: list[Grid]) -> None:
            if not any(grid.rows for grid in grids):
                dialogs.tell(self._window, "Import a range", f"{path.name} is empty.")
                return
            if not self._document.name:
                self.new()
            dialog = RangeDialog(self._window, self._workspace, path.name, grids)
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

        self._run("Import a range", partial(read_grids, path), show)

    def save(self, wait: bool = False) -> bool:
        return (
            self._save_to(self._document.path, wait) if self._document.path else self.save_as(wait)
        )

    def save_as(self, wait: bool = False) -> bool:
        path = self._ask_path("Save the project", "", ("CLSC Desktop project", project_file.SUFFIX))
        return path is not None and self._save_to(path, wait)

    def may_discard(self) -> bool:
        if not self._document.is_modified:
            return True
        question = f"{self._document.name} has changes that are not saved."
        answer = dialogs.ask(self._window, "Unsaved work", question, ["Save", "Discard"])
        return self.save(wait=True) if answer == "Save" else answer == "Discard"

    def offer_recovery(self) -> None:
        for orphan in self._workspace.autosave.orphans():
            question = f'CLSC Desktop ended without saving your work on "{orphan.name}".'
            answer = dialogs.ask(
                self._window, "Recover work", question, ["Recover", "Discard"], "Later"
            )
            if answer == "Discard":
                orphan.discard()
            elif answer:
                try:
                    self._load(project_file.open_project(orphan.file), orphan.name, is_saved=False)
                    self._workspace.autosave.save_now()
                    orphan.discard()
                except InputError as error:
                    dialogs.tell(self._window, "Recover work", str(error))
                return

    def export_template(self) -> None:
        if path := dialogs.ask_save_path(
            self._window, "Save a template", self._folder / "template.xlsx", _WORKBOOK
        ):
            self._write(path, partial(network.export_template, path))

    def export_network(self) -> None:
        if path := self._ask_path("Export the network", " network", _WORKBOOK):
            self._write(path, partial(network.export_network, self._document.tables, path))

    def export_report(self, as_pdf: bool) -> None:
        document, result = self._document, self._document.shown
        path = self._ask_path(
            "Export the report", " report", ("PDF", ".pdf") if as_pdf else _WORKBOOK
        )
        if result is None or result.plan is None or path is None:
            return
        extras = document.baseline_for(result), document.project.curves_from(result)
        if not as_pdf:
            self._write(path, partial(export_report, result, path, *extras))
            return
        try:  # Charts are widgets, and can only be drawn on the window's thread.
            export_pdf(result, path, *extras)
            self.finished.emit(f"Wrote {path.name}.")
        except InputError as error:
            dialogs.tell(self._window, "Export the report", str(error))

    @property
    def _folder(self) -> Path:
        recent = self._workspace.memory.recent_files
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        folder = recent[0].parent if recent else Path(documents)
        return folder if folder.is_dir() else Path.home()

    def _choose(
        self, title: str, kinds: str = f"Workbooks and CSV ({_SHEETS});;All files (*)"
    ) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._folder), kinds)
        return Path(name) if name else None

    def _ask_path(self, title: str, tag: str, kind: tuple[str, str]) -> Path | None:
        name = re.sub(r'[\\/:*?"<>|]', "_", self._document.name)
        return dialogs.ask_save_path(
            self._window, title, self._folder / f"{name}{tag}{kind[1]}", kind
        )

    def _load(
        self, project: Project, name: str, path: Path | None = None, is_saved: bool = True
    ) -> None:
        self._workspace.files.abandon()  # A save that ends late must not name the new document.
        self._document.load(project, name, path, is_saved)
        self.imported.emit(Report())
        self.opened.emit()

    def _import(self, path: Path, into_open_network: bool, mark: DecimalMark | None = None) -> None:
        document = self._document

        def adopt(imported: Imported) -> None:
            if imported.report.ambiguous:
                if chosen := ask_decimal_mark(self._window, imported.report):
                    self._import(path, into_open_network, chosen)
                return
            if into_open_network:
                document.edit(f"Import {path.name}", tables=imported.tables)
                self.opened.emit()
            elif self.may_discard():
                self._load(Project(imported.tables), path.stem)
            else:
                return
            if path.parent != EXAMPLES:
                self._workspace.memory.remember_file(path)
                self.imported.emit(imported.report)

        def refused(error: InputError) -> None:
            if not isinstance(error, LayoutError):
                dialogs.tell(self._window, "Import", str(error))
            elif dialogs.ask(
                self._window, "Import", "\n".join(str(error).splitlines()[:6]), ["Import a range…"]
            ):
                self.import_range(path)

        base = document.tables if into_open_network else None
        self._workspace.files.start(partial(import_file, path, mark, base), adopt, refused)

    def _save_to(self, path: Path, wait: bool) -> bool:
        project = self._document.project

        def saved(_: None = None) -> None:
            self._workspace.memory.remember_file(path)
            self._document.mark_saved(path, project)
            self.finished.emit(f"Saved {path.name}.")

        if not wait:
            self._run("Save", partial(project_file.save_project, project, path), saved)
            return True
        try:
            project_file.save_project(project, path)
        except InputError as error:
            dialogs.tell(self._window, "Save", str(error))
            return False
        saved()
        return True

    def _write(self, path: Path, work: Callable[[], None]) -> None:
        self._run("Export", work, lambda _: self.finished.emit(f"Wrote {path.name}."))

    def _run(self, title: str, work: Callable[[], T], done: Callable[[T], object]) -> None:
        self._workspace.files.start(
            work, done, lambda error: dialogs.tell(self._window, title, str(error))
        )
