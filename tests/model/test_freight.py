"""Weights, trips and lanes, each on a network that can be worked out by hand."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.checks.lanes import possible_shipments
from tests.support.loops import two_products
from tests.support.networks import depots, line, tables_of
from tests.support.solving import amounts, cost_of, solved

ROUTE = {"origin": "Works", "destination": "Shop"}


def truck(**cells):
    return [{"vehicle": "Truck", **cells}]


def test_freight_and_capacity_count_weight_and_demand_counts_units():
    weights = [{"item": "Company", "weight": 0.5}]
    assert cost_of(depots(Items=weights)) == 15
    north = [{"site": "North", "capacity": 4, "unit_cost": 1}]
    result = solved(depots(Items=weights, Facilities=north))
    assert result.score == pytest.approx(4 * 4 + 1 * 5)
    assert sorted(s.tons for s in result.plan.shipments) == pytest.approx([2, 2, 8, 8])


def test_a_plant_counts_weight_in_facilities_and_units_in_production():
    tables = line(
        Items=[{"item": "A", "weight": 2}],
        Facilities=[{"site": "Works", "unit_cost": 1, "capacity": 20}],
        Production=[{"plant": "Works", "unit_cost": 3, "capacity": 10}],
    )
    assert cost_of(tables) == 20 + 20 + 30


def test_the_least_shipment_and_the_delay_count_weight():
    light = [{"item": "Ore", "weight": 0.1}]
    assert cost_of(line({"min_shipment": 1}, Items=light)) == 10 * 4
    fleet = [
        {"vehicle": "Slow", "speed": 50},
        {"vehicle": "Fast", "speed": 100, "cost_per_ton": 99},
    ]
    tables = line({"delay_cost": 6}, Items=light, Vehicles=fleet)
    assert amounts(solved(tables), "A") == {"purchasing": 20, "delay": 0.5 * 6}


def test_a_vehicle_has_four_rates():
    rates = {"cost_per_ton": 2, "cost_per_ton_km": 0.1, "cost_per_trip": 7, "cost_per_trip_km": 0.3}
    tables = two_products(Vehicles=truck(capacity=5, **rates))
    assert cost_of(tables) == 9 * 12 + 3 * 37
    (dearer,) = api.sweep(tables, "freight", [2], api.Options("cheapest"))
    assert dearer.score == pytest.approx(2 * 219)


@pytest.mark.parametrize(("quote", "cost"), [({"cost_per_ton": 1}, 9), ({"cost_per_trip": 4}, 8)])
def test_a_quote_replaces_all_four(quote, cost):
    rates = truck(cost_per_ton=2, cost_per_ton_km=0.1, cost_per_trip=7, cost_per_trip_km=0.3)
    assert cost_of(two_products(Vehicles=rates, Lanes=[ROUTE | quote])) == cost


@pytest.mark.parametrize(("shared", "trips"), [("no", 3), ("yes", 2)])
def test_items_share_their_trips_if_the_setting_says_so(shared, trips):
    tables = two_products(
        {"share_trips": shared}, Vehicles=truck(capacity=5, cost_per_trip=10, co2_per_km=1)
    )
    result = solved(tables)
    assert (result.score, result.figures.emissions) == pytest.approx((10 * trips, 100 * trips))
    assert ("trips_not_shared" in [one.code for one in check(tables)]) == (shared == "no")


def test_a_shared_load_is_filled_by_weight_and_the_rest_goes_by_the_ton():
    fleet = [*truck(capacity=10, cost_per_trip=10), {"vehicle": "Van", "cost_per_ton": 3}]
    tables = two_products(
        {"share_trips": "yes"}, Vehicles=fleet, Items=[{"item": "Panes", "weight": 2}]
    )
    assert cost_of(tables) == 10 + 2 * 3


def test_the_least_shipment_holds_for_each_item_of_a_shared_load():
    settings = {"share_trips": "yes", "min_shipment": 4}
    tables = two_products(settings, Vehicles=truck(cost_per_trip=10))
    assert api.solve(tables, api.Options("cheapest")).reasons[0].code == "below_min_shipment"


@pytest.mark.parametrize(("capacity", "margin"), [(5, 0.1 * 10 * 9 / 5), (None, 0)])
def test_the_margin_on_a_trip_counts_by_its_load(capacity, margin):
    tables = two_products(
        {"logistics_margin": 0.1}, Vehicles=truck(capacity=capacity, cost_per_trip=10)
    )
    result = solved(tables, "best", actor="Logistics")
    assert result.score == pytest.approx(margin)


def test_an_item_row_gives_its_own_rate_and_a_lane_of_such_rows_carries_nothing_else():
    doors = ROUTE | {"item": "Doors", "cost_per_ton": 5}
    assert cost_of(two_products(Lanes=[ROUTE | {"cost_per_ton": 1}, doors])) == 33
    assert api.solve(two_products(Lanes=[doors]), api.Options("cheapest")).status == "infeasible"
    assert cost_of(two_products(Lanes=[doors, doors | {"item": "Panes", "cost_per_ton": 2}])) == 36


def test_the_rate_is_that_of_the_most_exact_row():
    rows = [
        ROUTE | {"cost_per_ton": 9},
        ROUTE | {"vehicle": "Truck", "cost_per_ton": 7},
        ROUTE | {"item": "Doors", "cost_per_ton": 8},
        ROUTE | {"vehicle": "Truck", "item": "Doors", "cost_per_ton": 10},
    ]
    costs = [solved(two_products(Vehicles=truck(), Lanes=rows[:n])).score for n in (1, 2, 3, 4)]
    assert costs == pytest.approx([81, 63, 48 + 21, 60 + 21])


def test_a_lanes_capacity_is_for_all_items_and_a_vehicles_for_that_vehicle():
    fleet = [*truck(cost_per_ton=1), {"vehicle": "Van", "cost_per_ton": 3}]
    by_truck = ROUTE | {"vehicle": "Truck", "capacity": 7}
    assert cost_of(two_products(Vehicles=fleet, more_Lanes=[by_truck])) == 7 + 2 * 3
    narrow = two_products(Vehicles=fleet, Lanes=[ROUTE | {"distance": 1, "capacity": 8}])
    (reason,) = api.solve(narrow, api.Options("cheapest")).reasons
    assert reason.message == "The lane from Works to Shop would have to carry 1 t more."
    assert (reason.place.table, reason.place.row, reason.place.column) == ("Lanes", 0, "capacity")


def test_a_chains_own_vehicle_carries_nobody_elses_goods():
    fleet = [*truck(cost_per_ton=2), {"vehicle": "Own", "chain": "B"}]
    chains = [{"chain": "A"}, {"chain": "B"}]
    assert cost_of(line(Chains=chains, Vehicles=fleet)) == 20 + 2 * 15
    assert cost_of(line(Chains=chains, Vehicles=[fleet[0], fleet[1] | {"chain": "A"}])) == 20


def test_delay_is_measured_against_vehicles_that_may_carry_the_goods():
    fleet = [{"vehicle": "Truck", "speed": 50}, {"vehicle": "Jet", "speed": 1000, "chain": "B"}]
    tables = line({"delay_cost": 1}, more_Chains=[{"chain": "B"}], Vehicles=fleet)
    result = solved(tables)
    assert amounts(result, "A") == {"purchasing": 20} and result.bound == pytest.approx(20)


@pytest.mark.parametrize("capacity", [None, 100])
def test_a_vehicle_with_a_lane_capacity_is_late_like_any_other(capacity):
    """Rail saves 1 a ton, and is 10 hours behind."""
    supply = {"origin": "Mine", "destination": "Works"}
    tables = line(
        {"delay_cost": 1},
        Vehicles=[{"vehicle": "Truck"}, {"vehicle": "Rail"}],
        Lanes=[
            supply | {"vehicle": "Truck", "cost_per_ton": 2, "hours": 1},
            supply | {"vehicle": "Rail", "cost_per_ton": 1, "hours": 11, "capacity": capacity},
            ROUTE | {"cost_per_ton": 0},
        ],
    )
    assert cost_of(tables) == 20 + 5 * 2


def test_a_vehicle_that_shares_its_trips_is_late_like_any_other():
    """Rail saves 10 on the one trip, and its 10 t are 9 hours behind."""
    parts = ("Ore", "Tin")
    tables = line(
        {"delay_cost": 1, "share_trips": "yes"},
        Parts=[{"chain": "A", "part": part, "share": 0.5} for part in parts],
        Offers=[{"site": "Mine", "part": part, "price": 4} for part in parts],
        Vehicles=[
            {"vehicle": "Truck", "capacity": 20, "cost_per_trip": 20, "speed": 100},
            {"vehicle": "Rail", "capacity": 20, "cost_per_trip": 10, "speed": 10},
        ],
        Lanes=[
            {"origin": "Mine", "destination": "Works", "distance": 100},
            ROUTE | {"cost_per_ton": 0},
        ],
    )
    assert cost_of(tables) == 40 + 20


def test_a_chains_vehicle_plays_no_part_on_another_chains_lanes():
    ends = {"origin": "A works", "destination": "A shop"}
    tables = tables_of(
        Vehicles=[{"vehicle": f"{chain} truck", "chain": chain} for chain in "AB"],
        Sites=[
            {"site": f"{chain} {name}", "role": role, "chain": chain}
            for chain in "AB"
            for name, role in (("works", "plant"), ("shop", "customer"))
        ],
        Demand=[{"customer": f"{chain} shop", "demand": 10} for chain in "AB"],
        Lanes=[
            ends | {"capacity": 20},
            ends | {"vehicle": "A truck", "cost_per_ton": 2},
            {"origin": "B works", "destination": "B shop", "cost_per_ton": 3},
        ],
    )
    assert {problem.code for problem in check(tables)}.isdisjoint({"no_distance", "free_vehicle"})
    assert possible_shipments(tables) == 2
    assert cost_of(tables) == 50
