"""Format 2: what may be left out, and what gets a cell and a remedy."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check, checked_network
from clsc_desktop.domain.problems import editor_address
from clsc_desktop.domain.tables import roster
from tests.support.networks import depots, priced, tables_of

TWO_CHAINS = {"Chains": [{"chain": "A"}, {"chain": "B"}]}
ROLES = ("supplier", "plant", "depot", "customer", "collector", "center")


@pytest.mark.parametrize(
    ("chains", "named", "expected"),
    [
        ([], None, ["Company"] * 6),
        ([{"chain": "A"}], None, ["Suppliers", "A", "A", "A", "Centers", "Centers"]),
        ([], "A", ["Suppliers", "A", "A", "A", "Centers", "Centers"]),
    ],
)
def test_who_runs_a_site_that_names_nobody(chains, named, expected):
    sites = [{"site": r, "role": r, "chain": named if r == "plant" else None} for r in ROLES]
    found = roster.sites_in(tables_of(Chains=chains, Sites=sites))
    assert [site.actor for site in found.values()] == expected


def test_two_tables_are_a_network():
    sites = [
        {"site": "Works", "role": "plant", "latitude": 50, "longitude": 8},
        {"site": "Shop", "role": "customer", "latitude": 51, "longitude": 8},
    ]
    tables = tables_of(Sites=sites, Demand=[{"customer": "Shop", "product": "Tea", "demand": 3}])
    network = checked_network(tables)
    assert (list(network.vehicles), network.chains["Company"].products) == (["Truck"], {"Tea": {}})
    assert [problem.code for problem in check(tables)] == ["free_lane"]
    assert api.solve(tables).plan.shipments[0].tons == 3


@pytest.mark.parametrize(
    ("tables", "code", "cell", "is_error"),
    [
        (depots(**TWO_CHAINS), "chain_missing", "Sites!C2", True),
        (depots(more_Lanes=[priced("North", "North", 1)]), "impossible_lane", "Lanes!B6", True),
        (depots(more_Lanes=[priced("North", "Works", 1)]), "impossible_lane", "Lanes!B6", True),
        (
            depots({"max_distance": 9}, more_Lanes=[priced("Works", "Shop", 1)]),
            "no_distance",
            "Lanes!E6",
            True,
        ),
        (
            depots(Vehicles=[{"vehicle": "Van", "legs": "delivry"}]),
            "unknown_leg",
            "Vehicles!H2",
            True,
        ),
        (
            depots(Vehicles=[{"vehicle": "Van", "legs": "delivery"}]),
            "no_vehicle",
            "Vehicles!H2",
            False,
        ),
        (depots(Groups=[{"group": "Hub"}]), "unknown_name", "Groups!A2", True),
        (
            depots(Groups=[{"group": "Hubs", "min_open": 2, "max_open": 1}]),
            "reversed_limits",
            "Groups!C2",
            True,
        ),
        (depots(Groups=[{"group": "Hubs", "max_open": 1.5}]), "not_whole", "Groups!D2", True),
        (depots(Groups=[{"group": "center", "max_open": 1}]), "empty_group", "Groups!A2", False),
        (depots(Facilities=[{"site": "North", "fee": 1}]), "ignored_cell", "Facilities!J2", False),
        (
            depots(Facilities=[{"site": "North", "opening_cost": -1}]),
            "out_of_range",
            "Facilities!H2",
            True,
        ),
        (
            depots(Facilities=[{"site": "North", "capacity": 1, "min_throughput": 2}]),
            "reversed_limits",
            "Facilities!G2",
            False,
        ),
        (depots(shop={"existing": "yes"}), "ignored_cell", "Sites!I5", False),
        (
            depots(stock={"min_stock": 2, "max_stock": 1}),
            "reversed_limits",
            "Depot stock!E2",
            False,
        ),
        (depots(stock={"depot": "Works"}), "wrong_role", "Depot stock!A2", True),
        (
            depots(stock={}, Demand=[{"customer": "Shop", "product": p} for p in "XY"]),
            "wrong_product",
            "Depot stock!C2",
            True,
        ),
        (
            depots(Production=[{"plant": "Works", "product": "Tea"}]),
            "unknown_name",
            "Production!B2",
            True,
        ),
        (
            depots(Production=[{"plant": "Works"}, {"plant": "Works", "product": "Company"}]),
            "duplicate_row",
            "Production!A3",
            True,
        ),
    ],
)
def test_a_problem_has_its_cell_and_remedy(tables, code, cell, is_error):
    problem = next(problem for problem in check(tables) if problem.code == code)
    assert (editor_address(problem.place), problem.is_error) == (cell, is_error)
    assert problem.remedy


def test_a_chains_own_depot_stores_for_no_other():
    sites = [
        {"site": "North", "role": "depot", "chain": "A"},
        {"site": "Hub", "role": "depot", "owner": "H"},
    ]
    stock = {"Depot stock": [{"depot": "North", "chain": "B"}, {"depot": "Hub"}]}
    problems = check(tables_of(Sites=sites, **TWO_CHAINS, **stock))
    found = [(p.code, editor_address(p.place)) for p in problems if p.place.table == "Depot stock"]
    assert found == [("wrong_chain", "Depot stock!B2"), ("chain_missing", "Depot stock!B3")]
