"""Figures that name no unit, or only "ton", beside others that are in pounds, kg or miles."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import TONS, Column
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding import newer
from clsc_desktop.storage.importing.finding.layout import RawRow, columns_of
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.own_units import OwnUnits
from clsc_desktop.storage.importing.values.values import governing
from clsc_desktop.storage.sheets.grid import Measure

_US_MASS = re.compile(r"k?lbs?|pounds?|cwts?|hundredweights?|oz|ounces?|shortton|stons?")
_TON = ("ton", "tons")
_UNCONVERTED = re.compile(r"(?i)\b(mi|miles?|m|lbs?|pounds?|cwt|kg|g)\b")  # As words of a title.


class _Figures(NamedTuple):
    """One column of one sheet, or one setting."""

    table: str
    key: str  # Of its cells.
    column: Column
    label: str
    rows: list[RawRow]

    @property
    def where(self) -> str:
        return self.rows[0].header(self.key)

    @property
    def is_exact(self) -> bool:
        """Whether it has the template's header, which stands for the template's unit."""
        layout, cell = self.rows[0].layout, self.rows[0].cells[self.key]
        return not cell.unit and (layout is None or layout.label(cell.column) == self.column.name)

    def power(self, unit: str) -> int:
        """1 for a figure in this unit, -1 for one per this unit, and else 0."""
        over, _, under = self.column.unit.partition("/")
        return int(unit == over) - int(unit in under.split("·"))

    @property
    def mass(self) -> str:
        """The word that stands for the t of its unit. It may be a count."""
        label = self.label
        if self.column.unit.startswith("kg/"):  # The first weight is that of the CO₂.
            label = re.split(r"(?i)/|\bper\b|$", label, maxsplit=1)[-1]
        if masses := units.masses_in(label):
            return masses[-1]
        cell = self.rows[0].cells[self.key]
        return units.measure_in(cell.unit.text, self.column.unit) if cell.unit else ""

    def scale(self, factor: float) -> None:
        for row in self.rows:
            cell = row.cells[self.key]
            row.cells[self.key] = cell._replace(factor=cell.factor * factor)


def settle(
    origins: Mapping[str, list[RawRow]], known: Tables, own_units: OwnUnits, counted: str,
    report: Report,
) -> None:  # fmt: skip
    """After the stated units are converted. An older file means what it always meant."""
    figures = list(_all_figures(origins, own_units))
    is_older = newer.stated_format(known) in newer.OLDER_FORMATS
    lengths = [(one, units.length_in(one.label)) for one in figures if one.power("km")]
    if miles := [(one, word) for one, word in lengths if word.startswith("mi")]:
        bare = [one for one, word in lengths if not word]
        _settle_bare(bare, miles[0][0], "miles", "km", "km", not is_older, report)
    if units.is_mass(counted):
        _settle_weights(figures, known, counted, is_older, report)


def _settle_weights(
    figures: list[_Figures], known: Tables, counted: str, is_older: bool, report: Report
) -> None:
    masses = [(one, one.mass) for one in figures if one.power(TONS)]
    bare = [one for one, word in masses if not word]
    is_set = any(name == "unit" and value for name, value in known[schema.SETTINGS])
    is_settled = is_older or (is_set and all(one.is_exact for one in bare))
    # Under the template's own header, "ton" stands for the unit that Settings names.
    masses = [(one, word) for one, word in masses if not (is_set and one.is_exact)]
    for one, word in masses if not is_older else ():
        if word in _TON and one.key != "value" and not one.rows[0].cells[one.key].unit:
            one.scale((units.conversion(TONS, TONS, counted) or 1.0) ** one.power(TONS))
    american = [(one, word) for one, word in masses if _US_MASS.fullmatch(word)]
    tons = [one for one, word in masses if word in _TON and not is_older]
    if tons and (american or any(map(_US_MASS.fullmatch, units.masses_in(counted)))):
        labels = " ".join([known.settings["currency"], *(one.label for one in figures)])
        _settle_tons(tons, masses, "$" in labels or "USD" in labels, report)
    if american:
        _settle_bare(bare, *american[0], TONS, counted, not is_settled, report)
    else:
        sizes = [
            (one, w, units.conversion(w, TONS, counted)) for one, w in masses if units.is_mass(w)
        ]
        if others := [
            (one, word) for one, word, size in sizes if size != 1 and one.column.name != "weight"
        ]:
            # A file that has both kg and t says so where it means kg.
            has_own = any(size == 1 and one.power(TONS) > 0 for one, _, size in sizes)
            is_settled |= has_own or all(one.is_exact for one in bare)
            _settle_bare(bare, *others[0], TONS, counted, not is_settled, report)


def _all_figures(origins: Mapping[str, list[RawRow]], own_units: OwnUnits) -> Iterator[_Figures]:
    for row in origins.get(schema.SETTINGS.name, ()):
        if "value" in row.cells and re.search("[1-9]", row.name("value")):
            line = row.grid.rows.get(row.cells["setting"].row, {}).values()
            label = " ".join(map(as_name, line)).replace("_", " ")
            yield _Figures(schema.SETTINGS.name, "value", governing(row), label, [row])
    for name, rows in origins.items():
        table = schema.TABLES[name]
        for column in (column for column in table.columns if column.is_scalable):
            for label, group in columns_of(_not_in_the_demands_unit(rows, column), column.name):
                has_unit = group[0].cells[column.name].unit
                words = label if has_unit else _UNCONVERTED.sub("", label)
                by_unit: dict[str, list[RawRow]] = {}
                for row in group:
                    counting = own_units.counting(table, row, column)
                    value = row.cells[column.name].value
                    if value and not counting.item and counting.column is column:
                        by_unit.setdefault(_own_unit(value), []).append(row)
                for own, some in by_unit.items():
                    yield _Figures(name, column.name, column, f"{words} {own}", some)


def _not_in_the_demands_unit(rows: list[RawRow], column: Column) -> list[RawRow]:
    """The ends of a range that name no unit have been converted with their demand."""
    if column.name not in schema.DEMAND_ENDS:
        return rows
    given = (row for row in rows if column.name in row.cells)
    return [
        row
        for row in given
        if row.cells[column.name].unit or not ("demand" in row.cells and row.cells["demand"].unit)
    ]


def _own_unit(value: object) -> str:
    if isinstance(value, Measure):
        return value.unit
    return re.sub(r"[\d.,' -]+", " ", value).strip() if isinstance(value, str) else ""


def _settle_tons(
    tons: list[_Figures], masses: list[tuple[_Figures, str]], is_dollars: bool, report: Report
) -> None:
    words = {word for _, word in masses if units.is_mass(word)}
    is_metric = any(not _US_MASS.fullmatch(word) and word not in _TON for word in words)
    where, answer = tons[0].where, "short"
    if is_metric or not (is_dollars or "shortton" in words):
        options = (
            Option("short", "A short ton of 2,000 lb"),
            Option("metric", "A metric ton of 1,000 kg"),
        )
        text = "The file has US weights beside tons. Which ton is meant?"
        edit = 'Write "short ton" or "tonne".'
        answer = report.ask(Question(where, text, options, edit, tons[0].table))
    else:
        report.assume(
            f'{where}: beside US weights, a ton is 2,000 lb. For 1,000 kg, write "tonne".'
        )
    for one in tons if answer == "short" else ():
        one.scale((units.conversion("short ton", TONS) or 1.0) ** one.power(TONS))


def _settle_bare(
    bare: list[_Figures], stated: _Figures, word: str, dimension: str, own: str, asks: bool,
    report: Report,
) -> None:  # fmt: skip
    """Amounts and rates are asked about apart: a rate per ton is usual beside pounds."""
    word = word.replace("shortton", "short tons").replace("longton", "long tons")
    for power, lead in ((1, "In"), (-1, "Per")):
        if not (group := [one for one in bare if one.power(dimension) == power]):
            continue
        names = listed(dict.fromkeys(f"{one.column.name} in {one.table}" for one in group))
        said = f"The file has {word} in {stated.table}, but names no unit for {names}."
        if not asks:
            report.assume(f"{group[0].where}: {said} It was read {lead.lower()} {own}.")
            continue
        choices = [word, *(["short tons"] if _US_MASS.fullmatch(word) else []), own]
        if power < 0 and word == "kg":
            choices.reverse()
        options = tuple(
            Option(choice, f"{lead} {choice if power > 0 else units.without_plural(choice)}")
            for choice in dict.fromkeys(choices)
        )
        edit = "Add the unit to the header, in brackets."
        question = Question(
            group[0].where, f"{said} Which is meant?", options, edit, group[0].table
        )
        size = units.conversion(report.ask(question), dimension, own if dimension == TONS else TONS)
        for one in group:
            one.scale((size or 1.0) ** power)
