"""Starts the studies that take many plans, and files them in the document as they grow."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import BY_WEIGHT, Deal, as_a_start
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.risk import Risk
from clsc_desktop.analysis.studies.frontier import Frontier
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.analysis.studies.suggestion import Suggestion, Wish
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tradeoff import CHEAPEST, JOINT
from clsc_desktop.jobs import requests
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Event
from clsc_desktop.session.document import Document
from clsc_desktop.session.worker import Worker

Kind = TypeVar("Kind", bound=Study)


class Researcher(QObject):
    changed = Signal()

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document)
        self._document, self._worker = document, worker
        self._setbacks: dict[str, str] = {}
        document.replaced.connect(self._setbacks.clear)

    def setback(self, kind: type[Study]) -> str:
        """Why the last run has not taken the place of the saved study, if it has not."""
        return self._setbacks.get(kind.name, "")

    @property
    def compromise(self) -> Result | None:
        """The accepted one, which a deal starts from. It stays that once the deal is accepted."""
        project = self._document.project
        plan, deal = project.accepted, project.deal
        if (
            plan
            and deal
            and plan.options.method == JOINT
            and (plan.payments or plan.plan == deal.joint.plan)
        ):
            plan = deal.start
        if not (plan and plan.options.is_compromise and len(plan.network.actors) > 1):
            return None
        return as_a_start(plan, self._document.tables) if self._document.is_solvable else None

    def work_out_today(self) -> None:
        options = replace(self._document.options, confidence=None)
        self._run(Today, requests.SolveToday(self._document.tables, options))

    def value_alliance(self) -> None:
        document, old = self._document, self._document.project.alliance
        if len(roster.chains_in(document.tables)) > 1:
            rule = old.chosen_rule if old else None
            self._run(
                Alliance, requests.ValueAlliance(document.tables, document.options, rule=rule)
            )

    def strike_deal(self) -> None:
        document, old = self._document, self._document.project.deal
        if start := self.compromise:
            options = replace(
                document.options, method=CHEAPEST, floors={}, confidence=start.options.confidence
            )
            shares = old.shares if old else BY_WEIGHT
            self._run(
                Deal, requests.StrikeDeal(document.tables, options, start=start, shares=shares)
            )

    def trace_frontier(self, between: tuple[str, str], points: int) -> None:
        document = self._document
        request = requests.TraceFrontier(
            document.tables, document.options, between=between, points=points
        )
        self._run(Frontier, request)

    def suggest_sites(self, wish: Wish, failed: Callable[[Exception], object]) -> None:
        request = requests.SuggestSites(self._document.tables, Options(), wish=wish)
        self._run(Suggestion, request, failed)

    def stress_test(self, futures: int, seed: int) -> None:
        """Of the accepted or latest plan. If that is stale, a new one is solved first."""
        document, project = self._document, self._document.project
        plans = (project.accepted, *project.rounds[-1:])
        plan = next((one for one in plans if one and not document.is_stale(one)), None)
        request = requests.StressTest(
            document.tables,
            document.options,
            Context.for_the_window(project.payoff),
            plan=plan,
            scenarios={scenario.name: scenario.result for scenario in project.scenarios},
            futures=futures,
            seed=seed,
        )
        self._run(Risk, request)

    def _run(
        self,
        kind: type[Kind],
        request: requests.Request[Kind],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """The saved study stays until the new one is fit to replace it."""
        document = self._document
        earlier: Kind | None = getattr(document.project, kind.name)

        def follow(news: Event) -> None:
            if isinstance(news, kind) and (kept := news.over(earlier)) is not earlier:
                document.record(**{kind.name: kept})
            elif isinstance(news, PayoffTable) and news.is_finished:
                if news.fingerprint == document.tables.payoff_fingerprint:
                    document.record(payoff=news)

        def finish(study: Kind) -> None:
            follow(study)
            if earlier and earlier.is_usable and study.over(earlier) is earlier:
                why = study.obstacle() if study.is_finished else "The run did not finish."
                self._setbacks[kind.name] = f"{why} This is still the earlier result."
                self.changed.emit()

        self._setbacks.pop(kind.name, None)
        self._worker.submit(request, finish, follow, failed)
