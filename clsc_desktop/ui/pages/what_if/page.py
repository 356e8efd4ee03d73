"""Sliders on the left; on the right, what they do to the accepted plan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QTabWidget

from clsc_desktop.analysis.reporting import changes
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.domain.problems import InputError, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.comparison import show_changes
from clsc_desktop.ui.charts.flows.flow_diagram import FlowDiagram
from clsc_desktop.ui.charts.flows.scene import FlowScene
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.differences import FlowDifferences, MoneyDifferences
from clsc_desktop.ui.pages.scenarios import save_as_scenario
from clsc_desktop.ui.pages.what_if.frontier_panel import FrontierPanel
from clsc_desktop.ui.pages.what_if.lever_panel import LeverPanel
from clsc_desktop.ui.pages.what_if.sensitivity_panel import SensitivityPanel
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.plan_status import Caution, QualityBadge, Reasons, Remedies, Remedy
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, tab_bar

SLIDERS, SENSITIVITY, FRONTIER = range(3)


class _LeverRemedies(Remedies):
    """Here a remedy moves a slider, and leaves the project alone."""

    def hint(self, result: Result) -> str:
        base = self._workspace.what_if.base
        has_followed = base and base.payoff and not result.payoff
        return " Recompute the scale may also help." if has_followed else ""

    def for_gap(self, result: Result) -> Callable[[], object] | None:
        what_if = self._workspace.what_if
        if not what_if.positions:
            return super().for_gap(result)
        return what_if.keep_searching if what_if.is_settled else None

    def doubts(self, result: Result) -> list[Problem]:
        """Their fixes edit the project, so they are left to Results."""
        return []

    def _offer(self, result: Result, text: str, lever: str, value: float) -> Remedy | None:
        what_if = self._workspace.what_if
        return (text, partial(what_if.move, lever, value)) if lever in what_if.levers else None


class WhatIfPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._workspace, self._navigation = workspace, navigation
        self._what_if = what_if = workspace.what_if
        super().__init__(
            what_if.changed,
            workspace.document.changed,
            what_if.refiner.state_changed,
            workspace.planner.worker.state_changed,
        )
        self.levers, self.sensitivity = LeverPanel(what_if), SensitivityPanel(workspace, navigation)
        self.badge, self.summary, self.tabs = QualityBadge(), Label(), QTabWidget()
        self.chart, self.diagram = SatisfactionChart(), FlowDiagram()
        self.changes = StackedBars("What the sliders change")
        self.money, self.flows = MoneyDifferences(), FlowDifferences()
        self.reasons = Reasons(workspace, navigation)
        self.caution = Caution(workspace, _LeverRemedies(workspace, navigation))
        self.tabs.addTab(self.chart, "Satisfaction")
        self.tabs.addTab(panel(column((self.changes, 1), self.money)), "Money")
        self.tabs.addTab(self.diagram, "Flows")
        self.tabs.addTab(self.flows, "Changed flows")
        self.tabs.currentChanged.connect(self.invalidate)
        self._applied = ""  # What the last Apply did.
        what_if.rebased.connect(lambda: setattr(self, "_applied", ""))
        what_if.lever_moved.connect(self._await_answer)
        tip = "The scale follows the sliders. This takes it from a new pay-off table instead."
        self._reset = button("Reset", self._reset_all)
        self._rescale = button("Recompute the scale", what_if.rescale, tip=tip)
        self._apply = button("Apply to the network", self._apply_to_network)
        self._save = button("Save as scenario…", self._save_scenario)
        self._outcome = stack(self.tabs, self.reasons)
        self.confidence = Label()
        headline = row(self.badge, (self.summary, 1))
        answer = column(headline, self.confidence, self.caution, (self._outcome, 1))
        self._tools = panel(row(self._reset, self._rescale, self._apply, self._save))
        self.views = tab_bar("Sliders", "Sensitivity", "Frontier")
        self.frontier = FrontierPanel(workspace, navigation)
        self.views.currentChanged.connect(self.invalidate)
        solve = button("Solve", partial(navigation.run, "solve"), "primary")
        advice = "Solve first; then the sliders move that plan."
        self._empty = Empty("No plan to start from", advice, solve)
        sliders = panel(row(self.levers, (answer, 1)))
        self._stack = stack(sliders, self.sensitivity, self.frontier, self._empty)
        heading = row(Label("What-if", "title", wrap=False), self.views, None, self._tools)
        self.setLayout(column(heading, (self._stack, 1)))

    def refresh(self) -> None:
        what_if = self._what_if
        base, result = what_if.base, what_if.result
        view = self.views.currentIndex()
        lacks_a_plan = base is None and view != FRONTIER
        self._stack.setCurrentIndex(self._stack.indexOf(self._empty) if lacks_a_plan else view)
        self._tools.setVisible(base is not None and view == SLIDERS)
        if base is None or result is None or view != SLIDERS:
            return
        what_if.warm_up()
        self._workspace.planner.ensure_baseline(base.tables)
        self.levers.refresh()
        self._enable_tools()
        is_stale = not what_if.positions and self._workspace.document.is_stale(base)
        self.badge.present(result, is_stale)
        self.caution.present(result)
        planned = [f"{text} The sliders come on top of that." for text in planned_for(base.tables)]
        self.confidence.say("".join(planned), "warning")
        if result.plan:
            self._present(base, result)
        elif result.is_preview:  # The last picture stays, rather than flicker.
            self.badge.say("No preview", "warning")
            verdict = what_if.shortfall or "The open sites may not be able to carry this."
            sequel = "Checking…" if what_if.keeps_sites else "Looking for others…"
            self.summary.say(f"{verdict} {sequel}", "muted")
        else:
            self.summary.say("", "")
            self.reasons.present(result)
            self._outcome.setCurrentWidget(self.reasons)

    def _enable_tools(self) -> None:
        what_if = self._what_if
        is_moved, base = bool(what_if.positions), what_if.base
        has_scale = bool(base and base.payoff and len(base.network.actors) > 1)
        self._reset.setEnabled(is_moved)
        self._rescale.setVisible(has_scale)
        self._rescale.setEnabled(is_moved and what_if.is_settled)
        # Only the full optimisation says where the goals move to.
        has_plan = bool(what_if.result and what_if.result.plan)
        can_apply = has_plan if what_if.is_settled else not what_if.moves_goals
        self._apply.setEnabled(is_moved and can_apply)
        self._save.setEnabled(what_if.is_settled and has_plan)

    def _reset_all(self) -> None:
        self.levers.start_over()
        self._what_if.reset()

    def _await_answer(self) -> None:
        """The plan on screen is no longer the one for the sliders, and must not pass for it."""
        self._applied = ""
        self._enable_tools()
        if self._what_if.result and not self._what_if.result.is_preview:
            self.badge.say("Following the slider…", "warning")

    def _present(self, base: Result, result: Result) -> None:
        document = self._workspace.document
        name = "Accepted plan" if document.project.accepted else "Latest plan"
        self._outcome.setCurrentWidget(self.tabs)
        if self.tabs.isTabVisible(0) != base.has_conflict:
            self.tabs.setTabVisible(0, base.has_conflict)
        if self._what_if.positions:
            is_alarming = result.is_preview and result.broken_promises
            self.summary.say(self._headline(base, result), "warning" if is_alarming else "")
        else:
            invitation = f"This is the {name.lower()}. Move a slider."
            self.summary.say(self._applied or invitation, "muted")
        view = self.tabs.currentWidget()
        if view is self.chart:
            earlier = (name, base) if self._what_if.positions else None
            baseline = None if result.is_preview else document.baseline_for(result)
            self.chart.present(result, baseline, earlier)
        elif view is self.diagram:
            self.diagram.present(FlowScene.of_plan(result))
        elif view is self.flows:
            self.flows.compare(base, result, (name, "What-if"))
        else:
            self.money.compare(base, result, (name, "What-if"))
            self.money.setFixedHeight(min(self.money.whole_height, 300))
            show_changes(self.changes, base, result)

    def _headline(self, base: Result, result: Result) -> str:
        total = changes.total_changes(base, result)[0]
        sign = "+" if total.size > 0 else ""
        change = sign + formats.money(total.size, base.network.settings.currency)
        if total.is_within_gap:
            change += " (within the gap)"
        sentences = [f"{total.label} changes by {change}."]
        if sites := changes.sites_changed(base, result):
            sentences += [f"That plan has other sites: {sites}.", self._what_if.shortfall]
        elif not result.is_preview:
            outcome = "are kept" if result.keeps_sites else "stay the same"
            sentences.append(f"The sites {outcome}.")
        sentences += changes.happier_with_less(base, result)
        broken = list(changes.broken_promises(result))
        sentences += broken[:1]
        if len(broken) > 1:
            sentences.append(f"And {len(broken) - 1} more: see the chart.")
        return " ".join(filter(None, sentences))

    def _apply_to_network(self) -> None:
        try:
            if self._navigation.can_solve():
                goals = self._workspace.document.tables[schema.GOALS]
                self._what_if.apply_to_network()
                self._applied = "Applied to the network."
                if self._workspace.document.tables[schema.GOALS] != goals:
                    self._applied += " The goals moved with it, in the table Goals."
                self.refresh()
        except InputError as error:  # Such as a site that has been renamed since.
            dialogs.tell(self, "Apply to the network", str(error))

    def _save_scenario(self) -> None:
        what_if = self._what_if
        moves = [
            f"{what_if.levers[name].label} {formats.exact(at)}"
            for name, at in what_if.positions.items()
        ]
        save_as_scenario(self, self._workspace.document, what_if.result, ", ".join(moves[:2]))
