"""Studies and previews on networks with recipes and revenue."""

import re
from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.audit.audit import AuditError, audit
from clsc_desktop.analysis.studies import comparison
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import open_project, save_project
from tests.support.allies import allies
from tests.support.loops import circular_random, recipe, refurbishing, take_back, two_products
from tests.support.networks import priced
from tests.support.solving import solved

CHEAPEST = api.Options("cheapest")


def test_revenue_changes_neither_the_saving_nor_its_percentages():
    plain = allies([2, 4])
    prices = {(0, schema.DEMAND.index("price")): 50.0}
    before, after = map(api.alliance, (plain, editing.with_cells(plain, schema.DEMAND, prices)))
    assert after.saving == pytest.approx(before.saving) and "equal_saving" in before.shares
    assert after.verdict() == before.verdict() == "Together you save 20. C1 and C2 share Hub."
    for rule, split in before.shares.items():
        assert after.shares[rule] == pytest.approx({"C1": split["C1"] - 500, "C2": split["C2"]})
    assert all(sum(one.components.values()) == pytest.approx(one.cost) for one in after.coalitions)


def test_coalitions_run_shared_processors_at_cost():
    sites = [
        *({"site": f"{c} town", "role": "customer", "chain": c} for c in "AB"),
        *({"site": name, "role": "processor", "owner": "R"} for name in ("Grader", "Tip")),
    ]
    tables = take_back(
        Sites=sites,
        Demand=[{"customer": f"{c} town", "product": "Pack", "prior_returns": 10} for c in "AB"],
        Facilities=[{"site": "Grader", "fixed_cost": 100, "fee": 7}],
        Lanes=[*(priced(f"{c} town", "Grader", 1) for c in "AB"), priced("Grader", "Tip", 2)],
    )
    alliance = api.alliance(tables)
    assert (alliance.alone["A"], alliance.together) == pytest.approx((149, 198))
    assert all(
        sum(one.components.values()) == pytest.approx(one.cost) for one in alliance.coalitions
    )


def test_a_stress_test_draws_outlet_prices_and_names_the_recipe_that_runs_short():
    risk = api.risk(with_range(take_back(), "outlet_price:Good", 0.5), CHEAPEST, futures=40)
    cost = risk.plans[0].cost
    assert cost.mean == pytest.approx(49, abs=0.3) and 34 < cost.p5 < 42 < 56 < cost.p95 < 64
    tight = take_back(
        town={"prior_returns": None, "demand": 10, "demand_low": 5, "demand_high": 15},
        grade={"capacity": 10},
        Chains=[{"chain": "Company", "collection_rate": 1, "return_lag": 0}],
        more_Sites=[{"site": "Works", "role": "plant"}],
        more_Lanes=[priced("Works", "Town", 0)],
    )
    tight = editing.with_cells(tight, schema.RECIPES, {(0, 1): "used Pack"})
    (own, *_) = api.risk(tight, CHEAPEST, futures=40).plans
    assert (own.unserved, own.failures[0].cause) == (0.5, "for lack of capacity to run Grade")


@pytest.mark.parametrize("seed", [0, 1, 2, 3])
def test_a_preview_of_an_unmoved_plan_costs_the_same(seed):
    base = api.solve(circular_random(seed), api.Options("joint", gap=1e-6))
    context = replace(Context.on(base), is_preview=True)
    preview = execute(requests.Solve(base.tables, base.options, context, {"price": 1.0}), Control())
    assert preview.is_preview and preview.score == pytest.approx(base.score, rel=1e-4)


@pytest.mark.parametrize(
    ("stricter", "rule"),
    [
        (take_back(grade={"capacity": 9}), "processing"),
        (take_back(Outlets=[{"site": "Grader", "item": "Good", "capacity": 2}]), "outlet"),
        (take_back(Outlets=[]), "processing"),
        (take_back(Facilities=[{"site": "Tip", "capacity": 6}]), "capacity"),
        (
            take_back(Lanes=[priced("Town", "Grader", 1, capacity=9), priced("Grader", "Tip", 2)]),
            "lane_capacity",
        ),
        (take_back({"min_shipment": 8}), "min_shipment"),
        (take_back(town={"prior_returns": 11}), "returns"),
    ],
)
def test_the_audit_refuses_a_plan_under_a_stricter_rule(stricter, rule):
    with pytest.raises(AuditError) as caught:
        audit(resolve(stricter), solved(take_back()).plan)
    assert rule in [violation.rule for violation in caught.value.violations]


def test_the_audit_knows_the_balance_the_target_and_an_items_lane():
    result = solved(take_back())
    with pytest.raises(AuditError, match="balance"):
        audit(result.network, replace(result.plan, outlets=()))
    left = take_back(town={"uncollected_cost": 1})
    target = take_back(
        town={"uncollected_cost": 1}, Chains=[{"chain": "Company", "min_collected": 0.1}]
    )
    with pytest.raises(AuditError, match="min_collected"):
        audit(resolve(target), solved(left).plan)
    doors_only = two_products(Lanes=[priced("Works", "Shop", 1, item="Doors")])
    with pytest.raises(AuditError, match="lane"):
        audit(resolve(doors_only), solved(two_products()).plan)


