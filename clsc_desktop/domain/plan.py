"""A plan: the decisions, and nothing that can be worked out from them."""

from dataclasses import dataclass
from typing import NamedTuple


class Shipment(NamedTuple):
    origin: str
    destination: str
    vehicle: str
    item: str
    period: str
    tons: float


class Opening(NamedTuple):
    site: str
    period: str


class Quantity(NamedTuple):
    site: str
    item: str
    period: str
    tons: float


@dataclass(frozen=True)
class Plan:
    """Only non-zero rows are listed."""

    shipments: tuple[Shipment, ...] = ()
    open: tuple[Opening, ...] = ()
    stock: tuple[Quantity, ...] = ()
    shortages: tuple[Quantity, ...] = ()
    surpluses: tuple[Quantity, ...] = ()
    disposals: tuple[Quantity, ...] = ()


# The lists of quantities, each with its names for the site and the item.
QUANTITY_HEADINGS = {
    "stock": ("plant", "part"),
    "shortages": ("customer", "product"),
    "surpluses": ("customer", "product"),
    "disposals": ("site", "part"),
}
