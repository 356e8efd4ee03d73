"""Recipes, outlets and returns, each on a network that can be worked out by hand."""

from itertools import pairwise

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import editing, schema
from tests.support.loops import recipe, take_back
from tests.support.networks import lane, line, priced, tables_of
from tests.support.solving import TWO, amounts, cost_of, solved

MELT = recipe("Melt", {"Scrap": 1}, {"Metal": 0.5})


def reason_for(tables):
    result = api.solve(tables, api.Options("cheapest"))
    assert result.status == "infeasible"
    return result.reasons[0]


def test_returns_pass_through_two_steps():
    result = solved(take_back())
    assert amounts(result) == {"transport": 24, "handling": 55, "revenue": 30}
    assert [(s.item, s.used, s.tons) for s in result.plan.shipments] == [
        ("Pack", True, 10),
        ("Scrap", False, 7),
    ]
    assert [(run.recipe, run.tons) for run in result.plan.runs] == [("Grade", 10), ("Bury", 7)]
    assert [(sale.item, sale.tons) for sale in result.plan.outlets] == [("Good", 3)]


def test_without_lanes_those_exist_on_which_something_can_travel():
    places = {"Town": "customer", "Grader": "processor", "Tip": "processor"}
    sites = [
        {"site": n, "role": role, "latitude": 50, "longitude": 8} for n, role in places.items()
    ]
    result = solved(take_back(Sites=sites, Lanes=[]))
    assert list(result.network.lanes) == [("Town", "Grader"), ("Grader", "Tip")]
    assert result.score == pytest.approx(25)


def test_the_figures_of_facilities_count_runs():
    rows = [{"site": "Tip", "unit_cost": 1, "fixed_cost": 4, "capacity": 7}]
    assert (
        cost_of(take_back(Facilities=rows, Items=[{"item": "Scrap", "weight": 3}])) == 49 + 28 + 11
    )
    assert (
        "Tip lacks 1 runs" in reason_for(take_back(Facilities=[rows[0] | {"capacity": 6}])).message
    )


def test_a_recipes_capacity_sends_the_rest_the_dearer_way():
    melting = {"site": "Grader", "recipe": "Melt", "capacity": 2}
    metal = {"site": "Grader", "item": "Metal", "price": 4}
    tables = take_back(more_Recipes=MELT, more_Processing=[melting], more_Outlets=[metal])
    assert cost_of(tables) == 49 - 2 * (7 + 2)
    reason = reason_for(take_back(grade={"capacity": 8}))
    assert reason.message == "Grader would have to run Grade 2 more times."
    assert (reason.place.table, reason.place.row, reason.place.column) == (
        "Processing",
        0,
        "capacity",
    )


def test_an_outlet_has_a_capacity_and_a_price_below_zero_is_disposal():
    fee = {"site": "Grader", "item": "Scrap", "price": -3, "capacity": 5}
    result = solved(take_back(more_Outlets=[fee]))
    assert amounts(result) == {"transport": 14, "handling": 30, "revenue": 30, "disposal": 15}
    reason = reason_for(take_back(Outlets=[{"site": "Grader", "item": "Good", "capacity": 1}]))
    assert "sell 2 t more of Good" in reason.message and reason.place.table == "Outlets"


def test_outputs_appear_after_the_lag_even_at_a_closed_site_and_never_vanish():
    rows = [{"site": "Grader", "fixed_cost": 100}]
    early = take_back(town={"period": "1"}, grade={"lag": 1}, Periods=TWO, Facilities=rows)
    result = solved(early)
    assert (result.score, result.plan.outlets[0].period) == (pytest.approx(149), "2")
    assert ("Grader", "2") not in result.plan.open
    late = solved(take_back(town={"period": "2"}, grade={"lag": 5}, Periods=TWO))
    assert (late.score, late.plan.outlets[0].period) == (pytest.approx(49), "2")


