"""Matches names as written to names as declared."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.tables import Cell, Rows, Tables
from clsc_desktop.domain.text.calendar import as_dates, read_period
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.report import Report


@lru_cache(maxsize=8192)
def plain_form(name: str) -> str:
    """Excel turns 007 into 7, and 2026 into 2026.0 on its way through CSV."""
    return re.sub(r"^0*(\d+?)(?:[.,]0+)?$", r"\1", name_form(name))


class Spellings:
    """Finds the one declared name that differs from a written one only in form."""

    def __init__(self, declared: Iterable[str], as_dates: bool = False) -> None:
        self._as_dates = as_dates
        self._found: dict[str, str | None] = {name: name for name in declared}
        self._by_form: dict[object, set[str]] = {}
        for name in self._found:
            period = read_period(name) if as_dates else None
            short = [period._replace(year=None)] if period and period.span else []  # Q1 for 2027 Q1
            for form in (*self._forms(name), *short):
                self._by_form.setdefault(form, set()).add(name)

    def find(self, written: str) -> str | None:
        if written not in self._found:
            matches = (self._by_form.get(form, ()) for form in self._forms(written))
            self._found[written] = next((min(names) for names in matches if len(names) == 1), None)
        return self._found[written]

    def _forms(self, name: str) -> list[object]:
        plain = plain_form(name)
        if not self._as_dates:
            return [plain]
        readings, period = as_dates(name), read_period(name)
        forms: list[object] = [plain.replace(" ", "")]
        if len(readings) == 1:
            forms.append(readings[0])
        if period and period.span:
            forms.append(period)
        return [*forms, *(("either", date) for date in readings)]


def spellings_in(tables: Tables, kind: str) -> Spellings:
    return Spellings(roster.names_in(tables, kind), as_dates=kind == "period")


def warn_of_twins(recipes: Rows, raw: list[RawRow], report: Report) -> None:
    """Any name in Recipes declares itself, so a stray dot would cut a recipe in two."""
    for column in schema.RECIPES.key:
        first: dict[str, str] = {}
        for row, origin in zip(recipes, raw, strict=True):
            if isinstance(name := row[schema.RECIPES.index(column)], str):
                letters = re.sub(r"[\s._,;:-]", "", unicodedata.normalize("NFKC", name).casefold())
                if (twin := first.setdefault(letters, name)) != name:
                    first[letters] = name  # So that it is said once.
                    report.warn(
                        f'{origin.where(column)}: "{name}" and "{twin}" are two {column}s. '
                        "If they are one, spell them alike."
                    )


def respelt(table: Table, rows: Rows, known: Tables) -> Rows:
    """The rows with every name in the spelling that `known`, or an earlier row, gives it."""
    if not rows:
        return rows
    columns: list[Iterable[Cell]] = list(zip(*rows, strict=True))
    for position, column in enumerate(table.columns):
        if column.refers:
            # A chain or product may be declared nowhere else, and must still be spelt one way.
            spellings, first = spellings_in(known, column.refers), dict[str, str]()
            spelt: dict[Cell, Cell] = {
                cell: spellings.find(cell) or first.setdefault(name_form(cell), cell)
                for cell in dict.fromkeys(columns[position])
                if isinstance(cell, str)
            }
            columns[position] = [spelt.get(cell, cell) for cell in columns[position]]
        elif column.defines and table.key != (column.name,):  # Parts, owners and judges recur.
            declared = roster.names_in(known, column.defines) if table is not schema.SITES else []
            first = {name_form(name): name for name in reversed(declared)}
            columns[position] = [
                first.setdefault(name_form(cell), cell) if isinstance(cell, str) else cell
                for cell in columns[position]
            ]
    return tuple(zip(*columns, strict=True))
