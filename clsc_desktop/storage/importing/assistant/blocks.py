"""Finds the tables on a sheet, by their shape alone."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

from clsc_desktop.domain.text.calendar import as_dates, looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.importing.assistant.labels import (
    NODE_WORDS,
    figure_in,
    is_margin,
    role_in,
    says,
    spaced,
)
from clsc_desktop.storage.importing.finding.headers import is_unit_column
from clsc_desktop.storage.importing.finding.leftovers import is_code
from clsc_desktop.storage.importing.rows.matrices import is_none_mark
from clsc_desktop.storage.importing.rows.switches import is_switch
from clsc_desktop.storage.sheets.grid import Area, Grid

_ROWS_SEARCHED = 2000  # For the tops of tables. Each may reach further down.
_ROWS_SAMPLED, _ROWS_OF_REMARKS = 200, 5
_REMARK = re.compile(r"(?i)notes?|comments?|remarks?|source|description")
_SIGNS = ("=", "<=", ">=", "≤", "≥")  # Between the two sides of a Solver's constraint.
_NUMBER = re.compile(r"\W{0,3}\d[\d.,' ]*([eE][-+]?\d+)? ?(\W{0,2}|t|kg|km|mi)")


@dataclass(frozen=True)
class Block:
    grid: Grid
    area: Area
    given_title: str = ""  # A turned block keeps the one that stands above it on the sheet.

    @cached_property
    def headers(self) -> dict[int, str]:
        """Each with the words above it, where the header takes two rows, and its unit."""
        rows: tuple[int, ...] = (
            (self.area.top - 1, self.area.top) if self._has_two_headers else (self.area.top,)
        )
        rows += tuple(row for row, label in self.remark_rows.items() if is_unit_column(label))
        words = {at: [as_name(self.grid.get(row, at)) for row in rows] for at in self._columns}
        return {at: " ".join(dict.fromkeys(filter(None, own))) for at, own in words.items()}

    @cached_property
    def remark_rows(self) -> dict[int, str]:
        """The labels of those that remark on each column, such as "Unit" or "Source"."""
        rows = range(self.area.top + 1, min(self.area.bottom, self.area.top + _ROWS_OF_REMARKS) + 1)
        labels = {row: as_name(self.grid.get(row, self.area.left)) for row in rows}
        return {
            row: label
            for row, label in labels.items()
            if is_unit_column(label) or _REMARK.fullmatch(label)
            if _is_text_line(self.grid, self.area, row)
        }

    @cached_property
    def _has_two_headers(self) -> bool:
        above = self.grid.line_in(self.area, self.area.top - 1).values()
        is_wide = len(set(above)) > 1 and len(above) * 2 > len(self._columns)
        are_texts = _is_text_line(self.grid, self.area, self.area.top - 1)
        return is_wide and are_texts and not any(":" in str(cell) for cell in above)

    @cached_property
    def title(self) -> str:
        """The text nearest above it, unless that is the end of another table."""
        if self.grid.is_turned:
            return self.given_title
        first = self.area.top - self._has_two_headers
        for row in (first - 1, first - 2):
            if cells := [value for _, value in sorted(self.grid.line_in(self.area, row).items())]:
                is_text = all(isinstance(cell, str) for cell in cells)
                return " ".join(dict.fromkeys(map(as_name, cells))) if is_text else ""
        return ""

    @cached_property
    def turned(self) -> "Block":
        return Block(self.grid.turned(self.area), self.area.turned(), self.title)

    @property
    def labels(self) -> list[str]:
        """What may say what it holds, nearest first."""
        texts = (self.headers[self.area.left], self.title, spaced(self.grid.name))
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
        codes = [at for at in self.number_columns if _names_by_number(self.headers[at])]
        return [
            at
            for at in sorted([*self.text_columns, *codes])
            if at not in self.date_columns and not is_switch(self.headers[at], self.column(at))
            if not says(r"order|line|invoice|zip|post\w*|phone|notes?|comments?", self.headers[at])
        ]

    def is_index(self, at: int) -> bool:
        """Whether the column only counts the rows."""
        cells = self.column(at)
        return any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))

    def holds_results(self, at: int) -> bool:
        rows = range(self.area.top + 1, self.area.bottom + 1) if self.grid.results else ()
        filled = [row for row in rows if self.grid.get(row, at) is not None]
        return sum((row, at) in self.grid.results for row in filled) * 2 > len(filled) > 0

    @cached_property
    def date_columns(self) -> list[int]:
        columns = {at: self.column(at) for at in self._columns}
        return [at for at, cells in columns.items() if cells and all(map(as_dates, cells))]

    def _without_marks(self, at: int) -> list[str]:
        return [cell for cell in self.column(at) if not is_none_mark(cell) and cell not in _SIGNS]

    @property
    def is_heading(self) -> bool:
        """Whether its top is a title that is merged across it, which names no column."""
        texts = [text for text in self.headers.values() if text]
        return len(set(texts)) * 2 < len(texts)

    @property
    def has_header(self) -> bool:
        tops = [self.headers[at] for at in self.number_columns]
        are_figures = [bool(_NUMBER.fullmatch(top)) and not looks_like_period(top) for top in tops]
        is_count = len(tops) > 1 and tops == [str(n + 1) for n in range(len(tops))]
        return not (tops and all(are_figures) and self.headers[self.area.left]) or is_count

    def column(self, at: int, most: int = _ROWS_SAMPLED) -> list[str]:
        """The first filled cells under the header."""
        rows = range(self.area.top + 1, min(self.area.bottom, self.area.top + most) + 1)
        cells = (self.grid.get(row, at) for row in rows if row not in self.remark_rows)
        return list(filter(None, map(as_name, cells)))

    @property
    def _columns(self) -> range:
        return range(self.area.left, self.area.right + 1)


def _names_by_number(header: str) -> bool:
    """As "Store No" does, and a bare "Customer" over 101 and 102."""
    words = [word for word in spaced(header).split() if word != "#"]
    are_plain = all(role_in([word]) or says(NODE_WORDS, word) for word in words)
    is_plural = header.casefold().endswith("s")  # "Stores" counts them.
    return is_code(spaced(header)) or (bool(words) and are_plain and not is_plural)


def _bridges(grid: Grid) -> Iterator[tuple[int, int]]:
    """The empty cells between a tableau and a Demand row or Supply column that stands off it."""

    def is_figure(row: int, at: int) -> bool:
        return isinstance(grid.get(row, at), int | float)

    for row in (row for row in grid.rows if row < _ROWS_SEARCHED):
        for at, text in grid.rows[row].items():
            if isinstance(text, str) and is_margin(text):
                if is_figure(row, at + 1) and is_figure(row - 2, at + 1) and is_figure(row, at + 2):
                    yield row - 1, at
                if (
                    is_figure(row + 1, at)
                    and is_figure(row + 1, at - 2)
                    and not grid.get(row + 1, at - 1)
                ):
                    yield row, at - 1


def recurring_texts(grids: Sequence[Grid]) -> set[str]:
    """Those that stand in several cells, as the name of a site does."""
    lines = (line for grid in grids for row, line in grid.rows.items() if row < _ROWS_SEARCHED)
    counts = Counter(cell for line in lines for cell in line.values() if isinstance(cell, str))
    return {text for text, count in counts.items() if count > 1}


def blocks_in(grid: Grid, names: Collection[str] = ()) -> list[Block]:
    """The rectangles of touching cells, less their titles, that are large enough to be tables.

    An empty row does not end a table that goes on with one of the `names`.
    """
    unseen = {(row, at) for row in grid.rows if row < _ROWS_SEARCHED for at in grid.rows[row]}
    unseen.update(_bridges(grid))
    areas: list[Area] = []
    while unseen:
        cells = [unseen.pop()]
        for row, at in cells:
            around = unseen.intersection(product((row - 1, row, row + 1), (at - 1, at, at + 1)))
            unseen -= around
            cells += around
        lines, columns = [row for row, _ in cells], [at for _, at in cells]
        left, right = min(columns), max(columns)
        areas.append(Area(min(lines), left, last_row(grid, max(lines), left, right), right))
    whole: dict[Area, Area] = {}  # By the row where each would go on.
    for area in sorted(areas):
        above = whole.get(first := area._replace(bottom=area.top))
        if above and _goes_on(grid, above, area.top, names):
            area = whole.pop(first)._replace(bottom=area.bottom)
        whole[area._replace(top=area.bottom + 2, bottom=area.bottom + 2)] = area
    parts = (part for area in whole.values() for part in _split_at_titles(grid, area))
    return [Block(grid, part) for part in sorted(parts)]


def _goes_on(grid: Grid, above: Area, row: int, names: Collection[str]) -> bool:
    """Whether the row has a name and figures, and is no header over sites or periods."""
    name, *others = grid.line_in(above, row).values()
    figures = [text for text in map(as_name, others) if _NUMBER.fullmatch(text)]
    if name not in names or all(map(looks_like_period, figures)):
        return False
    label = as_name(name)
    is_header = figure_in([label]) or label == grid.get(above.top, above.left)
    return not (is_header or is_margin(label) or (row, above.right) in grid.results)


def _split_at_titles(grid: Grid, area: Area) -> Iterator[Area]:
    """Tables may touch, with only a title such as "Plants:" between them."""
    tops = [area.top]
    for row in range(area.top + 1, min(area.bottom, _ROWS_SEARCHED)):
        line = list(grid.line_in(area, row).values())
        if len(line) == 1 and as_name(line[0]).endswith(":"):
            tops.append(row)
    for top, below in pairwise([*tops, area.bottom + 1]):
        used = set[int]().union(*(grid.rows.get(row, ()) for row in range(top, below)))
        filled = [at for at in used if area.left <= at <= area.right]
        part = Area(top, min(filled), below - 1, max(filled))
        while part.bottom > part.top and _starts_with_a_title(Block(grid, part)):
            part = part._replace(top=part.top + 1)
        if _has_second_header(grid, part):
            part = part._replace(top=part.top + 1)
        if part.bottom > part.top:
            yield part


def _is_text_line(grid: Grid, area: Area, row: int) -> bool:
    cells = grid.line_in(area, row).values()
    return all(isinstance(c, str) and not _NUMBER.fullmatch(c.strip()) for c in cells)


def _has_second_header(grid: Grid, area: Area) -> bool:
    """Whether the second row has words, and no figure, above the figures of the rest."""
    lower = Block(grid, area._replace(top=area.top + 1))
    words = [as_name(grid.get(lower.area.top, at)) for at in lower.number_columns]
    has_words = any(word and not is_none_mark(word) for word in words)
    upper, corner = grid.line_in(area, area.top), grid.get(lower.area.top, area.left)
    # Under a header that names every column, a row with a name of its own is data with a slip.
    is_whole = len(set(upper.values())) > area.right - area.left
    is_data = is_whole and corner not in (None, upper[area.left])
    return has_words and not is_data and _is_text_line(grid, area, lower.area.top)


def _starts_with_a_title(block: Block) -> bool:
    texts, width = set(filter(None, block.headers.values())), len(block.headers)
    return len(texts) == 1 and (width > 2 or (width == 2 and bool(block.headers[block.area.left])))


def last_row(grid: Grid, top: int, left: int, right: int) -> int:
    while any(left <= at <= right for at in grid.rows.get(top + 1, ())):
        top += 1
    return top
