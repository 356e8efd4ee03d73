import math

import pytest

from clsc_desktop.domain.checks import check, checked_network
from clsc_desktop.domain.problems import editor_address
from tests.support.networks import lane, line

CENTER = [{"site": "Yard", "role": "center"}]


def judgment(first, second, *numbers):
    return {"judge": "A", "first": first, "second": second} | dict(
        zip(("low", "mid", "high"), numbers, strict=True)
    )


def found(tables):
    return {
        (problem.code, editor_address(problem.place), problem.is_error) for problem in check(tables)
    }


@pytest.mark.parametrize(
    ("changes", "code", "cell"),
    [
        ({"Demand": []}, "empty_table", "Demand"),
        ({"more_Sites": [{"site": "X"}]}, "blank_cell", "Sites!B5"),
        ({"Chains": [{"chain": "A", "collection_rate": 70}]}, "out_of_range", "Chains!B2"),
        ({"Chains": [{"chain": "A", "return_lag": 0.5}]}, "not_whole", "Chains!D2"),
        ({"settings": {"format": 4}}, "newer_format", "Settings!B2"),
        ({"more_Lanes": [lane("Mine", "Wroks")]}, "unknown_name", "Lanes!B4"),
        ({"Facilities": [{"site": "Shop"}]}, "wrong_role", "Facilities!A2"),
        ({"more_Demand": [{"customer": "Shop", "product": "A"}]}, "duplicate_row", "Demand!A3"),
        (
            {"more_Sites": [{"site": "X", "role": "plant"}], "more_Chains": [{"chain": "B"}]},
            "chain_missing",
            "Sites!C5",
        ),
        (
            {"settings": {"logistics_margin": 0.1}, "Vehicles": [{"vehicle": "T", "owner": "A"}]},
            "owner_is_chain",
            "Vehicles!B2",
        ),
        ({"more_Parts": [{"chain": "A", "part": "A", "share": 1}]}, "name_clash", "Parts!C3"),
        ({"more_Lanes": [lane("Mine", "Shop")]}, "impossible_lane", "Lanes!B4"),
        ({"Lanes": [lane("Mine", "Works", None)]}, "no_distance", "Lanes!E2"),
        ({"Goals": [{"actor": "A", "best": 9, "worst": 1}]}, "reversed_goal", "Goals!B2"),
        (
            {"Priorities": [{"actor": "A", "component": "sales", "weight": 1}]},
            "wrong_component",
            "Priorities!B2",
        ),
        (
            {"more_Sites": CENTER, "Judgments": [judgment("Suppliers", "Centers", 3, 2, 1)]},
            "unordered_judgment",
            "Judgments!E2",
        ),
        (
            {
                "more_Sites": CENTER,
                "Judgments": [
                    judgment("Suppliers", "Centers", 1, 2, 4),
                    judgment("Centers", "Suppliers", 1, 2, 4),
                ],
            },
            "repeated_judgment",
            "Judgments!B3",
        ),
        (
            {
                "Periods": [{"period": str(n)} for n in range(2000)],
                "Vehicles": [{"vehicle": str(n)} for n in range(800)],
            },
            "model_too_large",
            "Lanes",
        ),
    ],
)
def test_error(changes, code, cell):
    assert (code, cell, True) in found(line(**changes))


def test_warnings_do_not_block():
    tables = line(more_Sites=CENTER, Judgments=[judgment("Suppliers", "Nobody", 1, 2, 4)])
    assert {(code, is_error) for code, _, is_error in found(tables)} == {
        (code, False) for code in ("judged_stranger", "unfilled_pair", "no_outlet", "unconnected")
    }


def test_exact_mirrors_are_one_judgment():
    mirrors = [
        judgment("Suppliers", "Centers", 1, 2, 4),
        judgment("Centers", "Suppliers", 0.25, 0.5, 1),
    ]
    assert not any(is_error for *_, is_error in found(line(more_Sites=CENTER, Judgments=mirrors)))


def test_all_problems_come_at_once():
    tables = line(
        Demand=[{"customer": "Shp", "demand": -1}], Chains=[{"chain": "A", "return_lag": 0.5}]
    )
    assert {code for code, *_ in found(tables)} == {"unknown_name", "out_of_range", "not_whole"}


def test_a_period_overrides_cell_by_cell_and_unlimited_lifts_a_limit():
    lifted = [{"site": "Mine", "part": "Ore", "period": "2", "capacity": math.inf}]
    offers = checked_network(
        line(Periods=[{"period": "1"}, {"period": "2"}], more_Offers=lifted)
    ).offers
    assert [offer[:2] for offer in offers.values()] == [(4, 100), (4, math.inf)]


def test_a_blank_distance_comes_from_coordinates():
    sites = [
        {"site": "Mine", "role": "supplier", "latitude": 0, "longitude": 0},
        {"site": "Works", "role": "plant", "chain": "A", "latitude": 0, "longitude": 1},
        {"site": "Shop", "role": "customer", "chain": "A", "latitude": 0, "longitude": 1},
    ]
    lanes = checked_network(line(Sites=sites, Lanes=[])).lanes
    assert lanes["Mine", "Works"]["Truck"].distance == pytest.approx(1.25 * 6371 * math.pi / 180)
