"""The columns that a header names and the table does not: none may lose a figure unnoticed."""

import re
from collections.abc import Collection
from itertools import pairwise

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.text.calendar import looks_like_period
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.units import conversion, currency_in, is_unit
from clsc_desktop.domain.text.wording import closest, folded, listed
from clsc_desktop.storage.importing.finding import companions, unit_columns
from clsc_desktop.storage.importing.finding.headers import (
    Heading,
    figure_named_in,
    is_new,
    is_unit_column,
    stem,
)
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, Source
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import switches
from clsc_desktop.storage.importing.values import places
from clsc_desktop.storage.sheets.grid import Grid

_MAIN_FIGURES = {
    "Demand": ("demand",),
    "Facilities": ("capacity", "fixed_cost", "unit_cost"),
    "Offers": ("price", "capacity"),
    "Lanes": ("cost_per_ton", "distance"),
    "Vehicles": ("cost_per_ton_km",),
    "Production": ("capacity", "unit_cost"),
    "Recipes": ("input", "output"),
    "Processing": ("capacity", "unit_cost"),
    "Outlets": ("price",),
}
_FIGURE = re.compile(r"\W{0,3}\d[\d.,' eE+]*\D{0,8}")
_CODE = re.compile(
    r"(?i)^#$|\b(id|no|nr|number|code|zip|postcode|plz|phone|tel|fax|row|line|index|date|ref\w*)\b"
)
_BYSTANDER = re.compile(
    r"(?i)\b(employees?|staff|headcount|fte|area|sqm|m2|m²|built|since|founded|age|rank|rating|score|"
    r"priority|open|version|comments?|notes?|remarks?|lat(itude)?|"
    r"long?(itude)?|old|last|previous|prior|total|check\w*)\b"
)
_ORDER = re.compile(
    r"(?i)\b(order|invoice|line|document|doc|shipment|delivery|consignment|booking|ticket|po|so|"
    r"transaction|reference|ref|auftrag\w*|beleg\w*|bestell\w*|rechnung\w*|commande|facture|"
    r"pedido|factura|ordine)(s|no|id|nr)?\b|^(id|no|nr|#)\W*$"
)
_QUANTITY = re.compile(r"(?i)\b(qty|quantity|weight|volume|size|amount|value|cost|price|units?)\b")
_SURCHARGE = re.compile(
    r"(?i)surcharge|\b(tolls?|dut(y|ies)|tariffs?|customs|tax|fuel|energy|insurance)\b"
)
_RANGE_END = re.compile(r"(?i)\b(min\w*|max\w*|low\w*|high\w*|upper|worst|best|p\d\d?)\b")
_COORDINATES = re.compile(
    r"(?i)\b(coord\w*|koord\w*|gps|position|geo\w*|wkt)\b|lat.*lo?ng?|lo?ng?.*lat"
)


def mark_asides(layout: Layout, report: Report) -> None:
    is_over_periods = any(s.across and s.across[0] == "period" for s in layout.sources.values())
    headers = [*layout.headers.values(), *(["period"] if is_over_periods else [])]
    for at, text in layout.headers.items():
        words = text.replace("_", " ")
        if at in layout.sources or at in layout.asides:
            continue
        if is_unit_column(text):
            layout.asides[at] = Aside.UNIT
        elif stem(text) in ("currency", "ccy", "curr", "währung"):
            layout.asides[at] = Aside.CURRENCY
        elif layout.table is schema.SITES and places.names_provinces(layout, at):
            layout.asides[at] = Aside.STATE
        elif _tells_existing_from_new(layout, at):
            layout.sources[at] = Source(schema.SITES.column("existing"))
        elif switches.is_switch(text, _filled(layout, at)):
            layout.asides[at] = Aside.SWITCH
        elif layout.table is schema.SITES and _COORDINATES.search(words):
            layout.asides[at] = Aside.COORDINATES
        elif kind := _companion(layout, text, headers):
            layout.asides[at] = kind
        elif layout.table is schema.DEMAND and _ORDER.search(words) and not _QUANTITY.search(words):
            layout.asides[at] = Aside.ORDER
        elif unit_columns.gives_units(layout, at, _filled(layout, at), report):
            layout.asides[at] = Aside.UNIT


def _companion(layout: Layout, text: str, headers: list[str]) -> Aside | None:
    kind = companions.kind_of(layout.table, text, headers)
    if kind is Aside.OTHER_NAME:
        columns = [source.column for source in layout.sources.values() if not source.across]
        return kind if companions.column_named(layout.table, text) in columns else None
    return kind


