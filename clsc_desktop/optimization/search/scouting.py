"""Chooses the sites of a vast network, by a local search in each market at an LP's prices."""

from dataclasses import replace
from itertools import groupby

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.core import Core
from clsc_desktop.optimization.search.location import Market, chosen_sites
from clsc_desktop.optimization.search.markets import Markets, echelons_in
from clsc_desktop.optimization.search.sieve import Sieve

_CLOSE_ENOUGH = 1e-3
# Prices flatter a closed site: they are those of its first ton. So a change must gain this share
# of the fixed costs that it touches.
_INERTIA = 0.1


class Scout:
    def __init__(self, sieve: Sieve, core: Core, favour: Floats | None = None) -> None:
        """`favour` is by facility: the first round starts from those that have most."""
        self._favour, self._echelons = favour, echelons_in(core.instance.catalogue)
        self._sieve, self._core, instance = sieve, core, core.instance
        self._least, self._most = instance.lower[instance.sites], instance.upper[instance.sites]
        self._lower, self._upper = self._least.copy(), self._most.copy()
        self._rounds = 0

    def choose(self, gain: Floats, budget: Budget) -> bool:
        """Leaves the sieve solved for a new choice of sites, and says whether that worked."""
        sieve = self._sieve
        for _, stage in groupby(self._echelons, key=lambda echelon: echelon.is_intermediate):
            markets = Markets(self._core, gain, sieve.prices, sieve.values)
            found = [pair for echelon in stage for pair in markets.of(echelon)]
            for market, places in found:
                is_open = np.clip(
                    self._chosen(market, places, budget)[places], self._least, self._most
                )
                self._lower[places >= 0] = self._upper[places >= 0] = is_open[places >= 0]
            if found and not self._solve(budget):
                return False
        self._rounds += 1
        return True

    def _chosen(self, market: Market, places: Indices, budget: Budget) -> Mask:
        if self._rounds:
            was_open = np.zeros(len(market.rooms), bool)
            was_open[places[(places >= 0) & (self._upper > 0)]] = True
            inertia = _INERTIA * np.abs(market.fixed_costs) * np.where(was_open, -1, 1)
            market = replace(market, fixed_costs=market.fixed_costs + inertia)
        elif self._favour is not None:
            favour = np.zeros(len(market.rooms))
            np.maximum.at(favour, places[places >= 0], self._favour[places >= 0])
            return chosen_sites(market, budget, favour)
        return chosen_sites(market, budget)

    def _solve(self, budget: Budget) -> bool:
        """Where a rule that the markets do not know needs more sites, the LP may add some."""
        lower, upper = (bounds[self._core.facilities] for bounds in (self._lower, self._upper))
        return any(
            self._sieve.with_sites(lower, most, budget, _CLOSE_ENOUGH)
            for most in (upper, self._core.site_bounds[1])
        )
