"""Where the returned weight ends, and why a recipe is idle."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.loops import circularity as ends
from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.loops.idle_recipes import runs_by_site, why_idle
from clsc_desktop.analysis.reporting.breakdowns import emissions_by_stage
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.planning import capacity_worth
from clsc_desktop.methods.running.control import Control
from tests.support.loops import circular_random, recipe, refurbishing, take_back
from tests.support.networks import lane, line, priced, tables_of
from tests.support.solving import solved

REFURBISH = {
    "more_Recipes": recipe("Refurbish", {"Good": 1}, {"As new": 0.5}),
    "more_Outlets": [{"site": "Grader", "item": "As new", "price": 22}],
}


def circularity(tables):
    result = solved(tables)
    found = ends.circularity_of(result.network, result.plan)
    return found, pytest.approx(
        {end: weight for end, weight in found.ends.items() if weight > 1e-9}
    )


def reasons(tables):
    result = solved(tables)
    trials = execute(requests.TryIdleRecipes.of(result), Control())
    return list(why_idle(result.network, result.plan, trials))


def test_weight_is_sold_buried_lost_or_left():
    weights = [{"item": name, "weight": w} for name, w in (("Pack", 2), ("Good", 2), ("Scrap", 1))]
    target = [{"chain": "Company", "min_collected": 0.5}]
    found, by_end = circularity(
        take_back(Items=weights, Chains=target, town={"uncollected_cost": 1})
    )
    assert by_end == {ends.SOLD: 3, ends.DISPOSED_OF: 3.5, ends.LOST: 3.5, ends.UNCOLLECTED: 10}
    assert (found.collection_rate, found.recycled_share) == (pytest.approx(0.5), None)


def test_a_center_recycles_into_own_products():
    tables = line(
        Chains=[{"chain": "A", "collection_rate": 0.5, "recovery_rate": 0.8, "return_lag": 0}],
        more_Sites=[{"site": "Yard", "role": "center", "chain": "A"}],
        more_Offers=[{"site": "Yard", "part": "Ore"}],
        more_Lanes=[lane("Shop", "Yard"), lane("Yard", "Works")],
    )
    found, by_end = circularity(tables)
    assert by_end == {ends.RECYCLED: 2, ends.LOST: 3}
    assert found.recycled_share == pytest.approx(2 / 5)


def test_a_refurbished_product_is_reused_and_its_new_parts_do_not_count():
    tables = line(
        Chains=[{"chain": "A", "collection_rate": 0.5, "return_lag": 0}],
        more_Sites=[{"site": "Floor", "role": "processor"}],
        Recipes=recipe("Refurbish", {"used A": 1, "Ore": 0.25}, {"A": 1}),
        Processing=[{"site": "Floor", "recipe": "Refurbish"}],
        more_Lanes=[lane("Shop", "Floor"), lane("Floor", "Shop"), lane("Mine", "Floor")],
    )
    assert circularity(tables)[1] == {ends.REUSED: 4, ends.LOST: 1}


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 6, 7, 10, 11])
def test_the_ends_sum_to_the_returns_and_the_stages_to_the_emissions(seed):
    result = api.solve(circular_random(seed), api.Options("joint", gap=0.05))
    found = ends.circularity_of(result.network, result.plan)
    assert sum(found.ends.values()) == pytest.approx(found.returned)
    stages = emissions_by_stage(result.network, result.plan).values()
    assert sum(sum(stage.values()) for stage in stages) == pytest.approx(result.figures.emissions)


def test_an_idle_recipe_pays_from_the_price_that_is_named():
    """A good pack sells for 10. Refurbishing it costs 4, and half of it survives."""
    running = {"more_Processing": [{"site": "Grader", "recipe": "Refurbish", "unit_cost": 4}]}
    tables = take_back(**REFURBISH, **running)
    assert reasons(tables) == [
        "Refurbish pays from 28 for a unit of As new, which now sells for 22."
    ]
    for price, runs in ((27.9, 0), (28.1, 3)):
        (result,) = api.sweep(
            tables, "outlet_price:As new", [price / 22], api.Options("cheapest", gap=0)
        )
        assert runs_by_site(result.network, result.plan)["Grader"]["Refurbish"] == pytest.approx(
            runs
        )


def test_a_recipe_without_a_sale_or_an_input_or_behind_a_fixed_cost():
    burning = {
        "more_Sites": [{"site": "Kiln", "role": "processor"}],
        "more_Recipes": recipe("Burn", {"Scrap": 1}),
        "Facilities": [{"site": "Kiln", "fixed_cost": 90}],
    }
    way = {"more_Lanes": [priced("Grader", "Kiln", 2)]}
    cheap, dear = (
        {"more_Processing": [{"site": "Kiln", "recipe": "Burn", "unit_cost": n}]} for n in (1, 8)
    )
    assert "cannot run" in reasons(take_back(**burning, **cheap))[0]
    # Its 7 runs would save 4 each, which leaves 62 of the fixed cost.
    assert "8.857 more for each run" in reasons(take_back(**burning, **cheap, **way))[0]
    # They would cost 3 more each, and the fixed cost of 90 besides.
    assert "15.86 more for each run" in reasons(take_back(**burning, **dear, **way))[0]


def test_the_price_that_is_named_covers_the_fixed_cost_of_a_closed_site():
    """Three good packs would gain 1 each at the shop, whose rent is 9."""
    tables = take_back(
        more_Sites=[{"site": "Shop", "role": "processor"}],
        more_Recipes=REFURBISH["more_Recipes"],
        more_Processing=[{"site": "Shop", "recipe": "Refurbish"}],
        more_Outlets=[{"site": "Shop", "item": "As new", "price": 22}],
        more_Lanes=[priced("Grader", "Shop", 0)],
        Facilities=[{"site": "Shop", "fixed_cost": 9}],
    )
    (reason,) = reasons(tables)
    assert "pays from 26 for" in reason and reason.endswith("covers the cost of opening Shop.")


def mending(price, returns, fixed_costs, far=0, **changes):
    """A pack is buried for 10, or mended at the Shop for 70. Freight from Far is `far`."""
    return tables_of(
        Sites=[
            *({"site": name, "role": "customer"} for name in ("Near", "Far")),
            *({"site": name, "role": "processor"} for name in ("Tip", "Shop")),
        ],
        Facilities=[{"site": name, "fixed_cost": cost} for name, cost in fixed_costs.items()],
        Demand=[{"customer": "Near", "product": "Pack"} | row for row in returns],
        Recipes=recipe("Bury", {"Pack": 1}) + recipe("Mend", {"Pack": 1}, {"Good": 1}),
        Processing=[
            {"site": "Tip", "recipe": "Bury", "unit_cost": 10},
            {"site": "Shop", "recipe": "Mend", "unit_cost": 70},
        ],
        Outlets=[{"site": "Shop", "item": "Good", "price": price}],
        Lanes=[
            *(priced(*ends, 0) for ends in (("Near", "Tip"), ("Far", "Tip"), ("Near", "Shop"))),
            priced("Far", "Shop", far),
        ],
        **changes,
    )


HUNDRED = {"prior_returns": 100}
TWO_SOURCES = [{"prior_returns": 10}, {"customer": "Far", "prior_returns": 990}]
FOUR_PERIODS = [{"period": name} for name in "1234"]
REPLACING = mending(70, [HUNDRED], {"Shop": 5000, "Tip": 3000})


@pytest.mark.parametrize(
    ("tables", "price"),
    [
        (mending(100, TWO_SOURCES, {"Shop": 4000}, far=40), "103.6"),  # 60 + 39.6 + 4
        (mending(100, [HUNDRED | FOUR_PERIODS[3]], {"Shop": 5000}, Periods=FOUR_PERIODS), "110"),
        (REPLACING, "80"),
        (mending(50, [HUNDRED], {"Shop": 500}), "65"),  # Its first runs would not pay either.
        (mending(20, [HUNDRED], {"Shop": 500, "Tip": 200}), "63"),
        (refurbishing(100), "120 EUR"),  # With whole trips.
        (refurbishing(119), "120 EUR"),
    ],
)
def test_the_price_that_is_named_is_the_one_at_which_the_best_plan_changes(tables, price):
    (reason,) = reasons(tables)
    assert reason.startswith(f"Mend pays from {price} for a unit of Good")


def test_a_price_that_is_only_estimated_may_be_too_high(monkeypatch):
    monkeypatch.setattr(capacity_worth, "_SECONDS_FOR_TRUE_FIGURES", 0.0)
    assert reasons(REPLACING) == [
        "Mend pays at 110 for a unit of Good, and perhaps below. The price is now 70. "
        "That covers the cost of opening Shop."
    ]


def test_weight_that_parts_do_not_list_counts_among_the_inputs():
    result = solved(
        line(
            Items=[{"item": "A", "weight": 4}, {"item": "Ore", "weight": 1}],
            Demand=[{"customer": "Shop", "demand": 10, "prior_returns": 4}],
            more_Sites=[{"site": "Yard", "role": "processor"}],
            Recipes=recipe("Strip", {"used A": 1}, {"Ore": 0.5}),
            Processing=[{"site": "Yard", "recipe": "Strip"}],
            more_Lanes=[lane("Shop", "Yard"), lane("Yard", "Works")],
        )
    )
    found = findings.of(result)
    assert found.recycled_share == pytest.approx(2 / 40)
    assert "5 % of all 40 t of inputs, and 40 % of the 5 t" in findings.verdict(result, found)
