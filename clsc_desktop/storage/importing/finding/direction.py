"""Which way the lanes of a matrix run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.sheets.grid import Grid

_FROM = r"from|origins?|sources?|senders?|von|start|de|depuis|départ|origine|desde|origen|da|van"
_TO = r"to|dest(?:inations?)?|receivers?|nach|ziel|à|vers|arrivée|hacia|hasta|destino|naar"
_DOWN = r"↓|⬇|▼|rows?|down|zeilen?|lignes?|filas?"
_ACROSS = r"→|➡|►|->|columns?|across|top|spalten?|colonnes?|columnas?"
_FILLER = r"\b(the|are|is|run|go|listed|shown|in|on|along|at|side|ship|sites?|den|en|les)\b|[:=]"
_SIDE, _AXIS = rf"(?:{_FROM}|{_TO})\b", rf"(?:{_DOWN}|{_ACROSS})"
_PAIR = rf"\b(?:(?P<to>{_TO})|{_FROM}) ?(?:{{}}) ?(?(to)(?:{_FROM})|(?:{_TO}|a))\b"
_TITLE_ROWS = 3


class Direction(NamedTuple):
    origins_run_across: bool
    row: int  # Of the cell that says so.
    column: int


def direction_of(grid: Grid, top: int, left: int, bottom: int) -> Direction | None:
    """None if nothing says. The corner is at `top` and `left`, and the last row is `bottom`."""
    return next(_statements(grid, top, left, bottom), None)


def _statements(grid: Grid, top: int, left: int, bottom: int) -> Iterator[Direction]:
    """The matrix's own labels come before whatever stands above it."""
    if (is_across := _said_in(as_name(grid.get(top, left)))) is not None:
        yield Direction(is_across, top, left)
    beside = ((row, left - 1) for row in range(top, bottom + 1))
    for cell in (*beside, (top + 1, left), (top, left)):
        if side := _side_named(grid.get(*cell)):
            yield Direction(side == _TO, *cell)
    for row in range(top - 1, top - 1 - _TITLE_ROWS, -1):
        line = grid.rows.get(row, {})
        # With anything else after it, "Source" or "From" is the label of a remark.
        last = max(line, default=-1)
        if last > left and row >= top - 2 and (side := _side_named(line[last])):
            yield Direction(side == _FROM, row, last)
        for at, value in line.items():
            if (is_across := _said_in(as_name(value))) is not None:
                yield Direction(is_across, row, at)


def _side_named(cell: object) -> str:
    word = re.sub(r"^\W*(ship.)?|( (site|location|city))?\W*$", "", as_name(cell).casefold())
    return next((side for side in (_FROM, _TO) if re.fullmatch(side, word)), "")


def _said_in(text: str) -> bool | None:
    """As "To \\ From" does, or "From → / To ↓", or "origins in columns", in a clause of its own."""
    text = text.casefold()
    if found := re.search(_PAIR.format(r"\\"), text):
        return bool(found["to"])
    for clause in re.split(r"[;,.()\[\]]| [-–] ", text):
        words = " ".join(re.sub(_FILLER, " ", clause).split())
        if found := re.fullmatch(_PAIR.format("[/|→]|->"), words):
            return bool(found["to"])
        statement = rf"(?:{_SIDE}(?: ?{_AXIS})+|{_AXIS} ?{_SIDE})"
        if re.fullmatch(rf"{statement}(?:(?: ?[/|]| and)? ?{statement})?", words):
            side, axis = re.findall(rf"\b{_SIDE}", words)[0], re.findall(_AXIS, words)[0]
            return bool(re.fullmatch(_FROM, side)) == bool(re.fullmatch(_ACROSS, axis))
    return None
