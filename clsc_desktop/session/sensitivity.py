"""Sweeps of the what-if levers: curves, and the ±10 % runs of the tornado chart."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.sweeps import Curve, base_of
from clsc_desktop.domain.variation import levers
from clsc_desktop.domain.variation.levers import Lever
from clsc_desktop.jobs import requests
from clsc_desktop.methods.running.control import Event, Point
from clsc_desktop.session.document import Document
from clsc_desktop.session.what_if import WhatIf
from clsc_desktop.session.worker import Worker

_POINTS = 11
TORNADO_STEP = 0.1


class Sensitivity(QObject):
    changed = Signal()

    def __init__(self, document: Document, what_if: WhatIf, worker: Worker) -> None:
        super().__init__(document)
        self._document, self._what_if, self._worker = document, what_if, worker
        self.tornado: list[Curve] = []
        self.tornado_base: Result | None = None  # The plan that its changes are measured from.
        document.replaced.connect(self._drop_tornado)

    @property
    def curves(self) -> list[Curve]:
        """The latest run comes last."""
        return [curve for curve in self._document.project.curves if curve.answers]

    def sweep(self, chosen: Sequence[Lever]) -> None:
        saved = self._document.project.curves
        before = {(curve.lever, curve.keeps_sites): curve for curve in saved}

        def keep(curves: list[Curve]) -> None:
            kept = dict(before)
            for curve in curves:
                key = curve.lever, curve.keeps_sites
                kept[key] = curve.over(kept.pop(key, None))
            if any(curve.answers for curve in curves):
                self._document.record(curves=tuple(kept.values()))

        self._run({lever: lever.stops(_POINTS) for lever in chosen}, keep)

    def rank_inputs(self) -> None:
        base = self._what_if.base
        earlier = self.tornado if self.tornado_base is base else []
        before = {(curve.lever, curve.keeps_sites): curve for curve in earlier}

        def keep(curves: list[Curve]) -> None:
            if any(curve.answers for curve in curves):
                self.tornado_base = base
                self.tornado = [c.over(before.get((c.lever, c.keeps_sites))) for c in curves]

        steps, groups = (1 - TORNADO_STEP, 1 + TORNADO_STEP), (levers.MARKET, levers.RETURNS)
        inputs = (v for v in self._what_if.levers.values() if v.group in groups and v.matters)
        self._run({v: [v.start * step for step in steps] for v in inputs if v.start}, keep)

    def _run(
        self, plan: Mapping[Lever, Sequence[float]], keep: Callable[[list[Curve]], None]
    ) -> None:
        base = self._what_if.base
        assert base is not None
        points = tuple({lever.name: value} for lever, values in plan.items() for value in values)
        arrived: list[Result | None] = [None] * len(points)
        keeps_sites = self._what_if.keeps_sites and not any(v.counts_sites for v in plan)
        start = base_of(base, keeps_sites)

        def publish(results: Sequence[Result | None]) -> None:
            remaining, curves = iter(results), []
            for lever, values in plan.items():
                own = tuple(next(remaining) for _ in values)
                curves.append(Curve(lever.name, lever.axis, tuple(values), own, start, keeps_sites))
            keep(curves)
            self.changed.emit()

        def follow(event: Event) -> None:
            self._what_if.learn(event)
            if isinstance(event, Point):
                arrived[event.number] = event.result
                publish(arrived)

        context = replace(self._what_if.context, keeps_sites=keeps_sites)
        request = requests.Sweep(base.tables, self._what_if.options, context, points)
        self._worker.submit(request, publish, follow)

    def _drop_tornado(self) -> None:
        self.tornado, self.tornado_base = [], None
        self.changed.emit()
