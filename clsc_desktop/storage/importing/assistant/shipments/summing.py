"""Reads the lines of all lists, and sums them for each lane, product, period and vehicle."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import NamedTuple

from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.assistant.shipments import screening
from clsc_desktop.storage.importing.assistant.shipments.fields import ORIGIN_PLACE, PLACE
from clsc_desktop.storage.importing.assistant.shipments.listing import Listing
from clsc_desktop.storage.importing.assistant.shipments.measuring import Measurer
from clsc_desktop.storage.importing.assistant.shipments.parties import End, Parties, Party, Seen
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.progress import Teller

SUMMING = "Summing the lines"


class Line(NamedTuple):
    listing: Listing
    row: int
    origin: Party
    destination: Party
    article: str
    family: str
    date: str
    vehicle: str
    is_return: bool
    amount: float
    revenue: float | None
    cost: float | None
    freight: float | None


class Key(NamedTuple):
    origin: End | None
    destination: End
    product: str
    period: str
    vehicle: str


@dataclass(slots=True)
class Total:
    first: Line
    amount: float = 0.0
    freight: float | None = None
    revenue: float = 0.0
    priced: float = 0.0  # The amount whose revenue is known.

    def add(self, amount: float, freight: float | None, revenue: float, priced: float) -> None:
        self.amount += amount
        self.revenue += revenue
        self.priced += priced
        if freight is not None:
            self.freight = (self.freight or 0.0) + freight

    def absorb(self, other: "Total") -> None:
        self.add(other.amount, other.freight, other.revenue, other.priced)


def lines_of(
    listings: Sequence[Listing], measurer: Measurer, report: Report, tell: Teller
) -> list[Line]:
    lines: list[Line] = []
    for number, listing in enumerate(listings):
        tell(SUMMING, 0.7 * number / len(listings))
        names = screening.screened(listing, report)
        tell(SUMMING, 0.7 * (number + 0.3) / len(listings))
        figures = measurer.measured(listing, names)
        tell(SUMMING, 0.7 * (number + 0.7) / len(listings))
        blank = [""] * len(listing.rows)
        origins = _parties(names["origin"], blank, blank, *(names[f] for f in ORIGIN_PLACE))
        ends = _parties(*(names[f] for f in ("customer", "customer_id", "payer", *PLACE)))
        kinds = names["article"], measurer.families(names), names["date"], names["vehicle"]
        backs = screening.are_returns(listing, names, report)
        own = list(map(Line, repeat(listing), listing.rows, origins, ends, *kinds, backs, *figures))
        _warn_of_blank_freight(own, names["order"], report)
        if credits := [line for line in own if line.amount < 0 and not line.is_return]:
            report.assume(
                f"{listing.grid.name}: {counted(len(credits), 'line')} with a negative amount "
                "counted as credit notes, and came off the shipments."
            )
        lines += own
    return lines


def _warn_of_blank_freight(lines: list[Line], orders: list[str], report: Report) -> None:
    """An order's freight often stands on one of its lines alone, which is no gap."""
    paid = {order for line, order in zip(lines, orders, strict=True) if line.freight is not None}
    blank = [
        line
        for line, order in zip(lines, orders, strict=True)
        if line.freight is None and line.amount > 0 and not line.is_return
        and not (order and order in paid)
    ]  # fmt: skip
    if paid and blank:
        report.warn(
            f"{blank[0].listing.where('freight_paid', blank[0].row)}: no freight is given on "
            f"{counted(len(blank), 'line')}. Where other lines of the same lane have one, these "
            "count as carried free, and fitted rates will be too low. Fill in their freight."
        )


def settle_parties(lines: list[Line], parties: Parties) -> None:
    moved = defaultdict[tuple[Party, Party], float](float)
    origins, destinations = dict[Party, Seen](), dict[Party, Seen]()
    for line in lines:
        if (pair := (line.origin, line.destination)) not in moved:
            origins.setdefault(line.origin, Seen(line.listing, line.row, True))
            destinations.setdefault(line.destination, Seen(line.listing, line.row, False))
        moved[pair] += line.amount
    parties.settle(moved, origins, destinations)


def summed(
    lines: list[Line], parties: Parties, kinds: Iterator[tuple[str, str, str]], is_net: bool
) -> dict[Key, Total]:
    """`kinds` gives each line's product, period and vehicle. What comes back is taken off."""
    totals: dict[tuple[End | None, End, str, str, str], Total] = {}
    for line, kind in zip(lines, kinds, strict=True):
        origin, end = parties.origins.get(line.origin), parties.destinations[line.destination]
        amount, revenue, cost, is_back = line.amount, line.revenue, line.cost, line.is_return
        if origin and origin.role == CUSTOMER:
            origin, end, is_back = end, origin, True
        if is_back or amount < 0:
            amount, revenue, cost = -abs(amount), revenue and -abs(revenue), cost and -abs(cost)
        if is_net and revenue is not None:
            revenue = None if cost is None and amount else revenue - (cost or 0.0)
        if (total := totals.get(key := (origin, end, *kind))) is None:
            total = totals[key] = Total(line)
        total.add(amount, line.freight, revenue or 0.0, 0.0 if revenue is None else amount)
    return _with_loose_credits_placed({Key(*key): total for key, total in totals.items()})


def _with_loose_credits_placed(totals: dict[Key, Total]) -> dict[Key, Total]:
    """A credit or charge that lacks a name, such as its origin, joins the largest that fits."""
    by_end = defaultdict[End, list[Key]](list)
    for key, total in totals.items():
        if total.amount > 0:
            by_end[key.destination].append(key)
    for key in [key for key, total in totals.items() if total.amount <= 0]:
        fitting = (
            other
            for other in by_end[key.destination]
            if all(not own or own == its for own, its in zip(key, other, strict=True))
        )
        if largest := max(fitting, key=lambda other: totals[other].amount, default=None):
            totals[largest].absorb(totals.pop(key))
    return totals


def _parties(*columns: list[str]) -> list[Party]:
    written = list(zip(*columns, strict=True))
    return list(map({texts: Party(*texts) for texts in set(written)}.__getitem__, written))
