"""A planner's own files: next month's export, lists of parameters, kinds of site, and kg."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting.reliance import reliance_on_blanks
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables, new_network
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.assistant.summary import summary
from clsc_desktop.storage.sheets import read_several
from tests.files.test_assistant import cost, roles
from tests.files.test_first_proposals import FREIGHT, LOOP, PLANTS, STORES, assisted
from tests.files.test_layouts import rows_of
from tests.support.spreadsheets import write_xlsx

PLAIN = {"Plants": PLANTS, "Stores": STORES, "Freight": FREIGHT}
YIELDS = "Step, Output, Share, Value / Granulating, Crumb, 1, 10"


@pytest.fixture
def write(tmp_path):
    def written(**sheets):
        return write_xlsx({n: rows_of(sheet) for n, sheet in sheets.items()}, tmp_path / "a.xlsx")

    return written


def remembered(path):
    grids = {grid.name: grid for grid in read_several([path])}
    ticked = (p.mapping for p in proposals_for([*grids.values()], Tables()) if not p.doubt)
    return [mapping.as_seen_in(grids[mapping.sheet]) for mapping in ticked]


def again(path, mappings):
    grids = read_several([path])
    return assembled(grids, proposals_for(grids, Tables(), mappings), new_network())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (PLANTS, "Plant, Capacity, Fixed cost / A, 10, 7 / B, 20, 0"),
        (PLANTS, "Plant, Fixed cost, Capacity / A, 7, 10 / B, 0, 20"),
        (" , Plant, Capacity /  , A, 10 /  , B, 20",
         "Fixed cost, Plant, Capacity / 7, A, 10 / 0, B, 20"),
    ],
)  # fmt: skip
def test_a_new_column_ends_a_remembered_layout(write, before, after):
    mappings = remembered(write(**PLAIN | {"Plants": before}))
    imported = again(write(**PLAIN | {"Plants": after}), mappings)
    assert cost(imported.tables) == pytest.approx(35 + 7)
    said = [line.split("!")[0] for line in imported.report.assumed if "remembered" in line]
    assert said == ["Stores", "Freight"]


def test_a_column_that_was_left_outside_the_range_stays_there(write):
    path = write(**PLAIN | {"Plants": "Plant, Capacity, Fixed cost / A, 10, 7 / B, 20, 0"})
    grid, narrow = read_several([path])[0], remembered(path)
    plants = next(mapping for mapping in narrow if mapping.table == "Facilities")
    narrow[narrow.index(plants)] = replace(
        plants,
        area=plants.area._replace(right=1),
        columns={0: "site", 1: "capacity"},
        headers=plants.headers[:2],
    ).as_seen_in(grid)
    assert cost(again(path, narrow).tables) == pytest.approx(35)


@pytest.mark.parametrize(
    "after",
    [
        " , X, Y, Z, Supply / A, 1, 4, 9, 10 / B, 3, 2, 1, 20 / Demand, 15, 5, 2",
        " , X, Y, Supply / A, 1, 4, 10 / B, 3, 2, 20 / C, 2, 9, 3 / Demand, 15, 5",
    ],
)
def test_a_tableau_that_has_grown_is_read_whole(write, after):
    mappings = remembered(write(Plan=" , X, Y, Supply / A, 1, 4, 10 / B, 3, 2, 20 / Demand, 15, 5"))
    path = write(Plan=after)
    assert again(path, mappings).tables == again(path, []).tables


@pytest.mark.parametrize(
    ("head", "label", "rate"),
    [
        ("Item, Value", "Freight rate (EUR per t-km)", 0.1),
        ("Material, Price", "Freight rate (EUR per t-km)", 0.1),
        ("Parameter, Value", "Freight € per kg and km", 0.0001),
        ("Name, Amount", "Freight (EUR per km and per 100 kg)", 0.01),
        ("Item, Value", "Freight (€ pro t und km)", 0.1),
    ],
)
def test_a_freight_rate_among_parameters(write, head, label, rate):
    distances = FREIGHT.replace("Freight", "Distance (km)")
    plants, stores = PLANTS.replace("ty", "ty (t)"), STORES.replace("Demand", "Demand (t)")
    path = write(Plants=plants, Stores=stores, Roads=distances, Terms=f"{head} / {label}, {rate}")
    imported = assisted(path)
    assert not imported.report.questions and not imported.report.skipped
    assert cost(imported.tables) == pytest.approx(3.5)


def test_figures_that_are_left_out_stay_in_the_notes(write):
    report = assisted(write(**PLAIN, Other="Item, Value / Steel, 5 / Glass, 3")).report
    (line,) = ImportNotes.of(report).warnings
    assert line.startswith("Left out: Other!A1:B3")


def test_a_sheet_of_figures_beside_a_plain_workbook_stays_in_the_notes(write):
    sites = "site, role / A, plant / X, customer"
    other = {"Terms": "Rebate, 5", "About": "1. Fill in the sheets"}
    report = assisted(write(Sites=sites, Demand="customer, demand / X, 5", **other)).report
    (line,) = ImportNotes.of(report).warnings
    assert '"Terms"' in line


def test_a_column_of_units_is_not_called_left_out(write):
    stores = "Store, Demand, UoM, Built / X, 15000, KG, 1990 / Y, 5, TO, 1985"
    imported = assisted(write(**PLAIN | {"Stores": stores}))
    assert cost(imported.tables) == pytest.approx(35)
    assert imported.report.skipped == ['Stores!A1:D3: there is no place for "Built".']


def loop(kind):
    return {
        "Locations": f"Location, Function, Variable cost / Works, Factory, 0 / Yard, {kind}, 1",
        "Routes": "From, To, Freight / Works, X, 0 / Works, Y, 0 / X, Yard, 0 / Y, Yard, 0",
        "Markets": LOOP["Markets"],
    }


@pytest.mark.parametrize("kind", ["Granulator", "Granulating", "Granulation plant"])
def test_a_type_that_is_like_a_step_is_a_processor(write, kind):
    imported = assisted(write(**loop(kind), Yields=YIELDS))
    assert not imported.report.questions and roles(imported.tables)["Yard"] == "processor"
    assert cost(imported.tables) == pytest.approx(20 * 1 - 20 * 10)


def test_a_site_of_an_unknown_type_is_offered_for_a_step(write):
    path = write(**loop("Crumber"), Yields=YIELDS)
    (question,) = assisted(path).report.questions
    assert question.options[0].label == "Yard"
    assert cost(assisted(path, (question.where, "Crumber")).tables) == pytest.approx(-180)


@pytest.mark.parametrize(
    "yields",
    [
        "Step, Output, Share, Value (EUR/kg) / Shredding, Steel, 0.5, 0.01 / "
        "Shredding, Residue, 0.5, -0.003",
        "Step, Input, Output, Share, Value (EUR/kg) / Shredding, used Company, Steel, 0.5, 0.01 / "
        "Shredding, used Company, Residue, 0.5, -0.003",
    ],
)
def test_steps_of_shares_take_one_unit_whatever_the_files_weight(write, yields):
    sheets = loop("Shredder")
    sheets["Routes"] = sheets["Routes"].replace("Freight", "Freight (EUR/t)") + " / Yard, Tip, 0"
    sheets["Markets"] = sheets["Markets"].replace("Sold", "Sold (t)")
    sheets["Locations"] = (
        "Location, Function, Capacity (kg), Variable cost (EUR/kg) / Works, Factory, 90000, 0 / "
        "Yard, Shredder, 25000, 0.002 / Tip, Landfill, 90000, 0"
    )
    imported = assisted(write(**sheets, Yields=yields))
    assert not imported.report.questions
    assert imported.tables.numbers(schema.FACILITIES, "capacity") == pytest.approx([90, 25, 90])
    assert cost(imported.tables) == pytest.approx(20 * 2 + 10 * 3 - 10 * 10)


def rates(*cells, store="X", more=""):
    lanes = (f"WH Ulm, {store}", "WH Ulm, Y", f"WH Jena, {store}", "WH Jena, Y")
    rows = " / ".join(f"{lane}, {cell}" for lane, cell in zip(lanes, cells, strict=True))
    return {
        "Plants": "Plant, Capacity / WH Ulm, 10 / WH Jena, 20",
        "Stores": f"Store, Demand / {store}, 15 / Y, 5",
        "Rates": f"From, To, Rate (EUR/t){more} / {rows}",
    }


def test_a_blank_rate_is_named_at_its_own_cell(write):
    (line,) = summary(assisted(write(**rates(" ", 4, 3, 2))))["Please check"]
    assert line.startswith("Rates!C2: The lane from WH Ulm to X has no cost_per_ton.")


def test_a_lone_rate_of_0_is_doubted_and_so_is_the_plan_that_uses_it(write):
    imported = assisted(write(**rates(0, 4, 3, 2)))
    (line,) = summary(imported)["Please check"]
    assert line.startswith("Rates!C2: The cost_per_ton is 0 from WH Ulm to X")
    result = api.solve(imported.tables, api.Options("cheapest"))
    said = [one.message for one in reliance_on_blanks(result.network, result.plan)]
    assert "The plan sends 10 t from WH Ulm to X, which has a rate of 0." in said


@pytest.mark.parametrize(
    "sheets",
    [
        rates(0, 4, 3, 2, store="Ulm"),
        rates(0, 4, 3, 0),
        rates(0, 0, 3, 2),
        rates("0, 0", 4, 3, 2, more=", cost_per_trip"),
        rates("0, 5", "4, 90", "3, 80", "2, 70", more=", Distance (km)"),
    ],
)
def test_a_rate_of_0_is_quiet_where_it_is_usual_or_marked(write, sheets):
    tables = assisted(write(**sheets)).tables
    assert 0 in tables.numbers(schema.LANES, "cost_per_ton") and not check(tables)
