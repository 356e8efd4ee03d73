"""Tells lists from matrices, and lanes from the other tables."""

from collections.abc import Iterable, Iterator

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.units import currency_in, is_unit
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import (
    ITEM_WORDS,
    NODE_WORDS,
    figure_in,
    is_margin,
    role_in,
    says,
)
from clsc_desktop.storage.importing.assistant.mapping import (
    VARIANT,
    RangeMapping,
    mapping_of,
)
from clsc_desktop.storage.importing.assistant.proposing.columns import guessed_columns
from clsc_desktop.storage.importing.assistant.proposing.other_lists import other_list_mappings
from clsc_desktop.storage.importing.assistant.proposing.site_lists import (
    is_order_list,
    site_list_mappings,
)
from clsc_desktop.storage.importing.assistant.shipments.recognition import (
    as_articles,
    as_shipments,
    is_history,
)
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.direction import direction_of
from clsc_desktop.storage.importing.finding.headers import match_heading
from clsc_desktop.storage.sheets.grid import Measure

_ROWS_COMPARED = 2000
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
        self._columns = {
            block: [_folded(block.column(at, _ROWS_COMPARED))
                    for at in block.name_columns if _may_name_sites(block, at)]
            for block in blocks
        }  # fmt: skip
        self._names = {block: set[str]().union(*own) for block, own in self._columns.items()}
        for block in blocks:  # Above a row "Demand" stand customers.
            if any(is_margin(text) and figure_in([text]) for text in block.column(block.area.left)):
                self._names[block] |= _folded(_across(block))
        self._shipments = {block: own for block in blocks if (own := as_shipments(block))}
        self._known = _folded(roster.sites_in(known))

    def mappings(self, block: Block) -> Iterator[RangeMapping]:
        if shipments := self._shipments.get(block):
            yield shipments
        elif articles := as_articles(block, [(m, b) for b, m in self._shipments.items()]):
            yield articles
        elif block.has_header and is_order_list(block) and not is_history(block):
            yield from site_list_mappings(block, self._uses_of)
        elif others := list(other_list_mappings(block)):
            yield from others
        elif lanes := self._as_lane_list(block):
            yield lanes
        elif self._runs_across(block):
            yield from site_list_mappings(block.turned, lambda *_: 1)
        elif self._is_matrix(block):
            yield from self._as_matrix(block)
        elif block.has_header and not block.is_heading:
            yield from site_list_mappings(block, self._uses_of)

    def _uses_of(self, block: Block, at: int) -> int:
        """How many other tables name what this column names, down a side or across a matrix."""
        names = _folded(block.column(at, _ROWS_COMPARED))
        others = [other for other in self._columns if other != block]
        lists = [
            own for other in others for own in (*self._columns[other], _folded(_across(other)))
        ]
        return sum(
            len(names & own) * 2 > min(len(names), len(own)) for own in (*lists, self._known)
        )

    def _are_sites(self, texts: Iterable[str], beside: Block | None = None) -> bool:
        """Whether most of them name rows of the other tables."""
        names = _folded(texts)
        found = self._known.union(*(own for block, own in self._names.items() if block != beside))
        return len(names & found) * 2 > len(names)

    def _as_lane_list(self, block: Block) -> RangeMapping | None:
        columns = guessed_columns(block, schema.LANES) if block.has_header else {}
        if not {"origin", "destination"} <= set(columns.values()):
            places = guessed_columns(block, schema.SITES)
            ends = [at for at in block.name_columns if places.get(at, "site") == "site"][:2]
            if len(ends) < 2 or not block.number_columns or _is_demand(block):
                return None
            roles = {role_in([block.headers[at]]) for at in ends} - {""}
            are_sites = all(self._are_sites(block.column(at), block) for at in ends)
            origins = block.column(ends[0])
            if len(roles) < 2 and not (are_sites and len(set(origins)) < len(origins)):
                return None
            columns |= {ends[0]: "origin", ends[1]: "destination"}
        figures = [at for at in block.number_columns if at not in columns]
        if len(figures) == 1 and not figure_in([block.headers[figures[0]]]):  # Then the title says.
            name = _LANE_FIGURES.get(figure_in(block.labels[1:]))
            if name and name not in columns.values() and not block.holds_results(figures[0]):
                columns[figures[0]] = name
        return mapping_of(block, schema.LANES, columns=columns, has_header=block.has_header)

    def _runs_across(self, block: Block) -> bool:
        """Whether the sites stand along the top, with their figures named down the side."""
        down, across = block.column(block.area.left), _across(block)
        if not down or not across or set(block.text_columns) != {block.area.left}:
            return False
        are_figures = all(
            (figure_in([text]) or is_unit(text)) and not role_in([text]) for text in down
        )
        is_named = any(figure_in([text]) or looks_like_period(text) for text in across)
        return are_figures and not is_named and not self._are_sites(down, block)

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
        elif figure in ("distance", "hours", "freight") or (is_between_sites and figure != "share"):
            if name := _LANE_FIGURES.get(figure, "cost_per_ton" if has_margins else ""):
                axes = ("origin", "destination", name)
                top, left, bottom, _ = block.area
                said = direction_of(block.grid, top, left, bottom)
                if said.origins_run_across if said else self._lists_customers(block):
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
        across = _folded(_across(block))
        headers = list(block.headers.values())[1:]
        is_beside = any(is_margin(text) and figure_in([text]) == "demand" for text in headers)
        down = _folded(block.column(block.area.left))
        return is_beside or (bool(down & customers) and not across & customers)


def _folded(names: Iterable[str]) -> set[str]:
    return {name_form(name) for name in names}


def _may_name_sites(block: Block, at: int) -> bool:
    """Two lists that number their rows share no names, unless the header says whose they are."""
    header = block.headers[at]
    if role_in([header]) or says(NODE_WORDS, header):
        return True
    return not block.is_index(at) and not says(ITEM_WORDS, header)


def _across(block: Block) -> list[str]:
    texts = (block.headers[at] for at in block.number_columns if at != block.area.left)
    return [text for text in texts if text and not is_margin(text) and not says("total", text)]


def _is_demand(block: Block) -> bool:
    labels = [*block.labels[-2:], *(block.headers[at] for at in block.number_columns)]
    return says("demand|orders|forecast", *labels)


def _margins_of(block: Block) -> Iterator[RangeMapping]:
    """A tableau's last column and row give capacities and demand."""
    for side in (block, block.turned):
        margins = {
            at: figure_in([text])
            for at, text in side.headers.items()
            if is_margin(text) and at > side.area.left and not side.holds_results(at)
        }
        for table in (schema.FACILITIES, schema.DEMAND):
            if figures := {at: name for at, name in margins.items() if name in table.names}:
                yield mapping_of(side, table, columns={side.area.left: table.key[0], **figures})
