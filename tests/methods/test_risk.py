"""Planning with a confidence, and the stress test, against answers in closed form."""

import math
import pickle
import threading
import tracemalloc
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.risk import risk_findings, risk_tables
from clsc_desktop.analysis.risk.risk import Risk
from clsc_desktop.analysis.risk.sampling import Hypercube
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running import executor
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.project import Project, Scenario
from clsc_desktop.storage.project_file import open_project, save_project
from tests.support.allies import allies
from tests.support.networks import case, depots, line, priced, small_random
from tests.support.samples import sample
from tests.support.uncertain import RANGED, two_plants

CHEAPEST = api.Options("cheapest")


def ranges(*rows):
    return [dict(zip(("input", "low", "high"), row, strict=True)) for row in rows]


@pytest.mark.parametrize(
    ("confidence", "demand", "capacity", "price"),
    [
        (0, 9, 110, 5),
        (0.5, 11, 100, 5),
        (1, 13, 90, 5),
        ("worst:0.5", 13, 90, 5),
        ("worst", 16, 80, 5),
        (None, 10, 100, 4),
    ],
)
def test_the_crisp_figures(confidence, demand, capacity, price):
    tables = line(
        Demand=[{"customer": "Shop", "demand": 10, "demand_low": 8, "demand_high": 16}],
        Uncertainty=ranges(("supplier_capacity", 0.8, 1.2), ("Supplier prices", None, 2)),
    )
    result = api.solve(tables, replace(CHEAPEST, confidence=confidence))
    assert result.network.offers["Mine", "Ore", "1"].capacity == pytest.approx(capacity)
    assert result.score == pytest.approx(demand * 0.5 * price)
    assert result.tables.hold_for(tables)


def test_a_row_with_a_demand_inherits_no_ends_and_a_factor_multiplies_all_three():
    tables = line(
        Periods=[{"period": period} for period in "abc"],
        Demand=[
            {"customer": "Shop", "demand": 10, "demand_low": 8, "demand_high": 16},
            {"customer": "Shop", "period": "b", "demand": 20},
            {"customer": "Shop", "period": "c", "demand_high": 12},
        ],
    )
    triangles = [row.triangle for row in resolve(tables).demands.values()]
    assert triangles == [(8, 10, 16), (20, 20, 20), (8, 10, 12)]
    (doubled,) = api.sweep(tables, "demand", [2], replace(CHEAPEST, confidence=1))
    assert doubled.score == pytest.approx(2 * (26 + 40 + 22))
    growing = tables.with_rows(schema.UNCERTAINTY, [("demand:A", None, 3.0)])
    assert api.solve(growing, replace(CHEAPEST, confidence=1)).score == pytest.approx(doubled.score)


@pytest.mark.parametrize("has_goals", [True, sample(False, is_usual=False)])
def test_the_scale_follows_a_confidence_as_it_does_a_slider(has_goals):
    tables = with_range(case("paper-1"), "demand", 0.2)
    if not has_goals:
        tables = tables.with_rows(schema.GOALS, ())
    options = api.Options(delta=0.4)
    cautious = api.solve(tables, replace(options, confidence=1))
    (slid,) = api.sweep(tables, "demand", [1.1], options)
    assert cautious.score == pytest.approx(slid.score, abs=0.002)
    for name, span in slid.scale.items():
        own = cautious.scale[name]
        assert (own.best, own.worst) == pytest.approx((span.best, span.worst), rel=0.002)
    assert cautious.tables.sheets == tables.sheets  # Goals still speak of the likely figures.
    if has_goals:
        (both,) = api.sweep(tables, "demand", [1.1], replace(options, confidence=0))
        for moved, plain in zip(both.tables[schema.GOALS], slid.tables[schema.GOALS], strict=True):
            assert moved[1:] == pytest.approx(plain[1:], rel=0.002)


