"""A range of a sheet with what it is, and the raw rows that this makes of it."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count, takewhile
from typing import Any

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.units import conversion, currency_in, is_bare_multiple
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.assistant.blocks import Block, last_row
from clsc_desktop.storage.importing.assistant.labels import (
    is_margin,
    is_rate_of_return,
    is_unit_cost,
)
from clsc_desktop.storage.importing.assistant.shipments.fields import ARTICLES, LISTS, SHIPMENTS
from clsc_desktop.storage.importing.finding import leftovers
from clsc_desktop.storage.importing.finding.companions import span_named
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    charged_per,
    match_heading,
    unit_in_titles,
)
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow, Source
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import pivots, rows
from clsc_desktop.storage.sheets.grid import MOST_ROWS, Area, Grid

TARGETS = schema.TABLES | LISTS  # What a range can be read as.
ONLY_PART = "Material"  # What suppliers sell, where nothing says.
VARIANT = "variant"  # Across a matrix: each row and column pair is a site, such as "USA Low".
BESIDE = "beside"  # In a list: each row is a further site at that place, such as "Lyon expansion".
_LINES_SAMPLED = 10_000
_PERCENT = re.compile(r"(?i)%|percent|pct")
_RATE_OF_RETURN = schema.CHAINS.column("collection_rate")  # `returns` takes it out of Demand.
_NEEDED = {
    SHIPMENTS: (("customer", "city", "postcode"), ("weight", "quantity")),
    ARTICLES: (("article",),),
}


@dataclass(frozen=True)
class RangeMapping:
    """In a matrix, the first row names the columns and the first column names the rows."""

    sheet: str
    area: Area
    table: str
    columns: Mapping[int, str] = field(default_factory=dict)  # For a list: by the sheet's column.
    matrix: tuple[str, str, str] | None = None  # What its rows, its columns and its cells are.
    constants: Mapping[str, str] = field(default_factory=dict)
    suffixes: tuple[str, str] = ("", "")  # Added to the names down the side, and across a matrix.
    factor: float = 1.0
    merge: bool = True
    headers: tuple[str, ...] = ()  # As they were, to recognise the same layout in another file.
    adds: bool = False  # Its figures add to those of rows with the same key.
    has_header: bool = True
    is_turned: bool = False  # A list that runs across, so that `columns` are the sheet's rows.
    # For a column of the table, the sheet's columns that are equally likely. The user is asked.
    rivals: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    beside: tuple[str, ...] = ()  # Once remembered: the headers that adjoined the range.

    @property
    def target(self) -> Table:
        return TARGETS[self.table]

    @property
    def tables(self) -> set[str]:
        """Those of the workbook that it fills."""
        if self.table not in LISTS:
            return {self.table}
        given = {*self.columns.values(), *self.constants}
        history = ["History"] if given & {"origin", "origin_city", "origin_postcode"} else []
        return {"Sites", "Demand", *history} if self.target is SHIPMENTS else set()

    @property
    def figures(self) -> list[Column]:
        table = self.target
        names = self.matrix[2:] if self.matrix else self.columns.values()
        return [table.column(name) for name in names if name not in table.key]

    def names_in(self, block: Block, column: str) -> list[str]:
        """What it reads as a key column of its table."""
        if self.matrix and self.matrix[1] == column:
            return [text for text in list(block.headers.values())[1:] if not is_margin(text)]
        columns = {block.area.left: self.matrix[0]} if self.matrix else self.columns
        places = (at for at, name in columns.items() if name == column)
        most = _LINES_SAMPLED if self.table in LISTS else MOST_ROWS
        return [text for at in places for text in block.column(at, most) if not is_margin(text)]

    def block_of(self, grid: Grid) -> Block:
        block = Block(grid, self.area)
        return block.turned if self.is_turned else block

    def as_seen_in(self, grid: Grid) -> "RangeMapping":
        """With the columns that adjoin it, to tell one left out on purpose from a new one."""
        top, left, bottom, right = self.area
        rows = range(top, min(bottom, top + _LINES_SAMPLED) + 1)
        filled = {at for row in rows for at in grid.rows.get(row, ())}
        sides = (
            takewhile(filled.__contains__, count(*s)) for s in ((left - 1, -1), (right + 1, 1))
        )
        return replace(self, beside=tuple(as_name(grid.get(top, at)) for s in sides for at in s))

    def found_in(self, grids: list[Grid]) -> "RangeMapping | None":
        """This mapping for a later file of the same layout, with the range as it is there."""
        grid = next((g for g in grids if g.name == self.sheet or len(grids) == 1), None)
        if grid is None:
            return None
        top, left, _, right = self.area
        if self.matrix or self.is_turned:
            right = left
            while grid.get(top, right + 1) is not None:
                right += 1
        area = Area(top, left, last_row(grid, top, left, right), right)
        moved = replace(self, sheet=grid.name, area=area).as_seen_in(grid)
        if Counter(moved.beside) - Counter(self.beside):
            return None
        now = tuple(moved.block_of(grid).headers.values())
        # A matrix's columns change from month to month; its corner and its sheet do not.
        is_same_matrix = grid.name == self.sheet and len(now) > 1 and now[:1] == self.headers[:1]
        is_same_matrix &= {*filter(is_margin, now)} <= {*self.headers}
        if moved.area.bottom > top and (now == self.headers or (self.matrix and is_same_matrix)):
            return replace(moved, headers=now)
        return None


def mapping_of(block: Block, table: Table, **fields: Any) -> RangeMapping:
    grid, headers = block.grid, tuple(block.headers.values())
    area = block.area.turned() if grid.is_turned else block.area
    plain = RangeMapping(grid.name, area, table.name, headers=headers, is_turned=grid.is_turned)
    return replace(plain, **fields)


def raw_rows(grid: Grid, mapping: RangeMapping, known: Tables, report: Report) -> list[RawRow]:
    table, block = schema.TABLES[mapping.table], mapping.block_of(grid)
    mapping = _with_site_cost_settled(block, _with_rivals_settled(block, mapping, report), report)
    sources = _matrix_sources(block, mapping) if mapping.matrix else _list_sources(block, mapping)
    top = block.area.top if mapping.has_header or mapping.matrix else block.area.top - 1
    names = min(sources)
    body = [
        row
        for row in sorted(block.grid.rows)
        if top < row <= block.area.bottom and row not in block.remark_rows
        if not is_margin(str(block.grid.get(row, names)))
        or "total" in str(block.grid.get(row, names)).casefold()
    ]
    if block.grid.results:  # Such as a row of sums under the costs; but all, if the user says so.
        figures = [at for at, source in sources.items() if source.column.is_numeric]
        inputs = [row for row in body if any(_is_input(block.grid, row, at) for at in figures)]
        body = inputs or body
    headers = block.headers if top == block.area.top else {}
    layout = Layout(table, block.grid, top, body, sources, mapping.constants, dict(headers))
    if mapping.matrix:
        layout.title = " ".join(block.labels)
        pivots.drop_subtotal_columns(layout, report)
    if not mapping.matrix or mapping.matrix[1] == "period":
        leftovers.mark_asides(layout, report)
        report.columns_used |= {(grid.name, mapping.area, at) for at in _columns_used(layout)}
    raw = rows.data_rows(layout, known, report)
    for name, suffix in zip(mapping.matrix or (), mapping.suffixes, strict=False):
        for row in raw:
            if suffix and row.name(name):
                row.put(name, f"{row.name(name)} {suffix}")
    if not mapping.matrix and mapping.suffixes[0]:
        for row in raw:
            row.put(BESIDE, mapping.suffixes[0])
    return raw


def _columns_used(layout: Layout) -> list[int]:
    """Also those that are none of the table's, but change what its rows say."""
    units = [source.column.unit for source in layout.sources.values()]
    kinds = [Aside.SWITCH, Aside.COORDINATES, Aside.STATE, Aside.YEAR, Aside.PART_OF_YEAR]
    kinds += [Aside.UNIT] if set(units) - {"", "°"} else []
    kinds += [Aside.CURRENCY] if any("money" in unit for unit in units) else []
    return [*layout.sources, *(at for kind in kinds for at in layout.columns_for(kind))]


