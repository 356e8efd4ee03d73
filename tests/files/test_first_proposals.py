"""The assistant's first proposal, with nothing corrected: the evidence in a file decides."""

import re
import zipfile

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from clsc_desktop import api
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.storage.importing.assistant.summary import summary
from clsc_desktop.storage.importing.workbook import Imported
from clsc_desktop.storage.opening import open_any
from clsc_desktop.storage.sheets import read_grids
from tests.files.test_assistant import cost, roles
from tests.files.test_layouts import rows_of
from tests.support.networks import CASES, OUTSIDE
from tests.support.spreadsheets import write_xlsx

needs_outside = pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside files are absent")
PLANTS = "Plant, Capacity / A, 10 / B, 20"
STORES = "Store, Demand / X, 15 / Y, 5"
FREIGHT = "Freight, X, Y / A, 1, 4 / B, 3, 2"  # With these three, the least cost is 35.


def assisted(path, *answers):
    opened = open_any(path, answers=answers, assist=True)
    return Imported(opened.project.tables, opened.report)


def as_found(name):
    folder = OUTSIDE / "as_found" / name
    return next(folder.glob("*.xlsx"), folder)


@pytest.fixture
def write(tmp_path):
    def written(**sheets):
        rows = {name.replace("_", " "): rows_of(sheet) for name, sheet in sheets.items()}
        return write_xlsx(rows, tmp_path / "a.xlsx")

    return written


def with_solver(path, decisions, formulas):
    """As Excel saves it after Solver has run: each formula has its value beside it."""
    book = openpyxl.load_workbook(path)
    book.active.defined_names["solver_adj"] = DefinedName("solver_adj", attr_text=decisions)
    book.calculation.fullCalcOnLoad = False
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    for cell, formula in formulas.items():
        sheet = "xl/worksheets/sheet1.xml"
        members[sheet], count = re.subn(
            f'(<c r="{cell}"[^>]*>)', rf"\1<f>{formula}</f>", members[sheet]
        )
        assert count == 1
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def column(tables, table, name):
    return {row[0]: row[table.index(name)] for row in tables[table]}


def test_solvers_cells_are_no_freight_but_the_inputs_around_them_are_read(write):
    model = (
        "Unit cost, X, Y / A, 1, 4 / B, 3, 2 /  / Transport, X, Y, Sent,  , Supply / "
        "A, 9, 1, 10, <=, 10 / B, 6, 4, 10, <=, 20 / Arrived, 15, 5 /  , =, = / Demand, 15, 5"
    )
    sums = {"D6": "SUM(B6:C6)", "D7": "SUM(B7:C7)", "B8": "B6+B7", "C8": "C6+C7"}
    tables, report = vars(
        assisted(with_solver(write(Model=model), "Model!$B$6:$C$7", sums))
    ).values()
    assert roles(tables) == {"A": "plant", "B": "plant", "X": "customer", "Y": "customer"}
    assert cost(tables) == pytest.approx(35)
    assert not any("Model!A5" in line for line in report.read if "Lanes" in line)


def test_a_column_that_follows_from_solvers_cells_is_no_capacity(write):
    plants = "Plant, Open, Capacity, Max output / A, 1, 10, 10 / B, 0, 0, 20"
    path = write(Plants=plants, Stores=STORES, Freight=FREIGHT)
    imported = assisted(with_solver(path, "Plants!$B$2:$B$3", {"C2": "B2*D2", "C3": "B3*D3"}))
    assert column(imported.tables, schema.FACILITIES, "capacity") == {"A": 10, "B": 20}


def test_a_matrix_that_adds_up_to_the_demand_is_a_plan(write):
    plan = "Transport, X, Y / A, 9, 1 / B, 6, 4"
    imported = assisted(write(Plants=PLANTS, Stores=STORES, Costs=FREIGHT, Actual=plan))
    assert cost(imported.tables) == pytest.approx(35)
    assert "add up to the demand" in imported.report.skipped[0]


def test_a_list_may_run_across_and_distances_alone_are_the_cost(write):
    distances = "Distance, A, B / X, 1, 3 / Y, 4, 2"
    imported = assisted(
        write(Stock="Warehouse, A, B / Capacity, 10, 20", Stores=STORES, Roads=distances)
    )
    assert cost(imported.tables) == pytest.approx(35)
    assert any("quantity times distance" in line for line in imported.report.assumed)


