"""Each optimisation that the methods need, as a question to the solver."""

import math
from collections.abc import Mapping

from clsc_desktop.analysis.figures import Figures
from clsc_desktop.analysis.satisfaction import Scale, Score, Span
from clsc_desktop.optimization.costs import Linear
from clsc_desktop.optimization.instance import Instance
from clsc_desktop.optimization.question import Condition, Level, Question

_ROUNDING = 1e-9  # Keeps the plan in hand feasible when it is held at its own value.
_BREACH_PENALTY = 10.0


def best_for(instance: Instance, actor: str, gap: float) -> Question:
    return Question(_gain(instance, actor), gap=gap, is_money=True)


def most_money_for(instance: Instance, actor: str, gap: float) -> Question:
    sense = instance.network.actors[actor].sense
    return Question(sense * instance.ledger.money(actor), gap=gap, is_money=True)


def cheapest(instance: Instance, gap: float) -> Question:
    total = _sum(instance, [instance.ledger.money(chain) for chain in instance.network.chains])
    return Question(-1.0 * total, gap=gap, is_money=True)


def tie_break(
    instance: Instance, first: Question, least: float, sizes: Mapping[str, float]
) -> Question:
    """Keeps the first score at `least`, and does the best for the actors in `sizes`."""
    assert first.figure is not None
    others = [1 / max(abs(size), 1.0) * _gain(instance, actor) for actor, size in sizes.items()]
    return Question(
        _sum(instance, others), conditions=(_at_least(first.figure, least),), gap=first.gap
    )


def compromise(
    instance: Instance,
    scale: Scale,
    score: Score,
    floors: Mapping[str, float],
    gap: float,
    promises_may_break: bool = False,
) -> Question:
    levels: dict[str, Level] = {}
    conditions = []
    for actor, span in scale.items():
        mu, breach = f"μ {actor}", {f"breach {actor}": 1.0} if promises_may_break else {}
        levels |= dict.fromkeys(breach, Level(-_BREACH_PENALTY, 0.0))
        share = score.shares.get(actor, 0.0)
        if span.is_held:
            levels[mu] = Level(share, 1.0, 1.0)
            conditions.append(_held(instance, actor, span)._replace(levels=breach))
            continue
        lower = -math.inf if promises_may_break else floors[actor]
        levels[mu] = Level(share, lower, 1.0 if span.is_aspiration else math.inf)
        conditions.append(_satisfied(instance, actor, span, 0.0, {mu: -1.0}))
        if promises_may_break:
            conditions.append(Condition(None, floors[actor], {mu: 1.0} | breach))
    if score.least_share:
        levels["least"] = Level(score.least_share)
        conditions += [Condition(None, 0.0, {f"μ {a}": 1.0, "least": -1.0}) for a in score.least_of]
    return Question(None, levels, tuple(conditions), gap)


def second_phase(instance: Instance, scale: Scale, reached: Figures, gap: float) -> Question:
    """Li's second phase: keep every μ, and maximise their uncapped sum."""
    conditions, gains = [], []
    for actor, span in scale.items():
        objective = reached.accounts[actor].objective
        if span.is_held:
            conditions.append(_held(instance, actor, span))
        else:
            kept = span.satisfaction(objective) - _ROUNDING
            conditions.append(_satisfied(instance, actor, span, kept))
            gains.append(1 / (span.best - span.worst) * instance.ledger.objective(actor))
    return Question(_sum(instance, gains), conditions=tuple(conditions), gap=gap)


def highest_delta(
    instance: Instance,
    scale: Scale,
    fixed: Mapping[str, float],
    rising: Mapping[str, float],
    gap: float,
) -> Question:
    """Each actor's floor is fixed + rising × δ."""
    conditions = tuple(
        _held(instance, actor, span)
        if span.is_held
        else _satisfied(instance, actor, span, fixed[actor], {"delta": -rising[actor]})
        for actor, span in scale.items()
    )
    return Question(None, {"delta": Level(1.0, 0.0, 1.0)}, conditions, gap)


def _gain(instance: Instance, actor: str) -> Linear:
    """The actor's objective, signed so that more is better."""
    return instance.network.actors[actor].sense * instance.ledger.objective(actor)


def _sum(instance: Instance, figures: list[Linear]) -> Linear:
    return sum(figures, Linear.zero(instance.width))


def _at_least(figure: Linear, least: float) -> Condition:
    size = max(abs(least), 1.0)
    return Condition(1 / size * figure, least / size - _ROUNDING)


def _held(instance: Instance, actor: str, span: Span) -> Condition:
    return _at_least(_gain(instance, actor), instance.network.actors[actor].sense * span.worst)


def _satisfied(
    instance: Instance,
    actor: str,
    span: Span,
    least: float,
    levels: Mapping[str, float] | None = None,
) -> Condition:
    width = span.best - span.worst
    figure = 1 / width * instance.ledger.objective(actor)
    return Condition(figure, least + span.worst / width, levels or {})
