"""Gives back the labels that a pivot table writes only once."""

from collections import Counter
from itertools import accumulate, pairwise

import numpy as np

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.calendar import looks_like_period, read_period
from clsc_desktop.storage.importing.finding.headers import is_row_labels
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import spellings_in


def with_labels_repeated(layout: Layout, rows: list[RawRow], report: Report) -> list[RawRow]:
    keys = [
        source.column.name
        for _, source in sorted(layout.sources.items())
        if source.column.name in layout.table.key and not source.across
    ]
    has_sums = any("sum of" in header.casefold() for header in layout.headers.values())
    is_pivot = layout.has_subtotals or has_sums
    for depth, name in enumerate(keys[:-1]):
        if all(row.cells[name].value is not None for row in rows):
            continue
        if any(layout.grid.get(r.line, r.cells[name].column) for r in rows if not r.name(name)):
            if not is_pivot:  # NULL says that there is none.
                continue
        if name == "vehicle" and not is_pivot:  # A row for an item often leaves it blank.
            continue
        lines = list({row.line: row for row in rows}.values())
        if not _is_named_once(lines, keys[:depth], name, keys[depth + 1 :]):
            continue
        # Elsewhere a blank has a meaning of its own.
        is_plain = layout.table.column(name).required or (
            name == "product" and depth > 0 and layout.table is not schema.PARTS
        )
        if is_pivot or is_plain or _is_meant(layout, lines, name, report):
            for above, row in pairwise(rows):
                is_same_group = all(row.name(outer) == above.name(outer) for outer in keys[:depth])
                if layout.grid.get(row.line, row.cells[name].column) is None and is_same_group:
                    row.put(name, above.cells[name].value)
            report.warn(f"{layout.grid.name}: a blank {name} was read as the one above it.")
            is_pivot = True
    return rows


def under_their_recipes(rows: list[RawRow]) -> list[RawRow]:
    """A recipe's name may stand once: in its first row, or on a line of its own above that."""
    kept: list[RawRow] = []
    above = None
    for row, below in zip(rows, [*rows[1:], None], strict=False):
        if name := row.name("recipe"):
            above = row.cells["recipe"]
        elif above:
            row.cells["recipe"] = above._replace(row=row.line)
        is_alone = name and all(row.name(column) in ("", name) for column in row.cells)
        if not (is_alone and below and below.name("recipe") in ("", name)):
            kept.append(row)
    return kept


def _is_named_once(rows: list[RawRow], outer: list[str], name: str, inner: list[str]) -> bool:
    """Whether each group is named in its first row alone, and goes on in rows with other labels."""
    seen: set[tuple[str, ...]] = set()
    blanks, group = 0, None
    for row in rows:
        path = tuple(row.name(key) for key in outer)
        if label := row.name(name):
            if (*path, label) in seen:
                return False
            seen.add((*path, label))
            group = path
        elif path == group:
            if not any(row.name(key) for key in inner):
                return False
            blanks += 1
        elif not outer:
            return False
    return blanks > 0


def _is_meant(layout: Layout, rows: list[RawRow], name: str, report: Report) -> bool:
    blank = next(row for row in rows if not row.name(name))
    meaning = layout.table.column(name).blank_meaning
    options = (Option("above", f"The {name} above it"), Option("blank", meaning.capitalize()))
    text = f"In {layout.table.name}, each {name} is named once. What does a blank {name} mean?"
    edit = f"Write the {name} in every row, or put the rows without one first."
    answer = report.ask(Question(blank.where(name), text, options, edit, layout.table.name))
    return answer == "above"


def unnested(layout: Layout, rows: list[RawRow], known: Tables) -> list[RawRow]:
    """In the compact layout, all labels share one column, and a group's row holds its total."""
    at = next((at for at, text in layout.headers.items() if is_row_labels(text)), None)
    if at is None or at not in layout.sources or not rows:
        return rows
    name = layout.sources[at].column.name
    keys = map(layout.table.column, layout.table.key)
    free = [key for key in keys if key.name == name or key.name not in rows[0].cells]
    declared = {column.name: spellings_in(known, column.refers) for column in free if column.refers}

    def key_of(label: str) -> str:
        found = (key for key, spellings in declared.items() if spellings.find(label))
        is_period = "period" in declared and looks_like_period(label)
        return next(found, "period" if is_period else name)

    levels = list(dict.fromkeys(key_of(row.name(name)) for row in rows))
    groups, leaves = {}, []
    for row in rows if len(levels) > 1 else ():
        key = key_of(row.name(name))
        groups[key] = row.cells[name]
        if key == levels[-1]:
            leaves.append(row._replace(cells=row.cells | groups))
    return leaves or rows


def drop_subtotal_columns(layout: Layout, report: Report) -> None:
    """Such as Q1 after Jan, Feb and Mar, where it is their sum in every row."""
    across = {at: source.across for at, source in layout.sources.items() if source.across}
    periods = {at: name for at, (key, name) in across.items() if key == "period"}
    spans = {at: _span(name) for at, name in sorted(periods.items())}
    if len(set(spans.values())) < 2:
        return
    finest = Counter(spans.values()).most_common(1)[0][0]
    parts = [at for at, span in spans.items() if span == finest]

    def numbers(at: int) -> np.ndarray:
        cells = (layout.grid.get(row, at) for row in layout.rows)
        return np.array([cell if isinstance(cell, int | float) else 0.0 for cell in cells])

    for at in (at for at in spans if at not in parts):
        before, after = [p for p in parts if p < at][::-1], [p for p in parts if p > at]
        running = (list(accumulate(map(numbers, side))) for side in (before, after))
        sums = (total for totals in running for total in totals[1:])
        if any(np.allclose(total, numbers(at), rtol=0.005) for total in sums):
            del layout.sources[at]
            layout.asides[at] = Aside.SUBTOTAL
            where = layout.grid.where(layout.header_row, at)
            report.skipped.append(f"{where}: {periods[at]} is the sum of other periods.")


def _span(name: str) -> str:
    period = read_period(name)
    return period.span if period else ""
