"""What a list shows beside its data: the headings, the drop-downs, and what a blank inherits."""

from collections.abc import Iterator

from clsc_desktop.domain.tables import editing, items, relevance, roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Row, Tables
from clsc_desktop.domain.variation.inputs import inputs_of, priced_in

SETTING_NOTES = {"discount_rate": "for one period"}  # Most people would think of a year.


def heading_of(tables: Tables, table: Table, column: Column) -> str:
    counted = relevance.counted_in(tables, table)
    label, unit = column.label_in(counted), column.unit_in(counted, tables.settings["currency"])
    if table is schema.PROCESSING:
        label = column.label.replace("per ton", "per run")
    elif table is schema.RECIPES and column.is_numeric:
        unit = "units/run"
    elif column is schema.ITEMS.column("weight"):
        unit += "/unit"
    if counted != tables.settings["unit"]:
        unit = unit.replace("/units", "/unit").replace("runs", "run" if "/" in unit else "runs")
    label += " *" if column.required else ""
    return f"{label}\n{unit}" if unit else label


def fitting_names(tables: Tables, table: Table, row: Row, column: Column) -> list[str]:
    """Those that suit the rest of the row. Empty where that narrows nothing down."""
    if column is schema.UNCERTAINTY.column("input"):
        priced = {"price": schema.DEMAND, "outlet_price": schema.OUTLETS}
        return [n for n in inputs_of(tables) if n not in priced or priced_in(tables, priced[n])]
    if column.refers != "item":
        return []
    if table is schema.ITEMS:
        return [label for label, item in items.items_in(tables).items() if not item.is_used]
    if table is schema.OUTLETS:
        recipes, run = items.recipes_in(tables), roster.recipes_by_site(tables).get(str(row[0]), ())
        return list({i.label: 0 for name in run if name in recipes for i in recipes[name].outputs})
    if table is schema.LANES and {row[0], row[1]} <= roster.sites_in(tables).keys():
        return [item.label for item in items.cargo_in(tables).between(str(row[0]), str(row[1]))]
    return []


def overridden_keys(table: Table, row: Row) -> Iterator[editing.RowKey]:
    """Of the rows that a row takes its blanks from, the nearest first."""
    key = editing.key_of(table, row)
    if table is schema.LANES:
        origin, destination, vehicle, item = key
        for rest in ((None, item), (vehicle, None), (None, None)):
            if rest != (vehicle, item):
                yield (origin, destination, *rest)
    elif table.overrides and key[-1] is not None:
        yield (*key[:-1], None)
