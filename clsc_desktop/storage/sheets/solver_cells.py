"""The cells that hold the results of Excel's Solver: those it sets, and all that follow."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from openpyxl.utils.cell import range_boundaries

from clsc_desktop.storage.sheets.grid import Area, Grid

_DECISIONS = "solver_adj"
_REFERENCE = re.compile(
    r"(?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<sheet>[\w.]+))!)?"
    r"(?<![\w.])(?P<cells>\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?)(?![\w(])"
)
_NAME = re.compile(r"[^\W\d][\w.]*")
_MOST_STEPS = 6  # From a decision to the last figure that follows from it.


class Formula(NamedTuple):
    grid: Grid
    row: int
    column: int
    text: str  # Empty in a cell that shares an earlier cell's formula.
    shared_as: str = ""


def mark_results(
    grids: Sequence[Grid], names: Sequence[tuple[str, str]], formulas: Sequence[Formula]
) -> None:
    """`names` are the workbook's defined names, each with what it refers to."""
    by_name, defined = {grid.name: grid for grid in grids}, dict(names)
    for text in (text for name, text in names if name == _DECISIONS):
        for sheet, area in _references(text, "", defined):
            if grid := by_name.get(sheet):
                rows = (row for row in grid.rows if area.top <= row <= area.bottom)
                grid.results.update((row, at) for row in rows for at in grid.line_in(area, row))
    if not any(grid.results for grid in grids):
        return

    def is_result(formula: Formula) -> bool:
        return any(
            area.holds(*cell)
            for sheet, area in _references(formula.text, formula.grid.name, defined)
            for cell in (by_name[sheet].results if sheet in by_name else ())
        )

    pending, shared = list(formulas), set[tuple[Grid, str]]()
    for _ in range(_MOST_STEPS):
        others = []
        for formula in pending:
            if (formula.grid, formula.shared_as) in shared or is_result(formula):
                formula.grid.results.add((formula.row, formula.column))
                shared |= {(formula.grid, formula.shared_as)} if formula.shared_as else set()
            else:
                others.append(formula)
        if len(others) == len(pending):
            return
        pending = others


def _references(text: str, sheet: str, defined: Mapping[str, str]) -> Iterator[tuple[str, Area]]:
    spelt_out = _NAME.sub(lambda name: defined.get(name[0], name[0]), text)
    for match in _REFERENCE.finditer(spelt_out):
        left, top, right, bottom = (
            int(bound or 1) - 1 for bound in range_boundaries(match["cells"])
        )
        named = (match["quoted"] or "").replace("''", "'") or match["sheet"]
        yield named or sheet, Area(top, left, bottom, right)