def test_the_unserved_share_and_the_money_are_those_of_the_triangular_distribution():
    risk = api.risk(two_plants(), CHEAPEST, futures=400)
    own, *_, cautious = risk.plans
    assert [one.confidence for one in risk.plans] == [None, 0.5, 0.75, 1]
    assert own.unserved == pytest.approx((140 - 110) ** 2 / (60 * 40), abs=1 / 400)
    # The mean demand is 320 / 3, and that of the futures above 110 t is 120.
    assert own.actors[0].mean == pytest.approx(50 + 2 * (320 / 3 - 0.375 * 120) / 0.625, rel=1e-3)
    assert cautious.unserved == 0 and {key.site for key in cautious.open} == {"Old", "New"}
    # New is open in every future, and takes what is above 110 t at 3.
    assert cautious.cost.mean == pytest.approx(70 + 2 * 320 / 3 + 0.375 * 10, rel=1e-3)
    assert cautious.cost.p5 == pytest.approx(70 + 2 * (80 + math.sqrt(0.05 * 60 * 20)), rel=2e-3)
    assert cautious.cost.p50 == pytest.approx(70 + 2 * (140 - math.sqrt(0.5 * 60 * 40)), rel=2e-3)
    assert risk_findings.verdict(risk) == (
        "These sites cannot serve 150 of 400 futures, for lack of plant capacity. "
        "Opening New too serves them all, for 8.1 % more."
    )
    assert own.unserved_range == pytest.approx((0.329, 0.423), abs=1e-3)
    assert risk.worst_case is None


def test_candidates_are_costed_on_the_futures_that_all_serve():
    """New costs 20 more in every future that Old can serve alone. Tiny serves too few to count."""
    tables = two_plants()
    tiny = api.solve(two_plants(old=0, new=100), CHEAPEST)
    request = requests.StressTest(tables, CHEAPEST, scenarios={"Tiny": tiny}, futures=40)
    risk = execute(request, Control())
    table = risk_tables.candidates(risk)
    own, *_, safe, lacking = table["Mean cost in the same 25 futures"].tolist()
    assert (safe - own, lacking) == (pytest.approx(20), None)
    assert table["Extra cost (%)"][3] == pytest.approx(100 * 20 / own)
    assert risk_tables.money(risk, risk.tried).iloc[[0, 3], 2].tolist() == [own, safe]
    assert risk.plans[3].cost.mean > safe + 10  # Over all 40, as the JSON has it.


def test_a_scenario_that_fails_elsewhere_narrows_the_common_futures():
    """With both plants, each must handle its least, so the smallest futures fail."""
    least = {(("Old", None), "min_throughput"): 70.0, (("New", None), "min_throughput"): 25.0}
    risk = api.risk(editing.with_figures(two_plants(), schema.FACILITIES, least), CHEAPEST, 40)
    own, safe = risk.plans[0], risk.plans[3]
    assert own.common.futures == safe.common.futures == own.served + safe.served - 40 < own.served
    assert safe.common.cost.mean - own.common.cost.mean == pytest.approx(20 + 25)
    assert f"{100 * 45 / own.common.cost.mean:.1f} % more" in risk_findings.verdict(risk)


def test_an_older_projects_test_is_shown_on_the_same_futures_too():
    risk = api.risk(two_plants(), CHEAPEST, futures=40)
    older = replace(risk, candidates=tuple(replace(one, common=None) for one in risk.candidates))
    assert list(map(older.mean_of, older.tried)) == pytest.approx(
        list(map(risk.mean_of, risk.tried))
    )
    assert risk_findings.findings(older) == risk_findings.findings(risk)


def test_a_cautious_compromise_leads_with_the_cost_of_the_same_compromise_as_forecast():
    """A takes the dearer ore as far as δ lets it. Flows without that floor would cost 20 or 30."""
    tables = line(
        more_Sites=[{"site": "Pit", "role": "supplier", "owner": "Digger"}],
        more_Offers=[{"site": "Pit", "part": "Ore", "price": 6, "capacity": 100}],
        more_Lanes=[priced("Pit", "Works", 0)],
        Stock=[{"plant": "Works", "part": "Ore", "max_stock": 0}],
        Demand=RANGED,
    )
    options = api.Options(delta=0.5, weights={"Suppliers": 0.1, "Digger": 0.9})
    plain, cautious = (api.solve(tables, replace(options, confidence=c)) for c in (None, 1))
    cost = plain.figures.chains_money
    assert cautious.has_conflict and 20 < cost < 30
    assert [one[:2] for one in headlines(cautious, None)[:2]] == [
        ("Chains' total cost, at the likely figures", pytest.approx(cost, rel=1e-3)),
        ("At the planned-for figures", pytest.approx(1.1 * cost, rel=1e-3)),
    ]


def test_a_cost_that_is_not_known_at_the_likely_figures_says_what_it_is():
    result = api.solve(two_plants(old=95), replace(CHEAPEST, confidence=0))
    assert headlines(result, None)[0].label == "Total cost, at the planned-for figures"


