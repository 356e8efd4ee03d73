"""The network of some of the chains, without the others."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Group, Site

K = TypeVar("K", bound=tuple[str, ...])
V = TypeVar("V")


def coalition_of(network: Network, members: Collection[str]) -> Network:
    """It lacks the sites that the other chains run, and no partner's site is forced open."""
    chains = {name: chain for name, chain in network.chains.items() if name in members}
    if len(chains) == len(network.chains):
        return network
    actors = {n: actor for n, actor in network.actors.items() if n in chains or not actor.is_leader}
    sites = {name: site for name, site in network.sites.items() if site.actor in actors}

    def at_its_sites(rows: Mapping[K, V]) -> dict[K, V]:
        return {key: row for key, row in rows.items() if key[0] in sites}

    lanes = {lane: row for lane, row in at_its_sites(network.lanes).items() if lane[1] in sites}
    usable = _within_reach(sites, lanes, chains) if network.groups else set()

    def shrunk(group: Group) -> Group:
        left = tuple(site for site in group.members if site in sites)
        lost = sum(site not in usable for site in group.members)
        return group._replace(members=left, min_open=max(group.min_open - lost, 0.0))

    facilities = {
        key: row._replace(status=None)
        if row.status == "open" and network.is_a_partners(key.site)
        else row
        for key, row in at_its_sites(network.facilities).items()
    }
    processes = {g: row for g, row in at_its_sites(network.processes).items() if g.chain in chains}
    stocks = {g: row for g, row in at_its_sites(network.depot_stocks).items() if g.chain in chains}
    parts = {part for chain in chains.values() for part in chain.parts}
    parts |= {item.name for process in processes.values() for item in process.inputs}
    return replace(
        network,
        chains=chains,
        sites=sites,
        facilities=facilities,
        offers={key: row for key, row in at_its_sites(network.offers).items() if key.item in parts},
        stock_rules=at_its_sites(network.stock_rules),
        demands=at_its_sites(network.demands),
        lanes=lanes,
        groups={
            key: shrunk(group)
            for key, group in network.groups.items()
            if group.chain in (None, *chains)
        },
        production=at_its_sites(network.production),
        processes=processes,
        outlets=at_its_sites(network.outlets),
        depot_stocks=stocks,
        actors=actors,
        goals={},
    )


def _within_reach(
    sites: Mapping[str, Site], lanes: Collection[tuple[str, str]], chains: Collection[str]
) -> set[str]:
    """The chains' own sites, and the partners' that lanes join to them."""
    neighbours = defaultdict[str, list[str]](list)
    for origin, destination in lanes:
        neighbours[origin].append(destination)
        neighbours[destination].append(origin)
    reached = {name for name, site in sites.items() if site.actor in chains}
    waiting = list(reached)
    while waiting:
        new = set(neighbours[waiting.pop()]) - reached
        reached |= new
        waiting += new
    return reached


def without_prices_between_chains(network: Network) -> Network:
    """What chains pay at the sites that a chain shares cancels in their sum."""
    hosted = {name for name, site in network.sites.items() if site.owner in network.chains}
    return replace(
        network,
        facilities={
            k: r._replace(fee=0.0) if k.site in hosted else r for k, r in network.facilities.items()
        },
        processes={
            k: r._replace(fee=0.0) if k.site in hosted else r for k, r in network.processes.items()
        },
        offers={
            k: r._replace(price=0.0) if k.site in hosted else r for k, r in network.offers.items()
        },
    )
