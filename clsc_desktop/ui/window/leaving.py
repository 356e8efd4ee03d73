"""The question about unsaved work, before another project takes its place."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.widgets import dialogs


class Leaving:
    """One attempt to leave the open project. Agreeing to it discards nothing yet."""

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        commit_typing: Callable[[], object],
        save: Callable[[], object],
    ) -> None:
        self._window, self._document, self._files = window, workspace.document, workspace.files
        self._commit_typing, self._save = commit_typing, save
        self._given_up: Project | None = None

    def is_agreed(self) -> bool:
        """Call it before slow work and again after. It asks again only about new changes."""
        with self._files.holding_back_reads():
            self._commit_typing()
            self._files.finish_writing()
            if self._has_work_to_lose() and not self._ask():
                return False
        self._given_up = self._document.project
        return True

    def _has_work_to_lose(self) -> bool:
        document, given_up = self._document, self._given_up
        return document.is_modified and (given_up is None or document.has_changed_since(given_up))

    def _ask(self) -> bool:
        changes = "changes" if self._given_up is None else "new changes"
        question = f"{self._document.name} has {changes} that are not saved."
        answer = dialogs.ask(self._window, "Unsaved work", question, ["Save", "Discard"])
        if answer != "Save":
            return answer == "Discard"
        self._save()
        self._files.finish_writing()
        return not self._document.is_modified
