"""What a method needs before it can look for a plan: weights, floors, cost limits and the scale."""

from collections.abc import Mapping
from dataclasses import replace

from clsc_desktop.analysis.compromise import following, satisfaction
from clsc_desktop.analysis.compromise.following import Origin
from clsc_desktop.analysis.compromise.satisfaction import Optimum, PayoffTable, Scale, Span, wider
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.variation.uncertainty import has_ranges
from clsc_desktop.methods.diagnosis import promises
from clsc_desktop.methods.planning import own_bests
from clsc_desktop.methods.planning.payoff import payoff_table
from clsc_desktop.methods.running.context import (
    Context,
    FixedScale,
    FollowingScale,
    NewScale,
    origin_of,
)
from clsc_desktop.methods.running.control import Control, Countdown, Step
from clsc_desktop.optimization.search.answers import Budget

_SHARE_FOR_LEAST_COSTS = 0.25


def prepared(network: Network, options: Options, control: Control, context: Context) -> Result:
    """A result without a plan. Its status is FEASIBLE if work can go on.

    All of this together gets one time limit, and a scale that follows a confidence another.
    """
    options.check(network)
    tables, weights = network.tables, satisfaction.weights_of(network, options)
    draft = replace(Result.draft(network, options), weights=weights)
    if options.is_compromise:
        draft = replace(draft, floors=satisfaction.floors_of(network, options, draft.weights))
    if context.payoff and context.payoff.is_whole_for(tables, options.gap):
        draft = _with_least_costs_of(context.payoff, replace(draft, payoff=context.payoff))

    budget = Budget(stop=control.stop).within(options.time_limit)
    scaling = context.scaling
    if (earlier := context.earlier) and earlier.unproved_least_costs:
        # Keep searching. A compromise's scale rests on the limits, so it is made anew.
        share = budget.share(0.5 if options.is_compromise else 1.0)
        draft = _with_least_costs_of(origin_of(earlier), draft)
        draft = _with_least_costs_searched(draft, share, control)
        if not isinstance(scaling, NewScale):
            scaling = NewScale() if options.is_compromise else FixedScale(earlier.scale)
    if scaling == NewScale() and _follows_the_likely_figures(draft, context):
        certain = resolve(tables.at(None)), replace(options, confidence=None)
        likely = prepared(*certain, control, context.for_the_likely_figures())
        if likely.status is Status.NO_PLAN:
            return replace(draft, status=Status.NO_PLAN)
        if likely.status is Status.FEASIBLE:
            scaling = FollowingScale.of(likely)
            control.report(Countdown(options.time_limit))
            budget = Budget(stop=control.stop).within(options.time_limit)
    draft = _scaled(draft, replace(context, scaling=scaling), budget, control)
    if context.wants_least_costs and not context.is_preview and draft.status is Status.FEASIBLE:
        draft = _with_least_costs(draft, budget)
    return draft


def _follows_the_likely_figures(draft: Result, context: Context) -> bool:
    has_scale = draft.options.is_compromise or draft.network.goals or context.payoff
    return bool(has_scale) and draft.tables.confidence is not None and has_ranges(draft.tables)


def _scaled(draft: Result, context: Context, budget: Budget, control: Control) -> Result:
    """With its scale, and the least costs behind its cost limits."""
    scaling, actors = context.scaling, draft.network.actors
    if isinstance(scaling, NewScale):
        return _on_its_own_scale(draft, budget, control)
    if draft.options.is_compromise and actors.keys() - scaling.spans.keys():
        return _on_its_own_scale(draft, budget, control)  # A lever has brought in a partner.
    if isinstance(scaling, FixedScale):
        kept = {name: span for name, span in scaling.spans.items() if name in actors}
        return replace(_with_cost_limits(draft, budget, control), scale=kept)
    origin = scaling.origin
    if origin.lacks_gaps and draft.has_cost_limits and not context.is_preview:
        share = budget.share(_SHARE_FOR_LEAST_COSTS)
        control.report(origin := own_bests.with_gaps(origin, draft.options.gap, share))
    if origin.tables != draft.tables:
        return _on_a_following_scale(draft, scaling.spans, origin, budget, control)
    # The network is still that of the origin, so there is nothing to follow.
    draft = _with_least_costs_of(origin, replace(draft, scale=scaling.spans))
    return draft if context.is_preview else _with_cost_limits(draft, budget, control)


def with_payoff(draft: Result, budget: Budget, control: Control) -> Result:
    draft = _with_cost_limits(draft, budget, control)
    if draft.status is not Status.FEASIBLE:
        return draft
    table = payoff_table(draft, budget, control)
    if table is Status.INFEASIBLE:
        return promises.explained(draft, control)
    if isinstance(table, Status) or not table.is_finished:
        return replace(draft, status=Status.NO_PLAN)
    control.report(table)
    return replace(draft, payoff=table)


def with_optima(
    network: Network, origin: Origin, scale: Scale, gap: float, budget: Budget
) -> Origin:
    if origin.optima is not None:
        return origin
    if network.settings.max_premium is not None and not origin.least_costs:
        share = budget.share(_SHARE_FOR_LEAST_COSTS)
        origin = own_bests.with_least_costs(network, origin, gap, share)
    optima = own_bests.optima_in(network, scale, origin, gap, budget)
    return replace(origin, optima=optima)


def _on_its_own_scale(draft: Result, budget: Budget, control: Control) -> Result:
    network, options = draft.network, draft.options
    draft = _with_cost_limits(draft, budget, control)
    needs_a_table = options.is_compromise and not satisfaction.goals_suffice(network)
    if needs_a_table and not draft.payoff and draft.status is Status.FEASIBLE:
        draft = with_payoff(draft, budget, control)
    if draft.status is not Status.FEASIBLE:
        return draft
    return replace(draft, scale=satisfaction.scale_of(network, draft.payoff, options.gap))


