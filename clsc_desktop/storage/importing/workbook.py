"""Imports a whole workbook or CSV folder, with no questions where the meaning is plain."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from clsc_desktop.domain import schema
from clsc_desktop.domain.columns import Table
from clsc_desktop.domain.parsing import DecimalMark, as_name
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import Tables
from clsc_desktop.domain.wording import counted, listed
from clsc_desktop.storage.importing import names, rows, values
from clsc_desktop.storage.importing.detect import USE_THE_DIALOG, Detector
from clsc_desktop.storage.importing.headers import match_heading, name_doubt
from clsc_desktop.storage.importing.layout import RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.settings import setting_rows
from clsc_desktop.storage.sheets import read_grids
from clsc_desktop.storage.sheets.grid import Grid


@dataclass(frozen=True)
class Imported:
    tables: Tables
    report: Report


class LayoutError(InputError):
    """The file opens, but its tables cannot be made out without the user's help."""


def import_file(
    path: Path, mark: DecimalMark | None = None, base: Tables | None = None
) -> Imported:
    return import_grids(read_grids(path), mark, base)


def import_grids(
    grids: list[Grid], mark: DecimalMark | None = None, base: Tables | None = None
) -> Imported:
    """The tables that the sheets hold; those that they lack come from `base`.

    A file with every required table is a network of its own, and takes nothing from `base`.
    Wrong cells are kept for the checks to name. Only a layout that cannot be read raises.
    """
    if base:
        with suppress(LayoutError):
            alone = import_grids(grids, mark)
            if all(alone.tables[table] for table in schema.TABLES.values() if table.required):
                return alone
    base, report = base or Tables(), Report()
    unclaimed = [grid for grid in grids if grid.rows]
    known = base
    for table in schema.TABLES.values():  # In this order, names are declared before their use.
        if grid := _sheet_for(table, unclaimed, known, report):
            unclaimed.remove(grid)
            unit = known.settings["unit"]
            raw = report.origins[table.name] = _raw_rows(table, grid, known, report)
            if any(column.defines for column in table.columns) or table is schema.SETTINGS:
                draft = values.parse_rows(table, raw, DecimalMark.POINT, unit, Report())
                known = known.with_rows(table, names.respelt(table, draft, known))
            remark = f" ({grid.remark})" if grid.remark else ""
            report.read.append(
                f'{table.name}: {counted(len(raw), "row")} from "{grid.name}"{remark}.'
            )
    _report_unclaimed(unclaimed, report)
    if report.errors:
        raise LayoutError(report.errors)
    unit = known.settings["unit"]
    mark = mark or values.decimal_mark_of(report.origins, unit)
    return Imported(_parsed(base, mark, unit, report), report)


def _sheet_for(table: Table, grids: list[Grid], known: Tables, report: Report) -> Grid | None:
    named = [(doubt, g) for g in grids if (doubt := name_doubt(g.name, table)) is not None]
    least = min((doubt for doubt, _ in named), default=None)
    if least == 0:
        candidates = [grid for doubt, grid in named if doubt == 0]
        if table.since > 1:  # An older workbook may have a sheet of this name for something else.
            candidates = [grid for grid in candidates if _names_its_key(table, grid, known)]
    else:
        # Anything less than the table's own name must be borne out by the header.
        free = [g for g in grids if all(name_doubt(g.name, t) != 0 for t in schema.TABLES.values())]
        detector = Detector(table, known)
        named = [(d, g) for d, g in named if not _is_better_named(g, d, known)]
        fitting = [(d, g) for d, g in named if g in free and _fits(detector, g, by_name=True)]
        candidates = [g for d, g in fitting if d == min(d for d, _ in fitting)] or [
            g for g in free if _fits(detector, g, by_name=False) and _fits_best(table, g, known)
        ]
    if len(candidates) > 1:
        sheets = listed(f'"{grid.name}"' for grid in candidates)
        remedy = f'Name the right one "{table.name}", and the others something else.'
        report.refuse("rival_sheets", sheets, f"Each could be the table {table.name}.", remedy)
    return candidates[0] if candidates else None


