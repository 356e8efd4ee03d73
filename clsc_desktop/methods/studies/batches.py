"""Many plans from one starting point: sweeps, method comparisons and the search for δ."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from clsc_desktop.analysis.compromise.negotiation import RatioRange, ratios
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable, weights_of
from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed, percent
from clsc_desktop.domain.variation.levers import (
    FOLLOW,
    RECOMPUTE,
    SCALES,
    Positions,
    Situation,
    levers_of,
    moved,
)
from clsc_desktop.methods.planning.planning import find_plan
from clsc_desktop.methods.planning.preparation import prepared, with_optima
from clsc_desktop.methods.running.context import (
    Context,
    FixedScale,
    FollowingScale,
    NewScale,
    origin_of,
)
from clsc_desktop.methods.running.control import Control, Countdown, Event, Point, Step
from clsc_desktop.methods.running.deadline import in_time
from clsc_desktop.optimization.search.answers import Budget

Task: TypeAlias = tuple[Options, Positions]
_FINEST_DELTA_STEP = 0.002
_MOST_EASINGS = 5  # A new limit gives a new scale, which may call for another.


def sweep(
    network: Network,
    options: Options,
    points: Sequence[Positions],
    control: Control,
    context: Context,
    scale: str = FOLLOW,
) -> list[Result | None]:
    """One plan per point. `scale` is one of SCALES."""
    if scale not in SCALES:
        remedy = f"Choose {listed(SCALES, 'or')}."
        raise InputError.single("bad_option", f'"{scale}" is not a way to scale.', remedy)
    tables = network.tables
    options.check(network)
    unmoved = Situation(tables, replace(options, weights=weights_of(network, options)))
    situations = [moved(network, unmoved, positions) for positions in points]
    tasks = [(unmoved.options, positions) for positions in points]
    if context.keeps_sites:
        _refuse_site_counts(network, unmoved, points)
    if context.keeps_sites and context.start is None:
        first = find_plan(network, options, control, replace(context, keeps_sites=False))
        if first.plan is None:
            return [replace(first, tables=s.tables, options=s.options) for s in situations]
        context = replace(context, start=first.plan, payoff=first.payoff)
    if scale == RECOMPUTE:
        return each(network, tasks, control, replace(context, scaling=NewScale()))
    base = prepared_in_time(network, options, control, context)
    if base.status is Status.NO_PLAN:
        return [replace(base, tables=s.tables, options=s.options) for s in situations]
    if base.status is Status.FEASIBLE:
        start = context.origin or origin_of(base)
        if scale == FOLLOW and any(situation.tables != tables for situation in situations):
            budget = Budget(stop=control.stop).within(options.time_limit)
            control.report(start := with_optima(network, start, base.scale, options.gap, budget))
        scaling = FollowingScale(base.scale, start) if scale == FOLLOW else FixedScale(base.scale)
        context = replace(context, scaling=scaling, payoff=base.payoff)
    return each(network, tasks, control, context)


def _refuse_site_counts(network: Network, unmoved: Situation, points: Sequence[Positions]) -> None:
    levers = levers_of(network, unmoved)
    for name in {name for positions in points for name in positions if levers[name].counts_sites}:
        message = f"{name} changes the number of sites, so the sites cannot be kept."
        raise InputError.single("bad_option", message, "Leave out --keep-sites.")


def compare(
    network: Network, choices: Sequence[Options], control: Control, context: Context
) -> list[Result | None]:
    """One plan per method, all on one scale."""
    base = prepared_in_time(network, choices[0], control, context)
    if base.status is not Status.FEASIBLE:
        return [replace(base, options=options) for options in choices]
    if base.payoff or base.tables.confidence is None:
        context = replace(context, payoff=base.payoff)
    else:
        context = replace(context, scaling=FollowingScale.of(base))
    return each_choice(network, choices, control, context)


def find_delta(
    network: Network, options: Options, wanted: RatioRange, control: Control, context: Context
) -> Result:
    """Bisects on δ for a ratio in the range. Failing that, the nearest plan, with a note."""
    options = replace(options, method="sakawa")
    base = prepared(network, options, control, context)
    if base.status is not Status.FEASIBLE:
        return base
    context = replace(context, payoff=base.payoff, scaling=FollowingScale.of(base))
    firm = replace(context, promises_may_break=False)
    low, high, tried = 0.0, 1.0, []
    while high - low > _FINEST_DELTA_STEP and not control.stop.is_set():
        delta = round((low + high) / 2, 4)
        control.report(Step(f"Trying δ = {delta:g}"))
        result = find_plan(network, replace(options, delta=delta), control.silenced(), firm)
        if result.plan is None:
            high = min(delta, result.highest_delta or delta)
            continue
        ratio = min(ratios(result.satisfaction, base.network.chains).values(), default=wanted.low)
        if (side := wanted.side_of(ratio)) == 0:
            return result
        tried.append((min(abs(ratio - end) for end in wanted), ratio, result))
        control.report(replace(min(tried, key=lambda t: t[0])[2], status=Status.FEASIBLE))
        low, high = (delta, high) if side > 0 else (low, delta)
    if not tried:
        return find_plan(network, replace(options, delta=0.0), control, context)
    _, ratio, nearest = min(tried, key=lambda attempt: attempt[0])
    verdict = "The search was stopped before a δ gave" if control.stop.is_set() else "No δ gives"
    note = (
        f"{verdict} a ratio from {wanted.low:g} to {wanted.high:g}. Ratios jump as sites open and "
        f"close; the nearest is {ratio:.3f}, at δ = {nearest.options.delta:g}."
    )
    return replace(nearest, notes=(note, *nearest.notes))


def eased(network: Network, options: Options, control: Control, context: Context) -> Result:
    """One plan, with `max_premium` raised and δ lowered as far as it takes, and a note of that."""
    tables, asked = network.tables, Situation(network.tables, options)
    firm = replace(context, promises_may_break=False)

    def pass_on(event: Event) -> None:
        nonlocal firm
        if isinstance(event, PayoffTable) and event.is_finished:
            firm = replace(firm, payoff=event)
        if not isinstance(event, Result) or event.plan:  # A failed attempt is not the answer.
            control.report(event)

    for _ in range(_MOST_EASINGS):
        result = find_plan(resolve(tables), options, Control(pass_on, control.stop), firm)
        if result.least_premium is not None:
            tables = tables.with_setting("max_premium", result.least_premium)
        elif result.highest_delta is not None:
            options = replace(options, delta=result.highest_delta)
        else:
            break
    if result.blames_promises:
        return find_plan(network, asked.options, control, context)
    notes = []
    if tables != asked.tables:
        old, new = (percent(version.settings["max_premium"]) for version in (asked.tables, tables))
        notes.append(f"A limit of {old} could not be kept, so it is {new}.")
    if options != asked.options:
        notes.append(
            f"δ = {asked.options.delta:g} is out of reach within this limit, so it is "
            f"{options.delta:g}: the highest that works."
        )
    return replace(result, notes=(*notes, *result.notes))


def prepared_in_time(
    network: Network, options: Options, control: Control, context: Context
) -> Result:
    def prepare(watched: Control) -> Result:
        watched.report(Countdown(options.time_limit))
        return prepared(network, options, watched, context)

    return in_time(prepare, Result.draft(network, options), control)


def each_choice(
    network: Network, choices: Sequence[Options], control: Control, context: Context
) -> list[Result | None]:
    """With no lever moved."""
    return each(network, [(options, {}) for options in choices], control, context)


def each(
    network: Network, tasks: Sequence[Task], control: Control, context: Context
) -> list[Result | None]:
    """None stands for a point that was stopped before it had anything."""
    results: list[Result | None] = [None] * len(tasks)
    if not tasks:
        return results
    control.report(Step(f"0 of {len(tasks)} plans"))
    work = partial(_solve_point, replace(context, may_go_on=False))
    arrivals = control.executor.run(work, network, tasks, control.stop)
    for done, (number, result) in enumerate(arrivals, 1):
        results[number] = result
        control.report(Point(number, result))
        control.report(Step(f"{done} of {len(tasks)} plans"))
    return results


def _solve_point(context: Context, network: Network, task: Task, stop: threading.Event) -> Result:
    options, positions = task
    situation = moved(network, Situation(network.tables, options), positions)
    tables = situation.tables.at(situation.options.confidence)
    changed = network if tables == network.tables else checked_network(tables)
    return find_plan(changed, situation.options, Control(stop=stop), context)
