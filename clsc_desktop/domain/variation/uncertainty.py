"""The ranges of uncertain figures, the edits that give them, and their crisp values."""

from collections.abc import Collection, Mapping
from functools import lru_cache

from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables, make_row
from clsc_desktop.domain.variation.confidence import Confidence, strain_of
from clsc_desktop.domain.variation.inputs import input_named, inputs_of

OPTIONAL_SALE = "optional sale"  # A demand that is a chance, so that caution expects less of it.
# Which way an input is hard on the sites: up (+1) or down (−1).
_HARD = {"demand": 1, "supplier_capacity": -1, OPTIONAL_SALE: -1}
_HARD_AT_WORST = _HARD | {"collection_rate": 1, "max_distance": -1}


def ranges_of(tables: Tables) -> dict[str, Triangle]:
    """The rows of Uncertainty that are usable and leave something open, by input."""
    ranges = {}
    for text, *ends in tables[schema.UNCERTAINTY]:
        if one := input_named(tables, text):
            low, high = (end if isinstance(end, float) else one.likely for end in ends)
            if 0 <= low <= one.likely <= high < UNLIMITED and low < high:
                ranges[one.name] = Triangle(low, one.likely, high)
    return ranges


@lru_cache(maxsize=4)
def has_ranges(tables: Tables) -> bool:
    rows = (row for _, row in tables.records(schema.DEMAND))
    ends = ((row.get(end), row.get("demand")) for row in rows for end in schema.DEMAND_ENDS)
    return bool(ranges_of(tables)) or any(end not in (None, likely) for end, likely in ends)


def crisp(name: str, triangle: Triangle, confidence: Confidence) -> float:
    """The figure that an input is planned for, by Jiménez et al. (2007)."""
    low, likely, high = triangle
    kind = name.partition(":")[0]
    if confidence is None:
        return likely
    mean = (low + 2 * likely + high) / 4
    if not isinstance(confidence, str):
        figure = mean + _HARD.get(kind, 0) * (confidence - 0.5) * (high - low) / 2
    elif kind in _HARD_AT_WORST:
        hard_end = high if _HARD_AT_WORST[kind] > 0 else low
        figure = likely + (strain_of(confidence) or 0.0) * (hard_end - likely)
    else:
        figure = mean
    return tidied(figure)


def with_inputs(tables: Tables, values: Mapping[str, float]) -> Tables:
    inputs = inputs_of(tables)
    for name, value in values.items():
        if value != inputs[name].likely:
            tables = inputs[name].change(tables, value)
    return tables


def with_ranges_widened(tables: Tables) -> Tables:
    """After a lever has moved a setting, so that its range still holds it."""
    rows = []
    for text, low, high in tables[schema.UNCERTAINTY]:
        one = input_named(tables, text)
        if one is None:
            rows.append((text, low, high))
        elif one.likely < UNLIMITED:
            least = min(low, one.likely) if isinstance(low, float) else low
            most = max(high, one.likely) if isinstance(high, float) else high
            rows.append((text, least, most))
    is_same = tuple(rows) == tables[schema.UNCERTAINTY]
    return tables if is_same else tables.with_rows(schema.UNCERTAINTY, rows)


def with_range(tables: Tables, name: str, share: float) -> Tables:
    """An input may be so much lower or higher. A share of 0 takes its range away."""
    one, rows = inputs_of(tables)[name], list(tables[schema.UNCERTAINTY])
    own = [number for number, row in enumerate(rows) if input_named(tables, row[0]) is one]
    rows = [row for number, row in enumerate(rows) if number not in own]
    if share:
        low, high = _ends(one.likely, share)
        row = make_row(schema.UNCERTAINTY, input=name, low=low, high=min(high, one.most))
        rows.insert(min(own, default=len(rows)), row)
    return tables.with_rows(schema.UNCERTAINTY, rows)


def with_demand_ranges(tables: Tables, numbers: Collection[int], share: float) -> Tables:
    """As `with_range`, for those of these rows of Demand that give a demand."""
    rows = list(tables[schema.DEMAND])
    for number, row in tables.records(schema.DEMAND):
        if number in numbers and isinstance(row.get("demand"), float):
            low, high = _ends(row["demand"], share) if share else (None, None)
            rows[number] = make_row(schema.DEMAND, **row | {"demand_low": low, "demand_high": high})
    return tables.with_rows(schema.DEMAND, rows)


def demand_rows_of(tables: Tables, chain: str | None) -> set[int]:
    sites = roster.sites_in(tables)
    return {
        number
        for number, row in tables.records(schema.DEMAND)
        if row.get("customer") in sites and chain in (None, sites[row["customer"]].chain)
    }


def _ends(likely: float, share: float) -> tuple[float, float]:
    return tidied(likely * max(1 - share, 0)), tidied(likely * (1 + share))
