"""Proposes what each table on the sheets is, from names, headers and content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.storage.importing.assistant.blocks import Block, blocks_in
from clsc_desktop.storage.importing.assistant.interpreter import Interpreter
from clsc_desktop.storage.importing.assistant.labels import figure_in
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping, mapping_of
from clsc_desktop.storage.importing.finding.sheet_choice import is_set_aside
from clsc_desktop.storage.sheets.grid import Grid

_MOST_BLOCKS = 60  # Of one sheet.
_LIKE_A_RESULT = "it looks like a result, and not an input"
_RESULT_WORDS = re.compile(
    r"(?i)\b(decisions?|solution|solver|optimal|results?|flows?|shipped|shipments?|allocation|"
    r"assignment|constraints?|objective|output|co2|emissions?)\b"
)


@dataclass(frozen=True)
class Proposal:
    mapping: RangeMapping
    title: str
    doubt: str = ""  # Why it is left out, if it is.


def proposals_for(
    grids: list[Grid], known: Tables, remembered: Sequence[RangeMapping] = ()
) -> list[Proposal]:
    """A sheet that was imported before is proposed as it was then."""
    blocks = [
        block
        for grid in grids
        for block in blocks_in(grid)[:_MOST_BLOCKS]
        if len(block.headers) > 1 or block.area.bottom > block.area.top + 1
    ]
    reader = Interpreter(blocks, known)
    as_before = [mapping for old in remembered if (mapping := old.found_in(grids))]
    proposals: list[Proposal] = []
    for grid in grids:
        own = [mapping for mapping in as_before if mapping.sheet == grid.name]
        proposals += [Proposal(mapping, "As last time") for mapping in own]
        for block in (block for block in blocks if block.grid is grid):
            if all(mapping.area[:2] != block.area[:2] for mapping in own):
                doubt = "it was left out last time" if own else _doubt_about(block)
                mappings = list(reader.mappings(block))
                if doubt == _LIKE_A_RESULT and [m.table for m in mappings] == ["Recipes"]:
                    doubt = ""  # Recipes have outputs.
                proposals += [_beside(proposals, grids, m, block, doubt) for m in mappings]
                if not mappings:
                    doubt = doubt or "nothing says what it is"
                    proposals.append(
                        Proposal(mapping_of(block, schema.LANES), _title(block), doubt)
                    )
    return sorted(_one_network(proposals), key=lambda proposal: bool(proposal.doubt))


def _one_network(proposals: list[Proposal]) -> list[Proposal]:
    """Where several sheets each hold a whole network, such as scenarios, the first is taken."""
    tables: dict[str, set[str]] = {}
    for proposal in proposals:
        if not proposal.doubt:
            tables.setdefault(proposal.mapping.sheet, set()).add(proposal.mapping.table)
    whole = [sheet for sheet, held in tables.items() if held >= {"Demand", "Facilities", "Lanes"}]
    sheets_with_demand = {p.mapping.sheet for p in proposals if p.mapping.table == "Demand"}
    if not whole or len(sheets_with_demand) < 2:
        return proposals
    doubt = f'"{whole[0]}" holds a whole network already'
    return [
        p if p.mapping.sheet == whole[0] or p.doubt else replace(p, doubt=doubt) for p in proposals
    ]


def _title(block: Block) -> str:
    return block.title or ", ".join(filter(None, block.headers.values()))


def _doubt_about(block: Block) -> str:
    if is_set_aside(block.grid):
        return "its sheet is hidden, or named as an old one"
    has_result_word = any(map(_RESULT_WORDS.search, block.labels))
    is_result = has_result_word and "cost" not in block.labels[0].casefold()
    return _LIKE_A_RESULT if is_result else ""


def _beside(
    earlier: list[Proposal], grids: list[Grid], mapping: RangeMapping, block: Block, doubt: str
) -> Proposal:
    """A second matrix of costs adds to the first, unless it is the same thing again."""
    has_unread_columns = len(mapping.headers) > len(mapping.columns)
    if mapping.table == "Lanes" and not mapping.figures and has_unread_columns:
        doubt = doubt or "nothing says what its figures are"
    for other in (p.mapping for p in earlier if not p.doubt and not doubt):
        its_block = other.block_of(next(grid for grid in grids if grid.name == other.sheet))
        has_same_figures = other.table == mapping.table and other.figures == mapping.figures
        is_alike = has_same_figures and other.headers[1:] == mapping.headers[1:]
        if is_alike and _row_names(its_block) & _row_names(block):
            is_cost = mapping.matrix and "money" in mapping.figures[0].unit
            if is_cost and _words_of(its_block) != _words_of(block):
                mapping = replace(mapping, adds=True)
            elif mapping.figures and not other.is_turned:
                doubt = f"it repeats {other.sheet}, {other.area}"
    return Proposal(mapping, _title(block), doubt)


def _row_names(block: Block) -> set[str]:
    return set(block.column(block.area.left))


def _words_of(block: Block) -> set[str]:
    label = next((label for label in block.labels if figure_in([label])), "")
    return set(re.findall(r"[^\W\d]{4,}", label.casefold()))
