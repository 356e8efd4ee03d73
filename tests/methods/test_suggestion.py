"""Suggest sites, on cases that can be worked out by hand and on published ones."""

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.studies.suggestion import Wish
from clsc_desktop.domain.network.geography import air_km
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.candidates import with_candidates
from clsc_desktop.domain.tables.markets import market_of
from clsc_desktop.methods.running.control import Control
from clsc_desktop.methods.studies.suggestion import suggest_sites
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import open_project, save_project
from tests.support.markets import KM_PER_DEGREE, WEBER, market, scattered, site, weber
from tests.support.networks import case

ROW = {"A": (0, 0, 5), "B": (0, 1, 1), "C": (0, 10, 1), "D": (0, 12, 3)}  # On the equator.
OLD = [site("Old", "depot", 0, 1, existing="yes")]


def test_a_depot_goes_to_the_median_and_not_to_the_centre_of_gravity():
    found = api.suggest(market(ROW, {"road_factor": 1.5}), 2)
    assert [(one.position, one.demand) for one in found.depots] == [((0, 0), 6), ((0, 12), 4)]
    assert found.distance == pytest.approx(3 * 1.5 * KM_PER_DEGREE)
    degrees = [km / 1.5 / KM_PER_DEGREE for _, km in found.curve]
    assert degrees == pytest.approx([4.7, 0.3, 0.1, 0], abs=1e-4)


@pytest.mark.parametrize("wish", [{"depots": 1}, {"within": 160}])
def test_across_the_180th_meridian(wish):
    corners = {f"{n} {e}": (n, e, 1) for n in (-1, 1) for e in (179, -179)}
    (depot,) = api.suggest(market(corners), **wish).depots
    assert air_km(depot.position, (0, 180)) < 0.1


@pytest.mark.parametrize("wish", [{"depots": 2}, {"within": 9000}, {"within": 50_000}])
def test_customers_at_opposite_ends_of_the_earth(wish):
    found = api.suggest(market({"N": (90, 0, 1), "S": (-90, 0, 1)}), **wish)
    is_one = wish.get("within") == 50_000
    assert found.distance == pytest.approx(180 * KM_PER_DEGREE if is_one else 0, abs=0.01)


def test_existing_depots_are_kept_and_counted():
    found = api.suggest(market(ROW, more_Sites=OLD), 2, keep_existing=True)
    assert [(one.position, one.existing) for one in found.depots] == [
        ((0, 1), True), ((0, 12), False),
    ]  # fmt: skip
    assert found.today.km == pytest.approx(4.7 * KM_PER_DEGREE)
    covered = api.suggest(market(ROW, more_Sites=OLD), within=2000, keep_existing=True)
    assert [one.name for one in covered.depots] == ["Old"]


@pytest.mark.parametrize(("km", "count"), [(50, 4), (60, 3), (112, 2), (668, 1)])
def test_the_fewest_depots_may_stand_between_customers(km, count):
    found = api.suggest(market(ROW), within=km)
    assert len(found.depots) == count and max(one.furthest for one in found.depots) <= km


def test_seven_circles_cover_a_square():
    """Their least radius is 0.2743 of its side, and that of six is 0.2987."""
    grid = {f"{n} {e}": (n / 12, e / 12, 1) for n in range(13) for e in range(13)}
    found = api.suggest(market(grid), within=0.275 * KM_PER_DEGREE)
    assert len(found.depots) <= 7
    assert max(one.furthest for one in found.depots) <= 0.275 * KM_PER_DEGREE


@pytest.mark.skipif(not WEBER.is_dir(), reason="the outside files are absent")
def test_within_half_a_percent_of_the_best_known():
    tables, known = weber()
    found = api.suggest(tables, 20)
    sums = {count: 654 * km for count, km in found.curve if count in known}
    assert sums == pytest.approx({n: km for n, km in known.items() if n <= 20}, rel=0.005)
    assert found.distance == pytest.approx(known[20], rel=0.005)


