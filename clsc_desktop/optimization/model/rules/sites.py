"""The rules on which facilities are open, and on whom they serve."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from clsc_desktop.domain.network.keys import GroupPeriod, Key, SitePeriod
from clsc_desktop.domain.tables import schema
from clsc_desktop.optimization.model.flow_model import FlowModel, Gate, total
from clsc_desktop.optimization.model.rule import Bend, Rows, Scope, rule


@rule(
    Scope.SITES,
    Bend(
        1.0, schema.FACILITIES, "capacity",
        "{site} lacks {tons} of capacity{when}.",
        "Raise its capacity, or open another site.",
        "for lack of {role} capacity",
        is_lack_of_room=True,
    ),
)  # fmt: skip
def capacity(m: FlowModel) -> Rows:
    """That a closed facility handles nothing is its gate."""
    return {key: total(gate.variables) <= gate.limit for key, gate in m.throughput_gates.items()}


@rule(Scope.SITES)
def site_count(m: FlowModel) -> Rows:
    """Defines `open_count`. It adds no limit, but is the best thing to branch on."""
    return {
        pool: total(m.open[SitePeriod(site, pool.period)] for site in sites) == m.open_count[pool]
        for pool, sites in m.network.pools.items()
    }


@rule(
    Scope.SITES,
    Bend(
        2.0, schema.FACILITIES, "min_throughput",
        "{site} stays {tons} below its min_throughput{when}.",
        "Lower its min_throughput.",
        "because a site falls below its min_throughput",
    ),
)  # fmt: skip
def min_throughput(m: FlowModel) -> Rows:
    return {
        key: total(m.throughput_gates[key].variables) >= least * m.open[key]
        for key, least in m.given["least_throughput"].items()
    }


@rule(Scope.SITES)
def min_open(m: FlowModel) -> Rows:
    return {key: _open_in(m, key) >= fewest for key, fewest in m.given["fewest_open"].items()}


@rule(Scope.SITES)
def max_open(m: FlowModel) -> Rows:
    return {key: _open_in(m, key) <= most for key, most in m.given["most_open"].items()}


@rule(Scope.SITES)
def same_sites(m: FlowModel) -> Rows:
    undecided: defaultdict[str, list[SitePeriod]] = defaultdict(list)
    for key, facility in m.network.facilities.items():
        if m.network.settings.same_sites and facility.status is None:
            undecided[key.site].append(key)
    return {
        later: m.open[earlier] == m.open[later]
        for keys in undecided.values()
        for earlier, later in pairwise(keys)
    }


@rule(Scope.SITES)
def opening(m: FlowModel) -> Rows:
    """Defines `opens`. It only ever costs, so it need not be held down."""
    return {key: opens >= m.open[key] - _open_before(m, key) for key, opens in m.opens.items()}


@rule(Scope.SITES)
def closing(m: FlowModel) -> Rows:
    return {key: closes >= _open_before(m, key) - m.open[key] for key, closes in m.closes.items()}


@rule(Scope.SITES)
def single_source(m: FlowModel) -> Rows:
    choices: defaultdict[SitePeriod, list[Any]] = defaultdict(list)
    for source, is_chosen in m.source.items():
        choices[SitePeriod(source.customer, source.period)].append(is_chosen)
    return {key: total(switches) <= 1 for key, switches in choices.items()}


@rule(Scope.SITES)
def chosen_source(m: FlowModel) -> Rows:
    """Nothing comes from any other. An equation, where it holds, makes for a far better search."""
    network, rows = m.network, {}
    deliveries = defaultdict[tuple[str, Key], list[Any]](list)
    for flow, units in m.flow.items() if m.source else ():
        deliveries[flow.origin, Key(flow.destination, flow.item.name, flow.period)].append(units)
    for source, is_chosen in m.source.items():
        for product in network.chain_of(source.customer).products:
            order = Key(source.customer, product, source.period)
            flows, whole_order = (
                deliveries[source.origin, order],
                m.given["wanted"][order] * is_chosen,
            )
            if order in m.surplus:
                m.gates.append(Gate(is_chosen, flows))
            elif order in m.shortage:
                rows[source, product] = total(flows) <= whole_order
            else:
                rows[source, product] = total(flows) == whole_order
    return rows


def _open_in(m: FlowModel, key: GroupPeriod) -> Any:
    return total(m.open[SitePeriod(site, key.period)] for site in m.network.groups[key].members)


def _open_before(m: FlowModel, key: SitePeriod) -> Any:
    before = m.network.earlier(key.period, 1)
    return (
        m.open[SitePeriod(key.site, before)] if before else int(m.network.sites[key.site].existing)
    )
