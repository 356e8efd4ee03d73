"""Reads the Settings sheet: names with their values beside or below them, header or not."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import TONS
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import closest
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    is_unit_column,
    match_heading,
    stem,
)
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Grid

_SETTINGS = tuple(schema.SETTING_COLUMNS.values())


def setting_rows(grid: Grid, report: Report) -> list[RawRow]:
    found = {
        (row, at): heading
        for row, line in sorted(grid.rows.items())
        for at, value in sorted(line.items())
        if isinstance(value, str) and (heading := match_heading(as_name(value), _SETTINGS))
    }
    labels = _header_labels(grid)
    if not found and not labels:
        report.warnings.append(f"{grid.name}: no setting was recognised, so all have defaults.")
        return []
    rows, columns = [row for row, _ in found], [at for _, at in found]
    if not labels and max(map(rows.count, rows)) > max(map(columns.count, columns)):
        top = max(rows, key=rows.count)
        pairs = [((top, at), (top + 1, at)) for at in sorted(grid.rows[top])]
    else:
        left = labels.get("setting") or (-1, max(columns, key=columns.count, default=0))
        right = labels["value"][1] if "value" in labels else left[1] + 1
        pairs = [((row, left[1]), (row, right)) for row in sorted(grid.rows) if row > left[0]]
    unit_column = labels.get("unit", (0, -1))[1]
    unit_cells = (v for n, v in pairs if n in found and found[n].column.name == "unit")
    units = (as_name(grid.get(*cell)) for cell in unit_cells)
    counted, settings = next(units, "") or TONS, []
    for name_at, value_at in pairs:
        heading = found.get(name_at)
        if heading and (unit := as_name(grid.get(name_at[0], unit_column))):
            heading = heading._replace(unit=unit)
        if row := _setting(grid, heading, name_at, value_at, counted, report):
            settings.append(row)
    return settings


def _header_labels(grid: Grid) -> dict[str, tuple[int, int]]:
    """Where the words "setting", "value" and "unit" stand, if the sheet has such a header."""
    for row, line in sorted(grid.rows.items()):
        labels = {}
        for at, value in sorted(line.items(), reverse=True):
            if heading := match_heading(as_name(value), schema.SETTINGS.columns):
                labels[heading.column.name] = (row, at)
            elif is_unit_column(as_name(value)):
                labels["unit"] = (row, at)
        if {"setting", "value"} <= labels.keys():
            return labels
    return {}


def _setting(
    grid: Grid,
    heading: Heading | None,
    name_at: tuple[int, int],
    value_at: tuple[int, int],
    counted: str,
    report: Report,
) -> RawRow | None:
    name, value, where = as_name(grid.get(*name_at)), grid.get(*value_at), grid.where(*name_at)
    if heading:
        if (factor := heading.factor_in(counted)) is None:
            unit = heading.column.unit_in(counted)
            report.warnings.append(f'{where}: "{heading.unit}" is taken as {unit}.')
        cell = RawCell(value, *value_at, factor or 1.0, heading.is_percent)
        return RawRow(grid, {"setting": RawCell(heading.column.name, *name_at), "value": cell})
    if value is None or value == grid.get(*name_at):
        return None
    if closest(stem(re.sub(r"\(.*", "", name)), map(stem, schema.SETTING_COLUMNS), cutoff=0.7):
        # Kept as written, so that the checks ask "did you mean".
        cell = RawCell(value, *value_at)
        return RawRow(grid, {"setting": RawCell(name, *name_at), "value": cell})
    report.warnings.append(f'{where}: "{name}" is not a setting, and was not read.')
    return None