def _on_a_following_scale(
    draft: Result, scale: Scale, origin: Origin, budget: Budget, control: Control
) -> Result:
    network, gap = draft.network, draft.options.gap
    if not scale:
        return _with_cost_limits(draft, budget, control)
    control.report(Step("Moving the scale with the network"))
    if origin.optima is None:
        origin = with_optima(resolve(origin.tables), origin, scale, gap, budget.share(0.5))
        if budget.remaining > 0:
            control.report(origin)
    known = replace(origin_of(draft), optima=None)
    changed = with_optima(network, known, scale, gap, budget)
    if control.stop.is_set():  # Some actors would keep their old scale.
        return replace(draft, status=Status.NO_PLAN)
    after, scale = changed.optima or {}, following.between(network, scale, origin, changed, gap)
    if network.goals:
        is_certain = origin.tables.confidence is None and draft.tables.confidence is None
        goals = scale if is_certain else _likely_goals(origin.tables, draft.tables, gap, budget)
        network = resolve(following.with_goals_on(draft.tables, goals))
    least_costs = changed.least_costs or {
        chain: after[chain].objective
        for chain in network.chains
        if chain in after and network.objective_is_own_cost(chain)
    }
    gaps = changed.least_cost_gaps
    if draft.options.is_compromise:  # Its scale is no surer than the origin's least costs.
        inherited = origin.least_cost_gaps
        gaps = {chain: wider(own, inherited.get(chain, 0.0)) for chain, own in gaps.items()}
    draft = replace(
        draft, tables=network.tables, resolved=network, scale=scale, least_costs=least_costs,
        least_cost_gaps=gaps, least_revenues=changed.least_revenues or _revenues_in(network, after),
    )  # fmt: skip
    if network.settings.max_premium != origin.tables.settings["max_premium"]:
        # The pay-off table's worsts are the old limit itself, so they cannot follow a new one.
        return _on_its_own_scale(draft, budget, control)
    return _with_cost_limits(draft, budget, control)


def _likely_goals(old: Tables, new: Tables, gap: float, budget: Budget) -> Scale:
    """Goals speak of the likely figures, so they follow those, whatever the confidence."""
    if old.sheets == new.sheets:
        return {}
    before, after = resolve(old.at(None)), resolve(new.at(None))
    goals = {
        name: Span(goal.best or 0.0, goal.worst or 0.0)  # A blank end stays blank.
        for name, goal in after.goals.items()
    }
    first, second = (with_optima(n, Origin(n.tables), goals, gap, budget) for n in (before, after))
    return following.between(after, goals, first, second, gap)


def _with_cost_limits(draft: Result, budget: Budget, control: Control) -> Result:
    """Finds the least costs that `max_premium` is measured from, each with its gap."""
    network, options = draft.network, draft.options
    is_limited = network.settings.max_premium is not None and options.keeps_cost_limits
    if not is_limited or draft.least_cost_gaps.keys() == network.chains.keys():
        return draft
    draft = _with_least_costs_searched(draft, budget.share(_SHARE_FOR_LEAST_COSTS), control)
    if draft.least_costs.keys() == network.chains.keys():
        return draft
    if budget.remaining > 0:  # A search ends early without a plan only if there is none.
        return promises.impossible(replace(draft, least_costs={}, least_cost_gaps={}), control)
    return replace(draft, status=Status.NO_PLAN, least_costs={}, least_cost_gaps={})


def _with_least_costs_searched(draft: Result, budget: Budget, control: Control) -> Result:
    """A pay-off table stays only if the least costs behind it do."""
    control.report(Step("Each chain's least cost"))
    found = own_bests.with_least_costs(draft.network, origin_of(draft), draft.options.gap, budget)
    table = None
    if draft.payoff and draft.payoff.least_costs == found.least_costs:
        control.report(table := replace(draft.payoff, least_cost_gaps=found.least_cost_gaps))
    return _with_least_costs_of(found, replace(draft, payoff=table))


def _with_least_costs_of(source: Origin | PayoffTable, draft: Result) -> Result:
    return replace(
        draft, least_costs=source.least_costs, least_cost_gaps=source.least_cost_gaps,
        least_revenues=source.least_revenues,
    )  # fmt: skip


def _revenues_in(network: Network, optima: Mapping[str, Optimum]) -> dict[str, float]:
    """Of the chains whose optimum is their least cost, and that have any."""
    plain = (name for name in network.chains if network.objective_is_own_cost(name))
    revenues = {n: optima[n].turnover - optima[n].objective for n in plain if n in optima}
    return {name: revenue for name, revenue in revenues.items() if revenue}


def _with_least_costs(draft: Result, budget: Budget) -> Result:
    """So that a dear plan is never shown without its warning."""
    network, options = draft.network, draft.options
    if draft.least_costs.keys() == network.chains.keys() or not options.keeps_cost_limits:
        return draft
    optima = draft.payoff.optima if draft.payoff else {}
    if optima and all(map(network.objective_is_own_cost, network.chains)):
        found = {chain: optima[chain].objective for chain in network.chains}
        return replace(draft, least_costs=found, least_revenues=_revenues_in(network, optima))
    brief = budget.within(_SHARE_FOR_LEAST_COSTS * options.time_limit)
    searched = own_bests.with_least_costs(network, Origin(draft.tables), options.gap, brief)
    return replace(draft, least_costs=searched.least_costs, least_revenues=searched.least_revenues)
