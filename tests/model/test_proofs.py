"""No bound may exclude a plan: whatever the steps, the start, the gap or the rules."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.keys import PRODUCT
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.methods.planning import questions, verdict
from clsc_desktop.optimization.model import rules
from clsc_desktop.optimization.model.catalogue import Catalogue
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.flow_model import total
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.rules.goods import demand
from clsc_desktop.optimization.search import incumbent, solver
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Highs
from clsc_desktop.optimization.search.lp.program import Formulation
from clsc_desktop.optimization.search.queries.elastic import shortfalls
from tests.support import textbook
from tests.support.networks import case, depots, line, paper_sized, warehouses
from tests.support.samples import sample

STEPS = {
    "small": {},
    "large": {"_MEDIUM": 0},
    "many candidates": {"_MEDIUM": 0, "_MANY_CANDIDATES": 0},
    "large-scale": {"_LARGE_SCALE": 0},
}


def search(instance, question, steps="small", start=None, seconds=math.inf):
    """The answer, and the tightest bound that was reported on the way to it."""
    bounds = []
    with pytest.MonkeyPatch.context() as patch:
        for name, value in STEPS[steps].items():
            patch.setattr(solver, name, value)
        budget = Budget().aiming_at(seconds)
        answer = solver.solve(instance, question, budget, start, lambda a: bounds.append(a.bound))
    return answer, min([*bounds, answer.bound])


def medium(seed):
    """The paper's size, or one with depots; with loads near the least shipment."""
    draw = random.Random(seed)
    tables = case("layered-1") if seed % 3 == 2 else paper_sized(seed)
    least, column = draw.choice([1.0, 8.0, 15.0]), schema.VEHICLES.index("capacity")
    vehicles = range(len(tables[schema.VEHICLES]))
    loads = {(row, column): draw.choice([20.0, 24.0, 40.0]) for row in vehicles}
    return editing.with_cells(tables, schema.VEHICLES, loads).with_setting("min_shipment", least)


@pytest.mark.parametrize("seed", [sample(seed, is_usual=seed < 3) for seed in range(18)])
def test_no_run_on_a_medium_network_excludes_the_plan_of_another(seed):
    instance, draw = instance_of(checked_network(medium(seed))), random.Random(seed)
    actor = draw.choice(list(instance.network.actors))
    far_off = search(instance, questions.joint(instance, 0.5))[0].solution
    scores, bounds, last = [], [], None
    for steps in draw.sample(list(STEPS), len(STEPS)):
        question = questions.best_for(instance, actor, draw.choice([0.02, 0.002, 0.0002]))
        start = draw.choice([None, far_off, last])
        answer, bound = search(instance, question, steps, start and start.values, seconds=1.5)
        last = answer.solution
        scores.append(last.score)
        bounds.append(bound)
    assert max(scores) <= min(bounds) + 1e-6 * abs(max(scores))
    assert min(bounds) < math.inf


def test_the_full_model_starts_from_a_whole_plan_where_loads_are_below_two_least_shipments():
    instance = instance_of(checked_network(case("half-loads")))
    question = questions.best_for(instance, "SC1", 0.02)
    found = search(instance, question)[0].solution
    everything = np.ones(instance.width, bool)
    program = Formulation(instance, question).relaxed(instance.lower, instance.upper, everything)
    assert len(program.counted) > len(set(program.counted))  # Some have a switch of their own.
    start = program.start(found.values, instance.trips(found.values))
    lp, integers = Highs(program.matrices), np.flatnonzero(program.matrices.is_integer)
    lp.set_bounds(integers, start, start)
    assert lp.bound(lp.run(Budget())) * question.money_unit == pytest.approx(found.score)
    with pytest.raises(ValueError, match="every integer column"):
        Highs(program.matrices, as_mip=True).start_from(start[:-1])


@pytest.mark.exhaustive
def test_the_bound_on_half_loads_admits_the_known_plan():
    result = api.solve(case("half-loads"), api.Options("best", actor="SC1"))
    assert result.bound <= 972_562


@pytest.mark.parametrize("is_in_the_model", [False, True])
def test_a_plan_that_beats_the_bound_voids_the_proof(is_in_the_model, monkeypatch, refuted_bounds):
    if is_in_the_model:  # The solver agrees with itself, and the audit finds the plan cheaper.
        cheapest = questions.cheapest
        monkeypatch.setattr(
            questions,
            "cheapest",
            lambda *given: replace(cheapest(*given), figure=1.1 * cheapest(*given).figure),
        )
    else:
        bound = Highs.bound
        monkeypatch.setattr(Highs, "bound", lambda *given: 1.1 * bound(*given))
    result = api.solve(depots(), api.Options("cheapest"))
    assert (result.status, result.score, result.bound) == ("feasible", 30, None)
    assert verdict.REFUTED in result.notes
    assert "beats the bound" in refuted_bounds[0].getMessage()
    refuted_bounds.clear()


