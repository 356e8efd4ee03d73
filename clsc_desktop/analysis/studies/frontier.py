"""The plans between two figures' optima, and what each step from one to the next costs."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import pandas as pd

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.study import QUALITY, Study
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount
from clsc_desktop.domain.tradeoff import CHEAPEST, CO2, JOINT, label_of, sense_of, unit_of

USUAL_POINTS = 11
_KG_IN_A_TON = 1000.0
_SAME = 1e-7


@dataclass(frozen=True)
class Frontier(Study):
    name, title = "frontier", "the frontier"

    tables: Tables = field(repr=False)
    between: tuple[str, str]
    points: tuple[Result, ...] = ()  # From the best in the first figure to the best in the second.
    failure: Result | None = None  # Why there are none.
    is_finished: bool = True

    @property
    def question(self) -> object:
        return self.tables.payoff_fingerprint, self.between

    @property
    def extent(self) -> int:
        return len(self.points)

    def holds_for(self, tables: Tables) -> bool:
        return self.tables.hold_for(tables)

    @property
    def is_usable(self) -> bool:
        """One plan of a stopped run would pass for the best in both figures."""
        return len(self.points) >= (1 if self.is_finished else 2)

    @property
    def network(self) -> Network:
        return resolve(self.tables)

    @property
    def figures(self) -> list[tuple[float, float]]:
        return [self.figures_of(point) for point in self.points]

    def figures_of(self, result: Result) -> tuple[float, float]:
        return result.audited.of(self.between[0]), result.audited.of(self.between[1])

    def with_points(self, results: Iterable[Result]) -> "Frontier":
        """Those that no other equals or beats in both figures."""
        first, second = (sense_of(self.network, name) for name in self.between)

        def merits(result: Result) -> tuple[float, float]:
            figures = self.figures_of(result)
            return first * figures[0], second * figures[1]

        kept: list[Result] = []
        for result in sorted((r for r in results if r.plan), key=merits, reverse=True):
            if kept and not _is_better(merits(result)[1], merits(kept[-1])[1]):
                continue
            if kept and not _is_better(merits(kept[-1])[0], merits(result)[0]):
                kept.pop()
            kept.append(result)
        return replace(self, points=tuple(kept))

    def shown(self, result: Result) -> tuple[float, float]:
        """Its figures as `axis` names them, so a chain's profit is above 0."""
        first, second = self.figures_of(result)
        return self._reading(0)[1] * first, self._reading(1)[1] * second

    def _reading(self, which: int) -> tuple[str, float]:
        if not self.points:
            return label_of(self.network, self.between[which]), 1.0
        return money.of_figure(self.points[0], self.between[which])

    def axis(self, which: int) -> str:
        label, unit = self._reading(which)[0], unit_of(self.network, self.between[which])
        return f"{label} ({unit})" if unit else label

    @property
    def prices(self) -> list[float]:
        """Of each step, in `price_unit`."""
        return [self._price(*step) for step in pairwise(self.figures)]

    @property
    def price_unit(self) -> str:
        currency = self.network.settings.currency
        if CO2 in self.between:
            return f"{currency} per t of CO₂".strip()
        return f"{currency} lost per {currency or 'unit'} gained".strip()

    def verdict(self) -> str:
        if self.failure:
            reasons = (reason.message for reason in self.failure.reasons[:1])
            return " ".join([f"{self.failure.quality}.", *reasons])
        first, second = (self._reading(which)[0] for which in (0, 1))
        if len(self.points) < 2:
            agreement = f"{first} and {second} do not conflict: one plan is the best in both."
            return agreement if self.points else ""
        start, *_, end = self.figures
        given, gained = (self._change(which, start[which], end[which]) for which in (0, 1))
        cheapest, dearest = amount(min(self.prices)), amount(max(self.prices))
        prices = cheapest if cheapest == dearest else f"from {cheapest} to {dearest}"
        stopped = [] if self.is_finished else ["The run was stopped, so plans may be missing."]
        trade = f"{second} can {gained}. {first} would then {given}."
        price = f"A step costs {prices} {self.price_unit}."
        return " ".join([trade, price, *planned_for(self.tables), *stopped])

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {"Frontier": self.steps()}

    def steps(self) -> pd.DataFrame:
        prices = [None, *self.prices]
        rows = (
            (number + 1, *self.shown(point), prices[number], QUALITY[point.status])
            for number, point in enumerate(self.points)
        )
        price = f"Price of the step: {self.price_unit}"
        return frame(["Plan", self.axis(0), self.axis(1), price, "Quality"], rows)

    def _change(self, which: int, start: float, end: float) -> str:
        size = f"{amount(abs(end - start))} {unit_of(self.network, self.between[which])}".strip()
        revenue = self._revenue_in(self.between[which])
        before, after = start + revenue, end + revenue
        of_what = " of the costs" if revenue else ""
        share = f" ({100 * abs(after / before - 1):.1f} %{of_what})" if before * after > 0 else ""
        return (
            f"{'rise' if self._reading(which)[1] * (end - start) > 0 else 'fall'} by {size}{share}"
        )

    def _revenue_in(self, figure: str) -> float:
        """At the first plan. A percentage of a chain's money is one of its costs alone."""
        figures = self.points[0].audited
        if figure in (CHEAPEST, JOINT):
            return figures.chains_revenue
        return figures.accounts[figure].revenue if figure in self.network.chains else 0.0

    def _price(self, start: tuple[float, float], end: tuple[float, float]) -> float:
        first, second = abs(end[0] - start[0]), abs(end[1] - start[1])
        if self.between[0] == CO2:
            first, second = second, first
        return first / second * (_KG_IN_A_TON if CO2 in self.between else 1.0)


def _is_better(one: float, other: float) -> bool:
    return one - other > _SAME * max(abs(one), abs(other))
