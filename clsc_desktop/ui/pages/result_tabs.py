"""The tabs of the Results page. Each draws the shown plan when it comes into view."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout, QStackedLayout

from clsc_desktop.analysis import breakdowns, frames
from clsc_desktop.analysis.advice import worth_knowing
from clsc_desktop.analysis.flows import FlowFilter
from clsc_desktop.analysis.headlines import headlines
from clsc_desktop.analysis.results import Result
from clsc_desktop.session.document import Document
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.flow_map import FlowMap
from clsc_desktop.ui.charts.plan_charts import PlanChart, site_use
from clsc_desktop.ui.charts.scene import FlowChart, FlowScene
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import (
    Choice,
    Empty,
    Label,
    View,
    button,
    card,
    clear,
    column,
    panel,
    row,
    scrolling,
    tile,
)

_CARDS_IN_A_ROW = 7


class PlanTab(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document.shown_changed, document.changed)
        self.document = document

    def present(self, result: Result) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.document.shown and self.document.shown.plan:
            self.present(self.document.shown)


class OverviewTab(PlanTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.cards, self.chart, self.notes = QGridLayout(), SatisfactionChart(), Label()
        self.sites = StackedBars("Open sites")
        self.cards.setSpacing(6)
        notes = card(Label("Worth knowing", "heading"), scrolling(column(self.notes, None)))
        notes.setFixedWidth(290)
        self.setLayout(column(self.cards, (row((self.chart, 1), (self.sites, 1), notes), 1)))

    def present(self, result: Result) -> None:
        baseline, network = self.document.baseline_for(result), result.network
        currency = network.settings.currency
        accounts = list(result.audited.accounts.items())[: 3 * _CARDS_IN_A_ROW - 8]
        figures = [
            (
                result.money_label(name),
                formats.money(a.money, currency),
            )
            for name, a in accounts
            if len(network.actors) > 1
        ]
        figures += [
            (line.label, formats.headline_text(line, currency))
            for line in headlines(result, baseline)
        ]
        clear(self.cards)
        for number, (label, text) in enumerate(figures):
            self.cards.addWidget(tile(text, label), *divmod(number, _CARDS_IN_A_ROW))
            self.cards.setColumnStretch(number % _CARDS_IN_A_ROW, 1)
        self.chart.setVisible(result.has_conflict)
        self.sites.setVisible(not result.has_conflict)
        if result.has_conflict:
            self.chart.present(result, baseline)
        else:
            site_use(self.sites, result)
        self.notes.setText("\n\n".join(worth_knowing(result, baseline)) or "Nothing stands out.")


class FlowsTab(PlanTab):
    def __init__(self, document: Document, chart: FlowChart) -> None:
        super().__init__(document)
        self.chart, self.balance, self._site_name = (
            chart,
            FrameView("Balance"),
            Label("", "heading"),
        )
        self.filters = {
            n: Choice(n.capitalize(), self.refresh) for n in ("period", "chain", "item", "vehicle")
        }
        self._site = ""
        chart.site_picked.connect(self._pick)
        self._side = card(
            row((self._site_name, 1), button("Close", lambda: self._pick(""))), self.balance
        )
        self._side.setFixedWidth(310)
        hint = "Click a site for its balance." + " Drag and scroll to move." * isinstance(
            chart, FlowMap
        )
        self._stack = QStackedLayout(self)
        tools = row(*self.filters.values(), None, Label(hint, "muted", wrap=False))
        self._stack.addWidget(panel(column(tools, (row((chart, 1), self._side), 1))))
        self._stack.addWidget(
            Empty("No map", "Give the sites a latitude and a longitude to see one.")
        )

    def present(self, result: Result) -> None:
        network = result.network
        items = dict.fromkeys(shipment.item for shipment in result.decided.shipments)
        names = network.periods, network.chains, items, network.vehicles
        for (kind, choice), entries in zip(self.filters.items(), names, strict=True):
            choice.fill([(f"All {kind}s", None), *((name, name) for name in entries)])
        shown = FlowFilter(**{kind: choice.currentData() for kind, choice in self.filters.items()})
        flows = FlowScene.of_plan(result, shown)
        self._stack.setCurrentIndex(isinstance(self.chart, FlowMap) and not flows.has_map)
        is_picked = self._site in flows.sites
        self._side.setVisible(is_picked)
        self._site_name.setText(self._site)
        self.balance.present(frames.site_balance(result, self._site, shown.period))
        self.chart.highlight([self._site] * is_picked)
        self.chart.present(flows)

    def _pick(self, site: str) -> None:
        self._site = "" if site == self._site else site
        self.refresh()


class ChartsTab(PlanTab):
    def __init__(self, document: Document, recipes: Sequence[PlanChart]) -> None:
        super().__init__(document)
        self._recipes, self.charts = recipes, [recipe.create() for recipe in recipes]
        *first, last = self.charts
        note = [Label(breakdowns.COST_SHARING, "muted")] * (len(first) > 1)
        self._right = panel(column((last, 1), *note))
        self.setLayout(row((column(*first), 1), (self._right, 1)))

    def present(self, result: Result) -> None:
        self._right.setVisible(bool(self._recipes[-1].applies(result.network)))
        for recipe, chart in zip(self._recipes, self.charts, strict=True):
            chart.setVisible(bool(recipe.applies(result.network)))
            if not chart.isHidden():
                recipe.fill(chart, result)


class TablesTab(PlanTab):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.choice, self.table = (
            Choice("Table", self.refresh),
            FrameView("The plan", sortable=True),
        )
        self.setLayout(column(row(self.choice, None), (self.table, 1)))

    def present(self, result: Result) -> None:
        tables = frames.plan_tables(result) | {
            "Actors": frames.actors(result, self.document.baseline_for(result)).rename(
                columns={"Best": "Content at", "Worst": "Walks away at"}  # Beside "Own best".
            ),
            "Components": frames.components(result),
            "Bill of materials": frames.bill_of_materials(result.network),
        }
        tables = {
            name: table for name, table in tables.items() if len(table) or name == "Shipments"
        }
        self.choice.fill_with(tables)
        self.table.present(tables[self.choice.currentText()])
