"""Brings all figures to one unit, one currency and one span of time, or asks how."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import TONS, Column, Table
from clsc_desktop.domain.tables.items import weights_in
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text import units
from clsc_desktop.domain.text.calendar import span_of
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.finding.layout import RawRow, Stated
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values import one_sided, trips, values
from clsc_desktop.storage.importing.values.own_units import (
    OwnUnits,
    figures_of,
    intakes,
    made_from_shares,
)
from clsc_desktop.storage.sheets.grid import Measure

# The figures that grow with the length of a period.
_AMOUNTS_PER_PERIOD = ("demand", *schema.DEMAND_ENDS, "capacity", "min_throughput", "max_use")
_PER_PERIOD = (*_AMOUNTS_PER_PERIOD, "fixed_cost", "holding_cost")
_TYPED_US = re.compile(r"(?i)(tons?|lbs?|cwt)$")  # Which ton it is depends on the whole file.
_TYPED_UNIT = re.compile(r"(\W{0,2}\d[\d.,' ]*?) ?((?![eE][-+]?\d)[^\d.,' ].*)")


class _Statement(NamedTuple):
    table: str
    column: Column
    stated: Stated
    item: str  # Where the figure counts the units of an item with a weight of its own.
    site: str  # Where it counts the runs of a processor, but is given by weight.
    recipe: str


def convert(
    origins: Mapping[str, list[RawRow]],
    known: Tables,
    base: Tables,
    mark: DecimalMark | None,
    report: Report,
) -> dict[str, str]:
    """Sets each cell's factor. Returns the settings that the file's units call for.

    `base` is what stays of the open network, whose figures are in its own unit already.
    """
    trips.settle_rates(origins, known, report)
    own_units = OwnUnits(origins, known)
    cells = list(_stated_cells(origins, own_units))
    statements = list(dict.fromkeys(statement for _, statement in cells))
    statements.sort(key=lambda statement: statement.column.name != "demand")
    is_unit_fixed = bool(base[schema.DEMAND] or base[schema.FACILITIES])
    converter = _Converter(statements, known, is_unit_fixed, report)

    def apply(some: list[_Statement]) -> None:
        factors = {statement: converter.factor(statement) for statement in some}
        for row, statement in cells:
            if statement in factors:
                cell = row.cells[name := statement.column.name]
                row.cells[name] = cell._replace(factor=cell.factor * factors[statement])

    def with_converted(table: Table) -> Tables:
        if not (raw := origins.get(table.name)):
            return known
        marks = values.decimal_marks(origins, converter.counted, mark)
        return known.with_rows(
            table, values.parse_rows(table, raw, marks, converter.counted, Report())
        )

    apply([statement for statement in statements if not (statement.item or statement.site)])
    if any(statement.item or statement.site for statement in statements):
        weights = weights_in(with_converted(schema.ITEMS))
        converter.weights = {name.casefold(): each for name, each in weights.items()}
        apply([statement for statement in statements if statement.item])
        recipes = with_converted(schema.RECIPES)
        converter.intakes = intakes(recipes, converter.weights)
        converter.pieces = intakes(recipes, {})
        converter.of_shares = made_from_shares(origins.get(schema.RECIPES.name, ()))
        converter.recipes = roster.recipes_by_site(with_converted(schema.PROCESSING))
        apply([statement for statement in statements if statement.site])
    is_other_weight = (
        units.is_mass(converter.counted) and units.conversion(converter.counted, TONS) != 1
    )
    if is_other_weight or any(_is_foreign(one, converter.counted) for one in statements):
        one_sided.settle(origins, known, own_units, converter.counted, report)
    chosen = {"unit": converter.counted} if converter.counted != known.settings["unit"] else {}
    if chosen:
        is_said = any(
            one.column.name == "demand" and _measure(one.stated.text, one.column)
            for one in statements
        )
        line = f"Quantities count {converter.counted}, as"
        if is_said:
            report.note(f"{line} the file does.")
        else:
            report.assume(f"{line} other figures of the file do, though the demand names no unit.")
    if converter.currency and not known.settings["currency"]:
        chosen["currency"] = converter.currency.upper()
    return chosen


def _is_foreign(statement: _Statement, counted: str) -> bool:
    """Whether it has miles, or a weight other than the network's."""
    text, word = statement.stated.text, _measure(statement.stated.text, statement.column)
    is_other = units.is_mass(word) and units.conversion(word, TONS, counted) != 1
    return is_other or units.length_in(text).startswith("mi")


