"""All that enters one site and all that leaves it, in weight."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.loops.balances import processor_balances
from clsc_desktop.analysis.reporting.breakdowns import Breakdown, shortfalls, summed, weight_in
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.domain.network.keys import USED_PRODUCT, Goods, Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, CUSTOMER, DEPOT, PLANT, SUPPLIER
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.text.wording import listed

GAINS = OPENING, RECEIVED, BOUGHT_IN, MADE, GIVEN_BACK = (
    "Opening stock", "Received", "Bought in", "Made", "Given back",
)  # fmt: skip
USES = USED, SENT, SOLD, DISPOSED_OF, LOST, UNCOLLECTED, CLOSING = (
    "Used", "Sent", "Sold", "Disposed of", "Lost", "Not collected", "Closing stock",
)  # fmt: skip
_CRUMB = 1e-6  # Of all that passes the site.


class _Move(NamedTuple):
    item: Item
    side: str
    period: str
    units: float


def site_balance(network: Network, plan: Plan, site: str, period: str | None) -> Breakdown:
    """By item, for a period or for all. Each item's GAINS sum to its USES."""
    first, last = (period, period) if period else (network.periods[0], network.periods[-1])
    counts_in = {OPENING: first, CLOSING: last}
    moves = (
        *_shipped(network, plan, site), *_processed(network, plan, site),
        *_left_over(network, plan, site), *_stored(network, plan, site),
    )  # fmt: skip
    balance = summed(
        (item.label, side, units * network.weight_of(item.name))
        for item, side, when, units in moves
        if units and counts_in.get(side, period) in (None, when)
    )
    for line in balance.values() if network.sites[site].role == DEPOT else ():
        gained = sum(line.get(side, 0.0) for side in GAINS)
        if (missing := gained - sum(line.get(side, 0.0) for side in USES)) > _CRUMB * gained:
            line[LOST] = missing  # A depot that closes at once forfeits its stock.
        elif -missing > _CRUMB * (gained - missing):
            line[BOUGHT_IN] = -missing  # The product starts here.
    return balance


def ledger(network: Network, balance: Breakdown) -> pd.DataFrame:
    """Of what a site turns into other items, only the change in weight is listed."""
    used, made = _total(balance, USED), _total(balance, MADE)
    inside = (USED, MADE) if used and made else ()
    gains, uses = (
        [
            (s, item, line[s])
            for s in sides
            if s not in inside
            for item, line in balance.items()
            if s in line
        ]
        for sides in (GAINS, USES)
    )
    if inside and abs(used - made) > _CRUMB * used:
        side, word = (uses, "Lost") if used > made else (gains, "Added")
        side.append((word, "in processing", abs(used - made)))
    rows = [
        *((side, item, weight, None) for side, item, weight in gains),
        *((side, item, None, weight) for side, item, weight in uses),
        ("Total", None, *(sum(weight for *_, weight in side) for side in (gains, uses))),
    ]
    unit = network.settings.unit
    return frame(["", "Item", f"In ({unit})", f"Out ({unit})"], rows if balance else [])


def remark(network: Network, plan: Plan, site: str, period: str | None, balance: Breakdown) -> str:
    """What the ledger does not show: what is made of what, and demand that is not met."""
    own = (q for q in shortfalls(network, plan) if q.site == site and period in (None, q.period))
    if short := weight_in(network, own):
        return f"{network.quantity(short)} of its demand is not met."
    used, made = (
        listed(
            f"{network.quantity(line[side])} of {n}" for n, line in balance.items() if side in line
        )
        for side in (USED, MADE)
    )
    lags = (process.lag for goods, process in network.processes.items() if goods.site == site)
    later = (
        " Outputs that appear in a later period count as lost here." if period and any(lags) else ""
    )
    if used and made:
        return f"It uses {used}, and makes {made}.{later}"
    return "" if balance else "Nothing enters or leaves it."


def _total(balance: Breakdown, *sides: str) -> float:
    return sum(line.get(side, 0.0) for line in balance.values() for side in sides)


def _shipped(network: Network, plan: Plan, site: str) -> Iterator[_Move]:
    """With what follows from the shipments, at the sites whose runs a plan does not list."""
    role = network.sites[site].role
    for one in plan.shipments:
        if site not in one.lane:
            continue
        item, side = network.item_of(one.item, one.used), SENT if one.origin == site else RECEIVED
        yield _Move(item, side, one.period, one.tons)
        if role in (SUPPLIER, CUSTOMER):
            cause = USED if side == RECEIVED else MADE if role == SUPPLIER else GIVEN_BACK
            yield _Move(item, cause, one.period, one.tons)
        elif (role, side) in ((PLANT, SENT), (CENTER, RECEIVED)):
            process = network.processes[Goods(site, one.chain, one.item, one.period)]
            efficiency = 1.0 if process.efficiency is None else process.efficiency
            for taken, units in process.inputs.items():
                yield _Move(taken, USED, one.period, units * one.tons)
            for given, units in process.outputs.items():
                yield _Move(given, MADE, one.period, units * one.tons * efficiency)


def _processed(network: Network, plan: Plan, site: str) -> Iterator[_Move]:
    for place, balance in processor_balances(network, plan).items():
        if place.site == site:
            yield _Move(place.item, MADE, place.period, balance.made)
    for run in plan.runs:
        recipe = network.recipes[run.recipe]
        for item, units in recipe.inputs.items() if run.site == site else ():
            yield _Move(item, USED if recipe.outputs else DISPOSED_OF, run.period, units * run.tons)


def _left_over(network: Network, plan: Plan, site: str) -> Iterator[_Move]:
    for sale in (sale for sale in plan.outlets if sale.site == site):
        side = DISPOSED_OF if network.outlets[sale.key].price < 0 else SOLD
        yield _Move(network.item_of(sale.item, sale.used), side, sale.period, sale.tons)
    for scrap in (scrap for scrap in plan.disposals if scrap.site == site):
        side = SOLD if (network.offers[scrap.key].disposal_cost or 0.0) < 0 else DISPOSED_OF
        yield _Move(network.item_of(scrap.item, False), side, scrap.period, scrap.tons)
    for left in (left for left in plan.uncollected if left.site == site):
        for side in (GIVEN_BACK, UNCOLLECTED):
            yield _Move(Item(left.item, USED_PRODUCT), side, left.period, left.tons)


def _stored(network: Network, plan: Plan, site: str) -> Iterator[_Move]:
    closing = [(q.item, q.period, q.tons) for q in plan.stock if q.site == site]
    closing += [(h.product, h.period, h.tons) for h in plan.depot_stock if h.depot == site]
    for name, period, units in closing:
        yield _Move(network.item_of(name, False), CLOSING, period, units)
        if later := network.later(period):
            yield _Move(network.item_of(name, False), OPENING, later, units)
    for rules in (network.stock_rules, network.depot_stocks):
        for key, rule in rules.items():
            if key.site == site and key.period == network.periods[0]:
                item = network.item_of(key.item, False)
                yield _Move(item, OPENING, key.period, rule.opening_stock)
