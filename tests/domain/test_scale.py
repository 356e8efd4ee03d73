"""Sites, distances and figures that are out of scale, and advice that does no harm."""

import json

import pytest

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.geography import air_km
from clsc_desktop.domain.problems import editor_address
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.editing import with_fix
from clsc_desktop.domain.text.parsing import parse_cell
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.opening import open_any
from tests.support.loops import recipe, take_back, two_products
from tests.support.networks import CASES, OUTSIDE, line
from tests.support.two_plants import (
    COSTS,
    DEMAND,
    NORTH,
    POSITIONS,
    SOUTH,
    TRUCK,
    by_distance,
    lanes,
    on_the_map,
    sites,
    two_plants,
)  # fmt: skip

NETS = {
    "omitted_figure", "free_vehicle", "free_lane", "far_site", "swapped_coordinates",
    "zero_coordinates", "odd_distance", "out_of_scale", "zero_rate",
}  # fmt: skip
FRANCE = dict(
    zip(POSITIONS, [(50.6, 3.1), (43.3, 5.4), (48.9, 2.3), (45.8, 4.8), (47.2, -1.6)], strict=True)
)
BRAZIL = dict(
    zip(
        POSITIONS,
        [(-23.5, -46.6), (-22.9, -43.2), (-19.9, -43.9), (-25.4, -49.3), (-15.8, -47.9)],
        strict=True,
    )
)


def the_warning(tables):
    (problem,) = check(tables)
    assert not problem.is_error
    return problem.describe()


def site(name, role, north, east, **cells):
    return {"site": name, "role": role, "latitude": north, "longitude": east, **cells}


@pytest.mark.parametrize(
    ("others", "name", "typed", "words"),
    [
        (POSITIONS, "Cork", (29.76, 95.37), "the other sign on its longitude"),
        (POSITIONS, "North", (41.88, 87.63), "the other sign on its longitude"),
        (BRAZIL, "Cork", (15.8, -47.9), "the other sign on its latitude"),
        (BRAZIL, "Cork", (15.8, 47.9), "the other sign on both"),
        (FRANCE, "Alba", (2.3, 48.9), "swapped"),
    ],
)
def test_a_slip_in_the_coordinates_is_named_and_mended(others, name, typed, words):
    tables = on_the_map(others | {name: typed})
    assert f"{name} lies" in the_warning(tables) and words in the_warning(tables)
    assert with_fix(tables, check(tables)[0].fix) == on_the_map(others)


def test_two_sites_that_lost_their_minus_do_not_vouch_for_each_other():
    tables = on_the_map({"Cork": (29.76, 95.37), "South": (32.78, 96.8)})
    assert [problem.message.split()[0] for problem in check(tables)] == ["South", "Cork"]


def test_failed_geocoding_is_found_even_where_most_sites_have_it():
    tables = on_the_map(dict.fromkeys(DEMAND, (0, 0)))
    assert "The coordinates of Alba, Brix and Cork are 0, 0" in the_warning(tables)


def test_a_site_overseas_is_named_until_it_has_its_country():
    def with_depot(**cells):
        return on_the_map(FRANCE, more_Sites=[site("Central", "depot", 37.5, -77.4, **cells)])

    assert "Sites!E7: Central lies 6," in the_warning(with_depot())
    assert check(with_depot(country="US")) == ()


HOLLAND = dict(
    zip(POSITIONS, [(52.1, 5.1), (52.4, 4.9), (51.9, 4.5), (52.5, 6.1), (51.4, 5.5)], strict=True)
)
MIDWEST = POSITIONS | {"South": (42.3, -83.0), "Brix": (38.6, -90.2), "Cork": (40.0, -83.0)}


@pytest.mark.parametrize(
    ("others", "home", "position", "too_little", "enough"),
    [
        (HOLLAND, "NL", (53.35, -6.26), None, "Ireland"),
        (HOLLAND, None, (53.35, -6.26), None, "Ireland"),
        (HOLLAND, "NL", (53.35, -6.26), "NL", "Ireland"),
        (MIDWEST, "US", (34.05, -118.24), None, "US"),
        (MIDWEST, "US", (21.3, -157.9), "US", "Hawaii, US"),
        (MIDWEST, "US", (43.8, 87.6), "China", "Xinjiang, China"),  # Or Wisconsin, less its minus.
    ],
)
def test_a_site_that_really_is_far_away_can_be_confirmed(
    others, home, position, too_little, enough
):
    def in_country(country):
        rows = [row | {"country": home} for row in sites(**others)]
        return on_the_map(Sites=[*rows, site("Far", "customer", *position, country=country)])

    advice = "more fully" if too_little else "fill in its country"
    assert advice in the_warning(in_country(too_little))
    assert check(in_country(enough)) == ()


