"""What a solve takes over from earlier ones."""

from dataclasses import dataclass

from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.satisfaction import PayoffTable, Scale
from clsc_desktop.domain.plan import Plan


@dataclass(frozen=True)
class Footing:
    payoff: PayoffTable | None = None  # Used only if it is still valid.
    scale: Scale | None = None  # Used whatever the data, so that what-if points compare.
    start: Plan | None = None
    promises_may_break: bool = False  # Rather a plan below someone's floor than none.
    is_preview: bool = False  # Keeps the sites of `start`.

    @classmethod
    def on(cls, base: Result, promises_may_break: bool = False) -> "Footing":
        return cls(base.payoff, base.scale, base.plan, promises_may_break)
