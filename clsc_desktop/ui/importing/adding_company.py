"""From a further company's file, through the import, to the dialog that merges it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from clsc_desktop.domain.problems import InputError
from clsc_desktop.session.merging import MergeDraft
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.company_files import CompanyFile, open_company
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.storage.opening import Opened, is_project
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.importing.flow import ImportFlow
from clsc_desktop.ui.importing.merge_dialog import TITLE, MergeDialog
from clsc_desktop.ui.widgets import dialogs


def add_company(
    window: QWidget, workspace: Workspace, paths: Sequence[Path], added: Callable[[], object]
) -> None:
    """Several files are the tables of one company, which is named after their folder."""

    def show(file: CompanyFile) -> None:
        dialog = MergeDialog(window, MergeDraft(workspace, [file]))
        dialog.accepted.connect(added)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def refused(error: InputError) -> None:
        lead = "The file cannot be added as it is. Mend it in Excel, or open it here by itself."
        dialogs.tell(window, TITLE, f"{lead}\n{error}")

    def adopt(imported: Imported, _: bool) -> None:
        path = paths[0] if len(paths) == 1 else paths[0].resolve().parent
        opened = Opened(Project.of(imported), imported.report)
        workspace.files.start(partial(CompanyFile.of, path, opened), show, refused)

    if project := next(filter(is_project, paths), None):
        workspace.files.start(partial(open_company, project, {}, assist=False), show, refused)
    else:
        ImportFlow(window, workspace, paths, adopt, None, lambda: None).start(False)
