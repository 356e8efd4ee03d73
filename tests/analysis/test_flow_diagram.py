"""The stages of the flow diagram, and the balance of each site in it."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.loops.remainders import remainders_of
from clsc_desktop.analysis.loops.stages import Outline, columns_of
from clsc_desktop.analysis.reporting.flows import FlowFilter, diagram
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.tables import roster
from clsc_desktop.storage.bundled import EXAMPLES
from tests.support.loops import GRADE, circular_random, recipe, take_back
from tests.support.networks import case, depots, priced
from tests.support.solving import solved


def remainders(tables, period=None):
    result = solved(tables)
    found = remainders_of(result.network, result.plan, period)
    return {site: pytest.approx(own) for site, own in found.items()}


def drawn(result, period=None):
    network, shown, lanes = result.network, FlowFilter(period), {}
    for one in shown.shipments(network, result.plan):
        lanes[one.lane] = lanes.get(one.lane, 0) + weight_of(network, one)
    rest = shown.remainders(network, result.plan)
    return diagram(network.sites, lanes, (), 22, Outline.of(result.tables), rest)


def test_what_leaves_by_no_lane_is_sold_disposed_of_or_lost():
    """Ten packs of 2 t become 3 good ones of 2 t, and 7 t of scrap."""
    tables = take_back(Items=[{"item": "Pack", "weight": 2}, {"item": "Good", "weight": 2}])
    assert remainders(tables) == {
        "Grader": {"Sold": 6, "Lost in processing": 7},
        "Tip": {"Disposed of": 7},
    }


def test_an_outlet_with_a_fee_disposes_and_a_heavier_output_adds():
    tables = take_back(
        Items=[{"item": "Good", "weight": 2}],
        Outlets=[{"site": "Grader", "item": "Good", "price": -1}],
    )
    assert remainders(tables)["Grader"] == {"Disposed of": 6, "Added in processing": 3}


def test_outputs_that_wait_for_a_lag_are_stock():
    periods = [{"period": "1"}, {"period": "2"}]
    tables = take_back(town={"period": "1"}, grade={"lag": 1}, Periods=periods)
    assert remainders(tables, "1") == {"Grader": {"Put into stock": 10}}
    assert remainders(tables, "2")["Grader"] == {"Taken from stock": 10, "Sold": 3}
    assert remainders(tables)["Grader"] == {"Sold": 3}


def test_returns_that_stay_behind_are_shown_and_a_plain_network_has_nothing_to_explain():
    assert remainders(take_back(town={"uncollected_cost": 1})) == {"Town": {"Not collected": 10}}
    assert remainders(depots()) == {}


def test_the_centers_of_the_appliance_example_lose_what_they_do_not_recover():
    result = api.solve(api.load(EXAMPLES / "appliances.xlsx"), api.Options("cheapest", gap=0.05))
    network, lost = result.network, 0.0
    for one in result.plan.shipments:
        if one.destination == "Kassel center":
            chain = network.chains[one.chain]
            lost += one.tons * (1 - chain.recovery_rate * sum(chain.products[one.item].values()))
    found = remainders_of(network, result.plan)["Kassel center"]
    assert lost > 0 and found["Lost in processing"] == pytest.approx(lost)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 6, 7])
def test_both_sides_of_every_facility_are_equal_and_bands_run_to_the_right(seed):
    tables = circular_random(seed)
    result = api.solve(tables, api.Options("cheapest", gap=0.05))
    for period in (None, *result.network.periods):
        _, nodes, bands = drawn(result, period)
        assert bands and all(band.source.column < band.target.column for band in bands)
        for node in (n for n in nodes if n.members and not n.is_repeated):
            if result.network.sites[node.members[0]].kind.is_facility:
                into = sum(b.tons for b in bands if b.target == node)
                out = sum(b.tons for b in bands if b.source == node)
                assert into + sum(dict(node.entering).values()) == pytest.approx(
                    out + sum(dict(node.leaving).values()), abs=1e-3
                )


def test_a_filter_that_splits_a_sites_shipments_explains_nothing():
    result = solved(take_back())
    assert FlowFilter(item="Scrap").remainders(result.network, result.plan) is None


def test_a_cycle_of_processors_is_cut_where_it_leads_back():
    tables = take_back(
        Recipes=GRADE + recipe("Bury", {"Scrap": 1}, {"Pack": 0.5}),
        Lanes=[priced("Town", "Grader", 1), priced("Grader", "Tip", 2), priced("Tip", "Grader", 1)],
    )
    headings, nodes, _ = drawn(solved(tables))
    assert headings == ["Sources of returns", "Grade", "Bury", "Back to processors"]
    assert [node.label for node in nodes if node.members] == ["Town", "Grader", "Tip", "Grader"]


def test_an_assembler_stands_before_the_plants_and_a_grader_after_the_customers():
    tables = case("circular-1")
    column = columns_of(roster.sites_in(tables), (), Outline.of(tables))
    order = ["Mine", "Assembler 1", "SC1 plant 1", "SC1 customer 1", "Grader 1", "Recycler 1"]
    places = [column[name] for name in (*order, "Landfill")]
    assert places == sorted(set(places))


def test_each_tier_of_depots_has_a_column():
    sites = {name: Site("depot", "A", "", None) for name in "XYZ"}
    lanes = [Lane("X", "Y"), Lane("Y", "Z")]
    assert columns_of(sites, lanes, Outline()) == {"X": 0, "Y": 1, "Z": 2}
