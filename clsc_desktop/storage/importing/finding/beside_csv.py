"""A folder of CSV files often holds an old workbook, which must not add to them unasked."""

from pathlib import PurePath

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.storage.importing.finding import sheet_choice
from clsc_desktop.storage.importing.finding.headers import name_doubt
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Grid


def is_stray(grid: Grid) -> bool:
    """Whether it is in such a workbook. One that has a table's name, as a CSV file has, is none."""
    name = PurePath(grid.file).stem
    is_a_table = any(name_doubt(name, table) in (0, 1) for table in schema.TABLES.values())
    return grid.is_beside_csv and not is_a_table


def wanted_sheets(grids: list[Grid], known: Tables, found: Report, report: Report) -> list[Grid]:
    """`known` and `found` are of the CSV files alone. If those are no network, all are read."""
    if not all(table.name in found.origins for table in schema.TABLES.values() if table.required):
        return grids
    unwanted = set()
    for file in dict.fromkeys(grid.file for grid in grids if is_stray(grid)):
        own = [grid for grid in grids if grid.file == file]
        options = (Option(SKIP, "Leave it out"), Option("read", "Read it too"))
        text = f"The CSV files are a whole network. Does {file} belong to it?"
        edit = "Move it out of the folder, or save its sheets as CSV."
        question = Question(file, text, options, edit, "Sites", is_urgent=False)
        is_asked = report.answers_to(file, text) or any(_adds(g, known, found) for g in own)
        if not is_asked or report.ask(question) == SKIP:
            unwanted.add(file)
            report.warn(
                f"{file} was not read, as the CSV files beside it are a whole network. "
                "If that needs a sheet of it, save the sheet as CSV."
            )
    return [grid for grid in grids if grid.file not in unwanted]


def _adds(grid: Grid, known: Tables, found: Report) -> bool:
    """Whether it may hold a table that the CSV files lack."""
    seen = sheet_choice.closest_table(grid, known)
    return len(grid.rows) > 1 and not seen.lacks and seen.table not in ("", *found.origins)
