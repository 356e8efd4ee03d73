"""The items and recipes that the tables name, and who gives and takes which.

It works on unchecked tables, so editors and checks can use it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from clsc_desktop.domain.network import roles
from clsc_desktop.domain.network.cargo import Cargo, Exchange, Items
from clsc_desktop.domain.network.geography import can_connect, possible_lanes
from clsc_desktop.domain.network.keys import MATERIAL, PART, PRODUCT, USED_PRODUCT, Item, Lane
from clsc_desktop.domain.network.processes import Recipe
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Tables


@lru_cache(maxsize=4)
def items_in(tables: Tables) -> dict[str, Item]:
    """Every item by its label. A declared name that begins with "used" stays itself."""
    products = roster.names_in(tables, "product")
    every = [
        *(Item(name, USED_PRODUCT) for name in products),
        *(Item(name, PRODUCT) for name in products),
        *(Item(name, PART) for name in roster.distinct(tables, schema.PARTS, "part")),
        *(Item(name, MATERIAL) for name in roster.materials_in(tables)),
    ]
    return {item.label: item for item in every}


@lru_cache(maxsize=4)
def only_returned(tables: Tables) -> frozenset[str]:
    """The products that Demand names, but never with a demand above 0."""
    rows = spelt_out(tables, schema.DEMAND)
    named = {product for _, product, *_ in rows if isinstance(product, str)}
    sold = {product for _, product, _, demand, *_ in rows if isinstance(demand, float) and demand}
    return frozenset(named - sold) - tables.unsold


def item_named(tables: Tables, text: object) -> Item | None:
    """As Recipes, Outlets and Lanes mean it: a product that is only returned is the used one."""
    if not isinstance(text, str):
        return None
    if text in only_returned(tables):
        return Item(text, USED_PRODUCT)
    items = items_in(tables)
    return items.get(text) or items.get(f"used {roster.without_used(text)}")


@lru_cache(maxsize=4)
def recipes_in(tables: Tables) -> dict[str, Recipe]:
    sides: dict[str, tuple[dict[Item, float], dict[Item, float]]] = {}
    for recipe, text, *amounts in tables[schema.RECIPES]:
        if isinstance(recipe, str):
            for side, amount in zip(sides.setdefault(recipe, ({}, {})), amounts, strict=True):
                if (item := item_named(tables, text)) and isinstance(amount, float) and amount > 0:
                    side[item] = side.get(item, 0.0) + amount
    return {name: Recipe(*both) for name, both in sides.items()}


def weights_in(tables: Tables) -> dict[str, float]:
    """By name, where Items gives one. A used product weighs as the new one."""
    rows = tables[schema.ITEMS]
    return {str(name): weight for name, weight, _ in rows if isinstance(weight, float)}


@lru_cache(maxsize=4)
def made_by_plants(tables: Tables) -> dict[str, tuple[str, ...]]:
    """By chain. Without Parts, that is every product that no recipe puts out."""
    sites, put_out = roster.sites_in(tables), products_of_recipes(tables)
    in_production = {
        (sites[site].chain, product)
        for site, product, *_ in spelt_out(tables, schema.PRODUCTION)
        if isinstance(site, str) and site in sites
    }
    made = {}
    for chain, products in roster.products_in(tables).items():
        has_parts = any(products.values())
        made[chain] = tuple(
            name
            for name, parts in products.items()
            if (parts if has_parts else name not in put_out) or (chain, name) in in_production
        )
    return made


@lru_cache(maxsize=4)
def starting_at_depots(tables: Tables) -> dict[str, tuple[str, ...]]:
    """By chain. Where it has depots and no plant, the products that no recipe puts out.

    A recipe that only its allies run does not count, since it must also do without them.
    """
    sites, products = roster.sites_in(tables), roster.products_in(tables)
    runners = defaultdict[str, set[str]](set)
    for site, recipes in roster.recipes_by_site(tables).items():
        for recipe in recipes if site in sites else ():
            runners[recipe].add(sites[site].actor)
    with_plants, with_depots = (
        {site.chain for site in sites.values() if site.role == role}
        for role in (roles.PLANT, roles.DEPOT)
    )

    def starting(chain: str) -> tuple[str, ...]:
        if chain in with_plants or with_depots.isdisjoint(("", chain)):
            return ()
        allies = products.keys() - {chain}
        own = (
            r for n, r in recipes_in(tables).items() if not (runners[n] and runners[n] <= allies)
        )
        put_out = {item for recipe in own for item in recipe.outputs}
        return tuple(name for name in products[chain] if Item(name, PRODUCT) not in put_out)

    return {chain: starting(chain) for chain in products}


def products_of_recipes(tables: Tables) -> set[str]:
    outputs = (item for recipe in recipes_in(tables).values() for item in recipe.outputs)
    return {item.name for item in outputs if item.kind == PRODUCT}


@lru_cache(maxsize=4)
def cargo_in(tables: Tables) -> Cargo:
    products, made = roster.products_in(tables), made_by_plants(tables)
    recipes, run_at = recipes_in(tables), roster.recipes_by_site(tables)
    offered = defaultdict[object, dict[Item, None]](dict)
    for site, name, *_ in tables[schema.OFFERS]:
        if (item := items_in(tables).get(str(name))) and item.kind in (PART, MATERIAL):
            offered[site][item] = None

    @cache
    def usual(role: str, chain: str) -> Exchange:
        new, used = (_all(products[chain], kind) for kind in (PRODUCT, USED_PRODUCT))
        parts = _all((part for bill in products[chain].values() for part in bill), PART)
        return {
            roles.PLANT: Exchange(_all(made[chain], PRODUCT), parts),
            roles.DEPOT: Exchange(new, new),
            roles.CUSTOMER: Exchange(used, new),
            roles.COLLECTOR: Exchange(used, used),
            roles.CENTER: Exchange((), used),
        }.get(role, Exchange())

    def exchange(site: str, role: str, chain: str) -> Exchange:
        if role == roles.PROCESSOR:
            own = [recipes[name] for name in run_at.get(site, ()) if name in recipes]
            gives = dict.fromkeys(item for recipe in own for item in recipe.outputs)
            takes = dict.fromkeys(item for recipe in own for item in recipe.inputs)
            return Exchange(tuple(gives), tuple(takes))
        if role in roles.SELLER_ROLES:
            return usual(role, chain)._replace(gives=tuple(offered[site]))
        return usual(role, chain)

    return Cargo({
        name: {c: exchange(name, site.role, c) for c in products if site.chain in ("", c)}
        for name, site in roster.sites_in(tables).items()
    })  # fmt: skip


def unlisted_lanes(tables: Tables) -> Iterator[Lane]:
    """The lanes that exist where Lanes has no rows."""
    yield from possible_lanes(roster.sites_in(tables))
    yield from lanes_of_processors(tables)


def lanes_of_processors(tables: Tables) -> tuple[Lane, ...]:
    """Those on which something can travel."""
    sites = roster.sites_in(tables)
    processors = [name for name, site in sites.items() if site.role == roles.PROCESSOR]
    pairs = (pair for own in processors for other in sites for pair in ((other, own), (own, other)))
    return tuple(
        Lane(origin, destination)
        for origin, destination in dict.fromkeys(pairs)
        if can_connect(sites[origin], sites[destination])
        and cargo_in(tables).between(origin, destination)
    )


def _all(names: Iterable[str], kind: str) -> Items:
    return tuple(Item(name, kind) for name in dict.fromkeys(names))
