"""Costs follow the goods, and nothing is lost on the way."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

from clsc_desktop import api
from clsc_desktop.analysis.cost_to_serve import paths
from clsc_desktop.analysis.cost_to_serve.allocation import allocate
from clsc_desktop.analysis.cost_to_serve.elimination import passed_on
from clsc_desktop.analysis.cost_to_serve.findings import BY_CUSTOMER, BY_PRODUCT, Findings
from clsc_desktop.analysis.figures import figures_of
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.storage.exporting.network import export_network
from tests.support.allies import random_allies
from tests.support.layered import layered_random
from tests.support.loops import circular_random, recipe, take_back, two_products
from tests.support.networks import depots, line, priced, tables_of, two_warehouses
from tests.support.solving import TWO, solved


def assert_sums_to_the_money(network, plan):
    found, accounts = allocate(network, plan), figures_of(network, plan).accounts
    for chain, items in found.unallocated_items.items():
        net = sum(row.cost - row.revenue for row in found.rows if row.chain == chain)
        assert net + sum(items.values()) == pytest.approx(accounts[chain].money, abs=1e-6)
    return found


def shares(network, plan):
    """Each customer's cost less its revenue, and the unallocated items."""
    found, net = assert_sums_to_the_money(network, plan), defaultdict(float)
    for row in found.rows:
        net[row.customer] += row.cost - row.revenue
    for items in found.unallocated_items.values():
        for reason, amount in items.items():
            net[reason] += amount
    return pytest.approx(dict(net))


def shares_in(tables):
    result = solved(tables)
    return shares(result.network, result.plan)


def by_hand(tables, *moves):
    network = checked_network(tables)
    (vehicle,), (period,), (chain,) = network.vehicles, network.periods, network.chains
    (product,) = network.chains[chain].products
    shipments = tuple(Shipment(a, b, vehicle, product, period, n, chain) for a, b, n in moves)
    return network, Plan(shipments, tuple(network.facilities))


def sites(**roles):
    return [{"site": n, "role": role} for role, names in roles.items() for n in names.split()]


def wants(**tons):
    return [{"customer": name, "demand": n} for name, n in tons.items()]


def test_each_customer_bears_its_own_path_and_its_share_of_the_site():
    assert shares_in(two_warehouses()) == {"Ash": 10 + 20, "Elm": 40 + 20}
    assert shares_in(two_warehouses(room=10)) == {"Ash": 10 + 40, "Elm": 20 + 40}


def test_opening_closing_and_idle_sites_are_unallocated():
    facilities = [
        {"site": "North", "fixed_cost": 7, "opening_cost": 3},
        {"site": "South", "fixed_cost": 5, "status": "open"},
    ]
    expected = {"Shop": 37, paths.OPENING: 3, paths.IDLE: 5}
    assert shares_in(depots(Facilities=facilities)) == expected
    facilities[1] = {"site": "South", "status": "closed", "closing_cost": 9}
    expected = {"Shop": 37, paths.OPENING: 12}
    assert shares_in(depots(existing="South", Facilities=facilities)) == expected


def test_shared_trips_are_split_by_weight():
    tables = two_products(
        {"share_trips": "yes"},
        Vehicles=[{"vehicle": "Truck", "capacity": 10, "cost_per_trip": 60}],
        Items=[{"item": "Panes", "weight": 2}],
    )
    rows = api.cost_to_serve(solved(tables)).rows
    assert {row.product: (row.tons, row.cost) for row in rows} == {
        "Doors": (6, 60),
        "Panes": (3, 60),
    }


def test_stock_carries_its_average_and_discounted_cost_into_the_next_period():
    """Period 1 has 5 t free and 15 t for 60. Ash takes half, and the rest is held for 10."""
    tables = tables_of(
        {"discount_rate": 1},
        Periods=TWO,
        Sites=sites(plant="Works", depot="Hub", customer="Ash Elm"),
        Facilities=[{"site": "Works", "period": "2", "status": "closed"}],
        Demand=[
            {"customer": "Ash", "period": "1", "demand": 10},
            {"customer": "Elm", "period": "2", "demand": 8, "price": 1},
        ],
        Lanes=[priced("Works", "Hub", 4), priced("Hub", "Ash", 0), priced("Hub", "Elm", 3)],
        **{
            "Depot stock": [{"depot": "Hub", "opening_stock": 5, "min_stock": 2, "holding_cost": 1}]
        },
    )
    expected = {"Ash": 30, "Elm": 0.8 * 40 + (24 - 8) / 2, paths.END_STOCK: 0.2 * 40 + 2 / 2}
    assert shares_in(tables) == expected


