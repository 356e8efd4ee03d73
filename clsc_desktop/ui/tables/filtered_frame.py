"""A table of results with a filter above it, and the totals of what is shown below."""

import re

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from clsc_desktop.analysis.reporting import frames
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, row


class FilteredFrame(QWidget):
    def __init__(self, name: str, *tools: QWidget) -> None:
        super().__init__()
        self._whole = pd.DataFrame()
        self.table, self.totals = FrameView(name, sortable=True), FrameView(f"Totals of {name}")
        self.filter = QLineEdit(clearButtonEnabled=True)
        self.filter.setPlaceholderText('Filter: rows with all these words, or a "whole name"')
        self.filter.setAccessibleName("Filter")
        self.filter.textChanged.connect(self._show_matches)
        self.totals.fits_itself, self.table.footer = False, self.totals
        self.totals.horizontalHeader().hide()
        self.totals.setFixedHeight(self.totals.verticalHeader().defaultSectionSize() + 2)
        self.totals.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.totals.setStyleSheet("font-weight: 600")
        self.table.horizontalHeader().sectionResized.connect(self._align_totals)
        self.table.horizontalScrollBar().valueChanged.connect(
            self.totals.horizontalHeader().setOffset
        )
        tables = column((self.table, 1), self.totals, spacing=0)
        self.setLayout(column(row(*tools, (self.filter, 1)), (tables, 1)))

    def present(self, table: pd.DataFrame) -> None:
        self._whole = table
        self._show_matches()

    def _show_matches(self) -> None:
        words = re.findall(r'"([^"]+)"|([^\s"]+)', self.filter.text().casefold())

        def matches(line: list[object]) -> bool:
            texts = [cell.casefold() for cell in line if isinstance(cell, str)]
            return all(
                whole in texts if whole else any(part in text for text in texts)
                for whole, part in words
            )

        shown = self._whole.loc[list(map(matches, self._whole.to_numpy().tolist()))]
        sums = frames.totals(shown)
        self.totals.frame.present(sums, frames.decimals_in(shown))
        self.totals.setVisible(bool(sums.iloc[0, 1:].notna().any()))
        self.table.present(shown)
        self._align_totals()

    def _align_totals(self) -> None:
        for at in range(self.table.frame.columnCount()):
            self.totals.setColumnWidth(at, self.table.columnWidth(at))
