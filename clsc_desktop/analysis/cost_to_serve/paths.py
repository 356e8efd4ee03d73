"""One chain's goods as a graph, and who bears the money that arises on it.

The cost of new goods goes forward with them. That of returns goes back to the customers who gave
them, and that of waste goes back to the run that made it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, TypeAlias

from clsc_desktop.analysis.cost_to_serve.elimination import passed_on
from clsc_desktop.analysis.loops.layers import steps_from, successors
from clsc_desktop.domain.network.keys import Goods, Position

# Why an amount is unallocated, in words that also fit into a sentence.
REASONS = OPENING, IDLE, END_STOCK, STOCK_CHANGE, OUTLETS, WASTED, ALLIES = (
    "opening and closing sites", "idle sites", "stock left at the end", "changes of stock",
    "new goods sold at outlets", "goods that reach no customer", "the allies' goods",
)  # fmt: skip
_FORWARD, _TO_RETURNER, _TO_MAKER = range(3)
_MOST_ROUNDS, _SETTLED, _DIGITS = 10_000, 1e-13, 9


class Order(NamedTuple):
    """A customer's product, over all periods."""

    customer: str
    product: str


class Returns(NamedTuple):
    """Where a customer's used products start."""

    order: Order


class Gate(NamedTuple):
    """Where the outputs of a run are sold."""

    run: Goods


# A run is named by its `Goods`. A text is a reason, and `WASTED` also stands for disposal.
Node: TypeAlias = Position | Goods | Order | Returns | Gate | str
_Bearer: TypeAlias = tuple[int, Node]  # A node, and which way the money goes from there.
_Shares: TypeAlias = Iterable[tuple[_Bearer, float]]


class Arc(NamedTuple):
    start: Node | None  # None for what comes from a supplier or from the opening stock.
    end: Node
    weight: float
    renews: bool = False  # It is a part or a product, and so no longer a return.


Place: TypeAlias = Arc | Node  # Where money can arise.


