"""Shipments as nodes and bands, grouped until a diagram of them can be read."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network import LEGS, Network, Site
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.schema import CENTER, CUSTOMER, PLANT, SUPPLIER

# The loop is cut open at the plants, so they stand in two columns.
COLUMN_ROLES = (SUPPLIER, PLANT, CUSTOMER, CENTER, PLANT)


@dataclass(frozen=True)
class FlowFilter:
    """None lets everything through."""

    period: str | None = None
    chain: str | None = None
    item: str | None = None
    vehicle: str | None = None

    def shipments(self, network: Network, plan: Plan) -> list[Shipment]:
        return [
            s
            for s in plan.shipments
            if self.period in (None, s.period)
            and self.item in (None, s.item)
            and self.vehicle in (None, s.vehicle)
            and self.chain in (None, network.lane_chain(s.origin, s.destination))
        ]

    def sites(self, network: Network) -> dict[str, Site]:
        return {
            n: s for n, s in network.sites.items() if not s.chain or self.chain in (None, s.chain)
        }

    def closed_sites(self, network: Network, plan: Plan) -> set[str]:
        in_use = {site for site, period in plan.open if self.period in (None, period)}
        return {site for site, _ in network.facilities} - in_use


class Node(NamedTuple):
    column: int
    label: str
    members: tuple[str, ...]
    actor: str  # Empty for a group with several.
    tons: float
    is_shared: bool
    is_closed: bool


class Band(NamedTuple):
    source: Node
    target: Node
    tons: float

    @property
    def is_return(self) -> bool:
        return self.source.column >= COLUMN_ROLES.index(CUSTOMER)


def diagram(
    sites: Mapping[str, Site],
    lanes: Mapping[tuple[str, str], float],
    closed: Collection[str],
    most_nodes: int,
) -> tuple[list[Node], list[Band]]:
    columns = {leg: column for column, leg in enumerate(LEGS)}
    legs = {lane: columns[sites[lane[0]].role, sites[lane[1]].role] for lane in lanes}
    sent, received = (
        defaultdict[tuple[int, str], float](float),
        defaultdict[tuple[int, str], float](float),
    )
    for (origin, destination), column in legs.items():
        sent[column, origin] += lanes[origin, destination]
        received[column + 1, destination] += lanes[origin, destination]
    node_of: dict[tuple[int, str], Node] = {}
    for column, role in enumerate(COLUMN_ROLES):
        names = [name for name, site in sites.items() if site.role == role]
        if column == len(COLUMN_ROLES) - 1:
            names = [name for name in names if received[column, name]]
        size = {name: max(sent[column, name], received[column, name]) for name in names}
        for members in _groups(sites, size, most_nodes):
            actors = {sites[name].actor for name in members}
            node = Node(
                column,
                members[0] if len(members) == 1 else f"{len(members)} other {role}s",
                members,
                actors.pop() if len(actors) == 1 else "",
                max(sum(side[column, name] for name in members) for side in (sent, received)),
                not sites[members[0]].chain,
                all(name in closed for name in members),
            )
            node_of |= {(column, name): node for name in members}
    tons: defaultdict[tuple[Node, Node], float] = defaultdict(float)
    for (origin, destination), column in legs.items():
        tons[node_of[column, origin], node_of[column + 1, destination]] += lanes[
            origin, destination
        ]
    return list(dict.fromkeys(node_of.values())), [Band(*ends, t) for ends, t in tons.items()]


def _groups(
    sites: Mapping[str, Site], size: Mapping[str, float], most: int
) -> list[tuple[str, ...]]:
    """The largest sites alone, and the rest of each chain together; in the order of the chains."""
    chains = list(dict.fromkeys(site.chain for site in sites.values() if site.chain))
    chains.insert((len(chains) + 1) // 2, "")  # Shared sites stand between those that they serve.
    alone = set(size)
    if len(size) > most:
        spare = max(most - len({sites[name].chain for name in size}), 0)
        alone = set(sorted(size, key=lambda name: -size[name])[:spare])
    groups: list[tuple[str, ...]] = []
    for chain in chains:
        own = [name for name in size if sites[name].chain == chain]
        groups += [(name,) for name in own if name in alone]
        groups.append(tuple(name for name in own if name not in alone))
    return [group for group in groups if group]
