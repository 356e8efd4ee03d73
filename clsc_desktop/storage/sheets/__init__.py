"""Any spreadsheet file as grids of raw cells. The content decides the type, not the ending."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path

from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.files import explained_os_errors
from clsc_desktop.storage.progress import Teller, tell_nobody
from clsc_desktop.storage.sheets import ods, text, xls, xlsx
from clsc_desktop.storage.sheets.grid import MOST_FILE_BYTES, MOST_UNPACKED_BYTES, Grid

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_DEFAULT_NAME = re.compile(
    r"(?i)(sheet|tabelle|feuil|hoja|foglio|blad|planilha|arkusz|sayfa|list|ark|лист|data) ?\d*"
)
_SAVE_AGAIN = "Open it in Excel and save it as .xlsx."


def read_several(
    paths: Sequence[Path], encoding: str | None = None, tell: Teller = tell_nobody
) -> list[Grid]:
    """The sheets of all files. A lone "Sheet1" goes by its file's name."""
    if len(paths) == 1 and paths[0].is_dir():
        return [grid for grid in read_grids(paths[0], encoding, tell) if grid.rows]
    grids: list[Grid] = []
    for path in paths:
        sheets = [grid for grid in read_grids(path, encoding, tell) if grid.rows]
        for grid in sheets:
            if len(sheets) == 1 and _DEFAULT_NAME.fullmatch(grid.name):
                grid.name = path.stem
            while any(grid.name == other.name for other in grids):
                grid.name = f"{path.stem}: {grid.name}"
            grids.append(grid)
    return grids


def read_grids(path: Path, encoding: str | None = None, tell: Teller = tell_nobody) -> list[Grid]:
    """The sheets of a workbook, of one CSV file, or of a folder of CSV files."""
    tell(f"Reading {path.name}", None)
    with explained_os_errors(path, "read"), without_collecting():
        if not path.is_dir():
            return _read_file(path, encoding, tell)
        files = [
            file
            for file in sorted(path.iterdir())
            if file.suffix.lower() in TEXT_SUFFIXES and file.is_file() and file.name[0] not in ".~"
        ]
        if not files:
            message = f"The folder {path.name} holds no CSV files."
            raise InputError.single("no_workbook", message, "Choose a workbook or another folder.")
        _refuse_if_larger(path, sum(file.stat().st_size for file in files), MOST_FILE_BYTES)
        return text.read(files, encoding)


def _read_file(path: Path, encoding: str | None, tell: Teller) -> list[Grid]:
    _refuse_if_larger(path, path.stat().st_size, MOST_FILE_BYTES)
    with path.open("rb") as stream:
        magic = stream.read(4)
    try:
        if magic == b"PK\x03\x04":
            return _read_archive(path, tell)
        if magic == b"\xd0\xcf\x11\xe0":
            return xls.read(path)
    except (InputError, PermissionError):
        raise
    except Exception as error:  # The parsers raise anything at all on a damaged file.
        message = f"{path.name} is damaged and cannot be read."
        remedy = "Let Excel repair it, or use an earlier copy."
        raise InputError.single("damaged_file", message, remedy) from error
    if path.suffix.lower() in TEXT_SUFFIXES:
        return text.read([path], encoding)
    raise _no_workbook(path)


def _read_archive(path: Path, tell: Teller) -> list[Grid]:
    with zipfile.ZipFile(path) as archive:
        _refuse_if_larger(path, sum(m.file_size for m in archive.infolist()), MOST_UNPACKED_BYTES)
        members = set(archive.namelist())
        if "content.xml" in members:
            return ods.read(archive, path)
        if any(name.startswith("xl/") and name.endswith("book.xml") for name in members):
            return xlsx.read(archive, path, tell)
    raise _no_workbook(path)


def _no_workbook(path: Path) -> InputError:
    message = f"{path.name} is not an .xlsx, .xlsm, .xls or .ods workbook, nor a CSV file."
    return InputError.single("no_workbook", message, _SAVE_AGAIN)


def _refuse_if_larger(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise InputError.single(
            "file_too_large",
            f"{path.name} holds {size / 2**20:,.0f} MB; the limit is {limit // 2**20} MB.",
            "Save a copy that holds the network's tables alone.",
        )
