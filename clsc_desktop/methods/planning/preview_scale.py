"""The scale and cost limits of a preview, estimated fast enough to follow a slider."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from clsc_desktop.analysis.compromise import following
from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import Optimum, Scale, Span
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Goal
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.variation.levers import (
    SITE_RULES,
    SITES,
    Positions,
    Situation,
    levers_of,
    moved,
)
from clsc_desktop.methods.planning.own_bests import within_premium
from clsc_desktop.methods.running.context import Context, FollowingScale
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.queries.estimates import Estimator

_STOPS = 10  # Along a slider. Between two of them the estimates are interpolated.
_Moves: TypeAlias = tuple[tuple[str, float], ...]


class _Estimates(NamedTuple):
    """From LPs: good for the change between two networks, and for no more."""

    least_costs: dict[str, float]
    least_revenues: dict[str, float]
    optima: dict[str, Optimum]


def estimated_context(
    context: Context, unmoved: Network, options: Options, positions: Positions, changed: Network
) -> Context:
    """A context whose scale is already that of the `changed` network."""
    if not isinstance(context.scaling, FollowingScale) or (start := context.start) is None:
        return context
    origin, scale = context.scaling.origin, context.scaling.spans
    if origin.tables == changed.tables:
        return context
    original = unmoved if origin.tables == unmoved.tables else resolve(origin.tables)
    old = _estimates(original, start, ())
    new = _interpolated(unmoved, options, positions, start)
    least_costs = dict(new.least_costs)
    for chain in least_costs.keys() & old.least_costs.keys() & origin.least_costs.keys():
        least_costs[chain] += origin.least_costs[chain] - old.least_costs[chain]
    scale = following.followed(changed, scale, old.optima, new.optima, options.gap)
    if changed.settings.max_premium != origin.tables.settings["max_premium"]:
        scale = _with_worsts_at_the_limit(changed, scale, new.least_revenues)
    estimated = Origin(changed.tables, least_costs, least_revenues=new.least_revenues)
    return replace(context, scaling=FollowingScale(scale, estimated))


def _with_worsts_at_the_limit(
    network: Network, scale: Scale, revenues: dict[str, float]
) -> dict[str, Span]:
    """In a new pay-off table, some partner's best would drive each chain to its new limit."""
    premium, eased = network.settings.max_premium, dict(scale)
    for chain in network.chains.keys() & scale.keys():
        span = scale[chain]
        if premium and span.best and network.goals.get(chain, Goal()).worst is None:
            costs = abs(span.best + revenues.get(chain, 0.0))
            eased[chain] = Span(span.best, span.best + premium * costs, span.is_aspiration)
    return eased


def _interpolated(
    unmoved: Network, options: Options, positions: Positions, start: Plan
) -> _Estimates:
    """Along the lever that moved last."""
    levers = levers_of(unmoved, Situation(unmoved.tables, options))
    moves = tuple((name, at) for name, at in positions.items() if levers[name].changes_tables)
    if moves and levers[moves[-1][0]].group not in (SITES, SITE_RULES) and moves[-1][1] < math.inf:
        *others, (name, value) = moves
        step = (levers[name].high - levers[name].low) / _STOPS
        below = math.floor(value / step + 1e-9)
        stops = (min(tidied(stop * step), levers[name].most) for stop in (below, below + 1))
        low, high = (_estimates(unmoved, start, (*others, (name, stop))) for stop in stops)
        if low.least_costs and low.optima.keys() == high.optima.keys():
            return _between(low, high, value / step - below)
    return _estimates(unmoved, start, moves)


def _between(low: _Estimates, high: _Estimates, share: float) -> _Estimates:
    def mixed(one: float, other: float) -> float:
        return one + share * (other - one)

    return _Estimates(
        {n: mixed(cost, high.least_costs.get(n, cost)) for n, cost in low.least_costs.items()},
        {n: mixed(own, high.least_revenues.get(n, own)) for n, own in low.least_revenues.items()},
        {n: Optimum(*map(mixed, optimum, high.optima[n])) for n, optimum in low.optima.items()},
    )


@lru_cache(maxsize=2 * _STOPS)
def _estimates(unmoved: Network, start: Plan, moves: _Moves) -> _Estimates:
    network = resolve(moved(unmoved, Situation(unmoved.tables, Options()), dict(moves)).tables)
    instance, budget = instance_of(network), Budget()
    ledger, sites = instance.ledger, instance.values(start)
    estimator, found = Estimator(instance, sites), _Estimates({}, {}, {})
    least_costs, revenues, optima = found
    for chain in network.chains:
        values = estimator.best(-1.0 * ledger.own_cost(chain), ("money", chain), budget)
        if values is not None:
            least_costs[chain] = estimator.value(ledger.own_cost(chain), values)
            revenues[chain] = estimator.value(ledger.own_revenue(chain), values)
    if network.settings.max_premium is not None:
        estimator = Estimator(within_premium(network, found), sites)
    for name, actor in network.actors.items():
        if name in least_costs and network.objective_is_own_cost(name):
            optima[name] = Optimum(least_costs[name], least_costs[name] + revenues[name])
            continue
        objective = ledger.objective(name)
        values = estimator.best(actor.sense * objective, ("objective", name), budget)
        if values is not None:
            turnover = estimator.value(ledger.turnover(name), values)
            optima[name] = Optimum(estimator.value(objective, values), turnover)
    return found
