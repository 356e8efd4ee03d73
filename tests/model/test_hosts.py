"""Sites that a chain runs and shares with its allies."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.allies import allies
from tests.support.loops import recipe
from tests.support.networks import priced, tables_of


def hosted(**more):
    """C1 runs the hub, at a rent of 30 and 1 for each ton. The fee is 4, and going direct 9."""
    return allies([9, 9], owner="C1", fee=4, unit_cost=1, **more)


def test_the_host_has_the_money_of_the_site_and_is_no_partner():
    result = api.solve(hosted(), api.Options("cheapest"))
    host, guest = (result.audited.accounts[name] for name in ("C1", "C2"))
    assert result.network.followers == () and not check(result.tables)
    assert {name: n for name, n in host.components.items() if n} == pytest.approx(
        {"fixed": 30, "handling": 20, "fees": 40, "sales": 80}
    )
    assert (host.money, host.allies_sales, guest.money) == pytest.approx((10, 40, 40))
    assert "sales" not in guest.components
    assert result.score == pytest.approx(50)


def test_a_host_would_have_its_allies_use_its_site():
    assert api.solve(hosted(), api.Options("best", actor="C1")).score == pytest.approx(10)


def test_the_least_cost_behind_max_premium_counts_no_income_from_allies():
    tables = hosted().with_setting("max_premium", 0.1)
    result = api.solve(tables, api.Options("maxmin"))
    assert result.least_costs == pytest.approx({"C1": 40, "C2": 40})
    assert result.status == "optimal"


def test_nor_does_what_a_host_could_earn_by_selling_its_allies_goods():
    tables = tables_of(
        {"max_premium": 0.5},
        Sites=[
            {"site": "Mill", "role": "processor", "owner": "A"},
            *({"site": f"{c} town", "role": "customer", "chain": c} for c in "AB"),
        ],
        Demand=[{"customer": f"{c} town", "product": "Can", "prior_returns": 10} for c in "AB"],
        Recipes=recipe("Melt", {"used Can": 1}, {"Metal": 1}),
        Processing=[{"site": "Mill", "recipe": "Melt", "unit_cost": 2}],
        Outlets=[{"site": "Mill", "item": "Metal", "price": 7}],
        Lanes=[priced(f"{c} town", "Mill", 0) for c in "AB"],
    )
    result = api.solve(tables, api.Options("best", actor="A"))
    assert (result.score, result.least_costs["A"], result.least_revenues["A"]) == (-100, -30, 70)
    assert result.least_cost_gaps["A"] == pytest.approx(0, abs=1e-9)


def test_a_host_may_weigh_its_sales():
    priority = make_row(schema.PRIORITIES, actor="C1", component="sales", weight=0.5)
    result = api.solve(hosted().with_rows(schema.PRIORITIES, [priority]), api.Options("cheapest"))
    assert result.audited.accounts["C1"].objective == pytest.approx(50)


@pytest.mark.parametrize(
    ("fee", "closing_cost", "cost"),
    [(0, 0, 30), (1, 0, 30), (2, 0, 40), (5, 0, 80), (5, 500, 80)],
)
def test_an_agreement_leaves_a_partner_its_profit_and_pays_its_loss(fee, closing_cost, cost):
    tables = allies([4, 4], fee=fee, closing_cost=closing_cost, existing="yes")
    result = api.solve(tables, api.Options("agreement"))
    assert (result.status, result.score) == ("optimal", pytest.approx(cost))
    assert result.bound == pytest.approx(cost, rel=1e-3)
