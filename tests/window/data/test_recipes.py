"""The editors of a network with processors, and the picture of its steps."""

import random
from itertools import combinations

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea

from clsc_desktop import api
from clsc_desktop.analysis.loops.recipe_graph import NO_SOURCE, NOT_RUN, NOWHERE, OUTLET, Step
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.ui.pages.risk.ranges_tab import RangesTab
from tests.support.loops import circular_random, take_back
from tests.support.networks import case, line, priced


def at(user, table, row=None, column=None):
    user.window.show_place(Place(table, row, column))
    return user.window.page("Network").editor


def steps(user):
    user.wait()
    user.qtbot.wait(10)
    picture = user.window.page("Network").steps
    assert picture.isVisible()
    picture.grab()
    return picture


def marks(picture):
    return {step.name: list(own) for step, own in picture.graph.marks.items() if own}


def headings(editor):
    model = editor.list.model()
    return {name: model.heading(n, True) for n, name in enumerate(editor.table.names)}


def test_the_new_tables_come_with_the_first_processor(user):
    user.run("new")
    sheets = user.window.page("Network").sheets
    user.type("Grader\tprocessor\n")
    items = map(sheets.topLevelItem, range(sheets.topLevelItemCount()))
    shown = [item.text(0) for item in items if not item.isHidden()]
    assert shown[5:] == ["Items", "Recipes", "Processing", "Outlets"]
    view = at(user, "Demand").list
    assert not any(
        view.isColumnHidden(schema.DEMAND.index(n)) for n in ("product", "prior_returns")
    )


def test_the_picture_follows_each_cell_and_marks_the_loose_ends(user):
    page = user.load(take_back())
    at(user, "Recipes")
    assert marks(steps(user)) == {"Good": [OUTLET]} and not page.map.isVisible()
    user.type("Melt\tscrap\t")
    assert [wire.text for wire in steps(user).places.wires] == ["1", "0.3", "0.7", "1", "?"]
    user.type("2\nMelt\tGo\t\t1.5\nMelt\tFlux\t0.1\n")
    assert [row[1] for row in user.document.tables[schema.RECIPES][4:]] == ["Scrap", "Go", "Flux"]
    picture = steps(user)
    assert marks(picture) == {
        "Good": [OUTLET], "Melt": [NOT_RUN], "Go": [NOWHERE], "Flux": [NO_SOURCE],
    }  # fmt: skip
    assert {NOWHERE, NO_SOURCE} <= picture.legend.keys()
    assert all(
        w.path.pointAtPercent(0).x() < w.path.currentPosition().x() for w in picture.places.wires
    )


def test_an_item_that_lacks_only_a_lane_is_marked_too(user):
    user.load(take_back(Lanes=[priced("Town", "Grader", 1)]))
    at(user, "Processing")
    picture = steps(user)
    assert "nowhere to go from Grader" in picture.text_at(picture.scene_point_of(Step("Scrap")))


def test_a_cycle_leads_back_and_a_click_goes_to_the_row(user):
    user.load(take_back())
    at(user, "Recipes")
    user.type("Bury\tPack\t\t0.1\n")
    at(user, "Outlets")
    picture = steps(user)
    assert [wire.text for wire in picture.places.wires if wire.leads_back] == ["0.1"]
    where = picture.mapFromScene(picture.scene_point_of(Step("Bury", is_recipe=True)))
    user.qtbot.mouseClick(picture.viewport(), Qt.MouseButton.LeftButton, pos=where)
    editor = user.window.page("Network").editor
    assert (editor.table, editor.list.currentIndex().row()) == (schema.RECIPES, 3)
    assert picture.highlighted == {Step("Bury", True), Step("Scrap")}


def test_the_battery_example_opens_with_nothing_overlapping_in_its_steps(user):
    user.click("Battery take-back")
    page = user.window.page("Network")
    assert "11 sources of returns" in page.summary.text()
    at(user, "Recipes")
    places = steps(user).places
    areas = [*places.boxes.values(), *(wire.label for wire in places.wires)]
    assert len(places.wires) == 19 and not any(a.intersects(b) for a, b in combinations(areas, 2))
    assert page.steps.width() >= 0.85 * page.steps.wanted_width


