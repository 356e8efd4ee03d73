from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise.negotiation import RatioRange, ratios
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.tables import schema
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.planning import questions
from clsc_desktop.methods.running.context import Context, FixedScale
from clsc_desktop.methods.running.control import Control
from clsc_desktop.optimization.model.instance import instance_of
from tests.support import textbook
from tests.support.networks import case, line, small_random

COMPROMISES = [name for name, method in METHODS.items() if method.is_compromise]
OWN_MINE = [
    {"site": "Mine", "role": "supplier", "chain": "A"},
    {"site": "Works", "role": "plant", "chain": "A"},
    {"site": "Shop", "role": "customer", "chain": "A"},
]


def run(request):
    return execute(request, Control())


def test_the_payoff_table_with_its_tie_break():
    result = run(requests.SolvePayoff(case("messy/clean"), api.Options(gap=1e-6, time_limit=600)))
    worst = {n: round(result.payoff.extremes(result.network, n)[1]) for n in result.network.actors}
    assert worst == {
        "SC1": 963_512,
        "SC2": 1_013_022,
        "Suppliers": 209_118,
        "Centers": -4_903,
        "Logistics": 65_918,
    }


@pytest.mark.parametrize(
    ("options", "mu", "score"),
    [
        (api.Options("guaranteed", delta=0.5), 0.5, 1.0),
        (api.Options("maxmin"), 0.5, 0.5),
        (api.Options("sakawa", delta=0.8), 0.8, 0.2),
        (api.Options("sakawa", delta=0.2, floors={"Suppliers": 0.3}), 0.7, 0.7),
        (api.Options("torabi"), 0.5, 0.5),
        (api.Options("selim"), 0.5, 0.7 * 0.5),
    ],
)
def test_one_chain_against_one_follower(options, mu, score):
    """The chain pays from 20 to 400 and the supplier gets it, so their satisfactions sum to 1."""
    result = api.solve(line(), replace(options, gap=1e-6))
    assert result.satisfaction == pytest.approx({"A": mu, "Suppliers": 1 - mu}, abs=1e-4)
    assert result.score == pytest.approx(score, abs=1e-4)


@pytest.mark.parametrize("method", COMPROMISES)
def test_an_actor_with_no_conflict_is_held_at_its_best(method):
    result = api.solve(line(Sites=OWN_MINE), api.Options(method))
    assert (result.status, result.satisfaction) == ("optimal", {"A": 1.0})
    assert result.figures.chains_money == pytest.approx(20)
    assert "No conflict for A" in result.notes[0]


@pytest.mark.parametrize("weight", [0.0, 1.0])
def test_a_weight_of_0_or_1(weight):
    (result,) = api.sweep(case("paper-1"), "weight:Suppliers", [weight], api.Options(delta=0.4))
    assert (result.status, result.weights["Suppliers"]) == ("optimal", weight)
    assert result.satisfaction["Suppliers"] >= 0.4 * weight - 1e-6


@pytest.mark.parametrize(
    ("seed", "options"),
    [
        (28, {"method": "maxmin"}),
        (31, {"method": "maxmin"}),
        (5, {"method": "weighted"}),
        (1, {"method": "sakawa", "delta": 0.3}),
        (39, {"method": "torabi", "gamma": 1.0}),
    ],
)
def test_after_the_second_phase_nobody_can_gain_for_free(seed, options):
    result = api.solve(small_random(seed), api.Options(**options))
    instance = instance_of(result.network)
    everyone_kept = questions.second_phase(instance, result.scale, result.figures, 0.0)
    contested = {name: span for name, span in result.scale.items() if not span.is_held}
    assert len(contested) > 1
    for name, span in contested.items():
        own = 1 / (span.best - span.worst) * instance.ledger.objective(name)
        most = textbook.optimum(instance, replace(everyone_kept, figure=own))
        assert most - span.worst / (span.best - span.worst) <= result.satisfaction[name] + 0.001


def test_a_goal_caps_the_score_and_the_second_phase_keeps_the_rest():
    goals = [
        {"actor": "A", "best": 300, "worst": 400},
        {"actor": "Suppliers", "best": 40, "worst": 20},
    ]
    result = api.solve(line(Goals=goals))
    assert (result.score, result.payoff) == (pytest.approx(2), None)
    assert min(result.satisfaction.values()) >= 1 - 1e-6
    assert any("better than the best in its Goals" in note for note in result.notes)


