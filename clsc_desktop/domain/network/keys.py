"""What the network's figures, and a plan's decisions, are kept by."""

from typing import NamedTuple

PART, PRODUCT, USED_PRODUCT, MATERIAL = "part", "product", "used product", "material"


class Item(NamedTuple):
    """What can travel. A used product has the name of the new one."""

    name: str
    kind: str

    @property
    def is_used(self) -> bool:
        return self.kind == USED_PRODUCT

    @property
    def label(self) -> str:
        return label_of(self.name, self.is_used)


def label_of(name: str, is_used: bool) -> str:
    return f"used {name}" if is_used else name


def names_of(key: tuple[object, ...]) -> tuple[str, ...]:
    """Any of these keys as plain names, which a file can hold."""
    return tuple(part.label if isinstance(part, Item) else str(part) for part in key)


class Lane(NamedTuple):
    origin: str
    destination: str


class SitePeriod(NamedTuple):
    site: str
    period: str


class Key(NamedTuple):
    """An item or a recipe at a site."""

    site: str
    item: str
    period: str


class Goods(NamedTuple):
    """One chain's item at a site. It also names a process, by its product or its recipe."""

    site: str
    chain: str
    item: str
    period: str

    @property
    def key(self) -> Key:
        return Key(self.site, self.item, self.period)

    @property
    def site_period(self) -> SitePeriod:
        return SitePeriod(self.site, self.period)


class Position(NamedTuple):
    """An owner's item at a site: what one balance is kept for."""

    site: str
    owner: str  # A chain, or empty for what the chains have pooled.
    item: Item
    period: str

    @property
    def key(self) -> Key:
        return Key(self.site, self.item.name, self.period)


class Flow(NamedTuple):
    """One chain's item on a lane, by any of some vehicles."""

    origin: str
    destination: str
    chain: str
    item: Item
    period: str
    vehicles: tuple[str, ...]


class Load(NamedTuple):
    """All of a chain's items that share their trips."""

    origin: str
    destination: str
    chain: str
    vehicle: str
    period: str


class LanePeriod(NamedTuple):
    origin: str
    destination: str
    vehicle: str | None  # None for the whole lane.
    period: str

    @property
    def site(self) -> str:
        return self.origin


class Pool(NamedTuple):
    """Facilities that can stand in for each other. `chain` is empty for the shared ones."""

    role: str
    chain: str
    period: str


class ChainKey(NamedTuple):
    """A chain over all its sites and periods."""

    chain: str


class GroupPeriod(NamedTuple):
    group: str
    period: str


class Source(NamedTuple):
    """A site that may be a single-sourced customer's one source in a period."""

    origin: str
    customer: str
    period: str
