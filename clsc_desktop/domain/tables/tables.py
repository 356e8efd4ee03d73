"""The user's data as typed or imported: immutable rows of cells, right or wrong."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, UNLIMITED, Column, Table
from clsc_desktop.domain.tables.schema import (
    DEMAND,
    DEMAND_ENDS,
    GOALS,
    JUDGMENTS,
    SETTING_COLUMNS,
    SETTINGS,
    TABLES,
    UNCERTAINTY,
    USUAL_PREMIUM,
)
from clsc_desktop.domain.variation.confidence import Confidence


@dataclass(frozen=True)
class Unreadable:
    """Input that its column cannot hold. It is kept, so that nothing is lost or taken as blank."""

    text: str
    reason: str


Cell: TypeAlias = str | float | Unreadable | None
Row: TypeAlias = tuple[Cell, ...]
Rows: TypeAlias = tuple[Row, ...]
Record: TypeAlias = dict[str, Any]  # A row's filled cells, by column name.


class Allowance(NamedTuple):
    """By how much the baseline misses one row of a rule."""

    rule: str
    key: tuple[str, ...]
    units: float


@dataclass(frozen=True)
class Tables:
    """One snapshot of all sheets. An edit makes a new one that shares the unchanged sheets."""

    sheets: Mapping[str, Rows] = field(default_factory=dict)
    # How the ranges are read. Only the copy that a plan is solved on has one.
    confidence: Confidence = None
    # Products whose demand a factor has taken to 0. Their plain name still means the new one.
    # Likewise only on such a copy.
    unsold: frozenset[str] = frozenset()
    # Unless None, this is the baseline's copy, on which History's shipments are fixed.
    allowances: tuple[Allowance, ...] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "sheets", {name: self.sheets.get(name, ()) for name in TABLES})

    def __getitem__(self, table: Table) -> Rows:
        return self.sheets[table.name]

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        """Without the hash, which differs from process to process."""
        return Tables, (self.sheets, self.confidence, self.unsold, self.allowances)

    @cached_property
    def _hash(self) -> int:
        return hash((*self.sheets.values(), self.confidence, self.unsold, self.allowances))

    def at(self, confidence: Confidence) -> "Tables":
        return self if confidence == self.confidence else replace(self, confidence=confidence)

    def hold_for(self, now: "Tables") -> bool:
        """Whether what was solved on these is current. Ranges count only under a confidence."""
        if self.confidence is None:
            return self._without_ranges.sheets == now._without_ranges.sheets
        return self.sheets == now.sheets

    @cached_property
    def _without_ranges(self) -> "Tables":
        ends = [DEMAND.index(name) for name in DEMAND_ENDS]
        rows = (tuple(None if at in ends else c for at, c in enumerate(r)) for r in self[DEMAND])
        return self.with_rows(UNCERTAINTY, ()).with_rows(DEMAND, rows)

    def numbers(self, table: Table, column: str) -> list[float]:
        """The figures in one column, without its blanks and what is unreadable."""
        at = table.index(column)
        return [cell for row in self[table] if isinstance(cell := row[at], float)]

    def with_rows(self, table: Table, rows: Iterable[Row]) -> "Tables":
        return replace(self, sheets={**self.sheets, table.name: tuple(rows)})

    def with_setting(self, name: str, value: Cell) -> "Tables":
        rows = [(name, value) if row[0] == name else row for row in self[SETTINGS]]
        return self.with_rows(SETTINGS, rows if (name, value) in rows else [*rows, (name, value)])

    def records(self, table: Table) -> Iterator[tuple[int, Record]]:
        return records_of(table, self[table])

    @cached_property
    def settings(self) -> Record:
        """Every setting's value, with the default for one that is blank or unreadable."""
        given = {
            name: value
            for name, value in self[SETTINGS]
            if value is not None and not isinstance(value, Unreadable)
        }
        return {name: given.get(name, column.default) for name, column in SETTING_COLUMNS.items()}

    @cached_property
    def payoff_fingerprint(self) -> str:
        """Equal for two snapshots that have the same pay-off table."""
        unused = (SETTINGS.name, JUDGMENTS.name, GOALS.name)
        # Filled cells by name, so that a stored fingerprint outlives a new column or setting.
        figures = sorted(
            (name, value)
            for name, value in self.settings.items()
            if name not in _LABELS and value != SETTING_COLUMNS[name].default
        )
        counted = self._without_ranges if self.confidence is None else self
        content: list[object] = [
            [record for _, record in counted.records(table)]
            for table in TABLES.values()
            if table.name not in unused and counted[table]
        ]
        if self.confidence is not None:
            content.append(self.confidence)
        return hashlib.sha256(repr((figures, content)).encode()).hexdigest()


_LABELS = ("format", "name", "currency", "unit")


def records_of(table: Table, rows: Rows) -> Iterator[tuple[int, Record]]:
    """The rows that hold anything, each with its position."""
    names = table.names
    for position, row in enumerate(rows):
        record = {name: cell for name, cell in zip(names, row, strict=True) if cell is not None}
        if record:
            yield position, record


def make_row(table: Table, **cells: Cell) -> Row:
    row: list[Cell] = [None] * len(table.columns)
    for name, cell in cells.items():
        row[table.index(name)] = float(cell) if isinstance(cell, int | float) else cell
    return tuple(row)


def new_network() -> Tables:
    """Every setting by name, for filling in."""
    values: dict[str, Cell] = {"max_premium": USUAL_PREMIUM, "share_trips": "yes"}
    rows = ((name, values.get(name)) for name in SETTING_COLUMNS if name != "format")
    return Tables().with_rows(SETTINGS, rows)


def column_at(table: Table, row: Row, position: int) -> Column:
    """The column that governs a cell. In Settings, each row's value has its own."""
    if table is SETTINGS and position == 1 and isinstance(row[0], str):
        return SETTING_COLUMNS.get(row[0], table.columns[1])
    return table.columns[position]


def keyed(table: Table, rows: Rows) -> dict[tuple[str | None, ...], Record]:
    """Each row's other cells, by its key. A limit beyond all numbers is none."""
    records = {}
    for _, record in records_of(table, rows):
        key = tuple(record.pop(name, None) for name in table.key)
        records[key] = {
            name: UNLIMITED if isinstance(cell, float) and cell > LARGEST_NUMBER else cell
            for name, cell in record.items()
        }
    return records
