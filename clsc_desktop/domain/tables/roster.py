"""Who and what the tables name. Works on unchecked tables, so editors and checks can use it."""

from collections.abc import Collection, Iterator
from functools import lru_cache

from clsc_desktop.domain.network.keys import label_of
from clsc_desktop.domain.network.records import Actor, Site, Triangle
from clsc_desktop.domain.network.roles import CUSTOMER, FACILITY_ROLES, LEGS, ROLES
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Column, Table
from clsc_desktop.domain.tables.tables import Record, Rows, Tables, records_of


def chains_in(tables: Tables) -> list[str]:
    declared = distinct(tables, schema.CHAINS, "chain")
    return declared or distinct(tables, schema.SITES, "chain") or [schema.ONLY_CHAIN]


def vehicles_in(tables: Tables) -> list[str]:
    return distinct(tables, schema.VEHICLES, "vehicle") or [schema.ONLY_VEHICLE]


def sites_in(tables: Tables) -> dict[str, Site]:
    chains, settings = tuple(distinct(tables, schema.CHAINS, "chain")), tables.settings
    return _sites(tables[schema.SITES], chains, settings["single_source"], settings["max_distance"])


@lru_cache(maxsize=4)
def _sites(
    rows: Rows, declared: tuple[str, ...], single_source: str, max_distance: float
) -> dict[str, Site]:
    records = [record for _, record in records_of(schema.SITES, rows)]
    chains = declared or tuple({_text(record.get("chain")) for record in records} - {""})
    sites: dict[str, Site] = {}
    for record in records:
        name, role = _text(record.get("site")), _text(record.get("role"))
        north, east = record.get("latitude"), record.get("longitude")
        position = (north, east) if isinstance(north, float) and isinstance(east, float) else None
        site = Site(role, *_who_runs(record, chains), position)
        if role == CUSTOMER:
            reach = record.get("max_distance", max_distance)
            site = site._replace(
                single_source=record.get("single_source", single_source) == "yes",
                max_distance=reach if isinstance(reach, float) else UNLIMITED,
            )
        elif role in FACILITY_ROLES:
            is_existing = record.get("existing") == "yes"
            site = site._replace(existing=is_existing, group=_text(record.get("group")))
        if name:
            sites.setdefault(name, site)
    return sites


def _who_runs(site: Record, chains: tuple[str, ...]) -> tuple[str, str]:
    """Its chain and its owner, of which at most one is filled."""
    chain, owner = _text(site.get("chain")), _text(site.get("owner"))
    role = ROLES.get(_text(site.get("role")))
    if chain or role is None:
        return chain, ""
    if owner and role.owner_components:
        return "", owner
    if not chains:
        return schema.ONLY_CHAIN, ""
    if role.default_owner:
        return "", role.default_owner
    return chains[0] if len(chains) == 1 else "", ""


def shared_by_default(tables: Tables) -> list[int]:
    """The rows of Sites that a sole chain shares with a partner only because they name nobody."""
    if len(chains_in(tables)) > 1:
        return []
    sites = sites_in(tables)
    return [
        number
        for number, row in tables.records(schema.SITES)
        if "owner" not in row and row.get("site") in sites and sites[row["site"]].owner
    ]


def members_of(tables: Tables, group: str) -> tuple[str, ...]:
    """The facilities that have this group or this role, or that can run this recipe."""
    run_at, groups = recipes_by_site(tables), groups_by_site(tables)
    return tuple(
        name
        for name, site in sites_in(tables).items()
        if site.role in FACILITY_ROLES
        and group in (*groups.get(name, ()), site.role, *run_at.get(name, ()))
    )


def groups_by_site(tables: Tables) -> dict[str, list[str]]:
    """Of the facilities that name any."""
    sites = sites_in(tables).items()
    return {name: groups_named(tables, site.group) for name, site in sites if site.group}


def groups_named(tables: Tables, cell: str) -> list[str]:
    """Those in a cell of Sites. Semicolons part them, unless Groups has the whole cell."""
    if ";" not in cell or any(row[0] == cell for row in tables[schema.GROUPS]):
        return [cell]
    return list(dict.fromkeys(filter(None, map(str.strip, cell.split(";")))))


