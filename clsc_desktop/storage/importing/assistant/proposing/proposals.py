"""Proposes what each table on the sheets is, from names, headers and content."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.storage.importing.assistant.blocks import Block, blocks_in, recurring_texts
from clsc_desktop.storage.importing.assistant.labels import figure_in, says, spaced
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping, mapping_of
from clsc_desktop.storage.importing.assistant.proposing import doubts
from clsc_desktop.storage.importing.assistant.proposing.interpreter import Interpreter
from clsc_desktop.storage.importing.assistant.shipments.fields import LISTS
from clsc_desktop.storage.sheets.grid import Grid

_MOST_BLOCKS = 60  # Of one sheet.
_ON_TOP = re.compile(
    r"(?i)\b(dut(?=y|ies)|customs|toll|surcharge|tax|insurance|handling|production|variable)"
)
_FREIGHT = "freight"


@dataclass(frozen=True)
class Proposal:
    mapping: RangeMapping
    title: str
    doubt: str = ""  # Why it is left out, if it is.
    is_remembered: bool = False


def proposals_for(
    grids: list[Grid], known: Tables, remembered: Sequence[RangeMapping] = ()
) -> list[Proposal]:
    """A table that was imported before is proposed as it was then, while its headers stay."""
    names = recurring_texts(grids)
    blocks = [
        block
        for grid in grids
        for block in blocks_in(grid, names)[:_MOST_BLOCKS]
        if len(block.headers) > 1 or block.area.bottom > block.area.top + 1
    ]
    reader = Interpreter(blocks, known)
    as_before = [_in_full(mapping, blocks) for mapping in _still_fitting(remembered, grids)]
    proposals: list[Proposal] = []
    for grid in grids:
        own = [mapping for mapping in as_before if mapping.sheet == grid.name]
        proposals += [Proposal(mapping, "As last time", is_remembered=True) for mapping in own]
        read_then = [old.area for old in remembered if old.sheet == grid.name or len(grids) == 1]
        for block in (block for block in blocks if block.grid is grid):
            if all(mapping.area[:2] != block.area[:2] for mapping in own):
                has_changed = any(
                    block.area.holds(area.top, area.left)
                    for area in read_then
                    if all(mapping.area[:2] != area[:2] for mapping in own)
                )
                as_then = "it was not read last time" if own and not has_changed else ""
                mappings = list(reader.mappings(block))
                for mapping in mappings:
                    doubt = as_then or doubts.about_mapping(mapping, block)
                    proposals.append(Proposal(mapping, _title(block), doubt))
                if not mappings:
                    doubt = as_then or doubts.about_block(block) or "nothing says what it is"
                    proposals.append(
                        Proposal(mapping_of(block, schema.LANES), _title(block), doubt)
                    )
    return sorted(_one_network(_weighed(proposals, grids, as_before)), key=lambda p: bool(p.doubt))


def _still_fitting(remembered: Sequence[RangeMapping], grids: list[Grid]) -> list[RangeMapping]:
    """A range that was read in several ways, as a tableau is, fits in all of them or in none."""
    found = [(old, old.found_in(grids)) for old in remembered]
    unfit = [old for old, new in found if new is None]
    return [
        new
        for old, new in found
        if new
        and not any(
            (other.sheet, other.area) == (old.sheet, old.area)
            and (other.headers == old.headers or other.is_turned != old.is_turned)
            for other in unfit
        )
    ]


def _in_full(mapping: RangeMapping, blocks: list[Block]) -> RangeMapping:
    """A table may go on below an empty row."""
    area = mapping.area
    own = (b.area for b in blocks if b.grid.name == mapping.sheet and b.area[:2] == area[:2])
    return replace(mapping, area=area._replace(bottom=max(one.bottom for one in (area, *own))))


def adds_to(network: Tables, grids: list[Grid], proposals: Sequence[Proposal]) -> bool:
    """Whether the ranges are a part of that network, and not a whole one or another's."""
    by_name, known = {grid.name: grid for grid in grids}, roster.sites_in(network)
    ticked = [proposal.mapping for proposal in proposals if not proposal.doubt]
    tables = {table for mapping in ticked for table in mapping.tables}
    if not known or ("Demand" in tables and tables & {"Facilities", "Lanes"}):
        return False
    ranges = [(mapping, mapping.block_of(by_name[mapping.sheet])) for mapping in ticked]
    names = doubts.names_in(ranges, "site", "customer", "origin", "destination", "plant", "depot")
    if not ticked:  # The user will say what is what.
        cells = (cell for grid in grids for line in grid.rows.values() for cell in line.values())
        names = {name_form(cell) for cell in cells if isinstance(cell, str)}
    shared = names & {name_form(name) for name in known}
    return not names or len(shared) * 2 >= min(len(names), len(known))


