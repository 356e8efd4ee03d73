"""A plan: the decisions, and nothing that can be worked out from them."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypeAlias

from clsc_desktop.domain.network.keys import Goods, Key, Lane, SitePeriod, label_of


class _Carriage(NamedTuple):
    origin: str
    destination: str
    vehicle: str
    item: str
    period: str
    tons: float


class Shipment(_Carriage):
    """`chain` and `used` are attributes only, because programs unpack a shipment into six.

    `tons` counts the item's own units. A used product has the name of the new one.
    """

    chain: str = ""
    used: bool = False

    def __new__(
        cls, origin: str, destination: str, vehicle: str, item: str, period: str, tons: float,
        chain: str = "", used: bool = False,
    ) -> Self:  # fmt: skip
        shipment = super().__new__(cls, origin, destination, vehicle, item, period, tons)
        shipment.chain, shipment.used = chain, used
        return shipment

    def __eq__(self, other: object) -> bool:
        is_alike = not isinstance(other, Shipment) or (other.chain, other.used) == (
            self.chain,
            self.used,
        )
        return is_alike and tuple.__eq__(self, other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    @property
    def lane(self) -> Lane:
        return Lane(self.origin, self.destination)

    @property
    def label(self) -> str:
        return label_of(self.item, self.used)

    def _asdict(self) -> dict[str, Any]:
        return {**super()._asdict(), "chain": self.chain, "used": self.used}

    def _replace(self, **changes: Any) -> Self:
        return type(self)(**self._asdict() | changes)


Opening: TypeAlias = SitePeriod


class Quantity(NamedTuple):
    site: str
    item: str
    period: str
    tons: float

    @property
    def key(self) -> Key:
        return Key(self.site, self.item, self.period)


class Holding(NamedTuple):
    """A depot's closing stock."""

    depot: str
    chain: str
    product: str
    period: str
    tons: float

    @property
    def goods(self) -> Goods:
        return Goods(self.depot, self.chain, self.product, self.period)


class Run(NamedTuple):
    """How often a processor runs a recipe for a chain. `tons` is that number."""

    site: str
    chain: str
    recipe: str
    period: str
    tons: float

    @property
    def goods(self) -> Goods:
        return Goods(self.site, self.chain, self.recipe, self.period)


class Sale(NamedTuple):
    """What leaves by an outlet."""

    site: str
    chain: str
    item: str
    period: str
    tons: float
    used: bool = False

    @property
    def key(self) -> Key:
        return Key(self.site, label_of(self.item, self.used), self.period)


@dataclass(frozen=True)
class Plan:
    """Only non-zero rows are listed."""

    shipments: tuple[Shipment, ...] = ()
    open: tuple[Opening, ...] = ()
    stock: tuple[Quantity, ...] = ()
    shortages: tuple[Quantity, ...] = ()
    surpluses: tuple[Quantity, ...] = ()
    disposals: tuple[Quantity, ...] = ()
    depot_stock: tuple[Holding, ...] = ()
    runs: tuple[Run, ...] = ()
    outlets: tuple[Sale, ...] = ()
    uncollected: tuple[Quantity, ...] = ()


# The lists of quantities, each with its names for the site and the item.
QUANTITY_HEADINGS = {
    "stock": ("plant", "part"),
    "shortages": ("customer", "product"),
    "surpluses": ("customer", "product"),
    "disposals": ("site", "part"),
    "uncollected": ("customer", "product"),
}
