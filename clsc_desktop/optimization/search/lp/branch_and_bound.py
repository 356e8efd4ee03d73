"""Branch and bound on a warm LP.

HiGHS's own search spends a second on cuts before it branches. With a few dozen open/close
decisions and an LP that re-solves in a millisecond, plain branching is done by then.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Ending, Highs

WHOLE = 1e-9
_PLUNGE_EVERY = 12
_MOST_BOXES = 4
_DOWN, _UP = 0, 1


@dataclass(order=True)
class Node:
    rank: tuple[float, int]
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    basis: Any = field(default=None, compare=False)
    branch: tuple[int, int, float] | None = field(default=None, compare=False)  # Side, which, step.

    @property
    def bound(self) -> float:
        return -self.rank[0]


class Tree:
    """`cutoff` gives the objective that a node must beat to be worth solving.

    The `integers` from position `urgent` on are branched on first.
    """

    def __init__(
        self,
        lp: Highs,
        integers: Indices,
        lower: Floats,
        upper: Floats,
        cutoff: Callable[[], float],
        urgent: int,
    ) -> None:
        self._lp, self.integers, self._cutoff, self._urgent = lp, integers, cutoff, urgent
        self._order = itertools.count()
        self._open = [Node((-math.inf, next(self._order)), lower, upper)]
        self._whole: list[Node] = []  # Solved to whole numbers, so there is nothing to branch on.
        self._dropped = -math.inf
        self._pseudocosts = np.zeros((2, len(integers)))
        self._trials = np.zeros((2, len(integers)))
        self.solved_nodes = 0

    @property
    def bound(self) -> float:
        """No solution anywhere in the tree is better."""
        nodes = (*self._open[:1], *self._whole)
        return max([self._dropped, *(node.bound for node in nodes)])

    def unsettled_boxes(self) -> tuple[list[Node], float]:
        """A few boxes that hold all nodes above the cutoff, and a bound for all outside them."""
        nodes, cutoff = (*self._open, *self._whole), self._cutoff()
        inside = sorted(node for node in nodes if node.bound > cutoff)
        outside = max([self._dropped, *(node.bound for node in nodes if node.bound <= cutoff)])
        if len(inside) > _MOST_BOXES:
            lower, upper = (
                np.min([n.lower for n in inside], 0),
                np.max([n.upper for n in inside], 0),
            )
            inside = [Node(inside[0].rank, lower, upper)]
        return inside, outside

    def solutions(
        self, budget: Budget, most_nodes: float, all_rivals: bool = False
    ) -> Iterator[Floats]:
        """Whole-number solutions, until no open node beats both them and the cutoff.

        With `all_rivals` it goes on to the others above the cutoff, unless there are many.
        """
        last, rounds = self.solved_nodes + most_nodes, itertools.count()
        while self._open and self._open[0].bound > max(
            self._cutoff(), self._good_enough(all_rivals)
        ):
            # Best first raises the bound; an occasional plunge to a leaf finds plans.
            plunging = next(rounds) % _PLUNGE_EVERY == 0
            node: Node | None = heapq.heappop(self._open)
            while node is not None:
                ending = self._solve(node, budget) if self.solved_nodes < last else Ending.CUT_SHORT
                if ending is Ending.CUT_SHORT:
                    heapq.heappush(self._open, node)
                    return
                if ending is Ending.INFEASIBLE:
                    break
                values = self._lp.values
                was_whole = len(self._whole)
                node = self._branch(node, values[self.integers], plunging)
                if len(self._whole) > was_whole:
                    yield values

    def _good_enough(self, all_rivals: bool) -> float:
        bounds = sorted((node.bound for node in self._whole), reverse=True)
        rivals_wanted = _MOST_BOXES if all_rivals else 0
        return bounds[rivals_wanted] if len(bounds) > rivals_wanted else -math.inf

    def _solve(self, node: Node, budget: Budget) -> Ending:
        self._lp.set_bounds(self.integers, node.lower, node.upper)
        if node.basis is not None:
            self._lp.start_from_basis(node.basis)
        self.solved_nodes += 1
        return self._lp.run(budget)

    def _branch(self, node: Node, values: Floats, plunging: bool) -> Node | None:
        """Files the node's children, and returns the one to solve at once, if any."""
        objective = min(self._lp.objective, node.bound)
        if node.branch:
            side, which, step = node.branch
            self._pseudocosts[side, which] += (node.bound - objective) / step
            self._trials[side, which] += 1
        if objective <= self._cutoff():
            self._dropped = max(self._dropped, objective)
            return None
        fractions = values - np.floor(values + WHOLE)
        candidates = np.flatnonzero((fractions > WHOLE) & (node.lower < node.upper))
        if not len(candidates):
            self._whole.append(Node((-objective, next(self._order)), node.lower, node.upper))
            return None
        if candidates[-1] >= self._urgent:
            candidates = candidates[candidates >= self._urgent]
        which = self._most_telling(candidates, fractions[candidates])
        basis, children = self._lp.basis, []
        for side, step in ((_DOWN, fractions[which]), (_UP, 1 - fractions[which])):
            lower, upper = node.lower.copy(), node.upper.copy()
            if side == _DOWN:
                upper[which] = math.floor(values[which])
            else:
                lower[which] = math.floor(values[which]) + 1
            rank = (-objective, next(self._order))
            children.append(Node(rank, lower, upper, basis, (side, which, max(step, 1e-3))))
        likelier = _UP if fractions[which] > 0.3 else _DOWN
        follower = children.pop(likelier) if plunging else None
        for child in children:
            heapq.heappush(self._open, child)
        if follower:
            follower.basis = None  # The LP is there already.
        return follower

    def _most_telling(self, candidates: Indices, fractions: Floats) -> int:
        """The variable whose branches have cost the most so far, on both sides."""
        average = (self._pseudocosts.sum(1) + 1e-9) / np.maximum(self._trials.sum(1), 1)
        trials = self._trials[:, candidates]
        rates = np.where(
            trials, self._pseudocosts[:, candidates] / np.maximum(trials, 1), average[:, None]
        )
        down, up = np.maximum(rates * [fractions, 1 - fractions], 1e-6 * average[:, None])
        return int(candidates[np.argmax(down * up)])
