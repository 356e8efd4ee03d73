"""What is free or unlimited only because a cell is blank, and the plans that rely on it."""

import math

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import editor_address
from tests.support.networks import depots, lane, line, priced, tables_of
from tests.support.two_plants import DEMAND, NORTH, SOUTH, TRUCK, by_distance, lanes, two_plants

RAIL = {"vehicle": "Rail"}
QUARTERS = [{"period": f"Q{n}"} for n in (1, 2, 3)]
TRIPS = [
    {"vehicle": "Truck", "cost_per_trip": 100, "capacity": 20},
    {"vehicle": "Van", "cost_per_trip": 60},
]


def two_mines(**pit):
    return line(
        more_Sites=[{"site": "Pit", "role": "supplier"}],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 4, "capacity": 3},
            {"site": "Pit", "part": "Ore", **pit},
        ],
        more_Lanes=[lane("Pit", "Works")],
    )


def production(**south):
    north = {"plant": "North", "capacity": 20, "unit_cost": 2}
    return two_plants(Facilities=[], Production=[north, {"plant": "South", **south}])


def two_mills(second, outlet=None, **changes):
    """Either makes the 10 t of Flour from Grain, and sells the Bran."""
    mills = ("Old", "New")
    return tables_of(
        Sites=[
            {"site": "Farm", "role": "supplier"}, {"site": "Shop", "role": "customer"},
            *({"site": name, "role": "processor"} for name in mills),
        ],
        Offers=[{"site": "Farm", "part": "Grain", "price": 1}],
        Demand=[{"customer": "Shop", "product": "Flour", "demand": 10}],
        Recipes=[
            {"recipe": "Grind", "item": "Grain", "input": 2},
            *({"recipe": "Grind", "item": item, "output": 1} for item in ("Flour", "Bran")),
        ],
        Processing=[
            {"site": "Old", "recipe": "Grind", "capacity": 4, "unit_cost": 3},
            {"site": "New", "recipe": "Grind", **second},
        ],
        Outlets=[
            {"site": "Old", "item": "Bran", "price": -2},
            {"site": "New", "item": "Bran", **({"price": -2} if outlet is None else outlet)},
        ],
        Lanes=[one for n in mills for one in (priced("Farm", n, 1), priced(n, "Shop", 1))],
        **changes,
    )  # fmt: skip


def both_costs(north, south):
    """Each is a plant's unit cost in Facilities, and that in Production."""
    costs = {"North": north, "South": south}
    return two_plants(
        Facilities=[{"site": name, "unit_cost": own[0]} for name, own in costs.items()],
        Production=[{"plant": name, "unit_cost": own[1]} for name, own in costs.items()],
    )


def with_trips(quote, **last):
    return two_plants(Lanes=[row | {"cost_per_trip": quote} for row in lanes(**last)])


def by_rail(*limits, truck=None):
    """North alone, with cheap Rail to as many customers as there are limits."""
    ways = [lane("North", name, 100, vehicle="Truck", capacity=truck) for name in DEMAND]
    ways += [
        lane("North", name, 100, vehicle="Rail", capacity=limit)
        for name, limit in zip(DEMAND, limits, strict=False)
    ]
    rail = RAIL | {"cost_per_ton_km": 0.005}
    return by_distance(
        rail,
        Lanes=[*ways, priced("South", "Alba", 9, vehicle="Truck", capacity=truck)],
        Facilities=[],
    )


def limited_lanes():
    return two_plants(Lanes=[row | {"capacity": 28} for row in lanes()[:-1]] + lanes()[-1:])


