"""Where postcodes are, from GeoNames (CC BY 4.0). A country's codes are read when first needed."""

import re
import zipfile
from bisect import bisect_left
from collections import Counter
from functools import cache
from itertools import accumulate
from statistics import median
from typing import NamedTuple

from clsc_desktop.domain.network.geography import Position
from clsc_desktop.storage import regions
from clsc_desktop.storage.bundled import RESOURCES

POSTCODES = RESOURCES / "places" / "postcodes.zip"
STEPS_PER_DEGREE = 100
_FEWEST_LETTERS = 2
_CAR_SIGNS = {"A": "AT", "B": "BE", "D": "DE", "E": "ES", "F": "FR", "H": "HU", "I": "IT",
              "L": "LU", "N": "NO", "P": "PT", "S": "SE"}  # fmt: skip
_PREFIX = re.compile(r"([A-Z]{1,2}) ?- ?(?=\d)")
# Only the first part of these countries' codes is listed.
_LISTED_PART = {
    **dict.fromkeys(("GB", "GG", "IM", "JE"), r"(\w{2,4})\d[A-Z]{2}"),
    **dict.fromkeys(("US", "PR"), r"(\d{3,5})\d{4}"),
    "CA": r"(\w{3})\w{3}", "IE": r"(\w{3})\w{4}", "NL": r"(\d{4})[A-Z]{2}",
    "MT": r"([A-Z]{3})\d{4}", "AR": r"[A-Z](\d{4})\w*",
}  # fmt: skip


class Located(NamedTuple):
    position: Position
    code: str  # As it was found: with its leading zeros, or only its start.
    is_exact: bool


class _Country(NamedTuple):
    codes: list[str]  # Sorted.
    north: list[int]
    east: list[int]
    usual_length: int


def located(postcode: str, country: str) -> Located | None:
    """A code that is not listed lies amid those that start as it does."""
    if country not in countries():
        return None
    codes, north, east, length = _country(country)
    code = key_of(postcode, country)
    if country in _LISTED_PART and (parts := re.fullmatch(_LISTED_PART[country], code)):
        code = parts[1]

    def span(start: str, is_whole: bool) -> range:
        return range(bisect_left(codes, start), bisect_left(codes, start + "~ "[is_whole]))

    tries = [(code, True)]
    if code.isdigit() and len(code) < length:  # A spreadsheet drops the zeros of 01067.
        tries.append((padded := code.zfill(length), True))
        if len(code) == length - 1 and span(padded[:_FEWEST_LETTERS], False):
            code = padded
    tries += [(code[:count], False) for count in range(len(code), _FEWEST_LETTERS - 1, -1)]
    for start, is_whole in tries:
        if found := span(start, is_whole):
            up, across = (median(axis[found.start : found.stop]) for axis in (north, east))
            return Located((up / STEPS_PER_DEGREE, across / STEPS_PER_DEGREE), start, is_whole)
    return None


def key_of(postcode: str, country: str) -> str:
    """Its letters and digits, without the country's sign."""
    text = re.sub(r"\bCEDEX.*|(?<=\d)\.0$", "", postcode.upper().strip())
    if country_in(text) == country:
        text = text.partition("-")[2]
    return re.sub(rf"^{country}(?=\d{{3}})", "", re.sub(r"[^A-Z0-9]", "", text))


def country_in(postcode: str) -> str:
    """The one that a code names, as D-01067 does."""
    sign = _PREFIX.match(postcode.upper())
    return _CAR_SIGNS.get(sign[1]) or regions.country_named(sign[1]) if sign else ""


@cache
def countries() -> frozenset[str]:
    with zipfile.ZipFile(POSTCODES) as archive:
        return frozenset(archive.namelist())


@cache
def _country(country: str) -> _Country:
    """Its lines give each code and position by how it differs from the one before."""
    with zipfile.ZipFile(POSTCODES) as archive:
        changes, *steps = (line.split() for line in archive.read(country).decode().splitlines())
    codes = [*accumulate(changes, lambda last, new: last[: int(new[0])] + new[1:], initial="")][1:]
    north, east = (list(accumulate(map(int, axis))) for axis in steps)
    return _Country(codes, north, east, Counter(map(len, codes)).most_common(1)[0][0])
