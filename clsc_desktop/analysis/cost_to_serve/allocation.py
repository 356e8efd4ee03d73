"""Lays each chain's money on its customers' products, from the network and the plan alone."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.analysis.cost_to_serve.paths import (
    ALLIES,
    END_STOCK,
    IDLE,
    OPENING,
    REASONS,
    STOCK_CHANGE,
    WASTED,
    Arc,
    Gate,
    Node,
    Order,
    Paths,
    Place,
    Returns,
)
from clsc_desktop.analysis.figures import Books, carriages, fixed_costs, throughputs, weight_of
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.network.keys import PART, PRODUCT, Goods, Item, Position, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CUSTOMER, PROCESSOR, SUPPLIER, Side
from clsc_desktop.domain.plan import Plan

_CRUMB = 1e-10  # Of all the money that a chain moves.


class Served(NamedTuple):
    """One customer's product, over all periods. As in a plan, `tons` counts its own units."""

    chain: str
    customer: str
    product: str
    tons: float  # Delivered.
    cost: float
    revenue: float
    returned: float  # Collected.


@dataclass(frozen=True)
class CostToServe:
    rows: tuple[Served, ...]
    unallocated_items: Mapping[str, Mapping[str, float]]  # By chain and reason. Income is below 0.

    @property
    def unallocated(self) -> dict[str, float]:
        return {chain: sum(items.values(), 0.0) for chain, items in self.unallocated_items.items()}

    def of_chain(self, chain: str) -> "CostToServe":
        rows = tuple(row for row in self.rows if row.chain == chain)
        return CostToServe(rows, {chain: self.unallocated_items[chain]})


@without_collecting()
def allocate(network: Network, plan: Plan) -> CostToServe:
    ledger, rows, unallocated = _Ledger(network, plan), list[Served](), {}
    for chain in network.chains:
        paths, charges = Paths(ledger.arcs[chain]), ledger.costs[chain]
        costs, revenues = paths.borne(charges.items()), paths.borne(ledger.revenues[chain].items())
        delivered, returned = ledger.delivered[chain], ledger.returned[chain]
        ends = (*delivered, *returned, *costs, *revenues)
        orders = dict.fromkeys(end for end in ends if isinstance(end, Order))
        rows += [
            Served(chain, *o, delivered[o], costs.get(o, 0.0), revenues.get(o, 0.0), returned[o])
            for o in orders
        ]
        crumb = _CRUMB * sum(map(abs, charges.values()))
        items = {why: costs.get(why, 0.0) - revenues.get(why, 0.0) for why in REASONS}
        unallocated[chain] = {why: amount for why, amount in items.items() if abs(amount) > crumb}
    return CostToServe(tuple(rows), unallocated)


