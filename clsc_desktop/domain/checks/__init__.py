"""Every problem in the tables, all at once."""

from functools import lru_cache

from clsc_desktop.domain.checks import (
    actors,
    capacities,
    cells,
    freight,
    history,
    lanes,
    omissions,
    plausibility,
    positions,
    ranges,
    rates,
    recipes,
    references,
    scale,
    sites,
    zero_rates,
)
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import InputError, Problem, errors_among
from clsc_desktop.domain.tables.schema import DEMAND, ITEMS, PERIODS, SETTINGS, SITES, TABLES
from clsc_desktop.domain.tables.tables import Tables

_ON_THE_NETWORK = (
    *plausibility.CHECKS, omissions.blanks_among_peers, *freight.CHECKS, rates.rates_left_blank,
    *positions.CHECKS, *scale.CHECKS, capacities.capacity_against_demand, *recipes.ON_THE_NETWORK,
    zero_rates.zeros_among_rates,
)  # fmt: skip


@lru_cache(maxsize=8)
@without_collecting()
def check(tables: Tables) -> tuple[Problem, ...]:
    """Errors first, then warnings."""
    problems = list(_in_the_tables(tables))
    if not errors_among(problems):
        network = resolve(tables)
        problems += [problem for one_check in _ON_THE_NETWORK for problem in one_check(network)]
    return tuple(sorted(problems, key=lambda problem: not problem.is_error))


@lru_cache(maxsize=8)
def _in_the_tables(tables: Tables) -> tuple[Problem, ...]:
    """All errors are among these, so a solve need not wait for the checks of the network."""
    problems = [p for table in TABLES.values() for p in cells.check_cells(table, tables[table])]
    families = (references.CHECKS, sites.CHECKS, recipes.ON_TABLES, lanes.CHECKS)
    for family in (*families, actors.CHECKS, ranges.CHECKS, [history.shipments]):
        problems += [problem for one_check in family for problem in one_check(tables)]
    return tuple(problems)


@without_collecting()
def errors_in_the_market(tables: Tables) -> list[Problem]:
    """Those that keep sites from being suggested. A site without a position does not."""
    names = {table.name for table in (SETTINGS, PERIODS, SITES, DEMAND, ITEMS)}
    return [
        error
        for error in errors_among(_in_the_tables(tables))
        if error.place and error.place.table in names and error.code != "no_distance"
    ]


@without_collecting()
def checked_network(tables: Tables) -> Network:
    if errors := errors_among(_in_the_tables(tables)):
        raise InputError(errors)
    return resolve(tables)
