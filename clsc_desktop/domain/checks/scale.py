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
from clsc_desktop.domain.network.roles import CENTER, COLLECTOR, DEPOT, PLANT, ROLES, SUPPLIER
from clsc_desktop.domain.problems import Place, Problem
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, Column, Kind, Table
from clsc_desktop.domain.tables.tables import Rows
from clsc_desktop.domain.text.wording import amount, counted

# Neighbours differ among themselves, so a slip by 1,000 shows as less than that.
_TIMES_THE_NEAREST, _TIMES_THE_USUAL, _TIMES_THE_ONLY = 50, 250, 500
_LEAST_GAP = 10  # Enough above figures that are widely spread. Small ones are common there.
_FORBIDDING, _TOKEN = 1e5, 1e-7  # So many times the others, a figure is no slip.
_TOO_MUCH_ROOM, _TOO_LITTLE_ROOM = 900, 100
_ITEM_COLUMNS = ("product", "part", "item", "recipe")
# The rows of these are of different things, which have no common scale.
_UNALIKE = (schema.SETTINGS, schema.JUDGMENTS, schema.PRIORITIES, schema.GOALS, schema.UNCERTAINTY)
_warning = partial(Problem, is_error=False)


class _Outlier(NamedTuple):
    row: int
    figure: float
    usual: float
    other_row: int | None = None  # Where there are two figures, either may be the wrong one.


def _is_a_marker(column: Column, figure: float) -> bool:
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
    is_placed = all(site.position for site in network.sites.values())
    for table in schema.TABLES.values():
        if table not in _UNALIKE and network.tables[table]:
            yield from _outliers_in(table, network.tables[table], roles, is_placed)


@lru_cache(maxsize=48)
def _outliers_in(
    table: Table, rows: Rows, roles: tuple[tuple[object, str], ...], is_placed: bool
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
            # Two sites may be next door. The coordinates tell, in a check of their own.
            if not (is_placed and column.name == "distance" and _is_low(one))
        }
        if found:
            problems.append(_problem(table, rows, column, sorted(found.values())))
    return tuple(problems)


def _is_low(outlier: _Outlier) -> bool:
    return outlier.figure < outlier.usual or outlier.other_row is not None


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
    while group and _is_a_marker(column, group[-1][0]):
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


def capacity_against_demand(network: Network) -> Iterator[Problem]:
    """Each column may be in scale within itself, and yet in another unit than the other."""
    sold = returned = 0.0
    needs = defaultdict[str, float](float)
    for (customer, product, _), row in network.demands.items():
        if row.demand or row.prior_returns:
            chain, weight = network.chain_of(customer), network.weight_of(product)
            returned += weight * (row.prior_returns + row.demand * chain.collection_rates[product])
            if product in chain.made:
                sold += weight * row.demand
                for part, share in chain.products[product].items():
                    needs[part] += share * row.demand
    limits = defaultdict[str, dict[tuple[str, ...], float]](dict)
    for key, facility in network.facilities.items():
        limits[network.sites[key.site].role][key] = facility.capacity
    for role, flow, words in (
        (PLANT, sold, "demand is"), (DEPOT, sold, "demand is"),
        (COLLECTOR, returned, "returns are"), (CENTER, returned, "returns are"),
    ):  # fmt: skip
        if total := _total_out_of_scale(limits[role], flow, len(network.periods)):
            yield _mismatch(
                network,
                f"The {ROLES[role].plural} can handle {network.quantity(total)} in all, while "
                f"the {words} {network.quantity(flow)}.",
                place_of(network.tables, schema.FACILITIES, next(iter(limits[role])), "capacity"),
            )
    offered = defaultdict[str, dict[tuple[str, ...], float]](dict)
    for goods, offer in network.offers.items():
        if network.sites[goods.site].role == SUPPLIER:
            offered[goods.item][goods] = offer.capacity
    for part, need in () if network.recipes else needs.items():
        if total := _total_out_of_scale(offered[part], need, len(network.periods)):
            yield _mismatch(
                network,
                f"The suppliers offer {network.quantity(total, part)} of {part} in all, while the "
                f"demand needs {network.quantity(need, part)}.",
                place_of(network.tables, schema.OFFERS, next(iter(offered[part])), "capacity"),
            )
            return


def _total_out_of_scale(limits: dict[tuple[str, ...], float], flow: float, periods: int) -> float:
    """The sum of the limits, or 0 where that is in scale or is no real limit."""
    sizes, column = set(limits.values()), schema.FACILITIES.column("capacity")
    if not flow or not sizes or any(_is_a_marker(column, size) for size in sizes):
        return 0.0
    total = sum(limits.values())
    # Many candidates, of which each could do it all, are no slip.
    is_vast = total > _TOO_MUCH_ROOM * flow and median(limits.values()) * periods > 20 * flow
    return total if is_vast or _TOO_LITTLE_ROOM * total < flow else 0.0


def _mismatch(network: Network, message: str, place: Place) -> Problem:
    remedy = (
        f"Check that capacity and demand both count {network.settings.unit}, and not thousands."
    )
    return _warning("out_of_scale", message, remedy, place)


CHECKS = (outliers, capacity_against_demand)
