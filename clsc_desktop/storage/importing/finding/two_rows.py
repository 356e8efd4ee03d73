"""Reads a header of two rows: "Cost" over "Fixed" and "Variable", or years over quarters."""

import re
from collections.abc import Callable

from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage.sheets.grid import Grid

_YEAR = re.compile(r"(?i)(fy ?)?(19|20)\d\d|fy ?\d\d")


def joined_header(grid: Grid, row: int, is_understood: Callable[[str], bool]) -> dict[int, str]:
    """The texts of `row`, each with the one above it where the two make sense together."""
    upper = {at: as_name(value) for at, value in grid.rows.get(row - 1, {}).items()}
    lower = {at: as_name(value) for at, value in grid.rows.get(row, {}).items()}
    texts, group = {}, ""
    for at in sorted(upper.keys() | lower.keys()) if upper else ():
        # A group's name stands over its first column. Over the very first, it is a title.
        group = upper.get(at, group)
        own = lower.get(at, "")
        if own[:1].isdigit() and not looks_like_period(own) and not _YEAR.fullmatch(group):
            return {}  # A figure: this is a row of data.
        texts[at] = _joined(group, own, is_understood)
        if len(texts) == 1:
            group = ""
    return texts


def is_dated_above(grid: Grid, row: int) -> bool:
    """Whether years stand over the row's periods, which then mean nothing without them."""
    return any(
        _YEAR.fullmatch(as_name(value)) and looks_like_period(as_name(grid.get(row, at)))
        for at, value in grid.rows.get(row - 1, {}).items()
    )


def _joined(group: str, own: str, is_understood: Callable[[str], bool]) -> str:
    if not own or not group or own == group:
        return own or group
    if _YEAR.fullmatch(group) and own.isdigit() and len(own) <= 2:
        return f"{group}-{int(own):02}"
    readings: tuple[str, ...] = (f"{group} {own}", f"{own} {group}")
    if unit := re.fullmatch(r"(.+?) ?([(\[].*[)\]])", group):  # "Cost (k€)" over "Fixed"
        readings = (f"{own} {unit[1]} {unit[2]}", f"{own} {unit[2]}", *readings)
    return next(filter(is_understood, readings), own)
