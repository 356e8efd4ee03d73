"""Checks of who runs each site, and of the rules on opening them."""

from collections.abc import Iterator
from functools import partial

from clsc_desktop.domain.network.roles import CUSTOMER, FACILITY_ROLES, ROLES
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed

# The columns of Sites that only some roles have.
_ONLY_FOR = {"single_source": (CUSTOMER,), "max_distance": (CUSTOMER,), "existing": FACILITY_ROLES}


def site_membership(tables: Tables) -> Iterator[Problem]:
    sites = roster.sites_in(tables)
    for i, row in tables.records(schema.SITES):
        name, at = row.get("site"), partial(Place, "Sites", i)
        site = sites.get(str(name))
        if site is None or not site.role:
            continue
        if not site.actor:
            message = f"{name} is a {site.role} with no chain, and there are several."
            can_be_shared = bool(site.kind.owner_components)
            remedy = (
                "Name its chain, or an owner to share it." if can_be_shared else "Name its chain."
            )
            yield Problem("chain_missing", message, remedy, at("chain"))
        elif site.chain and row.get("owner", site.chain) != site.chain:
            message = f"{name} belongs to {site.chain}, so its owner plays no part."
            remedy = "Clear the owner."
            if "chain" in row and site.kind.owner_components:
                remedy = "Clear the owner, or clear the chain to share the site among all chains."
            yield Problem("owner_ignored", message, remedy, at("owner"), is_error=False)


def coordinates(tables: Tables) -> Iterator[Problem]:
    for i, site in tables.records(schema.SITES):
        if ("latitude" in site) != ("longitude" in site):
            missing = "longitude" if "latitude" in site else "latitude"
            message = f"{site.get('site', 'The site')} has no {missing}."
            remedy = "Give both coordinates, or neither."
            yield Problem("half_coordinates", message, remedy, Place("Sites", i, missing))


def cells_of_other_roles(tables: Tables) -> Iterator[Problem]:
    for i, site in tables.records(schema.SITES):
        for column, roles in _ONLY_FOR.items():
            is_set = site.get(column, "no") not in ("no", UNLIMITED)
            if is_set and site.get("role") in ROLES and site["role"] not in roles:
                holders = listed(ROLES[role].plural for role in roles)
                message = f'"{column}" is only for {holders}, so this is ignored.'
                place = Place("Sites", i, column)
                yield Problem("ignored_cell", message, "Clear the cell.", place, is_error=False)
    sites = roster.sites_in(tables)
    for table in (schema.FACILITIES, schema.PROCESSING):
        for i, row in tables.records(table):
            if row.get("fee") and row.get("site") in sites and sites[row["site"]].chain:
                message = f"{row['site']} is a chain's own, so nobody pays this fee."
                remedy = "Move it to unit_cost, or give the site an owner and no chain."
                place = Place(table.name, i, "fee")
                yield Problem("ignored_cell", message, remedy, place, is_error=False)


def groups(tables: Tables) -> Iterator[Problem]:
    known = roster.names_in(tables, "group")
    rows = list(tables.records(schema.GROUPS))
    general = {row.get("group"): row for _, row in rows if "period" not in row}
    for i, own in rows:
        at, name = partial(Place, "Groups", i), own.get("group")
        row = schema.GROUPS.defaults | general.get(name, {}) | own
        least, most = row["min_open"], row["max_open"]
        if name not in known or not (isinstance(least, float) and isinstance(most, float)):
            continue
        size = len(roster.members_of(tables, str(name)))
        if "max_open" in own and most < UNLIMITED and not most.is_integer():
            yield Problem(
                "not_whole", f"The max_open is {most:g}.", "Type a whole number.", at("max_open")
            )
        elif least > most:
            message = f"The min_open of {name} is {least:g}, above its max_open of {most:g}."
            column = "min_open" if "min_open" in own else "max_open"
            yield Problem(
                "reversed_limits", message, "Lower min_open, or raise max_open.", at(column)
            )
        elif not size and not least:
            message, remedy = f"No facility is in the group {name}.", "Fill in group in Sites."
            yield Problem("empty_group", message, remedy, at("group"), is_error=False)


CHECKS = (site_membership, coordinates, cells_of_other_roles, groups)
