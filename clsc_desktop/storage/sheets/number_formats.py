"""What a cell's number format adds to its number: a percent sign, a unit, or that it is a date."""

import re
from functools import lru_cache

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.storage.sheets.grid import Measure, Percentage

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([€$£¥₹₺₩/ ])')
# The names that Excel's XML and HTML have for its usual formats.
_NAMED = {
    **dict.fromkeys(("General", "General Number", "Standard", "Fixed", "Scientific"), "0"),
    **dict.fromkeys(("Currency", "Yes/No", "True/False", "On/Off"), "0"),
    **dict.fromkeys(("General Date", "Long Date", "Medium Date", "Short Date"), "yyyy-mm-dd"),
    **dict.fromkeys(("Long Time", "Medium Time", "Short Time"), "h:mm"),
    "Percent": "0%",
    "Euro Currency": "0 €",
}


def number_or_date(number: float, number_format: str, is_1904: bool = False) -> object:
    """For the files that store a date as a count of days."""
    number_format = _NAMED.get(number_format, number_format)
    is_date, is_duration = _kind_of_time(number_format)
    if not is_date:
        return as_shown(number, number_format)
    try:
        return from_excel(number, MAC_EPOCH if is_1904 else WINDOWS_EPOCH, is_duration)
    except (OverflowError, ValueError):
        return no_date(number)


def no_date(number: float) -> Unreadable:
    remedy = "is formatted as a date, but is none. Format the cell as a number."
    return Unreadable(f"{number:.15g}", remedy)


@lru_cache(maxsize=1024)
def _kind_of_time(number_format: str) -> tuple[bool, bool]:
    return is_date_format(number_format), is_timedelta_format(number_format)


def as_shown(number: float, number_format: str) -> float:
    is_percent, unit, scale = _read(number_format)
    if is_percent:
        return Percentage(number)
    return Measure(number, unit, scale) if unit or scale != 1 else number


@lru_cache(maxsize=1024)
def _read(number_format: str) -> tuple[bool, str, float]:
    section = re.match(r'(?:"[^"]*"|\\.|[^;])*', number_format)
    positive = section[0] if section else ""
    digits = _LITERAL.sub("", positive)
    words = "".join("".join(parts) or " " for parts in _LITERAL.findall(positive))
    unit = " ".join(words.strip(" -()+").split())
    # Each comma after the last digit shows the number in thousands.
    thousands = len(match[1]) if (match := re.search(r"[0#?](,+)[^0#?]*$", digits)) else 0
    return "%" in digits, "" if unit in ("%", "/") else unit, 0.001**thousands
