"""The same network, typed in other units."""

from clsc_desktop.domain.tables import schema


def in_other_units(tables, quantity=1.0, money=1.0):
    """`quantity` of the new unit make one of the old: 1000 turns tons into kilograms."""

    def converted(column, cell):
        if not isinstance(cell, float):
            return cell
        above, _, below = column.unit.partition("/")
        factor = {"t": quantity, "money": money}.get(above, 1.0)
        return cell * factor / (quantity if "t" in below.split("·") else 1.0)

    for name, value in dict(tables.settings).items():
        if value and schema.SETTING_COLUMNS[name].unit:
            tables = tables.with_setting(name, converted(schema.SETTING_COLUMNS[name], value))
    for table in schema.TABLES.values():
        rows = [tuple(map(converted, table.columns, row)) for row in tables[table]]
        tables = tables.with_rows(table, rows)
    return tables
