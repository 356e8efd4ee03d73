"""Ranges are data like any other: they are checked, edited and imported."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import editor_address, errors_among
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.variation.uncertainty import ranges_of, with_range
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.sheets import read_grids
from tests.support.allies import allies
from tests.support.networks import line
from tests.support.spreadsheets import write_xlsx


def faults(tables):
    return [(p.code, editor_address(p.place)) for p in errors_among(check(tables))]


@pytest.mark.parametrize(
    ("cells", "where"),
    [
        ({"demand": 10, "demand_low": 14, "demand_high": 12}, "Demand!G2"),
        ({"demand": 10, "demand_low": 11}, "Demand!G2"),
        ({"demand": 10, "demand_high": 9}, "Demand!H2"),
        ({"demand_low": 8, "demand_high": 12}, "Demand!D2"),
    ],
)
def test_a_demand_outside_its_range_is_an_error_with_a_cell(cells, where):
    assert faults(line(Demand=[{"customer": "Shop", **cells}])) == [("unordered_range", where)]


@pytest.mark.parametrize(
    ("rows", "code", "where"),
    [
        ([("demand", 1.2, 0.8)], "unordered_range", "B2"),
        ([("demand", -0.15, 0.15)], "unordered_range", "B2"),
        ([("demand", None, 0.15)], "unordered_range", "C2"),
        ([("freight", None, 115.0)], "unordered_range", "C2"),
        ([("carbon_price", 0.1, 0.2)], "unordered_range", "B2"),
        ([("logistics_margin", None, 2.0)], "unordered_range", "C2"),
        ([("max_distance", 100.0, 200.0)], "unordered_range", "A2"),
        ([("delta", 0.1, 0.2)], "unknown_name", "A2"),
        ([("demand:B", 0.9, 1.1)], "unknown_name", "A2"),
        ([("freight", 0.9, 1.1), ("Freight rates", 0.9, 1.1)], "duplicate_row", "A3"),
    ],
)
def test_a_bad_row_of_uncertainty_is_an_error_with_a_cell(rows, code, where):
    assert faults(line().with_rows(schema.UNCERTAINTY, rows)) == [(code, f"Uncertainty!{where}")]


def test_a_slider_may_take_a_setting_beyond_its_range():
    tables = with_range(line({"carbon_price": 1}), "carbon_price", 0.5)
    (result,) = api.sweep(tables, "carbon_price", [4], api.Options("cheapest"))
    assert ranges_of(result.tables) == {"carbon_price": (0.5, 4, 4)}


def test_a_chains_range_follows_its_name_and_goes_with_it():
    tables = editing.renamed(with_range(allies([1, 1]), "demand:C1", 0.1), "chain", "C1", "Acme")
    assert list(ranges_of(tables)) == ["demand:Acme"]
    assert editing.without_rows(tables, schema.CHAINS, [0])[schema.UNCERTAINTY] == ()


def test_ranges_outdate_only_what_was_solved_with_a_confidence():
    ranged = with_range(line(), "demand", 0.1)
    assert line().hold_for(ranged) and line().payoff_fingerprint == ranged.payoff_fingerprint
    assert not ranged.at(1).hold_for(with_range(ranged, "demand", 0.2))
    assert ranged.at(1).payoff_fingerprint != ranged.payoff_fingerprint


@pytest.mark.parametrize(
    "demand",
    [
        [["Customer", "Low", "Demand", "High"], ["Shop", 8, 10, 16]],
        [["Customer", "Demand (kg)", "Demand (low)", "Max demand"], ["Shop", 10e3, 8e3, 16e3]],
        [
            ["Order no", "Customer", "Demand", "demand_low", "demand_high"],
            [1, "Shop", 4, 2, None],
            [2, "Shop", 6, None, 12],
        ],
    ],
)
def test_ranges_are_imported_as_people_write_them(tmp_path, demand):
    sheets = {
        "Sites": [["Site", "Role"], ["Works", "plant"], ["Shop", "customer"]],
        "Demand": demand,
        "Lanes": [["From", "To", "Cost per ton"], ["Works", "Shop", 1]],
        "Ranges": [["Parameter", "Min", "Max"], ["Freight rates", "90%", "125%"]],
    }
    tables = api.load(write_xlsx(sheets, tmp_path / "a.xlsx"))
    (row,) = (row for _, row in tables.records(schema.DEMAND))
    assert (row["demand_low"], row["demand"], row["demand_high"]) == (8, 10, 16)
    assert ranges_of(tables) == {"freight": (0.9, 1, 1.25)}


def test_products_named_low_and_high_are_no_range(tmp_path):
    sheets = {
        "Sites": [["Site", "Role"], ["Works", "plant"], ["Shop", "customer"]],
        "Parts": [["Product", "Part", "Share"], ["Low", "Ore", 1], ["High", "Ore", 2]],
        "Demand": [["Customer", "Low", "High"], ["Shop", 8, 16]],
        "Lanes": [["From", "To", "Cost"], ["Works", "Shop", 1]],
    }
    rows = api.load(write_xlsx(sheets, tmp_path / "a.xlsx"))[schema.DEMAND]
    assert [row[:4] for row in rows] == [("Shop", "Low", None, 8), ("Shop", "High", None, 16)]


def test_sizes_named_low_and_high_are_no_range(tmp_path):
    sheets = {"Capacity": [["Capacity", "Low", "High"], ["Lyon", 400, 900], ["Turin", 300, 800]]}
    (proposal,) = proposals_for(read_grids(write_xlsx(sheets, tmp_path / "a.xlsx")), Tables(), [])
    assert (proposal.mapping.table, proposal.mapping.matrix[2]) == ("Facilities", "capacity")
