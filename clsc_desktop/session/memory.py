"""What the program remembers between runs: recent files, preferences and import choices."""

import json
import os
import re
from collections.abc import Sequence
from pathlib import Path

import cattrs
from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.questions import About, Answers

_MOST_RECENT, _MOST_MAPPINGS, _MOST_ANSWERS = 8, 200, 1000


def home_folder() -> Path:
    """For settings, autosaves and the log. CLSC_HOME moves it, as for a portable install."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("CLSC_HOME") or Path(shared) / "clsc-desktop")


def _kind_of(files: Sequence[Path]) -> str:
    return "|".join(sorted(re.sub(r"[\W\d_]+", "", file.stem.casefold()) for file in files))


class Memory:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._settings = QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        return str(self._settings.value("theme", "system"))

    @theme.setter
    def theme(self, name: str) -> None:
        self._settings.setValue("theme", name)

    @property
    def geometry(self) -> QByteArray:
        """The window's size and place, as Qt saves them."""
        saved = self._settings.value("geometry")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, saved: QByteArray) -> None:
        self._settings.setValue("geometry", saved)

    @property
    def scheduler(self) -> str:
        """The address of a Dask scheduler for batches, or nothing for this computer's cores."""
        return str(self._settings.value("scheduler", ""))

    @scheduler.setter
    def scheduler(self, address: str) -> None:
        self._settings.setValue("scheduler", address)

    @property
    def last_folder(self) -> Path:
        """Where the last file dialog ended, or else the user's documents."""
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        folders = (str(self._settings.value("folder", "")), documents)
        return next((Path(name) for name in folders if name and Path(name).is_dir()), Path.home())

    @last_folder.setter
    def last_folder(self, folder: Path) -> None:
        self._settings.setValue("folder", str(folder.resolve()))

    @property
    def recent_files(self) -> list[Path]:
        return [Path(str(name)) for name in self._list("recent")]

    def remember_file(self, path: Path) -> None:
        self.last_folder = path.parent
        files = dict.fromkeys([path.resolve(), *self.recent_files])
        self._keep("recent", [str(file) for file in files][:_MOST_RECENT])

    @property
    def mappings(self) -> list[RangeMapping]:
        try:
            return cattrs.structure(self._list("mappings"), list[RangeMapping])
        except cattrs.BaseValidationError:
            return []

    def remember_mappings(self, mappings: list[RangeMapping]) -> None:
        def place(one: RangeMapping) -> object:
            return one.sheet, one.area[:2], one.headers[:1] if one.matrix else one.headers

        places = set(map(place, mappings))
        kept = [*mappings, *(old for old in self.mappings if place(old) not in places)]
        self._keep("mappings", cattrs.unstructure(kept[:_MOST_MAPPINGS]))

    def answers_for(self, files: Sequence[Path]) -> list[tuple[str, str]]:
        """What was answered about these files, or about others whose names differ in digits.

        Each holds only where its question comes up on the same sheet, under the same headers.
        """
        kind = _kind_of(files)
        return [
            (About(text, scope, is_remembered=True), answer)
            for its_kind, text, scope, answer in self._answers
            if its_kind == kind
        ]

    def remember_answers(self, files: Sequence[Path], answers: Answers) -> None:
        """Those of an import's report, which has noted what each was given for."""
        kind = _kind_of(files)
        new = {(kind, str(a), a.scope): answer for a, answer in answers if isinstance(a, About)}
        kept = [old for old in self._answers if old[:3] not in new]
        self._keep("answers", [*((*key, one) for key, one in new.items()), *kept][:_MOST_ANSWERS])

    def forget_imports(self) -> None:
        self._keep("answers", [])
        self._keep("mappings", [])

    @property
    def _answers(self) -> list[tuple[str, str, str, str]]:
        try:
            return cattrs.structure(self._list("answers"), list[tuple[str, str, str, str]])
        except cattrs.BaseValidationError:
            return []

    def _list(self, key: str) -> list[object]:
        try:
            return list(json.loads(str(self._settings.value(key, "[]"))))
        except (TypeError, ValueError):
            return []

    def _keep(self, key: str, items: Sequence[object]) -> None:
        self._settings.setValue(key, json.dumps(items))
        self._settings.sync()
