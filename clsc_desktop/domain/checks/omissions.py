"""Sites, offers and processes that lack a cost or a limit which their peers have.

A blank means free or unlimited, and a plan makes the most of that. A typed 0 or "unlimited" is
meant, and is no omission.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.resolve import place_of, rows_as_resolved
from clsc_desktop.domain.network.roles import PLANT, SUPPLIER
from clsc_desktop.domain.problems import Problem
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED, Kind, Table
from clsc_desktop.domain.tables.tables import Record, keyed
from clsc_desktop.domain.text.wording import listed

Name: TypeAlias = tuple[str, ...]  # A row's key without its period. The site comes first.
_Cells: TypeAlias = Mapping[Name, Mapping[str, Record]]  # What is typed, by name and period.
_Figures: TypeAlias = Mapping[Name, Mapping[str, float | None]]  # Likewise, for one column.
_LINES = (schema.PRODUCTION, schema.PROCESSING)  # Their figures add to those of Facilities.
_ADDED_UP = ("unit_cost", "fee")


class Omission(NamedTuple):
    table: Table
    column: str
    name: Name
    periods: tuple[str, ...]
    peer: Name  # The one with the highest figure.
    most: float  # That figure.

    @property
    def is_limit(self) -> bool:
        return self.table.column(self.column).kind is Kind.LIMIT

    @property
    def effect(self) -> str:
        if self.is_limit:
            return "no limit"
        return f"a {'cost' if self.column.endswith('cost') else self.column} of 0"

    @property
    def subject(self) -> str:
        return in_words(self.name)


def in_words(name: Name) -> str:
    return f"{name[-1]} at {name[0]}" if len(name) > 1 else name[0]


@lru_cache(maxsize=2)
def omissions_in(network: Network) -> tuple[Omission, ...]:
    runs = (goods.key for goods in network.processes if goods.item in network.recipes)
    sites = _typed(network, schema.FACILITIES, network.facilities)
    lines = {
        schema.PRODUCTION: _typed(network, schema.PRODUCTION, network.production),
        schema.PROCESSING: _typed(network, schema.PROCESSING, runs),
    }
    of_lines = [one for table in _LINES for one in _of_lines(network, table, lines[table], sites)]
    all_lines = {**lines[schema.PRODUCTION], **lines[schema.PROCESSING]}
    of_sites = _of_facilities(network, sites, all_lines, of_lines)
    return (*of_sites, *of_lines, *_of_trade(network), *_of_stocks(network))


def _typed(network: Network, table: Table, keys: Iterable[tuple[str, ...]]) -> _Cells:
    given = keyed(table, rows_as_resolved(network.tables, table))
    cells = defaultdict[Name, dict[str, Record]](dict)
    for key in keys:
        cells[key[:-1]][key[-1]] = given.get((*key[:-1], None), {}) | given.get(key, {})
    return cells


def _column(cells: _Cells, column: str) -> dict[Name, dict[str, float | None]]:
    return {name: {t: row.get(column) for t, row in rows.items()} for name, rows in cells.items()}


def _among_peers(
    table: Table, column: str, figures: _Figures, kinds_of: Callable[[Name], Iterable[Hashable]]
) -> Iterator[Omission]:
    """Peers share a kind. A row is also its own peer, where most of its periods have a figure."""
    highest: dict[Hashable, tuple[float, Name]] = {}  # By kind and period, or by name.
    for name, by_period in figures.items():
        real = {t: abs(n) for t, n in by_period.items() if n and n < UNLIMITED}
        if 2 * len(real) > len(by_period):
            highest[name] = (max(real.values()), name)
        for kind in kinds_of(name):
            for period, figure in real.items():
                highest[kind, period] = max(
                    highest.get((kind, period), (0.0, name)), (figure, name)
                )
    for name, by_period in figures.items():
        peers = {}
        for period in (period for period, figure in by_period.items() if figure is None):
            keys = (name, *((kind, period) for kind in kinds_of(name)))
            if found := [highest[key] for key in keys if key in highest]:
                peers[period] = max(found)
        if peers:
            most, peer = max(peers.values())
            yield Omission(table, column, name, tuple(peers), peer, most)


def _of_lines(network: Network, table: Table, lines: _Cells, sites: _Cells) -> Iterator[Omission]:
    """Facilities may have the figure instead, but not in a cost that the peers pay there too."""
    for column in (name for name in ("capacity", *_ADDED_UP) if name in table.names):
        figures = _column(lines, column)
        enough = defaultdict[Name, float](lambda: UNLIMITED)  # In Facilities, by product or recipe.
        for name, by_period in figures.items() if column in _ADDED_UP else ():
            for period, figure in by_period.items():
                if figure:
                    own = sites[name[:1]][period].get(column, 0.0)
                    least = _enough(figure / _throughput(network, name), own)
                    enough[name[1:]] = min(enough[name[1:]], least)
        for name, by_period in figures.items():
            for period, row in sites[name[:1]].items():
                is_idle = column == "fee" and network.sites[name[0]].chain
                is_given = column in row and (
                    column == "capacity" or row[column] >= enough[name[1:]]
                )
                is_settled = is_given or is_idle or row.get("status") == "closed"
                if is_settled and by_period.get(period, 0.0) is None:
                    by_period[period] = 0.0
        yield from _among_peers(table, column, figures, lambda name: name[1:])


def _enough(figure: float, in_the_other_table: float) -> float:
    """From a peer's two costs: the least in the other table that stands in for a blank.

    It must make up a fair part of the peer's figure, unless that is only a small surcharge.
    """
    is_surcharge = figure < in_the_other_table / 10
    return in_the_other_table / 2 if is_surcharge else in_the_other_table + figure / 4


def _throughput(network: Network, line: Name) -> float:
    """What one unit or run of it counts for in Facilities."""
    return network.weight_of(line[-1]) if network.sites[line[0]].role == PLANT else 1.0


def _of_facilities(
    network: Network, sites: _Cells, lines: _Cells, of_lines: Iterable[Omission]
) -> Iterator[Omission]:
    run_at = roster.recipes_by_site(network.tables)
    told = {(one.name[0], one.column) for one in of_lines}
    with_lines = {name[0] for name in lines}  # They work only in the periods of those.
    own_lines = defaultdict[tuple[str, str], dict[Name, Record]](dict)
    for name, rows in lines.items():
        for period, row in rows.items():
            own_lines[name[0], period][name] = row

    def costs_of_lines(site: str, period: str, column: str) -> list[float]:
        rows = own_lines[site, period].items()
        return [row.get(column, 0.0) / _throughput(network, name) for name, row in rows] or [0.0]

    def enough_in_lines(column: str) -> dict[Hashable, float]:
        """By kind of site, the least cost of a line that stands in for a blank."""
        enough: dict[Hashable, float] = {}
        for name, rows in sites.items() if lines and column in _ADDED_UP else ():
            for period, row in rows.items():
                if row.get(column):
                    least = _enough(row[column], min(costs_of_lines(name[0], period, column)))
                    enough |= {k: min(enough.get(k, least), least) for k in kinds_of(name, column)}
        return enough

    def figure(
        site: str, period: str, column: str, enough: Mapping[Hashable, float]
    ) -> float | None:
        """0 where a blank does no harm."""
        row = sites[site,][period]
        if column in row:
            return float(row[column])
        parts = [line.get(column) for line in own_lines[site, period].values()]
        given = [part for part in parts if part is not None]
        if given and (column != "capacity" or len(given) == len(parts)):
            least = min((enough[k] for k in kinds_of((site,), column) if k in enough), default=0.0)
            if max(costs_of_lines(site, period, column)) >= least:
                return float(sum(given))
        is_idle = {"fee": network.sites[site].chain, "opening_cost": network.sites[site].existing}
        is_shut = row.get("status") == "closed" or (site in with_lines and not parts)
        return 0.0 if is_idle.get(column) or is_shut or (site, column) in told else None

    def kinds_of(name: Name, column: str) -> list[Hashable]:
        """A landfill is no peer of a refinery. What an opening costs is each owner's affair."""
        site = network.sites[name[0]]
        actor = site.actor if column == "opening_cost" else ""
        return [(site.role, actor, recipe) for recipe in run_at.get(name[0], [""])]

    for column in ("capacity", "fixed_cost", "unit_cost", "opening_cost", "fee"):
        enough = enough_in_lines(column)
        figures = {
            n: {t: figure(n[0], t, column, enough) for t in rows} for n, rows in sites.items()
        }
        kinds = partial(kinds_of, column=column)
        yield from _among_peers(schema.FACILITIES, column, figures, kinds)


