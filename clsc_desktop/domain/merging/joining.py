"""Puts the files' rows together, once no two of them have the same key by accident."""

from collections.abc import Mapping, Sequence

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.rows import with_added
from clsc_desktop.domain.network.roles import PLANT
from clsc_desktop.domain.tables import editing, items, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Row, Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.variation.uncertainty import with_ranges_widened

_WISHES = (schema.PRIORITIES, schema.GOALS, schema.UNCERTAINTY)


def joined(members: Sequence[Member], dialogue: Dialogue) -> Tables:
    tables = members[0].tables
    for table in schema.TABLES.values():
        if table in _WISHES:
            tables = tables.with_rows(table, _first_of_each(members, table, dialogue))
        elif table is not schema.SETTINGS:
            for member in members[1:]:  # Items, periods and borrowed recipes stand in several.
                tables = editing.merged(tables, table, member.tables[table])
    chains = [chain for member in members for chain in member.chains]
    tables = tables.with_setting("name", listed(chains, most=4))
    tables = tables.with_setting("format", float(schema.FORMAT_VERSION))
    made = {c: own for m in members for c, own in items.made_by_plants(m.tables).items()}
    tables = with_ranges_widened(with_plants_making(tables, made))
    _tell_of_ranges(members, tables, dialogue)
    return tables


def with_plants_making(tables: Tables, made: Mapping[str, Sequence[str]]) -> Tables:
    """Without Parts, another company's recipe that puts out a product would end their making it."""
    now, specialised = (
        items.made_by_plants(tables),
        roster.distinct(tables, schema.PRODUCTION, "plant"),
    )
    rows = (
        {"plant": name, "product": product, "unit_cost": 0.0}
        for name, site in roster.sites_in(tables).items()
        if site.role == PLANT and name not in specialised
        if not set(made[site.chain]) <= set(now[site.chain])
        for product in made[site.chain]
    )
    return with_added(tables, schema.PRODUCTION, rows)


def _first_of_each(members: Sequence[Member], table: Table, dialogue: Dialogue) -> list[Row]:
    first: dict[editing.RowKey, Row] = {}
    for member in members:
        left_out = []
        for row in member.tables[table]:
            key = editing.key_of(table, row)
            if first.setdefault(key, row) != row:
                figures = " and ".join(f"{c:g}" for c in row[len(key) :] if isinstance(c, float))
                left_out.append(f"{figures or 'nothing'} for {', '.join(map(str, key))}")
        if left_out:
            dialogue.warnings.append(
                f"In {table.name}, {member.title} gives {listed(left_out)}. An earlier file "
                f"differs, and its figures hold. Change them in {table.name} if need be."
            )
    return list(first.values())


def _tell_of_ranges(members: Sequence[Member], tables: Tables, dialogue: Dialogue) -> None:
    own = [roster.distinct(member.tables, schema.UNCERTAINTY, "input") for member in members]
    kept = roster.distinct(tables, schema.UNCERTAINTY, "input")
    if for_all := [n for n in kept if not n.startswith("demand:") and not all(n in o for o in own)]:
        dialogue.assumed.append(
            f"The ranges of {listed(for_all)} in Uncertainty now hold for all companies."
        )
    if lost := sorted({name for names in own for name in names} - set(kept)):
        dialogue.warnings.append(
            f"The range of {listed(lost)} is left out, since each customer now has its own limit "
            "in Sites."
        )
