"""Finds the tables on a sheet, by their shape alone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from clsc_desktop.domain.text.calendar import as_dates, looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.finding.leftovers import is_code
from clsc_desktop.storage.importing.rows.matrices import is_none_mark
from clsc_desktop.storage.importing.rows.switches import is_switch
from clsc_desktop.storage.sheets.grid import Area, Grid

_ROWS_SEARCHED = 2000  # For the tops of tables. Each may reach further down.
_ROWS_SAMPLED = 200
_NUMBER = re.compile(r"\W{0,3}\d[\d.,' ]*([eE][-+]?\d+)? ?(\W{0,2}|t|kg|km|mi)")


@dataclass(frozen=True)
class Block:
    grid: Grid
    area: Area

    @cached_property
    def headers(self) -> dict[int, str]:
        return {at: as_name(self.grid.get(self.area.top, at)) for at in self._columns}

    @cached_property
    def title(self) -> str:
        """The text nearest above it, unless that is the end of another table."""
        for row in (self.area.top - 1, self.area.top - 2):
            if cells := [value for _, value in sorted(self.grid.line_in(self.area, row).items())]:
                is_text = all(isinstance(cell, str) for cell in cells)
                return " ".join(dict.fromkeys(map(as_name, cells))) if is_text else ""
        return ""

    @property
    def labels(self) -> list[str]:
        """What may say what it holds, nearest first."""
        texts = (self.headers[self.area.left], self.title, self.grid.name.replace("_", " "))
        return [text for text in texts if text]

    @cached_property
    def number_columns(self) -> list[int]:
        def holds_numbers(cells: list[str]) -> bool:
            return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells) * 2 >= len(cells) > 0

        return [at for at in self._columns if holds_numbers(self._without_marks(at))]

    @cached_property
    def text_columns(self) -> list[int]:
        left, others = self.area.left, (at for at in self._columns if at not in self.number_columns)
        return [at for at in others if self._without_marks(at) or (at == left and self.column(at))]

    @cached_property
    def name_columns(self) -> list[int]:
        """Those that may name sites: texts and codes, but no dates and no states."""
        codes = [at for at in self.number_columns if is_code(self.headers[at])]
        return [
            at
            for at in sorted([*self.text_columns, *codes])
            if at not in self.date_columns and not is_switch(self.headers[at], self.column(at))
            if not re.search(r"(?i)\b(order|line|invoice|zip|post\w*|phone)\b", self.headers[at])
        ][:3]

    @cached_property
    def date_columns(self) -> list[int]:
        columns = {at: self.column(at) for at in self._columns}
        return [at for at, cells in columns.items() if cells and all(map(as_dates, cells))]

    def _without_marks(self, at: int) -> list[str]:
        return [cell for cell in self.column(at) if not is_none_mark(cell)]

    @property
    def has_header(self) -> bool:
        tops = [self.headers[at] for at in self.number_columns]
        are_figures = [bool(_NUMBER.fullmatch(top)) and not looks_like_period(top) for top in tops]
        is_count = len(tops) > 1 and tops == [str(n + 1) for n in range(len(tops))]
        return not (tops and all(are_figures) and self.headers[self.area.left]) or is_count

    def column(self, at: int) -> list[str]:
        """The first filled cells under the header."""
        rows = range(self.area.top + 1, min(self.area.bottom, self.area.top + _ROWS_SAMPLED) + 1)
        return [text for row in rows if (text := as_name(self.grid.get(row, at)))]

    @property
    def _columns(self) -> range:
        return range(self.area.left, self.area.right + 1)


def blocks_in(grid: Grid) -> list[Block]:
    """The rectangles of touching cells, less their titles, that are large enough to be tables."""
    unseen = {(row, at) for row in grid.rows if row < _ROWS_SEARCHED for at in grid.rows[row]}
    areas: list[Area] = []
    while unseen:
        cells = [unseen.pop()]
        for row, at in cells:
            around = unseen.intersection(product((row - 1, row, row + 1), (at - 1, at, at + 1)))
            unseen -= around
            cells += around
        lines, columns = [row for row, _ in cells], [at for _, at in cells]
        left, right = min(columns), max(columns)
        area = Area(min(lines), left, last_row(grid, max(lines), left, right), right)
        areas += _split_at_titles(grid, area)
    return [Block(grid, area) for area in sorted(areas)]


def _split_at_titles(grid: Grid, area: Area) -> Iterator[Area]:
    """Tables may touch, with only a title such as "Plants:" between them."""
    tops = [area.top]
    for row in range(area.top + 1, min(area.bottom, _ROWS_SEARCHED)):
        line = list(grid.line_in(area, row).values())
        if len(line) == 1 and as_name(line[0]).endswith(":"):
            tops.append(row)
    for top, below in pairwise([*tops, area.bottom + 1]):
        filled = [at for row in range(top, below) for at in grid.line_in(area, row)]
        part = Area(top, min(filled), below - 1, max(filled))
        while part.bottom > part.top and _starts_with_a_title(Block(grid, part)):
            part = part._replace(top=part.top + 1)
        if part.bottom > part.top:
            yield part


def _starts_with_a_title(block: Block) -> bool:
    texts, width = set(filter(None, block.headers.values())), len(block.headers)
    return len(texts) == 1 and (width > 2 or (width == 2 and bool(block.headers[block.area.left])))


def last_row(grid: Grid, top: int, left: int, right: int) -> int:
    while any(left <= at <= right for at in grid.rows.get(top + 1, ())):
        top += 1
    return top
