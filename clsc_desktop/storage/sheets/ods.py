"""Reads OpenDocument spreadsheets.

The libraries for this format read an error cell as blank, which here would mean "unlimited".
"""

import datetime as dt
import re
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from clsc_desktop.domain.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, Percentage, unsaved_formula

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def read(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise password_protected(path)
    grids: list[Grid] = []
    row = 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, events=("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                grids.append(Grid(element.get(f"{_TABLE}name", "")))
                row = 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                _read_row(grids[-1], element, rows)
                row = rows.stop
                element.clear()
    return grids


def _read_row(grid: Grid, element: Element, rows: range) -> None:
    column = 0
    for cell in element:
        columns = range(column, column + _count(cell, "columns-repeated"))
        column = columns.stop
        if (value := _value(cell)) is None:
            continue
        for row in rows:
            for position in columns:
                grid.put(row, position, value)
        down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
        if down or across:
            grid.merge(Area(rows.start, columns.start, rows.start + down, columns.start + across))


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element) -> object:
    paragraphs = cell.findall(f"{_TEXT}p")
    text = " ".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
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
        case None if not paragraphs and (formula := cell.get(f"{_TABLE}formula")):
            return unsaved_formula(formula.removeprefix("of:"))
    return text or cell.get(f"{_OFFICE}string-value") or None


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
