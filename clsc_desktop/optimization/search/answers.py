"""What a search gives back, and how long it may take."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from clsc_desktop.analysis.figures import Figures
from clsc_desktop.domain.plan import Plan
from clsc_desktop.optimization.arrays import Floats


@dataclass(frozen=True)
class Solution:
    """An audited plan, with the columns' values that it was read from."""

    values: Floats
    score: float
    plan: Plan
    figures: Figures


@dataclass(frozen=True)
class Answer:
    solution: Solution | None
    bound: float  # −∞ once it is proved that no plan exists.
    is_proved: bool
    is_refuted: bool = False  # A plan has beaten the bound, which is therefore withdrawn.
    # Where time ran out: goes on with the same search, on a new budget and for a new listener.
    resume: "Callable[[Budget, Listener | None], Answer] | None" = field(
        default=None, compare=False
    )

    @property
    def is_infeasible(self) -> bool:
        return self.solution is None and self.bound == -math.inf


Listener: TypeAlias = Callable[[Answer], None]


@dataclass(frozen=True)
class Budget:
    """When to give up: at a deadline on the monotonic clock, or when `stop` is set."""

    deadline: float = math.inf
    stop: threading.Event = field(default_factory=threading.Event)
    deadline_with_plan: float = math.inf  # Earlier, to leave time for the work that follows.

    @property
    def remaining(self) -> float:
        return 0.0 if self.stop.is_set() else max(self.deadline - time.monotonic(), 0.0)

    def within(self, seconds: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def part(self, fraction: float) -> "Budget":
        """That much of the time that is left, plan or no plan."""
        return self.within(fraction * self.remaining)

    def aiming_at(self, seconds: float) -> "Budget":
        """So many seconds; more only for as long as there is no plan at all."""
        return replace(self, deadline_with_plan=time.monotonic() + seconds)

    def share(self, fraction: float) -> "Budget":
        return self.aiming_at(self.once_there_is_a_plan().remaining * fraction)

    def once_there_is_a_plan(self) -> "Budget":
        return replace(self, deadline=min(self.deadline, self.deadline_with_plan))


class SolverError(Exception):
    """The solver failed. That says nothing about whether a plan exists."""
