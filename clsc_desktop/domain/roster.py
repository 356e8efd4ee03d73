"""Who and what the tables name. Works on unchecked tables, so editors and checks can use it."""

from functools import lru_cache

from clsc_desktop.domain import schema
from clsc_desktop.domain.columns import Column, Table
from clsc_desktop.domain.network import Actor, Site, Triangle
from clsc_desktop.domain.roles import ROLES
from clsc_desktop.domain.tables import Rows, Tables, records_of


def sites_in(tables: Tables) -> dict[str, Site]:
    return _sites(tables[schema.SITES])


@lru_cache(maxsize=4)
def _sites(rows: Rows) -> dict[str, Site]:
    sites: dict[str, Site] = {}
    for _, record in records_of(schema.SITES, rows):
        name, role, chain = (_text(record.get(cell)) for cell in ("site", "role", "chain"))
        usual_owner = ROLES[role].default_owner if role in ROLES else ""
        owner = (_text(record.get("owner")) or usual_owner) if usual_owner and not chain else ""
        north, east = record.get("latitude"), record.get("longitude")
        position = (north, east) if isinstance(north, float) and isinstance(east, float) else None
        if name:
            sites.setdefault(name, Site(role, chain, owner, position))
    return sites


def products_in(tables: Tables) -> dict[str, dict[str, dict[str, float]]]:
    """Chain, product, part, share."""
    products: dict[str, dict[str, dict[str, float]]] = {
        chain: {} for chain in _distinct(tables, schema.CHAINS, "chain")
    }
    for chain, product, part, share in tables[schema.PARTS]:
        if isinstance(chain, str) and chain in products and isinstance(part, str):
            parts = products[chain].setdefault(_text(product) or chain, {})
            parts[part] = share if isinstance(share, float) else 0.0
    return products


def periods_in(tables: Tables) -> list[str]:
    return _distinct(tables, schema.PERIODS, "period") or [schema.ONLY_PERIOD]


def actors_in(tables: Tables) -> dict[str, Actor]:
    """The chains, then the owners of suppliers, centers and vehicles."""
    chains = _distinct(tables, schema.CHAINS, "chain")
    components = {chain: dict.fromkeys(schema.CHAIN_COMPONENTS, 1.0) for chain in chains}
    sites = sites_in(tables).values()
    owned = [
        (site.owner, role.owner_components)
        for role in ROLES.values()
        for site in sites
        if site.role == role.name
    ]
    if tables.settings["logistics_margin"] > 0:
        owned += [(carrier, schema.CARRIER_COMPONENTS) for carrier in carriers_in(tables)]
    for owner, its_components in owned:
        if owner and owner not in chains:
            components.setdefault(owner, {}).update(dict.fromkeys(its_components, 1.0))
    for actor, component, weight in tables[schema.PRIORITIES]:
        if isinstance(weight, float) and component in components.get(_text(actor), ()):
            components[_text(actor)][_text(component)] = weight
    return {name: Actor(name, name in chains, weights) for name, weights in components.items()}


def carriers_in(tables: Tables) -> list[str]:
    owners = (_text(row.get("owner")) for _, row in tables.records(schema.VEHICLES))
    return list(dict.fromkeys(owner or schema.DEFAULT_CARRIER for owner in owners))


def followers_in(tables: Tables) -> list[str]:
    return [name for name, actor in actors_in(tables).items() if not actor.is_leader]


def is_one_company(tables: Tables) -> bool:
    """One chain, no named owner and no judgments: nobody has asked for a compromise."""
    owned = (row for table in (schema.SITES, schema.VEHICLES) for _, row in tables.records(table))
    chains = names_in(tables, "chain")
    has_owners = any("owner" in row and row["owner"] not in chains for row in owned)
    return len(chains) <= 1 and not has_owners and not judgments_in(tables)


def judgments_in(tables: Tables) -> dict[str, dict[tuple[str, str], Triangle]]:
    """Each judge's usable comparisons, the way round that they were given."""
    judgments: dict[str, dict[tuple[str, str], Triangle]] = {}
    for judge, first, second, *cells in tables[schema.JUDGMENTS]:
        if isinstance(judge, str):
            pairs = judgments.setdefault(judge, {})
            numbers = [cell for cell in cells if isinstance(cell, float) and cell > 0]
            if len(numbers) == len(cells) and first != second:
                pairs[_text(first), _text(second)] = Triangle(*numbers)
    return judgments


def names_in(tables: Tables, kind: str) -> list[str]:
    """Every declared name of one kind, such as "site"."""
    if kind == "period":
        return periods_in(tables)
    if kind == "actor":
        return list(dict.fromkeys([*actors_in(tables), *carriers_in(tables)]))
    if kind == "product":
        return list(dict.fromkeys(p for made in products_in(tables).values() for p in made))
    table, column = declaring_column(kind)
    return _distinct(tables, table, column.name)


def choices_for(tables: Tables, column: Column) -> list[str]:
    """What a drop-down offers for a column."""
    if column.roles:
        return [name for name, site in sites_in(tables).items() if site.role in column.roles]
    if column.defines == "actor":
        return followers_in(tables)
    if column.refers or column.defines in ("part", "product", "judge"):
        return names_in(tables, column.refers or column.defines)
    return list(column.choices)


def declaring_column(kind: str) -> tuple[Table, Column]:
    tables = schema.TABLES.values()
    return next((t, column) for t in tables for column in t.columns if column.defines == kind)


def _distinct(tables: Tables, table: Table, column: str) -> list[str]:
    position = table.index(column)
    return list(dict.fromkeys(filter(None, (_text(row[position]) for row in tables[table]))))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
