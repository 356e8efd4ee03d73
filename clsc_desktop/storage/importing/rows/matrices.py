"""Which cells of a matrix make a row, and how two matrices make one table."""

from collections.abc import Iterator

from clsc_desktop.domain.network.geography import can_connect
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import marks
from clsc_desktop.storage.importing.rows.marks import is_none_mark as is_none_mark  # noqa: PLC0414
from clsc_desktop.storage.importing.values.names import spellings_in


def without_none_marks(table: Table, rows: list[RawRow], report: Report) -> list[RawRow]:
    """For a range that is added to another. All others can wait for `parsed_tables`."""
    has_rate = any(row.name("cost_per_ton_km") for row in report.origins.get("Vehicles", ()))
    return marks.without_marks(table, rows, has_rate, report)


def possible_lanes(rows: list[RawRow], known: Tables, report: Report) -> Iterator[RawRow]:
    """A distance table lists all pairs, either way round; keep those that can be lanes."""
    sites, spellings = roster.sites_in(known), spellings_in(known, "site")
    find = spellings.find
    ends = [(find(row.name("origin")), find(row.name("destination"))) for row in rows]
    given, impossible = set(ends), 0
    for row, (start, end) in zip(rows, ends, strict=True):
        if not row.is_from_matrix or not start or not end or can_connect(sites[start], sites[end]):
            yield row
        elif can_connect(sites[end], sites[start]) and (end, start) not in given:
            swapped = {"origin": row.cells["destination"], "destination": row.cells["origin"]}
            yield row._replace(cells=row.cells | swapped)
        else:
            impossible += 1
    if impossible:
        cells = counted(impossible, "cell")
        report.skipped.append(f"{rows[0].grid.name}: {cells} between sites that have no lane.")


def joined(table: Table, rows: list[RawRow]) -> list[RawRow]:
    """Makes one row of those that give different figures for one key, as two matrices do."""
    result: list[RawRow] = []
    first: dict[tuple[str, ...], RawRow] = {}
    for row in rows:
        twin = first.setdefault(tuple(name_form(row.name(key)) for key in table.key), row)
        figures = {n: c for n, c in row.cells.items() if n not in table.key and c.value is not None}
        is_apart = twin.grid is not row.grid or (twin.is_from_matrix and row.is_from_matrix)
        if twin is not row and is_apart and not row.is_off and not any(map(twin.name, figures)):
            for name, cell in figures.items():
                twin.cells[name] = cell._replace(layout=row.layout)
        else:
            result.append(row)
    return result
