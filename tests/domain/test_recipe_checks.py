"""Bad recipes, outlets and lanes get a cell and a remedy."""

import pytest

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from tests.support.loops import BURY, GRADE, recipe, take_back
from tests.support.networks import line
from tests.support.solving import TWO, cost_of

MONTHS = [{"period": month} for month in ("Jan", "Feb", "Mar")]
TO_TIP = {"origin": "Grader", "destination": "Tip"}


def test_the_plain_network_has_no_problem():
    assert check(take_back()) == ()


@pytest.mark.parametrize(
    ("changes", "code", "cell", "is_error"),
    [
        ({"Outlets": []}, "no_outlet", ("Recipes", 1, "item"), False),
        ({"more_Recipes": recipe("Bury", {"Lime": 1})}, "no_source", ("Recipes", 4, "item"), False),
        (
            {"more_Sites": [{"site": "X", "role": "processor"}]},
            "no_recipe",
            ("Sites", 3, "site"),
            False,
        ),
        (
            {"more_Recipes": recipe("Burn", {"Scrap": 1})},
            "recipe_not_run",
            ("Recipes", 4, "recipe"),
            False,
        ),
        (
            {"more_Recipes": recipe("Bury", {}, {"Good": 2})},
            "gains_weight",
            ("Recipes", 3, "recipe"),
            False,
        ),
        (
            {"more_Recipes": [{"recipe": "Bury", "item": "Good"}]},
            "blank_cell",
            ("Recipes", 4, "input"),
            True,
        ),
        (
            {"more_Recipes": recipe("Grade", {"used Pack": 1})},
            "duplicate_row",
            ("Recipes", 4, "item"),
            True,
        ),
        (
            {"more_Recipes": recipe("Bury", {"Good": -1})},
            "out_of_range",
            ("Recipes", 4, "input"),
            True,
        ),
        (
            {"more_Outlets": [{"site": "Tip", "item": "Good"}]},
            "idle_outlet",
            ("Outlets", 1, "item"),
            False,
        ),
        (
            {"more_Outlets": [{"site": "Tip", "item": "Gold"}]},
            "unknown_name",
            ("Outlets", 1, "item"),
            True,
        ),
        (
            {"more_Outlets": [{"site": "Town", "item": "Good"}]},
            "wrong_role",
            ("Outlets", 1, "site"),
            True,
        ),
        (
            {"more_Processing": [{"site": "Tip", "recipe": "Burry"}]},
            "unknown_name",
            ("Processing", 2, "recipe"),
            True,
        ),
        ({"grade": {"lag": 0.5}}, "not_whole", ("Processing", 0, "lag"), True),
        ({"grade": {"fee": 2}}, "ignored_cell", ("Processing", 0, "fee"), False),
        ({"Items": [{"item": "Pack", "weight": 0}]}, "out_of_range", ("Items", 0, "weight"), True),
        ({"Items": [{"item": "used Pack", "weight": 2}]}, "wrong_item", ("Items", 0, "item"), True),
        (
            {"Items": [{"item": "Good", "collection_rate": 0.2}]},
            "ignored_cell",
            ("Items", 0, "collection_rate"),
            False,
        ),
        (
            {"more_Lanes": [TO_TIP | {"item": "Scrap", "capacity": 5}]},
            "item_row",
            ("Lanes", 2, "capacity"),
            True,
        ),
        (
            {"more_Lanes": [TO_TIP | {"item": "Good", "cost_per_ton": 5}]},
            "idle_item_row",
            ("Lanes", 2, "item"),
            False,
        ),
        (
            {"Lanes": [TO_TIP | {"item": "Scrap"}]},
            "no_distance",
            ("Lanes", 0, "cost_per_ton"),
            True,
        ),
    ],
)
def test_a_fault_has_its_cell_and_its_remedy(changes, code, cell, is_error):
    problem = next(one for one in check(take_back(**changes)) if one.code == code)
    place = problem.place
    assert ((place.table, place.row, place.column), problem.is_error) == (cell, is_error)
    assert problem.remedy


def test_a_slip_in_a_materials_name_is_pointed_out():
    problems = check(take_back(Recipes=[*GRADE, *recipe("Bury", {"Scrapp": 1})]))
    assert 'Did you mean "Scrap"?' in [one.remedy for one in problems]


def test_weights_are_compared_only_where_all_items_have_one_or_none():
    heavy = {"more_Recipes": recipe("Bury", {}, {"Good": 2})}
    for items, is_told in (([], True), ([("Good", 1)], False), ([("Good", 1), ("Scrap", 1)], True)):
        rows = [{"item": name, "weight": weight} for name, weight in items]
        assert (
            "gains_weight" in [p.code for p in check(take_back(Items=rows, **heavy))]
        ) == is_told


