"""A plan's tons, summed the ways that the audit's rules need."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeAlias

from clsc_desktop.analysis.figures import throughputs
from clsc_desktop.domain.network.keys import Goods, Key, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, PLANT
from clsc_desktop.domain.plan import Plan, Quantity

Where: TypeAlias = Iterator[tuple[str, ...]]  # The keys at which a rule is broken.
Tons: TypeAlias = defaultdict[Key, float]
ChainTons: TypeAlias = defaultdict[Goods, float]

_ABSOLUTE_TOLERANCE = 1e-5  # Ten grams, where a customer wants about 100 t.
_RELATIVE_TOLERANCE = 1e-7


def exceeds(value: float, limit: float, unit: float) -> bool:
    return value - limit > _ABSOLUTE_TOLERANCE * unit + _RELATIVE_TOLERANCE * abs(value)


class PlanTotals:
    def __init__(self, network: Network, plan: Plan) -> None:
        self.plan, self.open = plan, set(plan.open)
        self._unit = network.magnitudes.quantity
        self.stock, self.disposed = _by_key(plan.stock), _by_key(plan.disposals)
        self.short, self.surplus = _by_key(plan.shortages), _by_key(plan.surpluses)
        self.uncollected = _by_key(plan.uncollected)
        self.held: ChainTons = defaultdict(float, {row.goods: row.tons for row in plan.depot_stock})
        self.sent_for: ChainTons = defaultdict(float)
        self.received_for: ChainTons = defaultdict(float)
        for shipment in plan.shipments:
            origin, destination, _, item, period, tons = shipment
            self.sent_for[Goods(origin, shipment.chain, item, period)] += tons
            self.received_for[Goods(destination, shipment.chain, item, period)] += tons

        self.throughput: defaultdict[SitePeriod, float] = defaultdict(float)
        used: ChainTons = defaultdict(float)
        self.recovered_for: ChainTons = defaultdict(float)
        for (site, name, product, period), tons in throughputs(network, plan).items():
            self.throughput[SitePeriod(site, period)] += tons
            chain, role = network.chains[name], network.sites[site].role
            if role not in (PLANT, CENTER):
                continue
            units = tons / network.weight_of(product)
            for part, share in chain.products[product].items():
                if role == PLANT:
                    used[Goods(site, name, part, period)] += share * units
                else:
                    gained = chain.recovery_rate * share * units
                    self.recovered_for[Goods(site, name, part, period)] += gained
        self.sent, self.received = _of_all_chains(self.sent_for), _of_all_chains(self.received_for)
        self.used, self.recovered = _of_all_chains(used), _of_all_chains(self.recovered_for)

    def exceeds(self, tons: float, limit: float) -> bool:
        return exceeds(tons, limit, self._unit)

    def differs(self, one: float, other: float) -> bool:
        return exceeds(one, other, self._unit) or exceeds(other, one, self._unit)


def _by_key(quantities: Iterable[Quantity]) -> Tons:
    return defaultdict(float, {row.key: row.tons for row in quantities})


def _of_all_chains(by_chain: ChainTons) -> Tons:
    totals: Tons = defaultdict(float)
    for goods, tons in by_chain.items():
        totals[goods.key] += tons
    return totals
