"""Shipments as nodes and bands, grouped until a diagram of them can be read."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network, Site
from clsc_desktop.domain.network.roles import CUSTOMER, ROLES
from clsc_desktop.domain.plan import Plan, Shipment

_ORDER = list(ROLES)
_LEAST_SHARE_ALONE = 0.015  # Of a crowded column. Naming a few of a thousand would say nothing.


@dataclass(frozen=True)
class FlowFilter:
    """None lets everything through."""

    period: str | None = None
    chain: str | None = None
    item: str | None = None
    vehicle: str | None = None
    leg: str | None = None

    def shipments(self, network: Network, plan: Plan) -> list[Shipment]:
        return [
            s
            for s in plan.shipments
            if self.period in (None, s.period)
            and self.item in (None, s.item)
            and self.vehicle in (None, s.vehicle)
            and self.chain in (None, s.chain)
            and (self.leg is None or self.leg == network.leg(*s.lane).title)
        ]

    def sites(self, network: Network) -> dict[str, Site]:
        sites = network.sites.items()
        return {name: s for name, s in sites if not s.chain or self.chain in (None, s.chain)}

    def closed_sites(self, network: Network, plan: Plan) -> set[str]:
        in_use = {site for site, period in plan.open if self.period in (None, period)}
        return {site for site, _ in network.facilities} - in_use


class Node(NamedTuple):
    column: int
    label: str
    members: tuple[str, ...]  # None for a place where a band only passes the column.
    actor: str  # Empty for a group with several.
    tons: float
    is_shared: bool = False
    is_closed: bool = False


class Band(NamedTuple):
    source: Node
    target: Node
    tons: float
    via: tuple[Node, ...]  # In the columns between the two.
    is_return: bool


class Diagram(NamedTuple):
    headings: list[str]
    nodes: list[Node]
    bands: list[Band]


class _Column(NamedTuple):
    role: str
    heading: str
    sites: list[str]


def diagram(
    sites: Mapping[str, Site], lanes: Mapping[Lane, float], closed: Collection[str], most_nodes: int
) -> Diagram:
    columns = list(_columns(sites, lanes))
    places: defaultdict[str, list[int]] = defaultdict(list)
    for number, column in enumerate(columns):
        for name in column.sites:
            places[name].append(number)
    spans = {lane: _span(sites, places, lane) for lane in lanes}

    sent: defaultdict[tuple[int, str], float] = defaultdict(float)
    received: defaultdict[tuple[int, str], float] = defaultdict(float)
    for lane, (start, end) in spans.items():
        sent[start, lane.origin] += lanes[lane]
        received[end, lane.destination] += lanes[lane]

    node_of: dict[tuple[int, str], Node] = {}
    for number, column in enumerate(columns):
        size = {name: max(sent[number, name], received[number, name]) for name in column.sites}
        groups = _groups(sites, size, closed, most_nodes)
        has_singles = any(len(members) == 1 for members in groups)
        for members in groups:
            actors = {sites[name].actor for name in members}
            is_closed = all(name in closed for name in members)
            which = "closed " if is_closed else "other " if has_singles else ""
            others = f"{len(members):,} {which}{ROLES[column.role].plural}"
            node = Node(
                number,
                members[0] if len(members) == 1 else others,
                members,
                actors.pop() if len(actors) == 1 else "",
                max(sum(side[number, name] for name in members) for side in (sent, received)),
                is_shared=not sites[members[0]].chain,
                is_closed=is_closed,
            )
            node_of |= {(number, name): node for name in members}

    tons: defaultdict[tuple[Node, Node], float] = defaultdict(float)
    for lane, (start, end) in spans.items():
        tons[node_of[start, lane.origin], node_of[end, lane.destination]] += lanes[lane]
    passes = _passes(tons)
    bands = [
        Band(
            source, target, amount,
            tuple(passes[at, source.actor] for at in range(source.column + 1, target.column)),
            is_return=_ORDER.index(columns[source.column].role) >= _ORDER.index(CUSTOMER),
        )
        for (source, target), amount in tons.items()
    ]  # fmt: skip
    nodes = [*dict.fromkeys(node_of.values()), *passes.values()]
    return Diagram([column.heading for column in columns], nodes, bands)


def _columns(sites: Mapping[str, Site], lanes: Collection[Lane]) -> Iterator[_Column]:
    """One per role. The loop is cut open, so sites that goods come back to stand there again."""
    onward = {end for start, end in lanes if sites[start].role == sites[end].role}
    for role in ROLES.values():
        names = [name for name, site in sites.items() if site.role == role.name]
        if first := [name for name in names if name not in onward]:
            yield _Column(role.name, role.plural.capitalize(), first)
        if further := [name for name in names if name in onward]:
            yield _Column(role.name, f"Further {role.plural}", further)
    returned_to = {end for start, end in lanes if _leads_back(sites[start], sites[end])}
    for role in ROLES.values():
        if names := [n for n, site in sites.items() if site.role == role.name and n in returned_to]:
            yield _Column(role.name, f"Back to {role.plural}", names)


def _leads_back(origin: Site, destination: Site) -> bool:
    return _ORDER.index(destination.role) < _ORDER.index(origin.role)


def _span(
    sites: Mapping[str, Site], places: Mapping[str, list[int]], lane: Lane
) -> tuple[int, int]:
    """The columns that a lane runs from and to."""
    origin, destination = lane
    is_back = _leads_back(sites[origin], sites[destination])
    return places[origin][0], places[destination][-1 if is_back else 0]


def _passes(tons: Mapping[tuple[Node, Node], float]) -> dict[tuple[int, str], Node]:
    """A place in each column for every actor's bands that go straight past it."""
    passing: defaultdict[tuple[int, str], float] = defaultdict(float)
    for (source, target), amount in tons.items():
        for column in range(source.column + 1, target.column):
            passing[column, source.actor] += amount
    return {(at, actor): Node(at, "", (), actor, total) for (at, actor), total in passing.items()}


def _groups(
    sites: Mapping[str, Site], size: Mapping[str, float], closed: Collection[str], most: int
) -> list[tuple[str, ...]]:
    """In the order of the chains. Where there are too many, each chain's small sites stand
    together, and all idle closed ones below.
    """
    chains = list(dict.fromkeys(site.chain for site in sites.values() if site.chain))
    chains.insert((len(chains) + 1) // 2, "")  # Shared sites stand between those that they serve.
    idle = tuple(n for n in size if n in closed and not size[n]) if len(size) > most else ()
    busy = {name: tons for name, tons in size.items() if name not in idle}
    alone, room = set(busy), most - bool(idle)
    if len(busy) > room:
        spare = max(room - len({sites[name].chain for name in busy}), 0)
        least = _LEAST_SHARE_ALONE * sum(busy.values())
        alone = {n for n in sorted(busy, key=lambda name: -busy[name])[:spare] if busy[n] >= least}
    groups: list[tuple[str, ...]] = []
    for chain in chains:
        own = [name for name in busy if sites[name].chain == chain]
        groups += [(name,) for name in own if name in alone]
        groups.append(tuple(name for name in own if name not in alone))
    return [group for group in (*groups, idle) if group]