def test_where_no_confidence_is_enough_the_hardest_case_with_a_plan_is_tried():
    risk = api.risk(two_plants(old=121, new=17), CHEAPEST, futures=100)
    assert {one.unserved for one in risk.plans} == {0.15}
    assert (risk.worst_case.confidence, risk.worst_case.unserved) == ("worst:0.9", 0)
    assert [one.name for one in risk.candidates if one.result.plan is None] == ["Worst case"]
    assert "Opening New too serves them all" in risk_findings.verdict(risk)


def test_futures_that_fall_short_at_a_price_are_not_said_to_be_fine():
    tables = editing.with_cells(two_plants(), schema.DEMAND, {(0, 4): 9.0})
    assert risk_findings.verdict(api.risk(tables, CHEAPEST, futures=40)).startswith(
        "Demand falls short in 15 of 40 futures, by up to "
    )


def test_every_period_that_fails_is_counted():
    tables = two_plants().with_rows(schema.PERIODS, [("a",), ("b",)])
    risk = api.risk(tables, CHEAPEST, futures=40)
    assert risk.plans[0].failures[0].periods == {"a": 15, "b": 15}
    assert "for lack of plant capacity. " in risk_findings.verdict(risk)


def test_a_cautious_plan_says_what_its_sites_cost_as_forecast():
    for method in ("cheapest", "guaranteed"):
        notes = api.solve(two_plants(), api.Options(method, confidence=1)).notes
        assert "With these sites and the likely figures, the total cost is 270." in notes


def test_a_conflict_that_only_the_confidence_brings_gets_a_scale_of_its_own():
    tables = with_range(allies([5, 5], rent=0, room=20), "demand", 0.4)
    assert not api.solve(tables, api.Options(delta=0.3)).has_conflict
    cautious = api.solve(tables, api.Options(delta=0.3, confidence=1))
    assert cautious.status == "optimal" and cautious.has_conflict
    assert cautious.figures.chains_money == pytest.approx(4 * 5)


def test_the_drivers_are_ranked_by_their_effect():
    tables = line(Uncertainty=ranges(("demand", 0.9, 1.1), ("supplier_price", 0.7, 1.3)))
    price, demand = api.risk(tables, CHEAPEST, futures=100).plans[0].drivers
    assert (price.name, demand.name) == ("Supplier prices", "Demand")
    assert price.share == pytest.approx(0.9, abs=0.03)
    assert price.swing == pytest.approx(20 * 0.6 * (1 - math.sqrt(0.1)), rel=0.06)


@pytest.mark.parametrize(
    ("tables", "rule", "site"),
    [
        (
            line(
                Offers=[{"site": "Mine", "part": "Ore", "price": 4, "capacity": 5}],
                Uncertainty=ranges(("supplier_capacity", 0.5, 1.5)),
            ),
            "offer",
            "Mine",
        ),
        (
            depots(Demand=RANGED, Facilities=[{"site": "North", "min_throughput": 10},
                                              {"site": "South", "fixed_cost": 1}]),
            "min_throughput",
            "North",
        ),
        (line({"min_shipment": 10}, Parts=[], Offers=[], Demand=RANGED), "min_shipment", ""),
        (
            line(
                Chains=[{"chain": "A", "co2_cap": 600}],
                Vehicles=[{"vehicle": "Truck", "co2_per_ton_km": 1}],
                Demand=RANGED,
            ),
            "co2_cap",
            "",
        ),
        (  # South is open too, but the shop keeps its source.
            depots(
                shop={"single_source": "yes"},
                Demand=RANGED,
                Facilities=[{"site": "North", "capacity": 10}, {"site": "South", "status": "open"}],
            ),
            "capacity",
            "North",
        ),
    ],
)  # fmt: skip
def test_half_the_futures_fail_and_the_rule_is_named(tables, rule, site):
    own = api.risk(tables, CHEAPEST, futures=20).plans[0]
    (failure,) = own.failures
    assert (own.unserved, failure.rule, failure.site) == (0.5, rule, site)


