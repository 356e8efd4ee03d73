"""The plans along one lever, and what they come to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import pandas as pd

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.changes import sites_changed
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.study import Study, better_of, tells_anything
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.variation.levers import OPEN_COUNT, Situation, counted_in, levers_of

_MOST_TURNS, _MOST_VALUES = 3, 11


@dataclass(frozen=True)
class Curve(Study):
    """A sweep of one lever. None stands for a point that was not solved."""

    name, title = "curves", "the sweep"

    lever: str
    label: str
    values: tuple[float, ...]
    results: tuple[Result | None, ...]
    base: str = ""  # `base_of` the plan that it starts from.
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
        if self.base in ("", base_of(plan, self.keeps_sites)):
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
        failed = [(amount(value), one) for value, one in self.answers if one.plan is None]
        sites = " with the kept sites" if self.keeps_sites else ""
        texts = {False: f"There is no plan{sites}", True: "No plan keeps every promise"}
        for blames, text in texts.items():
            if values := [value for value, one in failed if one.blames_promises == blames]:
                sentences.append(f"{text} at {listed(values, 'or', _MOST_VALUES)}.")
        if (missing := len(self.values) - len(self.answers)) and self.answers:
            sentences.append(f"Of its {len(self.values)} points, {missing} remain unsolved.")
        if len({one.tables.confidence for _, one in self.answers}) == 1:
            sentences += planned_for(self.answers[0][1].tables)
        return " ".join(sentences)

    def _sites_along(self, solved: list[tuple[str, Result]]) -> str:
        if self.lever.startswith(OPEN_COUNT):
            count, best = min(solved, key=lambda point: point[1].audited.chains_money)
            when = " in every period" if len(best.network.periods) > 1 else ""
            sign = money.reading(solved[0][1]).sign
            figure = best.network.money(sign * best.audited.chains_money)
            return f"It is {'lowest' if sign > 0 else 'highest'} with {count}{when}, at {figure}."
        steps = ((at, sites_changed(a, b, most=3)) for (_, a), (at, b) in pairwise(solved))
        turns = [(at, change) for at, change in steps if change]
        if turns:
            told = [f"At {at} {change}." for at, change in turns[:_MOST_TURNS]]
            if rest := [at for at, _ in turns[_MOST_TURNS:]]:
                told.append(f"The sites change again at {listed(rest, most=_MOST_VALUES)}.")
            return " ".join(told)
        if self.keeps_sites:
            kept = dict.fromkeys(key.site for key in solved[0][1].decided.open)
            return f"The sites are kept: {listed(kept)}." if kept else "No site is open."
        return "The sites stay the same."


def base_of(plan: Result, keeps_sites: bool) -> str:
    """Equal for two plans whose sweeps are the same."""
    sites = sorted(map(tuple, plan.decided.open)) if keeps_sites else ""
    return f"{plan.signature} {sites}".rstrip()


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
    for name in result.figures.accounts:
        ends = (span.best, span.worst) if (span := result.scale.get(name)) else (None, None)
        yield name, result.satisfaction.get(name), money.shown(result, name), result.quality, *ends


def _cost_along(solved: list[tuple[str, Result]]) -> str:
    (low, first), (high, last) = solved[0], solved[-1]
    label, sign = money.of_the_chains(first)
    start, end = (first.network.money(sign * one.audited.chains_money) for one in (first, last))
    return f"From {low} to {high}, the {label.lower()} goes from {start} to {end}."
