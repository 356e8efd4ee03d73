"""Units as people write them in headers and cells, and the factor to a column's own unit."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from clsc_desktop.domain.tables.columns import TONS

_CURRENCIES = (
    "money € $ £ ¥ ₹ ₺ ₩ r$ us$ eur euro euros usd dollar dollars gbp chf jpy cny rmb inr try tl "
    "pln zł sek nok dkk kr czk kč huf ft cad aud brl mxn zar ron"
)
_COUNTED = (
    "unit piece pc each ea stk stück pallet plt case box carton crate container teu feu bottle can "
    "keg drum barrel bag sack roll parcel package pack load truckload litre liter hl gallon cbm"
)
_SAME_COUNT = {"piece": "unit", "pc": "unit", "each": "unit", "ea": "unit", "stk": "unit",
               "stück": "unit", "plt": "pallet", "liter": "litre"}  # fmt: skip
_SAME_CURRENCY = {"€": "eur", "euro": "eur", "euros": "eur", "teur": "eur", "£": "gbp",
                  "dollar": "$", "dollars": "$", "₹": "inr", "₺": "try", "tl": "try", "zł": "pln",
                  "kč": "czk", "ft": "huf", "rmb": "cny", "r$": "brl", "us$": "usd"}  # fmt: skip
_SHARED_SIGNS = {"$": "usd cad aud mxn", "¥": "jpy cny", "kr": "sek nok dkk"}
PER_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_SPANS = re.compile(
    r"(?i)(?:(?:/|\b(?:per|pro|par|a) )\s*(?:(?P<day>d|days?)|(?P<week>wk?|weeks?)"
    r"|(?P<month>mo|mth|months?|monat|mois|mes)|(?P<quarter>qtr|quarters?)"
    r"|(?P<year>a|y|yr|years?|annum|jahr|an|año|anno))\b"
    r"|\b(?P<adverb>daily|weekly|monthly|quarterly|yearly|annual(?:ly)?|p\.a\b\.?))"
)
_RUNS = re.compile(r"(?i)(/|\bper )?\s*\b(runs?|batch(es)?)\b")
_PIECE = "ownunit"  # Stands for the network's unit, where that is no mass.
_POUND = 0.00045359237
_SPELLINGS = {
    ("count", 1.0): _PIECE,
    ("money", 1.0): _CURRENCIES,
    ("money", 0.01): "ct cent cents",
    ("money", 1e3): "teur",
    ("mass", 1.0): "t to ton tons tonne tonnes tonnen mt",
    ("mass", 1e3): "kt",
    ("mass", 1e-3): "kg kgs kilo kilos kilogram kilograms",
    ("mass", 1e-6): "g gr gram grams",
    ("mass", _POUND / 16): "oz ounce ounces",
    ("mass", _POUND): "lb lbs pound pounds",
    ("mass", 100 * _POUND): "cwt cwts hundredweight hundredweights",
    ("mass", 1000 * _POUND): "klb klbs",
    ("mass", 2000 * _POUND): "shortton ston stons",
    ("mass", 2240 * _POUND): "longton",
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
    **dict.fromkeys(("bn", "billion", "billions"), 1e9),
    **dict.fromkeys(("100", "00s", "hundreds"), 100.0),
    **dict.fromkeys(("lakh", "lakhs"), 1e5),
    **dict.fromkeys(("crore", "crores"), 1e7),
}
_NEUTRAL = {"in", "of", "x", "co2", "co2e", "metric", "period", "periods", "trip", "deg", "degrees"}
_REMARKS = re.compile(
    r"(?i)\b(forecast|plan(ned)?|budget|actual|max(imum)?|est(imated?)?|approx|net|gross|total|avg|"
    r"average|optional|required|new|current|road|one way|(ex|in)cl?\.? vat|(fy ?)?(19|20)\d\d)\b"
)
_COMPOUNDS = {"tkm": "t km", "kmh": "km / h", "kph": "km / h", "mph": "mi / h", "per": "/",
              "tonmile": "ton mile", "tonmiles": "ton mile", "tmi": "ton mile"}  # fmt: skip
# "Per kg and km" is per kg·km.
_BOTH = re.compile(r"((?:/|\bper\b) ?(?:\d+ ?)?\w+) (?:and|und|et|y)(?: p[aeo]r| pro| je)? (?=\w)")
_SIGNS = "€$£¥₹₺₩"


class _Unit(NamedTuple):
    dimensions: frozenset[tuple[str, int]]
    size: float


@lru_cache(maxsize=1024)
def conversion(written: str, unit: str, counted: str = TONS) -> float | None:
    """The factor from the `written` unit to a column's `unit`; None where they do not match.

    `counted` is the network's unit. Masses convert to it only if it is one too.
    """
    written = without_span(written, unit)[0]
    if _RUNS.search(unit):  # A run is no weight, so only a bare figure or one per run fits.
        written, unit = _RUNS.sub(" ", written), _RUNS.sub("", unit)
    if "money" in unit and not currency_in(written):  # Where money stands, a pound is no weight.
        written = re.sub(r"(?i)^((?:(?!\bper\b)[^/])*)\bpounds?\b", r"\1£", written)
    if is_mass(counted):
        unit = re.sub(r"\bt\b", counted, unit)
    else:
        unit = re.sub(r"\bt\b", _PIECE, unit)
        own = {singular(word) for word in _words(counted)} | {"unit"}
        written = " ".join(_PIECE if singular(w) in own else w for w in _words(written))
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


def length_in(written: str) -> str:
    """The word for a length: "mile" in "cost per ton-mile"."""
    return next((w for w in _words(written) if _WORDS.get(w, ("",))[0] == "length"), "")


def masses_in(written: str) -> list[str]:
    """The words for a weight, in any text. "To" is one only in a unit."""
    return [w for w in _words(written) if w != "to" and _WORDS.get(w, ("",))[0] == "mass"]


def is_unit(written: str) -> bool:
    words = _words(without_span(written)[0])
    return _read(" ".join(word for word in words if not is_count(word))) is not None


def is_count(word: str) -> bool:
    return singular(word) in _COUNTED.split()


def without_plural(word: str) -> str:
    return word[:-2] if word.endswith("xes") else word.removesuffix("s")


def singular(word: str) -> str:
    """One spelling for all words that count the same thing: pcs and pieces are both unit."""
    word = without_plural(word.casefold())
    return _SAME_COUNT.get(word, word)


def plural(word: str) -> str:
    word = singular(word)
    if word in ("teu", "feu", "hl", "cbm"):
        return word
    return word + ("es" if word.endswith("x") else "s")


def without_span(written: str, unit: str = TONS) -> tuple[str, str]:
    """The unit less its "per month" and the like, and that span. Speeds keep theirs."""
    match = _SPANS.search(written)
    if match is None or re.search(r"\bh\b", unit):
        return written, ""
    span = match.lastgroup or ""
    if span == "adverb":
        adverb = match[0].casefold().removesuffix("ly").replace("dai", "day")
        span = adverb if adverb in PER_YEAR else "year"
    return _SPANS.sub(" ", written), span


def measure_in(written: str, unit: str) -> str:
    """The word that stands where a column's `unit` has its t: "pallet" in "€/pallet"."""
    words = _words(without_span(written, unit)[0])
    per = words.index("/") if "/" in words else len(words)
    words = words[per + 1 :] if "/" in unit else words[:per]
    return next((word for word in words if is_mass(word) or _read(f"/{word}") is None), "")


