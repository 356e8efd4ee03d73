"""How the satisfaction scale follows a network that a what-if has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from clsc_desktop.analysis.compromise.satisfaction import (
    Gaps,
    Optimum,
    Scale,
    Span,
    agree,
    unproved_among,
)
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, make_row

_DOUBT_BESIDE_THE_PREMIUM = 0.25


@dataclass(frozen=True)
class Origin:
    """The network that a scale was made for, and what is known of its actors' own bests."""

    tables: Tables = field(repr=False)
    least_costs: Mapping[str, float] = field(default_factory=dict)
    optima: Mapping[str, Optimum] | None = None  # None until they have been looked for.
    least_cost_gaps: Gaps = field(default_factory=dict)
    least_revenues: Mapping[str, float] = field(default_factory=dict)  # In the plans of least cost.

    @property
    def lacks_gaps(self) -> bool:
        """As in older project files, which kept the least costs behind a limit without them."""
        is_limited = self.tables.settings["max_premium"] is not None
        return is_limited and bool(self.least_costs) and not self.least_cost_gaps

    def is_sure(self, gap: float) -> bool:
        """Whether its cost limits are near enough to the true ones for its optima to be used."""
        room = (self.tables.settings["max_premium"] or 0.0) * _DOUBT_BESIDE_THE_PREMIUM
        return not unproved_among(self.least_cost_gaps, max(gap, room))


def between(
    network: Network, scale: Scale, old: Origin, new: Origin, gap: float
) -> dict[str, Span]:
    """The scale moved from `old` to `new`. Goals stay if they would follow the solver's error."""
    typed = () if old.is_sure(gap) and new.is_sure(gap) else network.goals
    before = {name: optimum for name, optimum in (old.optima or {}).items() if name not in typed}
    return followed(network, scale, before, new.optima or {}, gap)


def followed(
    network: Network,
    scale: Scale,
    before: Mapping[str, Optimum],
    after: Mapping[str, Optimum],
    gap: float,
) -> dict[str, Span]:
    """Each end keeps its distance from the actor's optimum, in proportion to the turnover."""
    moved = {}
    for name, span in scale.items():
        if name in before and name in after:
            span = _moved(network, span, before[name], after[name], gap)
            if span.is_held and len(network.actors) > 1:
                # Optima found one by one are exact only to the gap, so they may not fit together.
                sense = network.actors[name].sense
                eased = span.best - sense * gap * abs(span.best) / 2
                span = replace(span, worst=sense * min(sense * span.worst, sense * eased))
        if name in network.actors:
            moved[name] = span
    return moved


def _moved(network: Network, span: Span, old: Optimum, new: Optimum, gap: float) -> Span:
    growth = new.turnover / old.turnover if min(old.turnover, new.turnover) > 0 else 1.0
    best = new.objective + growth * (span.best - old.objective)
    worst = new.objective + growth * (span.worst - old.objective)
    return Span(best, worst, span.is_aspiration, span.is_held or agree(network, best, worst, gap))


def with_goals_on(tables: Tables, scale: Scale) -> Tables:
    """Every goal that is filled in takes the scale's value, so that the tables give that scale."""
    rows = []
    for _, goal in tables.records(schema.GOALS):
        if span := scale.get(goal["actor"]):
            ends = {"best": span.best, "worst": span.worst}
            goal |= {end: float(f"{value:.10g}") for end, value in ends.items() if end in goal}
        rows.append(make_row(schema.GOALS, **goal))
    return tables.with_rows(schema.GOALS, rows)