def report_figures_above(grid: Grid, top: int, report: Report) -> None:
    """Such as a surcharge or an exchange rate over the table. A year or a version is none."""
    for row in (row for row in grid.rows if row < top):
        for (_, label), (at, value) in pairwise(grid.rows[row].items()):
            words, text = as_name(label), as_name(value)
            is_figure = _FIGURE.fullmatch(text) and not looks_like_period(text)
            if is_figure and not (_FIGURE.fullmatch(words) or is_code(words)):
                line = f'{grid.where(row, at)}: "{words}" stands above the table, and was not read.'
                (report.skipped if _BYSTANDER.search(words) else report.warnings).append(line)


def settle_unknown_columns(layout: Layout, is_current: bool, report: Report) -> None:
    """Asks about each that may be a missing figure, and reports the others.

    Only in a file that `is_current` is the likeness to a column of format 3 a reason to stop.
    """
    expected = tuple(c for c in layout.table.columns if is_current or not is_new(c))
    filled = {at for row in layout.rows for at in layout.grid.rows[row]}
    unknown = sorted(filled - layout.sources.keys() - layout.asides.keys())
    figures = [at for at in unknown if _holds_figures(layout, at)]
    if layout.table is schema.DEMAND and _ask_about_demand_columns(layout, figures, report):
        figures = []
    for at in (at for at in unknown if at not in layout.sources):
        where, text = layout.grid.where(layout.header_row, at), layout.headers.get(at, "")
        unused = {stem(c.name): c.name for c in expected if c.name not in _columns_read(layout)}
        if meant := closest(stem(re.sub(r"[(\[].*", "", text)), unused, cutoff=0.82):
            remedy = f'Did you mean "{unused[meant]}"? If not, give it a less similar name.'
            report.refuse("misspelt_column", where, f'"{text}" is not a column.', remedy)
        elif at in figures and (options := _options_for(layout, text, expected)):
            _ask_about_column(layout, at, options, report)
        else:
            _report_unread(layout, at, report)


def _report_unread(layout: Layout, at: int, report: Report) -> None:
    table, text, cells = layout.table, layout.headers.get(at, ""), _filled(layout, at)
    what = f'"{text}" is not a column of {table.name}' if text else "no header"
    line = f"{layout.grid.where(layout.header_row, at)}: {what}, so this column was not read."
    lacks_existing = table is schema.SITES and "existing" not in _columns_read(layout)
    if lacks_existing and {*map(folded, cells)} in ({"yes"}, {"yes", "no"}):
        report.warn(f'{line} If it marks today\'s sites, head it "existing".')
        return
    if table is schema.DEMAND and _RANGE_END.search(text.replace("_", " ")):
        line += ' For a range, head it "demand_low" or "demand_high".'
    is_matrix = any(source.across for source in layout.sources.values())
    is_sum = is_matrix and stem(text) in ("total", "grandtotal", "sum")
    has_numbers = any(re.match(r"\W*\d", cell) for cell in cells)
    (report.warnings if has_numbers and not is_sum else report.skipped).append(line)


def unit_in(header: str) -> str:
    """The unit of a header whose label means nothing: "kg" in "Weight (kg)" or "Net kg"."""
    if bracketed := re.search(r"[(\[](.*)[)\]]", header):
        return bracketed[1]
    words = header.replace("_", " ").split()
    endings = (" ".join(words[start:]) for start in range(len(words)))
    return next(filter(is_unit, endings), "")


def _tells_existing_from_new(layout: Layout, at: int) -> bool:
    """As a column "Status" does, with Existing and Candidate."""
    if layout.table is not schema.SITES or "existing" in _columns_read(layout):
        return False
    words, choices = set(map(folded, _filled(layout, at))), schema.SITES.column("existing").choices
    return "existing" in words and words <= {*choices["yes"], *choices["no"]}


def is_code(header: str) -> bool:
    return bool(_CODE.search(header.replace("_", " ")))


def _filled(layout: Layout, at: int) -> list[str]:
    return [text for row in layout.rows if (text := layout.text(row, at))]


def _columns_read(layout: Layout) -> set[str]:
    sources = layout.sources.values()
    return {s.column.name for s in sources} | {s.across[0] for s in sources if s.across}


def _holds_figures(layout: Layout, at: int) -> bool:
    cells = _filled(layout, at)
    numbers = [cell for cell in cells if _FIGURE.fullmatch(cell)]
    return len(numbers) * 2 > len(cells) and not is_code(layout.headers.get(at, ""))


