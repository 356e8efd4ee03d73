"""Columns that give each row's unit, whatever their header: "per truck", "€/100 kg" or "cwt"."""

import re
from functools import lru_cache

from clsc_desktop.domain.tables.columns import TONS, Column
from clsc_desktop.domain.text.units import currency_in, is_mass, is_unit, masses_in
from clsc_desktop.storage.importing.finding.headers import PER, charged_per, is_measure
from clsc_desktop.storage.importing.finding.layout import Layout
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report

_BASIS = re.compile(r"(?i)(.* )?(per|pro|basis|units?|uom)")
_FLAT = re.compile(r"(?i)flat( rate| fee)?|lump ?sum|pauschal\w*|forfait|tl")
_PART_LOAD = "LTL"  # Not by the truck, so the header's unit holds.
_MOST_UNITS = 12


def gives_units(layout: Layout, at: int, cells: list[str], report: Report) -> bool:
    """Asks where the words could as well describe the goods or the vehicle."""
    texts = set(cells)
    figures = {a: s for a, s in layout.sources.items() if re.search(r"\bt\b", s.column.unit)}
    if not figures or not texts or len(texts) > _MOST_UNITS:
        return False
    rates = {a: source for a, source in figures.items() if _is_rate(source.column)}
    if rates and any(map(is_per, texts)):
        return True
    measures = set(filter(is_basis, texts))
    if len(measures) * 2 < len(texts):
        return False
    header = layout.headers[at]
    if _BASIS.fullmatch(header.replace("_", " ")) and (rates or all(map(is_unit, texts))):
        return True
    nearest = min(figures, key=lambda own: (own > at, abs(own - at)))
    label, column = layout.label(nearest), figures[nearest].column
    if label == column.name or column.unit not in (TONS, "money/t"):  # As in the template.
        is_open = all(is_mass(text) for text in texts) and column.unit == TONS
    else:
        is_open = not (masses_in(label) or charged_per(label)) and (
            _is_rate(column) or all(map(is_unit, texts))
        )
    # Figures such as "24 t" are sizes, unless all are the one that rates are given for.
    if not is_open or any(re.match(r"(?!10+ ?\D)\d", text) for text in texts):
        return False
    options = (Option("unit", "Yes, it is the unit"), Option(SKIP, "No, leave it out"))
    text = f'Does "{header}" give the unit of "{label}"?'
    edit = 'If so, head it "Unit". If not, delete it.'
    where = layout.grid.where(layout.header_row, at)
    return report.ask(Question(where, text, options, edit, layout.table.name)) == "unit"


@lru_cache(maxsize=256)
def is_basis(text: str) -> bool:
    """Whether freight can be charged by it."""
    return is_measure(text) or is_per(text) or bool(_FLAT.fullmatch(text)) or text == _PART_LOAD


@lru_cache(maxsize=256)
def is_per(text: str) -> bool:
    """Whether it is a rate's unit and no more, as "per ton" and "EUR/pallet" are."""
    before, *after = re.split(PER, text, maxsplit=1, flags=re.I)
    is_money = not before.strip() or (currency_in(before) and is_unit(before))
    return bool(after and is_money) and (is_measure(after[0].strip()) or after[0] in ("km", "mile"))


@lru_cache(maxsize=256)
def as_unit_of(column: Column, text: str, above: str) -> str:
    """The cell's words as a unit, with the money that the header `above` names."""
    if not _is_rate(column) or currency_in(text):
        return text
    if text == _PART_LOAD:
        return above
    measure = "load" if _FLAT.fullmatch(text) else text
    per = f"per {measure}" if is_measure(measure) and not is_per(text) else text
    money = re.split(PER, above, flags=re.I)[0].strip()
    return f"{money} {per}" if currency_in(money) and is_per(per) else per


def _is_rate(column: Column) -> bool:
    return column.unit.startswith("money/t")
