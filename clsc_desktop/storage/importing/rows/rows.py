"""Tells a table's rows from the totals, notes and repeated headers among them."""

import re

from clsc_desktop.domain.problems import column_letters
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column
from clsc_desktop.domain.tables.editing import presets_for
from clsc_desktop.domain.tables.tables import Tables, Unreadable
from clsc_desktop.domain.text.parsing import as_name, scaled
from clsc_desktop.domain.text.units import currency_in, is_bare_multiple, is_mass
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding.headers import is_new, match_heading, stem
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow, Stated
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import pivots, switches
from clsc_desktop.storage.importing.values import places
from clsc_desktop.storage.importing.values.names import spellings_in
from clsc_desktop.storage.importing.values.own_units import figures_of
from clsc_desktop.storage.sheets.grid import Percentage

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
        if sieve.is_unused(row):
            continue
        if reason := sieve.reason_to_skip(row):
            layout.has_subtotals |= reason == "a total"
            report.skipped.append(f"{layout.grid.name}, row {row + 1}: {reason}.")
        else:
            kept.append(row)
    layout.rows = kept
    _warn_of_hidden_cells(layout, report)
    rows = list(layout.raw_rows())
    for raw in rows if layout.asides else ():
        _apply_own_units(layout, raw)
    if orders := layout.columns_for(Aside.ORDER):
        rows = [
            row._replace(order=tuple(as_name(layout.grid.get(row.line, at)) for at in orders))
            for row in rows
        ]
    for at, name in layout.surcharged.items():
        for raw in rows:
            _add_surcharge(raw, name, layout.grid.get(raw.line, at), "%" in layout.headers[at])
    places.split_coordinates(layout, rows)
    places.add_states(layout, rows)
    if layout.table is schema.RECIPES:
        rows = pivots.under_their_recipes(rows)
    rows = pivots.with_labels_repeated(layout, pivots.unnested(layout, rows, known), report)
    return switches.with_switches(layout, rows, report)


class _Sieve:
    def __init__(self, layout: Layout, known: Tables) -> None:
        self._layout = layout
        columns = {at: source.column for at, source in layout.sources.items()}
        self._keys = {at: c for at, c in columns.items() if c.name in layout.table.key}
        kinds = ("site", "chain", "part", "product", "period", "vehicle", "actor", "recipe")
        self._declared = [spellings_in(known, kind) for kind in kinds]
        self._header = layout.grid.rows.get(layout.header_row, {})
        self._plain_texts: set[str] = set()
        presets = presets_for(Tables(), layout.table)
        self._unused = {at: presets[c.name] for at, c in columns.items() if c.name in presets}

    def is_unused(self, row: int) -> bool:
        """Whether it holds only what the template had filled in."""
        line = self._layout.grid.rows[row]
        return line.keys() == self._unused.keys() and all(
            line[at] in (preset, f"{preset:g}") for at, preset in self._unused.items()
        )

    def reason_to_skip(self, row: int) -> str | None:
        layout = self._layout
        line, header = layout.grid.rows[row], self._header
        if self._is_plain_data(line) or line.keys().isdisjoint(layout.sources):
            return None
        cells = {at: line[at] for at in layout.sources if at in line}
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

    def _is_plain_data(self, line: dict[int, object]) -> bool:
        """A quick yes for most rows of a long list: a figure, and names that are no totals."""
        has_figure = False
        for at, value in line.items():
            if not isinstance(value, str):
                has_figure |= at in self._layout.sources and value != self._header.get(at)
            elif value not in self._plain_texts:
                if _TOTAL_ROW.fullmatch(value.strip()):
                    return False
                self._plain_texts.add(value)
        return has_figure

    def _is_note(self, text: str, row: int) -> bool:
        if self._is_declared(text):
            return False
        is_set_apart = row - 1 not in self._layout.grid.rows
        if self._layout.table is schema.RECIPES and row + 1 in self._layout.grid.rows:
            return bool(_NOTE.match(text))  # Or else it is the name above a recipe's rows.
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
        if line.keys().isdisjoint(self._keys):  # Of a group in a column that is not read.
            return True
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
    for row in layout.rows:
        if width and max(grid.rows[row]) >= width and not _NOTE.match(as_name(grid.get(row, 0))):
            message = "This line has more fields than the header."
            remedy = "Put quotes around a name or number that holds the separator."
            report.refuse("overlong_line", grid.where(row, width), message, remedy)


def _warn_of_hidden_cells(layout: Layout, report: Report) -> None:
    """A filter is as often a way of looking as a way of leaving out, so they are read."""
    grid, remedy = layout.grid, "Delete what should not count."
    if rows := [str(row + 1) for row in layout.rows if row in grid.hidden_rows]:
        report.warn(f"{grid.name}: hidden rows were read too: {listed(rows)}. {remedy}")
    hidden = [at for at in layout.sources if any(at in span for span in grid.hidden_columns)]
    if hidden:
        letters = listed(map(column_letters, hidden))
        report.warn(f"{grid.name}: hidden columns were read too: {letters}. {remedy}")


def _add_surcharge(row: RawRow, name: str, extra: object, is_percent: bool) -> None:
    base = row.cells[name].value
    if not extra:
        return
    if not (isinstance(base, int | float) and isinstance(extra, int | float)):
        reason = "cannot be added up. Make sure that both cells hold numbers."
        row.put(name, Unreadable(f"{as_name(base)} + {as_name(extra)}", reason))
    elif is_percent or isinstance(extra, Percentage):
        is_fraction = isinstance(extra, Percentage) or abs(extra) < 1
        row.put(name, scaled(base, 1 + (extra if is_fraction else extra / 100)))
    else:
        row.put(name, base + extra)


def _takes_unit(column: Column, row: RawRow, unit: str) -> bool:
    if column is schema.ITEMS.column("weight"):  # Such a list also says what an item is counted in.
        return is_mass(unit) and not row.cells[column.name].unit
    # In "Quantity, Price, Unit", kg is still the quantity's.
    return not (is_new(column) and "/" in column.unit) or "/" in unit or bool(currency_in(unit))


def _apply_own_units(layout: Layout, row: RawRow) -> None:
    """A "Unit" column is for the figure on its left, and a "Currency" column for all money."""
    table = layout.table
    with_unit = figures_of(table) if table is schema.RECIPES else table.columns
    given = [column for column in with_unit if column.unit and column.name in row.cells]
    for at, kind in layout.asides.items():
        text = as_name(layout.grid.get(row.line, at))
        figures = [c.name for c in given if kind is not Aside.UNIT or _takes_unit(c, row, text)]
        if not text or not figures or kind not in (Aside.UNIT, Aside.CURRENCY):
            continue
        if kind is Aside.UNIT and table is schema.RECIPES:
            names = figures
        elif kind is Aside.UNIT:
            columns = {name: row.cells[name].column for name in figures}
            names = [min(figures, key=lambda name: (columns[name] > at, abs(columns[name] - at)))]
        else:
            names = [name for name in figures if "money" in layout.table.column(name).unit]
        for name in names:
            cell = row.cells[name]
            above = cell.unit.text if cell.unit else ""
            is_replaced = not is_bare_multiple(above) if kind is Aside.UNIT else currency_in(above)
            both = text if is_replaced else f"{text} {above}".strip()
            row.cells[name] = cell._replace(unit=Stated(both, layout.grid.where(row.line, at)))
