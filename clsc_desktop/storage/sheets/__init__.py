"""Any spreadsheet file as grids of raw cells. The content decides the type, not the ending."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.files import explained_os_errors
from clsc_desktop.storage.progress import Teller, tell_nobody
from clsc_desktop.storage.sheets import (
    decoding,
    folders,
    ods,
    text,
    web_pages,
    xls,
    xlsb,
    xlsx,
    xml_2003,
)
from clsc_desktop.storage.sheets.grid import MOST_FILE_BYTES, MOST_UNPACKED_BYTES, Grid

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_MARKUP_SUFFIXES = (".xml", ".html", ".htm", ".mhtml", ".mht")  # Many such files are no workbooks.
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".fods", *_MARKUP_SUFFIXES)
_DEFAULT_NAME = re.compile(
    r"(?i)((work)?sheet|tabelle|feuil|hoja|foglio|blad|planilha|arkusz|sayfa|list|ark|лист|data)"
    r" ?\d*"
)
_CONTROL_CODE = re.compile("[\0-\x08\x0e-\x19]")
_START = 2**16  # How much of a text is looked at to tell its type.


def read_several(
    paths: Sequence[Path], encoding: str | None = None, tell: Teller = tell_nobody
) -> list[Grid]:
    """The sheets of all files. A lone "Sheet1" goes by its file's name."""
    if len(paths) == 1 and paths[0].is_dir():
        return [grid for grid in read_grids(paths[0], encoding, tell) if grid.rows]
    return _named_apart({path: _filled(path, read_grids(path, encoding, tell)) for path in paths})


def read_grids(path: Path, encoding: str | None = None, tell: Teller = tell_nobody) -> list[Grid]:
    """The sheets of a workbook, of one CSV file, or of a folder of both."""
    tell(f"Reading {path.name}", None)
    with explained_os_errors(path, "read"), without_collecting():
        if path.is_dir():
            return _read_folder(path, encoding, tell)
        _refuse_if_larger(path, path.stat().st_size, MOST_FILE_BYTES)
        if (grids := _read_files([path], encoding, tell)[path]) is None:
            raise _no_workbook(path)
        return grids


def _read_folder(folder: Path, encoding: str | None, tell: Teller) -> list[Grid]:
    entries, suffixes = folders.entries_of(folder), (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)
    files = [entry for entry in entries if entry.suffix.lower() in suffixes and entry.is_file()]
    texts = list(filter(_is_named_csv, files))
    _refuse_if_larger(folder, _size_of(texts or files), MOST_FILE_BYTES)
    # No workbook, whether too large or damaged, keeps the CSV files beside it from being read.
    fits = _size_of(files) <= MOST_FILE_BYTES
    books = [file for file in files if fits and file not in texts]
    failures: list[InputError] = []
    sheets: dict[Path, list[Grid]] = {}
    for file, grids in _read_files([*texts, *books], encoding, tell, failures).items():
        if grids is not None:
            sheets[file] = _filled(file, grids)
            for grid in grids:
                grid.is_beside_csv = bool(texts) and file in books
        elif file in texts:
            raise _no_workbook(file)
        elif not texts and file.suffix.lower() not in _MARKUP_SUFFIXES:
            failures.append(_no_workbook(file))
    if failures and not texts:
        raise failures[0]
    if not sheets:
        message = f"The folder {folder.name} holds no CSV files and no workbooks."
        raise InputError.single("no_workbook", message, "Choose a workbook or another folder.")
    remarks = [*map(str, failures), *_take_out_twins_of_csv(sheets)]
    if unread := [entry for entry in entries if entry not in sheets]:
        remarks.append(folders.not_read(folder, unread))
    grids = _named_apart(sheets)
    for grid in grids[:1]:
        grid.remarks += remarks
    return grids


def _size_of(files: list[Path]) -> int:
    return sum(file.stat().st_size for file in files)


def _take_out_twins_of_csv(sheets: dict[Path, list[Grid]]) -> Iterator[str]:
    """A folder often holds the workbook that its CSV files came from, or a report made of them."""
    names = {grid.name.casefold() for f in filter(_is_named_csv, sheets) for grid in sheets[f]}
    for file, grids in sheets.items():
        twins = [grid for grid in grids if grid.name.casefold() in names]
        if twins and not _is_named_csv(file):
            sheets[file] = [grid for grid in grids if grid not in twins]
            quoted = listed((f'"{grid.name}"' for grid in twins), most=20)
            yield (
                f"{file.name} has sheets with the names of CSV files beside it: {quoted}. The CSV "
                "files were read in their place. Move whichever is out of date out of the folder."
            )