def test_a_header_may_take_two_rows_and_an_expansion_is_a_further_site(write):
    plants = (
        "Factory, Current, Production, Expansion, Expansion /  , capacity, cost, capacity, cost / "
        "A, 5, 1, 5, 2 / B, 10, 1, 10, 100"
    )
    tables = assisted(write(Plants=plants, Stores=STORES, Freight=FREIGHT)).tables
    assert column(tables, schema.FACILITIES, "capacity") == {
        "A": 5, "B": 10, "A expansion": 5, "B expansion": 10,
    }  # fmt: skip
    assert cost(tables) == pytest.approx(35 + 20 + 2)


def test_a_count_of_rows_is_no_name_and_a_flag_no_cost(write):
    imported = assisted(write(
        customers="id, name, lat, lon, volume, weight / 1, X, 50, 8, 1, 15 / 2, Y, 51, 9, 2, 5",
        warehouses="id, name, lat, lon, fixed, maxWeight, fixedCosts / 1, A, 50, 9, 0, 30, 7 / "
        "2, B, 52, 9, 1, 30, 9",
    ))  # fmt: skip
    assert roles(imported.tables) == {"X": "customer", "Y": "customer", "A": "depot", "B": "depot"}
    assert column(imported.tables, schema.DEMAND, "demand") == {"X": 15, "Y": 5}
    assert column(imported.tables, schema.FACILITIES, "fixed_cost") == {"A": 7, "B": 9}
    assert '"volume"' in imported.report.skipped[0] and '"fixed"' in imported.report.skipped[1]


def test_a_column_headed_customer_beats_others_that_are_shared(write):
    orders = (
        "Order_ID, Plant_Code, Orig_Port, Customer, Weight / 1, A, P1, X, 10 / 2, A, P1, X, 5 / "
        "3, B, P2, Y, 5"
    )
    rates = "Orig_Port, Dest_Port, Rate / P1, P9, 3 / P2, P9, 4"
    imported = assisted(write(OrderList=orders, Plants=PLANTS, Costs=FREIGHT, SeaRates=rates))
    assert cost(imported.tables) == pytest.approx(35)
    assert any("SeaRates" in line and "its ends" in line for line in imported.report.skipped)


def test_two_columns_that_could_be_the_demand_are_asked_about(write):
    path = write(
        Plants=PLANTS, Costs=FREIGHT, Stores="Store, Sales north, Sales all / X, 1, 15 / Y, 2, 5"
    )
    (question,) = assisted(path).report.questions
    assert question.text == "Which column of Stores is the demand?"
    assert cost(assisted(path, (question.where, "Sales all")).tables) == pytest.approx(35)


RETURNS = "Store, Sales, Returns / X, 100, 15 / Y, 100, 5"


@pytest.mark.parametrize(
    "parameters",
    [
        "Parameter, Value / Resale price, 9 / Freight per tkm, 2",
        "resale_price, freight_per_tkm / 9, 2",
    ],
)
def test_sites_too_small_for_the_sales_take_the_returns(write, parameters):
    imported = assisted(write(
        Stores=RETURNS, Candidates="Name, Capacity, Fixed cost / A, 10, 1 / B, 20, 1",
        Roads="Distance, A, B / X, 1, 3 / Y, 4, 2", Assumptions=parameters,
    ))  # fmt: skip
    assert not imported.report.questions
    assert (roles(imported.tables)["A"], cost(imported.tables)) == ("center", pytest.approx(72))
    assert any("esale" in line for line in imported.report.skipped)


def test_sites_that_could_do_either_are_asked_about(write):
    path = write(Stores=RETURNS, Candidates="Name, Capacity / A, 500 / B, 500", Costs=FREIGHT)
    (question,) = assisted(path).report.questions
    assert question.text == "What do A and B do?"
    assert cost(assisted(path, (question.where, "returns")).tables) == pytest.approx(15 + 10)
    forward = assisted(path, (question.where, "supply"))
    assert cost(forward.tables) == pytest.approx(100 + 200)
    assert "the returns were not read" in forward.report.warnings[0]


LOOP = {
    "Locations": "Location, Function, Variable cost / Works, Factory, 0 / Yard, Dismantler, 1 / "
    "Mill, Refining, 2 / Tip, Landfill, 3",
    "Routes": "From, To, Freight / Works, X, 0 / Works, Y, 0 / X, Yard, 0 / Y, Yard, 0 / "
    "Yard, Mill, 0 / Mill, Tip, 0",
    "Markets": "Market, Sold, Return rate / X, 30, 0.5 / Y, 10, 0.5",
}


