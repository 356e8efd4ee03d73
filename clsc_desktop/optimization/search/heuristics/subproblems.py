"""Splits the choice of sites into small location problems, with an LP's prices for all the rest.

Only the compiled model tells what kind of site is which. An *offer* is a flow that counts in a
facility's throughput. Its *client* is the flow's other end, such as one customer's product in one
period. Facilities that have clients in common make up one problem.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.optimization.arrays import Floats, Indices, Mask
from clsc_desktop.optimization.model.catalogue import NEGLIGIBLE_TONS, Catalogue
from clsc_desktop.optimization.model.rule import Scope
from clsc_desktop.optimization.model.rules.sites import max_open
from clsc_desktop.optimization.search.heuristics.location import LocationProblem
from clsc_desktop.optimization.search.lp.relaxation import Relaxation


class Echelon(NamedTuple):
    """Facilities that stand at the same place in the flow of goods."""

    is_intermediate: bool  # They are other facilities' clients, so goods may also bypass them.
    sends: bool  # Their throughput is what they send, and not what they receive.
    has_offer: Mask


def echelons_in(catalogue: Catalogue) -> list[Echelon]:
    """The intermediate ones first, since they are the others' clients."""
    offers, pool = catalogue.throughputs, catalogue.pool
    at_origin, at_destination = catalogue.facilities_at_ends[:, offers.flows]
    is_sent = at_origin == offers.facility
    client_facilities = np.where(is_sent, at_destination, at_origin)
    is_client = np.isin(pool[offers.facility], pool[client_facilities[client_facilities >= 0]])
    echelons = (
        Echelon(is_intermediate, sends, (is_client == is_intermediate) & (is_sent == sends))
        for is_intermediate in (True, False)
        for sends in (True, False)
    )
    return [echelon for echelon in echelons if echelon.has_offer.any()]


class _Clients(NamedTuple):
    of_offer: Indices
    wanted: Floats  # By client: the tons that it has in the LP.
    elsewhere: Floats  # By client: what a ton costs from another echelon.


