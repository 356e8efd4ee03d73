"""The tabs of the Results page. Each is built, and draws the plan, when it comes into view."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import SignalInstance
from PySide6.QtWidgets import QStackedLayout

from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting import (
    capacity,
    decision,
    frames,
    service,
    site_balance,
)
from clsc_desktop.analysis.reporting.flows import FlowFilter
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.reporting.remarks import closed_stores, worth_knowing
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.analysis.today.bridge import bridge
from clsc_desktop.session.document import Document
from clsc_desktop.session.planner import Planner
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.capacity import CapacityGrid
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.flows.scene import FlowChart, FlowScene
from clsc_desktop.ui.charts.lines import ServiceChart
from clsc_desktop.ui.charts.plan_charts import PlanChart, show_money
from clsc_desktop.ui.charts.today import BridgeChart
from clsc_desktop.ui.tables.filtered_frame import FilteredFrame
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.theme import RIGHT
from clsc_desktop.ui.widgets.layouts import card, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.plan_status import beside_the_badge
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, button, tile

_OVERVIEW_WIDTH = 1060  # At the least, for the notes and the sites beside them.
_FEWEST_TILES = 4  # With fewer, they do not grow to fill the row.


class PlanTab(View):
    def __init__(self, document: Document, *followed: SignalInstance) -> None:
        super().__init__(document.shown_changed, document.changed, *followed)
        self.document = document
        self._is_built = False

    def build(self) -> None:
        """Makes the widgets. Doing so for every tab at once would hold up the first solve."""

    def setVisible(self, visible: bool) -> None:
        if visible and not self._is_built:
            self._is_built = True
            self.build()
            self.document.replaced.connect(self.start_over)
        super().setVisible(visible)

    def start_over(self) -> None:
        """A filter of the last project would hide rows of this one."""
        for choice in self.findChildren(Choice):
            choice.start_over()

    def present(self, result: Result) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        if self.document.shown and self.document.shown.plan:
            self.present(self.document.shown)


class OverviewTab(PlanTab):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__(document, planner.changed)
        self._planner = planner

    def build(self) -> None:
        self.decision, self.tiles, self.notes = Label("", "heading"), row(), Label()
        self.chart, self.money = SatisfactionChart(), StackedBars("Where the money goes")
        self.sites = FrameView("What to do with each site", sortable=True)
        self._notes = card(scrolling(column(Label("Worth knowing", "heading"), self.notes, None)))
        self.bridge = BridgeChart()
        self.bridge.hide()  # All three charts at once would need a taller window.
        left = column(
            (self.chart, 500), (self.money, 500), (self.bridge, 500), (self._notes, 300), None
        )
        self.setLayout(column(self.decision, self.tiles, (row((left, 1), self.sites), 1)))

    def present(self, result: Result) -> None:
        baseline, currency = self.document.baseline_for(result), result.network.settings.currency
        self.decision.setText(decision.lead(result))
        figures = formats.headline_texts(headlines(result, baseline), currency)
        refill(self.tiles, [(tile(text, label), 1) for label, text in figures.items()])
        self.tiles.addStretch(max(_FEWEST_TILES - len(figures), 0))
        self.chart.setVisible(result.has_conflict)
        steps = [] if result.has_conflict else bridge(result, baseline)
        self.money.setVisible(not (result.has_conflict or steps))
        self.bridge.setVisible(bool(steps))
        self.bridge.present(result, baseline)
        if result.has_conflict:
            self.chart.title = as_planned("Satisfaction and money", result.tables)
            self.chart.present(result, baseline)
        else:
            show_money(self.money, result)
        sites = decision.site_table(result).filter(["Site", "Decision", "Does", "Use (%)"])
        self.sites.setFixedWidth(460 if "Does" in sites else 360)
        self.sites.present(sites)
        above = [doubt.explain() for doubt in beside_the_badge(result)]
        trials, suggestion = self._planner.trial_runs(result), self.document.project.suggestion
        known = worth_knowing(result, baseline, trials, suggestion)
        notes = [note for note in known if note not in above]
        self.notes.setText("\n".join(f"•  {note}" for note in notes))
        self._notes.setVisible(bool(notes))
        self._notes.setMaximumHeight(
            self.notes.heightForWidth(_OVERVIEW_WIDTH - self.sites.width()) + 52
        )
        self.money.setMaximumHeight(self.money.height_for(len(self.money.data) + 1))


class CapacityTab(PlanTab):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__(document, planner.changed, planner.worker.state_changed)
        self._planner = planner

    def build(self) -> None:
        self.verdict = Label("", "heading")
        self.chart = CapacityGrid()
        self.basis = Label("", "muted")
        self.table = FrameView("What is full")
        self._full = panel(column((self.table, 1), self.basis))
        self._full.setFixedWidth(470)
        self.setLayout(column(self.verdict, (row((self.chart, 1), self._full), 1)))

    def present(self, result: Result) -> None:
        worth = self._planner.capacity_worth(result)
        self.verdict.setText(capacity.verdict(result, worth))
        self.chart.present(result)
        self.table.present(table := capacity.table(result, worth))
        self._full.setVisible(len(table) > 0)
        pending = "What more capacity is worth is being worked out." if worth is None else ""
        self.basis.say(capacity.basis(result) if worth else pending)


class ServiceTab(PlanTab):
    def build(self) -> None:
        self.verdict = Label("", "heading")
        self.chart = ServiceChart()
        self.table = FrameView("Service")
        self.setLayout(column(self.verdict, (row((self.chart, 1), self.table), 1)))

    def present(self, result: Result) -> None:
        found = service.reaches(result)
        self.verdict.setText(
            service.verdict(next(iter(found.values()))) if found else "Nothing is delivered."
        )
        self.chart.present(result)
        self.table.setFixedWidth(min(90 + 85 * len(found), 520))
        self.table.present(service.bands(found))


class FlowsTab(PlanTab):
    def __init__(self, document: Document, create: Callable[[], FlowChart]) -> None:
        super().__init__(document)
        self._create = create

    def build(self) -> None:
        self.chart = chart = self._create()
        self.balance = FrameView("Balance")
        self._site_name, self.remark = Label("", "heading"), Label()
        self.filters = {
            n: Choice(n.capitalize(), self.refresh, letters=10)
            for n in ("period", "chain", "item", "vehicle", "leg")
        }
        self._site, self.note = "", Label("", "muted")
        chart.site_picked.connect(self._pick)
        close = button("Close", lambda: self._pick(""))
        self._side = card(row((self._site_name, 1), close), self.balance, self.remark)
        self._side.setFixedWidth(370)
        hint = "Click a site for its balance."
        if isinstance(chart, FlowMap):
            hint += " Drag and scroll to move."
        self._stack = QStackedLayout(self)
        advice = Label(hint, "muted")
        advice.setAlignment(RIGHT)
        tools = row(*self.filters.values(), (advice, 1))
        self._stack.addWidget(panel(column(tools, (row((chart, 1), self._side), 1), self.note)))
        no_map = Empty("No map", "Give the sites a latitude and a longitude to see one.")
        self._stack.addWidget(no_map)

    def present(self, result: Result) -> None:
        network = result.network
        items = dict.fromkeys(shipment.label for shipment in result.decided.shipments)
        legs = dict.fromkeys(network.leg(*s.lane).title for s in result.decided.shipments)
        names = network.periods, network.chains, items, network.vehicles, legs
        for (kind, choice), entries in zip(self.filters.items(), names, strict=True):
            choice.fill([(f"All {kind}s", None), *((name, name) for name in entries)])
            choice.setVisible(len(entries) > 1)
        self.note.say(" ".join(closed_stores(result)))
        shown = FlowFilter(**{kind: choice.currentData() for kind, choice in self.filters.items()})
        flows = FlowScene.of_plan(result, shown)
        self._stack.setCurrentIndex(isinstance(self.chart, FlowMap) and not flows.has_map)
        is_picked = self._site in flows.sites
        self._side.setVisible(is_picked)
        self._site_name.setText(self._site)
        if is_picked:
            where = (network, result.decided, self._site, shown.period)
            balance = site_balance.site_balance(*where)
            self.balance.present(site_balance.ledger(network, balance))
            self.remark.say(site_balance.remark(*where, balance))
        self.chart.highlight([self._site] if is_picked else [])
        self.chart.present(flows)

    def start_over(self) -> None:
        super().start_over()
        self._site = ""

    def _pick(self, site: str) -> None:
        self._site = "" if site == self._site else site
        self.refresh()


class ChartsTab(PlanTab):
    def __init__(self, document: Document, recipes: Sequence[PlanChart]) -> None:
        super().__init__(document)
        self._recipes = recipes

    def build(self) -> None:
        self.charts = [recipe.create() for recipe in self._recipes]
        *first, last = self.charts
        self._sides = [
            panel(column(*((c, 100) for c in first), None)),
            panel(column((last, 100), None)),
        ]
        self.setLayout(row(*((side, 1) for side in self._sides)))

    def present(self, result: Result) -> None:
        applies = [bool(recipe.applies(result.network)) for recipe in self._recipes]
        self._sides[0].setVisible(any(applies[:-1]))
        self._sides[1].setVisible(applies[-1])
        for recipe, chart, is_shown in zip(self._recipes, self.charts, applies, strict=True):
            chart.setVisible(is_shown)
            if is_shown:
                recipe.fill(chart, result)
                if isinstance(chart, StackedBars):
                    chart.setMaximumHeight(chart.height_for(len(chart.data)))


class TablesTab(PlanTab):
    def build(self) -> None:
        self.choice = Choice("Table", self.refresh)
        self.rows = FilteredFrame("The plan", self.choice)
        self.setLayout(column(self.rows))

    def start_over(self) -> None:
        super().start_over()
        self.rows.filter.clear()

    def present(self, result: Result) -> None:
        tables = frames.plan_tables(result) | {
            "Actors": frames.actors(result, self.document.baseline_for(result)).rename(
                columns={"Best": "Content at", "Worst": "Walks away at"}  # Beside "Own best".
            ),
            "Decision": decision.site_table(result),
            "Who serves whom": service.who_serves_whom(result),
            "Where returns go": findings.where_returns_go(result),
            "Components": frames.components(result),
            "Bill of materials": frames.bill_of_materials(result.network),
        }
        tables = {
            name: table for name, table in tables.items() if len(table) or name == "Shipments"
        }
        self.choice.fill_with(tables)
        table = tables[self.choice.currentText()].dropna(axis=1, how="all")
        self.rows.present(frames.without_idle_columns(result.network, table))
