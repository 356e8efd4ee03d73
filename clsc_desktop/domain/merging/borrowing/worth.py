"""What an output is worth to a company, after all that it costs to turn it into money."""

from collections.abc import Iterator
from statistics import fmean

from clsc_desktop.domain.network.keys import USED_PRODUCT, Item, Lane, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR, SUPPLIER
from clsc_desktop.domain.tables.columns import UNLIMITED

_Path = tuple[Item, ...]  # The items that led here, so that a loop of recipes ends.


class Valuation:
    """An estimate without solving, for a mean period. Each item takes its best way in full."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._runs = {
            (key.site, key.item): (key.period, process)
            for key, process in network.processes.items()
            if network.sites[key.site].role == PROCESSOR
        }

    def worth(self, item: Item, path: _Path = ()) -> float | None:
        """Of one unit where it is made. None if the company has no use for it either."""
        return None if item in path else max(self._ways(item, (*path, item)), default=None)

    def _ways(self, item: Item, path: _Path) -> Iterator[float]:
        network = self._network
        if prices := [row.price for key, row in network.outlets.items() if key.item == item.label]:
            yield fmean(prices)
        elif any(item.name in chain.parts for chain in network.chains.values()):
            yield self._price_of(item)
        volume = self._volume(item)
        for (site, _), (period, process) in self._runs.items():
            if item not in process.inputs:
                continue
            values = [self.worth(output, path) for output in process.outputs]
            if None in values:
                continue
            gain = sum(
                (v or 0.0) * n for v, n in zip(values, process.outputs.values(), strict=True)
            )
            bought = sum(self._price_of(i) * n for i, n in process.inputs.items() if i != item)
            facility = network.facilities[SitePeriod(site, period)]
            runs = min(
                volume / process.inputs[item], facility.capacity, process.capacity or UNLIMITED
            )
            cost = (
                facility.unit_cost + process.unit_cost + (facility.fixed_cost / runs if runs else 0)
            )
            if network.is_a_partners(site):  # The company pays its fee, or else its loss.
                cost = max(cost, facility.fee + process.fee)
            yield (gain - bought - cost) / process.inputs[item] - self._freight(item, site)

    def _volume(self, item: Item, path: _Path = ()) -> float:
        network = self._network
        if item.kind == USED_PRODUCT:
            returns = (
                row.prior_returns
                + network.chain_of(key.site).collection_rates[key.item] * row.demand
                for key, row in network.demands.items()
                if key.item == item.name
            )
            return sum(returns) / len(network.periods)
        made = (
            recipe.outputs[item] * self._volume(main, (*path, item)) / recipe.inputs[main]
            for recipe in network.recipes.values()
            if item in recipe.outputs and item not in path
            for main in list(recipe.inputs)[:1]
        )
        return max(made, default=0.0)

    def _price_of(self, item: Item) -> float:
        network = self._network
        offers = (
            row.price
            for key, row in network.offers.items()
            if key.item == item.name and network.sites[key.site].role == SUPPLIER
        )
        return min(offers, default=0.0)

    def _freight(self, item: Item, destination: str) -> float:
        """For one unit, in full loads, as a mean over the sites that make it."""
        network, rates = self._network, []
        makers = {site for (site, _), (_, run) in self._runs.items() if item in run.outputs}
        for origin in sorted(makers):
            quotes = (
                rate + route.cost_per_trip / network.vehicles[vehicle].capacity
                for vehicle, route in network.lanes.get(Lane(origin, destination), {}).items()
                if (rate := route.rate_for(item)) is not None
            )
            if (least := 0.0 if origin == destination else min(quotes, default=None)) is not None:
                rates.append(least)
        return fmean(rates or [0.0]) * network.weight_of(item.name)
