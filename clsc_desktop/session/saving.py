"""Saves the open project in the background, and tells the document what its file now holds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from clsc_desktop.domain.problems import InputError
from clsc_desktop.session.background import Background, Refusal
from clsc_desktop.session.document import Document
from clsc_desktop.storage import project_file
from clsc_desktop.storage.project import Project


@dataclass(frozen=True, eq=False)
class _Save:
    project: Project
    path: Path


class Saver:
    def __init__(self, document: Document, files: Background) -> None:
        self._document, self._files = document, files
        self._under_way: list[_Save] = []  # Only those of the project that is open.
        document.replaced.connect(self._under_way.clear)

    @property
    def path(self) -> Path | None:
        """Where Save goes. A name counts from when it is given, unless its save fails."""
        return self._under_way[-1].path if self._under_way else self._document.path

    def save(self, path: Path, done: Callable[[], object], refused: Refusal) -> None:
        save = _Save(self._document.project, path)

        def written(_: None) -> None:
            if save in self._under_way:
                self._under_way.remove(save)
                self._document.mark_saved(path, save.project)
            done()

        def failed(error: InputError) -> None:
            if save in self._under_way:
                self._under_way.remove(save)
            refused(error)

        self._under_way.append(save)
        self._files.write(partial(project_file.save_project, save.project, path), written, failed)
