"""The pages of a PDF, and what can be put on them."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import pandas as pd
from PySide6.QtCore import QCoreApplication, QDate, QEvent, QLocale, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPainter,
    QPdfWriter,
)

from clsc_desktop.analysis.frames import decimals_in
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import LEFT, RIGHT, Chart
from clsc_desktop.ui.theme import LIGHT

AnyChart = TypeVar("AnyChart", bound=Chart)
WIDTH, _HEIGHT, TOP = 1040.0, 720.0, 56.0  # The page's own units.
BODY = QRectF(0, TOP, WIDTH, _HEIGHT - TOP - 30)
LINE = 22.0  # Of a table.


class Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: Sequence[str]) -> None:
        self._writer, self._painter, self._footer, self._pages = writer, painter, footer, 0
        painter.scale(*[min(writer.width() / WIDTH, writer.height() / _HEIGHT)] * 2)

    def page(self, title: str) -> None:
        if self._pages:
            self._writer.newPage()
        self._pages += 1
        self.text(QRectF(0, 0, WIDTH, 38), title, 24, is_bold=True)
        self._painter.fillRect(QRectF(0, 42, WIDTH, 2), QColor(LIGHT.accent))
        today = QLocale().toString(QDate.currentDate(), QLocale.FormatType.ShortFormat)
        footer = [*self._footer, today, f"Page {self._pages}"]
        self.text(QRectF(0, _HEIGHT - 18, WIDTH, 18), "  ·  ".join(footer), 11, LIGHT.muted)

    def figures(self, figures: Iterable[tuple[str, str]]) -> None:
        for number, (label, value) in enumerate(figures):
            line, at = divmod(number, 4)
            tile = QRectF(at * (WIDTH + 10) / 4, TOP + 4 + 72 * line, (WIDTH - 30) / 4, 62)
            self._painter.fillRect(tile, QColor(LIGHT.window))
            self.text(tile.adjusted(12, 6, -6, -26), value, 19, is_bold=True)
            self.text(tile.adjusted(12, 36, -6, -6), label, 12, LIGHT.muted)

    def text(
        self,
        area: QRectF,
        text: str,
        size: int,
        colour: str = LIGHT.text,
        is_bold: bool = False,
        wraps: bool = False,
        to_right: bool = False,
    ) -> None:
        font = QFont()
        font.setPixelSize(size)
        font.setBold(is_bold)
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        if wraps:
            self._painter.drawText(area, Qt.TextFlag.TextWordWrap, text)
        else:
            fitted = self._painter.fontMetrics().elidedText(
                text, Qt.TextElideMode.ElideRight, int(area.width())
            )
            self._painter.drawText(area, RIGHT if to_right else LEFT, fitted)

    def chart(self, chart: AnyChart, area: QRectF, fill: Callable[[AnyChart], object]) -> None:
        chart.fixed_look = LIGHT
        chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        chart.resize(area.size().toSize())
        chart.show()
        fill(chart)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        chart.grab()  # Axes settle their sizes only when they are first painted.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        chart.render_to(self._painter, area)
        chart.hide()
        chart.deleteLater()

    def table(self, area: QRectF, table: pd.DataFrame) -> None:
        """As many rows as fit."""
        headings, rows = [str(name) for name in table.columns], table.to_numpy().tolist()
        if len(rows) > (most := int(area.height() / LINE) - 1):
            rows[most - 1 :] = [[f"{len(rows) - most + 1} more in the Excel report"]]
        decimals = decimals_in(table)
        is_figure = [any(isinstance(cell, float) for cell in table[name]) for name in table.columns]
        texts = [
            headings,
            *([_text(*pair) for pair in zip(row, decimals, strict=False)] for row in rows),
        ]
        needs = [
            max(len(line[at]) for line in texts if len(line) > 1 or not at) + 3
            for at in range(len(headings))
        ]
        for number, line in enumerate(texts):
            left, top = area.left(), area.top() + number * LINE
            self._painter.fillRect(
                QRectF(left, top + LINE - 1, area.width(), 1), QColor(LIGHT.line)
            )
            for text, need, to_right in zip(line, needs, is_figure, strict=False):
                width = area.width() * need / sum(needs) if len(line) > 1 else area.width()
                cell = QRectF(left + 6, top, width - 12, LINE)
                self.text(cell, text, 12, is_bold=not number, to_right=to_right)
                left += width


def _text(cell: object, decimals: int) -> str:
    if isinstance(cell, int | float):
        return formats.number(cell, decimals)
    return "" if cell is None else str(cell)
