"""Checks that names exist, are not repeated, and fit where they stand."""

from collections.abc import Iterator

from clsc_desktop.domain import roster, schema
from clsc_desktop.domain.columns import Column, Table
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.resolve import demand_rows
from clsc_desktop.domain.roles import CENTER, CUSTOMER, PLANT, SUPPLIER
from clsc_desktop.domain.tables import Row, Rows, Tables, records_of
from clsc_desktop.domain.wording import did_you_mean, listed

_MOST_SUGGESTIONS = 50  # Each searches every name, which is slow when a whole column is wrong.


def unknown_names(tables: Tables) -> Iterator[Problem]:
    for table in schema.TABLES.values():
        for column in table.columns:
            if column.refers and column.refers != "actor":
                yield from _unknown_in(tables, table, column)


def _unknown_in(tables: Tables, table: Table, column: Column) -> Iterator[Problem]:
    known, sites = set(roster.names_in(tables, column.refers)), roster.sites_in(tables)
    home = roster.declaring_column(column.refers)[0].name
    position, add_it = table.index(column.name), f"Add it to {home}, or correct the name."
    remedies: dict[str, str] = {}
    for i, row in enumerate(tables[table]):
        name = row[position]
        if not isinstance(name, str):
            continue
        if name not in known:
            if name not in remedies and len(remedies) < _MOST_SUGGESTIONS:
                remedies[name] = did_you_mean(name, sorted(known), add_it)
            message = f'"{name}" is not a {column.refers} in {home}.'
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
        positions = [table.index(name) for name in table.key]
        first_rows: dict[Row, int] = {}
        for i, row in enumerate(_with_implied_names(tables, table)):
            key = tuple([row[position] for position in positions])
            if isinstance(key[0], str) and first_rows.setdefault(key, i) != i:
                yield Problem(
                    "duplicate_row",
                    f"Two rows are for {', '.join(n for n in key if isinstance(n, str))}.",
                    "Delete one, or combine them.",
                    Place(table.name, i, table.key[0]),
                    Place(table.name, first_rows[key], table.key[0]),
                )


def _with_implied_names(tables: Tables, table: Table) -> Rows:
    if table is schema.PARTS:
        return tuple((chain, product or chain, *rest) for chain, product, *rest in tables[table])
    return demand_rows(tables) if table is schema.DEMAND else tables[table]


def site_membership(tables: Tables) -> Iterator[Problem]:
    for i, site in tables.records(schema.SITES):
        role, name = site.get("role"), site.get("site", "The site")
        if role in (PLANT, CUSTOMER) and "chain" not in site:
            message = f"{name} is a {role} with no chain."
            yield Problem("chain_missing", message, "Name its chain.", Place("Sites", i, "chain"))
        if role == CENTER and "chain" in site:
            message = f"{name} is a center, and centers are always shared."
            yield Problem(
                "center_in_chain", message, "Clear its chain.", Place("Sites", i, "chain")
            )
        elif "chain" in site and site.get("owner", site["chain"]) != site["chain"]:
            yield Problem(
                "owner_ignored",
                f"{name} belongs to a chain, so its owner plays no part.",
                "Clear the owner or the chain.",
                Place("Sites", i, "owner"),
                is_error=False,
            )
        if ("latitude" in site) != ("longitude" in site):
            missing = "longitude" if "latitude" in site else "latitude"
            message, remedy = f"{name} has no {missing}.", "Give both coordinates, or neither."
            yield Problem("half_coordinates", message, remedy, Place("Sites", i, missing))


def bills_of_materials(tables: Tables) -> Iterator[Problem]:
    made, products = roster.products_in(tables), set(roster.names_in(tables, "product"))
    for i, (chain, *_) in enumerate(tables[schema.CHAINS]):
        if isinstance(chain, str) and not made[chain] and tables[schema.PARTS]:
            message, remedy = f"{chain} has no product.", "Add its parts to Parts."
            yield Problem("no_product", message, remedy, Place("Chains", i, "chain"))
    for i, record in tables.records(schema.PARTS):
        if record.get("part") in products:
            message = f'"{record["part"]}" names both a part and a product.'
            yield Problem("name_clash", message, "Rename one of them.", Place("Parts", i, "part"))


def items_of_the_chain(tables: Tables) -> Iterator[Problem]:
    made = roster.products_in(tables)
    products = {name: made.get(site.chain) for name, site in roster.sites_in(tables).items()}
    all_products = set(roster.names_in(tables, "product"))
    for i, record in records_of(schema.DEMAND, demand_rows(tables)):
        own, product = products.get(record.get("customer", "")), record.get("product")
        if own and product not in own and (product is None or product in all_products):
            fault = f"does not make {product}" if product else "makes several products"
            message = f"The chain of {record['customer']} {fault}."
            remedy = f"Name {listed(own, 'or')}."
            yield Problem("wrong_product", message, remedy, Place("Demand", i, "product"))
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


def ignored_cells(tables: Tables) -> Iterator[Problem]:
    suppliers = {n for n, site in roster.sites_in(tables).items() if site.role == SUPPLIER}
    for i, offer in tables.records(schema.OFFERS):
        if "disposal_cost" in offer and offer.get("site") in suppliers:
            message = "Only centers dispose of parts, so this cost is ignored."
            place = Place("Offers", i, "disposal_cost")
            yield Problem("ignored_cell", message, "Clear the cell.", place, is_error=False)
    first = roster.periods_in(tables)[0]
    for i, stock in tables.records(schema.STOCK):
        if stock.get("opening_stock") and stock.get("period", first) != first:
            message = f"Opening stock is read in {first} only, so this is ignored."
            place = Place("Stock", i, "opening_stock")
            yield Problem("ignored_cell", message, "Clear the cell.", place, is_error=False)


CHECKS = (
    unknown_names,
    duplicate_rows,
    site_membership,
    bills_of_materials,
    items_of_the_chain,
    ignored_cells,
)
