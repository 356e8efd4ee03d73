"""Splits the choice of sites into small markets, with an LP's prices for all the rest."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from clsc_desktop.domain.keys import SitePeriod
from clsc_desktop.domain.roles import ROLES, Side
from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS
from clsc_desktop.optimization.model.site_rules import SITE_RULES
from clsc_desktop.optimization.search.core import Core
from clsc_desktop.optimization.search.location import Market

# What a market decides itself, and so takes no price for.
_OWN_RULES = ("capacity", "site_count", *(rule.__name__ for rule in SITE_RULES))
_INNER_RULES = ("passing_on", "balance", "recovery")  # These tie a site's two sides together.


class Markets:
    def __init__(self, core: Core, gain: Floats, prices: Floats, values: Floats) -> None:
        """`gain`, the rows' `prices` and the `values` are those of the core's LP."""
        self._core, self._instance = core, core.instance
        instance, catalogue = core.instance, core.instance.catalogue
        rules = catalogue.rules
        is_priced = np.zeros(len(prices), bool)
        is_priced[: len(rules.row_labels)] = ~rules.rows_of(_OWN_RULES)
        self._losses = core.variable_losses(gain, prices * is_priced)
        self._flows, _, self._handled, self._facility, _ = catalogue.throughputs
        network = instance.network
        self._roles = np.array([network.sites[key.site].role for key in network.facilities])
        self._costs = self._costs_through_the_site(self._tons(values))

    def of(self, role: str, values: Floats) -> Iterator[tuple[Market, Indices]]:
        """The markets of a role, for the tons that it has in `values`.

        With each comes its site for every facility of the network, or −1.
        """
        catalogue, tons = self._instance.catalogue, self._tons(values)[self._flows]
        sends = ROLES[role].throughput is Side.SENT
        ends = (catalogue.receiving if sends else catalogue.sending)[self._flows]
        clients = np.unique(ends, return_inverse=True)[1]
        roles = self._roles[self._facility]
        is_own = roles == role
        elsewhere = np.full(len(clients), np.inf)
        if ROLES[role].passes_on:  # Goods may then bypass it.
            is_rival = (roles != role) & self._is_usable(self._tons(values))[self._flows]
            is_rival &= np.isin(clients, clients[is_own])
            np.minimum.at(elsewhere, clients[is_rival], self._losses[self._flows[is_rival]])
            tons = tons * (is_own | is_rival)
        else:
            tons = tons * is_own
        wanted = np.bincount(clients, tons, len(clients)).astype(float)
        offers = np.flatnonzero(
            is_own & (wanted[clients] > NEGLIGIBLE_TONS) & np.isfinite(self._costs)
        )
        market_of = _joined(self._instance.deciders[self._facility[offers]], clients[offers])
        for market in np.unique(market_of).tolist():
            yield self._market(offers[market_of == market], clients, wanted, elsewhere)

    def _market(
        self, offers: Indices, client_of: Indices, wanted: Floats, elsewhere: Floats
    ) -> tuple[Market, Indices]:
        instance, facilities = self._instance, self._facility[offers]
        sites, rows = np.unique(instance.deciders[facilities], return_inverse=True)
        clients, first_offers, columns = np.unique(
            client_of[offers], return_index=True, return_inverse=True
        )
        costs = np.full((len(sites), len(clients)), np.inf)
        costs[rows, columns] = self._costs[offers]
        membership = sparse.csr_array((instance.deciders == sites[:, None]).astype(float))
        # Where one decision holds for several periods, the busiest of them sets the room.
        period = facilities[first_offers] % len(instance.network.periods)
        by_period = np.bincount(period, wanted[clients])
        evenness = by_period[by_period > 0].mean() / by_period.max()
        can_open = instance.upper[instance.sites]
        is_free = np.ones(len(instance.sites), bool)
        is_free[self._core.facilities] = False
        may_close = (instance.lower[instance.sites] < 1) & ~is_free
        groups, most_open = self._groups()
        market = Market(
            costs=costs,
            wanted=wanted[clients],
            elsewhere=elsewhere[clients],
            rooms=membership @ (instance.site_rooms * can_open) * evenness,
            fixed_costs=membership @ self._fixed_costs(),
            must_open=membership @ may_close.astype(float) == 0,
            groups=(groups @ membership.T).toarray(),
            most_open=most_open,
        )
        position = np.searchsorted(sites, instance.deciders)
        return market, np.where(np.isin(instance.deciders, sites), position, -1)

    def _fixed_costs(self) -> Floats:
        """By facility. A change costs as if it were made at once, and for good."""
        network, rules = self._instance.network, self._instance.catalogue.rules
        losses = np.nan_to_num(self._losses, posinf=0.0)
        costs = dict(zip(network.facilities, losses[rules.columns["open"]], strict=True))
        for change, sign, existing in (("opens", 1, False), ("closes", -1, True)):
            for key, loss in zip(rules.keys[change], losses[rules.columns[change]], strict=True):
                if (
                    key.period == network.periods[0]
                    and network.sites[key.site].existing == existing
                ):
                    costs[key] += sign * loss
        return np.array(list(costs.values()))

    def _groups(self) -> tuple[sparse.csr_array, Floats]:
        rules, system = self._instance.catalogue.rules, self._instance.system
        rows = np.flatnonzero(rules.rows_of(["max_open"]))
        return system.matrix[rows][:, rules.columns["open"]], system.row_upper[rows]

    def _tons(self, values: Floats) -> Floats:
        return np.bincount(self._instance.variable, values).astype(float)

    def _is_usable(self, tons: Floats) -> Mask:
        """By variable: false for a flow whose throughput is that of an idle site."""
        is_busy = np.bincount(self._facility, tons[self._flows]) > NEGLIGIBLE_TONS
        is_usable = np.ones(len(tons), bool)
        is_usable[self._flows] = is_busy[self._facility]
        return is_usable

    def _costs_through_the_site(self, tons: Floats) -> Floats:
        """Of each throughput flow, with the best way in or out on the site's other side.

        An LP's prices at an idle site mean nothing, and on such a way through it they cancel.
        """
        catalogue, rules = self._instance.catalogue, self._instance.catalogue.rules
        rows = np.flatnonzero(rules.rows_of(_INNER_RULES))
        entries = self._instance.system.matrix[rows].tocoo()
        row, column, size = entries.row, entries.col, np.abs(entries.data)
        position = {key: number for number, key in enumerate(self._instance.network.facilities)}
        keys = (rules.row_labels[number].key for number in rows)
        home = np.array([position[SitePeriod(key.site, key.period)] for key in keys], np.intp)
        owner = np.full(rules.width, -1)
        owner[self._flows] = owner[self._handled] = self._facility
        is_throughput = owner[column] == home[row]
        is_way = (column < len(catalogue.flows)) | np.isin(column, rules.columns["disposal"])
        is_way &= ~is_throughput & self._is_usable(tons)[column]
        best_way = np.full(len(rows), np.inf)
        np.minimum.at(best_way, row[is_way], self._losses[column[is_way]])
        best_way = np.maximum(np.nan_to_num(best_way, posinf=0.0), 0.0)
        extra = np.bincount(column, is_throughput * size * best_way[row], rules.width)
        losses = self._losses + extra
        return np.asarray(losses[self._flows] + losses[self._handled], float)


def _joined(sites: Indices, clients: Indices) -> Indices:
    """For each pair, the lowest site that any chain of shared sites and clients leads to."""
    lowest = sites
    while True:
        before = lowest
        for ends in (clients, sites):
            of_end = np.full(ends.max(initial=0) + 1, np.iinfo(np.intp).max)
            np.minimum.at(of_end, ends, lowest)
            lowest = of_end[ends]
        if np.array_equal(before, lowest):
            return lowest
