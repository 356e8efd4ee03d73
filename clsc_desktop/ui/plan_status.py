"""How good a result is, and why there is no plan: shown the same way on every page."""

from functools import partial

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.problems import editor_address
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.widgets import Label, Part, button, card, clear, column, fill, row, scrolling


class QualityBadge(Label):
    def __init__(self) -> None:
        super().__init__(wrap=False)

    def present(self, result: Result, is_stale: bool = False) -> None:
        if is_stale:
            self.say("Solved on other data than the tables hold now", "warning")
        elif result.status is Status.OPTIMAL and not result.is_preview:
            self.say(result.quality, "good")
        else:
            self.say(result.quality, "warning" if result.plan else "error")


class Reasons(QWidget):
    """Each reason why there is no plan, with a way to the cell behind it."""

    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._workspace, self._navigation, self._list = workspace, navigation, column()
        self.setLayout(column(scrolling(self._list)))

    def present(self, result: Result) -> None:
        clear(self._list)
        cards: list[Part] = []
        for reason in result.reasons:
            links = []
            if reason.place:
                go = partial(self._navigation.show_place, reason.place)
                links.append(button(f"Go to {editor_address(reason.place)}", go))
            if (
                result.highest_delta is not None
                and result.tables == self._workspace.document.tables
            ):
                links.append(
                    button(f"Solve with δ = {result.highest_delta:g}", partial(self._lower, result))
                )
            cards.append(
                card(row((column(Label(reason.message), Label(reason.remedy, "muted")), 1), *links))
            )
        if not cards:
            text = "The cause is still being looked for, or the search for it was stopped."
            if result.status is Status.NO_PLAN:
                text = (
                    "One may still exist. Solve again, with a longer time "
                    "limit in step 4 of Compromise."
                )
            cards.append(card(Label(text)))
        fill(self._list, [*cards, None])

    def _lower(self, result: Result) -> None:
        if self._navigation.can_solve():
            self._workspace.document.choose(delta=result.highest_delta)
            self._workspace.planner.solve()
