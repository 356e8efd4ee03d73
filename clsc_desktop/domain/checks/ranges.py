"""Checks that each range runs from low to high, and holds its figure."""

from collections.abc import Iterator
from functools import partial

from clsc_desktop.domain.network.resolve import overridden
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Record, Tables, records_of
from clsc_desktop.domain.text.wording import did_you_mean, folded, listed
from clsc_desktop.domain.variation.inputs import FACTOR, Input, input_named, inputs_of

_FAR_FACTOR = 20  # Such as 115 for 115 %.


def demand_ends(tables: Tables) -> Iterator[Problem]:
    rows = list(records_of(schema.DEMAND, spelt_out(tables, schema.DEMAND)))
    general = {_order(row): row for _, row in rows if "period" not in row}
    for i, own in rows:
        if not any(end in own for end in schema.DEMAND_ENDS):
            continue
        row = overridden(general.get(_order(own), {}), own)
        likely = row.get("demand", 0.0)
        low, high = (row.get(end, likely) for end in schema.DEMAND_ENDS)
        if not (isinstance(low, float) and isinstance(likely, float) and isinstance(high, float)):
            continue
        at, remedy = (
            partial(Place, schema.DEMAND.name, i),
            "Make demand_low ≤ demand ≤ demand_high.",
        )
        if "demand" not in row and max(low, high) > 0:
            message = "There is a range, but no demand."
            yield Problem("unordered_range", message, "Fill in the likely demand.", at("demand"))
        elif "demand_low" in own and low > likely:
            above = ("demand_high", high) if likely < high < low else ("demand", likely)
            message = f"The demand_low of {low:g} is above the {above[0]} of {above[1]:g}."
            yield Problem("unordered_range", message, remedy, at("demand_low"))
        elif "demand_high" in own and high < likely:
            message = f"The demand_high of {high:g} is below the demand of {likely:g}."
            yield Problem("unordered_range", message, remedy, at("demand_high"))


def _order(row: Record) -> tuple[object, object]:
    return row.get("customer"), row.get("product")


def uncertain_inputs(tables: Tables) -> Iterator[Problem]:
    first_rows: dict[str, tuple[int, str]] = {}
    for i, row in tables.records(schema.UNCERTAINTY):
        text, place = row.get("input"), Place(schema.UNCERTAINTY.name, i, "input")
        if not isinstance(text, str):
            continue
        if (one := input_named(tables, text)) is None:
            yield _unknown(tables, text, place)
            continue
        first, spelling = first_rows.setdefault(one.name, (i, text))
        if spelling != text:  # Rows that are spelt alike are found as in any table.
            message, other = f"Two rows are for {one.name}.", Place(place.table, first, "input")
            yield Problem("duplicate_row", message, "Delete one.", place, other)
        for column, message, remedy in _faults(one, row)[:1]:
            yield Problem("unordered_range", message, remedy, Place(place.table, i, column))


def _unknown(tables: Tables, text: str, place: Place) -> Problem:
    if folded(text) == folded("max_premium"):
        message = "max_premium is a choice and no forecast, so this row is ignored."
        return Problem("ignored_cell", message, "Delete the row.", place, is_error=False)
    known = inputs_of(tables)
    remedy = did_you_mean(text, known, f"Name {listed(known, 'or', most=20)}.")
    return Problem(
        "unknown_name", f'"{text}" is not an input that can have a range.', remedy, place
    )


def _faults(one: Input, row: Record) -> list[tuple[str, str, str]]:
    """Each with its column, and its remedy."""
    low, high = row.get("low", one.likely), row.get("high", one.likely)
    if one.likely == UNLIMITED:
        return [("input", f"{one.name} is unlimited.", "Give it a figure in Settings first.")]
    if not (isinstance(low, float) and isinstance(high, float)):
        return []
    remedy = f"Make low ≤ {one.likely:g} ≤ high, or change {one.name} in Settings."
    if one.unit == FACTOR:
        remedy = "Give factors around 1: for ± 15 %, type 0.85 and 1.15."
    most = _FAR_FACTOR if one.unit == FACTOR else one.most
    figure = f"the figure in the tables, which is {one.likely:g}"
    faults = [
        (low < 0, "low", f"The low of {one.name} is {low:g}."),
        (
            low > high and {"low", "high"} <= row.keys(),
            "low",
            f"The low of {one.name} is {low:g}, above its high of {high:g}.",
        ),
        (low > one.likely, "low", f"The low of {one.name} is {low:g}, above {figure}."),
        (high < one.likely, "high", f"The high of {one.name} is {high:g}, below {figure}."),
        (high > most, "high", f"The high of {one.name} is {high:g}, above the most of {most:g}."),
    ]
    return [(column, message, remedy) for is_wrong, column, message in faults if is_wrong]


CHECKS = (demand_ends, uncertain_inputs)
