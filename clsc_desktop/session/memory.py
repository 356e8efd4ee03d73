"""What the program remembers between runs: recent files, the theme and import mappings."""

import json
import os
from pathlib import Path

import cattrs
from PySide6.QtCore import QSettings, QStandardPaths

from clsc_desktop.storage.importing.mapping import RangeMapping

_MOST_RECENT, _MOST_MAPPINGS = 8, 50


def home_folder() -> Path:
    """For settings, autosaves and the log. CLSC_HOME moves it, as for a portable install."""
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("CLSC_HOME") or Path(shared) / "clsc-desktop")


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
    def recent_files(self) -> list[Path]:
        return [Path(str(name)) for name in self._list("recent")]

    def remember_file(self, path: Path) -> None:
        files = dict.fromkeys([path.resolve(), *self.recent_files])
        self._keep("recent", [str(file) for file in files][:_MOST_RECENT])

    @property
    def mappings(self) -> list[RangeMapping]:
        try:
            return cattrs.structure(self._list("mappings"), list[RangeMapping])
        except cattrs.BaseValidationError:
            return []

    def remember_mapping(self, mapping: RangeMapping) -> None:
        def place(one: RangeMapping) -> object:
            return one.sheet, one.area[:2], one.headers[:1] if one.matrix else one.headers

        kept = [mapping, *(old for old in self.mappings if place(old) != place(mapping))]
        self._keep("mappings", cattrs.unstructure(kept[:_MOST_MAPPINGS]))

    def _list(self, key: str) -> list[object]:
        try:
            return list(json.loads(str(self._settings.value(key, "[]"))))
        except (TypeError, ValueError):
            return []

    def _keep(self, key: str, items: list[str]) -> None:
        self._settings.setValue(key, json.dumps(items))
        self._settings.sync()
