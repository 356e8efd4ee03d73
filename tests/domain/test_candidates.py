"""Suggested places become sites that can compete, and none of their lanes is free."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.candidates import usual_source, with_candidates
from tests.support.markets import KM_PER_DEGREE, market, site

NEW = {"New": (0.0, 4.0)}
TRUCK = {"vehicle": "Truck", "cost_per_ton_km": 0.1}


def network(lanes=({}, {}), **changes):
    """Old is 1° from A and 3° from B. New would be 3° from A and 1° from B."""
    rows = [{"origin": "Old", "destination": to} | n for to, n in zip("AB", lanes, strict=False)]
    old = [site("Old", "depot", 0, 0, existing="yes"), *changes.pop("sites", ())]
    sheets = {
        "Facilities": [{"site": "Old", "capacity": 50, "fixed_cost": 7, "status": "open"}],
        "Lanes": rows,
        "Vehicles": [TRUCK],
    }
    return market({"A": (0, 1, 10), "B": (0, 3, 10)}, more_Sites=old, **sheets | changes)


def rates_from_new(tables):
    after = with_candidates(tables, NEW, "Old").tables
    assert errors_among(check(after)) == []
    return {
        (*lane, vehicle): route.cost_per_ton
        for lane, routes in resolve(after).lanes.items()
        for vehicle, route in routes.items()
        if "New" in lane
    }


def test_a_candidate_has_the_costs_but_not_the_state_of_its_source():
    tables = network((), History=[{"origin": "Old", "destination": "A", "quantity": 10}])
    added = with_candidates(tables, NEW, "Old")
    after = resolve(added.tables)
    row = after.facilities["New", "1"]
    assert (row.capacity, row.fixed_cost, row.status) == (50, 7, None)
    assert not after.sites["New"].existing and not added.tables[schema.LANES]
    assert added.tables[schema.HISTORY] == tables[schema.HISTORY]
    cost = api.solve(added.tables, api.Options("cheapest")).figures.chains_money
    assert cost == pytest.approx(14 + 2 * KM_PER_DEGREE)
    assert with_candidates(added.tables, NEW, "Old").tables == added.tables


def test_a_vehicle_without_a_rate_gets_no_new_lane():
    rates = rates_from_new(network(Vehicles=[TRUCK, {"vehicle": "Rail"}]))
    expected = {("New", "A", "Truck"): 0.3, ("New", "B", "Truck"): 0.1}
    assert rates == pytest.approx({key: n * KM_PER_DEGREE for key, n in expected.items()})


@pytest.mark.parametrize("vehicles", [[], [TRUCK]])
def test_quotes_are_estimated_by_distance(vehicles):
    tables = network(({"cost_per_ton": 12}, {"cost_per_ton": 16}), Vehicles=vehicles)
    assert rates_from_new(tables) == {("New", "A", "Truck"): 16, ("New", "B", "Truck"): 12}


def test_lanes_keep_to_the_vehicles_of_their_peers_and_come_from_the_plants():
    fleet = [TRUCK, {"vehicle": "Ship", "cost_per_ton_km": 0.001}]
    tables = network(
        [{"vehicle": "Truck"}] * 2,
        Vehicles=fleet,
        sites=[site("Works", "plant", 0, 2)],
        more_Lanes=[{"origin": "Works", "destination": "Old", "vehicle": "Ship"}],
    )
    assert set(rates_from_new(tables)) == {
        ("Works", "New", "Ship"), ("New", "A", "Truck"), ("New", "B", "Truck"),
    }  # fmt: skip


def test_nothing_is_added_where_nothing_gives_a_price():
    with pytest.raises(api.InputError, match="Nothing tells what freight from New to A costs"):
        with_candidates(network(Vehicles=[]), NEW, "Old")


def test_a_customer_without_a_position_gets_no_lane_of_0_km():
    lane = {"origin": "Old", "destination": "Lost", "distance": 9}
    tables = network(sites=[site("Lost", "customer")], more_Lanes=[lane])
    assert {key[1] for key in rates_from_new(tables)} == {"A", "B"}
    assert "none links them with Lost" in with_candidates(tables, NEW, "Old").account


def test_the_first_depots_of_a_network():
    tables = market({"A": (0, 1, 10)}, Vehicles=[TRUCK])
    added = with_candidates(tables, {"a": (0.0, 4.0)}, usual_source(tables))
    assert added.names == ["a (new)"] and "costs nothing until" in added.account
    assert api.solve(added.tables, api.Options("cheapest")).plan.open[0].site == "a (new)"


def test_the_usual_source_has_the_middle_fixed_cost():
    depots = [site(name, "depot", 1, 1, existing="yes") for name in ("Bare", "Dear", "Middle")]
    costs = [{"site": "Dear", "fixed_cost": 99}, {"site": "Middle", "fixed_cost": 20}]
    assert usual_source(network(sites=depots, more_Facilities=costs)) == "Middle"
    costs[0]["opening_cost"] = 5
    assert usual_source(network(sites=depots, more_Facilities=costs)) == "Dear"


def test_a_candidate_may_be_as_large_as_the_plan_needs():
    added = with_candidates(network(()), NEW, "Old", is_unlimited=True)
    rows = [row for _, row in added.tables.records(schema.FACILITIES)]
    assert rows[-1] == {"site": "New", "fixed_cost": 7} and rows[0]["capacity"] == 50
    assert "with the costs of Old and no limit" in added.account


def test_a_depot_nearby_is_that_place_but_for_one_place_only():
    near, nearer = (0.0, 1.5 / KM_PER_DEGREE), (0.0, 0.2 / KM_PER_DEGREE)
    added = with_candidates(network(), {"Near": near, "Nearer": nearer}, "Old")
    assert added.names == ["Near"] and "Sites has Old already" in added.account
    town = market(
        {"A": (0, 0.01, 1), "B": (0, 0.05, 1)},
        more_Sites=[site("Old", "depot", 0, 0, existing="yes")],
    )
    assert with_candidates(town, {"Nearer": nearer}, "Old").names == ["Nearer"]
