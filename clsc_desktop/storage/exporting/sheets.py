"""Writes formatted sheets. Text stays text, whatever it looks like."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill

from clsc_desktop.analysis.reporting.frames import decimals_in
from clsc_desktop.domain.problems import column_letters
from clsc_desktop.storage.files import replacing

_FORBIDDEN_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as A.
_WIDTH_SAMPLE = 200
RESULT_COLOUR, INPUT_COLOUR, OPTIONAL_COLOUR = "0F6B5C", "1F4E79", "6B87A3"


@contextmanager
def new_workbook(path: Path) -> Iterator[Workbook]:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "CLSC Desktop"
    try:
        yield workbook
        with replacing(path) as stream:
            workbook.save(stream)
    finally:
        for sheet in workbook.worksheets:
            if not sheet.closed:
                sheet.close()


def cell(sheet: Any, value: object, number_format: str | None = None) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else "unlimited" if value > 0 else "-inf"
    if value is None or (number_format is None and not isinstance(value, str)):
        return value
    if isinstance(value, str):
        text = _LIKE_AN_ESCAPE.sub("_x005F_", _FORBIDDEN_IN_XML.sub(" ", value))
        written = WriteOnlyCell(sheet, text)
        written.data_type = "s"  # Otherwise "=..." becomes a formula, and "#N/A" an error.
        written.quotePrefix = value.startswith(("=", "+", "-", "@"))  # Also once it is edited.
        return written
    written = WriteOnlyCell(sheet, value)  # type: ignore[arg-type]
    written.number_format = number_format or "General"
    return written


def heading(sheet: Any, text: str, colour: str, note: str = "") -> Any:
    written = cell(sheet, text)
    written.font = Font(bold=True, color="FFFFFF")
    written.fill = PatternFill("solid", fgColor=colour)
    written.alignment = Alignment(vertical="center")
    if note:
        written.comment = Comment(note, "CLSC Desktop", height=110, width=300)
    return written


def new_sheet(
    workbook: Workbook, title: str, colour: str, sample: Iterable[Sequence[object]]
) -> Any:
    """A sheet with a frozen header, and columns wide enough for the sample's rows."""
    sheet = workbook.create_sheet(title)
    sheet.sheet_properties.tabColor = colour
    sheet.freeze_panes = "A2"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    for position, values in enumerate(zip(*sample, strict=True)):
        lengths = (len(f"{v:,.2f}" if isinstance(v, float) else str(v or "")) for v in values)
        sheet.column_dimensions[column_letters(position)].width = min(max(9, *lengths) + 4, 110)
    return sheet


def write_frame(workbook: Workbook, title: str, table: pd.DataFrame) -> None:
    headings, rows = [str(name) for name in table.columns], table.to_numpy().tolist()
    sheet = new_sheet(workbook, title, RESULT_COLOUR, [headings, *rows[:_WIDTH_SAMPLE]])
    sheet.auto_filter.ref = f"A1:{column_letters(len(headings) - 1)}{len(rows) + 1}"
    formats = ["#,##0" + ("." + "0" * n if n else "") for n in decimals_in(table)]
    sheet.append([heading(sheet, text, RESULT_COLOUR) for text in headings])
    for row in rows:
        sheet.append([cell(sheet, *pair) for pair in zip(row, formats, strict=True)])
