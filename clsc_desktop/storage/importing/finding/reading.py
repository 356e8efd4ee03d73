"""From a header to a layout: the unit of each column, and the figure that a matrix holds."""

import re
from itertools import combinations

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import closest, listed
from clsc_desktop.storage.importing.finding import companions, leftovers, newer
from clsc_desktop.storage.importing.finding.detect import Detector, Header
from clsc_desktop.storage.importing.finding.direction import direction_of
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    figure_named_in,
    is_new,
    match_heading,
    match_new_heading,
    name_doubt,
    stem,
    unit_in_titles,
)
from clsc_desktop.storage.importing.finding.layout import Layout, Source, Stated
from clsc_desktop.storage.importing.finding.notes import Notes
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import pivots
from clsc_desktop.storage.sheets.grid import Grid, Measure

_MATRIX_FIGURE = {"Demand": "demand", "Lanes": "distance", "Parts": "share", "Priorities": "weight"}


def layouts(
    detector: Detector, grid: Grid, first: Header, known: Tables, report: Report
) -> list[Layout]:
    headers = [first, *detector.further_headers(grid, first)]
    ends = [header.row for header in headers[1:]] + [max(grid.rows) + 1]
    reader = _Reader(detector, known, grid, report)
    leftovers.report_figures_above(grid, first.row - first.is_joined, report)
    return [
        reader.layout(header, [row for row in sorted(grid.rows) if header.row < row < end])
        for header, end in zip(headers, ends, strict=True)
    ]


