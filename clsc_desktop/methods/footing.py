"""What a solve takes over from earlier ones, and what its caller wants beside the plan."""

from dataclasses import dataclass, replace

from clsc_desktop.analysis.following import Origin
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.satisfaction import PayoffTable, Scale
from clsc_desktop.domain.plan import Plan


@dataclass(frozen=True)
class Footing:
    payoff: PayoffTable | None = None  # Used only if it is still valid.
    scale: Scale | None = None
    origin: Origin | None = None  # What `scale` follows from. Without it, the scale is fixed.
    start: Plan | None = None
    promises_may_break: bool = False  # Rather the nearest plan than none.
    wants_least_costs: bool = False  # Also where no `max_premium` calls for them.
    keeps_sites: bool = False  # Those of `start`. The scale and the cost limits do not.
    is_preview: bool = False  # Keeps its sources too, and takes one LP.
    has_own_scale: bool = False  # Under a confidence, and not one that follows the likely figures.
    may_go_on: bool = False  # A search that runs out of time is kept, for `going_on_from`.
    earlier: Result | None = None  # Of the search that this one goes on with.

    @classmethod
    def for_the_window(cls, payoff: PayoffTable | None) -> "Footing":
        return cls(payoff, promises_may_break=True, wants_least_costs=True, may_go_on=True)

    @classmethod
    def on(cls, base: Result) -> "Footing":
        """For a what-if that starts from `base`."""
        return cls(
            base.payoff, base.scale, origin_of(base), base.plan,
            promises_may_break=True, wants_least_costs=True, may_go_on=True,
        )  # fmt: skip

    @classmethod
    def going_on_from(cls, result: Result) -> "Footing":
        return replace(cls.on(result), earlier=result, keeps_sites=result.keeps_sites)


def origin_of(base: Result) -> Origin:
    optima = (base.payoff and base.payoff.optima) or None
    return Origin(base.tables, base.least_costs, optima, base.least_cost_gaps)
