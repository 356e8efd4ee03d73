"""Capacities that are in scale among themselves, and yet in another unit than the demand."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from statistics import median
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.checks.scale import is_a_marker
from clsc_desktop.domain.network.keys import PRODUCT, USED_PRODUCT, Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.network.roles import (
    CENTER,
    COLLECTOR,
    DEPOT,
    PLANT,
    PROCESSOR,
    ROLES,
    SUPPLIER,
)
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, UNLIMITED, Table

_TOO_MUCH_ROOM, _TOO_LITTLE_ROOM = 900, 100
_ALIKE = 10  # A round number within so many times an ordinary one is ordinary too.
_CAPACITY = schema.FACILITIES.column("capacity")


class _Limit(NamedTuple):
    table: Table
    key: tuple[str, ...]
    typed: float
    factor: float = 1.0  # Turns it into the unit of the flow.


class _Balance(NamedTuple):
    words: str  # With places for the capacity and the flow.
    limits: list[_Limit]
    flow: float
    item: str = ""
    may_be_small: bool = False  # The flow has another way, or need not take place.
    may_be_large: bool = False


_Units: TypeAlias = Mapping[str, float]  # By product.


def capacity_against_demand(network: Network) -> Iterator[Problem]:
    sold, firm, returned = (defaultdict[str, float](float) for _ in range(3))
    made, needs = defaultdict[str, float](float), defaultdict[str, float](float)
    for (customer, product, _), row in network.demands.items():
        if row.demand or row.prior_returns:
            chain = network.chain_of(customer)
            sold[product] += row.demand
            firm[product] += 0.0 if row.is_optional else row.demand
            returned[product] += row.prior_returns + row.demand * chain.collection_rates[product]
            if product in chain.made:
                made[product] += row.demand
                for part, share in chain.products[product].items():
                    needs[part] += share * row.demand
    for balance in _of_roles(network, made, returned):
        yield from _mismatch(network, balance)
    for balances in (
        _of_offers(network, needs),
        _of_production(network, made, firm),
        _of_recipes(network, sold, firm, returned),
    ):  # One slip of the unit shows in every item of a table.
        yield from next(filter(None, (_mismatch(network, one) for one in balances)), ())


def _of_roles(network: Network, made: _Units, returned: _Units) -> Iterator[_Balance]:
    limits = defaultdict[str, list[_Limit]](list)
    for key, facility in network.facilities.items():
        role = network.sites[key.site].role
        limits[role].append(_Limit(schema.FACILITIES, key, facility.capacity))
    for role, units, flow in (
        (PLANT, made, "demand is"), (DEPOT, made, "demand is"),
        (COLLECTOR, returned, "returns are"), (CENTER, returned, "returns are"),
    ):  # fmt: skip
        weight = sum(n * network.weight_of(product) for product, n in units.items())
        words = f"The {ROLES[role].plural} can handle {{room}} in all, while the {flow} {{flow}}."
        yield _Balance(words, limits[role], weight)


def _of_offers(network: Network, needs: _Units) -> Iterator[_Balance]:
    limits = defaultdict[str, list[_Limit]](list)
    for key, offer in network.offers.items():
        if network.sites[key.site].role == SUPPLIER:
            limits[key.item].append(_Limit(schema.OFFERS, key, offer.capacity))
    words = "The suppliers offer {room} of {item} in all, while the demand needs {flow}."
    for part, need in () if network.recipes else needs.items():
        yield _Balance(words, limits[part], need, part)


def _of_production(network: Network, made: _Units, firm: _Units) -> Iterator[_Balance]:
    limits = defaultdict[str, list[_Limit]](list)
    for key, row in network.production.items():
        limits[key.item].append(_Limit(schema.PRODUCTION, key, row.capacity))
    has_others = not network.specialised_plants.issuperset(network.sites_of(PLANT))
    of_recipes = {item.label for recipe in network.recipes.values() for item in recipe.outputs}
    words = "Production allows {room} of {item} in all, while the demand is {flow}."
    for product, own in limits.items():
        flow = made.get(product, 0.0)
        may_be_small = has_others or product in of_recipes or firm.get(product, 0.0) < flow / 2
        yield _Balance(words, own, flow, product, may_be_small)


def _of_recipes(
    network: Network, sold: _Units, firm: _Units, returned: _Units
) -> Iterator[_Balance]:
    """For the products that recipes make, and for the returns through each of their steps."""
    if not network.recipes:
        return
    by_plants = {product for chain in network.chains.values() for product in chain.made}
    words = "The processors can make {room} of {item} in all, while the demand is {flow}."
    for product, units in sold.items():
        item = Item(product, PRODUCT)
        makers = {n: r.outputs[item] for n, r in network.recipes.items() if r.outputs.get(item)}
        may_be_small = product in by_plants or firm[product] < units / 2
        yield _Balance(words, _limits_on(network, makers), units, product, may_be_small)

    words = "The processors can take {room} of {item} in all, while the returns give {flow}."
    flows = {Item(product, USED_PRODUCT): units for product, units in returned.items()}
    ways_out = {key.item for key in (*network.outlets, *network.demands)}
    ways_out.update(part for chain in network.chains.values() for part in chain.parts)
    has_centers = bool(network.sites_of(CENTER))
    for item in (queue := list(flows)):
        takers = {n: r.inputs[item] for n, r in network.recipes.items() if r.inputs.get(item)}
        may_be_small = item.label in ways_out or (item.is_used and has_centers)
        limits = _limits_on(network, takers)
        # A later step may get only a trace of the returns.
        yield _Balance(words, limits, flows[item], item.label, may_be_small, not item.is_used)
        for name, taken in takers.items():
            room = sum(limit.typed for limit in _limits_on(network, {name: 1.0}))
            for output, units in network.recipes[name].outputs.items():
                if output not in flows:
                    flows[output] = units * min(flows[item] / taken, room)
                    queue.append(output)


def _limits_on(network: Network, recipes: Mapping[str, float]) -> list[_Limit]:
    """The lower of the site's and the recipe's, each with what one run counts for."""
    limits = {}
    for goods, process in network.processes.items():
        if goods.item in recipes and network.sites[goods.site].role == PROCESSOR:
            own = UNLIMITED if process.capacity is None else process.capacity
            key: tuple[str, ...] = goods.site_period
            table, typed = schema.FACILITIES, network.facilities[goods.site_period].capacity
            if own < typed:
                table, key, typed = schema.PROCESSING, goods.key, own
            limits[table, key] = _Limit(table, key, typed, recipes[goods.item])
    return list(limits.values())


def _mismatch(network: Network, balance: _Balance) -> list[Problem]:
    limits, flow = [limit for limit in balance.limits if limit.typed], balance.flow
    sizes = {limit.typed for limit in limits}
    most = max((size for size in sizes if not is_a_marker(_CAPACITY, size)), default=0.0)
    real = [limit for limit in limits if limit.typed <= min(_ALIKE * most, LARGEST_NUMBER)]
    if not flow or not real:
        return []
    rooms, is_all = [limit.typed * limit.factor for limit in real], len(real) == len(limits)
    total = sum(rooms)
    # Many candidates, of which each could do it all, are no slip.
    is_vast = total > _TOO_MUCH_ROOM * flow and median(rooms) * len(network.periods) > 20 * flow
    is_tiny = is_all and _TOO_LITTLE_ROOM * total < flow
    if not ((is_vast and not balance.may_be_large) or (is_tiny and not balance.may_be_small)):
        return []
    room, needed = (network.quantity(number, balance.item) for number in (total, flow))
    message = balance.words.format(
        room=room if is_all else f"over {room}", item=balance.item, flow=needed
    )
    table, key, *_ = real[0]
    remedy = f"Check that capacity and demand both count {network.settings.unit}"
    if table is schema.PRODUCTION:
        remedy = "Check that the capacity counts units of the product"
    elif network.sites[key[0]].role == PROCESSOR:
        remedy = "Check that the capacity counts runs"
    place = place_of(network.tables, table, key, "capacity")
    return [
        Problem("out_of_scale", message, f"{remedy}, and not thousands.", place, is_error=False)
    ]
