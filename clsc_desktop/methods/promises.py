"""How much can be promised to everyone at once, and which promise stands in the way."""

import math
from dataclasses import replace

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.analysis.satisfaction import Score, floors_of
from clsc_desktop.domain import schema
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.resolve import place_of
from clsc_desktop.domain.wording import amount
from clsc_desktop.methods import questions
from clsc_desktop.methods.control import Control
from clsc_desktop.methods.diagnosis import why_no_plan
from clsc_desktop.optimization import search
from clsc_desktop.optimization.instance import instance_of
from clsc_desktop.optimization.question import Budget


def highest_delta(draft: Result, budget: Budget) -> float | None:
    """The highest δ that a plan was found for, rounded down so that it can be asked for."""
    network, options = draft.network, draft.options
    instance = instance_of(network)
    fixed, full = (floors_of(network, replace(options, delta=d), draft.weights) for d in (0, 1))
    rising = {name: full[name] - fixed[name] for name in fixed}
    question = questions.highest_delta(instance, draft.scale, fixed, rising, options.gap)
    found = search.solve(instance, question, budget).solution
    return None if found is None else math.floor(found.score * 1000 + 1e-6) / 1000


def explained(draft: Result, budget: Budget, control: Control) -> Result:
    """The result of a solve that was proved to have no plan."""
    result, options = replace(draft, status=Status.INFEASIBLE), draft.options
    control.report(result)
    # A compromise may fail on its promises alone; any other method, only on the network.
    is_certain = not METHODS[options.method].is_compromise
    if reasons := why_no_plan(draft.tables, budget, control, is_certain):
        return replace(result, reasons=reasons)
    if options.uses("delta") and (most := highest_delta(draft, budget.share(0.5))) is not None:
        problem = Problem(
            "delta_too_high",
            f"A least satisfaction (δ) of {options.delta:g} asks for too much: the highest δ that "
            f"can be reached is {most:g}.",
            f"Choose δ = {most:g} or less.",
        )
        return replace(result, reasons=(problem,), highest_delta=most)
    return replace(result, reasons=_broken_promises(draft, budget))


def _broken_promises(draft: Result, budget: Budget) -> tuple[Problem, ...]:
    instance, gap = instance_of(draft.network), draft.options.gap
    question = questions.compromise(instance, draft.scale, Score({}), draft.floors, gap, True)
    nearest = search.solve(instance, question, budget, thorough=False).solution
    if nearest is None:
        message = "No plan keeps every actor at its floor and at or above its worst value."
        return (Problem("promise_broken", message, "Lower the floors, or ease the Goals."),)
    problems = []
    for name in replace(draft, figures=nearest.figures).broken_promises:
        span, floor = draft.scale[name], 0.0 if draft.scale[name].is_held else draft.floors[name]
        promised, reached = span.objective_at(floor), nearest.figures.accounts[name].objective
        what = f"its floor of {floor:.3g}" if floor else "its worst value"
        message = (
            f"Not all can be kept at once. In the nearest plan {name} misses {what} by "
            f"{amount(abs(reached - promised))}: its objective is {amount(reached)}, against "
            f"{amount(promised)}."
        )
        remedy = "Lower the floors, or ease" if floor else "Ease"
        place = place_of(draft.tables, schema.GOALS, (name,), "worst")
        problems.append(Problem("promise_broken", message, f"{remedy} a worst in Goals.", place))
    return tuple(problems)
