"""A merge in the making. It is worked out again after each choice, off the window's thread."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from clsc_desktop.analysis.own_plans import OWN_PLAN, changes_in_own_plans
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.merging.companies import Company, companies_of
from clsc_desktop.domain.merging.merger import Merger, Terms, merge
from clsc_desktop.domain.merging.sharing import SiteKey
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.jobs import requests
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.company_files import CompanyFile, notes_of


class MergeDraft(QObject):
    changed = Signal()

    def __init__(self, workspace: Workspace, added: Sequence[CompanyFile]) -> None:
        super().__init__()
        self._workspace, document = workspace, workspace.document
        own = CompanyFile(document.name, document.tables, document.project.import_notes)
        self._files = [own, *added]
        self.companies = companies_of(file[:2] for file in self._files)
        self.ticks: dict[SiteKey, bool] = {}
        self.answers: dict[str, str] = {}
        self.merger: Merger | None = None  # The latest that could be made.
        self.error = ""
        self._plans: dict[Tables, Result | None] = {}
        self._round = self._shown_round = 0
        self._is_solving = self._is_closed = False

    @property
    def is_working(self) -> bool:
        return self._shown_round != self._round or bool(self._unsolved)

    @property
    def can_add(self) -> bool:
        """As far as is known yet."""
        asked = self.merger.dialogue.asked if self.merger else ()
        return bool(self.merger) and not self.error and not any(one.is_open for one in asked)

    @property
    def own_plans(self) -> list[str]:
        if self.merger is None or self._unsolved or not self.can_add:
            return []
        return list(changes_in_own_plans(self.merger.alterations, self._plans.get))

    def rename(self, number: int, name: str) -> None:
        """The answers that go by the company's name follow it."""
        old, tables = self.companies[number]
        if name != old:
            self.companies[number] = Company(name, tables)
            self.answers = {
                _replaced(key, old, name): name if answer == old else answer
                for key, answer in self.answers.items()
            }
            self.update()

    def answer(self, key: str, answer: str) -> None:
        self.answers[key] = answer
        self.update()

    def tick(self, key: SiteKey, is_shared: bool) -> None:
        self.ticks[key] = is_shared
        self.update()

    def update(self) -> None:
        self._round += 1
        if self._round == self._shown_round + 1:  # Or else it follows the one that is running.
            self._start()
        self.changed.emit()

    def add(self) -> None:
        """One undo step."""
        assert self.merger is not None
        notes = notes_of(self._files, self.merger, self.own_plans)
        description = f"Add {listed(company.name for company in self.companies[1:])}"
        self._workspace.document.edit(description, tables=self.merger.tables, import_notes=notes)

    def close(self) -> None:
        self._is_closed = True

    def _start(self) -> None:
        terms = Terms(ticks=dict(self.ticks), answers=dict(self.answers), takes_likeliest=True)
        arrived = partial(self._take, self._round)
        self._workspace.files.start(partial(merge, list(self.companies), terms), arrived, arrived)

    def _take(self, number: int, outcome: Merger | InputError) -> None:
        if self._is_closed:
            return
        if number != self._round:
            self._start()
            return
        self._shown_round, self.error = number, ""
        if isinstance(outcome, Merger):
            self.merger = outcome
            # One answer can take away the option that was chosen for another question.
            asked = outcome.dialogue.asked
            if gone := [
                one.question.where for one in asked if one.is_open and one.question.options
            ]:
                self.answers = {key: one for key, one in self.answers.items() if key not in gone}
                self.update()
                return
        else:
            self.error = str(outcome)
        self._solve_next()

    @property
    def _unsolved(self) -> list[Tables]:
        alterations = self.merger.alterations if self.merger and self.can_add else ()
        return [t for one in alterations for t in (one.before, one.after) if t not in self._plans]

    def _solve_next(self) -> None:
        if (waiting := self._unsolved) and not self._is_solving:
            self._is_solving, keep = True, partial(self._keep, waiting[0])
            request = requests.Solve(waiting[0], OWN_PLAN)
            self._workspace.planner.helper.submit(request, keep, failed=lambda _: keep(None))
        self.changed.emit()

    def _keep(self, tables: Tables, plan: Result | None) -> None:
        self._plans[tables], self._is_solving = plan, False
        if not self._is_closed:
            self._solve_next()


def _replaced(key: str, old: str, new: str) -> str:
    kind, _, name = key.partition(":")
    return f"{kind}:{new}" if name == old else key.replace(f"({old})", f"({new})")
