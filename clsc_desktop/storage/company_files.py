"""The files of a merge: opening each, and the notes that the merged project keeps."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from clsc_desktop.domain.merging.merger import Merger
from clsc_desktop.domain.problems import InputError, Problem
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.opening import Opened, open_any


class CompanyFile(NamedTuple):
    stem: str
    tables: Tables
    notes: ImportNotes

    @classmethod
    def of(cls, path: Path, opened: Opened) -> "CompanyFile":
        """Its errors and its notes say which file they are about."""
        try:
            opened.refuse_errors()
        except InputError as error:
            raise _about(path, error) from error
        stem, notes = path.resolve().stem, opened.project.import_notes
        parts = (notes.warnings, notes.assumed, notes.answered)
        own = ImportNotes(*(tuple(f"{stem}: {line}" for line in lines) for lines in parts))
        return cls(stem, opened.project.tables, own)


def open_company(
    path: Path,
    answers: Mapping[str, str],
    assist: bool,
    encoding: str | None = None,
    mark: DecimalMark | None = None,
) -> CompanyFile:
    """An answer whose cell follows the file's name and a colon is for that file alone."""
    prefixes = [f"{name}:".casefold() for name in (path.name, path.stem)]
    own = [
        (where[len(prefix) :].strip(), answer)
        for where, answer in answers.items()
        for prefix in prefixes
        if where.casefold().startswith(prefix)
    ]
    try:
        opened = open_any(path, mark, [*own, *answers.items()], encoding, assist)
    except InputError as error:
        raise _about(path, error) from error
    return CompanyFile.of(path, opened)


def notes_of(files: Iterable[CompanyFile], merger: Merger, own_plans: Iterable[str]) -> ImportNotes:
    said, earlier = merger.dialogue, [file.notes for file in files]
    return ImportNotes(
        (*(line for notes in earlier for line in notes.warnings), *said.warnings, *own_plans),
        (*(line for notes in earlier for line in notes.assumed), *said.assumed, *said.renamed),
        (*(line for notes in earlier for line in notes.answered), *said.answered),
    )


def _about(path: Path, error: InputError) -> InputError:
    """The places are in that file, so they are written out."""

    def named(problem: Problem) -> Problem:
        text = problem.describe(error.locate)
        text = text if path.name in text else f"{path.name}: {text}"
        return replace(problem, message=text, remedy="", place=None, other_place=None)

    return InputError(map(named, error.problems))
