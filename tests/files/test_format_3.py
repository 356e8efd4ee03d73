"""Workbook format 3 in and out, and what it must not change about formats 1 and 2."""

import csv

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.audit.audit import audit
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.storage.exporting.network import (
    export_csv_folder,
    export_network,
    export_template,
)
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.storage.sheets import read_grids
from tests.files.test_format_2 import SAMPLES, cell, with_sheets
from tests.support.loops import take_back, two_products
from tests.support.networks import line

PACKS = [("Item", "Weight (kg)"), ("Pack", 450)]
LANE, ENDS = ("From", "To", "Distance"), ("Works", "Shop", 100)
ARTICLES = [("Article", "Description", "Net weight (kg)", "Unit", "Stock value")]
ARTICLES += [(name, "A thing", 20, "pcs", 5) for name in ("Doors", *"VWXYZ")]


@pytest.fixture
def read(tmp_path):
    def imported(tables, answers=None, **sheets):
        """The clean files, with some as a user has them. One with no rows is missing."""
        export_csv_folder(tables, tmp_path)
        for name, rows in sheets.items():
            with (tmp_path / f"{name}.csv").open("w", encoding="utf-8", newline="") as stream:
                csv.writer(stream).writerows(rows)
            if not rows:
                (tmp_path / f"{name}.csv").unlink()
        return import_file(tmp_path, answers=list((answers or {}).items()))

    return imported


def column(imported, table, name):
    return [row[table.index(name)] for row in imported.tables[table]]


def asked(imported):
    return [question.where for question in imported.report.questions]


@pytest.mark.parametrize(
    ("version", "header", "meant"),
    [(2, "Cost per ton", "cost_per_ton_km"), (None, "Cost per ton", "cost_per_ton_km"),
     (None, "Cost per km", "cost_per_ton_km"), (3, "Cost per km", "cost_per_ton_km"),
     (None, "CO2", "co2_per_km"), (None, "cost_per_ton_km", "cost_per_ton_km"),
     (2, "cost_per_ton km", "cost_per_ton_km"),
     (None, "cost_per_ton", "cost_per_ton"), (3, "Cost per ton", "cost_per_ton"),
     (3, "Cost per ton km", "cost_per_ton_km"), (3, "Cost per trip (EUR)", "cost_per_trip"),
     (None, "Trip cost (€/trip)", "cost_per_trip"),
     (None, "Cost per truck km (€/km)", "cost_per_trip_km")],
)  # fmt: skip
def test_a_header_keeps_its_meaning_unless_it_is_a_new_name(read, version, header, meant):
    imported = read(two_products({"format": version}), Vehicles=[("Vehicle", header), ("Van", 2)])
    assert dict(imported.tables.records(schema.VEHICLES)) == {0: {"vehicle": "Van", meant: 2}}


def test_the_question_about_a_cost_per_trip_names_the_new_column(read):
    imported = read(two_products(), Lanes=[(*LANE, "Cost per trip"), (*ENDS, 90)])
    assert '"cost_per_trip"' in imported.report.questions[0].edit


def test_beside_the_rate_other_costs_are_the_new_ones(read):
    rows = [("Vehicle", "Freight rate", "Cost per trip", "Cost per km"), ("Van", 1, 2, 3)]
    imported = read(two_products(), Vehicles=rows)
    names = ("cost_per_ton_km", "cost_per_trip", "cost_per_trip_km")
    assert [cell(imported, schema.VEHICLES, name) for name in names] == [1, 2, 3]
    assert not asked(imported)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("table", "rows", "where", "name"),
    [(schema.DEMAND, [("Customer", "Demand", "price"), ("Shop", 6, 9)], "Demand!C1", "price"),
     (schema.LANES, [(*LANE, "Capacity"), (*ENDS, 9)], "Lanes!D1", "capacity"),
     (schema.FACILITIES, [("Site", "CO2"), ("Works", 9)], "Facilities!B1", "co2_per_ton")],
)  # fmt: skip
def test_an_older_file_is_asked_about_a_new_column(read, version, table, rows, where, name):
    tables, sheets = two_products({"format": version}), {table.name: rows}
    assert asked(read(tables, **sheets)) == [where]
    for answer, value in (("skip", None), (name, 9)):
        imported = read(tables, {where: answer}, **sheets)
        assert (cell(imported, table, name), asked(imported)) == (value, [])


