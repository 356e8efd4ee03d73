"""The plans along one lever, and what they come to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import pandas as pd

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.reporting.headlines import total_label
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.study import Study, better_of, tells_anything
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.variation.levers import OPEN_COUNT, Situation, counted_in, levers_of


@dataclass(frozen=True)
class Curve(Study):
    """A sweep of one lever. None stands for a point that was not solved."""

    name, title = "curves", "the sweep"

    lever: str
    label: str
    values: tuple[float, ...]
    results: tuple[Result | None, ...]
    base: str = ""  # The signature of the plan that it starts from.
    keeps_sites: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label}, with the sites kept" if self.keeps_sites else self.label

    @property
    def answers(self) -> list[tuple[float, Result]]:
        """The points that have a plan, or are known to have none."""
        points = zip(self.values, self.results, strict=True)
        return [(value, one) for value, one in points if one and tells_anything(one)]

    @property
    def question(self) -> object:
        return self.base, self.values

    @property
    def is_usable(self) -> bool:
        return bool(self.answers)

    @property
    def is_finished(self) -> bool:
        return all(self.results)

    def holds_for(self, tables: Tables) -> bool:
        confidences = {None, *(result.options.confidence for _, result in self.answers)}
        return self.base.startswith(tuple(tables.at(one).payoff_fingerprint for one in confidences))

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {"Sweeps": sweep_table([self], None)}

    def over(self, earlier: "Curve | None") -> "Curve":
        """What to keep of this run and the last. A stopped run never costs a finished point."""
        if earlier is None:
            return self
        if earlier.question != self.question:
            return self if len(self.answers) >= min(2, len(earlier.answers)) else earlier
        pairs = zip(self.results, earlier.results, strict=True)
        return replace(self, results=tuple(better_of(new, old) for new, old in pairs))

    def staleness(self, plan: Result, tables: Tables) -> str:
        """Why it does not belong to this plan and these tables, if it does not."""
        if self.base in ("", plan.signature):
            if plan.tables.hold_for(tables):
                return ""
        elif self.holds_for(tables):
            return "This sweep starts from an earlier plan, and not from the present one."
        return "This sweep was solved on other data than the tables hold now."

    def value_in(self, plan: Result) -> float | None:
        """Where the plan that it starts from stands on it."""
        options = replace(plan.options, weights=plan.weights)
        lever = levers_of(plan.network, Situation(plan.tables, options)).get(self.lever)
        value = lever.start if lever else None
        if lever and self.lever.startswith(OPEN_COUNT):
            value = counted_in(plan.decided, plan.network, lever)
        return value if value is not None and self.values[0] <= value <= self.values[-1] else None

    def verdict(self) -> str:
        """The cost at its ends, and where the sites change."""
        solved = [(amount(value), one) for value, one in self.answers if one.plan]
        sentences = []
        if len(solved) > 1:
            sentences = [_cost_along(solved), self._sites_along(solved)]
        if none := [amount(value) for value, one in self.answers if one.plan is None]:
            sites = " with these sites" if self.keeps_sites else ""
            sentences.append(f"There is no plan{sites} at {listed(none, 'or', most=4)}.")
        if (missing := len(self.values) - len(self.answers)) and self.answers:
            sentences.append(f"Of its {len(self.values)} points, {missing} remain unsolved.")
        return " ".join(sentences)

    def _sites_along(self, solved: list[tuple[str, Result]]) -> str:
        if self.lever.startswith(OPEN_COUNT):
            count, best = min(solved, key=lambda point: point[1].audited.chains_money)
            return f"It is lowest with {count}, at {best.network.money(best.audited.chains_money)}."
        steps = pairwise(solved)
        turns = [at for (_, a), (at, b) in steps if {*a.decided.open} != {*b.decided.open}]
        if turns:
            return f"The sites change at {listed(turns, most=4)}."
        return "The sites are kept." if self.keeps_sites else "The sites stay the same."


def sweep_table(curves: Iterable[Curve], reported: Result | None) -> pd.DataFrame:
    """A row for each point and actor, with a note on a curve that is not the reported plan's."""
    rows: list[tuple[object, ...]] = []
    for curve in curves:
        note = curve.staleness(reported, reported.tables) if reported else ""
        for value, result in zip(curve.values, curve.results, strict=True):
            rows += [(curve.heading, value, *cells, note or None) for cells in _cells_of(result)]
    headings = ["Varied", "Value", "Actor", "Satisfaction", "Money", "Quality", "Best", "Worst"]
    table = frame([*headings, "Note"], rows)
    return table if table["Note"].notna().any() else table.drop(columns="Note")


def _cells_of(result: Result | None) -> Iterable[tuple[object, ...]]:
    if result is None or result.figures is None:
        yield None, None, None, result.quality if result else "Stopped", None, None
        return
    for name, account in result.figures.accounts.items():
        ends = (span.best, span.worst) if (span := result.scale.get(name)) else (None, None)
        yield name, result.satisfaction.get(name), account.money, result.quality, *ends


def _cost_along(solved: list[tuple[str, Result]]) -> str:
    (low, first), (high, last) = solved[0], solved[-1]
    start, end = (first.network.money(one.audited.chains_money) for one in (first, last))
    label = total_label(first.network).lower()
    return f"From {low} to {high}, the {label} goes from {start} to {end}."
