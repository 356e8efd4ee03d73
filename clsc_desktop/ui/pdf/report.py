"""The report for the meeting: the plan's charts, and a page for each actor."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import (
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
from clsc_desktop.analysis.studies import Studies
from clsc_desktop.storage.files import replacing
from clsc_desktop.storage.project import Curve
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flow_map import FlowMap
from clsc_desktop.ui.charts.lines import CurveChart
from clsc_desktop.ui.charts.plan_charts import COMPONENT_COLOURS, charts_for, in_money, site_use
from clsc_desktop.ui.charts.scene import FlowScene
from clsc_desktop.ui.pdf import study_pages
from clsc_desktop.ui.pdf.pages import BODY, TOP, WIDTH, Pages
from clsc_desktop.ui.theme import CATEGORIES, LIGHT, colours_for


def export_pdf(
    result: Result,
    path: Path,
    baseline: Baseline | None,
    curves: Sequence[Curve] = (),
    studies: Studies | None = None,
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
        pages = Pages(writer, painter, [result.options.describe(), result.quality])
        _Report(pages, result, baseline).write(curves, studies or Studies())
    with replacing(path) as stream:
        stream.write(buffer.data().data())


class _Report:
    def __init__(self, pages: Pages, result: Result, baseline: Baseline | None) -> None:
        self._pages, self._result, self._baseline = pages, result, baseline
        self._network = result.network

    def write(self, curves: Sequence[Curve], studies: Studies) -> None:
        result, flows = self._result, FlowScene.of_plan(self._result)
        self._summary()
        study_pages.write(self._pages, studies, result)
        self._pages.page("Flows")
        self._pages.chart(FlowDiagram(), BODY, lambda chart: chart.present(flows))
        if flows.has_map:
            self._pages.page("Map")
            self._pages.chart(FlowMap(), BODY, lambda chart: chart.present(flows))
        for title, recipes in charts_for(result.network).items():
            self._pages.page(title)
            for recipe, area in zip(recipes, _areas(len(recipes)), strict=True):
                self._pages.chart(recipe.create(), area, partial(recipe.fill, result=result))
            if title == "Costs":
                self._pages.text(
                    QRectF(0, BODY.bottom() - 8, WIDTH, 18),
                    breakdowns.COST_SHARING,
                    11,
                    LIGHT.muted,
                )
        for curve in curves:
            self._pages.page(f"Sensitivity: {curve.label}")
            for is_money, area in zip((False, True), _areas(2), strict=True):
                self._pages.chart(
                    CurveChart(""),
                    area,
                    partial(CurveChart.present, curve=curve, base=result, in_money=is_money),
                )
        for name in self._network.actors:
            self._actor(name)
            study_pages.write_for_board(self._pages, studies, name, result)

    def _summary(self) -> None:
        result, currency = self._result, self._network.settings.currency
        self._pages.page(self._network.settings.name or "The plan")
        self._pages.figures(
            (h.label, formats.headline_text(h, currency)) for h in headlines(result, self._baseline)
        )
        area = QRectF(0, 210, 700, 470)
        if result.has_conflict:
            self._pages.chart(
                SatisfactionChart(), area, lambda c: c.present(result, self._baseline)
            )
        else:
            self._pages.chart(
                StackedBars("Open sites"), area, lambda chart: site_use(chart, result)
            )
        self._pages.text(QRectF(724, 216, 316, 22), "Worth knowing", 14, is_bold=True)
        notes = "\n\n".join(worth_knowing(result, self._baseline))
        self._pages.text(QRectF(724, 244, 316, 440), notes or "Nothing stands out.", 12, wraps=True)

    def _actor(self, name: str) -> None:
        result, network = self._result, self._network
        actor, account, currency = (
            network.actors[name],
            result.audited.accounts[name],
            network.settings.currency,
        )
        self._pages.page(f"{name} ({'chain' if actor.is_leader else 'partner'})")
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
        self._pages.figures(
            [
                (label, formats.money(v, currency))
                for label, v in amounts.items()
                if isinstance(v, float)
            ]
            + [(label, formats.number(v, 2)) for label, v in shares.items() if v is not None]
        )
        parts = {c: {c: actor.sign(c) * money} for c, money in account.components.items() if money}
        axis = in_money(result, "Cost" if actor.is_leader else "Costs and income")
        self._pages.chart(
            StackedBars("By component"),
            QRectF(0, 210, 480, 470),
            lambda c: c.present(parts, axis, COMPONENT_COLOURS),
        )
        lanes, colours = (
            breakdowns.lanes_of(network, result.decided, name),
            colours_for(network.vehicles, CATEGORIES),
        )
        self._pages.chart(
            StackedBars("Its lanes"),
            QRectF(490, 210, 550, 470),
            lambda c: c.present(lanes, quantity_heading(network), colours),
        )


def _areas(count: int) -> list[QRectF]:
    """The last chart has the right half of the page, and the others share the left."""
    half, height = WIDTH / 2 - 6, BODY.height() - 12
    if count == 1:
        return [QRectF(0, TOP, WIDTH, height)]
    left = [
        QRectF(0, TOP + n * height / (count - 1), half, height / (count - 1))
        for n in range(count - 1)
    ]
    return [*left, QRectF(WIDTH - half, TOP, half, height)]
