"""Solves a network exactly, for tests whose answers are worked out by hand."""

import pytest

from clsc_desktop import api

TWO = [{"period": "1"}, {"period": "2"}]


def solved(tables, method="cheapest", **options):
    result = api.solve(tables, api.Options(method, gap=0.0, **options))
    assert result.status == "optimal", result.reasons
    return result


def cost_of(tables, method="cheapest"):
    return pytest.approx(solved(tables, method).score, abs=1e-6)


def amounts(result, actor="Company"):
    components = result.figures.accounts[actor].components
    return pytest.approx({name: n for name, n in components.items() if abs(n) > 1e-9})
