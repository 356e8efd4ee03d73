"""Step 3: the best and the worst that each actor can expect."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QHeaderView

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable, goals_suffice
from clsc_desktop.analysis.reporting import frames
from clsc_desktop.analysis.reporting.advice import held_partners
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.schema import USUAL_PREMIUM
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.cell_view import CellView
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.tables.matrices import goal_matrix
from clsc_desktop.ui.tables.matrix_model import MatrixModel
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.plan_status import Reasons
from clsc_desktop.ui.widgets.slider import LimitSlider
from clsc_desktop.ui.widgets.widgets import Label, button
from clsc_desktop.ui.wizard.step import WizardStep


class PayoffStep(WizardStep):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__(workspace, workspace.planner.worker.state_changed)
        self._navigation, self._model = navigation, MatrixModel(self.document, schema.GOALS)
        self.table, self.goals = FrameView("Pay-off table"), CellView("Goals", self._model)
        self.goals.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.state, self.warning = Label(wrap=False), Label()
        self.reasons = Reasons(workspace, navigation)
        self.solve = button("Work out the table", self._solve)
        name = "Limit what each chain pays above its own best, in every plan"
        self.limit = LimitSlider(name, (0.0, 0.5), USUAL_PREMIUM, "%")
        self.limit.track.setTracking(False)  # Each value is an edit, and a new table.
        self.limit.moved.connect(self._set_limit)
        remedy = column(
            Label("Goals", "heading"),
            Label(
                "Satisfaction runs from 0 at an actor's worst to 1 at its best. Type a goal to "
                "replace the table's grey value; a compromise never goes beyond a worst.",
                "muted",
            ),
            self.warning,
            self.limit,
            None,
        )
        self.intro = Label("", "muted")
        self.setLayout(
            column(
                Label("What can each actor hope for, and fear?", "heading"),
                row((self.intro, 1), self.state, self.solve),
                (self.table, 6),
                (self.reasons, 6),
                (row((self.goals, 2), (remedy, 3)), 5),
            )
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._solve_if_needed()

    def _solve_if_needed(self) -> None:
        if self.document.is_solvable and not (self.planner.payoff or self.planner.worker.is_busy):
            if not goals_suffice(resolve(self.document.tables)):
                self._solve()

    def refresh(self) -> None:
        self._model.present(self._model.matrix)  # Shows a mistyped goal, which stops the rest.
        super().refresh()

    def present(self, network: Network) -> None:
        planner, tables = self.planner, self.document.tables
        payoff, failure = planner.payoff, planner.no_payoff
        has_failed = failure is not None and failure.tables == tables and payoff is None
        self.table.setVisible(not has_failed)
        self.reasons.setVisible(has_failed)
        if failure and has_failed:
            self.reasons.present(failure)
        so_far = payoff or planner.growing_payoff or PayoffTable({}, {}, {}, "", 0)
        self.table.present(frames.payoff(network, so_far))
        extremes = {n: payoff.extremes(network, n) for n in network.actors} if payoff else {}
        earning = frames.earners_in(network, so_far)
        self._model.present(goal_matrix(network, extremes, earning))
        self.goals.updateGeometries()  # Qt keeps the old width for names that have grown.
        kinds = (
            "a cost or a profit" if earning else "costs for the chains, profits for the partners"
        )
        self.intro.setText(
            f"Each row is the plan that one actor would choose alone: {kinds}, each weighed by "
            "its priorities."
        )
        is_proved = payoff is not None and not payoff.unproved
        self.solve.setVisible(not planner.worker.is_busy and not is_proved)
        if payoff and payoff.unproved:
            self.state.say(f"Not proved in time: {listed(payoff.unproved, most=3)}", "warning")
        elif payoff:
            self.state.say("Proved within the gap", "good")
        elif planner.worker.is_busy:
            self.state.say("Solving…", "warning")
        else:
            text = "Not needed: the goals say it all" if goals_suffice(network) else ""
            self.state.say(text, "good")
        scale = self.scale(network)
        premium = network.settings.max_premium
        self.limit.set_value(UNLIMITED if premium is None else premium)
        self.limit.setEnabled(not planner.worker.is_busy)
        risks = self.exposures(network, scale)
        self.warning.say("\n".join([*risks, *held_partners(network, scale)]), "warning")

    def _solve(self) -> None:
        if self._navigation.can_solve():
            self.planner.solve_payoff()

    def _set_limit(self, premium: float) -> None:
        value = None if premium == UNLIMITED else premium
        tables = self.document.tables.with_setting("max_premium", value)
        self.document.edit("Set the cost limit", tables=tables)
        self._solve_if_needed()