def _filled(path: Path, grids: list[Grid]) -> list[Grid]:
    sheets = [grid for grid in grids if grid.rows]
    if len(sheets) == 1 and _DEFAULT_NAME.fullmatch(sheets[0].name):
        sheets[0].name = path.stem
    return sheets


def _named_apart(sheets: Mapping[Path, list[Grid]]) -> list[Grid]:
    grids: list[Grid] = []
    for path, its_sheets in sheets.items():
        for grid in its_sheets:
            while any(grid.name == other.name for other in grids):
                grid.name = f"{path.stem}: {grid.name}"
            grids.append(grid)
    return grids


def _read_files(
    files: list[Path], encoding: str | None, tell: Teller, failures: list[InputError] | None = None
) -> dict[Path, list[Grid] | None]:
    """None for a file that is no spreadsheet. All text is decoded together.

    Given a list of `failures`, a workbook that cannot be read adds to it, and does not raise.
    """
    sheets: dict[Path, list[Grid] | None] = dict.fromkeys(files)
    texts: dict[Path, bytes] = {}
    for file in files:
        with _noted(file, failures), explained_os_errors(file, "read"):
            content = file.read_bytes()
            with _as_damage(file):
                if content.startswith(b"PK\x03\x04"):
                    sheets[file] = _read_archive(file, tell)
                elif xls.is_one(content):
                    sheets[file] = xls.read(file, content)
                elif web_pages.is_archive(content):
                    texts[file] = web_pages.unpacked(content)
                elif not _is_binary(content):
                    texts[file] = content
    for file, decoded in decoding.decoded(texts, encoding).items():
        with _noted(file, failures), _as_damage(file):
            sheets[file] = _read_text(file, decoded.content)
        for grid in sheets[file] or ():
            grid.encodings = decoded.encodings
            grid.remarks += decoded.remarks
    for file, grids in sheets.items():
        for grid in grids or ():
            grid.file = file.name
    return sheets


def _read_archive(path: Path, tell: Teller) -> list[Grid] | None:
    with zipfile.ZipFile(path) as archive:
        _refuse_if_larger(path, sum(m.file_size for m in archive.infolist()), MOST_UNPACKED_BYTES)
        members = set(archive.namelist())
        if "content.xml" in members:
            return ods.read(archive, path)
        if xlsb.BOOK in members:
            return xlsb.read(archive, tell)
        if any(name.startswith("xl/") and name.endswith("book.xml") for name in members):
            return xlsx.read(archive, path, tell)
    return None


def _read_text(path: Path, content: str) -> list[Grid] | None:
    content = content.replace("\ufeff", "").rstrip("\x1a\0")  # Joined files have a mark each.
    start = content[:_START]
    if xml_2003.is_one(start):
        return xml_2003.read(content)
    if ods.is_flat(start):
        return ods.read_flat(content)
    if web_pages.is_page(start):
        return web_pages.read(path.stem, content) or None
    is_csv = _is_named_csv(path) or (
        path.suffix.lower() not in _MARKUP_SUFFIXES and text.is_table(start)
    )
    return [text.read(path, content)] if is_csv else None


def _is_binary(content: bytes) -> bool:
    start = (
        content[:4096].rstrip(b"\0").decode(decoding.wide_encoding(content) or "latin-1", "ignore")
    )
    return start.startswith("%PDF-") or len(_CONTROL_CODE.findall(start)) > 2 + len(start) / 50


def _is_named_csv(path: Path) -> bool:
    return path.suffix.lower() in TEXT_SUFFIXES


@contextmanager
def _noted(path: Path, failures: list[InputError] | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if failures is None or _is_named_csv(path):
            raise
        failures.append(error)


@contextmanager
def _as_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, PermissionError):
        raise
    except Exception as error:  # The parsers raise anything at all on a damaged file.
        message = f"{path.name} is damaged and cannot be read."
        remedy = "Let Excel repair it, or use an earlier copy."
        raise InputError.single("damaged_file", message, remedy) from error


def _no_workbook(path: Path) -> InputError:
    kinds = "an .xlsx, .xlsm, .xlsb, .xls or .ods workbook, nor a table in CSV or HTML"
    message = f"{path.name} is not {kinds}."
    return InputError.single("no_workbook", message, "Open it in Excel and save it as .xlsx.")


def _refuse_if_larger(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError.single(
            "file_too_large",
            f"{path.name} holds {size / 2**20:,.0f} MB; the limit is {limit // 2**20} MB.",
            "Save a copy that holds the network's tables alone.",
        )
