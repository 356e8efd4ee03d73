"""New, open, import, save and export. Reading and writing run off the window's thread."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import new_network
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.worker import Worker
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage import project_file
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.exporting import network
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.storage.opening import is_project
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from clsc_desktop.ui.importing.adding_company import add_company
from clsc_desktop.ui.importing.flow import ImportFlow
from clsc_desktop.ui.importing.merge_dialog import TITLE
from clsc_desktop.ui.pdf.export import export_pdf_aside
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.window.file_dialogs import FileDialogs
from clsc_desktop.ui.window.leaving import Leaving

_SHEETS = " ".join(f"*{suffix}" for suffix in (*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES))
_ANY_NETWORK = f"Projects and workbooks (*{project_file.SUFFIX} {_SHEETS});;All files (*)"
_WORKBOOK = ("Excel workbook", ".xlsx")
_UNTITLED = "Untitled"


class FileCommands(QObject):
    opened = Signal()
    imported = Signal(object)  # The Report.
    finished = Signal(str)  # A line for the status bar.

    def __init__(
        self, window: QWidget, workspace: Workspace, commit_typing: Callable[[], object]
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, workspace.document
        self._ask = FileDialogs(window, workspace.memory)
        self._commit_typing = commit_typing

    def new(self) -> None:
        if self.may_discard():
            self._load(Project(new_network()), _UNTITLED)

    def choose_and_open(self) -> None:
        if path := self._ask.file("Open", _ANY_NETWORK):
            self.open(path)

    def choose_and_import(self) -> None:
        if paths := self._choose_several("Import from Excel"):
            self._import(paths, into_open_network=bool(self._document.name))

    def choose_and_import_folder(self) -> None:
        if folder := self._ask.folder("Import a folder of CSV files or workbooks"):
            self._import([folder], into_open_network=bool(self._document.name))

    def choose_and_assist(self) -> None:
        if paths := self._choose_several("Import assistant"):
            self._flow(paths, self._leaving()).assist()

    def choose_and_add_company(self) -> None:
        document = self._document
        if document.has_errors or document.missing_table:
            text = "Complete the open network first, and mend any errors in the Problems panel."
            dialogs.tell(self._window, TITLE, text)
        elif paths := self._ask.files(TITLE, _ANY_NETWORK):
            add_company(self._window, self._workspace, paths, self._company_added)

    def _company_added(self) -> None:
        self.imported.emit(self._document.project.import_notes.as_report())
        self.finished.emit("The company was added. The Alliance page shows what the allies save.")

    def forget_imports(self) -> None:
        self._workspace.memory.forget_imports()
        self.finished.emit("The next import will ask its questions again.")

    def open_several(self, paths: list[Path]) -> None:
        if len(paths) == 1 or any(map(is_project, paths)):
            self.open(next(filter(is_project, paths), paths[0]))
        else:
            self._import(paths, into_open_network=False)

    def open(self, path: Path) -> None:
        """The open document stays as it is unless the new one has been read in full."""
        if not is_project(path):
            self._import([path], into_open_network=False)
            return
        files, leaving = self._workspace.files, self._leaving()

        def adopt(project: Project) -> None:
            if leaving.is_agreed():
                self._workspace.memory.remember_file(path)
                self._load(project, path.stem, path)

        if leaving.is_agreed():
            files.cancel()
            files.start(partial(project_file.open_project, path), adopt, self._telling("Open"))

    def save(self) -> None:
        if path := self._workspace.saver.path:
            self._save_to(path)
        else:
            self.save_as()

    def save_as(self) -> None:
        kind = ("CLSC Desktop project", project_file.SUFFIX)
        if path := self._ask_path("Save the project", "", kind):
            self._save_to(path)

    def may_discard(self) -> bool:
        return self._leaving().is_agreed()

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
        if path := self._ask.new_file("Save a template", "template", _WORKBOOK):
            self._write(path, partial(network.export_template, path))

    def export_network(self) -> None:
        if path := self._ask_path("Export the network", " network", _WORKBOOK):
            self._write(path, partial(network.export_network, self._document.tables, path))

    def export_report(self, as_pdf: bool) -> None:
        document, result = self._document, self._document.shown
        kind = ("PDF", ".pdf") if as_pdf else _WORKBOOK
        path = self._ask_path("Export the report", " report", kind)
        if result is None or result.plan is None or path is None:
            return
        planner = self._workspace.planner
        planner.work_out_the_rest(result)
        with self._workspace.files.holding_back_reads():
            self._wait_for(planner.helper)
        contents = Contents.of(document.with_current_ranges(result), document.project)
        worth, trials = planner.capacity_worth(result), planner.trial_runs(result)
        contents = replace(contents, worth=worth, trials=trials)
        self._write(path, partial(export_pdf_aside if as_pdf else export_report, contents, path))

    def export_for_each_company(self) -> None:
        title, result = "A folder for the companies' reports", self._document.shown
        with self._workspace.files.holding_back_reads():
            folder = self._ask.folder(title)
        if result is None or result.plan is None or folder is None:
            return
        contents = Contents.of(self._document.with_current_ranges(result), self._document.project)
        writers = {".pdf": export_pdf_aside, ".xlsx": export_report}
        reports = {
            folder / f"{stem}{suffix}": partial(write, replace(contents, company=company))
            for company, stem in _report_names(result.network.chains).items()
            for suffix, write in writers.items()
        }
        if present := [path.name for path in reports if path.exists()]:
            question = f"The folder has {listed(present, most=4)} already."
            if not dialogs.ask(self._window, title, question, ["Replace"]):
                return

        def write_all() -> None:
            for path, write in reports.items():
                write(path)

        self.finished.emit(f"Writing {len(reports)} reports…")
        said = f"Wrote a PDF and a workbook for {listed(result.network.chains)} to {folder.name}."
        self._workspace.files.write(
            write_all, lambda _: self.finished.emit(said), self._telling("Export")
        )

    def _wait_for(self, helper: Worker) -> None:
        if not helper.is_busy:
            return
        text = "Working out the last figures for the report, such as the saving…"
        dialog = QProgressDialog(text, "Export without them", 0, 0, self._window)
        dialog.setWindowTitle("Export the report")

        def end_if_done() -> None:
            if not helper.is_busy:
                dialog.accept()

        helper.state_changed.connect(end_if_done)
        dialog.exec()
        helper.state_changed.disconnect(end_if_done)
        dialog.deleteLater()

    def _choose_several(self, title: str) -> list[Path]:
        return self._ask.files(title, f"Workbooks and CSV ({_SHEETS});;All files (*)")

    def _ask_path(self, title: str, tag: str, kind: tuple[str, str]) -> Path | None:
        name = _as_file_name(self._document.name)
        with self._workspace.files.holding_back_reads():
            return self._ask.new_file(title, name + tag, kind)

    def _load(
        self, project: Project, name: str, path: Path | None = None, is_saved: bool = True
    ) -> None:
        self._workspace.files.cancel()  # What is still being read was for the project that goes.
        self._document.load(project, name, path, is_saved)
        self.imported.emit(project.import_notes.on(project.tables).as_report())
        self.opened.emit()

    def _leaving(self) -> Leaving:
        return Leaving(self._window, self._workspace, self._commit_typing, self.save)

    def _import(self, paths: list[Path], into_open_network: bool) -> None:
        leaving = self._leaving()
        if not into_open_network:
            if not leaving.is_agreed():
                return
            self._workspace.files.cancel()
        self._flow(paths, leaving).start(into_open_network)

    def _flow(self, paths: list[Path], leaving: Leaving) -> ImportFlow:
        first = paths[0] if len(paths) == 1 else paths[0].resolve().parent

        def adopt(imported: Imported, into_open_network: bool) -> None:
            if into_open_network:
                notes = self._document.project.import_notes.after(imported)
                self._document.edit(
                    f"Import {first.name}", tables=imported.tables, import_notes=notes
                )
                self.opened.emit()
            else:
                self._load(Project.of(imported), first.stem or _UNTITLED)
            if first.parent != EXAMPLES:
                self._workspace.memory.remember_file(paths[0])
                self.imported.emit(imported.report)

        return ImportFlow(self._window, self._workspace, paths, adopt, leaving, self._commit_typing)

    def _save_to(self, path: Path) -> None:
        def saved() -> None:
            self._workspace.memory.remember_file(path)
            self.finished.emit(f"Saved {path.name}.")

        self._workspace.saver.save(path, saved, self._telling("Save"))

    def _write(self, path: Path, work: Callable[[], None]) -> None:
        self._workspace.files.write(
            work, lambda _: self.finished.emit(f"Wrote {path.name}."), self._telling("Export")
        )

    def _telling(self, title: str) -> Callable[[InputError], None]:
        return lambda error: dialogs.tell(self._window, title, str(error))


def _as_file_name(name: str) -> str:
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name)


def _report_names(companies: Iterable[str]) -> dict[str, str]:
    """No two are the same to a file system, or one company would get another's report."""
    names: dict[str, str] = {}
    for number, company in enumerate(companies, 1):
        name = f"Report for {_as_file_name(company)}"
        is_taken = name.casefold() in map(str.casefold, names.values())
        names[company] = f"{name} ({number})" if is_taken else name
    return names
