"""Each rule on a network small enough to work out by hand. Without the rule, the answer differs."""

import pytest

from clsc_desktop import api
from tests.support.networks import lane, line

TWO_PERIODS = [{"period": "1"}, {"period": "2"}]
DEAR_SUPPLIER = {
    "more_Sites": [{"site": "Pit", "role": "supplier", "chain": "A"}],
    "more_Lanes": [lane("Pit", "Works")],
}
SECOND_PLANT = {
    "more_Sites": [{"site": "Annex", "role": "plant", "chain": "A"}],
    "more_Lanes": [lane("Mine", "Annex"), lane("Annex", "Shop")],
}
CENTER = {
    "more_Sites": [{"site": "Yard", "role": "center"}],
    "more_Lanes": [lane("Shop", "Yard"), lane("Yard", "Works")],
}


def cheapest(tables):
    return api.solve(tables, api.Options("cheapest", gap=0.0))


def cost(*settings, **changes):
    result = cheapest(line(*settings, **changes))
    assert result.status == "optimal"
    return pytest.approx(result.score, abs=1e-5)


def tons(result, origin, period=None):
    shipments = result.plan.shipments
    return pytest.approx(
        sum(s.tons for s in shipments if s.origin == origin and period in (None, s.period))
    )


def test_demand_is_met_exactly():
    assert cost() == 20
    assert tons(cheapest(line()), "Works") == 10


def test_demand_may_fall_short_at_its_price():
    assert cost(Demand=[{"customer": "Shop", "demand": 10, "shortage_cost": 1.5}]) == 15


def test_surplus_needs_the_setting():
    assert cheapest(line({"min_shipment": 12})).status == "infeasible"
    assert cost({"min_shipment": 12, "allow_surplus": "yes"}) == 48


def test_shortage_limit_keeps_surplus_and_shortage_from_cancelling_returns():
    result = cheapest(
        line(
            {"allow_surplus": "yes"},
            Demand=[{"customer": "Shop", "demand": 10, "shortage_cost": 0}],
        )
    )
    assert [short.tons for short in result.plan.shortages] == [pytest.approx(10)]


@pytest.mark.parametrize(("lag", "first", "second"), [(0, 3 + 6, 6), (1, 3, 6), (2, 3, 0)])
def test_returns_follow_deliveries_after_the_lag(lag, first, second):
    result = cheapest(
        line(
            Periods=TWO_PERIODS,
            Chains=[{"chain": "A", "collection_rate": 0.6, "return_lag": lag}],
            more_Demand=[{"customer": "Shop", "period": "1", "prior_returns": 3}],
            more_Offers=[{"site": "Yard", "part": "Ore", "price": 9}],
            **CENTER,
        )
    )
    assert (tons(result, "Shop", "1"), tons(result, "Shop", "2")) == (first, second)


def test_offer_capacity():
    offers = [
        {"site": "Mine", "part": "Ore", "price": 4, "capacity": 2},
        {"site": "Pit", "part": "Ore", "price": 10},
    ]
    assert cost(Offers=offers, **DEAR_SUPPLIER) == 2 * 4 + 3 * 10


def test_an_offer_holds_only_in_its_periods():
    offers = [
        {"site": "Mine", "part": "Ore", "period": "2", "price": 4},
        {"site": "Pit", "part": "Ore", "price": 10},
    ]
    assert cost(Periods=TWO_PERIODS, Offers=offers, **DEAR_SUPPLIER) == 50 + 20


def test_capacity_of_a_plant():
    facilities = [{"site": "Works", "capacity": 6}, {"site": "Annex", "unit_cost": 1}]
    assert cost(Facilities=facilities, **SECOND_PLANT) == 20 + 4


def test_capacity_of_a_center():
    demand = [{"customer": "Shop", "demand": 10, "prior_returns": 8}]
    offer = [{"site": "Yard", "part": "Ore"}]
    statuses = [
        cheapest(
            line(
                Facilities=[{"site": "Yard", "capacity": room}],
                Demand=demand,
                more_Offers=offer,
                **CENTER,
            )
        ).status
        for room in (7, 8)
    ]
    assert statuses == ["infeasible", "optimal"]


@pytest.mark.parametrize(
    ("works", "annex", "fixed"),
    [(None, None, 5), ("closed", None, 9), (None, "open", 9), ("open", "open", 14)],
)
def test_status_fixes_whether_a_site_is_open(works, annex, fixed):
    facilities = [
        {"site": "Works", "fixed_cost": 5, "status": works},
        {"site": "Annex", "fixed_cost": 9, "status": annex},
    ]
    assert cost(Facilities=facilities, **SECOND_PLANT) == 20 + fixed


def test_part_use():
    stock = [{"plant": "Works", "part": "Ore", "max_use": 1}]
    assert (
        cost(Stock=stock, Facilities=[{"site": "Annex", "unit_cost": 1}], **SECOND_PLANT) == 20 + 8
    )


