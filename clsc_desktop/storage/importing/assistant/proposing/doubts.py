"""The reasons not to tick a range that could be read as a table."""

from collections.abc import Mapping, Sequence

from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import is_margin, is_money, says
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.assistant.proposing.site_lists import is_order_list
from clsc_desktop.storage.importing.assistant.shipments.fields import LISTS, SHIPMENTS
from clsc_desktop.storage.importing.finding.sheet_choice import is_set_aside

Found = tuple[RangeMapping, Block]
_RESULT_WORDS = (
    r"decisions?|solution|solver|optimal|results?|flows?|shipped|shipments?|allocation|"
    r"assignment|constraints?|objective|output|co2|emissions?"
)
SOLVED = "it holds Solver's results, and no input"
_LIKE_A_RESULT = "it looks like a result, and not an input"
_A_PLAN = "its figures add up to the demand, so it is a plan"
OF_RESULTS = (SOLVED, _LIKE_A_RESULT, _A_PLAN)
_SITE_TABLES = ("Sites", "Demand", "Facilities", "Offers", "Processing")
_NEAR = 1e-6


def about_block(block: Block) -> str:
    """What speaks against whatever it is read as."""
    if is_set_aside(block.grid):
        return "its sheet is hidden, or named as an old one"
    if block.grid.results:  # Then Solver has said which cells are results.
        rows = range(block.area.top + 1, block.area.bottom + 1)
        cells = ((row, at) for row in rows for at in block.number_columns)
        are_results = [c in block.grid.results for c in cells if block.grid.get(*c) is not None]
        return SOLVED if sum(are_results) * 2 > len(are_results) else ""
    is_result = says(_RESULT_WORDS, *block.labels) and not is_money(block.labels[0])
    return _LIKE_A_RESULT if is_result and not is_order_list(block) else ""


def about_mapping(mapping: RangeMapping, block: Block) -> str:
    doubt, side = about_block(block), mapping.block_of(block.grid)
    figures = {column.name for column in mapping.figures}
    places = [at for at, name in mapping.columns.items() if name in figures]
    if doubt == SOLVED and places and not any(map(side.holds_results, places)):
        return ""  # The inputs that stand beside the results.
    # Supply and demand are inputs, also around a plan. Recipes have outputs, and rates their flows.
    are_margins = places and all(is_margin(side.headers[at]) for at in places)
    if doubt == _LIKE_A_RESULT and (
        are_margins or mapping.table in ("Recipes", "Outlets", "Vehicles", "History", *LISTS)
    ):
        return ""
    is_bare = mapping.table == "Lanes" and not mapping.figures
    if is_bare and len(mapping.headers) > len(mapping.columns):
        return doubt or "nothing says what its figures are"
    return doubt


def beside_others(mapping: RangeMapping, block: Block, ticked: Sequence[Found]) -> str:
    """What the other tables say against it."""
    others = [(other, its) for other, its in ticked if other is not mapping]
    if mapping.table == "Lanes":
        return _about_lanes(mapping, block, others)
    if mapping.target is SHIPMENTS:
        return _about_shipments(mapping, block, others)
    own = mapping.names_in(block, "site")
    is_keyed_by_site = not mapping.matrix and "period" not in mapping.columns.values()
    if mapping.table == "Facilities" and is_keyed_by_site and len(set(own)) * 2 <= len(own):
        return "it has several rows for each site, and nothing says what tells them apart"
    is_placed = {"latitude", "city", "postcode"} & set(mapping.columns.values())
    if mapping.table == "Sites" and mapping.constants.get("role") == CUSTOMER and not is_placed:
        customers = names_in([found for found in others if "Demand" in found[0].tables], "customer")
        if customers and not customers & names_in([(mapping, block)], "site"):
            return "the demand names none of its customers"
    if mapping.table == "Outlets" and not own and not mapping.constants:
        made = names_in([found for found in others if found[0].table == "Recipes"], "item")
        if not made & names_in([(mapping, block)], "item"):
            return "nothing says who sells its items, or buys them"
    if mapping.table == "Items":
        users = [found for found in others if found[0].table in ("Recipes", "Parts", "Demand")]
        used = names_in(users, "item", "part", "product")
        if others and not used & names_in([(mapping, block)], "item"):
            return "no other table that is read names its items"
    return ""


def _about_shipments(mapping: RangeMapping, block: Block, others: Sequence[Found]) -> str:
    """Several lists are summed together, so none may hold the same goods again."""
    for other, its in (found for found in others if found[0].target is SHIPMENTS):
        if other.tables > mapping.tables:
            return f'"{other.sheet}" lists what was shipped, so these orders would count twice'
        is_earlier = (len(other.sheet), other.sheet, other.area) < (
            len(mapping.sheet),
            mapping.sheet,
            mapping.area,
        )
        if is_earlier and [*map(its.column, its.headers)] == [*map(block.column, block.headers)]:
            return f"it repeats {other.sheet}, {other.area}"
    return ""


def _about_lanes(mapping: RangeMapping, block: Block, others: Sequence[Found]) -> str:
    demands = [found for found in others if "Demand" in found[0].tables]
    ends = names_in([(mapping, block)], "origin", "destination")
    if mapping.matrix and any(_sums_to(block, _amounts(*demand)) for demand in demands):
        return _A_PLAN
    lists = [found for found in others if found[0].tables.intersection(_SITE_TABLES)]
    lanes = [found for found in others if found[0].table == "Lanes"]
    sites = names_in(lists, "site", "customer", "origin") | names_in(lanes, "origin", "destination")
    if demands and not ends & sites:
        return "no other table names the places at its ends"
    customers = names_in(demands, "customer")
    if not mapping.figures and not lanes and len(customers & ends) < len(customers):
        return "it has no figures, and does not reach every customer"
    return ""


def names_in(found: Sequence[Found], *columns: str) -> set[str]:
    names = (n for m, block in found for column in columns for n in m.names_in(block, column))
    return {name_form(name).lstrip("0") for name in names}


def _amounts(mapping: RangeMapping, block: Block) -> Mapping[object, object]:
    """Each customer's demand, from a list."""
    at = {name: column for column, name in mapping.columns.items()}
    if not {"customer", "demand"} <= at.keys():
        return {}
    lines = (
        block.grid.rows.get(row, {}) for row in range(block.area.top + 1, block.area.bottom + 1)
    )
    return {line.get(at["customer"]): line.get(at["demand"]) for line in lines}


def _sums_to(matrix: Block, demand: Mapping[object, object]) -> bool:
    for side in (matrix, matrix.turned):
        top, left, bottom, right = side.area
        inner = [at for at in range(left + 1, right + 1) if not is_margin(side.headers[at])]
        matches = []
        for line in (side.grid.line_in(side.area, row) for row in range(top + 1, bottom + 1)):
            if isinstance(wanted := demand.get(line.get(left)), int | float):
                total = sum(v for at in inner if isinstance(v := line.get(at), int | float))
                matches.append(abs(total - wanted) <= _NEAR * wanted)
        if len(matches) > 1 and all(matches):
            return True
    return False