def test_the_order_of_the_rows_does_not_count_even_among_many():
    tables = scattered(800)
    turned = tables.with_rows(schema.SITES, tables[schema.SITES][::-1])
    found = api.suggest(tables, 3)
    assert found.depots == api.suggest(turned, 3).depots and found.holds_for(turned)


def test_the_weights_are_the_networks():
    tables = market(
        ROW,
        Periods=[{"period": "Q1"}, {"period": "Q2"}],
        Items=[{"item": "Company", "weight": 2}],
        more_Demand=[{"customer": "A", "period": "Q2", "demand": 1}],
    )
    assert market_of(tables).weights == {"A": 12, "B": 4, "C": 4, "D": 12}
    demand = sum(row.demand for row in resolve(case("paper-1")).demands.values())
    assert sum(market_of(case("paper-1")).weights.values()) == pytest.approx(demand)


def test_it_is_stale_only_when_what_it_rests_on_changes(tmp_path):
    tables = market(ROW, more_Sites=OLD)
    found = api.suggest(tables, 2)
    save_project(Project(tables, suggestion=found), tmp_path / "a.clsc")
    assert open_project(tmp_path / "a.clsc").suggestion == found
    assert found.holds_for(with_candidates(tables, found.new_places, "Old").tables)
    assert found.holds_for(tables.with_setting("carbon_price", 1.0))
    assert not found.holds_for(tables.with_setting("road_factor", 2.0))
    for change in ({"A": (0, 0, 6)}, {"A": (1, 0, 5)}):
        assert not found.holds_for(market(ROW | change, more_Sites=OLD))


def test_a_stopped_run_keeps_the_places_that_it_has():
    control = Control(lambda event: isinstance(event, api.Suggestion) and control.stop.set())
    found = suggest_sites(market(ROW), Wish(2), control)
    assert (len(found.depots), len(found.curve), found.is_finished) == (2, 2, False)
    assert not suggest_sites(market(ROW), Wish(2), control).is_usable


def test_more_depots_than_customers():
    found = api.suggest(market({"Kassel": (51.31, 9.49, 1), "Twin": (51.31, 9.49, 1)}), 5)
    assert [one.name for one in found.depots] == ["Kassel (new)"]
    assert found.verdict().startswith("With 1 depot, near Kassel, deliveries")
    assert "more would not help" in found.notes()[0]


@pytest.mark.parametrize(
    ("tables", "wish", "words"),
    [
        (market(ROW), {}, "either a number"),
        (market(ROW), {"depots": 2.5}, "whole number"),
        (market(ROW), {"within": float("nan")}, "above 0"),
        (market({"A": (0, 0, 0)}), {"depots": 1}, "any demand"),
        (market({"A": (None, None, 1)}), {"depots": 1}, "Sites!E2"),
        (market({"A": (0, 0, -1)}), {"depots": 1}, "Demand!D2"),
        (
            market(ROW, more_Sites=[*OLD, site("Far", "depot", 0, 5, existing="yes")]),
            {"depots": 1, "keep_existing": True},
            "Ask for 2 or more",
        ),
    ],
)
def test_what_cannot_be_answered(tables, wish, words):
    with pytest.raises(api.InputError, match=words):
        api.suggest(tables, **wish)


def test_the_command_names_who_has_no_position(clsc, tmp_path):
    path, report = tmp_path / "a.xlsx", tmp_path / "report.xlsx"
    export_network(market(ROW | {"Lost": (None, None, 10)}, more_Sites=OLD), path)
    status, out, err = clsc("suggest", path, "--depots", 2, "--json", "--out", report)
    assert (status, out["unplaced"]) == (0, ["Lost"])
    assert "Lost has no position, which leaves out 50 % of the demand" in err
    assert out["distance"] == pytest.approx(3 * KM_PER_DEGREE)
    assert [(one["longitude"], one["demand"]) for one in out["depots"]] == [(0, 6), (12, 4)]
    assert openpyxl.load_workbook(report)["Suggested sites"].max_row == 3
