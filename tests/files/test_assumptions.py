"""Units that are stated on one side only, freight by the truck, and answers that are reused."""

import pytest

from clsc_desktop.domain.tables import schema
from clsc_desktop.session.memory import Memory
from clsc_desktop.storage.bundled import RESOURCES
from clsc_desktop.storage.exporting.network import export_csv_folder, export_template
from clsc_desktop.storage.importing.workbook import import_file
from tests.support.networks import CASES
from tests.support.typed_sheets import asked, cells, read

MILE, SHORT_TON, POUND = 1.609344, 0.90718474, 0.00045359237
IN_POUNDS = "Customer, Demand (lb) / Alba, 4000"
TRUCK = "Vehicle, Payload / Truck, 10"


def first(imported, table, column):
    return cells(imported, table, column)[0]


def freight(imported):
    return first(imported, "Demand", "demand") * first(imported, "Lanes", "cost_per_ton")


@pytest.mark.parametrize(
    ("demand", "amount", "rate", "right"),
    [("Demand (lb)", 4000, "Rate ($/ton)", 6), ("Demand (pounds)", 4000, "Rate per cwt", 120),
     ("Demand lbs", 4000, "Cost per short ton", 6), ("Demand (short tons)", 2, "Cost per ton", 6),
     ("Demand (tons)", 2, "Rate ($/cwt)", 120), ("Demand (US tons)", 2, "Rate ($/100 lb)", 120),
     ("Demand (long tons)", 1, "Rate ($/lb)", 6720), ("Tons", 2, "Rate (USD/lb)", 12000),
     ("Demand (lb)", 1 / POUND, "Rate ($/metric ton)", 3), ("Demand (kg)", 2000, "Cost per ton", 6),
     ("Demand (t)", 2, "Freight (pounds per tonne)", 6)],
)  # fmt: skip
def test_us_weights(demand, amount, rate, right):
    imported = read(
        Demand=f"Customer, {demand} / Alba, {amount}", Lanes=f"From, To, {rate} / North, Alba, 3"
    )
    assert freight(imported) == pytest.approx(right)


def test_a_ton_beside_pounds_is_asked_about_without_dollars():
    sheets = {"Demand": IN_POUNDS, "Lanes": "From, To, Cost per ton / North, Alba, 3"}
    assert asked(read(**sheets)) == ["Lanes!C1"]
    assert freight(read(("Lanes!C1", "short"), **sheets)) == pytest.approx(6)
    assert freight(read(("Lanes!C1", "metric"), **sheets)) == pytest.approx(6 * SHORT_TON)


@pytest.mark.parametrize(
    ("sheets", "where", "answer", "column", "right"),
    [({"Vehicles": "Vehicle, Rate ($/ton-mile) / Van, 1", "Lanes": "Distance, Alba / North, 10"},
      "Lanes!B1", "miles", "distance", 10 * MILE),
     ({"Lanes": "From, To, Miles / North, Alba, 10", "Vehicles": "Vehicle, Rate / Van, 1"},
      "Vehicles!B1", "miles", "cost_per_ton_km", 1 / MILE),
     ({"Demand": IN_POUNDS, "Facilities": "Site, Capacity / North, 2000"},
      "Facilities!B1", "lb", "capacity", SHORT_TON),
     ({"Demand": IN_POUNDS, "Lanes": "From, To, Rate / North, Alba, 1"},
      "Lanes!C1", "short tons", "cost_per_ton", 1 / SHORT_TON),
     ({"Lanes": "From, To, Rate ($/cwt) / North, Alba, 1"},
      "Demand!B1", "cwt", "demand", 2 * SHORT_TON),
     ({"Demand": "Customer, Demand (kg) / Alba, 1", "Facilities": "Site, Capacity / North, 500"},
      "Facilities!B1", "kg", "capacity", 0.5)],
)  # fmt: skip
def test_a_unit_on_one_side_only_is_asked_about(sheets, where, answer, column, right):
    assert asked(read(**sheets)) == [where]
    imported = read((where, answer), **sheets)
    assert first(imported, where.partition("!")[0], column) == pytest.approx(right)
    older = read(Settings="format, 2", **sheets)
    assert not asked(older) and older.report.assumed[0].startswith(where)


@pytest.mark.parametrize(
    ("sheets", "header", "right"),
    [({"Settings": "unit, lb / currency, USD"}, "Cost per ton", 40 * 3 / 2000),
     ({"Settings": "unit, kg"}, "Cost per ton", 40 * 3 / 1000),
     ({"Settings": "unit, kg"}, "cost_per_ton", 40 * 3),
     ({"Demand": "Customer, Demand / Alba, 2 tons"}, "Rate ($/lb)", 4000 * 3)],
)  # fmt: skip
def test_a_ton_beside_the_networks_own_unit_or_in_a_cell(sheets, header, right):
    imported = read(Lanes=f"From, To, {header} / North, Alba, 3", **sheets)
    assert freight(imported) == pytest.approx(right)


def test_a_setting_without_a_unit_is_asked_about_beside_miles():
    sheets = {"Settings": "max_distance, 100", "Lanes": "From, To, Miles / North, Alba, 90"}
    imported = read(("Settings!B1", "miles"), **sheets)
    assert imported.tables.settings["max_distance"] == pytest.approx(100 * MILE)


