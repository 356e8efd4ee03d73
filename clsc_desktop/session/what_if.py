"""Live what-if: a preview follows the levers, and the full optimisation follows the preview."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.results import SITES_FALL_SHORT, Result
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.preferences import with_goals_moved
from clsc_desktop.domain.variation.levers import (
    OPEN_COUNT,
    Lever,
    Situation,
    counted_in,
    levers_of,
    moved,
)
from clsc_desktop.jobs import requests
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Event
from clsc_desktop.session.document import Document
from clsc_desktop.session.worker import Worker

_REST_MS = 300
_LAPSED = (
    "The earlier payments do not hold for this plan. Work them out again, on the Alliance page."
)


class WhatIf(QObject):
    rebased = Signal()  # The levers start from another plan.
    lever_moved = Signal()  # At once; `changed` follows when its answer is there.
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.previewer, self.refiner = Worker(self), Worker(self)
        self.base: Result | None = None
        self.result: Result | None = None
        self.levers: dict[str, Lever] = {}
        self.positions: dict[str, float] = {}  # Only the levers that have moved.
        self.keeps_sites = False  # The switch, for the sliders and the sweeps.
        self.shortfall = ""  # What the sites of the base plan leave undone, as the levers stand.
        # What the scale follows from: the base plan's network, or the one it was recomputed for.
        self.context = Context()  # Of the base plan, whatever the levers say.
        self._recomputed: Context | None = None
        # Each move gets a number, so that a late answer never replaces a newer one.
        self._move, self._shown = 0, (0, True)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._optimise)
        document.changed.connect(self._follow_reference)
        document.replaced.connect(lambda: setattr(self, "keeps_sites", False))

    @property
    def is_settled(self) -> bool:
        """Whether the result is the full optimisation of the levers as they stand."""
        return self._shown == (self._move, True) and not self.refiner.is_busy

    @property
    def options(self) -> Options:
        assert self.base is not None
        return replace(self.base.options, weights=self.base.weights or None)

    @property
    def moves_goals(self) -> bool:
        """Whether applying the levers also changes the table Goals."""
        changes_tables = any(self.levers[name].changes_tables for name in self.positions)
        return changes_tables and bool(self.base and self.base.tables[schema.GOALS])

    def learn(self, event: Event) -> None:
        """Keeps the own optima that a solve has found, so that the next need not look again."""
        if isinstance(event, Origin):
            self.context = self.context.knowing(event)
            self._recomputed = self._recomputed and self._recomputed.knowing(event)

    def warm_up(self) -> None:
        """Has the preview's process compile the model before a slider moves."""
        if self.base and self.previewer.process.pid is None:
            self.refiner.process.start()
            request = replace(self._request(is_preview=True), positions={"demand": 1.01})
            self.previewer.submit(request, lambda _: None, interrupt=False)

    def move(self, name: str, value: float) -> None:
        self.positions.pop(name, None)
        if value != self.levers[name].start:
            self.positions[name] = value
        self._solve_again()

    def keep_sites(self, is_on: bool) -> None:
        """A number of sites that was asked for gives way."""
        self.keeps_sites = is_on
        if is_on:
            positions = self.positions.items()
            self.positions = {n: at for n, at in positions if not self.levers[n].counts_sites}
        self._solve_again()

    def _solve_again(self) -> None:
        self.shortfall = ""
        if not self.positions:
            self.reset()
            return
        self._move += 1
        self.refiner.cancel()
        self._rest.start()
        deliver = partial(self._show_preview, self._move)
        self.previewer.submit(self._request(is_preview=True), deliver, interrupt=False)
        self.lever_moved.emit()
        QTimer.singleShot(0, self, self._resolve_ahead)

    def reset(self) -> None:
        self._rest.stop()
        self.refiner.cancel()
        self.positions, self._recomputed = {}, None
        self._move += 1
        self._show((self._move, True), self.base)

    def rescale(self) -> None:
        """Takes the scale from a new pay-off table, of the network as the levers have it."""
        assert self.base is not None
        goals = self.base.tables[schema.GOALS]

        def adopt(result: Result) -> None:
            if result.scale:
                self._recomputed = Context.on(result)
            self._show(rank, result)

        self._rest.stop()
        rank, positions = (self._move, True), dict(self.positions)
        if self.is_settled and self.result:  # Goals stay where they have followed to.
            goals = self.result.tables[schema.GOALS]
        tables = self.base.tables.with_rows(schema.GOALS, goals)
        context = self._with_the_switch(Context.for_the_window(None))
        request = requests.Solve(tables, self.options, context, positions)
        self.refiner.submit(request, adopt)

    def keep_searching(self) -> None:
        assert self.result is not None
        rank, earlier = (self._move, True), self.result
        request = requests.Solve.going_on_from(earlier)
        self.refiner.submit(
            request, lambda found: self._show(rank, found if found.plan else earlier)
        )

    def apply_to_network(self) -> None:
        document = self._document
        start = Situation(document.tables, self.options)
        after = moved(checked_network(document.tables), start, self.positions)
        options = after.options
        if self.base and options.weights == self.options.weights:
            options = replace(options, weights=self.base.options.weights)
        result = self.result if self.is_settled else None
        if self.base and (self.base.payments or self.base.options.tradeoff):
            options = document.project.options  # That plan's method was never the user's choice.
            if result and self.base.payments:
                result = replace(result, notes=(_LAPSED, *result.notes))
        tables = after.tables
        if self.base and result:
            tables = with_goals_moved(tables, self.base.tables, result.tables)
        fields: dict[str, object] = {"tables": tables, "options": options}
        if result and result.plan and result.tables.hold_for(tables) and not result.is_nearest:
            fields["accepted"] = result
        document.edit("Apply the what-if", **fields)
        if "accepted" in fields:
            document.show(result)
        self.reset()
        self.rebased.emit()

    def close(self) -> None:
        self._rest.stop()

    def _resolve_ahead(self) -> None:
        """While the solver works, so that its answer is drawn without this wait."""
        if self.base and self.previewer.is_busy:
            with suppress(InputError):  # The solver reports that.
                start = Situation(self.base.tables, self.options)
                resolve(moved(self.base.network, start, self.positions).tables)

    def _request(self, is_preview: bool) -> requests.Solve:
        assert self.base is not None
        context = self._with_the_switch(self._recomputed or self.context)
        if is_preview:
            context = replace(context, payoff=None, is_preview=True)
        return requests.Solve(self.base.tables, self.options, context, dict(self.positions))

    def _with_the_switch(self, context: Context) -> Context:
        assert self.base is not None
        return replace(context, start=self.base.plan, keeps_sites=self.keeps_sites)

    def _optimise(self) -> None:
        rank = (self._move, True)

        def follow(event: Event) -> None:
            self.learn(event)
            if isinstance(event, Result) and event.plan and event.seconds > 1:
                self._show(rank, event)

        self.refiner.submit(self._request(is_preview=False), partial(self._show, rank), follow)

    def _show_preview(self, move: int, preview: Result) -> None:
        if move == self._move:
            reasons = (reason for reason in preview.reasons if reason.code == SITES_FALL_SHORT)
            self.shortfall = " ".join(reason.message for reason in reasons)
        if self._shown > (move, False):
            self.changed.emit()
        self._show((move, False), preview)

    def _show(self, rank: tuple[int, bool], result: Result | None) -> None:
        if rank >= self._shown:
            self._shown, self.result = rank, result
            self.changed.emit()

    def _follow_reference(self) -> None:
        if (reference := self._document.reference) is not self.base:
            self.base = reference
            self.levers = {}
            if reference:
                self.context = Context.on(reference)
                self.levers = _levers_for(reference, self.options)
            self.reset()
            self.rebased.emit()


def _levers_for(base: Result, options: Options) -> dict[str, Lever]:
    """A tick on a number of sites starts from the plan's own."""
    levers = levers_of(base.network, Situation(base.tables, options))
    for name, lever in levers.items():
        if name.startswith(OPEN_COUNT) and (count := counted_in(base.decided, base.network, lever)):
            levers[name] = replace(lever, usual=count)
    return levers
