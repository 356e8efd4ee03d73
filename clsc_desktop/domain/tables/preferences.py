"""Edits of the three sheets that hold what the actors want: Judgments, Priorities and Goals."""

import re

from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark, parse_cell

# Table 3 of the paper. Its two entries of 0.5 are 0.05: only then do the weights sum to 1.
PAPER_CHAIN_PRIORITIES = {
    "transport": 0.30, "carbon": 0.05, "delay": 0.05, "purchasing": 0.35, "fixed": 0.10,
    "holding": 0.15,
}  # fmt: skip
PAPER_CENTER_PRIORITIES = {"sales": 0.6, "transport": 0.3, "fixed": 0.1}


def with_judgment(
    tables: Tables, judge: str, first: str, second: str, triangle: Triangle | None
) -> Tables:
    """Replaces the judge's row for the pair, whichever way round it was."""
    rows, old = list(tables[schema.JUDGMENTS]), ((judge, first, second), (judge, second, first))
    place = next((i for i, row in enumerate(rows) if row[:3] in old), len(rows))
    rows = [row for row in rows if row[:3] not in old]
    if triangle:
        if triangle.mid < 1:  # Whole numbers read better in the sheet than their reciprocals.
            first, second, triangle = second, first, triangle.mirrored()
        rows.insert(place, (judge, first, second, *(float(f"{n:.15g}") for n in triangle)))
    return tables.with_rows(schema.JUDGMENTS, rows)


def without_judge(tables: Tables, judge: str) -> Tables:
    return tables.with_rows(
        schema.JUDGMENTS, (r for r in tables[schema.JUDGMENTS] if r[0] != judge)
    )


def parse_triangle(text: str, mark: DecimalMark) -> Triangle | None:
    """Reads "1 3 5", "1/3/5", "(1/5, 1/3, 1)" or a single number. None if it is none of them."""
    text = text.strip().strip("()[]")
    for separator in (r"\s*[;·]\s*", r"\s+/\s+", r",?\s+", r"\s*,\s*", r"/", r"$^"):
        words = re.split(separator, text)
        if len(words) == 3 or separator == "$^":
            cells = [parse_cell(schema.JUDGMENTS.column("mid"), word, mark) for word in words]
            numbers = [cell for cell in cells if isinstance(cell, float) and 1e-6 < cell < 1e6]
            if len(numbers) == len(cells) and numbers == sorted(numbers):
                return Triangle(*numbers * (3 // len(numbers)))
    return None


def with_paper_priorities(tables: Tables) -> Tables:
    rows = [
        (name, component, weight)
        for name, actor in roster.actors_in(tables).items()
        if actor.is_leader or PAPER_CENTER_PRIORITIES.keys() <= actor.priorities.keys()
        for component, weight in (
            PAPER_CHAIN_PRIORITIES if actor.is_leader else PAPER_CENTER_PRIORITIES
        ).items()
    ]
    return tables.with_rows(schema.PRIORITIES, rows)


def with_goals_moved(tables: Tables, before: Tables, after: Tables) -> Tables:
    """Takes each goal from `after`, unless it has been edited since `before`."""
    old, new = ({row[0]: row for row in version[schema.GOALS]} for version in (before, after))
    rows = []
    for row in tables[schema.GOALS]:
        versions = zip(row, old.get(row[0], row), new.get(row[0], row), strict=True)
        rows.append(tuple(moved if cell == was else cell for cell, was, moved in versions))
    return tables.with_rows(schema.GOALS, rows)
