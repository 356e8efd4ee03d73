"""Creates the sites that the data names, with roles from how they are used."""

import re
from collections.abc import Iterator

from clsc_desktop.domain.network.roles import (
    CENTER,
    COLLECTOR,
    CUSTOMER,
    DEPOT,
    PLANT,
    PROCESSOR,
    SUPPLIER,
)
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import closest, listed
from clsc_desktop.storage.importing.assistant.assembling.returns import number_in
from clsc_desktop.storage.importing.assistant.labels import is_akin, role_of_kind
from clsc_desktop.storage.importing.assistant.mapping import BESIDE, VARIANT
from clsc_desktop.storage.importing.finding.layout import RawCell, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in

_FACILITY = "facility"  # A plant or a depot, until the lanes tell.
_ROLE_IN = {"Demand": CUSTOMER, "Offers": SUPPLIER, "Processing": PROCESSOR, "Outlets": PROCESSOR,
            "Facilities": _FACILITY, "Stock": PLANT,
            "Production": PLANT, "Depot stock": DEPOT}  # fmt: skip
_MOST_MISSPELT = 30
_Origins = dict[str, list[RawRow]]


def add_sites(origins: _Origins, base: Tables, report: Report) -> dict[str, str]:
    """Completes `origins`: a row of Sites with a role for each name, and one name for each site.

    Returns the file's own word for each site's kind.
    """
    kinds = {row.name("site"): row.name("role") for row in origins.get("Sites", [])}
    sites = _Sites(origins, base, report)
    sites.name_the_pairs()
    sites.take_roles_from_steps()
    sites.take_roles_from_tables()
    sites.place_expansions()
    sites.tell_steps_apart()
    sites.find_takers_of_returns()
    sites.take_roles_from_lanes()
    sites.warn_of_misspellings()
    sites.write_out()
    return kinds


