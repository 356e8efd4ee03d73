"""Work for the solver. Each request is a self-contained value that can be pickled and sent."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Generic, TypeVar

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.deal import BY_WEIGHT, Deal
from clsc_desktop.analysis.compromise.negotiation import RatioRange
from clsc_desktop.analysis.loops.idle_recipes import TrialRuns
from clsc_desktop.analysis.reporting.capacity import Worth
from clsc_desktop.analysis.results import Baseline, Result, Status
from clsc_desktop.analysis.risk.risk import USUAL_FUTURES, USUAL_SEED, Risk
from clsc_desktop.analysis.studies.frontier import USUAL_POINTS, Frontier
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.analysis.studies.suggestion import Suggestion, Wish
from clsc_desktop.analysis.today.today import Today
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.variation.levers import FOLLOW, Positions
from clsc_desktop.methods.running.context import Context

Outcome = TypeVar("Outcome")


class ClusterError(Exception):
    """A batch broke off. The points that had arrived stand."""


@dataclass(frozen=True)
class SoFar:
    """What has come back of a request that is still running."""

    best: Result
    points: Mapping[int, Result]
    study: Study | None

    @property
    def stopped(self) -> Result:
        return replace(self.best, status=Status.NO_PLAN, plan=None)


@dataclass(frozen=True)
class Request(Generic[Outcome]):
    tables: Tables = field(repr=False)
    options: Options
    context: Context = field(default_factory=Context)
    scheduler: str = field(default="", kw_only=True)  # Dask's address, for the points of a batch.
    time_limits: ClassVar[float] = math.inf  # How many it may take before its process is killed.

    def __post_init__(self) -> None:
        object.__setattr__(self, "tables", self.tables.at(self.options.confidence))

    def salvage(self, so_far: SoFar) -> object:
        """The outcome, if the work is cut off."""
        return so_far.best


@dataclass(frozen=True)
class Solve(Request[Result]):
    """One plan, after moving any levers to `positions`."""

    positions: Positions = field(default_factory=dict)
    time_limits = 2  # A pay-off table may come first.

    @classmethod
    def going_on_from(cls, result: Result) -> "Solve":
        """For as long again as it has taken, since the last step may have to start afresh."""
        limit = max(result.options.time_limit, round(result.seconds))
        options = replace(result.options, time_limit=limit)
        return cls(result.tables, options, Context.going_on_from(result))


@dataclass(frozen=True)
class SolveEased(Request[Result]):
    """One plan, with δ and `max_premium` eased as far as it takes to have one."""


@dataclass(frozen=True)
class SolvePayoff(Request[Result]):
    """A result with the pay-off table and no plan, or with the reasons why there is none."""

    time_limits = 1


@dataclass(frozen=True)
class Aside(Request[Outcome | None]):
    """A figure that is worked out unasked, and that can be done without."""

    time_limits = 1

    def salvage(self, so_far: SoFar) -> None:
        return None


@dataclass(frozen=True)
class SolveBaseline(Aside[Baseline]):
    time_limits = 2  # History has one of its own.

    @classmethod
    def of(cls, plan: Result) -> "SolveBaseline":
        limit, confidence = plan.options.time_limit, plan.tables.confidence
        return cls(plan.tables, Options(time_limit=limit, confidence=confidence))


@dataclass(frozen=True)
class SolveToday(Request[Today]):
    time_limits = 2

    def salvage(self, so_far: SoFar) -> Today:
        return Today(self.tables.at(None))


@dataclass(frozen=True)
class PriceCapacity(Aside[Worth]):
    plan: Result = field(kw_only=True)

    @classmethod
    def of(cls, plan: Result) -> "PriceCapacity":
        return cls(plan.tables, plan.options, plan=plan)


@dataclass(frozen=True)
class TryIdleRecipes(Aside[TrialRuns]):
    plan: Result = field(kw_only=True)

    @classmethod
    def of(cls, plan: Result) -> "TryIdleRecipes":
        return cls(plan.tables, plan.options, plan=plan)


@dataclass(frozen=True)
class FindHighestDelta(Aside[float]):
    time_limits = 2


@dataclass(frozen=True)
class TryFloors(Aside[Mapping[str, float]]):
    """The partners' floors nearest to those of `options` that can be kept, from the round `now`."""

    now: Result = field(kw_only=True)


@dataclass(frozen=True)
class FindDelta(Request[Result]):
    wanted: RatioRange = RatioRange(0.5, 0.6)  # noqa: RUF009 (a tuple)


@dataclass(frozen=True)
class SuggestSites(Request[Suggestion]):
    wish: Wish = field(kw_only=True)

    def salvage(self, so_far: SoFar) -> Study:
        return so_far.study or Suggestion(self.tables, self.wish)


@dataclass(frozen=True)
class ManyPlans(Request[Outcome]):
    """Its plans go to the executor."""


@dataclass(frozen=True)
class ValueAlliance(ManyPlans[Alliance]):
    rule: str | None = None  # Or else the first that is stable.

    def salvage(self, so_far: SoFar) -> Study:
        return so_far.study or Alliance(self.tables, size=1)


@dataclass(frozen=True)
class StrikeDeal(ManyPlans[Deal]):
    start: Result | None = None  # Or else the plan that the options give.
    shares: str = BY_WEIGHT

    def salvage(self, so_far: SoFar) -> Deal:
        joint, start = (so_far.points.get(number, so_far.stopped) for number in (0, 1))
        return Deal.between(self.start or start, joint, self.shares, is_finished=False)


@dataclass(frozen=True)
class TraceFrontier(ManyPlans[Frontier]):
    between: tuple[str, str] | None = None  # Or else the network's usual pair.
    points: int = USUAL_POINTS

    def salvage(self, so_far: SoFar) -> Study:
        between = self.between or ("", "")
        return so_far.study or Frontier(self.tables, between, (), so_far.stopped, is_finished=False)


@dataclass(frozen=True)
class StressTest(ManyPlans[Risk]):
    plan: Result | None = None  # Or else the one that the options give.
    scenarios: Mapping[str, Result] = field(default_factory=dict)
    futures: int = USUAL_FUTURES
    seed: int = USUAL_SEED

    def salvage(self, so_far: SoFar) -> Study:
        return so_far.study or Risk(self.tables.at(None), self.futures, self.seed)


@dataclass(frozen=True)
class Batch(ManyPlans[list[Result | None]]):
    """Several plans. None stands for one that was stopped before it ended."""

    @property
    def size(self) -> int:
        raise NotImplementedError

    def salvage(self, so_far: SoFar) -> list[Result | None]:
        return [so_far.points.get(number) for number in range(self.size)]


@dataclass(frozen=True)
class Sweep(Batch):
    points: tuple[Positions, ...] = ()
    scale: str = FOLLOW

    @property
    def size(self) -> int:
        return len(self.points)


@dataclass(frozen=True)
class Compare(Batch):
    choices: tuple[Options, ...] = ()

    @property
    def size(self) -> int:
        return len(self.choices)