def _stated_cells(
    origins: Mapping[str, list[RawRow]], own_units: OwnUnits
) -> Iterator[tuple[RawRow, _Statement]]:
    for name, rows in origins.items():
        table = schema.TABLES[name]
        figures = figures_of(table)
        first: dict[tuple[Column, str, float], Stated] = {}  # So that a column is asked about once.
        for row in rows if figures else ():
            for figure in figures:
                cell = row.cells.get(figure.name)
                if cell is None or cell.value is None:
                    continue
                if (
                    type(cell.value) in (int, float)
                    and not cell.unit
                    and table is not schema.DEMAND
                ):
                    continue  # As nearly all of a long list.
                column, item, is_special = own_units.counting(table, row, figure)
                is_special |= column.unit == TONS and bool(_TYPED_US.search(str(cell.value)))
                typed = _take_typed_unit(row, column) if is_special else None
                if stated := typed or _unit_of(row, column):
                    stated = first.setdefault((column, stated.text, stated.scale), stated)
                    is_weighed = "run" in column.unit and _measure_for_runs(stated.text, column)
                    run = (row.name("site"), row.name("recipe")) if is_weighed else ("", "")
                    yield row, _Statement(name, column, stated, item, *run)


def _measure_for_runs(written: str, column: Column) -> str:
    """The weight, or the word for pieces, that stands where the column has its runs."""
    unit = re.sub(r"\bruns?\b", TONS, column.unit)
    word = units.measure_in(_spelt_out(written, replace(column, unit=unit)), unit)
    return word if units.is_mass(word) or units.singular(word) == "unit" else ""


def _take_typed_unit(row: RawRow, column: Column) -> Stated | None:
    """Leaves the number of "900 kg" in its cell."""
    value = row.cells[column.name].value
    parts = _TYPED_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
    if parts is None:
        return None
    is_share = parts[2] == "%" and column.name in ("input", "output")
    is_measure = units.is_unit(parts[2]) and units.measure_in(parts[2], column.unit)
    if not (is_share or is_measure):
        return None
    stated = Stated(parts[2], row.where(column.name))
    row.cells[column.name] = row.cells[column.name]._replace(value=parts[1], unit=stated)
    return stated


def _unit_of(row: RawRow, column: Column) -> Stated | None:
    """A cell's own unit outranks its header's, but a bare currency sign keeps the header's size."""
    cell = row.cells[column.name]
    own, scale = "", 1.0
    if isinstance(cell.value, Measure) and _is_unit_for(cell.value.unit, column):
        own, scale = cell.value.unit, cell.value.scale
    elif isinstance(cell.value, str) and "money" in column.unit:
        own = units.currency_in(re.sub(r"[\d.,]+", " ", cell.value))
    if not own and cell.unit and isinstance(cell.value, Measure) and cell.value.scale != 1:
        # 800,000 that shows as 800 under "k€" is in thousands once, and not twice.
        size = units.conversion(units.without_span(cell.unit.text, column.unit)[0], column.unit)
        if size and abs(size * cell.value.scale - 1) < 1e-9:
            return cell.unit._replace(scale=cell.value.scale)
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


def _rate_in(written: str) -> str:
    """The column for freight that is paid per trip, per km or per ton."""
    per = re.search(r"(?i)(?:/|\bper)[ _]?(trip|load|truck|km|t|ton|tonne)\W*$", written)
    names = dict.fromkeys(("trip", "load", "truck"), "cost_per_trip") | {"km": "cost_per_trip_km"}
    return names.get(per[1].casefold(), "cost_per_ton") if per else ""


def _measure(written: str, column: Column) -> str:
    return units.measure_in(written, column.unit) if re.search(r"\bt\b", column.unit) else ""


def _spelt_out(text: str, column: Column) -> str:
    written = units.without_span(text, column.unit)[0]
    if column is schema.ITEMS.column("weight"):
        return units.without_per_piece(written)
    if column.unit.startswith("money/t"):
        written = re.sub(r"(?i)\btrips?\b", "load", written)
        is_bare = not units.currency_in(written) and "/" not in written
        if is_bare and units.measure_in(written, TONS):
            written = written if re.search(r"(?i)\bper\b", written) else f"/{written}"
    if re.match(r"money/(t|km)", column.unit) and re.match(r"(?i)\s*(/|per\b)", written):
        written = f"money {written}"
    return written


