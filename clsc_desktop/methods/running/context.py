"""The warm start and context of a solve: what it takes over, and what its caller wants."""

from dataclasses import dataclass, field, replace
from typing import TypeAlias

from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable, Scale
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.plan import Plan


@dataclass(frozen=True)
class NewScale:
    """From Goals and the pay-off table. Under a confidence, it follows from the likely figures."""

    at_the_confidence: bool = False  # Unless this asks for a table of the planned-for figures.


@dataclass(frozen=True)
class FixedScale:
    """The same whatever the network. A plan for money alone needs no spans."""

    spans: Scale = field(default_factory=dict)


@dataclass(frozen=True)
class FollowingScale:
    """Made for the network of `origin`, and moved with each actor's optimum to any other."""

    spans: Scale
    origin: Origin

    @classmethod
    def of(cls, base: Result) -> "FollowingScale":
        return cls(base.scale, origin_of(base))


Scaling: TypeAlias = NewScale | FixedScale | FollowingScale


@dataclass(frozen=True)
class Context:
    payoff: PayoffTable | None = None  # Used only if it is still valid.
    scaling: Scaling = field(default_factory=NewScale)
    start: Plan | None = None
    promises_may_break: bool = False  # Rather the nearest plan than none.
    wants_least_costs: bool = False  # Also where no `max_premium` calls for them.
    keeps_sites: bool = False  # Those of `start`. The scale and the cost limits do not.
    is_preview: bool = False  # Keeps its sources too, and takes one LP.
    may_go_on: bool = False  # A search that runs out of time is kept, for `going_on_from`.
    earlier: Result | None = None  # Of the search that this one goes on with.

    @classmethod
    def for_the_window(cls, payoff: PayoffTable | None) -> "Context":
        return cls(payoff, promises_may_break=True, wants_least_costs=True, may_go_on=True)

    @classmethod
    def on(cls, base: Result) -> "Context":
        """For a what-if that starts from `base`."""
        window = cls.for_the_window(base.payoff)
        return replace(window, scaling=FollowingScale.of(base), start=base.plan)

    @classmethod
    def going_on_from(cls, result: Result) -> "Context":
        return replace(cls.on(result), earlier=result, keeps_sites=result.keeps_sites)

    def for_the_likely_figures(self) -> "Context":
        """Beside a solve under a confidence, whose earlier search was on other figures."""
        is_in_doubt = self.earlier and self.earlier.unproved_least_costs
        scaling = NewScale() if is_in_doubt else self.scaling
        return replace(self, scaling=scaling, wants_least_costs=False, earlier=None)

    @property
    def origin(self) -> Origin | None:
        return self.scaling.origin if isinstance(self.scaling, FollowingScale) else None

    def knowing(self, origin: Origin) -> "Context":
        """With the optima that have been found, if they are of its own origin."""
        if isinstance(self.scaling, FollowingScale) and self.scaling.origin.tables == origin.tables:
            return replace(self, scaling=replace(self.scaling, origin=origin))
        return self


def origin_of(base: Result) -> Origin:
    optima = (base.payoff and base.payoff.optima) or None
    return Origin(base.tables, base.least_costs, optima, base.least_cost_gaps, base.least_revenues)
