"""Each open site's use of its capacity, period by period."""

import math

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from clsc_desktop.analysis.reporting.breakdowns import Usage, site_usage, throughput_unit
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.chart import Canvas, Chart
from clsc_desktop.ui.theme import CATEGORIES, CENTRED, LEFT, RIGHT, WORSE, translucent

_IN_USE, _TALLEST_ROW = CATEGORIES[1], 40.0


def _share(usage: Usage) -> float | None:
    return usage.tons / usage.capacity if usage.is_open and 0 < usage.capacity < UNLIMITED else None


class CapacityGrid(Chart):
    def __init__(self) -> None:
        super().__init__("")
        self.usage: dict[SitePeriod, Usage] = {}
        self.sites: list[str] = []  # Those that are drawn.
        self._periods: tuple[str, ...] = ()
        self._units: dict[str, str] = {}
        self._canvas = Canvas(self._paint)
        self.addItem(self._canvas, 1, 0)

    def present(self, result: Result) -> None:
        network = result.network
        self.usage, self._periods = site_usage(network, result.decided), network.periods
        self._units = {key.site: throughput_unit(network, key.site) for key in self.usage}
        self.redraw()

    def draw(self) -> None:
        peaks: dict[str, float] = {}
        for key, usage in self.usage.items():
            if usage.is_open:
                peaks[key.site] = max(peaks.get(key.site, 0.0), _share(usage) or 0.0)
        most = max(3, int((self.height() - 85) / (self.fontMetrics().height() + 3)))
        busiest = set(sorted(peaks, key=lambda site: -peaks[site])[:most])
        self.sites = [site for site in peaks if site in busiest]
        rest = f" (the {most} busiest of {len(peaks)} open sites)" if len(peaks) > most else ""
        self.title = f"Use of capacity{rest}"
        self.legend = {"In use": _IN_USE}
        if any(usage.is_full for usage in self.usage.values()):
            self.legend = {**self.legend, "Full": WORSE}
        self._canvas.update()

    def text_at(self, point: QPointF) -> str:
        at = self._canvas.mapFromScene(point)
        for key, cell in self._cells().items():
            if cell.contains(at):
                usage = self.usage[key]
                when = f", {key.period}" if len(self._periods) > 1 else ""
                use = f"{formats.exact(round(usage.tons, 2))} of {formats.exact(usage.capacity)}"
                state = f"{use} {self._units[key.site]}" if usage.is_open else "closed"
                return f"{key.site}{when}: {state}"
        return ""

    def _cells(self) -> dict[SitePeriod, QRectF]:
        width, line = self._canvas.width(), self.fontMetrics().height()
        left = min(max(map(self.text_width, self.sites), default=0.0) + 10, 0.35 * width)
        top = line + 4 if len(self._periods) > 1 else 0
        height = min((self._canvas.height() - top) / (len(self.sites) or 1), _TALLEST_ROW)
        pitch = (width - left) / (len(self._periods) or 1)
        gap = min(4.0, pitch / 6)
        return {
            SitePeriod(site, period): QRectF(
                left + column * pitch, top + row * height, pitch - gap, height - min(4, height / 9)
            )
            for row, site in enumerate(self.sites)
            for column, period in enumerate(self._periods)
        }

    def _paint(self, painter: QPainter) -> None:
        look, line = self.look, self.fontMetrics().height()
        painter.setFont(self.font())
        widest = max(map(self.text_width, self._periods), default=0.0) + 8
        for key, cell in self._cells().items():
            self._paint_cell(painter, cell, self.usage[key], self._units[key.site])
            column = self._periods.index(key.period)
            if not column:
                painter.setPen(QColor(look.text))
                name = QRectF(0, cell.top(), cell.left() - 8, cell.height())
                painter.drawText(name, RIGHT, self.elided(key.site, name.width()))
            every = math.ceil(widest / cell.width())
            is_headed = key.site == self.sites[0] and len(self._periods) > 1
            if is_headed and not column % every and column + every <= len(self._periods):
                painter.setPen(QColor(look.muted))
                heading = QRectF(cell.left(), 0, cell.width() * every, line)
                painter.drawText(heading, CENTRED if every == 1 else LEFT, key.period)

    def _paint_cell(self, painter: QPainter, cell: QRectF, usage: Usage, unit: str) -> None:
        look, share, texts = self.look, _share(usage), ["closed"]
        if usage.is_open:
            painter.fillRect(cell, translucent(look.muted, 0.13))
            tons = formats.alike([usage.tons])(usage.tons)
            texts = [f"{tons} {unit}, no capacity given", f"{tons} {unit}", tons]
        if share is not None:
            filled = QRectF(cell.left(), cell.top(), cell.width() * min(share, 1.0), cell.height())
            painter.fillRect(filled, translucent(WORSE if usage.is_full else _IN_USE, 0.55))
            texts = ["full" if usage.is_full else f"{min(round(100 * share), 99)} %"]
        painter.setPen(QColor(look.text if usage.is_open else look.muted))
        fitting = (text for text in texts if self.text_width(text) < cell.width())
        painter.drawText(cell, CENTRED, next(fitting, ""))
