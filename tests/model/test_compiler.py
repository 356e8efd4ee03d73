"""The compiler honours what is written in Pyomo, or refuses it."""

import pyomo.core as pyo
import pytest

from clsc_desktop.domain.checks import checked_network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.methods.planning import questions
from clsc_desktop.optimization.model import rules
from clsc_desktop.optimization.model.catalogue import Catalogue
from clsc_desktop.optimization.model.compiler import UnsupportedModelError
from clsc_desktop.optimization.model.instance import Instance, instance_of
from clsc_desktop.optimization.model.rule import Rule, Scope
from clsc_desktop.optimization.model.rules import goods
from clsc_desktop.optimization.search import solver
from clsc_desktop.optimization.search.answers import Budget
from tests.support.networks import case, lane, line

# Works can deliver 4 of the 10 t for nothing, and the Annex any amount at 1.
TABLES = line(
    more_Sites=[{"site": "Annex", "role": "plant", "chain": "A"}],
    more_Lanes=[lane("Mine", "Annex"), lane("Annex", "Shop", cost_per_ton=1)],
    Facilities=[{"site": "Works", "capacity": 4}],
)


def outputs(m):
    return list(m.handled.values())


def tons(m, number):
    return number / m.network.magnitudes.quantity


def cost_with(rule, monkeypatch):
    monkeypatch.setattr(rules, "RULES", (*rules.RULES, Rule(rule, Scope.GOODS)))
    network = checked_network(TABLES)
    instance = Instance(network, Catalogue(network))
    answer = solver.solve(instance, questions.cheapest(instance, 0.0), Budget())
    assert answer.is_proved
    return answer.solution.figures.chains_money


def nothing(m):
    return {}


def either_plant(m):
    (pick,) = m.add_variables("pick", ["it"], pyo.Binary).values()
    works, annex = outputs(m)
    return {"works": works <= tons(m, 10) * pick, "annex": annex <= tons(m, 10) * (1 - pick)}


def upper_bound(m):
    outputs(m)[0].setub(tons(m, 3))
    return {}


def lower_bound(m):
    outputs(m)[1].setlb(tons(m, 8))
    return {}


def fixed(m):
    outputs(m)[0].fix(1)
    return {}


def ranged(m):
    return {"it": pyo.inequality(tons(m, 7), outputs(m)[1], tons(m, 9))}


@pytest.mark.parametrize(
    ("rule", "from_annex"),
    [(nothing, 6), (either_plant, 10), (upper_bound, 7), (lower_bound, 8), (ranged, 7)],
)
def test_it_is_honoured(rule, from_annex, monkeypatch):
    assert cost_with(rule, monkeypatch) == pytest.approx(20 + from_annex)


def not_linear(m):
    works, annex = outputs(m)
    return {"it": works * annex <= 0}


def whole_numbers(m):
    m.add_variables("loads", ["it"], pyo.NonNegativeIntegers)
    return {}


def any_sign(m):
    m.add_variables("swing", ["it"], pyo.Reals)
    return {}


def stray(m):
    m.model.stray = pyo.Constraint(expr=outputs(m)[0] <= 1)
    return {}


def bounded_flow(m):
    next(iter(m.flow.values())).setub(1)
    return {}


@pytest.mark.parametrize("rule", [not_linear, whole_numbers, any_sign, stray, bounded_flow, fixed])
def test_it_is_refused(rule, monkeypatch):
    with pytest.raises(UnsupportedModelError):
        cost_with(rule, monkeypatch)


@pytest.mark.parametrize("lag", [0, 1])
def test_an_equation_that_may_fall_short_counts_its_shipments_as_positive(lag):
    tables = case("varied-1")
    cells = {
        (row, schema.CHAINS.index("return_lag")): float(lag)
        for row in range(len(tables[schema.CHAINS]))
    }
    instance = instance_of(resolve(editing.with_cells(tables, schema.CHAINS, cells)))
    rules = instance.catalogue.rules
    rows = rules.rows_of([goods.demand, goods.returns])
    assert instance.system.matrix[rows][:, rules.columns["flow"]].data.min() == 1
