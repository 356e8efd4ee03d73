"""The network as a clean workbook or CSV folder. With no rows, the workbook is the template."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from clsc_desktop.domain.problems import column_letters
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Cell, Tables, Unreadable, make_row, new_network
from clsc_desktop.domain.text.parsing import cell_text
from clsc_desktop.storage.exporting import sheets
from clsc_desktop.storage.files import explained_os_errors, replacing

_SPARE_ROWS = 2000  # Drop-downs reach this far below the data.
_PRESET_ROWS = 8  # In the template. The import passes over those that are not used.
# What most networks need comes first, and processing last.
_TEMPLATE_ORDER = sorted(
    dict.fromkeys([*schema.COMMON_TABLES, *schema.TABLES.values()]),
    key=lambda table: table.since > 2,
)


def export_network(tables: Tables, path: Path) -> None:
    with sheets.new_workbook(path) as workbook:
        write_tables(workbook, tables)


def export_template(path: Path) -> None:
    settings = [(name, value or None) for name, value in new_network().settings.items()]
    tables = Tables().with_rows(schema.SETTINGS, settings)
    for table in schema.TABLES.values():
        if presets := editing.presets_for(tables, table):
            tables = tables.with_rows(table, [make_row(table, **presets)] * _PRESET_ROWS)
    with sheets.new_workbook(path) as workbook:
        _write_help(workbook)
        write_tables(workbook, tables, _TEMPLATE_ORDER)


def write_tables(workbook: Workbook, tables: Tables, order: Iterable[Table] = ()) -> None:
    tables = _with_true_format(tables)
    for table in dict.fromkeys([*order, *schema.TABLES.values()]):
        rows = [[_stored(cell) for cell in row] for row in tables[table]]
        sample = [table.names, *rows[:200]]
        sheet = sheets.new_sheet(workbook, table.name, sheets.INPUT_COLOUR, sample)
        for position, column in enumerate(table.columns):
            letters = column_letters(position)
            if not column.is_numeric and column is not schema.SETTINGS.column("value"):
                sheet.column_dimensions[letters].number_format = "@"  # Keeps a typed 007.
            if validation := _drop_down(column):
                validation.add(f"{letters}2:{letters}{len(rows) + _SPARE_ROWS}")
                sheet.data_validations.append(validation)
        sheet.append([_heading(sheet, column, tables.settings["unit"]) for column in table.columns])
        for row in rows:
            sheet.append([sheets.cell(sheet, value) for value in row])


def export_csv_folder(tables: Tables, folder: Path) -> None:
    with explained_os_errors(folder, "write"):
        folder.mkdir(exist_ok=True)
    tables = _with_true_format(tables)
    for table in schema.TABLES.values():
        text = io.StringIO()
        rows = ([_csv_text(cell) for cell in row] for row in tables[table])
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows([table.names, *rows])
        with replacing(folder / f"{table.name}.csv") as stream:
            stream.write(text.getvalue().encode("utf-8-sig", errors="replace"))


def _with_true_format(tables: Tables) -> Tables:
    """A network that has outgrown its format must say so, or its import would ask."""
    version = tables.settings["format"]
    if version >= schema.FORMAT_VERSION:
        return tables
    used: list[Table | Column] = [
        column
        for name, column in schema.SETTING_COLUMNS.items()
        if tables.settings[name] != column.default
    ]
    for table in schema.TABLES.values():
        filled = {name for _, record in tables.records(table) for name in record}
        used += [table, *map(table.column, filled)] if filled else []
    is_outgrown = any(part.since == schema.FORMAT_VERSION for part in used)
    return tables.with_setting("format", float(schema.FORMAT_VERSION)) if is_outgrown else tables


def _csv_text(cell: Cell) -> str:
    text = cell_text(cell)
    if isinstance(cell, float):  # 1.125 could be read as a thousand; 1.1250 cannot.
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text
    return "'" + text if text.lstrip("'").startswith(("=", "+", "-", "@")) else text


def _stored(cell: Cell) -> object:
    return cell.text if isinstance(cell, Unreadable) else cell


def _heading(sheet: Any, column: Column, unit: str) -> Any:
    colour = sheets.INPUT_COLOUR if column.required else sheets.OPTIONAL_COLOUR
    return sheets.heading(sheet, column.name, colour, column.explanation(unit))


def _drop_down(column: Column) -> DataValidation | None:
    if column.choices:
        source = f'"{",".join(column.choices)}"'
    elif column.refers and column.refers not in ("actor", "item"):  # No one column lists those.
        home, declaring = roster.declaring_column(column.refers)
        letters = column_letters(home.index(declaring.name))
        source = f"{home.name}!${letters}$2:${letters}${_SPARE_ROWS}"
    else:
        return None
    return DataValidation(type="list", formula1=source, allow_blank=True, showErrorMessage=False)


def _write_help(workbook: Workbook) -> None:
    rows = []
    for table in schema.TABLES.values():
        columns = schema.SETTING_COLUMNS.values() if table is schema.SETTINGS else table.columns
        need = "Required. " if table.required else ""
        rows.append((table.name, "", need + table.help))
        rows += [("", column.name, column.explanation()) for column in columns]
    headings = ("Sheet", "Column or setting", "What to fill in")
    sheet = sheets.new_sheet(workbook, "Help", sheets.RESULT_COLOUR, [headings, *rows])
    sheet.append([sheets.heading(sheet, text, sheets.RESULT_COLOUR) for text in headings])
    for row in rows:
        sheet.append([sheets.cell(sheet, text or None) for text in row])
