"""How the recipes of a network link up, and where they do not."""

from collections import defaultdict
from typing import TypeAlias

from clsc_desktop.domain.network.keys import Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR

LooseEnds: TypeAlias = dict[tuple[str, Item], list[str]]  # By recipe and item: at which sites.
_Ways: TypeAlias = set[tuple[str, Item]]  # A site, and an item.


def dead_ends(network: Network) -> LooseEnds:
    """The outputs that a site can neither use, sell nor send on."""
    ways, _ = _by_lane(network)
    ways |= {(key.site, network.items[key.item]) for key in network.outlets}
    runs = _runs(network)
    ways |= {(site, item) for site, name in runs for item in network.recipes[name].inputs}
    return _lacking(ways, [(s, name, i) for s, name in runs for i in network.recipes[name].outputs])


def without_source(network: Network) -> LooseEnds:
    """The inputs that a site can neither make nor receive."""
    _, ways = _by_lane(network)
    runs = _runs(network)
    ways |= {(site, item) for site, name in runs for item in network.recipes[name].outputs}
    return _lacking(ways, [(s, name, i) for s, name in runs for i in network.recipes[name].inputs])


def _runs(network: Network) -> list[tuple[str, str]]:
    keys = (key for key in network.processes if network.sites[key.site].role == PROCESSOR)
    return list(dict.fromkeys((key.site, key.item) for key in keys))


def _by_lane(network: Network) -> tuple[_Ways, _Ways]:
    """What can leave each processor, and what can reach it."""
    leaving, arriving = _Ways(), _Ways()
    for lane in network.usable_lanes if network.recipes else ():
        if PROCESSOR not in (network.sites[end].role for end in lane):
            continue
        for chain in network.chains_at(*lane):
            for item in network.cargo.on(*lane, chain):
                if network.vehicles_for(lane, chain, item):
                    leaving.add((lane.origin, item))
                    arriving.add((lane.destination, item))
    return leaving, arriving


def _lacking(ways: _Ways, needs: list[tuple[str, str, Item]]) -> LooseEnds:
    loose: LooseEnds = defaultdict(list)
    for site, recipe, item in needs:
        if (site, item) not in ways:
            loose[recipe, item].append(site)
    return dict(loose)
