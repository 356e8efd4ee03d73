"""Taking another company's yields and freight rates, in other forms than the battery makers'."""

import pytest

from clsc_desktop.domain.tables import roster, schema
from tests.merging.test_merge import FREIGHT, merged, rows
from tests.support.loops import take_back
from tests.support.merging import alone, company, cost
from tests.support.networks import priced, tables_of

HALF_TONS = [{"item": "Pack", "weight": 0.5}]


def collecting(product="Pack", **sheets):
    """20 used packs reach a collector, and nothing says what becomes of them."""
    return tables_of(
        Sites=[{"site": "City", "role": "customer"}, {"site": "Bin", "role": "collector"}],
        Facilities=[{"site": "Bin", "capacity": 20, "unit_cost": 4}],
        Demand=[{"customer": "City", "product": product, "prior_returns": 20}],
        Lanes=[priced("City", "Bin", 0)],
        **sheets,
    )


def test_a_missing_step_costs_what_it_costs_the_lender():
    lender = take_back(Facilities=[{"site": "Tip", "fixed_cost": 21}])
    tables, notes = merged(lender, collecting(), likeliest=True)
    # Burial 5, freight 2, and the tip's fixed cost over the lender's 7 t.
    prices = {r["item"]: r["price"] for r in rows(tables, schema.OUTLETS) if r["site"] == "Bin"}
    assert prices == {"Good": 10, "Scrap": -10} and "pays 10 per t to be rid of it" in notes
    assert cost(alone(tables, "B")) == pytest.approx(20 * (4 - 0.3 * 10 + 0.7 * 10))


def test_a_collectors_figures_by_weight_become_figures_by_run():
    tables, _ = merged(take_back(Items=HALF_TONS), collecting(Items=HALF_TONS), likeliest=True)
    assert rows(tables, schema.FACILITIES) == [{"site": "Bin", "capacity": 40, "unit_cost": 2}]


def test_yields_are_not_taken_for_another_product_or_against_the_answer():
    assert "Match its product with theirs" in merged(take_back(), collecting("Tyre"))[1]
    tables, _ = merged(take_back(), collecting(), answers={"yields:B": "no"})
    assert roster.sites_in(tables)["Bin"].role == "collector"


def test_a_leg_that_the_lender_does_not_serve_keeps_a_vehicle():
    lender = company(Vehicles=[{"vehicle": "Van", "cost_per_ton_km": 0.1, "legs": "delivery"}])
    tables, notes = merged(lender, company(Vehicles=[]), likeliest=True)
    assert roster.vehicles_in(tables) == ["Van (A)", "Van (B)", "Van, other legs"]
    assert cost(alone(tables, "B")) == pytest.approx(FREIGHT + 30)
    assert "B alone, from a cost of 30 to a cost of 169" in notes
    assert 'A has no vehicle for the leg "transfer"' in notes


def test_a_companys_own_vehicle_takes_a_trips_rate_by_the_ton():
    lender = company(Vehicles=[{"vehicle": "Lorry", "cost_per_trip_km": 2, "capacity": 20}])
    tables, _ = merged(lender, company(Vehicles=[{"vehicle": "Own", "speed": 60}]), likeliest=True)
    assert cost(alone(tables, "B")) == pytest.approx(FREIGHT + 30)
