"""Proposals for a list with a row for each site, or for each line of an order."""

from collections.abc import Callable, Iterator

from clsc_desktop.domain.network.roles import CUSTOMER, SUPPLIER
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.units import is_count, is_mass
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import (
    ITEM_WORDS,
    figure_in,
    is_money,
    may_be_a_tally,
    role_in,
    says,
    spaced,
)
from clsc_desktop.storage.importing.assistant.mapping import ONLY_PART, RangeMapping, mapping_of
from clsc_desktop.storage.importing.assistant.proposing.columns import (
    ADDED,
    guessed_columns,
    likeliest_columns,
)
from clsc_desktop.storage.importing.finding.leftovers import is_code
from clsc_desktop.storage.importing.finding.newer import older
from clsc_desktop.storage.sheets.grid import MOST_ROWS

_NO_SITES = rf"{ITEM_WORDS}|description|carrier|mode|service|parameters?|steps?|process|currency"
_MOST_PRODUCTS = 20  # An order list with more is summed as one product.


def is_order_list(block: Block) -> bool:
    """Lines with a customer, an amount, and a number or a date of their own."""
    headers = [block.headers[at] for at in block.name_columns]
    has_customer = any(role_in([text]) == CUSTOMER for text in headers)
    has_number = any(says("order|invoice|delivery|shipment", h) and is_code(spaced(h))
                     for h in block.headers.values())  # fmt: skip
    has_amount = "demand" in guessed_columns(block, schema.DEMAND).values()
    return has_customer and has_amount and (has_number or bool(block.date_columns))


def site_list_mappings(
    block: Block, uses_of: Callable[[Block, int], int]
) -> Iterator[RangeMapping]:
    """One list may give the sites, and their demand or their capacities too."""
    place, is_orders = guessed_columns(block, schema.SITES), is_order_list(block)
    names = _names_column(block, place, uses_of, is_orders)
    if names is None:
        return
    role = "" if "role" in place.values() else role_in([block.headers[names], *block.labels])
    place = {at: name for at, name in place.items() if name != "site"} | {names: "site"}
    tables = _tables_for(role)
    if "role" in place.values():
        tables += (schema.OFFERS,) if _has_part(block) else ()
    found = [m for table in tables if (m := _figures_list(block, table, place, role))]
    has_positions = says(r"coord\w*|gps", *block.headers.values())
    is_register = len(set(block.column(names))) == len(block.column(names))
    if len(place) > 1 or has_positions or (role and is_register):
        constants = {"role": role} if role else {}
        yield mapping_of(block, schema.SITES, columns=place, constants=constants)
    yield from found
    yield from _expansions(block, found)


def _names_column(
    block: Block, place: dict[int, str], uses_of: Callable[[Block, int], int], is_orders: bool
) -> int | None:
    def fitness(at: int) -> tuple[bool, ...]:
        header = block.headers[at]
        is_headed = place.get(at) == "site" or bool(role_in([header])) or says("name", header)
        is_place = place.get(at) == "city"
        # Other tables count their rows too, so that numbers match by chance.
        is_used = uses_of(block, at) > 0 and not (is_place and len(candidates) > 1)
        is_customer = is_orders and role_in([header]) == CUSTOMER
        return is_customer, is_used, not block.is_index(at), is_headed, not is_code(spaced(header))

    candidates = [
        at
        for at in block.name_columns
        if place.get(at, "site") in ("site", "city")
        if role_in([block.headers[at]]) or not says(_NO_SITES, block.headers[at])
        if not block.is_index(at) or uses_of(block, at) or role_in([block.headers[at]])
        if not says("type|category|class|group|segment|iso2?", block.headers[at])
    ]
    is_of_items = block.name_columns and says(ITEM_WORDS, block.headers[block.name_columns[0]])
    if is_of_items:  # Then a site must be headed as one.
        candidates = [at for at in candidates if at in place or role_in([block.headers[at]])]
    return max(candidates, key=fitness, default=None)


def _tables_for(role: str) -> tuple[Table, ...]:
    if not role:
        return schema.DEMAND, schema.FACILITIES
    return ({CUSTOMER: schema.DEMAND, SUPPLIER: schema.OFFERS}.get(role, schema.FACILITIES),)


