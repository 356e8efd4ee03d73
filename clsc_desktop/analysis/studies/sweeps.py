"""The plans along one lever, and what they come to."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import pandas as pd

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.changes import sites_changed
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import planned_for
from clsc_desktop.analysis.studies.break_even import break_even
from clsc_desktop.analysis.studies.study import Study, better_of, tells_anything
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.variation.inputs import FACTOR, price_behind
from clsc_desktop.domain.variation.levers import (
    MAX_OPEN,
    OPEN_COUNT,
    Situation,
    counted_in,
    levers_of,
)

_MOST_TURNS, _MOST_VALUES = 3, 11
_Point: TypeAlias = tuple[float, Result]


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

    @cached_property
    def price(self) -> float | None:
        """What a factor of 1 stands for, where the lever moves a single price."""
        value, result = next(((v, one) for v, one in self.answers if v), (0.0, None))
        price = price_behind(result.tables, self.lever) if result else None
        return price and tidied(price / value)

    def shown(self, value: float) -> float:
        """A planner thinks of the price, and not of its factor."""
        return tidied(value * self.price) if self.price else value

    @property
    def axis(self) -> str:
        """For the values as they are shown."""
        if not self.price:
            return self.label
        return self.answers[0][1].network.in_money(self.label.removesuffix(f" ({FACTOR})"))

    @property
    def heading(self) -> str:
        return self.with_the_sites(self.axis)

    def with_the_sites(self, label: str) -> str:
        return f"{label}, with the sites kept" if self.keeps_sites else label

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
        solved = [(value, one) for value, one in self.answers if one.plan]
        sentences = []
        if len(solved) > 1:
            sentences = [self._cost_along(solved), self._sites_along(solved)]
        failed = [(self._told(value), one) for value, one in self.answers if one.plan is None]
        sites = " with the kept sites" if self.keeps_sites else ""
        texts = {False: f"There is no plan{sites}", True: "No plan keeps every promise"}
        for blames, text in texts.items():
            if values := [value for value, one in failed if one.blames_promises == blames]:
                sentences.append(f"{text} at {listed(values, 'or', _MOST_VALUES)}.")
        why = [(value, one.reasons[0].message) for value, one in failed if one.reasons]
        if why and self.lever.startswith(OPEN_COUNT):
            sentences.append("At {}: {}".format(*why[-1]))
        if (missing := len(self.values) - len(self.answers)) and self.answers:
            sentences.append(f"Of its {len(self.values)} points, {missing} remain unsolved.")
        if len({one.tables.confidence for _, one in self.answers}) == 1:
            sentences += planned_for(self.answers[0][1].tables)
        return " ".join(sentences)

    @property
    def settled_revenue(self) -> float:
        """That of every point, where it is the same in all. The curve is then one of costs."""
        first, *others = [money.settled_revenue(r) for _, r in self.answers if r.figures] or [0.0]
        return first if all(math.isclose(first, other, rel_tol=1e-7) for other in others) else 0.0

    def sites_open_in(self, result: Result | None) -> list[str]:
        """Those that it counts, if its lever is a number of sites."""
        if not (self.lever.startswith((OPEN_COUNT, MAX_OPEN)) and result and result.plan):
            return []
        members = roster.members_of(result.tables, self.lever.partition(":")[2])
        return list(dict.fromkeys(key.site for key in result.plan.open if key.site in members))

    def sites_by_number(self, most: int) -> list[str]:
        """A line for each point, or none for any other lever."""
        return [
            f"With {amount(value)}: {listed(sites, most=most)}."
            for value, result in self.answers
            if (sites := self.sites_open_in(result))
        ]

    def _told(self, value: float) -> str:
        if not self.price:
            return amount(value)
        price = self.shown(value)
        figure = f"{price:.5g}" if abs(price) < 1000 else amount(price)
        return f"{figure} {self.answers[0][1].network.settings.currency}".strip()

    def _cost_along(self, solved: list[_Point]) -> str:
        (low, first), (high, last) = solved[0], solved[-1]
        leading = _leading(solved)
        label, word = money.of_the_chains(leading)[0].lower(), money.reading(leading).word
        span = f"From {self._told(low)} to {self._told(high)}"
        if self.settled_revenue:
            start, end = (one.network.money(one.audited.chains_costs) for one in (first, last))
            return f"{span}, the cost goes from {start} to {end}."
        return f"{span}, the {label} goes from {_money(first, word)} to {_money(last, word)}."

    def _turn(self, low: _Point, high: _Point, change: str, even: float | None) -> str:
        if even is None:
            return f"At {self._told(high[0])} {change}."
        span = f"Between {self._told(low[0])} and {self._told(high[0])}"
        return f"{span} {change}: the two plans break even at {self._told(even)}."

    def _sites_along(self, solved: list[_Point]) -> str:
        if self.lever.startswith(OPEN_COUNT):
            count, best = min(solved, key=lambda point: point[1].audited.chains_money)
            when = " in every period" if len(best.network.periods) > 1 else ""
            if self.settled_revenue:
                cost = best.network.money(best.audited.chains_costs)
                return f"It is lowest with {amount(count)}{when}, at {cost}."
            reading = money.reading(_leading(solved))
            extreme = "lowest" if reading.sign > 0 else "highest"
            return f"It is {extreme} with {amount(count)}{when}, at {_money(best, reading.word)}."
        steps = ((a, b, sites_changed(a[1], b[1], most=3)) for a, b in pairwise(solved))
        turns = [step for step in steps if step[-1]]
        if turns:
            evens = [break_even(self.lever, low, high) for low, high, _ in turns[:_MOST_TURNS]]
            told = [self._turn(*turn, even) for turn, even in zip(turns, evens, strict=False)]
            if any(even is not None for even in evens):
                told.append("A third plan may beat both there, which a finer sweep would show.")
            if rest := [self._told(at) for _, (at, _), _ in turns[_MOST_TURNS:]]:
                told.append(f"The sites change again at {listed(rest, most=_MOST_VALUES)}.")
            return " ".join(told)
        if self.keeps_sites:
            kept = dict.fromkeys(key.site for key in solved[0][1].decided.open)
            return f"The sites are kept: {listed(kept)}." if kept else "No site is open."
        return "The sites stay the same."


def _leading(solved: Sequence[_Point]) -> Result:
    """The plan by which a sentence speaks of cost or profit. Money of 0 is neither."""
    return next((one for _, one in solved if one.audited.chains_money), solved[0][1])


def _money(result: Result, word: str) -> str:
    """As the table has it, and with its own word where that is not the sentence's."""
    reading, total = money.reading(result), result.audited.chains_money
    figure = result.network.money(reading.sign * total or 0.0)
    return f"a {reading.word} of {figure}" if total and reading.word != word else figure


