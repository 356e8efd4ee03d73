"""Follows the returned weight to its ends.

Goods that meet at a site mix evenly, and a run divides its inputs among its outputs by weight.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.domain.network.keys import PART, PRODUCT, Goods, Item, Position
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, DEPOT, PLANT, SUPPLIER
from clsc_desktop.domain.plan import Plan, Shipment

ENDS = REUSED, RECYCLED, SOLD, DISPOSED_OF, LOST, UNCOLLECTED = (
    "Reused", "Recycled into own products", "Sold", "Disposed of", "Lost in processing",
    "Not collected",
)  # fmt: skip
_Target: TypeAlias = Position | str  # Another place, or an end.
_MOST_ROUNDS = 10_000
_CRUMB = 1e-10  # Of all that is collected.


@dataclass(frozen=True)
class Circularity:
    """In weight."""

    collected: float
    ends: Mapping[str, float]  # They sum to all that comes back.
    bought_new: float  # From suppliers.
    unlisted: float = 0.0  # What the plants' products weigh beyond their parts. It counts as new.

    @property
    def returned(self) -> float:
        return self.collected + self.ends[UNCOLLECTED]

    @property
    def collection_rate(self) -> float | None:
        """The share of the returns that is collected."""
        return self.collected / self.returned if self.returned else None

    @property
    def recycled_share(self) -> float | None:
        """Of the inputs: what is recycled into own products, beside all that is new."""
        inputs = self.ends[RECYCLED] + self.bought_new + self.unlisted
        return self.ends[RECYCLED] / inputs if inputs else None


def circularity_of(network: Network, plan: Plan) -> Circularity:
    ways, moving, bought = _Ways(network, plan), defaultdict[_Target, float](float), 0.0
    for one in plan.shipments:
        role = network.sites[one.origin].role
        if role == CUSTOMER:
            moving[ways.end_of(one)] += weight_of(network, one)
        elif role == SUPPLIER:
            bought += weight_of(network, one)
    collected, ends = sum(moving.values()), dict.fromkeys(ENDS, 0.0)
    ends[UNCOLLECTED] = sum(row.tons * network.weight_of(row.item) for row in plan.uncollected)
    for _ in range(_MOST_ROUNDS):  # A loop of recipes passes on less each time round.
        arrived, moving = moving, defaultdict(float)
        for target, weight in arrived.items():
            if isinstance(target, str):
                ends[target] += weight
            elif weight > _CRUMB * collected:
                for onward, share in ways.shares_from(target).items():
                    moving[onward] += share * weight
        if not moving:
            break
    return Circularity(collected, ends, bought, _unlisted_weight(network, plan))


def _unlisted_weight(network: Network, plan: Plan) -> float:
    """Only where Items gives the product's weight. Otherwise nobody has said that it has one."""
    total = 0.0
    for one in plan.shipments:
        if network.sites[one.origin].role == PLANT and one.item in network.weights:
            parts = network.chain_of(one.origin).products[one.item]
            listed = sum(units * network.weight_of(part) for part, units in parts.items())
            total += one.tons * max(network.weights[one.item] - listed, 0.0)
    return total if total > _CRUMB * sum(weight_of(network, one) for one in plan.shipments) else 0.0


class _Ways:
    """Where the weight at each place goes next."""

    def __init__(self, network: Network, plan: Plan) -> None:
        self._network = network
        self._weights = defaultdict[Position, dict[_Target, float]](lambda: defaultdict(float))
        self._offered = {key.item for key in network.offers}
        for one in plan.shipments:
            start = self._at(one.origin, one.chain, network.item_of(one.item, one.used), one.period)
            self._weights[start][self.end_of(one)] += weight_of(network, one)
            if network.sites[one.destination].role == CENTER:
                self._run(Goods(one.destination, one.chain, one.item, one.period), one.tons)
        for run in plan.runs:
            self._run(run.goods, run.tons)
        for sale in plan.outlets:
            start = self._at(
                sale.site, sale.chain, network.item_of(sale.item, sale.used), sale.period
            )
            end = DISPOSED_OF if network.outlets[sale.key].price < 0 else SOLD
            self._weights[start][end] += sale.tons * network.weight_of(sale.item)
        for scrap in plan.disposals:
            start = self._at(scrap.site, "", Item(scrap.item, PART), scrap.period)
            end = SOLD if (network.offers[scrap.key].disposal_cost or 0.0) < 0 else DISPOSED_OF
            self._weights[start][end] += scrap.tons * network.weight_of(scrap.item)

    def shares_from(self, place: Position) -> dict[_Target, float]:
        weights = self._weights[place]
        total = sum(weights.values())
        return (
            {target: weight / total for target, weight in weights.items()} if total else {LOST: 1}
        )

    def end_of(self, shipment: Shipment) -> _Target:
        role = self._network.sites[shipment.destination].role
        if role in (PLANT, DEPOT, CUSTOMER):
            return RECYCLED if role == PLANT else REUSED
        item = self._network.item_of(shipment.item, shipment.used)
        return self._at(shipment.destination, shipment.chain, item, shipment.period)

    def _at(self, site: str, chain: str, item: Item, period: str) -> Position:
        """A plan does not say whose parts a center disposes of, so there the chains mix."""
        return Position(
            site, "" if self._network.sites[site].role == CENTER else chain, item, period
        )

    def _run(self, goods: Goods, runs: float) -> None:
        network, (site, chain, _, period) = self._network, goods
        process = network.processes[goods]
        efficiency = 1.0 if process.efficiency is None else process.efficiency
        taken = {
            item: runs * n * network.weight_of(item.name) for item, n in process.inputs.items()
        }
        given = {
            i: runs * n * efficiency * network.weight_of(i.name) for i, n in process.outputs.items()
        }
        whole = max(sum(taken.values()), sum(given.values()))
        periods = network.periods
        ready = periods[min(periods.index(period) + process.lag, len(periods) - 1)]
        for item, weight in taken.items() if whole else ():
            onward = self._weights[self._at(site, chain, item, period)]
            # What could also have been bought is a raw material again, and no longer the product.
            is_raw = item.kind == PART or item.name in self._offered
            for output, made in given.items():
                is_recycled = is_raw and output.kind == PRODUCT
                target = RECYCLED if is_recycled else self._at(site, chain, output, ready)
                onward[target] += weight * made / whole
            is_a_sink = not given and network.sites[site].role != CENTER
            onward[DISPOSED_OF if is_a_sink else LOST] += weight * (1 - sum(given.values()) / whole)
