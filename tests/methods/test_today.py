"""The baseline, the fit of the rates, and the bridge from today to a plan."""

import random
from dataclasses import replace

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.figures import carriages
from clsc_desktop.analysis.reporting.headlines import headlines
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.analysis.today import bridge
from clsc_desktop.analysis.today.freight import with_rates
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.candidates import with_candidates
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import open_project, save_project
from tests.support.histories import CROSSED, with_known_rates
from tests.support.layered import layered_random
from tests.support.loops import circular_random
from tests.support.markets import market, site
from tests.support.merging import edited
from tests.support.networks import depots, line, priced, shipped, two_warehouses
from tests.support.samples import sample
from tests.support.solving import solved


def said(today):
    return " ".join(today.cautions())


def test_history_is_held_fixed_and_set_beside_what_was_paid():
    today = api.baseline(two_warehouses(History=CROSSED))
    assert (today.quantity, today.paid, today.modelled) == (20, 94, 82)
    assert (today.today.status, today.today.score) == ("optimal", 162)
    assert (
        today.verdict()
        == "You paid 94 of freight for 20 t. The model gives 82, which is 12.8 % less."
    )
    assert [(label, value) for label, value, _ in today.figures()][2:] == [
        ("Today's cost in the model", 162), ("With the freight as paid", 174),
    ]  # fmt: skip
    origins, distances, lanes = today.comparisons().values()
    assert origins == {"South": (14, 64, 58), "North": (6, 30, 24)}
    assert list(distances) == ["100 to 200 km", "300 to 400 km", "400 to 500 km"]
    assert next(iter(lanes)) == "North → Elm"
    assert today.fit is None and "no rates to fit" in today.on_the_fit()
    assert solved(two_warehouses(History=CROSSED)).score == 90, "no plan is bound by History"


def test_the_bridge_and_the_saving_are_against_history():
    tables = two_warehouses(History=CROSSED)
    result = solved(tables)
    known = execute(requests.SolveBaseline(tables, api.Options()), Control())
    steps = [(label, end - start) for label, start, end, _ in bridge.bridge(result, known)]
    assert steps == [
        ("Today", 162),
        ("Better routing", -52),
        ("Other sites", -20),
        ("This plan", 90),
    ]
    assert bridge.in_words(result, known).endswith("Better routing saves 52. Other sites save 20.")
    assert ("Saved against today", 72, "money") in headlines(result, known)


def test_a_plan_for_another_demand_saves_nothing_against_history():
    tables = two_warehouses(History=[shipped("North", "Ash", 30), shipped("South", "Elm", 10)])
    known = execute(requests.SolveBaseline(tables, api.Options()), Control())
    assert ("Saved against today's sites", 20, "money") in headlines(solved(tables), known)
    assert bridge.bridge(solved(tables), known)[1].label == "Changes in demand and routing"
    assert "differ for Ash: 30 t were delivered, and the demand is 10 t" in said(
        api.baseline(tables)
    )


def test_legs_that_history_does_not_cover_are_planned():
    today = api.baseline(depots(History=[shipped("South", "Shop", 10)]))
    assert (today.today.score, today.paid, today.notes) == (50, None, ())
    assert "Fill in Freight paid" in today.verdict()


def test_limits_that_history_breaks_are_lifted_and_named():
    rules = {"single_source": "yes", "max_distance": 450, "min_shipment": 5}
    today = api.baseline(two_warehouses(rules, room=12, History=CROSSED))
    assert today.today.score == 162
    for words in (
        "South lacks 2 t of capacity",
        "max_distance for Ash",
        "single_source for Elm",
        "min_shipment",
    ):
        assert words in said(today)


def test_a_limit_that_history_breaks_through_another_leg_is_lifted_no_further_than_it_must():
    small = [{"site": "Works", "capacity": 7}]
    today = api.baseline(depots(History=[shipped("South", "Shop", 10)], Facilities=small))
    assert today.today.score == 50 and "Works lacks 3 t of capacity" in said(today)