def test_a_processor_is_no_way_through():
    """Scrap could reach Tip for nothing by way of Mill, which both takes and gives it."""
    mill = recipe("Mill", {"Scrap": 1}, {"Scrap": 1})
    tables = take_back(
        more_Sites=[{"site": "Mill", "role": "processor"}],
        more_Recipes=[mill[0] | mill[1]],
        more_Processing=[{"site": "Mill", "recipe": "Mill", "unit_cost": 1.5}],
        more_Lanes=[priced("Grader", "Mill", 0), priced("Mill", "Tip", 0)],
    )
    assert cost_of(tables) == 49 - 7 * 0.5


def test_a_shared_processor_earns_the_fees_and_the_outlets_and_pays_the_return_leg():
    rows = [{"site": "Grader", "fee": 1}]
    result = solved(take_back(grader={"owner": "R"}, grade={"fee": 3}, Facilities=rows))
    assert amounts(result) == {"transport": 14, "handling": 35, "fees": 40}
    assert amounts(result, "R") == {"sales": 40, "revenue": 30, "transport": 10, "handling": 20}
    assert result.figures.net_cost == pytest.approx(49)


def test_two_chains_share_a_recipes_capacity_and_keep_their_goods_apart():
    sites = [
        *({"site": f"{c} town", "role": "customer", "chain": c} for c in "AB"),
        {"site": "Grader", "role": "processor", "owner": "R"},
        {"site": "Tip", "role": "processor", "owner": "R"},
    ]
    towns = [
        {"customer": f"{c} town", "product": "Pack", "prior_returns": 10, "uncollected_cost": cost}
        for c, cost in (("A", 50), ("B", 20))
    ]
    lanes = [
        priced("A town", "Grader", 1),
        priced("B town", "Grader", 1),
        priced("Grader", "Tip", 2),
    ]
    result = solved(
        take_back(grade={"capacity": 14}, Sites=sites, Demand=towns, Lanes=lanes), "joint"
    )
    assert result.score == pytest.approx(14 * 4.9 + 6 * 20)
    assert {(r.chain, r.tons) for r in result.plan.runs if r.recipe == "Bury"} == {
        ("A", 7),
        ("B", 2.8),
    }


def test_a_recipe_is_a_group():
    tables = take_back(
        more_Sites=[{"site": "Spare", "role": "processor"}],
        more_Processing=[{"site": "Spare", "recipe": "Bury"}],
        Facilities=[{"site": "Spare", "fixed_cost": 6}],
        Groups=[{"group": "Bury", "min_open": 2}],
    )
    assert cost_of(tables) == 55


def test_returns_stay_where_that_is_cheaper_down_to_the_target():
    assert cost_of(take_back(town={"uncollected_cost": 6})) == 49
    assert amounts(solved(take_back(town={"uncollected_cost": 3}))) == {"uncollected": 30}
    target = [{"chain": "Company", "min_collected": 0.6}]
    result = solved(take_back(town={"uncollected_cost": 3}, Chains=target))
    assert (result.score, result.plan.uncollected[0].tons) == pytest.approx((6 * 4.9 + 12, 4))


def test_a_target_that_cannot_be_met_is_named_where_no_one_capacity_would_do():
    target = [{"chain": "Company", "min_collected": 0.6}]
    tables = take_back(
        town={"uncollected_cost": 3}, Chains=target, Lanes=[priced("Grader", "Tip", 2)]
    )
    no_lane, reason = api.solve(tables, api.Options("cheapest")).reasons
    assert no_lane.code == "no_source"
    assert reason.message == "Company stays 6 t below its min_collected."
    assert reason.place.column == "min_collected"


def loop(**changes):
    """Works makes 10 A of Ore at 4 each. Half come back, and Shop floor makes each new for 1."""
    sheets = {
        "Chains": [{"chain": "A", "collection_rate": 0.5, "return_lag": 0}],
        "more_Sites": [{"site": "Floor", "role": "processor"}],
        "Recipes": recipe("Refurbish", {"used A": 1}, {"A": 1}),
        "Processing": [{"site": "Floor", "recipe": "Refurbish", "unit_cost": 1}],
        "more_Lanes": [lane("Shop", "Floor"), lane("Floor", "Shop")],
    }
    return line(**sheets | changes)


