"""Live what-if: a preview follows the levers, and the full optimisation follows the preview."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.levers import Lever, Situation, levers_of, moved
from clsc_desktop.domain.options import Options
from clsc_desktop.jobs import requests
from clsc_desktop.methods.control import Event
from clsc_desktop.methods.footing import Footing
from clsc_desktop.session.document import Document
from clsc_desktop.session.worker import Worker

_REST_MS = 300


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
        self._reference: Result | None = None
        # Each move gets a number, so that a late answer never replaces a newer one.
        self._move, self._shown = 0, (0, True)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._optimise)
        document.changed.connect(self._follow_reference)

    @property
    def is_settled(self) -> bool:
        """Whether the result is the full optimisation of the levers as they stand."""
        return self._shown == (self._move, True) and not self.refiner.is_busy

    @property
    def options(self) -> Options:
        assert self.base is not None
        return replace(self.base.options, weights=self.base.weights or None)

    def warm_up(self) -> None:
        """Has the preview's process compile the model before a slider moves."""
        if self.base and self.previewer.process.pid is None:
            self.refiner.process.start()
            self.previewer.submit(self._request(is_preview=True), lambda _: None, interrupt=False)

    def move(self, name: str, value: float) -> None:
        self.positions.pop(name, None)
        if value != self.levers[name].start:
            self.positions[name] = value
        if not self.positions:
            self.reset()
            return
        self._move += 1
        self.refiner.cancel()
        self._rest.start()
        deliver = partial(self._show, (self._move, False))
        self.previewer.submit(self._request(is_preview=True), deliver, interrupt=False)
        self.lever_moved.emit()

    def reset(self) -> None:
        self._rest.stop()
        self.refiner.cancel()
        self.positions = {}
        self._move += 1
        self._show((self._move, True), self.base)

    def rescale(self) -> None:
        """Takes the satisfaction scale from the network as the levers have it."""

        def adopt(result: Result) -> None:
            if self.base and result.scale:
                self.base = replace(self.base, scale=result.scale, payoff=result.payoff)
            self._show(rank, result)

        self._rest.stop()
        rank, request = (self._move, True), self._request(is_preview=False)
        self.refiner.submit(replace(request, footing=replace(request.footing, scale=None)), adopt)

    def apply_to_network(self) -> None:
        document = self._document
        after = moved(
            checked_network(document.tables),
            Situation(document.tables, self.options),
            self.positions,
        )
        options = after.options
        if self.base and options.weights == self.options.weights:
            options = replace(options, weights=self.base.options.weights)
        result = self.result if self.is_settled else None
        fields: dict[str, object] = {"tables": after.tables, "options": options}
        if result and result.plan and result.tables == after.tables and not result.broken_promises:
            fields["accepted"] = result
        document.edit("Apply the what-if", **fields)
        if "accepted" in fields:
            document.show(result)
        self.reset()
        self.rebased.emit()

    def close(self) -> None:
        self._rest.stop()

    def _request(self, is_preview: bool) -> requests.Solve:
        assert self.base is not None
        footing = replace(Footing.on(self.base, promises_may_break=True), is_preview=is_preview)
        return requests.Solve(self.base.tables, self.options, footing, dict(self.positions))

    def _optimise(self) -> None:
        rank = (self._move, True)

        def follow(event: Event) -> None:
            if isinstance(event, Result) and event.plan and event.seconds > 1:
                self._show(rank, event)

        self.refiner.submit(self._request(is_preview=False), partial(self._show, rank), follow)

    def _show(self, rank: tuple[int, bool], result: Result | None) -> None:
        if rank >= self._shown:
            self._shown, self.result = rank, result
            self.changed.emit()

    def _follow_reference(self) -> None:
        if (reference := self._document.reference) is not self._reference:
            self.base = self._reference = reference
            self.levers = {}
            if reference:
                self.levers = levers_of(
                    reference.network, Situation(reference.tables, self.options)
                )
            self.reset()
            self.rebased.emit()
