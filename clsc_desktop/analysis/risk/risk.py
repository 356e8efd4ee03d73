"""The record of a stress test. It holds summaries alone, however many futures there were."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk import risk_findings, risk_tables
from clsc_desktop.analysis.studies.study import Finding, Study
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.tradeoff import CHEAPEST, JOINT, NET_COST
from clsc_desktop.domain.variation.confidence import Confidence

USUAL_FUTURES, MOST_FUTURES, USUAL_SEED = 200, 100_000, 1
USUAL_CONFIDENCES = (0.5, 0.75, 1.0)
ACCEPTED, IN_RESERVE = "Accepted plan", "In reserve: "
_Z = 1.96  # For 95 %.


class Spread(NamedTuple):
    """Money over the served futures. The figures are None where none was served."""

    name: str
    mean: float | None = None
    p5: float | None = None
    p50: float | None = None
    p95: float | None = None


class Failure(NamedTuple):
    """A rule, how often it fails, and where it does so most."""

    rule: str
    futures: int
    site: str
    item: str
    periods: Mapping[str, int]  # In how many futures it fails in each, the most first.
    tons: float  # The most that it is missed by, in one period.
    cause: str = ""  # Such as "for lack of depot capacity".


class Driver(NamedTuple):
    name: str
    swing: float  # In the cost, as the input goes from its 5th to its 95th percentile.
    share: float  # Of the cost's variance.
    fails_when: int  # +1 or −1 where unserved futures have it clearly high or low.


@dataclass(frozen=True)
class Common:
    """Money over the futures that all compared candidates serve.

    A candidate's own mean would make a safer one look dearer, as it also serves the large futures.
    """

    futures: int
    cost: Spread
    actors: tuple[Spread, ...]


@dataclass(frozen=True)
class Candidate:
    name: str
    result: Result = field(repr=False)
    tested: int = 0
    served: int = 0
    cost: Spread = Spread("")  # noqa: RUF009 (a tuple)
    actors: tuple[Spread, ...] = ()
    extra: float | None = None  # A share of the first plan's cost, in the futures that both serve.
    changes: Mapping[str, float] = field(default_factory=dict)  # In each actor's mean, likewise.
    short: int = 0  # Served futures in which demand falls short, at its `shortage_cost`.
    most_short: float = 0.0  # As a share of a future's demand.
    failures: tuple[Failure, ...] = ()  # The most frequent first.
    drivers: tuple[Driver, ...] = ()
    common: Common | None = None  # None where it shares too few futures with the others.

    @property
    def confidence(self) -> Confidence:
        return self.result.options.confidence

    @property
    def is_reserve(self) -> bool:
        return self.name.startswith(IN_RESERVE)

    @property
    def open(self) -> tuple[SitePeriod, ...]:
        return self.result.decided.open

    @property
    def unserved(self) -> float:
        return (self.tested - self.served) / (self.tested or 1)

    @property
    def partners_gain(self) -> float | None:
        """In the futures that it and the plan both serve, as `changes`."""
        return _partners_gain(self.result.network, self.changes)

    @property
    def troubles(self) -> tuple[float, int]:
        """Fewer is safer."""
        return self.unserved, self.short

    @property
    def unserved_range(self) -> tuple[float, float]:
        """Wilson's 95 % interval, as for independent draws. A hypercube is seldom worse."""
        share, spare = self.unserved, _Z**2 / (self.tested or 1)
        reach = math.sqrt(spare * share * (1 - share) + spare**2 / 4)
        low, high = ((share + spare / 2 + side * reach) / (1 + spare) for side in (-1, 1))
        return max(low, 0.0), min(high, 1.0)


