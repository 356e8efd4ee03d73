"""Blocks of cells on the clipboard, in the tab-separated form that spreadsheets use."""

import csv
import io
import re
from collections.abc import Callable

from PySide6.QtCore import QModelIndex
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTableView

_FORMULA = re.compile(r"'*([=@]|[+-](?![\d.,]+(e[+-]?\d+)?$))")


def copy_selection(
    view: QTableView, text_of: Callable[[QModelIndex], str], with_header: bool = False
) -> None:
    chosen = {(index.row(), index.column()): index for index in view.selectedIndexes()}
    rows, columns = (sorted({spot[axis] for spot in chosen}) for axis in (0, 1))
    lines = [[text_of(chosen[r, c]) if (r, c) in chosen else "" for c in columns] for r in rows]
    if with_header:
        orientation = view.horizontalHeader().orientation()
        lines.insert(0, [view.model().headerData(at, orientation) for at in columns])
    stream = io.StringIO()
    # An apostrophe keeps a name such as "=A1" from running as a formula in Excel.
    guarded = ([f"'{text}" if _FORMULA.match(text) else text for text in line] for line in lines)
    csv.writer(stream, "excel-tab", lineterminator="\n").writerows(guarded)
    QGuiApplication.clipboard().setText(stream.getvalue())


def pasted_block() -> list[list[str]]:
    text = QGuiApplication.clipboard().text()
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), "excel-tab", strict=True))
    except csv.Error:  # A stray quote is part of a name.
        lines = [line.split("\t") for line in text.splitlines()]
    return [
        [t.removeprefix("'") if _FORMULA.match(t) else t for t in line] or [""] for line in lines
    ]
