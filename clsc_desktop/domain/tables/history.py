"""The rows of History, with the names filled in that may be left blank."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from clsc_desktop.domain.network.keys import Item
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Record, Tables


class PastShipment(NamedTuple):
    """One row. What does not fit exactly once is for the checks to report."""

    row: int
    origin: str
    destination: str
    goods: tuple[tuple[str, Item], ...]  # Each chain and item that the row could mean.
    period: str | None
    cells: Record


@lru_cache(maxsize=2)
def past_shipments(tables: Tables) -> tuple[PastShipment, ...]:
    """Of the rows whose two ends are sites."""
    return tuple(_rows_of(tables)) if tables[schema.HISTORY] else ()


def _rows_of(tables: Tables) -> Iterator[PastShipment]:
    cargo, periods = items.cargo_in(tables), roster.periods_in(tables)
    only_period = periods[0] if len(periods) == 1 else None
    for number, cells in tables.records(schema.HISTORY):
        origin, destination = cells.get("origin", ""), cells.get("destination", "")
        if origin in cargo.exchanges and destination in cargo.exchanges:
            # A plain name is the used product on a lane that carries no new one.
            goods = tuple(
                (chain, item)
                for chain in cargo.exchanges[origin]
                if cells.get("chain", chain) == chain
                for item in cargo.on(origin, destination, chain)
                if _is_meant(item, cells.get("item"))
            )
            exact = tuple(one for one in goods if one[1].label == cells.get("item"))
            period = cells.get("period", only_period)
            yield PastShipment(number, origin, destination, exact or goods, period, cells)


def _is_meant(item: Item, text: object) -> bool:
    if text is None:
        return True
    return text == item.name or (item.is_used and roster.without_used(str(text)) == item.name)
