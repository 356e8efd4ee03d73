"""What a cell means that says there is nothing: a dash, n/a, NULL, or a huge number."""

import re
from functools import cached_property
from statistics import median

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Kind, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import as_name, name_form
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.layout import NULL, Layout, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in

_DASH = re.compile(r"(?i)[€$£]? ?[-–—−]+ ?[€$£]?|n[./] ?[ad]\.?")
_ACCOUNTING_ZERO = re.compile(r"[€$£]? ?[-–—] ?[€$£]?")
_NONE = re.compile(
    r"(?i)[€$£]? ?[-–—−_./*×✗∅]+ ?[€$£]?|x+|n[./ ]*[advm]\.?|k\.? ?a\.?|no|entfällt"
    r"|not (available|applicable|offered|sold|possible|allowed|served)"
    r"|no (lane|route|offer|service|quote|bid)"
)
_BARRED = re.compile(r"(?i)(big )?m|∞|inf(inite|inity)?|closed|blocked|barred")
# The largest integers and floats, which programs write for "no route".
_LARGEST = re.compile(
    r"214748364[78](\.0+)?|429496729[56](\.0+)?|2147483\.647|(9\.?223372|1\.?8446744)(\d{12}|.*[eE]).*"
    r"|[\d.]+[eE]\+?(3\d|[1-3]\d\d)"
)
_NINES = re.compile(r"9{3,}(\.9+)?|10{6,}|1e\+\d+|32767|65535")  # Only in a matrix.
_ROUND = {999, 9999, 32767, 65535, 99999, 999999, 1000000}
_USUAL = re.compile(r"(?!0$|999|1000000|32767|65535)\d{1,6}([.,]\d+)?")
_FAR_ABOVE = 50
_FREIGHT = ("cost_per_ton", "cost_per_trip")
_COSTS = ("price", *_FREIGHT, "distance", "hours")
_AMOUNTS = ("capacity", "demand", "max_use", "max_stock")  # Where "none" is 0, and blank is not.


def is_none_mark(text: str) -> bool:
    return bool(_NONE.fullmatch(text) or NULL.fullmatch(text) or _BARRED.fullmatch(text))


def blank_the_missing_names(layout: Layout, rows: list[RawRow], known: Tables) -> None:
    """NULL or a dash for a period, a vehicle and the like, unless something is called so."""
    for at, source in layout.sources.items():
        column = source.column
        if column.is_numeric or column.required:
            continue
        texts = {value for row in layout.rows if isinstance(value := layout.grid.get(row, at), str)}
        marks = {t for t in texts if NULL.fullmatch(t.strip()) or _DASH.fullmatch(t.strip())}
        if marks and column.refers:
            marks = {text for text in marks if not spellings_in(known, column.refers).find(text)}
        for row in rows if marks - {"Nan"} else ():  # That is a town.
            if row.cells[column.name].value in marks:
                row.put(column.name, None)


def without_marks(table: Table, rows: list[RawRow], has_rate: bool, report: Report) -> list[RawRow]:
    """A mark means no lane, no offer or no amount; never a free one.

    If a vehicle `has_rate`, a lane needs no cost of its own.
    """
    figures = {column.name: column for column in table.columns if column.is_numeric}
    values = {cell.value for row in rows for name, cell in row.cells.items() if name in figures}
    suspects = set(filter(_is_suspect, values))
    if not any(row.is_from_matrix for row in rows):
        suspects -= {0, "0"}
    if not suspects:
        return rows
    reader = _Reader(table, rows, has_rate, report)
    kept = []
    for row in rows:
        names = [n for n, cell in row.cells.items() if n in figures and cell.value in suspects]
        if not names or reader.keeps(row, [figures[name] for name in names]):
            kept.append(row)
    reader.say_what_was_read()
    # With no rows every lane would exist, so then the marks stay for the checks to name.
    return rows if table is schema.LANES and not kept else kept


def _is_suspect(value: object) -> bool:
    """A quick no for nearly all of a long list."""
    if isinstance(value, str):
        if _USUAL.fullmatch(value):
            return False
    elif not isinstance(value, (int, float)) or (0 < value < 2e6 and int(value) not in _ROUND):
        return False
    text = as_name(value)
    return (
        text == "0"
        or is_none_mark(text)
        or bool(_LARGEST.fullmatch(text) or _NINES.fullmatch(text))
    )


