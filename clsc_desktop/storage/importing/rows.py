"""Tells a table's rows from the totals, notes and repeated headers among them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from clsc_desktop.domain import roster, schema
from clsc_desktop.domain.geography import can_connect
from clsc_desktop.domain.parsing import as_name
from clsc_desktop.domain.tables import Tables
from clsc_desktop.domain.units import conversion
from clsc_desktop.domain.wording import counted
from clsc_desktop.storage.importing.detect import is_unit_column
from clsc_desktop.storage.importing.headers import match_heading, stem
from clsc_desktop.storage.importing.layout import Layout, RawRow
from clsc_desktop.storage.importing.names import spellings_in
from clsc_desktop.storage.importing.report import Report

_TOTAL = r"(?:grand |sub-?)?totals?|sum|summe|gesamt|average"
_TOTAL_ROW = re.compile(rf"(?i)(?:{_TOTAL})\b\W*(?P<after>.*)|(?P<before>.+?) (?:{_TOTAL}):?")
_NOTE = re.compile(
    r"(?i)[#*]+ ?\D|//|-{3,}|={3,}|(notes?|source|remarks?|comments?) ?:"
    r"|(exported|generated|printed|created|last updated|end of|page \d)\b|\(?\d+ (rows?|records?)\b"
)
_SENTENCE_WORDS = 6


def data_rows(layout: Layout, known: Tables, report: Report) -> list[RawRow]:
    _refuse_overlong_lines(layout, report)
    sieve = _Sieve(layout, known)
    kept = []
    for row in layout.rows:
        if reason := sieve.reason_to_skip(row):
            report.skipped.append(f"{layout.grid.name}, row {row + 1}: {reason}.")
        else:
            kept.append(row)
    layout.rows = kept
    rows = [
        _with_own_unit(layout, row, known.settings["unit"], report) for row in layout.raw_rows()
    ]
    return _with_labels_repeated(layout, rows, report)


class _Sieve:
    def __init__(self, layout: Layout, known: Tables) -> None:
        self._layout = layout
        self._keys = {
            at: source.column
            for at, source in layout.sources.items()
            if source.column.name in layout.table.key
        }
        kinds = ("site", "chain", "part", "product", "period", "vehicle", "actor")
        self._declared = [spellings_in(known, kind) for kind in kinds]

    def reason_to_skip(self, row: int) -> str | None:
        layout = self._layout
        line, header = layout.grid.rows[row], layout.grid.rows.get(layout.header_row, {})
        cells = {at: line[at] for at in layout.sources if at in line}
        if not cells:
            return None
        if all(header.get(at) == line.get(at) for at in layout.sources):
            return "the header again"
        first = next(iter(cells.values()))
        if isinstance(first, str) and all(value == first for value in cells.values()):
            if self._is_note(as_name(first), row):
                return "a note"
        labels = [line[min(line)], *(cells.get(at) for at in self._keys)]
        if any(isinstance(text, str) and self._is_total(text.strip(), row) for text in labels):
            return "a total"
        return None

    def _is_note(self, text: str, row: int) -> bool:
        if self._is_declared(text):
            return False
        is_set_apart = row - 1 not in self._layout.grid.rows
        if self._layout.table in (schema.PERIODS, schema.CHAINS, schema.VEHICLES):
            if len(self._layout.sources) == 1 or not is_set_apart:  # A lone name is a row here.
                return bool(_NOTE.match(text)) and len(text.split()) > 1
        is_matrix = any(source.across for source in self._layout.sources.values())
        is_long = len(text.split()) >= _SENTENCE_WORDS
        return bool(_NOTE.match(text)) or is_long or (is_matrix and is_set_apart)

    def _is_total(self, text: str, row: int) -> bool:
        match = _TOTAL_ROW.fullmatch(text)
        if match is None or self._is_declared(text):
            return False
        table, line = self._layout.table, self._layout.grid.rows[row]
        rest = match["after"] or match["before"]
        if rest and not self._is_declared(rest) and stem(rest) not in ("all", stem(table.name)):
            if not match_heading(rest, table.columns):
                return False
        if not any(column.defines for column in self._keys.values()):
            return True
        # Here the word may be a new name: it is one if the row is complete and not the last.
        required = [at for at, source in self._layout.sources.items() if source.column.required]
        if len(required) > 1:
            return any(at not in line for at in required)
        return row == self._layout.rows[-1] and len(self._layout.rows) > 1

    def _is_declared(self, text: str) -> bool:
        return any(spellings.find(text) for spellings in self._declared)


def _refuse_overlong_lines(layout: Layout, report: Report) -> None:
    """In CSV an unquoted 1,200 splits in two and pushes every later figure aside."""
    grid = layout.grid
    width = grid.widths.get(layout.header_row)
    for row in layout.rows if width else ():
        if width and max(grid.rows[row]) >= width and not _NOTE.match(as_name(grid.get(row, 0))):
            message = "This line has more fields than the header."
            remedy = "Put quotes around a name or number that holds the separator."
            report.refuse("overlong_line", grid.where(row, width), message, remedy)


def _with_own_unit(layout: Layout, row: RawRow, counted: str, report: Report) -> RawRow:
    """Applies a "Unit" column to the figure on its left, or to the figures of a matrix."""
    header = layout.grid.rows.get(layout.header_row, {})
    for at in header.keys() - layout.sources.keys():
        line = next(iter(row.cells.values())).row
        unit = as_name(layout.grid.get(line, at)) if is_unit_column(as_name(header[at])) else ""
        figures = [n for n in row.cells if unit and layout.table.column(n).unit]
        if not figures:
            continue
        name = min(figures, key=lambda n: (row.cells[n].column > at, abs(row.cells[n].column - at)))
        column = layout.table.column(name)
        wanted = column.unit_in(counted)
        if factor := conversion(unit, column.unit, counted):
            row.cells[name] = row.cells[name]._replace(factor=factor)
        else:
            where = layout.grid.where(layout.header_row, at)
            warning = f'{where}: "{unit}" does not convert to {wanted}, and was ignored.'
            report.warnings += [warning] * (warning not in report.warnings)
    return row


def _with_labels_repeated(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    """A pivot table names each group once. Fill the name down, if the whole column is like that."""
    name = layout.table.key[0]
    if len(layout.table.key) == 1 or not rows or name not in rows[0].cells:
        return rows
    labels = list({row.cells[name].row: row.cells[name].value for row in rows}.values())
    given = [label for label in labels if label is not None]
    if labels[0] is None or len(labels) - len(given) < 2 or len(set(given)) < len(given):
        return rows
    for above, row in pairwise(rows):
        if row.cells[name].value is None:
            row.cells[name] = row.cells[name]._replace(value=above.cells[name].value)
    report.warnings.append(f"{layout.grid.name}: a blank {name} was read as the one above it.")
    return rows


def possible_matrix_lanes(rows: list[RawRow], known: Tables, report: Report) -> Iterator[RawRow]:
    """A distance table lists all pairs, either way round; keep those that can be lanes."""
    sites, spellings = roster.sites_in(known), spellings_in(known, "site")
    ends = [
        tuple(spellings.find(as_name(row.cells[end].value)) for end in ("origin", "destination"))
        for row in rows
    ]
    given, impossible = set(ends), 0
    for row, (start, end) in zip(rows, ends, strict=True):
        figures = [as_name(c.value) for n, c in row.cells.items() if n not in schema.LANES.key]
        if not row.is_from_matrix:
            yield row
        elif all(text.casefold() in ("-", "–", "—", "x", "n/a") for text in figures):
            impossible += 1
        elif not start or not end or can_connect(sites[start], sites[end]):
            yield row
        elif can_connect(sites[end], sites[start]) and (end, start) not in given:
            swapped = {"origin": row.cells["destination"], "destination": row.cells["origin"]}
            yield row._replace(cells=row.cells | swapped)
        else:
            impossible += 1
    if impossible:
        cells = counted(impossible, "cell")
        report.skipped.append(f"{rows[0].grid.name}: {cells} between sites that have no lane.")
