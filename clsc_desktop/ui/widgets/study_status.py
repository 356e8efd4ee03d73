"""The line above a study that says when it is not what the planner may take it for."""

from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.widgets.plan_status import STALE
from clsc_desktop.ui.widgets.widgets import Label


class StudyStatus(Label):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._document, self._researcher = workspace.document, workspace.researcher

    def present(self, study: Study | None) -> None:
        sentences = [self._researcher.setback(type(study))] if study else []
        if study and not study.holds_for(self._document.tables):
            sentences.append(f"{STALE}.")
        self.say(" ".join(filter(None, sentences)), "warning")
