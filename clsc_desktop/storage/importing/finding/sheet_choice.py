"""Which of a file's sheets holds which table."""

import re

from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import as_name, name_form
from clsc_desktop.domain.text.wording import closest, listed
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.detect import Detector, Header
from clsc_desktop.storage.importing.finding.headers import is_new, match_heading, name_doubt
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report, SeenSheet
from clsc_desktop.storage.importing.rows.settings import setting_rows
from clsc_desktop.storage.sheets.grid import Grid

_SET_ASIDE = re.compile(
    r"(?i)(?<![a-z])(old|alt|backup|bak|archived?|previous|prev|last year|obsolete|copy|draft|"
    r"example|sample|notes?|unused|do not use)(?![a-z])"
)
_ALL = "all"


def sheets_for(table: Table, grids: list[Grid], known: Tables, report: Report) -> list[Grid]:
    """Usually one. Where several could be the table, the user says which, or takes them all."""
    candidates = _candidates(table, grids, known)
    if candidates and table is not schema.SETTINGS:
        candidates += _rivals(table, candidates, grids, known)
    current = [g for g in candidates if not is_set_aside(g)]
    # A hidden sheet with the table's very name may be the right one after all.
    chosen = current + [g for g in candidates if g.is_hidden and name_doubt(g.name, table) == 0]
    chosen = chosen or candidates
    unwanted = [grid for grid in chosen if not is_wanted(table, grid, known, report)]
    candidates, chosen = ([g for g in some if g not in unwanted] for some in (candidates, chosen))
    if len(chosen) > 1:
        chosen = _ask(table, chosen, report)
    for grid in candidates:
        if grid not in chosen:
            report.warn(f'The sheet "{grid.name}" could also be {table.name}, and was not read.')
        elif grid.is_hidden:
            report.warn(f'The sheet "{grid.name}" is hidden, and was read as {table.name}.')
    return chosen


def reserved_sheets(grids: list[Grid], known: Tables, report: Report) -> dict[Grid, Table]:
    """Those named as a table of format 3, which no older table may take for its own."""
    most_doubt = 1 if newer.is_current(newer.stated_format(known)) else 0
    return {
        grid: table
        for table in newer.NEW_TABLES
        for grid in grids
        if (doubt := name_doubt(grid.name, table)) is not None and doubt <= most_doubt
        if _holds_new_table(table, grid, known) and is_wanted(table, grid, known, report)
    }


def is_wanted(table: Table, grid: Grid, known: Tables, report: Report) -> bool:
    """Asks in an older file, of a list of articles, and of recipes where no site could run them."""
    version = newer.stated_format(known)
    if not is_new(table) or newer.is_current(version):
        return True
    if not (header := Detector(table, known).best_header(grid)) or header.row == max(grid.rows):
        return True
    if table is schema.ITEMS:
        is_plain = name_doubt(grid.name, table) == 0 and header.understood == len(header.texts)
    elif table is schema.HISTORY:  # No plan depends on it.
        is_plain = True
    else:
        roles = {site.role for site in roster.sites_in(known).values()}
        is_plain = PROCESSOR in roles or not roles
    if is_plain and not version:
        return True
    return newer.is_wanted(f'The sheet "{grid.name}"', table, grid.name, table, version, report)


def _holds_new_table(table: Table, grid: Grid, known: Tables) -> bool:
    if name_doubt(grid.name, table) == 0 and newer.is_current(newer.stated_format(known)):
        return True
    header = Detector(table, known).best_header(grid)
    if header is None or not _names_its_key(table, grid, known):
        return False
    if table is schema.HISTORY:  # A list with other columns is of lines, which need summing.
        return header.understood >= len(header.texts) - (name_doubt(grid.name, table) == 0)
    # Any list of names has the key of Items.
    return table is not schema.ITEMS or bool(header.keys_found - set(table.key))


def _ask(table: Table, grids: list[Grid], report: Report) -> list[Grid]:
    options = [Option(g.name, f"{g.name} (hidden)" if g.is_hidden else g.name) for g in grids]
    sheets = listed(f'"{option.label}"' for option in options)
    text = f"The sheets {sheets} could each be {table.name}. Which is it?"
    edit = 'Delete the others, or add "old" to their names.'
    choices = (*options, Option(_ALL, "All of them, together"))
    answer = report.ask(Question(table.name, text, choices, edit, table.name))
    return [grid for grid in grids if grid.name == answer] or grids


def is_set_aside(grid: Grid) -> bool:
    return grid.is_hidden or bool(_SET_ASIDE.search(grid.name))


def is_about_sites(grid: Grid, known: Tables) -> bool:
    """Whether it names the network's sites, vehicles or parts, so that it may be an input."""
    texts = {v for line in grid.rows.values() for v in line.values() if isinstance(v, str)}
    names = {
        name_form(n) for kind in ("site", "vehicle", "part") for n in roster.names_in(known, kind)
    }
    is_named = any(name_form(text) in names and not text.isdigit() for text in texts)
    return is_named and not is_set_aside(grid)


def is_free(grid: Grid) -> bool:
    return all(name_doubt(grid.name, table) != 0 for table in newer.OLDER_TABLES)


def _is_nameless(grid: Grid) -> bool:
    return all(name_doubt(grid.name, table) is None for table in newer.OLDER_TABLES)


