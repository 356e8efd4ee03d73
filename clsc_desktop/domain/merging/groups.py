"""Keeps each limit on the number of sites to the sites of its own file."""

from collections.abc import Sequence

from clsc_desktop.domain.merging.companies import Member, Names
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import rows_of, with_each, with_records
from clsc_desktop.domain.network.roles import FACILITY_ROLES, ROLES
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Record
from clsc_desktop.domain.text.wording import listed


def keep_limits_apart(members: Sequence[Member], dialogue: Dialogue) -> None:
    """Afterwards no limit goes by a role or a recipe, which other files' sites may have too."""
    own = {member: roster.names_in(member.tables, "group") for member in members}
    taken, new = Names(name for names in own.values() for name in names), []
    for member in members:
        foreign = Names(name for other in members if other is not member for name in own[other])
        new += _regroup(member, foreign, taken)
    if new:
        dialogue.renamed.append(
            f"So that each limit in Groups covers only its company's sites, they are now in the "
            f"groups {listed(new, most=12)}."
        )


def _regroup(member: Member, foreign: Names, taken: Names) -> list[str]:
    """Gives the new names."""
    tables = member.tables
    limits, recipes = rows_of(tables, schema.GROUPS), roster.names_in(tables, "recipe")
    named = [name for own in roster.groups_by_site(tables).values() for name in own]
    groups_of: dict[str, list[str]] = {}
    new_limits, new_names = [], []
    for group in dict.fromkeys([*named, *(row["group"] for row in limits)]):
        rows = [row for row in limits if row["group"] == group]
        sites = roster.members_of(tables, group)
        base = ROLES[group].plural if group in FACILITY_ROLES else group
        base = f"{group} sites" if group in recipes else base
        setters = _setters(member, rows, sites)
        is_kept = base == group and group not in foreign and ";" not in group and len(setters) == 1
        for chain in setters if sites else ():  # A group of no sites would be an unknown name.
            name = group
            if not is_kept:
                name = taken.new(f"{base} ({chain or member.name})".replace(";", ","))
                new_names.append(name)
            new_limits += [row | {"group": name, "chain": chain} for row in rows]
            for site in sites:
                groups_of.setdefault(site, []).append(name)
    tables = with_each(
        tables,
        schema.SITES,
        lambda row: {"group": "; ".join(groups_of.get(row["site"], ())) or None},
    )
    member.tables = with_records(tables, schema.GROUPS, new_limits)
    return new_names


def _setters(member: Member, limits: list[Record], members: Sequence[str]) -> list[str | None]:
    """The chains in whose name a group's limits hold. Each gets a copy."""
    chains, sites = member.chains, roster.sites_in(member.tables)
    if stated := next((row["chain"] for row in limits if "chain" in row), None):
        return [stated]
    # A least number of a partner's sites would otherwise bind a newcomer, even when it is alone.
    binds_others = any(row.get("min_open") for row in limits) and any(
        sites[name].actor not in chains for name in members
    )
    return [*chains] if len(chains) == 1 or binds_others else [None]
