"""Each cost component by hand, in the audit's figures and in the solver's own objective."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import checked_network
from clsc_desktop.methods.planning import questions
from clsc_desktop.optimization.model.instance import instance_of
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from tests.support.networks import lane, line

# One plan only: 10 t delivered, 2 t short, 8 t returned, of whose 4 t of Ore 1 t can be sold.
EVERYTHING = line(
    {"carbon_price": 0.5, "delay_cost": 3, "logistics_margin": 0.25},
    Vehicles=[
        {"vehicle": "Truck", "cost_per_ton_km": 0.1, "co2_per_km": 1, "co2_per_ton_km": 0.1},
        {"vehicle": "Jet"},
    ],
    more_Sites=[{"site": "Yard", "role": "center"}],
    Lanes=[
        lane("Mine", "Works", 100, vehicle="Truck", hours=2),
        lane("Mine", "Works", 100, vehicle="Jet", hours=0.5, cost_per_ton=1e4),
        lane("Works", "Shop", 10, vehicle="Truck"),
        lane("Shop", "Yard", 20, vehicle="Truck"),
        lane("Yard", "Works", 30, vehicle="Truck"),
    ],
    Facilities=[
        {"site": "Works", "capacity": 10, "fixed_cost": 70, "unit_cost": 2},
        {"site": "Yard", "fixed_cost": 11, "unit_cost": 0.5},
    ],
    Offers=[
        {"site": "Mine", "part": "Ore", "price": 4, "capacity": 6},
        {"site": "Yard", "part": "Ore", "price": 3, "capacity": 1, "disposal_cost": 7},
    ],
    Stock=[{"plant": "Works", "part": "Ore", "min_stock": 2, "holding_cost": 1.5}],
    Demand=[{"customer": "Shop", "demand": 12, "shortage_cost": 900, "prior_returns": 8}],
    Priorities=[{"actor": "A", "component": "transport", "weight": 0.5}],
)
EXPECTED = {
    "A": {
        "transport": 6 * 10 + 10 * 1 + 1 * 3,
        "carbon": 0.5 * (100 * 1.6 + 10 * 2 + 30 * 1.1),
        "delay": 3 * 6 * 1.5,
        "purchasing": 6 * 4 + 1 * 3,
        "fixed": 70,
        "handling": 2 * 10,
        "holding": 1.5 * 2,
        "shortage": 900 * 2,
    },
    "Suppliers": {"sales": 24},
    "Centers": {"sales": 3, "transport": 8 * 2, "fixed": 11, "handling": 4, "disposal": 7 * 3},
    "Logistics": {"margin": 0.25 * 73},
}
MONEY = {"A": sum(EXPECTED["A"].values()), "Suppliers": 24, "Centers": 3 - 52, "Logistics": 18.25}


@pytest.fixture(scope="module")
def result():
    return api.solve(EVERYTHING, api.Options("cheapest", gap=0.0))


@pytest.mark.parametrize(("actor", "component"), [(a, c) for a in EXPECTED for c in EXPECTED[a]])
def test_component(result, actor, component):
    amount = result.figures.accounts[actor].components[component]
    assert amount == pytest.approx(EXPECTED[actor][component], abs=1e-4)


@pytest.mark.parametrize("actor", EXPECTED)
def test_the_model_prices_the_plan_as_the_audit_does(result, actor):
    instance = instance_of(checked_network(EVERYTHING))
    values = solver.solve(instance, questions.cheapest(instance, 0.0), Budget()).solution.values
    money = instance.ledger.money(actor)
    assert money.per_unit @ values + money.per_trip @ instance.trips(values) == pytest.approx(
        MONEY[actor]
    )
    assert result.figures.accounts[actor].money == pytest.approx(MONEY[actor], abs=1e-3)


def test_priorities_weigh_the_objective_and_not_the_money(result):
    assert result.figures.accounts["A"].objective == pytest.approx(MONEY["A"] - 73 / 2)
    assert any("A has no priority for carbon" in note for note in result.notes)


def test_emissions_on_return_lanes_are_charged_to_nobody(result):
    assert result.figures.return_emissions == pytest.approx(20 * 1.8)
    assert result.figures.chain_emissions["A"] == pytest.approx(213)