@pytest.mark.parametrize(
    "lanes",
    [f"From, To, {header} / North, Alba, 40" for header in (
        "Cost per truckload", "Rate per load", "Freight (€/truck)", "FTL rate", "Cost per trip",
        "Rate ($/FTL)", "Freight (EUR pro LKW)")]
    + ["Cost per truckload, Alba / North, 40", "FTL rates /  , Alba / North, 40"],
)  # fmt: skip
def test_a_cost_for_a_truckload(lanes):
    imported = read(Lanes=lanes, Vehicles=TRUCK)
    assert cells(imported, "Lanes", "cost_per_ton", "cost_per_trip") == [(None, 40)]
    (where,) = asked(read(Lanes=lanes))
    assert first(read((where, "10"), Lanes=lanes), "Lanes", "cost_per_ton") == 4


def test_a_demand_in_truckloads_needs_no_payload():
    imported = read(
        Demand="Customer, Demand (truckloads) / Alba, 2",
        Lanes="From, To, Cost per truckload / North, Alba, 40",
    )
    assert (freight(imported), imported.tables.settings["unit"]) == (80, "truckloads")


@pytest.mark.parametrize(
    ("header", "size"), [("Cost per km", 1), ("Rate (€/km)", 1), ("Cost per mile", MILE)]
)
def test_a_cost_per_km_beside_a_payload_is_asked_about(header, size):
    sheet = f"Vehicle, {header}, Payload / Truck, 2, 10"
    (question,) = read(Vehicles=sheet).report.questions
    assert "whole truck" in question.options[0].label
    for name in ("cost_per_trip_km", "cost_per_ton_km"):
        imported = read(("Vehicles!B1", name), Vehicles=sheet)
        assert not asked(imported)
        (vehicle,) = dict(imported.tables.records(schema.VEHICLES)).values()
        assert vehicle == {"vehicle": "Truck", "capacity": 10, name: pytest.approx(2 / size)}


@pytest.mark.parametrize(("header", "right"), [("Capacity (t)", 900), ("Capacity (kg)", 0.9)])
def test_a_processor_without_a_recipe_raises_no_question_about_its_runs(header, right):
    sites = "site, role / Alba, customer / Brix, customer / Mill, processor"
    imported = read(Sites=sites, Facilities=f"Site, {header} / Mill, 900")
    assert not any("one run" in question.text for question in imported.report.questions)
    assert first(imported, "Facilities", "capacity") == pytest.approx(right)
    assert any("no recipe yet" in line for line in imported.report.assumed)


def test_in_an_older_file_a_cost_per_km_is_still_one_for_each_ton():
    sheet = "Vehicle, Cost per km, Payload / Truck, 2, 10"
    imported = read(("Vehicles!B1", "1"), Vehicles=sheet, Settings="format, 2")
    assert first(imported, "Vehicles", "cost_per_ton_km") == 2


@pytest.mark.parametrize(
    ("taken", "header", "answers", "right"),
    [(1, "Capacity (t)", (), 900), (0.001, "Capacity (kg)", (), 900),
     (3, "Capacity (t)", [("Facilities!B1", "3")], 300)],
)  # fmt: skip
def test_a_processors_capacity_by_weight(taken, header, answers, right):
    sheets = {
        "Sites": "site, role / Alba, customer / Brix, customer / Mill, processor",
        "Recipes": f"recipe, item, input, output / Shred, Scrap, {taken} / Shred, Flakes,  , 1",
        "Processing": "site, recipe / Mill, Shred",
        "Facilities": f"Site, {header} / Mill, 900",
    }
    texts = [question.text for question in read(**sheets).report.questions]
    assert [text.endswith("How many t does one run of Shred take?") for text in texts] == [
        True
    ] * len(answers)
    assert first(read(*answers, **sheets), "Facilities", "capacity") == pytest.approx(right)


def test_an_answer_is_reused_only_under_the_same_headers(tmp_path):
    memory, sheet = Memory(tmp_path), "Site, Rent / North, 4"
    (question,) = read(Facilities=sheet).report.questions
    answered = read((question.text, "fixed_cost"), Facilities=sheet)
    assert not answered.report.assumed
    memory.remember_answers([tmp_path / "plan 1.xlsx"], answered.report.answers)
    remembered = memory.answers_for([tmp_path / "plan 2.xlsx"])
    again = read(*remembered, Facilities="Site, Rent / South, 7")
    assert cells(again, "Facilities", "fixed_cost") == [7]
    assert "earlier import was reused" in again.report.assumed[0]
    assert asked(read(*remembered, Facilities="Site, Rent, Capacity / North, 4, 1"))
    assert asked(read(*remembered, Facilities_2027_plants=sheet))


def test_clean_files_have_nothing_to_check(tmp_path):
    export_template(tmp_path / "template.xlsx")
    export_csv_folder(import_file(CASES / "circular-1.xlsx").tables, tmp_path / "csv")
    examples = sorted(RESOURCES.rglob("*.xlsx"))
    examples.remove(RESOURCES / "examples" / "shipments.xlsx")  # It is in a layout of its own.
    for path in (tmp_path / "template.xlsx", tmp_path / "csv", CASES / "layered-1.xlsx", *examples):
        report = import_file(path).report
        assert (report.questions, report.warnings, report.assumed) == ([], [], []), path