def with_processes(network, **changes):
    processes = {key: process._replace(**changes) for key, process in network.processes.items()}
    return replace(network, processes=processes)


def holds_against_the_textbook(network, steps, monkeypatch):
    monkeypatch.setattr(incumbent, "audit", lambda *_: None)  # It knows the tables' rules alone.
    instance = Instance(network, Catalogue(network))
    question = questions.cheapest(instance, 1e-4)
    answer, bound = search(instance, question, steps)
    exact = textbook.optimum(instance, question, big_m=1e4)
    assert bound >= exact - 1e-6 * abs(exact)
    assert answer.is_proved and answer.solution.score == pytest.approx(exact, rel=1e-4)
    return -exact


@pytest.mark.parametrize("steps", ["small", "large-scale"])
@pytest.mark.parametrize("weight", [0.5, 1.3])
def test_every_bound_holds_where_a_run_takes_up_another_capacity(weight, steps, monkeypatch):
    tables, column = warehouses(12, 30), schema.FACILITIES.index("capacity")
    rooms = {(row, column): 240 / weight for row in range(12)}
    alike = api.solve(
        editing.with_cells(tables, schema.FACILITIES, rooms), api.Options("cheapest", gap=1e-5)
    )
    network = with_processes(checked_network(tables), throughput=weight)
    assert holds_against_the_textbook(network, steps, monkeypatch) == pytest.approx(
        alike.score, rel=1e-4
    )


@pytest.mark.parametrize("steps", ["small", "large-scale"])
@pytest.mark.parametrize("changes", [{"efficiency": 0.8}, {"lag": 1}])
def test_every_bound_holds_for_processes_with_a_yield_or_a_lag(changes, steps, monkeypatch):
    periods, tables = [("1",), ("2",)], warehouses(10, 12)
    later = {(row, schema.DEMAND.index("period")): "2" for row in range(12)}
    tables = editing.with_cells(tables.with_rows(schema.PERIODS, periods), schema.DEMAND, later)
    plain = holds_against_the_textbook(checked_network(tables), steps, monkeypatch)
    cost = holds_against_the_textbook(
        with_processes(checked_network(tables), **changes), steps, monkeypatch
    )
    # With a lag, the best plants can work in both periods for the second.
    assert cost < plain if "lag" in changes else cost > plain


def at_least(m):
    received = {key: m.received[m.position(key, PRODUCT)] for key in m.network.demands}
    return {key: total(flows) >= m.delivered(key) for key, flows in received.items()}


def met_twice(m):
    received = {key: m.received[m.position(key, PRODUCT)] for key in m.network.demands}
    return {key: 2 * total(flows) == m.delivered(key) for key, flows in received.items()}


@pytest.mark.parametrize("steps", ["small", "large-scale"])
@pytest.mark.parametrize("builder", [at_least, met_twice])
def test_every_bound_holds_under_another_rule_for_demand(builder, steps, monkeypatch):
    changed = [replace(rule, build=builder) if rule is demand else rule for rule in rules.RULES]
    monkeypatch.setattr(rules, "RULES", changed)
    holds_against_the_textbook(checked_network(warehouses(12, 30)), steps, monkeypatch)


@pytest.mark.parametrize("steps", ["small", "large-scale"])
def test_the_bound_holds_where_trips_earn(steps):
    instance = instance_of(checked_network(line(Vehicles=[{"vehicle": "Truck", "capacity": 4}])))
    question, bonus = questions.cheapest(instance, 1e-4), Linear.zero(instance.width)
    bonus.per_trip[: instance.catalogue.count] = 1.0
    answer, bound = search(instance, replace(question, figure=question.figure + bonus), steps)
    assert answer.solution.score == pytest.approx(-20 + 2 + 3)  # 5 t of ore, and 10 t of product.
    assert bound >= answer.solution.score - 1e-6


def test_a_flow_hangs_on_a_site_only_where_the_rules_say_so():
    def gated_origins(network):
        catalogue = Catalogue(network)
        gated = zip(catalogue.flows, catalogue.flow_gates[0], strict=True)
        return {
            network.sites[flow.origin].role
            for flow, gate in gated
            if gate >= 0 and flow.period == "Q2"
        }

    network = checked_network(case("paper-1"))
    assert gated_origins(network) == {"plant", "center"}
    assert gated_origins(with_processes(network, lag=1)) == set()  # Those were run in Q1.


def test_an_unknown_rule_is_an_error():
    with pytest.raises(KeyError):
        rules.rule_named("capacities")
    with pytest.raises(KeyError):
        shortfalls(instance_of(checked_network(line())), [replace(demand)], Budget())