def _weighed(
    proposals: list[Proposal], grids: list[Grid], as_before: Sequence[RangeMapping]
) -> list[Proposal]:
    """Each new one beside the others."""
    by_name = {grid.name: grid for grid in grids}
    ticked = [
        (p.mapping, p.mapping.block_of(by_name[p.mapping.sheet])) for p in proposals if not p.doubt
    ]
    settled: list[Proposal] = []
    for proposal in proposals:
        if proposal.doubt or proposal.mapping in as_before:
            settled.append(proposal)
        else:
            block = proposal.mapping.block_of(by_name[proposal.mapping.sheet])
            doubt = doubts.beside_others(proposal.mapping, block, ticked)
            settled.append(_beside(settled, by_name, replace(proposal, doubt=doubt), block))
    return _with_costs_added(settled, by_name, as_before)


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


def _beside(
    earlier: list[Proposal], grids: Mapping[str, Grid], proposal: Proposal, block: Block
) -> Proposal:
    """The same thing again is left out. Of other costs for the same rows, the user chooses."""
    mapping, doubt = proposal.mapping, proposal.doubt
    is_summed = mapping.table in LISTS
    for other in (p.mapping for p in earlier if not (p.doubt or doubt or is_summed)):
        its_block = other.block_of(grids[other.sheet])
        has_same_figures = other.table == mapping.table and other.figures == mapping.figures
        is_alike = has_same_figures and other.headers[1:] == mapping.headers[1:]
        is_elsewhere = (other.sheet, other.area) != (mapping.sheet, mapping.area)
        if is_alike and is_elsewhere and _row_names(its_block) & _row_names(block):
            if mapping.figures and not other.is_turned and not _is_of_costs(mapping):
                doubt = f"it repeats {other.sheet}, {other.area}"
    return Proposal(mapping, proposal.title, doubt)


def _row_names(block: Block) -> set[str]:
    return set(block.column(block.area.left))


def _is_of_costs(mapping: RangeMapping) -> bool:
    has_money = any("money" in column.unit for column in mapping.figures)
    return has_money and (mapping.matrix is not None or mapping.table == "Lanes")


def _with_costs_added(
    proposals: list[Proposal], grids: Mapping[str, Grid], as_before: Sequence[RangeMapping]
) -> list[Proposal]:
    """A matrix adds to the freight only where its title names a cost that comes on top of it."""
    kinds = {
        number: _kind_of_cost(p.mapping.block_of(grids[p.mapping.sheet]))
        for number, p in enumerate(proposals)
        if not p.doubt and p.mapping.table == "Lanes" and _is_of_costs(p.mapping)
    }
    named, settled = list(kinds.values()), list(proposals)
    for number, kind in kinds.items() if _FREIGHT in named else ():
        mapping = proposals[number].mapping
        if kind not in ("", _FREIGHT) and named.count(kind) == 1 and mapping.matrix:
            adds = mapping.adds or mapping not in as_before
            settled[number] = replace(proposals[number], mapping=replace(mapping, adds=adds))
    return settled


def _kind_of_cost(block: Block) -> str:
    label = next((label for label in block.labels if figure_in([label])), "")
    if figure_in([label]) == _FREIGHT:
        return _FREIGHT
    is_whole = says(r"total|incl\w*|with|landed", label)
    return found[1].casefold() if (found := _ON_TOP.search(spaced(label))) and not is_whole else ""
