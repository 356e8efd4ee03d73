"""Does the plan hold if the forecast is wrong, and what would a safer one cost?"""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.risk import risk_findings, risk_tables
from clsc_desktop.analysis.risk.risk import MOST_FUTURES, USUAL_FUTURES, USUAL_SEED, Candidate, Risk
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.risk import DRIVERS, CandidatesChart, MoneyRanges, show_drivers
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.risk.ranges_tab import RangesTab
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, spin, tab_bar

RANGES, STRESS_TEST = range(2)
_LAPSES = (
    "The accepted plan comes with payments, which lapse with it. For payments at this "
    "candidate's confidence, press Work it out on the Alliance page afterwards."
)


class RiskPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document, self._researcher = workspace.document, workspace.researcher
        self._worker = worker = workspace.planner.worker
        super().__init__(self._document.changed, worker.state_changed, self._researcher.changed)
        self.tabs = tab_bar("Ranges and confidence", "Stress test")
        self.tabs.currentChanged.connect(self.invalidate)
        self.futures = spin("Number of futures", MOST_FUTURES, 0, least=10, step=100)
        self.seed = spin("Seed", 9999, 0, step=1)
        self.seed.setToolTip("The same seed draws the same futures")
        self.run = RunButton("Run the stress test", self._run, worker, navigation)
        self.stale = StudyStatus(workspace)
        self.ranges = RangesTab(self._document, navigation)
        self.findings = Findings(workspace, navigation)
        self._to_ranges = button("Give a range", partial(self.tabs.setCurrentIndex, RANGES))
        self.empty = Empty("", "", self._to_ranges)
        self._stack = stack(self.ranges, self.findings, self.empty)
        heading = row(
            Label("Risk", "title", wrap=False), self.tabs, None,
            Label("Futures", wrap=False), self.futures, Label("Seed", wrap=False), self.seed,
            self.run,
        )  # fmt: skip
        self.setLayout(column(heading, self.stale, (self._stack, 1)))
        self._document.replaced.connect(self._start_over)
        self._start_over()

    def refresh(self) -> None:
        risk = self._document.project.risk
        tables = self._document.tables
        tab = self.tabs.currentIndex()
        is_stale = risk is not None and not risk.holds_for(tables)
        self.stale.present(risk if tab == STRESS_TEST and risk and risk.is_usable else None)
        if tab == RANGES:
            self._stack.setCurrentWidget(self.ranges)
        elif risk and risk.tried and has_ranges(risk.tables):
            self._stack.setCurrentWidget(self.findings)
            self.findings.present(risk, is_stale)
        else:
            self._stack.setCurrentWidget(self.empty)
            self._explain(None if is_stale else risk)

    def _explain(self, risk: Risk | None) -> None:
        is_certain = not has_ranges(self._document.tables)
        self._to_ranges.setVisible(is_certain)
        if is_certain:
            advice = risk_findings.NO_RANGES
        elif self._worker.is_busy:
            advice = "The answer appears here as the futures are tried."
        elif risk:
            advice = risk_findings.verdict(risk)
        else:
            advice = (
                "Press Run the stress test. It keeps the plan's sites, and plans the flows again "
                "in futures drawn from the ranges."
            )
        self.empty.say("Does the plan hold if the forecast is wrong?", advice)

    def _run(self) -> None:
        self.tabs.setCurrentIndex(STRESS_TEST)
        if has_ranges(self._document.tables):
            self._researcher.stress_test(round(self.futures.value()), round(self.seed.value()))

    def _start_over(self) -> None:
        self.findings.start_over()
        risk = self._document.project.risk
        self.futures.setValue(risk.futures if risk else USUAL_FUTURES)
        self.seed.setValue(risk.seed if risk else USUAL_SEED)
        self.tabs.setCurrentIndex(STRESS_TEST if risk else RANGES)


