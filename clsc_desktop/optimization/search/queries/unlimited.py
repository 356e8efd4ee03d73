"""Finds profits that can grow without end, and the limits that would stop them."""

import numpy as np
from scipy import sparse

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.optimization.model.conditions import standing_conditions
from clsc_desktop.optimization.model.costs import Linear
from clsc_desktop.optimization.model.instance import Instance
from clsc_desktop.optimization.search.answers import Budget
from clsc_desktop.optimization.search.lp.highs import Highs, Matrices


def endless_trade(instance: Instance, wanted: Linear) -> Plan | None:
    """Shipments that can be repeated any number of times, and each time add to what is `wanted`."""
    columns = np.flatnonzero(instance.is_unlimited)
    if not len(columns):
        return None
    system = instance.system
    gain = (wanted.per_unit + wanted.per_trip / instance.vehicle_capacity)[columns]
    if not (gain > 0).any():
        return None
    # In the long run every finite limit is as good as 0, and every trip is full.
    figures = [c.figure for c in standing_conditions(instance) if c.figure]
    rates = [(f.per_unit + f.per_trip / instance.vehicle_capacity)[columns] for f in figures]
    limits = [sparse.csc_array([rate / np.abs(rate).max()]) for rate in rates if rate.any()]
    rules = sparse.csc_array(system.matrix.tocsc()[:, instance.variable[columns]])
    direction = Matrices(
        gain=gain / gain.max(),
        offset=0.0,
        lower=np.zeros(len(columns)),
        upper=np.ones(len(columns)),
        matrix=sparse.vstack([rules, *limits], format="csc"),
        row_lower=np.append(np.where(np.isinf(system.row_lower), -np.inf, 0.0), [0] * len(limits)),
        row_upper=np.append(
            np.where(np.isinf(system.row_upper), np.inf, 0.0), [np.inf] * len(limits)
        ),
        is_integer=np.zeros(len(columns), bool),
    )
    lp = Highs(direction)
    lp.run(Budget(), confirm=True)
    if lp.objective <= 1e-7:
        return None
    values = np.zeros(instance.width)
    values[columns] = lp.values
    return instance.plan(values)


def missing_limit(network: Network, actor: str | None, trade: Plan) -> Problem:
    """`actor` is None for all together."""
    if actor is None and len(network.actors) == 1:
        actor = next(iter(network.actors))
    if trade.runs:
        return _endless_runs(network, actor, trade)
    sales = [s for s in trade.shipments if (s.origin, s.item, s.period) in network.offers]
    own = [s for s in sales if network.sites[s.origin].owner == actor]
    sale = (own or sales or trade.shipments)[0]
    limits = [f"capacity in Offers (for {sale.item} from {sale.origin})"] if sales else []
    if trade.stock:
        limits.append(f"max_stock in Stock (at {listed({q.site: 0 for q in trade.stock}, most=3)})")
    if trade.depot_stock:
        limits.append("max_stock in Depot stock")
    if trade.surpluses or not limits:
        limits.append("capacity in Facilities")
    if trade.surpluses:
        limits.append("allow_surplus = no in Settings")
    place = place_of(network.tables, schema.FACILITIES, (sale.origin, sale.period), "capacity")
    if sales:
        key = (sale.origin, sale.item, sale.period)
        place = place_of(network.tables, schema.OFFERS, key, "capacity")
    return Problem(
        "unlimited_profit",
        f"The profit of {actor or 'all together'} has no limit: ever more {sale.item} could go "
        f"from {sale.origin} to {sale.destination}, so there is no best plan.",
        f"Fill in {listed(limits, 'or')}, there and wherever else these are blank.",
        place,
    )


def _endless_runs(network: Network, actor: str | None, trade: Plan) -> Problem:
    recipes = listed(dict.fromkeys(run.recipe for run in trade.runs), most=4)
    sale = max(
        trade.outlets, key=lambda one: one.tons * network.outlets[one.key].price, default=None
    )
    run = trade.runs[0]
    limit = f"capacity in Processing (for {run.recipe} at {run.site})"
    place = place_of(network.tables, schema.PROCESSING, run.goods.key, "capacity")
    gain = ""
    if sale and network.outlets[sale.key].price > 0:
        gain = f", to sell ever more {sale.key.item} at {sale.site}"
        limit = f"capacity in Outlets (for {sale.key.item} at {sale.site}), or {limit}"
        place = place_of(network.tables, schema.OUTLETS, sale.key, "capacity")
    return Problem(
        "unlimited_profit",
        f"The profit of {actor or 'all together'} has no limit: {recipes} could run without end"
        f"{gain}, so there is no best plan.",
        f"Check the yields and prices, or fill in {limit}.",
        place,
    )
