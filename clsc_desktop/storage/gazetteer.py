"""Where cities are: those of 15,000 people or more, from GeoNames (CC BY 4.0)."""

import gzip
import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clsc_desktop.storage.bundled import RESOURCES

CITIES = RESOURCES / "places" / "cities.tsv.gz"
COUNTRIES = RESOURCES / "places" / "countries.tsv"
STATES = RESOURCES / "places" / "us-states.tsv"
_DWARFED = 20  # A namesake this many times smaller is not asked about: Paris, Texas.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_OTHER_COUNTRY_NAMES = {
    "GB": "UK|Great Britain|Britain|England|Scotland|Wales|Northern Ireland",
    "US": "United States of America|America", "DE": "Deutschland|Allemagne",
    "NL": "Netherlands|Holland|Nederland|Niederlande", "CZ": "Czech Republic|Česko|Tschechien",
    "TR": "Türkiye|Turkey", "AT": "Österreich", "CH": "Schweiz|Suisse|Svizzera",
    "ES": "España|Spanien", "CI": "Côte d'Ivoire",
    "IT": "Italia|Italien", "FR": "Frankreich", "PL": "Polska|Polen", "SE": "Sverige|Schweden",
    "DK": "Danmark|Dänemark", "NO": "Norge", "FI": "Suomi", "BE": "België|Belgique|Belgien",
    "BR": "Brasil", "HU": "Magyarország|Ungarn", "KR": "Korea|Republic of Korea", "AE": "UAE",
    "RU": "Russian Federation", "CN": "PRC", "GR": "Hellas", "HR": "Hrvatska",
    "CA": "ON|Ontario|QC|Quebec|BC|British Columbia|AB|Alberta|MB|Manitoba|NS|Nova Scotia|NB|SK",
    "AU": "NSW|New South Wales|VIC|Victoria|QLD|Queensland|WA|SA|TAS|Tasmania|ACT",
}  # fmt: skip
_WORDS_FOR_SITES = re.compile(
    r"(?i)\b(plant|factory|works|mill|depot|warehouse|wh|[rc]?dc|hub|cent(er|re)|customer|market|"
    r"store|shop|supplier|collector|collection|distribution|recycling|site|werk|lager|\d+)\b"
)


class City(NamedTuple):
    name: str
    country: str  # The two-letter code.
    state: str  # In the United States only.
    latitude: float
    longitude: float
    population: int

    def __str__(self) -> str:
        country = _country_names().get(self.country, self.country)
        return ", ".join(filter(None, (self.name, self.state, country)))


def cities_named(text: str, region: str = "") -> list[City]:
    """Largest first. The text may end with ", region"."""
    regions = re.split(r"\s*,\s*", region) if region else []
    if found := _named(text, regions):
        return found
    name, *inside = re.split(r"\s*[,(]\s*", text.rstrip(") "))
    return _named(name, [*inside, *regions]) if inside else []


def likely(cities: list[City]) -> list[City]:
    return [city for city in cities if city.population * _DWARFED > cities[0].population]


def cities_in(site_name: str, region: str = "") -> list[City]:
    """The same for a name such as "Lyon plant" or "DC 2 Leeds"."""
    bare = " ".join(_WORDS_FOR_SITES.sub(" ", site_name.replace("_", " ")).split()).strip(" -,")
    return cities_named(site_name, region) or cities_named(bare, region)


def is_region(text: str) -> bool:
    return all(name_key(part) in _regions() for part in text.split(","))


def is_spelt_like_a_city(word: str) -> bool:
    return word in _accented_words()


def is_city(word: str) -> bool:
    """In any language, and whatever its accents."""
    return len(word) > 4 and name_key(word) in _by_name()


@cache
def positions() -> NDArray[np.float64]:
    """All latitudes, and all longitudes."""
    return np.array([[row[at] for row in _rows()] for at in (3, 4)], dtype=float)


def _named(name: str, regions: list[str]) -> list[City]:
    def is_inside(city: City) -> bool:
        own = {city.country, f"US-{city.state}"}
        return all(own & _regions().get(name_key(region), set()) for region in regions)

    found = _by_name().get(name_key(name), [])
    cities = [(_city(row), row[-1].partition("|")[0] == name_key(name)) for row in found]
    own = [city for city, is_own_name in cities if is_own_name and is_inside(city)]
    # Other names include nicknames, so they count only for a city that is larger still.
    least = own[0].population if own else 0
    others = [city for city, _ in cities if city.population > least and is_inside(city)]
    return others + own


def name_key(name: str) -> str:
    plain = name.casefold().translate(_PLAIN_LETTERS)
    if not plain.isascii():
        decomposed = unicodedata.normalize("NFKD", plain)
        plain = "".join(c for c in decomposed if not unicodedata.combining(c))
    return re.sub(r"^(saint|sankt)\b|[\W_]+", lambda word: "st" if word[1] else "", plain)


@cache
def _rows() -> list[list[str]]:
    lines = gzip.decompress(CITIES.read_bytes()).decode().split("\n")[:-1]
    return [line.split("\t") for line in lines]


def _city(row: list[str]) -> City:
    name, country, state, north, east, people, _ = row
    return City(name, country, state, float(north), float(east), int(people))


@cache
def _by_name() -> dict[str, list[list[str]]]:
    """A row's last field holds the keys of the city's names, with its own first."""
    index: dict[str, list[list[str]]] = {}
    for row in _rows():
        for key in row[-1].split("|"):
            index.setdefault(key, []).append(row)
    return index


@cache
def _accented_words() -> frozenset[str]:
    names = " ".join(row[0] for row in _rows() if not row[0].isascii())
    return frozenset(re.findall(r"\w+", f"{names} {names.upper()}"))


@cache
def _country_names() -> dict[str, str]:
    return {code: name for code, _, name in _table(COUNTRIES)}


@cache
def _regions() -> dict[str, set[str]]:
    """What each name or code can stand for: DE is Germany, and Delaware."""
    spellings = [(row[0], row) for row in _table(COUNTRIES)]
    spellings += [(f"US-{row[0]}", row) for row in _table(STATES)]
    spellings += [(code, names.split("|")) for code, names in _OTHER_COUNTRY_NAMES.items()]
    regions: dict[str, set[str]] = {}
    for code, names in spellings:
        for name in names:
            regions.setdefault(name_key(name), set()).add(code)
    return regions


def _table(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text("utf-8").splitlines()]
