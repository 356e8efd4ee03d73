"""Where a site's postcode puts it, by its country and by its city."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from clsc_desktop.domain.network.geography import Position, air_km
from clsc_desktop.domain.tables.tables import Record
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.storage import gazetteer, postcodes, regions
from clsc_desktop.storage.gazetteer import City
from clsc_desktop.storage.importing.values.city_matches import namesakes_of
from clsc_desktop.storage.postcodes import Located

_SAME_TOWN_KM, _OTHER_TOWN_KM = 50, 100
_CODES_SAMPLED, _CITIES_NEARBY = 50, 5


class Placed(NamedTuple):
    position: Position
    words: str  # Such as "the postcode 01067 in Germany".
    notice: str = ""


def placed_by_postcode(site: Record, usual_country: str = "") -> Placed | None:
    """`usual_country` holds where neither the row nor its city says."""
    if "postcode" not in site:
        return None
    written, stated = as_name(site["postcode"]), _countries_of(site)
    cities = namesakes_of(site).inside if "city" in site else []
    for country in dict.fromkeys([*stated, *(city.country for city in cities)]):
        if found := postcodes.located(written, country):
            near = _nearest(cities, found.position)
            if near and air_km(near.position, found.position) < _SAME_TOWN_KM:
                is_exact = found.is_exact
                return (
                    _at(found, written, country) if is_exact else Placed(near.position, f"{near}")
                )
    for country in stated or [usual_country]:
        # A part of a code says less than a city does.
        if (found := postcodes.located(written, country)) and (found.is_exact or not cities):
            placed, near = _at(found, written, country), _nearest(cities, found.position)
            km = air_km(near.position, found.position) if near else 0
            if km > _OTHER_TOWN_KM:
                notice = f"{placed.words} lies {km:,.0f} km from {near}. The postcode was taken."
                return placed._replace(notice=notice) if stated else None
            return placed
    return None


def usual_country(sites: Iterable[Record]) -> str:
    """The one that all sites are in whose country or city tells, if there is one."""
    found: set[str] = set()
    for site in sites:
        own = set(_countries_of(site)[:1])
        if not own and "city" in site:
            own = {city.country for city in namesakes_of(site).inside}
            if "postcode" in site and (placed := placed_by_postcode(site)):
                near = _nearest(namesakes_of(site).inside, placed.position)
                own = {near.country} if near else own
        found |= own if len(own) == 1 else set()
        if len(found) > 1:
            return ""
    return min(found, default="")


def lacks_a_country(site: Record) -> bool:
    if "postcode" not in site or _countries_of(site):
        return False
    return not ("city" in site and namesakes_of(site).inside)


def countries_with(codes: Collection[str]) -> list[str]:
    """Those that list at least half of them, the one with the most first."""
    sample = sorted(codes)[:: len(codes) // _CODES_SAMPLED + 1]
    counts = Counter(
        country
        for country in sorted(postcodes.countries())
        for code in sample
        if (found := postcodes.located(code, country)) and found.is_exact
    )
    return [country for country, count in counts.most_common() if count * 2 >= len(sample)]


def _countries_of(site: Record) -> list[str]:
    """All that its row may mean. DE is Germany, unless the code is one of Delaware."""
    written = as_name(site.get("postcode"))
    countries = [postcodes.country_in(written)]
    for part in regions.parts_of(as_name(site.get("country")))[-1:]:
        named, provinces = regions.country_named(part), regions.provinces_named(part)
        if not named:
            countries += sorted((province[:2] for province in provinces), key="US".__ne__)
        elif f"US.{part.upper()}" in provinces and _is_in_state(written, part.upper(), named):
            countries.append("US")
        else:
            countries.append(named)
    return list(dict.fromkeys(filter(None, countries)))


def _is_in_state(postcode: str, state: str, country: str) -> bool:
    abroad = postcodes.located(postcode, country)
    found = None if abroad and abroad.is_exact else postcodes.located(postcode, "US")
    if not found or not found.is_exact:
        return False
    gaps = np.abs(gazetteer.positions() - np.array(found.position)[:, None]).sum(axis=0)
    nearest = (regions.rows_of(gazetteer.CITIES)[at] for at in gaps.argsort()[:_CITIES_NEARBY])
    return any(city[1:3] == ["US", state] for city in nearest)


def _nearest(cities: list[City], position: Position) -> City | None:
    return min(cities, key=lambda city: air_km(city.position, position), default=None)


def _at(found: Located, written: str, country: str) -> Placed:
    land = regions.names().get(country, country)
    if found.is_exact:
        return Placed(found.position, f"the postcode {found.code} in {land}")
    notice = (
        f'the postcode "{written}" is not known in {land}, so the site was put amid those that '
        f"start with {found.code}."
    )
    return Placed(found.position, f"the postcodes {found.code}… in {land}", notice)