class _Converter:
    def __init__(
        self, statements: list[_Statement], known: Tables, is_unit_fixed: bool, report: Report
    ) -> None:
        self._report = report
        self.counted: str = known.settings["unit"]
        self.weights: dict[str, float] = {}
        self._run_weights: dict[str, float] = {}
        self.intakes: dict[str, float] = {}  # What one run of each recipe takes, by weight.
        self.pieces: dict[str, float] = {}  # The same in the items' own units.
        self.recipes: dict[str, list[str]] = {}
        self.of_shares: set[str] = set()
        shared = (one for one in statements if not one.item)
        # The price of a load does not make loads of the demand.
        measures = [
            word
            for _, column, stated, *_ in shared
            if (word := _measure(stated.text, column))
            if "load" not in word or column.unit == TONS
        ]
        is_unit_fixed |= any(name == "unit" and value for name, value in known[schema.SETTINGS])
        counts = [word for word in measures if units.is_count(word)]
        if counts and not is_unit_fixed and not any(map(units.is_mass, measures)):
            self.counted = units.plural(counts[0])
        spans = (self._span(*statement[:3]) for statement in statements)
        periods = span_of(roster.periods_in(known))
        if len(roster.periods_in(known)) > 1:  # Then only the demand's span is surely a period's.
            spans = (self._span(*one[:3]) for one in statements if one.column.name == "demand")
        self._period = periods if periods in units.PER_YEAR else next(filter(None, spans), "")
        currencies = [units.currency_in(statement.stated.text) for statement in statements]
        named = units.currency_in(known.settings["currency"])
        self.currency = next(filter(None, currencies), "")
        if named and any(units.is_same_currency(named, currency) for currency in currencies):
            self.currency = named

    def factor(self, statement: _Statement) -> float:
        table, column, stated, item, site, _ = statement
        if table == schema.RECIPES.name and re.search("(?i)%|percent", stated.text):
            return 0.01
        if item or site:
            size = self._size_for_item(statement) if item else self._size_for_runs(statement)
        else:
            size = self._size(table, column, stated)
        factor = stated.scale * size
        factor *= self._to_period(table, column, stated) * self._to_currency(table, stated)
        if abs(factor - 1) > 1e-12:
            line = f"{stated.where}: {column.name} in {stated.text} was multiplied by {factor:.6g}."
            self._report.note(line)
        return factor

    def _size_for_runs(self, statement: _Statement) -> float:
        table, column, stated, _, site, recipe = statement
        word, by_weight = (
            _measure_for_runs(stated.text, column),
            re.sub(r"\bruns?\b", TONS, column.unit),
        )
        written = _spelt_out(stated.text, replace(column, unit=by_weight))
        size = units.conversion(units.with_measure(written, word, TONS), by_weight)
        if size is None:
            return self._size(table, column, stated)
        run_at = {name.casefold(): its for name, its in self.recipes.items()}
        recipes = [recipe] if recipe else run_at.get(site.casefold(), [])
        one = units.conversion(word, TONS, self.counted) or 1.0
        per_run, one = (self.intakes, one) if units.is_mass(word) else (self.pieces, 1.0)
        taken = {round(per_run.get(name.casefold(), 0.0) / one, 9) for name in recipes}
        each = 1.0
        if not recipes:  # Nobody could say what a run is, and recipes are written for one unit.
            each = 1 / one
            self._report.assume(
                "A processor with no recipe yet has its capacity and costs for runs that each "
                f"take 1 {self.counted if units.is_mass(word) else 'unit'}."
            )
        elif all(n in self.of_shares and per_run.get(n) == 1 for n in map(str.casefold, recipes)):
            each = 1 / one  # A run takes one of the network's units.
        elif taken != {each}:
            text = (
                "A processor's capacity and costs go by the runs of its recipes, but the file "
                f"gives them in {word}. How many {word} does one run of {listed(recipes, 'or')} "
                "take?"
            )
            edit = f'Give it in {column.unit}, and take "{stated.text}" out.'
            if text not in self._run_weights:  # Once for the capacity and the costs.
                question = Question(stated.where, text, (), edit, table)
                self._run_weights[text] = float(self._report.ask(question))
            each = self._run_weights[text]
        return size * each if "/" in column.unit else size / each

    def _size_for_item(self, statement: _Statement) -> float:
        table, column, stated, item, *_ = statement
        written = _spelt_out(stated.text, column)
        word = _measure(written, column)
        size = units.conversion(units.with_measure(written, word, TONS), column.unit)
        if not word or size is None:
            return self._size(table, column, stated)
        one, power = units.singular(word), -1 if "/" in column.unit else 1
        if one in ("unit", "item", units.singular(item)):
            return size
        if not units.is_mass(word) and one != units.singular(self.counted):
            each = self._ask(table, stated, f"How many units of {item} make one {one}?")
            return size * each**power
        text = (
            f'{column.label} in {table} is in "{stated.text}", but an item with a weight in Items '
            "is counted in its own units. What do the figures of such items refer to?"
        )
        options = (Option("weight", "Their weight: convert it"), Option("units", "Their units"))
        edit = "Give them in the items' own units, and take the unit out."
        if self._report.ask(Question(stated.where, text, options, edit, table)) == "units":
            return size
        weight = self.weights.get(item.casefold()) or 1.0  # The checks name one that is wrong.
        return self._size(table, column, stated) / weight**power

    def _size(self, table: str, column: Column, stated: Stated) -> float:
        written, wanted = _spelt_out(stated.text, column), column.unit_in(self.counted)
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
        if (months := self._report.months_in_period) and span not in ("", "day"):
            if (factor := units.PER_YEAR[span] * months / 12) != 1:
                length = counted(months, "month")
                self._report.warn(
                    f"{stated.where}: {column.name} per {span} was converted to {length}."
                )
            return factor
        if span in ("", self._period):
            return 1.0
        if not self._period or months:
            text = f"{column.label} is given for a {span}. How many periods make one {span}?"
            if months:
                text = f"How many working days do the {counted(months, 'month')} of the lines have?"
                return self._ask(table, stated, text)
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
        if table in (schema.VEHICLES.name, schema.LANES.name) and (name := _rate_in(stated.text)):
            if name in schema.TABLES[table].names:
                edit = f'If that is how it is paid, head the column "{name}". Or convert it.'
        return float(self._report.ask(Question(stated.where, text, (), edit, table)))
