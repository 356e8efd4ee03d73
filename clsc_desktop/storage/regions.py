"""Countries and their provinces, by name and by code, from GeoNames and ISO 3166.

A province is a country's first division, whatever it is called there. A smaller division, such as
a county, stands for the province that it lies in.
"""

import gzip
import re
import unicodedata
from functools import cache
from pathlib import Path

from clsc_desktop.storage.bundled import RESOURCES

COUNTRIES = RESOURCES / "places" / "countries.tsv"
PROVINCES = RESOURCES / "places" / "provinces.tsv.gz"
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_WORDS_FOR_PROVINCES = re.compile(
    r"(?i)\b(state|province|provincia|region|county|co|canton|kanton|prefecture|governorate|"
    r"department|district|oblast|voivodeship|sheng|of|de|the)\b"
)
_OTHER_COUNTRY_NAMES = {
    "GB": "UK|Great Britain|Britain",
    "US": "United States of America|America", "DE": "Deutschland|Allemagne",
    "NL": "Netherlands|Holland|Nederland|Niederlande", "CZ": "Czech Republic|Česko|Tschechien",
    "TR": "Türkiye|Turkey", "AT": "Österreich", "CH": "Schweiz|Suisse|Svizzera",
    "ES": "España|Spanien", "CI": "Côte d'Ivoire",
    "IT": "Italia|Italien", "FR": "Frankreich", "PL": "Polska|Polen", "SE": "Sverige|Schweden",
    "DK": "Danmark|Dänemark", "NO": "Norge", "FI": "Suomi", "BE": "België|Belgique|Belgien",
    "BR": "Brasil", "HU": "Magyarország|Ungarn", "KR": "Korea|Republic of Korea", "AE": "UAE",
    "RU": "Russian Federation", "CN": "PRC", "GR": "Hellas", "HR": "Hrvatska",
}  # fmt: skip
# These have a country's code, and in addresses they are also provinces: "San Juan, PR, USA".
TERRITORIES = {
    **dict.fromkeys(("PR", "GU", "VI", "AS", "MP"), "US"),
    **dict.fromkeys(("RE", "GP", "MQ", "GF", "YT"), "FR"),
    **dict.fromkeys(("HK", "MO"), "CN"),
}


def name_key(name: str) -> str:
    plain = name.casefold().translate(_PLAIN_LETTERS)
    if not plain.isascii():
        decomposed = unicodedata.normalize("NFKD", plain)
        plain = "".join(c for c in decomposed if not unicodedata.combining(c))
    return re.sub(r"^(saint|sankt)\b|[\W_]+", lambda word: "st" if word[1] else "", plain)


def bare_key(name: str) -> str:
    """The same for "Province of Ontario" as for "Ontario"."""
    return name_key(_WORDS_FOR_PROVINCES.sub(" ", name))


def parts_of(text: str) -> list[str]:
    """The regions of "Ontario, Canada" or "CA-ON", the smallest first, without postcodes."""
    parts = []
    for part in re.split(r"[,()]", re.sub(r"\S*\d[^\s,]*", "", text)):
        code = re.fullmatch(r"([A-Z]{2})-([A-Z]{1,3})", part.strip())
        parts += [code[2], code[1]] if code else [part.strip()]
    return [part for part in parts if name_key(part)]


def country_named(text: str) -> str:
    """Its two-letter code, or nothing."""
    return _countries().get(name_key(text), "")


def provinces_named(text: str) -> frozenset[str]:
    """Each as GeoNames has it, such as "CA.08". WA is in the United States, and in Australia."""
    return _provinces().get(name_key(text)) or _provinces().get(bare_key(text), frozenset())


def is_region(text: str) -> bool:
    return bool(country_named(text) or provinces_named(text))


def holds(region: str, province: str) -> bool:
    """Under any reading: DE is Germany, and Delaware."""
    countries = province[:2], TERRITORIES.get(province[:2])
    return country_named(region) in countries or province in provinces_named(region)


@cache
def names() -> dict[str, str]:
    """Of each country and province, by its code."""
    countries = {code: name for code, _, name in rows_of(COUNTRIES)}
    return countries | {code: name for code, name, _ in rows_of(PROVINCES)}


@cache
def _countries() -> dict[str, str]:
    spellings = [(row[0], row) for row in rows_of(COUNTRIES)]
    spellings += [(code, others.split("|")) for code, others in _OTHER_COUNTRY_NAMES.items()]
    return {name_key(name): code for code, its_names in spellings for name in its_names}


@cache
def _provinces() -> dict[str, frozenset[str]]:
    index: dict[str, frozenset[str]] = {}
    for code, _, keys in rows_of(PROVINCES):
        for key in keys.split("|"):
            index[key] = index.get(key, frozenset()) | {code}
    return index


@cache
def rows_of(path: Path) -> list[list[str]]:
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [line.split("\t") for line in re.split("\r?\n", content.decode())[:-1]]
