"""Edits of whole tables, row by row."""

from collections.abc import Callable, Iterable, Mapping

from clsc_desktop.domain.network.keys import label_of
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.tables import items, schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, Table
from clsc_desktop.domain.tables.tables import Record, Tables, make_row

# The kinds of name that share a column, and the inputs of Uncertainty that end in such a name.
_KINDS = {"item": ("item", "part", "product"), "actor": ("actor", "chain", "judge")}
_INPUTS = {"item": ("price", "outlet_price"), "actor": ("demand",)}


def rows_of(tables: Tables, table: Table) -> list[Record]:
    return [row for _, row in tables.records(table)]


def with_records(tables: Tables, table: Table, rows: Iterable[Record]) -> Tables:
    return tables.with_rows(table, (make_row(table, **row) for row in rows))


def with_added(tables: Tables, table: Table, rows: Iterable[Record]) -> Tables:
    return tables.with_rows(table, [*tables[table], *(make_row(table, **row) for row in rows)])


def with_each(tables: Tables, table: Table, cells_for: Callable[[Record], Record]) -> Tables:
    """Each row gets the cells that are given for it. None clears one."""
    return with_records(tables, table, (row | cells_for(row) for row in rows_of(tables, table)))


def scaled(row: Record, factors: Mapping[str, float]) -> Record:
    """The cells that these factors change. What is unlimited stays so."""
    return {
        name: tidied(row[name] * factor)
        for name, factor in factors.items()
        if factor != 1 and name in row and abs(row[name]) <= LARGEST_NUMBER
    }


def renamed(tables: Tables, kind: str, names: Mapping[str, str]) -> Tables:
    """All at once, in tables that are spelt out. A used product follows the new one."""
    if kind == "item":
        used = (item for item in items.items_in(tables).values() if item.is_used)
        labels = {i.label: label_of(names[i.name], True) for i in used if i.name in names}
        names = {**names, **labels}
    if not names:
        return tables
    kinds = _KINDS.get(kind, (kind,))
    for table in schema.TABLES.values():
        is_name = [(column.refers or column.defines) in kinds for column in table.columns]
        if any(is_name):
            rows = (
                tuple(
                    names.get(cell, cell) if is_one and isinstance(cell, str) else cell
                    for is_one, cell in zip(is_name, row, strict=True)
                )
                for row in tables[table]
            )
            tables = tables.with_rows(table, rows)
    inputs = {f"{f}:{old}": f"{f}:{names[old]}" for f in _INPUTS.get(kind, ()) for old in names}
    return with_each(
        tables, schema.UNCERTAINTY, lambda row: {"input": inputs.get(row["input"], row["input"])}
    )
