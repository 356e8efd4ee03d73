"""Writes rows of cells as each type of file."""

import csv
from typing import NamedTuple

import openpyxl
import xlwt
from odf import opendocument, table, text

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.parsing import DecimalMark, cell_text


class Shown(NamedTuple):
    """A number with its format, for .xlsx."""

    number: float
    number_format: str


def sheets_of(tables):
    return {
        name: [list(schema.TABLES[name].names), *map(list, rows)]
        for name, rows in tables.sheets.items()
        if rows
    }


def write_xlsx(sheets, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([cell.number if isinstance(cell, Shown) else cell for cell in row])
            for at, cell in enumerate(row, 1):
                if isinstance(cell, Shown):
                    sheet.cell(sheet.max_row, at).number_format = cell.number_format
    book.save(path)
    return path


def write_xls(sheets, path):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value)
    book.save(path)
    return path


def write_ods(sheets, path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line_element := table.TableRow())
            for value in row:
                kind = {"valuetype": "float", "value": value} if isinstance(value, float) else {}
                line_element.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=cell_text(value)))
    book.save(path)
    return path


def write_csv(sheets, folder, encoding="utf-8", delimiter=",", mark=DecimalMark.POINT):
    for name, rows in sheets.items():
        with (folder / f"{name.lower()}.csv").open("w", encoding=encoding, newline="") as stream:
            csv.writer(stream, delimiter=delimiter).writerows(
                [cell_text(c, mark) for c in row] for row in rows
            )
    return folder