def with_measure(written: str, old: str, new: str) -> str:
    """The last of its kind, as in kg/kg."""
    before, found, after = f" {' '.join(_words(written))} ".rpartition(f" {old} ")
    return f"{before} {new} {after}".strip() if found else written


def without_per_piece(written: str) -> str:
    """A weight in "kg/piece" is one in kg."""
    match _words(written):
        case [*words, "/", last] if is_count(last) or last == "item":
            return " ".join(words)
    return written


def without_unknown_words(written: str) -> str:
    return " ".join(word for word in _words(written) if _read(word) is not None)


def currency_in(written: str) -> str:
    """In lower case, with one spelling for each."""
    named = (word for word in _words(written) if word in _CURRENCIES.split() or word == "teur")
    return next((_SAME_CURRENCY.get(word, word) for word in named if word != "money"), "")


def is_same_currency(one: str, other: str) -> bool:
    pairs = ((one, other), (other, one))
    return one == other or any(code in _SHARED_SIGNS.get(sign, "").split() for sign, code in pairs)


def is_bare_multiple(written: str) -> bool:
    unit = _read(without_span(written)[0])
    return unit is not None and not unit.dimensions


@lru_cache(maxsize=1024)
def _read(written: str) -> _Unit | None:
    powers: Counter[tuple[str, int]] = Counter()
    size, side = 1.0, 1
    for word in _words(written):
        if word == "/":
            side = -1
        elif side < 0 and word.isdecimal() and int(word):  # "€/24 t"
            size /= int(word)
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
    text = re.sub(r"\b(short|us|sh)[ ._-]*(tons?|tn)\b", "shortton", text)
    text = re.sub(r"\b(long|imperial|uk)[ _-]tons?\b", "longton", text)
    text = re.sub(r"\bmetric[ _-]tons?\b", "tonne", text)
    text = re.sub(r"\bm3\b", "cbm", _REMARKS.sub(" ", text))
    text = re.sub(r"\bk(?=(unit|pc|piece|pallet|case)s?\b)", "k ", text)
    text = re.sub(r"(?<!\S)m ?(?=(unit|pc|piece|pallet|case)s?\b)", "million ", text)
    text = re.sub(r"\b1[,. ]000\b", "1000", text)
    money = rf"(?:[{_SIGNS}]|eur\b|usd\b|gbp\b|chf\b)"
    text = re.sub(rf"\bm ?({money})|({money}) ?m\b", r" million \1\2 ", text)
    text = re.sub(rf"\bk({money})", r" k \1", text)
    text = re.sub(rf"({money}) ?(?:pro|je|par|por) (?=\w)", r"\1 / ", text)
    text = _BOTH.sub(r"\1 ", text)
    words = re.findall(rf"(?:us|r)?\$|[{_SIGNS}/%]|co2e?|[^\W\d_]+|\d+s?", text)
    return [part for word in words for part in _COMPOUNDS.get(word, word).split()]
