"""Reads OpenDocument spreadsheets.

The libraries for this format read an error cell as blank, which here would mean "unlimited".
"""

import datetime as dt
import re
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from clsc_desktop.domain.text.parsing import spreadsheet_error
from clsc_desktop.storage.files import password_protected
from clsc_desktop.storage.sheets.grid import Area, Grid, Measure, Percentage, unsaved_formula

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def read(archive: zipfile.ZipFile, path: Path) -> list[Grid]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise password_protected(path)
    grids: list[Grid] = []
    hidden_styles = set()
    row = column = 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, events=("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                grids.append(Grid(element.get(f"{_TABLE}name", ""), is_hidden=is_hidden))
                row = column = 0
            elif event == "end" and element.tag == f"{_STYLE}style":
                if any(part.get(f"{_TABLE}display") == "false" for part in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif event == "end" and element.tag == f"{_TABLE}table-column":
                columns = range(column, column + _count(element, "columns-repeated"))
                column = columns.stop
                if _is_hidden(element):
                    grids[-1].hidden_columns.append(columns)
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                _read_row(grids[-1], element, rows)
                if _is_hidden(element) and row in grids[-1].rows:
                    grids[-1].hidden_rows.update(rows)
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


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _value(cell: Element) -> object:
    paragraphs = cell.findall(f"{_TEXT}p")
    text = " ".join(map(_text, paragraphs))
    if cell.get(f"{_CALC}value-type") == "error":
        return spreadsheet_error(text)
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency":
            return _as_shown(float(cell.attrib[f"{_OFFICE}value"]), text)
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


def _as_shown(number: float, text: str) -> float:
    """The file holds each cell as it was displayed, and so the unit of its format."""
    digits = re.search(r"\d(?:[\d.,'\s]*\d)?(?:[eE][-+]?\d+)?", text)
    unit = text.replace(digits[0], " ", 1).strip(" \xa0-−()") if digits else ""
    if not digits or not unit:
        return number
    whole = re.sub(r"[.,]\d{1,2}$|\D", "", digits[0])
    is_in_thousands = abs(number) >= 1000 and abs(float(whole) - abs(number) / 1000) <= 1
    return Measure(number, unit, 0.001 if is_in_thousands else 1.0)


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
