"""Carries out a request in this process. Importing this module loads Pyomo and HiGHS."""

from typing import Any, cast

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.levers import Situation, moved
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.resolve import resolve
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods import batches, own_bests, planning, preparation, previews, promises
from clsc_desktop.methods.control import Control
from clsc_desktop.optimization.search.answers import Budget


def execute(request: Request[Outcome], control: Control) -> Outcome:
    return cast("Outcome", _execute(request, control))


def _execute(request: Request[Any], control: Control) -> object:
    tables, options, footing = request.tables, request.options, request.footing
    budget = Budget(stop=control.stop).within(options.time_limit)
    match request:
        case requests.Solve(positions=positions):
            if positions:
                unmoved = Situation(tables, options)
                situation = moved(resolve(tables), unmoved, positions)
                if footing.is_preview:
                    footing = previews.estimated_footing(
                        footing, unmoved, positions, situation.tables
                    )
                tables, options = situation.tables, situation.options
            return planning.find_plan(tables, options, control, footing)
        case requests.SolveEased():
            return batches.eased(tables, options, control, footing)
        case requests.SolvePayoff():
            options = Options(gap=options.gap, time_limit=options.time_limit)
            options.check(checked_network(tables))
            return preparation.with_payoff(
                Result(Status.FEASIBLE, tables, options), budget, control
            )
        case requests.SolveBaseline():
            return own_bests.baseline(tables, options, control)
        case requests.FindHighestDelta():
            draft = preparation.prepared(tables, options, control, footing)
            is_ready = draft.status is Status.FEASIBLE and draft.scale
            return promises.highest_delta(draft, budget) if is_ready else None
        case requests.TryFloors(now=now):
            return promises.keepable_floors(now, options.floors, budget)
        case requests.FindDelta(wanted=wanted):
            return batches.find_delta(tables, options, wanted, control, footing)
        case requests.Sweep(points=points, scale=scale):
            return batches.sweep(tables, options, points, control, footing, scale)
        case requests.Compare(choices=choices):
            return batches.compare(tables, choices, control, footing)
    raise TypeError(f"{type(request).__name__} is not a known request")
