"""Which rows of a list of shipments count, and which of them give goods back."""

import math
import re

from clsc_desktop.domain.text.wording import counted, folded, listed
from clsc_desktop.storage.importing.assistant.shipments.fields import PLACE
from clsc_desktop.storage.importing.assistant.shipments.headers import has, plain
from clsc_desktop.storage.importing.assistant.shipments.listing import Listing
from clsc_desktop.storage.importing.questions import SKIP, Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows.sieve import TOTAL_ROW
from clsc_desktop.storage.importing.rows.switches import says_off

_WHO = ("customer", "customer_id", "payer")
_OF_THE_ORDER = (*_WHO, *PLACE, "origin", "date", "order", "vehicle", "type", "status", "currency")
_BACK = (
    r"returns?|returned|^credits?$|credit ?(note|memo|advice)s?|credited|rma|retour\w*|gutschrift"
    r"|ruck(gabe|lieferung|nahme|sendung)\w*|avoir|devolucion|abono|reso|(de|di) credito|zwrot"
)
_NO_SALE = r"quotes?|quotation|angebot|devis|presupuesto"


def screened(listing: Listing, report: Report) -> dict[str, list[str]]:
    """Drops the totals, notes and cancelled lines. Returns the names in the others, by field."""
    fields = [column.name for column in listing.mapping.target.columns if not column.is_numeric]
    names = {field: listing.names(field) for field in fields}
    dropped = _without_a_customer(listing, names, report)
    for field in (field for field in ("type", "status") if field in listing):
        off = {state for state in set(names[field]) if _is_off(state)}
        if lines := [number for number, state in enumerate(names[field]) if state in off]:
            dropped.update(lines)
            states = listed((f'"{state}"' for state in sorted(off)), "or")
            report.warn(
                f"{listing.where(field)}: {counted(len(lines), 'line')} left out as {states}."
            )
    if listing.grid.struck:
        dropped |= _struck(listing, report)
    if hidden := listing.grid.hidden_rows.intersection(listing.rows):
        report.warn(f"{listing.grid.name}: {counted(len(hidden), 'hidden row')} were read too.")
    if not dropped:
        return names
    kept = [number for number in range(len(listing.rows)) if number not in dropped]
    listing.rows = [listing.rows[number] for number in kept]
    return {field: [own[number] for number in kept] for field, own in names.items()}


def are_returns(listing: Listing, names: dict[str, list[str]], report: Report) -> list[bool]:
    back = {state for state in {*names["type"], *names["status"]} if has(_BACK, plain(state))}
    found = [a in back or b in back for a, b in zip(names["type"], names["status"], strict=True)]
    if back:
        states = listed((f'"{state}"' for state in sorted(back)), "or")
        report.assume(
            f"{listing.grid.name}: {counted(sum(found), 'line')} of the kind {states} "
            "counted as goods given back, and came off the shipments."
        )
    return found


def _is_off(state: str) -> bool:
    return any(says_off(folded(word)) for word in state.split()) or has(_NO_SALE, plain(state))


def _without_a_customer(listing: Listing, names: dict[str, list[str]], report: Report) -> set[int]:
    """An order's later lines get what only its first says."""
    who = [field for field in _WHO if field in listing] or ["city", "postcode"]
    marks = [field for field in ("date", "order", "origin") if field in listing.at]
    labels = {text for field in (*who, *marks) for text in set(names[field])}
    totals = {text for text in labels if TOTAL_ROW.fullmatch(text)}
    odd = totals | {"", *(listing.header(field) for field in who)}
    doubtful = {
        number
        for field in (*who, *marks)
        for number, text in enumerate(names[field])
        if text in odd
    }
    dropped, nameless, order = set[int](), list[str](), names["order"]
    for number in sorted(doubtful):
        row, line = listing.rows[number], listing.grid.rows[listing.rows[number]]
        texts = [cell.strip() for cell in line.values() if isinstance(cell, str)]
        has_name = any(names[field][number] for field in who)
        lacks_marks = any(names[field][number] in odd for field in marks) or not marks
        above = number - 1
        if all(listing.headers.get(at) == cell for at, cell in line.items()):
            reason = "the header again"
        elif _is_total(texts, has_name, lacks_marks, bool(marks)):
            reason = "a total"
        elif not any(re.search(r"\d", str(line.get(at))) for at in _amounts(listing)):
            reason = "" if has_name and len(set(texts)) > 1 else "a note"
        elif has_name:
            reason = ""
        elif (
            "order" in listing and above >= 0 and above not in dropped
            and order[number] in ("", order[above]) and line.keys() - _figures(listing)
        ):  # fmt: skip
            reason = ""
            for field in _OF_THE_ORDER:
                names[field][number] = names[field][number] or names[field][above]
        elif _sums_the_rest(listing, number, dropped):
            reason = "a total"
        else:
            nameless.append(str(row + 1))
            dropped.add(number)
            continue
        if reason:
            dropped.add(number)
            report.skipped.append(f"{listing.grid.name}, row {row + 1}: {reason}.")
    if nameless:
        rows = f"{counted(len(nameless), 'row')} left out for want of a customer"
        report.warn(f"{listing.grid.name}: {rows}: {listed(nameless)}.")
    return dropped


def _is_total(texts: list[str], has_name: bool, lacks_marks: bool, has_marks: bool) -> bool:
    """The customer Total Energies has a date, an order or an origin, if the list has such."""
    found = [match for match in map(TOTAL_ROW.fullmatch, texts) if match]
    if has_name and not has_marks:
        return any(not match["after"] for match in found)
    return bool(found) and (lacks_marks or not has_name)


def _amounts(listing: Listing) -> list[int]:
    fields = ("weight", "quantity", "freight_paid", "revenue")
    return [listing.at[field] for field in fields if field in listing.at]


def _figures(listing: Listing) -> set[int]:
    return {
        at for field, at in listing.at.items() if listing.mapping.target.column(field).is_numeric
    }


def _sums_the_rest(listing: Listing, number: int, dropped: set[int]) -> bool:
    """As the last row does that has no label."""
    if number != len(listing.rows) - 1:
        return False
    at = _amounts(listing)[0]
    *rest, last = (listing.grid.get(r, at) for n, r in enumerate(listing.rows) if n not in dropped)
    total = sum(cell for cell in rest if isinstance(cell, int | float))
    return isinstance(last, int | float) and math.isclose(total, last, rel_tol=1e-6)


def _struck(listing: Listing, report: Report) -> set[int]:
    rows = {row for row, at in listing.grid.struck if at in listing.mapping.columns}
    numbers = {number for number, row in enumerate(listing.rows) if row in rows}
    if not numbers:
        return numbers
    options = (Option(SKIP, "Leave them out"), Option("use", "Use them"))
    where = listing.where("customer", listing.rows[min(numbers)])
    text, edit = "Some lines are struck through. Do they count?", "Delete those that do not."
    return numbers if report.ask(Question(where, text, options, edit, "Demand")) == SKIP else set()