def _of_trade(network: Network) -> Iterator[Omission]:
    """A center sells no more than it recovers, and may hand that to its own chain for nothing."""
    sites, offers = network.sites, _typed(network, schema.OFFERS, network.offers)
    bought = {name: rows for name, rows in offers.items() if sites[name[0]].role == SUPPLIER}
    shared = {n: rows for n, rows in offers.items() if n not in bought and sites[n[0]].owner}
    outlets = _typed(network, schema.OUTLETS, network.outlets)
    for table, cells in ((schema.OFFERS, bought), (schema.OUTLETS, outlets)):  # Of any item.
        yield from _among_peers(table, "price", _column(cells, "price"), lambda _: [None])
    for table, column, cells in (
        (schema.OFFERS, "capacity", bought),
        (schema.OFFERS, "price", shared),
        (schema.OUTLETS, "capacity", outlets),
    ):
        yield from _among_peers(table, column, _column(cells, column), lambda name: name[1:])


def _of_stocks(network: Network) -> Iterator[Omission]:
    """With one period, nothing is gained by storing."""
    stores = ((schema.STOCK, network.stock_rules), (schema.DEPOT_STOCK, network.depot_stocks))
    for table, keys in stores if len(network.periods) > 1 else ():
        cells = _typed(network, table, keys) if network.tables[table] else {}
        for column in ("max_stock", "holding_cost"):
            yield from _among_peers(table, column, _column(cells, column), lambda name: name[-1:])


