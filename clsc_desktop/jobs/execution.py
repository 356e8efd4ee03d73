"""Carries out a request in this process. Importing this module loads Pyomo and HiGHS."""

from typing import Any, cast

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.levers import Situation, moved
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.resolve import resolve
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods import batches, payoff, planning, promises
from clsc_desktop.methods.control import Control
from clsc_desktop.optimization.question import Budget


def execute(request: Request[Outcome], control: Control) -> Outcome:
    return cast("Outcome", _execute(request, control))


def _execute(request: Request[Any], control: Control) -> object:
    tables, options, footing = request.tables, request.options, request.footing
    match request:
        case requests.Solve(positions=positions):
            if positions:
                situation = moved(resolve(tables), Situation(tables, options), positions)
                tables, options = situation.tables, situation.options
            return planning.find_plan(tables, options, control, footing)
        case requests.SolvePayoff():
            options = Options(gap=options.gap, time_limit=options.time_limit)
            options.check(checked_network(tables))
            return planning.with_payoff(Result(Status.FEASIBLE, tables, options), control)
        case requests.SolveBaseline():
            return payoff.baseline(tables, options, control)
        case requests.FindHighestDelta():
            draft = planning.prepared(tables, options, control, footing)
            budget = Budget(stop=control.stop).within(options.time_limit)
            return promises.highest_delta(draft, budget) if draft.scale else None
        case requests.FindDelta(wanted=wanted):
            return batches.find_delta(tables, options, wanted, control, footing)
        case requests.Sweep(points=points, rescale=rescale):
            return batches.sweep(tables, options, points, control, footing, rescale)
        case requests.Compare(choices=choices):
            return batches.compare(tables, choices, control, footing)
    raise TypeError(f"{type(request).__name__} is not a known request")
