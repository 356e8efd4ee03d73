"""The network's rules in Pyomo, one builder per rule, named as in docs/model.md."""

from collections.abc import Callable

import pyomo.core as pyo

from clsc_desktop.domain.keys import Goods, Key, SitePeriod
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.roles import CENTER, Side
from clsc_desktop.optimization.model.flow_model import FlowModel, Rows, total
from clsc_desktop.optimization.model.site_rules import SITE_RULES


def model_of(network: Network) -> FlowModel:
    model = FlowModel(network)
    for rule in RULES:
        model.add_rule(rule.__name__, rule(model))
    return model


def throughput(m: FlowModel) -> Rows:
    """Defines `handled`: what a facility sends or takes in, as its role has it."""
    rows = {}
    for goods, handled in m.handled.items():
        side = m.network.sites[goods.site].kind.throughput
        rows[goods] = total(m.sent[goods] if side is Side.SENT else m.received[goods]) == handled
    return rows


def site_count(m: FlowModel) -> Rows:
    """Defines `open_count`. It adds no limit, but is the best thing to branch on."""
    return {
        pool: total(m.open[SitePeriod(site, pool.period)] for site in sites) == m.open_count[pool]
        for pool, sites in m.network.pools.items()
    }


def demand(m: FlowModel) -> Rows:
    return {key: total(m.received_at(key)) == m.delivered(key) for key in m.network.demands}


def shortage_limit(m: FlowModel) -> Rows:
    return {key: short <= m.given["wanted"][key] for key, short in m.shortage.items()}


def returns(m: FlowModel) -> Rows:
    rows = {}
    for key, due in m.given["prior_returns"].items():
        chain = m.network.sites[key.site].chain
        sold_in = m.network.earlier(key.period, m.network.chains[chain].return_lag)
        if sold_in is not None:
            sold = m.delivered(key._replace(period=sold_in))
            due = due + m.given["collection_rate"][chain] * sold
        rows[key] = total(m.sent_from(key)) == due
    return rows


def offer(m: FlowModel) -> Rows:
    offered = m.given["offered"].items()
    return {key: total(sold) <= most for key, most in offered if (sold := m.sent_from(key))}


def capacity(m: FlowModel) -> Rows:
    """That a closed facility handles nothing is its gate."""
    return {key: total(gate.variables) <= gate.limit for key, gate in m.throughput_gates.items()}


def production(m: FlowModel) -> Rows:
    return {
        goods.key: made <= m.given["makeable"].get(goods.key, 0)
        for goods, made in m.handled.items()
        if goods.site in m.network.specialised_plants
    }


def passing_on(m: FlowModel) -> Rows:
    rows = {}
    for goods in m.handled:
        if not m.network.sites[goods.site].kind.passes_on:
            continue
        if before := m.network.earlier(goods.period, 1):
            held = m.depot_stock.get(goods._replace(period=before), 0)
        else:
            held = m.given["first_held"].get(goods, 0) * m.open[goods.site_period]
        kept = m.depot_stock.get(goods, 0)
        rows[goods] = total(m.received[goods]) + held == total(m.sent[goods]) + kept
    return rows


def min_depot_stock(m: FlowModel) -> Rows:
    rows = {}
    for goods, least in m.given["least_held"].items():
        stays_open = m.open[goods.site_period]
        if following := m.network.later(goods.period):
            stays_open = stays_open + m.open[SitePeriod(goods.site, following)] - 1
        rows[goods] = m.depot_stock[goods] >= least * stays_open
    return rows


def max_depot_stock(m: FlowModel) -> Rows:
    """That a closed depot holds nothing is a gate."""
    return {goods: held <= m.given["most_held"][goods] for goods, held in m.depot_stock.items()}


def part_use(m: FlowModel) -> Rows:
    return {key: m.use(key) <= most for key, most in m.given["max_use"].items()}


def balance(m: FlowModel) -> Rows:
    rows = {}
    for key, closing in m.stock.items():
        before = m.network.earlier(key.period, 1)
        opening = m.stock[key._replace(period=before)] if before else m.given["opening_stock"][key]
        rows[key] = total(m.received_at(key)) + opening - m.use(key) == closing
    return rows


def min_stock(m: FlowModel) -> Rows:
    return {key: stock >= m.given["least_stock"][key] for key, stock in m.stock.items()}


def max_stock(m: FlowModel) -> Rows:
    return {key: stock <= m.given["most_stock"][key] for key, stock in m.stock.items()}


def recovery(m: FlowModel) -> Rows:
    network, rows = m.network, {}
    for center in network.sites_of(CENTER):
        chains = network.chains_at(center)
        for part in dict.fromkeys(part for name in chains for part in network.chains[name].parts):
            for period in network.periods:
                key = Key(center, part, period)
                gained = (m.recovered(Goods(center, chain, part, period)) for chain in chains)
                rows[key] = total(m.sent_from(key)) + m.disposal.get(key, 0) == pyo.quicksum(gained)
    return rows


def own_returns(m: FlowModel) -> Rows:
    if m.network.settings.pool_returns:
        return {}
    return {
        part: total(sold) <= m.recovered(part)
        for part, sold in m.sent.items()
        if sold and m.network.sites[part.site].role == CENTER
    }


RULES: tuple[Callable[[FlowModel], Rows], ...] = (
    throughput, site_count, demand, shortage_limit, returns, offer, capacity, part_use, balance,
    min_stock, max_stock, recovery, own_returns, production, passing_on, min_depot_stock,
    max_depot_stock, *SITE_RULES,
)  # fmt: skip
