"""The one shape of an answer that takes many plans: how it is kept, found stale, and reported."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self, TypeAlias

import pandas as pd

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.tables.tables import Tables

Finding: TypeAlias = tuple[str, str]  # A topic, and a sentence on it.
QUALITY = {
    Status.OPTIMAL: "Proved",
    Status.FEASIBLE: "Not proved",
    Status.INFEASIBLE: "No plan exists",
    Status.NO_PLAN: "No plan in time",
}
# How much a solve tells. One that was stopped or ran out of time may tell nothing.
_WORTH = {Status.NO_PLAN: 0, Status.FEASIBLE: 1, Status.OPTIMAL: 2, Status.INFEASIBLE: 2}


@dataclass(frozen=True)
class Study(ABC):
    """Each kind is a value that grows while it runs, so a stopped run is a study too."""

    name: ClassVar[str]  # Its field in a project.
    title: ClassVar[str]  # For a sentence.
    renewal: ClassVar[str] = "run it again"  # What to do once it is stale.

    if TYPE_CHECKING:  # A field in some kinds, and a property in others.

        @property
        def is_finished(self) -> bool: ...

    @property
    @abstractmethod
    def question(self) -> object:
        """Equal for two runs that ask the same of the same data."""

    @property
    @abstractmethod
    def is_usable(self) -> bool:
        """Whether it has an answer to show, if only in part."""

    @abstractmethod
    def holds_for(self, tables: Tables) -> bool:
        """False where it is stale."""

    @abstractmethod
    def verdict(self) -> str:
        """Its answer in a sentence or two, or why it has none."""

    @abstractmethod
    def sheets(self) -> dict[str, pd.DataFrame]:
        """Its tables in the Excel report and in the terminal, by title."""

    @property
    def extent(self) -> int:
        """How much it has solved, in the kinds where the planner chooses how much to ask for."""
        return 0

    def findings(self, reported: Result | None, beside: Collection["Study"]) -> list[Finding]:
        """What a report on the plan `reported` says of it, beside the report's other studies."""
        return [(self.name.capitalize(), self.verdict())]

    def proposes_another_plan_than(self, reported: Result | None) -> bool:
        """A report recommends one plan, so it then leaves out this study's tables."""
        return False

    def obstacle(self) -> str:
        """Why a run that came to its end has no answer."""
        return self.verdict()

    def over(self, earlier: Self | None) -> Self | None:
        """What to keep of this run and the last.

        An answer gives way only to another, and a whole one not to a part of the same.
        """
        if earlier is None or not earlier.is_usable:
            return self if self.is_usable or self.is_finished else earlier
        if not self.is_usable:
            return earlier
        is_a_part = not self.is_finished and self.extent <= earlier.extent
        is_a_step_back = is_a_part and earlier.is_finished
        return earlier if is_a_step_back and self.question == earlier.question else self


def tells_anything(result: Result | None) -> bool:
    """Whether it has a plan, or is known to have none."""
    return result is not None and _WORTH[result.status] > 0


def better_of(new: Result | None, old: Result | None) -> Result | None:
    """Of two answers to one question, the new one, unless it tells less."""
    if new is None or old is None:
        return new or old
    if _WORTH[new.status] != _WORTH[old.status]:
        return max(new, old, key=lambda result: _WORTH[result.status])
    is_further_off = old.gap is not None and (new.gap is None or new.gap > old.gap)
    return old if new.status is Status.FEASIBLE and is_further_off else new
