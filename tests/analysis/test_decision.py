"""What to do with each site, what is full, and how far goods travel."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise.satisfaction import Span
from clsc_desktop.analysis.reporting import capacity, decision, frames, service
from clsc_desktop.analysis.reporting.changes import site_changes
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.analysis.studies import comparison
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.methods.planning.capacity_worth import capacity_worth
from clsc_desktop.methods.planning.own_bests import baseline
from clsc_desktop.methods.running.control import Control
from clsc_desktop.optimization.search.answers import Budget
from tests.support.networks import case, depots, line, priced
from tests.support.uncertain import two_plants

CHEAPEST = api.Options("cheapest")


@pytest.mark.parametrize(
    ("closed", "lead"),
    [
        ("cde", "Open Works and South (from c). Close North (from c)."),
        ("a", "Open Works and South (in a). Close North (in a)."),
        ("abce", "Open Works and South (in a to c and e). Close North (in a to c and e)."),
        ("", "Open Works. Keep North."),
    ],
)
def test_the_lead_says_when(closed, lead):
    tables = depots(
        existing="North",
        Periods=[{"period": period} for period in "abcde"],
        Facilities=[{"site": "North", "period": period, "status": "closed"} for period in closed],
    )
    assert decision.lead(api.solve(tables, CHEAPEST)) == lead


def test_service_is_a_share_of_demand_and_not_of_deliveries():
    tables = depots(
        more_Sites=[{"site": name, "role": "customer"} for name in ("Kiosk", "Island")],
        more_Demand=[
            {"customer": "Kiosk", "demand": 25},
            {"customer": "Island", "demand": 5, "shortage_cost": 0},
        ],
        more_Lanes=[priced("North", name, 1, distance=30) for name in ("Kiosk", "Island")],
    )
    (reach,) = service.reaches(api.solve(tables, CHEAPEST)).values()
    assert [reach.within(km) for km in (29, 30, 80)] == [0, 0.625, 0.875]
    assert service.verdict(reach) == (
        "Half of the demand is delivered within 30 km. The longest delivery is 80 km. "
        "12.5 % is not delivered."
    )
    assert service.reaches(api.solve(two_plants(), CHEAPEST)) == {}


def test_one_more_unit_is_priced_and_not_one_less():
    """Old is full to the last ton. One less would cost a lot, and one more saves nothing."""
    assert capacity_worth(api.solve(two_plants(old=100), CHEAPEST), Budget()) == {("Old", "1"): 0}


def test_the_worth_of_capacity_is_what_solving_again_with_more_saves():
    tables, exact = case("layered-1"), api.Options("cheapest", gap=1e-9)
    result = api.solve(tables, exact)
    worths = capacity_worth(result, Budget())
    for key in sorted(worths, key=worths.get)[-2:]:
        more = {(key, "capacity"): result.network.facilities[key].capacity + 0.1}
        again = api.solve(editing.with_figures(tables, schema.FACILITIES, more), exact)
        assert 0 < worths[key] == pytest.approx((result.score - again.score) / 0.1, rel=0.01)


def baseline_of(tables):
    return baseline(resolve(tables), CHEAPEST, Control())


def test_the_saving_against_todays_sites_is_after_what_the_change_costs():
    change = [{"site": "North", "opening_cost": 4}, {"site": "South", "closing_cost": 1}]
    tables = depots(existing="South", Facilities=[{**row, "fixed_cost": 2} for row in change])
    result, today = api.solve(tables, CHEAPEST), baseline_of(tables)
    figures = {one.label: one.value for one in headlines(result, today)}
    assert figures["Saved against today's sites"] == pytest.approx((50 + 2) - (30 + 2 + 4 + 1))
    assert "Of the fixed cost, 5 is paid once" in " ".join(worth_knowing(result, today))
    assert baseline_of(depots()).today is None


def test_todays_sites_may_have_no_plan():
    tables = depots(existing="South", Facilities=[{"site": "South", "capacity": 9}])
    notes = worth_knowing(api.solve(tables, CHEAPEST), baseline_of(tables))
    assert "Today's sites alone have no plan that keeps the rules." in notes


def test_a_lone_companys_plans_are_compared_in_service_too():
    tables = depots(existing="South", Facilities=[{"site": "South", "fixed_cost": 1}])
    north = api.solve(tables, CHEAPEST)
    south = api.solve(tables.with_setting("max_distance", 50.0), CHEAPEST)
    assert [change[:3] for change in comparison.all_changes(north, south)] == [
        ("Total cost", 30, 51),
        ("Longest delivery (km)", 80, 20),
    ]
    assert site_changes(north, south) == ["South stays open.", "North is not opened."]
    assert Curve("max_distance", "km", (50, 100), (south, north)).verdict() == (
        "From 50 to 100, the total cost goes from 51 to 30. "
        "At 100 it adds North; it does without South."
    )
    assert service.who_serves_whom(south).to_numpy().tolist() == [["South", 1, 10, "Shop"]]


def test_goods_on_two_legs_are_not_summed():
    shipments = frames.plan_tables(api.solve(depots(), CHEAPEST))["Shipments"]
    assert frames.totals(shipments)[["Tons", "Freight"]].to_numpy().tolist() == [[None, 30]]
    assert frames.totals(shipments.iloc[:1])["Tons"].tolist() == [10]


def test_an_actor_with_no_conflict_is_satisfied_only_where_it_is_held():
    result = api.solve(depots(), CHEAPEST)
    for worst, satisfaction in ((30, 1), (29.99, 1), (25, 0)):
        held = replace(result, scale={"Company": Span(worst, worst, is_held=True)})
        assert held.satisfaction == {"Company": satisfaction}


@pytest.mark.parametrize(("max_use", "is_named"), [(5, True), (6, False)])
def test_a_plant_at_the_limit_of_a_part_is_named(max_use, is_named):
    result = api.solve(
        line(Stock=[{"plant": "Works", "part": "Ore", "max_use": max_use}]), CHEAPEST
    )
    assert ("Works reaches the max_use of a part" in capacity.verdict(result, None)) == is_named


def test_plans_at_different_confidences_are_compared_at_the_likely_figures():
    tables = two_plants()
    sites = [
        (*row[:at], "yes", *row[at + 1 :]) if row[1] == "plant" else row
        for row in tables[schema.SITES]
        for at in [schema.SITES.index("existing")]
    ]
    tables = tables.with_rows(schema.SITES, sites)
    plans = {
        "Plain": api.solve(tables, CHEAPEST),
        "Safe": api.solve(tables, replace(CHEAPEST, confidence=1.0)),
    }
    assert plans["Safe"].score == pytest.approx(70 + 220 + 30)
    assert (
        comparison.verdict(plans)
        == '"Plain" costs least, and "Safe" 20 more. That is at the likely figures.'
    )
    assert comparison.side_by_side(plans).table["Total cost, at the likely figures"].tolist() == [
        250,
        270,
    ]
    assert baseline_of(tables.at(1.0)).today == pytest.approx(270)


def test_a_plan_that_passes_all_depots_by_says_so():
    def says_so(rate):
        result = api.solve(
            depots(more_Lanes=[priced("Works", "Shop", rate, distance=430)]), CHEAPEST
        )
        return "straight from a plant, over up to 430 km" in " ".join(worth_knowing(result, None))

    assert says_so(2) and not says_so(4)
