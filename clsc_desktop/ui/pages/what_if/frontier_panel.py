"""What one goal costs in another."""

from clsc_desktop.analysis.reporting.money import of_figure
from clsc_desktop.analysis.studies.frontier import USUAL_POINTS
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tradeoff import figures_in, label_of
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.frontier import FrontierChart
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Choice, Empty, Label, View, spin


class FrontierPanel(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = document = workspace.document
        self._worker = worker = workspace.planner.worker
        self._researcher, self._navigation = workspace.researcher, navigation
        super().__init__(
            document.changed,
            document.problems_changed,
            worker.state_changed,
            self._researcher.changed,
        )
        self.first = Choice("First figure", self._keep_apart, letters=24)
        self.second = Choice("Second figure", self._keep_apart, letters=24)
        self.points = spin("Number of plans", most=50, decimals=0, least=2, step=1)
        self.points.setValue(USUAL_POINTS)
        self.run = RunButton("Run", self._run, worker, navigation)
        self.verdict, self.stale = Label("", "heading"), StudyStatus(workspace)
        self.chart = FrontierChart()
        self.table = FrameView("Steps of the frontier", whole_rows=True)
        self.table.opened.connect(self._open_row)
        self.chart.picked.connect(navigation.show_result)
        self._empty = Empty("", "")
        hint = Label(
            "Click a point, or double-click a row, to open its plan. "
            "Steps that give the same plan count once.",
            "muted",
        )
        figures = row((self.chart, 4), (column((self.table, 1), hint), 5))
        self._stack = stack(self._empty, panel(column(self.verdict, (figures, 1))))
        between = self.first, Label("against"), self.second
        self._tools = panel(row(*between, Label("in"), self.points, Label("plans"), self.run, None))
        self.setLayout(column(self._tools, self.stale, (self._stack, 1)))

    def refresh(self) -> None:
        document, frontier = self._document, self._document.project.frontier
        has_choice = self._offer_figures()
        self._tools.setVisible(has_choice)
        self.stale.present(frontier)
        self._stack.setCurrentIndex(bool(frontier and frontier.points))
        if frontier and frontier.points:
            accepted = document.project.accepted
            fingerprint = frontier.tables.payoff_fingerprint
            is_comparable = accepted and accepted.tables.payoff_fingerprint == fingerprint
            self.verdict.setText(frontier.verdict())
            self.chart.present(frontier, accepted if is_comparable else None)
            self.table.present(frontier.steps())
            return
        advice = "Choose two figures, and press Run."
        if self._worker.is_busy:
            advice = "The plans appear here as they are solved."
        elif frontier and frontier.failure:
            advice = frontier.verdict()
        elif not has_choice:
            advice = "That takes a complete network with CO₂ in Vehicles, or with a second actor."
        self._empty.say("What does one goal cost in another?", advice)

    def _offer_figures(self) -> bool:
        document, last = self._document, self._document.project.frontier
        if not document.is_checked or not document.is_solvable:
            return False
        network = resolve(document.tables)
        figures = figures_in(network)
        usual = last.between if last and set(last.between) <= set(figures) else figures[:2]
        plan = shown if (shown := document.shown_plan) and shown.figures else None
        is_current = plan and plan.network.actors.keys() == network.actors.keys()
        labels = (
            of_figure(plan, n)[0] if plan and is_current else label_of(network, n) for n in figures
        )
        entries = list(zip(labels, figures, strict=True))
        for choice, figure in zip((self.first, self.second), usual, strict=False):
            choice.fill(entries, figures.index(figure))
        return len(figures) > 1

    def _keep_apart(self) -> None:
        if self.first.currentIndex() == self.second.currentIndex():
            other = self.first if self.second.hasFocus() else self.second
            other.setCurrentIndex(int(other.currentIndex() == 0))

    def _run(self) -> None:
        between = self.first.currentData(), self.second.currentData()
        self._researcher.trace_frontier(between, round(self.points.value()))

    def _open_row(self, row: int) -> None:
        if frontier := self._document.project.frontier:
            self._navigation.show_result(frontier.points[row])