class _Ledger(Books):
    """Books a plan as its figures do, and notes where on the goods' paths each amount arises."""

    def __init__(self, network: Network, plan: Plan) -> None:
        super().__init__(network)
        self._plan, chains = plan, network.chains
        self.arcs = {chain: list[Arc]() for chain in chains}
        self.costs = {chain: defaultdict[Place, float](float) for chain in chains}
        self.revenues = {chain: defaultdict[Place, float](float) for chain in chains}
        self.delivered = {chain: defaultdict[Order, float](float) for chain in chains}
        self.returned = {chain: defaultdict[Order, float](float) for chain in chains}
        self._on: tuple[str, Place] = "", IDLE  # Whose goods are being booked, and where.
        self._fixed_rates: dict[SitePeriod, float] = {}
        # The units that each run puts out at a position, and that have not left by its gate.
        self._outputs = defaultdict[Position, dict[Goods, float]](dict)
        handled = throughputs(network, plan)
        self._book_sites(handled)
        self._book_shipments()
        self._book_runs(handled)
        self._book_outlets()
        self._book_disposals()
        self._book_stock()
        self._book_customers()
        for at, runs in self._outputs.items():
            for run, units in runs.items():
                self._add(at.owner, self._output(run, at.item, units, at))

    def charge(self, actor: str, component: str, amount: float, period: str) -> None:
        if not (amount and actor in self.costs):
            return
        own, (chain, place) = self._network.actors[actor], self._on
        if component in own.priorities:
            place, amount = place if actor == chain else ALLIES, amount * self._discounts[period]
            if component == "revenue":
                self.revenues[actor][place] += amount
            else:  # What it pays at a site of its own comes back here as sales, and so cancels.
                self.costs[actor][place] += own.sign(component) * amount

    def post_throughput(self, goods: Goods, tons: float) -> None:
        super().post_throughput(goods, tons)
        share = tons * self._fixed_rates.get(goods.site_period, 0.0)
        self.post(goods.site, "fixed", share, goods.period)

    def _add(self, chain: str, arc: Arc) -> None:
        """What is booked next arises on this arc."""
        self.arcs[chain].append(arc)
        self._on = chain, arc

    def _book_to(self, place: Place, site: str, component: str, amount: float, period: str) -> None:
        self._on = self._operators[site], place
        self.post(site, component, amount, period)

    def _book_sites(self, handled: Mapping[Goods, float]) -> None:
        network, totals = self._network, defaultdict[SitePeriod, float](float)
        for goods, tons in handled.items():
            totals[goods.site_period] += tons
        once = fixed_costs(network, self._plan)
        for key in self._plan.open:
            cost = network.facilities[key].fixed_cost
            once[key.site] -= cost * self._discounts[key.period]
            if totals[key] > 0:
                self._fixed_rates[key] = cost / totals[key]
            else:
                self._book_to(IDLE, key.site, "fixed", cost, key.period)
        for site, cost in once.items():  # It is discounted already.
            self._book_to(OPENING, site, "fixed", cost, network.periods[0])

    def _book_shipments(self) -> None:
        network, shipments = self._network, self._plan.shipments
        for one, carriage in zip(shipments, carriages(network, shipments), strict=True):
            chain, item, weight = (
                one.chain,
                network.item_of(one.item, one.used),
                weight_of(network, one),
            )
            origin, destination = network.sites[one.origin], network.sites[one.destination]
            start: Node | None = Position(one.origin, chain, item, one.period)
            end: Node = Position(one.destination, chain, item, one.period)
            if origin.role == SUPPLIER:
                start = None
            elif origin.role == CUSTOMER:
                start = Returns(Order(one.origin, one.item))
                self.returned[chain][start.order] += one.tons
            if destination.role == CUSTOMER:
                end = Order(one.destination, one.item)
                self.delivered[chain][end] += one.tons
            self._add(chain, Arc(start, end, weight))
            self.post_freight(one, carriage)
            if origin.kind.throughput is Side.SENT:
                self.post_throughput(Goods(one.origin, chain, one.item, one.period), weight)
            if destination.kind.throughput is Side.RECEIVED:
                self.post_throughput(Goods(one.destination, chain, one.item, one.period), weight)
            if destination.role == CUSTOMER:  # The price is the customer's, whatever was delivered.
                self._on = chain, end
            self.post_sale(one)

    def _book_runs(self, handled: Mapping[Goods, float]) -> None:
        """Those of plants and centers too, whose costs are booked on their shipments."""
        network, periods = self._network, self._network.periods
        for run, throughput in handled.items():
            if (process := network.processes.get(run)) is None:
                continue
            site, chain, _, period = run
            count = throughput / process.throughput
            for item, units in process.inputs.items():
                weight = count * units * network.weight_of(item.name)
                self._add(chain, Arc(Position(site, chain, item, period), run, weight))
            ready = periods[min(periods.index(period) + process.lag, len(periods) - 1)]
            made = count * (1.0 if process.efficiency is None else process.efficiency)
            for item, units in process.outputs.items():
                self._outputs[Position(site, chain, item, ready)][run] = made * units
            if not process.outputs:
                self._add(chain, Arc(run, WASTED, count))
            if network.sites[site].role == PROCESSOR:
                self._on = chain, run
                self.post_throughput(run, throughput)

    def _output(self, run: Goods, item: Item, units: float, end: Node) -> Arc:
        renews = item.kind in (PART, PRODUCT) and end != WASTED
        return Arc(run, end, units * self._network.weight_of(item.name), renews)

    def _leaving(self, at: Position, units: float, is_sold: bool) -> Iterator[float]:
        """Takes units from the runs that made them. Each one's share is to be booked in turn."""
        runs = self._outputs[at]
        if (made := sum(runs.values())) <= 0:
            self._on = at.owner, STOCK_CHANGE
            yield units
            return
        for run, own in runs.items():
            taken = units * own / made
            runs[run] = own - taken if units < made * (1 - 1e-7) else 0.0
            self._add(at.owner, self._output(run, at.item, taken, Gate(run) if is_sold else WASTED))
            self._on = at.owner, Gate(run) if is_sold else run
            yield taken

    def _book_outlets(self) -> None:
        network = self._network
        for sale in self._plan.outlets:
            at = Position(sale.site, sale.chain, network.item_of(sale.item, sale.used), sale.period)
            price = network.outlets[sale.key].price
            component = "revenue" if price > 0 else "disposal"
            for units in self._leaving(at, sale.tons, is_sold=price > 0):
                self.post(sale.site, component, units * abs(price), sale.period)

    def _book_disposals(self) -> None:
        """A plan does not say whose they are. So they are each chain's unsold ones, or pooled."""
        network, bought = self._network, defaultdict[Goods, float](float)
        for one in self._plan.shipments if self._plan.disposals else ():
            if not (one.used or network.settings.pool_returns):
                bought[Goods(one.origin, one.chain, one.item, one.period)] += one.tons
        for scrap in self._plan.disposals:
            site, part, period, tons = scrap
            price, spare = network.offers[scrap.key].disposal_cost or 0.0, {}
            for chain in network.chains_at(site):
                at = Position(site, chain, Item(part, PART), period)
                left = sum(self._outputs[at].values()) - bought[Goods(site, chain, part, period)]
                if left > 0:
                    spare[at] = left
            if not spare:
                self._book_to(STOCK_CHANGE, site, "disposal", tons * price, period)
            for at, left in spare.items():
                for units in self._leaving(at, tons * left / sum(spare.values()), is_sold=False):
                    self.post(site, "disposal", units * price, period)

    def _book_stock(self) -> None:
        network, plan, is_open = self._network, self._plan, set(self._plan.open)
        at_plants = {row.key: row.tons for row in plan.stock}
        for key, rule in network.stock_rules.items():
            at = Position(key.site, network.sites[key.site].chain, Item(key.item, PART), key.period)
            self._store(at, rule.opening_stock, at_plants.get(key, 0.0), rule.holding_cost)
        in_depots = {row.goods: row.tons for row in plan.depot_stock}
        for goods, terms in network.depot_stocks.items():
            at = Position(goods.site, goods.chain, Item(goods.item, PRODUCT), goods.period)
            opening = terms.opening_stock if goods.site_period in is_open else 0.0
            self._store(at, opening, in_depots.get(goods, 0.0), terms.holding_cost)

    def _store(self, at: Position, opening: float, closing: float, holding_cost: float) -> None:
        network, weight = self._network, self._network.weight_of(at.item.name)
        if opening and at.period == network.periods[0]:
            self._add(at.owner, Arc(None, at, opening * weight))
        if closing:
            later = network.later(at.period)
            end = at._replace(period=later) if later else END_STOCK
            self._add(at.owner, Arc(at, end, closing * weight))
            self.charge(at.owner, "holding", closing * holding_cost, at.period)

    def _book_customers(self) -> None:
        plan, demands = self._plan, self._network.demands
        for component, rows, prices in (
            ("shortage", plan.shortages, (demands[q.key].shortage_cost for q in plan.shortages)),
            ("revenue", plan.surpluses, (-demands[q.key].price for q in plan.surpluses)),
            (
                "uncollected",
                plan.uncollected,
                (demands[q.key].uncollected_cost for q in plan.uncollected),
            ),
        ):
            for (site, product, period, units), price in zip(rows, prices, strict=True):
                self._book_to(Order(site, product), site, component, units * (price or 0.0), period)