class _Sites:
    def __init__(self, origins: _Origins, base: Tables, report: Report) -> None:
        self._origins, self._report = origins, report
        self._old = {name_form(name): site.role for name, site in roster.sites_in(base).items()}
        self._spellings = spellings_in(base, "site")
        self._roles = dict(self._old)  # All by their folded names.
        self._rows: dict[str, RawRow] = {}
        self._stands_for: dict[str, dict[str, None]] = {}  # "USA" for "USA Low" and "USA High".
        self._repeated: list[RawRow] = []
        self._beside: dict[str, str] = {}  # "lyon expansion" is beside "Lyon".

    def name_the_pairs(self) -> None:
        for name, rows in self._origins.items():
            key = schema.TABLES[name].key[0]
            for row in (row for row in rows if VARIANT in row.cells):
                place, site = row.name(key), f"{row.name(key)} {row.name(VARIANT)}"
                self._stands_for.setdefault(name_form(place), {})[site] = None
                del row.cells[VARIANT]
                row.put(key, site)
                self._declare(row, key, _ROLE_IN.get(name, "")).put("group", place)
        for row in (row for row in self._origins.get("Facilities", []) if BESIDE in row.cells):
            place, site = row.name("site"), f"{row.name('site')} {row.name(BESIDE)}"
            self._beside[name_form(site)] = place
            del row.cells[BESIDE]
            row.put("site", site)

    def take_roles_from_steps(self) -> None:
        """A "Granulator" or "Granulation plant" is a processor, if there is a step Granulating."""
        steps = {row.name("recipe") for row in self._origins.get("Recipes", [])}
        # A longer name may hold the goods too, and a "Tyre plant" does no "Tyre shredding".
        verbs = {step for step in steps if " " not in step}
        for row in self._origins.get("Sites", []) if steps else ():
            kind, role = row.name("role"), _role_of(row)
            fitting = verbs if role == PLANT and " " in kind else () if role else steps
            if any(is_akin(kind, step) or name_form(kind) == name_form(step) for step in fitting):
                row.put("role", PROCESSOR)

    def take_roles_from_tables(self) -> None:
        listed_sites = self._origins.get("Sites", [])
        customers = {self._key(row, "customer") for row in self._origins.get("Demand", [])}
        customers |= {self._key(row, "site") for row in listed_sites if _role_of(row) == CUSTOMER}
        customers -= {key for key, role in self._old.items() if role != CUSTOMER}
        customers |= {key for key, role in self._old.items() if role == CUSTOMER}
        for row in listed_sites:
            role = _role_of(row)
            if role and role != CUSTOMER and self._key(row, "site") in customers:
                self._set_apart(row, "site", role)
            if (key := self._key(row, "site")) in self._rows:
                self._repeated.append(row)
            self._rows.setdefault(key, row)
            self._roles[key] = role or self._roles.get(key, "")
        for name, role in _ROLE_IN.items():
            column, rows = schema.TABLES[name].key[0], list[RawRow]()
            for row in self._origins.get(name, []):
                key = self._key(row, column)
                if role != CUSTOMER and key in customers and key not in self._stands_for:
                    self._set_apart(row, column, PLANT if role == _FACILITY else role)
                rows += self._expanded(row, column) if role != CUSTOMER else [row]
            for row in rows:
                self._declare(row, column, role)
            if rows:
                self._origins[name] = rows

    def place_expansions(self) -> None:
        """Each has the role, the position and the lanes of the site that it is beside."""
        for key, place in self._beside.items():
            twin = next(iter(self._stands_for.setdefault(name_form(place), {place: None})))
            self._stands_for[name_form(place)][self._rows[key].name("site")] = None
            self._roles[key] = self._roles.get(name_form(twin), _FACILITY)
            if its := self._rows.get(name_form(twin)):
                self._rows[key] = its._replace(cells=its.cells | self._rows[key].cells)

    def tell_steps_apart(self) -> None:
        """Beside processors, "Collection" and "Recycler" are single steps, and no centers."""
        sellers = {self._key(row, "site") for row in self._origins.get("Offers", [])}
        for row in self._origins.get("Sites", []) if PROCESSOR in self._roles.values() else ():
            role = {"collection": COLLECTOR, "recycler": PROCESSOR}.get(row.name("role").casefold())
            if role and self._key(row, "site") not in sellers:
                self._roles[self._key(row, "site")] = role

    def find_takers_of_returns(self) -> None:
        """Returns need somewhere to go. Sites of no stated kind may be there for just that."""
        demand = self._origins.get("Demand", [])
        returning = [row for row in demand if number_in(row, "prior_returns")]
        if not returning or {COLLECTOR, CENTER, PROCESSOR} & set(self._roles.values()):
            return
        unknown = [key for key, role in self._roles.items() if role in ("", _FACILITY)]
        has_source = PLANT in self._roles.values()
        if unknown and self._take_returns(unknown, has_source):
            self._roles |= dict.fromkeys(unknown, CENTER)
            unread: tuple[str, ...] = () if has_source else ("demand", *schema.DEMAND_ENDS, "price")
        else:
            unread = ("prior_returns",)
            where = returning[0].where("prior_returns")
            self._report.warn(f"{where}: the returns were not read, since no site takes them.")
        for row in demand:
            for name in unread:
                row.cells.pop(name, None)

    def _take_returns(self, sites: list[str], has_source: bool) -> bool:
        demand, names = (
            self._origins["Demand"],
            listed(self._rows[key].name("site") for key in sites),
        )
        sold, back = (sum(number_in(row, n) for row in demand) for n in ("demand", "prior_returns"))
        own = (
            row for row in self._origins.get("Facilities", []) if self._key(row, "site") in sites
        )
        room = sum(number_in(row, "capacity") for row in own)
        if not sold:
            return True
        if not has_source and back <= room < sold:
            self._report.assume(
                f"{names} take in the returns, since they are too small for the sales. "
                "The sales were not read."
            )
            return True
        options = (
            Option("returns", "They take in the returns"),
            Option("supply", "They supply the customers"),
        )
        where, edit = self._rows[sites[0]].where(), 'Add a column "Type" with center or plant.'
        question = Question(where, f"What do {names} do?", options, edit, "Sites")
        return self._report.ask(question) == "returns"

    def take_roles_from_lanes(self) -> None:
        lanes = self._origins.get("Lanes", [])
        has_sources = any(role not in ("", CUSTOMER) for role in self._roles.values())
        for row in lanes if not has_sources else ():
            if self._is_customer(row, "origin"):
                self._set_apart(row, "origin", PLANT)
        starts = [start for row in lanes for start in self._expanded(row, "origin")]
        lanes = []
        for row in starts:
            is_delivery = self._is_customer(row, "destination")
            lanes += [row] if is_delivery else self._expanded(row, "destination")
        if lanes:
            self._origins["Lanes"] = lanes
        for row in (*lanes, *self._origins.get("History", ())):
            self._declare(row, "origin", "")
            self._declare(row, "destination", "")
        pairs = {
            (self._key(row, "origin"), self._key(row, "destination"))
            for row in (*lanes, *self._origins.get("History", ()))
        }
        one_way = {(start, end) for start, end in pairs if (end, start) not in pairs}
        senders = {start for start, _ in one_way}
        not_feeding = (SUPPLIER, CUSTOMER, "center", PROCESSOR)
        fed = {end for start, end in one_way if self._roles.get(start) not in not_feeding}
        for key, role in self._roles.items():
            if role == _FACILITY or (not role and key in senders):
                self._roles[key] = DEPOT if key in fed else PLANT
            elif not role:
                self._roles[key] = CUSTOMER

    def warn_of_misspellings(self) -> None:
        """A name that only its own sheet has, where it lacks a like one of another sheet."""
        for table in _ROLE_IN:
            column, rows = schema.TABLES[table].key[0], self._origins.get(table, [])
            used = {self._key(row, column): row for row in rows}
            missed = [row.name("site") for key, row in self._rows.items() if key not in used]
            homes = {key: row.grid for key, row in self._rows.items()}
            new = [row for key, row in used.items() if homes.get(key) is row.grid]
            for row in new if len(new) <= _MOST_MISSPELT else ():
                name, digits = row.name(column), re.findall(r"\d+", row.name(column))
                alike = (other for other in missed if re.findall(r"\d+", other) == digits)
                if meant := closest(name, alike, cutoff=0.88):
                    self._report.warn(
                        f'{row.where(column)}: "{name}" is not in the list of sites, so it is a '
                        f'new one. If "{meant}" is meant, correct the cell.'
                    )

    def write_out(self) -> None:
        new_roles = {key: role for key, role in self._roles.items() if key not in self._old}
        depots = [key for key, role in new_roles.items() if role == DEPOT]
        names, roles = (
            listed(self._rows[key].name("site") for key in depots),
            {*self._roles.values()},
        )
        if depots and PLANT not in roles:
            # Only a plant takes parts, whether they are bought or recovered.
            if roles & {SUPPLIER, CENTER, PROCESSOR} and "History" not in self._origins:
                self._roles |= dict.fromkeys(depots, PLANT)
                consequence = ", as at a plant."
            else:
                consequence = ". Inbound freight is not counted."
            self._report.assume(f"No plant supplies {names}, so goods start there{consequence}")
        for row in (*self._rows.values(), *self._repeated):
            key = self._key(row, "site")
            if self._roles.get(key) and (_role_of(row) or not row.name("role")):
                row.put("role", self._roles[key])
        if self._rows:
            self._origins["Sites"] = [*self._rows.values(), *self._repeated]

    def _key(self, row: RawRow, column: str) -> str:
        name = row.name(column)
        return name_form(self._spellings.find(name) or name)

    def _is_customer(self, row: RawRow, column: str) -> bool:
        return self._roles.get(self._key(row, column)) == CUSTOMER

    def _declare(self, row: RawRow, column: str, role: str) -> RawRow:
        key = self._key(row, column)
        cell = row.cells.get(column) or RawCell(None, row.line, 0)
        site = RawRow(row.grid, {"site": cell}, part=-1)
        if not key:
            return site
        self._roles[key] = self._roles.get(key) or role
        return site if key in self._old else self._rows.setdefault(key, site)

    def _set_apart(self, row: RawRow, column: str, role: str) -> None:
        """One place with a customer and a plant is two sites."""
        place = row.name(column)
        site = f"{place} {role}"
        self._stands_for.setdefault(name_form(place), {})[site] = None
        self._roles.setdefault(name_form(site), "")
        row.put(column, site)
        self._report.note(f'A {role} that has a customer\'s name is called "… {role}".')
        if (twin := self._rows.get(name_form(place))) and "role" not in row.cells:
            cells = {name: cell for name, cell in twin.cells.items() if name != "role"}
            self._rows.setdefault(name_form(site), twin._replace(cells=cells)).put("site", site)

    def _expanded(self, row: RawRow, column: str) -> Iterator[RawRow]:
        for site in self._stands_for.get(name_form(row.name(column))) or [row.name(column)]:
            copy = row._replace(cells=dict(row.cells))
            if site != row.name(column):
                copy.put(column, site)
            yield copy


def _role_of(row: RawRow) -> str:
    return role_of_kind(row.name("role"))
