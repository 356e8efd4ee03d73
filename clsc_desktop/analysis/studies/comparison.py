"""Several plans side by side, and which is better in what."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.changes import Change, money_changes, total_changes
from clsc_desktop.analysis.reporting.frames import Shades, frame
from clsc_desktop.analysis.reporting.service import LONGEST, has_distances, longest_delivery
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.analysis.studies.study import Finding, Study, better_of, tells_anything
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed

MEASURES = MONEY, SATISFACTION = ("Money", "Satisfaction")


class _Column(NamedTuple):
    heading: str
    sense: float  # +1 where more is better, and 0 where neither is.
    figure: Callable[[Result], float | None]


class ShadedTable(NamedTuple):
    table: pd.DataFrame
    shades: Shades


@dataclass(frozen=True)
class MethodComparison(Study):
    name, title = "comparison", "the comparison of methods"

    results: tuple[Result, ...] = ()  # One for each method that has been solved.
    is_finished: bool = True

    @property
    def plans(self) -> dict[str, Result]:
        return {METHODS[result.options.method].title: result for result in self.results}

    @property
    def question(self) -> object:
        return {
            (one.tables.payoff_fingerprint, repr(replace(one.options, method="")))
            for one in self.results
        }

    @property
    def is_usable(self) -> bool:
        return any(map(tells_anything, self.results))

    def holds_for(self, tables: Tables) -> bool:
        return all(result.tables.hold_for(tables) for result in self.results)

    def verdict(self) -> str:
        return verdict(self.plans)

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        return []  # Its table says it all.

    def sheets(self) -> dict[str, pd.DataFrame]:
        return {"Methods": side_by_side(self.plans).table}

    def over(self, earlier: "MethodComparison | None") -> "MethodComparison | None":
        """A stopped run never costs a finished plan."""
        if not self.is_usable:
            return earlier
        is_same = earlier and earlier.question == self.question
        if not (earlier and is_same and earlier.holds_for(self.results[0].tables)):
            return self
        new, old = self.plans, earlier.plans
        titles = (method.title for method in METHODS.values())
        kept = (better_of(new.get(title), old.get(title)) for title in titles)
        return replace(self, results=tuple(filter(None, kept)))


def side_by_side(
    results: Mapping[str, Result], first_heading: str = "Plan", measures: tuple[str, ...] = MEASURES
) -> ShadedTable:
    """One row per result: the totals, each actor's figures, and the quality where it is amiss."""
    solved = [result for result in results.values() if result.figures]
    columns = list(_columns(solved, measures)) if solved else []
    figures = [[c.figure(r) if r.figures else None for c in columns] for r in results.values()]
    rows = (
        (label, *line, "Proved" if result.status is Status.OPTIMAL else result.quality)
        for (label, result), line in zip(results.items(), figures, strict=True)
    )
    table = frame([first_heading, *(column.heading for column in columns), "Quality"], rows)
    if all(result.status is Status.OPTIMAL for result in results.values()):
        table = table.iloc[:, :-1]
    gap, shades = max((result.options.gap for result in solved), default=0.0), {}
    for at, column in enumerate(columns):
        known = {row: n for row, line in enumerate(figures) if (n := line[at]) is not None}
        low, high = min(known.values(), default=0.0), max(known.values(), default=0.0)
        if column.sense and high - low > max(gap, 1e-9) * max(abs(low), abs(high)):
            for row, figure in known.items():
                shades[row, at + 1] = column.sense * (2 * (figure - low) / (high - low) - 1)
    return ShadedTable(table, shades)


def money_by_actor(results: Mapping[str, Result]) -> ShadedTable:
    """One row per actor, since a printed page cannot scroll."""
    table, shades = side_by_side(results, measures=(MONEY,))
    kept = [at for at, heading in enumerate(table.columns) if ": " in str(heading)]
    rows = ((table.columns[at], *table.iloc[:, at].tolist()) for at in kept)
    turned = {(kept.index(at), row + 1): shade for (row, at), shade in shades.items() if at in kept}
    return ShadedTable(frame([MONEY, *results], rows), turned)


