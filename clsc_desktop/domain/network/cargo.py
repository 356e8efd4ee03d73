"""Which items can travel on a lane: those that its origin gives and its destination takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.network.keys import Item

Items: TypeAlias = tuple[Item, ...]


class Exchange(NamedTuple):
    """What one site gives and takes for one chain."""

    gives: Items = ()
    takes: Items = ()


@dataclass(frozen=True, eq=False)
class Cargo:
    exchanges: Mapping[
        str, Mapping[str, Exchange]
    ]  # By site and chain. Sites that are alike share one.
    _known: dict[tuple[int, int], Items] = field(default_factory=dict, init=False, repr=False)

    def __getstate__(self) -> dict[str, object]:
        return {"exchanges": self.exchanges, "_known": {}}

    def on(self, origin: str, destination: str, chain: str) -> Items:
        start, end = self.exchanges[origin].get(chain), self.exchanges[destination].get(chain)
        if start is None or end is None:
            return ()
        if (key := (id(start), id(end))) not in self._known:
            given = set(start.gives)
            self._known[key] = tuple(item for item in end.takes if item in given)
        return self._known[key]

    def between(self, origin: str, destination: str) -> Items:
        """For any chain."""
        each = (self.on(origin, destination, chain) for chain in self.exchanges[origin])
        return tuple(dict.fromkeys(item for items in each for item in items))
