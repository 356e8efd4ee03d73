"""Tells lists from matrices, and lanes from the other tables."""

import re
from collections.abc import Iterable, Iterator

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.units import currency_in
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import figure_in, guessed_columns, role_in
from clsc_desktop.storage.importing.assistant.mapping import (
    VARIANT,
    RangeMapping,
    is_margin,
    mapping_of,
)
from clsc_desktop.storage.importing.assistant.site_lists import site_list_mappings
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.headers import match_heading, name_doubt, stem
from clsc_desktop.storage.sheets.grid import Measure

_OWN_SHAPE = (schema.SETTINGS, schema.SITES, schema.FACILITIES, schema.DEMAND, schema.LANES)
_LANE_FIGURES = {
    "distance": "distance",
    "hours": "hours",
    **dict.fromkeys(("freight", "unit_cost", "price"), "cost_per_ton"),
}
_OTHER_MATRICES = {
    "demand": (schema.DEMAND, ("customer", "product", "demand")),
    "price": (schema.OFFERS, ("site", "part", "price")),
    "share": (schema.PARTS, ("product", "part", "share")),
}


class Interpreter:
    def __init__(self, blocks: list[Block], known: Tables) -> None:
        self._names = {
            block: {name.casefold() for at in block.name_columns for name in block.column(at)}
            for block in blocks
        }
        self._known = {name.casefold() for name in roster.sites_in(known)}

    def mappings(self, block: Block) -> Iterator[RangeMapping]:
        if own := _as_new_table(block) or self._as_other_table(block):
            yield own
        elif lanes := self._as_lane_list(block):
            yield lanes
        elif self._is_matrix(block):
            yield from self._as_matrix(block)
        elif block.has_header:
            yield from site_list_mappings(block, self._uses_of)

    def _uses_of(self, block: Block, at: int) -> int:
        """How many other tables name what this column names."""
        names = {name.casefold() for name in block.column(at)}
        others = [*(own for other, own in self._names.items() if other != block), self._known]
        return sum(len(names & own) * 2 > min(len(names), len(own)) for own in others)

    def _are_sites(self, texts: Iterable[str], beside: Block | None = None) -> bool:
        """Whether most of them name rows of the other tables."""
        names = {text.casefold() for text in texts}
        found = self._known.union(*(own for block, own in self._names.items() if block != beside))
        return len(names & found) * 2 > len(names)

    def _as_other_table(self, block: Block) -> RangeMapping | None:
        for table in newer.OLDER_TABLES:
            columns = guessed_columns(block, table)
            required = {column.name for column in table.columns if column.required}
            if table in _OWN_SHAPE or not required <= set(columns.values()):
                continue
            labels = (block.title, block.grid.name)
            is_named = any(name_doubt(label, table) is not None for label in labels)
            is_simple = table in (schema.VEHICLES, schema.OFFERS, schema.PARTS)
            is_plain = is_simple and len(columns) == len(block.headers) > 1
            has_own_key = is_named or stem(block.headers[min(columns)]) != "name"
            fits_by_name = is_named and len(columns) * 2 > len(block.headers)
            if fits_by_name or (is_plain and has_own_key and not _is_demand(block)):
                return mapping_of(block, table, columns=columns)
        return None

    def _as_lane_list(self, block: Block) -> RangeMapping | None:
        columns = guessed_columns(block, schema.LANES) if block.has_header else {}
        if not {"origin", "destination"} <= set(columns.values()):
            ends = block.name_columns[:2]
            if len(ends) < 2 or not block.number_columns or _is_demand(block):
                return None
            roles = {role_in([block.headers[at]]) for at in ends} - {""}
            are_sites = all(self._are_sites(block.column(at), block) for at in ends)
            origins = block.column(ends[0])
            if len(roles) < 2 and not (are_sites and len(set(origins)) < len(origins)):
                return None
            columns |= {ends[0]: "origin", ends[1]: "destination"}
        titles = block.labels[1:] if len(block.number_columns) == 1 else []
        for at in block.number_columns:
            labels = [block.headers[at], *titles]
            name = _LANE_FIGURES.get(figure_in(labels))
            if at not in columns and name and name not in columns.values():
                columns[at] = name
        return mapping_of(block, schema.LANES, columns=columns, has_header=block.has_header)

    def _is_matrix(self, block: Block) -> bool:
        left, across = block.area.left, _across(block)
        if not across or not block.has_header or set(block.text_columns) - {left}:
            return False
        tables = (schema.SITES, schema.FACILITIES, schema.DEMAND)
        # Low and High are as often two sizes of a plant, so only a demand makes a range of them.
        columns = newer.older(
            c for t in tables for c in t.columns if c.name not in schema.DEMAND_ENDS
        )
        named = [text for text in across if figure_in([text]) or match_heading(text, columns)]
        is_wide = len(across) > 1 or self._are_sites(across)
        return (self._are_sites(across) or not named) and is_wide

    def _as_matrix(self, block: Block) -> Iterator[RangeMapping]:
        across, figure = _across(block), figure_in(block.labels)
        first = block.grid.get(block.area.top + 1, block.number_columns[-1])
        if not figure and isinstance(first, Measure) and currency_in(first.unit):
            figure = "unit_cost"
        has_margins = any(
            is_margin(label) and figure_in([label])
            for label in (*block.headers.values(), *block.column(block.area.left))
            if label != block.headers[block.area.left]
        )
        is_between_sites = self._are_sites(across) or has_margins
        is_over_periods = all(looks_like_period(text) or text.isdigit() for text in across)
        if is_over_periods and not is_between_sites:
            if figure in ("capacity", "fixed_cost", "unit_cost"):
                yield mapping_of(block, schema.FACILITIES, matrix=("site", "period", figure))
            else:
                yield mapping_of(block, schema.DEMAND, matrix=("customer", "period", "demand"))
        elif figure in ("distance", "hours", "freight") or is_between_sites:
            if name := _LANE_FIGURES.get(figure, "cost_per_ton" if has_margins else ""):
                axes = ("origin", "destination", name)
                if self._lists_customers(block):
                    axes = ("destination", "origin", name)
                yield mapping_of(block, schema.LANES, matrix=axes)
                yield from _margins_of(block)
        elif figure in ("capacity", "fixed_cost", "unit_cost"):
            yield mapping_of(block, schema.FACILITIES, matrix=("site", VARIANT, figure))
        elif figure in _OTHER_MATRICES:
            table, axes = _OTHER_MATRICES[figure]
            yield mapping_of(block, table, matrix=axes)

    def _lists_customers(self, block: Block) -> bool:
        """Whether the customers run down the side of a matrix of lanes, and not across it."""
        demands = [other for other in self._names if other != block and _is_demand(other)]
        customers = {name for other in demands for name in self._names[other]}
        across = {text.casefold() for text in _across(block)}
        headers = list(block.headers.values())[1:]
        is_beside = any(is_margin(text) and figure_in([text]) == "demand" for text in headers)
        return is_beside or (bool(self._names[block] & customers) and not across & customers)