def test_an_older_file_is_asked_about_a_new_setting_and_sheet(clsc, tmp_path):
    path, settings = tmp_path / "a.xlsx", [("format", 2), ("Interest rate", 0.1), ("Discount", 3)]
    with_sheets(path, two_products(), Settings=settings, Items=[("item", "weight"), ("Doors", 2)])
    code, said, _ = clsc("check", path)
    assert code != 0 and '"Items=skip"' in said and '"Settings!A2=skip"' in said
    for answers, rate, items in (("skip", "skip"), 0, 0), (("Items", "discount_rate"), 0.1, 1):
        flags = ("--answer", f"Items={answers[0]}", "--answer", f"Settings!A2={answers[1]}")
        assert clsc("convert", path, tmp_path / f"{items}.xlsx", *flags)[0] == 0
        tables = api.load(tmp_path / f"{items}.xlsx")  # Which asks nothing: it says its format.
        assert (tables.settings["discount_rate"], len(tables[schema.ITEMS])) == (rate, items)
        assert tables.settings["format"] == 2 + items


def test_an_older_file_is_asked_about_a_matrix_of_capacities(read):
    rows = [("Capacity", "Shop"), ("Works", 9)]
    assert asked(read(two_products({"format": 2}), Lanes=rows)) == ["Lanes!B1"]
    assert cell(read(two_products(), Lanes=rows), schema.LANES, "capacity") == 9


def test_empty_new_columns_and_sheets_raise_no_question(read):
    imported = read(line({"format": 2}))
    assert (imported.tables, asked(imported)) == (line({"format": 2}), [])


@pytest.mark.parametrize(
    ("name", "rows", "table"),
    [("Items", [("Material", "Product", "Share"), ("Ore", "A", 1)], schema.PARTS),
     ("Recipes", [("Product", "Part", "Share"), ("A", "Ore", 1)], schema.PARTS),
     ("Outlets", [("Customer", "Product", "Demand"), ("Shop", "A", 10)], schema.DEMAND),
     ("Offtake", [("Site", "Item", "Price"), ("Mine", "Ore", 3)], schema.OFFERS),
     ("Sheet7", [("Site", "Item", "Price"), ("Mine", "Ore", 3)], schema.OFFERS),
     ("Processing", [("Site", "Capacity", "Fixed cost"), ("Works", 9.5, 1.5)], schema.FACILITIES)],
)  # fmt: skip
def test_a_sheet_that_was_an_older_table_still_is(read, name, rows, table):
    imported = read(line(), **{table.name: [], name: rows})
    assert imported.report.origins[table.name][0].grid.name == name


def test_a_list_of_shops_is_not_taken_for_outlets(read):
    imported = read(two_products(), Outlets=[("Site", "Product", "Sold"), ("Shop", "Doors", 6.5)])
    assert (asked(imported), imported.tables) == (["Outlets"], two_products())


@pytest.mark.parametrize("version", [2, None])
@pytest.mark.parametrize(("answer", "cost"), [("cost_per_ton", 9), ("skip", None)])
def test_an_answer_to_an_earlier_release_still_holds(read, version, answer, cost):
    rows = [(*LANE, "Trip cost"), (*ENDS, 9)]
    imported = read(two_products({"format": version}), {"Lanes!D1": answer}, Lanes=rows)
    costs = [cell(imported, schema.LANES, name) for name in ("cost_per_ton", "cost_per_trip")]
    assert (costs, asked(imported)) == ([cost, None], [])


def test_a_sheet_of_results_does_not_become_lanes(read):
    rows = [("From", "To", "Item", "Shipped"), ("Works", "Shop", "Doors", 6)]
    assert not read(two_products(), Lanes=[], Sheet7=rows).tables[schema.LANES]


def test_a_list_of_articles_is_asked_about_and_cut_to_the_network(read):
    imported = read(two_products(), Items=ARTICLES)
    assert (asked(imported), imported.tables) == (["Items"], two_products())
    imported = read(two_products(), {"Items": "Items"}, Items=ARTICLES)
    assert (asked(imported), imported.tables[schema.ITEMS]) == ([], (("Doors", 0.02, None),))
    assert "5 items that no other table names" in imported.report.text()