def base_of(plan: Result, keeps_sites: bool) -> str:
    """Equal for two plans whose sweeps are the same."""
    sites = sorted(map(tuple, plan.decided.open)) if keeps_sites else ""
    return f"{plan.signature} {sites}".rstrip()


def sweep_table(curves: Sequence[Curve], reported: Result | None) -> pd.DataFrame:
    """A row for each point and actor, with a note on a curve that is not the reported plan's."""
    rows: list[tuple[object, ...]] = []
    for curve in curves:
        note = curve.staleness(reported, reported.tables) if reported else ""
        varied, is_of_costs = curve.with_the_sites(curve.label), bool(curve.settled_revenue)
        for value, result in zip(curve.values, curve.results, strict=True):
            price = curve.shown(value) if curve.price else None
            sites = curve.sites_open_in(result)
            figures = result.figures if result and is_of_costs else None
            last = figures and figures.chains_costs, listed(sites, most=len(sites)), note
            rows += [
                (varied, value, price, *cells, *(one or None for one in last))
                for cells in _cells_of(result)
            ]
    own = ["Satisfaction", "Money is", "Money", "Quality", "Best", "Worst"]
    table = frame(["Varied", "Value", "Price", "Actor", *own, "Cost", "Open sites", "Note"], rows)
    table.insert(4, "Cost", table.pop("Cost"))  # It leads, as in the chart.
    idle = [name for name in ("Price", "Cost", "Open sites", "Note") if table[name].isna().all()]
    plans = (one for curve in curves for _, one in curve.answers)
    if not any(one.figures and one.figures.chains_revenue for one in plans):
        idle.append("Money is")
    return table.drop(columns=idle)


def _cells_of(result: Result | None) -> Iterable[tuple[object, ...]]:
    if result is None or result.figures is None:
        yield None, None, None, None, result.quality if result else "Stopped", None, None
        return
    for name in result.figures.accounts:
        (word, sign), span = money.reading(result, name), result.scale.get(name)
        ends = (sign * span.best or 0.0, sign * span.worst or 0.0) if span else (None, None)
        satisfaction = result.satisfaction.get(name)
        yield name, satisfaction, word, money.shown(result, name) or 0.0, result.quality, *ends
