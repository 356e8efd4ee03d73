"""The fast path against the plain full model, and against itself."""

import math
import os
from dataclasses import replace

import numpy as np
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise import satisfaction
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.variation.levers import Situation, moved
from clsc_desktop.methods.planning import questions
from clsc_desktop.optimization.model.catalogue import Catalogue
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp import column_generation
from tests.support import textbook
from tests.support.layered import layered_random
from tests.support.loops import circular_random
from tests.support.networks import case, line, paper_sized, small_random
from tests.support.samples import sample

GAP = 1e-4
SEEDS = sorted(
    {*range(int(os.environ.get("CLSC_SEEDS", 24))), 37, 158}
)  # These two: loads below the least.
NETWORKS = [(small_random, seed) for seed in SEEDS] + [
    (layered_random, seed) for seed in SEEDS[:-8]
]
NETWORKS += [(circular_random, seed) for seed in SEEDS[:-10]]
USUAL_SEEDS = {
    small_random: {*range(12), 37, 158},  # Each method with each of the steps.
    layered_random: {*range(6), 13},
    circular_random: {*range(6), 13},
}
USUAL_NETWORKS = [(make, seed) for make, seeds in USUAL_SEEDS.items() for seed in sorted(seeds)]


@pytest.fixture(autouse=True)
def no_plan_fails_the_audit(caplog):
    yield
    assert caplog.get_records("call") == []


def agree(instance, question):
    bounds = []
    answer = solver.solve(instance, question, Budget(), listener=lambda a: bounds.append(a.bound))
    exact = textbook.optimum(instance, question)
    if exact == -math.inf:
        assert answer.is_infeasible
        return None
    noise = 1e-5 * max(abs(exact), 1.0)
    assert min(*bounds, answer.bound) >= exact - noise, "a false bound"
    assert answer.is_proved
    assert exact - question.allowance(exact) - noise <= answer.solution.score <= exact + noise
    assert_priced_as_audited(instance, answer.solution)
    return answer.solution


def assert_priced_as_audited(instance, solution):
    """The plain model takes its prices from the same ledger, so only the audit can fault them."""
    values, figures, network = solution.values.copy(), solution.figures, instance.network
    # The rules hold these only from below, so they may be too high where no score counts them.
    for name, sign in (("opens", 1), ("closes", -1)):
        keys = instance.catalogue.rules.keys[name]
        for column, (site, period) in zip(instance.catalogue.columns[name], keys, strict=True):
            before = network.earlier(period, 1)
            was = (site, before) in solution.plan.open if before else network.sites[site].existing
            values[column] = max(sign * (((site, period) in solution.plan.open) - was), 0)
    ledger, trips = instance.ledger, instance.trips(values)
    pairs = [(ledger.emissions(), figures.emissions)]
    for name, account in figures.accounts.items():
        pairs += [(ledger.objective(name), account.objective), (ledger.money(name), account.money)]
    pairs += [(ledger.own_cost(c), figures.accounts[c].own_cost) for c in network.chains]
    modelled = [prices.per_unit @ values + prices.per_trip @ trips for prices, _ in pairs]
    assert modelled == pytest.approx([audited for _, audited in pairs], rel=1e-6, abs=1e-4)


