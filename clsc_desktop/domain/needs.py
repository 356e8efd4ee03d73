"""What each pool of facilities must handle, whatever the plan."""

from collections import defaultdict

from clsc_desktop.domain.keys import Pool
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.roles import CENTER, PLANT


def least_throughput(network: Network) -> defaultdict[Pool, float]:
    tons: defaultdict[Pool, float] = defaultdict(float)
    sources, outlets = _relays(network)
    centers = {network.sites[center].chain for center in network.sites_of(CENTER)}
    for key in network.demands:
        chain, demand = network.sites[key.site].chain, network.firm_demand.get(key, 0.0)
        returns = network.least_returns(key) if centers else 0.0
        tons[Pool(PLANT, chain, key.period)] += demand
        if len(usable := centers & {chain, ""}) == 1:
            tons[Pool(CENTER, usable.pop(), key.period)] += returns
        for relays, quantity in ((sources, demand), (outlets, returns)):
            if key.site in relays:
                tons[relays[key.site]._replace(period=key.period)] += quantity

    # What depots may have in store need not be made in the period.
    for goods, rule in network.depot_stocks.items():
        if goods.period == network.periods[0]:
            tons[Pool(PLANT, goods.chain, goods.period)] -= rule.opening_stock
        if following := network.later(goods.period):
            tons[Pool(PLANT, goods.chain, following)] -= rule.max_stock
    return tons


def _relays(network: Network) -> tuple[dict[str, Pool], dict[str, Pool]]:
    """For the sites whose every lane in, or out, runs through one pool that passes goods on."""
    inward: defaultdict[str, set[Pool]] = defaultdict(set)
    outward: defaultdict[str, set[Pool]] = defaultdict(set)
    relaying = {name for name, site in network.sites.items() if site.kind.passes_on}
    pool_of = {name: network.pool_of(name, "") for name in network.sites}
    for origin, destination in network.usable_lanes if relaying else ():
        inward[destination].add(pool_of[origin])
        outward[origin].add(pool_of[destination])
    wanted = {pool_of[name] for name in relaying}
    sources, outlets = (
        {site: pools.pop() for site, pools in side.items() if len(pools) == 1 and pools <= wanted}
        for side in (inward, outward)
    )
    return sources, outlets
