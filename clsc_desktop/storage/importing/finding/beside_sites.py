"""One list may give the sites with their capacities, costs or demand beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from clsc_desktop.domain.network.roles import CUSTOMER, FACILITY_ROLES
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.assistant.labels import figure_in
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.detect import Detector, Header
from clsc_desktop.storage.importing.finding.headers import match_heading, match_new_heading
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.finding.leftovers import is_code
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Grid

_ROLES_IN = {schema.DEMAND: (CUSTOMER,), schema.FACILITIES: FACILITY_ROLES}


@dataclass
class Split:
    """The sheets, with those figures cut out of the list and made into sheets of their own."""

    grids: list[Grid]
    cut_out: dict[Table, list[Grid]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def split(grids: list[Grid], base: Tables, known: Tables, report: Report) -> Split:
    """After a first reading. Only a table that nothing else gives is taken from the list."""
    done = Split(list(grids))
    lacking = [table for table in _ROLES_IN if table.name not in report.origins and not base[table]]
    roles = (row[schema.SITES.index("role")] for row in known[schema.SITES])
    sites = list(zip(report.origins.get(schema.SITES.name, ()), roles, strict=False))
    for number, grid in enumerate(grids if lacking else ()):
        own = [(row, role) for row, role in sites if row.grid is grid and "site" in row.cells]
        header = Detector(schema.SITES, base).best_header(grid) if own else None
        if header is None:
            continue
        taken: set[int] = set()
        for table in lacking:
            columns = set(_columns_for(table, header)) - taken
            if part := _cut(table, grid, header, columns, own, done.warnings):
                # Those of format 3 come along, but make no table by themselves.
                new = {at for at, text in header.texts.items() if match_new_heading(text, table)}
                if new := new - taken - header.headings.keys():
                    columns |= new
                    part = _cut(table, grid, header, columns, own, []) or part
                done.cut_out.setdefault(table, []).append(part)
                taken |= columns
        if not taken:
            continue
        rest = {
            row: {at: v for at, v in line.items() if at not in taken}
            for row, line in grid.rows.items()
        }
        done.grids[number] = replace(grid, rows={row: line for row, line in rest.items() if line})
    return done


def _columns_for(table: Table, header: Header) -> Iterator[int]:
    figures = tuple(column for column in newer.older(table.columns) if column.is_numeric)
    names = [column.name for column in figures]
    for at, text in header.texts.items():
        is_named = match_heading(text, figures) or figure_in([text]) in names
        is_period = table is schema.DEMAND and looks_like_period(text)
        if at not in header.headings and not is_code(text) and (is_named or is_period):
            yield at


def _cut(
    table: Table, grid: Grid, header: Header, columns: set[int],
    sites: Sequence[tuple[RawRow, object]], warnings: list[str],
) -> Grid | None:  # fmt: skip
    """Its cells keep their addresses. None if no site of the table's roles has such a figure."""
    names, left_out = sites[0][0].cells["site"].column, set()
    strays = []
    for row, role in sites:
        filled = [at for at in sorted(columns) if grid.get(row.line, at) is not None]
        if role not in _ROLES_IN[table]:
            given = (at for at in filled if as_name(grid.get(row.line, at)).strip("0-–"))
            strays += [(grid.where(row.line, at), role) for at in given]
        if role not in _ROLES_IN[table] or not filled:
            left_out.add(row.line)
    if len(left_out) == len(sites):
        return None
    if strays:
        where, role = strays[0]
        more = f", nor were {len(strays) - 1} like it" if len(strays) > 1 else ""
        kind = role if isinstance(role, str) else "site of no known role"
        warning = f"{where}: a {kind} has no row in {table.name}, so this was not read{more}."
        warnings.append(warning)
    rows = {
        row: {at: value for at, value in line.items() if at == names or at in columns}
        for row, line in grid.rows.items()
        if row not in left_out
    }
    rows[header.row][names] = table.key[0]
    return replace(grid, rows={row: line for row, line in rows.items() if line})
