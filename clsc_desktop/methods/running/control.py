"""How a caller follows a method's work, and stops it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.study import Study
from clsc_desktop.methods.running.executor import Executor, LocalCores


class Step(NamedTuple):
    text: str
    gap: float | None = None


class Countdown(NamedTuple):
    """The plan's own time limit starts now."""

    seconds: float


class Point(NamedTuple):
    """One finished solve of a batch."""

    number: int
    result: Result


# A Result is the best plan so far, and a PayoffTable the rows so far. An Origin comes once its
# optima are known, for the next what-if to use. A Study is that so far.
Event: TypeAlias = Step | Countdown | Result | PayoffTable | Point | Origin | Study


@dataclass(frozen=True)
class Control:
    report: Callable[[Event], None] = lambda _: None
    stop: threading.Event = field(default_factory=threading.Event)
    executor: Executor = field(default_factory=LocalCores)

    def silenced(self) -> "Control":
        return Control(stop=self.stop)