class _Reader:
    def __init__(self, table: Table, rows: list[RawRow], has_rate: bool, report: Report) -> None:
        self._table, self._rows, self._has_rate, self._report = table, rows, has_rate, report
        self._read: dict[tuple[str, str], list[tuple[str, str]]] = {}

    @cached_property
    def _usual(self) -> dict[str, float]:
        """The median of each cost, and 0 where the column has no number."""
        usual = {}
        for name in _COSTS:
            texts = (row.name(name).replace(",", ".") for row in self._rows if name in row.cells)
            plain = (t for t in texts if re.fullmatch(r"\d+(\.\d+)?", t) and not _is_suspect(t))
            usual[name] = median([float(text) for text in plain] or [0.0])
        return usual

    @cached_property
    def _for_every_vehicle(self) -> set[tuple[str, str]]:
        return {_ends(row) for row in self._rows if not (row.name("vehicle") or row.name("item"))}

    @cached_property
    def _filled(self) -> set[str]:
        """The columns that hold more than marks."""
        cells = {(name, cell.value) for row in self._rows for name, cell in row.cells.items()}
        return {name for name, value in cells if value and not is_none_mark(as_name(value))}

    def keeps(self, row: RawRow, columns: list[Column]) -> bool:
        marks = {c.name: text for c in columns if self._is_mark(row, c, text := row.name(c.name))}
        if self._table is schema.LANES and not self._is_lane(row, marks):
            self._note(row, next(name for name in marks if name in _COSTS), "no lane")
            if not row.name("vehicle") or _ends(row) not in self._for_every_vehicle:
                return False
            marks.pop("capacity", None)
            row.put("capacity", 0.0)  # Or else the row without a vehicle would hold.
            for name in marks:
                row.put(name, None)
            return True
        if self._table is schema.OFFERS and self._is_no_offer(row, "price" in marks):
            self._note(row, "price", "no offer")
            if not row.name("period") or row.is_from_matrix:
                return False
            marks.pop("capacity", None)
            row.put("capacity", 0.0)  # Or else the row without a period would hold.
        for name, text in marks.items():
            row.put(name, self._value_for(row, self._table.column(name), text))
        figures = (cell.value for name, cell in row.cells.items() if name not in self._table.key)
        return not (marks and row.is_from_matrix) or any(one is not None for one in figures)

    def _is_mark(self, row: RawRow, column: Column, text: str) -> bool:
        if column.name in _COSTS and _NINES.fullmatch(text) and row.is_from_matrix:
            return float(text) > _FAR_ABOVE * self._usual[column.name] > 0
        if column.name in _COSTS and (_BARRED.fullmatch(text) or _LARGEST.fullmatch(text)):
            return self._table in (schema.LANES, schema.OFFERS)
        is_unlimited = column.kind is Kind.LIMIT and text.casefold() == "none"
        return bool(_NONE.fullmatch(text) or NULL.fullmatch(text)) and not is_unlimited

    def _is_lane(self, row: RawRow, marks: dict[str, str]) -> bool:
        if row.is_from_matrix and row.name("cost_per_ton") == "0":
            if not row.name("origin").startswith(row.name("destination")):
                self._note(row, "cost_per_ton", "a free lane")
        # A column of nothing but marks is one that the file does not use.
        marked = {n: text for n, text in marks.items() if n in _COSTS and n in self._filled}
        blanks = {name for name, text in marked.items() if NULL.fullmatch(text)}
        if any(name not in blanks and not _NONE.fullmatch(marked[name]) for name in marked):
            return False
        if any(row.name(name) and name not in marks for name in _FREIGHT):
            return True
        if marked.keys() - blanks - {"hours"} or (row.is_from_matrix and "distance" in marked):
            return False
        costs = (name for name in _FREIGHT if name in marks)
        lacks_cost = any(name in blanks or not NULL.fullmatch(marks[name]) for name in costs)
        return self._has_rate or not lacks_cost

    def _is_no_offer(self, row: RawRow, is_marked: bool) -> bool:
        """A list's dash may be the accounting format's zero, and a matrix's zero may be a dash."""
        text = row.name("price")
        if row.is_from_matrix:
            is_unclear = text == "0" and bool(self._usual["price"])
            edit = "Write a dash if it is not sold."
        elif row.name("disposal_cost")[-1:].isdigit():
            return False
        else:
            is_unclear = is_marked and bool(_NONE.fullmatch(text) or NULL.fullmatch(text))
            edit = "Delete the row, or type 0."
        if not is_unclear:
            return is_marked
        options = (Option("none", "It is not sold there"), Option("free", "It costs nothing"))
        asked = f'What does the price "{text}" mean?'
        return (
            self._report.ask(Question(row.where("price"), asked, options, edit, "Offers")) == "none"
        )

    def _value_for(self, row: RawRow, column: Column, text: str) -> float | None:
        is_amount = column.name in _AMOUNTS and not column.positive
        if row.is_from_matrix or not NULL.fullmatch(text):
            if is_amount and (
                row.is_from_matrix or not column.default or self._is_zero(row, column)
            ):
                self._note(row, column.name, "0")
                return 0.0
            is_zero = column.default == 0 and _ACCOUNTING_ZERO.fullmatch(text)
            if is_zero and not row.is_from_matrix and self._table is not schema.VEHICLES:
                self._note(row, column.name, "0")
                return 0.0
        self._note(row, column.name, "a blank")
        return None

    def _is_zero(self, row: RawRow, column: Column) -> bool:
        if column.name not in self._filled:
            return False
        options = (Option("unlimited", "There is no limit"), Option("0", "It is 0"))
        text = f'What does "{row.name(column.name)}" mean for {column.name} in {self._table.name}?'
        where, edit = row.where(column.name), 'Type 0 or "unlimited".'
        return self._report.ask(Question(where, text, options, edit, self._table.name)) == "0"

    def _note(self, row: RawRow, name: str, meaning: str) -> None:
        self._read.setdefault((name, meaning), []).append((row.where(name), row.name(name)))

    def say_what_was_read(self) -> None:
        report = self._report
        for (name, meaning), cells in self._read.items():
            where, text = cells[0]
            line = (
                f'{where}: "{text}" was read as {meaning} ({counted(len(cells), "cell")} in all).'
            )
            if meaning == "a free lane":
                report.warn(f"{line} For no lane, write a dash.")
            elif any(text[:1].isdigit() for _, text in cells) or (name, meaning) == (
                "capacity",
                "0",
            ):
                report.warn(line)
            elif name not in self._filled or (meaning == "0" and _ACCOUNTING_ZERO.fullmatch(text)):
                report.note(line)
            else:
                report.assume(line)


def _ends(row: RawRow) -> tuple[str, str]:
    return name_form(row.name("origin")), name_form(row.name("destination"))
