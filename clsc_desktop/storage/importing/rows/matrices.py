"""What the cells of a matrix say, where they say that there is nothing."""

import re
from collections.abc import Iterator
from statistics import median

from clsc_desktop.domain.network.geography import can_connect
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in

_NONE = re.compile(
    r"(?i)[€$£]? ?[-–—−_./*×✗∅]+ ?[€$£]?|x+|n[./ ]*[advm]\.?|k\.? ?a\.?|nan|null|nil|no"
    r"|not (available|applicable|offered|sold|possible|allowed|served)"
    r"|no (lane|route|offer|service)"
)
_BARRED = re.compile(r"(?i)(big )?m|∞|inf(inite|inity)?|none|closed|blocked|barred")
_NINES = re.compile(r"9{3,}(\.9+)?|10{6,}|1e\+\d+")
_FAR_ABOVE = 50
_COSTS = ("price", "cost_per_ton", "distance", "hours")
_AMOUNTS = ("capacity", "demand", "max_use", "max_stock")  # Where "none" is 0, and blank is not.


def without_none_marks(table: Table, rows: list[RawRow], report: Report) -> list[RawRow]:
    """A dash, n/a or a big M means no lane, no offer or no amount; never a free one."""
    marked: list[RawRow] = []
    usual = _usual_cost(rows)
    kept = []
    for row in rows:
        spread = _spread_figures(table, row)
        marks = [name for name in spread if _is_mark(name, row.name(name), usual)]
        has_price = table is schema.OFFERS and "price" not in marks
        if has_price and _is_no_price(row, bool(usual), report):
            marks.append("price")
        if marks:
            marked.append(row._replace(cells={marks[0]: row.cells[marks[0]]}))
        for name in marks:
            row.put(name, 0.0 if name in _AMOUNTS else None)
        if "price" in marks and row.name("period") and not row.is_from_matrix:
            row.put("capacity", 0.0)  # Or else the row without a period would hold.
        elif "price" in marks or (marks and all(row.cells[n].value is None for n in spread)):
            continue
        kept.append(row)
    free = [r for r in kept if r.is_from_matrix and r.name("cost_per_ton") == "0"]
    if free := [r for r in free if not r.name("origin").startswith(r.name("destination"))]:
        report.warn(
            f"{free[0].where('cost_per_ton')}: a cost of 0 is a free lane "
            f"({counted(len(free), 'cell')} in all). For no lane, write a dash."
        )
    if marked:
        (name,) = marked[0].cells
        cells = counted(len(marked), "cell")
        line = f'{marked[0].where()}: "{marked[0].name(name)}" was read as none ({cells} in all).'
        has_numbers = any(row.name(n)[:1].isdigit() for row in marked for n in row.cells)
        (report.warnings if has_numbers or name == "capacity" else report.skipped).append(line)
    return kept


def is_none_mark(text: str) -> bool:
    return bool(_NONE.fullmatch(text) or _BARRED.fullmatch(text))


def _spread_figures(table: Table, row: RawRow) -> list[str]:
    if not row.is_from_matrix:
        return []
    first = min((cell.column for cell in row.cells.values() if cell.row != row.line), default=0)
    figures = [c.name for c in table.columns if c.is_numeric and c.name in row.cells]
    return [name for name in figures if row.cells[name].column >= first]


def _usual_cost(rows: list[RawRow]) -> float:
    texts = (row.name(name) for row in rows for name in _COSTS if name in row.cells)
    numbers = (
        float(t) for t in texts if re.fullmatch(r"\d+(\.\d+)?", t) and not _NINES.fullmatch(t)
    )
    return median([number for number in numbers if number > 0] or [0.0])


def _is_mark(column: str, text: str, usual: float) -> bool:
    if column in _COSTS and _NINES.fullmatch(text):
        return float(text) > _FAR_ABOVE * usual > 0
    return bool(_NONE.fullmatch(text) or (column in _COSTS and _BARRED.fullmatch(text)))


def _is_no_price(row: RawRow, others_have_prices: bool, report: Report) -> bool:
    """A list's dash may be the accounting format's zero, and a matrix's zero may be a dash."""
    text = row.name("price")
    if row.is_from_matrix:
        is_unclear = text == "0" and others_have_prices
        edit = "Clear the cell if it is not sold."
    else:
        is_unclear = bool(_NONE.fullmatch(text)) and not row.name("disposal_cost")
        edit = "Delete the row, or type 0."
    if not is_unclear:
        return False
    options = (Option("none", "It is not sold there"), Option("free", "It costs nothing"))
    asked = f'What does the price "{text}" mean?'
    if report.ask(Question(row.where("price"), asked, options, edit, "Offers")) == "none":
        return True
    row.put("price", 0.0)
    return False


def possible_lanes(rows: list[RawRow], known: Tables, report: Report) -> Iterator[RawRow]:
    """A distance table lists all pairs, either way round; keep those that can be lanes."""
    sites, spellings = roster.sites_in(known), spellings_in(known, "site")
    find = spellings.find
    ends = [(find(row.name("origin")), find(row.name("destination"))) for row in rows]
    given, impossible = set(ends), 0
    for row, (start, end) in zip(rows, ends, strict=True):
        if not row.is_from_matrix or not start or not end or can_connect(sites[start], sites[end]):
            yield row
        elif can_connect(sites[end], sites[start]) and (end, start) not in given:
            swapped = {"origin": row.cells["destination"], "destination": row.cells["origin"]}
            yield row._replace(cells=row.cells | swapped)
        else:
            impossible += 1
    if impossible:
        cells = counted(impossible, "cell")
        report.skipped.append(f"{rows[0].grid.name}: {cells} between sites that have no lane.")


def joined(table: Table, rows: list[RawRow]) -> list[RawRow]:
    """Makes one row of those that give different figures for one key, as two matrices do."""
    result: list[RawRow] = []
    first: dict[tuple[str, ...], RawRow] = {}
    for row in rows:
        twin = first.setdefault(tuple(row.name(key).casefold() for key in table.key), row)
        figures = {n: c for n, c in row.cells.items() if n not in table.key and c.value is not None}
        is_apart = twin.grid is not row.grid or (twin.is_from_matrix and row.is_from_matrix)
        if twin is not row and is_apart and not row.is_off and not any(map(twin.name, figures)):
            for name, cell in figures.items():
                twin.cells[name] = cell._replace(grid=row.grid)
        else:
            result.append(row)
    return result
