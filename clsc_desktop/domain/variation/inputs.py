"""The figures that may be other than the tables say. Each can be a slider, and have a range."""

from functools import lru_cache
from typing import NamedTuple

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import folded
from clsc_desktop.domain.variation import table_changes as changes
from clsc_desktop.domain.variation.table_changes import Change

FACTOR = "×"
SETTINGS = ("carbon_price", "delay_cost", "logistics_margin", "min_shipment", "road_factor")


class Input(NamedTuple):
    name: str
    label: str
    change: Change
    likely: float = 1.0
    unit: str = FACTOR
    most: float = UNLIMITED


def demand_of(chain: str) -> str:
    return f"demand:{chain}"


def priced_in(tables: Tables, table: Table) -> list[str]:
    """The items that have a price in Demand, or in Outlets."""
    at = table.index("price")
    if not any(row[at] for row in tables[table]):
        return []
    rows = spelt_out(tables, table)
    return list(dict.fromkeys(row[1] for row in rows if row[at] and isinstance(row[1], str)))


def price_behind(tables: Tables, name: str) -> float | None:
    """The price that this factor moves, if it is the same in every row that it moves."""
    kind, _, item = name.partition(":")
    if (table := {"price": schema.DEMAND, "outlet_price": schema.OUTLETS}.get(kind)) is None:
        return None
    at = table.index("price")
    prices = {row[at] for row in spelt_out(tables, table) if row[at] and item in ("", row[1])}
    price = prices.pop() if len(prices) == 1 else None
    return price if isinstance(price, float) else None


@lru_cache(maxsize=4)
def inputs_of(tables: Tables) -> dict[str, Input]:
    """Works on unchecked tables, so editors and checks can use it."""
    settings = tables.settings
    inputs = [Input("demand", "Demand", changes.demand())]
    for chain in roster.chains_in(tables):
        inputs.append(Input(demand_of(chain), f"Demand of {chain}", changes.demand(chain)))
    inputs += [
        Input("supplier_price", "Supplier prices", changes.of_suppliers("price")),
        Input("supplier_capacity", "Supplier capacity", changes.of_suppliers("capacity")),
        Input("freight", "Freight rates", changes.freight),
        Input("collection_rate", "Collection rate", changes.rate("collection_rate")),
        Input("recovery_rate", "Recovery rate", changes.rate("recovery_rate")),
    ]
    for name, label, table in (
        ("price", "Selling price", schema.DEMAND),
        ("outlet_price", "Outlet price", schema.OUTLETS),
    ):
        inputs.append(Input(name, f"{label}s", changes.price(table)))
        for item in priced_in(tables, table):
            inputs.append(Input(f"{name}:{item}", f"{label} of {item}", changes.price(table, item)))
    for name in SETTINGS:
        column = schema.SETTING_COLUMNS[name]
        unit = column.unit_in(settings["unit"], settings["currency"])
        change = changes.setting(name)
        inputs.append(Input(name, column.label, change, settings[name], unit, column.most))
    reach = changes.setting("max_distance")  # A customer's own limit is certain, and stays.
    inputs.append(Input("max_distance", "Longest delivery", reach, settings["max_distance"], "km"))
    return {one.name: one for one in inputs}


def input_named(tables: Tables, text: object) -> Input | None:
    """By its name or its label, however that is spelt."""
    inputs = inputs_of(tables)
    if not isinstance(text, str):
        return None
    spelt_alike = (i for i in inputs.values() if folded(text) in (folded(i.name), folded(i.label)))
    return inputs.get(text) or next(spelt_alike, None)
