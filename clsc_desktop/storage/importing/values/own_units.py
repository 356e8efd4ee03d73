"""Which figures count something other than the network's unit: an item's own units, or runs."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import TONS, Column, Table
from clsc_desktop.domain.tables.items import weights_in
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.values import parse_rows

_ITEM_COLUMN = {
    schema.DEMAND: "product", schema.PRODUCTION: "product", schema.DEPOT_STOCK: "product",
    schema.OFFERS: "part", schema.STOCK: "part", schema.RECIPES: "item", schema.OUTLETS: "item",
    schema.HISTORY: "item",
}  # fmt: skip


class Counting(NamedTuple):
    """What one figure counts."""

    column: Column  # With the unit that it has in this row.
    item: str = ""  # Where that has a weight of its own.
    is_special: bool = False  # Then a unit typed in the cell is not the cell parser's to convert.


def figures_of(table: Table) -> list[Column]:
    """Those that a file may give in another unit."""
    if table is schema.RECIPES:
        return [_with_unit(table.column(name), TONS) for name in ("input", "output")]
    return [column for column in table.columns if column.is_scalable]


def intakes(tables: Tables, weights: Mapping[str, float]) -> dict[str, float]:
    """The weight that one run of each recipe takes. All names are in lower case."""
    taken: dict[str, float] = {}
    for recipe, item, amount, _ in tables[schema.RECIPES]:
        name, key = str(item).casefold(), str(recipe).casefold()
        if isinstance(amount, float):
            each = weights.get(name) or weights.get(roster.without_used(name), 1.0)
            taken[key] = taken.get(key, 0.0) + amount * each
    return taken


def made_from_shares(recipes: Iterable[RawRow]) -> set[str]:
    """Those whose input of 1 is the assistant's, and no figure of the file. In lower case."""
    return {
        row.name("recipe").casefold()
        for row in recipes
        if row.name("input") and (row.part < 0 or (row.layout and "input" in row.layout.constants))
    }


@cache
def _with_unit(column: Column, unit: str) -> Column:
    return replace(column, unit=unit)


class OwnUnits:
    def __init__(self, origins: Mapping[str, list[RawRow]], known: Tables) -> None:
        given = [row.name("item") for row in origins.get("Items", ()) if row.name("weight")]
        names = given if "Items" in origins else weights_in(known)
        self._weighed = {name.casefold() for name in names}
        if self._weighed and (demand := origins.get("Demand")):  # It may declare the products.
            rows = parse_rows(schema.DEMAND, demand, DecimalMark.POINT, TONS, Report())
            known = known.with_rows(schema.DEMAND, rows)
        self._sites = {name.casefold(): site for name, site in roster.sites_in(known).items()}
        self._products = roster.products_in(known)

    def counting(self, table: Table, row: RawRow, column: Column) -> Counting:
        if table is schema.FACILITIES:
            site = self._sites.get(row.name("site").casefold())
            if site and site.role == PROCESSOR and re.search(r"\bt\b", column.unit):
                unit = "runs" if column.unit == TONS else re.sub(r"\bt\b", "run", column.unit)
                return Counting(_with_unit(column, unit), is_special=True)
        item = self._weighed_item(table, row) if self._weighed and table in _ITEM_COLUMN else ""
        return Counting(column, item, bool(item) or table in (schema.RECIPES, schema.PROCESSING))

    def _weighed_item(self, table: Table, row: RawRow) -> str:
        name = row.name(_ITEM_COLUMN[table]) or self._only_product(table, row)
        spellings = (name, roster.without_used(name))
        return next((text for text in spellings if text.casefold() in self._weighed), "")

    def _only_product(self, table: Table, row: RawRow) -> str:
        site = self._sites.get(row.name(table.key[0]).casefold())
        chain = row.name("chain") or (site.chain if site else "")
        chains = [chain] if chain in self._products else self._products
        names = {name for one in chains for name in self._products[one]}
        return names.pop() if len(names) == 1 else ""
