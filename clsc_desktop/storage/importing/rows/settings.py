"""Reads the Settings sheet: names with their values beside or below them, header or not."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import TONS, Column, Kind
from clsc_desktop.domain.text.parsing import as_name, parse_cell
from clsc_desktop.domain.text.wording import closest
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    is_new,
    is_unit_column,
    match_heading,
    stem,
)
from clsc_desktop.storage.importing.finding.layout import NULL, RawCell, RawRow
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
    _report_other_figures(grid, pairs, report)
    stated = (_value_of(row) for row in settings if row.name("setting") == "format")
    version = next((int(n) for n in stated if isinstance(n, float) and n < 100), 0)
    return [row for row in settings if newer.is_current(version) or _counts(row, version, report)]


def _report_other_figures(
    grid: Grid, pairs: list[tuple[tuple[int, int], tuple[int, int]]], report: Report
) -> None:
    """Such as the values of a second scenario."""
    read = {cell for pair in pairs for cell in pair}
    for row, line in grid.rows.items():
        for at, value in line.items():
            is_beside = any(row == top or at == left for top, left in read)
            if is_beside and (row, at) not in read and re.fullmatch(r"[\d.,]+ ?%?", as_name(value)):
                report.warn(f"{grid.where(row, at)}: figures beside the settings were not read.")
                return


def _value_of(row: RawRow) -> object:
    return parse_cell(schema.SETTING_COLUMNS[row.name("setting")], row.cells["value"].value, None)


def _counts(row: RawRow, version: int, report: Report) -> bool:
    """In a file that may be older, a setting of format 3 can be a mere remark."""
    where, cell = row.where("setting"), row.cells["setting"]
    written = as_name(row.grid.get(cell.row, cell.column))
    column = schema.SETTING_COLUMNS.get(row.name("setting"))
    if column is None:
        if _is_like_one_of(written, newer.older(_SETTINGS)):
            return True
        report.warnings.append(f'{where}: "{written}" is not a setting, and was not read.')
        return False
    if not is_new(column) or _value_of(row) in (None, column.default):
        return True
    if version:
        what = f'The setting "{written}"'
        return newer.is_wanted(what, column, where, schema.SETTINGS, version, report)
    if written != column.name:
        report.warn(f'{where}: "{written}" was read as {column.name}. {column.help}')
    return True


def _is_like_one_of(name: str, settings: tuple[Column, ...]) -> bool:
    stems = (stem(setting.name) for setting in settings)
    return bool(closest(stem(re.sub(r"\(.*", "", name)), stems, cutoff=0.7))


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
        is_word = heading.column.kind is Kind.LIMIT and as_name(value).casefold() == "none"
        if NULL.fullmatch(as_name(value)) and not is_word:
            value = None
        if (factor := heading.factor_in(counted)) is None:
            unit = heading.column.unit_in(counted)
            report.warnings.append(f'{where}: "{heading.unit}" is taken as {unit}.')
        cell = RawCell(value, *value_at, factor or 1.0, heading.is_percent)
        return RawRow(grid, {"setting": RawCell(heading.column.name, *name_at), "value": cell})
    if value is None or value == grid.get(*name_at):
        return None
    if _is_like_one_of(name, _SETTINGS):
        # Kept as written, so that the checks ask "did you mean".
        cell = RawCell(value, *value_at)
        return RawRow(grid, {"setting": RawCell(name, *name_at), "value": cell})
    report.warnings.append(f'{where}: "{name}" is not a setting, and was not read.')
    return None