@pytest.mark.parametrize(
    ("received", "words"), [(13, "3 t more at North"), (6, "4 t less at North")]
)
def test_receipts_and_dispatches_that_differ_are_a_change_of_stock(received, words):
    history = [shipped("Works", "North", received), shipped("North", "Shop", 10)]
    today = api.baseline(depots(History=history))
    assert today.today.score == received + 20 and words in said(today)
    assert today.stock_changes().to_numpy().tolist() == [
        ["North", "Company", "1", pytest.approx(received - 10)]
    ]


def test_too_few_parts_come_from_stock():
    today = api.baseline(line(History=[shipped("Mine", "Works", 2), shipped("Works", "Shop", 10)]))
    assert today.today.score == 8 and "3 t less at Works" in said(today)


def test_a_site_and_a_lane_that_a_plan_would_not_have_are_named():
    history = [shipped("Works", "Shop", 4), shipped("South", "Shop", 6)]
    today = api.baseline(depots(existing="North", History=history))
    assert today.today.score == 30
    assert "Works to Shop. Of these, 1 cannot be priced" in said(today)
    assert "South, which Sites does not mark as existing" in said(today)


@pytest.mark.parametrize(("trips", "cost"), [(None, 220), (5, 520), (1, 120)])
def test_trips_are_those_of_history_or_else_the_fewest(trips, cost):
    vehicles = [
        {"vehicle": "Truck", "capacity": 6, "cost_per_trip": 100, "legs": "delivery"},
        {"vehicle": "Cart", "legs": "supply"},
    ]
    today = api.baseline(
        line(Vehicles=vehicles, History=[shipped("Works", "Shop", 10, trips=trips)])
    )
    assert (today.modelled, today.today.score, today.today.status) == (cost - 20, cost, "optimal")


@pytest.mark.parametrize("rates", [{"Van": (12, 0.09)}, {"Van": (0, 0.2), "Rail": (30, 0)}])
def test_a_history_made_with_known_rates_gives_those_back(rates):
    today = api.baseline(tables := with_known_rates(1, rates))
    found = {name: pair for name, *pair in today.fit.vehicles}
    assert found == {name: pytest.approx(pair, abs=1e-6) for name, pair in rates.items()}
    assert today.fit.error < 1e-6 and today.fit_would_help
    fitted = api.baseline(with_rates(tables, today.fit.vehicles))
    assert fitted.verdict().endswith("which is the same.") and not fitted.fit_would_help


def test_no_fitted_rate_is_below_zero():
    fit = api.baseline(with_known_rates(2, {"Van": (-1.5, 0.1)}, noise=0.01)).fit
    assert fit.cost_per_ton == 0 and fit.cost_per_ton_km == pytest.approx(0.097, abs=0.003)


@pytest.mark.parametrize("make", [layered_random, circular_random])
@pytest.mark.parametrize("seed", [sample(seed, is_usual=seed < 4) for seed in range(30)])
def test_a_plan_as_history_costs_what_the_plan_does(make, seed):
    tables = edited(make(seed), schema.SITES, lambda _: {"existing": None})
    # A site that has shipped is there already, and is held to no least throughput.
    tables = edited(
        tables, schema.FACILITIES, lambda _: {"opening_cost": None, "min_throughput": None}
    )
    plan = api.solve(tables.with_rows(schema.GROUPS, ()), api.Options("cheapest", gap=0))
    if not (plan.plan and plan.plan.shipments):
        return
    draw, freights = random.Random(seed), carriages(plan.network, plan.plan.shipments)
    legs = {
        name for name in ("supply", "transfer", "return", "haul", "recovery") if draw.random() < 0.6
    } | {"delivery"}
    rows = [
        shipped(
            *s.lane,
            s.tons,
            carried.freight,
            chain=s.chain,
            item=s.label,
            period=s.period,
            vehicle=s.vehicle,
        )
        for s, carried in zip(plan.plan.shipments, freights, strict=True)
        if plan.network.leg(*s.lane).name in legs
    ]
    today = api.baseline(
        tables.with_rows(schema.HISTORY, (make_row(schema.HISTORY, **row) for row in rows)),
        api.Options(gap=0),
    )
    assert today.modelled == pytest.approx(today.paid) and not len(today.stock_changes())
    is_capped = any(chain.co2_cap < 1e9 for chain in plan.network.chains.values())
    assert today.today.score == pytest.approx(plan.score, rel=1e-6, abs=1e-4) or (
        is_capped and today.today.score < plan.score
    )


