"""Columns that switch a row off, such as Status or Include."""

import re
from collections.abc import Mapping

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import counted, folded, listed
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report


def _words(text: str) -> set[str]:
    return set(text.split())


_ON = _words(
    "include included incl active aktiv enabled enable use used inuse inscope valid current on"
)
_OFF = _words(
    "exclude excluded excl inactive inaktiv disabled disable ignore ignored skip deleted removed "
    "cancelled canceled obsolete discontinued blocked expired outofscope donotuse unused off"
)
_YES = _words("yes y true 1 x ja oui si wahr vrai")
_NO = _words("no n false 0 nein non falsch faux")
_USUAL = _words(
    "ok open order sale sales delivered shipped confirmed invoice invoiced released completed"
)
_UNUSUAL = _words("return returns returned credit creditnote rma quote quotation")  # Among orders.
_NEUTRAL_HEADERS = ("status", "state", "inclusion", "flag", "consider", "selected", "available")
_MOST_STATES = 8


def is_switch(header: str, cells: list[str]) -> bool:
    words = _header_words(header)
    states = set(map(folded, cells))
    if len(states) > _MOST_STATES or any(state.isdigit() and int(state) > 1 for state in states):
        return False
    named = {*_ON, *_OFF, *_NEUTRAL_HEADERS} - {"on", "current", "used"}
    return bool(words & named or states & {*_OFF, *_UNUSUAL})


def _header_words(header: str) -> set[str]:
    return {folded(part) for part in (header, *re.split(r"[\W_]+", header))}


def with_switches(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    """Marks the rows that are off. A facility's is closed instead: without it, it has no limits."""
    if layout.grid.struck:
        rows = _with_struck_rows_off(layout, rows, report)
    for at in layout.columns_for(Aside.SWITCH):
        states = [as_name(layout.grid.get(row.line, at)) for row in rows]
        is_off = {s: _is_off(layout, at, s, set(states), report) for s in dict.fromkeys(states)}
        pairs = list(zip(rows, states, strict=True))
        rows = [row._replace(is_off=row.is_off or is_off[state]) for row, state in pairs]
        if lines := sorted({row.line + 1 for row, state in pairs if is_off[state]}):
            effect = "closes" if layout.table is schema.FACILITIES else "switches off"
            report.warn(
                f'{layout.grid.where(layout.header_row, at)}: "{layout.headers[at]}" {effect} '
                f"{counted(len(lines), 'row')}: {listed(map(str, lines))}."
            )
    if layout.table is not schema.FACILITIES:
        return rows
    for row in rows:
        status = folded(row.name("status"))
        if row.is_off or status in _OFF:
            row.put("status", "closed")
        elif status in _ON:
            row.put("status", None)
    return [row._replace(is_off=False) for row in rows]


def _with_struck_rows_off(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    struck = [any(cell[1:3] in layout.grid.struck for cell in row.cells.values()) for row in rows]
    if not any(struck):
        return rows
    options = (Option(SKIP, "Leave them out"), Option("use", "Use them"))
    text = f"Some rows of {layout.table.name} are struck through. Do they count?"
    where = rows[struck.index(True)].where()
    if report.ask(Question(where, text, options, "Delete them.", layout.table.name)) != SKIP:
        return rows
    return [row._replace(is_off=is_struck) for row, is_struck in zip(rows, struck, strict=True)]


def _is_off(layout: Layout, at: int, state: str, states: set[str], report: Report) -> bool:
    header, word = layout.headers[at], folded(state)
    words = _header_words(header)
    says_off = bool(words & _OFF) and not words & _ON
    says_on = bool(words & {*_ON, "selected", "available"}) and not words & _OFF
    if word in _OFF or word in _ON:
        return word in _OFF
    if (says_on or says_off) and word in (*_YES, *_NO):
        return (word in _YES) == says_off
    others = {folded(other) for other in states} - {word}
    is_plainly_on = not state and (says_off or others & {*_OFF, *_NO})
    if not others or is_plainly_on or word in (*_YES, *_USUAL):
        return False
    row = next(row for row in layout.rows if as_name(layout.grid.get(row, at)) == state)
    written = f'"{state}"' if state else "blank"
    text = f'Do the rows of {layout.table.name} count where "{header}" is {written}?'
    options = (Option("use", "Use them"), Option(SKIP, "Leave them out"))
    edit = 'Write "Include" or "Exclude" there.'
    where = layout.grid.where(row, at)
    return report.ask(Question(where, text, options, edit, layout.table.name)) == SKIP


def without_rows_off(
    origins: Mapping[str, list[RawRow]], report: Report
) -> dict[str, list[RawRow]]:
    """Also drops the rows that name a site, vehicle, period or chain which is off."""
    gone: dict[str, set[str]] = {}
    for name, rows in origins.items():
        key = schema.TABLES[name].columns[0]
        if key.defines and schema.TABLES[name].key == (key.name,):
            off = {row.name(key.name).casefold() for row in rows if row.is_off}
            on = {row.name(key.name).casefold() for row in rows if not row.is_off}
            gone[key.defines] = off - on
    kept = {}
    for name, rows in origins.items():
        naming = [column for column in schema.TABLES[name].columns if gone.get(column.refers)]
        left = [row for row in rows if not row.is_off]
        kept[name] = [
            row
            for row in left
            if not any(row.name(c.name).casefold() in gone[c.refers] for c in naming)
        ]
        if lost := len(left) - len(kept[name]):
            report.skipped.append(f"{name}: {counted(lost, 'row')} about what is switched off.")
    return kept