@pytest.mark.parametrize(
    ("make", "seed", "steps"),
    [
        sample(make, seed, steps, is_usual=seed in USUAL_SEEDS[make] and (seed + 1) % 3 == number)
        for make, seed in NETWORKS
        for number, steps in enumerate(["small", "large", "large-scale"])
    ],
)
def test_same_optimum_and_never_a_false_bound(make, seed, steps, monkeypatch):
    if steps == "large":
        monkeypatch.setattr(solver, "_MEDIUM", 0)
        monkeypatch.setattr(solver, "_MANY_CANDIDATES", 0 if seed % 2 else 99)
    if steps == "large-scale":
        monkeypatch.setattr(solver, "_LARGE_SCALE", 0)
        monkeypatch.setattr(
            column_generation, "_FIRST_SENDERS", 1
        )  # So that most shipments are priced in.
    network = checked_network(make(seed))
    instance = instance_of(network)
    if agree(instance, questions.cheapest(instance, GAP)) is None:
        return
    agree(instance, questions.joint(instance, GAP))
    rows = {
        name: agree(instance, questions.best_for(instance, name, GAP)) for name in network.actors
    }
    values = {
        row: {n: a.objective for n, a in s.figures.accounts.items()} for row, s in rows.items()
    }
    scale = satisfaction.scale_of(network, satisfaction.PayoffTable(values, {}, {}, "", GAP), GAP)
    method = ("guaranteed", "maxmin", "torabi", "weighted")[seed % 4]
    options = api.Options(method, delta=0.3)
    weights = satisfaction.weights_of(network, options)
    score = satisfaction.score_of(network, options, weights)
    floors = satisfaction.floors_of(network, options, weights)
    agree(instance, questions.compromise(instance, scale, score, floors, GAP))


@pytest.mark.parametrize("seed", [sample(seed, is_usual=seed < 6) for seed in range(14)])
def test_limits_typed_as_many_nines_are_as_good_as_none(seed):
    def cheapest_with(limit):
        tables = small_random(seed)
        for table, name in (
            (schema.FACILITIES, "capacity"),
            (schema.OFFERS, "capacity"),
            (schema.STOCK, "max_stock"),
            (schema.STOCK, "max_use"),
        ):
            cells = {(row, table.index(name)): limit for row in range(len(tables[table]))}
            tables = editing.with_cells(tables, table, cells)
        return api.solve(tables, api.Options("cheapest"))

    nines, ample = cheapest_with(999_999_999.0), cheapest_with(500.0)
    assert nines.status == ample.status
    assert (nines.score or 0) == pytest.approx(ample.score or 0, rel=0.001)


@pytest.mark.parametrize("make", [small_random, layered_random, circular_random])
@pytest.mark.parametrize("networks", [USUAL_NETWORKS, sample(NETWORKS, is_usual=False)])
def test_most_of_the_random_networks_have_a_plan(make, networks):
    """Where neither model finds a plan, they agree for nothing."""
    instances = [instance_of(checked_network(make(seed))) for one, seed in networks if one is make]
    solved = [solver.solve(i, questions.cheapest(i, 0.5), Budget()).solution for i in instances]
    assert sum(map(bool, solved)) >= 0.65 * len(instances)


def test_the_random_networks_fill_every_column_but_those_that_only_resolving_reads():
    networks = [make(seed) for make, seed in USUAL_NETWORKS]
    unfilled = {
        (table.name, column)
        for table in schema.TABLES.values()
        for column in table.names
        if not any(column in row for tables in networks for _, row in tables.records(table))
    }
    apart = ("Judgments", "Priorities", "Goals", "Uncertainty", "History")
    assert {pair for pair in unfilled if pair[0] not in apart} == {
        ("Vehicles", "owner"), ("Offers", "period"), ("Stock", "period"),
        ("Depot stock", "period"), ("Sites", "city"), ("Sites", "country"),
        ("Demand", "demand_low"), ("Demand", "demand_high"), ("Sites", "postcode"),
        ("Groups", "chain"),
    }  # fmt: skip


@pytest.mark.parametrize(
    "positions",
    [{"demand": 1.2}, {"supplier_capacity": 0.6}, {"supplier_price": 1.3, "freight": 0.7},
     {"collection_rate": 0.5, "recovery_rate": 0.8}, {"open:Center 1": 0.0, "carbon_price": 2.0}],
)  # fmt: skip
def test_updating_in_place_gives_what_a_fresh_build_gives(positions):
    tables = case("varied-1")
    before = instance_of(checked_network(tables))
    network = checked_network(
        moved(before.network, Situation(tables, api.Options()), positions).tables
    )
    updated, fresh = instance_of(network), Instance(network, Catalogue(network))
    assert updated.catalogue is instance_of(before.network).catalogue

    def numbers(instance):
        matrix, lower, upper = instance.rows
        prices = instance.ledger.objective("SC1")
        return [
            matrix.toarray(),
            lower,
            upper,
            instance.lower,
            instance.upper,
            instance.load,
            prices.per_unit,
            prices.per_trip,
        ]

    for one, other in zip(numbers(updated), numbers(fresh), strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-12)
    assert any(
        not np.array_equal(a, b) for a, b in zip(numbers(updated), numbers(before), strict=True)
    )


