"""Depots, collectors and the rules on sites, each on a network that can be worked out by hand."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting.decision import lead
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.networks import depots, line, priced, tables_of
from tests.support.solving import TWO, amounts, cost_of, solved

THREE = [*TWO, {"period": "3"}]


def cost(*settings, **changes):
    """Of `depots`, which costs 30 a period through North, and 50 through South."""
    return pytest.approx(solved(depots(*settings, **changes)).score, abs=1e-6)


def open_depots(result):
    return [tuple(key) for key in result.plan.open if key.site in ("North", "South")]


def north(**cells):
    return [{"site": "North", **cells}]


def demand(*tons):
    return [{"customer": "Shop", "period": str(n), "demand": t} for n, t in enumerate(tons, 1)]


def test_goods_pass_through_a_depot():
    result = solved(depots())
    assert [(s.origin, s.destination, s.chain, s.item) for s in result.plan.shipments] == [
        ("Works", "North", "Company", "Company"),
        ("North", "Shop", "Company", "Company"),
    ]
    assert (result.score, open_depots(result)) == (30, [("North", "1")])


def test_a_depots_capacity_and_costs_are_on_what_it_sends():
    assert cost(Facilities=north(capacity=4, fixed_cost=1, unit_cost=0.5)) == 4 * 3.5 + 1 + 6 * 5


def test_depot_to_depot_needs_its_lane():
    lanes = [priced("Works", "North", 1), priced("North", "South", 0), priced("South", "Shop", 1)]
    assert cost(Lanes=lanes) == 20
    places = {"Works": 0, "North": 1, "South": 2, "Shop": 3}
    roles = ("plant", "depot", "depot", "customer")
    sites = [
        {"site": name, "role": role, "latitude": 0, "longitude": east}
        for (name, east), role in zip(places.items(), roles, strict=True)
    ]
    assert ("North", "South") not in solved(depots(Sites=sites, Lanes=[])).network.lanes


def test_min_throughput():
    assert cost(Facilities=north(min_throughput=11)) == 50
    assert cost(Facilities=[{"site": "South", "status": "open", "min_throughput": 4}]) == 38


def test_an_opening_cost_is_paid_on_each_opening():
    busy_idle_busy = {"Periods": THREE, "Demand": demand(10, 0, 10)}
    assert cost(Facilities=north(opening_cost=3, fixed_cost=4), **busy_idle_busy) == 60 + 6 + 8
    assert cost(Facilities=north(opening_cost=5, fixed_cost=1), **busy_idle_busy) == 60 + 5 + 3


def test_an_existing_site_need_not_open_but_costs_to_close():
    assert cost(Facilities=north(opening_cost=7), existing="North") == 30
    assert cost(Facilities=north(fixed_cost=30, closing_cost=4), existing="North") == 50 + 4
    assert cost(Facilities=north(fixed_cost=30, closing_cost=15), existing="North") == 30 + 30
    assert cost(Facilities=north(fixed_cost=30, closing_cost=15)) == 50


def test_same_sites_spares_only_the_periods_with_a_status():
    changes = {"Periods": THREE, "Demand": demand(10, 0, 0), "Facilities": north(fixed_cost=6)}
    assert cost(**changes) == 36
    assert cost({"same_sites": "yes"}, **changes) == 48
    assert (
        cost({"same_sites": "yes"}, more_Facilities=north(period="2", status="closed"), **changes)
        == 42
    )


@pytest.mark.parametrize("group", ["depot", "Hubs"])
def test_groups_count_open_sites(group):
    small = [*north(capacity=6), {"site": "South", "fixed_cost": 2}]
    assert cost(Facilities=small) == 18 + 20 + 2
    assert cost(Facilities=small, Groups=[{"group": group, "max_open": 1}]) == 52
    assert cost(Facilities=small[1:], Groups=[{"group": group, "min_open": 2}]) == 32


def test_a_group_holds_in_its_period_alone():
    groups = [{"group": "depot", "period": "2", "min_open": 2}]
    result = solved(depots(Periods=TWO, Groups=groups))
    assert open_depots(result) == [("North", "1"), ("North", "2"), ("South", "2")]


@pytest.mark.parametrize("settings", [{}, {"same_sites": "yes"}])
def test_a_site_that_is_free_and_idle_is_not_reported_open(settings):
    result = solved(depots(settings, Periods=TWO, Groups=[{"group": "depot", "min_open": 1}]))
    assert {site for site, _ in open_depots(result)} == {"North"}


@pytest.mark.parametrize("settings", [{}, {"allow_surplus": "yes"}])
def test_single_source(settings):
    assert cost(settings, Facilities=north(capacity=4)) == 42
    assert cost(settings | {"single_source": "yes"}, Facilities=north(capacity=4)) == 50
    assert cost(settings, Facilities=north(capacity=4), shop={"single_source": "yes"}) == 50


def test_single_source_may_fall_short_and_covers_all_products():
    orders = [
        {"customer": "Shop", "product": name, "demand": 5, "shortage_cost": 6} for name in "XY"
    ]
    assert cost({"single_source": "yes"}, Demand=orders, Facilities=north(capacity=9)) == 27 + 6
    assert cost({"single_source": "yes"}, Demand=orders, Facilities=north(capacity=3)) == 50


def test_a_customer_overrides_the_settings():
    settings = {"single_source": "yes", "max_distance": 1}
    own = {"single_source": "no", "max_distance": float("inf")}
    assert cost(settings, shop=own, Facilities=north(capacity=4)) == 42


@pytest.mark.parametrize(("km", "expected"), [(80, 30), (79.9, 50)])
def test_max_distance_is_on_the_delivery_alone(km, expected):
    assert cost({"max_distance": km}) == expected
    assert cost(shop={"max_distance": km}) == expected


def test_depot_stock_carries_goods_to_a_later_period():
    changes = {
        "Periods": TWO,
        "Demand": [*demand(0, 10), {"customer": "Shop", "shortage_cost": 100}],
        "Facilities": [{"site": "Works", "capacity": 6}],
    }
    assert cost(**changes) == 18 + 400
    assert cost(stock={"max_stock": 3}, **changes) == 27 + 100
    result = solved(depots(stock={"holding_cost": 2}, **changes))
    assert result.score == pytest.approx(30 + 8)
    assert result.plan.depot_stock == (("North", "Company", "Company", "1", pytest.approx(4)),)


def test_a_closed_depot_holds_nothing():
    changes = {"Periods": TWO, "Demand": demand(0, 10), "stock": {}}
    works = [{"site": "Works", "period": "2", "status": "closed"}]
    assert cost(Facilities=works + north(fixed_cost=7), **changes) == 30 + 14


def test_opening_stock_is_used_or_forfeited():
    assert cost(stock={"opening_stock": 4}) == 30 - 4
    assert cost(stock={"opening_stock": 4}, Facilities=north(fixed_cost=99)) == 50


def test_min_stock_holds_while_open_but_not_before_closing():
    stock = {"min_stock": 2, "holding_cost": 0.5}
    assert cost(stock=stock) == 30 + 2 + 1
    assert cost(stock=stock, Periods=TWO, Demand=demand(10, 0)) == 30
    assert (
        cost(stock=stock, Periods=TWO, Demand=demand(10, 10), Facilities=north(status="open")) == 64
    )


def test_production_lists_what_a_plant_makes_and_at_what_cost():
    changes = {
        "more_Sites": [{"site": "Annex", "role": "plant"}],
        "more_Lanes": [priced("Annex", "Shop", 7)],
        "Demand": [{"customer": "Shop", "product": name, "demand": 5} for name in "XY"],
    }
    x = {"plant": "Works", "product": "X"}
    assert cost(**changes) == 30
    assert cost(Production=[x], **changes) == 15 + 35
    assert cost(Production=[x | {"capacity": 2, "unit_cost": 1}], **changes) == 8 + 56
    assert cost(Production=[x | {"period": "2"}], Periods=TWO, **changes) == 70 + 50


def test_vehicles_serve_their_legs_and_the_lanes_that_name_them():
    vehicles = [
        {"vehicle": "Trunk", "cost_per_ton_km": 1, "legs": "Transfer; haul"},
        {"vehicle": "Van", "cost_per_ton_km": 3},
    ]
    lanes = [
        {"origin": a, "destination": b, "distance": 1}
        for a, b in (("Works", "North"), ("North", "Shop"))
    ]
    assert cost(Vehicles=vehicles, Lanes=lanes) == 10 + 30
    named = {"origin": "North", "destination": "Shop", "vehicle": "Trunk"}
    assert cost(Vehicles=vehicles, Lanes=[*lanes, named]) == 20


def shared_depot(**changes):
    """A and B each send 10 Washers through Hub, which is H's."""
    sites = [{"site": "Hub", "role": "depot", "owner": "H"}]
    lanes, orders = [], []
    for chain, freight in (("A", 1), ("B", 5)):
        sites += [
            {"site": f"{chain} {role}", "role": role, "chain": chain}
            for role in ("plant", "customer")
        ]
        lanes += [priced(f"{chain} plant", "Hub", freight), priced("Hub", f"{chain} customer", 1)]
        orders.append({"customer": f"{chain} customer", "product": "Washer", "demand": 10})
    facilities = [{"site": "Hub", "fee": 3, "unit_cost": 1, "fixed_cost": 70}]
    lanes += changes.pop("more_Lanes", [])
    return tables_of(Sites=sites, Lanes=lanes, Demand=orders, Facilities=facilities, **changes)


