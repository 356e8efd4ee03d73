"""The scale follows the network."""

import random
from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise.following import followed
from clsc_desktop.analysis.compromise.satisfaction import Optimum, Span
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.variation.levers import SITES, Situation, levers_of, moved
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.context import Context, FixedScale, NewScale
from clsc_desktop.methods.running.control import Control
from tests.support.layered import layered_random
from tests.support.networks import OUTSIDE, case, depots, line, small_random
from tests.support.samples import sample

PLANT_LOCATION = OUTSIDE / "plant_location" / "converted.xlsx"
GOALS = [
    {"actor": "A", "best": 20, "worst": 30},
    {"actor": "Suppliers", "best": 30, "worst": 10},
]


def what_if(base, **positions):
    options = replace(base.options, weights=base.weights or None)
    return execute(requests.Solve(base.tables, options, Context.on(base), positions), Control())


def ends(result):
    return {name: (span.best, span.worst) for name, span in result.scale.items()}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (Optimum(100, 400), Optimum(-20, 200), (-25, -45)),  # A profit passes through zero.
        (Optimum(100, 0), Optimum(150, 200), (140, 100)),
        (Optimum(100, 400), Optimum(-50, 0), (-60, -100)),
    ],
)
def test_each_end_keeps_its_distance_in_proportion_to_the_turnover(old, new, expected):
    scale = {"A": Span(20, 30), "Suppliers": Span(90, 50, is_aspiration=True)}
    after = followed(checked_network(line()), scale, {"Suppliers": old}, {"Suppliers": new}, 1e-3)
    assert after == {"A": Span(20, 30), "Suppliers": Span(*expected, is_aspiration=True)}


def test_goals_follow_too_whatever_they_say():
    """The chain's optimum goes from 20 to 40. The supplier's stays 400, as its capacity does."""
    result = what_if(api.solve(line(Goals=GOALS)), demand=2.0)
    assert ends(result) == {"A": pytest.approx((40, 60)), "Suppliers": pytest.approx((30, 10))}
    assert (result.status, result.figures.chains_money) == ("optimal", pytest.approx(40))
    assert result.tables[schema.GOALS] == (("A", 40, 60), ("Suppliers", 30, 10))


def test_the_optima_are_within_the_premium():
    (result,) = api.sweep(line({"max_premium": 0.5}), "demand", [2], api.Options("maxmin", gap=0))
    assert ends(result) == {"A": pytest.approx((40, 60)), "Suppliers": pytest.approx((60, 40))}


def test_an_actor_without_an_optimum_keeps_its_scale():
    tables = line(Goals=GOALS, Offers=[{"site": "Mine", "part": "Ore", "price": 4}])
    (result,) = api.sweep(tables, "supplier_price", [0.9])
    assert ends(result) == {"A": pytest.approx((18, 27)), "Suppliers": (30, 10)}


def test_a_lever_of_the_options_keeps_the_scale():
    base = api.solve(line(), api.Options(delta=0.4))
    assert what_if(base, delta=0.2).scale == base.scale


def test_the_appliance_network_has_a_plan_at_every_demand():
    results = api.sweep(case("appliances-1"), "demand", [0.7, 0.9, 1.03, 1.25])
    assert [result.status for result in results] == ["optimal"] * 4
    assert all(0.7 < result.satisfaction["Norvane"] < 0.8 for result in results)


def test_one_chains_demand_leaves_the_satisfactions_on_their_scale():
    (result,) = api.sweep(case("appliances-1"), "demand:Norvane", [0.5])
    assert 0.6 - 1e-6 <= result.satisfaction["Norvane"] <= 1.001


@pytest.mark.skipif(not PLANT_LOCATION.exists(), reason="other people's data is absent")
def test_an_actor_with_no_conflict_is_still_optimised():
    tables = api.load(PLANT_LOCATION)
    following = api.sweep(tables, "demand", [0.8, 1.05])
    fixed = api.sweep(tables, "demand", [0.8], scale="fixed")
    costs = [result.figures.chains_money for result in (*following, *fixed)]
    assert costs == pytest.approx([74_983_000, 97_460_550, 74_983_000], abs=1e-3)
    assert all(s.tons == pytest.approx(round(s.tons), abs=1e-6) for s in fixed[0].plan.shipments)


@pytest.mark.parametrize("scale", ["follow", "fixed"])
def test_slack_in_an_uncontested_scale_is_not_wasted(scale):
    sites = [
        {"site": name, "role": role, "chain": "A"}
        for name, role in (("Mine", "supplier"), ("Works", "plant"), ("Shop", "customer"))
    ]
    tables = line(Sites=sites, Stock=[{"plant": "Works", "part": "Ore", "max_stock": 50}])
    (result,) = api.sweep(tables, "demand", [0.5], scale=scale)
    assert result.figures.chains_money == pytest.approx(10)


