"""Opens the companies' own sites to their allies."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.rows import rows_of, with_each
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, DEPOT, PROCESSOR, ROLES
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.text.parsing import name_form, parse_cell
from clsc_desktop.domain.text.wording import did_you_mean, listed

USUAL_ROLES = (DEPOT, COLLECTOR, CENTER, PROCESSOR)
NONE = "none"
SiteKey = tuple[int, str]  # The file's position, and the site's name in that file.


class Candidate(NamedTuple):
    """A chain's own site that can be shared."""

    key: SiteKey
    name: str
    chain: str
    role: str
    is_shared: bool


def candidates(
    members: Sequence[Member],
    files: Sequence[Tables],
    named: Collection[str] | None,
    ticks: Mapping[SiteKey, bool],
) -> list[Candidate]:
    """`named` are roles or sites. Without them, a file of several chains keeps its choices."""
    found, spellings = [], {}
    for number, (member, file) in enumerate(zip(members, files, strict=True)):
        sites = roster.sites_in(member.tables)
        for old, was in roster.sites_in(file).items():
            site = sites[name := member.site_names.get(old, old)]
            spellings[name] = {old, name}, {was.role, site.role}
            if site.chain and site.kind.owner_components:
                is_usual = site.role in USUAL_ROLES and len(member.chains) == 1
                found.append(Candidate((number, old), name, site.chain, site.role, is_usual))
    if named is not None:
        chosen = {name for text in named for name in _sites_meant(text, spellings)}
        found = [one._replace(is_shared=one.name in chosen) for one in found]
    return [one._replace(is_shared=ticks.get(one.key, one.is_shared)) for one in found]


def _sites_meant(text: str, sites: Mapping[str, tuple[set[str], set[str]]]) -> Iterator[str]:
    """`sites` has the names and the roles of each, before the merge and after."""
    shareable = [name for name, role in ROLES.items() if role.owner_components]
    role = parse_cell(schema.SITES.column("role"), text, None)
    by_name = [n for n, (names, _) in sites.items() if name_form(text) in map(name_form, names)]
    if any(sites[name][1].intersection(shareable) for name in by_name):
        yield from by_name
    elif role in shareable:
        yield from (name for name, (_, roles) in sites.items() if role in roles)
    elif by_name or role in ROLES:
        message = f'"{text}" cannot be shared, since plants and customers serve one company.'
        raise InputError.single("bad_option", message, "Make a shared factory a processor.")
    elif name_form(text) != NONE:
        usual = f"Name a site, or {listed([*shareable, NONE], 'or')}."
        remedy = did_you_mean(text, [*shareable, *sites], usual)
        raise InputError.single("bad_option", f'"{text}" is neither a role nor a site.', remedy)


def with_shared(tables: Tables, sites: Collection[str]) -> Tables:
    """Their chains go on running them, at the same cost and for no fee."""
    general = {
        (r["site"], r["part"]): r for r in rows_of(tables, schema.OFFERS) if "period" not in r
    }

    def opened(row: Record) -> Record:
        return {"chain": None, "owner": row["chain"]} if row["site"] in sites else {}

    def at_cost(row: Record) -> Record:
        """The price was a cost to the chain. From now on it pays that to itself."""
        terms = general.get((row["site"], row["part"]), {}) | row
        if row["site"] not in sites or row.keys().isdisjoint(("price", "unit_cost")):
            return {}
        return {"unit_cost": tidied(terms.get("price", 0.0) + terms.get("unit_cost", 0.0))}

    # At an own site nobody paid a fee. Beside other sites' fees, a blank would look like a slip.
    for table in (schema.FACILITIES, schema.PROCESSING):
        if tables.numbers(table, "fee"):
            tables = with_each(tables, table, lambda r: {"fee": 0.0} if r["site"] in sites else {})
    return with_each(with_each(tables, schema.SITES, opened), schema.OFFERS, at_cost)
