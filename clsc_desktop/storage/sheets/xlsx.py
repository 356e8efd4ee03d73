"""Reads .xlsx and .xlsm.

openpyxl's public readers give either formulas or their values, and merged cells only in the mode
that fills all memory on a sheet that reaches XFD1048575. Its sheet parser gives all three in one
sparse pass, so that is used directly, on all that `plain_cells` leaves.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import Element, SubElement

from defusedxml.ElementTree import iterparse
from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from openpyxl.worksheet._reader import FORMULA_TAG, INLINE_STRING, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import COMMENTS_NS, SHEET_MAIN_NS

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.progress import Teller
from clsc_desktop.storage.sheets.grid import Area, Grid, is_blank, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import as_shown
from clsc_desktop.storage.sheets.plain_cells import PlainCell, WithoutPlainCells
from clsc_desktop.storage.sheets.solver_cells import Formula, mark_results

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"drawingml/main": b"drawingml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_TAGS = re.compile("<[^>]*>")
_SHARED_AS = re.compile(r' si="(\d+)"')
_REMEMBERED_VALUES = 2**16
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


class _FormulaAwareParser(WorkSheetParser):
    def parse_cell(self, element: Element) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        is_saved_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
        if formula is not None and not is_saved_text:
            cell["formula"] = formula.text or "", formula.get("si", "")
        return cell


class _BookReader(ExcelReader):
    def read_worksheets(self) -> None:
        """Only lists them. openpyxl's own would parse each once, to learn its size."""
        self.sheets = [
            (sheet, relation.target)
            for sheet, relation in self.parser.find_sheets()
            if relation.target in self.valid_files and "chartsheet" not in relation.Type
        ]


def read(archive: zipfile.ZipFile, path: Path, tell: Teller) -> list[Grid]:
    formulas: list[Formula] = []
    is_strict = "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels")
    stream = _transitional(archive) if is_strict else path.open("rb")
    # The warnings are about styles and extensions, which are not read.
    with stream, warnings.catch_warnings(action="ignore"):
        reader: Any = _BookReader(stream, read_only=True, data_only=True, keep_links=False)
        reader.read()
        strings, grids = _strings_as_stored(archive) or reader.shared_strings, []
        for sheet, member in reader.sheets:
            grid = Grid(sheet.name, is_hidden=sheet.state != "visible")
            _SheetReader(grid, reader.wb, strings, formulas).read(reader.archive, member, tell)
            grid.comments = _comments(reader.archive, member)
            grids.append(grid)
        mark_results(grids, _defined_names(reader.archive), formulas)
    # Some libraries store 0 for every formula and ask Excel to calculate on opening.
    placeholders = all(not grid.get(row, column) for grid, row, column, *_ in formulas) and any(
        re.search(b'fullCalcOnLoad="(1|true)"', archive.read(name))
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )
    for grid, row, column, formula, _ in formulas:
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


class _SheetReader:
    def __init__(self, grid: Grid, book: Any, strings: list[str], formulas: list[Formula]) -> None:
        self._grid, self._book, self._strings, self._formulas = grid, book, strings, formulas
        self._formats, styles = _formats(book), enumerate(book._cell_styles)
        self._struck = {i for i, style in styles if book._fonts[style.fontId].strike}
        self._parser = self._parser_on(None)
        self._value_of = lru_cache(maxsize=_REMEMBERED_VALUES)(self._plain_value)

    def read(self, archive: zipfile.ZipFile, member: str, tell: Teller) -> None:
        grid, size = self._grid, archive.getinfo(member).file_size

        def take(cells: Iterator[PlainCell], done: int) -> None:
            self._put_plain(cells)
            tell(f"Reading {grid.name}", done / max(size, 1))

        with archive.open(member) as source:
            parser = self._parser_on(WithoutPlainCells(source, take))
            is_in_order = True
            for _, cells in parser.parse():
                for cell in cells:
                    self._put(cell)
                    is_in_order = False
        if not is_in_order:
            grid.sort()
        for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
            left, top, right, bottom = (bound - 1 for bound in merged.bounds)
            grid.merge(Area(top, left, bottom, right))
        for number, row_style in parser.row_dimensions.items():
            if row_style.get("hidden") in ("1", "true"):
                grid.hidden_rows.add(int(number) - 1)
        for span in parser.column_dimensions.values():
            if span.get("hidden") in ("1", "true"):
                grid.hidden_columns.append(range(int(span["min"]) - 1, int(span["max"])))

    def _parser_on(self, source: Any) -> Any:
        return _FormulaAwareParser(
            source,
            self._strings,
            data_only=True,
            epoch=self._book.epoch,
            date_formats=self._book._date_formats,
            timedelta_formats=self._book._timedelta_formats,
        )

    def _put(self, cell: dict[str, Any]) -> None:
        row, column, value = cell["row"] - 1, cell["column"] - 1, self._as_shown(cell)
        if "formula" in cell:
            self._formulas.append(Formula(self._grid, row, column, *cell["formula"]))
        if cell["style_id"] in self._struck and not is_blank(value):
            self._grid.struck.add((row, column))
        self._grid.put(row, column, value)

    def _put_plain(self, cells: Iterator[PlainCell]) -> None:
        """Its loop runs for every cell of a long list, so it fills whole lines itself."""
        grid, value_of, line, last = self._grid, self._value_of, dict[int, object](), ""
        for letters, number, style, kind, formula, stored, inline in cells:
            if number != last:
                if line:
                    grid.put_line(int(last) - 1, line)
                line, last = {}, number
            column = column_index_from_string(letters) - 1
            if stored and not style and kind in (None, "n"):
                line[column] = int(stored) if stored.lstrip("-").isdigit() else float(stored)
            elif (value := value_of(style, kind, stored, inline)) is not None:
                line[column] = value
                if style and int(style) in self._struck:
                    grid.struck.add((int(number) - 1, column))
            if formula and kind != "str":
                text, shared = _TAGS.sub("", formula), "".join(_SHARED_AS.findall(formula))
                self._formulas.append(Formula(grid, int(number) - 1, column, text, shared))
        if line:
            grid.put_line(int(last) - 1, line)

    def _plain_value(
        self, style: str | None, kind: str | None, stored: str | None, inline: str | None
    ) -> object:
        """openpyxl reads it, so that dates and shared texts are the same on both ways."""
        element = Element("c", r="A1", s=style or "0", t=kind or "n")
        if inline is not None:
            SubElement(SubElement(element, INLINE_STRING), f"{{{SHEET_MAIN_NS}}}t").text = inline
        elif stored is not None:
            SubElement(element, VALUE_TAG).text = stored
        value = self._as_shown(self._parser.parse_cell(element))
        return None if is_blank(value) else value

    def _as_shown(self, cell: dict[str, Any]) -> object:
        value = cell["value"]
        if cell["data_type"] == "e":
            return spreadsheet_error(str(value))
        if isinstance(value, str) and "_x" in value:
            return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value)
        if cell["style_id"] in self._formats and type(value) in (int, float):
            return as_shown(value, self._formats[cell["style_id"]])
        return value


def _defined_names(archive: zipfile.ZipFile) -> list[tuple[str, str]]:
    book = next(name for name in archive.namelist() if name.endswith("book.xml"))
    nodes = (node for _, node in iterparse(archive.open(book)))
    return [(n.get("name", ""), n.text or "") for n in nodes if n.tag.endswith("}definedName")]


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
