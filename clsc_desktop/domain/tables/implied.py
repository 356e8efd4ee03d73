"""Rows with the names filled in that may be left blank, because only one fits."""

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Row, Rows, Tables


def spelt_out(tables: Tables, table: Table) -> Rows:
    if table is schema.PARTS:
        return roster.parts_in(tables)
    if table is schema.DEPOT_STOCK:
        return _with_chains_and_products(tables)
    if table in (schema.DEMAND, schema.PRODUCTION):
        sites, products = roster.sites_in(tables), roster.products_in(tables)
        only_product: dict[object, str] = {
            name: next(iter(products[site.chain]))
            for name, site in sites.items()
            if len(products.get(site.chain, ())) == 1
        }
        return tuple(
            (site, product or only_product.get(site), *rest)
            for site, product, *rest in tables[table]
        )
    return tables[table]


def _with_chains_and_products(tables: Tables) -> Rows:
    sites, made = roster.sites_in(tables), roster.products_in(tables)

    def filled(row: Row) -> Row:
        depot, chain, product, *rest = row
        site = sites.get(str(depot))
        if site is None:
            return row
        fitting = [
            (its_chain, its_product)
            for its_chain, products in made.items()
            for its_product in products
            if (chain or site.chain or its_chain) == its_chain and product in (None, its_product)
        ]
        if len(fitting) == 1:
            return (depot, *fitting[0], *rest)
        return (depot, chain or site.chain or None, product, *rest)

    return tuple(map(filled, tables[schema.DEPOT_STOCK]))