class _Reader:
    def __init__(self, detector: Detector, known: Tables, grid: Grid, report: Report) -> None:
        self._detector, self.table = detector, detector.table
        self._grid, self._known, self._report = grid, known, report
        self._unit = known.settings["unit"]
        vehicles = known.records(schema.VEHICLES)
        self._has_freight_rate = any(vehicle.get("cost_per_ton_km") for _, vehicle in vehicles)

    def layout(self, header: Header, body: list[int]) -> Layout:
        grid, report = self._grid, self._report
        report.headers[grid.name] = [t for at, t in header.texts.items() if at not in header.across]
        for holder, rival in header.rivals:
            if any(grid.get(row, holder) != grid.get(row, rival) for row in body):
                name, other = header.headings[holder].column.name, grid.where(header.row, holder)
                message = f"This column and {other} both look like {name}."
                where = grid.where(header.row, rival)
                report.refuse("rival_columns", where, message, "Rename or delete one of them.")
        header.headings |= {at: new for at, new in header.new.items() if at not in header.headings}
        body = _take_units_row(grid, header, body)
        if header.across:
            self._complete_matrix(header, body)
        sources, notes = {}, Notes(self.table, grid, header, body, self._unit)
        for at, heading in sorted(header.headings.items()):
            unit = heading.unit or notes.unit_for(heading.column, at, report)
            stated = Stated(unit, grid.where(header.row, at)) if unit else None
            across = header.across.get(at)
            sources[at] = Source(heading.column, 1.0, heading.is_percent, across, stated)
        self._report_former_meanings(header)
        body = self._rows_taken_for_the_header(header) + body
        header_row = header.row if header.row not in body else -1
        layout = Layout(self.table, grid, header_row, body, sources, headers=header.texts)
        if header.across:
            layout.title = " ".join([*self._labels_of(header), grid.name])
        if header.across and self.table is schema.LANES and body:
            self._settle_direction(layout, min(header.across) - 1)
        pivots.drop_subtotal_columns(layout, report)
        leftovers.mark_asides(layout, report)
        newer.settle_new_columns(layout, self._known, report)
        leftovers.settle_unknown_columns(layout, newer.is_current(self._detector.version), report)
        return layout

    def _settle_direction(self, layout: Layout, corner: int) -> None:
        grid, sources = self._grid, layout.sources
        where = grid.where(layout.header_row, corner)
        said = direction_of(grid, layout.header_row, corner, layout.rows[-1])
        has_origins = corner in sources and sources[corner].column.name == "origin"
        if said and said.origins_run_across and has_origins:
            sources[corner] = Source(self.table.column("destination"))
            for at, source in sources.items():
                if source.across:
                    sources[at] = source._replace(across=("origin", source.across[1]))
            self._report.note(f"{where}: the origins run across, and the destinations down.")
            if said.row < layout.header_row and _differs_by_direction(layout, corner):
                self._report.warn(
                    f"{grid.where(said.row, said.column)}: this was taken to say that the origins "
                    f'run across. If they run down, write "From \\ To" in {where}.'
                )
        elif said is None and _differs_by_direction(layout, corner):
            self._report.assume(
                f"{where}: the way back differs, and the rows were taken for the origins. "
                'If they are the destinations, write "To \\ From" in this cell.'
            )

    def _labels_of(self, header: Header) -> list[str]:
        """A matrix's corner, and the texts above it."""
        grid = self._grid
        above = sorted((row for row in grid.rows if row < header.row), reverse=True)[:3]
        texts = [v for row in above for v in grid.rows[row].values() if isinstance(v, str)]
        return [header.texts.get(min(header.across) - 1, ""), *texts]

    def _rows_taken_for_the_header(self, header: Header) -> list[int]:
        """A bare list of vehicles has no header, though "Truck" could be one."""
        (at, text), *others = header.texts.items()
        if self.table is not schema.VEHICLES or others or text.casefold() != "truck":
            return []
        grid, edit = self._grid, 'Write "vehicle" above the list.'
        options = (Option("vehicle", "A vehicle"), Option("header", "The header"))
        where, asked = grid.where(header.row, at), f'Is "{text}" a vehicle, or the header?'
        if self._report.ask(Question(where, asked, options, edit, "Vehicles")) == "header":
            return []
        above = [row for row in sorted(grid.rows) if row < header.row and grid.get(row, at)]
        names = [row for row in above if name_doubt(as_name(grid.get(row, at)), self.table) is None]
        return [*names, header.row] if grid.get(header.row, at) else names

    def _complete_matrix(self, header: Header, body: list[int]) -> None:
        first, key = min(header.across), next(iter(header.across.values()))[0]
        is_checked = key != "period" or bool(self._known[schema.PERIODS])
        for at, text in header.texts.items():
            # A misspelt name must come to light in the checks, and not drop its column.
            is_stray = at not in header.headings and at not in header.across and at >= first - 1
            is_like = is_stray and _is_like_a_name(header, at, is_checked)
            if is_like and _holds_numbers(self._grid, body, at):
                header.across[at] = (key, text)
        unlabelled = header.across.keys() - header.headings.keys()
        if not unlabelled:
            return
        if figure := self._matrix_figure(header, body):
            header.headings |= dict.fromkeys(unlabelled, figure)
        else:
            names = listed((c.name for c in self._detector.figures if c.is_numeric), "or")
            message = "Nothing says which figure this matrix holds."
            where = self._grid.where(header.row, first)
            self._report.refuse("unlabelled_matrix", where, message, f"Write {names} above it.")

    def _matrix_figure(self, header: Header, body: list[int]) -> Heading | None:
        grid, labels = self._grid, self._labels_of(header)
        beside = {h.column for at, h in header.headings.items() if at not in header.across}
        candidates = tuple(c for c in self._detector.figures if c.is_numeric and c not in beside)
        cells = (grid.get(row, at) for row in body for at in header.across)
        shown = [f"({cell.unit})" for cell in cells if isinstance(cell, Measure)][:1]
        heading = figure_named_in([*labels, grid.name], newer.older(candidates))
        heading = self._new_figure(header, labels, heading, candidates) or heading
        if heading is None and (by_format := figure_named_in(shown, newer.older(candidates))):
            heading = by_format._replace(unit="")
        heading = heading and self._detector.as_meant(heading, " ".join(labels), beside)
        usual = next((c for c in candidates if c.name == _MATRIX_FIGURE.get(self.table.name)), None)
        if heading is None and (self.table is schema.LANES or not usual) and candidates:
            heading = self._ask_for_figure(header, candidates)
        elif heading is None and usual:
            heading = Heading(usual, "", 0)
        if heading:
            unit = unit_in_titles(labels, heading.column, heading.unit)
            # As in the template's header, a bare "per ton" stands for the network's unit.
            heading = heading if stem(unit) == "ton" else heading._replace(unit=unit)
        return heading

    def _new_figure(
        self, header: Header, labels: list[str], old: Heading | None, others: tuple[Column, ...]
    ) -> Heading | None:
        """A column of format 3, where a whole label names it and says nothing else."""
        named = ((text, match_new_heading(text, self.table)) for text in labels)
        text, new = next((pair for pair in named if pair[1] and pair[1].column.unit), ("", None))
        version = self._detector.version
        if new is None or new.factor is None:
            return None
        is_exact = new.column.name in text or (new.doubt == 0 and newer.is_current(version))
        if old and not is_exact:
            return None
        if version not in newer.OLDER_FORMATS:
            return new
        options = tuple(Option(column.name, column.label) for column in (*others, new.column))
        asked = f'Format {version} had no {new.column.name} here. What does "{text}" hold?'
        edit = f"Change its title, or set format to {schema.FORMAT_VERSION} in Settings."
        where = self._grid.where(header.row, min(header.across))
        answer = self._report.ask(Question(where, asked, options, edit, self.table.name))
        return new._replace(column=self.table.column(answer))

    def _ask_for_figure(self, header: Header, candidates: tuple[Column, ...]) -> Heading:
        """With a freight rate, a bare matrix of lanes holds distances, as it did in format 1."""
        where, report = self._grid.where(header.row, min(header.across)), self._report
        names = [column.name for column in candidates]
        edit = f"Write {listed(names, 'or')} above it."
        if self._has_freight_rate and "distance" in names:
            report.warn(f"{where}: this matrix has no title, and was read as distances. {edit}")
            return Heading(self.table.column("distance"), "", 0)
        ranked = sorted(candidates, key=lambda column: column.name != "cost_per_ton")
        options = tuple(Option(column.name, column.label) for column in ranked)
        text = f"Which figure does this matrix of {self.table.name} hold?"
        answer = report.ask(Question(where, text, options, edit, self.table.name))
        return Heading(self.table.column(answer), "", 0)

    def _report_former_meanings(self, header: Header) -> None:
        for at, heading in header.headings.items():
            text = header.texts.get(at, "")
            plain = match_heading(text, self.table.columns)
            is_former = plain and schema.FORMER_MEANINGS.get(plain.column) is heading.column
            if not is_new(heading.column) and (new := match_new_heading(text, self.table)):
                # With a unit that does not convert, it is asked about instead.
                plain, is_former = new, None not in (new.factor, heading.factor)
            if plain and is_former:
                where = self._grid.where(header.row, at)
                self._report.warnings.append(
                    f'{where}: "{text}" was read as {heading.column.name}. '
                    f"For the column {plain.column.name}, write exactly that."
                )