def test_a_fixed_scale_stays_and_gives_no_saving_away():
    (cheaper,) = api.sweep(line(), "supplier_price", [0.5], api.Options("best", actor="A"))
    assert cheaper.score == pytest.approx(10)
    (kept,) = api.sweep(line(), "supplier_price", [0.5], api.Options("maxmin"), scale="fixed")
    assert kept.scale["A"].worst == pytest.approx(400, rel=1e-3)
    points = ({"supplier_price": 0.5},)
    (rescaled,) = run(
        requests.Sweep(line(), api.Options("maxmin"), points=points, scale="recompute")
    )
    assert rescaled.scale["A"].worst == pytest.approx(200, rel=1e-3)


def test_too_high_a_delta_gets_the_highest_as_its_reason():
    result = api.solve(line(), api.Options(delta=0.9))
    assert (result.status, result.highest_delta) == ("infeasible", 0.5)
    assert "0.5" in result.reasons[0].message
    assert api.solve(line(), api.Options(delta=result.highest_delta)).status == "optimal"


def test_goals_that_cannot_all_be_kept_are_named():
    goals = [
        {"actor": "A", "best": 20, "worst": 50},
        {"actor": "Suppliers", "best": 400, "worst": 80},
    ]
    (reason,) = api.solve(line(Goals=goals), api.Options("maxmin")).reasons
    assert "by 30" in reason.message
    assert reason.place.table == schema.GOALS.name


def test_a_what_if_that_breaks_a_promise_still_shows_its_cost():
    goals = [
        {"actor": "A", "best": 20, "worst": 30},
        {"actor": "Suppliers", "best": 30, "worst": 10},
    ]
    base = api.solve(line(Goals=goals))
    result = run(
        requests.Solve(
            base.tables,
            base.options,
            replace(Context.on(base), scaling=FixedScale(base.scale)),
            {"demand": 2.0},
        )
    )
    assert (result.figures.chains_money, result.broken_promises) == (pytest.approx(40), ["A"])
    assert "A misses its floor of 0.6 by 16" in result.reasons[0].message


def test_a_preview_keeps_the_sites_and_claims_no_bound():
    base = api.solve(case("paper-1"))
    context = replace(Context.on(base), is_preview=True)
    preview = run(requests.Solve(base.tables, base.options, context, {"delta": 0.5}))
    assert (preview.is_preview, preview.status, preview.bound) == (True, "feasible", None)
    assert set(preview.plan.open) <= set(base.plan.open)
    assert base.score < preview.score <= api.solve(base.tables, api.Options(delta=0.5)).bound


def test_find_delta_lands_in_the_range():
    result = run(requests.FindDelta(line(), api.Options(), wanted=RatioRange(0.5, 0.6)))
    assert 0.5 <= round(ratios(result.satisfaction, ["A"])["Suppliers"], 9) <= 0.6


def test_find_delta_says_so_when_the_range_is_out_of_reach():
    """The supplier has its goal at 20, so its ratio can never fall below 1."""
    goals = [{"actor": "Suppliers", "best": 20, "worst": 0}]
    result = run(requests.FindDelta(line(Goals=goals), api.Options(), wanted=RatioRange(0.5, 0.6)))
    assert result.notes[0].startswith("No δ gives a ratio from 0.5 to 0.6")


def test_a_profit_without_limit_is_refused_but_cheapest_works():
    tables = line(Offers=[{"site": "Mine", "part": "Ore", "price": 4}])
    for options in (api.Options(), api.Options("best", actor="Suppliers")):
        with pytest.raises(api.InputError, match=r"capacity in Offers.*max_stock in Stock"):
            api.solve(tables, options)
    for options in (api.Options("cheapest"), api.Options("best", actor="A")):
        assert api.solve(tables, options).score == pytest.approx(20, rel=1e-3)


@pytest.mark.parametrize(
    "options",
    [
        {"delta": 1.5},
        {"method": "best"},
        {"method": "best", "actor": "B"},
        {"gap": -1.0},
        {"time_limit": 0.0},
        {"weights": {"Suppliers": 0.0}},
        {"method": "sakawa", "floors": {"A": 0.2}},
    ],
)
def test_bad_options_are_bad_input(options):
    with pytest.raises(api.InputError) as caught:
        api.solve(line(), api.Options(**options))
    assert [problem.code for problem in caught.value.problems] == ["bad_option"]
