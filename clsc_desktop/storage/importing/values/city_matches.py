"""Which cities a site can mean, by what its row says and by where the other sites are."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Mapping
from enum import Enum, auto
from statistics import median
from typing import NamedTuple

from clsc_desktop.domain.network.geography import Position, air_km, middle_of
from clsc_desktop.domain.tables.tables import Record
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage import gazetteer, regions
from clsc_desktop.storage.gazetteer import City, Found

_FAR_KM = 1000
_SMALL_TOWN = 100_000  # Many a common word names one, so it is far at half the distance.


class Doubt(Enum):
    NAMESAKES = auto()
    FAR = auto()  # The one city of that name lies far from the other sites.
    ELSEWHERE = auto()  # None lies in the region that the row states.


class Match(NamedTuple):
    cities: list[City]  # The likeliest first.
    doubt: Doubt | None = None
    km: float = 0  # From the middle of the sites, if it is far.


def namesakes_of(site: Record) -> Found:
    """A region that is not known does not narrow the search."""
    stated = list(filter(regions.is_region, regions.parts_of(as_name(site.get("country")))))
    if "city" in site:
        return gazetteer.cities_named(as_name(site["city"]), stated)
    return gazetteer.cities_in(as_name(site.get("site")), stated)


def is_small(city: City) -> bool:
    return city.population < _SMALL_TOWN


class Matcher:
    def __init__(self, named: Mapping[int, Record], placed: Mapping[int, Position]) -> None:
        """By their rows: the sites that may name a city, and those that have a position."""
        self._sites = named
        self._found = {number: namesakes_of(site) for number, site in named.items()}
        # For each region as written, how many rows fit it in one country alone.
        self._votes: dict[str, Counter[str]] = defaultdict(Counter)
        for found in self._found.values():
            if len(countries := {city.country for city in found.inside}) == 1:
                self._votes[_last_region(found)].update(countries)
        self._countries = set[str]().union(*self._votes.values())
        self._named_countries = set(map(_country_column, named.values()))
        self._fitting = {number: self._in_its_region(number) for number in named}
        # Sites in one city count once, so that they do not vouch for each other.
        self._points = points = set(placed.values()) | {
            match.cities[0].position
            for number, match in self._fitting.items()
            if match.cities and match.doubt is not Doubt.ELSEWHERE and number not in placed
        }
        self._middle = middle_of(points) if points else (0.0, 0.0)
        self._spread = median(air_km(p, self._middle) for p in points) if len(points) > 2 else 0

    def match(self, number: int) -> Match:
        match = self._fitting[number]
        if match.doubt or not match.cities:
            return match
        first = match.cities[0]
        cities = list(dict.fromkeys([*self._nearer(match.cities), *gazetteer.likely(match.cities)]))
        if len(cities) > 1:
            return Match(cities, Doubt.NAMESAKES)
        region = _last_region(self._found[number])
        country = regions.country_named(region)
        if (region and country in ("", first.country)) or not self._is_far(first):
            return Match(cities)
        middle = middle_of(self._points - {first.position})
        # Among Canadian sites, "Lancaster, CA" may well be a town that is too small to be listed.
        if region and country != gazetteer.country_near(middle):
            return Match(cities)
        return Match(match.cities, Doubt.FAR, air_km(first.position, middle))

    def _in_its_region(self, number: int) -> Match:
        """CA is Canada and California. The column, or else the other rows, say which is meant."""
        found = self._found[number]
        if not found.inside:
            return Match(found.outside, Doubt.ELSEWHERE if found.outside else None)
        votes, countries = self._votes[_last_region(found)], {city.country for city in found.inside}
        if country := _country_column(self._sites[number]):
            if country in map(regions.TERRITORIES.get, countries):
                return Match(found.inside)
            if country not in countries:  # The column may hold a province, but not both ways.
                is_country = country in votes or countries & self._named_countries
                return Match(found.inside, Doubt.ELSEWHERE if is_country else None)
            if country in votes or not votes or countries & self._named_countries - {country}:
                countries = {country}
        elif found.regions:
            countries = countries & votes.keys() or countries & self._countries or countries
        cities = [city for city in found.inside if city.country in countries]
        if found.regions and len(countries) > 1:
            return Match(sorted(cities, key=lambda city: -votes[city.country]), Doubt.NAMESAKES)
        return Match(cities)

    def _nearer(self, cities: list[City]) -> list[City]:
        """The small namesakes that lie among the other sites, where the largest does not."""
        away = {city: air_km(city.position, self._middle) for city in cities}
        has_middle = len(self._points) >= 3
        return [c for c in cities if has_middle and away[c] < _FAR_KM < away[cities[0]] / 3]

    def _is_far(self, city: City) -> bool:
        """From all other sites but one, which may be as wrong. Of two sites, the small town is."""
        others = len(self._points - {city.position})
        if others < (1 if is_small(city) else 2):
            return False
        reach = max(_FAR_KM / 2 if is_small(city) else _FAR_KM, 3 * self._spread)
        near = (p for p in self._points if 0 < air_km(city.position, p) < reach)
        enough = 2 if others > 3 else 1
        return len(list(itertools.islice(near, enough))) < enough


def _last_region(found: Found) -> str:
    return regions.name_key(found.regions[-1]) if found.regions else ""


def _country_column(site: Record) -> str:
    parts = regions.parts_of(as_name(site.get("country")))
    return regions.country_named(parts[-1]) if parts else ""