def test_a_customer_without_demand_in_the_plan_is_served_from_an_open_site():
    tables = depots(
        {"single_source": "yes"},
        more_Sites=[{"site": "Kiosk", "role": "customer"}],
        more_Demand=[{"customer": "Kiosk", "demand": 0, "demand_high": 3}],
        more_Lanes=[priced("South", "Kiosk", 1), priced("North", "Kiosk", 1)],
        Facilities=[{"site": "North", "status": "closed"}],
    )
    own = api.risk(tables, CHEAPEST, futures=50).plans[0]
    assert (own.unserved, own.cost.mean) == (0, pytest.approx(50 + 5, rel=1e-3))


@pytest.mark.parametrize("method", ["guaranteed", "maxmin", "sakawa", "joint"])
def test_an_actor_that_the_score_ignores_or_holds_is_not_left_to_chance(method):
    own = api.risk(depots(Demand=RANGED), api.Options(method), futures=50).plans[0]
    assert own.cost.mean == pytest.approx(30, rel=1e-3)


def test_a_profit_that_only_the_cost_limit_bounds_does_not_run_away():
    tables = line(
        {"allow_surplus": "yes", "max_premium": 0.1},
        Offers=[{"site": "Mine", "part": "Ore", "price": 4}],
        Priorities=[{"actor": "A", "component": "purchasing", "weight": 0}],
        Demand=RANGED,
    )
    own = api.risk(tables, api.Options(delta=0), futures=20).plans[0]
    assert own.unserved == 0 and own.cost.p95 <= 25


def test_with_no_ranges_every_future_is_the_plan_itself():
    risk = api.risk(case("paper-1"), api.Options(delta=0.4))
    accounts = risk.plans[0].result.figures.accounts
    assert len(risk.plans) == 4
    for plan in risk.plans:
        assert (plan.tested, plan.unserved) == (200, 0)
        assert [set(one[1:]) for one in plan.actors] == [{a.money} for a in accounts.values()]
    assert "demand_low" in risk_findings.verdict(risk)


def test_the_same_seed_gives_the_same_result_on_any_number_of_cores(monkeypatch):
    tables = with_range(with_range(small_random(1), "demand", 0.3), "freight", 0.2)

    def figures(cores, seed):
        monkeypatch.setattr(executor, "CORES", cores)
        risk = api.risk(tables, CHEAPEST, futures=40, seed=seed)
        return [(one.unserved, one.actors, one.failures, one.drivers) for one in risk.plans]

    assert figures(1, seed=1) == figures(3, seed=1) != figures(2, seed=2)


@pytest.mark.parametrize("size", [1, 7, 200])
def test_each_input_has_one_draw_in_every_slice_whatever_the_others(size):
    cube, alone = Hypercube(range(40), size, 1), Hypercube([3], size, 1)
    points = np.array([cube.point(number) for number in range(size)])
    assert (np.arange(size) == np.sort((points * size).astype(int), axis=0).T).all()
    assert [alone.point(number)[0] for number in range(size)] == points[:, 3].tolist()
    if size > 100:
        correlations = np.corrcoef(points.T)[np.triu_indices(40, 1)]
        assert correlations.std() == pytest.approx(1 / math.sqrt(size), rel=0.15)


def test_memory_does_not_grow_with_the_number_of_futures(monkeypatch):
    monkeypatch.setattr(executor, "CORES", 1)

    def sizes(futures):
        tracemalloc.start()
        risk = api.risk(line(Demand=RANGED), CHEAPEST, futures)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak, len(pickle.dumps(risk))

    sizes(10)
    (peak, record), (later_peak, later_record) = sizes(40), sizes(200)
    assert later_record <= record + 100
    assert (later_peak - peak) / 160 < 2000  # One future's network and plan take ten times that.


def test_it_fills_in_and_a_stop_keeps_what_has_been_tried():
    seen, stop = [], threading.Event()

    def follow(event):
        if isinstance(event, Risk) and event.tried:
            seen.append(event.tried[0].tested)
            if len(seen) == 2:
                stop.set()

    risk = execute(requests.StressTest(two_plants(), CHEAPEST, futures=2000), Control(follow, stop))
    assert seen[:2] == [10, 20] and 20 <= risk.plans[0].tested < 2000
    assert risk_findings.STOPPED in risk_findings.findings(risk)


