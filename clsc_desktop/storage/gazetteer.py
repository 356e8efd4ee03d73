"""Where cities are: those of 15,000 people or more, from GeoNames (CC BY 4.0)."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clsc_desktop.domain.network.geography import EARTH_RADIUS_KM, Position
from clsc_desktop.storage import regions
from clsc_desktop.storage.bundled import RESOURCES
from clsc_desktop.storage.regions import name_key

CITIES = RESOURCES / "places" / "cities.tsv.gz"
_DWARFED = 20  # A namesake this many times smaller is not asked about: Paris, Texas.
_WORDS_FOR_SITES = re.compile(
    r"(?i)\b(plant|factory|works|mill|depot|warehouse|wh|[rc]?dc|hub|cent(er|re)|customer|market|"
    r"store|shop|supplier|collector|collection|distribution|recycling|site|werk|lager|\d+)\b"
)


class City(NamedTuple):
    name: str
    country: str  # The two-letter code.
    province: str  # As `regions` has it, such as "US.TX".
    latitude: float
    longitude: float
    population: int

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude

    def __str__(self) -> str:
        """With its province where addresses have one, or where the country has a namesake."""
        names, rows = regions.names(), _by_name()[name_key(self.name)]
        has_namesake = sum(row[:2] == [self.name, self.country] for row in rows) > 1
        is_usual = has_namesake or self.country in ("AU", "CA")
        province = names.get(self.province) if is_usual else ""
        parts = self.name, self.province[3:] if self.country == "US" else province
        return ", ".join(filter(None, (*parts, names.get(self.country, self.country))))


class Found(NamedTuple):
    """The cities of one name, the largest first."""

    inside: list[City]
    outside: list[City]  # Only if none is inside. Those in the last region come first.
    regions: Sequence[str]  # All that were stated, the smallest first.


def cities_named(text: str, within: Sequence[str] = ()) -> Found:
    """The text may end with regions of its own: "Windsor, Nova Scotia" or "Windsor NS"."""
    if name_key(text) in _by_name():
        return _found(text, within)
    name, *rest = re.split(r"[,(]", text, maxsplit=1)
    if rest:
        own = regions.parts_of(rest[0])
        if all(map(regions.is_region, own)):
            return cities_named(name, [*own, *within])
    words = [] if rest else text.split()
    for cut in range(max(len(words) - 3, 1), len(words)):
        # Without a comma, the last words are a region only if the city is there: "Paris North".
        if inside := _named(" ".join(words[:cut]), stated := [" ".join(words[cut:]), *within]):
            return Found(inside, [], stated)
    return Found([], [], within)


def likely(cities: list[City]) -> list[City]:
    return [city for city in cities if city.population * _DWARFED > cities[0].population]


def cities_in(site_name: str, within: Sequence[str] = ()) -> Found:
    """The same for a name such as "Lyon plant" or "DC 2 Leeds"."""
    if (found := cities_named(site_name, within)).inside:
        return found
    bare = " ".join(_WORDS_FOR_SITES.sub(" ", site_name.replace("_", " ")).split()).strip(" -,")
    without_words = cities_named(bare, within)
    return without_words if without_words.inside or without_words.outside else found


def is_spelt_like_a_city(word: str) -> bool:
    return word in _accented_words()


def is_city(word: str) -> bool:
    """In any language, and whatever its accents."""
    return len(word) > 4 and name_key(word) in _by_name()


def country_near(position: Position) -> str:
    gaps = np.abs(positions() - np.array(position)[:, None]).sum(axis=0)
    return _city(_rows()[int(gaps.argmin())]).country


@cache
def positions() -> NDArray[np.float64]:
    """All latitudes, and all longitudes."""
    return np.array([[row[at] for row in _rows()] for at in (3, 4)], dtype=float)


def _found(name: str, within: Sequence[str]) -> Found:
    if inside := _named(name, within):
        return Found(inside, [], within)
    return Found([], list(dict.fromkeys(_named(name, within[-1:]) + _named(name, ()))), within)


def _named(name: str, within: Sequence[str]) -> list[City]:
    def is_inside(city: City) -> bool:
        return all(regions.holds(region, city.province) for region in within)

    found = _by_name().get(name_key(name), [])
    cities = [(_city(row), row[-1].partition("|")[0] == name_key(name)) for row in found]
    own = [city for city, is_own_name in cities if is_own_name and is_inside(city)]
    # Other names include nicknames, so they count only for a city that is larger still.
    least = own[0].population if own else 0
    others = [city for city, _ in cities if city.population > least and is_inside(city)]
    return others + own


def _rows() -> list[list[str]]:
    return regions.rows_of(CITIES)


def _city(row: list[str]) -> City:
    name, country, province, north, east, people, _ = row
    return City(name, country, f"{country}.{province}", float(north), float(east), int(people))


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


def town_near(position: Position) -> City:
    """The nearest, or a larger one that is hardly further: a city, and not one of its districts."""
    (norths, easts), (north, east) = np.radians(positions()), np.radians(position)
    cosines = np.sin(north) * np.sin(norths) + np.cos(north) * np.cos(norths) * np.cos(easts - east)
    km = EARTH_RADIUS_KM * np.arccos(np.clip(cosines, -1, 1))
    rows = _rows()
    near = (_city(rows[number]) for number in np.flatnonzero(km <= km.min() + 5))
    return max(near, key=lambda city: city.population)
