"""Columns that switch a row off, such as Status or Include."""

import re
from collections.abc import Mapping

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.calendar import as_dates
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.units import is_count, is_mass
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
    "obsolete discontinued blocked expired outofscope donotuse unused off"
)
_CANCELLED = re.compile(
    r"cancell?ed\w*|cancel(lation|ad[oa]s?)?|storn(o|iert)|annul(ée?s?|ee?|lat[oa])|anulad[oa]s?|"
    r"geannuleerd|void(ed)?|rejected"
)
_YES = _words("yes y true 1 x ja oui si wahr vrai")
_NO = _words("no n false 0 nein non falsch faux")
_USUAL = _words(
    "ok open order sale sales delivered shipped confirmed invoice invoiced released completed "
    "offen geliefert bestätigt livré livrée confirmé confirmée entregado enviado consegnato"
)
_UNUSUAL = _words("return returns returned credit creditnote rma quote quotation")  # Among orders.
_NEUTRAL_HEADERS = ("status", "state", "inclusion", "flag", "consider", "selected", "available")
_OF_THE_ROW = _words(
    "is flag status state row line order po site lane customer date on at am le el y n yn yes no"
)
_REASONS = _words("reason code grund motif motivo")
_AMOUNTS = _words("qty quantity volume amount count")
_MOST_STATES = 8


def is_switch(header: str, cells: list[str]) -> bool:
    words, meaning = _header_words(header), _word_of(header)
    states = set(map(folded, cells))
    if words & {*_NEUTRAL_HEADERS} and any(map(_CANCELLED.fullmatch, states)):
        return True
    if any(map(_CANCELLED.fullmatch, words)):
        are_dates = bool(cells) and all(map(as_dates, cells))
        if are_dates or not (meaning or words & _REASONS or _is_a_state(header)):
            return are_dates and meaning not in ("", "cancel")  # A "Cancel date" is a deadline.
    if len(states) > _MOST_STATES or any(state.isdigit() and int(state) > 1 for state in states):
        return False
    named = {*_ON, *_OFF, *_NEUTRAL_HEADERS} - {"on", "current", "used"}
    return bool(words & named or states & _UNUSUAL or any(map(says_off, words | states)))


def _word_of(header: str) -> str:
    """The one word that a header says of its row: "Is active?", but not "Blocked stock"."""
    if folded(header) in _ON | _OFF:
        return folded(header)
    start = re.split(r"(?i)[ _](?:in|from|for)[ _]|[(\[]", header)[0]
    words = set(re.findall(r"[^\W\d_]+", start.casefold())) - _OF_THE_ROW
    return words.pop() if len(words) == 1 else ""


def _is_a_state(header: str) -> bool:
    """As "Cancelled by customer" is, and neither "Rejected pallets" nor "Free cancellation"."""
    words = re.findall(r"[^\W_]+", header.casefold())
    is_amount = any(is_count(word) or is_mass(word) or word in _AMOUNTS for word in words)
    return not is_amount and not {*words} & {"cancel", "cancellation"}


def says_off(word: str) -> bool:
    return word in _OFF or bool(_CANCELLED.fullmatch(word))


def how_to_leave_out(layout: Layout) -> str:
    if layout.table is schema.FACILITIES:  # A facility without a row is free and has no limit.
        return 'Give a site that should not count the status "closed".'
    return "Delete the rows that should not count."


def _header_words(header: str) -> set[str]:
    return {folded(part) for part in (header, *re.split(r"[\W_]+", header))}


def with_switches(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    """Marks the rows that are off. A facility's is closed instead: without it, it has no limits."""
    if layout.grid.struck:
        rows = _with_struck_rows_off(layout, rows, report)
    for at in layout.columns_for(Aside.SWITCH):
        states = [layout.text(row.line, at) for row in rows]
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
        if row.is_off or says_off(status):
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
    edit = how_to_leave_out(layout)
    if report.ask(Question(where, text, options, edit, layout.table.name)) != SKIP:
        return rows
    return [row._replace(is_off=is_struck) for row, is_struck in zip(rows, struck, strict=True)]


def _is_off(layout: Layout, at: int, state: str, states: set[str], report: Report) -> bool:
    header, word = layout.headers[at], folded(state)
    meaning, has_off = _word_of(header), any(map(says_off, _header_words(header)))
    means_off, says_on = says_off(meaning), meaning in {*_ON, "selected", "available"}
    if says_off(word) or word in _ON:
        return says_off(word)
    is_date = has_off and bool(as_dates(state))
    if is_date and means_off and "" in states and meaning != "cancellation":  # When it happened.
        return True
    if (says_on or means_off) and word in (*_YES, *_NO):
        return (word in _YES) == means_off
    others = {folded(other) for other in states} - {word}
    if has_off and (is_date or word in (*_YES, *_NO)):  # The header leaves open what that means.
        is_plainly_on = word in _NO
    else:
        is_blank_on = not state and (has_off or others & _NO or any(map(says_off, others)))
        is_plainly_on = bool(not others or is_blank_on or word in (*_YES, *_USUAL))
    if is_plainly_on:
        return False
    alike = {other for other in states if as_dates(other)} if is_date else {state}
    row = next(row for row in layout.rows if layout.text(row, at) in alike)
    written = "a date" if is_date else f'"{state}"' if state else "blank"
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
            off = {name_form(row.name(key.name)) for row in rows if row.is_off}
            on = {name_form(row.name(key.name)) for row in rows if not row.is_off}
            gone[key.defines] = off - on
    kept = {}
    for name, rows in origins.items():
        naming = [column for column in schema.TABLES[name].columns if gone.get(column.refers)]
        left = [row for row in rows if not row.is_off]
        if not naming:
            kept[name] = left
            continue
        kept[name] = [
            row
            for row in left
            if not any(name_form(row.name(c.name)) in gone[c.refers] for c in naming)
        ]
        if lost := len(left) - len(kept[name]):
            report.skipped.append(f"{name}: {counted(lost, 'row')} about what is switched off.")
    return kept