def blanks_among_peers(network: Network) -> Iterator[Problem]:
    """One problem for all the rows of a table that lack the same columns."""
    of_a_row = defaultdict[Hashable, list[Omission]](list)
    for one in omissions_in(network):
        of_a_row[one.table, one.name, one.periods].append(one)
    alike = defaultdict[Hashable, list[list[Omission]]](list)
    for row in of_a_row.values():
        alike[row[0].table, *(one.column for one in row)].append(row)
    for rows in alike.values():
        yield _problem(network, rows)


def _problem(network: Network, rows: list[list[Omission]]) -> Problem:
    blanks = rows[0]
    first, tables = blanks[0], network.tables
    subjects = listed((_with_periods(network, row[0]) for row in rows), most=4)
    columns = listed((one.column for one in blanks), "or")
    peer = "in other periods" if first.peer == first.name else in_words(first.peer)
    values = dict.fromkeys('"unlimited"' if one.is_limit else "0" for one in blanks)
    effects = dict.fromkeys(one.effect for one in blanks)
    place = place_of(tables, first.table, (*first.name, first.periods[0]), first.column)
    edit = "Fill in the figures" if len(rows) * len(blanks) > 1 else "Fill in the figure"
    if place.row is None:
        place = place_of(tables, schema.SITES, first.name[:1], "site")
        edit = f"Give {'each' if len(rows) > 1 else 'it'} a row in {first.table.name}"
    return Problem(
        "omitted_figure",
        f"{subjects} {'have' if len(rows) > 1 else 'has'} no {columns} in {first.table.name}, "
        f"unlike {peer}. A blank means {listed(effects)}.",
        f"{edit}. If the blank is meant, type {listed(values, 'or')}.",
        place,
        is_error=False,
    )


def _with_periods(network: Network, omission: Omission) -> str:
    if len(omission.periods) == len(network.periods):
        return omission.subject
    return f"{omission.subject} (in {listed(omission.periods, most=3)})"
