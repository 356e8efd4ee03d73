"""Work for the solver. Each request is a self-contained value that can be pickled and sent."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from clsc_desktop.analysis.alliance import Alliance
from clsc_desktop.analysis.deal import BY_WEIGHT, Deal
from clsc_desktop.analysis.frontier import USUAL_POINTS, Frontier
from clsc_desktop.analysis.negotiation import RatioRange
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.domain.levers import FOLLOW, Positions
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables import Tables
from clsc_desktop.methods.footing import Footing

Outcome = TypeVar("Outcome")


class ClusterError(Exception):
    """A batch broke off. The points that had arrived stand."""


@dataclass(frozen=True)
class Request(Generic[Outcome]):
    tables: Tables = field(repr=False)
    options: Options
    footing: Footing = field(default_factory=Footing)
    scheduler: str = field(default="", kw_only=True)  # Dask's address, for the points of a batch.


@dataclass(frozen=True)
class Solve(Request[Result]):
    """One plan, after moving any levers to `positions`."""

    positions: Positions = field(default_factory=dict)

    @classmethod
    def going_on_from(cls, result: Result) -> "Solve":
        """For as long again as it has taken, since the last step may have to start afresh."""
        limit = max(result.options.time_limit, round(result.seconds))
        options = replace(result.options, time_limit=limit)
        return cls(result.tables, options, Footing.going_on_from(result))


@dataclass(frozen=True)
class SolveEased(Request[Result]):
    """One plan, with δ and `max_premium` eased as far as it takes to have one."""


@dataclass(frozen=True)
class SolvePayoff(Request[Result]):
    """A result with the pay-off table and no plan, or with the reasons why there is none."""


@dataclass(frozen=True)
class SolveBaseline(Request[Baseline | None]):
    pass


@dataclass(frozen=True)
class FindHighestDelta(Request[float | None]):
    pass


@dataclass(frozen=True)
class TryFloors(Request[Mapping[str, float] | None]):
    """The partners' floors nearest to those of `options` that can be kept, from the round `now`."""

    now: Result = field(kw_only=True)


@dataclass(frozen=True)
class FindDelta(Request[Result]):
    wanted: RatioRange = RatioRange(0.5, 0.6)  # noqa: RUF009 (a tuple)


@dataclass(frozen=True)
class ManyPlans(Request[Outcome]):
    """Its plans go to the executor."""


@dataclass(frozen=True)
class ValueAlliance(ManyPlans[Alliance]):
    pass


@dataclass(frozen=True)
class StrikeDeal(ManyPlans[Deal]):
    start: Result | None = None  # Or else the plan that the options give.
    shares: str = BY_WEIGHT


@dataclass(frozen=True)
class TraceFrontier(ManyPlans[Frontier]):
    between: tuple[str, str] | None = None  # Or else the network's usual pair.
    points: int = USUAL_POINTS


@dataclass(frozen=True)
class Batch(ManyPlans[list[Result | None]]):
    """Several plans. None stands for one that was stopped before it ended."""

    @property
    def size(self) -> int:
        raise NotImplementedError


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
