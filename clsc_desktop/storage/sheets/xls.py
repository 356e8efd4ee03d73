"""Reads Excel 97-2003 files."""

import io
from pathlib import Path
from typing import Any

import xlrd

from clsc_desktop.domain.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, Percentage
from clsc_desktop.storage.sheets.xlsx import scales_to_percent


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
    return [_read_sheet(book, sheet) for sheet in book.sheets()]


def _read_sheet(book: Any, sheet: Any) -> Grid:
    grid = Grid(sheet.name)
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
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        case xlrd.XL_CELL_NUMBER:
            number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            if number_format and scales_to_percent(number_format.format_str):
                return Percentage(cell.value)
    return cell.value
