"""Converts each file to the unit and the currency of the first."""

import re
from collections.abc import Sequence
from functools import partial

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import rows_of, scaled, with_added, with_each
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.questions import Question
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import TONS, Column, Table
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.text import units

# These count the units of the item in this column. Other tables count weight, or runs.
_ITEM_COLUMN = {
    schema.DEMAND: "product", schema.PRODUCTION: "product", schema.DEPOT_STOCK: "product",
    schema.OFFERS: "part", schema.STOCK: "part", schema.OUTLETS: "item", schema.HISTORY: "item",
}  # fmt: skip


def align_measures(members: Sequence[Member], dialogue: Dialogue) -> None:
    unit = members[0].tables.settings["unit"]
    currency = next(filter(None, (member.tables.settings["currency"] for member in members)), "")
    for member in members:
        quantity, money = _size_of_unit(member, unit, dialogue), _rate(member, currency, dialogue)
        if (quantity, money) != (1, 1):
            member.tables = _Conversion(member.tables, quantity, money).tables()
        member.tables = member.tables.with_setting("unit", unit)
        member.tables = member.tables.with_setting("currency", currency or None)


def _size_of_unit(member: Member, unit: str, dialogue: Dialogue) -> float:
    own = member.tables.settings["unit"]
    if units.singular(own) == units.singular(unit):
        return 1.0
    if units.is_mass(own) and units.is_mass(unit) and (size := units.conversion(own, TONS, unit)):
        if size != 1:
            dialogue.assumed.append(
                f"The figures of {member.title} were converted from {own} to {unit}."
            )
        return size
    one = units.without_plural(own) if units.is_count(own) else own
    text = f"{member.title} counts in {own}. How many {unit} make one {one}?"
    edit = "Give both files the same unit."
    return float(dialogue.ask(Question(f"unit:{member.name}", text, (), edit, "Settings")))


def _rate(member: Member, currency: str, dialogue: Dialogue) -> float:
    own = member.tables.settings["currency"]
    if not own:
        if currency:
            dialogue.assumed.append(
                f"{member.title} names no currency, so its money is taken to be in {currency}."
            )
        return 1.0
    codes = (units.currency_in(name) or name.casefold() for name in (own, currency))
    has_multiple = any((units.conversion(name, "money") or 1) != 1 for name in (own, currency))
    if own == currency or (units.is_same_currency(*codes) and not has_multiple):
        return 1.0
    text = f"{member.title} counts money in {own}. How many {currency} is one {own}?"
    edit = "Give both files the same currency."
    return float(dialogue.ask(Question(f"currency:{member.name}", text, (), edit, "Settings")))


class _Conversion:
    """An item with a weight counts pieces, so only its weight changes. Any other counts weight."""

    def __init__(self, tables: Tables, quantity: float, money: float) -> None:
        self._quantity, self._money = quantity, money
        self._tables = (
            _with_all_weighed(tables) if quantity != 1 and _adds_up_unlike_units(tables) else tables
        )
        self._weighed, self._items = items.weights_in(self._tables), items.items_in(tables)
        self._sites, self._recipes_at = roster.sites_in(tables), roster.recipes_by_site(tables)
        # A site's capacity is for the runs of all its recipes, so all runs change alike.
        mains = (next(iter(r.inputs or r.outputs), None) for r in items.recipes_in(tables).values())
        self._run = 1.0 if any(item and item.name in self._weighed for item in mains) else quantity

    def tables(self) -> Tables:
        tables = self._tables
        for table in schema.TABLES.values():
            tables = with_each(tables, table, partial(self._converted, table))
        return tables

    def _converted(self, table: Table, row: Record) -> Record:
        size = self._size_in(table, row)
        factors = {column.name: self._factor(column, size) for column in table.columns}
        if table is schema.PARTS:
            factors["share"] = self._size_of(row["part"]) / self._size_of(row["product"])
        elif table is schema.RECIPES:
            factors |= dict.fromkeys(("input", "output"), self._size_of(row["item"]) / self._run)
        elif table is schema.CHAINS:
            products = roster.products_in(self._tables)[row["chain"]].items()
            pairs = ((part, product) for product, parts in products for part in parts)
            ratios = (self._size_of(part) / self._size_of(product) for part, product in pairs)
            factors["safety_stock"] = next(ratios, 1.0)
        elif table in (schema.SETTINGS, schema.UNCERTAINTY):
            if setting := schema.SETTING_COLUMNS.get(row.get(table.key[0], "")):
                factors = dict.fromkeys(table.names[1:], self._factor(setting, size))
        return scaled(row, factors)

    def _size_in(self, table: Table, row: Record) -> float:
        """Of what the row's quantities count."""
        if table in _ITEM_COLUMN:
            return self._size_of(row[_ITEM_COLUMN[table]])
        if table in (schema.FACILITIES, schema.PROCESSING):
            if self._sites[row["site"]].role == PROCESSOR and row["site"] in self._recipes_at:
                return self._run
        return self._quantity

    def _size_of(self, label: str) -> float:
        return 1.0 if self._items[label].name in self._weighed else self._quantity

    def _factor(self, column: Column, size: float) -> float:
        above, _, below = column.unit.partition("/")
        power = _has_quantity(above) - _has_quantity(below)
        return size**power * (self._money if above == "money" else 1)


def _has_quantity(unit: str) -> bool:
    return bool(re.search(r"\b(t|runs?)\b", unit))


def _adds_up_unlike_units(tables: Tables) -> bool:
    """`safety_stock` and `min_collected` add up units, so no item's unit may change alone."""
    weighed, made = items.weights_in(tables), roster.products_in(tables)
    for row in rows_of(tables, schema.CHAINS):
        products = made[row["chain"]]
        parts = [part for bill in products.values() for part in bill]
        mixed = [len({name in weighed for name in names}) > 1 for names in (products, parts)]
        if (row.get("safety_stock") and any(mixed)) or (row.get("min_collected") and mixed[0]):
            return True
    return False


def _with_all_weighed(tables: Tables) -> Tables:
    names = dict.fromkeys(item.name for item in items.items_in(tables).values())
    has_row = roster.distinct(tables, schema.ITEMS, "item")
    tables = with_added(tables, schema.ITEMS, ({"item": n} for n in names if n not in has_row))
    return with_each(tables, schema.ITEMS, lambda row: {"weight": row.get("weight", 1.0)})