def test_a_shortage_goes_to_its_customer():
    demand = [*wants(Ash=10), {"customer": "Elm", "demand": 10, "shortage_cost": 0.5}]
    assert shares_in(two_warehouses(Demand=demand)) == {"Ash": 50, "Elm": 5}
    verdict = Findings.of(solved(two_warehouses(Demand=demand))).verdict()
    assert verdict.endswith("Nothing is delivered to Elm, where returns or shortages cost 5.")


def test_returns_cost_and_earn_for_the_customer_who_gave_them():
    """City's packs cost 3 more each to fetch. From the grader on, each costs 3.90."""
    tables = take_back(
        more_Sites=sites(customer="City"),
        more_Demand=[{"customer": "City", "product": "Pack", "prior_returns": 20}],
        more_Lanes=[priced("City", "Grader", 4)],
    )
    assert shares_in(tables) == {"Town": 49, "City": 20 * 7.9}
    assert {row.revenue for row in api.cost_to_serve(solved(tables)).rows} == {30, 60}
    verdict = Findings.of(solved(tables)).verdict()
    assert verdict.startswith("City costs the most to serve: 7.9 per t collected after revenue")
    assert shares_in(take_back(town={"uncollected_cost": 2})) == {"Town": 20}


def test_a_recovered_part_starts_anew_after_the_center():
    """Town pays freight 8, handling 16 and disposal 3. Shop pays 5 for ore, and freight 10."""
    tables = line(
        Chains=[{"chain": "A", "recovery_rate": 1}],
        more_Sites=[s | {"chain": "A"} for s in sites(customer="Town", center="Yard")],
        Facilities=[{"site": "Yard", "unit_cost": 1}],
        more_Demand=[{"customer": "Town", "prior_returns": 16}],
        more_Offers=[{"site": "Yard", "part": "Ore", "price": 1, "disposal_cost": 1}],
        more_Lanes=[priced("Town", "Yard", 0.5), priced("Yard", "Works", 2)],
        Stock=[{"plant": "Works", "part": "Ore", "max_stock": 0}],
    )
    assert shares_in(tables) == {"Town": 27, "Shop": 15}


def test_new_parts_in_a_refurbished_product_go_to_whoever_gets_it():
    """With a lag, and with 4 of the 10 sold at the gate for 9 each."""
    tables = tables_of(
        Periods=TWO,
        Sites=sites(supplier="Mine", processor="Workshop", customer="Town Shop"),
        Offers=[{"site": "Mine", "part": "Cell", "price": 3}],
        Recipes=recipe("Mend", {"used Pack": 1, "Cell": 1}, {"Pack": 1}),
        Processing=[{"site": "Workshop", "recipe": "Mend", "unit_cost": 7, "lag": 1}],
        Outlets=[{"site": "Workshop", "item": "Pack", "price": 9}],
        Demand=[
            {"customer": "Town", "product": "Pack", "period": "1", "prior_returns": 10},
            {"customer": "Shop", "product": "Pack", "period": "2", "demand": 6},
        ],
        Lanes=[
            priced(*ends, 0)
            for ends in (("Mine", "Workshop"), ("Town", "Workshop"), ("Workshop", "Shop"))
        ],
    )
    assert shares_in(tables) == {"Town": 70 + 4 * (3 - 9), "Shop": 18}


def smelter(**changes):
    """10 runs cost 100, and give 10 t of Bars, 30 t of Wire and 20 t of Slag."""
    sheets = {
        "Sites": sites(supplier="Mine", processor="Mill Tip", customer="Ash Elm"),
        "Offers": [{"site": "Mine", "part": p, "price": n} for p, n in (("Ore", 1), ("Lime", 2))],
        "Recipes": recipe("Smelt", {"Ore": 6}, {"Bars": 1, "Wire": 3, "Slag": 2})
        + recipe("Bury", {"Slag": 1, "Lime": 0.5}),
        "Processing": [
            {"site": "Mill", "recipe": "Smelt", "unit_cost": 4},
            {"site": "Tip", "recipe": "Bury", "unit_cost": 1},
        ],
        "Demand": [
            {"customer": "Ash", "product": "Bars", "demand": 10},
            {"customer": "Elm", "product": "Wire", "demand": 30},
        ],
        "Lanes": [
            *(priced("Mine", name, 0) for name in ("Mill", "Tip")),
            *(priced("Mill", name, 0) for name in ("Ash", "Elm")),
            priced("Mill", "Tip", 1),
        ],
    }
    return tables_of(**sheets | changes)


