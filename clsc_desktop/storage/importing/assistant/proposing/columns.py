"""Which of a list's columns is which, by its header and by what stands in it."""

from collections.abc import Iterator
from typing import NamedTuple

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.text.units import is_mass
from clsc_desktop.storage import regions
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import (
    RATE,
    figure_in,
    is_money,
    is_rate_of_return,
    may_be_a_tally,
    role_of_kind,
    says,
    spaced,
)
from clsc_desktop.storage.importing.finding.headers import is_new, match_heading
from clsc_desktop.storage.importing.finding.leftovers import is_code, unit_in

ADDED = r"added|additional|extra|expan\w+|extension"  # Of a site's capacity, or its cost.
# The column that a figure of `figure_in` is in each table, where that is not its own name.
_FIGURE_AS = {
    schema.LANES: dict.fromkeys(("freight", "unit_cost", "price"), "cost_per_ton"),
    schema.OFFERS: {"unit_cost": "price"},
    schema.OUTLETS: {"unit_cost": "price"},
    schema.VEHICLES: {"freight": RATE},
}
_BY_FIGURE_WORDS = (schema.DEMAND, schema.FACILITIES, *_FIGURE_AS)
_ENDS = {"origin": "orig(in)?|from|source", "destination": "dest(ination)?|to"}
_OTHER_HEADERS = {
    "city": "ort|stadt|ville|ciudad|città|plaats",
    "postcode": "cp|cep|npa|psč|postnummer|kod pocztowy",
    "country": "land|pays|país|paese|ctry|iso2?",
}


class _Rank(NamedTuple):
    """Of two columns that may be the same figure, the lesser is it."""

    is_flag: bool  # "Fixed", with 0 or 1, is no fixed cost.
    is_tally: bool  # "Orders" beside "Volume"
    is_second_best: bool
    doubt: int


def guessed_columns(block: Block, table: Table) -> dict[int, str]:
    first = {name: columns[0] for name, columns in likeliest_columns(block, table).items()}
    if first.keys() & {"distance", "hours"} and "item" in first:
        rows = range(block.area.top + 1, block.area.bottom + 1)
        if all(block.grid.get(row, first["item"]) for row in rows):
            del first["item"]  # A row of Lanes with an item gives only a cost.
    return {at: name for name, at in first.items()}


def likeliest_columns(block: Block, table: Table) -> dict[str, list[int]]:
    """For each of the table's columns, those of the list that are equally likely to be it."""
    ranks: dict[str, dict[int, _Rank]] = {}
    for at, name, doubt in _matches(block, table):
        is_flag = at in block.number_columns and set(block.column(at)) <= {"0", "1"}
        header = block.headers[at]
        rank = _Rank(is_flag, may_be_a_tally(header), _is_second_best(header, name), doubt)
        ranks.setdefault(name, {})[at] = rank
    return {
        name: [at for at, rank in own.items() if rank == min(own.values())]
        for name, own in ranks.items()
    }


def _matches(block: Block, table: Table) -> Iterator[tuple[int, str, int]]:
    for at, text in block.headers.items():
        if block.holds_results(at) or (table is schema.FACILITIES and says(ADDED, text)):
            continue
        heading = match_heading(text, table.columns) or match_heading(spaced(text), table.columns)
        # A column of format 3 is proposed only by its own name.
        if text and heading and not (_is_newly_meant(heading.column) and heading.doubt):
            if _can_hold(block, at, heading.column):
                yield at, heading.column.name, heading.doubt and 2 + (heading.doubt > 2)
        elif name := _by_meaning(block, at, table):
            yield at, name, 4


def _is_newly_meant(column: Column) -> bool:
    return is_new(column) and column.name != "postcode"


def _can_hold(block: Block, at: int, column: Column) -> bool:
    if column is schema.SITES.column("role"):  # A store's type is Flagship or Standard.
        return _names_roles(block, at)
    return not column.is_numeric or column.unit == "°" or at not in block.text_columns


def _names_roles(block: Block, at: int) -> bool:
    kinds = set(block.column(at))
    return sum(bool(role_of_kind(kind)) for kind in kinds) * 2 >= len(kinds) > 0


def _by_meaning(block: Block, at: int, table: Table) -> str:
    text, cells = block.headers[at], block.column(at)
    if table is schema.SITES and _is_postcode(block, at):
        return "postcode"
    if table is schema.SITES and at in block.text_columns:
        if says(_OTHER_HEADERS["country"], text) and all(map(regions.is_region, cells)):
            return "country"
        if says(_OTHER_HEADERS["city"], text):
            return "city"
        is_kind = says("type|kind|function|funktion|art|category|class|activity|echelon|tier", text)
        return "role" if is_kind and _names_roles(block, at) else ""
    if table is schema.LANES and at in block.name_columns:
        return next((end for end, words in _ENDS.items() if says(words, text)), "")
    if table not in _BY_FIGURE_WORDS or at not in block.number_columns or is_code(spaced(text)):
        return ""
    name = _FIGURE_AS.get(table, {}).get(figure := figure_in([text]), figure)
    return name if name in table.names and not is_new(table.column(name)) else ""


def _is_postcode(block: Block, at: int) -> bool:
    """CAP is also short for capacity, so it counts only beside an Italian word for the town."""
    text = block.headers[at]
    is_italian = any(says("città|citta|comune|località", one) for one in block.headers.values())
    is_named = says(_OTHER_HEADERS["postcode"], text) or (is_italian and text.strip() == "CAP")
    return is_named and not unit_in(text) and all(4 <= len(c) <= 9 for c in block.column(at))


def _is_second_best(header: str, name: str) -> bool:
    """Weight is preferred to pieces and volume, and an amount of returns to their rate."""
    if name == "prior_returns":
        return is_rate_of_return(header)
    if name not in ("demand", "capacity", "min_throughput", "unit_cost"):
        return False
    if name == "unit_cost":
        return is_money(header) and says("volume", header)
    return not (says(rf"{name}|weight", header) or is_mass(unit_in(header)))
