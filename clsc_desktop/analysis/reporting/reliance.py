"""Where a plan makes use of something that is free or unlimited only because a cell is blank."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from clsc_desktop.analysis.figures import throughputs, weight_of
from clsc_desktop.domain.checks import freight, zero_rates
from clsc_desktop.domain.checks.omissions import Name, Omission, omissions_in
from clsc_desktop.domain.checks.rates import blank_rates
from clsc_desktop.domain.network.keys import Lane
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import Plan, Shipment
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.wording import amount, listed

RELIES_ON_A_BLANK = "relies_on_a_blank"
_Uses: TypeAlias = Mapping[tuple[str, ...], float]  # By a row's whole key.
_BEYOND = 1 + 1e-6
_VERBS = {
    schema.FACILITIES: "uses", schema.OFFERS: "buys", schema.PRODUCTION: "makes",
    schema.PROCESSING: "runs", schema.OUTLETS: "gets rid of", schema.STOCK: "stores",
    schema.DEPOT_STOCK: "stores",
}  # fmt: skip
_doubt = partial(Problem, RELIES_ON_A_BLANK, is_error=False)


def reliance_on_blanks(network: Network, plan: Plan) -> list[Problem]:
    return [
        *_free_freight(network, plan),
        *_of_sites(network, plan),
        *_unlimited_freight(network, plan),
    ]


def _free_freight(network: Network, plan: Plan) -> Iterator[Problem]:
    free = freight.free_freight(network)

    def among(lanes: Mapping[str, Sequence[Lane]]) -> list[Shipment]:
        routes = {(*lane, vehicle) for vehicle, own in lanes.items() for lane in own}
        return [one for one in plan.shipments if one[:3] in routes and _is_free(network, one)]

    def share(shipments: Sequence[Shipment]) -> str:
        if len(shipments) == len(plan.shipments):
            return "everything"
        return network.quantity(sum(weight_of(network, one) for one in shipments))

    if sent := among(free.for_lack_of_a_rate):
        names = list(dict.fromkeys(one.vehicle for one in sent))
        vehicles = listed(names, most=3)
        yield _doubt(
            f"The plan sends {share(sent)} by {vehicles}, which {_has(names)} no rate.",
            "Fill that in under Vehicles, or type 0 if it is free.",
        )
    if not free.is_all_free and (sent := among(free.for_lack_of_a_quote)):
        lanes = list(dict.fromkeys(one.lane for one in sent))
        yield _doubt(
            f"The plan sends {share(sent)} {freight.from_to(lanes)}, "
            f"which {_has(lanes)} no freight cost.",
            "Fill that in under Lanes, or type 0 if it is free.",
        )
    zeros = set(zero_rates.lone_zeros(network).values())
    if sent := [one for one in plan.shipments if one.lane in zeros and _is_free(network, one)]:
        lanes = list(dict.fromkeys(one.lane for one in sent))
        yield _doubt(
            f"The plan sends {share(sent)} {freight.from_to(lanes)}, "
            f"which {_has(lanes)} a rate of 0.",
            f"Fill that in under Lanes. {zero_rates.IF_FREE}",
        )
    for table, column, ways in blank_rates(network):
        blank = set(ways)
        if sent := [one for one in plan.shipments if (one.lane, one.vehicle) in blank]:
            names = list(dict.fromkeys(one.vehicle for one in sent))
            where = f"by {listed(names, most=3)}, which {_has(names)}"
            if table is schema.LANES:
                lanes = list(dict.fromkeys(one.lane for one in sent))
                where = f"{freight.from_to(lanes)}, which {_has(lanes)}"
            yield _doubt(
                f"The plan sends {share(sent)} {where} no {column}.",
                f"Fill that in under {table.name}, or type 0 if it is meant.",
            )


def _is_free(network: Network, shipment: Shipment) -> bool:
    route = network.lanes[shipment.lane][shipment.vehicle]
    return not route.rate_for(network.item_of(shipment.item, shipment.used))


def _unlimited_freight(network: Network, plan: Plan) -> Iterator[Problem]:
    if vehicles := freight.unlimited_vehicles(network):
        loads = _summed(
            (
                (one.vehicle, *one.lane, one.chain, one.period, *_own_trips(network, one)),
                weight_of(network, one),
            )
            for one in plan.shipments
            if one.vehicle in vehicles and network.lanes[one.lane][one.vehicle].cost_per_trip
        )
        if beyond := {key: n for key, n in loads.items() if n > _BEYOND * vehicles[key[0]]}:
            key = max(beyond, key=beyond.__getitem__)
            yield _doubt(
                f"The plan loads {network.quantity(beyond[key])} on one trip of {key[0]}, which "
                "has no capacity limit.",
                'Fill that in under Vehicles, or type "unlimited" if it is meant.',
            )
    if limits := freight.unlimited_lanes(network):
        carried = defaultdict[tuple[freight.Stretch, str], float](float)
        for one in plan.shipments:
            for stretch in limits.keys() & {(one.lane, None), (one.lane, one.vehicle)}:
                carried[stretch, one.period] += weight_of(network, one)
        over = (at for (at, _), weight in carried.items() if weight > _BEYOND * limits[at])
        for vehicle, lanes in freight.by_vehicle(over).items():
            by = f" by {vehicle}" if vehicle else ""
            yield _doubt(
                f"The plan sends more{by} than any other lane may carry {freight.from_to(lanes)}, "
                f"which {_has(lanes)} no capacity limit{' for it' if vehicle else ''}.",
                'Fill that in under Lanes, or type "unlimited" if it is meant.',
            )


def _own_trips(network: Network, shipment: Shipment) -> tuple[str, ...]:
    return () if network.settings.share_trips else (shipment.label,)


def _of_sites(network: Network, plan: Plan) -> Iterator[Problem]:
    """One sentence for all the rows of a table that lack the same."""
    omissions = omissions_in(network)
    uses = {table: _uses(network, plan, table) for table in {one.table for one in omissions}}
    relied_on = defaultdict[tuple[Table, Name], list[tuple[Omission, float]]](list)
    for one in omissions:
        most = max(uses[one.table].get((*one.name, period), 0.0) for period in one.periods)
        if most > (_BEYOND * one.most if one.is_limit else 0.0):
            relied_on[one.table, one.name].append((one, most))
    alike = defaultdict[tuple[Table, str], list[list[tuple[Omission, float]]]](list)
    for (table, _), row in relied_on.items():
        row.sort(key=lambda pair: pair[0].is_limit)
        alike[table, listed((_lack(one) for one, _ in row), "or")].append(row)
    for (table, lacks), rows in alike.items():
        names, (last, most) = [row[0][0].subject for row in rows], rows[0][-1]
        message = (
            f"The plan {_VERBS[table]} {listed(names, most=3)}, which {_has(names)} no {lacks}."
        )
        if last.is_limit:
            message += (
                f" It counts on {_quantity(network, last, most)} at {last.name[0]}, while the "
                f"highest limit given is {_quantity(network, last, last.most)}."
            )
        values = dict.fromkeys('"unlimited"' if one.is_limit else "0" for one, _ in rows[0])
        remedy = f"Fill that in under {table.name}, or type {listed(values, 'or')} if it is meant."
        yield _doubt(message, remedy)


def _uses(network: Network, plan: Plan, table: Table) -> _Uses:
    """In the unit of the table's limit."""
    sent = (((one.origin, one.item, one.period), one.tons) for one in plan.shipments)
    handled = throughputs(network, plan) if table is schema.FACILITIES else {}
    rows: dict[Table, Iterable[tuple[tuple[str, ...], float]]] = {
        schema.FACILITIES: ((goods.site_period, tons) for goods, tons in handled.items()),
        schema.OFFERS: sent,
        schema.PRODUCTION: sent,
        schema.PROCESSING: ((run.goods.key, run.tons) for run in plan.runs),
        schema.OUTLETS: ((sale.key, sale.tons) for sale in plan.outlets),
        schema.STOCK: ((stored.key, stored.tons) for stored in plan.stock),
        schema.DEPOT_STOCK: ((stored.goods, stored.tons) for stored in plan.depot_stock),
    }
    return _summed(rows[table])


def _summed(rows: Iterable[tuple[tuple[str, ...], float]]) -> _Uses:
    totals = defaultdict[tuple[str, ...], float](float)
    for key, number in rows:
        totals[key] += number
    return totals


def _lack(omission: Omission) -> str:
    if omission.is_limit:
        return "capacity limit" if omission.column == "capacity" else "stock limit"
    return omission.column.replace("_", " ")


def _quantity(network: Network, omission: Omission, number: float) -> str:
    site, *rest = omission.name
    if network.sites[site].role == PROCESSOR and omission.table is not schema.OUTLETS:
        return f"{amount(number)} runs"
    return network.quantity(number, rest[-1] if rest else "")


def _has(subjects: Sequence[object]) -> str:
    return "have" if len(subjects) > 1 else "has"