def test_goods_keep_their_chain_in_a_shared_depot_and_pay_its_fee():
    store = {"Depot stock": [{"depot": "Hub", "chain": "B", "min_stock": 1, "holding_cost": 2}]}
    result = solved(shared_depot(**store))
    assert amounts(result, "A") == {"transport": 20, "fees": 30}
    assert amounts(result, "B") == {"transport": 65, "fees": 30, "holding": 2}
    assert amounts(result, "H") == {"sales": 60, "handling": 20, "fixed": 70}
    assert "H loses 30" in result.notes[0]


def test_joint_counts_the_costs_of_sites():
    tables = shared_depot(
        more_Lanes=[priced(f"{c} plant", f"{c} customer", n) for c, n in (("A", 6), ("B", 10))]
    )
    cheapest, joint = solved(tables), solved(tables, "joint")
    assert (cheapest.score, cheapest.figures.net_cost) == pytest.approx((140, 170))
    assert (joint.score, joint.figures.chains_money, joint.notes) == (160, 160, ())


def returns(yard, bin_, **changes):
    """8 used products go Shop → Bin → Yard, and hold 4 of Ore."""
    sheets = {
        "Chains": [{"chain": "A"}],
        "Parts": [{"part": "Ore", "share": 0.5}],
        "Vehicles": [{"vehicle": "Van", "co2_per_ton_km": 1}],
        "Sites": [
            {"site": "Shop", "role": "customer"},
            {"site": "Bin", "role": "collector", **bin_},
            {"site": "Yard", "role": "center", **yard},
        ],
        "Facilities": [{"site": "Bin", "unit_cost": 1, "fixed_cost": 5}],
        "Offers": [{"site": "Yard", "part": "Ore", "disposal_cost": -10}],
        "Demand": [{"customer": "Shop", "prior_returns": 8}],
        "Lanes": [priced("Shop", "Bin", 2, distance=1), priced("Bin", "Yard", 3, distance=10)],
    }
    return tables_of({"carbon_price": 0.5, "logistics_margin": 0.25}, **sheets | changes)


