"""Reads Excel 97-2003 files."""

import io
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, is_blank, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import as_shown, no_date

_CONTAINER = b"\xd0\xcf\x11\xe0"
_FIRST_RECORD = re.compile(
    rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00..[\x05\x10]\x00", re.DOTALL
)
_SHEET_RECORD, _FORMULA_RECORD, _END_RECORD = 0x85, 0x06, 0x0A
_EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def is_one(content: bytes) -> bool:
    """Older programs write the records bare, without the container."""
    return content.startswith(_CONTAINER) or bool(_FIRST_RECORD.match(content))


def read(path: Path, content: bytes) -> list[Grid]:
    if "EncryptedPackage".encode("utf-16-le") in content:  # A locked .xlsx has this wrapper too.
        raise password_protected(path)
    is_bare = not content.startswith(_CONTAINER)
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            formatting_info=not is_bare,  # Bare records mostly lack the styles that they refer to.
            ragged_rows=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_protected(path) from error
        raise
    grids = [_read_sheet(book, sheet) for sheet in book.sheets()]
    formulas = [] if is_bare else list(_formulas(content))
    # xlrd reads a missing result as "". It is a true one if anything was calculated, or can be "".
    if all(record[6:14] == _EMPTY_RESULT for _, record in formulas):
        for sheet, record in formulas:
            if _EMPTY_TEXT_TOKEN not in record[22:]:
                row, column = struct.unpack_from("<HH", record)
                grids[sheet].put(row, column, unsaved_formula("…"))
    return grids


def _formulas(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each formula's record, with the position of its worksheet."""
    stream = CompDoc(content, logfile=io.StringIO()).get_named_stream("Workbook") or b""
    starts = [
        struct.unpack_from("<I", record)[0]
        for kind, record in _records(stream, 0)
        if kind == _SHEET_RECORD and record[5] == 0
    ]
    for sheet, start in enumerate(starts):
        yield from ((sheet, r) for kind, r in _records(stream, start) if kind == _FORMULA_RECORD)


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END_RECORD:
            return
        yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _read_sheet(book: Any, sheet: Any) -> Grid:
    grid = Grid(sheet.name, is_hidden=bool(sheet.visibility))
    grid.hidden_rows = {row for row, style in sheet.rowinfo_map.items() if style.hidden}
    grid.hidden_columns = [range(at, at + 1) for at, s in sheet.colinfo_map.items() if s.hidden]
    grid.comments = {cell: note.text for cell, note in sheet.cell_note_map.items()}
    struck_fonts = {font.font_index for font in book.font_list if font.struck_out}
    struck = {style.xf_index for style in book.xf_list if style.font_index in struck_fonts}
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            grid.put(row, column, _value(book, cell))
            if cell.xf_index in struck and not is_blank(cell.value):
                grid.struck.add((row, column))
    for top, below, left, beyond in sheet.merged_cells:
        grid.merge(Area(top, left, below - 1, beyond - 1))
    return grid


def _value(book: Any, cell: Any) -> object:
    match cell.ctype:
        case xlrd.XL_CELL_ERROR:
            return spreadsheet_error(xlrd.error_text_from_code[cell.value])
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_DATE:
            try:
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            except OverflowError:
                return no_date(cell.value)
            return moment.time() if cell.value < 1 else moment
        case xlrd.XL_CELL_NUMBER if book.formatting_info:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if number_format:
                return as_shown(cell.value, number_format.format_str)
    return cell.value
