"""Imports a whole workbook or CSV folder, with no questions where the meaning is plain."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark, as_name
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.finding import beside_csv, beside_sites, reading, sheet_choice
from clsc_desktop.storage.importing.finding.detect import USE_THE_DIALOG, Detector
from clsc_desktop.storage.importing.finding.headers import name_doubt
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Answers, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import identities, judgments, matrices, rows
from clsc_desktop.storage.importing.rows.settings import setting_rows
from clsc_desktop.storage.importing.values import names, places, values
from clsc_desktop.storage.importing.values.finishing import parsed_tables
from clsc_desktop.storage.sheets import read_grids
from clsc_desktop.storage.sheets.grid import Grid

WHICH_ENCODING = "The file does not say what its encoding is. Which spelling is right?"
_OF_A_REPORT = ("How it was solved", "Findings", "Sweeps")  # Its other sheets are results.


@dataclass(frozen=True)
class Imported:
    """While the report has open questions, the tables are as the likeliest answers make them."""

    tables: Tables
    report: Report


class LayoutError(InputError):
    """The file opens, but its tables cannot be made out without the user's help."""

    report: Report


def import_file(
    path: Path,
    mark: DecimalMark | None = None,
    base: Tables | None = None,
    answers: Answers = (),
    encoding: str | None = None,
) -> Imported:
    return import_sheets(cache(partial(read_grids, path)), mark, base, answers, encoding)


@without_collecting()
def import_sheets(
    read: Callable[[str | None], list[Grid]],
    mark: DecimalMark | None = None,
    base: Tables | None = None,
    answers: Answers = (),
    encoding: str | None = None,
) -> Imported:
    """The tables that the sheets hold; those that they lack come from `base`.

    `read` gives the sheets for an encoding. A file with every required table is a network of its
    own, and takes nothing from `base`. Wrong cells are kept for the checks to name. Only a layout
    that cannot be read raises.
    """
    if base:
        with suppress(LayoutError):
            alone = import_sheets(read, mark, None, answers, encoding)
            if all(alone.tables[table] for table in schema.TABLES.values() if table.required):
                return alone
    base, report = base or Tables(), Report(answers=answers)
    grids = decoded_sheets(read, encoding, report)
    if any(map(beside_csv.is_stray, grids)):
        found, others = Report(answers=answers), [g for g in grids if not g.is_beside_csv]
        grids = beside_csv.wanted_sheets(grids, _read_tables(others, base, found), found, report)
    afresh = deepcopy(report)
    known = _read_tables(grids, base, report)
    if (split := beside_sites.split(grids, base, known, report)).cut_out:
        report = afresh
        report.warnings += split.warnings
        known = _read_tables(split.grids, base, report, split.cut_out)
    if report.errors:
        error = LayoutError(report.errors)
        error.report = report
        raise error
    tables = parsed_tables(known, base, mark, report)
    if schema.SITES.name in report.origins:
        places.warn_of_swapped_columns(tables, report)
        tables = places.with_positions(tables, report)
    return Imported(tables, report)


def decoded_sheets(
    read: Callable[[str | None], list[Grid]], encoding: str | None, report: Report
) -> list[Grid]:
    grids = read(encoding)
    for remark in (remark for grid in grids for remark in grid.remarks):
        report.warn(remark)
    guessed = next((grid for grid in grids if grid.encodings), None)
    if guessed is None:
        return grids
    page, sample = guessed.encodings[0]
    if len(guessed.encodings) > 1:
        options = tuple(Option(name, f"{words} ({name})") for name, words in guessed.encodings)
        edit = "Save it as CSV UTF-8."
        question = Question(guessed.name, WHICH_ENCODING, options, edit, "Sites", is_urgent=False)
        answer = report.ask(question)
        if not report.is_open(question):
            return read(answer)
        others = listed((option.label for option in options[1:]), "or")
        report.warn(
            f"The encoding is unclear: it was read as {options[0].label}, but could be {others}."
        )
    report.note(f"Text was read in the encoding {page}" + (f": {sample}." if sample else "."))
    return grids