def test_outputs_share_by_weight_but_waste_takes_no_share():
    assert shares_in(smelter()) == {"Ash": 160 / 4, "Elm": 160 * 3 / 4}
    fee = [{"site": "Mill", "item": "Slag", "price": -1}]
    assert shares_in(smelter(Outlets=fee)) == {"Ash": 30, "Elm": 90}
    sold = [{"site": "Mill", "item": "Slag", "price": 1}]
    expected = {"Ash": 100 / 6, "Elm": 50, paths.OUTLETS: 100 / 3 - 20}
    assert shares_in(smelter(Outlets=sold)) == expected


def test_a_material_that_is_both_returned_and_bought_keeps_the_two_apart():
    """Town's returns give a quarter of the metal, so it bears a quarter of the casting."""
    tables = tables_of(
        Sites=sites(supplier="Mine", processor="Mill", customer="Town Shop"),
        Offers=[{"site": "Mine", "part": "Metal", "price": 3}],
        Recipes=recipe("Melt", {"used Can": 1}, {"Metal": 1})
        + recipe("Cast", {"Metal": 1}, {"Can": 1}),
        Processing=[{"site": "Mill", "recipe": name, "unit_cost": 2} for name in ("Melt", "Cast")],
        Demand=[
            {"customer": "Town", "product": "Can", "prior_returns": 10},
            {"customer": "Shop", "product": "Can", "demand": 40},
        ],
        Lanes=[priced("Mine", "Mill", 0), priced("Town", "Mill", 0), priced("Mill", "Shop", 0)],
    )
    assert shares_in(tables) == {"Town": 20 + 20, "Shop": 90 + 60}


def hosted():
    """A runs the hub for 80, and 1 a ton. It takes a fee of 5 on its own 10 t and on B's 30 t."""
    own = (("works", "plant"), ("shop", "customer"))
    return tables_of(
        Sites=[
            {"site": "Hub", "role": "depot", "owner": "A"},
            *({"site": f"{c} {n}", "role": role, "chain": c} for c in "AB" for n, role in own),
        ],
        Facilities=[{"site": "Hub", "fixed_cost": 80, "unit_cost": 1, "fee": 5}],
        Demand=wants(**{"A shop": 10, "B shop": 30}),
        Lanes=[priced(*e, 0) for c in "AB" for e in ((f"{c} works", "Hub"), ("Hub", f"{c} shop"))],
    )


def test_a_host_pays_itself_nothing_and_its_allies_goods_are_unallocated():
    assert shares_in(hosted()) == {"A shop": 30, "B shop": 150, paths.ALLIES: 90 - 150}
    assert Findings.of(solved(hosted())).on_the_rest() == (
        "An income of 60 is unallocated, all of it from the allies' goods."
    )


@pytest.mark.parametrize(("pool", "own_scrap"), [("no", 10), ("yes", 5)])
def test_a_shared_center_disposes_of_each_chains_unsold_parts_or_of_the_pools(pool, own_scrap):
    """Each returns 10 t to A's yard, at 1 a ton. B buys 10 t back, and A none."""
    tables = tables_of(
        {"pool_returns": pool},
        Chains=[{"chain": c, "recovery_rate": 1} for c in "AB"],
        Parts=[{"chain": c, "part": "Ore", "share": 1} for c in "AB"],
        Sites=[
            {"site": "Yard", "role": "center", "owner": "A"},
            *({"site": f"{c} works", "role": "plant", "chain": c} for c in "AB"),
            *({"site": f"{c} shop", "role": "customer", "chain": c} for c in "AB"),
        ],
        Offers=[{"site": "Yard", "part": "Ore", "price": 2, "disposal_cost": 1}],
        Stock=[{"plant": f"{c} works", "part": "Ore", "max_stock": 0} for c in "AB"],
        Demand=[
            {"customer": "A shop", "prior_returns": 10},
            {"customer": "B shop", "prior_returns": 10, "demand": 10},
        ],
        Lanes=[
            *(priced(f"{c} shop", "Yard", 1) for c in "AB"),
            priced("Yard", "B works", 0),
            priced("B works", "B shop", 0),
        ],
    )
    allies = 10 + (10 - own_scrap) - 20
    assert shares_in(tables) == {"A shop": 10 + own_scrap, "B shop": 20, paths.ALLIES: allies}