def test_a_used_product_becomes_a_new_one():
    result = solved(loop())
    assert result.score == pytest.approx(5 * 2 + 5)
    assert {(s.origin, s.used) for s in result.plan.shipments if "Floor" in s.lane} == {
        ("Shop", True),
        ("Floor", False),
    }


def test_an_item_has_its_own_collection_rate_and_the_lever_moves_it():
    tables = loop(Items=[{"item": "A", "collection_rate": 0.2}])
    assert cost_of(tables) == 8 * 2 + 2
    (doubled,) = api.sweep(tables, "collection_rate", [2], api.Options("cheapest"))
    assert doubled.score == pytest.approx(6 * 2 + 4)


def test_a_recipe_takes_a_product_from_the_plants_until_the_button_gives_it_back():
    tables = loop(Parts=[], Offers=[], Items=[{"item": "A", "collection_rate": 0.5}])
    (warning,) = (one for one in check(tables) if one.code == "not_made_by_plants")
    assert api.solve(tables, api.Options("cheapest")).status == "infeasible"
    assert cost_of(editing.with_fix(tables, warning.fix)) == 5


def test_a_supplier_offers_a_material():
    tables = take_back(
        more_Sites=[{"site": "Kiln", "role": "supplier"}],
        more_Recipes=recipe("Bury", {"Lime": 0.5}),
        Offers=[{"site": "Kiln", "part": "Lime", "price": 4}],
        more_Lanes=[priced("Kiln", "Tip", 2)],
    )
    assert cost_of(tables) == 49 + 3.5 * 6


def test_many_steps_may_multiply_a_quantity_far_beyond_the_data():
    names = ["Pack", "Kilos", "Grams"]
    steps = [
        recipe(f"Make {a}", {b: 100}, {a: 1})
        for a, b in zip(names, [*names[1:], "Dust"], strict=True)
    ]
    tables = take_back(
        town={"prior_returns": None, "demand": 1, "shortage_cost": None},
        settings={"allow_surplus": "yes"},
        more_Sites=[{"site": "Pit", "role": "supplier"}],
        Recipes=[row for rows in steps for row in rows],
        Processing=[{"site": "Grader", "recipe": f"Make {name}"} for name in names],
        Offers=[{"site": "Pit", "part": "Dust", "price": 1e-4}],
        Outlets=[],
        Lanes=[priced("Pit", "Grader", 0), priced("Grader", "Town", 0)],
    )
    assert cost_of(tables) == 100


@pytest.mark.parametrize("method", ["cheapest", "joint", "maxmin"])
def test_money_without_end_is_refused_with_the_limit_to_fill_in(method):
    tables = take_back(
        more_Recipes=recipe("Conjure", {}, {"Good": 1}),
        more_Processing=[{"site": "Grader", "recipe": "Conjure", "unit_cost": 9}],
    )
    with pytest.raises(api.InputError, match="Conjure could run without end") as caught:
        api.solve(tables, api.Options(method))
    place = caught.value.problems[0].place
    assert (place.table, place.row, place.column) == ("Outlets", 0, "capacity")
    assert cost_of(editing.with_cells(tables, schema.OUTLETS, {(0, 4): 5.0})) == 47


def test_an_output_with_nowhere_to_go_is_the_reason_for_no_plan():
    result = api.solve(take_back(Outlets=[]), api.Options("cheapest"))
    assert any("Good, which has nowhere to go" in reason.message for reason in result.reasons)