class Paths:
    def __init__(self, arcs: Iterable[Arc]) -> None:
        self._into, self._out_of = (defaultdict[Node | None, list[Arc]](list) for _ in range(2))
        for arc in arcs:
            self._into[arc.end].append(arc)
            self._out_of[arc.start].append(arc)
        for node, arriving in list(self._into.items()):
            if isinstance(node, Position):
                known = sum(arc.weight for arc in arriving)
                left = known - sum(arc.weight for arc in self._out_of[node])
                if left > 1e-7 * known:
                    self._out_of[node].append(Arc(node, STOCK_CHANGE, left))
        # The share of each node's goods that came back from customers, and that ends as waste.
        starts = (node for node in self._out_of if isinstance(node, Returns))
        self._returned: dict[Node | None, float] = dict.fromkeys(starts, 1.0)
        self._wasted: dict[Node | None, float] = {WASTED: 1.0}
        _settle(self._returned, self._returned_at, lambda n: (a.end for a in self._out_of[n]))
        _settle(self._wasted, self._wasted_at, lambda n: (a.start for a in self._into[n]))

    def borne(self, charges: Iterable[tuple[Place, float]]) -> dict[Order | str, float]:
        """By order, or by the reason why no order bears it."""
        amounts = defaultdict[_Bearer, float](float)
        for place, amount in charges:
            for bearer, share in self._bearers_of(place) if amount else ():
                amounts[bearer] += share * amount
        ends = defaultdict[Order | str, float](float)
        for (_, node), amount in passed_on(amounts, self._onward).items():
            end = node.order if isinstance(node, Returns) else node
            ends[end if isinstance(end, Order | str) else WASTED] += amount
        return ends

    def _bearers_of(self, place: Place) -> _Shares:
        if not isinstance(place, Arc):
            returned = self._returned.get(place, 0.0)
            return ((_TO_RETURNER, place), returned), ((_FORWARD, place), 1 - returned)
        if place.start is None:
            return [((_FORWARD, place.end), 1.0)]
        returned, wasted = self._returned_on(place), self._wasted_on(place)
        return (
            ((_TO_RETURNER, place.start), returned),
            ((_TO_MAKER, place.start), (1 - returned) * wasted),
            ((_FORWARD, place.end), (1 - returned) * (1 - wasted)),
        )

    def _onward(self, bearer: _Bearer) -> dict[_Bearer, float]:
        """By the first of the ways that leads anywhere."""
        weights = defaultdict[_Bearer, float](float)
        for shares in self._ways_from(*bearer):
            for target, weight in shares:
                weights[target] += weight
            if any(weights.values()):
                break
        return weights

    def _ways_from(self, direction: int, node: Node) -> Iterator[_Shares]:
        if isinstance(node, Order | Returns | str):
            return
        if isinstance(node, Gate):
            returned = self._returned.get(node.run, 0.0)
            yield ((_TO_RETURNER, node.run), returned), ((_FORWARD, OUTLETS), 1 - returned)
            return
        if direction == _FORWARD or (direction == _TO_MAKER and isinstance(node, Goods)):
            yield (
                (
                    (_FORWARD, a.end),
                    a.weight * (1 - self._returned_on(a)) * (1 - self._wasted_on(a)),
                )
                for a in self._out_of[node]
            )
        arrivals = [(a.start, a.weight, self._returned_on(a)) for a in self._into[node] if a.start]
        to_returners = [((_TO_RETURNER, start), weight * n) for start, weight, n in arrivals]
        if direction == _TO_RETURNER:
            yield to_returners
            return
        to_makers = [
            ((_TO_MAKER, start), weight * (1 - n))
            for start, weight, n in arrivals
            if start in self._made
        ]
        yield to_makers if direction == _TO_MAKER else to_makers + to_returners
        yield to_returners

    @cached_property
    def _made(self) -> set[Node | None]:
        """What comes of a run. Only that can be waste: what is bought to treat waste is not."""
        onward = successors((a.start, a.end) for arcs in self._out_of.values() for a in arcs)
        return set(steps_from([node for node in onward if isinstance(node, Goods)], onward))

    def _returned_on(self, arc: Arc) -> float:
        return 0.0 if arc.renews else self._returned.get(arc.start, 0.0)

    def _wasted_on(self, arc: Arc) -> float:
        wasted = self._wasted.get(arc.end, 0.0)
        return wasted if wasted and arc.start in self._made else 0.0

    def _returned_at(self, node: Node | None) -> float:
        shares = [(self._returned_on(arc), arc.weight) for arc in self._into[node]]
        return max(share for share, _ in shares) if isinstance(node, Goods) else _mean(shares)

    def _wasted_at(self, node: Node | None) -> float:
        share = _mean([(self._wasted.get(a.end, 0.0), a.weight) for a in self._out_of[node]])
        # A run that has any useful output has not wasted its inputs.
        return float(round(share, _DIGITS) == 1) if isinstance(node, Goods) else share


def _mean(shares: list[tuple[float, float]]) -> float:
    total = sum(weight for _, weight in shares)
    return sum(share * weight for share, weight in shares) / total if total else 0.0


def _settle(
    shares: dict[Node | None, float],
    share_at: Callable[[Node | None], float],
    affected_by: Callable[[Node | None], Iterable[Node | None]],
) -> None:
    """Spreads the given shares over the positions and runs, round by round until none moves."""
    moved = list(shares)
    for _ in range(_MOST_ROUNDS):
        affected, moved = dict.fromkeys(n for node in moved for n in affected_by(node)), []
        for node in affected:
            if isinstance(node, Position | Goods):
                if abs((share := share_at(node)) - shares.get(node, 0.0)) > _SETTLED:
                    shares[node] = share
                    moved.append(node)
        if not moved:
            break
    shares.update({node: round(share, _DIGITS) for node, share in shares.items()})
