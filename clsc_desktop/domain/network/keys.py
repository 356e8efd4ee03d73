"""What the network's figures, and a plan's decisions, are kept by."""

from typing import NamedTuple

PART, PRODUCT, USED_PRODUCT = "part", "product", "used product"


class Item(NamedTuple):
    """What can travel. A used product has the name of the new one."""

    name: str
    kind: str


class Lane(NamedTuple):
    origin: str
    destination: str


class SitePeriod(NamedTuple):
    site: str
    period: str


class Key(NamedTuple):
    """A part or a product at a site."""

    site: str
    item: str
    period: str


class Goods(NamedTuple):
    """One chain's part or product at a site. It also names the process for that product."""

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
    """One chain's item on a lane, whatever carries it."""

    origin: str
    destination: str
    chain: str
    item: Item
    period: str


class Pool(NamedTuple):
    """Facilities that can stand in for each other. `chain` is empty for the shared ones."""

    role: str
    chain: str
    period: str


class GroupPeriod(NamedTuple):
    group: str
    period: str


class Source(NamedTuple):
    """A site that may be a single-sourced customer's one source in a period."""

    origin: str
    customer: str
    period: str
