"""The audit must catch a plan that breaks any rule, whatever the solver says."""

import pickle
from dataclasses import replace
from itertools import pairwise

import pytest

from clsc_desktop.analysis.audit.audit import AuditError, audit
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.plan import Holding, Opening, Plan, Quantity, Shipment
from tests.support.networks import depots, lane, line

BUY, DELIVER = (
    Shipment("Mine", "Works", "Truck", "Ore", "1", 5, "A"),
    Shipment("Works", "Shop", "Truck", "A", "1", 10, "A"),
)
GOOD = Plan((BUY, DELIVER), (Opening("Works", "1"),))
YARD = {
    "more_Sites": [{"site": "Yard", "role": "center"}],
    "more_Lanes": [lane("Yard", "Works")],
    "more_Offers": [{"site": "Yard", "part": "Ore"}],
}
RECOVERED = replace(GOOD, shipments=(BUY._replace(origin="Yard"), DELIVER))


def test_a_good_plan_passes():
    assert audit(resolve(line()), GOOD).chains_money == 20


@pytest.mark.parametrize(
    ("rule", "tables", "plan"),
    [
        ("demand", line(Demand=[{"customer": "Shop", "demand": 11}]), GOOD),
        (
            "demand",
            line(Demand=[{"customer": "Shop", "demand": 11}]),
            replace(GOOD, shortages=(Quantity("Shop", "A", "1", 1),)),
        ),
        ("returns", line(Chains=[{"chain": "A", "collection_rate": 0.5, "return_lag": 0}]), GOOD),
        ("offer", line(Offers=[{"site": "Mine", "part": "Ore", "capacity": 4}]), GOOD),
        ("capacity", line(Facilities=[{"site": "Works", "capacity": 9}]), GOOD),
        ("capacity", line(), replace(GOOD, open=())),
        ("capacity", line(Facilities=[{"site": "Works", "status": "closed"}]), GOOD),
        ("part_use", line(Stock=[{"plant": "Works", "part": "Ore", "max_use": 4}]), GOOD),
        ("balance", line(), replace(GOOD, shipments=(DELIVER,))),
        ("stock", line(Stock=[{"plant": "Works", "part": "Ore", "min_stock": 1}]), GOOD),
        ("recovery", line(**YARD), RECOVERED),
        ("own_returns", line(**YARD), RECOVERED),
        (
            "co2_cap",
            line(
                Vehicles=[{"vehicle": "Truck", "co2_per_km": 1}],
                Chains=[{"chain": "A", "co2_cap": 109}],
            ),
            GOOD,
        ),
        ("min_shipment", line({"min_shipment": 6}), GOOD),
        ("lane", line(), replace(GOOD, shipments=(BUY._replace(vehicle="Ship"), DELIVER))),
    ],
)
def test_a_breach_is_named(rule, tables, plan):
    with pytest.raises(AuditError) as caught:
        audit(resolve(tables), plan)
    assert rule in {breach.rule for breach in caught.value.violations}


def route(*ends, tons=10, period="1"):
    legs = pairwise(ends)
    return tuple(Shipment(a, b, "Truck", "Company", period, tons, "Company") for a, b in legs)


def opened(*sites, period="1"):
    return tuple(Opening(site, period) for site in sites)


NORTH = Plan(route("Works", "North", "Shop"), opened("Works", "North"))
SPLIT = Plan(
    route("Works", "North", "Shop", tons=4) + route("Works", "South", "Shop", tons=6),
    opened("Works", "North", "South"),
)
STORED = replace(NORTH, depot_stock=(Holding("North", "Company", "Company", "1", 2),))
IDLE_SECOND_PERIOD = {
    "Periods": [{"period": "1"}, {"period": "2"}],
    "Demand": [{"customer": "Shop", "period": "1", "demand": 10}],
}


@pytest.mark.parametrize(
    ("rule", "tables", "plan"),
    [
        ("passing_on", depots(), replace(NORTH, shipments=route("North", "Shop"))),
        ("passing_on", depots(stock={"opening_stock": 2}), NORTH),
        ("passing_on", depots(stock={"opening_stock": 2}, **IDLE_SECOND_PERIOD), STORED),
        ("depot_stock", depots(), STORED),
        ("depot_stock", depots(stock={"opening_stock": 2, "max_stock": 1}), STORED),
        ("depot_stock", depots(stock={"min_stock": 1}), NORTH),
        ("production", depots(Production=[{"plant": "Works", "capacity": 9}]), NORTH),
        ("min_throughput", depots(Facilities=[{"site": "North", "min_throughput": 5}]), SPLIT),
        ("groups", depots(Groups=[{"group": "Hubs", "max_open": 1}]), SPLIT),
        ("groups", depots(Groups=[{"group": "depot", "min_open": 2}]), NORTH),
        ("same_sites", depots({"same_sites": "yes"}, **IDLE_SECOND_PERIOD), NORTH),
        ("single_source", depots({"single_source": "yes"}), SPLIT),
        ("max_distance", depots({"max_distance": 79}), NORTH),
        ("lane", depots(), replace(NORTH, shipments=(NORTH.shipments[0]._replace(chain="B"),))),
    ],
)
def test_a_breach_of_a_site_rule_is_named(rule, tables, plan):
    with pytest.raises(AuditError) as caught:
        audit(resolve(tables), plan)
    assert {breach.rule for breach in caught.value.violations} == {rule}


def test_a_shipment_still_unpacks_into_six():
    origin, _, _, _, _, tons = BUY
    assert (origin, tons, BUY.chain, BUY._asdict()["chain"]) == ("Mine", 5, "A", "A")
    assert pickle.loads(pickle.dumps(BUY)) == BUY != BUY._replace(chain="B")