@pytest.mark.parametrize(
    "sheets",
    [{"Lanes": [(*LANE, "Product"), (*ENDS, "Doors")]},
     {"Lanes": [(*LANE, "Capacity"), (*ENDS, "high")]},
     {"Demand": [("Customer", "Demand", "Order no", "Price"), ("Shop", 6, "A1", 9)]}],
)  # fmt: skip
def test_a_stray_column_is_asked_about_where_no_format_is_named(read, sheets):
    imported = read(two_products(), **sheets)
    assert asked(imported) == [f"{next(iter(sheets))}!D1"]
    assert not errors_among(check(imported.tables))


def test_a_price_is_read_with_a_word_where_no_format_is_named(read):
    rows = [("Customer", "Demand", "Unit price", "Unit"), ("Shop", 6000, 9, "kg")]
    imported = read(two_products(), Demand=rows)
    assert [cell(imported, schema.DEMAND, name) for name in ("demand", "price")] == [6, 9]
    assert "read as price" in imported.report.warnings[0]
    assert "names no unit for price in Demand" in imported.report.questions[0].text


def test_summed_order_lines_keep_their_revenue(read):
    rows = [("Customer", "Order no", "Demand", "price"), ("Shop", "A", 1, 10), ("Shop", "B", 3, 2)]
    assert column(read(two_products(), Demand=rows), schema.DEMAND, "price") == [4]


@pytest.mark.parametrize(
    ("header", "value"),
    [("Weight (kg)", 450), ("Weight", "450 kg"), ("Unit weight (kg/pc)", 450), ("Weight", 0.45)],
)
def test_weights_are_read_in_the_networks_unit(read, header, value):
    imported = read(take_back(), Items=[("Item", header), ("pack", value)])
    assert (imported.tables[schema.ITEMS], asked(imported)) == ((("Pack", 0.45, None),), [])


@pytest.mark.parametrize(
    ("header", "value", "answer", "expected"),
    [("Prior returns (pcs)", 10, None, 10), ("Prior returns", "10 pcs", None, 10),
     ("Prior returns (1000 units)", 2, None, 2000), ("Prior returns (kg)", 900, "weight", 2),
     ("Prior returns (t)", 9, "weight", 20), ("Prior returns (t)", 9, "units", 9),
     ("Prior returns (pallets)", 3, "4", 12)],
)  # fmt: skip
def test_an_item_with_a_weight_counts_its_own_units(read, header, value, answer, expected):
    sheets = {"Items": PACKS, "Demand": [("Customer", "Product", header), ("Town", "Pack", value)]}
    assert asked(read(take_back(), **sheets)) == ["Demand!C1"] * bool(answer)
    imported = read(take_back(), answer and {"Demand!C1": answer}, **sheets)
    assert cell(imported, schema.DEMAND, "prior_returns") == pytest.approx(expected)
    assert imported.tables.settings["unit"] == "t"


def test_a_price_by_weight_becomes_one_for_a_unit(read):
    rows = [("Site", "Item", "Price (€/kg)"), ("Grader", "used Pack", 2), ("Grader", "Scrap", 2)]
    imported = read(take_back(), {"Outlets!C1": "weight"}, Items=PACKS, Outlets=rows)
    assert column(imported, schema.OUTLETS, "price") == pytest.approx([900, 2000])


@pytest.mark.parametrize(
    "rows",
    [[("Recipe", "Item", "In", "Out", "Unit"), ("Grade", "Pack", 1, None, "pcs"),
      ("Grade", "Scrap", None, 300, "kg")],
     [("Recipe", "Item", "Input", "Output"), ("Grade", "Pack", "1 pc"),
      ("Grade", "Scrap", None, "300 kg")],
     [("Process", "Material", "Input", "Yield (%)"), ("Grade", "Pack", 1),
      ("Grade", "Scrap", None, 30)],
     [("Recipe", "Item", "Input", "Output"), ("Grade", "Pack", 1),
      ("Grade", "Scrap", None, "30%")]],
)  # fmt: skip
def test_recipes_are_read_with_their_units(read, rows):
    imported = read(take_back(), Items=PACKS, Recipes=rows)
    expected = (("Grade", "Pack", 1, None), ("Grade", "Scrap", None, 0.3))
    assert (imported.tables[schema.RECIPES], asked(imported)) == (expected, [])