@pytest.mark.parametrize(
    "yields",
    [
        "Step, Output, Share, Value / Dismantling, Steel, 0.5, 10 / Dismantling, Cells, 0.5 / "
        "Refining, Nickel, 0.2, 100 / Refining, Slag, 0.8",
        "Process, Input, Fraction, Yield %, Price / Dismantle, used Company, Steel, 50, 10 / "
        "Dismantle, used Company, Cells, 50 / Refine, Cells, Nickel, 20, 100 / "
        "Refine, Cells, Slag, 80, -3",
    ],
)
def test_yields_become_recipes_at_the_sites_of_their_kind(write, yields):
    imported = assisted(write(**LOOP, Yields=yields))
    assert not imported.report.questions
    # 20 come back, 10 are refined and 8 buried; 10 of steel and 2 of nickel are sold.
    assert cost(imported.tables) == pytest.approx(20 * 1 + 10 * 2 + 8 * 3 - 10 * 10 - 2 * 100)


def test_return_rates_that_differ_become_each_customers_returns(write):
    markets = "Market, Sold, Return rate % / X, 30, 50 / Y, 10, 20"
    yields = "Step, Output, Share, Value / Dismantling, Steel, 1, 10"
    tables = assisted(write(**LOOP | {"Markets": markets}, Yields=yields)).tables
    assert column(tables, schema.DEMAND, "prior_returns") == {"X": 15, "Y": 2}


def test_a_battery_makers_own_workbook():
    (question,) = assisted(CASES / "Voltara.xlsx").report.questions
    assert question.text == "Where is the step Grading done?"
    imported = assisted(CASES / "Voltara.xlsx", (question.where, "Collection point"))
    said = summary(imported)
    assert "Shredding takes 1 Modules, and gives 0.6 Black mass and 0.4 Residue." in said["Steps"]
    legs = column(imported.tables, schema.VEHICLES, "legs")
    assert (legs["New packs"], legs["Used packs (ADR)"]) == ("delivery", "return, haul")
    runs = dict.fromkeys(roster.names_in(imported.tables, "recipe"), 0)
    for run in api.solve(imported.tables, api.Options("cheapest")).plan.runs:
        runs[run.recipe] += run.tons
    shredded = 4300 * 0.7 * 0.75
    assert runs == pytest.approx({
        "Grading": 4300, "Refurbishment": 4300 * 0.3, "Dismantling": 4300 * 0.7,
        "Shredding": shredded, "Landfill": shredded * 0.4,
    })  # fmt: skip


def test_another_makers_words_for_the_same_things():
    tables = assisted(CASES / "Celltrix.xlsx").tables
    assert [*roles(tables).values()][:5] == ["plant", *["collector"] * 2, *["processor"] * 2]
    assert column(tables, schema.FACILITIES, "fixed_cost")["Demontage Leipzig"] == 850_000
    assert column(tables, schema.CHAINS, "collection_rate") == {"Company": 0.2}
    assert column(tables, schema.OFFERS, "price") == {"Antwerp Metals": 5100, "Hanse Alu": 2600}
    assert all(site.position for site in roster.sites_in(tables).values())


def test_problems_cite_the_users_own_cells_and_are_grouped(write):
    stores = (
        "Forecast /  /  , Store, Demand /  , X, lots /  , Y, 5 /  , Z, some /  , W, 1 /  , V, 1"
    )
    path = write(Plants=PLANTS, Outlook=stores, Costs=FREIGHT)
    (line,) = (line for line in summary(assisted(path))["Please check"] if "number" in line)
    assert line.startswith("Outlook!C4") and line.endswith("1 more like it: Outlook!C6.")
    with pytest.raises(InputError, match="Outlook!C6"):
        api.load(path, assist=True)


def test_a_note_on_thousands_and_figures_outside_the_tables_are_named(write):
    plants = f"All figures in '000 units /  /  /  / {PLANTS} /  /  /  ,  ,  , 42"
    report = assisted(write(Plants=plants, Stores=STORES, Costs=FREIGHT)).report
    assert report.warnings[0].startswith("Plants!A1 says")
    assert "Plants!D10" in report.skipped[0]


def test_a_workbook_in_the_clean_form_needs_no_assistant():
    assert api.load(CASES / "paper-1.xlsx", assist=True) == api.load(CASES / "paper-1.xlsx")


