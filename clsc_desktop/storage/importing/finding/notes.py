"""Units that stand apart from their figures: in a title, a note, a comment or the sheet's name."""

import re
from collections.abc import Iterator

from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.text.units import conversion
from clsc_desktop.storage.importing.finding.detect import Header
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Grid

_TITLE_ROWS, _EDGE_ROWS = 5, 15
_STATEMENT = re.compile(r"(?i)(?:[(\[]|\bin )([^()\[\];]+)")


class Notes:
    def __init__(
        self, table: Table, grid: Grid, header: Header, body: list[int], counted: str
    ) -> None:
        self._table, self._grid, self._header, self._counted = table, grid, header, counted
        cells = [
            (row, at)
            for row in reversed(range(max(header.row - _TITLE_ROWS, 0), header.row))
            for at in grid.rows.get(row, ())
        ]
        # Below a matrix, a lone text is the title of the next one.
        for row in dict.fromkeys(body[:_EDGE_ROWS] + body[-_EDGE_ROWS:]):
            is_lone = len(set(map(str, grid.rows[row].values()))) == 1 and not header.across
            cells += [(row, at) for at in grid.rows[row] if is_lone or at not in header.texts]
        self._texts = [(grid.where(*cell), grid.get(*cell)) for cell in cells]
        self._texts.append((grid.name, grid.name))

    def unit_for(self, column: Column, at: int, report: Report) -> str:
        """For a column whose header names no unit. The user says whether it holds."""
        if not column.is_scalable:
            return ""
        cell = self._header.row, at
        comment = self._grid.where(*cell), self._grid.comments.get(cell)
        for where, unit in _units_in([comment, *self._texts]):
            if conversion(unit, column.unit, self._counted) not in (None, 1):
                name, table = column.name, self._table.name
                options = (Option(name, f"Yes, it is in {unit}"), Option(f"not {name}", "No"))
                text = f'The sheet says "{unit}". Does that hold for {name} in {table}?'
                edit = "Put the unit in each header that it holds for, and take it out here."
                answer = report.ask(Question(where, text, options, edit, table))
                return unit if answer == name else ""
        return ""


def _units_in(texts: list[tuple[str, object]]) -> Iterator[tuple[str, str]]:
    for where, text in texts:
        for stated in _STATEMENT.findall(text) if isinstance(text, str) else ():
            yield from ((where, part.strip(" .")) for part in (stated, *stated.split(", ")))