@pytest.mark.parametrize(
    "further",
    [
        [site("Shanghai", "supplier", 31.2, 121.5)],
        [site("Chengdu", "supplier", 30.6, 104.1), site("Ruhr", "supplier", 51.5, 7.2)],
        [site("Seattle", "customer", 47.6, -122.3)],
        [
            site("Tokyo", "customer", 35.7, 139.7), site("Beijing", "customer", 39.9, 116.4),
            site("London", "customer", 51.5, -0.1), site("Sydney", "customer", -33.9, 151.2),
        ],
    ],
)  # fmt: skip
def test_overseas_suppliers_and_worldwide_networks_are_normal(further):
    assert check(on_the_map(more_Sites=further)) == ()


def measured(factor, **changes):
    rows = [
        {"origin": a, "destination": b, "distance": factor * air_km(POSITIONS[a], POSITIONS[b])}
        for a in COSTS
        for b in DEMAND
    ]
    rows[2] |= changes
    return on_the_map(Lanes=rows)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (measured(1.2, distance=0), "Lanes!E4: The distance from North to Cork is 0 km"),
        (measured(1.2, distance=1.75), "the straight line is 1,516 km"),
        (measured(1.2, distance=1080), "Lanes!E4"),
        (
            measured(1.2, distance=1_820_000),
            "Lanes!E4: The distance from North to Cork is 1,820,000",
        ),
        (measured(1.2, distance=182_000), "Type the true distance in km"),
        (measured(0.62), "If they are in miles"),
        (measured(1.25 * 0.62), "If they are in miles"),
        (measured(1200), "If they are in metres"),
        (measured(0.0012), "Check their unit"),
    ],
)
def test_a_distance_that_does_not_fit_the_coordinates(tables, words):
    assert words in the_warning(tables)


@pytest.mark.parametrize("tables", [measured(1), measured(1.4), measured(1.2, distance=999_999)])
def test_straight_lines_roads_and_closed_lanes_fit(tables):
    assert check(tables) == ()


def test_a_distance_of_0_without_coordinates_is_named_until_the_sites_share_a_city():
    rows = lanes("distance", 100, distance=0)
    assert "Lanes!E7: The distance is 0 km from South to Cork" in the_warning(
        by_distance(Lanes=rows)
    )
    in_town = [
        row | {"city": "Cork"} if row["site"] in ("South", "Cork") else row for row in sites()
    ]
    assert check(by_distance(Lanes=rows, Sites=in_town)) == ()
    assert check(by_distance(Lanes=lanes("distance", 100, distance=0, cost_per_ton=2))) == ()


def test_the_diagonal_of_a_matrix_of_towns_is_0():
    plants = ("North", "South", "West")
    rows = [
        {"origin": plant, "destination": customer, "distance": 100 * abs(i - j)}
        for i, plant in enumerate(plants)
        for j, customer in enumerate(DEMAND)
    ]
    west = [{"site": "West", "role": "plant"}]
    assert check(by_distance(Lanes=rows, more_Sites=west, Facilities=[])) == ()


def production(capacity):
    return two_plants(Facilities=[], Production=[{"plant": n, "capacity": capacity} for n in COSTS])


def weighing(*weights):
    names = ("Doors", "Panes", "Frames")
    return two_products(
        Vehicles=[TRUCK],
        more_Demand=[{"customer": "Shop", "product": "Frames", "demand": 3}],
        Items=[{"item": name, "weight": w} for name, w in zip(names, weights, strict=False)],
    )


def demands(factor=1, **changes):
    return [{"customer": n, "demand": changes.get(n, t * factor)} for n, t in DEMAND.items()]


def capacities(north, south):
    return [NORTH | {"capacity": north}, SOUTH | {"capacity": south}]


MONTHS = [{"period": str(n)} for n in range(1, 5)]
SPREAD = [
    {"customer": name, "demand": 9000 if (name, month) == ("Alba", MONTHS[2]) else tons} | month
    for name, tons in (("Alba", 9), ("Brix", 300), ("Cork", 8000))
    for month in MONTHS
]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (two_plants(Demand=demands(0.001)), "can handle 200 t in all, while the demand is 0.12 t"),
        (two_plants(Demand=demands(1000)), "while the demand is 120,000 t"),
        (two_plants(Facilities=capacities(100_000, 100_000)), "can handle 200,000 t"),
        (two_plants(Facilities=capacities(1e6, 800_000)), "can handle 1,800,000 t"),
        (two_plants(Facilities=capacities(1e30, 200_000)), "can handle over 200,000 t"),
        (production(90_000), "Production!D2: Production allows 180,000 t"),
        (production(0.09), "Production allows 0.18 t"),
        (take_back(grade={"capacity": 15_000}), "Processing!D2: The processors can take 15,000 t"),
        (
            take_back(
                town={"prior_returns": 12_000}, Facilities=[{"site": "Grader", "capacity": 15}]
            ),
            "Facilities!C2: The processors can take 15 t of used Pack",
        ),
        (
            take_back(town={"prior_returns": 12_000}, Facilities=[{"site": "Tip", "capacity": 9}]),
            "9 t of Scrap in all, while the returns give 8,400 t",
        ),
        (weighing(0.04, 0.02, 30), "Items!B4: The weight of Frames is 30"),
        (weighing(0.004, 0.002, None), "Items!B4: Frames has no weight"),
        (weighing(450, 300), "Frames has no weight"),
        (line(Offers=[{"site": "Mine", "part": "Ore", "capacity": 7000}]), "offer 7,000 t of Ore"),
        (two_plants(Demand=demands(Cork=0.03)), "Demand!D4: The demand of Cork is 0.03, while"),
        (two_plants(Demand=demands(Cork=30_000), Facilities=[]), "is 30,000, while others are"),
        (two_plants(Demand=demands(Alba=5, Brix=200, Cork=7e4), Facilities=[]), "Demand!D4"),
        (two_plants(Periods=MONTHS, Demand=SPREAD, Facilities=[]), "Demand!D4"),
        (two_plants(Lanes=lanes(cost_per_ton=3000)), "Lanes!G7: The cost_per_ton from South to"),
        (two_plants(Lanes=lanes(cost_per_ton=0.003)), "is 0.003, while others are about 6"),
        (two_plants(Facilities=[NORTH, SOUTH | {"fixed_cost": 0.4}]), "other is at Facilities!D3"),
        (two_plants(Facilities=capacities(100, 90_000)), "Facilities!C3"),
        (by_distance(TRUCK | {"vehicle": "Rail", "cost_per_ton_km": 8}), "Vehicles!C3"),
    ],
)
def test_a_figure_that_is_off_by_a_thousand(tables, words):
    assert words in the_warning(tables)