EARNING = take_back(Outlets=[{"site": "Grader", "item": "Good", "price": 100}])  # A profit of 221.


def test_sweeps_and_comparisons_speak_of_profit():
    results = api.sweep(EARNING, "outlet_price", [1, 2], CHEAPEST)
    verdict = Curve("outlet_price", "Outlet prices", (1, 2), tuple(results)).verdict()
    assert "the total profit goes from 221 to 521" in verdict
    plans = dict(zip(("Now", "Dearer"), results, strict=True))
    table, shades = comparison.side_by_side(plans)
    assert table["Total profit"].tolist() == pytest.approx([221, 521]) and shades[1, 1] == 1
    assert comparison.verdict(plans).startswith('"Dearer" earns most, and "Now" 300 less.')


def test_a_stress_test_speaks_of_profit():
    risk = api.risk(with_range(EARNING, "outlet_price", 0.5), CHEAPEST, futures=40)
    low, high = (
        float(n) for n in re.findall(r"profit is between (\d+)\S* and (\d+)", risk.verdict())[0]
    )
    assert 71 < low < 150 < 290 < high < 371 and risk.plans[0].cost.mean < 0
    assert risk.sheets()["Risk candidates"]["Mean profit"][0] == pytest.approx(221, abs=3)


def test_a_frontier_speaks_of_profit_and_takes_its_share_of_the_costs():
    fleet = [{"vehicle": "Diesel", "co2_per_ton_km": 1}, {"vehicle": "Electric", "cost_per_ton": 2}]
    tables = two_products(Vehicles=fleet, Facilities=[{"site": "Works", "fixed_cost": 90}],
                          Demand=[{"customer": "Shop", "demand": 9, "price": 100}])  # fmt: skip
    frontier = api.frontier(tables, points=2)
    assert "Total profit would then fall by 18 (20.0 % of the costs)" in frontier.verdict()
    assert frontier.steps()["Total profit"].tolist() == pytest.approx([810, 792])


def test_a_demand_factor_of_0_does_not_make_a_product_the_used_one(tmp_path):
    tables = take_back(
        town={"demand": 2, "price": 20, "shortage_cost": 0},
        Recipes=recipe("Grade", {"used Pack": 1}, {"Pack": 1}),
        Processing=[{"site": "Grader", "recipe": "Grade"}],
        Outlets=[{"site": "Grader", "item": "Pack", "price": 5}],
    )
    (result,) = api.sweep(tables, "demand", [0], CHEAPEST)
    assert result.score == pytest.approx(10 - 50)
    save_project(Project(tables, accepted=result), tmp_path / "p.clsc")
    saved = open_project(tmp_path / "p.clsc").accepted
    assert audit(saved.network, saved.plan).chains_money == pytest.approx(-40)


def test_a_sweep_of_one_price_tells_prices_and_the_break_even():
    factors = (1, 1.5)
    results = tuple(api.sweep(refurbishing(), "outlet_price:Good", factors, CHEAPEST))
    curve = Curve("outlet_price:Good", "Outlet price of Good (×)", factors, results)
    assert curve.axis == "Outlet price of Good (EUR)"
    assert curve.verdict().endswith(
        "Between 100 EUR and 150 EUR it adds Workshop; it does without Tip: the two plans break "
        "even at 120 EUR. A third plan may beat both there, which a finer sweep would show."
    )
    table = curve.sheets()["Sweeps"]
    assert table[["Value", "Price", "Money is"]].to_numpy().tolist()[1] == [1.5, 150, "profit"]
    assert table["Money"].tolist() == pytest.approx([1e7 - 1000, 1e7 + 2000])


@pytest.mark.parametrize(
    ("tables", "lever", "values", "words"),
    [
        (refurbishing(130), "demand", (0, 2), "profit goes from 0 EUR to 20,000,000 EUR."),
        (refurbishing(130), "price", (0, 2), "profit goes from 0 EUR to 20,000,000 EUR."),
        (EARNING, "outlet_price", (0, 1), "cost goes from 79 to a profit of 221."),
        (EARNING, "outlet_price", (1, 0), "profit goes from 221 to a cost of 79."),
    ],
)
def test_a_sweep_speaks_of_each_end_as_its_table_does(tables, lever, values, words):
    curve = Curve(lever, lever, values, tuple(api.sweep(tables, lever, values, CHEAPEST)))
    assert words in curve.verdict()
    assert "-" not in str(curve.sheets()["Sweeps"]["Money"].tolist())


def test_a_sweep_of_several_prices_keeps_its_factors():
    tables = take_back(more_Outlets=[{"site": "Grader", "item": "Scrap", "price": 1}])
    results = tuple(api.sweep(tables, "outlet_price", (1, 2), CHEAPEST))
    assert Curve("outlet_price", "", (1, 2), results).verdict().startswith("From 1 to 2, ")
