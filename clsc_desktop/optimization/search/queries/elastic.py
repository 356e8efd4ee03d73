"""How far the rules must bend for any plan to exist: one LP over flows."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.model.rule import Rule
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs, Matrices

_NEGLIGIBLE, _ROUNDING = 1e-6, 1e-9


class Shortfall(NamedTuple):
    rule: Rule
    key: Any  # With a site and a period.
    tons: float


def shortfalls(
    instance: Instance, rules: Collection[Rule], budget: Budget
) -> list[Shortfall] | None:
    """With all sites open, the fewest tons by which `rules` must be missed, largest first.

    None if that is no help.
    """
    system = instance.system
    return _cheapest_misses(instance, dict.fromkeys(rules, 1.0), system.lower, system.upper, budget)


def shortfalls_as_decided(
    instance: Instance, prices: Mapping[Rule, float], budget: Budget
) -> list[Shortfall] | None:
    """The same for the sites and sources that the bounds fix, at a price for missing each rule."""
    lower, upper = instance.decided_bounds
    return _cheapest_misses(instance, prices, lower, upper, budget)


def _cheapest_misses(
    instance: Instance, prices: Mapping[Rule, float], lower: Floats, upper: Floats, budget: Budget
) -> list[Shortfall] | None:
    labels = instance.catalogue.rules.row_labels
    rows = np.flatnonzero(_may_bend(instance, prices)).tolist()
    signs = [1.0 if (bend := labels[row].rule.bend) and bend.falls_short else -1.0 for row in rows]
    slacks = _least_slacks(instance, prices, rows, signs, (lower, upper), budget)
    if slacks is None:
        return None
    found = [
        Shortfall(labels[row].rule, labels[row].key, tons * instance.magnitudes.quantity)
        for row, tons in zip(rows, slacks, strict=True)
        if tons > _NEGLIGIBLE
    ]
    return sorted(found, key=lambda shortfall: -shortfall.tons)


def misses_either_way(
    instance: Instance, prices: Mapping[Rule, float], budget: Budget
) -> list[Shortfall] | None:
    """As `shortfalls_as_decided`, but an equation may also be missed on its other side.

    Each figure is the row's left side less its right, however small.
    """
    labels, may_bend = instance.catalogue.rules.row_labels, _may_bend(instance, prices)
    above = np.flatnonzero(may_bend).tolist()
    below = np.flatnonzero(may_bend & np.isfinite(instance.system.row_lower)).tolist()
    rows, signs = above + below, [-1.0] * len(above) + [1.0] * len(below)
    slacks = _least_slacks(instance, prices, rows, signs, instance.decided_bounds, budget)
    if slacks is None:
        return None
    return [
        Shortfall(*labels[row], -sign * tons * instance.magnitudes.quantity)
        for row, sign, tons in zip(rows, signs, slacks, strict=True)
        if tons > _ROUNDING
    ]


def _may_bend(instance: Instance, rules: Collection[Rule]) -> Mask:
    return instance.catalogue.rules.rows_of(rules) & np.isfinite(instance.system.row_upper)


def _least_slacks(
    instance: Instance, prices: Mapping[Rule, float], rows: list[int], signs: list[float],
    bounds: tuple[Floats, Floats], budget: Budget,
) -> list[float] | None:  # fmt: skip
    system, labels, (lower, upper) = instance.system, instance.catalogue.rules.row_labels, bounds
    height, width = system.matrix.shape
    slacks = sparse.csc_array((signs, (rows, range(len(rows)))), shape=(height, len(rows)))
    total = width + len(rows)
    model = Matrices(
        gain=np.concatenate([np.zeros(width), [-prices[labels[row].rule] for row in rows]]),
        offset=0.0,
        lower=np.append(lower, np.zeros(len(rows))),
        upper=np.append(upper, np.full(len(rows), np.inf)),
        matrix=sparse.hstack([system.matrix.tocsc(), slacks], format="csc"),
        row_lower=system.row_lower,
        row_upper=system.row_upper,
        is_integer=np.zeros(total, bool),
    )
    lp = Highs(model)
    if lp.run(budget, confirm=True) is not Ending.SOLVED:
        return None
    return [float(tons) for tons in lp.values[width:]]
