"""The limits on closing stocks: of parts at plants, and of products in depots."""

from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.tables import schema
from clsc_desktop.optimization.model.flow_model import FlowModel
from clsc_desktop.optimization.model.rule import Bend, Rows, Scope, rule


@rule(
    Scope.GOODS,
    Bend(
        5.0, schema.STOCK, "max_stock",
        "{site} would have to stock {tons} more of {item}{when}.",
        "Raise its max_stock, or give the centers a disposal_cost.",
        "for lack of room to stock {item}",
    ),
)  # fmt: skip
def max_stock(m: FlowModel) -> Rows:
    return {key: stock <= m.given["most_stock"][key] for key, stock in m.stock.items()}


@rule(
    Scope.GOODS,
    Bend(
        5.0, schema.DEPOT_STOCK, "max_stock",
        "{site} would have to stock {tons} more of {item}{when}.",
        "Raise its max_stock.",
        "for lack of room to stock {item}",
    ),
)  # fmt: skip
def max_depot_stock(m: FlowModel) -> Rows:
    """That a closed depot holds nothing is a gate."""
    return {goods: held <= m.given["most_held"][goods] for goods, held in m.depot_stock.items()}


@rule(
    Scope.GOODS,
    Bend(
        5.0, schema.STOCK, "min_stock",
        "{site} stays {tons} below its least stock of {item}{when}.",
        "Lower min_stock or safety_stock, or add an offer and a lane for this part.",
        "because the least stock of {item} cannot be kept",
    ),
)  # fmt: skip
def min_stock(m: FlowModel) -> Rows:
    return {key: stock >= m.given["least_stock"][key] for key, stock in m.stock.items()}


@rule(
    Scope.GOODS,
    Bend(
        5.0, schema.DEPOT_STOCK, "min_stock",
        "{site} stays {tons} below its least stock of {item}{when}.",
        "Lower its min_stock.",
        "because the least stock of {item} cannot be kept",
    ),
)  # fmt: skip
def min_depot_stock(m: FlowModel) -> Rows:
    rows = {}
    for goods, least in m.given["least_held"].items():
        stays_open = m.open[goods.site_period]
        if following := m.network.later(goods.period):
            stays_open = stays_open + m.open[SitePeriod(goods.site, following)] - 1
        rows[goods] = m.depot_stock[goods] >= least * stays_open
    return rows
