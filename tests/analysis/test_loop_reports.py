"""What is said about a plan with weights, revenue and processors."""

import pytest
from openpyxl import load_workbook

from clsc_desktop import api
from clsc_desktop.analysis.compromise.satisfaction import Span
from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.reporting import (
    advice,
    breakdowns,
    capacity,
    changes,
    decision,
    frames,
    remarks,
    service,
    site_balance,
)
from clsc_desktop.analysis.reporting.headlines import further_figures, headlines
from clsc_desktop.analysis.results import Baseline
from clsc_desktop.storage.bundled import EXAMPLES
from tests.support.loops import circular_random, recipe, take_back, two_products
from tests.support.networks import priced
from tests.support.solving import TWO, solved

WEIGHTS = [{"item": name, "weight": w} for name, w in (("Pack", 2), ("Good", 2), ("Scrap", 1))]


def figures(result, baseline=None):
    lines = (*headlines(result, baseline), *further_figures(result))
    return {line.label: pytest.approx(line.value) for line in lines}


def shop(doors=None, panes=None, settings=None, **sheets):
    """6 doors of 2 t and 3 panes of 0.5 t, at a freight of 1 a ton."""
    demand = [
        {"customer": "Shop", "product": "Doors", "demand": 6, **(doors or {})},
        {"customer": "Shop", "product": "Panes", "demand": 3, **(panes or {})},
    ]
    items = [{"item": "Doors", "weight": 2}, {"item": "Panes", "weight": 0.5}]
    lanes = [priced("Works", "Shop", 1) | {"distance": 100}]
    return solved(two_products(settings, Demand=demand, Items=items, Lanes=lanes, **sheets))


def test_totals_are_in_weight():
    whole, short = shop(), shop(panes={"shortage_cost": 0.1})
    assert figures(short)["Demand met"] == 100 * 12 / 13.5
    assert figures(whole)["Cost per t delivered"] == 1
    assert service.who_serves_whom(whole)["Tons"].tolist() == [13.5]
    assert service.reaches(short)["Company"].shares == pytest.approx([12 / 13.5])
    assert [change.size for change in changes.flow_changes(whole, short)] == [-1.5]
    assert any(n.startswith("1.5 t of demand") for n in remarks.worth_knowing(short, None))
    shipments = frames.plan_tables(whole)["Shipments"].set_index("Item")
    assert shipments.loc["Doors", ["Units", "Tons"]].tolist() == [6, 12]
    assert "Units" not in frames.plan_tables(solved(two_products()))["Shipments"]


def test_a_sale_that_is_passed_up_is_no_shortage():
    result = shop(panes={"shortage_cost": 0, "price": 0.1})
    assert figures(result)["Demand met"] == 100
    assert service.reaches(result)["Company"].shares == pytest.approx([1])
    tables = frames.plan_tables(result)
    assert "Shortages" not in tables and tables["Sales passed up"]["Units"].tolist() == [3]
    assert "optional sales of 3 units of Panes" in " ".join(remarks.worth_knowing(result, None))


@pytest.mark.parametrize(
    ("doors", "panes", "word", "money"),
    [(10, 1, "profit", 49.5), (1, 1, "profit", -4.5), (1, None, "cost after revenue", 7.5),
     (10, None, "profit", 46.5), (None, None, "cost", 13.5)],
)  # fmt: skip
def test_money_has_the_sign_of_its_word(doors, panes, word, money):
    result = shop({"price": doors}, {"price": panes})
    assert figures(result)[f"Total {word}"] == money
    assert frames.actors(result).loc[0, ["Money is", "Money"]].tolist() == [word, money]
    assert frames.components(result)["Signed money"].sum() == pytest.approx(money)


def test_percentages_are_of_the_costs_alone():
    """It earns 63 and pays 13.5. A best of 54 would have costs of 9."""
    result, best = shop({"price": 10}, {"price": 1}), Baseline({"Company": -54.0}, None, "")
    row = frames.beside_own_bests(result, best).iloc[0].tolist()
    assert row == ["Company", 49.5, 54, "-50.0 %"]
    assert advice.dear_chains(result, best) == {}  # The least cost keeps no cost limits.
    (total,) = changes.total_changes(result, shop({"price": 10}, {"price": 1.9}))
    assert (total.label, total.share) == ("Total profit", pytest.approx(2.7 / 13.5))
    (warning,) = advice.exposure({"A": Span(-54, -45)}, {"A": -54}, 0.5, {"A": 63})
    assert "4.5 worse off" in warning and "50 % of its costs" in warning


def test_discounted_money_says_so():
    result = shop(settings={"discount_rate": 0.5}, Periods=TWO)
    assert figures(result)["Total cost, discounted"] == 13.5 + 9
    assert any("at 50 % a period" in note for note in remarks.worth_knowing(result, None))


