"""The rules on what is made, bought, delivered and returned."""

from collections import defaultdict
from typing import Any

from clsc_desktop.domain.network.keys import (
    PART,
    PRODUCT,
    USED_PRODUCT,
    ChainKey,
    Goods,
    Item,
    Key,
    Position,
)
from clsc_desktop.domain.network.roles import PLANT, Side
from clsc_desktop.domain.tables import schema
from clsc_desktop.optimization.model.flow_model import FlowModel, total
from clsc_desktop.optimization.model.rule import Bend, Rows, Scope, rule


@rule(Scope.BALANCE)
def balance(m: FlowModel) -> Rows:
    """Of each owner's item at each facility. Most of the terms are absent at any one."""
    rows = {}
    for at in m.positions:
        incoming = m.opening_stock(at) + total(m.received[at]) + sum(m.made[at])
        outgoing = sum(m.used[at]) + total(m.sent[at]) + m.sold.get(at, 0)
        outgoing += m.disposal.get(at, 0) + m.closing_stock(at)
        if not (at.item.kind == PRODUCT and m.network.starts_at(at.site, at.owner, at.item.name)):
            rows[at] = incoming - outgoing == 0
        elif m.received[at] or m.is_stored(at):  # What is missing starts here.
            rows[at] = incoming - outgoing <= 0
    return rows


@rule(Scope.GOODS)
def throughput(m: FlowModel) -> Rows:
    """Defines `handled` where no process does: the weight that the site sends or takes in."""
    rows = {}
    for goods, handled in m.handled.items():
        if goods not in m.network.processes:
            sends = m.network.sites[goods.site].kind.throughput is Side.SENT
            flows, kind = (m.sent, PRODUCT) if sends else (m.received, USED_PRODUCT)
            at = Position(goods.site, goods.chain, Item(goods.item, kind), goods.period)
            rows[goods] = total(flows[at]) == handled / m.network.weight_of(goods.item)
    return rows


@rule(
    Scope.GOODS,
    Bend(
        10000.0, schema.DEMAND, "demand",
        "The demand of {site} for {item}{when} falls {tons} short.",
        "Check the lanes from the plants and the offers of parts, or give a shortage_cost.",
        "because no open site can deliver the demand",
        falls_short=True,
    ),
)  # fmt: skip
def demand(m: FlowModel) -> Rows:
    """Leaving demand unmet would cure nearly anything, so it is blamed last."""
    return {
        key: total(m.received[m.position(key, PRODUCT)]) - m.delivered(key) == 0
        for key in m.network.demands
    }


@rule(Scope.GOODS)
def shortage_limit(m: FlowModel) -> Rows:
    return {key: short <= m.given["wanted"][key] for key, short in m.shortage.items()}


@rule(
    Scope.GOODS,
    Bend(
        1000.0, schema.DEMAND, "prior_returns",
        "{tons} of used {item} at {site} cannot reach a site that takes them{when}.",
        "Add a lane to a site that takes them, give an uncollected_cost, or lower collection_rate "
        "or prior_returns.",
        "because returns cannot reach an open site that takes them",
        falls_short=True,
    ),
)  # fmt: skip
def returns(m: FlowModel) -> Rows:
    rows = {}
    for key in m.network.demands:
        collected = total(m.sent[m.position(key, USED_PRODUCT)])
        rows[key] = collected + m.uncollected.get(key, 0) - m.returned(key) == 0
    return rows


@rule(
    Scope.GOODS,
    Bend(
        500.0, schema.CHAINS, "min_collected",
        "{chain} stays {tons} below its min_collected.",
        "Lower its min_collected, or add room or lanes for the returns.",
        "because min_collected cannot be kept",
    ),
)  # fmt: skip
def min_collected(m: FlowModel) -> Rows:
    """The returns of the demand come as one figure: a sum of thousands is too deep for Pyomo."""
    network, rows = m.network, {}
    for chain, share in m.given["may_stay"].items():
        left, further = [], []
        for key in (key for key in network.demands if network.sites[key.site].chain == chain):
            if key in m.uncollected:
                left.append(m.uncollected[key])
            if sold_in := network.earlier(key.period, network.chains[chain].return_lag):
                order, rate = (
                    key._replace(period=sold_in),
                    m.given["collection_rate"][chain, key.item],
                )
                if order in m.surplus or order in m.shortage:
                    further.append(rate * (m.surplus.get(order, 0) - m.shortage.get(order, 0)))
        rows[ChainKey(chain)] = total(left) <= share * (
            m.given["all_returns"][chain] + sum(further)
        )
    return rows


@rule(
    Scope.GOODS,
    Bend(
        1.2, schema.OFFERS, "capacity",
        "{site} would have to sell {tons} more of {item}{when}.",
        "Raise this offer's capacity, or add another offer.",
        "for lack of supply of {item}",
    ),
)  # fmt: skip
def offer(m: FlowModel) -> Rows:
    sold: defaultdict[Key, list[Any]] = defaultdict(list)
    for at, flows in m.sent.items():
        if flows and m.network.sites[at.site].kind.sells_parts:
            sold[at.key] += flows
    return {key: total(flows) <= m.given["offered"][key] for key, flows in sold.items()}


@rule(
    Scope.GOODS,
    Bend(
        1.1, schema.PRODUCTION, "capacity",
        "{site} would have to make {tons} more of {item}{when}.",
        "Raise its capacity in Production, or give the product a row there.",
        "for lack of capacity to make {item}",
        is_lack_of_room=True,
    ),
)  # fmt: skip
def production(m: FlowModel) -> Rows:
    return most_runs(m, PLANT)


def most_runs(m: FlowModel, role: str) -> Rows:
    """At the sites of one role, for all chains together."""
    return {
        key: sum(
            m.runs(Goods(key.site, chain, *key[1:])) for chain in m.network.chains_at(key.site)
        )
        <= most
        for key, most in m.given["most_runs"].items()
        if m.network.sites[key.site].role == role
    }


@rule(
    Scope.GOODS,
    Bend(
        1.3, schema.STOCK, "max_use",
        "{site} would have to use {tons} more of {item}{when}.",
        "Raise its max_use.",
        "by the max_use of {item}",
        is_lack_of_room=True,
    ),
)  # fmt: skip
def part_use(m: FlowModel) -> Rows:
    limits = m.given["max_use"].items()
    return {key: sum(m.used[m.position(key, PART)]) <= most for key, most in limits}


@rule(
    Scope.GOODS,
    Bend(
        10.0, schema.OFFERS, "disposal_cost",
        "{site} recovers {tons} of {item}{when} that it can neither sell nor dispose of.",
        "Give it an offer for this part, with a disposal_cost.",
        "because recovered {item} has no outlet",
    ),
)  # fmt: skip
def recovery(m: FlowModel) -> Rows:
    """What is recovered must be sold, unless its offer has a cost of disposal."""
    barred: defaultdict[Key, list[Any]] = defaultdict(list)
    for at, disposed in m.disposal.items():
        terms = m.network.offers.get(at.key)
        if terms is None or terms.disposal_cost is None:
            barred[at.key].append(disposed)
    return {key: total(disposed) <= 0 for key, disposed in barred.items()}
