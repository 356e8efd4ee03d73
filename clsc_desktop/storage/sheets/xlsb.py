"""Reads Excel's binary workbooks, whose records Microsoft's [MS-XLSB] describes.

The libraries for this format drop number formats and struck type, or read an error cell as blank.
"""

import posixpath
import struct
import zipfile
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS
from xlrd import error_text_from_code

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.progress import Teller
from clsc_desktop.storage.sheets.grid import Area, Grid, is_blank, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import number_or_date

BOOK = "xl/workbook.bin"
# The built-in formats for dates in East Asia, which openpyxl does not list.
_FORMATS = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd") | BUILTIN_FORMATS
_ROWS_BETWEEN_NEWS = 5000


class _Record(IntEnum):
    ROW = 0
    BLANK = 1
    SHORT_NUMBER = 2
    ERROR = 3
    BOOLEAN = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    TEXT_FORMULA = 8
    NUMBER_FORMULA = 9
    BOOLEAN_FORMULA = 10
    ERROR_FORMULA = 11
    NEXT_BLANK = 12  # From here to 18, as 1 to 7 but in the next column, which they do not state.
    NEXT_SHARED_TEXT = 18
    STRING_ITEM = 19
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    END_OF_CELLS = 146
    BOOK_PROPERTIES = 153
    SHEET = 156
    CALCULATION = 157
    MERGE = 176
    CELL_STYLES = 617
    COMMENT = 635
    COMMENT_TEXT = 637