def test_whoever_runs_the_destination_pays_for_returns_and_earns_the_scrap():
    result = solved(returns({"owner": "R"}, {}))
    assert amounts(result, "Centers") == {"transport": 16, "handling": 8, "fixed": 5}
    assert amounts(result, "R") == {"transport": 24, "disposal": -40}
    assert (result.score, amounts(result, "Logistics"), result.figures.emissions) == (0, {}, 88)


def test_carbon_and_margin_count_where_a_chain_pays_the_freight():
    result = solved(returns({"chain": "A"}, {}))
    assert amounts(result, "A") == {"transport": 24, "carbon": 40, "disposal": -40}
    assert (amounts(result, "Logistics"), result.figures.chain_emissions) == (
        {"margin": 6},
        {"A": 80},
    )
    capped = returns({"chain": "A"}, {}, Chains=[{"chain": "A", "co2_cap": 79}])
    assert api.solve(capped, api.Options("cheapest")).reasons[0].code == "co2_cap_short"


def test_a_collectors_fee_is_on_what_it_takes_in():
    result = solved(returns({}, {}, Facilities=[{"site": "Bin", "fee": 2}]))
    assert amounts(result, "A") == {"fees": 16}


def test_a_reverse_network_needs_no_plant_and_no_parts():
    assert solved(
        returns({"chain": "A"}, {"chain": "A"}, Parts=[], Offers=[])
    ).score == pytest.approx(40 + 44 + 8 + 5)


