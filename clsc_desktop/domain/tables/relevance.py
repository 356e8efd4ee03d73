"""Which tables and columns a network calls for. The editor keeps the others out of sight."""

from functools import lru_cache

from clsc_desktop.domain.network.roles import CUSTOMER, FACILITY_ROLES, PROCESSOR, SELLER_ROLES
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables, new_network

# Their figures count an item's own units, and those of all other tables its weight.
_BY_ITEM = (
    schema.DEMAND, schema.OFFERS, schema.STOCK, schema.DEPOT_STOCK, schema.PRODUCTION,
    schema.OUTLETS, schema.HISTORY,
)  # fmt: skip


def tables_in_use(tables: Tables) -> set[Table]:
    in_use = {table for table in schema.TABLES.values() if tables[table]}
    if tables[schema.SETTINGS] == new_network()[schema.SETTINGS]:
        in_use.remove(schema.SETTINGS)
    roles = {site.role for site in roster.sites_in(tables).values()}
    if roles.intersection(SELLER_ROLES):  # A seller means nothing without these.
        in_use |= {schema.PARTS, schema.OFFERS}
    if _has_processors(tables):
        in_use |= {schema.ITEMS, schema.RECIPES, schema.PROCESSING, schema.OUTLETS}
    return in_use.union(schema.COMMON_TABLES)


def columns_in_use(tables: Tables, table: Table) -> set[str]:
    rows = tables[table]
    if not table.common:
        return set(table.names)
    filled = {n for at, n in enumerate(table.names) if any(row[at] is not None for row in rows)}
    is_processed = table is schema.DEMAND and _has_processors(tables)
    has_choice = {
        "period": len(tables[schema.PERIODS]) > 1,
        "vehicle": len(tables[schema.VEHICLES]) > 1,
        "chain": table not in (schema.VEHICLES, schema.GROUPS) and bool(tables[schema.CHAINS]),
        "owner": table is schema.SITES and len(roster.chains_in(tables)) > 1,
        "product": is_processed
        or (table is schema.DEMAND and len({row[1] for row in tables[schema.PARTS]}) > 1),
        "prior_returns": is_processed,
    }
    return {*table.common, *filled, *(name for name in table.names if has_choice.get(name))}


def has_freight_by_item(tables: Tables) -> bool:
    """Whether it does, or has the kind of items for which it might."""
    is_given = any(row[schema.LANES.index("item")] for row in tables[schema.LANES])
    return is_given or bool(tables[schema.ITEMS] or tables[schema.RECIPES])


def counted_in(tables: Tables, table: Table) -> str:
    """What a table's quantities count: the network's unit, an item's own units, or runs."""
    unit: str = tables.settings["unit"]
    if table in _BY_ITEM and any(weight != 1 for weight in items.weights_in(tables).values()):
        return "units"
    if table is schema.FACILITIES and _has_processors(tables):
        roles = {site.role for site in roster.sites_in(tables).values()}
        return "runs" if roles.intersection(FACILITY_ROLES) == {PROCESSOR} else f"{unit} or runs"
    return unit


@lru_cache(maxsize=4)
def sources_of_returns(tables: Tables) -> frozenset[str]:
    """The customers that have returns to give, but never a demand."""
    giving, buying = (
        {row[0] for row in tables[schema.DEMAND] if row[at]}
        for at in map(schema.DEMAND.index, ("prior_returns", "demand"))
    )
    sites = roster.sites_in(tables).items()
    return frozenset(n for n, s in sites if s.role == CUSTOMER and n in giving and n not in buying)


def _has_processors(tables: Tables) -> bool:
    return any(site.role == PROCESSOR for site in roster.sites_in(tables).values())