@pytest.mark.parametrize(
    ("tables", "code", "cell"),
    [
        (depots(History=[shipped("Shop", "North", 1)]), "impossible_lane", "History!B2"),
        (depots(History=[shipped("Nord", "Shop", 1)]), "unknown_name", "History!A2"),
        (line(History=[shipped("Works", "Shop", 1, item="Ore")]), "wrong_product", "History!D2"),
        (
            line(Periods=[{"period": t} for t in "12"], History=[shipped("Works", "Shop", 1)]),
            "period_missing",
            "History!E2",
        ),
        (line(History=[shipped("Works", "Shop", None, 5)]), "blank_cell", "History!G2"),
    ],
)
def test_bad_rows_name_their_cell(tables, code, cell):
    (problem,) = (one for one in check(tables) if one.is_error)
    assert problem.code == code and problem.describe().startswith(cell)


def test_no_shipment_is_invented_to_keep_a_least_throughput():
    sites = [{"site": "North", "min_throughput": 15}, {"site": "South"}]
    today = api.baseline(
        two_warehouses(History=CROSSED, Facilities=sites, more_Lanes=[priced("North", "South", 9)])
    )
    assert today.today.score == 82 and "North stays below its min_throughput" in said(today)


def test_a_site_that_has_shipped_has_no_opening_cost_today():
    today = api.baseline(
        depots(
            History=[shipped("South", "Shop", 10)],
            Facilities=[{"site": "South", "opening_cost": 999}],
        )
    )
    assert today.today.score == 50 and "does not mark as existing" in said(today)


def test_a_customer_that_history_lacks_is_no_saving_of_better_routing():
    wanted = [{"customer": name, "demand": 10, "shortage_cost": 99} for name in ("Ash", "Elm")]
    tables = two_warehouses(History=[shipped("North", "Ash", 10)], Demand=wanted)
    assert execute(requests.SolveBaseline(tables, api.Options()), Control()).demand_differs
    assert "differ for Elm" in said(api.baseline(tables))


def test_closed_sites_groups_overloads_and_freight_for_nothing_are_named():
    tables = two_warehouses(
        History=[
            *CROSSED[1:],
            shipped("South", "Ash", 10, trips=1),
            shipped("North", "Ash", 0, 77),
        ],
        Facilities=[{"site": "South", "status": "closed"}],
        Groups=[{"group": "depot", "max_open": 1}],
        Vehicles=[{"vehicle": "Truck", "capacity": 7}],
    )
    text = said(api.baseline(tables))
    for words in ("closes South", "Groups for depot", "capacity of Truck", "77 paid for a"):
        assert words in text


def test_rows_of_one_shipment_add_up_their_trips():
    rows = [shipped("Works", "Shop", 2, vehicle="Truck", trips=1), shipped("Works", "Shop", 8)]
    truck = [{"vehicle": "Truck", "capacity": 2, "cost_per_trip": 100}]
    assert api.baseline(line(Vehicles=truck, History=rows)).modelled == 500


def test_rows_without_a_vehicle_are_fitted_whichever_turns_out_cheapest():
    fleet = [
        {"vehicle": "Truck", "cost_per_ton_km": 0.1},
        {"vehicle": "Van", "cost_per_ton_km": 0.12},
    ]
    fit = api.baseline(line(Vehicles=fleet, History=[shipped("Works", "Shop", 10, 20)])).fit
    assert (fit.error, [one.cost_per_ton_km for one in fit.vehicles]) == (0, [0.2, 0.2])


def test_without_history_the_error_says_how_to_get_one():
    with pytest.raises(api.InputError, match="History has no shipments"):
        api.baseline(line())


def test_the_baseline_is_saved_and_goes_stale(tmp_path):
    today = api.baseline(tables := two_warehouses(room=12, History=CROSSED))
    save_project(project := Project(tables, today=today), tmp_path / "a.clsc")
    assert (opened := open_project(tmp_path / "a.clsc")) == project
    assert opened.today.today.network.facilities["South", "1"].capacity > 12
    assert replace(project, tables=line()).studies_on(line()).present == []


def with_baseline(tables):
    result = solved(tables)
    return result, execute(requests.SolveBaseline.of(result), Control())


