"""`max_premium`: a limit on what a compromise may cost."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.audit.audit import AuditError, audit
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.options import METHODS
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.planning import own_bests
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from tests.support.networks import case, lane, line, priced, small_random, tables_of, warehouses
from tests.support.samples import sample

ENDLESS_ORE = [{"site": "Mine", "part": "Ore", "price": 4}]


def rivals(premium, **changes):
    """Each chain needs 5 t of Ore. The Mine has 5 t at 4, and the Pit plenty at 6."""
    return line(
        {"max_premium": premium},
        more_Chains=[{"chain": "B"}],
        more_Parts=[{"chain": "B", "part": "Ore", "share": 0.5}],
        more_Sites=[
            {"site": "Pit", "role": "supplier"},
            {"site": "Mill", "role": "plant", "chain": "B"},
            {"site": "Store", "role": "customer", "chain": "B"},
        ],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 4, "capacity": 5},
            {"site": "Pit", "part": "Ore", "price": 6, "capacity": 100},
        ],
        more_Demand=[{"customer": "Store", "demand": 10}],
        more_Lanes=[
            lane(*ends)
            for ends in (("Pit", "Works"), ("Pit", "Mill"), ("Mine", "Mill"), ("Mill", "Store"))
        ],
        **changes,
    )


@pytest.mark.parametrize(
    ("gap", "tolerance"), [(1e-3, {"rel": 0.005}), sample(1e-7, {"abs": 1}, is_usual=False)]
)
def test_the_bests_within_a_tenth(gap, tolerance):
    tables = api.with_setting(case("messy/clean"), "max_premium", "10 %")
    result = execute(requests.SolvePayoff(tables, api.Options(gap=gap, time_limit=600)), Control())
    bests = {
        name: result.payoff.extremes(result.network, name)[0] for name in result.network.actors
    }
    assert bests == pytest.approx(
        {"SC1": 449_451, "SC2": 406_585, "Suppliers": 402_568, "Centers": 31_247,
         "Logistics": 105_631},
        **tolerance,
    )  # fmt: skip


@pytest.mark.parametrize("method", [name for name in METHODS if METHODS[name].is_compromise])
def test_every_compromise_keeps_the_limit_whatever_goals_and_priorities_say(method):
    tables = line(
        {"max_premium": 0.1},
        Goals=[
            {"actor": "A", "best": 500, "worst": 900},
            {"actor": "Suppliers", "best": 400, "worst": 0},
        ],
        Priorities=[{"actor": "A", "component": "purchasing", "weight": 0.5}],
    )
    result = api.solve(tables, api.Options(method, delta=0.01))
    assert result.figures.chains_money == pytest.approx(22, abs=0.01)


def test_the_limit_bounds_a_profit_that_had_none():
    result = api.solve(
        line({"max_premium": 0.1}, Offers=ENDLESS_ORE), api.Options("best", actor="Suppliers")
    )
    assert (result.status, result.score) == ("optimal", pytest.approx(22))


def test_the_limit_bounds_a_carriers_profit_too():
    tables = line(
        {"max_premium": 0.1, "logistics_margin": 0.5},
        Offers=ENDLESS_ORE,
        Lanes=[lane("Mine", "Works", cost_per_ton=1), lane("Works", "Shop")],
    )
    assert api.solve(tables, api.Options("maxmin")).status == "optimal"
    with pytest.raises(api.InputError, match="has no limit"):
        api.solve(tables.with_setting("max_premium", None), api.Options("maxmin"))


@pytest.mark.parametrize(
    "goals",
    [
        [],
        [{"actor": n, "best": 20, "worst": 40} for n in "AB"]
        + [{"actor": "Suppliers", "best": 99, "worst": 0}],
    ],
)
def test_limits_that_clash_give_the_least_premium_that_works(goals):
    """Alone each pays 20. Together they pay 50, so 25 each at best."""
    result = api.solve(rivals(0.1, Goals=goals), api.Options("maxmin"))
    assert (result.status, result.least_premium) == ("infeasible", 0.25)
    assert (result.reasons[0].code, result.quality) == (
        "premium_too_low",
        "No plan keeps every promise",
    )
    assert api.solve(rivals(0.25, Goals=goals), api.Options("maxmin")).status == "optimal"
    request = requests.Solve(result.tables, result.options, Context.for_the_window(None))
    nearest = execute(request, Control())
    assert (nearest.is_nearest, nearest.tables) == (True, result.tables)
    assert nearest.figures.accounts["A"].money == pytest.approx(25)


def test_the_cheapest_plan_takes_no_notice():
    assert api.solve(rivals(0.0), api.Options("cheapest")).score == pytest.approx(50)


def test_a_remedy_is_eased_until_it_gives_a_plan():
    goals = [{"actor": "Suppliers", "best": 100, "worst": 30}]
    request = requests.SolveEased(line({"max_premium": 0.1}, Goals=goals), api.Options(delta=0.9))
    result = execute(replace(request, context=Context.for_the_window(None)), Control())
    assert (result.status, result.network.settings.max_premium) == ("optimal", 0.51)
    assert "10 % could not be kept, so it is 51 %" in result.notes[0]


def test_the_audit_knows_the_limit():
    result = api.solve(line(), api.Options("best", actor="Suppliers"))
    with pytest.raises(AuditError, match="max_premium"):
        audit(result.network.with_cost_limits({"A": 399}), result.plan)


@pytest.mark.parametrize(("premium", "code"), [(10.0, "large_premium"), (-0.1, "out_of_range")])
def test_an_unlikely_premium_is_pointed_out(premium, code):
    assert [problem.code for problem in check(line({"max_premium": premium}))] == [code]


@pytest.fixture
def hurried_least_costs(monkeypatch):
    """The search for a least cost ends at its first plan, until this is undone."""
    each_alone = own_bests._each_alone

    def hurried(instance, actors, ask, gap, budget, thorough):
        return each_alone(instance, actors, ask, gap, budget.aiming_at(0.0), thorough)

    monkeypatch.setattr(own_bests, "_each_alone", hurried)
    return lambda: monkeypatch.setattr(own_bests, "_each_alone", each_alone)


def dear_to_round():
    """The LP opens each plant in part, so the first plan has far too many."""
    tables = warehouses(6, 12)
    plants = [row[0] for row in tables[schema.FACILITIES]]
    further = tables_of(
        Parts=[{"part": "Ore", "share": 1}],
        Sites=[
            {"site": name, "role": "supplier", "owner": "Suppliers"} for name in ("Mine", "Pit")
        ],
        Offers=[
            {"site": "Mine", "part": "Ore", "price": 100},
            {"site": "Pit", "part": "Ore", "price": 900},
        ],
        Facilities=[{"site": name, "capacity": 700, "fixed_cost": 90_000} for name in plants],
        Lanes=[priced(origin, plant, 0) for origin in ("Mine", "Pit") for plant in plants],
    )
    for table in (schema.PARTS, schema.SITES, schema.OFFERS, schema.LANES):
        tables = tables.with_rows(table, [*tables[table], *further[table]])
    tables = tables.with_rows(schema.FACILITIES, further[schema.FACILITIES])
    return tables.with_setting("max_premium", 0.05)


@pytest.mark.parametrize(
    "options", [api.Options("best", actor="Suppliers"), api.Options(delta=0.2)]
)
def test_a_limit_on_an_unproved_least_cost_withholds_the_proof_until_it_is_searched_again(
    options, hurried_least_costs
):
    tables = dear_to_round()
    least = api.solve(tables, api.Options("cheapest")).score
    first = execute(requests.Solve(tables, options, Context(may_go_on=True)), Control())
    assert (first.status, first.may_improve) == ("feasible", True)
    assert first.least_cost_gaps["Company"] > 0.05 and first.figures.chains_money > 1.06 * least
    assert any("least cost of Company was not proved" in note for note in first.notes)
    assert first.payoff is None or "Suppliers" in first.payoff.unproved
    assert execute(requests.Solve.going_on_from(first), Control()).status == "feasible"

    hurried_least_costs()
    last = execute(requests.Solve.going_on_from(first), Control())
    assert (last.status, last.unproved_least_costs) == ("optimal", {})
    assert not any("was not proved" in note for note in last.notes)
    assert last.figures.chains_money <= 1.0501 * least
    assert last.score == pytest.approx(api.solve(tables, options).score, rel=0.002)


def test_a_stored_table_without_gaps_has_its_least_costs_proved_and_is_kept():
    tables, options = dear_to_round(), api.Options(delta=0.2)
    stored = replace(api.solve(tables, options).payoff, least_cost_gaps={})
    result = execute(requests.Solve(tables, options, Context(stored)), Control())
    assert result.status == "optimal" and result.payoff.rows is stored.rows
    assert result.payoff.least_cost_gaps["Company"] <= 0.001


def test_a_lone_company_needs_no_proof_of_a_limit_that_cannot_bind(hurried_least_costs):
    result = api.solve(warehouses(12, 40).with_setting("max_premium", 0.1))
    assert (result.status, result.unproved_least_costs) == ("optimal", {})


def in_the_window(tables, options, context=None, **positions):
    context = context or Context.for_the_window(None)
    return execute(requests.Solve(tables, options, context, positions), Control())


def test_keep_searching_under_a_confidence_makes_the_scale_anew(hurried_least_costs):
    tables = with_range(dear_to_round(), "demand", 0.1)
    options = api.Options("maxmin", confidence=0.9)
    first = in_the_window(tables, options)
    hurried_least_costs()
    last, right = (
        execute(requests.Solve.going_on_from(first), Control()),
        api.solve(tables, options),
    )
    assert (first.status, last.status) == ("feasible", "optimal")
    assert last.scale["Company"].worst == pytest.approx(right.scale["Company"].worst, rel=0.003)
    assert last.figures.chains_money == pytest.approx(right.figures.chains_money, rel=0.003)


@pytest.mark.parametrize("has_gaps", [True, False])
@pytest.mark.parametrize("positions", [{"freight": 1.01}, {}])
def test_a_what_if_is_no_surer_than_the_plan_that_it_starts_from(
    has_gaps, positions, hurried_least_costs
):
    tables, options = dear_to_round(), api.Options("maxmin")
    base = in_the_window(tables, options)
    if not has_gaps:  # As older project files have it.
        base = replace(base, least_cost_gaps={}, payoff=replace(base.payoff, least_cost_gaps={}))
    hurried_least_costs()
    moved = in_the_window(tables, options, Context.on(base), **positions)
    assert moved.status == "feasible" and "scale may be off" in moved.notes[0]
    last = execute(requests.Solve.going_on_from(moved), Control())
    right = api.solve(moved.tables, options)
    assert last.status == "optimal"
    assert last.figures.chains_money == pytest.approx(right.figures.chains_money, rel=0.003)


def test_goals_do_not_follow_the_error_in_a_least_cost(hurried_least_costs):
    goals = [("Company", 511_000.0, 900_000.0), ("Suppliers", 100_000.0, 74_000.0)]
    tables, options = dear_to_round().with_rows(schema.GOALS, goals), api.Options("maxmin")
    base = in_the_window(tables, options)
    hurried_least_costs()
    moved = in_the_window(tables, options, Context.on(base), freight=1.01)
    assert moved.tables[schema.GOALS] == tables[schema.GOALS] and moved.status == "feasible"


def in_doubt(result, gap):
    """As if time had run out on the least cost of A."""
    gaps = {**result.least_cost_gaps, "A": gap}
    return replace(result, status=api.Status.FEASIBLE, least_cost_gaps=gaps)


@pytest.mark.parametrize("confidence", [0.0, 1.0])
def test_keep_searching_keeps_the_likely_and_the_planned_for_least_costs_apart(confidence):
    tables = with_range(small_random(5).with_setting("max_premium", 0.1), "demand", 0.3)
    first = api.solve(tables, api.Options("maxmin", confidence=confidence))
    again = execute(requests.Solve.going_on_from(in_doubt(first, 0.02)), Control())
    assert (again.status, again.score) == ("optimal", pytest.approx(first.score, abs=0.01))
    assert again.cost_as_forecast == pytest.approx(first.cost_as_forecast, rel=0.003)


def test_a_scale_from_the_pay_off_table_follows_even_in_doubt():
    base = api.solve(small_random(0).with_setting("max_premium", 0.1), api.Options("maxmin"))
    sure, unsure = (
        in_the_window(base.tables, base.options, Context.on(one), demand=1.25)
        for one in (base, in_doubt(base, 0.03))
    )
    assert (unsure.status, unsure.score) == ("feasible", pytest.approx(sure.score, abs=0.01))
