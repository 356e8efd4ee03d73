"""Reads OpenDocument spreadsheets.

The libraries for this format read an error cell as blank, which here would mean "unlimited".
"""

import datetime as dt
import io
import re
import zipfile
from pathlib import Path
from typing import IO, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, Measure, Percentage, unsaved_formula

_TABLE, _OFFICE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_NUMBER_STYLES = tuple(f"{_NUMBER}{kind}-style" for kind in ("number", "currency"))
_ERROR = re.compile(r"#[A-Z][A-Z/0]+[!?]?|Err:\d+")


class _Format(NamedTuple):
    unit: str = ""
    scale: float = 1.0


class _Style(NamedTuple):
    number_format: _Format = _Format()
    is_struck: bool = False
    is_hidden: bool = False


def read(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise password_protected(path)
    reader = _Reader()
    for member in ("styles.xml", "content.xml"):
        if member in archive.namelist():
            with archive.open(member) as source:
                reader.read(source)
    return reader.grids


def is_flat(start: str) -> bool:
    """The same XML as one file, without the archive."""
    return "<office:document " in start and "opendocument.spreadsheet" in start


def read_flat(text: str) -> list[Grid]:
    reader = _Reader()
    reader.read(io.StringIO(text))
    return reader.grids


class _Styles:
    """They refer to each other in any order, so each is worked out when a cell first needs it."""

    def __init__(self) -> None:
        self.of_cells: dict[str | None, Element] = {}
        self.of_numbers: dict[str | None, Element] = {}
        self._known: dict[str | None, _Style] = {None: _Style()}

    def named(self, name: str | None) -> _Style:
        if name not in self._known:
            self._known[name] = _Style()  # Ends a circle of parents.
            if name in self.of_cells:
                self._known[name] = self._style(self.of_cells[name])
        return self._known[name]

    def _style(self, element: Element) -> _Style:
        style = self.named(element.get(f"{_STYLE}parent-style-name"))
        if (name := element.get(f"{_STYLE}data-style-name")) is not None:
            style = style._replace(number_format=self._format(name))
        for part in element:
            if line := part.get(f"{_STYLE}text-line-through-style"):
                style = style._replace(is_struck=line != "none")
            if part.get(f"{_TABLE}display") == "false":
                style = style._replace(is_hidden=True)
        return style

    def _format(self, name: str) -> _Format:
        """That of positive numbers. A format of several sections refers to it under a condition."""
        if (element := self.of_numbers.get(name)) is None:
            return _Format()
        for section in element.iterfind(f"{_STYLE}map"):
            if re.fullmatch(r"value\(\)>=?0", section.get(f"{_STYLE}condition", "")):
                element = self.of_numbers.get(section.get(f"{_STYLE}apply-style-name"), element)
        factors = (part.get(f"{_NUMBER}display-factor") for part in element)
        factor = float(next(filter(None, factors), 1))
        return _Format(" ".join("".join(element.itertext()).split()).strip(" -()+"), 1 / factor)


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._styles = _Styles()
        self._column_styles: list[tuple[range, str | None]] = []

    def read(self, source: IO[bytes] | IO[str]) -> None:
        row = column = 0
        for event, element in iterparse(source, events=("start", "end")):
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    is_hidden = self._styles.named(element.get(f"{_TABLE}style-name")).is_hidden
                    self.grids.append(Grid(element.get(f"{_TABLE}name", ""), is_hidden=is_hidden))
                    row, column, self._column_styles = 0, 0, []
            elif element.tag == f"{_STYLE}style":
                self._styles.of_cells[element.get(f"{_STYLE}name")] = element
            elif element.tag in _NUMBER_STYLES:
                self._styles.of_numbers[element.get(f"{_STYLE}name")] = element
            elif element.tag == f"{_TABLE}table-column":
                columns = range(column, column + _count(element, "columns-repeated"))
                column = columns.stop
                self._column_styles.append((columns, _default_style(element)))
                if _is_hidden(element):
                    self.grids[-1].hidden_columns.append(columns)
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                self._read_row(self.grids[-1], element, rows)
                if _is_hidden(element) and row in self.grids[-1].rows:
                    self.grids[-1].hidden_rows.update(rows)
                row = rows.stop
                element.clear()

    def _read_row(self, grid: Grid, element: Element, rows: range) -> None:
        columns = range(0)
        for cell in element:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if (comment := cell.find(f"{_OFFICE}annotation")) is not None:
                grid.comments[rows.start, columns.start] = _paragraphs(comment)
            text = _paragraphs(cell)
            if (value := _value(cell, text)) is None:
                continue
            own = cell.get(f"{_TABLE}style-name") or _default_style(element)
            for column in columns:
                inherited = (name for span, name in self._column_styles if column in span)
                style = self._styles.named(own or next(inherited, None))
                shown = _as_shown(value, text, style.number_format)
                is_struck = style.is_struck or self._is_all_struck(cell, text)
                for row in rows:
                    grid.put(row, column, shown)
                    if is_struck:
                        grid.struck.add((row, column))
            down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
            if down or across:
                top, left = rows.start, columns.start
                grid.merge(Area(top, left, top + down, left + across))

    def _is_all_struck(self, cell: Element, text: str) -> bool:
        """By the styles of its text, and not by its own."""
        spans = (span for part in cell if part.tag == f"{_TEXT}p" for span in part)
        struck = [s for s in spans if self._styles.named(s.get(f"{_TEXT}style-name")).is_struck]
        return bool(struck) and "".join(map(_text, struck)).strip() == text.strip()


def _default_style(element: Element) -> str | None:
    return element.get(f"{_TABLE}default-cell-style-name")


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element, text: str) -> object:
    formula = cell.get(f"{_TABLE}formula")
    # Only LibreOffice marks an error. Others store it as the number 0, and show its name.
    if cell.get(f"{_CALC}value-type") == "error" or (formula and _ERROR.fullmatch(text)):
        return spreadsheet_error(text)
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return float(cell.attrib[f"{_OFFICE}value"])
        case "percentage":
            return Percentage(cell.attrib[f"{_OFFICE}value"])
        case "date":
            return dt.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
        case "time":
            hours, minutes, seconds = re.findall(r"[\d.]+", cell.attrib[f"{_OFFICE}time-value"])[:3]
            return dt.timedelta(hours=float(hours), minutes=float(minutes), seconds=float(seconds))
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case None if formula and cell.find(f"{_TEXT}p") is None:
            return unsaved_formula(formula.removeprefix("of:"))
    return text if text.strip() else cell.get(f"{_OFFICE}string-value", "").strip() or None


def _as_shown(value: object, text: str, number_format: _Format) -> object:
    """Where the file has no format for a number, its text may still show a unit."""
    if type(value) is not float:
        return value
    unit, scale = number_format
    if not unit and (digits := re.search(r"\d(?:[\d.,'\s]*\d)?(?:[eE][-+]?\d+)?", text)):
        unit = text.replace(digits[0], " ", 1).strip(" \xa0-−()")
    if unit == "%":  # Of a plain number: the sign is only text, and does not scale it.
        return value
    return Measure(value, unit, scale) if unit or scale != 1 else value


def _paragraphs(element: Element) -> str:
    return " ".join(map(_text, element.findall(f"{_TEXT}p")))


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
