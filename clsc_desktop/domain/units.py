"""Units as people write them in headers and cells, and the factor to a column's own unit."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from clsc_desktop.domain.columns import TONS

_CURRENCIES = (
    "money € $ £ ¥ ₹ ₺ ₩ r$ us$ eur euro euros usd dollar dollars gbp chf jpy cny rmb inr try tl "
    "pln zł sek nok dkk kr czk kč huf ft cad aud brl mxn zar ron"
)
_PIECE = "ownunit"  # Stands for the network's unit, where that is no mass.
_SPELLINGS = {
    ("count", 1.0): _PIECE,
    ("money", 1.0): _CURRENCIES,
    ("money", 0.01): "ct cent cents",
    ("money", 1e3): "teur",
    ("mass", 1.0): "t to ton tons tonne tonnes tonnen mt",
    ("mass", 1e3): "kt",
    ("mass", 1e-3): "kg kgs kilo kilos kilogram kilograms",
    ("mass", 1e-6): "g gr gram grams",
    ("mass", 0.00045359237): "lb lbs",
    ("length", 1.0): "km kms kilometer kilometers kilometre kilometres",
    ("length", 1e-3): "m meter meters metre metres",
    ("length", 1.609344): "mi mile miles",
    ("time", 1.0): "h hr hrs hour hours std",
    ("time", 1 / 60): "min mins minute minutes",
    ("time", 24.0): "d day days",
}
_WORDS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_MULTIPLES = {
    **dict.fromkeys(("k", "000", "000s", "1000", "1000s", "thousand", "thousands", "tsd"), 1e3),
    **dict.fromkeys(("mn", "mio", "million", "millions"), 1e6),
    "100": 100.0,
}
_NEUTRAL = {"in", "of", "co2", "co2e", "metric", "period", "periods", "trip", "deg", "degrees"}
_COMPOUNDS = {"tkm": "t km", "kmh": "km / h", "kph": "km / h", "mph": "mi / h", "per": "/"}
_SIGNS = "€$£¥₹₺₩"


class _Unit(NamedTuple):
    dimensions: frozenset[tuple[str, int]]
    size: float


@lru_cache(maxsize=1024)
def conversion(written: str, unit: str, counted: str = TONS) -> float | None:
    """The factor from the `written` unit to a column's `unit`; None where they do not match.

    `counted` is the network's unit. Masses convert to it only if it is one too.
    """
    if is_mass(counted):
        unit = re.sub(r"\bt\b", counted, unit)
    else:
        unit = re.sub(r"\bt\b", _PIECE, unit)
        stem = re.escape(counted.removesuffix("s"))
        written = re.sub(rf"(?i)(?<![^\W\d_])(?:{stem}s?|units?)(?![^\W\d_])", _PIECE, written)
    given, wanted = _read(written), _read(unit)
    if given is None or wanted is None:
        return None
    if not given.dimensions:
        return given.size
    if given.dimensions == wanted.dimensions:
        return given.size / wanted.size
    # "Price (€)" leaves out the "per ton".
    numerator = _read(unit.split("/", maxsplit=1)[0])
    if numerator and given.dimensions == numerator.dimensions:
        return given.size / numerator.size
    return None


def is_mass(written: str) -> bool:
    unit = _read(written)
    return unit is not None and unit.dimensions == {("mass", 1)}


def is_unit(written: str) -> bool:
    return _read(written) is not None


@lru_cache(maxsize=1024)
def _read(written: str) -> _Unit | None:
    powers: Counter[tuple[str, int]] = Counter()
    size, side = 1.0, 1
    for word in _words(written):
        if word == "/":
            side = -1
        elif word in _MULTIPLES:
            size *= _MULTIPLES[word] ** side
        elif word in _WORDS:
            dimension, factor = _WORDS[word]
            powers[dimension, side] = 1
            size *= factor**side
        elif word not in _NEUTRAL:
            return None
    return _Unit(frozenset(powers), size)


def _words(written: str) -> list[str]:
    text = unicodedata.normalize("NFKC", written).casefold()
    text = re.sub(r"\b1[,. ]000\b", "1000", text)
    money = rf"(?:[{_SIGNS}]|eur\b|usd\b|gbp\b|chf\b)"
    text = re.sub(rf"\bm ?({money})|({money}) ?m\b", r" million \1\2 ", text)
    text = re.sub(rf"\bk({money})", r" k \1", text)
    words = re.findall(rf"(?:us|r)?\$|[{_SIGNS}/%]|co2e?|[^\W\d_]+|\d+s?", text)
    return [part for word in words for part in _COMPOUNDS.get(word, word).split()]
