"""The fewest sites that each pool must open: its least throughput, over its largest capacities.

The least throughput is the value of a dual solution, read from the compiled equations. A flow's
*content* is the throughput of the pool that one unit of it has surely caused. An equation at a
site passes the least content of what arrives on to what leaves, until demand or returns price it.
"""

import numpy as np

from clsc_desktop.optimization.arrays import Floats, Mask
from clsc_desktop.optimization.model.instance import Instance

_MOST_STAGES = 20


def with_fewest_sites(instance: Instance) -> Instance:
    catalogue, lower = instance.catalogue, instance.lower.copy()
    offers, periods = catalogue.throughputs, len(instance.network.periods)
    pools = catalogue.pool.reshape(-1, periods)  # By site and period.
    pool_of_offer = pools[offers.facility // periods, 0]
    is_sent = catalogue.facilities_at_ends[0, offers.flows] == offers.facility
    # With a lag, a flow is the throughput of an earlier period, and tells nothing of its own.
    is_late = catalogue.period_of_flow[offers.flows] != offers.facility % periods
    directions = {sends: _Stages(instance, sends) for sends in np.unique(is_sent).tolist()}
    for of_each_period in np.unique(pools, axis=0):
        is_own = pool_of_offer == of_each_period[0]
        if is_own.any() and not is_late[is_own].any():
            needs = directions[is_sent[is_own][0]].least_throughput(is_own)
            for pool, needed in zip(of_each_period, needs, strict=True):
                largest_first = -np.sort(-instance.site_rooms[catalogue.pool == pool])
                before_each = np.cumsum(largest_first) - largest_first
                lower[instance.counts[pool]] = (before_each < needed * (1 - 1e-7) - 1e-5).sum()
    return instance.within(lower, instance.upper)


class _Stages:
    """The equations at sites, read with the goods (`forward`) or against them."""

    def __init__(self, instance: Instance, forward: bool) -> None:
        catalogue, system = instance.catalogue, instance.system
        self._offers, self._flows = catalogue.throughputs, len(catalogue.flows)
        self._periods, (site_of_row, self._period) = len(instance.network.periods), catalogue.places
        entries, height = system.matrix.tocoo(), len(system.row_upper)
        row, column = entries.row, entries.col
        site_of_row = np.where(system.row_lower == system.row_upper, site_of_row, -1)
        ends = np.full((2, catalogue.rules.width), -2)
        ends[:, : self._flows] = catalogue.flow_ends[:: 1 if forward else -1]
        leaves, arrives = ends[:, column] == site_of_row[row]

        # Each equation is turned so that what arrives is positive.
        sign = np.sign(np.bincount(row, entries.data * arrives, height))
        size = sign[row] * entries.data
        arrives, leaves = arrives & (size > 0), leaves & (size < 0)
        uses = np.bincount(column[arrives], minlength=catalogue.rules.width)
        self._arriving = row[arrives], column[arrives], size[arrives] * uses[column[arrives]]
        self._leaving = row[leaves], column[leaves], -size[leaves]
        # Whatever else may stand in for an arrival, such as stock or a shortage, does its most.
        upper, others = np.zeros(catalogue.rules.width), (size > 0) & ~arrives
        upper[instance.variable] = instance.upper
        upper[: self._flows] = instance.flow_upper
        help_ = np.bincount(row[others], size[others] * upper[column[others]], height)
        self._side = sign * np.where(sign != 0, system.row_upper, 0.0) - help_
        is_last = np.bincount(row[leaves], minlength=height) == 0
        self._side[is_last] = self._side[is_last].clip(0.0)

    def least_throughput(self, is_own: Mask) -> Floats:
        """By period, of the facilities behind these offers."""
        own, weights = self._offers.flows[is_own], self._offers.weights[is_own]
        content = np.full(self._flows, weights.max())  # It only falls from here.
        for _ in range(_MOST_STAGES):
            rows, flows, sizes = self._arriving
            prices = np.full(len(self._side), np.inf)
            np.minimum.at(prices, rows, content[flows] / sizes)
            prices[np.isinf(prices)] = 0.0
            rows, flows, sizes = self._leaving
            passed_on = np.bincount(flows, prices[rows] * sizes, self._flows).astype(float)
            passed_on[own] = weights
            if (passed_on >= content).all():
                return np.bincount(self._period, prices * self._side, self._periods).astype(float)
            content = np.minimum(content, passed_on)
        return np.zeros(self._periods)
