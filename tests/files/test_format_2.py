"""Workbook format 2 in and out, and what it must not change about format 1."""

from pathlib import Path

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.audit.audit import audit
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.storage import project_file
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.project_file import open_project
from tests.support.networks import CASES, case, depots, line
from tests.support.uncertain import two_plants

SAMPLES = Path(__file__).parents[1] / "samples"


def with_sheets(path, tables, **sheets):
    """The clean workbook, with some sheets as a user has them."""
    export_network(tables, path)
    book = openpyxl.load_workbook(path)
    for name, rows in sheets.items():
        if name in book:
            del book[name]
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return import_file(path)


def cell(imported, table, column):
    return imported.tables[table][0][table.index(column)]


@pytest.mark.parametrize("name", ["copy.xlsx", "copy.clsc", "copy"])
def test_every_new_column_survives_a_round_trip(clsc, tmp_path, name):
    assert clsc("convert", CASES / "layered-3.xlsx", tmp_path / name)[0] == 0
    assert api.load(tmp_path / name) == case("layered-3")


def test_the_samples_of_format_2_open_whole():
    project = project_file.open_project(SAMPLES / "project-2-depots.clsc")
    result = project.accepted
    assert project.tables == api.load(SAMPLES / "workbook-2.xlsx") == case("layered-1")
    assert result.plan.depot_stock and {s.chain for s in result.plan.shipments} == {"SC1", "SC2"}
    assert audit(result.network, result.plan).net_cost == pytest.approx(result.score)


def test_a_project_of_format_1_gains_its_shipments_chains():
    project = project_file.open_project(SAMPLES / "project-1.clsc")
    results = [
        project.accepted,
        *project.rounds,
        *project.comparison.results,
        project.scenarios[0].result,
    ]
    for result in filter(lambda one: one and one.plan, [*results, *project.curves[0].results]):
        figures = audit(result.network, result.plan)
        assert figures.chains_money == pytest.approx(result.figures.chains_money)


@pytest.mark.parametrize(
    ("unit", "header", "value", "expected"),
    [("kg", "Demand (t)", 2, 2000), ("kg", "Demand", "2 t", 2000), ("kg", "Demand (kg)", 2, 2),
     (None, "Demand (kg)", 2000, 2), ("pallets", "Demand (pallets)", 2, 2),
     ("pallets", "Demand", "1 Pallet", 1), ("pallets", "Demand (1000 pallets)", 2, 2000)],
)  # fmt: skip
def test_quantities_are_read_in_the_networks_unit(tmp_path, unit, header, value, expected):
    imported = with_sheets(
        tmp_path / "a.xlsx", depots({"unit": unit}), Demand=[("Customer", header), ("Shop", value)]
    )
    assert (cell(imported, schema.DEMAND, "demand"), imported.report.warnings) == (expected, [])


def test_a_price_per_ton_becomes_one_per_kilogram(tmp_path):
    rows = [("Site", "Unit cost (EUR/t)"), ("North", 500)]
    imported = with_sheets(tmp_path / "a.xlsx", depots({"unit": "kg"}), Facilities=rows)
    assert cell(imported, schema.FACILITIES, "unit_cost") == 0.5


def test_a_mass_does_not_become_pallets(tmp_path):
    rows = [("Customer", "Demand"), ("Shop", "2000 kg")]
    imported = with_sheets(tmp_path / "a.xlsx", depots({"unit": "pallets"}), Demand=rows)
    assert "not a number in pallets" in cell(imported, schema.DEMAND, "demand").reason


@pytest.mark.parametrize(
    ("tables", "header", "column"),
    [(line(), "Opening cost", "fixed_cost"),
     (line({"format": 1}), "Opening cost (EUR)", "fixed_cost"),
     (line(), "opening_cost", "opening_cost"),
     (line({"format": 2}), "Opening cost", "opening_cost"),
     (depots(), "Opening cost", "opening_cost")],
)  # fmt: skip
def test_a_header_of_format_1_keeps_its_meaning(tmp_path, tables, header, column):
    imported = with_sheets(tmp_path / "a.xlsx", tables, Facilities=[("Site", header), ("Works", 9)])
    assert cell(imported, schema.FACILITIES, column) == 9
    assert bool(imported.report.warnings) == (column == "fixed_cost")


@pytest.mark.parametrize(("headers", "price"), [(("Unit cost",), 3), (("Unit cost", "Price"), 4)])
def test_a_unit_cost_is_still_the_price_where_there_is_no_other(tmp_path, headers, price):
    rows = [("Site", "Part", *headers), ("Mine", "Ore", 3, 4)[: 2 + len(headers)]]
    assert (
        cell(with_sheets(tmp_path / "a.xlsx", line(), Offers=rows), schema.OFFERS, "price") == price
    )


def test_an_older_sheet_with_a_new_tables_name_is_left_alone(tmp_path):
    imported = with_sheets(
        tmp_path / "a.xlsx", line(), Production=[("Shift", "Hours"), ("Early", 8)]
    )
    assert imported.tables == line() and "Production" in imported.report.warnings[0]


def test_the_report_and_the_json_speak_of_depots_and_the_unit(clsc, tmp_path):
    export_network(depots({"unit": "pallets"}, stock={"min_stock": 2}), tmp_path / "a.xlsx")
    _, result, _ = clsc(
        "solve", tmp_path / "a.xlsx", "--method", "joint", "--json", "--out", tmp_path / "b.xlsx"
    )
    stored = {"depot": "North", "chain": "Company", "product": "Company", "period": "1", "tons": 2}
    assert (result["score"], result["plan"]["depot_stock"]) == (pytest.approx(32), [stored])
    book = openpyxl.load_workbook(tmp_path / "b.xlsx")
    header, first, _ = book["Shipments"].values
    assert (header[6], first[1], first[-1]) == ("Quantity (pallets)", "Transfer", "Company")
    assert list(book["Stock in depots"].values)[1] == tuple(stored.values())


def test_the_sample_with_ranges_opens_with_its_stress_test():
    project = open_project(SAMPLES / "project-2-risk.clsc")
    assert project.tables == with_range(two_plants(), "freight", 0.1)
    assert [one.unserved for one in project.risk.plans] == [0.375, 0.375, 0, 0]
    assert project.risk.plans[0].failures[0].periods == {"1": 15}
    assert project.risk.plans[0].failures[0].cause == "for lack of plant capacity"
    assert project.accepted.network.demands["Shop", "Company", "1"].demand == 120
