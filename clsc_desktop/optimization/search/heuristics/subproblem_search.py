"""Chooses sites by local search on subproblems, at the prices of the master LP."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.heuristics.location import LocationProblem, chosen_sites
from clsc_desktop.optimization.search.heuristics.subproblems import Subproblems, echelons_in
from clsc_desktop.optimization.search.lp.column_generation import ColumnGeneration
from clsc_desktop.optimization.search.lp.relaxation import Relaxation

_CLOSE_ENOUGH = 1e-3
# Prices flatter a closed site: they are those of its first ton. So a change must gain this share
# of the fixed costs that it touches.
_INERTIA = 0.1


class SubproblemSearch:
    def __init__(
        self, master: ColumnGeneration, relaxation: Relaxation, frequency: Floats | None = None
    ) -> None:
        """`frequency` is by facility: the first round starts from those that have most."""
        self._frequency, self._echelons = frequency, echelons_in(relaxation.instance.catalogue)
        self._master, self._relaxation, instance = master, relaxation, relaxation.instance
        self._least, self._most = instance.lower[instance.sites], instance.upper[instance.sites]
        self._lower, self._upper = self._least.copy(), self._most.copy()
        self._rounds = 0

    def choose(self, gain: Floats, budget: Budget) -> bool:
        """Leaves the master LP solved for a new choice of sites, and says whether that worked."""
        master = self._master
        for _, stage in groupby(self._echelons, key=lambda echelon: echelon.is_intermediate):
            subproblems = Subproblems(self._relaxation, gain, master.prices, master.values)
            found = [pair for echelon in stage for pair in subproblems.of(echelon)]
            for problem, places in found:
                is_open = np.clip(
                    self._chosen(problem, places, budget)[places], self._least, self._most
                )
                self._lower[places >= 0] = self._upper[places >= 0] = is_open[places >= 0]
            if found and not self._solve(budget):
                return False
        self._rounds += 1
        return True

    def _chosen(self, problem: LocationProblem, places: Indices, budget: Budget) -> Mask:
        if self._rounds:
            was_open = np.zeros(len(problem.rooms), bool)
            was_open[places[(places >= 0) & (self._upper > 0)]] = True
            inertia = _INERTIA * np.abs(problem.fixed_costs) * np.where(was_open, -1, 1)
            problem = replace(problem, fixed_costs=problem.fixed_costs + inertia)
        elif self._frequency is not None:
            frequency = np.zeros(len(problem.rooms))
            np.maximum.at(frequency, places[places >= 0], self._frequency[places >= 0])
            return chosen_sites(problem, budget, frequency)
        return chosen_sites(problem, budget)

    def _solve(self, budget: Budget) -> bool:
        """Where a rule that the subproblems do not know needs more sites, the LP may add some."""
        lower, upper = (
            bounds[self._relaxation.facilities] for bounds in (self._lower, self._upper)
        )
        return any(
            self._master.with_sites(lower, most, budget, _CLOSE_ENOUGH)
            for most in (upper, self._relaxation.site_bounds[1])
        )
