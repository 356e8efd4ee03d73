"""Brings all figures to one unit, one currency and one span of time, or asks how."""

import re
from collections.abc import Iterator, Mapping

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import TONS, Column
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.calendar import span_of
from clsc_desktop.storage.importing.finding.layout import RawRow, Stated
from clsc_desktop.storage.importing.questions import Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Measure

# The figures that grow with the length of a period.
_AMOUNTS_PER_PERIOD = ("demand", *schema.DEMAND_ENDS, "capacity", "min_throughput", "max_use")
_PER_PERIOD = (*_AMOUNTS_PER_PERIOD, "fixed_cost", "holding_cost")
_Statement = tuple[str, Column, Stated]  # With its table's name.


def convert(
    origins: Mapping[str, list[RawRow]], known: Tables, base: Tables, report: Report
) -> dict[str, str]:
    """Sets each cell's factor. Returns the settings that the file's units call for.

    `base` is what stays of the open network, whose figures are in its own unit already.
    """
    cells = list(_stated_cells(origins))
    statements = list(dict.fromkeys(statement for _, statement in cells))
    statements.sort(key=lambda statement: statement[1].name != "demand")
    is_unit_fixed = bool(base[schema.DEMAND] or base[schema.FACILITIES])
    converter = _Converter(statements, known, is_unit_fixed, report)
    factors = {statement: converter.factor(*statement) for statement in statements}
    for row, statement in cells:
        cell = row.cells[name := statement[1].name]
        row.cells[name] = cell._replace(factor=cell.factor * factors[statement])
    chosen = {"unit": converter.counted} if converter.counted != known.settings["unit"] else {}
    if chosen:
        report.note(f"Quantities count {converter.counted}, as the file does.")
    if converter.currency and not known.settings["currency"]:
        chosen["currency"] = converter.currency.upper()
    return chosen


def _stated_cells(origins: Mapping[str, list[RawRow]]) -> Iterator[tuple[RawRow, _Statement]]:
    for name, rows in origins.items():
        figures = [c for c in schema.TABLES[name].columns if c.is_scalable]
        first: dict[tuple[Column, str, float], Stated] = {}  # So that a column is asked about once.
        for row in rows if figures else ():
            for column in figures:
                cell = row.cells.get(column.name)
                if cell and cell.value is not None and (stated := _unit_of(row, column)):
                    stated = first.setdefault((column, stated.text, stated.scale), stated)
                    yield row, (name, column, stated)


def _unit_of(row: RawRow, column: Column) -> Stated | None:
    """A cell's own unit outranks its header's, but a bare currency sign keeps the header's size."""
    cell = row.cells[column.name]
    own, scale = "", 1.0
    if isinstance(cell.value, Measure) and _is_unit_for(cell.value.unit, column):
        own, scale = cell.value.unit, cell.value.scale
    elif isinstance(cell.value, str) and "money" in column.unit:
        own = units.currency_in(re.sub(r"[\d.,]+", " ", cell.value))
    if not own:
        has_demands_unit = column.name in schema.DEMAND_ENDS and "demand" in row.cells
        return cell.unit or (row.cells["demand"].unit if has_demands_unit else None)
    if cell.unit and units.conversion(own, "money") == 1 and "/" not in own:
        if units.currency_in(cell.unit.text):
            return cell.unit
        return cell.unit._replace(text=f"{own} {cell.unit.text}")
    return Stated(own, row.where(column.name), scale)


def _is_unit_for(shown: str, column: Column) -> bool:
    """Formats get copied across a sheet, so a currency sign on a distance says nothing."""
    if not units.is_unit(shown):
        return False
    return units.conversion(shown, column.unit) is not None or bool(_measure(shown, column))


def _measure(written: str, column: Column) -> str:
    return units.measure_in(written, column.unit) if re.search(r"\bt\b", column.unit) else ""