def _candidates(table: Table, grids: list[Grid], known: Tables) -> list[Grid]:
    if is_new(table):  # Only by its name, as many sheets have a site, an item and a price.
        named = {g: doubt for g in grids if (doubt := name_doubt(g.name, table)) is not None}
        fitting = {g: doubt for g, doubt in named.items() if _holds_new_table(table, g, known)}
        return [g for g, doubt in fitting.items() if doubt == min(fitting.values()) and is_free(g)]
    if exact := [grid for grid in grids if name_doubt(grid.name, table) == 0]:
        # An older workbook may have a sheet of this name for something else.
        return [grid for grid in exact if table.since == 1 or _names_its_key(table, grid, known)]
    # Anything less than the table's own name must be borne out by the header.
    free, detector = list(filter(is_free, grids)), Detector(table, known)
    if fitting := _named_and_fitting(detector, free, known):
        return [grid for grid, doubt in fitting.items() if doubt == min(fitting.values())]
    return [g for g in free if _fits(detector, g, by_name=False) and _fits_best(table, g, known)]


def _named_and_fitting(detector: Detector, grids: list[Grid], known: Tables) -> dict[Grid, int]:
    named = {g: doubt for g in grids if (doubt := name_doubt(g.name, detector.table)) is not None}
    return {
        grid: doubt
        for grid, doubt in named.items()
        if not _is_better_named(grid, doubt, known) and _fits(detector, grid, by_name=True)
    }


def _rivals(table: Table, candidates: list[Grid], grids: list[Grid], known: Tables) -> list[Grid]:
    """Other sheets with a like name and mostly this table's columns, or with the same header."""
    others = [grid for grid in grids if grid not in candidates and is_free(grid)]
    detector = Detector(table, known)
    header = detector.best_header(candidates[0]) if others else None
    if header is None:
        return []
    named = _named_and_fitting(detector, others, known)

    def is_rival(grid: Grid) -> bool:
        if grid in named:
            own = detector.best_header(grid)
            return own is not None and _gives_figures(table, own)
        lines = (list(map(as_name, grid.rows[row].values())) for row in sorted(grid.rows)[:10])
        return _is_nameless(grid) and len(header.texts) > 1 and list(header.texts.values()) in lines

    return list(filter(is_rival, others))


def _gives_figures(table: Table, header: Header) -> bool:
    """A sheet of results has the table's keys too, but other figures."""
    has_figures = bool(header.across or header.keys_found - set(table.key))
    is_mostly_known = header.understood >= len(header.texts) * 2 / 3
    return is_mostly_known and (has_figures or header.understood == len(header.texts))


def described(grid: Grid, table: Table, header: Header | None) -> SeenSheet:
    return SeenSheet(grid.name, table.name, True, _meanings(table, header) if header else {})


def closest_table(grid: Grid, known: Tables) -> SeenSheet:
    """What a sheet that was not read comes closest to."""
    detectors = [Detector(t, known) for t in schema.TABLES.values() if t is not schema.SETTINGS]
    headers = {detector: detector.nearest_header(grid) for detector in detectors}

    def likeness(detector: Detector) -> tuple[float, int, bool]:
        is_named = name_doubt(grid.name, detector.table) is not None
        header = headers[detector]
        is_common = detector.table in schema.COMMON_TABLES
        return max(header.named, 0) + is_named, -len(detector.lacks(header)), is_common

    best = max(detectors, key=likeness)
    header = headers[best]
    if not likeness(best)[0]:
        return SeenSheet(grid.name, "", False, dict.fromkeys(header.texts.values(), ""))
    meanings = _meanings(best.table, header)
    return SeenSheet(grid.name, best.table.name, False, meanings, best.lacks(header))


def _meanings(table: Table, header: Header) -> dict[str, str]:
    def meaning(at: int, text: str) -> str:
        if at in header.across:
            return header.across[at][0]
        if heading := header.headings.get(at) or header.new.get(at):
            return heading.column.name
        return f"{name}?" if (name := closest(text, table.names)) else ""

    return {text: meaning(at, text) for at, text in header.texts.items()}


def _names_its_key(table: Table, grid: Grid, known: Tables) -> bool:
    header, key = Detector(table, known).best_header(grid), (table.columns[0],)
    return header is not None and any(match_heading(text, key) for text in header.texts.values())


def _is_better_named(grid: Grid, doubt: int, known: Tables) -> bool:
    """The name Depot inventory holds a name of Stock, but is one of Depot stock."""
    return doubt > 1 and any(
        name_doubt(grid.name, other) == 1 and _fits(Detector(other, known), grid, by_name=True)
        for other in newer.OLDER_TABLES
    )


def _fits(detector: Detector, grid: Grid, by_name: bool) -> bool:
    if detector.table is schema.SETTINGS:
        return len(setting_rows(grid, Report())) >= (1 if by_name else 3)
    header = detector.best_header(grid)
    if header and detector.table is schema.LANES and not by_name and _has_history(header):
        return False
    if header is None or by_name:
        return header is not None
    is_clear = header.understood >= max(2, len(header.texts) * 2 / 3)
    return is_clear and not header.across and not header.rivals


def _has_history(header: Header) -> bool:
    own = tuple(map(schema.HISTORY.column, ("quantity", "freight_paid")))
    found = (match_heading(text, own) for text in header.texts.values())
    return any(heading and heading.doubt == 0 for heading in found) and not header.keys_found & {
        "distance",
        "hours",
    }


def _fits_best(table: Table, grid: Grid, known: Tables) -> bool:
    """Whether no other table has a better claim to a sheet whose name says nothing."""
    if table is schema.SETTINGS:
        return True
    if not _is_nameless(grid):
        return False
    claims = {
        other: (header.understood, -sum(heading.doubt for heading in header.headings.values()))
        for other in newer.OLDER_TABLES
        if (header := Detector(other, known).best_header(grid))
    }
    return sum(claim >= claims[table] for claim in claims.values()) == 1
