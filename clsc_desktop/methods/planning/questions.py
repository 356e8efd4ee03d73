"""Each optimisation that the methods need, as a question to the solver."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from clsc_desktop.analysis.compromise.satisfaction import (
    LIMITED_GAPS,
    LeastCosts,
    Scale,
    Score,
    Span,
    costs_behind,
    score_of,
)
from clsc_desktop.analysis.figures import Figures
from clsc_desktop.analysis.reporting.advice import DWARFING
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.magnitudes import Magnitudes
from clsc_desktop.domain.tradeoff import AGREEMENT, CHEAPEST, CO2, TOTALS, Tradeoff, sense_of
from clsc_desktop.optimization.arrays import Floats
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.question import MAGNIFIER, Condition, Level, Question
from clsc_desktop.optimization.search import solver

_BREACH_PENALTY = 10.0
_LARGEST_BREACH_PENALTY = 100.0
_PERTURBATION = 1e-4  # Enough to settle ties, and too little to matter otherwise.


def best_for(instance: Instance, actor: str, gap: float) -> Question:
    network = instance.network
    is_limited = any(chain.cost_limit < math.inf for chain in network.chains.values())
    ample = LIMITED_GAPS * gap if is_limited and actor in network.followers else 0.0
    return replace(_most(instance, gain_of(instance, actor), gap), ample_gap=ample)


def most_money_for(instance: Instance, actor: str, gap: float) -> Question:
    """A chain's income from its allies does not count."""
    ledger, is_chain = instance.ledger, actor in instance.network.chains
    return _most(instance, -1.0 * ledger.own_cost(actor) if is_chain else ledger.money(actor), gap)


def cheapest(instance: Instance, gap: float) -> Question:
    return _most(instance, instance.ledger.gain_together(instance.network.chains), gap)


def joint(instance: Instance, gap: float) -> Question:
    return _most(instance, instance.ledger.net_gain, gap)


def with_losses_paid(instance: Instance, gap: float) -> Question:
    """The chains' money, and a level for the loss of each partner that can have one."""
    size = MAGNIFIER * instance.magnitudes.money  # Its row then has the scale of the score.
    profits = {n: instance.ledger.profit_before_closing(n) for n in instance.network.followers}
    losses = {
        f"loss of {n}": profit for n, profit in profits.items() if not (-1.0 * profit).only_costs
    }
    return replace(
        cheapest(instance, gap),
        levels=dict.fromkeys(losses, Level(-size, 0.0)),
        conditions=tuple(Condition(1 / size * p, 0.0, {loss: 1.0}) for loss, p in losses.items()),
    )


def for_figure(instance: Instance, figure: str, gap: float) -> Question:
    if figure == CO2:
        return Question(-1.0 * instance.ledger.emissions(), gap=gap, money_unit=1.0)
    if figure in TOTALS:
        return (cheapest if figure == CHEAPEST else joint)(instance, gap)
    return best_for(instance, figure, gap)


def holding(question: Question, other: Question, score: float) -> Question:
    """The question, among the plans that reach `score` in the other."""
    assert other.figure is not None and other.money_unit is not None
    kept = Condition.at_least(other.figure, score, Magnitudes(1.0, other.money_unit))
    return replace(question, conditions=(*question.conditions, kept))


def trade(instance: Instance, tradeoff: Tradeoff, gap: float) -> Question:
    first, second = (for_figure(instance, name, gap) for name in (tradeoff.first, tradeoff.second))
    if solver.is_large_scale(instance):
        first = replace(first, perturbation=second.figure)
    if tradeoff.limit is None:
        return first
    return holding(first, second, sense_of(instance.network, tradeoff.second) * tradeoff.limit)


def beside_shortages(instance: Instance, first: Question, found: Floats) -> Question | None:
    """The rest of the money, where shortages cost so much that the gap would hide it."""
    assert first.figure is not None
    shortages, columns = Linear.zero(instance.width), instance.catalogue.columns["shortage"]
    shortages.per_unit[columns] = first.figure.per_unit[columns]
    rest, penalty = first.figure + -1.0 * shortages, float(shortages.per_unit @ found)
    if -penalty <= DWARFING * instance.magnitudes.size_of(float(rest.per_unit @ found)):
        return None
    kept = Condition.at_least(shortages, penalty, instance.magnitudes)
    return replace(first, figure=rest, conditions=(*first.conditions, kept))


def fewest_open(instance: Instance, members: Collection[str], periods: Iterable[str]) -> Question:
    """The score is minus the most of these facilities that are open in any of the periods."""
    conditions = []
    for period in periods:
        count = Linear.zero(instance.width)
        keys = instance.network.facilities
        count.per_unit[instance.sites] = [k.site in members and k.period == period for k in keys]
        conditions.append(Condition(-1.0 * count, 0.0, {"most": 1.0}))
    return Question(None, {"most": Level(-1.0, 0.0)}, tuple(conditions), gap=0.99)


def tie_break(
    instance: Instance, first: Question, least: float, sizes: Mapping[str, float]
) -> Question:
    """Keeps the first score at `least`, and does the best for the actors in `sizes`."""
    assert first.figure is not None
    size = instance.magnitudes.size_of(least)
    shares = {name: level.share / size for name, level in first.levels.items()}
    kept = Condition.at_least(first.figure, least, instance.magnitudes)._replace(levels=shares)
    levels = {name: level._replace(share=0.0) for name, level in first.levels.items()}
    return Question(for_the_others(instance, sizes), levels, (*first.conditions, kept), first.gap)


def for_the_others(instance: Instance, sizes: Mapping[str, float]) -> Linear:
    """The sum of these actors' gains, each as a share of its size."""
    size_of = instance.magnitudes.size_of
    return _sum(instance, [1 / size_of(size) * gain_of(instance, n) for n, size in sizes.items()])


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


