"""Checks that names exist, are not repeated, and fit where they stand."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from operator import itemgetter

from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Row, Tables, records_of
from clsc_desktop.domain.text.wording import closest, did_you_mean, listed

_MOST_SUGGESTIONS = 50  # Each searches every name, which is slow when a whole column is wrong.


def unknown_names(tables: Tables) -> Iterator[Problem]:
    for table in schema.TABLES.values():
        for column in table.columns:
            if column.refers and column.refers != "actor":
                yield from _unknown_in(tables, table, column)


def _unknown_in(tables: Tables, table: Table, column: Column) -> Iterator[Problem]:
    known, sites = set(roster.names_in(tables, column.refers)), roster.sites_in(tables)
    home = roster.declaring_column(column.refers)[0].name
    if column.refers == "product" and not tables[schema.PARTS]:
        home = schema.DEMAND.name
    if column.refers == "item":
        home = "Parts, Demand or Recipes"
        texts = roster.distinct(tables, table, column.name)
        known |= {text for text in texts if items.item_named(tables, text)}
    position, add_it = table.index(column.name), f"Add it to {home}, or correct the name."
    remedies: dict[str, str] = {}
    for i, row in enumerate(tables[table]):
        name = row[position]
        if not isinstance(name, str):
            continue
        if name not in known:
            if name not in remedies and len(remedies) < _MOST_SUGGESTIONS:
                remedies[name] = did_you_mean(name, sorted(known), add_it)
            article = "an" if column.refers == "item" else "a"
            message = f'"{name}" is not {article} {column.refers} in {home}.'
            place = Place(table.name, i, column.name)
            yield Problem("unknown_name", message, remedies.get(name, add_it), place)
        elif column.roles and sites[name].role not in (*column.roles, ""):
            yield Problem(
                "wrong_role",
                f'"{name}" is a {sites[name].role}.',
                f"Name a {listed(column.roles, 'or')} here, or change its role in Sites.",
                Place(table.name, i, column.name),
            )


def duplicate_rows(tables: Tables) -> Iterator[Problem]:
    for table in schema.TABLES.values():
        if table is schema.JUDGMENTS:  # A pair may stand twice there, as mirrors.
            continue
        key_of = itemgetter(slice(len(table.key)))  # The key's columns come first.
        first_rows: dict[Row, int] = {}
        for i, row in enumerate(spelt_out(tables, table)):
            key = key_of(row)
            if isinstance(key[0], str) and first_rows.setdefault(key, i) != i:
                # A name that is only implied would puzzle whoever left its cell blank.
                typed = zip(table.key, (key[0], *tables[table][i][1:]), strict=False)
                names = {column: cell for column, cell in typed if isinstance(cell, str)}
                yield Problem(
                    "duplicate_row",
                    f"Two rows have the same {listed(names)}: {', '.join(names.values())}.",
                    "Delete one, or combine them.",
                    Place(table.name, i, table.key[0]),
                    Place(table.name, first_rows[key], table.key[0]),
                )


def bills_of_materials(tables: Tables) -> Iterator[Problem]:
    products = set(roster.names_in(tables, "product"))
    for i, record in records_of(schema.PARTS, roster.parts_in(tables)):
        if "chain" not in record and "part" in record:
            remedy = f"Name {listed(roster.chains_in(tables), 'or')}."
            yield Problem(
                "chain_missing", "There are several chains.", remedy, Place("Parts", i, "chain")
            )
        if record.get("part") in products:
            message = f'"{record["part"]}" names both a part and a product.'
            yield Problem("name_clash", message, "Rename one of them.", Place("Parts", i, "part"))


def items_of_the_chain(tables: Tables) -> Iterator[Problem]:
    made = roster.products_in(tables)
    products = {name: made.get(site.chain) for name, site in roster.sites_in(tables).items()}
    all_products = set(roster.names_in(tables, "product"))
    for table in (schema.DEMAND, schema.PRODUCTION):
        for i, record in records_of(table, spelt_out(tables, table)):
            site, product = record.get(table.key[0], ""), record.get("product")
            own = products.get(site)
            if own and product not in own and (product is None or product in all_products):
                fault = f"does not make {product}" if product else "makes several products"
                message, remedy = f"The chain of {site} {fault}.", f"Name {listed(own, 'or')}."
                yield Problem("wrong_product", message, remedy, Place(table.name, i, "product"))

    all_parts = set(roster.names_in(tables, "part"))
    for i, record in tables.records(schema.STOCK):
        own, part = products.get(record.get("plant", "")), record.get("part")
        if own and part in all_parts and not any(part in shares for shares in own.values()):
            yield Problem(
                "foreign_part",
                f"The chain of {record['plant']} does not use {part}, so this row is ignored.",
                "Delete the row, or add the part to the chain in Parts.",
                Place("Stock", i, "part"),
                is_error=False,
            )


def goods_in_depots(tables: Tables) -> Iterator[Problem]:
    sites, made = roster.sites_in(tables), roster.products_in(tables)
    all_products = set(roster.names_in(tables, "product"))
    for i, row in records_of(schema.DEPOT_STOCK, spelt_out(tables, schema.DEPOT_STOCK)):
        at = partial(Place, schema.DEPOT_STOCK.name, i)
        depot, chain, product = (row.get(name) for name in ("depot", "chain", "product"))
        if depot not in sites or (product and product not in all_products):
            continue
        if chain is None:
            message, remedy = f"Several chains may use {depot}.", f"Name {listed(made, 'or')}."
            yield Problem("chain_missing", message, remedy, at("chain"))
        elif sites[depot].chain not in ("", chain):
            message = f"{depot} serves {sites[depot].chain} alone."
            yield Problem("wrong_chain", message, "Clear the chain.", at("chain"))
        elif chain in made and product not in made[chain]:
            fault = f"does not make {product}" if product else "makes several products"
            remedy = f"Name {listed(made[chain], 'or')}."
            yield Problem("wrong_product", f"{chain} {fault}.", remedy, at("product"))


def ignored_cells(tables: Tables) -> Iterator[Problem]:
    sites, materials = roster.sites_in(tables), roster.materials_in(tables)
    suppliers = {name for name, site in sites.items() if site.role == SUPPLIER}
    for i, offer in tables.records(schema.OFFERS):
        if "disposal_cost" in offer and offer.get("site") in suppliers:
            message = "Only centers dispose of parts, so this cost is ignored."
            place = Place("Offers", i, "disposal_cost")
            yield Problem("ignored_cell", message, "Clear the cell.", place, is_error=False)
        if offer.get("part") in materials and offer.get("site") in sites.keys() - suppliers:
            message = f"Centers recover parts, and {offer['part']} is a material. This is ignored."
            place = Place("Offers", i, "part")
            yield Problem("ignored_cell", message, "Delete the row.", place, is_error=False)
    first = roster.periods_in(tables)[0]
    for table in (schema.STOCK, schema.DEPOT_STOCK):
        for i, stock in tables.records(table):
            if stock.get("opening_stock") and stock.get("period", first) != first:
                message = f"Opening stock is read in {first} only, so this is ignored."
                remedy = f"Move it to a row for {first}, or clear the cell."
                place = Place(table.name, i, "opening_stock")
                yield Problem("ignored_cell", message, remedy, place, is_error=False)


def lone_products(tables: Tables) -> Iterator[Problem]:
    """Without Parts, Demand declares the products, so a slip there makes a new one."""
    rows = [] if tables[schema.PARTS] else list(tables.records(schema.DEMAND))
    counts = Counter(row["product"] for _, row in rows if isinstance(row.get("product"), str))
    usual = [name for name, count in counts.items() if count > 2]
    for i, row in rows:
        name = row.get("product", "")
        if counts[name] == 1 and not any(map(str.isdigit, name)):
            if meant := closest(name, usual, cutoff=0.75):
                message, remedy = f'No other row names "{name}".', f'Did you mean "{meant}"?'
                yield Problem(
                    "lone_product", message, remedy, Place("Demand", i, "product"), is_error=False
                )


CHECKS = (
    lone_products,
    unknown_names,
    duplicate_rows,
    bills_of_materials,
    items_of_the_chain,
    goods_in_depots,
    ignored_cells,
)
