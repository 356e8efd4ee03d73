"""Carries out a request in this process. Importing this module loads Pyomo and HiGHS."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import Any, cast

from clsc_desktop.analysis.results import Result, Status
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.variation.levers import Positions, Situation, moved
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.dask_extra import require_dask
from clsc_desktop.jobs.requests import Outcome, Request
from clsc_desktop.methods.diagnosis import promises
from clsc_desktop.methods.planning import own_bests, planning, preparation, preview_scale
from clsc_desktop.methods.planning.capacity_worth import capacity_worth, trial_runs
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.methods.running.executor import Executor, LocalCores
from clsc_desktop.methods.studies import alliance, batches, deal, frontier, today
from clsc_desktop.methods.studies.stress_test import stress_test
from clsc_desktop.methods.studies.suggestion import suggest_sites
from clsc_desktop.optimization.search.answers import Budget


def execute(request: Request[Outcome], control: Control) -> Outcome:
    with _executor_for(request) as executor:
        return cast("Outcome", _execute(request, replace(control, executor=executor)))


def _executor_for(request: Request[Any]) -> AbstractContextManager[Executor]:
    """Connects first, so that no time is lost on a batch that cannot run."""
    if not request.scheduler or not isinstance(request, requests.ManyPlans):
        return nullcontext(LocalCores())
    require_dask()
    from clsc_desktop.jobs import cluster  # noqa: PLC0415 (an optional extra)

    return cluster.connected(request.scheduler)


def _execute(request: Request[Any], control: Control) -> object:
    if isinstance(request, requests.SuggestSites):  # It needs no network that could be solved.
        return suggest_sites(request.tables, request.wish, control)
    options, context = request.options, request.context
    options.check_confidence()
    # A preview starts from a plan of these very tables, so they have been checked.
    network = resolve(request.tables) if context.is_preview else checked_network(request.tables)
    budget = Budget(stop=control.stop).within(options.time_limit)
    match request:
        case requests.Solve(positions=positions):
            return _solve(network, options, positions, control, context)
        case requests.SolveEased():
            return batches.eased(network, options, control, context)
        case requests.SolvePayoff():
            options = Options(
                gap=options.gap, time_limit=options.time_limit, confidence=options.confidence
            )
            options.check(network)
            return preparation.with_payoff(Result.draft(network, options), budget, control)
        case requests.SolveBaseline():
            return today.beside(
                own_bests.baseline(network, options, control), network, options, control
            )
        case requests.SolveToday():
            return today.baseline_of_today(network, options, control)
        case requests.PriceCapacity(plan=plan):
            return capacity_worth(plan, budget)
        case requests.TryIdleRecipes(plan=plan):
            return trial_runs(plan, budget)
        case requests.FindHighestDelta():
            draft = preparation.prepared(network, options, control, context)
            is_ready = draft.status is Status.FEASIBLE and draft.scale
            return promises.highest_delta(draft, budget) if is_ready else None
        case requests.TryFloors(now=now):
            return promises.keepable_floors(now, options.floors, budget)
        case requests.FindDelta(wanted=wanted):
            return batches.find_delta(network, options, wanted, control, context)
        case requests.Sweep(points=points, scale=scale):
            return batches.sweep(network, options, points, control, context, scale)
        case requests.Compare(choices=choices):
            return batches.compare(network, choices, control, context)
        case requests.ValueAlliance(rule=rule):
            return alliance.value_alliance(network, options, rule, control)
        case requests.StrikeDeal(start=start, shares=shares):
            return deal.strike_deal(network, options, start, shares, control, context)
        case requests.TraceFrontier(between=between, points=count):
            return frontier.trace_frontier(network, options, between, count, control)
        case requests.StressTest(plan=tested, scenarios=scenarios, futures=count, seed=seed):
            return stress_test(network, options, tested, scenarios, count, seed, control, context)
    raise TypeError(f"{type(request).__name__} is not a known request")


def _solve(
    network: Network, options: Options, positions: Positions, control: Control, context: Context
) -> Result:
    if not positions:
        return planning.find_plan(network, options, control, context)
    situation = moved(network, Situation(network.tables, options), positions)
    if context.is_preview:
        changed = resolve(situation.tables)
        context = preview_scale.estimated_context(context, network, options, positions, changed)
    else:
        changed = checked_network(situation.tables)
    return planning.find_plan(changed, situation.options, control, context)