def test_goods_that_go_round_in_a_circle():
    """North's price n and South's s: 25 n = 20 + 5 (s + 2), and 15 s = 15 (n + 2)."""
    tables = depots(
        more_Sites=sites(customer="Elm"),
        more_Demand=wants(Elm=10),
        more_Lanes=[
            priced("North", "South", 2),
            priced("South", "North", 2),
            priced("South", "Elm", 0),
        ],
    )
    circle = [("North", "South", 15), ("South", "North", 5)]
    moves = [("Works", "North", 20), *circle, ("North", "Shop", 10), ("South", "Elm", 10)]
    assert shares(*by_hand(tables, *moves)) == {"Shop": 10 * 2 + 20, "Elm": 10 * 4}
    closed = by_hand(tables, ("North", "South", 5), ("South", "North", 5))
    assert shares(*closed) == {paths.WASTED: 20}


def test_the_elimination_agrees_with_a_dense_solve():
    draw = np.random.default_rng(1)
    weights = draw.random((30, 30)) * (draw.random((30, 30)) < 0.15)
    weights[:, -1] += 0.05
    weights[-3:] = 0
    amounts, totals = draw.normal(size=30), weights.sum(axis=1, keepdims=True)
    through = np.linalg.solve(np.eye(30) - (weights / np.where(totals, totals, 1)).T, amounts)
    ends = passed_on(dict(enumerate(amounts)), lambda node: dict(enumerate(weights[node])))
    assert ends == pytest.approx({node: through[node] for node in (27, 28, 29)})


def test_receipts_and_dispatches_that_differ():
    less = by_hand(depots(), ("Works", "North", 10), ("North", "Shop", 6))
    assert shares(*less) == {"Shop": 6 + 12, paths.STOCK_CHANGE: 4}
    more = by_hand(depots(), ("Works", "North", 4), ("North", "Shop", 10))
    assert shares(*more) == {"Shop": 4 + 20}


@pytest.mark.parametrize("generate", [layered_random, circular_random, random_allies])
def test_it_sums_to_each_chains_money(generate):
    reasons, plans = set(), 0
    for seed in range(10):
        result = api.solve(generate(seed), api.Options("cheapest", gap=0.2))
        if (plan := result.plan) is None:
            continue
        network, plans = result.network, plans + 1
        found = assert_sums_to_the_money(network, plan)
        for chain, items in found.unallocated_items.items():
            reasons |= items.keys()
            account = result.figures.accounts[chain]
            revenue = sum(row.revenue for row in found.rows if row.chain == chain)
            assert revenue == pytest.approx(account.own_revenue)
            assert items.get(paths.IDLE, 0) == pytest.approx(idle_cost(network, plan, chain))
            assert paths.ALLIES not in items or chain in network.hosts
        assert_sums_to_the_money(network, replace(plan, shipments=plan.shipments[::2]))
    assert plans >= 5 and reasons and paths.STOCK_CHANGE not in reasons


def idle_cost(network, plan, chain):
    busy = {SitePeriod(run.site, run.period) for run in plan.runs}
    for one in plan.shipments:
        ends = ((one.origin, ("plant", "depot")), (one.destination, ("collector", "center")))
        busy |= {(site, one.period) for site, roles in ends if network.sites[site].role in roles}
    return sum(
        network.facilities[key].fixed_cost * network.discount(key.period)
        for key in set(plan.open) - busy
        if network.sites[key.site].actor == chain
    )


def with_prices(ash, elm):
    demand = [row | {"price": n} for row, n in zip(wants(Ash=10, Elm=10), (ash, elm), strict=True)]
    return two_warehouses({"currency": "EUR"}, Demand=demand)


