"""The weight that enters or leaves each site by no lane. With it, a facility's balance adds up."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from clsc_desktop.analysis.figures import weight_of
from clsc_desktop.analysis.loops.circularity import DISPOSED_OF, LOST, SOLD, UNCOLLECTED
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import DEPOT, PLANT
from clsc_desktop.domain.plan import Plan

STORED, FROM_STOCK, ADDED = "Put into stock", "Taken from stock", "Added in processing"
LEAVING, ENTERING = (SOLD, DISPOSED_OF, LOST, STORED, UNCOLLECTED), (FROM_STOCK, ADDED)
Remainders: TypeAlias = dict[str, dict[str, float]]  # By site, and by one of the words above.
_CRUMB = 1e-5  # Of all that passes the site.


def remainders_of(network: Network, plan: Plan, period: str | None = None) -> Remainders:
    """In one period, or over all."""
    found = defaultdict[str, dict[str, float]](lambda: defaultdict(float))
    kept, passing = defaultdict[str, float](float), defaultdict[str, float](float)
    for one in plan.shipments:
        if period in (None, one.period):
            for site, sign in ((one.origin, -1), (one.destination, 1)):
                kept[site] += sign * weight_of(network, one)
                passing[site] += weight_of(network, one)
    for site, when, word, weight in _departures(network, plan):
        if period in (None, when):
            found[site][word] += weight
    for name, place in network.sites.items():
        # Goods begin at a plant that makes them of nothing, as they do at a supplier.
        is_origin = place.role == PLANT and not network.chain_of(name).parts
        if place.role == DEPOT and kept[name] < 0:
            is_origin = any(network.chains[chain].from_depots for chain in network.chains_at(name))
        if place.kind.is_facility and not is_origin:
            own = found[name]
            rest = kept[name] - sum(own.values())
            own |= {FROM_STOCK: -own[STORED], LOST: rest, ADDED: -rest}
    shown = {
        site: {
            word: own[word]
            for word in (*ENTERING, *LEAVING)
            if own[word] > _CRUMB * passing[site] + 1e-9
        }
        for site, own in found.items()
    }
    return {site: own for site, own in shown.items() if own}


def _departures(network: Network, plan: Plan) -> Iterator[tuple[str, str, str, float]]:
    """Site, period, word and weight. What is taken from stock is stored below 0."""
    weight, periods = network.weight_of, network.periods
    for sale in plan.outlets:
        word = DISPOSED_OF if network.outlets[sale.key].price < 0 else SOLD
        yield sale.site, sale.period, word, sale.tons * weight(sale.item)
    for scrap in plan.disposals:
        word = SOLD if (network.offers[scrap.key].disposal_cost or 0.0) < 0 else DISPOSED_OF
        yield scrap.site, scrap.period, word, scrap.tons * weight(scrap.item)
    for left in plan.uncollected:
        yield left.site, left.period, UNCOLLECTED, left.tons * weight(left.item)
    for run in plan.runs:
        taken, given = (
            run.tons * sum(units * weight(item.name) for item, units in side.items())
            for side in network.recipes[run.recipe]
        )
        if not given:
            yield run.site, run.period, DISPOSED_OF, taken
        elif lag := network.processes[run.goods].lag:  # Work in progress counts as stock.
            ready = periods[min(periods.index(run.period) + lag, len(periods) - 1)]
            yield run.site, run.period, STORED, given
            yield run.site, ready, STORED, -given
    in_depots = ((h.depot, h.product, h.period, h.tons) for h in plan.depot_stock)
    for site, item, period, units in (*plan.stock, *in_depots):
        yield site, period, STORED, units * weight(item)
        if later := network.later(period):
            yield site, later, STORED, -units * weight(item)
    for key, rule in network.stock_rules.items():
        if key.period == periods[0]:
            yield key.site, key.period, STORED, -rule.opening_stock * weight(key.item)
    open_sites = set(plan.open)
    for goods, store in network.depot_stocks.items():
        if goods.period == periods[0] and SitePeriod(goods.site, goods.period) in open_sites:
            yield goods.site, goods.period, STORED, -store.opening_stock * weight(goods.item)
