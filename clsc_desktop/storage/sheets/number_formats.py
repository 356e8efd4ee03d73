"""What a cell's number format adds to its number: a percent sign, a unit or a currency."""

import re
from functools import lru_cache

from clsc_desktop.storage.sheets.grid import Measure, Percentage

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([€$£¥₹₺₩/ ])')


def as_shown(number: float, number_format: str) -> float:
    is_percent, unit, scale = _read(number_format)
    if is_percent:
        return Percentage(number)
    return Measure(number, unit, scale) if unit else number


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
