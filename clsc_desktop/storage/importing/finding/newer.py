"""What format 3 added must not change an older file, where the same words meant nothing."""

import re
from collections.abc import Iterable

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.finding.headers import is_new
from clsc_desktop.storage.importing.finding.layout import Aside, Layout
from clsc_desktop.storage.importing.finding.leftovers import unknown_text
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report

OLDER_FORMATS = (1, 2)
OLDER_TABLES = tuple(table for table in schema.TABLES.values() if not is_new(table))
NEW_TABLES = tuple(table for table in schema.TABLES.values() if is_new(table))


def stated_format(known: Tables) -> int:
    """0 where Settings does not say."""
    stated = (value for name, value in known[schema.SETTINGS] if name == "format")
    return next((int(value) for value in stated if isinstance(value, float) and value < 100), 0)


def is_current(version: int) -> bool:
    return version > OLDER_FORMATS[-1]


def older(columns: Iterable[Column]) -> tuple[Column, ...]:
    return tuple(column for column in columns if not is_new(column))


def is_wanted(
    what: str, meaning: Column | Table, where: str, table: Table, version: int, report: Report
) -> bool:
    """Asks whether to read what an earlier release left out. Until then it stays out."""
    why = f"format {version} did not read it" if version else "it may be there for another purpose"
    text = f"{what} would change the plan, and {why}. Is it meant as {meaning.name}?"
    options = (Option(SKIP, "Leave it out"), Option(meaning.name, f"Read it as {meaning.name}"))
    edit = f"Rename or delete it, or set format to {schema.FORMAT_VERSION} in Settings to use it."
    if report.ask(Question(where, text, options, edit, table.name)) != SKIP:
        return True
    if (line := f"{where}: {what} was not read.") not in report.skipped:
        report.skipped.append(line)
    return False


def settle_new_columns(layout: Layout, known: Tables, report: Report) -> None:
    """A file that names no format has them read, unless they look like something else."""
    version, table = stated_format(known), layout.table
    if is_current(version):
        return
    for at, source in list(layout.sources.items()):
        column, text = source.column, layout.headers.get(at, "")
        if not is_new(column) or source.across or not (filled := _filled(layout, at)):
            continue
        if column is schema.SITES.column("postcode"):  # It can mean nothing else.
            if version:  # There, the city alone gives the position.
                del layout.sources[at]
            continue
        where = layout.grid.where(layout.header_row, at)
        is_stray = text != column.name and _seems_stray(layout, column, filled, known, report)
        # An earlier release asked what such a column is, and its answers still hold.
        answers = {answer for _, answer in report.answers_to(where, unknown_text(text, table))}
        if answers & {other.name for other in older(table.columns)}:
            del layout.sources[at]
        elif version or is_stray or SKIP in answers:
            what = f'"{text}" in {table.name}'
            if not is_wanted(what, column, where, table, version, report):
                del layout.sources[at]
                layout.asides[at] = Aside.UNWANTED
        elif text != column.name:
            report.warn(f'{where}: "{text}" was read as {column.name}. {column.help}')


def _filled(layout: Layout, at: int) -> dict[int, str]:
    return {row: text for row in layout.rows if (text := as_name(layout.grid.get(row, at)))}


def _seems_stray(
    layout: Layout, column: Column, filled: dict[int, str], known: Tables, report: Report
) -> bool:
    if layout.columns_for(Aside.ORDER):  # An extract of orders has whatever columns its system has.
        return True
    if column.is_numeric:
        figures = sum(bool(re.match(r"(?i)\W*\d|unlimited", text)) for text in filled.values())
        return figures * 2 <= len(filled)
    names = roster.names_in(known, column.refers)
    names += [row.name("product") for row in report.origins.get(schema.DEMAND.name, ())]
    if {name.casefold() for name in names}.isdisjoint(map(str.casefold, filled.values())):
        return True
    # A row of Lanes with an item gives only a cost.
    others = [at for at, s in layout.sources.items() if s.column.name in ("distance", "hours")]
    return any(layout.grid.get(row, at) is not None for row in filled for at in others)