@pytest.mark.parametrize(
    "tables",
    [
        *(two_plants(Lanes=lanes(cost_per_ton=m)) for m in (9999, 10_000, 2**31 - 1, 5e8)),
        *(two_plants(Facilities=capacities(100, m)) for m in (99_999, 1e6, 1e30)),
        two_plants(Facilities=capacities(999_999, 999_999)),
        two_plants(Facilities=capacities(1e6, 1e6)),
        weighing(0.004, 0.002, 0.05),
        weighing(0.5, 2),
        take_back(  # A small workshop, beside a grader that takes the rest.
            town={"prior_returns": 12_000},
            more_Recipes=recipe("Mend", {"Pack": 1}, {"Good": 1}),
            more_Processing=[{"site": "Grader", "recipe": "Mend", "capacity": 5, "unit_cost": 1}],
        ),
        two_plants(Demand=demands(Alba=2, Brix=40, Cork=900), Facilities=[]),
        line(
            more_Parts=[{"chain": "A", "part": "Gold", "share": 0.0005}],
            more_Offers=[{"site": "Mine", "part": "Gold", "price": 6000}],
        ),
    ],
)
def test_big_numbers_that_are_meant_and_unlike_things_pass(tables):
    assert check(tables) == ()


def clean_networks():
    usual = [*EXAMPLES.glob("*.xlsx"), *CASES.glob("*.xlsx")]
    for own_layout in (
        CASES / "Celltrix.xlsx",
        CASES / "erp_2025.xlsx",
        EXAMPLES / "shipments.xlsx",
    ):
        usual.remove(own_layout)
    further = [*OUTSIDE.parent.glob("cases/*.xlsx")]
    further += [p for one in OUTSIDE.glob("*/published.json") for p in one.parent.glob("*.xlsx")]
    habits = json.loads((CASES / "habits" / "expected.json").read_text(encoding="utf-8"))
    further += [
        CASES / "habits" / name
        for name, right in habits.items()
        if "score" in right and name != "coords_one_swapped.xlsx"
    ]
    for path in sorted(usual + further):
        is_quick = path in usual and path.stat().st_size < 30_000
        marks = () if is_quick else pytest.mark.exhaustive
        yield pytest.param(path, id=f"{path.parent.name}/{path.name}", marks=marks)


@pytest.mark.parametrize("path", list(clean_networks()))
def test_examples_and_published_cases_are_not_caught(path):
    assert [p.describe() for p in check(open_any(path).project.tables) if p.code in NETS] == []


def test_no_unreadable_number_is_advised_to_be_cleared():
    columns = [c for table in schema.TABLES.values() for c in table.columns if c.is_numeric]
    for column in columns:
        reason = parse_cell(column, "ask Jo", None).reason
        assert "clear" not in reason
        if column.blank_meaning and "no such lane" not in reason:
            assert "A blank would mean" in reason and column.blank_meaning in reason


@pytest.mark.parametrize("column", ["cost_per_ton", "cost_per_trip", "distance"])
@pytest.mark.parametrize("typed", ["ask Jo", -1, 1e20, None])
def test_the_way_to_be_rid_of_a_lane_is_to_delete_it(column, typed):
    cell = parse_cell(schema.LANES.column(column), typed, None)
    said = " ".join(p.explain() for p in check(two_plants(Lanes=lanes(**{column: cell}))))
    assert "If there is no such lane, delete its row" in said and "Type 0" not in said


def test_a_first_lane_is_not_advised_since_it_would_close_all_others():
    problems = check(on_the_map(more_Sites=[site("Mill", "processor", 40, -90)]))
    (problem,) = (one for one in problems if one.code == "unconnected")
    assert (editor_address(problem.place), "Lanes" in problem.remedy) == ("Sites!A7", False)
