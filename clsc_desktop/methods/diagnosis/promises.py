"""How much can be promised to everyone at once, and which promise stands in the way."""

import math
from collections.abc import Mapping
from dataclasses import replace

from clsc_desktop.analysis.compromise.satisfaction import Scale, Score, floors_of
from clsc_desktop.analysis.results import (
    DELTA_TOO_HIGH,
    PREMIUM_TOO_LOW,
    PROMISE_BROKEN,
    Result,
    Status,
    floors_at,
)
from clsc_desktop.domain.network.records import Goal
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import amount, percent
from clsc_desktop.methods.diagnosis.diagnosis import why_no_plan
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.planning.own_bests import within_premium
from clsc_desktop.methods.running.control import Control, Countdown
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget

UNEXPLAINED = Problem(
    PROMISE_BROKEN,
    "No plan keeps every actor at its floor and at or above its worst value.",
    "Lower the floors, or ease the Goals.",
)


def highest_delta(draft: Result, budget: Budget) -> float | None:
    """The highest δ that a plan was found for, rounded down so that it can be asked for."""
    instance = within_premium(draft.network, draft)
    fixed, full = floors_at(draft, 0.0), floors_at(draft, 1.0)
    rising = {name: full[name] - fixed[name] for name in fixed}
    question = questions.highest_delta(instance, draft.scale, fixed, rising, draft.options.gap)
    found = solver.solve(instance, question, budget).solution
    return None if found is None else _rounded_down(found.score)


def keepable_floors(
    now: Result, wanted: Mapping[str, float], budget: Budget
) -> dict[str, float] | None:
    """The partners' floors nearest to `wanted` that a plan was found for, starting from `now`."""
    reached, instance = now.satisfaction, within_premium(now.network, now)
    rising = {name: floor for name, floor in wanted.items() if floor > reached[name]}
    kept = floors_of(now.network, replace(now.options, floors=wanted), now.weights)
    kept |= {name: _rounded_down(reached[name]) for name in rising}
    question = questions.nearest_floors(instance, now.scale, kept, rising, now.options.gap)
    start = instance.values(now.decided)
    found = solver.solve(instance, question, budget, start).solution
    if found is None:
        return None
    satisfaction = replace(now, figures=found.figures).satisfaction
    return {
        name: floor if satisfaction[name] >= floor - 1e-9 else _rounded_down(satisfaction[name])
        for name, floor in wanted.items()
    }


def impossible(draft: Result, control: Control) -> Result:
    """The result for a network that has no plan at all."""
    control.report(result := replace(draft, status=Status.INFEASIBLE))
    return replace(result, reasons=why_no_plan(draft.network, _own_budget(draft, control), control))


def explained(draft: Result, control: Control) -> Result:
    """The result of a solve that was proved to have no plan."""
    options, has_scale = draft.options, bool(draft.options.is_compromise and draft.scale)
    is_limited = options.keeps_cost_limits and draft.network.settings.max_premium is not None
    if options.tradeoff and options.tradeoff.limit is not None:
        reasons = why_no_plan(draft.network, _own_budget(draft, control), control, False)
        message = f"No plan keeps this limit of the frontier: {options.describe()}."
        limit = Problem("limit_too_tight", message, "Start from another plan of the frontier.")
        return replace(draft, status=Status.INFEASIBLE, reasons=reasons or (limit,))
    if not (has_scale or is_limited):
        return impossible(draft, control)
    control.report(result := replace(draft, status=Status.INFEASIBLE, reasons=(UNEXPLAINED,)))
    budget = _own_budget(draft, control)
    # With a least cost in hand, the network is known to have a plan.
    if not draft.least_costs and (reasons := why_no_plan(draft.network, budget, control, False)):
        return replace(result, reasons=reasons)
    if is_limited and (not has_scale or _limits_clash(draft, budget.share(0.2))):
        least = _least_premium(draft, {}, budget)
        return replace(result, reasons=(_premium_too_low(draft, least),), least_premium=least)
    if options.uses("delta") and (most := highest_delta(draft, budget.share(0.5))) is not None:
        problem = Problem(
            DELTA_TOO_HIGH,
            f"A least satisfaction (δ) of {options.delta:g} asks for too much: the highest δ that "
            f"can be reached is {most:g}.",
            f"Choose δ = {most:g} or less. For the least cost alone, use the method cheapest.",
        )
        return replace(result, reasons=(problem,), highest_delta=most)
    least = _premium_for_goals(draft, budget.share(0.5)) if is_limited else None
    return replace(result, reasons=_broken_promises(draft, least, budget), least_premium=least)


