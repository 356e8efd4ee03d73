"""Shipments as nodes and bands, grouped until a diagram of them can be read."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.analysis.loops.remainders import ENTERING, LEAVING, Remainders, remainders_of
from clsc_desktop.analysis.loops.stages import NOUNS, Outline, columns_of, plural_of
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import Plan, Shipment

BROUGHT_BACK = "Brought back"  # What a site receives where it stands again, in the last column.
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
            and self.item in (None, s.item, s.label)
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

    def remainders(self, network: Network, plan: Plan) -> Remainders | None:
        """None where only some of a site's shipments are let through, which cannot add up."""
        is_whole = self == FlowFilter(self.period)
        return remainders_of(network, plan, self.period) if is_whole else None


class Node(NamedTuple):
    column: int
    label: str
    members: tuple[str, ...]  # None for a place where a band only passes the column.
    actor: str  # Empty for a group with several.
    tons: float
    is_shared: bool = False
    is_closed: bool = False
    is_repeated: bool = False  # Goods come back to it, so it stands in the last column again.
    entering: tuple[tuple[str, float], ...] = ()  # What does so by no band.
    leaving: tuple[tuple[str, float], ...] = ()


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


def diagram(
    sites: Mapping[str, Site], lanes: Mapping[Lane, float], closed: Collection[str],
    most_nodes: int, outline: Outline | None = None, remainders: Remainders | None = None,
) -> Diagram:  # fmt: skip
    """The loop is cut open, so sites that goods come back to stand again at the end."""
    outline = outline or Outline()
    place = columns_of(sites, lanes, outline)
    last = max(place.values(), default=-1) + 1
    spans = {
        lane: (start, end if end > start else last)
        for lane in lanes
        for start, end in [(place[lane.origin], place[lane.destination])]
    }
    sent: defaultdict[tuple[int, str], float] = defaultdict(float)
    received: defaultdict[tuple[int, str], float] = defaultdict(float)
    for lane, (start, end) in spans.items():
        sent[start, lane.origin] += lanes[lane]
        received[end, lane.destination] += lanes[lane]
    columns = [[name for name in sites if place[name] == number] for number in range(last)]
    headings = _headings(sites, columns, outline)
    if repeated := [name for name in sites if (last, name) in received]:
        columns.append(repeated)
        headings.append(f"Back to {', '.join(map(plural_of, _nouns(sites, repeated, outline)))}")

    def others(number: int, members: Iterable[str]) -> dict[str, float]:
        totals: defaultdict[str, float] = defaultdict(float)
        for name in members if remainders is not None and number < last else ():
            if sites[name].kind.is_facility and received.get((last, name)):
                totals[BROUGHT_BACK] += received[last, name]
            for word, weight in (remainders or {}).get(name, {}).items():
                totals[word] += weight
        return totals

    node_of: dict[tuple[int, str], Node] = {}
    for number, names in enumerate(columns):
        size = {name: max(sent[number, name], received[number, name]) for name in names}
        groups = _groups(sites, size, closed, most_nodes)
        has_singles = any(len(members) == 1 for members in groups)
        for members in groups:
            actors, nouns = {sites[name].actor for name in members}, _nouns(sites, members, outline)
            is_closed = all(name in closed for name in members)
            which = "closed " if is_closed else "other " if has_singles else ""
            many = f"{len(members):,} {which}{plural_of(nouns[0]) if len(nouns) == 1 else 'sites'}"
            rest = others(number, members)
            entering, leaving = (
                tuple((word, rest[word]) for word in words if word in rest)
                for words in ((BROUGHT_BACK, *ENTERING), LEAVING)
            )
            node = Node(
                number,
                members[0] if len(members) == 1 else many,
                members,
                actors.pop() if len(actors) == 1 else "",
                max(
                    sum(side[number, name] for name in members) + sum(n for _, n in more)
                    for side, more in ((received, entering), (sent, leaving))
                ),
                is_shared=not sites[members[0]].chain,
                is_closed=is_closed,
                is_repeated=number == last,
                entering=entering,
                leaving=leaving,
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
            outline.is_return(sites, Lane(source.members[0], target.members[0])),
        )
        for (source, target), amount in tons.items()
    ]  # fmt: skip
    return Diagram(headings, [*dict.fromkeys(node_of.values()), *passes.values()], bands)


def _nouns(sites: Mapping[str, Site], names: Iterable[str], outline: Outline) -> list[str]:
    return sorted({outline.noun_for(name, sites[name]) for name in names}, key=NOUNS.index)


def _headings(sites: Mapping[str, Site], columns: list[list[str]], outline: Outline) -> list[str]:
    """Processors go by their recipes."""
    headings, seen = [], set[str]()
    for names in columns:
        run = (outline.recipes.get(name, ()) for name in names if sites[name].role == PROCESSOR)
        recipes = dict.fromkeys(recipe for own in run for recipe in own if recipe)
        nouns = [n for n in _nouns(sites, names, outline) if n != PROCESSOR or not recipes]
        roles = [f"{'further ' if n in seen else ''}{plural_of(n)}".capitalize() for n in nouns]
        headings.append(", ".join([*roles, *recipes]))
        seen.update(nouns)
    return headings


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
