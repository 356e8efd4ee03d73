"""Reads .xlsx and .xlsm.

openpyxl's public readers give either formulas or their values, and merged cells only in the mode
that fills all memory on a sheet that reaches XFD1048575. Its sheet parser gives all three in one
sparse pass, so that is used directly.
"""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element

import openpyxl
from defusedxml.ElementTree import iterparse
from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import COMMENTS_NS

from clsc_desktop.domain.parsing import spreadsheet_error
from clsc_desktop.storage.sheets.grid import Area, Grid, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import as_shown

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"drawingml/main": b"drawingml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class _FormulaAwareParser(WorkSheetParser):
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        is_saved_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
        if formula is not None and not is_saved_text:
            cell["formula"] = formula.text or ""
        return cell


def read(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    formulas: list[tuple[Grid, int, int, str]] = []
    is_strict = "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels")
    with (
        _transitional(archive) if is_strict else path.open("rb") as stream,
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        book: Any = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        strings = _strings_as_stored(archive)
        grids = [_read_sheet(book, sheet, strings, formulas) for sheet in book.worksheets]
        for grid, sheet in zip(grids, book.worksheets, strict=True):
            grid.comments = _comments(book._archive, sheet._worksheet_path)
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


def _transitional(archive: zipfile.ZipFile) -> IO[bytes]:
    """A Strict Open XML file under the usual namespaces, the only ones that openpyxl knows."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, usual in _USUAL_NAMESPACES.items():
                namespace = b"http://schemas.openxmlformats.org/" + usual
                content = content.replace(_STRICT + strict, namespace)
            copy.writestr(name, content)
    return stream


def _strings_as_stored(archive: zipfile.ZipFile) -> list[str]:
    """openpyxl undoes the escape of an underscore alone, so that text then looks escaped."""
    name = next((n for n in archive.namelist() if n.endswith("sharedStrings.xml")), None)
    if name is None or b"x005F_" not in archive.read(name):
        return []
    with archive.open(name) as source:
        entries = (node for _, node in iterparse(source) if node.tag.endswith("}si"))
        return [text.content if (text := Text.from_tree(node)) else "" for node in entries]


def _read_sheet(
    book: Any, sheet: Any, strings: list[str], formulas: list[tuple[Grid, int, int, str]]
) -> Grid:
    grid, formats = Grid(sheet.title, is_hidden=sheet.sheet_state != "visible"), _formats(book)
    struck = {i for i, style in enumerate(book._cell_styles) if book._fonts[style.fontId].strike}
    with sheet._get_source() as source:
        parser = _FormulaAwareParser(
            source,
            strings or sheet._shared_strings,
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
                elif isinstance(value, str) and "_x" in value:
                    value = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
                elif cell["style_id"] in formats and type(value) in (int, float):
                    value = as_shown(value, formats[cell["style_id"]])
                if cell["style_id"] in struck and value is not None:
                    grid.struck.add((row, column))
                grid.put(row, column, value)
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = (bound - 1 for bound in merged.bounds)
        grid.merge(Area(top, left, bottom, right))
    for number, row_style in parser.row_dimensions.items():
        if row_style.get("hidden") in ("1", "true"):
            grid.hidden_rows.add(int(number) - 1)
    for span in parser.column_dimensions.values():
        if span.get("hidden") in ("1", "true"):
            grid.hidden_columns.append(range(int(span["min"]) - 1, int(span["max"])))
    return grid


def _comments(archive: zipfile.ZipFile, sheet_path: str) -> dict[tuple[int, int], str]:
    comments = {}
    names, relations = archive.namelist(), get_rels_path(sheet_path)  # type: ignore[no-untyped-call]
    for part in get_dependents(archive, relations).find(COMMENTS_NS) if relations in names else ():
        for _, node in iterparse(archive.open(part.target)) if part.target in names else ():
            if node.tag.endswith("}comment"):
                row, column = coordinate_to_tuple(node.attrib["ref"])
                comments[row - 1, column - 1] = "".join(node.itertext())
    return comments


def _formats(book: Any) -> dict[int, str]:
    """Each style's number format."""
    known = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    styles = enumerate(book._cell_styles)
    return {i: known.get(style.numFmtId, "") for i, style in styles if style.numFmtId}
