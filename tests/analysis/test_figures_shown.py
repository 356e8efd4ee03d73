"""Figures as the tables and reports show them."""

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting import frames
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.results import Baseline
from clsc_desktop.storage.exporting.network import export_template
from tests.support.networks import case, lane, line, tables_of

CHEAPEST = api.Options("cheapest")


def test_the_signed_components_sum_to_each_actors_money(tmp_path):
    result = api.solve(case("appliances-1"), CHEAPEST)
    api.export(result, tmp_path / "report.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "report.xlsx")["Components"].values
    assert header == ("Actor", "Component", "Money", "Weight", "Signed money")
    for name, account in result.figures.accounts.items():
        assert sum(row[4] for row in rows if row[0] == name) == pytest.approx(account.money)
    assert min(row[2] for row in rows) > 0 > min(row[4] for row in rows)


@pytest.mark.parametrize(("load", "trips"), [(None, [None, None]), (4, [2, 3])])
def test_trips_are_shown_only_for_a_vehicle_with_a_capacity(load, trips):
    result = api.solve(line(Vehicles=[{"vehicle": "Truck", "capacity": load}]), CHEAPEST)
    assert frames.plan_tables(result)["Shipments"]["Trips"].tolist() == trips


def test_a_tie_break_leaves_no_crumbs():
    """The shared Pit is a little dearer, so any slack in the chain's cost would go to it."""
    tables = tables_of(
        Chains=[{"chain": "A"}],
        Parts=[{"chain": "A", "part": "Ore", "share": 1}],
        Vehicles=[{"vehicle": "Truck"}],
        Sites=[
            {"site": "Mine", "role": "supplier", "chain": "A"},
            {"site": "Pit", "role": "supplier"},
            {"site": "Works", "role": "plant", "chain": "A"},
            {"site": "Shop", "role": "customer", "chain": "A"},
        ],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 70, "capacity": 2e6},
            {"site": "Pit", "part": "Ore", "price": 71, "capacity": 2e6},
        ],
        Demand=[{"customer": "Shop", "demand": 1_300_000}],
        Lanes=[lane("Mine", "Works"), lane("Pit", "Works"), lane("Works", "Shop")],
    )
    tons = [shipment.tons for shipment in api.solve(tables, CHEAPEST).plan.shipments]
    assert tons == pytest.approx([1_300_000] * 2, abs=1e-5)


@pytest.mark.parametrize(("cheapest", "extra"), [(19.999, 0), (15, 5)])
def test_a_difference_within_the_gap_is_not_above_the_cheapest_plan(cheapest, extra):
    lines = headlines(api.solve(line(), api.Options("best", actor="A")), Baseline({}, cheapest, ""))
    assert {line.label: line.value for line in lines}["Above the cheapest plan"] == pytest.approx(
        extra
    )


def test_the_template_starts_with_a_premium_of_a_tenth(tmp_path):
    export_template(tmp_path / "template.xlsx")
    assert ("max_premium", 0.1) in openpyxl.load_workbook(tmp_path / "template.xlsx")[
        "Settings"
    ].values
