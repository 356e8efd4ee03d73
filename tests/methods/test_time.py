"""What stands when time runs out, and going on from there."""

import threading
from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.tables import schema
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.planning import payoff, planning
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from tests.support.networks import case, paper_sized, small_random, warehouses


@pytest.fixture
def deaf_solver(monkeypatch):
    """The real search, which then ignores the clock until the test is over."""
    released, finish = threading.Event(), solver._Search.finish

    def hang(search):
        released.wait()
        finish(search)

    monkeypatch.setattr(solver._Search, "finish", hang)
    yield
    released.set()


def test_the_limit_holds_in_api_and_for_each_point_though_the_solver_does_not_end(deaf_solver):
    options = api.Options("cheapest", gap=0.0, time_limit=3)
    results = api.sweep(small_random(3), "freight", [1.0], options)
    results.append(api.solve(small_random(3), options))
    assert [(result.status, result.gap > 0) for result in results] == [("feasible", True)] * 2


def test_rows_for_which_time_ran_out_borrow_a_plan_and_the_compromise_has_one(monkeypatch):
    optimise = payoff._Payoff._optimise

    def out_of_time_for_a_chain(table, actor, budget):
        optimise(table, actor, Budget(deadline=0.0) if actor == "SC1" else budget)

    monkeypatch.setattr(payoff._Payoff, "_optimise", out_of_time_for_a_chain)
    result = api.solve(paper_sized(1).with_rows(schema.GOALS, ()), api.Options(delta=0.3))
    rows = result.payoff.rows
    assert rows["SC1"]["SC1"] == min(row["SC1"] for name, row in rows.items() if name != "SC1")
    assert (result.status, result.payoff.unproved) == ("optimal", ["SC1"])
    assert "The best of SC1 was not proved in time." in result.notes


def stopped_at_its_first_plan():
    control = Control(lambda event: isinstance(event, Result) and control.stop.set())
    request = requests.Solve(
        case("regional-1"), api.Options(delta=0.4), Context.for_the_window(None)
    )
    return execute(
        replace(request, context=replace(request.context, wants_least_costs=False)), control
    )


@pytest.mark.parametrize("is_kept", [True, False])
def test_keep_searching_goes_on_from_the_plan_and_the_bound(is_kept):
    first = stopped_at_its_first_plan()
    assert first.may_improve
    if not is_kept:  # As when the project has been opened again.
        planning._unfinished.clear()
    seen, request = [], requests.Solve.going_on_from(first)
    request = replace(request, context=replace(request.context, wants_least_costs=False))
    searches, build = [], solver._Search.__init__
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver._Search, "__init__", lambda *given: searches.append(build(*given)))
        last = execute(request, Control(lambda e: isinstance(e, Result) and seen.append(e)))
    assert (last.status, last.scale, len(searches)) == ("optimal", first.scale, int(not is_kept))
    assert last.score == pytest.approx(3.0032, abs=0.001)
    assert all(first.score - 1e-9 <= r.score <= r.bound <= first.bound for r in seen)


def test_with_time_for_one_row_alone_the_compromise_starts_from_its_plan(monkeypatch):
    optimise, plans = payoff._Payoff._optimise, []

    def only_for_a_chain(table, actor, budget):
        optimise(table, actor, budget if actor == "SC1" else Budget(deadline=0.0))

    def no_time_for_any_step(search):
        if not search.formulation.question.is_money:
            plans.append(search.best.solution)
            search.renew(Budget(deadline=0.0), None)
        return steps(search)

    steps = solver._Search._steps
    monkeypatch.setattr(payoff._Payoff, "_optimise", only_for_a_chain)
    monkeypatch.setattr(solver._Search, "_steps", no_time_for_any_step)
    result = api.solve(paper_sized(1).with_rows(schema.GOALS, ()))
    assert plans[0] and result.plan and not result.broken_promises


def test_one_company_keeps_searching_from_its_bound_under_any_method():
    control = Control(lambda event: isinstance(event, Result) and event.gap and control.stop.set())
    first = execute(
        requests.Solve(warehouses(12, 40), api.Options(), Context(may_go_on=True)), control
    )
    last = execute(requests.Solve.going_on_from(first), Control())
    assert (first.status, last.status, last.score) == ("feasible", "optimal", 1)
    assert last.figures.chains_money < first.figures.chains_money