def test_a_broken_promise_is_not_called_no_plan():
    base = api.solve(line(), api.Options(delta=0.4))
    nearest = what_if(base, delta=0.9)
    assert (nearest.is_nearest, nearest.status, nearest.highest_delta) == (True, "feasible", 0.5)
    assert nearest.satisfaction == pytest.approx({"A": 0.5, "Suppliers": 0.5}, abs=2e-3)
    assert api.solve(line(), api.Options(delta=0.9)).quality == "No plan keeps every promise"
    assert what_if(base, demand=50.0).quality == "No plan exists"


def test_a_preview_estimates_the_scale():
    base = api.solve(case("paper-1"))
    context = replace(Context.on(base), is_preview=True)
    preview = execute(
        requests.Solve(base.tables, base.options, context, {"demand": 0.8}), Control()
    )
    exact = what_if(base, demand=0.8)
    assert exact.scale["SC1"].best < 0.9 * base.scale["SC1"].best
    for name, pair in ends(exact).items():
        assert ends(preview)[name] == pytest.approx(pair, rel=0.1)


@pytest.mark.parametrize(
    ("make", "seed", "method", "premium"),
    [
        (small_random, 1, "guaranteed", None),
        sample(small_random, 4, "maxmin", 0.3, is_usual=False),
        sample(small_random, 5, "torabi", None, is_usual=False),
        sample(layered_random, 7, "cheapest", None, is_usual=False),
    ],
)
def test_every_lever_gives_what_a_fresh_solve_gives_on_the_reported_scale(
    make, seed, method, premium
):
    tables, draw = make(seed).with_setting("max_premium", premium), random.Random(seed)
    base = api.solve(tables, api.Options(method, delta=0.2))
    start = Situation(tables, replace(base.options, weights=base.weights))
    levers, solved = levers_of(base.network, start), 0
    for name, lever in levers.items():
        value = round(draw.uniform(max(lever.low, 0.05), lever.high), 2)
        value = float(round(value)) if lever.group == SITES or lever.is_whole else value
        result, changed = what_if(base, **{name: value}), moved(base.network, start, {name: value})
        request = requests.Solve(
            changed.tables,
            changed.options,
            Context(scaling=FixedScale(result.scale) if result.scale else NewScale()),
        )
        fresh = execute(request, Control())
        assert result.blames_promises == fresh.blames_promises, name
        if fresh.plan is None:
            assert result.is_nearest or result.quality == fresh.quality == "No plan exists", name
            continue
        solved += 1
        size = 1.0 if result.options.is_compromise else fresh.score
        assert result.score == pytest.approx(fresh.score, abs=0.001 * size), name
        if lever.group != SITES:
            back = what_if(base, **{name: lever.start})
            assert back.scale == base.scale
            assert back.score == pytest.approx(base.score, abs=0.001 * size), name
    assert solved > 0.7 * len(levers)


def test_cost_against_the_number_of_depots():
    tables = depots(
        Facilities=[{"site": "North", "capacity": 6}],
        Groups=[{"group": "Hubs", "min_open": 2, "max_open": 2}],
    )
    results = api.sweep(tables, "max_open:Hubs", [0, 1, 2], api.Options("cheapest"))
    assert [result.score for result in results] == [None, pytest.approx(50), pytest.approx(38)]
    assert results[0].reasons[0].code == "group_short"
    (one,) = api.sweep(depots(Facilities=[{"site": "North", "capacity": 6}]), "max_open:depot", [1])
    assert one.figures.chains_money == pytest.approx(50)
    with pytest.raises(api.InputError, match="whole number"):
        api.sweep(tables, "max_open:Hubs", [1.5])


def test_max_distance_is_varied_for_all_customers():
    results = api.sweep(depots(shop={"max_distance": 30}), "max_distance", [10, 50, 90])
    costs = [result.figures and result.figures.chains_money for result in results]
    assert costs == [None, pytest.approx(50), pytest.approx(30)]


@pytest.mark.parametrize("premium", [0.05, 0.5])
def test_a_new_cost_limit_gives_what_solving_with_it_gives(premium):
    options = api.Options(delta=0.45)
    result = what_if(api.solve(line({"max_premium": 0.1}), options), max_premium=premium)
    assert result.scale == api.solve(line({"max_premium": premium}), options).scale
    assert result.status == "optimal"
