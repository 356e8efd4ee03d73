"""The five steps of the paper, with Back and Next. All that they choose lives in the document."""

from clsc_desktop.domain.problems import Place, Problem, errors_among
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import RESULTS, Navigation
from clsc_desktop.ui.widgets.layouts import column, row, stack
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, tab_bar
from clsc_desktop.ui.wizard.method_step import MethodStep
from clsc_desktop.ui.wizard.payoff_step import PayoffStep
from clsc_desktop.ui.wizard.priorities_step import PrioritiesStep
from clsc_desktop.ui.wizard.result_step import ResultStep
from clsc_desktop.ui.wizard.weights_step import WeightsStep

_TITLES = ("Partner weights", "Priorities", "Pay-off table and goals", "Method", "Result")
WEIGHTS, PRIORITIES, PAYOFF, METHOD, RESULT = range(len(_TITLES))


class Wizard(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = document = workspace.document
        self._planner, self._navigation = workspace.planner, navigation
        super().__init__(
            document.problems_changed, document.shown_changed, self._planner.worker.state_changed
        )
        self.weights = WeightsStep(workspace, navigation)
        self.priorities = PrioritiesStep(workspace)
        self.payoff = PayoffStep(workspace, navigation)
        self.method = MethodStep(workspace, navigation)
        self.result = ResultStep(workspace, navigation)
        to_problem = button("Go to the first problem", self._show_problem, "primary")
        self._blocked = Empty("The network is not ready", "", to_problem)
        self.steps = tab_bar(*(f"{number}  {title}" for number, title in enumerate(_TITLES, 1)))
        steps = self.weights, self.priorities, self.payoff, self.method, self.result
        self._stack = stack(*steps, self._blocked)
        self.steps.currentChanged.connect(self.invalidate)
        self.back = button(
            "Back", lambda: self.steps.setCurrentIndex(self.steps.currentIndex() - 1)
        )
        self.next = button("Next", self._go_on, "primary")
        self.next.setMinimumWidth(110)
        heading = row((Label("Compromise", "title", wrap=False), 1), self.steps)
        self.setLayout(column(heading, (self._stack, 1), row(None, self.back, self.next)))
        document.replaced.connect(lambda: self.steps.setCurrentIndex(WEIGHTS))
        self.method.solve_started.connect(lambda: self.steps.setCurrentIndex(RESULT))

    def refresh(self) -> None:
        step, errors = self.steps.currentIndex(), self._errors()
        # Priorities and Goals are typed in here, so their own errors must not hide their step.
        own = {PRIORITIES: "Priorities", PAYOFF: "Goals"}.get(step)
        is_blocked = any(not error.place or error.place.table != own for error in errors)
        self._blocked.advice.setText(
            errors[0].message
            if errors and not self._document.has_errors
            else f"Mend the {counted(len(errors), 'error')} in the Problems panel first."
        )
        self._stack.setCurrentIndex(len(_TITLES) if is_blocked else step)
        shown, is_busy = self._document.shown_plan, self._planner.worker.is_busy
        is_acceptable = bool(shown and shown.plan and not shown.is_nearest)
        is_ready = {METHOD: not is_busy, RESULT: not is_busy and is_acceptable}
        self.back.setEnabled(step > WEIGHTS)
        self.next.setText({METHOD: "Solve", RESULT: "Accept"}.get(step, "Next"))
        self.next.setEnabled(not errors and is_ready.get(step, True))

    def _errors(self) -> list[Problem]:
        document = self._document
        errors = errors_among(document.problems)
        if table := document.missing_table:
            message = f"Fill in {table.name} first."
            errors.append(Problem("empty_table", message, place=Place(table.name)))
        return errors

    def _go_on(self) -> None:
        step = self.steps.currentIndex()
        if step == RESULT:
            if shown := self._document.shown_plan:
                self._document.accept(shown)
            self._navigation.show_page(RESULTS)
            return
        if step == METHOD:
            self._planner.solve()
        self.steps.setCurrentIndex(step + 1)

    def _show_problem(self) -> None:
        if place := next((problem.place for problem in self._errors() if problem.place), None):
            self._navigation.show_place(place)
