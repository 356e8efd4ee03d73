"""What the network's figures, and a plan's decisions, are kept by."""

from typing import NamedTuple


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
    """One chain's part or product at a site, which other chains may use too."""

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


class Flow(NamedTuple):
    """One chain's part or product on a lane, whatever carries it."""

    origin: str
    destination: str
    chain: str
    item: str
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
