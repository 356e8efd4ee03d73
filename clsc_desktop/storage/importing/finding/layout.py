"""Where a table stands on a sheet, and the raw rows that it holds."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.finding.headers import Heading
from clsc_desktop.storage.sheets.grid import Grid

# What databases and programs write for a blank.
NULL = re.compile(r"(?i)[(<\[]?(null|nil|nan|nat|none|undefined)[)>\]]?|\\N|<NA>|\(blank\)")


class Stated(NamedTuple):
    """A unit as the file gives it, and the cell that does."""

    text: str
    where: str
    scale: float = 1.0


class Aside(Enum):
    """A column that is none of the table's, but says something about its rows."""

    UNIT = auto()
    CURRENCY = auto()
    SWITCH = auto()
    ORDER = auto()
    SHIP_TO = auto()
    PAYER = auto()
    CARRIER = auto()
    OTHER_NAME = auto()  # The ID beside a name, or the name beside an ID.
    YEAR = auto()
    PART_OF_YEAR = auto()
    COORDINATES = auto()
    STATE = auto()
    SUBTOTAL = auto()
    UNWANTED = auto()


class Source(NamedTuple):
    """What one column of the sheet feeds."""

    column: Column
    factor: float = 1.0
    is_percent: bool = False
    across: tuple[str, str] | None = None  # In a matrix: the key column and name it stands for.
    unit: Stated | None = None

    @classmethod
    def under(cls, heading: Heading, where: str) -> "Source":
        unit = Stated(heading.unit, where) if heading.unit else None
        return cls(heading.column, is_percent=heading.is_percent, unit=unit)


class RawCell(NamedTuple):
    value: object
    row: int
    column: int
    factor: float = 1.0
    is_percent: bool = False
    unit: Stated | None = None
    layout: "Layout | None" = None  # Where that is not its row's.


class RawRow(NamedTuple):
    grid: Grid
    cells: dict[str, RawCell]
    is_from_matrix: bool = False
    order: tuple[str, ...] = ()  # Its order number and the like.
    is_off: bool = False
    part: int = 0  # Which of the assistant's ranges it is from.
    layout: "Layout | None" = None

    @property
    def line(self) -> int:
        return max(cell.row for cell in self.cells.values())

    def name(self, column: str) -> str:
        return as_name(self.cells[column].value) if column in self.cells else ""

    def put(self, column: str, value: object) -> None:
        """Keeps the cell's address, or takes the row's where the sheet has no such column."""
        first = next(iter(self.cells.values()))
        old = self.cells.get(column) or RawCell(None, first.row, first.column)
        self.cells[column] = old._replace(value=value)

    def label(self, column: str) -> str:
        """The cell's header and unit, as the file words them."""
        cell = self.cells[column]
        layout = cell.layout or self.layout
        header = layout.label(cell.column) if layout else ""
        return f"{header} {cell.unit.text if cell.unit else ''}".replace("_", " ").strip()

    def header(self, column: str) -> str:
        """The address of the cell's header."""
        cell = self.cells[column]
        layout = cell.layout or self.layout
        return layout.grid.where(layout.header_row, cell.column) if layout else self.where(column)

    def where(self, column: str | None = None) -> str:
        cell = self.cells.get(column or "") or next(iter(self.cells.values()))
        return (cell.layout or self).grid.where(cell.row, cell.column)


def columns_of(rows: list[RawRow], name: str) -> Iterator[tuple[str, list[RawRow]]]:
    """The rows that give this figure, by the header and unit that they give it under."""
    groups: dict[object, list[RawRow]] = {}
    for row in rows:
        if (cell := row.cells.get(name)) and cell.value is not None:
            key = cell.layout or row.layout, cell.unit and cell.unit.text
            groups.setdefault(key, []).append(row)
    return ((group[0].label(name), group) for group in groups.values())


@dataclass(eq=False)
class Layout:
    table: Table
    grid: Grid
    header_row: int
    rows: list[int]
    sources: dict[int, Source]
    constants: Mapping[str, str] = field(default_factory=dict)
    headers: dict[int, str] = field(default_factory=dict)
    asides: dict[int, Aside] = field(default_factory=dict)
    surcharged: dict[int, str] = field(default_factory=dict)  # The cost that each column adds to.
    heads: dict[int, int] = field(default_factory=dict)  # For an order's later lines, its first.
    has_subtotals: bool = False
    title: str = ""  # What says which figure a matrix holds.

    def label(self, at: int) -> str:
        """The words that name a column's figures."""
        is_across = at in self.sources and self.sources[at].across
        return self.title if is_across else self.headers.get(at, "")

    def text(self, row: int, at: int) -> str:
        """For a column that is none of the table's."""
        text = as_name(self.grid.get(row, at))
        if not text and row in self.heads:
            text = as_name(self.grid.get(self.heads[row], at))
        return "" if NULL.fullmatch(text) else text

    def columns_for(self, kind: Aside) -> list[int]:
        return [at for at, its_kind in self.asides.items() if its_kind is kind]

    def raw_rows(self) -> Iterator[RawRow]:
        """One row per line of a list, and one per filled cell of a matrix."""
        plain = {at: source for at, source in self.sources.items() if not source.across}
        spread = {at: source for at, source in self.sources.items() if source.across}
        # For a long list: the constructor of a named tuple takes twice as long as a tuple's.
        new = tuple.__new__
        feeds = [(s.column.name, at, s.factor, s.is_percent, s.unit) for at, s in plain.items()]
        for row in self.rows:
            line = self.grid.rows[row]
            if line.keys().isdisjoint(self.sources):
                continue
            cells = {
                name: new(RawCell, (line.get(at), row, at, factor, is_percent, unit, None))
                for name, at, factor, is_percent, unit in feeds
            }
            for name, value in self.constants.items():
                cells[name] = RawCell(value, row, min(self.sources))
            if spread:
                yield from self._unpivoted(row, cells, spread)
            else:
                yield RawRow(self.grid, cells, layout=self)

    def _unpivoted(
        self, row: int, cells: dict[str, RawCell], spread: dict[int, Source]
    ) -> Iterator[RawRow]:
        line = self.grid.rows[row]
        by_name: dict[tuple[str, str], dict[str, RawCell]] = {}
        for at, source in spread.items():
            if at in line and source.across:
                key, name = source.across
                label = RawCell(name, self.header_row, at)
                cell = RawCell(line[at], row, at, source.factor, source.is_percent, source.unit)
                by_name.setdefault(source.across, {key: label})[source.column.name] = cell
        for figures in by_name.values():
            yield RawRow(self.grid, cells | figures, is_from_matrix=True, layout=self)
        # Figures beside the matrix hold in every period, also in those left blank.
        has_own_figures = any(
            cell.value is not None for name, cell in cells.items() if name not in self.table.key
        )
        across_periods = all(s.across and s.across[0] == "period" for s in spread.values())
        # In a price list a blank period has no offer, and not a free one.
        is_price_list = any(source.column.name == "price" for source in spread.values())
        has_blanks = len(by_name) < len({source.across for source in spread.values()})
        if has_own_figures and across_periods and has_blanks and not is_price_list:
            yield RawRow(self.grid, cells, is_from_matrix=True, layout=self)
