"""Judgments as the textbooks write them: square matrices, single values, a sheet for each judge."""

import re
from collections.abc import Iterator
from dataclasses import replace

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark, as_name, parse_cell
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow
from clsc_desktop.storage.importing.values.names import Spellings
from clsc_desktop.storage.sheets.grid import Grid

_CORNERS = ("low", "mid", "high")
_SINGLE_VALUE = (
    "value",
    "score",
    "judgment",
    "judgement",
    "intensity",
    "ratio",
    "importance",
    "rating",
)
_SHEET_WORDS = re.compile(r"(?i)\b(fuzzy|f?ahp|judge?ments?|pairwise|comparisons?|matrix|of|by)\b")
_ROUNDING = 0.11  # 1/7 is typed as 0.14, and 1/8 as 0.12 or 0.13.

# The table as a list may give it: with no judge, and with one value for the three.
LOOSE_TABLE = replace(
    schema.JUDGMENTS,
    columns=tuple(
        replace(column, aliases=(*column.aliases, *_SINGLE_VALUE))
        if column.name == "mid"
        else replace(column, required=column.name in ("first", "second"))
        for column in schema.JUDGMENTS.columns
    ),
)


def completed(rows: list[RawRow]) -> list[RawRow]:
    for row in rows:
        if "judge" not in row.cells:
            row.put("judge", _judge_in(row.grid.name))
        if not row.name("low") and not row.name("high"):
            mid = row.cells["mid"]
            for corner, value in zip(_CORNERS, _three_values(mid.value), strict=True):
                row.cells[corner] = mid._replace(value=value)
    return rows


def _three_values(value: object) -> list[object]:
    """Those of "(2, 3, 4)", or a single one three times."""
    for separator in (r"\s*;\s*", r",\s+", ",", r"\s+") if isinstance(value, str) else ():
        if len(parts := re.split(separator, as_name(value).strip("()[]{} "))) == 3:
            return [*parts]
    return [value] * 3


def _judge_in(title: str) -> str:
    words = _SHEET_WORDS.sub(" ", title.replace("_", " ")).split()
    return " ".join(words).strip(" -:()") or "Judge"


def matrix_rows(grid: Grid, known: Tables) -> list[RawRow]:
    """The judgments of each square matrix of partners on the sheet."""
    partners = Spellings(roster.followers_in(known))
    matrices = []
    for top, line in sorted(grid.rows.items()):
        named = {partners.find(value.strip()) for value in line.values() if isinstance(value, str)}
        if len(named - {None}) > 1 and (cells := _square(grid, top)):
            matrices.append((top, cells))
    rows: list[RawRow] = []
    for number, (top, cells) in enumerate(matrices, 1):
        judge = _judge_in(grid.name)
        if len(matrices) > 1:
            left = min(cell["first"].column for cell in cells.values())
            title = as_name(grid.get(top, left)) or as_name(grid.get(top - 1, left))
            is_new = title and all(row.name("judge") != _judge_in(title) for row in rows)
            judge = _judge_in(title) if is_new else f"{judge} {number}"
        for one in _without_mirrors(cells):
            rows.append(RawRow(grid, {**one, "judge": one["first"]._replace(value=judge)}))
    return rows


def _square(grid: Grid, top: int) -> dict[tuple[str, str], dict[str, RawCell]]:
    """The filled cells under a row of names, if the same names run down the side."""
    across: dict[str, int] = {}
    for at, value in sorted(grid.rows[top].items()):
        across.setdefault(as_name(value).casefold(), at)
    start = top + 1 if _label(grid, top + 1, across) else top + 2  # Under a row of l, m and u.
    down: dict[str, RawCell] = {}
    for row in range(start, start + len(across)):
        if (label := _label(grid, row, across)) is None:
            break
        down[as_name(label.value).casefold()] = label
    columns = sorted(across[name] for name in down)
    if len(down) < 2 or max(label.column for label in down.values()) >= columns[0]:
        return {}  # The rows of a list hold two partners' names too.
    width = 3 if columns[1] - columns[0] == 3 else 1
    cells = {}
    for first, label in down.items():
        for second in down:
            at = across[second]
            given = [grid.get(label.row, at + offset) for offset in range(width)]
            values = given if width == 3 else _three_values(given[0])
            if first == second and _number(values[1]) not in (None, 1):
                return {}  # Such as the normalised matrix, further down.
            if first != second and as_name(values[1]).strip("-–—"):
                corners = {
                    c: RawCell(v, label.row, at + i % width)
                    for i, (c, v) in enumerate(zip(_CORNERS, values, strict=True))
                }
                above = RawCell(grid.get(top, at), top, at)
                cells[first, second] = {**corners, "first": label, "second": above}
    return cells


def _label(grid: Grid, row: int, across: dict[str, int]) -> RawCell | None:
    line = sorted(grid.rows.get(row, {}).items())
    found = (RawCell(v, row, at) for at, v in line if across.get(as_name(v).casefold(), -1) > at)
    return next(found, None)


def _without_mirrors(
    cells: dict[tuple[str, str], dict[str, RawCell]],
) -> Iterator[dict[str, RawCell]]:
    """Of two cells that agree, the one above 1, which has not been rounded. Others both stay."""
    for (first, second), own in cells.items():
        mirror = cells.get((second, first))
        size, other = _number(own["mid"].value), _number(mirror["mid"].value) if mirror else None
        is_mirrored = size and other and abs(size * other - 1) <= _ROUNDING
        if not is_mirrored or (size, first) > (other, second):
            yield own


def _number(value: object) -> float | None:
    mark = DecimalMark.COMMA if "," in as_name(value) else DecimalMark.POINT
    cell = parse_cell(schema.JUDGMENTS.column("mid"), value, mark)
    return cell if isinstance(cell, float) else None
