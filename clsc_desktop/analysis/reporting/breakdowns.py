"""A plan summed the ways that the charts and reports show it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from clsc_desktop.analysis.figures import carriages, site_emissions, throughputs, weight_of
from clsc_desktop.domain.network.keys import PART, Key, Lane, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, PROCESSOR, SUPPLIER
from clsc_desktop.domain.plan import Plan, Quantity, Shipment

Breakdown: TypeAlias = dict[str, dict[str, float]]  # Category, series, amount.

SOURCES = ("Own suppliers", "Shared suppliers", "Recovered")
FROM_PROCESSORS, RUNS = "From processors", "runs"
BOUGHT, AT_SITES = "Bought", "At sites"


class Usage(NamedTuple):
    is_open: bool
    tons: float
    capacity: float

    @property
    def is_full(self) -> bool:
        return self.is_open and is_reached(self.capacity, self.tons)


def is_reached(limit: float, tons: float) -> bool:
    return tons >= limit * (1 - 1e-6) > 0


def deliveries_in(network: Network, plan: Plan) -> list[Shipment]:
    return [s for s in plan.shipments if network.sites[s.destination].role == CUSTOMER]


def returns_in(network: Network, plan: Plan) -> list[Shipment]:
    return [s for s in plan.shipments if network.sites[s.origin].role == CUSTOMER]


def weight_in(network: Network, rows: Iterable[Shipment | Quantity]) -> float:
    return sum(row.tons * network.weight_of(row.item) for row in rows)


def throughput_unit(network: Network, site: str) -> str:
    return RUNS if network.sites[site].role == PROCESSOR else network.settings.unit


def shortfalls(network: Network, plan: Plan) -> list[Quantity]:
    """The shortages, without the optional sales that are passed up."""
    return [short for short in plan.shortages if not network.demands[short.key].is_optional]


def passed_up(network: Network, plan: Plan) -> list[Quantity]:
    return [short for short in plan.shortages if network.demands[short.key].is_optional]


def demanded(network: Network, with_optional: bool = False) -> float:
    """In weight."""
    return sum(
        row.demand * network.weight_of(key.item)
        for key, row in network.demands.items()
        if with_optional or not row.is_optional
    )


def is_about_returns(network: Network) -> bool:
    """Whether its task is to take goods back, with no demand that it has to meet."""
    return not demanded(network) and any(row.prior_returns for row in network.demands.values())


def summed(entries: Iterable[tuple[str, str, float]]) -> Breakdown:
    totals: Breakdown = {}
    for category, series, value in entries:
        line = totals.setdefault(category, {})
        line[series] = line.get(series, 0.0) + value
    return totals


def parts_by_source(network: Network, plan: Plan) -> Breakdown:
    def source(shipment: Shipment) -> str:
        seller = network.sites[shipment.origin]
        if seller.role == PROCESSOR:
            return FROM_PROCESSORS
        return SOURCES[2 if seller.role == CENTER else 0 if seller.chain else 1]

    def is_supply(shipment: Shipment) -> bool:
        is_part = network.item_of(shipment.item, shipment.used).kind == PART
        return is_part or network.sites[shipment.origin].kind.sells_parts

    bought = filter(is_supply, plan.shipments)
    return summed(sorted((s.item, source(s), weight_of(network, s)) for s in bought))


def emissions_by_leg(network: Network, plan: Plan) -> Breakdown:
    carried = zip(plan.shipments, carriages(network, plan.shipments), strict=True)
    return summed((network.leg(*s.lane).title, s.vehicle, c.emissions) for s, c in carried)


def emissions_by_stage(network: Network, plan: Plan) -> Breakdown:
    """Freight by leg and vehicle, then what is bought by item, and the sites by role or recipe."""
    sales = (s for s in plan.shipments if network.sites[s.origin].kind.sells_parts)
    entries = [
        (BOUGHT, s.item, s.tons * network.offers[Key(s.origin, s.item, s.period)].co2_per_ton)
        for s in sales
    ]
    for goods, tons in throughputs(network, plan).items():
        role = network.sites[goods.site].kind
        stage = goods.item if role.name == PROCESSOR else role.plural.capitalize()
        entries.append((AT_SITES, stage, site_emissions(network, goods, tons)))
    return emissions_by_leg(network, plan) | summed(entry for entry in entries if entry[2])


def stock_by_period(network: Network, plan: Plan) -> Breakdown:
    empty: Breakdown = {period: {} for period in network.periods}
    weight = network.weight_of
    at_plants = (
        (q.period, network.sites[q.site].chain, q.tons * weight(q.item)) for q in plan.stock
    )
    in_depots = ((h.period, h.chain, h.tons * weight(h.product)) for h in plan.depot_stock)
    return empty | summed([*at_plants, *in_depots])


def site_usage(network: Network, plan: Plan) -> dict[SitePeriod, Usage]:
    """Each facility's throughput, by period."""
    tons: defaultdict[SitePeriod, float] = defaultdict(float)
    for goods, handled in throughputs(network, plan).items():
        tons[goods.site_period] += handled
    is_open = set(plan.open)
    return {k: Usage(k in is_open, tons[k], f.capacity) for k, f in network.facilities.items()}


