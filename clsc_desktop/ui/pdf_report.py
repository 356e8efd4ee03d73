"""The report for the meeting: the plan's charts, and a page for each actor."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QBuffer, QCoreApplication, QDate, QEvent, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QGuiApplication,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
)

from clsc_desktop.analysis import breakdowns
from clsc_desktop.analysis.advice import worth_knowing
from clsc_desktop.analysis.frames import quantity_heading
from clsc_desktop.analysis.headlines import headlines
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.storage.files import replacing
from clsc_desktop.storage.project import Curve
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.chart import LEFT, Chart
from clsc_desktop.ui.charts.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flow_map import FlowMap
from clsc_desktop.ui.charts.lines import CurveChart
from clsc_desktop.ui.charts.plan_charts import COMPONENT_COLOURS, charts_for, in_money, site_use
from clsc_desktop.ui.charts.scene import FlowScene
from clsc_desktop.ui.theme import CATEGORIES, LIGHT, colours_for

AnyChart = TypeVar("AnyChart", bound=Chart)
_WIDTH, _HEIGHT, _TOP = 1040.0, 720.0, 56.0  # The page's own units.
_BODY = QRectF(0, _TOP, _WIDTH, _HEIGHT - _TOP - 30)


def export_pdf(
    result: Result, path: Path, baseline: Baseline | None, curves: Sequence[Curve] = ()
) -> None:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(result.network.settings.name)
    writer.setCreator("CLSC Desktop")
    # At the screen's resolution, text keeps the size that the charts were laid out for.
    writer.setResolution(round(QGuiApplication.primaryScreen().logicalDotsPerInch()))
    size, margins = QPageSize(QPageSize.PageSizeId.A4), QMarginsF(32, 28, 32, 22)
    writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, margins))
    with QPainter(writer) as painter:
        painter.scale(*[min(writer.width() / _WIDTH, writer.height() / _HEIGHT)] * 2)
        _Report(writer, painter, result, baseline).write(curves)
    with replacing(path) as stream:
        stream.write(buffer.data().data())


class _Report:
    def __init__(
        self, writer: QPdfWriter, painter: QPainter, result: Result, baseline: Baseline | None
    ) -> None:
        self._writer, self._painter, self._result, self._baseline = (
            writer,
            painter,
            result,
            baseline,
        )
        self._network, self._pages = result.network, 0

    def write(self, curves: Sequence[Curve]) -> None:
        result, flows = self._result, FlowScene.of_plan(self._result)
        self._summary()
        self._page("Flows")
        self._chart(FlowDiagram(), _BODY, lambda chart: chart.present(flows))
        if flows.has_map:
            self._page("Map")
            self._chart(FlowMap(), _BODY, lambda chart: chart.present(flows))
        for title, recipes in charts_for(result.network).items():
            self._page(title)
            for recipe, area in zip(recipes, _areas(len(recipes)), strict=True):
                self._chart(recipe.create(), area, partial(recipe.fill, result=result))
            if title == "Costs":
                self._text(
                    QRectF(0, _BODY.bottom() - 8, _WIDTH, 18),
                    breakdowns.COST_SHARING,
                    11,
                    LIGHT.muted,
                )
        for curve in curves:
            self._page(f"Sensitivity: {curve.label}")
            for is_money, area in zip((False, True), _areas(2), strict=True):
                self._chart(
                    CurveChart(""),
                    area,
                    partial(CurveChart.present, curve=curve, base=result, in_money=is_money),
                )
        for name in self._network.actors:
            self._actor(name)

    def _summary(self) -> None:
        result, currency = self._result, self._network.settings.currency
        self._page(self._network.settings.name or "The plan")
        self._figures(
            (h.label, formats.headline_text(h, currency)) for h in headlines(result, self._baseline)
        )
        area = QRectF(0, 210, 700, 470)
        if result.has_conflict:
            self._chart(SatisfactionChart(), area, lambda c: c.present(result, self._baseline))
        else:
            self._chart(StackedBars("Open sites"), area, lambda chart: site_use(chart, result))
        self._text(QRectF(724, 216, 316, 22), "Worth knowing", 14, is_bold=True)
        notes = "\n\n".join(worth_knowing(result, self._baseline))
        self._text(QRectF(724, 244, 316, 440), notes or "Nothing stands out.", 12, wraps=True)

    def _actor(self, name: str) -> None:
        result, network = self._result, self._network
        actor, account, currency = (
            network.actors[name],
            result.audited.accounts[name],
            network.settings.currency,
        )
        self._page(f"{name} ({'chain' if actor.is_leader else 'partner'})")
        own_best, span = (
            self._baseline and self._baseline.own_best.get(name),
            result.scale.get(name),
        )
        amounts = {
            "Cost" if actor.is_leader else "Profit": account.money,
            "Its own best": own_best,
            "Objective, by its priorities": account.objective,
            "Worst acceptable objective": span and span.worst,
        }
        shares = {
            "Satisfaction": result.satisfaction.get(name),
            "Guaranteed floor": result.floors.get(name),
            "Weight": result.weights.get(name),
        }
        self._figures(
            [
                (label, formats.money(v, currency))
                for label, v in amounts.items()
                if isinstance(v, float)
            ]
            + [(label, formats.number(v, 2)) for label, v in shares.items() if v is not None]
        )
        parts = {c: {c: actor.sign(c) * money} for c, money in account.components.items() if money}
        axis = in_money(result, "Cost" if actor.is_leader else "Costs and income")
        self._chart(
            StackedBars("By component"),
            QRectF(0, 210, 480, 470),
            lambda c: c.present(parts, axis, COMPONENT_COLOURS),
        )
        lanes, colours = (
            breakdowns.lanes_of(network, result.decided, name),
            colours_for(network.vehicles, CATEGORIES),
        )
        self._chart(
            StackedBars("Its lanes"),
            QRectF(490, 210, 550, 470),
            lambda c: c.present(lanes, quantity_heading(network), colours),
        )

    def _page(self, title: str) -> None:
        if self._pages:
            self._writer.newPage()
        self._pages += 1
        self._text(QRectF(0, 0, _WIDTH, 38), title, 24, is_bold=True)
        self._painter.fillRect(QRectF(0, 42, _WIDTH, 2), QColor(LIGHT.accent))
        today = QLocale().toString(QDate.currentDate(), QLocale.FormatType.ShortFormat)
        footer = [
            self._result.options.describe(),
            self._result.quality,
            today,
            f"Page {self._pages}",
        ]
        self._text(QRectF(0, _HEIGHT - 18, _WIDTH, 18), "  ·  ".join(footer), 11, LIGHT.muted)

    def _figures(self, figures: Iterable[tuple[str, str]]) -> None:
        for number, (label, value) in enumerate(figures):
            line, at = divmod(number, 4)
            tile = QRectF(at * (_WIDTH + 10) / 4, _TOP + 4 + 72 * line, (_WIDTH - 30) / 4, 62)
            self._painter.fillRect(tile, QColor(LIGHT.window))
            self._text(tile.adjusted(12, 6, -6, -26), value, 19, is_bold=True)
            self._text(tile.adjusted(12, 36, -6, -6), label, 12, LIGHT.muted)

    def _text(
        self,
        area: QRectF,
        text: str,
        size: int,
        colour: str = LIGHT.text,
        is_bold: bool = False,
        wraps: bool = False,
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
            self._painter.drawText(area, LEFT, fitted)

    def _chart(self, chart: AnyChart, area: QRectF, fill: Callable[[AnyChart], object]) -> None:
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


def _areas(count: int) -> list[QRectF]:
    """The last chart has the right half of the page, and the others share the left."""
    half, height = _WIDTH / 2 - 6, _BODY.height() - 12
    if count == 1:
        return [QRectF(0, _TOP, _WIDTH, height)]
    left = [
        QRectF(0, _TOP + n * height / (count - 1), half, height / (count - 1))
        for n in range(count - 1)
    ]
    return [*left, QRectF(_WIDTH - half, _TOP, half, height)]
