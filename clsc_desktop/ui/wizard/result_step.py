"""Step 5: the result, advice on it, and the rounds so far."""

from PySide6.QtCore import QSignalBlocker

from clsc_desktop.analysis.reporting.advice import advice_on
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.comparison import MEASURES, MONEY, side_by_side
from clsc_desktop.domain.network.network import Network
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.bars import SatisfactionChart, StackedBars
from clsc_desktop.ui.charts.plan_charts import show_money
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import card, column, row, scrolling, stack
from clsc_desktop.ui.widgets.plan_status import Caution, QualityBadge, Reasons, Remedies
from clsc_desktop.ui.widgets.widgets import Empty, Label, button
from clsc_desktop.ui.wizard.negotiation_panel import NegotiationPanel
from clsc_desktop.ui.wizard.step import WizardStep

_MOST_WITH_BOTH = 4  # Actors. With more, the rounds have room for their money alone.


class ResultStep(WizardStep):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__(
            workspace, workspace.document.shown_changed, workspace.planner.worker.state_changed
        )
        self.badge, self.title, self.advice = QualityBadge(), Label("", "heading"), Label()
        self.chart, self.reasons = SatisfactionChart(), Reasons(workspace, navigation)
        self.history = FrameView("Rounds", whole_rows=True)
        self.negotiation = NegotiationPanel(workspace, navigation)
        self.history.setFixedHeight(150)
        self.history.selectionModel().selectionChanged.connect(self._show_chosen_round)
        self._listed: tuple[Result, ...] | None = None
        self._nothing = Empty("", "")
        self.money = StackedBars("Where the money goes")
        self._stack = stack(self._nothing, self.chart, self.reasons, self.money)
        advice = column(self.negotiation, Label("Advice", "heading"), self.advice, None)
        side = card(scrolling(advice))
        side.setFixedWidth(390)
        tip = "Take up its choices and data again"
        self.go_back = button("Return to this round", self._return, tip=tip)
        self.caution = Caution(workspace, Remedies(workspace, navigation))
        heading = row(self.badge, (self.title, 1), self.go_back)
        middle = row((self._stack, 1), side)
        self.setLayout(column(heading, self.caution, (middle, 1), self.history))

    def present(self, network: Network) -> None:
        document, is_busy = self.document, self.planner.worker.is_busy
        result, rounds = document.shown_plan, document.project.rounds
        number = next((i for i, one in enumerate(rounds) if one == result), None)
        self._list_rounds(rounds, number)
        self.negotiation.present(network)
        self.go_back.setEnabled(result is not None and number is not None and not is_busy)
        self._nothing.heading.setText("Solving…" if is_busy else "No round yet")
        self._nothing.advice.setText("" if is_busy else "Go back to step 4 and press Solve.")
        self._stack.setCurrentIndex(0 if result is None else 1 if result.plan else 2)
        self.caution.present(result)
        if result is None:
            for label in (self.badge, self.title, self.advice):
                label.say("")
            return
        self.badge.present(result, document.is_stale(result))
        self.title.say(("" if number is None else f"Round {number + 1}: ") + result.describe())
        if result.plan is None:
            self.reasons.present(result)
            self.advice.say("Change what is named on the left, and solve again.")
            return
        self.own_bests(network)
        baseline = document.baseline_for(result)
        earlier = (f"Round {number}", rounds[number - 1]) if number else None
        self.chart.present(result, baseline, earlier)
        if not result.has_conflict:
            show_money(self.money, result)
            self._stack.setCurrentWidget(self.money)
        closing = (
            "If everyone can live with this, press Accept. Otherwise "
            "go back, adjust, and solve again."
        )
        if result.is_nearest:
            closing = " ".join(dict.fromkeys(reason.remedy for reason in result.reasons))
        self.advice.say("\n\n".join([*advice_on(result, baseline), *result.notes, closing]))

    def _list_rounds(self, rounds: tuple[Result, ...], shown: int | None) -> None:
        with QSignalBlocker(self.history.selectionModel()):
            if rounds is not self._listed:
                self._listed = rounds
                named = {f"{n}  {one.describe()}": one for n, one in enumerate(rounds, 1)}
                is_crowded = any(len(one.network.actors) > _MOST_WITH_BOTH for one in rounds[-1:])
                table, _ = side_by_side(named, "Round", (MONEY,) if is_crowded else MEASURES)
                self.history.present(table.drop(columns=["Net cost", "CO₂ (kg)"], errors="ignore"))
            self.history.clearSelection()
            if shown is not None:
                self.history.selectRow(shown)
                self.history.scrollTo(self.history.frame.index(shown, 0))
        self.history.viewport().update()
        self.history.setVisible(bool(rounds))

    def _show_chosen_round(self) -> None:
        if chosen := self.history.selectionModel().selectedRows():
            self.document.show(self.document.project.rounds[chosen[0].row()])

    def _return(self) -> None:
        if result := self.document.shown_plan:
            self.document.edit("Return to a round", options=result.options, tables=result.tables)