def selling(tons, **cells):
    wanted = [{"customer": n, "demand": 1000, "price": 1000, **cells} for n in ("Ash", "Elm")]
    history = [shipped("North", "Ash", tons), shipped("North", "Elm", tons)]
    return two_warehouses(Demand=wanted, History=history)


@pytest.mark.parametrize("tons", [991, 1000, 1009])
def test_a_little_more_or_less_revenue_is_no_saving(tons):
    result, known = with_baseline(selling(tons))
    today = 80 + 5 * tons
    assert [step.end for step in bridge.bridge(result, known)] == [today, 3080, 3080, 3080]
    assert ("Saved against today", today - 3080, "money") in headlines(result, known)


def test_sales_that_history_lacks_are_not_put_down_to_better_routing():
    result, known = with_baseline(selling(991, shortage_cost=0))
    assert bridge.bridge(result, known)[1].label == "Changes in demand and routing"
    assert not any(label.endswith("today") for label, *_ in headlines(result, known))


def test_what_gave_way_in_the_baseline_is_told_beside_the_plan():
    lifted = worth_knowing(*with_baseline(two_warehouses(room=12, History=CROSSED)))
    assert any("Today these limits are lifted" in note for note in lifted)
    assert " ".join(lifted).count("There is no plant") == 1
    history = [shipped("Works", "North", 7), shipped("North", "Shop", 10)]
    notes = " ".join(worth_knowing(*with_baseline(depots(History=history))))
    assert "3 t less at North" in notes and "moving" not in notes, "no site is marked as existing"


def test_a_saving_says_which_moves_cost_nothing():
    notes = " ".join(worth_knowing(*with_baseline(two_warehouses())))
    assert "No cost of moving is counted for closing South" in notes and "closing_cost" in notes
    priced = [{"site": n, "fixed_cost": 40, "closing_cost": 1} for n in ("North", "South")]
    assert "moving" not in " ".join(
        worth_knowing(*with_baseline(two_warehouses(Facilities=priced)))
    )


def from_one_site(role="depot", **changes):
    return market(
        {"A": (0, 1, 10), "B": (0, 3, 10)},
        more_Sites=[site("Old", role, 0, 0, existing="yes")],
        Facilities=[{"site": "Old", "fixed_cost": 500}],
        Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 0.1}],
        History=[shipped("Old", "A", 10, 100), shipped("Old", "B", 10, 300)],
        **changes,
    )


@pytest.mark.parametrize("role", ["depot", "plant"])
@pytest.mark.parametrize("lanes", [[], [{"origin": "Old", "destination": to} for to in "AB"]])
def test_candidates_leave_today_current(role, lanes):
    today = api.baseline(tables := from_one_site(role, Lanes=lanes))
    after = with_candidates(tables, {"New": (0.0, 2.0)}, "Old" if role == "depot" else None).tables
    assert today.holds_for(after) and api.baseline(after).today.score == today.today.score
    stale = after.with_setting("road_factor", 2.0)
    (note, _) = Contents.of(solved(stale), Project(today=today)).omissions
    assert "press Work it out on the page Today" in note


def test_a_candidate_for_a_leg_that_history_lacks_makes_today_stale():
    sites = [site("Works", "plant", 0, -1)]
    tables = from_one_site()
    rows = [*tables[schema.SITES], *(make_row(schema.SITES, **row) for row in sites)]
    today = api.baseline(tables := tables.with_rows(schema.SITES, rows))
    assert not today.holds_for(with_candidates(tables, {"New": (0.0, 2.0)}, "Works").tables)


def test_the_api_exports_the_saving_and_the_studies(tmp_path):
    tables = from_one_site()
    today, found = api.baseline(tables), api.suggest(tables, 2)
    result = solved(with_candidates(tables, found.new_places, "Old").tables)
    api.export(result, tmp_path / "a.xlsx", today=today, suggestion=found)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {"From today", "Today by origin", "Suggested sites"} <= set(book.sheetnames)
    summary = str(list(book["Summary"].values))
    assert "Saved against today" in summary and "does not compare" not in summary
    assert "suggested for 2 depots. It uses 1" in summary and "Suggest sites for 1 too" in summary
    assert api.suggest(tables, 1).cautions_on(result) == []
