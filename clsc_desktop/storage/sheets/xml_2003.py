"""Reads XML Spreadsheet 2003, which many ERP systems save as .xls. No library reads it."""

import datetime as dt
import io
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.sheets.grid import Area, Grid, is_blank, unsaved_formula
from clsc_desktop.storage.sheets.number_formats import number_or_date

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f]")  # Exports copy these from their databases.
_DAY_ZERO = dt.datetime(1899, 12, 31)  # A time of day, or a duration, counts from it.


class _Style(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


def is_one(start: str) -> bool:
    is_xml = start.lstrip().startswith("<") and _NAMESPACE in start
    return is_xml and bool(re.search(r"<(\w+:)?Workbook[\s>]", start))


def read(text: str) -> list[Grid]:
    reader = _Reader()
    source = io.StringIO(_NOT_IN_XML.sub(" ", text).strip())
    for event, element in iterparse(source, events=("start", "end")):
        (reader.start if event == "start" else reader.end)(element)
    return reader.grids


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._styles: dict[str, _Style] = {}
        self._column_styles: list[tuple[range, str]] = []
        self._table_style = ""
        self._row = self._column = 0
        self._is_1904 = False

    def start(self, element: Element) -> None:
        if _name(element) == "Worksheet":
            self.grids.append(Grid(_get(element, "Name") or f"Sheet{len(self.grids) + 1}"))
            self._row, self._column, self._column_styles = 0, 0, []
        elif _name(element) == "Table":
            self._table_style = _get(element, "StyleID") or "Default"

    def end(self, element: Element) -> None:
        match _name(element):
            case "Date1904":
                self._is_1904 = True
            case "Style":
                self._styles[_get(element, "ID")] = self._style(element)
            case "Column" if _is_own(element):
                columns = _span(element, self._column, "Span")
                self._column = columns.stop
                if _is_on(element, "Hidden"):
                    self.grids[-1].hidden_columns.append(columns)
                if style := _get(element, "StyleID"):
                    self._column_styles.append((columns, style))
            case "Row" if _is_own(element):
                rows = _span(element, self._row, "Span")
                self._read_row(self.grids[-1], element, rows.start)
                self._row = rows.stop
                element.clear()
            case "Visible" if self.grids and "Hidden" in (element.text or ""):
                self.grids[-1].is_hidden = True
            case "Worksheet":
                self.grids[-1].sort()  # A merge fills cells of the rows below ahead of their turn.

    def _style(self, element: Element) -> _Style:
        style = self._styles.get(_get(element, "Parent"), _Style())
        for part in element:
            if _name(part) == "NumberFormat":
                style = style._replace(number_format=_get(part, "Format"))
            elif _name(part) == "Font":
                style = style._replace(is_struck=_is_on(part, "StrikeThrough"))
        return style

    def _read_row(self, grid: Grid, element: Element, row: int) -> None:
        if _is_on(element, "Hidden"):
            grid.hidden_rows.add(row)
        columns = range(0)
        for cell in (cell for cell in element if _name(cell) == "Cell"):
            columns = _span(cell, columns.stop, "MergeAcross")
            column, parts = columns.start, {_name(part): part for part in cell}
            inherited = (style for span, style in self._column_styles if column in span)
            name = _get(cell, "StyleID") or _get(element, "StyleID")
            style = self._styles.get(name or next(inherited, self._table_style), _Style())
            data = parts.get("Data")
            value = None if data is None else self._value(data, style.number_format)
            is_saved_text = data is not None and _get(data, "Type") == "String"
            if is_blank(value) and not is_saved_text and (formula := _get(cell, "Formula")):
                value = unsaved_formula(formula)
            grid.put(row, column, value)
            if not is_blank(value) and (style.is_struck or _is_all_struck(data)):
                grid.struck.add((row, column))
            if "Comment" in parts:
                grid.comments[row, column] = "".join(parts["Comment"].itertext()).strip()
            if (down := int(_get(cell, "MergeDown") or 0)) or len(columns) > 1:
                grid.merge(Area(row, column, row + down, columns[-1]))

    def _value(self, data: Element, number_format: str) -> object:
        text = "".join(data.itertext())
        try:
            match _get(data, "Type"):
                case "Error":
                    return spreadsheet_error(text)
                case "Boolean" if text.strip():
                    return text.strip().casefold() in ("1", "true")
                case "Number":
                    return number_or_date(float(text), number_format, self._is_1904)
                case "DateTime":
                    moment = dt.datetime.fromisoformat(text.strip()).replace(tzinfo=None)
                    return moment - _DAY_ZERO if moment.year <= 1900 else moment
        except ValueError:
            pass  # Exports give a whole column one type, whatever its cells hold.
        return text


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_own(element: Element) -> bool:
    """Excel's options have rows and columns too, for page breaks."""
    return element.tag.startswith(f"{{{_NAMESPACE}}}")


def _get(element: Element, attribute: str) -> str:
    return element.get(f"{{{_NAMESPACE}}}{attribute}") or element.get(attribute) or ""


def _is_on(element: Element, attribute: str) -> bool:
    return _get(element, attribute) in ("1", "true")


def _span(element: Element, following: int, more: str) -> range:
    """The rows or columns that it takes up. Without an index it follows the one before."""
    first = max(int(_get(element, "Index") or following + 1) - 1, 0)
    return range(first, first + 1 + max(int(_get(element, more) or 0), 0))


def _is_all_struck(data: Element | None) -> bool:
    """By the markup of its text, and not by its style."""
    if data is None or not len(data):
        return False
    struck = "".join("".join(part.itertext()) for part in data.iter() if _name(part) == "S")
    return struck.strip() == "".join(data.itertext()).strip()
