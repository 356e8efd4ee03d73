"""Ways to split a cost among players. A coalition that is not listed has no plan."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, permutations
from typing import TypeAlias

import numpy as np
from scipy import sparse

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs, Matrices

Costs: TypeAlias = Mapping[frozenset[str], float]
Split: TypeAlias = dict[str, float]
_Rows: TypeAlias = tuple[Floats, Floats]  # matrix × shares ≤ sides

_SIZE = 1e4  # The largest cost is brought to this, for the solver's tolerances.
_BOUNDLESS = 1e8


def shapley(players: Sequence[str], costs: Costs) -> Split | None:
    count, costs = len(players), {frozenset(): 0.0, **costs}
    if len(costs) < 2**count:
        return None
    return {
        player: sum(
            (costs[others | {player}] - costs[others]) / (count * math.comb(count - 1, len(others)))
            for others in costs
            if player not in others
        )
        for player in players
    }


def nucleolus(players: Sequence[str], costs: Costs) -> Split | None:
    game = _Game(players, costs)
    return game.fairest(game.rows(len(players) - 1), kept=game.rows(1))


def equal_saving(players: Sequence[str], costs: Costs) -> Split | None:
    game, alone = _Game(players, costs), [costs.get(frozenset([p]), 0.0) for p in players]
    if min(alone) <= 0:
        return None
    relative = np.diag(max(alone) / np.array(alone))
    spreads = np.array([a - b for a, b in permutations(relative, 2)]).reshape(-1, len(players))
    return game.fairest((spreads, np.zeros(len(spreads))), kept=game.rows(len(players) - 1))


def proportional(players: Sequence[str], costs: Costs) -> Split | None:
    """Needs only the costs alone, and that of all."""
    alone = {player: costs.get(frozenset([player]), 0.0) for player in players}
    if min(alone.values()) <= 0:
        return None
    factor = costs[frozenset(players)] / sum(alone.values())
    return {player: factor * cost for player, cost in alone.items()}


def can_be_stable(players: Sequence[str], costs: Costs) -> bool:
    game = _Game(players, costs)
    return game.widest_margin(game.rows(0), game.rows(len(players) - 1), game.whole) is not None


class _Game:
    def __init__(self, players: Sequence[str], costs: Costs) -> None:
        self._players, self._costs = players, costs
        self._unit = (max(map(abs, costs.values())) or 1.0) / _SIZE
        self.whole = np.ones((1, len(players))), np.array([costs[frozenset(players)] / self._unit])

    def rows(self, most_members: int) -> _Rows:
        """No coalition of up to so many pays more than its cost."""
        groups = (g for n in range(most_members) for g in combinations(self._players, n + 1))
        known = [frozenset(group) for group in groups if frozenset(group) in self._costs]
        members = np.array([[one in group for one in self._players] for group in known], float)
        sides = np.array([self._costs[group] / self._unit for group in known])
        return members.reshape(-1, len(self._players)), sides

    def fairest(self, wanted: _Rows, kept: _Rows) -> Split | None:
        """Makes the least margin of the `wanted` rows as large as it can be, then the next.

        A round settles only the rows with a price: others may be tight by chance.
        """
        (matrix, sides), settled = wanted, self.whole
        while np.linalg.matrix_rank(settled[0]) < len(self._players):
            found = self.widest_margin((matrix, sides), kept, settled)
            if found is None or found[0] > _BOUNDLESS / 100:
                return None
            margin, has_price = found
            for row, side in zip(matrix[has_price], sides[has_price], strict=True):
                if not _is_implied(row, settled[0]):
                    settled = np.vstack([settled[0], row]), np.append(settled[1], side - margin)
            is_open = np.array([not _is_implied(row, settled[0]) for row in matrix], bool)
            matrix, sides = matrix[is_open], sides[is_open]
        shares = np.linalg.solve(*settled) * self._unit
        return dict(zip(self._players, shares.tolist(), strict=True))

    def widest_margin(
        self, wanted: _Rows, kept: _Rows, settled: _Rows
    ) -> tuple[float, Mask] | None:
        """With the wanted rows that hold it back. None if the other rows cannot all be kept."""
        count, width = len(wanted[1]), len(self._players) + 1
        matrix = np.vstack([wanted[0], kept[0], settled[0]])
        matrix = np.column_stack([matrix, np.arange(len(matrix)) < count])
        lp = Highs(
            Matrices(
                gain=np.eye(width)[-1],
                offset=0.0,
                lower=np.full(width, -_BOUNDLESS),
                upper=np.full(width, _BOUNDLESS),
                matrix=sparse.csc_array(matrix),
                row_lower=np.append(np.full(count + len(kept[1]), -np.inf), settled[1]),
                row_upper=np.concatenate([wanted[1], kept[1], settled[1]]),
                is_integer=np.zeros(width, bool),
            ),
            presolve="off",
            primal_feasibility_tolerance=1e-6,
        )
        if lp.run(Budget()) is not Ending.SOLVED:
            return None
        return lp.objective, np.abs(lp.prices[:count]) > 1e-9


def _is_implied(row: Floats, others: Floats) -> bool:
    return bool(np.linalg.matrix_rank(np.vstack([others, row]), rtol=1e-9) == len(others))
