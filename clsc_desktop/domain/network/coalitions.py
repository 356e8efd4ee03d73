"""The network of some of the chains, without the others."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Actor, Group
from clsc_desktop.domain.network.roles import ROLES

K = TypeVar("K", bound=tuple[str, ...])
V = TypeVar("V")
# It runs the shared facilities. No name that is typed starts with a space.
OPERATOR = " shared sites"


def coalition_of(network: Network, members: Collection[str]) -> Network:
    """Its shared facilities belong to OPERATOR, apart from whatever else their owners do."""
    chains = {name: chain for name, chain in network.chains.items() if name in members}
    sites = {
        name: site._replace(owner=OPERATOR) if site.owner and site.kind.is_facility else site
        for name, site in network.sites.items()
        if site.chain in ("", *chains)
    }

    def at_its_sites(rows: Mapping[K, V]) -> dict[K, V]:
        return {key: row for key, row in rows.items() if key[0] in sites}

    def shrunk(group: Group) -> Group:
        left = tuple(site for site in group.members if site in sites)
        lost = len(group.members) - len(left)
        return group._replace(members=left, min_open=max(group.min_open - lost, 0.0))

    processes = {key: row for key, row in network.processes.items() if key.chain in chains}
    parts = {part for chain in chains.values() for part in chain.parts}
    parts |= {item.name for process in processes.values() for item in process.inputs}
    actors = {n: actor for n, actor in network.actors.items() if n in chains or not actor.is_leader}
    components = (name for role in ROLES.values() for name in role.owner_components)
    operator = Actor(OPERATOR, False, dict.fromkeys(components, 1.0))
    return replace(
        network,
        chains=chains,
        sites=sites,
        facilities=at_its_sites(network.facilities),
        offers={key: row for key, row in at_its_sites(network.offers).items() if key.item in parts},
        stock_rules=at_its_sites(network.stock_rules),
        demands=at_its_sites(network.demands),
        lanes={lane: row for lane, row in at_its_sites(network.lanes).items() if lane[1] in sites},
        groups={key: shrunk(group) for key, group in network.groups.items()},
        production=at_its_sites(network.production),
        processes=processes,
        outlets=at_its_sites(network.outlets),
        depot_stocks={g: row for g, row in network.depot_stocks.items() if g.chain in chains},
        actors=actors | {OPERATOR: operator},
        goals={},
    )