def _own_budget(draft: Result, control: Control) -> Budget:
    control.report(Countdown(draft.options.time_limit))
    return Budget(stop=control.stop).within(draft.options.time_limit)


def _rounded_down(number: float) -> float:
    return math.floor(number * 1000 + 1e-6) / 1000


def _limits_clash(draft: Result, budget: Budget) -> bool:
    instance = within_premium(draft.network, draft)
    return solver.solve(instance, questions.cheapest(instance, gap=1.0), budget).is_infeasible


def _least_premium(draft: Result, scale: Scale, budget: Budget) -> float | None:
    """The lowest that a plan was found for, with δ = 0 on `scale`; rounded up."""
    instance, floors = instance_of(draft.network), floors_at(draft, 0.0)
    gap = draft.options.gap / 2
    question = questions.least_premium(instance, draft, scale, floors, gap)
    found = solver.solve(instance, question, budget).solution
    return None if found is None else -_rounded_down(found.score)


def _premium_for_goals(draft: Result, budget: Budget) -> float | None:
    """A limit that keeps the worsts of Goals. Those of the pay-off table move with the limit."""
    goals, given = draft.network.goals, draft.network.settings.max_premium or 0.0
    firm = {n: span for n, span in draft.scale.items() if goals.get(n, Goal()).worst is not None}
    least = _least_premium(draft, firm, budget)
    if least is None or least <= given:
        return None
    return math.floor(100 * least + 1) / 100  # The next whole percent leaves the new table room.


def _premium_too_low(draft: Result, least: float | None) -> Problem:
    given = percent(draft.network.settings.max_premium or 0.0)
    message = f"The chains cannot all stay within {given} of their least costs at once."
    if least is not None:
        message += f" The least max_premium that works is {least:g} ({percent(least)})."
    place = place_of(draft.tables, schema.SETTINGS, ("max_premium",), "value")
    return Problem(PREMIUM_TOO_LOW, message, "Raise max_premium in Settings.", place)


def _broken_promises(draft: Result, premium: float | None, budget: Budget) -> tuple[Problem, ...]:
    instance, gap = within_premium(draft.network, draft), draft.options.gap
    question = questions.compromise(instance, draft.scale, Score({}), draft.floors, gap, True)
    nearest = solver.solve(instance, question, budget, thorough=False).solution
    figures = nearest.figures if nearest else None
    return missed_in(replace(draft, figures=figures, least_premium=premium))


def missed_in(nearest: Result) -> tuple[Problem, ...]:
    problems, premium = [], nearest.least_premium
    for name in nearest.broken_promises:
        span = nearest.scale[name]
        floor = 0.0 if span.is_held else nearest.floors[name]
        promised, reached = span.objective_at(floor), nearest.audited.accounts[name].objective
        what = f"its floor of {floor:.3g}" if floor else "its worst value"
        message = (
            f"Not all can be kept at once. In the nearest plan {name} misses {what} by "
            f"{amount(abs(reached - promised))}: its objective is {amount(reached)}, against "
            f"{amount(promised)}."
        )
        remedy = "Lower the floors, or set" if floor else "Set"
        remedy += " an easier worst in Goals."
        if premium:
            remedy += f" A max_premium of {premium:g} would keep every worst."
        place = place_of(nearest.tables, schema.GOALS, (name,), "worst")
        problems.append(Problem(PROMISE_BROKEN, message, remedy, place))
    return tuple(problems) or (UNEXPLAINED,)
