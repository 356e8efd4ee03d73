"""What a method asks of the solver."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.domain.network.magnitudes import Magnitudes
from clsc_desktop.domain.options import Options
from clsc_desktop.optimization.model.costs import Linear

_NUMERICAL_GAP = 1e-9
# A solver's tolerances are absolute, so figures of about 1 are blown up to about this.
MAGNIFIER = 1e4


class Condition(NamedTuple):
    """figure + Σ levels ≥ least, scaled so that 1 is about the size of the figure."""

    figure: Linear | None
    least: float
    levels: Mapping[str, float] = {}

    @classmethod
    def at_least(cls, figure: Linear, least: float, magnitudes: Magnitudes) -> "Condition":
        """For a figure that is money."""
        size = magnitudes.size_of(least)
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
    money_unit: float | None = None  # Given if the score is money. The gap is then relative.
    # What to favour among plans that are nearly as good. Only column generation heeds it.
    perturbation: Linear | None = None
    ample_gap: float = 0.0  # Once within this, a finer proof is not worth the full model.

    @property
    def is_money(self) -> bool:
        return self.money_unit is not None

    @property
    def is_exacting(self) -> bool:
        """Whoever asks for a finer gap than the default wants ties settled as finely."""
        return self.gap < Options.gap

    @property
    def least_size(self) -> float:
        """What a gap or a tolerance is a share of, where the score itself is smaller."""
        return self.money_unit or 1.0

    def allowance(self, score: float) -> float:
        """How far the bound may lie above a score that counts as proved."""
        size = max(abs(score), self.least_size)
        return self.gap * (size if self.is_money else 1.0) + _NUMERICAL_GAP * size
