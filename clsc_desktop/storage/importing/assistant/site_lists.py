"""Proposals for a list with a row for each site."""

import re
from collections.abc import Callable, Iterator

from clsc_desktop.domain.network.roles import CUSTOMER, SUPPLIER
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import figure_in, guessed_columns, role_in
from clsc_desktop.storage.importing.assistant.mapping import ONLY_PART, RangeMapping, mapping_of
from clsc_desktop.storage.importing.finding.leftovers import is_code
from clsc_desktop.storage.importing.finding.newer import older


def site_list_mappings(
    block: Block, uses_of: Callable[[Block, int], int]
) -> Iterator[RangeMapping]:
    """One list may give the sites, and their demand or their capacities too."""
    place = guessed_columns(block, schema.SITES)

    def fitness(at: int) -> tuple[int, bool, bool]:
        is_headed = place[at] == "site" if at in place else bool(role_in([block.headers[at]]))
        is_other = place.get(at, "site") not in ("site", "city")
        return -is_other, uses_of(block, at) > 0 and (is_headed or at not in place), is_headed

    names = max(block.name_columns, key=fitness, default=None)
    if names is None:
        return
    role = "" if "role" in place.values() else role_in([block.headers[names], *block.labels])
    place = {at: name for at, name in place.items() if name != "site"} | {names: "site"}
    figures = {
        at: figure_in([block.headers[at]])
        for at in block.number_columns
        if at not in place and not is_code(block.headers[at])
    }
    if list(figures.values()) == [""]:
        usual = "demand" if role == CUSTOMER and len(block.headers) == 2 else ""
        figures = dict.fromkeys(figures, figure_in(block.labels) or usual)
    found = [m for table in _tables_for(role) if (m := _figures_list(block, table, names, figures))]
    is_register = len(set(block.column(names))) == len(block.column(names))  # And no order lines.
    has_positions = any(re.search("(?i)coord|gps", text) for text in block.headers.values())
    if is_register and (role or len(place) > 1 or has_positions):
        constants = {"role": role} if role else {}
        yield mapping_of(block, schema.SITES, columns=place, constants=constants)
    yield from found


def _tables_for(role: str) -> tuple[Table, ...]:
    if not role:
        return schema.DEMAND, schema.FACILITIES
    return ({CUSTOMER: schema.DEMAND, SUPPLIER: schema.OFFERS}.get(role, schema.FACILITIES),)


def _figures_list(
    block: Block, table: Table, names: int, figures: dict[int, str]
) -> RangeMapping | None:
    key = table.key[0]
    guessed = guessed_columns(block, table)
    columns = {at: name for at, name in guessed.items() if name != key and at != names}
    names_of_old = {column.name for column in older(table.columns)}
    for at, figure in figures.items():
        name = "price" if table is schema.OFFERS and figure == "unit_cost" else figure
        if at not in columns and name in names_of_old and name not in columns.values():
            columns[at] = name
    if "demand" not in columns.values():
        columns = {at: name for at, name in columns.items() if name not in schema.DEMAND_ENDS}
    if table is schema.DEMAND and "period" not in columns.values() and block.date_columns:
        columns[block.date_columns[-1]] = "period"
    if set(columns.values()) & names_of_old <= {*table.key, "status"}:
        periods = [at for at in figures if looks_like_period(block.headers[at])]
        if table is not schema.DEMAND or not periods or names != block.area.left:
            return None
        return mapping_of(block, table, matrix=(key, "period", "demand"))
    lacks_part = table is schema.OFFERS and "part" not in columns.values()
    constants = {"part": ONLY_PART} if lacks_part else {}
    return mapping_of(block, table, columns={names: key, **columns}, constants=constants)
