"""One plan, from its headline figures down to its shipments."""

from functools import partial

from PySide6.QtWidgets import QStackedLayout, QTabWidget

from clsc_desktop.analysis.cost_to_serve.findings import TITLE as COST_TO_SERVE
from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting.service import has_distances
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.flows.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flows.flow_map import FlowMap
from clsc_desktop.ui.charts.plan_charts import PLAN_CHARTS, charts_for
from clsc_desktop.ui.navigation import COMPROMISE, Navigation
from clsc_desktop.ui.pages.results.circularity_tab import CircularityTab
from clsc_desktop.ui.pages.results.cost_to_serve_tab import CostToServeTab
from clsc_desktop.ui.pages.results.tabs import (
    CapacityTab,
    ChartsTab,
    FlowsTab,
    OverviewTab,
    ServiceTab,
    TablesTab,
)
from clsc_desktop.ui.pages.scenarios import save_as_scenario
from clsc_desktop.ui.widgets.layouts import column, panel, row
from clsc_desktop.ui.widgets.plan_status import Caution, QualityBadge, Reasons, Remedies
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button


class ResultsPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = document = workspace.document
        self._planner = workspace.planner
        super().__init__(
            document.shown_changed, document.changed, self._planner.worker.state_changed
        )
        self.title = Label("", "title", wrap=False)
        self.badge = QualityBadge()
        self.tabs = QTabWidget()
        self.subtitle, self.reasons = Label("", "muted"), Reasons(workspace, navigation)
        self.caution = Caution(workspace, Remedies(workspace, navigation))
        self.overview = OverviewTab(document, self._planner)
        self.tabs.addTab(self.overview, "Overview")
        self.tabs.addTab(FlowsTab(document, FlowDiagram), "Flows")
        self.tabs.addTab(FlowsTab(document, FlowMap), "Map")
        self.tabs.addTab(CircularityTab(document, self._planner), findings.TITLE)
        self.tabs.addTab(CapacityTab(document, self._planner), "Capacity")
        self.tabs.addTab(ServiceTab(document), "Service")
        self.tabs.addTab(CostToServeTab(document), COST_TO_SERVE)
        for name, recipes in PLAN_CHARTS.items():
            self.tabs.addTab(ChartsTab(document, recipes), name)
        self.tabs.addTab(TablesTab(document), "Tables")
        tip = "Make this the project's plan"
        self._accept = button("Accept", self._accept_shown, "primary", tip)
        self._tools = [
            button("Save as scenario…", lambda: save_as_scenario(self, document, document.shown)),
            button("Export to Excel…", partial(navigation.run, "export_excel")),
            button("Export to PDF…", partial(navigation.run, "export_pdf")),
        ]
        self._back = button("Back to the plan", lambda: document.show(document.reference))
        content = column(
            row(self.title, (self.subtitle, 1), self._back, self._accept, *self._tools),
            row(self.badge, (self.caution, 1000), None),
            (self.tabs, 1),
            (self.reasons, 1),
        )
        self._stack = QStackedLayout(self)
        for page in (
            panel(content),
            Empty(
                "No plan yet",
                "Solve with the present choices, or let the wizard lead you through them.",
                button("Solve", partial(navigation.run, "solve"), "primary"),
                button("Go to the wizard", partial(navigation.show_page, COMPROMISE)),
            ),
            Empty("Solving…", "The first plan appears here as soon as there is one."),
        ):
            self._stack.addWidget(page)
        self._explained: object = None

    def refresh(self) -> None:
        result, is_busy = self._document.shown, self._planner.worker.is_busy
        self._stack.setCurrentIndex(0 if result else 2 if is_busy else 1)
        if result is None:
            return
        is_accepted, has_plan = result == self._document.project.accepted, result.plan is not None
        self.title.setText("The accepted plan" if is_accepted else "Results")
        saved = (one.name for one in self._document.project.scenarios if one.result is result)
        names = [f'Scenario "{name}"' for name in saved]
        self.subtitle.setText(" · ".join([*names, result.describe()]))
        self.badge.present(result, self._document.is_stale(result))
        self.caution.present(result)
        self.tabs.setVisible(has_plan)
        lacking = PLAN_CHARTS.keys() - charts_for(result.network).keys()
        if not has_distances(result.network):
            lacking.add("Service")
        if not findings.comes_back(result):
            lacking.add(findings.TITLE)
        for number in range(self.tabs.count()):
            self.tabs.setTabVisible(number, self.tabs.tabText(number) not in lacking)
        self.reasons.setVisible(not has_plan)
        self._accept.setVisible(has_plan and not is_accepted and not result.is_nearest)
        self._accept.setEnabled(not is_busy)
        for tool in self._tools:
            tool.setEnabled(has_plan)
            tool.setVisible(not result.is_as_shipped)
        self._back.setVisible(result.is_as_shipped and self._document.reference is not None)
        if result.is_as_shipped:
            self.title.setText("Today")
            self.subtitle.setText("The shipments of History, at the model's freight rates")
            self._accept.hide()
            self.caution.hide()
        if has_plan and not is_busy:
            self._planner.work_out_the_rest(result)  # For the reports too.
        elif not has_plan and result is not self._explained:
            self._explained = result
            self.reasons.present(result)

    def _accept_shown(self) -> None:
        if shown := self._document.shown:
            self._document.accept(shown)
