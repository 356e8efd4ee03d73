"""Finds a table's header on a sheet and works out what each column holds."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from clsc_desktop.domain import schema
from clsc_desktop.domain.columns import Column, Table
from clsc_desktop.domain.parsing import as_name
from clsc_desktop.domain.tables import Tables
from clsc_desktop.domain.units import is_unit
from clsc_desktop.domain.wording import closest, listed
from clsc_desktop.storage.importing.headers import Heading, figure_named_in, match_heading, stem
from clsc_desktop.storage.importing.layout import Layout, Source
from clsc_desktop.storage.importing.names import looks_like_period, spellings_in
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Grid

_HEADER_SEARCH_ROWS = 60
_MATRIX_FIGURE = {"Demand": "demand", "Lanes": "distance", "Parts": "share", "Priorities": "weight"}
USE_THE_DIALOG = "Rename the headers as in the template, or use Import a range in the window."


@dataclass
class Header:
    """One reading of a row as a table's header."""

    row: int
    texts: dict[int, str]
    headings: dict[int, Heading] = field(default_factory=dict)
    across: dict[int, tuple[str, str]] = field(default_factory=dict)
    rivals: list[tuple[int, int]] = field(default_factory=list)

    @property
    def keys_found(self) -> set[str]:
        named = {heading.column.name for heading in self.headings.values()}
        return named | {key for key, _ in self.across.values()}

    @property
    def understood(self) -> int:
        return len(self.headings.keys() | self.across.keys())


