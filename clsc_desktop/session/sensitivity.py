"""Sweeps of the what-if levers: curves, and the ±10 % runs of the tornado chart."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QObject, Signal

from clsc_desktop.analysis.results import Result
from clsc_desktop.domain import levers
from clsc_desktop.domain.levers import Lever
from clsc_desktop.jobs import requests
from clsc_desktop.methods.control import Event, Point
from clsc_desktop.session.document import Document
from clsc_desktop.session.what_if import WhatIf
from clsc_desktop.session.worker import Worker
from clsc_desktop.storage.project import Curve

_POINTS = 11
TORNADO_STEP = 0.1


class Sensitivity(QObject):
    changed = Signal()

    def __init__(self, document: Document, what_if: WhatIf, worker: Worker) -> None:
        super().__init__(document)
        self._document, self._what_if, self._worker = document, what_if, worker
        self.tornado: list[Curve] = []
        what_if.rebased.connect(self._drop_tornado)

    @property
    def curves(self) -> list[Curve]:
        base = self._what_if.base
        return self._document.project.curves_from(base) if base else []

    def sweep(self, chosen: Sequence[Lever]) -> None:
        self._run({lever: lever.stops(_POINTS) for lever in chosen}, is_tornado=False)

    def rank_inputs(self) -> None:
        inputs = (
            v for v in self._what_if.levers.values() if v.group in (levers.MARKET, levers.RETURNS)
        )
        steps = (1 - TORNADO_STEP, 1 + TORNADO_STEP)
        self._run(
            {v: [v.start * step for step in steps] for v in inputs if v.start and v.matters},
            is_tornado=True,
        )

    def _run(self, plan: Mapping[Lever, Sequence[float]], is_tornado: bool) -> None:
        base = self._what_if.base
        assert base is not None
        points = tuple({lever.name: value} for lever, values in plan.items() for value in values)
        arrived: list[Result | None] = [None] * len(points)

        def publish(results: Sequence[Result | None]) -> None:
            remaining = iter(results)
            curves = [
                Curve(
                    lever.name,
                    _axis(lever),
                    tuple(v),
                    tuple(next(remaining) for _ in v),
                    base.signature,
                )
                for lever, v in plan.items()
            ]
            if not is_tornado:
                swept = {curve.lever for curve in curves}
                others = [
                    old
                    for old in self._document.project.curves_from(base)
                    if old.lever not in swept
                ]
                self._document.record(curves=(*others, *curves))
            elif base is self._what_if.base:
                self.tornado = curves
            self.changed.emit()

        def follow(event: Event) -> None:
            self._what_if.learn(event)
            if isinstance(event, Point):
                arrived[event.number] = event.result
                publish(arrived)

        footing = self._what_if.footing
        self._worker.submit(
            requests.Sweep(base.tables, self._what_if.options, footing, points), publish, follow
        )
        publish(arrived)

    def _drop_tornado(self) -> None:
        self.tornado = []
        self.changed.emit()


def _axis(lever: Lever) -> str:
    return f"{lever.label} ({lever.unit})" if lever.unit not in ("", "%") else lever.label