@pytest.mark.parametrize(
    ("prices", "verdict"),
    [
        ((None, None), "Elm costs the most to serve: 6 EUR per t, against 4.5 on average and 3 "
            "for Ash."),
        ((5, 5), "Elm costs 10 EUR more than it brings in, and is the only customer that loses "
            "money."),
        ((1, 5), "2 of 2 customers lose money, 30 EUR in all: Ash (20) and Elm (10)."),
        ((9, 8), "In this plan, every customer covers its cost. "
                 "Elm has the thinnest margin: 20 EUR, or "
            "25.0 %."),
        ((2, None), "Ash costs 10 EUR more than it brings in. Elm costs 6 EUR per t."),
    ],
)  # fmt: skip
def test_the_sentence_names_the_worst_and_the_table_starts_with_it(prices, verdict):
    findings = Findings.of(solved(with_prices(*prices)))
    assert findings.verdict() == verdict
    table = findings.table(BY_CUSTOMER)
    assert table["Customer"][0] == re.search("Ash|Elm", verdict)[0]
    assert ("Margin (EUR)" in table) == any(prices)


def test_the_command_and_the_excel_report(clsc, tmp_path):
    export_network(with_prices(5, 5), path := tmp_path / "network.xlsx")
    _, out, _ = clsc("solve", path, "--json")
    row = {"chain": "Company", "customer": "Elm", "product": out["plan"]["shipments"][0]["item"]}
    assert row | {"tons": 10, "cost": 60, "revenue": 50} in out["cost_to_serve"]
    assert out["unallocated"] == {"Company": 0}
    _, out, _ = clsc("solve", path, "--cost-to-serve", "--out", report := tmp_path / "report.xlsx")
    assert "Elm costs 10 EUR more" in out and "Nothing is unallocated." in out
    assert list(load_workbook(report)[BY_CUSTOMER].values)[1] == (
        "Elm",
        10,
        60,
        6,
        50,
        -10,
        pytest.approx(-20),
    )


def test_a_report_with_several_products_still_imports_as_its_network(tmp_path):
    api.export(solved(tables := smelter()), path := tmp_path / "report.xlsx")
    assert [row[:3] for row in load_workbook(path)[BY_PRODUCT].values][1:] == [
        ("Bars", 10, 40), ("Wire", 30, 120),
    ]  # fmt: skip
    assert api.load(path) == tables


def test_a_companys_report_has_only_its_own_customers(tmp_path):
    api.export(solved(hosted()), path := tmp_path / "b.xlsx", company="B")
    book = load_workbook(path)
    assert list(book[BY_CUSTOMER].values)[1:] == [("B shop", 30, 150, 5)]
    assert "Unallocated" not in book.sheetnames


def test_a_result_without_a_plan_has_no_cost_to_serve():
    with pytest.raises(api.InputError, match="No plan exists"):
        api.cost_to_serve(api.solve(two_warehouses(room=1)))


def test_only_a_company_without_a_plant_is_told_that_its_goods_are_free():
    sites = (
        ("WA", "plant", "A"),
        ("CA", "customer", "A"),
        ("DB", "depot", "B"),
        ("CB", "customer", "B"),
    )
    tables = tables_of(
        Chains=[{"chain": "A"}, {"chain": "B"}],
        Sites=[{"site": name, "role": role, "chain": chain} for name, role, chain in sites],
        Demand=[{"customer": name, "demand": 10, "price": 30} for name in ("CA", "CB")],
        Lanes=[priced("WA", "CA", 2), priced("DB", "CB", 3)],
    )
    served = Findings.of(solved(tables))
    assert "goods" not in served.of_chain("A").on_the_rest()
    assert "The goods themselves cost nothing" in served.of_chain("B").on_the_rest()
    assert "The goods of B cost nothing" in served.on_the_rest()


@pytest.mark.parametrize("length", [2, 900])
def test_excel_names_every_customer_of_a_site(tmp_path, length):
    names = [f"{'c' * length}{number:02}" for number in range(60)]
    tables = tables_of(
        Sites=[{"site": "Hub", "role": "depot"}, *({"site": n, "role": "customer"} for n in names)],
        Demand=[{"customer": name, "demand": 1} for name in names],
        Lanes=[priced("Hub", name, 1) for name in names],
    )
    api.export(solved(tables), tmp_path / "a.xlsx")
    _, *rows = load_workbook(tmp_path / "a.xlsx")["Who serves whom"].values
    assert sorted(re.findall(r"c+\d\d", " ".join(row[-1] for row in rows))) == names
