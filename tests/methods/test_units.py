"""The answer does not depend on the units, and prohibitive prices do no harm."""

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting import frames
from clsc_desktop.analysis.reporting.remarks import worth_knowing
from clsc_desktop.cli.terminal import table_text
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.text.wording import amount
from tests.support.layered import layered_random
from tests.support.networks import case, line, small_random, warehouses
from tests.support.samples import sample
from tests.support.units import in_other_units

GRAMS, POUNDS, KILOTONS, RUPIAH, MILLIONS = 1e6, 2204.6, 1e-3, 17_000.0, 1e-6
UNITS = [(GRAMS, 1), (POUNDS, 1), (KILOTONS, 1), (1, RUPIAH), (1, MILLIONS), (GRAMS, MILLIONS)]


def with_shortage_cost(tables, cost, demand=1):
    table, cells = schema.DEMAND, {}
    for row, record in tables.records(table):
        cells[row, table.index("shortage_cost")] = cost
        if "demand" in record:
            cells[row, table.index("demand")] = demand * record["demand"]
    return editing.with_cells(tables, table, cells)


@pytest.mark.parametrize(
    ("quantity", "money"), [sample(*pair, is_usual=pair == UNITS[-1]) for pair in UNITS]
)
def test_the_appliance_compromise_is_the_same_in_any_unit(quantity, money):
    tables = in_other_units(case("appliances-1"), quantity, money)
    result = api.solve(tables, api.Options(delta=0.4))
    assert (result.status, result.score) == ("optimal", pytest.approx(2.2370, abs=0.001))


@pytest.mark.parametrize(("quantity", "money"), UNITS)
@pytest.mark.parametrize(("make", "seed"), [(small_random, 2), (layered_random, 1)])
def test_the_least_cost_and_the_scale_are_the_same_in_any_unit(make, seed, quantity, money):
    tables, options = make(seed), api.Options("maxmin", gap=1e-5)
    usual, other = (
        api.solve(t, options) for t in (tables, in_other_units(tables, quantity, money))
    )
    assert other.score == pytest.approx(usual.score, abs=1e-3)
    for name, span in usual.scale.items():
        assert other.scale[name].is_held == span.is_held
        assert other.scale[name].best == pytest.approx(span.best * money, rel=1e-4)


@pytest.mark.parametrize("quantity", [GRAMS, KILOTONS, 1e-9])
def test_a_plan_and_a_shortfall_come_back_in_the_unit_that_was_typed(quantity):
    options = api.Options("cheapest")
    plan = api.solve(in_other_units(line(), quantity), options).plan
    assert [s.tons for s in plan.shipments] == [5 * quantity, 10 * quantity]
    scarce = line(Offers=[{"site": "Mine", "part": "Ore", "capacity": 3}])
    (reason,) = api.solve(in_other_units(scarce, quantity), options).reasons
    assert f" {amount(2 * quantity)} t " in reason.message


def test_a_prohibitive_shortage_cost_that_is_not_paid_changes_nothing():
    dear, prohibitive = (
        api.solve(with_shortage_cost(case("appliances-1"), cost), api.Options(delta=0.4))
        for cost in (1e5, 1e12)
    )
    assert (prohibitive.status, prohibitive.plan.shortages) == ("optimal", ())
    assert prohibitive.score == pytest.approx(dear.score, abs=0.001)


@pytest.mark.parametrize("cost", [1e9, 1e12])
@pytest.mark.parametrize(
    ("make", "seed"), [(small_random, 6), (small_random, 7), (layered_random, 6)]
)
def test_one_that_must_be_paid_does_not_hide_the_other_costs(make, seed, cost):
    def other_costs(price, gap):
        result = api.solve(
            with_shortage_cost(make(seed), price, 3), api.Options("cheapest", gap=gap)
        )
        assert result.status == "optimal"
        amounts = (result.figures.accounts[chain].components for chain in result.network.chains)
        return sum(n for parts in amounts for name, n in parts.items() if name != "shortage")

    assert other_costs(cost, 1e-3) == pytest.approx(other_costs(1e4, 1e-8), rel=0.002)


def test_a_compromise_says_so_where_shortages_dwarf_the_other_costs():
    result = api.solve(with_shortage_cost(small_random(7), 1e12, 3), api.Options(delta=0.3))
    assert any("Lower shortage_cost" in note for note in result.notes)


def test_one_company_gets_its_best_plan_from_any_compromise():
    tables = with_shortage_cost(warehouses(6, 12), 1e9, demand=3)
    cheapest, usual = api.solve(tables, api.Options("cheapest")), api.solve(tables)
    assert cheapest.plan.shortages
    assert (usual.status, usual.score, usual.plan) == ("optimal", 1, cheapest.plan)
    assert usual.satisfaction == {"Company": 1}
    assert any("of demand" in line and "is not met" in line for line in worth_knowing(usual, None))


def test_small_figures_keep_their_digits_in_a_table():
    result = api.solve(in_other_units(line(), KILOTONS, MILLIONS), api.Options("cheapest"))
    assert "0.0000200" in table_text(frames.actors(result))