def _names_its_key(table: Table, grid: Grid, known: Tables) -> bool:
    header, key = Detector(table, known).best_header(grid), (table.columns[0],)
    return header is not None and any(match_heading(text, key) for text in header.texts.values())


def _is_better_named(grid: Grid, doubt: int, known: Tables) -> bool:
    """The name Depot inventory holds a name of Stock, but is one of Depot stock."""
    return doubt > 1 and any(
        name_doubt(grid.name, other) == 1 and _fits(Detector(other, known), grid, by_name=True)
        for other in schema.TABLES.values()
    )


def _fits(detector: Detector, grid: Grid, by_name: bool) -> bool:
    if detector.table is schema.SETTINGS:
        return len(setting_rows(grid, Report())) >= (1 if by_name else 3)
    header = detector.best_header(grid)
    if header is None or by_name:
        return header is not None
    is_clear = header.understood >= max(2, len(header.texts) * 2 / 3)
    return is_clear and not header.across and not header.rivals


def _fits_best(table: Table, grid: Grid, known: Tables) -> bool:
    """Whether no other table has a better claim to a sheet whose name says nothing."""
    if table is schema.SETTINGS:
        return True
    if any(name_doubt(grid.name, other) is not None for other in schema.TABLES.values()):
        return False
    claims = {
        other: (header.understood, -sum(heading.doubt for heading in header.headings.values()))
        for other in schema.TABLES.values()
        if (header := Detector(other, known).best_header(grid))
    }
    return sum(claim >= claims[table] for claim in claims.values()) == 1


def _raw_rows(table: Table, grid: Grid, known: Tables, report: Report) -> list[RawRow]:
    if table is schema.SETTINGS:
        return setting_rows(grid, report)
    detector = Detector(table, known)
    header = detector.best_header(grid)
    if header is None:
        detector.explain_missing_header(grid, report)
        return []
    layouts = detector.layouts(grid, header, report)
    raw = [row for layout in layouts for row in rows.data_rows(layout, known, report)]
    if table is schema.LANES and header.across:
        return list(rows.possible_matrix_lanes(raw, known, report))
    return raw


def _report_unclaimed(grids: list[Grid], report: Report) -> None:
    if not report.origins:
        remedy = f"Start from the template. {USE_THE_DIALOG}"
        report.refuse("no_tables", "The file", "none of a network's tables was found.", remedy)
    for grid in grids:
        alike = [t.name for t in schema.TABLES.values() if name_doubt(grid.name, t) is not None]
        has_numbers = any(as_name(v)[:1].isdigit() for r in grid.rows.values() for v in r.values())
        is_doubtful = has_numbers and not set(alike) & report.origins.keys()
        lines = report.warnings if is_doubtful and alike else report.skipped
        lines.append(f'The sheet "{grid.name}" is none of the tables, and was not read.')


def _parsed(base: Tables, mark: DecimalMark | None, unit: str, report: Report) -> Tables:
    parsed = {
        name: values.parse_rows(schema.TABLES[name], raw, mark, unit, report)
        for name, raw in report.origins.items()
    }
    tables = Tables({name: rows for name, rows in base.sheets.items() if name not in parsed})
    for table in schema.TABLES.values():
        if table.name in parsed:
            tables = tables.with_rows(table, names.respelt(table, parsed[table.name], tables))
    return _with_implied_periods(tables, report)


def _with_implied_periods(tables: Tables, report: Report) -> Tables:
    position = schema.DEMAND.index("period")
    used = dict.fromkeys(p for row in tables[schema.DEMAND] if isinstance(p := row[position], str))
    if tables[schema.PERIODS] or list(used) in ([], [schema.ONLY_PERIOD]):
        return tables
    periods = names.in_time_order(list({p.casefold(): p for p in used}.values()))
    report.warnings.append(
        f"With no Periods sheet, they were taken from Demand: {listed(periods)}."
    )
    report.origins.pop(schema.PERIODS.name, None)
    tables = tables.with_rows(schema.PERIODS, [(period,) for period in periods])
    for table in schema.TABLES.values():
        if table.overrides == "period":
            tables = tables.with_rows(table, names.respelt(table, tables[table], tables))
    return tables
