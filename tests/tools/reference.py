"""python -m tests.tools.reference writes docs/workbook.md from the schema."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.storage.bundled import MANUAL

PAGE = MANUAL / "workbook.md"
INTRODUCTION = """\
# Workbook reference

<!-- Generated from the schema by `python -m tests.tools.reference`. -->

A network is a set of tables, one sheet each, with a header row and one fact per row. Only Sites and
Demand are required, and of each table only the **bold** columns. Money is in one currency
throughout, and *t* stands for the setting `unit`.

- A row with a blank `period` holds in every period. A row with a period overrides it, cell by cell.
  `vehicle` in Lanes works the same way. The word `unlimited` lifts an inherited limit.
- Two rows with the same key are an error.
- [Roles and legs](model.md#roles-and-legs) says which lanes can exist, and who runs a site.
- A blank `distance` is `road_factor` × the great-circle distance. Without coordinates it is 0 if
  the lane has a `cost_per_ton`, and otherwise an error.
- A name is text, even where it looks like a number or a date. A part and a product never
  share one.
"""


def _row(column):
    name = f"**{column.name}**" if column.required else column.name
    is_listed = column.choices and column is not schema.SETTINGS.column("setting")
    choices = f" One of: {', '.join(column.choices)}." if is_listed else ""
    return f"| {name} | {column.unit} | {column.blank_meaning} | {column.help}{choices} |"


def text():
    lines = [INTRODUCTION]
    for table in schema.TABLES.values():
        is_settings = table is schema.SETTINGS
        shape = (
            "Its columns are **setting** and **value**."
            if is_settings
            else f"Key: {', '.join(table.key)}."
        )
        lines += [f"## {table.name}\n", f"{'Required. ' * table.required}{table.help} {shape}\n"]
        lines += [
            f"| {'Setting' if is_settings else 'Column'} | Unit | Blank means | Meaning |",
            "|---" * 4 + "|",
        ]
        lines += [*map(_row, schema.SETTING_COLUMNS.values() if is_settings else table.columns), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
