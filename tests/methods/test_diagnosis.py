"""When no plan exists, the reason names what falls short, by how much, and its cell."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.problems import editor_address
from tests.support.networks import lane, line

RETURNS = {
    "Demand": [{"customer": "Shop", "demand": 10, "prior_returns": 8}],
    "more_Sites": [{"site": "Yard", "role": "center"}],
}
COLLECTED = {**RETURNS, "more_Lanes": [lane("Shop", "Yard")]}
DIRTY = [{"vehicle": "Truck", "co2_per_km": 1}]


def stock(**cells):
    return [{"plant": "Works", "part": "Ore", **cells}]


@pytest.mark.parametrize("method", ["cheapest", "guaranteed"])
@pytest.mark.parametrize(
    ("tables", "code", "words", "cell"),
    [
        (
            line(Facilities=[{"site": "Works", "capacity": 7}]),
            "output_short",
            "3 t short",
            "Demand!D2",
        ),
        (line(Lanes=[lane("Mine", "Works")]), "demand_unreachable", "no lane", "Demand!D2"),
        (
            line(Facilities=[{"site": "Yard", "capacity": 6}], **COLLECTED),
            "intake_short",
            "2 t short",
            "Facilities!C2",
        ),
        (line(Stock=stock(min_stock=5, max_stock=4)), "stock_conflict", "1 t short", "Stock!F2"),
        (line({"min_shipment": 11}), "below_min_shipment", "1 t less", "Demand!D2"),
        (
            line(Offers=[{"site": "Mine", "part": "Ore", "capacity": 3}]),
            "offer_short",
            "2 t more of Ore",
            "Offers!E2",
        ),
        (line(Stock=stock(max_use=4)), "part_use_short", "1 t more of Ore", "Stock!D2"),
        (
            line(Stock=stock(opening_stock=20, max_stock=9)),
            "max_stock_short",
            "6 t more",
            "Stock!F2",
        ),
        (line(Lanes=[lane("Works", "Shop")]), "demand_short", "10 t short", "Demand!D2"),
        (line(**RETURNS), "returns_short", "8 t of used A", "Demand!F2"),
        (line(**COLLECTED), "recovery_short", "4 t of Ore", "Offers"),
        (
            line(Vehicles=DIRTY, Chains=[{"chain": "A", "co2_cap": 100}]),
            "co2_cap_short",
            "10 kg more",
            "Chains!F2",
        ),
        (
            line({"min_shipment": 6}, Stock=stock(max_stock=0)),
            "min_shipment_short",
            "5 t of Ore",
            "Settings!B2",
        ),
    ],
)
def test_reason(tables, code, words, cell, method):
    result = api.solve(tables, api.Options(method))
    reason = result.reasons[0]
    assert (result.status, reason.code, editor_address(reason.place)) == ("infeasible", code, cell)
    assert words in reason.message