class _Converter:
    def __init__(
        self, statements: list[_Statement], known: Tables, is_unit_fixed: bool, report: Report
    ) -> None:
        self._report = report
        self.counted: str = known.settings["unit"]
        measures = [word for _, column, s in statements if (word := _measure(s.text, column))]
        is_unit_fixed |= any(name == "unit" and value for name, value in known[schema.SETTINGS])
        counts = [word for word in measures if units.is_count(word)]
        if counts and not is_unit_fixed and not any(map(units.is_mass, measures)):
            self.counted = units.plural(counts[0])
        spans = (self._span(*statement) for statement in statements)
        periods = span_of(roster.periods_in(known))
        if len(roster.periods_in(known)) > 1:  # Then only the demand's span is surely a period's.
            spans = (self._span(*one) for one in statements if one[1].name == "demand")
        self._period = periods if periods in units.PER_YEAR else next(filter(None, spans), "")
        currencies = [units.currency_in(stated.text) for _, _, stated in statements]
        named = units.currency_in(known.settings["currency"])
        self.currency = next(filter(None, currencies), "")
        if named and any(units.is_same_currency(named, currency) for currency in currencies):
            self.currency = named

    def factor(self, table: str, column: Column, stated: Stated) -> float:
        factor = stated.scale * self._size(table, column, stated)
        factor *= self._to_period(table, column, stated) * self._to_currency(table, stated)
        if abs(factor - 1) > 1e-12:
            line = f"{stated.where}: {column.name} in {stated.text} was multiplied by {factor:.6g}."
            self._report.note(line)
        return factor

    def _size(self, table: str, column: Column, stated: Stated) -> float:
        written = units.without_span(stated.text, column.unit)[0]
        wanted = column.unit_in(self.counted)
        if column.unit.startswith("money/t"):
            written = re.sub(r"(?i)\btrips?\b", "load", written)
            is_bare = not units.currency_in(written) and "/" not in written
            if is_bare and units.measure_in(written, TONS):
                written = written if re.search(r"(?i)\bper\b", written) else f"/{written}"
            if re.match(r"(?i)\s*(/|per\b)", written):
                written = f"money {written}"
        if (size := units.conversion(written, column.unit, self.counted)) is not None:
            return size
        if word := _measure(written, column):
            own = units.with_measure(written, word, TONS)
            if (size := units.conversion(own, column.unit)) is not None:
                one = units.singular(word) if units.is_count(word) else word
                text = f"How many {self.counted} make one {one}?"
                each = self._ask(table, stated, text)
                return size / each if "/" in column.unit else size * each
        size = units.conversion(units.without_unknown_words(written), column.unit, self.counted)
        if column.unit == "money" and "/" not in written and size is not None:
            self._report.warn(f'{stated.where}: "{stated.text}" is taken as {wanted}.')
            return size
        text = f'What must {column.name} in "{stated.text}" be multiplied by, to give {wanted}?'
        return self._ask(table, stated, text)

    def _span(self, table: str, column: Column, stated: Stated) -> str:
        is_per_period = column.name in _PER_PERIOD and table != schema.VEHICLES.name
        return units.without_span(stated.text, column.unit)[1] if is_per_period else ""

    def _to_period(self, table: str, column: Column, stated: Stated) -> float:
        span = self._span(table, column, stated)
        if span in ("", self._period):
            return 1.0
        if not self._period:
            text = f"{column.label} is given for a {span}. How many periods make one {span}?"
            return 1 / self._ask(table, stated, text)
        if "day" in (span, self._period):
            longer = self._period if span == "day" else span
            days = self._ask(table, stated, f"How many working days has a {longer}?")
            return days if span == "day" else 1 / days
        line = f"{stated.where}: {column.name} per {span} was converted to one {self._period}."
        self._report.warn(line)
        return units.PER_YEAR[span] / units.PER_YEAR[self._period]

    def _to_currency(self, table: str, stated: Stated) -> float:
        own = units.currency_in(stated.text)
        if not own or units.is_same_currency(own, self.currency):
            return 1.0
        usual = self.currency.upper()
        text = f"The file has two currencies. How many {usual} is one {own.upper()}?"
        return self._ask(table, stated, text)

    def _ask(self, table: str, stated: Stated, text: str) -> float:
        edit = f'Convert the figures in "{stated.text}".'
        return float(self._report.ask(Question(stated.where, text, (), edit, table)))