@pytest.mark.parametrize("seed", range(3))
def test_both_pictures_are_drawn_whatever_the_cells_hold(user, seed):
    draw, tables = random.Random(seed), circular_random(seed)
    junk = [None, None, "Pack", "used Pack", "Good", "Grade", "Grader", Unreadable("x", "no")]
    for table in (schema.SITES, schema.RECIPES, schema.PROCESSING, schema.OUTLETS, schema.DEMAND):
        rows = [list(row) for row in tables[table]]
        for row in draw.sample(rows, len(rows) // 3):
            n = draw.randrange(4)
            is_name = not (table.columns[n].is_numeric or table.columns[n].choices)
            row[n] = draw.choice(junk if is_name else (None, junk[-1]))
        tables = tables.with_rows(table, map(tuple, rows))
    page = user.load(tables)
    user.until(lambda: page.map.places)
    page.diagram.present(page.map.flows)
    page.diagram.grab()
    at(user, "Recipes")
    assert steps(user).places.wires and page.diagram.ribbons


def test_drop_downs_offer_what_fits_the_row(user):
    user.load(take_back())
    assert at(user, "Outlets").list.rows.choices((0, 1)) == ["Good", "Scrap"]
    assert at(user, "Lanes").list.rows.choices((1, 3)) == ["Scrap"]
    assert at(user, "Items").list.rows.choices((0, 0)) == ["Pack", "Good", "Scrap"]
    assert at(user, "Processing").list.rows.choices((0, 1)) == ["Grade", "Bury"]
    inputs = at(user, "Uncertainty").list.rows.choices((0, 0))
    assert "outlet_price" in inputs and "price" not in inputs


def test_headings_count_runs_and_an_items_own_units(user):
    user.load(take_back({"currency": "EUR", "discount_rate": 0.1}))
    assert headings(at(user, "Outlets"))["price"] == "Price\nEUR/t"
    at(user, "Items")
    user.type("Good\t0.4\n")
    assert headings(at(user, "Outlets"))["price"] == "Price\nEUR/unit"
    assert headings(at(user, "Demand"))["prior_returns"] == "Prior returns\nunits"
    assert headings(at(user, "Lanes"))["cost_per_ton"] == "Cost per ton\nEUR/t"
    assert headings(at(user, "Facilities"))["unit_cost"] == "Unit cost\nEUR/run"
    assert headings(at(user, "Processing"))["co2_per_ton"] == "CO₂ per run\nkg/run"
    assert at(user, "Demand").list.model().index(0, 3).data() == "returns only"
    name = at(user, "Settings").list.model().index(1, 0)
    assert name.data() == "discount_rate (for one period)"
    assert name.data(Qt.ItemDataRole.EditRole) == "discount_rate"


def test_the_matrix_gives_one_item_its_own_freight_between_processors(user):
    user.load(take_back())
    editor = at(user, "Lanes")
    user.click("Matrix")
    editor.leg.pick("Processors to processors")
    editor.figure.pick("cost_per_ton")
    editor.item.pick("Scrap")
    assert editor.matrix.model().index(1, 0).data() == "no lane"
    editor.matrix.setFocus()
    editor.matrix.go_to((0, 1))
    user.type("5\n")
    assert api.solve(user.document.tables, api.Options("cheapest")).score == pytest.approx(49 + 21)
    assert editor.leg.findData("Sources of returns to processors") >= 0


def test_a_lane_for_one_vehicle_shows_what_it_inherits(user):
    user.load(
        line(Lanes=[priced("Works", "Shop", 3), priced("Works", "Shop", None, vehicle="Truck")])
    )
    model = at(user, "Lanes").list.model()
    assert model.index(1, schema.LANES.index("cost_per_ton")).data() == "3"


def test_generated_lanes_are_those_on_which_something_can_travel(user):
    user.load(take_back(Lanes=[]))
    at(user, "Lanes")
    user.click("Generate lanes")
    lanes = [row[:2] for row in user.document.tables[schema.LANES]]
    assert lanes == [("Town", "Grader"), ("Grader", "Tip")]


@pytest.mark.parametrize(
    ("row", "column", "new"),
    [(0, "recipe", "Build"), (0, "item", "Ore"), (1, "item", "Cell"), (2, "item", "used Battery")],
)
def test_a_name_in_recipes_is_renamed_everywhere(user, row, column, new):
    before = case("circular-1")
    old = before[schema.RECIPES][row][schema.RECIPES.index(column)]
    user.load(before)
    user.answers.append(new)
    at(user, "Recipes", row, column).list.rename()
    user.wait()
    after = user.document.tables
    cells = {cell for rows in after.sheets.values() for line in rows for cell in line}
    assert new in cells and cells.isdisjoint({old, old.removeprefix("used ")})
    assert not user.document.has_errors and len(resolve(after).items) == len(resolve(before).items)


def test_a_range_follows_its_item_and_goes_with_it(user):
    tables = take_back(Uncertainty=[{"input": "outlet_price:Good", "low": 0.5}])
    user.load(editing.renamed(tables, "item", "Good", "Fine"))
    assert user.document.tables[schema.UNCERTAINTY][0][0] == "outlet_price:Fine"
    user.answers.append("Delete")
    at(user, "Recipes", 1).list.delete_rows()
    assert "1 row of Outlets and 1 row of Uncertainty" in user.messages[0]
    user.answers.append("Delete")
    at(user, "Recipes", 2).list.delete_rows()
    assert [row[1] for row in user.document.tables[schema.PROCESSING]] == ["Grade"]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (line, set()),
        (take_back, {"outlet_price"}),
        (
            lambda: case("batteries-1"),
            {"price", "outlet_price", "outlet_price:Metals", "outlet_price:Black mass",
             "outlet_price:Casing scrap", "outlet_price:Refurbished pack"},
        ),
    ],
)  # fmt: skip
def test_prices_have_sliders_and_ranges_only_where_there_are_some(user, tables, expected):
    def prices(names):
        return {name for name in names if name.startswith(("price", "outlet_price"))}

    user.load(tables())
    user.run("least_cost")
    panel = user.go("What-if").levers
    assert prices(panel.sliders) == expected
    user.qtbot.wait(20)
    assert panel.findChild(QScrollArea).horizontalScrollBar().maximum() == 0
    choice = user.go("Risk").findChild(RangesTab)
    choice.refresh()
    assert prices(map(choice.input.itemData, range(choice.input.count()))) == expected