# The tables, the warning's cell and first words, and what is said of the cheapest plan.
OMISSIONS = {
    "vehicle": (
        by_distance(RAIL), "Vehicles!C3", "Rail has no rate",
        "The plan sends everything by Rail, which has no rate.",
    ),
    "vehicles": (
        by_distance(RAIL, {"vehicle": "Rates exclude VAT"}), "Vehicles!C3",
        "Rail and Rates exclude VAT have no rate", "no rate.",
    ),
    "vehicle of one lane": (
        by_distance(RAIL | {"legs": "supply"}, more_Lanes=[lane("South", "Cork", 300, **RAIL)]),
        "Vehicles!C3", "Rail has no rate", "The plan sends 30 t by Rail, which has no rate.",
    ),
    "lane": (
        two_plants(Lanes=lanes(distance=300)), "Lanes!G7", "Freight costs nothing from South to",
        "The plan sends 30 t from South to Cork, which has no freight cost.",
    ),
    "lane beside a vehicle for CO2": (
        two_plants(Lanes=lanes(distance=300), Vehicles=[{"vehicle": "Van", "co2_per_km": 1}]),
        "Lanes!G7", "Freight costs nothing from South to Cork.", "no freight cost",
    ),
    "load of a trip": (
        by_distance(Vehicles=TRIPS), "Vehicles!G3", "Van has a cost for each trip but no capacity",
        "The plan loads 50 t on one trip of Van, which has no capacity limit.",
    ),
    "limit of a lane": (limited_lanes(), "Lanes!I7", "Most lanes have a capacity", "South to Cork"),
    "limit of a vehicle on a lane": (
        by_rail(20, 20, None, truck=90), "Lanes!I7", "Most lanes have a capacity for Rail",
        "more by Rail than any other lane may carry from North to Cork",
    ),
    "rate beside a cost for the trip": (
        by_distance(Vehicles=[TRUCK | {"cost_per_trip": 5}, RAIL | {"cost_per_trip": 5}]),
        "Vehicles!C3", "Rail has no cost_per_ton_km", "everything by Rail, which has no cost_per",
    ),
    "rate beside a trip for 0": (
        by_distance(RAIL | {"cost_per_trip": 0}), "Vehicles!C3", "Rail has no cost_per_ton_km",
        "everything by Rail",
    ),
    "rate beside a 0 that all have": (
        by_distance(Vehicles=[one | {"cost_per_ton": 0} for one in (TRUCK, RAIL)]),
        "Vehicles!C3", "Rail has no cost_per_ton_km", "everything by Rail",
    ),
    "cost of a trip that most have": (
        by_distance(Vehicles=[
            *(TRUCK | {"vehicle": name, "cost_per_trip": 5} for name in ("Truck", "Van")),
            TRUCK | RAIL,
        ]),
        "Vehicles!J4", "Rail has no cost_per_trip", "everything by Rail",
    ),
    **{
        f"quote beside a trip for {quote}": (
            with_trips(quote, distance=300), "Lanes!G7", "Other freight has a cost_per_ton",
            "The plan sends 30 t from South to Cork, which has no cost_per_ton.",
        )
        for quote in (0, 20)
    },
    "production beside a cost of the site": (
        both_costs((1, 50), (1, None)), "Production!E3", "at South has no unit_cost", "makes",
    ),
    "site beside a cost of production": (
        both_costs((50, 1), (None, 1)), "Facilities!E3", "South has no unit_cost", "uses South",
    ),
    "processing beside a cost of the site": (
        two_mills(
            {"capacity": 10}, Facilities=[{"site": n, "unit_cost": 1} for n in ("Old", "New")]
        ),
        "Processing!E3", "Grind at New has no unit_cost", "The plan runs Grind at New",
    ),
    "row of a plant": (
        two_plants(Facilities=[NORTH]), "Sites!A3",
        "South has no capacity or fixed_cost in Facilities, unlike North.",
        "The plan uses South, which has no fixed cost or capacity limit. It counts on 120 t at "
        "South, while the highest limit given is 100 t.",
    ),
    "fixed cost": (
        two_plants(Facilities=[NORTH, {"site": "South", "capacity": 100}]), "Facilities!D3",
        "South has no fixed_cost", "The plan uses South, which has no fixed cost. Fill",
    ),
    "opening cost": (
        two_plants(Facilities=[NORTH | {"opening_cost": 9}, SOUTH]), "Facilities!H3",
        "South has no opening_cost", "no opening cost",
    ),
    "one period": (
        two_plants(
            Periods=QUARTERS, Facilities=[NORTH, SOUTH | QUARTERS[0], SOUTH | QUARTERS[1]]
        ),
        "Sites!A3", "South (in Q3) has no capacity or fixed_cost", "It counts on 120 t at South",
    ),
    "depot": (
        depots(Facilities=[{"site": "South", "unit_cost": 2}]), "Sites!A3",
        "North has no unit_cost", "The plan uses North, which has no unit cost.",
    ),
    "price": (
        two_mines(capacity=9), "Offers!D3", "Ore at Pit has no price in Offers",
        "The plan buys Ore at Pit, which has no price.",
    ),
    "supply": (two_mines(price=1), "Offers!E3", "Ore at Pit has no capacity", "counts on 5 t"),
    "production": (production(), "Production!D3", "at South has no capacity or unit", "makes"),
    "no production": (
        two_plants(Facilities=[], Production=[{"plant": "North", "unit_cost": 2}]), "Sites!A3",
        "South has no unit_cost", "The plan uses South",
    ),
    "processing": (two_mills({}), "Processing!D3", "Grind at New has no", "counts on 10 runs"),
    "outlet": (
        two_mills({"capacity": 10, "unit_cost": 3}, outlet={}), "Outlets!D3",
        "Bran at New has no price", "The plan gets rid of Bran at New, which has no price.",
    ),
}  # fmt: skip


