"""Prices, emissions at sites and discounting, each worked out by hand."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.variation.uncertainty import with_range
from tests.support.loops import refurbishing, take_back, two_products
from tests.support.networks import depots, line
from tests.support.solving import TWO, amounts, cost_of, solved


def sale(**cells):
    return [{"customer": "Shop", "demand": 10, **cells}]


def test_revenue_makes_a_chains_money_negative():
    result = solved(line(Demand=sale(price=5)))
    assert (result.score, amounts(result, "A")) == (
        pytest.approx(-30),
        {"purchasing": 20, "revenue": 50},
    )


@pytest.mark.parametrize(("price", "money"), [(1.5, 0), (3, -10)])
def test_an_optional_sale_is_made_only_if_it_pays(price, money):
    assert cost_of(line(Demand=sale(price=price, shortage_cost=0))) == money


def test_a_surplus_earns_nothing():
    assert (
        cost_of(line({"allow_surplus": "yes", "min_shipment": 12}, Demand=sale(price=5))) == 48 - 50
    )


def test_a_network_without_prices_has_no_such_component():
    assert not {"revenue", "uncollected"} & solved(line()).figures.accounts["A"].components.keys()


def test_revenue_in_priorities_still_means_a_suppliers_sales():
    tables = line(Priorities=[{"actor": "Suppliers", "component": "revenue", "weight": 2}])
    assert solved(tables).figures.accounts["Suppliers"].objective == pytest.approx(40)


@pytest.mark.parametrize("price", [2, 50])
def test_the_premium_is_a_share_of_the_costs_alone(price):
    """The least cost is 20, whether the chain then breaks even or earns 480."""
    result = solved(line({"max_premium": 0.1}, Demand=sale(price=price)), "best", actor="Suppliers")
    assert result.score == pytest.approx(22)


def test_the_scale_follows_the_costs_alone():
    tables = line({"max_premium": 0.5}, Demand=sale(price=50))
    (result,) = api.sweep(tables, "demand", [2], api.Options("maxmin"))
    assert (result.scale["A"].best, result.scale["A"].worst) == pytest.approx((-960, -940), abs=1)
    assert result.satisfaction["A"] == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("lever", "money"), [("outlet_price", 19), ("outlet_price:Good", 19), ("price", 49)]
)
def test_the_levers_on_prices(lever, money):
    assert api.sweep(take_back(), lever, [2], api.Options("cheapest"))[0].score == pytest.approx(
        money
    )


def test_the_lever_on_one_products_price_leaves_the_others():
    rows = [{"customer": "Shop", "product": name, "demand": 2, "price": 5} for name in ("X", "Y")]
    (result,) = api.sweep(two_products(Demand=rows), "price:X", [3], api.Options("cheapest"))
    assert result.score == pytest.approx(-40)


@pytest.mark.parametrize(("shortage_cost", "planned"), [(0, 6), (None, 14)])
def test_caution_expects_less_of_an_optional_sale(shortage_cost, planned):
    rows = sale(price=5, shortage_cost=shortage_cost, demand_low=6, demand_high=14)
    assert solved(line(Demand=rows), confidence="worst").score == pytest.approx(-3 * planned)


def test_sites_runs_and_bought_parts_emit_for_the_chain():
    offers = [{"site": "Mine", "part": "Ore", "price": 4, "co2_per_ton": 8}]
    tables = line(
        {"carbon_price": 0.5}, Offers=offers, Facilities=[{"site": "Works", "co2_per_ton": 3}]
    )
    result = solved(tables)
    assert (result.score, result.figures.emissions) == pytest.approx((20 + 35, 70))
    shared = solved(take_back({"carbon_price": 1}, grader={"owner": "R"}, grade={"co2_per_ton": 6}))
    assert shared.figures.chain_emissions == pytest.approx({"Company": 60})
    assert shared.figures.accounts["Company"].components["carbon"] == pytest.approx(60)


def test_the_cap_and_the_frontier_count_emissions_at_sites():
    north = [{"site": "North", "co2_per_ton": 10}]
    assert (
        cost_of(depots(Facilities=north, Chains=[{"chain": "Company", "co2_cap": 40}])) == 12 + 30
    )
    figures = api.frontier(depots(Facilities=north), points=3).figures
    assert [n for pair in figures for n in pair] == pytest.approx(
        [30, 100, 40, 50, 50, 0], abs=1e-3
    )


def test_later_money_is_discounted_and_emissions_are_not():
    works = [{"site": "Works", "fixed_cost": 10, "co2_per_ton": 1}]
    tables = line(
        {"discount_rate": 0.25},
        Periods=TWO,
        Facilities=works,
        Stock=[{"plant": "Works", "part": "Ore", "max_stock": 0}],
    )
    result = solved(tables)
    assert (result.score, result.figures.emissions) == pytest.approx((30 * 1.8, 20))


def test_discounting_puts_off_a_purchase():
    offers = [
        {"site": "Mine", "part": "Ore", "period": t, "price": p} for t, p in (("1", 4), ("2", 4.5))
    ]
    later = sale(period="2")
    assert cost_of(line(Periods=TWO, Offers=offers, Demand=later)) == 20
    assert cost_of(line({"discount_rate": 0.5}, Periods=TWO, Offers=offers, Demand=later)) == 15


@pytest.mark.parametrize(("shortage_cost", "planned"), [(0, 7.5), (None, 12.5)])
def test_caution_reads_a_range_on_all_demand_in_the_same_way(shortage_cost, planned):
    tables = with_range(line(Demand=sale(price=5, shortage_cost=shortage_cost)), "demand", 0.5)
    assert solved(tables, confidence=1.0).score == pytest.approx(-3 * planned)


@pytest.mark.parametrize("method", ["cheapest", "guaranteed"])
def test_a_large_profit_does_not_hide_a_site_that_loses_money(method):
    results = api.sweep(refurbishing(), "outlet_price", [1.19, 1.21], api.Options(method))
    profits = [-result.figures.chains_money for result in results]
    assert profits == pytest.approx([1e7 - 1000, 1e7 - 900], abs=1)
