"""Puts the nodes of a graph into columns, so that its arrows run from left to right."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def layers_of(nodes: Iterable[N], arrows: Iterable[tuple[N, N]]) -> dict[N, int]:
    """An arrow that closes a cycle with those before it is left to run backwards."""
    before: dict[N, list[N]] = {node: [] for node in nodes}
    for start, end in dict.fromkeys(arrows):
        if end not in steps_from([start], before):
            before[end].append(start)
    layers: dict[N, int] = {}
    for node in TopologicalSorter(before).static_order():
        layers[node] = max((layers[earlier] + 1 for earlier in before[node]), default=0)
    return {node: layers[node] for node in before}


def steps_from(starts: Iterable[N], onward: Mapping[N, Sequence[N]]) -> dict[N, int]:
    """The fewest steps to each node that can be reached."""
    steps = dict.fromkeys(starts, 0)
    waiting = list(steps)
    for node in waiting:
        for following in onward.get(node, ()):
            if following not in steps:
                steps[following] = steps[node] + 1
                waiting.append(following)
    return steps


def successors(arrows: Iterable[tuple[N, N]]) -> dict[N, list[N]]:
    onward: dict[N, list[N]] = {}
    for start, end in arrows:
        onward.setdefault(start, []).append(end)
    return onward
