"""Without a plant, goods start at the depots."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.loops.remainders import remainders_of
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.analysis.reporting.site_balance import site_balance
from tests.support.networks import depots, priced, two_warehouses
from tests.support.solving import solved


def test_the_depots_compete_and_a_note_says_what_is_not_counted():
    result = solved(two_warehouses())
    assert (result.score, [site for site, _ in result.plan.open]) == (90, ["North"])
    assert any(
        "freight that brings them there is not counted" in n for n in worth_knowing(result, None)
    )
    assert site_balance(result.network, result.plan, "North", None) == {
        "Company": {"Sent": 20, "Bought in": 20}
    }
    assert remainders_of(result.network, result.plan) == {}


def test_with_a_plant_nothing_starts_at_a_depot():
    assert not any("not counted" in note for note in worth_knowing(solved(depots()), None))


def test_a_lane_between_such_depots_and_a_least_stock_cost_what_they_should():
    stock = {"Depot stock": [{"depot": "North", "min_stock": 4, "holding_cost": 1}]}
    assert solved(two_warehouses(more_Lanes=[priced("North", "South", 1)], **stock)).score == 94


def test_too_little_room_is_blamed_on_the_depots():
    result = api.solve(two_warehouses(room=4), api.Options("cheapest"))
    assert result.status == "infeasible" and "plant" not in result.reasons[0].explain()
    assert "capacity" in result.reasons[0].explain()


@pytest.mark.parametrize("room", [10, 15])
def test_their_capacity_holds(room):
    assert solved(two_warehouses(room=room)).score == 110


@pytest.mark.parametrize(
    ("stock", "cost"),
    [({"min_stock": 900, "holding_cost": 0.01}, 99), ({"opening_stock": 900}, 90)],
)
def test_a_stock_far_above_the_demand_is_no_reason_to_close_a_depot(stock, cost):
    assert solved(two_warehouses(**{"Depot stock": [{"depot": "North", **stock}]})).score == cost