def _as_new_table(block: Block) -> RangeMapping | None:
    """By its very name, or by a column of recipes, which no older table has."""
    for table in newer.NEW_TABLES:
        columns = guessed_columns(block, table)
        required = {column.name for column in table.columns if column.required}
        is_named = any(name_doubt(label, table) == 0 for label in (block.title, block.grid.name))
        has_recipes = "recipe" in required and "recipe" in map(stem, block.headers.values())
        is_whole = required <= set(columns.values()) and len(columns) > 1
        if is_whole and len(columns) * 2 > len(block.headers) and (is_named or has_recipes):
            return mapping_of(block, table, columns=columns)
    return None


def _across(block: Block) -> list[str]:
    texts = (block.headers[at] for at in block.number_columns if at != block.area.left)
    return [text for text in texts if text and not is_margin(text)]


def _is_demand(block: Block) -> bool:
    labels = [*block.labels[-2:], *(block.headers[at] for at in block.number_columns)]
    return any(re.search(r"(?i)\b(demand|orders|forecast)\b", label) for label in labels)


def _margins_of(block: Block) -> Iterator[RangeMapping]:
    """A tableau's last column and row give capacities and demand."""
    for side in (block, Block(block.grid.turned(block.area), block.area.turned())):
        margins = {
            at: figure_in([text])
            for at, text in side.headers.items()
            if is_margin(text) and at > side.area.left
        }
        for table in (schema.FACILITIES, schema.DEMAND):
            if figures := {at: name for at, name in margins.items() if name in table.names}:
                yield mapping_of(side, table, columns={side.area.left: table.key[0], **figures})
