"""The relaxation: the model without trips, in which only open/close is a whole number."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Indices, Mask, ranks
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.branch_and_bound import WHOLE, Tree
from clsc_desktop.optimization.search.lp.highs import Ending, Highs
from clsc_desktop.optimization.search.lp.program import Formulation

_LINK_ROUNDS = 6
_KERNEL_CHOICES = 4
_INTERIOR_POINT_COLUMNS = 60_000  # From here on it beats the simplex method from a cold start.


class Relaxation:
    def __init__(
        self,
        formulation: Formulation,
        lower: Floats,
        upper: Floats,
        links: Indices | None = None,
        perturbation: Floats | None = None,
    ) -> None:
        """`perturbation` is a further gain, which only the master LP heeds."""
        self.perturbation = np.zeros(len(upper)) if perturbation is None else perturbation
        self.formulation, self.instance = formulation, formulation.instance
        self.lower, self.upper = lower, upper
        self.links = np.zeros(0, np.intp) if links is None else links
        self.program = formulation.relaxed(lower, upper, links=self.links)
        matrices = self.program.matrices
        # A site that costs nothing here, and that no rule ties, is simply opened when it is used.
        is_priced = formulation.per_unit[:, self.program.columns].any(axis=0)
        is_site = np.isin(self.program.columns, self.instance.sites)
        is_tied = np.isin(
            self.program.columns, self.instance.sites[self.instance.catalogue.is_tied]
        )
        is_perturbed = self.perturbation[self.program.columns] != 0
        self.sites = np.flatnonzero(is_site & (is_priced | is_tied | is_perturbed))
        self._is_linked = (is_priced | is_tied)[self.sites]
        self.site_bounds = matrices.lower[self.sites], matrices.upper[self.sites]
        # The site of each entry in `sites`, by its place among the network's facilities.
        self.facilities = np.searchsorted(self.instance.sites, self.program.columns[self.sites])
        self._values = self._reduced_costs = np.zeros(self.instance.width)
        self._in_use = np.zeros(self.instance.width, bool)

    @cached_property
    def lp(self) -> Highs:
        return Highs(self.program.matrices)

    def tree(self, cutoff: Callable[[], float]) -> Tree:
        """Branches on how many sites of a pool are open, and only then on which."""
        pools, matrices = self.instance.catalogue.pool, self.program.matrices
        free = np.bincount(pools[self.facilities], minlength=len(self.instance.counts))
        counts = self.instance.counts[(free > 1) & (free == np.bincount(pools))]
        counts = np.searchsorted(self.program.columns, counts)
        lower, upper = self.site_bounds
        lower, upper = (
            np.append(lower, matrices.lower[counts]),
            np.append(upper, matrices.upper[counts]),
        )
        return Tree(self.lp, np.append(self.sites, counts), lower, upper, cutoff, len(self.sites))

    def relax(self, budget: Budget) -> tuple[Floats | None, float]:
        """The LP's solution, if it has one in time, and its bound."""
        if len(self.program.columns) > _INTERIOR_POINT_COLUMNS:
            self.lp.set(solver="ipm")
        ending = self.lp.run(budget, confirm=True)
        self.lp.set(solver="simplex")
        return self._remember() if ending is Ending.SOLVED else None, self.lp.bound(ending)

    def tightenings(self, budget: Budget) -> Iterator[float]:
        """The LP's bound after each round of adding the links that its solution breaks."""
        for _ in range(_LINK_ROUNDS):
            broken = self.broken_links(self._values)
            if not len(broken):
                return
            self.links = np.concatenate([self.links, broken])
            width = len(self.program.matrices.gain)
            self.lp.add_rows(self.formulation.link_rows(self.program.columns, broken, width))
            ending = self.lp.run(budget, confirm=True)
            if ending is Ending.SOLVED:
                self._remember()
            yield self.lp.bound(ending)
            if ending is not Ending.SOLVED:
                return

    def shortlist(self, wanted: Mask, breadth: float) -> Floats:
        """Upper bounds that shut all shipments but those in use and the next best few."""
        if not self._in_use.any():
            self._remember()
        count = self.instance.catalogue.count
        kept = (wanted | self._in_use)[:count]
        reduced_costs = np.where(
            kept | (self.upper[:count] <= 0), np.inf, self._reduced_costs[:count]
        )
        kept[np.argsort(reduced_costs, kind="stable")[: int(breadth * kept.sum())]] = True
        upper = self.upper.copy()
        upper[:count] *= kept
        return upper

    def kernel(self, wanted: Mask) -> "Relaxation":
        """A restriction that still leaves each site a few ways to send and receive each item."""
        catalogue, count = self.instance.catalogue, self.instance.catalogue.count
        reduced_costs = np.where(self.upper[:count] > 0, self._reduced_costs[:count], np.inf)
        # Each flow's best vehicle.
        leading = np.flatnonzero(ranks(catalogue.flow, reduced_costs) == 0)
        wanted = wanted.copy()
        for ends in (catalogue.sending, catalogue.receiving):
            places = ranks(ends[catalogue.flow[leading]], reduced_costs[leading])
            wanted[leading[places < _KERNEL_CHOICES]] = True
        return Relaxation(self.formulation, self.lower, self.shortlist(wanted, 0.1), self.links)

    def dive(self, budget: Budget) -> Floats | None:
        """Rounds the most decided sites and solves again, until all are whole."""
        lower, upper = (bounds.copy() for bounds in self.site_bounds)
        rounded = np.zeros(0, np.intp)
        while True:
            self.lp.set_bounds(self.sites, lower, upper)
            ending = self.lp.run(budget)
            if ending is Ending.INFEASIBLE and (lower[rounded] == 0).any():
                lower[rounded] = upper[rounded] = 1.0
                continue
            if ending is not Ending.SOLVED:
                return None
            values = self.lp.values
            opening = values[self.sites]
            undecided = np.flatnonzero((opening > WHOLE) & (opening < 1 - WHOLE) & (lower < upper))
            if not len(undecided):
                return self.program.spread(values)
            order = np.argsort(-np.abs(opening[undecided] - 0.5), kind="stable")
            rounded = undecided[order[: math.ceil(len(order) / 10)]]
            lower[rounded] = upper[rounded] = np.round(opening[rounded])

    def variable_reduced_costs(self, gain: Floats, prices: Floats) -> Floats:
        """Reduced costs at the rules' prices, by variable: a flow has its best vehicle's."""
        columns, instance = self.program.columns, self.instance
        by_column = -gain - (prices @ instance.rows[0])[columns]
        reduced_costs = np.full(instance.catalogue.rules.width, np.inf)
        np.minimum.at(reduced_costs, instance.variable[columns], by_column)
        return reduced_costs

    def adopt(self, values: Floats, reduced_costs: Floats) -> None:
        """Takes another LP's solution as its own, for the shortlists."""
        self._values, self._reduced_costs = values, reduced_costs
        self._in_use |= values > 0

    def _remember(self) -> Floats:
        self.adopt(self.program.spread(self.lp.values), self.program.spread(self.lp.reduced_costs))
        return self._values

    def broken_links(self, values: Floats) -> Indices:
        instance, catalogue = self.instance, self.instance.catalogue
        flows = np.bincount(catalogue.flow, values[: catalogue.count], len(catalogue.flows))
        opening = np.ones(len(instance.sites) + 1)  # The last entry is for flows with no gate.
        linked = self.facilities[self._is_linked]
        opening[linked] = values[instance.sites[linked]]
        allowed = instance.flow_upper * opening[catalogue.flow_gates]
        return np.flatnonzero(flows > allowed * 1.02 + 1e-4)
