"""What the names of periods say about their order."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from dateutil import parser as dates

_FIRST_DAY = dt.datetime(2000, 1, 1)
_DATE_LIKE = re.compile(
    r"(?i)(\d{4}[/-]\d\d?|\d\d?[./]\d{4}|\d{1,4}[./-]\d\d?[./-]\d{1,4})([ T]0?0:00(:00)?)?"
    r"|(\d\d?[ .-]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
    r"[a-z]*[ .,-]+(\d\d?, )?\d{2,4}"
)
_PERIOD_LIKE = re.compile(
    r"(?i)(?:(?:q|p|t|m|w|y|h|fy|cw|kw|period|quarter|month|week|year) ?\d{1,4}[ /-]?)+(\d{2,4})?"
    r"|(19|20)\d\d"
)
# English, German, French, Spanish and Italian.
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero gennaio",
    "feb february februar févr février febrero febbraio",
    "mar march mär mrz märz mars marzo",
    "apr april avr avril abr abril aprile",
    "may mai mayo maggio",
    "jun june juni juin junio giugno",
    "jul july juli juil juillet julio luglio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre settembre",
    "oct october okt oktober octobre octubre ottobre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre dicembre",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_SPANS = {
    **dict.fromkeys(("q", "qtr", "quarter"), "quarter"),
    **dict.fromkeys(("w", "wk", "cw", "kw", "week"), "week"),
    **dict.fromkeys(("m", "month"), "month"),
    **dict.fromkeys(("h", "half"), "half"),
}
_LENGTHS = {"half": 2, "quarter": 4, "month": 12, "week": 53}
_YEAR = r"(?:fy|cy) ?'?(\d{4}|\d\d)|((?:19|20)\d\d)"
_LAST_OF_A_YEAR = (4, 12, 13, 52, 53)


class Period(NamedTuple):
    span: str  # Such as "month"; for a mere count, its prefix.
    year: int | None
    number: int


def as_dates(text: str) -> list[dt.date]:
    """What the text can mean as a date: none, one, or two where day and month can swap."""
    readings = (_as_date(text, day_first) for day_first in (True, False))
    return list(dict.fromkeys(filter(None, readings)))


def days_of(names: Sequence[str]) -> dict[str, dt.date]:
    """Each name's date, if all are dates. The day comes first unless one of them says otherwise."""
    if not all(map(as_dates, names)):
        return {}
    slashed = (re.match(r"\d\d?[/-](\d\d?)[/-]", name) for name in names)
    day_first = not any(match and int(match[1]) > 12 for match in slashed)
    if all(re.match(r"(0?\d|1[0-2])/0?1/", name) for name in names):  # The first of each month.
        day_first = False
    return {name: _as_date(name, day_first) or as_dates(name)[0] for name in names}


@lru_cache(maxsize=4096)
def _as_date(text: str, day_first: bool) -> dt.date | None:
    if not _DATE_LIKE.fullmatch(text):
        return None
    day_first = not text[:4].isdigit() and (day_first or "." in text)
    text = re.sub(r"^([A-Za-z]+)[ -](\d\d)$", r"\1 20\2", text)  # Jan-26 is a month.
    with suppress(ValueError, OverflowError):
        return dates.parse(text, default=_FIRST_DAY, dayfirst=day_first).date()
    return None


@lru_cache(maxsize=4096)
def read_period(name: str) -> Period | None:
    """2027-W01, Q3 FY27, Mar, März 27, 2026 or P7."""
    text, year = name.casefold(), None
    if match := re.search(rf"(?<!\d)(?:{_YEAR})(?!\d)", text):
        year, text = int(match[1] or match[2]) % 100, text.replace(match[0], " ")
    words = re.findall(r"[^\W\d_]+|\d+", text)
    is_dated = len(words) > 1 and words[-1].isdigit() and len(words[-1]) == 2 and year is None
    if is_dated and (words[0] in _MONTHS or (len(words) == 3 and words[0] in _SPANS)):
        year = int(words.pop())
    match words:
        case [] if year is not None:
            return Period("year", year, 0)
        case [month] if month in _MONTHS:
            return Period("month", year, _MONTHS[month])
        case [number] if re.fullmatch(r"\d{4}-(0[1-9]|1[0-2])", name):
            return Period("month", year, int(number))
        case [number] if number.isdecimal():
            return Period("", year, int(number))
        case [prefix, number] if number.isdecimal():
            return Period(_SPANS.get(prefix, prefix), year, int(number))
        case [number, "q" | "h" as letter] if number.isdecimal():
            return Period(_SPANS[letter], year, int(number))
    return None


