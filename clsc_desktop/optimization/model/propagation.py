"""Bounds every variable by passing capacities, demand and stock limits through the rules."""

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.compiler import System

_MOST_ROUNDS = 60
_SETTLED = 1e-3


def upper_bounds(system: System, upper: Floats) -> Floats:
    """Upper bounds that every non-negative solution keeps; infinite where the rules give none."""
    entries = system.matrix.tocoo()
    # Each side of a rule becomes its own row: Σ a x ≤ limit.
    height = len(system.row_upper)
    limit = np.concatenate([system.row_upper, -system.row_lower])
    rows = np.concatenate([entries.row, entries.row + height])
    columns, values = np.tile(entries.col, 2), np.concatenate([entries.data, -entries.data])
    binding = np.isfinite(limit[rows])
    plus, minus = binding & (values > 0), binding & (values < 0)
    plus_rows, plus_columns, plus_values = rows[plus], columns[plus], values[plus]
    minus_rows, minus_columns, minus_values = rows[minus], columns[minus], -values[minus]

    # Lower bounds matter in one place: a least stock leaves less room for what arrives.
    lower = np.zeros(len(upper))
    alone = np.bincount(rows[binding], minlength=2 * height)[minus_rows] == 1
    np.maximum.at(lower, minus_columns[alone], -limit[minus_rows[alone]] / minus_values[alone])
    spare = limit - _row_sums(plus_rows, plus_values * lower[plus_columns], 2 * height)

    upper = upper.copy()
    for _ in range(_MOST_ROUNDS):
        room = spare + _row_sums(minus_rows, minus_values * upper[minus_columns], 2 * height)
        implied = np.maximum(room[plus_rows] / plus_values + lower[plus_columns], 0.0)
        before = upper.copy()
        np.minimum.at(upper, plus_columns, implied)
        if not (upper < before * (1 - _SETTLED)).any():
            break
    return upper


def _row_sums(rows: Indices, terms: Floats, height: int) -> Floats:
    return np.asarray(np.bincount(rows, terms, minlength=height), dtype=float)
