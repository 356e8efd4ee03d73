"""Names whatever the ranges leave unread, so that no figure is lost unnoticed."""

import re
from collections.abc import Iterator, Sequence

from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.labels import is_margin
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.assistant.proposing.doubts import SOLVED
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Area, Grid

_MULTIPLE = re.compile(r"(?i)['’]000\b|\b(thousands?|millions?|000s)\b")
_ROWS_SEARCHED = 200
_MOST_HEADERS = 20


def report_left_out(grids: Sequence[Grid], proposals: Sequence[Proposal], report: Report) -> None:
    """Once the ranges are read. What it names comes before the single rows that they skipped."""
    rows, report.skipped = report.skipped, []
    for grid in grids:
        for remark in grid.remarks:
            report.warn(remark)
        own = [proposal for proposal in proposals if proposal.mapping.sheet == grid.name]
        used: dict[Area, list[RangeMapping]] = {}
        for mapping in (proposal.mapping for proposal in own if not proposal.doubt):
            used.setdefault(mapping.area, []).append(mapping)
        if areas := [str(p.mapping.area) for p in own if p.is_remembered and not p.doubt]:
            ranges = listed(dict.fromkeys(areas))
            report.assume(
                f"{grid.name}!{ranges}: the layout was remembered from an earlier import."
            )
        report.skipped += _unread_columns(grid, used, report)
        for proposal in (p for p in own if p.doubt and p.mapping.area not in used):
            title = f" ({proposal.title})" if len(proposal.title) <= 60 else ""
            report.skipped.append(f"{grid.name}!{proposal.mapping.area}{title}: {proposal.doubt}.")
            if proposal.doubt != SOLVED and _has_figures(Block(grid, proposal.mapping.area)):
                report.unread.append(report.skipped[-1])
        if stray := _stray_figures(grid, [proposal.mapping.area for proposal in own]):
            report.skipped.append(f"Figures that are in no table: {listed(stray)}.")
            report.unread += [] if used else report.skipped[-1:]
        for line in _notes_on_size(grid, list(used)) if used else ():
            report.warn(line)
    report.skipped[:] = dict.fromkeys([*report.skipped, *rows])
    report.unread[:] = dict.fromkeys(report.unread)


def _has_figures(block: Block) -> bool:
    return bool(block.number_columns or block.turned.number_columns)


def _unread_columns(
    grid: Grid, used: dict[Area, list[RangeMapping]], report: Report
) -> Iterator[str]:
    for area, mappings in used.items():
        if any(mapping.matrix or not mapping.has_header for mapping in mappings):
            continue
        block = mappings[0].block_of(grid)
        headers = block.headers
        taken = {at for m in mappings for own in (m.columns, *m.rivals.values()) for at in own}
        is_tableau = (
            all(is_margin(headers.get(at, "")) for at in sorted(taken)[1:]) and grid.results
        )
        taken |= {at for at in headers if (grid.name, area, at) in report.columns_used}
        if mappings[0].is_turned and block.area.left in block.text_columns:
            taken.add(block.area.left)  # The list's own header, such as "Parameter, Value".
        unread = [f'"{text}"' for at, text in headers.items() if text and at not in taken]
        if unread and not is_tableau:
            names = listed(unread, "or", _MOST_HEADERS)
            yield f"{grid.name}!{area}: there is no place for {names}."


def _stray_figures(grid: Grid, areas: Sequence[Area]) -> list[str]:
    rows = (
        row
        for row in grid.rows
        if not any(a.top <= row <= a.bottom for a in areas) or row < _ROWS_SEARCHED
    )
    return [
        grid.where(row, at)
        for row in rows
        for at, value in grid.rows[row].items()
        if isinstance(value, int | float) and (row, at) not in grid.results
        if not any(area.holds(row, at) for area in areas)
    ]


def _notes_on_size(grid: Grid, areas: Sequence[Area]) -> Iterator[str]:
    """A title just above a range is read with it. Any other may hold for any of the figures."""
    titled = [area._replace(top=area.top - 2) for area in areas]
    notes: dict[str, str] = {}
    for row in (row for row in grid.rows if row < _ROWS_SEARCHED):
        for at, value in grid.rows[row].items():
            if isinstance(value, str) and _MULTIPLE.search(value):
                if not any(area.holds(row, at) for area in titled):
                    notes.setdefault(value.strip(), grid.where(row, at))
    for text, where in notes.items():
        yield (
            f'{where} says "{text}". The figures were taken as they stand, so the plan counts in '
            "the same way. To convert a range, give it a factor."
        )