def _differs_by_direction(layout: Layout, corner: int) -> bool:
    grid = layout.grid
    columns = {layout.headers[at]: at for at, source in layout.sources.items() if source.across}
    rows = {name: row for row in layout.rows if (name := layout.text(row, corner)) in columns}
    pairs = (
        (grid.get(rows[one], columns[other]), grid.get(rows[other], columns[one]))
        for one, other in combinations(rows, 2)
    )
    return any(there != back and None not in (there, back) for there, back in pairs)


def _take_units_row(grid: Grid, header: Header, body: list[int]) -> list[int]:
    cells = {at: as_name(grid.get(body[0], at)) for at in header.headings} if body else {}
    units = {at: text.strip("()[]") for at, text in cells.items() if text.strip("-–")}
    if not any(cells.values()):
        return body
    for at, unit in units.items():
        if not header.headings[at].column.is_numeric or re.match(r"[\d\W]*\d", unit):
            return body
    for at, unit in units.items():
        header.headings[at] = header.headings[at]._replace(unit=unit)
    return body[1:]


def _is_like_a_name(header: Header, at: int, is_checked: bool) -> bool:
    """Where no check would name a wrong guess, "Plan" must not pass for a misspelt "Jan"."""
    text, names = header.texts[at], [name for _, name in header.across.values()]
    if re.match(r"(?i)(grand )?(total|sum|average|avg|mean)\b", text) or "total" in text.lower():
        return False
    if companions.span_named(text):
        return False
    is_inside = min(header.across) < at < max(header.across)
    is_close = closest(text, names, cutoff=0.5 if is_checked else 0.8)
    return is_inside or looks_like_period(text) or bool(is_close)


def _holds_numbers(grid: Grid, body: list[int], at: int) -> bool:
    return any(re.match(r"\W*\d", as_name(grid.get(row, at))) for row in body)