def _is_input(grid: Grid, row: int, at: int) -> bool:
    return (row, at) not in grid.results and as_name(grid.get(row, at)).strip("<=>≤≥") != ""


def _with_rivals_settled(block: Block, mapping: RangeMapping, report: Report) -> RangeMapping:
    table, columns = schema.TABLES[mapping.table], dict(mapping.columns)
    for name, rivals in mapping.rivals.items():
        headers, label = {block.headers[at]: at for at in rivals}, table.column(name).label.lower()
        where = block.grid.where(block.area.top, rivals[0])
        text = f"Which column of {mapping.sheet} is the {label}?"
        options = tuple(Option(header, header) for header in headers)
        answer = report.ask(Question(where, text, options, f'Head it "{name}".', table.name))
        columns = {at: own for at, own in columns.items() if own != name} | {headers[answer]: name}
    return replace(mapping, columns=columns)


def _with_site_cost_settled(block: Block, mapping: RangeMapping, report: Report) -> RangeMapping:
    """A site's only cost, under a header such as "Operating cost", may be either."""
    costs = [at for at, name in mapping.columns.items() if name in ("unit_cost", "fixed_cost")]
    if mapping.table != "Facilities" or len(costs) != 1 or not mapping.has_header:
        return mapping
    header = block.headers[at := costs[0]]
    if mapping.columns[at] == "fixed_cost" or any(map(is_unit_cost, (header, block.title))):
        return mapping
    options = (
        Option("fixed_cost", "The site's cost in each period, whatever it handles"),
        Option("unit_cost", "The cost of each unit that it handles"),
    )
    text, edit = f'Which cost is "{header}"?', 'Head it "Fixed cost" or "Unit cost".'
    answer = report.ask(
        Question(block.grid.where(block.area.top, at), text, options, edit, mapping.table)
    )
    return replace(mapping, columns={**mapping.columns, at: answer})