def _read_tables(
    grids: list[Grid], base: Tables, report: Report, settled: Mapping[Table, list[Grid]] = {}
) -> Tables:
    """Fills `report.origins`, and returns the names that are declared."""
    unclaimed, known = [grid for grid in grids if grid.rows], base
    reserved: dict[Grid, Table] = {}
    for table in schema.TABLES.values():  # In this order, names are declared before their use.
        found = {grid: _raw_rows(table, grid, known, report) for grid in settled.get(table, ())}
        if table is schema.PERIODS:  # Settings has said which format the file is.
            reserved = sheet_choice.reserved_sheets(unclaimed, known, report)
        free = [grid for grid in unclaimed if reserved.get(grid, table) is table]
        found = found or _rows_by_sheet(table, free, known, report)
        if not found:
            continue
        unclaimed = [grid for grid in unclaimed if grid not in found]
        raw = [row for its_rows in found.values() for row in its_rows]
        if len(found) > 1 or any(row.is_from_matrix for row in raw):
            raw = matrices.joined(table, raw)
        report.origins[table.name] = raw
        known = with_declared(known, table, raw + identities.under_other_names(table, raw, report))
        for grid, its_rows in found.items():
            report.read.append(f'{table.name}: {counted(len(its_rows), "row")} from "{grid.name}".')
    _report_unclaimed(unclaimed, known, report)
    return known


def with_declared(known: Tables, table: Table, raw: list[RawRow]) -> Tables:
    if table is not schema.SETTINGS and not any(column.defines for column in table.columns):
        return known
    draft = values.parse_rows(table, raw, DecimalMark.POINT, known.settings["unit"], Report())
    return known.with_rows(table, names.respelt(table, draft, known))


def _rows_by_sheet(
    table: Table, grids: list[Grid], known: Tables, report: Report
) -> dict[Grid, list[RawRow]]:
    if table is schema.JUDGMENTS:
        return _judgments_by_sheet(grids, known, report)
    chosen = sheet_choice.sheets_for(table, grids, known, report)
    return {grid: _raw_rows(table, grid, known, report) for grid in chosen}


def _judgments_by_sheet(
    grids: list[Grid], known: Tables, report: Report
) -> dict[Grid, list[RawRow]]:
    """Each judge may have a sheet, so several are no rivals."""
    found, table = {}, judgments.LOOSE_TABLE
    for grid in grids:
        is_own = name_doubt(grid.name, table) == 0
        if not is_own and (not sheet_choice.is_free(grid) or sheet_choice.is_set_aside(grid)):
            continue
        if square := judgments.matrix_rows(grid, known):
            found[grid] = square
            report.sheets.append(sheet_choice.described(grid, table, None))
        elif is_own or ((header := Detector(table, known).best_header(grid)) and not header.across):
            found[grid] = judgments.completed(_raw_rows(table, grid, known, report))
    return found


def _raw_rows(table: Table, grid: Grid, known: Tables, report: Report) -> list[RawRow]:
    if table is schema.SETTINGS:
        report.sheets.append(sheet_choice.described(grid, table, None))
        return setting_rows(grid, report)
    detector = Detector(table, known)
    header = detector.best_header(grid)
    if header is None:
        report.sheets.append(sheet_choice.closest_table(grid, known))
        detector.explain_missing_header(grid, report)
        return []
    layouts = reading.layouts(detector, grid, header, known, report)
    report.sheets.append(sheet_choice.described(grid, table, header))
    raw = [row for layout in layouts for row in rows.data_rows(layout, known, report)]
    if table is schema.LANES and header.across:
        return list(matrices.possible_lanes(raw, known, report))
    return raw


def _report_unclaimed(grids: list[Grid], known: Tables, report: Report) -> None:
    if not report.origins:
        remedy = f"Start from the template. {USE_THE_DIALOG}"
        report.refuse("no_tables", "The file", "none of a network's tables was found.", remedy)
    is_report = any(grid.name in _OF_A_REPORT for grid in grids)
    for grid in grids:
        report.sheets.append(sheet_choice.closest_table(grid, known))
        alike = [t.name for t in schema.TABLES.values() if name_doubt(grid.name, t) is not None]
        has_numbers = any(as_name(v)[:1].isdigit() for r in grid.rows.values() for v in r.values())
        is_doubtful = has_numbers and not set(alike) & report.origins.keys()
        could_count = has_numbers and not is_report and sheet_choice.is_about_sites(grid, known)
        lines = report.warnings if (is_doubtful and alike) or could_count else report.skipped
        said = (f'"{grid.name}" could also', f'sheet "{grid.name}" was not read')
        if not any(words in line for words in said for line in (*report.warnings, *report.skipped)):
            lines.append(f'The sheet "{grid.name}" is none of the tables, and was not read.')
            if lines is report.skipped and not is_report and _has_figures(grid):
                report.unread.append(lines[-1])


def _has_figures(grid: Grid) -> bool:
    """A numbered line of text is none."""
    texts = (as_name(value) for line in grid.rows.values() for value in line.values())
    return any(re.fullmatch(r"-?\d[\d.,]*", text) for text in texts)