def _has_part(block: Block) -> bool:
    return {"part", "price"} <= set(guessed_columns(block, schema.OFFERS).values())


def _figures_list(
    block: Block, table: Table, place: dict[int, str], role: str
) -> RangeMapping | None:
    key, names = table.key[0], next(at for at, name in place.items() if name == "site")
    guessed = guessed_columns(block, table)
    columns = {at: name for at, name in guessed.items() if name != key and at not in place}
    figures = [
        at
        for at in block.number_columns
        if at not in place and not is_code(spaced(block.headers[at]))
        if not block.holds_results(at) and not block.is_index(at)
    ]
    if len(figures) == 1 and not figure_in([block.headers[figures[0]]]):  # Then the title says.
        usual = "demand" if role == CUSTOMER and not is_money(block.headers[figures[0]]) else ""
        name = figure_in(block.labels) or (usual if len(block.headers) == 2 else "")
        name = "price" if table is schema.OFFERS and name == "unit_cost" else name
        columns = ({figures[0]: name} if name in table.names else {}) | columns
    amounts = [at for at in figures if _is_bare_amount(block.headers[at])]
    likeliest = likeliest_columns(block, table)
    demands = [at for at, name in columns.items() if name == "demand"]
    is_unsure = all(may_be_a_tally(block.headers[at]) for at in demands)
    if table is schema.DEMAND and amounts and is_unsure and (demands or role == CUSTOMER):
        likeliest["demand"] = amounts = [at for at in amounts if at not in columns] or demands
        columns = {at: name for at, name in columns.items() if at not in demands}
        columns = dict.fromkeys(amounts[:1], "demand") | columns
    if table is schema.DEMAND:
        columns = _for_demand(block, columns)
    if {*columns.values()} & {column.name for column in older(table.columns)} <= {
        *table.key,
        "status",
    }:
        periods = [at for at in figures if looks_like_period(block.headers[at])]
        if table is not schema.DEMAND or not periods or names != block.area.left:
            return None
        return mapping_of(block, table, matrix=(key, "period", "demand"))
    lacks_part = table is schema.OFFERS and "part" not in columns.values()
    rivals = {
        name: tuple(equals)
        for name, equals in likeliest.items()
        if name in columns.values() and table.column(name).is_numeric
        if len({tuple(block.column(at)) for at in equals}) > 1
    }
    constants = {"part": ONLY_PART} if lacks_part else {}
    columns = {names: key, **columns}
    return mapping_of(block, table, columns=columns, constants=constants, rivals=rivals)


def _is_bare_amount(header: str) -> bool:
    """As "Annual units" or "Pallets"."""
    is_counted = any(is_count(word) or is_mass(word) for word in spaced(header).split())
    return is_counted and not figure_in([header]) and not is_money(header)


def _for_demand(block: Block, columns: dict[int, str]) -> dict[int, str]:
    def count(at: int) -> int:
        return len(set(block.column(at, MOST_ROWS)))

    unwanted = set() if "demand" in columns.values() else set(schema.DEMAND_ENDS)
    if "period" not in columns.values() and block.date_columns:
        columns = columns | {block.date_columns[-1]: "period"}
    for at, name in columns.items():
        is_one_day = name == "period" and at in block.date_columns and count(at) == 1
        if is_one_day or (
            name == "product" and is_order_list(block) and count(at) > _MOST_PRODUCTS
        ):
            unwanted.add(name)
    return {at: name for at, name in columns.items() if name not in unwanted}


def _expansions(block: Block, found: list[RangeMapping]) -> Iterator[RangeMapping]:
    """Capacity that can be added at a cost is a further site beside the one that is there."""
    added = {
        "fixed_cost" if is_money(text) else figure_in([text]): at
        for at, text in block.headers.items()
        if at in block.number_columns and says(ADDED, text) and not block.holds_results(at)
    }
    own = next((mapping.columns for mapping in found if mapping.table == "Facilities"), None)
    # With a fixed cost of its own, the site could close and leave its expansion open.
    if own and added.keys() == {"fixed_cost", "capacity"} and "fixed_cost" not in own.values():
        columns = {at: name for at, name in own.items() if name in ("site", "unit_cost")}
        columns |= {at: name for name, at in added.items()}
        yield mapping_of(block, schema.FACILITIES, columns=columns, suffixes=("expansion", ""))
