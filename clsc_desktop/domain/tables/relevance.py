"""Which tables and columns a network calls for. The editor keeps the others out of sight."""

from clsc_desktop.domain.network.roles import PROCESSOR, SELLER_ROLES
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables, new_network


def tables_in_use(tables: Tables) -> set[Table]:
    in_use = {table for table in schema.TABLES.values() if tables[table]}
    if tables[schema.SETTINGS] == new_network()[schema.SETTINGS]:
        in_use.remove(schema.SETTINGS)
    roles = {site.role for site in roster.sites_in(tables).values()}
    if roles.intersection(SELLER_ROLES):  # A seller means nothing without these.
        in_use |= {schema.PARTS, schema.OFFERS}
    if PROCESSOR in roles:
        in_use |= {schema.ITEMS, schema.RECIPES, schema.PROCESSING, schema.OUTLETS}
    return in_use.union(schema.COMMON_TABLES)


def columns_in_use(tables: Tables, table: Table) -> set[str]:
    rows = tables[table]
    if not table.common:
        return set(table.names)
    filled = {n for at, n in enumerate(table.names) if any(row[at] is not None for row in rows)}
    has_choice = {
        "period": len(tables[schema.PERIODS]) > 1,
        "vehicle": len(tables[schema.VEHICLES]) > 1,
        "chain": table is not schema.VEHICLES and bool(tables[schema.CHAINS]),
        "owner": table is schema.SITES and len(roster.chains_in(tables)) > 1,
        "product": table is schema.DEMAND and len({row[1] for row in tables[schema.PARTS]}) > 1,
    }
    return {*table.common, *filled, *(name for name in table.names if has_choice.get(name))}