def _could_be(layout: Layout, text: str, expected: tuple[Column, ...]) -> list[Column]:
    """The figures that the table lacks and this column may hold, likeliest first."""
    table, read = layout.table, _columns_read(layout)
    figures = [column for column in expected if column.is_numeric]
    free = tuple(column for column in figures if column.name not in read)
    main = [table.column(name) for name in _MAIN_FIGURES.get(table.name, ()) if name not in read]
    is_bare = len(free) == len(figures) and table is not schema.SITES
    if not is_bare and (not text or _BYSTANDER.search(text.replace("_", " "))):
        return []
    named = figure_named_in([re.sub(r"[(\[].*", "", text)], free) or _by_first_word(text, free)
    if not (named or main or is_bare):
        return []
    unit = unit_in(text)
    likely = sorted(main, key=lambda column: conversion(unit, column.unit) is None)
    new = (c for c in table.columns if is_new(c) and c.is_numeric and c.name not in read)
    ranked = dict.fromkeys([*([named.column] if named else []), *likely, *free, *new])
    is_money = "%" in text or currency_in(unit) or re.match(r"(?i)per\b|/", unit)
    return [c for c in ranked if not is_money or "money" in c.unit or not c.unit]


def _costs_beside(layout: Layout, text: str) -> list[Column]:
    """The costs that a column such as "Toll" or "Fuel surcharge %" can be added to as it stands."""
    if not _SURCHARGE.search(text) or _BYSTANDER.search(text):
        return []

    def fits(source: Source) -> bool:
        own, its = unit_in(text), source.unit.text if source.unit else ""
        size = conversion(its, source.column.unit)
        own_size = conversion(own, source.column.unit) if currency_in(own) else 1
        return "%" in text or size == own_size

    costs = (source for source in layout.sources.values() if "money" in source.column.unit)
    return [cost.column for cost in costs if not cost.across and fits(cost)]


def _by_first_word(text: str, columns: Collection[Column]) -> Heading | None:
    """As "Variable" for "variable cost"."""
    words = set(re.findall(r"\w{5,}", text.casefold()))
    for column in columns:
        if words & {re.split("[ _]", name)[0] for name in (column.name, *column.aliases)}:
            return Heading(column, "", 0)
    return None


def _options_for(layout: Layout, text: str, expected: tuple[Column, ...]) -> list[Option]:
    costs = _costs_beside(layout, text)
    added = [Option(f"+{cost.name}", f"Add it to the {cost.label.lower()}") for cost in costs]
    return [*added, *(Option(c.name, c.label) for c in _could_be(layout, text, expected))]


def unknown_text(header: str, table: Table) -> str:
    subject = f'"{header}"' if header else "A column with no header"
    return f"{subject} holds figures, but is not a column of {table.name}. What is it?"


def _ask_about_column(layout: Layout, at: int, options: list[Option], report: Report) -> None:
    table, text = layout.table, layout.headers.get(at, "")
    where, likeliest = layout.grid.where(layout.header_row, at), options[0].value
    edit = f'Head it "{likeliest}", or whichever it is, or delete it.'
    if likeliest.startswith("+"):
        edit = f"Work it into {likeliest[1:]}, and delete it."
    choices = (*options, Option(SKIP, "Leave it out"))
    answer = report.ask(Question(where, unknown_text(text, table), choices, edit, table.name))
    if answer.startswith("+"):
        layout.surcharged[at] = answer[1:]
    elif answer != SKIP:
        layout.sources[at] = _source(table, answer, text, where)


def _ask_about_demand_columns(layout: Layout, figures: list[int], report: Report) -> bool:
    """Several figures and no demand may be a matrix over names that nothing declares."""
    read = _columns_read(layout)
    texts = {at: layout.headers[at] for at in figures if at in layout.headers}
    if "demand" in read or len(texts) < 2:
        return False
    spread = {at: text for at, text in texts.items() if "total" not in text.casefold()}
    keys = [key for key in ("product", "period") if key not in read]
    options = (
        *(Option(f"{key}s", f"All of them: one column for each of the {key}s") for key in keys),
        *(Option(text, f"Only {text}") for text in texts.values()),
    )
    where = layout.grid.where(layout.header_row, min(texts))
    names = listed(f'"{text}"' for text in texts.values())
    question = f"The columns {names} hold figures. Which is the demand?"
    edit = 'Head the right one "demand", or declare them in Periods or Parts.'
    answer = report.ask(Question(where, question, options, edit, "Demand"))
    for at, text in texts.items():
        if answer == text:
            layout.sources[at] = _source(layout.table, "demand", text, where)
        elif answer.removesuffix("s") in keys and at in spread:
            across = answer.removesuffix("s"), text
            layout.sources[at] = Source(layout.table.column("demand"), across=across)
    return True


def _source(table: Table, name: str, header: str, where: str) -> Source:
    unit = "%" if "%" in header else unit_in(header)
    return Source.under(Heading(table.column(name), unit, 0), where)
