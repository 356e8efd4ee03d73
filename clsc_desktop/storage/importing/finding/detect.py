"""Finds a table's header on a sheet and what each of its cells names."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding import companions, newer, two_rows
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    is_new,
    is_row_labels,
    is_unit_column,
    match_heading,
    match_new_heading,
    name_doubt,
    stem,
)
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in
from clsc_desktop.storage.sheets.grid import Grid

_HEADER_SEARCH_ROWS = 60
USE_THE_DIALOG = "Rename the headers as in the template, or use the import assistant in the window."


@dataclass
class Header:
    """One reading of a row as a table's header."""

    row: int
    texts: dict[int, str]
    headings: dict[int, Heading] = field(default_factory=dict)
    across: dict[int, tuple[str, str]] = field(default_factory=dict)
    rivals: list[tuple[int, int]] = field(default_factory=list)
    # The columns of format 3, in a file that may be older. They do not help to tell what it is.
    new: dict[int, Heading] = field(default_factory=dict)
    is_joined: bool = False  # With the row above.

    @property
    def has_figures(self) -> bool:
        return any(text[:1].isdigit() for text in self.texts.values())

    @property
    def keys_found(self) -> set[str]:
        named = {heading.column.name for heading in self.headings.values()}
        return named | {key for key, _ in self.across.values()}

    @property
    def named(self) -> int:
        """How many columns it names. The corner of a matrix need not name its own."""
        return len(self.headings) - bool(self.across)

    @property
    def understood(self) -> int:
        return len(self.headings.keys() | self.across.keys())


