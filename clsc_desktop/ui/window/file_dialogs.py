"""The dialogs that choose files. Each begins in the folder where the last one ended."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from clsc_desktop.session.memory import Memory
from clsc_desktop.ui.widgets import dialogs


class FileDialogs(QObject):
    def __init__(self, window: QWidget, memory: Memory) -> None:
        super().__init__(window)
        self._window, self._memory = window, memory

    @classmethod
    def around(cls, widget: QWidget) -> "FileDialogs":
        """Those of the window that a widget stands in."""
        found = widget.window().findChild(cls)
        assert found is not None
        return found

    def file(self, title: str, kinds: str) -> Path | None:
        return self._kept(QFileDialog.getOpenFileName(self._window, title, self._start, kinds)[0])

    def files(self, title: str, kinds: str) -> list[Path]:
        names, _ = QFileDialog.getOpenFileNames(self._window, title, self._start, kinds)
        return list(filter(None, map(self._kept, names)))

    def folder(self, title: str) -> Path | None:
        return self._kept(QFileDialog.getExistingDirectory(self._window, title, self._start))

    def new_file(self, title: str, suggestion: str, *kinds: tuple[str, str]) -> Path | None:
        """Each kind is a description and an ending, such as ".xlsx"."""
        filters = {f"{name} (*{suffix})": suffix for name, suffix in kinds}
        start = str(Path(self._start) / (suggestion + kinds[0][1]))
        name, chosen = QFileDialog.getSaveFileName(self._window, title, start, ";;".join(filters))
        if (path := self._kept(name)) is None or path.suffix.lower() in filters.values():
            return path
        path = Path(name + filters.get(chosen, kinds[0][1]))
        # The file dialog asked about the name without its ending.
        question = f"{path.name} exists already."
        is_refused = path.exists() and not dialogs.ask(self._window, title, question, ["Replace"])
        return None if is_refused else path

    @property
    def _start(self) -> str:
        return str(self._memory.last_folder)

    def _kept(self, name: str) -> Path | None:
        if not name:
            return None
        self._memory.last_folder = Path(name).parent
        return Path(name)
