"""What comes into each processor and what leaves it, item by item."""

from collections import defaultdict
from dataclasses import dataclass

from clsc_desktop.domain.network.keys import Position
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import Plan


@dataclass
class Balance:
    """In the item's own units."""

    received: float = 0.0
    made: float = 0.0
    used: float = 0.0
    sent: float = 0.0
    sold: float = 0.0


def processor_balances(network: Network, plan: Plan) -> dict[Position, Balance]:
    balances, periods = defaultdict[Position, Balance](Balance), network.periods
    processors = set(network.sites_of(PROCESSOR))
    for one in plan.shipments if processors else ():
        item = network.item_of(one.item, one.used)
        if one.origin in processors:
            balances[Position(one.origin, one.chain, item, one.period)].sent += one.tons
        if one.destination in processors:
            balances[Position(one.destination, one.chain, item, one.period)].received += one.tons
    for run in plan.runs:
        recipe, lag = network.recipes[run.recipe], network.processes[run.goods].lag
        ready = periods[min(periods.index(run.period) + lag, len(periods) - 1)]
        for item, amount in recipe.inputs.items():
            balances[Position(run.site, run.chain, item, run.period)].used += amount * run.tons
        for item, amount in recipe.outputs.items():
            balances[Position(run.site, run.chain, item, ready)].made += amount * run.tons
    for sale in plan.outlets:
        item = network.item_of(sale.item, sale.used)
        balances[Position(sale.site, sale.chain, item, sale.period)].sold += sale.tons
    return dict(balances)
