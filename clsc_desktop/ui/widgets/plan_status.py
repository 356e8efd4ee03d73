"""How good a result is, what is wrong with it, and the remedy: the same on every page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.reporting.advice import dear_chains
from clsc_desktop.analysis.reporting.reliance import RELIES_ON_A_BLANK
from clsc_desktop.analysis.reporting.remarks import doubts
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.problems import Fix, Problem, editor_address
from clsc_desktop.domain.tables.editing import with_fix
from clsc_desktop.domain.tables.schema import USUAL_PREMIUM
from clsc_desktop.domain.text.wording import percent
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.widgets.layouts import Part, card, clear, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.widgets import Label, button

STALE = "Solved on other data than the tables hold now"
_MOST_BLANKS = 2
Remedy = tuple[str, Callable[[], object]]  # A button's text, and what it does.


def beside_the_badge(result: Result) -> list[Problem]:
    """The first blanks that the plan relies on, and the doubts that a click can settle.

    The others are among the plan's notes.
    """
    found = doubts(result)
    blanks = [doubt for doubt in found if doubt.code == RELIES_ON_A_BLANK]
    return [*blanks[:_MOST_BLANKS], *(doubt for doubt in found if doubt.fix)]


class QualityBadge(Label):
    def __init__(self) -> None:
        super().__init__(wrap=False)

    def present(self, result: Result, is_stale: bool = False) -> None:
        if is_stale:
            self.say(STALE, "warning")
        elif result.status is Status.OPTIMAL and not result.is_preview:
            self.say(result.quality, "good")
        else:
            is_usable = result.plan and not result.is_nearest
            self.say(result.quality, "warning" if is_usable else "error")


class Remedies:
    """What one click can do about a result. Each is eased until it gives a plan."""

    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._workspace, self._navigation = workspace, navigation

    def for_promises(self, result: Result) -> Remedy | None:
        if (delta := result.highest_delta) is not None:
            return self._offer(result, f"Solve with δ = {delta:g}", "delta", delta)
        if (premium := result.least_premium) is not None:
            text = f"Solve with a limit of {percent(premium)}"
            return self._offer(result, text, "max_premium", premium)
        return None

    def hint(self, result: Result) -> str:
        """Another way out of a broken promise."""
        return ""

    def for_waste(self, result: Result) -> Remedy | None:
        text = f"Limit it to {percent(USUAL_PREMIUM)} and solve again"
        return self._offer(result, text, "max_premium", USUAL_PREMIUM)

    def for_gap(self, result: Result) -> Callable[[], object] | None:
        planner = self._workspace.planner
        if planner.worker.is_busy or self._workspace.document.is_stale(result):
            return None
        return partial(planner.keep_searching, result)

    def doubts(self, result: Result) -> list[Problem]:
        return beside_the_badge(result)

    def try_fix(self, result: Result, fix: Fix, refused: Callable[[Result], None]) -> None:
        if self._navigation.can_solve():
            tables = with_fix(self._workspace.document.tables, fix)
            self._workspace.planner.solve_or_leave(fix.label, tables, result.options, refused)

    def _offer(self, result: Result, text: str, lever: str, value: float) -> Remedy | None:
        if self._workspace.document.is_stale(result):
            return None
        return text, partial(self._solve, result, lever, value)

    def _solve(self, result: Result, lever: str, value: float) -> None:
        tables, options = self._workspace.document.tables, result.options
        if lever == "delta":
            description, options = "Lower δ", replace(options, delta=value)
        else:
            description, tables = "Set the cost limit", tables.with_setting(lever, value)
        if self._navigation.can_solve():
            self._workspace.planner.solve_eased(description, tables, options)


class Doubts(QWidget):
    """A line for each doubt about a plan, with its fix, or with why that gave no plan."""

    def __init__(self, workspace: Workspace, remedies: Remedies) -> None:
        super().__init__()
        self._workspace, self._remedies = workspace, remedies
        self._result: Result | None = None
        self._refusals: dict[Fix, str] = {}
        self._drawn_for: object = None
        self.doubts: list[Problem] = []
        self._lines = column()
        self.setLayout(self._lines)
        self.hide()

    def present(self, result: Result | None) -> None:
        if result is not self._result:
            self._result, self._refusals = result, {}
            is_whole = result and result.plan and not result.is_preview
            self.doubts = self._remedies.doubts(result) if result and is_whole else []
        is_current = result is not None and not self._workspace.document.is_stale(result)
        self.setEnabled(not self._workspace.planner.worker.is_busy)
        state = self.doubts, is_current, dict(self._refusals)
        if state != self._drawn_for:  # Or a button would lose the focus at every redraw.
            self._drawn_for = state
            clear(self._lines)
            for doubt in self.doubts:
                self._add_line(doubt, is_current)
        self.setVisible(bool(self.doubts))

    def _add_line(self, doubt: Problem, is_current: bool) -> None:
        text, fix = Label(), doubt.fix
        line = row((text, 1))
        self._lines.addWidget(panel(line))
        if fix and fix in self._refusals:
            text.say(f"{doubt.message} {self._refusals[fix]}", "warning")
        else:
            text.say(doubt.message if fix else doubt.explain(), "warning")
            if fix and is_current:
                label = f"{fix.label} and solve again"
                line.addWidget(button(label, partial(self._try, fix), "primary", doubt.remedy))

    def _try(self, fix: Fix) -> None:
        result = self._result

        def refused(failure: Result) -> None:
            if result is self._result:
                self._refusals[fix] = _refusal(fix, failure)
                self.present(result)

        if result:
            self._remedies.try_fix(result, fix, refused)


def _refusal(fix: Fix, failure: Result) -> str:
    outcome = "gives no plan"
    if failure.status is Status.NO_PLAN:
        outcome = "gave no plan before the solve ended"
    elif failure.blames_promises:
        outcome = "would break a promise"
    why = (reason.explain() for reason in failure.reasons[:1])
    return " ".join([f'"{fix.label}" {outcome}, so your data is unchanged.', *why])


class Caution(QWidget):
    """Stands beside the badge: a plan's doubts, the promise it breaks, its waste, or its gap."""

    def __init__(self, workspace: Workspace, remedies: Remedies) -> None:
        super().__init__()
        self._workspace, self._remedies = workspace, remedies
        self._remedy: Remedy | None = None
        self.text, self.button = Label(), button("", self._apply_remedy, "primary")
        self._search: Callable[[], object] | None = None
        tip = "Goes on from this plan and its bound, with a new time limit"
        self.keep_searching = button("Keep searching", self._search_on, tip=tip)
        self.doubts = Doubts(workspace, remedies)
        self._first = panel(row(self.keep_searching, (self.text, 1000), self.button, None))
        self.setLayout(column(self._first, self.doubts))
        self.hide()

    def present(self, result: Result | None) -> None:
        self._remedy, text = None, ""
        if result and result.is_nearest:
            first, *others = result.reasons
            text = first.message + (f" And {len(others)} more." if others else "")
            self._remedy = self._remedies.for_promises(result)
            text += "" if self._remedy else f" {first.remedy}"
            text += self._remedies.hint(result)
        elif result and not result.is_preview and (text := self._waste(result)):
            self._remedy = self._remedies.for_waste(result)
        self.text.say(text, "warning")
        self.button.setText(self._remedy[0] if self._remedy else "")
        self.button.setVisible(self._remedy is not None)
        self._search = self._remedies.for_gap(result) if result and result.may_improve else None
        self.keep_searching.setVisible(self._search is not None)
        self._first.setVisible(bool(text or self._search))
        self.doubts.present(result)
        self.setVisible(bool(text or self._search or self.doubts.doubts))

    def _search_on(self) -> None:
        if self._search:
            self._search()

    def _waste(self, result: Result) -> str:
        dear = dear_chains(result, self._workspace.document.baseline_for(result))
        if not dear:
            return ""
        currency = result.network.settings.currency
        (chain, (paid, least)), *others = dear.items()
        extra = formats.number(100 * (paid / least - 1))
        excess = formats.money(paid - least, currency)
        text = f"{chain} pays {excess} ({extra} %) above its own best"
        if others:
            who = others[0][0] if len(others) == 1 else f"{len(others)} other chains"
            text += f", and {who} {formats.money(sum(a - b for _, (a, b) in others), currency)}"
        return f"{text}."

    def _apply_remedy(self) -> None:
        if self._remedy:
            self._remedy[1]()


class Reasons(QWidget):
    """Each reason why there is no plan, with a way to the cell behind it."""

    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._remedies, self._navigation = Remedies(workspace, navigation), navigation
        self._list = column()
        self.setLayout(column(scrolling(self._list)))

    def present(self, result: Result) -> None:
        cards: list[Part] = []
        for reason in result.reasons:
            links = []
            if reason.place:
                go = partial(self._navigation.show_place, reason.place)
                links.append(button(f"Go to {editor_address(reason.place)}", go))
            if remedy := self._remedies.for_promises(result):
                links.append(button(*remedy))
            words = column(Label(reason.message), Label(reason.remedy, "muted"))
            cards.append(card(row((words, 1), *links)))
        if not cards:
            text = "The cause is still being looked for, or the search for it was stopped."
            if result.status is Status.NO_PLAN:
                text = (
                    "One may still exist. Solve again, with a longer time "
                    "limit in step 4 of Compromise."
                )
            cards.append(card(Label(text)))
        refill(self._list, [*cards, None])
