"""Figures that are about a thousand times too large or too small, as after a slip of the unit."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import repeat
from operator import itemgetter
from statistics import median
from typing import NamedTuple

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, Column, Kind, Table
from clsc_desktop.domain.tables.tables import Rows
from clsc_desktop.domain.text.wording import amount, counted, listed

# Neighbours differ among themselves, so a slip by 1,000 shows as less than that.
_TIMES_THE_NEAREST, _TIMES_THE_USUAL, _TIMES_THE_ONLY = 50, 250, 500
_LEAST_GAP = 10  # Enough above figures that are widely spread. Small ones are common there.
_FORBIDDING, _TOKEN = 1e5, 1e-7  # So many times the others, a figure is no slip.
_ITEM_COLUMNS = ("product", "part", "item", "recipe")
# The rows of these are of different things, which have no common scale.
_UNALIKE = (schema.SETTINGS, schema.JUDGMENTS, schema.PRIORITIES, schema.GOALS, schema.UNCERTAINTY)
_warning = partial(Problem, is_error=False)


class _Outlier(NamedTuple):
    row: int
    figure: float
    usual: float
    other_row: int | None = None  # Where there are two figures, either may be the wrong one.


def is_a_marker(column: Column, figure: float) -> bool:
    """Whether it is a big number that stands for "no route", "never" or "unlimited"."""
    if (
        column.kind is not Kind.LIMIT
        and "money" not in column.unit
        and column.unit not in ("km", "h")
    ):
        return False
    digits = f"{figure:.15g}"
    is_of_a_lane = column in schema.LANES.columns and column.kind is not Kind.LIMIT
    is_penalty = column.name in ("shortage_cost", "uncollected_cost")
    least_round = 1e3 if is_of_a_lane or is_penalty else 1e6
    return (
        figure > LARGEST_NUMBER
        or bool(re.fullmatch(r"9{3,}(\.9+)?", digits))
        or figure in (2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1)
        or (figure >= least_round and bool(re.fullmatch("10+", digits)))
    )


def outliers(network: Network) -> Iterator[Problem]:
    roles = tuple((name, site.role) for name, site in network.sites.items())
    placed = frozenset(name for name, site in network.sites.items() if site.position)
    for table in schema.TABLES.values():
        if table not in _UNALIKE and network.tables[table]:
            yield from _outliers_in(table, network.tables[table], roles, placed)


@lru_cache(maxsize=48)
def _outliers_in(
    table: Table, rows: Rows, roles: tuple[tuple[object, str], ...], placed: frozenset[object]
) -> tuple[Problem, ...]:
    problems = []
    for at, column in enumerate(table.columns):
        if not column.is_numeric or column.unit in ("°", "periods"):
            continue
        sizes = {abs(c) for c in set(map(itemgetter(at), rows)) if isinstance(c, float) and c}
        if not sizes or max(sizes) < _TIMES_THE_USUAL * min(sizes):
            continue
        found = {
            one.row: one
            for group in _neighbours(table, rows, at, dict(roles))
            for one in _apart(column, group)
            # The coordinates tell, in a check of their own.
            if not (column.name == "distance" and _is_placed(one, rows, placed))
        }
        if found:
            problems.append(_problem(table, rows, column, sorted(found.values())))
    return tuple(problems)


def _is_placed(outlier: _Outlier, lanes: Rows, placed: frozenset[object]) -> bool:
    rows = {outlier.row, outlier.other_row}
    return all(placed.issuperset(lanes[row][:2]) for row in rows if row is not None)


def _neighbours(
    table: Table, rows: Rows, at: int, roles: dict[object, str]
) -> Iterator[list[tuple[float, int]]]:
    """Figures with their rows: those of one item at sites of one role, and of one row over time."""
    keys = [table.column(name) for name in table.key]
    sites = [n for n, key in enumerate(keys) if "site" in (key.refers, key.defines)]
    items = [n for n, key in enumerate(keys) if key.name in (*_ITEM_COLUMNS, "vehicle")]
    items = [] if table is schema.VEHICLES else items[-1:] if table is schema.PARTS else items
    kinds = [
        *(map(roles.get, map(itemgetter(n), rows)) for n in sites),
        *(map(itemgetter(n), rows) for n in items),
    ]
    groupings: list[Iterable[Hashable]] = [zip(repeat(None, len(rows)), *kinds, strict=True)]
    if table.overrides == "period":
        groupings.append(row[: len(keys) - 1] for row in rows)
    for grouping in groupings:
        groups = defaultdict[Hashable, list[tuple[float, int]]](list)
        for i, (kind, cell) in enumerate(zip(grouping, map(itemgetter(at), rows), strict=True)):
            if isinstance(cell, float) and 0 < abs(cell) <= LARGEST_NUMBER:
                groups[kind].append((abs(cell), i))
        yield from (sorted(one, key=itemgetter(0)) for one in groups.values() if len(one) > 1)


def _apart(column: Column, group: list[tuple[float, int]]) -> Iterator[_Outlier]:
    """Those beyond a wide gap in the sorted figures, on the side that has fewer."""
    while group and is_a_marker(column, group[-1][0]):
        group.pop()
    for cut in range(1, len(group)):
        if (gap := group[cut][0] / group[cut - 1][0]) < _LEAST_GAP:
            continue
        low, high = group[:cut], group[cut:]
        small, large = (median(figure for figure, _ in side) for side in (low, high))
        forbids = column.kind is Kind.LIMIT or column in schema.LANES.columns
        if forbids and large > _FORBIDDING * small:
            return
        if len(low) < len(high) and small < _TOKEN * large:
            continue
        if gap < _TIMES_THE_NEAREST and (len(low) <= len(high) or large < _TIMES_THE_ONLY * small):
            continue
        if len(low) == len(high):
            if large >= _TIMES_THE_ONLY * small:
                yield from (_Outlier(i, figure, small, low[-1][1]) for figure, i in high)
        elif large >= _TIMES_THE_USUAL * small:
            few, usual = (low, large) if len(low) < len(high) else (high, small)
            yield from (_Outlier(i, figure, usual) for figure, i in few)


def _problem(table: Table, rows: Rows, column: Column, found: Sequence[_Outlier]) -> Problem:
    first, *others = found
    names = [str(name) for name in rows[first.row][: len(table.key)] if name]
    whose = f"from {names[0]} to {names[1]}" if table is schema.LANES else f"of {', '.join(names)}"
    usual = "others are about" if first.other_row is None else "another is"
    more = f" The column has {counted(len(others), 'more figure')} like it." if others else ""
    limit = ' For no limit, type "unlimited".' if column.kind is Kind.LIMIT else ""
    return _warning(
        "out_of_scale",
        f"The {column.name} {whose} is {amount(first.figure)}, while {usual} "
        f"{amount(first.usual)}.{more}",
        f"Check the unit, and any decimal mark or thousands separator.{limit}",
        Place(table.name, first.row, column.name),
        None if first.other_row is None else Place(table.name, first.other_row, column.name),
    )


def odd_weights(network: Network) -> Iterator[Problem]:
    """Among the products. A screw and an engine are both parts, and materials count in bulk."""
    rows, column = network.tables[schema.ITEMS], schema.ITEMS.column("weight")
    products = dict.fromkeys(key.item for key in network.demands) if network.weights else {}
    weighed = sorted(
        (weight, i)
        for i, (name, weight, *_) in enumerate(rows)
        if name in products and isinstance(weight, float)
    )
    if found := sorted(_apart(column, weighed)):
        yield _problem(schema.ITEMS, rows, column, found)
    # A row that gives nothing at all was meant to give a weight.
    empty = [str(name) for name, *cells in rows if name and all(cell is None for cell in cells)]
    of_products = [weight for weight, _ in weighed]
    blanks = {name: list(network.weights.values()) for name in empty}
    blanks |= {name: of_products for name in products if name not in network.weights}
    if names := [name for name, peers in blanks.items() if _is_far_from_1(peers)]:
        yield _warning(
            "omitted_figure",
            f"{listed(names, most=4)} {'have' if len(names) > 1 else 'has'} no weight in Items, "
            f"while others weigh about {amount(median(blanks[names[0]]))}. A blank means that one "
            f"unit weighs 1 {network.settings.unit}.",
            "Fill in the weight. If the blank is meant, type 1.",
            place_of(network.tables, schema.ITEMS, (names[0],), "weight"),
        )


def _is_far_from_1(weights: Sequence[float]) -> bool:
    return bool(weights) and (_LEAST_GAP * max(weights) <= 1 or min(weights) >= _LEAST_GAP)


CHECKS = (outliers, odd_weights)
