"""Levers in any units, the number of sites, and sweeps that keep the sites."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting.changes import happier_with_less
from clsc_desktop.analysis.studies.sweeps import Curve, base_of
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.domain.variation.levers import Situation, levers_of
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import save_project
from tests.support.networks import depots, line
from tests.support.units import in_other_units

CHEAPEST = api.Options("cheapest")


def small_north(settings=None):
    """North is the cheaper, at 35 against 55, and has room for 11 t."""
    rows = [{"site": "North", "capacity": 11, "fixed_cost": 5}, {"site": "South", "fixed_cost": 5}]
    return depots(settings, Facilities=rows)


def open_depots(result):
    return {key.site for key in result.plan.open} - {"Works"}


@pytest.mark.parametrize("lever", ["freight", "supplier_price", "demand"])
def test_a_lever_gives_the_same_in_grams_and_billions(lever):
    tables = line(Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 0.07}])
    usual, tiny = (
        api.sweep(one, lever, [1.02], CHEAPEST)[0].score
        for one in (tables, in_other_units(tables, quantity=1e6, money=1e-9))
    )
    assert tiny * 1e9 == pytest.approx(usual, rel=1e-9)


def test_the_slider_of_a_tiny_price_has_stops_near_it():
    network = checked_network(line({"carbon_price": 5e-11}))
    stops = levers_of(network, Situation(network.tables, CHEAPEST))["carbon_price"].stops(11)
    assert stops == pytest.approx([n * 5e-10 for n in range(11)], rel=1e-9, abs=0)


@pytest.mark.parametrize("confidence", [0.0, 1.0, "worst"])
def test_a_range_on_the_longest_delivery_leaves_a_customers_own_limit(confidence):
    ranged = [{"input": "max_distance", "low": 85, "high": 150}]
    tables = depots({"max_distance": 100}, shop={"max_distance": 50}, Uncertainty=ranged)
    result = api.solve(tables, replace(CHEAPEST, confidence=confidence))
    assert (result.score, open_depots(result)) == (50, {"South"})


def test_no_future_drops_a_customers_own_limit():
    ranged = [{"input": "max_distance", "low": 85, "high": 150}]
    tables = depots({"max_distance": 100}, shop={"max_distance": 50}, Uncertainty=ranged)
    forced = [make_row(schema.FACILITIES, site=name, status="open") for name in ("North", "South")]
    risk = api.risk(tables.with_rows(schema.FACILITIES, forced), CHEAPEST, futures=10)
    assert risk.plans[0].cost.mean == pytest.approx(50)


def test_exactly_so_many_sites_costs_more_past_the_optimum():
    limited = [make_row(schema.GROUPS, group="depot", max_open=1)]
    tables = small_north().with_rows(schema.GROUPS, limited)
    exactly, at_most = (
        api.sweep(tables, lever, [1, 2, 3], CHEAPEST)
        for lever in ("open_count:depot", "max_open:depot")
    )
    assert [result.score for result in exactly] == [35, 40, None]
    assert [result.score for result in at_most] == [35, 35, 35]
    assert "only 2 sites that may open" in exactly[2].reasons[0].message
    curve = Curve("open_count:depot", "", (1, 2, 3), tuple(exactly))
    assert "It is lowest with 1, at 35. There is no plan at 3." in curve.verdict()
    assert curve.verdict().endswith(f"At 3: {exactly[2].reasons[0].message}")


@pytest.mark.parametrize("options", [CHEAPEST, api.Options(), api.Options("best", actor="Company")])
def test_a_sweep_that_keeps_the_sites_says_how_far_they_fall_short(options):
    tables = small_north({"max_premium": 0.1})
    fits, short = api.sweep(tables, "demand", [1.1, 1.5], options, keep_sites=True)
    assert (fits.status, fits.figures.chains_money, fits.keeps_sites) == (
        "optimal",
        pytest.approx(38),
        True,
    )
    assert (short.status, short.quality) == ("infeasible", "No plan exists with these sites")
    assert short.reasons[0].message == "Keeping the sites would leave 4 t of the demand unmet."
    assert open_depots(api.sweep(tables, "demand", [1.5], options)[0]) == {"North", "South"}


@pytest.mark.parametrize("options", [CHEAPEST, api.Options()])
def test_kept_sites_stay_though_others_are_far_cheaper(options):
    tables = small_north({"max_premium": 0.1})
    (south,) = api.sweep(tables, "open:North", [0], CHEAPEST)
    context = replace(Context.on(api.solve(tables, options)), start=south.plan, keeps_sites=True)
    kept = execute(requests.Solve(tables, options, context, {"freight": 2.0}), Control())
    assert (kept.status, kept.figures.chains_money, open_depots(kept)) == (
        "optimal",
        105,
        {"South"},
    )
    assert kept.network.facilities["North", "1"].status is None
    assert open_depots(execute(requests.Solve.going_on_from(kept), Control())) == {"South"}


def test_a_site_that_is_varied_itself_is_not_kept():
    (both,) = api.sweep(small_north(), "open:South", [1], CHEAPEST, keep_sites=True)
    assert (both.score, open_depots(both)) == (40, {"North", "South"})


def test_the_command_keeps_the_accepted_sites_of_a_project(clsc, tmp_path):
    tables, flags = small_north(), ("--method", "cheapest", "--keep-sites", "--json")
    export_network(tables, tmp_path / "data.xlsx")
    accepted = api.sweep(tables, "open:North", [0], CHEAPEST)[0]
    save_project(Project(tables, accepted=accepted), tmp_path / "work.clsc")
    for name, score in (("data.xlsx", 35), ("work.clsc", 55)):
        _, out, _ = clsc("sweep", tmp_path / name, "--vary", "demand", "--values", "1", *flags)
        assert (out["points"][0]["score"], out["points"][0]["keeps_sites"]) == (score, True)
    status, _, err = clsc(
        "sweep", tmp_path / name, "--vary", "open_count:depot", "--values", "1", *flags
    )
    assert status == 2 and "Leave out --keep-sites" in err


def test_the_command_keeps_the_accepted_method_unless_a_flag_says_otherwise(clsc, tmp_path):
    accepted = api.solve(line(), api.Options(delta=0.4))
    save_project(Project(line(), accepted=accepted), tmp_path / "work.clsc")
    command = ("sweep", tmp_path / "work.clsc", "--vary", "demand", "--values", "1", "--keep-sites")
    assert clsc(*command, "--json")[1]["points"][0]["score"] == pytest.approx(accepted.score)
    assert "No plan keeps every promise at 1." in clsc(*command, "--delta", "0.9")[1]


def test_kept_sites_are_not_blamed_where_no_others_would_help():
    (kept,), (free,) = (
        api.sweep(line(), "demand", [25], CHEAPEST, keep_sites=keeps) for keeps in (True, False)
    )
    assert kept.reasons == free.reasons != ()


def test_a_sweep_with_kept_sites_is_stale_for_a_plan_with_others():
    tables = small_north()
    plan, other = api.solve(tables, CHEAPEST), api.sweep(tables, "open:North", [0], CHEAPEST)[0]
    other = replace(plan, plan=other.plan)
    for keeps_sites, staleness in ((False, ""), (True, "an earlier plan")):
        curve = Curve("demand", "Demand", (1,), (plan,), base_of(plan, keeps_sites), keeps_sites)
        assert curve.staleness(plan, tables) == ""
        assert staleness in (text := curve.staleness(other, tables)) and bool(text) == keeps_sites


def test_a_sweep_names_its_sites_and_its_confidence():
    tables, cautious = with_range(small_north(), "demand", 0.05), replace(CHEAPEST, confidence=1.0)
    results = api.sweep(tables, "demand", [0.9, 1], cautious, keep_sites=True)
    verdict = Curve("demand", "Demand", (0.9, 1), tuple(results), keeps_sites=True).verdict()
    assert "North" in verdict and "Planned at confidence 1" in verdict


def test_a_partner_that_only_seems_happier_is_pointed_out():
    before = api.solve(line(), api.Options(delta=0.4))
    lower = {name: replace(span, worst=-1e4) for name, span in before.scale.items()}
    after = replace(api.solve(line(), CHEAPEST), scale=lower, options=before.options)
    (warning,) = happier_with_less(before, after)
    assert warning.startswith("Suppliers earns ") and not list(happier_with_less(before, before))