def groups_in(tables: Tables) -> list[str]:
    """Those that Sites names."""
    cells = distinct(tables, schema.SITES, "group")
    return list(dict.fromkeys(name for cell in cells for name in groups_named(tables, cell)))


def recipes_by_site(tables: Tables) -> dict[str, list[str]]:
    """Those that each runs in any period."""
    run_at: dict[str, list[str]] = {}
    for site, recipe in dict.fromkeys(row[:2] for row in tables[schema.PROCESSING]):
        run_at.setdefault(_text(site), []).append(_text(recipe))
    return run_at


def without_used(text: str) -> str:
    """The product behind "used Pack". Empty for any other name."""
    word, _, rest = text.partition(" ")
    return rest if word.casefold() == "used" else ""


def materials_in(tables: Tables) -> list[str]:
    """The names in Recipes that are no part and no product, new or used."""
    named = distinct(tables, schema.RECIPES, "item")
    products = set(names_in(tables, "product") if named else ())
    known = products.union(distinct(tables, schema.PARTS, "part"))
    return [name for name in named if name not in known and without_used(name) not in products]


def parts_in(tables: Tables) -> Rows:
    """The rows of Parts, with a blank chain and product named where they can be."""
    chains = chains_in(tables)
    sole = chains[0] if len(chains) == 1 else None
    return tuple(
        (chain or sole, product or chain or sole, part, share)
        if part
        else (chain, product, part, share)
        for chain, product, part, share in tables[schema.PARTS]
    )


def products_in(tables: Tables) -> dict[str, dict[str, dict[str, float]]]:
    """Chain, product, part, share."""
    products: dict[str, dict[str, dict[str, float]]] = {chain: {} for chain in chains_in(tables)}
    for chain, product, part, share in parts_in(tables):
        if isinstance(chain, str) and chain in products and isinstance(part, str):
            parts = products[chain].setdefault(_text(product), {})
            parts[part] = share if isinstance(share, float) else 0.0
    without_parts = [chain for chain, made in products.items() if not made]
    # Beside Parts, a name in Demand alone is most likely a slip, and the checks say so.
    further = {
        *distinct(tables, schema.RECIPES, "item"),
        *distinct(tables, schema.PRODUCTION, "product"),
    }
    further |= set(map(without_used, further))
    if without_parts or further:
        sites = sites_in(tables)
        for customer, product, *_ in tables[schema.DEMAND]:
            if isinstance(product, str) and (site := sites.get(_text(customer))):
                if site.chain in without_parts or (product in further and site.chain in products):
                    products[site.chain].setdefault(product, {})
    for chain in without_parts:
        products[chain] = products[chain] or {chain: {}}
    return products


def periods_in(tables: Tables) -> list[str]:
    return distinct(tables, schema.PERIODS, "period") or [schema.ONLY_PERIOD]


def actors_in(tables: Tables) -> dict[str, Actor]:
    """The chains, then the partners: the other owners of shared sites, and those of vehicles."""
    chains = chains_in(tables)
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
        if owner and not (owner in chains and its_components is schema.CARRIER_COMPONENTS):
            components.setdefault(owner, {}).update(dict.fromkeys(its_components, 1.0))
    for absent in _absent_components(tables):
        for own in components.values():
            own.pop(absent, None)
    for actor, text, weight in tables[schema.PRIORITIES]:
        own = components.get(_text(actor), {})
        if isinstance(weight, float) and (component := component_meant(_text(text), own)) in own:
            own[component] = weight
    return {name: Actor(name, name in chains, weights) for name, weights in components.items()}


def component_meant(text: str, own: Collection[str]) -> str:
    """Before there were prices and outlets, "revenue" was a spelling of a partner's sales."""
    is_of_a_partner = "sales" in own and "fees" not in own
    return "sales" if text == "revenue" and text not in own and is_of_a_partner else text


def has_prices(tables: Tables) -> bool:
    """In Demand, or at outlets."""
    return bool(tables[schema.OUTLETS]) or _is_filled(tables, "price")