def without_promises(instance: Instance, result: Result, is_capped: bool = False) -> Question:
    """The score of `result` on its own scale, with no floors and no worsts.

    One LP cannot have a second phase, so a perturbation stands for the actors that it ignores.
    Where a profit would grow without end, `is_capped` stops it at the best, or at the least cost.
    """
    network, options, gap = instance.network, result.options, result.options.gap
    scale = {
        name: replace(span, is_aspiration=is_capped)
        for name, span in result.scale.items()
        if name in network.actors and not span.is_held
    }
    everyone = _sum(instance, [gain_of(instance, name) for name in network.actors])
    if options.is_compromise and scale:
        score = score_of(network, options, result.weights)
        least_of = tuple(name for name in score.least_of if name in scale)
        score = Score(score.shares, least_of, score.least_share if least_of else 0.0)
        question = compromise(instance, scale, score, dict.fromkeys(scale, -math.inf), gap)
        widest = max(abs(span.best - span.worst) for span in scale.values())
        thrift = cheapest(instance, gap).figure if is_capped else None
        return replace(question, figure=_PERTURBATION / widest * (thrift or everyone))
    if is_capped:
        return cheapest(instance, gap)
    if options.is_compromise:
        return _most(instance, everyone, gap)
    if options.method == AGREEMENT:
        return with_losses_paid(instance, gap)
    figure = str(options.actor) if options.uses("actor") else options.method
    question = for_figure(instance, options.tradeoff.first if options.tradeoff else figure, gap)
    assert question.figure is not None
    if len(network.actors) == 1 and not options.tradeoff:
        return question
    return replace(question, figure=question.figure + _PERTURBATION * everyone)


def spreading_the_miss(question: Question, actors: Iterable[str]) -> Question:
    """For a compromise whose promises may break: keeps the largest miss as small as it can be."""
    largest = {"largest breach": Level(-_LARGEST_BREACH_PENALTY, 0.0)}
    spread = (Condition(None, 0.0, {"largest breach": 1.0, f"breach {a}": -1.0}) for a in actors)
    return Question(
        levels={**question.levels, **largest},
        conditions=(*question.conditions, *spread),
        gap=question.gap * _LARGEST_BREACH_PENALTY,  # The gap is then on the miss.
    )


def second_phase(instance: Instance, scale: Scale, reached: Figures, gap: float) -> Question:
    """Li's second phase: keep every μ, and maximise their uncapped sum.

    An actor with no conflict has no range to measure by, so it counts in shares of its best.
    """
    conditions, gains = [], []
    for actor, span in scale.items():
        objective, gain = reached.accounts[actor].objective, gain_of(instance, actor)
        if span.is_held:
            sense = instance.network.actors[actor].sense
            conditions.append(Condition.at_least(gain, sense * objective, instance.magnitudes))
            gains.append(1 / instance.magnitudes.size_of(span.best) * gain)
        else:
            conditions.append(_satisfied(instance, actor, span, span.satisfaction(objective)))
            gains.append(1 / abs(span.best - span.worst) * gain)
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


def least_premium(
    instance: Instance,
    bests: LeastCosts,
    scale: Scale,
    floors: Mapping[str, float],
    gap: float,
) -> Question:
    """The lowest share by which every chain may exceed its least cost, with the floors kept."""
    conditions = [_promised(instance, actor, span, floors[actor]) for actor, span in scale.items()]
    for chain, least in bests.least_costs.items():
        limit = Condition.at_least(-1.0 * instance.ledger.money(chain), -least, instance.magnitudes)
        share = costs_behind(bests, chain) / instance.magnitudes.size_of(least)
        conditions.append(limit._replace(levels={"premium": share}))
    return Question(None, {"premium": Level(-1.0, 0.0)}, tuple(conditions), gap)


def nearest_floors(
    instance: Instance,
    scale: Scale,
    kept: Mapping[str, float],
    wanted: Mapping[str, float],
    gap: float,
) -> Question:
    """Each actor in `wanted` rises from its `kept` floor: first all alike, then each as it can."""
    levels = {"all": Level(float(len(wanted)), 0.0, 1.0)}
    conditions = []
    for actor, span in scale.items():
        if actor not in wanted or span.is_held:
            conditions.append(_promised(instance, actor, span, kept[actor]))
            continue
        way, rise = f"way of {actor}", wanted[actor] - kept[actor]
        levels[way] = Level(0.1, 0.0, 1.0)
        conditions.append(_satisfied(instance, actor, span, kept[actor], {way: -rise}))
        conditions.append(Condition(None, 0.0, {way: 1.0, "all": -1.0}))
    return Question(None, levels, tuple(conditions), gap)


def gain_of(instance: Instance, actor: str) -> Linear:
    """The actor's objective, signed so that more is better."""
    return instance.network.actors[actor].sense * instance.ledger.objective(actor)


def _most(instance: Instance, money: Linear, gap: float) -> Question:
    return Question(money, gap=gap, money_unit=instance.magnitudes.money)


def _sum(instance: Instance, figures: list[Linear]) -> Linear:
    return sum(figures, Linear.zero(instance.width))


def _held(instance: Instance, actor: str, span: Span) -> Condition:
    sense = instance.network.actors[actor].sense
    held = Condition.at_least(gain_of(instance, actor), sense * span.worst, instance.magnitudes)
    return held.eased()


def _promised(instance: Instance, actor: str, span: Span, floor: float) -> Condition:
    if span.is_held:
        return _held(instance, actor, span)
    return _satisfied(instance, actor, span, floor)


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
