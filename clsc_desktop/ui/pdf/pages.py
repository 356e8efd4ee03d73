"""The pages of a PDF. What is put on them follows from top to bottom."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from itertools import accumulate
from typing import TypeAlias, TypeVar

import pandas as pd
from PySide6.QtCore import QCoreApplication, QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPdfWriter

from clsc_desktop.analysis.reporting.frames import Shades, decimals_in
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.theme import LEFT, LIGHT, RIGHT, shade_of

AnyChart = TypeVar("AnyChart", bound=Chart)
Drawing: TypeAlias = tuple[Chart, Callable[[], object]]  # A chart, and what fills it.

WIDTH, _HEIGHT, _TOP, _BOTTOM = 1040.0, 720.0, 54.0, 692.0  # The page's own units.
_GAP, _LINE, _TILE, _TABLE_SIZE = 12.0, 21.0, 58.0, 12
_SHORTEST_TEXT, _IN_EXCEL = 70.0, "in the Excel report"
_WRAPPED = Qt.TextFlag.TextWordWrap


def drawing(chart: AnyChart, fill: Callable[[AnyChart], object]) -> Drawing:
    return chart, lambda: fill(chart)


class Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: Sequence[str]) -> None:
        self._writer, self._painter, self._footer = writer, painter, footer
        self._count = 0
        self.notice = ""  # For the top of the first page, whichever that is.
        painter.scale(*[min(writer.width() / WIDTH, writer.height() / _HEIGHT)] * 2)

    def page(self, title: str) -> "Column":
        if self._count:
            self._writer.newPage()
        self._count += 1
        self.line(QRectF(0, 0, WIDTH, 38), title, 24, is_bold=True)
        self.fill(QRectF(0, 42, WIDTH, 2), LIGHT.accent)
        footer = [*self._footer, date.today().isoformat(), f"Page {self._count}"]
        self.line(QRectF(0, _HEIGHT - 18, WIDTH, 18), "  ·  ".join(footer), 11, LIGHT.muted)
        column = Column(self, 0.0, WIDTH, _TOP)
        column.text(self.notice if self._count == 1 else "", 11, is_bold=True)
        return column

    def font(self, size: int, is_bold: bool = False) -> QFontMetricsF:
        font = QFont()
        font.setPixelSize(size)
        font.setBold(is_bold)
        font.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)  # A ligature defeats a search.
        self._painter.setFont(font)
        return QFontMetricsF(font, self._writer)

    def fill(self, area: QRectF, colour: str | QColor) -> None:
        self._painter.fillRect(area, QColor(colour))

    def line(
        self, area: QRectF, text: str, size: int, colour: str = LIGHT.text, is_bold: bool = False,
        to_right: bool = False,
    ) -> None:  # fmt: skip
        metrics = self.font(size, is_bold)
        fitted = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width())
        self._painter.setPen(QColor(colour))
        self._painter.drawText(area, RIGHT if to_right else LEFT, fitted)

    def height_of(self, text: str, width: float, size: int, is_bold: bool = False) -> float:
        area = QRectF(0, 0, width, 10 * _HEIGHT)
        return self.font(size, is_bold).boundingRect(area, _WRAPPED, text).height()

    def paragraph(
        self, area: QRectF, text: str, size: int, colour: str = LIGHT.text, is_bold: bool = False,
        flags: int = 0,
    ) -> None:  # fmt: skip
        self.font(size, is_bold)
        self._painter.setPen(QColor(colour))
        self._painter.drawText(area, _WRAPPED | flags, text)

    def chart(self, area: QRectF, chart: Chart, fill: Callable[[], object]) -> None:
        chart.fixed_look = LIGHT
        chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        chart.resize(area.size().toSize())
        chart.show()
        fill()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        chart.grab()  # Axes settle their sizes only when they are first painted.
        QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        chart.render_to(self._painter, area)
        chart.hide()
        chart.deleteLater()


class Column:
    """A strip of a page, filled from the top. What does not fit is left out, and it says so."""

    def __init__(self, pages: Pages, left: float, width: float, top: float) -> None:
        self._pages, self._left, self.width, self.top = pages, left, width, top
        self._parts: list[Column] = []

    @property
    def room(self) -> float:
        self.top = max([self.top, *(_BOTTOM - part.room for part in self._parts)])
        return _BOTTOM - self.top

    def split(self, *shares: float) -> list["Column"]:
        """Columns side by side. This one goes on below the longest."""
        top, left, parts = _BOTTOM - self.room, self._left, []
        for share in shares:
            width = (self.width - 2 * _GAP * (len(shares) - 1)) * share / sum(shares)
            parts.append(Column(self._pages, left, width, top))
            left += width + 2 * _GAP
        self._parts = parts
        return parts

    def heading(self, text: str) -> None:
        if self.room > 3 * _LINE:
            self._pages.line(self._take(_LINE, gap=2), text, 14, is_bold=True)

    def text(
        self, text: str, size: int = 13, is_bold: bool = False, is_muted: bool = False
    ) -> None:
        self.sentences([text] if text else [], size, is_bold, is_muted)

    def sentences(
        self, lines: Sequence[str], size: int = 12, is_bold: bool = False, is_muted: bool = False
    ) -> None:
        colour = LIGHT.muted if is_muted else LIGHT.text
        for number, text in enumerate(lines):
            height = self._pages.height_of(text, self.width, size, is_bold)
            is_last = number == len(lines) - 1
            if height + (0 if is_last else _LINE) > self.room:
                self._say_more(len(lines) - number)
                break
            self._pages.paragraph(self._take(height, gap=4), text, size, colour, is_bold)
        if lines:
            self.top += _GAP - 4

    def tiles(self, figures: Mapping[str, str]) -> None:
        """They grow with their labels, which say what a figure may be compared with."""
        pitch = (self.width + _GAP) / max(len(figures), 4)
        heights = (self._pages.height_of(label, pitch - _GAP - 14, 11) for label in figures)
        area = self._take(max(_TILE, 42 + max(heights, default=0.0)))
        for at, (label, value) in enumerate(figures.items()):
            tile = QRectF(area.left() + at * pitch, area.top(), pitch - _GAP, area.height())
            self._pages.fill(tile, LIGHT.window)
            figure = tile.adjusted(10, 5, -4, _TILE - tile.height() - 24)
            self._pages.line(figure, value, 17, is_bold=True)
            self._pages.paragraph(tile.adjusted(10, 35, -4, 0), label, 11, LIGHT.muted)

    def charts(self, *drawings: Drawing, height: float = _HEIGHT) -> None:
        """Side by side."""
        height = min(height, self.room)
        for part, (chart, fill) in zip(self.split(*[1] * len(drawings)), drawings, strict=True):
            self._pages.chart(part._take(height), chart, fill)

    def table(
        self,
        table: pd.DataFrame,
        shades: Shades | None = None,
        most: int = 99,
        rest: str = _IN_EXCEL,
    ) -> int:
        """As many rows as fit. Says how many those are."""
        if not len(table):
            return 0
        grid = _Grid(self._pages, table, self.width)
        count = min(len(table), most, int((self.room - grid.heading_height) / _LINE))
        if count < len(table):
            count = max(count - 1, 0)
        if count:
            grid.paint(self._take(grid.heading_height + count * _LINE, gap=0), count, shades or {})
        if count < len(table):
            self._say_more(len(table) - count, rest)
        self.top += _GAP
        return count

    def _say_more(self, count: int, where: str = _IN_EXCEL) -> None:
        text = f"And {count:,} more, {where}."
        self._pages.line(self._take(_LINE, gap=0), text, 11, LIGHT.muted)

    def _take(self, height: float, gap: float = _GAP) -> QRectF:
        area = QRectF(self._left, _BOTTOM - self.room, self.width, height)
        self.top += height + gap
        return area


class _Grid:
    """Figures keep their whole width. Headings break, and the longest texts are cut first."""

    def __init__(self, pages: Pages, table: pd.DataFrame, width: float) -> None:
        self._pages, self._headings = pages, [str(name) for name in table.columns]
        cells, decimals = table.to_numpy().tolist()[:40], decimals_in(table)
        self._rows = [list(map(_text, row, decimals)) for row in cells]
        self._is_figure = [
            any(isinstance(c, int | float) for c in column) for column in zip(*cells, strict=True)
        ]
        plain, bold = pages.font(_TABLE_SIZE), pages.font(_TABLE_SIZE, is_bold=True)
        needs = []
        for heading, texts_below in zip(self._headings, zip(*self._rows, strict=True), strict=True):
            words = map(bold.horizontalAdvance, heading.split())
            needs.append(_GAP + 2 + max(*map(plain.horizontalAdvance, texts_below), *words, 0))
        texts = [at for at, is_figure in enumerate(self._is_figure) if not is_figure]
        while texts and sum(needs) > width:
            longest = max(texts, key=needs.__getitem__)
            if needs[longest] < _SHORTEST_TEXT:
                break
            needs[longest] *= 0.98
        self._widths = [need * width / sum(needs) for need in needs]
        self.heading_height = 6 + max(
            pages.height_of(text, width - _GAP, _TABLE_SIZE, is_bold=True)
            for text, width in zip(self._headings, self._widths, strict=True)
        )

    def paint(self, area: QRectF, count: int, shades: Shades) -> None:
        """Row by row, so that the text can be copied as a table."""
        pages, top = self._pages, area.top() + self.heading_height
        lefts = list(accumulate(self._widths[:-1], initial=area.left()))
        columns = list(zip(lefts, self._widths, self._is_figure, strict=True))
        for heading, (left, width, to_right) in zip(self._headings, columns, strict=True):
            side = Qt.AlignmentFlag.AlignRight if to_right else Qt.AlignmentFlag.AlignLeft
            head = QRectF(left + _GAP / 2, area.top(), width - _GAP, self.heading_height - 4)
            flags = (side | Qt.AlignmentFlag.AlignBottom).value
            pages.paragraph(head, heading, _TABLE_SIZE, is_bold=True, flags=flags)
        for number, row in enumerate(self._rows[:count]):
            for at, (left, width, to_right) in enumerate(columns):
                cell = QRectF(left, top + number * _LINE, width, _LINE)
                if shade := shades.get((number, at)):
                    pages.fill(cell, shade_of(shade))
                inner = cell.adjusted(_GAP / 2, 0, -_GAP / 2, 0)
                pages.line(inner, row[at], _TABLE_SIZE, to_right=to_right)
        for number in range(count + 1):
            rule = QRectF(area.left(), top + number * _LINE - 1, area.width(), 1)
            pages.fill(rule, LIGHT.line if number else LIGHT.muted)


def _text(cell: object, decimals: int) -> str:
    if isinstance(cell, int | float):
        return formats.number(cell, decimals)
    return "" if cell is None else str(cell)