@pytest.mark.parametrize("dear", [5, 1000])
def test_a_site_with_a_lag_opens_before_the_demand(dear):
    tables = tables_of(
        Periods=[*TWO, {"period": "3"}],
        Sites=[
            *({"site": n, "role": "processor"} for n in ("Fast", "Slow")),
            {"site": "Shop", "role": "customer"},
        ],
        Facilities=[{"site": name, "fixed_cost": 100, "capacity": 50} for name in ("Fast", "Slow")],
        Recipes=recipe("Make", {}, {"Pack": 1}),
        Processing=[
            {"site": "Fast", "recipe": "Make", "unit_cost": dear},
            {"site": "Slow", "recipe": "Make", "lag": 1},
        ],
        Demand=[{"customer": "Shop", "product": "Pack", "period": "2", "demand": 10}],
        Lanes=[priced(name, "Shop", 0) for name in ("Fast", "Slow")],
    )
    result = solved(tables)
    assert (result.score, result.plan.open) == (pytest.approx(100), (("Slow", "1"),))


@pytest.mark.parametrize("steps", [2, 3])
def test_low_yields_without_limits_do_not_hide_the_cheaper_way(steps):
    names = [*(f"Ore {n}" for n in range(steps)), "Pack"]
    rows = [row for a, b in pairwise(names) for row in recipe(f"Make {b}", {a: 5}, {b: 1})]
    roles = {"Pit": "supplier", "Mill": "processor", "Works": "plant", "Shop": "customer"}
    tables = tables_of(
        Sites=[{"site": name, "role": role} for name, role in roles.items()],
        Facilities=[{"site": "Mill", "fixed_cost": 500}],
        Production=[{"plant": "Works", "product": "Pack", "unit_cost": 100}],
        Recipes=rows,
        Processing=[{"site": "Mill", "recipe": f"Make {name}"} for name in names[1:]],
        Outlets=[{"site": "Mill", "item": "Pack", "price": 1}],
        Offers=[{"site": "Pit", "part": "Ore 0", "price": 25 / 5**steps}],
        Demand=[{"customer": "Shop", "product": "Pack", "demand": 10}],
        Lanes=[priced("Pit", "Mill", 0), priced("Mill", "Shop", 0), priced("Works", "Shop", 0)],
    )
    assert cost_of(tables) == 750


def test_a_target_over_many_sources():
    towns = [f"Town {number}" for number in range(1200)]
    tables = take_back(
        Chains=[{"chain": "Company", "min_collected": 0.5}],
        more_Sites=[{"site": town, "role": "customer"} for town in towns],
        Demand=[
            {"customer": t, "product": "Pack", "prior_returns": 1, "uncollected_cost": 0}
            for t in towns
        ],
        more_Lanes=[priced(town, "Grader", 1) for town in towns],
    )
    assert cost_of(tables) == 600 * 4.9


def test_a_target_counts_only_the_returns_of_what_is_delivered():
    """Of a demand of 10, only 6 can be made. Half of those come back, and two thirds must."""
    chain = {"chain": "A", "collection_rate": 0.5, "return_lag": 0, "min_collected": 2 / 3}
    tables = loop(
        Chains=[chain],
        Recipes=recipe("Refurbish", {"used A": 1}),
        Facilities=[{"site": "Works", "capacity": 6}],
        Demand=[{"customer": "Shop", "demand": 10, "shortage_cost": 9, "uncollected_cost": 0}],
    )
    assert cost_of(tables) == 6 * 2 + 4 * 9 + 2


@pytest.mark.parametrize(("places", "forced"), [(0, None), (1, "open")])
def test_a_recipe_that_groups_leave_no_place_for_is_not_endless(places, forced):
    tables = take_back(
        more_Sites=[{"site": name, "role": "processor"} for name in ("Mint", "Forge")],
        more_Recipes=recipe("Coin", {}, {"Gold": 1}),
        more_Processing=[{"site": name, "recipe": "Coin"} for name in ("Mint", "Forge")],
        more_Outlets=[{"site": "Mint", "item": "Gold", "price": 1}],
        Facilities=[{"site": "Forge", "status": forced}],
        Groups=[{"group": "Coin", "max_open": places}],
    )
    assert cost_of(tables) == 49