def test_balance_carries_opening_stock_and_early_purchases():
    later = [{"site": "Mine", "part": "Ore", "period": "2", "price": 10}]
    stock = [{"plant": "Works", "part": "Ore", "opening_stock": 2}]
    assert cost(Periods=TWO_PERIODS, more_Offers=later, Stock=stock) == 8 * 4


def test_max_stock():
    later = [{"site": "Mine", "part": "Ore", "period": "2", "price": 10}]
    stock = [{"plant": "Works", "part": "Ore", "max_stock": 2}]
    assert cost(Periods=TWO_PERIODS, more_Offers=later, Stock=stock) == 7 * 4 + 3 * 10


@pytest.mark.parametrize(("least", "safety", "held"), [(3, 0.1, 3), (1, 0.4, 4)])
def test_min_stock_is_the_larger_of_the_two_rules(least, safety, held):
    stock = [{"plant": "Works", "part": "Ore", "min_stock": least}]
    assert cost(Stock=stock, Chains=[{"chain": "A", "safety_stock": safety}]) == 4 * (5 + held)


def test_a_closed_plant_still_keeps_safety_stock():
    closed = [{"site": "Annex", "status": "closed"}]
    assert (
        cost(Chains=[{"chain": "A", "safety_stock": 0.1}], Facilities=closed, **SECOND_PLANT) == 28
    )


@pytest.mark.parametrize(("disposal_cost", "expected"), [(None, 2 * 9 + 3 * 4), (1, 20)])
def test_recovery_is_all_sold_unless_it_can_be_disposed_of(disposal_cost, expected):
    changes = {
        "Chains": [{"chain": "A", "recovery_rate": 0.5}],
        "Demand": [{"customer": "Shop", "demand": 10, "prior_returns": 8}],
        "more_Offers": [
            {"site": "Yard", "part": "Ore", "price": 9, "disposal_cost": disposal_cost}
        ],
    }
    assert cost(**changes, **CENTER) == expected


@pytest.mark.parametrize(("pooled", "expected"), [("no", 20), ("yes", 4)])
def test_own_returns(pooled, expected):
    """B has no demand, and its returns hold 4 t of free Ore."""
    changes = {
        "more_Chains": [{"chain": "B"}],
        "more_Parts": [{"chain": "B", "part": "Ore", "share": 0.5}],
        "more_Sites": [*CENTER["more_Sites"], {"site": "Stall", "role": "customer", "chain": "B"}],
        "more_Lanes": [lane("Stall", "Yard"), lane("Yard", "Works")],
        "more_Demand": [{"customer": "Stall", "prior_returns": 8}],
        "more_Offers": [{"site": "Yard", "part": "Ore", "disposal_cost": 0}],
    }
    assert cost({"pool_returns": pooled}, **changes) == expected


def test_co2_cap():
    """All by truck emits 600 kg; each ton-km by rail saves 1 kg and costs 1."""
    vehicles = [
        {"vehicle": "Truck", "co2_per_ton_km": 1},
        {"vehicle": "Rail", "cost_per_ton_km": 1},
    ]
    assert cost(Vehicles=vehicles, Chains=[{"chain": "A", "co2_cap": 450}]) == 20 + 150


def test_min_shipment():
    assert cost({"min_shipment": 8}) == 32


@pytest.mark.parametrize(
    ("capacity", "km"), [(None, 100 + 10), (4, 2 * 100 + 3 * 10), (5, 100 + 2 * 10)]
)
def test_trips_follow_the_vehicle_capacity(capacity, km):
    vehicles = [{"vehicle": "Truck", "co2_per_km": 1, "capacity": capacity}]
    assert cost({"carbon_price": 1}, Vehicles=vehicles) == 20 + km


def test_a_lane_with_named_vehicles_is_open_to_those_alone():
    vehicles = [{"vehicle": "Truck"}, {"vehicle": "Rail", "cost_per_ton_km": 1}]
    lanes = [lane("Mine", "Works", 100, vehicle="Rail"), lane("Works", "Shop", 10)]
    assert cost(Vehicles=vehicles, Lanes=lanes) == 20 + 500


def test_the_ceiling_on_unlimited_shipments_never_cuts_off_the_optimum():
    """Only the CO2 cap limits the supplier: 1e7 kg at 100 kg a ton, less the delivery's 100 kg."""
    tables = line(
        Offers=[{"site": "Mine", "part": "Ore", "price": 4}],
        Vehicles=[{"vehicle": "Truck", "co2_per_ton_km": 1}],
        Chains=[{"chain": "A", "co2_cap": 1e7}],
    )
    result = api.solve(tables, api.Options("best", actor="Suppliers"))
    assert result.score == pytest.approx(4 * 99_999, rel=2e-4)