@pytest.mark.parametrize(
    ("mine", "chain", "owner"),
    [({"chain": "A"}, {"purchasing": 20, "handling": 15}, None),
     ({"owner": "M"}, {"purchasing": 20}, {"sales": 20, "handling": 15})],
)  # fmt: skip
def test_a_sellers_own_cost_is_borne_by_whoever_runs_it(mine, chain, owner):
    tables = line(Offers=[{"site": "Mine", "part": "Ore", "price": 4, "unit_cost": 3}])
    sites = [
        make_row(schema.SITES, site="Mine", role="supplier", **mine),
        *tables[schema.SITES][1:],
    ]
    result = solved(tables.with_rows(schema.SITES, sites))
    assert amounts(result, "A") == chain
    assert owner is None or amounts(result, "M") == owner


def own_loop(settings=None, **offer):
    return line(
        settings,
        Chains=[{"chain": "A", "collection_rate": 1, "return_lag": 0}],
        more_Sites=[{"site": "Yard", "role": "center", "chain": "A"}],
        more_Lanes=[priced("Shop", "Yard", 0), priced("Yard", "Works", 0)],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 4},
            {"site": "Yard", "part": "Ore", **offer},
        ],
    )


def test_the_price_at_a_chains_own_center_is_nobodys_income():
    result = solved(own_loop(price=1), "joint")
    assert (result.score, amounts(result, "Suppliers")) == (pytest.approx(5), {})


@pytest.mark.parametrize("method", ["cheapest", "joint", "maxmin"])
def test_scrap_that_pays_for_endless_surplus_is_refused(method):
    with pytest.raises(api.InputError, match="has no limit"):
        api.solve(own_loop({"allow_surplus": "yes"}, disposal_cost=-5), api.Options(method))


def test_the_decision_and_its_price_come_first():
    facilities = [{"site": "North", "fixed_cost": 99}, {"site": "Works", "capacity": 10}]
    facilities.append({"site": "South", "fixed_cost": 0})
    result = solved(depots(existing="North", stock={"opening_stock": 2}, Facilities=facilities))
    assert [lead(result), *worth_knowing(result, None)] == [
        "Open Works and South. Close North.",
        "Closing North at once forfeits its stock of 2 t.",
        "Full: Works.",
    ]


def test_a_second_cause_of_no_plan_is_named_with_the_first():
    tables = depots(
        Facilities=[{"site": "Works", "capacity": 5}], Groups=[{"group": "Hubs", "max_open": 0}]
    )
    reasons = api.solve(tables, api.Options("cheapest")).reasons
    assert [reason.code for reason in reasons] == ["output_short", "group_short"]


def test_a_product_that_one_row_misspells_is_noticed():
    demand = [
        {"customer": "Shop", "product": "Beer", "period": p["period"], "demand": 1} for p in THREE
    ]
    tables = depots(Periods=THREE, Demand=[*demand, {"customer": "Shop", "product": "Bear"}])
    assert "lone_product" in [problem.code for problem in check(tables)]


def in_groups(north, south, *limits):
    tables = depots(Facilities=[{"site": "South", "fixed_cost": 2}], Groups=list(limits))
    at = schema.SITES.index("group")
    return editing.with_cells(tables, schema.SITES, {(1, at): north, (2, at): south})


def test_a_site_may_be_in_several_groups():
    assert cost_of(in_groups("Hubs; Old", "Hubs", {"group": "Old", "max_open": 0})) == 52
    assert cost_of(in_groups("Old;Hubs", "Hubs", {"group": "Hubs", "min_open": 2})) == 32


def test_a_whole_cell_that_groups_names_is_one_group():
    tables = in_groups("A; B", "A", {"group": "A; B", "max_open": 0}, {"group": "A", "min_open": 1})
    assert roster.members_of(tables, "A") == ("South",)
    assert cost_of(tables) == 52


def test_one_of_a_sites_groups_is_renamed_alone():
    tables, at = in_groups("Hubs; Old", "Hubs", {"group": "Old"}), schema.SITES.index("group")
    typed = editing.with_cells(tables, schema.SITES, {(1, at): "Hubs; Rented"})
    assert roster.distinct(typed, schema.GROUPS, "group") == ["Rented"]
    renamed = editing.renamed(tables, "group", "Hubs", "Depots")
    assert roster.groups_by_site(renamed) == {"North": ["Depots", "Old"], "South": ["Depots"]}