@needs_outside
@pytest.mark.parametrize(
    ("name", "least"),
    [("solver_transport", 11_150), ("expansion", 96_061_140), ("returns", 1_986_880)],
)
def test_public_files_as_their_authors_saved_them(name, least):
    answers = {"distance_matrix!B1": "miles"} if name == "returns" else {}  # It names no unit.
    tables = api.load(as_found(name), assist=True, answers=answers)
    assert api.solve(tables, api.Options("cheapest", gap=0)).score == pytest.approx(least, abs=1)


@needs_outside
@pytest.mark.parametrize(
    ("name", "sources", "customers", "unread"),
    [
        ("log_hub", ["depot"] * 35, 98, "costsAdjustment"),
        ("brunel", ["plant"] * 19, 46, "FreightRates"),
    ],
)
def test_public_files_with_more_than_the_model_holds(name, sources, customers, unread):
    imported = assisted(as_found(name))
    assert sorted(roles(imported.tables).values()) == ["customer"] * customers + sources
    header, *lines = read_grids(as_found(name))[0].rows.values()
    at = next(at for at, text in header.items() if text.casefold() == "weight")
    demand = imported.tables.numbers(schema.DEMAND, "demand")
    assert sum(demand) == pytest.approx(sum(line.get(at, 0) for line in lines))
    assert any(line.startswith(unread) for line in imported.report.skipped)


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Model": "Cost per unit, X, Y,  , Supply / A, 1, 4,  , 10 / B, 3, 2,  , 20 /  / "
            "Demand, 15, 5"
        },
        {
            "Kunden": "Kunden-Nr, Kunde, Menge t / 1001, X, 15 / 1002, Y, 5",
            "Werke": "Werk, Kapazität t / A, 10 / B, 20",
            "Tarife": "Fracht, X, Y / A, 1, 4 / B, 3, 2",
        },
        {
            "DCs": "DC Code, DC Name, Throughput limit / A, Reno, 10 / B, Dallas, 20",
            "Stores": "Store #, Store name, Annual units / 101, Alpha, 15 / 102, Beta, 5",
            "Tariff": "DC Code, Store #, Cost per unit / A, 101, 1 / A, 102, 4 / "
            "B, 101, 3 / B, 102, 2",
        },
        {
            "nodes": "node_id, node_type, capacity, demand / 0, plant, 10 / 1, plant, 20 / "
            "2, customer,  , 15 / 3, customer,  , 5",
            "arcs": "from_node, to_node, unit_cost / 0, 2, 1 / 0, 3, 4 / 1, 2, 3 / 1, 3, 2",
        },
        {
            "Plants": PLANTS,
            "Stores": STORES,
            "Roads": "Distance, X, Y / A, 10, 40 / B, 30, 20",
            "Inputs": "Parameter, Value, Unit, Source / Interest, 5, %, Bank / "
            "Transport, 10, ct/tkm, Us",
        },
    ],
    ids=["margins apart", "German", "store numbers", "nodes and arcs", "parameters with units"],
)
def test_one_small_network_as_different_people_write_it(write, sheets):
    imported = assisted(write(**sheets))
    assert not imported.report.questions
    assert cost(imported.tables) == pytest.approx(35)


def test_demand_and_parts_as_matrices_of_items(write):
    imported = assisted(write(
        Plants="Plant, Capacity / A, 100", Needs="Demand, Widget, Gadget / X, 1, 2 / Y, 3, 4",
        BOM="Product, Steel, Plastic / Widget, 2, 1 / Gadget, 1, 3",
        Vendors="Supplier, Material, Price / S, Steel, 2 / S, Plastic, 1",
        Freight="Source, Target, Cost / S, A, 0 / A, X, 1 / A, Y, 2",
    ))  # fmt: skip
    assert cost(imported.tables) == pytest.approx(4 * 5 + 6 * 5 + 3 * 1 + 7 * 2)


def test_a_waste_network_with_a_matrix_of_yields_and_a_price_list(write):
    imported = assisted(write(
        Sources="Municipality, Waste / X, 100",
        Plants="Name, Kind, Gate cost / S, Sorting, 2 / T, Landfill, 6",
        Yields="Process, Plastic, Residue / Sorting, 0.3, 0.7",
        Prices="Material, Price / Plastic, 10",
        Routes="From, To, Freight / X, S, 0 / S, T, 1",
    ))  # fmt: skip
    assert cost(imported.tables) == pytest.approx(200 + 70 * 7 - 300)
