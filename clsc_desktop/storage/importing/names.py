"""Matches names as written to names as declared."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

from dateutil import parser as dates

from clsc_desktop.domain import roster, schema
from clsc_desktop.domain.columns import Table
from clsc_desktop.domain.tables import Cell, Rows, Tables

_FIRST_DAY = dt.datetime(2000, 1, 1)
_DATE_LIKE = re.compile(
    r"(?i)(\d{4}[/-]\d\d?|\d\d?[./]\d{4}|\d{1,4}[./-]\d\d?[./-]\d{1,4})([ T]0?0:00(:00)?)?"
    r"|(\d\d?[ .-]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"[a-z]*[ .,-]+(\d\d?, )?\d{2,4}"
)
_PERIOD_LIKE = re.compile(
    r"(?i)(?:(?:q|p|t|m|w|y|h|fy|cw|kw|period|quarter|month|week|year) ?\d{1,4}[ /-]?)+(\d{2,4})?"
    r"|(19|20)\d\d([ /-]?[qmwh]\d\d?)?|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?"
    r"|aug(ust)?|sep(tember)?|oct(ober)?|nov(ember)?|dec(ember)?"
)


class Spellings:
    """Finds the one declared name that differs from a written one only in form."""

    def __init__(self, declared: Iterable[str], as_dates: bool = False) -> None:
        self._as_dates = as_dates
        self._found: dict[str, str | None] = {name: name for name in declared}
        self._by_form: dict[object, set[str]] = {}
        for name in self._found:
            for form in self._forms(name):
                self._by_form.setdefault(form, set()).add(name)

    def find(self, written: str) -> str | None:
        if written not in self._found:
            matches = (self._by_form.get(form, ()) for form in self._forms(written))
            self._found[written] = next((min(names) for names in matches if len(names) == 1), None)
        return self._found[written]

    def _forms(self, name: str) -> list[object]:
        # Excel turns 007 into 7, and 2026 into 2026.0 on its way through CSV.
        plain = re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", name.casefold())
        if not self._as_dates:
            return [plain]
        readings = as_dates(name)
        return [plain.replace(" ", ""), *(readings if len(readings) == 1 else ()), *(
            ("either", date) for date in readings
        )]  # fmt: skip


def as_dates(text: str) -> list[dt.date]:
    """What the text can mean as a date: none, one, or two where day and month can swap."""
    if not _DATE_LIKE.fullmatch(text):
        return []
    if text[:4].isdigit():
        orders = [False]
    else:
        orders = [True] if "." in text else [True, False]
    text = re.sub(r"^([A-Za-z]+)[ -](\d\d)$", r"\1 20\2", text)  # Jan-26 is a month.
    readings = []
    for day_first in orders:
        with suppress(ValueError, OverflowError):
            readings.append(dates.parse(text, default=_FIRST_DAY, dayfirst=day_first).date())
    return list(dict.fromkeys(readings))


def looks_like_period(text: str) -> bool:
    return bool(_PERIOD_LIKE.fullmatch(text) or as_dates(text))


def in_time_order(periods: list[str]) -> list[str]:
    """Sorted where the names tell the order; otherwise as they came."""
    if all(len(as_dates(period)) == 1 for period in periods):
        return sorted(periods, key=as_dates)
    if len({re.sub(r"\d+$", "", period) for period in periods}) == 1:
        return sorted(periods, key=lambda period: (len(period), period))
    return periods


def spellings_in(tables: Tables, kind: str) -> Spellings:
    return Spellings(roster.names_in(tables, kind), as_dates=kind == "period")


def respelt(table: Table, rows: Rows, known: Tables) -> Rows:
    """The rows with every name in the spelling that `known`, or an earlier row, gives it."""
    if not rows:
        return rows
    columns: list[Iterable[Cell]] = list(zip(*rows, strict=True))
    for position, column in enumerate(table.columns):
        if column.refers:
            # A chain or product may be declared nowhere else, and must still be spelt one way.
            spellings, first = spellings_in(known, column.refers), dict[str, str]()
            columns[position] = [
                spellings.find(cell) or first.setdefault(cell.casefold(), cell)
                if isinstance(cell, str)
                else cell
                for cell in columns[position]
            ]
        elif column.defines and table.key != (column.name,):  # Parts, owners and judges recur.
            declared = roster.names_in(known, column.defines) if table is not schema.SITES else []
            first = {name.casefold(): name for name in reversed(declared)}
            columns[position] = [
                first.setdefault(cell.casefold(), cell) if isinstance(cell, str) else cell
                for cell in columns[position]
            ]
    return tuple(zip(*columns, strict=True))