def _absent_components(tables: Tables) -> Iterator[str]:
    """Those that exist only where the data has them, so that simpler networks show neither."""
    if not has_prices(tables):
        yield "revenue"
    if not _is_filled(tables, "uncollected_cost"):
        yield "uncollected"


def _is_filled(tables: Tables, column_of_demand: str) -> bool:
    at = schema.DEMAND.index(column_of_demand)
    return any(row[at] is not None for row in tables[schema.DEMAND])


def idle_components(tables: Tables) -> set[str]:
    """The components that nobody has any of, nor a priority for."""
    idle = set()
    rows = (row for t in (schema.FACILITIES, schema.PROCESSING) for _, row in tables.records(t))
    if not any(row.get("fee") for row in rows):
        idle.add("fees")
    has_outlets = bool(tables[schema.OUTLETS])
    if not (has_outlets or any("disposal_cost" in row for _, row in tables.records(schema.OFFERS))):
        idle.add("disposal")
    return idle - {component for _, component, _ in tables[schema.PRIORITIES]}


def carriers_in(tables: Tables) -> list[str]:
    owners = (_text(row.get("owner")) for _, row in tables.records(schema.VEHICLES))
    carriers = dict.fromkeys(owner or schema.DEFAULT_CARRIER for owner in owners)
    return list(carriers) or [schema.DEFAULT_CARRIER]


def followers_in(tables: Tables) -> list[str]:
    return [name for name, actor in actors_in(tables).items() if not actor.is_leader]


def is_one_company(tables: Tables) -> bool:
    """One chain, no named owner and no judgments: nobody has asked for a compromise."""
    owned = (row for table in (schema.SITES, schema.VEHICLES) for _, row in tables.records(table))
    chains = names_in(tables, "chain")
    has_owners = any("owner" in row and row["owner"] not in chains for row in owned)
    return len(chains) <= 1 and not has_owners and not judgments_in(tables)


def calls_for_a_compromise(tables: Tables) -> bool:
    """Allies who share their own sites, and have judged nobody, settle by payments instead."""
    chains = chains_in(tables)
    has_hosts = any(site.owner in chains for site in sites_in(tables).values())
    return bool(judgments_in(tables)) if has_hosts else not is_one_company(tables)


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
    if kind == "chain":
        return chains_in(tables)
    if kind == "vehicle":
        return vehicles_in(tables)
    if kind == "group":
        names = [*groups_in(tables), *FACILITY_ROLES, *names_in(tables, "recipe")]
        return list(dict.fromkeys(names))
    if kind == "part":  # Materials are bought in the same way.
        return [*distinct(tables, schema.PARTS, "part"), *materials_in(tables)]
    if kind == "item":
        products = names_in(tables, "product")
        used = (label_of(name, is_used=True) for name in products)
        return list(dict.fromkeys([*products, *used, *names_in(tables, "part")]))
    if kind == "actor":
        return list(dict.fromkeys([*actors_in(tables), *carriers_in(tables)]))
    if kind == "product":
        return list(dict.fromkeys(p for made in products_in(tables).values() for p in made))
    table, column = declaring_column(kind)
    return distinct(tables, table, column.name)


def choices_for(tables: Tables, column: Column) -> list[str]:
    """What a drop-down offers for a column."""
    if column.roles:
        return [name for name, site in sites_in(tables).items() if site.role in column.roles]
    if column.defines == "actor":
        return followers_in(tables)
    if column.defines == "group":
        return groups_in(tables)
    if column.name == "legs":
        return list(LEGS)
    if column.refers or column.defines in ("part", "product", "judge", "item", "recipe"):
        return names_in(tables, column.refers or column.defines)
    return list(column.choices)


def declaring_column(kind: str) -> tuple[Table, Column]:
    tables = schema.TABLES.values()
    return next((t, column) for t in tables for column in t.columns if column.defines == kind)


def distinct(tables: Tables, table: Table, column: str) -> list[str]:
    position = table.index(column)
    return list(dict.fromkeys(filter(None, (_text(row[position]) for row in tables[table]))))


def _text(cell: object) -> str:
    return cell if isinstance(cell, str) else ""