class Findings(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._worker = workspace.document, workspace.planner.worker
        self._navigation = navigation
        self._risk: Risk | None = None
        self._is_stale, self._picked = False, ""
        self.verdict = Label("", "heading")
        self.precision = Label("", "muted")
        self.cautions = Label()
        self.since = Label()
        self.money, self.scatter = MoneyRanges(), CandidatesChart()
        self.drivers, self.table = StackedBars(DRIVERS), FrameView("Candidates", whole_rows=True)
        self.table.selectionModel().selectionChanged.connect(self._follow_the_table)
        self.table.opened.connect(self._open)
        self.scatter.picked.connect(self.table.selectRow)
        self.details, self.accept = Label("", "muted"), button("", self._accept)
        tools = row((self.details, 1), button("Open", self._open), self.accept)
        charts = row((self.money, 1), (self.drivers, 1))
        candidates = row((self.scatter, 3), (column((self.table, 1), tools), 7))
        words = self.verdict, self.precision, self.since, self.cautions
        self.setLayout(column(*words, (charts, 1), (candidates, 1)))

    @property
    def chosen(self) -> Candidate:
        assert self._risk is not None
        tried = self._risk.tried
        return next((one for one in tried if one.name == self._picked), tried[0])

    def start_over(self) -> None:
        self._risk, self._picked = None, ""

    def present(self, risk: Risk, is_stale: bool) -> None:
        self._is_stale = is_stale
        if risk is not self._risk:
            self._risk = risk
            self.precision.setText(f"{risk_findings.precision(risk)} {risk_findings.basis(risk)}")
            with QSignalBlocker(self.table.selectionModel()):
                self.table.present(risk_tables.candidates(risk))
                self.table.selectRow(risk.tried.index(self.chosen))
            self._draw(risk)
        cautions = list(risk_findings.cautions(risk))
        if not (risk.is_finished or self._worker.is_busy):
            cautions.append(risk_findings.STOPPED)
        self._name_the_accepted(risk)
        self.cautions.say(" ".join(cautions), "warning")
        self._offer_to_accept()

    def _name_the_accepted(self, risk: Risk) -> None:
        accepted = self._document.project.accepted
        later = [one for one in risk.tried[1:] if one.result == accepted != risk.tried[0].result]
        text = risk_findings.on_the_plan(risk, accepted) if later and accepted else ""
        sites = "The earlier plan's sites" if text else "These sites"
        self.verdict.setText(risk_findings.verdict(risk, sites))
        self.since.say(f'You have since accepted "{later[0].name}". {text}' if text else "", "good")

    def _draw(self, risk: Risk) -> None:
        chosen = self.chosen
        self.scatter.present(risk, risk.tried.index(chosen))
        self.money.present(risk, chosen)
        self.money.setVisible(bool(chosen.served))
        show_drivers(self.drivers, chosen)
        self.drivers.setVisible(bool(self.drivers.data))
        self.details.setText(risk_findings.details(risk, chosen))

    def _offer_to_accept(self) -> None:
        result, accepted = self.chosen.result, self._document.project.accepted
        is_accepted = bool(
            accepted and (accepted.plan, accepted.options) == (result.plan, result.options)
        )
        is_idle = not self._worker.is_busy
        self.accept.setText("Accepted" if is_accepted else "Accept")
        self.accept.setEnabled(is_idle and not (is_accepted or self._is_stale or result.is_nearest))

    def _follow_the_table(self) -> None:
        if self._risk and (rows := self.table.selectionModel().selectedRows()):
            self._picked = self._risk.tried[rows[0].row()].name
            self._draw(self._risk)
            self._offer_to_accept()

    def _open(self) -> None:
        self._navigation.show_result(self.chosen.result)

    def _accept(self) -> None:
        """Solve then keeps to its confidence."""
        result, accepted = self.chosen.result, self._document.project.accepted
        if accepted and accepted.payments and not dialogs.ask(self, "Accept", _LAPSES, ["Accept"]):
            return
        self._document.accept(result, "Accept a candidate")