def refuse_if_incomplete(mapping: RangeMapping) -> None:
    table = mapping.target
    given = list(mapping.matrix or mapping.columns.values())
    if repeated := {name for name in given if given.count(name) > 1}:
        message = f"{listed(repeated)} is chosen twice."
        raise InputError.single("bad_mapping", message, "Choose once.")
    # A site's role can follow from how it is used, and an outlet's site from what makes the item.
    implied = "site" if table is schema.OUTLETS else "role"
    needed = [c.name for c in table.columns if c.required and c.name != implied]
    missing = [name for name in needed if name not in (*given, *mapping.constants)]
    for one_of in _NEEDED.get(table, ()):
        if mapping.matrix or not {*given, *mapping.constants}.intersection(one_of):
            missing.append(f"a column for the {listed(one_of, 'or')}")
    if missing or not given:
        message = f"{table.name} needs {listed(missing) or 'a column'}."
        raise InputError.single("bad_mapping", message, "Choose a column, or type a fixed value.")


def _list_sources(block: Block, mapping: RangeMapping) -> dict[int, Source]:
    table, sources = schema.TABLES[mapping.table], {}
    for at, name in mapping.columns.items():
        column = table.column(name)
        header = block.headers.get(at, "") if mapping.has_header else ""
        heading = match_heading(header, (column,))
        unit = heading.unit if heading else leftovers.unit_in(header)
        if not heading and column.unit == "money/t":
            unit = unit_in_titles([header], column, unit)
        unit = unit or (_own_unit(block, column) if len(mapping.figures) == 1 else "")
        if name == "prior_returns" and is_rate_of_return(header):
            sources[at] = Source(_RATE_OF_RETURN, is_percent=bool(_PERCENT.search(header)))
            continue
        if table is schema.RECIPES and "%" in header:
            unit = "%"
        sources[at] = _source(column, unit, block.grid.where(block.area.top, at), mapping.factor)
    return sources


def _matrix_sources(block: Block, mapping: RangeMapping) -> dict[int, Source]:
    assert mapping.matrix
    down, across, figure = mapping.matrix
    table = schema.TABLES[mapping.table]
    left = block.area.left
    where = block.grid.where(block.area.top, left)
    unit = unit_in_titles(block.labels, table.column(figure))
    if table is schema.RECIPES and any("%" in label for label in block.labels):
        unit = "%"
    cells = _source(table.column(figure), unit, where, mapping.factor)
    sources = {left: Source(table.column(down))}
    for at, text in block.headers.items():
        if across == "period" and span_named(text):  # The year of the months beside it.
            continue
        if at > left and text and not is_margin(text) and at not in block.text_columns:
            sources[at] = cells._replace(across=(across, text))
    return sources


def _own_unit(block: Block, column: Column) -> str:
    """The title of a cost matrix says nothing about the capacities beside it."""
    unit = unit_in_titles(block.labels, column)
    is_money = bool(currency_in(unit) or charged_per(unit))
    is_rate = is_money and conversion(unit, "money") is None
    is_foreign = "money/" not in column.unit if is_rate else is_money != ("money" in column.unit)
    return "" if is_foreign and not is_bare_multiple(unit) else unit


def _source(column: Column, unit: str, where: str, factor: float) -> Source:
    """A unit in the file converts by itself, unless the user gives a factor."""
    if factor != 1 and column.unit not in ("", "°"):
        return Source(column, factor)
    return Source.under(Heading(column, unit, 0), where)
