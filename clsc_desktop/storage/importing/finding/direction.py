"""Which way the lanes of a matrix run."""

import re

from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.sheets.grid import Grid

_FROM = r"from|origins?|sources?|senders?|von|start|de|depuis|départ|origine|desde|origen|da|van"
_TO = r"to|dest(inations?)?|receivers?|nach|ziel|à|a|vers|arrivée|hacia|hasta|destino|naar"
_DOWN = r"↓|⬇|▼|\b(rows?|down|zeilen?|lignes?|filas?)\b"
_ACROSS = r"→|➡|►|->|\b(columns?|across|top|spalten?|colonnes?|columnas?)\b"
_TITLE_ROWS = 3


def origins_run_across(grid: Grid, top: int, left: int, bottom: int) -> bool | None:
    """None if nothing says. The corner is at `top` and `left`, and the last row is `bottom`."""
    lines = [grid.rows.get(row, {}) for row in range(top - 1, top - 1 - _TITLE_ROWS, -1)]
    corner = as_name(grid.get(top, left))
    for text in (corner, *(as_name(value) for line in lines for value in line.values())):
        if (is_across := _said_in(text.casefold())) is not None:
            return is_across
    beside = [grid.get(row, left - 1) for row in range(top, bottom + 1)]
    for cell in (*beside, grid.get(top + 1, left), corner):
        if side := _side_named(as_name(cell)):
            return side == _TO
    above = (_side_named(as_name(v)) for line in lines[:2] for at, v in line.items() if at >= left)
    return next((side == _FROM for side in above if side), None)


def _side_named(text: str) -> str:
    word = re.sub(r"^\W*(ship.)?|( (site|location|city))?\W*$", "", text.casefold())
    sides = (side for side in (_FROM, _TO) if len(word) > 1 or word == "à")
    return next((side for side in sides if re.fullmatch(side, word)), "")


def _said_in(text: str) -> bool | None:
    """As "To \\ From" does, or "From → / To ↓", or "origins in columns"."""
    ends = {side: re.search(rf"\b({side})\b", text) for side in (_FROM, _TO.replace("|a|", "|"))}
    sides = sorted((found.start(), side == _FROM) for side, found in ends.items() if found)
    ways = {way: re.search(way, text) for way in (_DOWN, _ACROSS)}
    axes = sorted((found.start(), way == _ACROSS) for way, found in ways.items() if found)
    is_arrow = len(axes) == 1 and re.search("→|->", text)  # "From → To" names no axis.
    if axes and len(axes) == len(sides) and not is_arrow:
        return sides[0][1] == axes[0][1]
    pair = rf"\b(?:(?P<to>{_TO})|{_FROM}) ?(?:[\\/|→]|->) ?(?(to)(?:{_FROM})|(?:{_TO}))\b"
    return bool(found["to"]) if (found := re.search(pair, text)) else None