def test_a_start_keeps_a_flow_that_two_vehicles_share():
    instance = instance_of(checked_network(line(more_Vehicles=[{"vehicle": "Rail"}])))
    shared = tuple(
        Shipment("Mine", "Works", vehicle, "Ore", "1", 2.5, "A") for vehicle in ("Truck", "Rail")
    )
    assert instance.plan(instance.values(Plan(shared))).shipments == shared


@pytest.mark.parametrize(
    ("make", "seed", "delta"),
    [(layered_random, 3, 0.2), sample(paper_sized, 2, 0.6, is_usual=False)],
)
def test_a_run_that_ends_by_proof_gives_the_same_plan_each_time(make, seed, delta):
    first, second = (api.solve(make(seed), api.Options(delta=delta)) for _ in range(2))
    assert first.status == "optimal"
    assert (first.plan, first.payoff) == (second.plan, second.payoff)


def test_a_large_network_is_solved_by_the_steps_for_large_networks():
    result = api.solve(case("regional-1"), api.Options(delta=0.4, gap=0.01, time_limit=300))
    assert result.status == "optimal"
    assert 2.99 <= result.score <= result.bound <= 3.05  # The textbook model's bound.


def test_a_large_network_with_loads_and_least_shipments_gets_a_plan():
    loads = {(row, schema.VEHICLES.index("capacity")): 24.0 for row in range(3)}
    tables = editing.with_cells(case("regional-1"), schema.VEHICLES, loads).with_setting(
        "min_shipment", 5.0
    )
    assert api.solve(tables, api.Options(delta=0.4, gap=0.01, time_limit=120)).status == "optimal"


@pytest.mark.parametrize(
    ("options", "known"),
    [
        (api.Options("cheapest", gap=0.02), 28_126_555),
        sample(api.Options(delta=0.4, gap=0.01), 3.0036, is_usual=False),
    ],
)
def test_the_steps_for_large_scale_networks_come_near_by_themselves(options, known, monkeypatch):
    monkeypatch.setattr(solver, "_LARGE_SCALE", 0)
    monkeypatch.setattr(solver._Search, "take_over", lambda _: pytest.fail("They fell short."))
    result = api.solve(case("regional-1"), replace(options, time_limit=300))
    assert (result.status, result.score) == ("optimal", pytest.approx(known, rel=0.01))


def test_a_pay_off_table_that_is_perturbed_is_near_the_one_with_broken_ties(monkeypatch):
    tables = paper_sized(1).with_rows(schema.GOALS, ())
    exact = api.solve(tables, api.Options(delta=0.4))
    monkeypatch.setattr(solver, "_LARGE_SCALE", 0)
    perturbation = api.solve(tables, api.Options(delta=0.4))
    for name, span in exact.scale.items():
        ends, margin = perturbation.scale[name], 0.05 * abs(span.best - span.worst)
        assert (ends.best, ends.worst) == pytest.approx((span.best, span.worst), abs=margin)


def test_a_floor_that_cannot_be_kept_is_found_out_on_a_large_scale_network(monkeypatch):
    monkeypatch.setattr(solver, "_LARGE_SCALE", 0)
    monkeypatch.setattr(solver._Search, "take_over", lambda _: pytest.fail("They fell short."))
    network = checked_network(case("paper-1"))
    instance, scale = instance_of(network), satisfaction.scale_of(network, None, GAP)
    score, floors = satisfaction.Score(dict.fromkeys(scale, 1.0)), dict.fromkeys(scale, 0.9)
    question = questions.compromise(instance, scale, score, floors, GAP)
    assert solver.solve(instance, question, Budget()).is_infeasible
