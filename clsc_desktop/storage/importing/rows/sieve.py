"""Tells a table's rows from the totals, notes and repeated headers among them."""

import re

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.editing import presets_for
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.finding.headers import match_heading, stem
from clsc_desktop.storage.importing.finding.layout import Layout
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in

_TOTAL = (
    r"(?:grand |sub-?)?totals?(?: général| general)?|totale|totaal|sum|(?:zwischen|gesamt)?summe|"
    r"(?:ins)?gesamt(?:ergebnis)?|average"
)
TOTAL_ROW = re.compile(rf"(?i)(?:{_TOTAL})\b\W*(?P<after>.*)|(?P<before>.+?) (?:{_TOTAL}):?")
NOTE = re.compile(
    r"(?i)[#*]+ ?\D|//|-{3,}|={3,}|(notes?|source|remarks?|comments?) ?:"
    r"|(exported|generated|printed|created|last updated|end of|page \d)\b|\(?\d+ (rows?|records?)\b"
)
# What a name seldom has, and a remark often.
_PROSE = re.compile(
    r"(?i)( \S+){3}[.!]$|\w ?: |^\(|\b(is|are|were|as of|valid|subject to|vat|mwst|tva|iva|"
    r"(ex|in)(cl|kl)\w*|zzgl|rates|prices|figures|preise|prix|tarifs|precios)\b"
)
_SENTENCE_WORDS = 6
_LISTS_OF_NAMES = (schema.PERIODS, schema.CHAINS, schema.VEHICLES)  # A lone name is a row there.


class Sieve:
    def __init__(self, layout: Layout, known: Tables, report: Report) -> None:
        self._layout, self._report = layout, report
        columns = {at: source.column for at, source in layout.sources.items()}
        self._keys = {at: c for at, c in columns.items() if c.name in layout.table.key}
        kinds = ("site", "chain", "part", "product", "period", "vehicle", "actor", "recipe")
        self._declared = [spellings_in(known, kind) for kind in kinds]
        self._header = layout.grid.rows.get(layout.header_row, {})
        self._plain_texts: set[str] = set()
        presets = presets_for(Tables(), layout.table)
        self._unused = {at: presets[c.name] for at, c in columns.items() if c.name in presets}
        self._remarks = self._remarks_below()

    def is_unused(self, row: int) -> bool:
        """Whether it holds only what the template had filled in."""
        line = self._layout.grid.rows[row]
        return line.keys() == self._unused.keys() and all(
            line[at] in (preset, f"{preset:g}") for at, preset in self._unused.items()
        )

    def reason_to_skip(self, row: int) -> str | None:
        layout = self._layout
        line, header = layout.grid.rows[row], self._header
        if row in self._remarks:
            return f'a note, "{as_name(line[min(line)])}"'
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

    def _remarks_below(self) -> set[int]:
        """The lines after the last row that are one text, or a label with a colon and its value."""
        layout, tail = self._layout, dict[int, str]()
        for row in reversed(layout.rows[1:]):
            first, *others = layout.grid.rows[row].values()
            text = as_name(first)
            is_lone = text.endswith(":") or all(other == first for other in others)
            if isinstance(first, str) and is_lone and not self._is_declared(text):
                tail[row] = text
            elif not self.is_unused(row):
                break
        remarks, is_set_apart = set(), False
        for row, text in reversed(tail.items()):
            is_set_apart |= row - 1 not in layout.grid.rows
            is_read = not layout.grid.rows[row].keys().isdisjoint(layout.sources)
            if is_read and self._is_remark(row, text, is_set_apart):
                remarks.add(row)
        return remarks

    def _is_remark(self, row: int, text: str, is_set_apart: bool) -> bool:
        layout, words = self._layout, len(text.split())
        if text.endswith(":") or (words > 1 and _PROSE.search(text)):
            return True
        if words == 1 or looks_like_period(text) or NOTE.match(text) or TOTAL_ROW.fullmatch(text):
            return False
        if layout.table not in _LISTS_OF_NAMES:
            return is_set_apart
        has_figures = len(layout.grid.rows[layout.rows[0]]) > 1
        is_exported = tuple(layout.headers.values()) == layout.table.names
        if not is_set_apart and (words < 3 or not has_figures or is_exported):
            return False
        kind, where = layout.table.key[0], layout.grid.where(row, min(layout.grid.rows[row]))
        options = (Option(SKIP, "A remark"), Option(kind, f"A {kind}"))
        edit = 'Start a remark with "Note:", or complete the row.'
        asked = f'Is "{text}" a {kind}, or a remark?'
        return self._report.ask(Question(where, asked, options, edit, layout.table.name)) == SKIP

    def _is_plain_data(self, line: dict[int, object]) -> bool:
        """A quick yes for most rows of a long list: a figure, and names that are no totals."""
        has_figure = False
        for at, value in line.items():
            if not isinstance(value, str):
                has_figure |= at in self._layout.sources and value != self._header.get(at)
            elif value not in self._plain_texts:
                if TOTAL_ROW.fullmatch(value.strip()):
                    return False
                self._plain_texts.add(value)
        return has_figure

    def _is_note(self, text: str, row: int) -> bool:
        if self._is_declared(text):
            return False
        is_set_apart = row - 1 not in self._layout.grid.rows
        if self._layout.table is schema.RECIPES and row + 1 in self._layout.grid.rows:
            return bool(NOTE.match(text))  # Or else it is the name above a recipe's rows.
        if self._layout.table in _LISTS_OF_NAMES:
            if len(self._layout.sources) == 1 or not is_set_apart:
                return bool(NOTE.match(text)) and len(text.split()) > 1
        is_matrix = any(source.across for source in self._layout.sources.values())
        is_long = len(text.split()) >= _SENTENCE_WORDS
        return bool(NOTE.match(text)) or is_long or (is_matrix and is_set_apart)

    def _is_total(self, text: str, row: int) -> bool:
        match = TOTAL_ROW.fullmatch(text)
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