def test_a_network_of_returns_reads_as_one():
    result = solved(take_back(Items=WEIGHTS, Facilities=[{"site": "Grader", "capacity": 10}]))
    assert "Demand met" not in figures(result) and not service.has_distances(result.network)
    assert findings.where_returns_go(result).to_numpy().tolist() == [["Town", 20, "Grader"]]
    assert findings.verdict(result, findings.of(result)) == (
        "Of the 20 t of returns, 30 % is sold, 35 % is disposed of and 35 % is lost in processing."
    )
    tables = frames.plan_tables(result)
    assert "used Pack" in tables["Shipments"]["Item"].tolist()
    assert tables["Runs"]["Runs"].tolist() == pytest.approx([10, 7])
    assert tables["Outlet sales"]["Income"].tolist() == pytest.approx([30])
    assert "Capacity (runs)" in capacity.table(result, None)
    assert capacity.verdict(result, {capacity.full_sites(result)[0]: 4}).endswith("4 for each run.")


def test_the_decision_says_what_a_site_does():
    burning = {
        "more_Recipes": recipe("Burn", {"Scrap": 1}),
        "more_Processing": [{"site": "Tip", "recipe": "Burn", "unit_cost": 1}],
    }
    result = solved(take_back(**burning))
    assert decision.lead(result) == "Open Grader and Tip. Tip runs Burn."
    assert decision.site_table(result)["Does"].tolist() == ["Grade", "Burn"]


def test_a_balance_says_what_is_lost():
    result = solved(take_back(Items=WEIGHTS))
    where = (result.network, result.plan, "Grader", None)
    balance = site_balance.site_balance(*where)
    assert balance["Good"] == pytest.approx({"Made": 6, "Sold": 6})
    assert (
        site_balance.remark(*where, balance)
        == "It uses 20 t of used Pack, and makes 7 t of Scrap and 6 t of Good."
    )
    *_, lost, total = site_balance.ledger(result.network, balance).to_numpy().tolist()
    assert (lost[0], lost[3], total[2:]) == ("Lost", pytest.approx(7), pytest.approx([20, 20]))


@pytest.mark.parametrize("source", [0, 1, 2, 3, 6, 7, 10, 11, "appliances.xlsx"])
def test_every_balance_and_the_emissions_add_up(source):
    tables = api.load(EXAMPLES / source) if isinstance(source, str) else circular_random(source)
    result = api.solve(tables, api.Options("joint", gap=0.05))
    network = result.network
    for site in network.sites:
        for period in (None, *network.periods):
            for line in site_balance.site_balance(network, result.plan, site, period).values():
                gains, uses = (
                    sum(line.get(side, 0) for side in sides)
                    for sides in (site_balance.GAINS, site_balance.USES)
                )
                assert gains == pytest.approx(uses, rel=1e-5, abs=1e-5), (site, period, line)
                assert site_balance.LOST not in line
    emitted = pytest.approx(result.figures.emissions)
    assert frames.plan_tables(result)["Emissions"]["CO₂ (kg)"].sum() == emitted
    assert sum(findings.co2_by_stage(result, most=3).values()) == emitted
    assert 0 <= breakdowns.demand_met(network, result.plan) <= 1


def test_the_excel_report_has_the_loop_and_imports_as_its_network(tmp_path):
    target = [{"chain": "Company", "min_collected": 0.5}]
    result = solved(take_back(Items=WEIGHTS, Chains=target, town={"uncollected_cost": 1}))
    api.export(result, path := tmp_path / "report.xlsx")
    workbook = load_workbook(path)
    assert {"Runs", "Outlet sales", "Uncollected", "Where returns go"} <= set(workbook.sheetnames)
    assert ("Not collected", 10, 50, "t") in workbook["Circularity"].values
    assert api.load(path) == result.tables


def test_a_light_item_keeps_its_digits_beside_a_heavy_one():
    table = frames.frame(["Tons", "Freight"], [(2800.0, 900.0), (0.006, 0.004)])
    assert frames.decimals_in(table) == [4, 0]


@pytest.mark.parametrize(("fixed_cost", "is_bypassed"), [(1e6, True), (0, False)])
def test_returns_that_pass_the_collectors_by_are_named(fixed_cost, is_bypassed):
    places = {"Town": "customer", "Bin": "collector", "Tip": "processor"}
    tables = take_back(
        Sites=[
            {"site": name, "role": role, "latitude": 50, "longitude": 8 + (name == "Tip")}
            for name, role in places.items()
        ],
        Facilities=[{"site": "Bin", "fixed_cost": fixed_cost}],
        Vehicles=[
            {"vehicle": "Van", "cost_per_ton_km": 9, "legs": "return"},
            {"vehicle": "Train", "cost_per_ton_km": 1, "legs": "haul"},
        ],
        Recipes=recipe("Bury", {"Pack": 1}),
        Processing=[{"site": "Tip", "recipe": "Bury"}],
        Outlets=[],
        Lanes=[],
    )
    notes = " ".join(remarks.worth_knowing(solved(tables), None))
    assert ("straight to Tip. If they must pass a collector, list the" in notes) == is_bypassed