class Subproblems:
    def __init__(
        self, relaxation: Relaxation, gain: Floats, prices: Floats, values: Floats
    ) -> None:
        """`gain`, the rows' `prices` and the `values` are those of the relaxation's LP."""
        self._relaxation, self._instance = relaxation, relaxation.instance
        rules, self._offers = (
            relaxation.instance.catalogue.rules,
            relaxation.instance.catalogue.throughputs,
        )
        is_priced = np.zeros(len(prices), bool)  # What a problem decides itself has no price.
        is_priced[: len(rules.row_labels)] = ~rules.rows_within(Scope.SITES)
        self._cost_of_variable = relaxation.variable_reduced_costs(gain, prices * is_priced)
        tons_of_variable = np.bincount(relaxation.instance.variable, values).astype(float)
        self._tons_of_offer = tons_of_variable[self._offers.flows]
        is_busy = np.bincount(self._offers.facility, self._tons_of_offer) > NEGLIGIBLE_TONS
        self._is_offer_of_a_busy_site = is_busy[self._offers.facility]
        self._cost_of_offer = self._costs_through_the_site()

    def of(self, echelon: Echelon) -> Iterator[tuple[LocationProblem, Indices]]:
        """With each problem comes, for every facility of the network, its site there or −1."""
        clients = self._clients_of(echelon)
        is_wanted = clients.wanted[clients.of_offer] > NEGLIGIBLE_TONS
        offers = np.flatnonzero(echelon.has_offer & is_wanted & np.isfinite(self._cost_of_offer))
        deciders = self._instance.deciders[self._offers.facility[offers]]
        component = _components(deciders, clients.of_offer[offers])
        for number in np.unique(component).tolist():
            yield self._problem(offers[component == number], clients)

    def _clients_of(self, echelon: Echelon) -> _Clients:
        catalogue, flows = self._instance.catalogue, self._offers.flows
        ends = (catalogue.receiving if echelon.sends else catalogue.sending)[flows]
        client = np.unique(ends, return_inverse=True)[1]
        is_rival = ~echelon.has_offer & self._is_offer_of_a_busy_site & echelon.is_intermediate
        is_rival &= np.isin(client, client[echelon.has_offer])
        elsewhere = np.full(len(client), np.inf)
        np.minimum.at(elsewhere, client[is_rival], self._cost_of_variable[flows[is_rival]])
        tons = self._tons_of_offer * (echelon.has_offer | is_rival)
        return _Clients(client, np.bincount(client, tons, len(client)).astype(float), elsewhere)

    def _problem(self, offers: Indices, clients: _Clients) -> tuple[LocationProblem, Indices]:
        instance, facility_of_offer = self._instance, self._offers.facility[offers]
        sites, site_of_offer = np.unique(instance.deciders[facility_of_offer], return_inverse=True)
        served, first_offer, client_of_offer = np.unique(
            clients.of_offer[offers], return_index=True, return_inverse=True
        )
        costs = np.full((len(sites), len(served)), np.inf)
        costs[site_of_offer, client_of_offer] = self._cost_of_offer[offers]
        by_site = sparse.csr_array((instance.deciders == sites[:, None]).astype(float))
        # Where one decision holds for several periods, the busiest of them sets the room.
        period = facility_of_offer[first_offer] % len(instance.network.periods)
        by_period = np.bincount(period, clients.wanted[served])
        evenness = by_period[by_period > 0].mean() / by_period.max()
        may_close = np.zeros(len(instance.sites))
        may_close[self._relaxation.facilities] = self._relaxation.site_bounds[0] < 1
        rules, system = instance.catalogue.rules, instance.system
        limits = np.flatnonzero(rules.rows_of([max_open]))
        problem = LocationProblem(
            costs=costs,
            wanted=clients.wanted[served],
            elsewhere=clients.elsewhere[served],
            rooms=by_site @ (instance.site_rooms * instance.upper[instance.sites]) * evenness,
            fixed_costs=by_site @ self._fixed_costs(),
            must_open=by_site @ may_close == 0,
            groups=(system.matrix[limits][:, rules.columns["open"]] @ by_site.T).toarray(),
            most_open=system.row_upper[limits],
        )
        site_of_facility = np.searchsorted(sites, instance.deciders)
        return problem, np.where(np.isin(instance.deciders, sites), site_of_facility, -1)

    def _fixed_costs(self) -> Floats:
        """By facility. A change costs as if it were made at once, and for good."""
        network, rules = self._instance.network, self._instance.catalogue.rules
        prices = np.nan_to_num(self._cost_of_variable, posinf=0.0)
        costs = dict(zip(network.facilities, prices[rules.columns["open"]], strict=True))
        for change, sign, existing in (("opens", 1, False), ("closes", -1, True)):
            for key, price in zip(rules.keys[change], prices[rules.columns[change]], strict=True):
                is_a_change = network.sites[key.site].existing == existing
                if is_a_change and key.period == network.periods[0]:
                    costs[key] += sign * price
        return np.array(list(costs.values()))

    def _costs_through_the_site(self) -> Floats:
        """Of each offer, with the best way in or out on the site's other side.

        An LP's prices at an idle site mean nothing, and on such a way through it they cancel.
        """
        instance, offers, rules = self._instance, self._offers, self._instance.catalogue.rules
        balances = np.setdiff1d(np.flatnonzero(rules.rows_within(Scope.BALANCE)), offers.rows)
        number_of = {key: number for number, key in enumerate(instance.network.facilities)}
        keys = (rules.row_labels[row].key for row in balances)
        home = np.array([number_of[SitePeriod(key.site, key.period)] for key in keys], np.intp)
        entries = instance.system.matrix[balances].tocoo()
        balance, variable = entries.row, entries.col

        counted_at = np.full(rules.width, -1)
        counted_at[offers.flows] = counted_at[offers.handled] = offers.facility
        is_throughput = counted_at[variable] == home[balance]
        is_way = np.zeros(rules.width, bool)
        is_way[rules.columns["flow"]] = is_way[rules.columns["disposal"]] = True
        is_way[offers.flows] = self._is_offer_of_a_busy_site
        ways = is_way[variable] & ~is_throughput
        best_way = np.full(len(balances), np.inf)
        np.minimum.at(best_way, balance[ways], self._cost_of_variable[variable[ways]])
        best_way = np.maximum(np.nan_to_num(best_way, posinf=0.0), 0.0)
        other_side = is_throughput * np.abs(entries.data) * best_way[balance]
        costs = self._cost_of_variable + np.bincount(variable, other_side, rules.width)
        return np.asarray(costs[offers.flows] + offers.weights * costs[offers.handled], float)


def _components(sites: Indices, clients: Indices) -> Indices:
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