def recovered_share(network: Network, plan: Plan) -> float:
    lines = parts_by_source(network, plan).values()
    total = sum(sum(line.values()) for line in lines)
    return sum(line.get(SOURCES[2], 0.0) for line in lines) / total if total else 0.0


def demand_met(network: Network, plan: Plan) -> float:
    total = demanded(network)
    return 1 - weight_in(network, shortfalls(network, plan)) / total if total else 1.0


def beyond_need(network: Network, plan: Plan) -> tuple[float, float]:
    """The weight delivered above demand, and that above the least stock at the very end."""
    last = network.periods[-1]
    spare = [(q.item, q.tons - network.least_stock(q.key)) for q in plan.stock if q.period == last]
    for held in plan.depot_stock:
        if held.period == last:
            spare.append((held.product, held.tons - network.depot_stocks[held.goods].min_stock))
    stock = sum(max(units, 0.0) * network.weight_of(item) for item, units in spare)
    return weight_in(network, plan.surpluses), stock


def scrapped_while_bought(network: Network, plan: Plan) -> float:
    """Recovered parts that are disposed of, in a period in which suppliers deliver the same."""
    supplies = (s for s in plan.shipments if network.sites[s.origin].role == SUPPLIER)
    bought = summed((s.item, s.period, s.tons) for s in supplies)
    scrapped = summed((q.item, q.period, q.tons) for q in plan.disposals)
    return sum(
        min(tons, bought.get(part, {}).get(period, 0.0)) * network.weight_of(part)
        for part, line in scrapped.items()
        for period, tons in line.items()
    )


def freight_above_cheapest_vehicle(network: Network, plan: Plan) -> float:
    """At full loads, since whole trips are not what the carrier earns from."""
    extra = 0.0
    for one in plan.shipments:
        vehicles = network.vehicles_for(one.lane, one.chain, network.item_of(one.item, one.used))
        costs = {
            v: carriages(network, [one._replace(vehicle=v)])[0].freight_by_load for v in vehicles
        }
        extra += costs[one.vehicle] - min(costs.values())
    return extra


def lane_tons(network: Network, shipments: Iterable[Shipment]) -> dict[Lane, float]:
    tons: defaultdict[Lane, float] = defaultdict(float)
    for shipment in shipments:
        tons[shipment.lane] += weight_of(network, shipment)
    return dict(tons)


def lanes_of(network: Network, plan: Plan, actor: str) -> Breakdown:
    """Weight by lane and vehicle, of the shipments that an actor sends, receives or carries."""

    def concerns_actor(shipment: Shipment) -> bool:
        ends = [network.sites[end].actor for end in shipment.lane]
        return actor in (*ends, shipment.chain, network.vehicles[shipment.vehicle].owner)

    own = filter(concerns_actor, plan.shipments)
    return summed((f"{s.origin} → {s.destination}", s.vehicle, weight_of(network, s)) for s in own)
