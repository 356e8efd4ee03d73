"""The audit must catch a plan that breaks any rule, whatever the solver says."""

from dataclasses import replace

import pytest

from clsc_desktop.analysis.audit import AuditError, audit
from clsc_desktop.domain.plan import Opening, Plan, Quantity, Shipment
from clsc_desktop.domain.resolve import resolve
from tests.support.networks import lane, line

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
    assert rule in {breach.rule for breach in caught.value.breaches}