@dataclass(frozen=True)
class Risk(Study):
    name, title = "risk", "the stress test"

    tables: Tables = field(repr=False)
    futures: int = USUAL_FUTURES
    seed: int = USUAL_SEED
    candidates: tuple[Candidate, ...] = ()  # The plan under test first. Some may have no plan.
    notes: tuple[str, ...] = ()
    is_finished: bool = False

    @property
    def question(self) -> object:
        return self.tables, self.candidates[0].result.plan, self.seed

    @property
    def extent(self) -> int:
        return self.candidates[0].tested

    @property
    def is_usable(self) -> bool:
        return bool(self.tried)

    def obstacle(self) -> str:
        failed = self.candidates[0].result
        reasons = (reason.explain() for reason in failed.reasons[:1])
        return " ".join([f"{failed.quality}, so there is nothing to test.", *reasons])

    def holds_for(self, tables: Tables) -> bool:
        """It rests on the ranges, though its tables have no confidence."""
        return self.tables.sheets == tables.sheets

    def verdict(self) -> str:
        return risk_findings.verdict(self)

    def findings(self, reported: Result | None, beside: Collection[Study]) -> list[Finding]:
        return [("Risk", text) for text in risk_findings.findings(self, reported)]

    def sheets(self) -> dict[str, pd.DataFrame]:
        if not self.tried:
            return {}
        return {
            "Risk candidates": risk_tables.candidates(self),
            "Risk money": risk_tables.money(self, self.tried),
            "Risk causes": risk_tables.failures(self, self.tried),
            "Risk drivers": risk_tables.drivers(self.tried[0]),
        }

    @property
    def network(self) -> Network:
        return resolve(self.tables)

    @property
    def tried(self) -> list[Candidate]:
        return [one for one in self.candidates if one.tested]

    @property
    def common_futures(self) -> int:
        """In how many futures the candidates' money is compared."""
        return next((common.futures for one in self.tried if (common := self.common_of(one))), 0)

    def common_of(self, candidate: Candidate) -> Common | None:
        """Older project files lack it. Their means follow for a candidate that serves all."""
        if any(one.common for one in self.candidates) or not candidate.served:
            return candidate.common
        own = self.tried[0]
        if (candidate.served, candidate.cost) == (own.served, own.cost):
            return Common(own.served, own.cost, own.actors)
        if candidate.served < own.tested or candidate.extra is None or own.cost.mean is None:
            return None
        if own.served == candidate.served:
            return Common(own.served, candidate.cost, candidate.actors)
        cost = Spread(own.cost.name, own.cost.mean + candidate.extra * abs(own.cost.mean))
        means = ((s.name, (s.mean or 0.0) + candidate.changes.get(s.name, 0.0)) for s in own.actors)
        return Common(own.served, cost, tuple(Spread(*mean) for mean in means))

    def shown(self, spread: Spread, is_total: bool = False) -> Spread:
        """An actor's money or the total under its label, and turned round if that is a profit."""
        plan = self.tried[0].result
        if is_total:
            label, sign = money.of_figure(plan, JOINT if spread.name == NET_COST else CHEAPEST)
        else:
            word, sign = money.reading(plan, spread.name)
            label = f"{word.capitalize()} of {spread.name}"
        _, mean, low, median, high = spread
        figures = (mean, low, median, high) if sign > 0 else (mean, high, median, low)
        return Spread(label, *(None if one is None else sign * one for one in figures))

    def mean_of(self, candidate: Candidate) -> float | None:
        """Its mean cost in the common futures."""
        return common.cost.mean if (common := self.common_of(candidate)) else None

    def extra_of(self, candidate: Candidate) -> float | None:
        """How far that is above the plan's, as a share of its costs before revenue."""
        own, its = self.mean_of(self.tried[0]), self.mean_of(candidate)
        if own is None or its is None:
            return None
        costs = abs(own + self.tried[0].result.audited.chains_revenue)
        return (its - own) / costs if costs else None

    def changes_of(self, candidate: Candidate) -> dict[str, float]:
        """In each actor's mean, against the plan, in the common futures."""
        own, its = self.common_of(self.tried[0]), self.common_of(candidate)
        pairs = zip(own.actors, its.actors, strict=True) if own and its else ()
        return {new.name: (new.mean or 0.0) - (old.mean or 0.0) for old, new in pairs}

    def partners_gain_of(self, candidate: Candidate) -> float | None:
        return _partners_gain(self.network, self.changes_of(candidate))

    def candidate_with(self, result: Result) -> Candidate | None:
        """The first that was tried with the same plan."""
        return next((one for one in self.tried if one.result.plan == result.plan), None)

    @property
    def plans(self) -> list[Candidate]:
        return [one for one in self.tried if one is not self.worst_case and not one.is_reserve]

    @property
    def reserves(self) -> list[Candidate]:
        """The plan with more sites open. They are tried where no other serves every future."""
        return [one for one in self.tried if one.is_reserve]

    @property
    def worst_case(self) -> Candidate | None:
        """Or as near to it as a plan exists. It is tried where no other serves every future."""
        last = [one for one in self.tried[1:] if not one.is_reserve][-1:]
        return next((one for one in last if isinstance(one.confidence, str)), None)

    @property
    def safest(self) -> Candidate | None:
        """The cheapest of those that leave the fewest futures unserved, and then short."""
        complete = [one for one in self.tried if one.tested == self.tried[0].tested]
        if complete and complete[0].troubles == min(one.troubles for one in complete):
            return complete[0]

        def rank(one: Candidate) -> tuple[tuple[float, int], bool, float]:
            mean = self.mean_of(one)
            return one.troubles, one.result.is_nearest, math.inf if mean is None else mean

        return min(complete, key=rank, default=None)


def _partners_gain(network: Network, changes: Mapping[str, float]) -> float | None:
    gains = [gain for name, gain in changes.items() if name not in network.chains]
    return sum(gains) if gains else None
