"""Passes amounts on through a graph that may have cycles, by sparse Gaussian elimination."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def passed_on(
    amounts: Mapping[N, float], onward: Callable[[N], Mapping[N, float]]
) -> dict[N, float]:
    """Where the amounts end, if each node divides all that it gets by its `onward` weights.

    They end at the nodes that have none, and at one node of each cycle that has no way out.
    """
    held = defaultdict[N, float](float, {node: n for node, n in amounts.items() if n})
    edges = _explored(held, onward)
    before = defaultdict[N, dict[N, None]](dict)  # Not sets, so that the sums have one order.
    for node, targets in edges.items():
        for target in targets:
            before[target][node] = None
    for node in reversed(
        edges
    ):  # In this order, only a node in a cycle still has others before it.
        targets = edges[node]
        targets.pop(node, None)
        if not (total := sum(targets.values())):
            continue
        amount = held.pop(node, 0.0)
        sources = {source: edges[source].pop(node) for source in before[node] if source != node}
        for target, weight in targets.items():
            held[target] += amount * weight / total
            del before[target][node]
            for source, inward in sources.items():
                edges[source][target] = edges[source].get(target, 0.0) + inward * weight / total
                before[target][source] = None
    return dict(held)


def _explored(
    starts: Iterable[N], onward: Callable[[N], Mapping[N, float]]
) -> dict[N, dict[N, float]]:
    """The weights of each node that can be reached, in the postorder of a depth-first search."""
    seen, finished = dict[N, dict[N, float]](), dict[N, dict[N, float]]()
    path, waiting = list[N](), [iter(starts)]
    while waiting:
        for node in waiting[-1]:
            if node not in seen:
                seen[node] = {target: n for target, n in onward(node).items() if n > 0}
                path.append(node)
                waiting.append(iter(seen[node]))
                break
        else:
            waiting.pop()
            if path:
                node = path.pop()
                finished[node] = seen[node]
    return finished
