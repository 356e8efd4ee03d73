"""Reads Excel 97-2003 files."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import as_shown

_SHEET_RECORD, _FORMULA_RECORD, _END_RECORD = 0x85, 0x06, 0x0A
_EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def read(path: Path) -> list[Grid]:
    content = path.read_bytes()
    if "EncryptedPackage".encode("utf-16-le") in content:  # A locked .xlsx has this wrapper too.
        raise password_protected(path)
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_protected(path) from error
        raise
    grids = [_read_sheet(book, sheet) for sheet in book.sheets()]
    formulas = list(_formulas(content))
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
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            grid.put(row, column, _value(book, cell))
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
                remedy = "is formatted as a date, but is none. Format the cell as a number."
                return Unreadable(f"{cell.value:.15g}", remedy)
            return moment.time() if cell.value < 1 else moment
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if number_format:
                return as_shown(cell.value, number_format.format_str)
    return cell.value