class _Style(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


def read(archive: zipfile.ZipFile, tell: Teller) -> list[Grid]:
    book, parts = _Book(archive), _parts_of(archive, BOOK)
    grids, asks_to_calculate = [], False
    for kind, record in _records(archive.read(BOOK)):
        if kind == _Record.BOOK_PROPERTIES:
            book.is_1904 = bool(record[0] & 1)
        elif kind == _Record.CALCULATION:
            asks_to_calculate = bool(record[24] & 1)
        elif kind == _Record.SHEET and record[8:12] != b"\xff" * 4:  # A macro module has no part.
            relation = _text(record, 8)
            part_type, member = parts[relation]
            if part_type == "worksheet":
                grid = Grid(_text(record, 12 + 2 * len(relation)), is_hidden=bool(record[0]))
                book.read_sheet(grid, archive.read(member), tell)
                grid.comments = dict(_comments(archive, member))
                grids.append(grid)
    # Some libraries store 0 for every formula and ask Excel to calculate on opening.
    if asks_to_calculate and not any(grid.get(*cell) for grid, cell in book.formulas):
        for grid, cell in book.formulas:
            grid.put(*cell, unsaved_formula("…"))
    return grids


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        members = dict(_parts_of(archive, BOOK).values())
        strings, styles = (
            archive.read(members[part]) if part in members else b""
            for part in ("sharedStrings", "styles")
        )
        self._strings = [_text(r, 1) for k, r in _records(strings) if k == _Record.STRING_ITEM]
        self._styles = dict(enumerate(_cell_styles(styles)))
        self.is_1904 = False
        self.formulas: list[tuple[Grid, tuple[int, int]]] = []

    def read_sheet(self, grid: Grid, content: bytes, tell: Teller) -> None:
        row, column, is_whole, done = 0, -1, False, 0
        for kind, record in _records(content):
            done += len(record) + 2
            if kind == _Record.ROW:
                row, column = _integer(record), -1
                if record[11] & 0x10:
                    grid.hidden_rows.add(row)
                if row % _ROWS_BETWEEN_NEWS == 0:
                    tell(f"Reading {grid.name}", done / len(content))
            elif kind <= _Record.ERROR_FORMULA or kind == _Record.RICH_TEXT:
                column = _integer(record)
                self._put(grid, (row, column), kind, record[4:])
            elif kind <= _Record.NEXT_SHARED_TEXT:
                column += 1
                self._put(grid, (row, column), kind - _Record.NEXT_BLANK + _Record.BLANK, record)
            elif kind == _Record.COLUMNS and record[16] & 1:
                grid.hidden_columns.append(range(_integer(record), _integer(record, 4) + 1))
            elif kind == _Record.MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", record)
                grid.merge(Area(top, left, bottom, right))
            elif kind == _Record.END_OF_CELLS:
                is_whole = True
        if not is_whole:
            raise EOFError(grid.name)

    def _put(self, grid: Grid, cell: tuple[int, int], kind: int, record: bytes) -> None:
        style = self._styles.get(_integer(record) & 0xFFFFFF, _Style())
        value = self._value(kind, record[4:])
        if type(value) is float and style.number_format:
            value = number_or_date(value, style.number_format, self.is_1904)
        if style.is_struck and not is_blank(value):
            grid.struck.add(cell)
        if _Record.NUMBER_FORMULA <= kind <= _Record.ERROR_FORMULA:
            self.formulas.append((grid, cell))
        grid.put(*cell, value)

    def _value(self, kind: int, stored: bytes) -> object:
        match kind:
            case _Record.SHORT_NUMBER:
                return _short_number(stored)
            case _Record.NUMBER | _Record.NUMBER_FORMULA:
                return struct.unpack_from("<d", stored)[0]
            case _Record.SHARED_TEXT:
                return self._strings[_integer(stored)]
            case _Record.TEXT | _Record.TEXT_FORMULA:
                return _text(stored, 0)
            case _Record.RICH_TEXT:
                return _text(stored, 1)
            case _Record.BOOLEAN | _Record.BOOLEAN_FORMULA:
                return bool(stored[0])
            case _Record.ERROR | _Record.ERROR_FORMULA:
                return spreadsheet_error(error_text_from_code.get(stored[0], "#N/A"))
        return None


def _cell_styles(content: bytes) -> Iterator[_Style]:
    formats, struck_fonts, is_for_cells = dict(_FORMATS), [], False
    for kind, record in _records(content):
        if kind == _Record.FORMAT:
            formats[struct.unpack_from("<H", record)[0]] = _text(record, 2)
        elif kind == _Record.FONT:
            struck_fonts.append(bool(record[2] & 8))
        elif kind == _Record.CELL_STYLES:  # The named styles come first, in records of one type.
            is_for_cells = True
        elif kind == _Record.STYLE and is_for_cells:
            number_format, font = struct.unpack_from("<HH", record, 2)
            yield _Style(formats.get(number_format, ""), any(struck_fonts[font : font + 1]))


def _comments(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[tuple[int, int], str]]:
    member, cell = dict(_parts_of(archive, sheet).values()).get("comments"), (0, 0)
    for kind, record in _records(archive.read(member) if member else b""):
        if kind == _Record.COMMENT:
            cell = _integer(record, 4), _integer(record, 12)
        elif kind == _Record.COMMENT_TEXT:
            yield cell, _text(record, 1)


def _parts_of(archive: zipfile.ZipFile, member: str) -> dict[str, tuple[str, str]]:
    """The type and the member of each part that this one refers to, by the relation's id."""
    folder, name = posixpath.split(member)
    if (relations := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return {}
    return {
        relation.attrib["Id"]: (
            posixpath.basename(relation.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, relation.attrib["Target"])).lstrip("/"),
        )
        for relation in fromstring(archive.read(relations))
    }


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _variable_integer(content, at)
        size, at = _variable_integer(content, at)
        if at + size > len(content):
            raise EOFError(kind)
        yield kind, content[at : at + size]
        at += size


def _variable_integer(content: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, whose eighth says that another follows. Also gives where it ends."""
    number = 0
    for place in range(4):
        number |= (content[start + place] & 0x7F) << 7 * place
        if content[start + place] < 0x80:
            break
    return number, start + place + 1


def _integer(record: bytes, at: int = 0) -> int:
    return int.from_bytes(record[at : at + 4], "little")


def _text(record: bytes, at: int) -> str:
    return record[at + 4 : at + 4 + 2 * _integer(record, at)].decode("utf-16-le", "replace")


def _short_number(stored: bytes) -> float:
    """Thirty bits of an integer or of a float's upper half, and a bit for hundredths."""
    (bits,) = struct.unpack_from("<i", stored)
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)