class Detector:
    """Looks for one table. `known` holds the tables read so far, whose names head matrices."""

    def __init__(self, table: Table, known: Tables) -> None:
        self.table = table
        self.version = newer.stated_format(known)
        self._is_current = newer.is_current(self.version)
        columns = table.columns if self._is_current else newer.older(table.columns)
        self.figures = tuple(c for c in columns if c.name not in table.key)
        self._keys = [table.column(name) for name in table.key]
        self._required = {c.name for c in table.columns if c.required}
        self._spellings = {c.name: spellings_in(known, c.refers) for c in self._keys if c.refers}
        # Format 1 required Parts, and said either 1 or nothing for its format.
        self._may_be_format_1 = bool(known[schema.PARTS]) and all(
            value in (None, 1) for name, value in known[schema.SETTINGS] if name == "format"
        )
        self._periods_declared = bool(known[schema.PERIODS])

    def best_header(self, grid: Grid) -> Header | None:
        rows = sorted(grid.rows)[:_HEADER_SEARCH_ROWS]
        complete = [h for row in rows if self._is_complete(h := self._best_reading(grid, row))]
        if complete and complete[0].across and complete[0].named == 0 and complete[0].has_figures:
            above = self._read_header(grid, rows[max(rows.index(complete[0].row) - 1, 0)])
            if above.named > 1:  # This is the first row under a header that lacks a column.
                return None
        if len(complete) > 1 and complete[1].is_joined and complete[1].row == complete[0].row + 1:
            del complete[0]
        if complete and complete[0].across and len(set(complete[0].texts.values())) > 1:
            return complete[0]  # Further matrices may follow, and be wider.
        complete[1:] = [h for h in complete[1:] if not self._is_data(h, complete[0])]
        if len(complete) > 1 and self._is_title(complete[0], complete[1]):
            del complete[0]
        return max(complete, key=lambda header: header.understood, default=None)

    def nearest_header(self, grid: Grid) -> Header:
        """The row that is most like this table's header, whether or not it is complete."""
        rows = sorted(grid.rows)[:_HEADER_SEARCH_ROWS]
        readings = (self._read_header(grid, row) for row in rows)
        return max(readings, key=lambda h: (h.named, len(h.texts) > 1 and not h.has_figures))

    def lacks(self, header: Header) -> tuple[str, ...]:
        return tuple(n for n in self.table.names if n in self._required - header.keys_found)

    def explain_missing_header(self, grid: Grid, report: Report) -> None:
        nearest = self.nearest_header(grid)
        where = grid.where(nearest.row, min(nearest.texts))
        message = f"{self.table.name} needs a header row with {listed(self.lacks(nearest))}."
        report.refuse("missing_column", where, message, USE_THE_DIALOG)

    def further_headers(self, grid: Grid, first: Header) -> list[Header]:
        """A sheet of matrices may hold more of them further down."""
        below = [row for row in sorted(grid.rows) if row > first.row] if first.across else []
        readings = (
            self._read_header(grid, row)
            for row in below
            if all(isinstance(v, str) for at, v in grid.rows[row].items() if at in first.across)
        )
        complete = (header for header in readings if header.across and self._is_complete(header))
        return [header for header in complete if not self._starts_with_a_name(header)]

    def _starts_with_a_name(self, header: Header) -> bool:
        """Where sites have numbers, a row of figures also reads as a row of sites."""
        labels = [text for at, text in header.texts.items() if at < min(header.across, default=0)]
        return any(names.find(label) for label in labels for names in self._spellings.values())

    def _is_data(self, header: Header, first: Header) -> bool:
        """A row such as "Shop, 1, 2" also reads as the header of a matrix over periods 1 and 2."""
        labels = [text for at, text in header.texts.items() if at < min(header.across, default=0)]
        is_all_numbers = all(name.isdigit() for _, name in header.across.values())
        is_unknown = any(not match_heading(label, self.table.columns) for label in labels)
        is_further_line = not labels and not header.is_joined and first.named > 1  # Of an order.
        is_figures = is_all_numbers and (is_unknown or is_further_line)
        return is_figures or self._starts_with_a_name(header)

    def _is_title(self, first: Header, second: Header) -> bool:
        """Whether it is "Vehicles" over "Vehicle", and not "Vehicle" over "Truck"."""
        is_own_name = any(heading.doubt <= 1 for heading in second.headings.values())
        is_named = name_doubt(min(first.texts.values()), self.table) == 0
        is_set_apart = is_named and second.row > first.row + 1 and len(second.texts) > 1
        is_lone = len(set(first.texts.values())) == 1
        has_name_column = "name" in map(stem, second.texts.values())
        return is_lone and (is_own_name or has_name_column or is_set_apart)

    def _best_reading(self, grid: Grid, row: int) -> Header:
        alone = self._read_header(grid, row)
        texts = two_rows.joined_header(grid, row, self._is_understood)
        sites = self._spellings.get(self.table.key[0])
        starts_with_a_site = sites and any(map(sites.find, list(alone.texts.values())[:1]))
        if not texts or texts == alone.texts or starts_with_a_site:
            return alone
        both = self._read_header(grid, row, texts)
        both.is_joined = True
        rivals = max(alone.understood, self._read_header(grid, row - 1).understood)
        is_dated = two_rows.is_dated_above(grid, row) and both.understood >= alone.understood
        return both if both.understood > rivals or (is_dated and both.across) else alone

    def _is_understood(self, text: str) -> bool:
        is_period = "period" in self.table.key and self._period_in(text)
        return bool(is_period or match_heading(text, self.table.columns))

    def _period_in(self, text: str) -> tuple[str, str] | None:
        """The period of "Q1" or "Capacity Q1", and the figure's words."""
        key = self.table.column("period")
        if name := self._declared(key, text):
            return name, ""
        words = re.split(r"[ _]+", re.sub(r"\((\w+)\)$", r"\1", text)) if len(text) < 60 else []
        for cut in range(1, len(words)):
            start, end = " ".join(words[:cut]), " ".join(words[cut:])
            for label, period in ((start, end), (end, start)):
                if match_heading(label, self.figures) and (name := self._declared(key, period)):
                    return name, label
        return None

    def _is_complete(self, header: Header) -> bool:
        implied = {c.name for c in self.figures} if header.across else set()
        return self._required <= header.keys_found | implied

    def _read_header(self, grid: Grid, row: int, texts: dict[int, str] | None = None) -> Header:
        header = Header(row, texts or {at: as_name(v) for at, v in sorted(grid.rows[row].items())})
        matches = {at: self._heading(text) for at, text in header.texts.items()}
        found = {at: heading for at, heading in matches.items() if heading}
        others = [heading.column for heading in found.values()]
        found = {at: self.as_meant(h, header.texts[at], others) for at, h in found.items()}
        found |= self._outdone_as_new(header, found)
        if "period" in self.table.key and sum(map(looks_like_period, header.texts.values())) > 1:
            # With the months across, a column of years is only a part of the period.
            found = {
                at: h
                for at, h in found.items()
                if companions.span_named(header.texts[at]) != "year"
            }
        claims: dict[str, int] = {}
        for at, heading in sorted(found.items(), key=lambda m: (m[1].doubt, m[1].factor is None)):
            holder = claims.setdefault(heading.column.name, at)
            is_apart = is_new(heading.column) and not self._is_current
            if holder == at:
                (header.new if is_apart else header.headings)[at] = heading
            elif heading.doubt == found[holder].doubt and not is_apart:
                pair = header.texts[holder], header.texts[at]
                if companions.are_rivals(self.table, pair, list(header.texts.values())):
                    header.rivals.append((holder, at))
        if not (self._required <= claims.keys() and self.table is schema.LANES):
            self._find_matrix(header)
        return header

    def _outdone_as_new(self, header: Header, found: dict[int, Heading]) -> dict[int, Heading]:
        """Beside "Cost per ton", "Cost per trip" never was the cost per ton."""
        return {
            at: new
            for at, own in found.items()
            if not is_new(own.column) and (new := match_new_heading(header.texts[at], self.table))
            if new.factor is not None
            if sum(h.column is own.column and h.doubt <= own.doubt for h in found.values()) > 1
        }

    def _heading(self, text: str) -> Heading | None:
        if is_row_labels(text):
            return Heading(self._keys[0], "", 2)
        if is_unit_column(text):
            return None
        new = match_new_heading(text, self.table) if self._is_current else None
        if new and new.doubt == 0 and new.factor is not None:
            return new
        return match_heading(text, self.table.columns)

    def as_meant(self, heading: Heading, text: str, others: Collection[Column]) -> Heading:
        """In format 1, "Opening cost" was the fixed cost. Only `opening_cost` is surely not."""
        former, name = schema.FORMER_MEANINGS.get(heading.column), heading.column.name
        is_loosely_named = name not in text and stem(name) in stem(text)
        if former and self._may_be_format_1 and is_loosely_named and former not in others:
            return heading._replace(column=former, doubt=2)
        return heading

    def _find_matrix(self, header: Header) -> None:
        free = [c for c in reversed(self._keys) if c.name not in header.keys_found]
        if self.table is schema.LANES:
            free = [self.table.column("destination")]
            for at, own in list(header.headings.items()):
                is_corner = at == min(header.texts) and "origin" not in header.keys_found
                if own.column in free and is_corner and self._names_across(header, free[0]):
                    del header.headings[at]  # The reading settles which way the lanes run.
        options = [self._names_across(header, key) for key in free if len(self._keys) > 1]
        header.across = max(options, key=len, default={})
        if not header.across:
            return
        for at, (key, _) in header.across.items():
            header.headings.pop(at, None)
            header.new.pop(at, None)
            if key == "period" and (period := self._period_in(header.texts[at])):
                if heading := match_heading(period[1], self.figures):  # "Capacity Q1"
                    header.headings[at] = heading
        header.rivals = [pair for pair in header.rivals if pair[1] not in header.across]
        # The corner above the row labels names the figure, or nothing.
        corner = min(header.across) - 1
        missing = [c for c in self._keys if c.required and c.name not in header.keys_found]
        holder = header.headings.get(corner)
        if missing and corner >= 0 and (holder is None or holder.column in self.figures):
            header.headings[corner] = Heading(missing[0], "", 0)

    def _names_across(self, header: Header, key: Column) -> dict[int, tuple[str, str]]:
        found = {}
        for at, text in header.texts.items():
            if at in header.headings and header.headings[at].column not in self.figures:
                continue
            name = self._declared(key, text)
            if key.name == "period" and (period := self._period_in(text)):
                name = period[0]
            if name:
                found[at] = (key.name, name)
        return found

    def _declared(self, key: Column, text: str) -> str | None:
        if key.name == "period" and not self._periods_declared:
            return text if looks_like_period(text) or text.isdigit() else None
        if key.name in self._spellings:
            return self._spellings[key.name].find(text)
        return text if text.casefold() in key.choices else None