def looks_like_period(text: str) -> bool:
    period = read_period(text)
    is_named = period is not None and period.span in _LENGTHS
    return is_named or bool(_PERIOD_LIKE.fullmatch(text) or as_dates(text))


def span_of(names: Sequence[str]) -> str:
    """How long each period is, such as "month", where the names say so."""
    days = [as_dates(name) for name in names]
    if len(days) > 1 and all(len(readings) == 1 for readings in days):
        steps = [(later[0] - day[0]).days for day, later in pairwise(sorted(days))]
        if min(steps) == 7 and any(step % 7 for step in steps):
            return ""
        step = min(steps)
        spans = {"week": (7, 7), "month": (28, 31), "quarter": (89, 92), "year": (365, 366)}
        return next((span for span, (low, high) in spans.items() if low <= step <= high), "")
    found = {period.span if (period := read_period(name)) else "" for name in names}
    return found.pop() if len(found) == 1 else ""


def periods_in_a_year(names: Sequence[str]) -> int:
    """1 where the names do not say."""
    return {**_LENGTHS, "week": 52}.get(span_of(names), 1)


def time_orders(names: Sequence[str]) -> list[list[str]]:
    """The orders that the names allow: the given one if it is plausible, and two if unsure."""
    given = list(names)
    if len(given) < 2:
        return [given]
    if all(map(as_dates, given)):
        orders = [
            sorted(given, key=lambda name: _as_date(name, first) or dt.date.min)
            for first in (True, False)
        ]
        return [given] if given in orders else orders[: 1 + (orders[0] != orders[1])]
    periods = {name: period for name in given if (period := read_period(name))}
    if len(periods) < len(given) or len({(p.span, p.year is None) for p in periods.values()}) > 1:
        return [given]
    ascending = sorted(given, key=lambda name: (periods[name].year or 0, periods[name].number))
    numbers, span = [periods[name].number for name in given], periods[given[0]].span
    is_one_year = len({period.year for period in periods.values()}) == 1
    if is_one_year and _runs_over_a_new_year(numbers, _LENGTHS.get(span)):
        return [given]  # With a year in the names, it is a fiscal one.
    if periods[given[0]].year is not None or max(numbers) > _LENGTHS.get(span, 0):
        return [ascending]
    return _cyclic_orders(given, ascending, [periods[n].number for n in ascending], _LENGTHS[span])


def _runs_over_a_new_year(numbers: list[int], length: int | None) -> bool:
    ends = _LAST_OF_A_YEAR if length is None else (52, 53) if length == 53 else (length,)
    breaks = [(one, after) for one, after in pairwise(numbers) if after != one + 1]
    return len(breaks) == 1 and breaks[0][0] in ends and breaks[0][1] == 1


def _cyclic_orders(
    given: list[str], ascending: list[str], numbers: list[int], length: int
) -> list[list[str]]:
    """Without years, the plan starts after the longest gap."""
    if length == 53 and 53 not in numbers:
        length = 52
    gaps = [(number - numbers[at - 1]) % length for at, number in enumerate(numbers)]
    tightest = [ascending[at:] + ascending[:at] for at, gap in enumerate(gaps) if gap == max(gaps)]
    if given in tightest:
        return [given]
    if given == ascending:
        return [given] if 1 not in gaps[:1] else [given, tightest[0]]
    if given[::-1] in tightest:
        return [given[::-1]]
    return tightest
