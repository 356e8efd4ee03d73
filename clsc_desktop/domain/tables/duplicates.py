"""Removes or sums the rows of a table that have the same key."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from clsc_desktop.domain.tables import items, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Column, Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Cell, Row, Tables, Unreadable
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.domain.variation.inputs import input_named

# What adds up. The first of a table weighs its prices.
AMOUNTS: dict[Table, tuple[str, ...]] = {
    schema.DEMAND: ("demand", "prior_returns", *schema.DEMAND_ENDS),
    schema.HISTORY: ("quantity", "freight_paid", "trips"),
    schema.FACILITIES: ("capacity", "fixed_cost", "min_throughput", "opening_cost", "closing_cost"),
    schema.STOCK: ("max_stock", "max_use", "min_stock", "opening_stock"),
    schema.DEPOT_STOCK: ("max_stock", "min_stock", "opening_stock"),
    schema.PARTS: ("share",),
    schema.RECIPES: ("input", "output"),
    **dict.fromkeys(
        (schema.OFFERS, schema.LANES, schema.PRODUCTION, schema.PROCESSING, schema.OUTLETS),
        ("capacity",),
    ),
}
_WEIGHED, _PLAIN, _ADDED = "weighed", "plain", "added"


class Tidied(NamedTuple):
    tables: Tables
    account: str  # What was done, in sentences.
    left: int = 0  # The rows that still repeat a key.


class _ClashError(Exception):
    """Rows cannot be summed. Its text says why."""


def removed(tables: Tables, table: Table, even_if_different: bool = False) -> Tidied:
    """Drops the rows that say nothing new, or with `even_if_different`, all but the first."""
    rows, size, groups = tables[table], len(table.key), _groups(tables, table)
    dropped, different = set[int](), dict[Row, list[int]]()
    for key, numbers in groups.items():
        firsts = {rows[number][size:]: number for number in reversed(numbers)}
        kept = sorted(n for figures, n in firsts.items() if _is_filled(figures)) or numbers[:1]
        if kept[1:]:
            different[key] = kept[1:]
        dropped |= {*numbers} - {*(kept[:1] if even_if_different else kept)}
    if not groups:
        return Tidied(tables, _none_in(table))
    count = sum(map(len, different.values()))
    sentences = [f"Removed {counted(len(dropped), 'row')} of {table.name}."] if dropped else []
    if different:
        which = f"The rows for {listed(map(_name_of, different), most=4)}"
        fate = "differed, and the first of each was kept" if even_if_different else "differ"
        sentences.append(f"{which} {fate}.")
    after = tables.with_rows(table, (row for n, row in enumerate(rows) if n not in dropped))
    return Tidied(after, " ".join(sentences), 0 if even_if_different else count)


def summed(tables: Tables, table: Table) -> Tidied:
    """Rows that cannot be summed without changing what they mean stay as they are."""
    rows, size, groups = dict(enumerate(tables[table])), len(table.key), _groups(tables, table)
    if not groups:
        return Tidied(tables, _none_in(table))
    summer, merged, clashes = _Summer(tables, table), list[int](), defaultdict[str, list[Row]](list)
    for key, numbers in groups.items():
        try:
            figures = summer.figures_of(key, [rows[number] for number in numbers])
        except _ClashError as clash:
            clashes[str(clash)].append(key)
            continue
        rows[numbers[0]] = (*rows[numbers[0]][:size], *figures)
        merged.append(len(numbers))
        for number in numbers[1:]:
            del rows[number]
    sentences = summer.account()
    if merged:
        sentences.insert(0, f"Combined {sum(merged):,} rows of {table.name} into {len(merged):,}.")
    for why, keys in clashes.items():
        sentences.append(f"The rows for {listed(map(_name_of, keys), most=4)} stay, since {why}.")
    left = sum(len(groups[key]) - 1 for keys in clashes.values() for key in keys)
    return Tidied(tables.with_rows(table, rows.values()), " ".join(sentences), left)


class _Summer:
    def __init__(self, tables: Tables, table: Table) -> None:
        self._table, self._amounts = table, AMOUNTS.get(table, ())
        self._unit, size = tables.settings["unit"], len(table.key)
        self._columns, self._done = table.columns[size:], set[tuple[str, Column]]()
        self._general = defaultdict[Row, list[Row]](list)  # What a row with a period overrides.
        for key, row in zip(_keys(tables, table), tables[table], strict=True):
            if table.overrides and key[table.index(table.overrides)] is None:
                self._general[key].append(row)

    def figures_of(self, key: Row, rows: Sequence[Row]) -> list[Cell]:
        size = len(key)
        rows = [row for row in rows if _is_filled(row[size:])]
        columns = {c: [row[at] for row in rows] for at, c in enumerate(self._columns, size)}
        given = {c: [cell for cell in own if cell is not None] for c, own in columns.items()}
        if all(len(own) < 2 for own in given.values()):  # They only fill in each other's blanks.
            return [next(iter(own), None) for own in given.values()]
        figures, done = list[Cell](), set[tuple[str, Column]]()
        for column, own in given.items():
            if any(isinstance(cell, Unreadable) for cell in own):
                raise _ClashError(f"a cell of {self._label(column)} cannot be read")
            if not own or not (column.name in self._amounts or self._is_price(column)):
                if len(set(own)) > 1:
                    raise _ClashError(f"they differ in {self._label(column)}")
                figures.append(next(iter(own), None))
                continue
            numbers = self._numbers(key, column, rows)
            if column.name in self._amounts:
                figure, how = math.fsum(numbers), _ADDED
            else:
                figure, how = _average(numbers, [row[self._weight_at] for row in rows])
            figures.append(float(f"{figure:.15g}"))
            done |= {(how, column)} if how == _ADDED or len(set(numbers)) > 1 else set()
        self._done |= done
        return figures

    def account(self) -> list[str]:
        weight = self._label(self._table.column(self._amounts[0])) if self._amounts else ""
        forms = {
            _ADDED: "Added up the figures under {}.",
            _WEIGHED: f"Averaged {{}}, weighted by {weight}.",
            _PLAIN: f"Took the plain average of {{}} where there was no {weight} to weigh by.",
        }
        return [
            form.replace("{}", listed(labels))
            for how, form in forms.items()
            if (labels := [self._label(c) for c in self._columns if (how, c) in self._done])
        ]

    @property
    def _weight_at(self) -> int:
        return self._table.index(self._amounts[0])

    def _is_price(self, column: Column) -> bool:
        return bool(self._amounts) and column.unit.startswith(("money", "kg/"))

    def _numbers(self, key: Row, column: Column, rows: Sequence[Row]) -> list[float]:
        """A blank counts only where it plainly stands for a figure. A price may just be unknown."""
        table, at = self._table, self._table.index(column.name)
        general = tuple(
            None if n == table.overrides else c for n, c in zip(table.key, key, strict=True)
        )
        inherits = general != key and any(row[at] is not None for row in self._general[general])
        numbers, is_amount = [], column.name in self._amounts
        for row in rows:
            cell = row[at]
            if cell is None and column.name in schema.DEMAND_ENDS:
                cell = row[self._weight_at]
            elif cell is None and is_amount and not inherits and column.default != UNLIMITED:
                cell = column.default
            if not isinstance(cell, float):
                raise _ClashError(f"only some of them give {self._label(column)}")
            numbers.append(cell)
        return numbers

    def _label(self, column: Column) -> str:
        return column.label_in(self._unit)


def _average(prices: Sequence[float], cells: Sequence[Cell]) -> tuple[float, str]:
    weights = [cell if isinstance(cell, float) else 0.0 for cell in cells]
    if 0 < (total := math.fsum(weights)) < UNLIMITED:
        return math.fsum(p * w for p, w in zip(prices, weights, strict=True)) / total, _WEIGHED
    return math.fsum(prices) / len(prices), _PLAIN


def _groups(tables: Tables, table: Table) -> dict[Row, list[int]]:
    """The numbers of the rows, for each key that has several."""
    groups = defaultdict[Row, list[int]](list)
    for number, key in enumerate(_keys(tables, table)):
        if isinstance(key[0], str):
            groups[key].append(number)
    return {key: numbers for key, numbers in groups.items() if len(numbers) > 1}


def _keys(tables: Tables, table: Table) -> list[Row]:
    """With implied names spelt out, and one spelling for a thing that has several."""
    keys = [row[: len(table.key)] for row in spelt_out(tables, table)]
    if table is schema.UNCERTAINTY:
        inputs = (isinstance(text, str) and input_named(tables, text) for (text,) in keys)
        return [(one.name,) if one else key for one, key in zip(inputs, keys, strict=True)]
    if table in (schema.RECIPES, schema.OUTLETS, schema.LANES):
        at = table.index("item")
        named = {text: items.item_named(tables, text) for text in {key[at] for key in keys}}
        return [(*k[:at], i.label, *k[at + 1 :]) if (i := named[k[at]]) else k for k in keys]
    return keys


def _is_filled(figures: Row) -> bool:
    return any(cell is not None for cell in figures)


def _name_of(key: Row) -> str:
    first, *others = (name for name in key if isinstance(name, str))
    return f"{first} ({', '.join(others)})" if others else first


def _none_in(table: Table) -> str:
    return f"No two rows of {table.name} have the same {listed(table.key)}."
