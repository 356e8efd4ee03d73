"""Saved plans and methods side by side, and what differs between two of them."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies import comparison
from clsc_desktop.session.document import Document
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.project import Scenario
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.comparison import EXTRA_COSTS, SatisfactionDots, show_extra_costs
from clsc_desktop.ui.navigation import WHAT_IF, Navigation
from clsc_desktop.ui.pages.differences import FlowDifferences, MoneyDifferences
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.plan_status import STALE
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, button, tab_bar

_ACCEPTED = "Accepted plan"
_TALLEST_TABLE = 250  # Pixels, beside the pictures.
SAVED, METHOD_COMPARISON = range(2)


def save_as_scenario(
    parent: QWidget, document: Document, result: Result | None, name: str = ""
) -> None:
    scenarios = document.project.scenarios
    taken = [_ACCEPTED, *(scenario.name for scenario in scenarios)]
    suggestion = name or f"Scenario {len(scenarios) + 1}"
    if result is None or result.plan is None:
        return
    if chosen := dialogs.ask_name(parent, "Save as scenario", suggestion, taken):
        document.edit("Save a scenario", scenarios=(*scenarios, Scenario(chosen, result)))


class ScenariosPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document, self._navigation = workspace.document, navigation
        super().__init__(self._document.changed)
        self.tabs = tab_bar("Saved plans", "Methods")
        self.table = FrameView("Plans side by side", whole_rows=True)
        self.tabs.currentChanged.connect(self.invalidate)
        self.table.opened.connect(self._open)
        self.table.selectionModel().selectionChanged.connect(self._enable_tools)
        self.measure = Choice("Figures shown", self.refresh)
        self.measure.fill_with(comparison.MEASURES)
        self.first = Choice("First plan", self._compare, letters=26)
        self.second = Choice("Second plan", self._compare, letters=26)
        self.money = MoneyDifferences()
        self.flows = FlowDifferences()
        self._stale = Label(wrap=False)
        tip = "Put the tables that it was solved on back"
        restore = button("Restore its data", self._restore, tip=tip)
        rename, delete = button("Rename…", self._rename), button("Delete", self._delete)
        self._tools = [button("Open", self._open), restore, rename, delete]
        self.table.command("&Rename…", rename.click, "edit")
        self.table.command("&Delete", delete.click, "clear")
        question = Label("What differs between", "heading", wrap=False)
        pickers = row(question, self.first, Label("and"), self.second, None)
        self.verdict, self.views = Label("", "heading"), QTabWidget()
        self.costs, self.satisfaction = StackedBars(EXTRA_COSTS), SatisfactionDots()
        self._pictures = panel(row((self.costs, 4), (self.satisfaction, 5)))
        key = Label("Green is better, red is worse.", "muted", wrap=False)
        tools = row(self.measure, key, None, *self._tools)
        side_by_side = column((self._pictures, 100), tools, self.table, None)
        in_detail = column(pickers, row((self.money, 1), (self.flows, 1)))
        self.views.addTab(panel(side_by_side), "Side by side")
        self.views.addTab(panel(in_detail), "Two in detail")
        compare = partial(navigation.run, "compare")
        self._stack = stack(
            Empty(
                "No saved plans yet",
                "Accept a plan, or choose Save as scenario on the Results or What-if page.",
                button("Go to What-if", partial(navigation.show_page, WHAT_IF), "primary"),
            ),
            Empty(
                "Compare the methods",
                "Every method on your network, on one scale and in "
                "money, beside the cheapest plan.",
                button("Compare methods", compare, "primary"),
            ),
            panel(column(self.verdict, (self.views, 1))),
        )
        title = Label("Scenarios", "title", wrap=False)
        heading = row(title, self.tabs, None, self._stale, button("Compare methods", compare))
        self.setLayout(column(heading, (self._stack, 1)))
        self._document.replaced.connect(self._start_over)

    def _start_over(self) -> None:
        self.table.start_over()
        self.measure.start_over()
        self.first.fill([])
        self.second.fill([])
        self.views.setCurrentIndex(0)
        self.tabs.setCurrentIndex(SAVED)

    @property
    def plans(self) -> dict[str, Result]:
        project = self._document.project
        if self.tabs.currentIndex() == METHOD_COMPARISON:
            return project.comparison.plans if project.comparison else {}
        accepted = {_ACCEPTED: project.accepted} if project.accepted else {}
        return accepted | {scenario.name: scenario.result for scenario in project.scenarios}

    def refresh(self) -> None:
        plans, are_methods = self.plans, self.tabs.currentIndex() == METHOD_COMPARISON
        self._stack.setCurrentIndex(2 if plans else self.tabs.currentIndex())
        self._draw(plans, "Method" if are_methods else "Plan")
        is_stale = are_methods and any(map(self._document.is_stale, plans.values()))
        self._stale.say(STALE if is_stale else "", "warning")
        solved = [name for name, result in plans.items() if result.plan]
        was_single = self.second.count() < 2
        self.first.fill_with(solved)
        self.second.fill_with(solved, default=len(solved) - 1)
        if was_single or self.second.currentIndex() == self.first.currentIndex():
            self.second.setCurrentIndex(len(solved) - 1)
        self.views.setTabVisible(1, len(solved) > 1)
        self._compare()
        self._enable_tools()

    def _draw(self, plans: dict[str, Result], heading: str) -> None:
        solved = [result for result in plans.values() if result.plan]
        has_conflict = any(result.has_conflict for result in solved)
        self.verdict.setText(comparison.verdict(plans))
        self.measure.setVisible(has_conflict)
        measure = self.measure.currentText() if has_conflict else comparison.MONEY
        self.table.present(*comparison.side_by_side(plans, heading, (measure,)))
        self.table.setMaximumHeight(self.table.whole_height)
        self.table.setMinimumHeight(min(self.table.whole_height, _TALLEST_TABLE))
        differ_in_cost = comparison.differ_in_cost(plans)
        self.costs.setVisible(differ_in_cost)
        self._pictures.setVisible(len(solved) > 1 and (has_conflict or differ_in_cost))
        self._pictures.setMaximumHeight(self.costs.height_for(len(solved)) + 30)
        self.satisfaction.setVisible(has_conflict)
        show_extra_costs(self.costs, plans)
        self.satisfaction.present(plans)

    @property
    def _chosen(self) -> str | None:
        rows = self.table.selectionModel().selectedRows()
        return list(self.plans)[rows[0].row()] if rows else None

    def _enable_tools(self) -> None:
        is_scenario = self.tabs.currentIndex() == SAVED and self._chosen != _ACCEPTED
        for tool, applies in zip(self._tools, (True, True, is_scenario, is_scenario), strict=True):
            tool.setEnabled(applies and self._chosen is not None)

    def _compare(self) -> None:
        before, after = (self.plans.get(c.currentText()) for c in (self.first, self.second))
        if before and after:
            self.money.compare(before, after, ("First", "Second"))
            self.flows.compare(before, after, ("First", "Second"))

    def _open(self) -> None:
        if self._chosen:
            self._navigation.show_result(self.plans[self._chosen])

    def _restore(self) -> None:
        result = self.plans[str(self._chosen)]
        self._document.edit(f"Restore {self._chosen}", tables=result.tables, options=result.options)

    def _rename(self) -> None:
        old, scenarios = str(self._chosen), self._document.project.scenarios
        taken = [_ACCEPTED, *(name for name in self.plans if name != old)]
        if new := dialogs.ask_name(self, "Rename the scenario", old, taken):
            renamed = tuple(replace(s, name=new) if s.name == old else s for s in scenarios)
            self._document.edit("Rename a scenario", scenarios=renamed)
            self.refresh()
            self.table.selectRow(list(self.plans).index(new))

    def _delete(self) -> None:
        kept = tuple(s for s in self._document.project.scenarios if s.name != self._chosen)
        self._document.edit("Delete a scenario", scenarios=kept)
