"""Every problem in the tables, all at once."""

from functools import lru_cache

from clsc_desktop.domain.checks import (
    actors,
    cells,
    lanes,
    plausibility,
    ranges,
    recipes,
    references,
    sites,
)
from clsc_desktop.domain.memory import without_collecting
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.problems import InputError, Problem, errors_among
from clsc_desktop.domain.tables.schema import TABLES
from clsc_desktop.domain.tables.tables import Tables


@lru_cache(maxsize=8)
@without_collecting()
def check(tables: Tables) -> tuple[Problem, ...]:
    """Errors first, then warnings."""
    problems = [p for table in TABLES.values() for p in cells.check_cells(table, tables[table])]
    families = (references.CHECKS, sites.CHECKS, recipes.ON_TABLES, lanes.CHECKS)
    for family in (*families, actors.CHECKS, ranges.CHECKS):
        problems += [problem for one_check in family for problem in one_check(tables)]
    if not errors_among(problems):
        network = resolve(tables)
        for one in (*plausibility.CHECKS, *recipes.ON_THE_NETWORK):
            problems += one(network)
    return tuple(sorted(problems, key=lambda problem: not problem.is_error))


def checked_network(tables: Tables) -> Network:
    if errors := errors_among(check(tables)):
        raise InputError(errors)
    return resolve(tables)
