"""A plan summed the ways that the charts and reports show it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from clsc_desktop.analysis.figures import carriages, site_emissions, throughputs
from clsc_desktop.domain.network.keys import Key, Lane, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, PROCESSOR, SUPPLIER
from clsc_desktop.domain.plan import Plan, Quantity, Shipment

Breakdown: TypeAlias = dict[str, dict[str, float]]  # Category, series, amount.

SOURCES = ("Own suppliers", "Shared suppliers", "Recovered")
BOUGHT, AT_SITES = "Bought", "At sites"
COST_SHARING = (
    "Each customer bears the freight of its own deliveries. The rest of its chain's cost is "
    "shared by the quantity delivered."
)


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


def summed(entries: Iterable[tuple[str, str, float]]) -> Breakdown:
    totals: Breakdown = {}
    for category, series, value in entries:
        line = totals.setdefault(category, {})
        line[series] = line.get(series, 0.0) + value
    return totals


def parts_by_source(network: Network, plan: Plan) -> Breakdown:
    def source(shipment: Shipment) -> str:
        seller = network.sites[shipment.origin]
        return SOURCES[2 if seller.role == CENTER else 0 if seller.chain else 1]

    bought = (s for s in plan.shipments if network.sites[s.origin].kind.sells_parts)
    return summed(sorted((s.item, source(s), s.tons) for s in bought))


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
    at_plants = ((q.period, network.sites[q.site].chain, q.tons) for q in plan.stock)
    in_depots = ((held.period, held.chain, held.tons) for held in plan.depot_stock)
    return empty | summed([*at_plants, *in_depots])


def site_usage(network: Network, plan: Plan) -> dict[SitePeriod, Usage]:
    """Each facility's throughput, by period."""
    tons: defaultdict[SitePeriod, float] = defaultdict(float)
    for goods, handled in throughputs(network, plan).items():
        tons[goods.site_period] += handled
    is_open = set(plan.open)
    return {k: Usage(k in is_open, tons[k], f.capacity) for k, f in network.facilities.items()}


def cost_per_ton_delivered(network: Network, plan: Plan, costs: dict[str, float]) -> Breakdown:
    """By customer, shared as COST_SHARING says. `costs` is each chain's money."""
    deliveries = deliveries_in(network, plan)
    tons = summed((s.chain, s.destination, s.tons) for s in deliveries)
    carried = zip(deliveries, carriages(network, deliveries), strict=True)
    freight = summed(
        (s.chain, s.destination, c.freight * network.discount(s.period)) for s, c in carried
    )
    return {
        customer: {
            "Delivery freight": freight[chain][customer] / received,
            "Share of other costs": (costs[chain] - sum(freight[chain].values()))
            / sum(tons[chain].values()),
        }
        for chain in tons
        for customer, received in tons[chain].items()
    }


def recovered_share(network: Network, plan: Plan) -> float:
    lines = parts_by_source(network, plan).values()
    total = sum(sum(line.values()) for line in lines)
    return sum(line.get(SOURCES[2], 0.0) for line in lines) / total if total else 0.0


def demand_met(network: Network, plan: Plan) -> float:
    total = sum(network.chain_demand.values())
    return 1 - sum(short.tons for short in plan.shortages) / total if total else 1.0


def beyond_need(network: Network, plan: Plan) -> tuple[float, float]:
    """Tons delivered above demand, and tons above the least stock when the last period ends."""
    closing = (q for q in plan.stock if q.period == network.periods[-1])
    spare = sum(max(q.tons - network.least_stock(q.key), 0.0) for q in closing)
    for held in plan.depot_stock:
        if held.period == network.periods[-1]:
            spare += max(held.tons - network.depot_stocks[held.goods].min_stock, 0.0)
    return sum(surplus.tons for surplus in plan.surpluses), spare


def scrapped_while_bought(network: Network, plan: Plan) -> float:
    """Recovered parts that are disposed of, in a period in which suppliers deliver the same."""
    supplies = (s for s in plan.shipments if network.sites[s.origin].role == SUPPLIER)
    bought = summed((s.item, s.period, s.tons) for s in supplies)
    scrapped = summed((q.item, q.period, q.tons) for q in plan.disposals)
    return sum(
        min(tons, bought.get(part, {}).get(period, 0.0))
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


def lane_tons(shipments: Iterable[Shipment]) -> dict[Lane, float]:
    tons: defaultdict[Lane, float] = defaultdict(float)
    for shipment in shipments:
        tons[shipment.lane] += shipment.tons
    return dict(tons)


def site_balance(plan: Plan, site: str, period: str | None) -> Breakdown:
    """By item: what came in, went out, was disposed of or fell short."""
    entries: list[tuple[Shipment | Quantity, str]] = [
        *((s, "In") for s in plan.shipments if s.destination == site),
        *((s, "Out") for s in plan.shipments if s.origin == site),
        *((q, "Disposed of") for q in plan.disposals if q.site == site),
        *((q, "Short") for q in plan.shortages if q.site == site),
    ]
    moves = [(e.item, side, e.tons) for e, side in entries if period in (None, e.period)]
    stored = (h for h in plan.depot_stock if h.depot == site and h.period == period)
    return summed([*moves, *((held.product, "In stock", held.tons) for held in stored)])


def lanes_of(network: Network, plan: Plan, actor: str) -> Breakdown:
    """Tons by lane and vehicle, of the shipments that an actor sends, receives or carries."""

    def concerns_actor(shipment: Shipment) -> bool:
        ends = [network.sites[end].actor for end in shipment.lane]
        return actor in (*ends, shipment.chain, network.vehicles[shipment.vehicle].owner)

    own = filter(concerns_actor, plan.shipments)
    return summed((f"{s.origin} → {s.destination}", s.vehicle, s.tons) for s in own)