def _columns(solved: list[Result], measures: tuple[str, ...]) -> Iterator[_Column]:
    actors = {name: actor for result in solved for name, actor in result.network.actors.items()}
    first, network = solved[0], solved[0].network
    sense = 0 if _differ_in_confidence(solved) else -1
    label, sign = money.of_the_chains(first)
    if sense:
        label = as_planned(label, first.tables)
    else:
        likely = f"{label}, at the likely figures"
        yield _Column(
            likely, -sign, lambda result: result.likely_cost and sign * result.likely_cost
        )
        label = "At the planned-for figures"
    yield _Column(label, sign * sense, lambda result: sign * result.audited.chains_money)
    if sense and all(map(money.settled_revenue, solved)):
        yield _Column("Costs", sense, lambda result: result.audited.chains_costs)
    if any(not actor.is_leader for actor in actors.values()):
        label, net = money.of_all_together(first)
        yield _Column(label, net * sense, lambda result: net * result.audited.net_cost)
    if any(result.audited.emissions for result in solved):
        yield _Column("CO₂ (kg)", sense, lambda result: result.audited.emissions)
    if len(actors) == 1:
        yield _Column("Open sites", 0, lambda result: len({k.site for k in result.decided.open}))
        if has_distances(network):
            yield _Column(LONGEST, -1, longest_delivery)
        return
    for name, actor in actors.items() if MONEY in measures else ():
        word, own = money.reading(next(r for r in solved if name in r.network.actors), name)
        yield _Column(f"{word.capitalize()}: {name}", own * actor.sense, partial(_money, name, own))
    if SATISFACTION in measures and any(result.has_conflict for result in solved):
        for name in actors:
            yield _Column(f"{SATISFACTION}: {name}", 1, partial(_satisfaction, name))


def _money(name: str, sign: float, result: Result) -> float | None:
    account = result.audited.accounts.get(name)
    return sign * account.money if account else None


def _satisfaction(name: str, result: Result) -> float | None:
    return result.satisfaction.get(name)


def _differ_in_confidence(solved: Iterable[Result]) -> bool:
    return len({result.tables.confidence for result in solved}) > 1


def costs_of(results: Mapping[str, Result]) -> dict[str, float]:
    """The chains' cost in each plan: at the likely figures, where confidences would distort it."""
    solved = {name: result for name, result in results.items() if result.figures}
    likely = {name: r.likely_cost for name, r in solved.items() if r.likely_cost is not None}
    if _differ_in_confidence(solved.values()) and len(likely) == len(solved):
        return likely
    return {name: result.audited.chains_money for name, result in solved.items()}


def differ_in_cost(results: Mapping[str, Result]) -> bool:
    costs = sorted(costs_of(results).values())
    gap = max((result.options.gap for result in results.values()), default=0)
    return bool(costs) and costs[-1] - costs[0] > gap * abs(costs[0])


def verdict(results: Mapping[str, Result]) -> str:
    solved = {name: result for name, result in results.items() if result.figures}
    if len(solved) < 2:
        return "Save another plan, to compare the two." if solved else ""
    costs = costs_of(solved)
    cheapest, dearest = (end(costs, key=costs.__getitem__) for end in (min, max))
    first, extra = solved[cheapest], costs[dearest] - costs[cheapest]
    whom = " for the chains" if len(first.network.actors) > 1 else ""
    text = f'"{cheapest}" costs least{whom}, and "{dearest}" {first.network.money(extra)} more.'
    if money.reading(first).is_profit:
        text = f'"{cheapest}" earns most{whom}, and "{dearest}" {first.network.money(extra)} less.'
    if not differ_in_cost(solved):
        text = f"All cost the same{whom}, within the gap."
    lowest = {n: min(r.satisfaction.values()) for n, r in solved.items() if r.has_conflict}
    if len(lowest) > 1 and max(lowest.values()) - min(lowest.values()) > 0.005:
        best = max(lowest.values())
        evenest = listed((f'"{name}"' for name, mu in lowest.items() if mu > best - 0.005), most=3)
        text += f" The least satisfied actor does best under {evenest}, at {best:.2f}."
    if _differ_in_confidence(solved.values()):
        if all(result.likely_cost is not None for result in solved.values()):
            text += " That is at the likely figures."
        else:
            text += " Each is costed at its own confidence."
    if len({result.tables.at(None).payoff_fingerprint for result in solved.values()}) > 1:
        text += " They were solved on different data."
    return text


def all_changes(before: Result, after: Result) -> list[Change]:
    """A lone company's money is the total, so its service takes that row."""
    if len(after.network.actors) > 1:
        return [*total_changes(before, after), *money_changes(before, after).values()]
    old, new = longest_delivery(before), longest_delivery(after)
    service = [] if old is None or new is None else [Change(LONGEST, old, new)]
    return [*total_changes(before, after), *service]