def test_a_yearly_rate_on_months_is_pointed_out_and_the_button_converts_it():
    tables = line({"discount_rate": 0.08}, Periods=MONTHS)
    (warning,) = check(tables)
    mended = editing.with_fix(tables, warning.fix)
    assert (1 + mended.settings["discount_rate"]) ** 12 == pytest.approx(1.08, abs=1e-4)
    assert check(mended) == check(line({"discount_rate": 0.08}, Periods=TWO)) == ()


def test_a_product_that_gets_no_collection_rate_is_named():
    tables = line(
        Chains=[{"chain": "A", "collection_rate": 0.5, "return_lag": 0}],
        Demand=[{"customer": "Shop", "product": name, "demand": 1} for name in ("A", "Store")],
        Recipes=recipe("Repurpose", {"used A": 1}, {"Store": 1}),
    )
    (warning,) = (one for one in check(tables) if one.code == "never_returned")
    assert "No Store comes back" in warning.message
    assert "never_returned" not in [
        one.code for one in check(editing.with_fix(tables, warning.fix))
    ]


def test_a_product_in_demand_alone_is_still_a_slip_beside_parts():
    tables = line(Demand=[{"customer": "Shop", "product": "B", "demand": 1}])
    assert [one.code for one in check(tables)] == ["unknown_name"]


def test_a_declared_name_that_begins_with_used_stays_itself():
    tables = take_back(
        Demand=[{"customer": "Town", "product": "used oil", "prior_returns": 10}],
        Recipes=recipe("Grade", {"used oil": 1}, {"Good": 0.3, "Scrap": 0.7}) + BURY,
    )
    assert cost_of(tables) == 49


@pytest.mark.parametrize(
    ("table", "at", "old"), [(schema.DEMAND, 1, "Pack"), (schema.RECIPES, 0, "Bury")]
)
def test_a_name_is_renamed_wherever_it_stands(table, at, old):
    tables = take_back(
        Recipes=recipe("Grade", {"used Pack": 1}, {"Good": 0.3, "Scrap": 0.7}) + BURY,
        Items=[{"item": "Pack", "weight": 1}],
        Groups=[{"group": "Bury", "min_open": 1}],
    )
    renamed = editing.renamed(
        tables, table.columns[at].refers or table.columns[at].defines, old, "New"
    )
    assert old not in repr(renamed.sheets) and cost_of(renamed) == 49


def test_retyping_a_part_renames_it_in_the_recipes():
    tables = line(Recipes=recipe("Melt", {"used A": 1}, {"Ore": 0.4}))
    edited = editing.with_cells(tables, schema.PARTS, {(0, 2): "Iron"})
    assert "Ore" not in repr(edited.sheets)


def test_another_item_in_a_recipe_does_not_inherit_the_outlet():
    edited = editing.with_cells(take_back(), schema.RECIPES, {(1, 1): "Plastic"})
    assert edited[schema.OUTLETS][0][1] == "Good"
    assert [one.place.table for one in check(edited) if one.is_error] == ["Outlets"]


def test_two_spellings_of_a_used_product_are_two_rows_for_one_outlet():
    rows = [{"site": "Grader", "item": name, "price": 1} for name in ("Pack", "used Pack")]
    assert [one.code for one in check(take_back(more_Outlets=rows))] == ["duplicate_row"]


def test_the_button_for_the_lag_gives_no_site_away():
    tables = take_back(
        town={"prior_returns": None, "demand": 10},
        Items=[{"item": "Pack", "collection_rate": 0.5}],
        more_Sites=[{"site": "Bin", "role": "collector"}],
    )
    (warning,) = (one for one in check(tables) if one.code == "returns_cut_off")
    assert list(resolve(editing.with_fix(tables, warning.fix)).actors) == ["Company"]


@pytest.mark.parametrize(
    ("scrap", "unit", "lost"), [(0.07, "t", ["63 %"]), (0.45, "t", []), (0.07, "pieces", [])]
)
def test_a_recipe_that_loses_much_of_its_weight_is_named(scrap, unit, lost):
    grade = recipe("Grade", {"Pack": 1}, {"Good": 0.3, "Scrap": scrap})
    problems = check(take_back({"unit": unit}, Recipes=grade + BURY))
    assert [one.code for one in problems] == ["loses_weight"] * len(lost)
    assert all(share in one.message for one, share in zip(problems, lost, strict=True))