def notes_on(tables):
    result = api.solve(tables, api.Options("cheapest"))
    assert result.plan
    return [note for note in result.notes if note.startswith("The plan")]


@pytest.mark.parametrize("name", OMISSIONS)
def test_a_blank_among_peers_is_named_and_so_is_a_plan_that_relies_on_it(name):
    tables, cell, warned, said = OMISSIONS[name]
    (problem,) = check(tables)
    assert (editor_address(problem.place), problem.is_error) == (cell, False)
    assert warned in problem.message and problem.remedy
    (note,) = notes_on(tables)
    assert said in note


MEANT = {
    "a rate of 0": by_distance(RAIL | {"cost_per_ton": 0}),
    "a quote of 0": two_plants(Lanes=lanes(cost_per_ton=0, cost_per_trip=0)),
    "quotes for all": two_plants(Vehicles=[TRUCK, RAIL]),
    "a leg without lanes": by_distance(RAIL | {"legs": "supply"}),
    "0 and unlimited": two_plants(
        Facilities=[NORTH, SOUTH | {"capacity": math.inf, "fixed_cost": 0}]
    ),
    "no peer has one": two_plants(Facilities=[]),
    "a closed site": two_plants(
        Facilities=[NORTH | {"capacity": 200}, {"site": "South", "status": "closed"}]
    ),
    "a short stop": line(
        Periods=QUARTERS, Facilities=[{"site": "Works", "capacity": 9, "period": "Q2"}]
    ),
    "another role": depots(Facilities=[{"site": "Works", "capacity": 50, "fixed_cost": 9}]),
    "an existing site": depots(existing="North", Facilities=[{"site": "South", "opening_cost": 9}]),
    "figures in the other table": two_mills(
        {}, Facilities=[{"site": "New", "capacity": 9, "unit_cost": 2}]
    ),
    "no small surcharge": both_costs((250, 15), (220, None)),
    "each cost in one table": both_costs((50, None), (None, 45)),
    "one by the trip and one by the t·km": by_distance(RAIL | {"cost_per_trip": 90}),
    "one lane by the trip": two_plants(Lanes=lanes(cost_per_trip=90)),
    "one vehicle with a surcharge": by_distance(TRUCK | RAIL | {"cost_per_trip": 90}),
    "a quote of 0 beside trips": with_trips(20, cost_per_ton=0),
    "limits on the rails alone": by_rail(20, 20),
    "unlimited rails": by_rail(20, 20, math.inf, truck=90),
    "one weak bridge": two_plants(Lanes=lanes(cost_per_ton=3, capacity=10)),
    "no cost for a trip": by_distance(RAIL | {"cost_per_ton": 9, "capacity": 500}),
}  # fmt: skip


@pytest.mark.parametrize("name", MEANT)
def test_what_is_typed_or_harmless_is_no_omission(name):
    assert check(MEANT[name]) == ()


def test_a_plan_within_the_limits_of_the_peers_does_not_rely_on_a_blank():
    tables = two_plants(Facilities=[NORTH | {"capacity": 150}, {"site": "South", "fixed_cost": 9}])
    assert ([problem.code for problem in check(tables)], notes_on(tables)) == (
        ["omitted_figure"],
        [],
    )


def test_a_plan_that_leaves_the_site_alone_does_not_rely_on_it():
    tables = depots(Facilities=[{"site": "North", "fixed_cost": 1}])
    assert ([problem.code for problem in check(tables)], notes_on(tables)) == (
        ["omitted_figure"],
        [],
    )


def test_many_sites_make_one_problem():
    names = [f"Hub {n}" for n in range(30)]
    tables = two_plants(
        more_Sites=[{"site": name, "role": "plant"} for name in names],
        more_Lanes=[priced(name, "Alba", 5) for name in names],
    )
    (problem,) = check(tables)
    assert problem.message.startswith("Hub 0, Hub 1, Hub 2 and 27 more have no capacity or fixed")


def test_free_storage_counts_once_there_is_a_later_period():
    stock = [{"depot": "North"}, {"depot": "South", "holding_cost": 1}]
    assert check(depots(**{"Depot stock": stock})) == ()
    tables = depots(
        Periods=QUARTERS[:2],
        Facilities=[{"site": "Works", "period": "Q2", "capacity": 5}],
        **{"Depot stock": stock},
    )
    (note,) = notes_on(tables)
    assert "at North, which has no holding cost" in note


def test_a_limit_on_the_rails_is_none_for_the_road():
    assert notes_on(by_rail(20, 20)) == []
