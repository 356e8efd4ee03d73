"""What a method asks of the solver, and what it gets back."""

import math
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from clsc_desktop.analysis.figures import Figures
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Plan
from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.costs import Linear

_NUMERICAL_GAP = 1e-9


class Condition(NamedTuple):
    """figure + Σ levels ≥ least, scaled so that 1 is about the size of the figure.

    Trips must never help a condition or the score. The solver's bound rests on that.
    """

    figure: Linear | None
    least: float
    levels: Mapping[str, float] = {}

    @classmethod
    def at_least(cls, figure: Linear, least: float) -> "Condition":
        size = max(abs(least), 1.0)
        return cls(1 / size * figure, least / size)

    def eased(self) -> "Condition":
        """By enough to make up for rounding, where a plan in hand only just keeps it."""
        return self._replace(least=self.least - _NUMERICAL_GAP)


class Level(NamedTuple):
    """A helper variable, such as a satisfaction, and its share of the score."""

    share: float
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True)
class Question:
    """Maximise figure + Σ share × level, under the network's rules and the conditions."""

    figure: Linear | None = None
    levels: Mapping[str, Level] = field(default_factory=dict)
    conditions: tuple[Condition, ...] = ()
    gap: float = 0.001
    is_money: bool = False  # Then the gap is relative.
    ample_gap: float = 0.0  # Once within this, a finer proof is not worth the full model.

    @property
    def is_exacting(self) -> bool:
        """Whoever asks for a finer gap than the default wants ties settled as finely."""
        return self.gap < Options.gap

    def allowance(self, score: float) -> float:
        """How far the bound may lie above a score that counts as proved."""
        size = max(abs(score), 1.0)
        return self.gap * (size if self.is_money else 1.0) + _NUMERICAL_GAP * size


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

    @property
    def is_infeasible(self) -> bool:
        return self.solution is None and self.bound == -math.inf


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

    def aiming_at(self, seconds: float) -> "Budget":
        """So many seconds; more only for as long as there is no plan at all."""
        return replace(self, deadline_with_plan=time.monotonic() + seconds)

    def share(self, fraction: float) -> "Budget":
        return self.aiming_at(self.once_there_is_a_plan().remaining * fraction)

    def once_there_is_a_plan(self) -> "Budget":
        return replace(self, deadline=min(self.deadline, self.deadline_with_plan))


class SolverError(Exception):
    """The solver failed. That says nothing about whether a plan exists."""
