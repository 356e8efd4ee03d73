"""Workbooks that were laid out for something else, imported as the assistant proposes."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables, new_network
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.assistant.summary import summary
from clsc_desktop.storage.sheets import read_several
from tests.files.test_layouts import rows_of
from tests.support.networks import OUTSIDE, line
from tests.support.spreadsheets import write_xlsx


@pytest.fixture
def proposed(tmp_path):
    def imported(base=None, **sheets):
        rows = {name.replace("_", " "): rows_of(sheet) for name, sheet in sheets.items()}
        grids = read_several([write_xlsx(rows, tmp_path / "a.xlsx")])
        proposals = proposals_for(grids, base or Tables())
        result = assembled(grids, proposals, base or new_network())
        assert not result.report.questions
        return result.tables, summary(result)

    return imported


def roles(tables):
    return {name: site.role for name, site in roster.sites_in(tables).items()}


def cost(tables):
    return api.solve(tables, api.Options("cheapest")).score


@pytest.mark.parametrize(
    "tableau",
    [
        " , X, Y, Supply / A, 1, 4, 10 / B, 3, 2, 20 / Demand, 15, 5",
        "Unit cost, A, B, Demand / X, 1, 3, 15 / Y, 4, 2, 5 / Capacity, 10, 20",
    ],
)
def test_a_transport_tableau_with_its_solution_below(proposed, tableau):
    tables, said = proposed(Model=tableau + " /  /  / Shipments /  , X, Y / A, 10, 0 / B, 5, 5")
    assert roles(tables) == {"A": "plant", "B": "plant", "X": "customer", "Y": "customer"}
    assert cost(tables) == pytest.approx(10 + 15 + 10)
    assert "result" in said["Left out"][0]
    assert said["Demand and capacity"] == [
        "Demand: 20 t.",
        "Capacity of the plants: 30 t, 1.5 times that demand.",
    ]


def test_a_sheet_for_each_role_with_lanes_as_lists(proposed):
    tables, said = proposed(
        Vendors="Vendor, Price, Capacity / V, 2, 100",
        Factories="Name, Max output, Capacity / F, 1, 100",
        Warehouses="Name, Rent, Handling cost / W1, 50, 1 / W2, 10, 1",
        Stores="Store, Volume / S1, 10 / S2, 20",
        Rates=(
            "From, To, Rate / V, F, 1 / F, W1, 1 / F, W2, 1 / "
            "W1, S1, 1 / W1, S2, 1 / W2, S1, 2 / W2, S2, 2"
        ),
    )
    assert [roles(tables)[name] for name in ("V", "F", "W1", "S1")] == [
        "supplier",
        "plant",
        "depot",
        "customer",
    ]
    assert cost(tables) == pytest.approx(30 * (2 + 1 + 1 + 1 + 2) + 10)
    assert "Max output" in said["Left out"][0]


def test_roles_follow_from_the_lanes(proposed):
    tables, _ = proposed(
        Freight="Freight, H1, H2 / P, 1, 2 /  / Freight, C1, C2 / H1, 1, 5 / H2, 5, 1",
        Needs="Who, Demand / C1, 1 / C2, 1",
    )
    assert roles(tables) == {
        "C1": "customer",
        "C2": "customer",
        "P": "plant",
        "H1": "depot",
        "H2": "depot",
    }
    assert cost(tables) == pytest.approx(5)


def test_a_city_with_a_plant_and_a_customer_is_two_sites_with_a_position(proposed):
    tables, _ = proposed(
        Markets="City, Jan, Feb / Lyon, 1, 2 / Leeds, 3, 4",
        Candidates="City, Capacity, Fixed cost / Lyon, 9, 1",
    )
    sites = roster.sites_in(tables)
    assert (
        sites["Lyon plant"].position
        == sites["Lyon"].position
        == pytest.approx((45.75, 4.85), abs=0.02)
    )
    assert [row[3] for row in tables[schema.DEMAND]] == [1, 2, 3, 4]


def test_pairs_become_sites_and_a_second_cost_matrix_adds(proposed):
    tables, _ = proposed(
        Capacity=" , Small, Large / East, 5, 20 / West, 5, 20",
        Fixed_costs=" , Small, Large / East, 10, 30 / West, 10, 30",
        Demand=" , Demand / East, 12 / West, 4",
        Freight=" , East, West / East, 0, 3 / West, -, 0",
        Duty=" , East, West / East, 1, 1 / West, 2, 2",
    )
    lanes = {row[:2]: row[schema.LANES.index("cost_per_ton")] for row in tables[schema.LANES]}
    assert lanes["East Large", "West"] == 4 and ("West Small", "East") not in lanes
    assert cost(tables) == pytest.approx(30 + 12 + 16)


def test_a_range_is_merged_into_the_open_network(proposed):
    tables, _ = proposed(base=line(), Tariffs="Freight, works / mine, 7")
    assert tables[schema.LANES][0] == ("Mine", "Works", None, None, 100, None, 7, None, None)
    assert tables[schema.SITES] == line()[schema.SITES]


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside files are absent")
def test_of_many_scenarios_one_is_proposed():
    grids = read_several([OUTSIDE / "four_echelon" / "Case Study.xlsx"])
    used = [p for p in proposals_for(grids, Tables()) if not p.doubt]
    assert {p.mapping.sheet for p in used} == {"Scenario 1"}
    sites = roles(assembled(grids, used, Tables()).tables)
    assert (sites["TW"], sites["ATVIE"], sites["FFSVQ"]) == ("plant", "depot", "customer")


def test_exports_are_joined_by_the_code_that_they_share(proposed):
    tables, _ = proposed(
        customers="Name, Customer No, Rep / Alba Ltd, 101, Jo / Brix plc, 102, Jo",
        lines="Order No, Line, Customer No, Weight kg, Net value, Status / "
        "7, 1, 101, 1000, 55, Delivered / 7, 2, 101, 2000, 66, Delivered / "
        "8, 1, 102, 500, 77, Delivered / 9, 1, 102, 900, 88, Cancelled",
        rates="Warehouse, Customer No, Rate (per t) / W, 101, 2 / W, 102, 4",
    )
    assert roles(tables) == {"101": "customer", "102": "customer", "W": "plant"}
    assert cost(tables) == pytest.approx(3 * 2 + 0.5 * 4 - (55 + 66 + 77))  # Less the revenue.


def test_the_title_of_a_tableau_is_not_the_unit_of_its_margins(proposed):
    tables, _ = proposed(
        Model="Freight (EUR per pallet) /  , X, Y, Supply / A, 1, 4, 30 / Demand, 15, 5"
    )
    assert (tables.settings["unit"], cost(tables)) == ("pallets", pytest.approx(35))


def test_a_new_name_that_is_like_a_listed_one_is_pointed_out(proposed):
    _, said = proposed(
        Plants="Plant, Capacity / Works, 50",
        Customers="Customer, Lat, Lon / Marseille, 43.3, 5.4 / Store 11, 45, 5",
        Forecast="Customer, Demand / Marseile, 10 / Store 12, 5",
    )
    (warning,) = (line for line in said["Please check"] if "list of sites" in line)
    assert warning.startswith('Forecast!A2: "Marseile"') and '"Marseille" is meant' in warning
