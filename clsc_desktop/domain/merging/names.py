"""Keeps apart the companies, sites, vehicles, recipes and items that share a name."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from clsc_desktop.domain.merging import spelling
from clsc_desktop.domain.merging.companies import Member, Names
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import renamed, with_each
from clsc_desktop.domain.network.roles import ROLES
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Record
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import listed

Renaming = dict[Member, dict[str, str]]
# As one partner, its profit on one company would hide its loss on another.
_NOBODY_NAMED = {role.default_owner for role in ROLES.values()}


def name_actors(members: Sequence[Member], dialogue: Dialogue) -> None:
    """A partner that several files name is one partner, but never a chain of another file."""
    wanted = {m: m.chains if len(m.chains) > 1 else [m.name] for m in members}
    clashing = _clashing(wanted.values())
    partners = {
        m: [a for a in roster.names_in(m.tables, "actor") if a not in m.chains] for m in members
    }
    names = Names(name for own in (*wanted.values(), *partners.values()) for name in own)
    chains: Renaming = {}
    for member, own in wanted.items():
        if len(own) == 1 and (not member.name or name_form(member.name) in clashing):
            message = "Each company needs a name of its own."
            remedy = f'Choose another than "{member.name}".' if member.name else "Type one."
            raise InputError.single("name_clash", message, remedy)
        new = (names.new(f"{c} ({member.name})") if name_form(c) in clashing else c for c in own)
        chains[member] = dict(zip(member.chains, new, strict=True))
    of_chains = Names(name for own in chains.values() for name in own.values())
    spelt, in_several = dict[str, str](), _clashing(partners.values())
    for member in members:
        mapping = chains[member].copy()
        for partner in partners[member]:
            form = name_form(partner)
            if partner in _NOBODY_NAMED and form in in_several:
                mapping[partner] = names.new(f"{partner} ({member.name})")
                continue
            if form not in spelt:
                spelt[form] = names.new(f"{partner} (partner)") if partner in of_chains else partner
            mapping[partner] = spelt[form]
        if schema.DEFAULT_CARRIER in of_chains:
            member.tables = with_each(member.tables, schema.VEHICLES, _with_carrier)
        member.tables = spelling.with_chains_named(member.tables, mapping)
        dialogue.renamed += [
            f"In the file of {member.title}, {old} is now called {new}."
            for old, new in mapping.items()
            if old not in (new, schema.ONLY_CHAIN)
        ]


def _with_carrier(vehicle: Record) -> Record:
    return {"owner": vehicle.get("owner", schema.DEFAULT_CARRIER)}


def keep_apart(
    members: Sequence[Member], kind: str, dialogue: Dialogue, also: Iterable[str] = ()
) -> Renaming:
    """Names of this kind that several files have. No new one is among `also`."""
    own = {member: roster.names_in(member.tables, kind) for member in members}
    taken = Names([*also, *(name for names in own.values() for name in names)])
    clashing = _clashing(own.values())
    renaming = with_company(own, lambda name: name_form(name) in clashing, taken, kind)
    for member, names in renaming.items():
        member.tables = renamed(member.tables, kind, names)
    tell_of(renaming, f"{kind.capitalize()}s that share a name", dialogue)
    return renaming


def with_company(
    own: dict[Member, list[str]], clashes: Callable[[str], bool], taken: Names, kind: str = ""
) -> Renaming:
    """For each name that clashes, the same with its company's name added."""
    return {
        member: {
            name: taken.new(f"{name} ({_company_of(member, kind, name)})")
            for name in names
            if clashes(name)
        }
        for member, names in own.items()
    }


def tell_of(renaming: Renaming, what: str, dialogue: Dialogue) -> None:
    pairs = sorted(pair for own in renaming.values() for pair in own.items())
    if pairs:
        dialogue.renamed.append(f"{what} are now {listed((new for _, new in pairs), most=12)}.")


def tell_of_twin_sites(members: Sequence[Member], dialogue: Dialogue) -> None:
    twins: dict[tuple[str, str], list[str]] = {}
    for member in members:
        sites = roster.sites_in(member.tables)
        for old, new in member.site_names.items():
            if sites[new].actor not in member.chains:
                twins.setdefault((name_form(old), sites[new].owner), []).append(new)
    dialogue.warnings += [
        f"{listed(names)} may be one site of {owner}. They stay apart, each on the terms of its "
        "file, so its capacity and fixed cost count for each. If it is one site, delete all but "
        "one in Sites."
        for (_, owner), names in twins.items()
        if len(names) > 1
    ]


def _clashing(names_by_file: Iterable[Iterable[str]]) -> set[str]:
    forms = Counter(form for names in names_by_file for form in set(map(name_form, names)))
    return {form for form, files in forms.items() if files > 1}


def _company_of(member: Member, kind: str, name: str) -> str:
    """In a file with several chains, a site goes by the one that runs it."""
    if kind == "site" and len(chains := member.chains) > 1:
        if (actor := roster.sites_in(member.tables)[name].actor) in chains:
            return actor
    return member.name
