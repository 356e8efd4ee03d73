"""How the satisfaction scale follows a network that a what-if has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from clsc_desktop.analysis.compromise.satisfaction import Gaps, Optimum, Scale, Span, agree
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, make_row


@dataclass(frozen=True)
class Origin:
    """The network that a scale was made for, and what is known of its actors' own bests."""

    tables: Tables = field(repr=False)
    least_costs: Mapping[str, float] = field(default_factory=dict)
    optima: Mapping[str, Optimum] | None = None  # None until they have been looked for.
    least_cost_gaps: Gaps = field(default_factory=dict)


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
