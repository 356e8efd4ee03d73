"""Checks that each row of History is a shipment that the network knows."""

from collections.abc import Iterator
from functools import partial

from clsc_desktop.domain.network.geography import can_connect
from clsc_desktop.domain.network.roles import LEG_BETWEEN
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.history import PastShipment, past_shipments
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed


def shipments(tables: Tables) -> Iterator[Problem]:
    sites = roster.sites_in(tables)
    offered = {row[:3] for row in tables[schema.OFFERS]}
    for one in past_shipments(tables):
        start, end = sites[one.origin], sites[one.destination]
        at = partial(Place, schema.HISTORY.name, one.row)
        if not (start.role and end.role):
            continue
        if not can_connect(start, end):
            message = f"Nothing can go from {one.origin} to {one.destination}."
            ends = [to for role, to in LEG_BETWEEN if role == start.role]
            remedy = f"From a {start.role}, goods go to another {listed(ends, 'or')} of its chain."
            yield Problem("impossible_lane", message, remedy, at("destination"))
        elif len(one.goods) != 1:
            yield from _unclear_goods(tables, one)
        elif one.period is None:
            remedy = "Name the period in which it was shipped."
            yield Problem("period_missing", "There are several periods.", remedy, at("period"))
        elif start.kind.sells_parts:
            part = one.goods[0][1].name
            if offered.isdisjoint((one.origin, part, period) for period in (None, one.period)):
                message = f"{one.origin} does not offer {part} in {one.period}."
                yield Problem("not_offered", message, "Add that row to Offers.", at("period"))


def _unclear_goods(tables: Tables, one: PastShipment) -> Iterator[Problem]:
    at, lane = partial(Place, schema.HISTORY.name, one.row), (one.origin, one.destination)
    where = f"from {one.origin} to {one.destination}"
    chains = dict.fromkeys(chain for chain, _ in one.goods)
    if len(chains) > 1:
        message, remedy = f"Several chains ship {where}.", f"Name {listed(chains, 'or')}."
        yield Problem("chain_missing", message, remedy, at("chain"))
    elif one.goods:
        remedy = f"Name {listed((item.label for _, item in one.goods), 'or')}."
        yield Problem("wrong_product", f"Several items can go {where}.", remedy, at("item"))
    elif "item" not in one.cells or items.item_named(tables, one.cells["item"]):
        carried = [item.label for item in items.cargo_in(tables).between(*lane)]
        whose = f" of {one.cells['chain']}" if "chain" in one.cells else ""
        message = f"No {one.cells.get('item', 'item')}{whose} can go {where}."
        remedy = f"Name {listed(carried, 'or')}, and its chain." if carried else "Check the sites."
        yield Problem("wrong_product", message, remedy, at("item"))
