"""What a little more room would gain, or a first few runs lose, with sites and sources kept."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.model.compiler import Label
from clsc_desktop.optimization.model.conditions import standing_conditions
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs, Matrices

_NOISE = 1e-12
_STEP = 0.01  # In the solver's unit, of which a customer wants about 100.


def margins(
    decided: Instance, figure: Linear, rules: Iterable[Label], budget: Budget
) -> dict[Label, float]:
    """Per unit of the network. Each is solved for: a dual may be the price of one unit less."""
    system, money = decided.system, decided.magnitudes.money
    lp, _ = _flows_lp(decided, figure)
    if lp.run(budget) is not Ending.SOLVED:
        return {}
    rows = {label: row for row, label in enumerate(decided.catalogue.rules.row_labels)}
    before, found = lp.objective, {}
    for label in rules:
        row = rows[label]
        lp.set_row_bounds(row, system.row_lower[row], system.row_upper[row] + _STEP)
        if lp.run(budget) is not Ending.SOLVED:
            break
        gain = lp.objective - before
        per_unit = gain / _STEP * money / decided.magnitudes.quantity
        found[label] = float(f"{per_unit:.6g}") if gain > _NOISE * abs(before) else 0.0
        lp.set_row_bounds(row, system.row_lower[row], system.row_upper[row])
    return found


def loss_of_using(
    decided: Instance, figure: Linear, wanted: Indices, budget: Budget
) -> tuple[float, int] | None:
    """For each unit, if a little of any of these columns must be used; and the one that is."""
    lp, columns = _flows_lp(decided, figure)
    is_wanted = np.isin(columns, wanted)
    if lp.run(budget) is not Ending.SOLVED or not is_wanted.any():
        return None
    before, row = lp.objective, len(lp.prices)
    lp.add_rows(sparse.csr_array(-is_wanted[None].astype(float)))
    lp.set_row_bounds(row, -np.inf, -_STEP)
    if lp.run(budget) is not Ending.SOLVED:
        return None
    loss, magnitudes = before - lp.objective, decided.magnitudes
    per_unit = loss / _STEP * magnitudes.money / magnitudes.quantity
    used = int(columns[np.argmax(lp.values * is_wanted)])
    return float(f"{per_unit:.6g}") if loss > _NOISE * abs(before) else 0.0, used


def best_flows(decided: Instance, figure: Linear, budget: Budget) -> tuple[float, Floats] | None:
    """The figure's maximum and the columns there, in the network's own units."""
    lp, columns = _flows_lp(decided, figure)
    if lp.run(budget) is not Ending.SOLVED:
        return None
    values = np.zeros(decided.width)
    values[columns] = lp.values * decided.magnitudes.quantity
    return lp.objective * decided.magnitudes.money, values


def _flows_lp(decided: Instance, figure: Linear) -> tuple[Highs, Indices]:
    """With its columns. Trips and least shipments are relaxed."""
    system, variable, money = decided.system, decided.variable, decided.magnitudes.money
    lower, upper = (bounds[variable] for bounds in decided.decided_bounds)
    upper[: decided.catalogue.count][decided.upper[: decided.catalogue.count] == 0] = 0.0
    columns, caps = np.flatnonzero(upper > 0), standing_conditions(decided)

    def rates(linear: Linear) -> Floats:
        return np.asarray(linear.per_unit + linear.per_trip / decided.load)[columns]

    cap_rows = [sparse.csc_array(rates(cap.figure)[None]) for cap in caps if cap.figure]
    lp = Highs(
        Matrices(
            gain=rates(figure) / money,
            offset=0.0,
            lower=lower[columns],
            upper=upper[columns],
            matrix=sparse.vstack([system.matrix.tocsc()[:, variable[columns]], *cap_rows], "csc"),
            row_lower=np.append(system.row_lower, [cap.least for cap in caps]),
            row_upper=np.append(system.row_upper, [np.inf] * len(caps)),
            is_integer=np.zeros(len(columns), bool),
        )
    )
    return lp, columns
