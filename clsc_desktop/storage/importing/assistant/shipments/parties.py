"""Who is at the ends of the lines: a customer, which is a name at a place, or a company's site."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from clsc_desktop.domain.network.roles import CUSTOMER, DEPOT, PLANT, SUPPLIER
from clsc_desktop.domain.tables import roster
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage import gazetteer
from clsc_desktop.storage.importing.assistant.labels import role_in, role_of_kind
from clsc_desktop.storage.importing.assistant.shipments.fields import PLACE
from clsc_desktop.storage.importing.assistant.shipments.listing import Listing
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow
from clsc_desktop.storage.importing.questions import Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import plain_form
from clsc_desktop.storage.regions import name_key

_OWN_ROLES = (PLANT, DEPOT, SUPPLIER)
_AS_THE_PAYER = re.compile(r"(?i)[-–—]*|(same|idem|ditto|dito)( as .*)?")


class Party(NamedTuple):
    """One end of a line, as it is written."""

    name: str
    code: str = ""
    payer: str = ""
    city: str = ""
    postcode: str = ""
    state: str = ""
    country: str = ""
    latitude: str = ""
    longitude: str = ""

    @property
    def spot(self) -> str:
        position = self.latitude and f"{self.latitude}, {self.longitude}"
        return name_key(self.postcode).lstrip("0") or name_key(self.city) or position

    @property
    def region(self) -> str:
        return self.state or self.country


class Seen(NamedTuple):
    """Where a party first stands."""

    listing: Listing
    row: int
    is_origin: bool

    def cell(self, field: str, value: object) -> RawCell:
        if self.is_origin:
            field = f"origin_{field}" if f"origin_{field}" in self.listing.at else "origin"
        elif field not in self.listing.at:
            field = "customer"
        return RawCell(value, self.row, self.listing.column(field))


@dataclass(eq=False)
class End:
    name: str
    role: str
    party: Party
    seen: Seen
    has_shipped: bool = False


class _Listed(NamedTuple):
    name: str
    role: str
    is_placed: bool


class Parties:
    def __init__(self, base: Tables, report: Report) -> None:
        self._report, self._listed = report, _listed_sites(base, report)
        self.origins: dict[Party, End] = {}
        self.destinations: dict[Party, End] = {}

    def settle(
        self,
        moved: Mapping[tuple[Party, Party], float],
        origins: Mapping[Party, Seen],
        destinations: Mapping[Party, Seen],
    ) -> None:
        """`moved` is the amount from each origin to each destination."""
        keys = {party: plain_form(self._name_of(party)) for party in (*origins, *destinations)}
        flows, received = Counter[tuple[str, str]](), Counter[Party]()
        for (origin, destination), amount in moved.items():
            flows[keys[origin], keys[destination]] += round(abs(amount)) + 1
            received[destination] += round(abs(amount)) + 1
        own: dict[str, End] = {}
        senders = self._own_senders(flows, {keys[party]: party for party in origins})
        for party, seen in origins.items():
            if (key := keys[party]) in senders:
                name = self._name_of(party)
                own.setdefault(key, End(name, self._role_of(name, seen), party, seen))
        # Where Hamburg ships to Hamburg, the destinations are towns and not the company's sites.
        are_towns = any(a == b and gazetteer.cities_named(a).inside for a, b in flows)
        by_name = defaultdict[str, list[Party]](list)
        for party in sorted(destinations, key=lambda party: -received[party]):
            key, known = keys[party], self._listed.get(keys[party])
            is_own = key in own or (known is not None and known.role != CUSTOMER and known.role)
            if is_own and not are_towns:
                role = known.role if known else DEPOT
                end = End(self._name_of(party), role, party, destinations[party])
                self.destinations[party] = own.setdefault(key, end)
            else:
                by_name[f"{key} {CUSTOMER}" if is_own else key].append(party)
        for key, parties in by_name.items():
            self._add_customers(parties, destinations, is_apart=key != keys[parties[0]])
        for party in (party for party in origins if keys[party]):
            key = keys[party]
            self.origins[party] = own.get(key) or self.destinations[by_name[key][0]]
        shared = [p for p in by_name.values() if len({self.destinations[one] for one in p}) > 1]
        if shared:
            example = listed(
                dict.fromkeys(self.destinations[one].name for one in shared[0]), most=3
            )
            self._report.assume(
                f"One name at several places is several customers, such as {example}. That holds "
                f"for {counted(len(shared), 'name')}."
            )

    def site_rows(self, ends: list[End]) -> list[RawRow]:
        are_placed = any(end.party.spot or self._is_listed_with_place(end) for end in ends)
        rows = []
        for end in sorted(ends, key=lambda end: end.role == CUSTOMER):
            cells = {"site": end.name, "role": end.role}
            cells |= {"existing": "yes"} if end.has_shipped and end.role != SUPPLIER else {}
            if not self._is_listed_with_place(end):
                party = end.party
                if not party.spot and end.role != CUSTOMER and are_placed:
                    party = self._sought(end)
                place = dict(zip(PLACE, party[3:], strict=True))
                place["country"] = ", ".join(filter(None, (place.pop("state"), party.country)))
                cells |= {field: text for field, text in place.items() if text}
            raw = {field: end.seen.cell(field, text) for field, text in cells.items()}
            rows.append(RawRow(end.seen.listing.grid, raw))
        return rows

    def _is_listed_with_place(self, end: End) -> bool:
        return (known := self._listed.get(plain_form(end.name))) is not None and known.is_placed

    def _sought(self, end: End) -> Party:
        """A site of the company's own, in the town that it is named after."""
        if cities := gazetteer.cities_in(end.name).inside:
            return end.party._replace(city=cities[0].name)
        if "Lanes" in self._report.origins:  # They may make a position needless.
            return end.party
        where = end.seen.listing.where("origin", end.seen.row)
        text = f'Where is "{end.name}"? Give its town or postcode, such as "34117 Kassel, DE".'
        edit = "Add a sheet that lists the warehouses with their cities."
        question = Question(where, text, (), edit, "Sites", takes_text=True)
        answer = self._report.ask(question)
        if self._report.is_open(question):
            return end.party
        town, _, country = answer.partition(",")
        code = " ".join(word for word in town.split() if re.search(r"\d", word))
        city = " ".join(word for word in town.split() if not re.search(r"\d", word))
        return end.party._replace(city=city, postcode=code, country=country.strip())

    def _name_of(self, party: Party) -> str:
        """As another list has it, where one does."""
        name = party.payer if _AS_THE_PAYER.fullmatch(party.name) else party.name
        aliases = self._report.aliases.get("site", {})
        for form in map(plain_form, filter(None, (party.code, name))):
            if form in self._listed:
                return self._listed[form].name
            if len(aliases.get(form, ())) == 1:
                return min(aliases[form])
        return name or party.code or party.city or party.postcode

    def _role_of(self, name: str, seen: Seen) -> str:
        known = self._listed.get(plain_form(name))
        said = (role_in([name]), role_in([seen.listing.header("origin")]))
        return (known and known.role) or next((r for r in said if r in _OWN_ROLES), DEPOT)

    def _own_senders(self, flows: Counter[tuple[str, str]], senders: dict[str, Party]) -> set[str]:
        """All but the customers, which only send back a part of what they got."""
        customers = {key for key in senders if not key or role_in([key]) not in _OWN_ROLES}
        customers -= {key for key, known in self._listed.items() if known.role != CUSTOMER}
        customers -= {a for (a, b), sent in flows.items() if (a and sent > flows[b, a]) or a == b}
        return senders.keys() - customers - {""}

    def _add_customers(
        self, parties: list[Party], seen: Mapping[Party, Seen], is_apart: bool
    ) -> None:
        """Of one name, the largest first. A line with no place is the largest's."""
        name = self._name_of(parties[0]) + (f" {CUSTOMER}" if is_apart else "")
        has_spots = any(party.spot for party in parties)
        by_town = {name_key(p.city): p.spot for p in reversed(parties) if p.postcode}

        regions = defaultdict[str, set[str]](set)
        for party in (party for party in parties if party.spot and party.region):
            regions[party.spot].add(name_key(party.region))

        def spot(party: Party) -> str:
            if not has_spots:
                return plain_form(party.code)
            if len(regions[party.spot]) > 1:  # Springfield is in several states.
                return f"{party.spot} {name_key(party.region)}"
            return party.spot if party.postcode else by_town.get(party.spot, party.spot)

        firsts: dict[str, Party] = {}
        for party in sorted(parties, key=lambda party: not party.postcode):
            if spot(party):
                firsts.setdefault(spot(party), party)
        towns, ends = Counter(name_key(party.city) for party in firsts.values()), {}
        for key, party in (firsts or {"": parties[0]}).items():
            is_plain = party.city and towns[name_key(party.city)] == 1
            mark = party.city if is_plain else f"{party.postcode} {party.city}".strip()
            if len(regions[party.spot]) > 1:
                mark = f"{mark}, {party.region}"
            own = f"{name} ({mark or party.code or key})" if len(firsts) > 1 else name
            ends[key] = End(own, CUSTOMER, party, seen[party])
        for party in parties:
            self.destinations[party] = ends.get(spot(party)) or next(iter(ends.values()))


def _listed_sites(base: Tables, report: Report) -> dict[str, _Listed]:
    """Those of the open network and of the other ranges."""
    found = {
        plain_form(name): _Listed(name, site.role, site.position is not None)
        for name, site in roster.sites_in(base).items()
    }
    for row in report.origins.get("Sites", ()):
        name, is_placed = row.name("site"), any(map(row.name, ("city", "postcode", "latitude")))
        old = found.get(plain_form(name), _Listed(name, "", False))
        role = role_of_kind(row.name("role")) or old.role
        found[plain_form(name)] = _Listed(name, role, is_placed or old.is_placed)
    for row in report.origins.get("Facilities", ()):
        found.setdefault(plain_form(row.name("site")), _Listed(row.name("site"), "", False))
    return found