def test_runs_are_not_converted_as_weights(read):
    rows = [("Site", "Recipe", "Capacity (runs)", "Cost (k€/run)", "CO2 (t per run)")]
    imported = read(take_back(), Processing=[*rows, ("Grader", "grade", 5, 2, 3)])
    assert imported.tables[schema.PROCESSING][0][1:7] == ("Grade", None, 5, 2000, None, 3000)
    assert not asked(imported)
    imported = read(
        take_back(),
        Processing=[("Site", "Recipe", "Capacity (kg)"), ("Grader", "Grade", 900)],
        Facilities=[("Site", "Capacity (kg)"), ("Grader", 900)],
    )
    assert cell(imported, schema.FACILITIES, "capacity") == 900
    assert "How many kg does one run of Grade take?" in imported.report.questions[0].text


@pytest.mark.parametrize("shape", ["blank", "merged", "own line", "merged own line"])
def test_a_recipe_may_be_named_once(tmp_path, shape):
    rows, last = [("Recipe", "Item", "Input", "Output")], None
    for name, *rest in take_back()[schema.RECIPES]:
        if name != last and "own line" in shape:
            rows += [(), (name,)]
        rows.append((name if name != last and "own line" not in shape else None, *rest))
        last = name
    with_sheets(path := tmp_path / "a.xlsx", take_back(), Recipes=rows)
    if "merged" in shape:
        book = openpyxl.load_workbook(path)
        book["Recipes"].merge_cells("A2:A4" if shape == "merged" else "A3:D3")
        book.save(path)
    assert api.load(path) == take_back()


def test_two_spellings_of_a_recipe_or_a_material_are_pointed_out(read):
    rows = [schema.RECIPES.names, ("Grade.", "Pack", 1), ("Grade", "\uff33crap", None, 1)]
    imported = read(take_back(), Recipes=[*rows, ("Bury", "Scrap", 1)])
    assert [line.split(":")[0] for line in imported.report.warnings] == ["Recipes!A3", "Recipes!B4"]


def test_the_assistant_proposes_the_new_tables(tmp_path):
    export_network(take_back(), tmp_path / "a.xlsx")
    grids = [grid for grid in read_grids(tmp_path / "a.xlsx") if len(grid.rows) > 1]
    tables = assembled(grids, proposals_for(grids, Tables()), Tables()).tables
    for table in (schema.RECIPES, schema.PROCESSING, schema.OUTLETS):
        assert tables[table] == take_back()[table]


def test_the_template_shares_trips_and_has_the_new_sheets_last(tmp_path):
    export_template(path := tmp_path / "a.xlsx")
    names = openpyxl.load_workbook(path).sheetnames
    assert names[1:6] == [table.name for table in schema.COMMON_TABLES]
    assert names[-5:] == ["Items", "Recipes", "Processing", "Outlets", "History"]
    settings = import_file(path).tables.settings
    assert (settings["share_trips"], settings["format"]) == ("yes", 3)


def test_the_samples_of_format_3_open_whole():
    project = open_project(SAMPLES / "project-3-loops.clsc")
    assert project.tables == api.load(SAMPLES / "workbook-3.xlsx") == project.accepted.tables
    plan = project.accepted.plan
    assert plan.runs and plan.outlets and plan.uncollected
    assert {shipment.used for shipment in plan.shipments} == {True, False}


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.clsc")), ids=lambda path: path.stem)
def test_every_sample_gives_the_result_that_it_was_saved_with(path):
    project = open_project(path)
    saved = project.accepted or project.deal.joint
    figures = audit(saved.network, saved.plan)
    assert figures.chains_money == pytest.approx(saved.figures.chains_money)
    for shipment in saved.plan.shipments:
        role = saved.network.sites[shipment.origin].role
        assert role == "processor" or shipment.used is (role in ("customer", "collector"))
    again = api.solve(saved.tables, saved.options)
    assert again.score == pytest.approx(saved.score, rel=2 * saved.options.gap, abs=1e-3)