class Detector:
    """Looks for one table. `known` holds the tables read so far, whose names head matrices."""

    def __init__(self, table: Table, known: Tables) -> None:
        self.table = table
        self._figures = tuple(c for c in table.columns if c.name not in table.key)
        self._keys = [table.column(name) for name in table.key]
        self._required = {c.name for c in table.columns if c.required}
        self._spellings = {c.name: spellings_in(known, c.refers) for c in self._keys if c.refers}
        self._unit = known.settings["unit"]
        # Format 1 required Parts, and said either 1 or nothing for its format.
        self._may_be_format_1 = bool(known[schema.PARTS]) and all(
            value in (None, 1) for name, value in known[schema.SETTINGS] if name == "format"
        )
        self._periods_declared = bool(known[schema.PERIODS])

    def best_header(self, grid: Grid) -> Header | None:
        rows = sorted(grid.rows)[:_HEADER_SEARCH_ROWS]
        complete = [h for row in rows if self._is_complete(h := self._read_header(grid, row))]
        if complete and complete[0].across and len(set(complete[0].texts.values())) > 1:
            return complete[0]  # Further matrices may follow, and be wider.
        complete[1:] = [header for header in complete[1:] if not self._is_data(header)]
        # A title can repeat the table's name right above a one-column header.
        return max(
            complete, key=lambda h: (h.understood, h.row * (h.understood == 1)), default=None
        )

    def explain_missing_header(self, grid: Grid, report: Report) -> None:
        rows = sorted(grid.rows)[:_HEADER_SEARCH_ROWS]
        nearest = max((self._read_header(grid, row) for row in rows), key=lambda h: h.understood)
        missing = [n for n in self.table.names if n in self._required - nearest.keys_found]
        where = grid.where(nearest.row, min(nearest.texts))
        message = f"{self.table.name} needs a header row with {listed(missing)}."
        report.refuse("missing_column", where, message, USE_THE_DIALOG)

    def layouts(self, grid: Grid, first: Header, report: Report) -> list[Layout]:
        """The table under `first`; a sheet of matrices may hold more of them further down."""
        headers = [first]
        body = [row for row in sorted(grid.rows) if row > first.row]
        if first.across:
            for row in body:
                figures = [v for at, v in grid.rows[row].items() if at in first.across]
                if all(isinstance(value, str) for value in figures):
                    header = self._read_header(grid, row)
                    if header.across and self._is_complete(header):
                        headers.append(header)
        ends = [header.row for header in headers[1:]] + [max(grid.rows) + 1]
        return [
            self._layout(grid, header, [row for row in body if header.row < row < end], report)
            for header, end in zip(headers, ends, strict=True)
        ]

    def _is_data(self, header: Header) -> bool:
        """A row such as "Shop, 1, 2" also reads as the header of a matrix over periods 1 and 2."""
        labels = [text for at, text in header.texts.items() if at < min(header.across, default=0)]
        is_all_numbers = all(name.isdigit() for _, name in header.across.values())
        return any(
            not match_heading(label, self.table.columns)
            and (is_all_numbers or any(names.find(label) for names in self._spellings.values()))
            for label in labels
        )

    def _is_complete(self, header: Header) -> bool:
        implied = {c.name for c in self._figures} if header.across else set()
        return self._required <= header.keys_found | implied

    def _read_header(self, grid: Grid, row: int) -> Header:
        header = Header(row, {at: as_name(value) for at, value in sorted(grid.rows[row].items())})
        claims: dict[str, int] = {}
        matches = {at: match_heading(t, self.table.columns) for at, t in header.texts.items()}
        found = {at: heading for at, heading in matches.items() if heading}
        others = [heading.column for heading in found.values()]
        found = {at: self._as_meant(h, header.texts[at], others) for at, h in found.items()}
        for at, heading in sorted(found.items(), key=lambda m: (m[1].doubt, m[1].factor is None)):
            holder = claims.setdefault(heading.column.name, at)
            if holder == at:
                header.headings[at] = heading
            elif heading.doubt == found[holder].doubt:
                header.rivals.append((holder, at))
        if not (self._required <= claims.keys() and self.table is schema.LANES):
            self._find_matrix(header)
        return header

    def _as_meant(self, heading: Heading, text: str, others: Collection[Column]) -> Heading:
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
        options = [self._names_across(header, key) for key in free if len(self._keys) > 1]
        header.across = max(options, key=len, default={})
        if not header.across:
            return
        for at, (_, name) in header.across.items():
            header.headings.pop(at, None)
            if label := re.sub(re.escape(name), "", header.texts[at], flags=re.I).strip(" _-()"):
                if heading := match_heading(label, self._figures):  # "Capacity Q1"
                    header.headings[at] = heading
        header.rivals = [pair for pair in header.rivals if pair[1] not in header.across]
        # The corner above the row labels names the figure, or nothing.
        corner = min(header.across) - 1
        missing = [c for c in self._keys if c.required and c.name not in header.keys_found]
        holder = header.headings.get(corner)
        if missing and corner >= 0 and (holder is None or holder.column in self._figures):
            header.headings[corner] = Heading(missing[0], "", 0)

    def _names_across(self, header: Header, key: Column) -> dict[int, tuple[str, str]]:
        found = {}
        for at, text in header.texts.items():
            if at in header.headings and header.headings[at].column not in self._figures:
                continue
            name = self._declared(key, text)
            if not name and key.name == "period":
                words = re.split(r"[ _()]+", text.strip(")"))
                if len(words) > 1 and match_heading(" ".join(words[:-1]), self._figures):
                    name = self._declared(key, words[-1])
            if name:
                found[at] = (key.name, name)
        return found

    def _declared(self, key: Column, text: str) -> str | None:
        if key.name == "period" and not self._periods_declared:
            return text if looks_like_period(text) or text.isdigit() else None
        if key.name in self._spellings:
            return self._spellings[key.name].find(text)
        return text if text.casefold() in key.choices else None

    def _layout(self, grid: Grid, header: Header, body: list[int], report: Report) -> Layout:
        for holder, rival in header.rivals:
            if any(grid.get(row, holder) != grid.get(row, rival) for row in body):
                name, other = header.headings[holder].column.name, grid.where(header.row, holder)
                message = f"This column and {other} both look like {name}."
                where = grid.where(header.row, rival)
                report.refuse("rival_columns", where, message, "Rename or delete one of them.")
        body = self._take_units_row(grid, header, body)
        if header.across:
            self._complete_matrix(grid, header, body, report)
        sources = {
            at: _source(
                heading, header.across.get(at), grid.where(header.row, at), self._unit, report
            )
            for at, heading in sorted(header.headings.items())
        }
        self._report_former_meanings(grid, header, report)
        self._report_unread(grid, header, body, report)
        return Layout(self.table, grid, header.row, body, sources)

    def _take_units_row(self, grid: Grid, header: Header, body: list[int]) -> list[int]:
        cells = {at: as_name(grid.get(body[0], at)) for at in header.headings} if body else {}
        units = {at: text.strip("()[]") for at, text in cells.items() if text.strip("-–")}
        is_all_dashes = not units and any(cells.values())
        if not (units or is_all_dashes) or not all(
            header.headings[at].column.is_numeric and not re.match(r"[\d\W]*\d", unit)
            for at, unit in units.items()
        ):
            return body
        for at, unit in units.items():
            header.headings[at] = header.headings[at]._replace(unit=unit)
        return body[1:]

    def _complete_matrix(self, grid: Grid, header: Header, body: list[int], report: Report) -> None:
        first, key = min(header.across), next(iter(header.across.values()))[0]
        figure = self._matrix_figure(grid, header)
        for at, text in header.texts.items():
            # A misspelt name must come to light in the checks, and not drop its column.
            is_stray = at not in header.headings and at not in header.across and at >= first - 1
            if is_stray and self._is_like_a_name(header, at) and _holds_numbers(grid, body, at):
                header.across[at] = (key, text)
        for at in header.across.keys() - header.headings.keys():
            if figure is None:
                names = listed((c.name for c in self._figures if c.is_numeric), "or")
                message = "Nothing says which figure this matrix holds."
                where = grid.where(header.row, first)
                report.refuse("unlabelled_matrix", where, message, f"Write {names} above it.")
                return
            header.headings[at] = figure

    def _is_like_a_name(self, header: Header, at: int) -> bool:
        text, names = header.texts[at], [name for _, name in header.across.values()]
        if (
            re.match(r"(?i)(grand )?(total|sum|average|avg|mean)\b", text)
            or "total" in text.lower()
        ):
            return False
        is_inside = min(header.across) < at < max(header.across)
        return is_inside or looks_like_period(text) or bool(closest(text, names, cutoff=0.5))

    def _matrix_figure(self, grid: Grid, header: Header) -> Heading | None:
        above = sorted((row for row in grid.rows if row < header.row), reverse=True)[:3]
        labels = [header.texts.get(min(header.across) - 1, "")]
        labels += [v for row in above for v in grid.rows[row].values() if isinstance(v, str)]
        beside = {h.column for at, h in header.headings.items() if at not in header.across}
        candidates = tuple(c for c in self._figures if c.is_numeric and c not in beside)
        heading = figure_named_in([*labels, grid.name], candidates)
        heading = heading and self._as_meant(heading, " ".join(labels), beside)
        usual = next((c for c in candidates if c.name == _MATRIX_FIGURE.get(self.table.name)), None)
        if heading is None and usual:
            heading = Heading(usual, "", 0)
        if heading and not heading.unit:
            stated = (re.search(r"(?:[(\[]|\bin )([^()\[\]]+)", label) for label in labels)
            unit = next((match[1] for match in stated if match and is_unit(match[1])), "")
            heading = heading._replace(unit=unit)
        return heading

    def _report_former_meanings(self, grid: Grid, header: Header, report: Report) -> None:
        for at, heading in header.headings.items():
            text = header.texts.get(at, "")
            plain = match_heading(text, self.table.columns)
            if plain and schema.FORMER_MEANINGS.get(plain.column) is heading.column:
                report.warnings.append(
                    f'{grid.where(header.row, at)}: "{text}" was read as {heading.column.name}. '
                    f"For the column {plain.column.name}, write exactly that."
                )

    def _report_unread(self, grid: Grid, header: Header, body: list[int], report: Report) -> None:
        unused = {stem(n): n for n in self.table.names if n not in header.keys_found}
        filled = {at for row in body for at in grid.rows[row]}
        for at in sorted(filled - header.headings.keys() - header.across.keys()):
            where, text = grid.where(header.row, at), header.texts.get(at, "")
            label = stem(re.sub(r"[(\[].*", "", text))
            if meant := closest(label, unused, cutoff=0.82):
                remedy = f'Did you mean "{unused[meant]}"? If not, give it a less similar name.'
                report.refuse("misspelt_column", where, f'"{text}" is not a column.', remedy)
            elif not is_unit_column(text):
                what = f'"{text}" is not a column of {self.table.name}' if text else "no header"
                lines = report.warnings if _holds_numbers(grid, body, at) else report.skipped
                lines.append(f"{where}: {what}, so this column was not read.")


def is_unit_column(header: str) -> bool:
    return stem(header) in ("unit", "uom", "unitofmeasure")


def _holds_numbers(grid: Grid, body: list[int], at: int) -> bool:
    return any(re.match(r"\W*\d", as_name(grid.get(row, at))) for row in body)


def _source(
    heading: Heading, across: tuple[str, str] | None, where: str, counted: str, report: Report
) -> Source:
    factor, unit = heading.factor_in(counted), heading.column.unit_in(counted)
    if factor is None:
        report.warnings.append(
            f'{where}: "{heading.unit}" does not convert to {unit}; '
            f"the numbers are taken as {unit}."
        )
    elif (
        factor != 1 and (line := f"{heading.unit} was converted to {unit}.") not in report.read[-1:]
    ):
        report.read.append(line if across else f"{where}: {line}")
    return Source(heading.column, factor or 1.0, heading.is_percent, across)