def test_the_command_tries_a_projects_scenarios_and_the_record_is_saved_whole(clsc, tmp_path):
    tables = two_plants()
    (both,) = api.sweep(tables, "open:New", [1], CHEAPEST)
    scenarios = Scenario("Both", both), Scenario("Elsewhere", api.solve(line(), CHEAPEST))
    risk = api.risk(two_plants(old=121, new=17), CHEAPEST, futures=40)
    project = Project(tables, scenarios=scenarios, risk=risk)
    save_project(project, tmp_path / "a.clsc")
    assert open_project(tmp_path / "a.clsc") == project

    flags = "--method", "cheapest", "--futures", 40, "--json", "--out", tmp_path / "risk.xlsx"
    status, document, _ = clsc("risk", tmp_path / "a.clsc", *flags)
    first, *_, last = document["plans"]
    assert (status, first["confidence"], first["unserved"]) == (0, None, 0.375)
    assert first["open"] == [{"site": "Old", "period": "1"}]
    assert first["actors"][0].keys() == {"name", "mean", "p5", "p50", "p95"}
    assert last["common"]["cost"]["mean"] == pytest.approx(first["cost"]["mean"] + 20)
    assert (last["name"], last["unserved"]) == ("Scenario: Both", 0)
    assert "Elsewhere was left out" in document["notes"][-1]
    book = openpyxl.load_workbook(tmp_path / "risk.xlsx")
    assert [row[1] for row in book["Risk candidates"].values][:2] == ["Unserved (%)", 37.5]
    assert api.load(tmp_path / "risk.xlsx")[schema.DEMAND] == tables[schema.DEMAND]


@pytest.mark.parametrize(
    ("command", "figure"),
    [
        (["solve"], lambda found: found["actors"][0]["money"]),
        (["payoff"], lambda found: found["best"]["Company"]),
        (["sweep", "--vary", "freight", "--values", "1"],
         lambda found: found["points"][0]["actors"][0]["money"]),
        (["deal"], lambda found: found["start"]["score"]),
        (["alliance"], lambda found: found["coalitions"][0]["cost"]),
        (["frontier", "--between", "cheapest,co2"], lambda found: found["points"][0]["figures"][0]),
    ],
)  # fmt: skip
def test_every_solving_command_takes_a_confidence(clsc, tmp_path, command, figure):
    export_network(two_plants(), tmp_path / "a.xlsx")
    status, found, _ = clsc(*command, tmp_path / "a.xlsx", "--confidence", 1, "--json")
    assert (status, figure(found)) == (0, pytest.approx(70 + 2 * 110 + 3 * 10))


def test_a_confidence_can_be_swept():
    results = api.sweep(two_plants(), "confidence", [0, 1], CHEAPEST)
    assert [result.score for result in results] == pytest.approx([230, 320])


def test_bad_options_are_refused():
    with pytest.raises(api.InputError, match="from 0 to 1"):
        api.solve(two_plants(), api.Options(confidence=75))
    with pytest.raises(api.InputError, match="number of futures is 0"):
        api.risk(two_plants(), futures=0)


@pytest.mark.parametrize("method", ["cheapest", "guaranteed"])
def test_a_site_in_reserve_is_tried_where_no_plan_for_the_worst_case_exists(method):
    """Small cannot meet Far's high demand, so no plan exists for the worst case."""
    tables = two_plants(old=125, ends=(80, 140))
    for table, row in (
        (schema.SITES, {"site": "Small", "role": "plant"}),
        (schema.SITES, {"site": "Far", "role": "customer"}),
        (schema.FACILITIES, {"site": "Small", "capacity": 101.1}),
        (schema.DEMAND, {"customer": "Far", "demand": 100, "demand_low": 0, "demand_high": 102}),
        (schema.LANES, priced("Small", "Far", 1)),
    ):
        tables = tables.with_rows(table, [*tables[table], make_row(table, **row)])
    risk = api.risk(tables, api.Options(method), futures=64)
    own, (reserve,) = risk.plans[0], risk.reserves
    assert own.unserved == pytest.approx(15**2 / (60 * 40), abs=0.02)
    assert reserve.served >= 63 and reserve.result.reserves == ("New",)
    assert reserve.result.audited.chains_money == pytest.approx(50 + 200 + 100 + 20)
    assert not reserve.result.is_nearest and not reserve.result.may_improve
    assert "Opening New too" in risk_findings.verdict(risk)


def test_a_reserve_that_saves_no_future_is_not_offered():
    tables = two_plants(old=125).with_rows(schema.LANES, two_plants()[schema.LANES][:1])
    risk = api.risk(tables, CHEAPEST, futures=32)
    assert risk.plans[0].unserved and risk.reserves == []
