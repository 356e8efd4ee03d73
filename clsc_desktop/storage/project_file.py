"""The .clsc file: a ZIP archive with one JSON document. docs/files.md describes it."""

import json
import zipfile
import zlib
from pathlib import Path
from typing import Any

import cattrs

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.schema import TABLES
from clsc_desktop.domain.tables.tables import Allowance, Cell, Rows, Tables, Unreadable
from clsc_desktop.storage import project_layout
from clsc_desktop.storage.files import explained_os_errors, replacing
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_migrations import MIGRATIONS
from clsc_desktop.storage.sheets.grid import MOST_UNPACKED_BYTES

SUFFIX = ".clsc"
VERSION = 3
_MEMBER = "project.json"
_BESIDE_THE_SHEETS = _AT, _UNSOLD, _ALLOWED = ("confidence", "unsold", "allowances")


def save_project(project: Project, path: Path) -> None:
    pool = _SheetPool([])
    content = pool.converter().unstructure(project)
    document = {"format": "clsc", "version": VERSION, "project": content, "sheets": pool.stored}
    with replacing(path) as stream, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_MEMBER, json.dumps(document, separators=(",", ":")), compresslevel=3)


def open_project(path: Path) -> Project:
    try:
        with explained_os_errors(path, "read"), zipfile.ZipFile(path) as archive:
            if archive.getinfo(_MEMBER).file_size > MOST_UNPACKED_BYTES:
                raise ValueError("too large")
            document = json.loads(archive.read(_MEMBER))
        if document["version"] > VERSION:
            message = f"{path.name} was saved by a newer version of CLSC Desktop."
            raise InputError.single("newer_format", message, "Update the program to open it.")
        for version in range(document["version"], VERSION):
            for step in MIGRATIONS[version]:
                step(document)
        return _SheetPool(document["sheets"]).converter().structure(document["project"], Project)
    except (
        zipfile.BadZipFile, zlib.error, cattrs.BaseValidationError, EOFError, LookupError,
        RuntimeError, TypeError, ValueError,
    ) as error:  # fmt: skip
        message = f"{path.name} is damaged, or is not a CLSC Desktop project."
        raise InputError.single("damaged_file", message, "Use an earlier copy.") from error


class _SheetPool:
    """Every plan keeps the tables that it was solved on, so each distinct sheet is stored once."""

    def __init__(self, stored: list[dict[str, Any]]) -> None:
        self.stored = stored
        self._numbers: dict[tuple[str, Rows], int] = {}
        self._loaded: dict[int, Rows] = {}

    def converter(self) -> cattrs.Converter:
        converter = project_layout.converter()
        converter.register_unstructure_hook(Tables, self._store)
        converter.register_structure_hook(Tables, self._load)
        return converter

    def _store(self, tables: Tables) -> dict[str, Any]:
        numbers: dict[str, Any] = {} if tables.confidence is None else {_AT: tables.confidence}
        if tables.unsold:
            numbers[_UNSOLD] = sorted(tables.unsold)
        if tables.allowances is not None:
            numbers[_ALLOWED] = tables.allowances
        for name, rows in tables.sheets.items():
            number = numbers[name] = self._numbers.setdefault((name, rows), len(self.stored))
            if number == len(self.stored):
                encoded = [[_encoded(cell) for cell in row] for row in rows]
                self.stored.append({"columns": TABLES[name].names, "rows": encoded})
        return numbers

    def _load(self, stored: dict[str, Any], _: type) -> Tables:
        numbers = {
            name: number for name, number in stored.items() if name not in _BESIDE_THE_SHEETS
        }
        for name, number in numbers.items():
            if number not in self._loaded:
                sheet = self.stored[number]
                # By name, so that a column added to the schema later is simply blank.
                records = (dict(zip(sheet["columns"], row, strict=True)) for row in sheet["rows"])
                self._loaded[number] = tuple(
                    tuple(_decoded(record.get(column)) for column in TABLES[name].names)
                    for record in records
                )
        sheets = {name: self._loaded[number] for name, number in numbers.items()}
        allowances = None
        if _ALLOWED in stored:
            allowances = tuple(Allowance(rule, tuple(key), n) for rule, key, n in stored[_ALLOWED])
        return Tables(sheets, stored.get(_AT), frozenset(stored.get(_UNSOLD, ())), allowances)


def _encoded(cell: Cell) -> object:
    if isinstance(cell, Unreadable):
        return {"text": cell.text, "reason": cell.reason}
    if isinstance(cell, float) and abs(cell) == UNLIMITED:
        return {"unlimited": 1 if cell > 0 else -1}
    return cell


def _decoded(stored: Any) -> Cell:
    if isinstance(stored, dict):
        return stored["unlimited"] * UNLIMITED if "unlimited" in stored else Unreadable(**stored)
    return stored if stored is None or isinstance(stored, str) else float(stored)
