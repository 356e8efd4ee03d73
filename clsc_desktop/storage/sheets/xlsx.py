"""Reads .xlsx and .xlsm.

openpyxl's public readers give either formulas or their values, and merged cells only in the mode
that fills all memory on a sheet that reaches XFD1048575. Its sheet parser gives all three in one
sparse pass, so that is used directly.
"""

import re
import warnings
import zipfile
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

import openpyxl
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from clsc_desktop.domain.parsing import spreadsheet_error
from clsc_desktop.storage.sheets.grid import Area, Grid, Percentage, unsaved_formula


class _FormulaAwareParser(WorkSheetParser):
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None and element.get("t") != "str":  # "str" is a saved text, even "".
            cell["formula"] = formula.text or ""
        return cell


def read(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    formulas: list[tuple[Grid, int, int, str]] = []
    with path.open("rb") as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        grids = [_read_sheet(book, sheet, formulas) for sheet in book.worksheets]
    # Some libraries store 0 for every formula and ask Excel to calculate on opening.
    placeholders = all(not grid.get(row, column) for grid, row, column, _ in formulas) and any(
        re.search(b'fullCalcOnLoad="(1|true)"', archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    for grid, row, column, formula in formulas:
        if placeholders or grid.get(row, column) is None:
            grid.put(row, column, unsaved_formula(formula))
    return grids


def _read_sheet(book: Any, sheet: Any, formulas: list[tuple[Grid, int, int, str]]) -> Grid:
    grid, percent_styles = Grid(sheet.title), _percent_styles(book)
    with sheet._get_source() as source:
        parser = _FormulaAwareParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        for _, cells in parser.parse():
            for cell in cells:
                row, column, value = cell["row"] - 1, cell["column"] - 1, cell["value"]
                if "formula" in cell:
                    formulas.append((grid, row, column, cell["formula"]))
                if cell["data_type"] == "e":
                    value = spreadsheet_error(str(value))
                elif cell["style_id"] in percent_styles and type(value) in (int, float):
                    value = Percentage(value)
                grid.put(row, column, value)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = (bound - 1 for bound in merged.bounds)
        grid.merge(Area(top, left, bottom, right))
    return grid


def _percent_styles(book: Any) -> set[int]:
    formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    styles = enumerate(book._cell_styles)
    return {i for i, style in styles if scales_to_percent(formats.get(style.numFmtId, ""))}


def scales_to_percent(number_format: str) -> bool:
    """A quoted or escaped % is only a label."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
