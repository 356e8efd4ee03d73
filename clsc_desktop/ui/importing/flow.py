"""From chosen files to an import: by itself where the layout is plain, or else by the assistant."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import TypeAlias

from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal, proposals_for
from clsc_desktop.storage.importing.assistant.referral import OtherLayoutError, plain_import
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.workbook import (
    Imported,
    LayoutError,
    decoded_sheets,
)
from clsc_desktop.storage.sheets import read_several
from clsc_desktop.storage.sheets.grid import Grid
from clsc_desktop.ui.importing.assistant import Assistant
from clsc_desktop.ui.importing.questions import import_with_questions
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.window.leaving import Leaving

Adopter: TypeAlias = Callable[[Imported, bool], object]  # With whether it holds the open network.


class ImportFlow:
    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        files: Sequence[Path],
        adopt: Adopter,
        leaving: Leaving | None,  # None for a file that neither joins nor replaces the open tables.
        commit_typing: Callable[[], object],
    ) -> None:
        self._window, self._workspace, self._files, self._adopt = window, workspace, files, adopt
        self._leaving, self._commit_typing = leaving, commit_typing
        self._read = cache(partial(read_several, files, tell=workspace.files.tell))

    def start(self, into_open_network: bool) -> None:
        memory, document = self._workspace.memory, self._workspace.document
        base = document.tables if into_open_network else None

        def importer(answers: Answers) -> Imported:
            return plain_import(read, None, base, answers)

        def read(encoding: str | None) -> list[Grid]:
            grids = self._read(encoding)
            self._workspace.files.tell("Making out the tables", None)
            return grids

        def done(imported: Imported) -> None:
            memory.remember_answers(self._files, imported.report.answers)
            self._commit_typing()
            if into_open_network and document.tables != base:
                self.start(into_open_network)  # Again, on top of what was edited meanwhile.
            elif into_open_network or self._leaving is None or self._leaving.is_agreed():
                self._adopt(imported, into_open_network)

        answers = memory.answers_for(self._files)
        import_with_questions(
            self._window, self._workspace.files, importer, answers, done, self._refused
        )

    def assist(self) -> None:
        """Asks first for the encoding, if that is unclear."""
        memory, files = self._workspace.memory, self._workspace.files
        known = self._workspace.document.tables if self._leaving else Tables()
        remembered = memory.mappings

        def decoded(answers: Answers) -> Imported:
            report = Report(answers=answers)
            decoded_sheets(self._read, None, report)
            return Imported(Tables(), report)

        def propose(answers: Answers) -> tuple[list[Grid], list[Proposal]]:
            grids = decoded_sheets(self._read, None, Report(answers=answers))
            return grids, proposals_for(grids, known, remembered)

        def settled(imported: Imported) -> None:
            memory.remember_answers(self._files, imported.report.answers)
            search = partial(propose, imported.report.answers)
            files.start(search, self._show_assistant, self._refused)

        answers = memory.answers_for(self._files)
        import_with_questions(self._window, files, decoded, answers, settled, self._refused)

    def _show_assistant(self, found: tuple[list[Grid], list[Proposal]]) -> None:
        if not found[0]:
            dialogs.tell(self._window, "Import", f"{self._files[0].name} is empty.")
            return
        dialog = Assistant(self._window, self._workspace, self._files, *found, self._leaving)
        dialog.confirmed.connect(self._adopt)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _refused(self, error: InputError) -> None:
        if not isinstance(error, LayoutError):
            dialogs.tell(self._window, "Import", str(error))
            return
        required = (table.name for table in schema.TABLES.values() if table.required)
        is_foreign = isinstance(error, OtherLayoutError) or not all(
            map(error.report.origins.get, required)
        )
        reasons = "\n".join(str(error).splitlines()[:6])
        if is_foreign or dialogs.ask(self._window, "Import", reasons, ["Use the import assistant"]):
            self.assist()
