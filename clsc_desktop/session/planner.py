"""Starts the solves that the user asks for, and files their results in the document."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable, goals_suffice
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns, idle_recipes
from clsc_desktop.analysis.reporting.capacity import Worth, full_sites
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import OFFERED_METHODS, Options
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.jobs import requests
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Event, Point
from clsc_desktop.session.document import Document
from clsc_desktop.session.worker import Worker


def _key_of(result: Result) -> str:
    return f"{result.signature} {hash(result.plan)} {result.seconds}"


class Planner(QObject):
    changed = Signal()  # The pay-off table in the making, or a figure that was asked for.

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.worker = Worker(self)  # The solve that the status bar shows.
        self.helper = Worker(self)  # Figures that are worked out unasked.
        self.growing_payoff: PayoffTable | None = None
        self.no_payoff: Result | None = None  # Why the last attempt gave no table.
        self._highest_deltas: dict[str, float | None] = {}
        self._tried_floors: dict[str, Mapping[str, float]] = {}
        self._priced: tuple[Result, Worth] | None = None
        self._tried: tuple[Result, TrialRuns] | None = None
        self._asked: dict[type, str] = {}
        document.replaced.connect(self._forget)

    @property
    def payoff(self) -> PayoffTable | None:
        """The stored table, for as long as the data that it depends on is unchanged."""
        document = self._document
        table = document.project.payoff
        return (
            table if table and table.is_whole_for(document.tables, document.options.gap) else None
        )

    @property
    def _context(self) -> Context:
        return Context.for_the_window(self.payoff)

    def solve(self, options: Options | None = None) -> None:
        document = self._document
        request = requests.Solve(document.tables, options or document.options, self._context)
        self.worker.submit(request, self._add_round, self._follow)

    def keep_searching(self, result: Result) -> None:
        """The better plan takes the place of `result` among the rounds."""

        def follow(event: Event) -> None:
            self._follow_payoff(event)
            if isinstance(event, Result) and event.plan:
                self._document.show(event)

        def finish(better: Result) -> None:
            rounds = self._document.project.rounds
            self._document.record(rounds=tuple(one for one in rounds if one is not result))
            self._add_round(better if better.plan else result)

        self.worker.submit(requests.Solve.going_on_from(result), finish, follow)

    def solve_eased(self, description: str, tables: Tables, options: Options) -> None:
        """A remedy: takes up these tables and options, eased until there is a plan, in one step."""
        document, before = self._document, self._document.tables

        def adopt(event: Event) -> None:
            if isinstance(event, Result) and event.plan and document.tables == before:
                document.edit(description, tables=event.tables, options=event.options)
            self._follow(event)

        def finish(result: Result) -> None:
            adopt(result)
            self._add_round(result)

        self.worker.submit(requests.SolveEased(tables, options, self._context), finish, adopt)

    def solve_or_leave(
        self, description: str, tables: Tables, options: Options, refused: Callable[[Result], None]
    ) -> None:
        """As `solve_eased`, but without a plan that can be accepted, even the shown one stays."""
        document, before = self._document, self._document.tables

        def finish(result: Result) -> None:
            if result.plan is None or result.is_nearest:
                refused(result)
                return
            if document.tables == before:
                chosen = document.project.options if result.options == options else result.options
                document.edit(description, tables=result.tables, options=chosen)
                if result.payoff:
                    document.record(payoff=result.payoff)
            self._add_round(result)

        self.worker.submit(requests.SolveEased(tables, options, self._context), finish)

    def find_delta(self) -> None:
        document, wanted = self._document, self._document.project.negotiation.first_range

        def adopt(result: Result) -> None:
            if result.plan:
                document.choose(delta=result.options.delta, floors={})
            self._add_round(result)

        options = replace(document.options, floors={})
        request = requests.FindDelta(document.tables, options, self._context, wanted)
        self.worker.submit(request, adopt, self._follow)

    def solve_payoff(self) -> None:
        def finish(result: Result) -> None:
            self.growing_payoff, self.no_payoff = None, None if result.payoff else result
            self.changed.emit()

        self.no_payoff = None
        options = replace(self._document.options, confidence=None)
        request = requests.SolvePayoff(self._document.tables, options)
        self.worker.submit(request, finish, self._follow_payoff)

    def compare_methods(self) -> None:
        document, arrived = self._document, dict[int, Result]()
        options = replace(document.options, gamma=None, floors={})
        choices = tuple(replace(options, method=name) for name in OFFERED_METHODS if name != "best")
        earlier = document.project.comparison

        def follow(event: Event) -> None:
            self._follow_payoff(event)
            if isinstance(event, Point):
                arrived[event.number] = event.result
                finish([arrived.get(number) for number in range(len(choices))])

        def finish(results: list[Result | None]) -> None:
            study = MethodComparison(tuple(filter(None, results)), is_finished=all(results))
            if (kept := study.over(earlier)) is not earlier:
                document.record(comparison=kept)

        request = requests.Compare(document.tables, options, self._context, choices)
        self.worker.submit(request, finish, follow)

    def ensure_baseline(self, tables: Tables) -> None:
        document = self._document

        def keep(baseline: Baseline | None) -> None:
            if baseline:
                # Derived, and so no reason to ask the user to save.
                document.apply({"baselines": (*document.project.baselines, baseline)})

        if document.project.baseline_for(tables) is None:
            options = Options(time_limit=document.options.time_limit, confidence=tables.confidence)
            request = requests.SolveBaseline(tables, options)
            self._ask_once(tables.payoff_fingerprint, request, keep)

    def work_out_the_rest(self, result: Result) -> None:
        """Starts on whatever is still lacking of the figures beside a plan."""
        if not result.is_as_shipped:
            self.ensure_baseline(result.tables)
        self.capacity_worth(result)
        self.trial_runs(result)

    def capacity_worth(self, result: Result) -> Worth | None:
        """None until it is known. Asking starts the solve."""

        def keep(worth: Worth | None) -> None:
            self._priced = result, worth or {}
            self.changed.emit()

        if result.is_as_shipped:  # Its shipments are fixed, so more room would change nothing.
            return {}
        if self._priced and self._priced[0] == result:
            return self._priced[1]
        if not self.worker.is_busy and full_sites(result):
            self._ask_once(_key_of(result), requests.PriceCapacity.of(result), keep)
        return None

    def trial_runs(self, result: Result) -> TrialRuns | None:
        """What its idle recipes would cost. None until it is known. Asking starts the solve."""

        def keep(trials: TrialRuns | None) -> None:
            self._tried = result, trials or {}
            self.changed.emit()

        if result.is_as_shipped:
            return {}
        if self._tried and self._tried[0] == result:
            return self._tried[1]
        if not self.worker.is_busy and idle_recipes(result.network, result.decided):
            self._ask_once(_key_of(result), requests.TryIdleRecipes.of(result), keep)
        return None

    def highest_delta(self) -> tuple[bool, float | None]:
        """Whether it is known, and its value. Asking starts the solve, if it can be done."""
        document, options = self._document, replace(self._document.options, delta=0.0)
        key = f"{hash(document.tables)} {options}"

        def keep(delta: float | None) -> None:
            self._highest_deltas[key] = delta
            self.changed.emit()

        is_known = key in self._highest_deltas
        if not is_known and (self.payoff or goals_suffice(resolve(document.tables))):
            request = requests.FindHighestDelta(document.tables, options, Context(self.payoff))
            self._ask_once(key, request, keep)
        return is_known, self._highest_deltas.get(key)

    def keepable_floors(
        self, now: Result, wanted: Mapping[str, float]
    ) -> Mapping[str, float] | None:
        """The floors nearest to `wanted` that a plan was found for; None while they are tried."""
        key = f"{now.signature} {sorted(wanted.items())}"

        def keep(floors: Mapping[str, float] | None) -> None:
            self._tried_floors[key] = now.options.floors if floors is None else floors
            self.changed.emit()

        if key not in self._tried_floors:
            options = replace(now.options, floors=wanted)
            self._ask_once(key, requests.TryFloors(now.tables, options, now=now), keep)
        return self._tried_floors.get(key)

    def _ask_once(
        self,
        key: str,
        request: requests.Request[requests.Outcome | None],
        keep: Callable[[requests.Outcome | None], None],
    ) -> None:
        # A newer request of its kind supersedes the last, which may then be asked again.
        if self._asked.get(type(request)) != key:
            self._asked[type(request)] = key
            self.helper.submit(request, keep, failed=lambda _: keep(None))

    def _follow(self, event: Event) -> None:
        self._follow_payoff(event)
        if isinstance(event, Result):
            self._document.show(event)

    def _follow_payoff(self, event: Event) -> None:
        if isinstance(event, PayoffTable):
            self.growing_payoff = None if event.is_finished else event
            if event.is_finished:
                self._document.record(payoff=event)
            self.changed.emit()

    def _add_round(self, result: Result) -> None:
        self.growing_payoff = None
        if result.plan and not result.is_nearest:
            self._document.record(rounds=(*self._document.project.rounds, result))
        self._document.show(result)

    def _forget(self) -> None:
        self.worker.cancel()
        self.helper.cancel()
        self.growing_payoff = self.no_payoff = None
        self._asked.clear()
