"""A long list, column by column. Each distinct cell is made out once."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.parsing import (
    AMBIGUOUS,
    DecimalMark,
    as_name,
    marks_shown,
    parse_cell,
)
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.finding.layout import NULL
from clsc_desktop.storage.importing.finding.leftovers import unit_in
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows.marks import is_none_mark
from clsc_desktop.storage.sheets.grid import Grid, Measure

T = TypeVar("T")
_PLAIN = {
    DecimalMark.POINT: re.compile(r"-?\d+(\.\d+)?"),
    DecimalMark.COMMA: re.compile(r"-?\d+(,\d+)?"),
    None: re.compile(r"-?\d+"),
}
_TYPED_UNIT = re.compile(r"(.*\d) ?([^\W\d]+)")
_MARKS = (Option(DecimalMark.POINT, "A point"), Option(DecimalMark.COMMA, "A comma"))
_ROWS_SAMPLED, _MOST_ERRORS = 2000, 10


class Listing:
    def __init__(
        self, grid: Grid, mapping: RangeMapping, mark: DecimalMark | None, report: Report
    ) -> None:
        block = mapping.block_of(grid)
        self.grid, self.mapping, self._given_mark, self._report = block.grid, mapping, mark, report
        self.headers = block.headers if mapping.has_header else {}
        self.at = {name: at for at, name in mapping.columns.items()}
        self.top = block.area.top
        body = range(self.top + mapping.has_header, block.area.bottom + 1)
        self.rows = [row for row in body if row in self.grid.rows and row not in block.remark_rows]
        report.headers[grid.name] = list(self.headers.values())

    def __contains__(self, field: str) -> bool:
        return field in self.at or field in self.mapping.constants

    def header(self, field: str) -> str:
        return self.headers.get(self.at.get(field, -1), "")

    def where(self, field: str, row: int | None = None) -> str:
        return self.grid.where(self.top if row is None else row, self.column(field))

    def column(self, field: str) -> int:
        return self.at.get(field, min(self.at.values()))

    def cells(self, field: str) -> list[object]:
        if field not in self.at:
            return [self.mapping.constants.get(field)] * len(self.rows)
        at, lines = self.at[field], self.grid.rows
        return [lines[row].get(at) for row in self.rows]

    def names(self, field: str) -> list[str]:
        def name(cell: object) -> str:
            text = cell if isinstance(cell, str) and cell.isdecimal() else as_name(cell)
            return "" if NULL.fullmatch(text) else text

        return self._each(field, name)

    def unit(self, field: str) -> str:
        """As its header says, or else its first cell."""
        header = self.header(field)
        if unit := unit_in(header) or next(iter(units.masses_in(header)), ""):
            return unit
        at = self.at.get(field, -1)
        first = next(filter(None, (self.grid.get(row, at) for row in self.rows[:50])), None)
        if isinstance(first, Measure):
            return first.unit if first.scale == 1 else ""
        own = re.sub(r"[\d.,' -]+", " ", first).strip() if isinstance(first, str) else ""
        return own if units.is_unit(own) else ""

    def numbers(self, field: str) -> list[float | None]:
        """A cell that is no number is an error, since a sum would hide it."""
        column, unit = self.mapping.target.column(field), self.unit(field)
        faults: dict[object, Unreadable] = {}

        def number(cell: object) -> float | None:
            if type(cell) is float or cell is None:
                return cell
            size = 1.0
            if isinstance(cell, str):
                if _PLAIN[self._mark].fullmatch(cell):
                    return float(cell.replace(",", "."))
                if is_none_mark(cell.strip()) or NULL.fullmatch(cell.strip()):
                    return None
            bare = re.sub(r"[€$£]", "", cell).strip() if isinstance(cell, str) else cell
            if isinstance(bare, str) and (typed := _TYPED_UNIT.fullmatch(bare)):
                if unit and (own := units.conversion(typed[2], unit)):
                    bare, size = typed[1], own
            parsed = parse_cell(column, bare, self._mark, size)
            if isinstance(parsed, Unreadable) and parsed.reason == AMBIGUOUS:
                parsed = parse_cell(column, bare, self._asked_mark(field, cell), size)
            if isinstance(parsed, Unreadable):
                faults[cell] = parsed
            return parsed if isinstance(parsed, float) else None

        numbers = self._each(field, number)
        for cell, fault in list(faults.items())[:_MOST_ERRORS]:
            where = self.where(field, self.rows[self.cells(field).index(cell)])
            self._report.refuse("unreadable", where, f'"{fault.text}" {fault.reason}', "")
        return numbers

    def _each(self, field: str, read: Callable[[object], T]) -> list[T]:
        if field not in self.at:
            return [read(self.mapping.constants.get(field))] * len(self.rows)
        cells = self.cells(field)
        return list(map({cell: read(cell) for cell in dict.fromkeys(cells)}.__getitem__, cells))

    @cached_property
    def _mark(self) -> DecimalMark | None:
        figures = [c for c in self.mapping.target.columns if c.is_numeric and c.name in self.at]
        rows = self.rows[:: len(self.rows) // _ROWS_SAMPLED + 1]
        shown = marks_shown((c, self.grid.get(r, self.at[c.name])) for c in figures for r in rows)
        return min(shown) if len(shown) == 1 else self._given_mark

    def _asked_mark(self, field: str, cell: object) -> DecimalMark:
        where = self.where(field, self.rows[self.cells(field).index(cell)])
        text = f'Which is the decimal mark in "{self.grid.name}", as in 1.200 or 1,200?'
        question = Question(where, text, _MARKS, f'Retype "{cell}".', "Demand")
        self._mark = DecimalMark(self._report.ask(question))
        return self._mark
