"""The one shape of an answer that takes many plans: when it counts, is stale, and is replaced."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

from clsc_desktop.domain.tables import Tables


@dataclass(frozen=True)
class Study(ABC):
    """Each kind is a value that grows while it runs, so a stopped run is a study too."""

    name: ClassVar[str]  # Its field in a project.
    title: ClassVar[str]  # For a sentence.

    @property
    @abstractmethod
    def solved_on(self) -> Tables: ...

    @property
    @abstractmethod
    def is_usable(self) -> bool:
        """Whether it has an answer to show, if only in part."""

    @property
    @abstractmethod
    def ran_to_its_end(self) -> bool: ...

    @abstractmethod
    def obstacle(self) -> str:
        """Why a run that came to its end has no answer."""

    def holds_for(self, tables: Tables) -> bool:
        return self.solved_on.hold_for(tables)

    def asks_as(self, other: Self) -> bool:
        """Whether the two are runs of one question."""
        return self.solved_on.confidence == other.solved_on.confidence and self.holds_for(
            other.solved_on
        )

    def replaces(self, earlier: Self | None) -> bool:
        """An answer gives way only to another, and a whole one not to a part of the same."""
        if earlier is None or not earlier.is_usable:
            return self.is_usable or self.ran_to_its_end
        is_a_step_back = earlier.ran_to_its_end and not self.ran_to_its_end
        return self.is_usable and not (is_a_step_back and self.asks_as(earlier))
