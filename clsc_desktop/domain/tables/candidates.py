"""Adds sites at given places, each with the costs and capacity of a site that is there already."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from clsc_desktop.domain.network.geography import Position, air_km
from clsc_desktop.domain.network.roles import DEPOT, FACILITY_ROLES, PLANT
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.candidate_lanes import with_lanes_of
from clsc_desktop.domain.tables.markets import market_of
from clsc_desktop.domain.tables.tables import Record, Tables, make_row
from clsc_desktop.domain.text.wording import folded, listed

_COPIED = (schema.FACILITIES, schema.DEPOT_STOCK, schema.PRODUCTION, schema.STOCK)
_STATE = ("status", "opening_stock")  # Not what a site is like, so never copied.
_SAME_PLACE_KM, _SAME_SPOT_KM = 2.0, 0.01
_SAME_PLACE_SHARE = 0.02  # Of the distance across the customers, where that is less.


class Added(NamedTuple):
    tables: Tables
    names: list[str]
    account: str  # What was done, in sentences.


def sources_in(tables: Tables) -> list[str]:
    """The sites that candidates can be like: the depots, and then the plants."""
    sites = roster.sites_in(tables)
    return [name for role in (DEPOT, PLANT) for name, site in sites.items() if site.role == role]


def usual_source(tables: Tables) -> str | None:
    """The depot of middling fixed cost, among those whose figures are the most complete.

    So one with an opening cost comes before an existing one, which seldom has any.
    """
    sites, figures = roster.sites_in(tables), defaultdict[object, dict[str, float]](dict)
    for _, row in tables.records(schema.FACILITIES):
        figures[row.get("site")] |= {n: c for n, c in row.items() if isinstance(c, float) and c}

    def rank(name: str) -> tuple[bool, ...]:
        own = figures[name]
        return "fixed_cost" in own, "opening_cost" in own, bool(own), sites[name].existing

    depots = [name for name, site in sites.items() if site.role == DEPOT]
    top = max(map(rank, depots), default=None)
    best = [name for name in depots if rank(name) == top]
    best.sort(key=lambda name: figures[name].get("fixed_cost", 0.0))
    return best[len(best) // 2] if best else None


def sites_at(tables: Tables, positions: Sequence[Position]) -> list[str | None]:
    """For each, a depot or a plant that is as good as there. No site stands for two of them.

    An existing plant may get a depot beside it.
    """
    standing = {
        name: site.position
        for name, site in roster.sites_in(tables).items()
        if site.position and (site.role == DEPOT or (site.role == PLANT and not site.existing))
    }
    reach, found = _same_place_km(tables), dict[int, str]()
    pairs = (
        (air_km(at, position), number, name)
        for number, position in enumerate(positions)
        for name, at in standing.items()
    )
    for _, number, name in sorted(pair for pair in pairs if pair[0] < reach):
        if number not in found and name not in found.values():
            found[number] = name
    return [found.get(number) for number in range(len(positions))]


def _same_place_km(tables: Tables) -> float:
    """Within one town, 2 km is another place."""
    spots = list(market_of(tables).positions.values())
    across = max((air_km(spots[0], spot) for spot in spots), default=0.0)
    return max(min(_SAME_PLACE_KM, _SAME_PLACE_SHARE * across), _SAME_SPOT_KM)


def names_for(
    tables: Tables, wanted: Iterable[str], positions: Sequence[Position], kept: Collection[str] = ()
) -> list[str]:
    """A site that stands there gives its name, unless it is among those `kept`."""
    there = [None if name in kept else name for name in sites_at(tables, positions)]
    new = iter(
        _unused_names(tables, (t for t, name in zip(wanted, there, strict=True) if not name))
    )
    return [name or next(new) for name in there]


def _unused_names(tables: Tables, wanted: Iterable[str]) -> list[str]:
    """Customers often have the town's already."""
    taken, names = {folded(name) for name in roster.sites_in(tables)}, list[str]()
    for town in wanted:
        name, tries = town, 0
        while folded(name) in taken:
            tries += 1
            name = f"{town} (new)" if tries == 1 else f"{town} (new {tries})"
        names.append(name)
        taken.add(folded(name))
    return names


def with_candidates(
    tables: Tables, places: Mapping[str, Position], source: str | None, is_unlimited: bool = False
) -> Added:
    """Raises InputError where the lanes are listed and nothing tells what a new one would cost."""
    there = dict(zip(places, sites_at(tables, list(places.values())), strict=True))
    free = {name: position for name, position in places.items() if not there[name]}
    names = _unused_names(tables, free)
    sentences = [f"Added {listed(names)} as {'candidates' if names[1:] else 'a candidate'}"]
    if source:
        limit = f"of {source} and no limit" if is_unlimited else f"and capacity of {source}"
        sentences[0] += f", with the costs {limit}"
    left_out = (*_STATE, "capacity") if is_unlimited else _STATE
    after = _with_sites(tables, dict(zip(names, free.values(), strict=True)), source, left_out)
    own = [row for _, row in after.records(schema.FACILITIES) if row.get("site") in names]
    if not any(row.get("fixed_cost") or row.get("opening_cost") for row in own):
        sentences.append("Opening them costs nothing until you give a fixed cost in Facilities")
    if not source and len(roster.chains_in(tables)) > 1:
        sentences.append(f"They belong to {_largest_chain(tables)}, which has the most demand")
    if present := list(filter(None, there.values())):
        sentences.append(f"Sites has {listed(present)} already")
    if names and any(row[0] for row in tables[schema.LANES]):
        after, remarks = with_lanes_of(after, names, source)
        sentences += remarks
    return Added(after, names, " ".join(f"{sentence}." for sentence in sentences))


def without_candidates(tables: Tables, needs_no_depot: bool) -> Tables:
    """Less the sites that the baseline keeps closed, or has no use for. For unchecked tables too.

    Rows of Stock stay, since a closed plant keeps its least stock.
    """
    sites = roster.sites_in(tables)
    roles = {site.role for site in sites.values() if site.existing}.intersection(FACILITY_ROLES)
    idle = {name for name, site in sites.items() if site.role in roles}
    if needs_no_depot:
        forced = {r.get("site") for _, r in tables.records(schema.FACILITIES) if "status" in r}
        idle |= {name for name, site in sites.items() if site.role == DEPOT} - forced
    used = {end for row in tables[schema.HISTORY] for end in row[:2]}
    idle = {name for name in idle if not sites[name].existing and name not in used}
    for table in (schema.SITES, schema.LANES, *_COPIED):
        if table is not schema.STOCK:
            ends = 2 if table is schema.LANES else 1
            tables = tables.with_rows(
                table, (r for r in tables[table] if idle.isdisjoint(r[:ends]))
            )
    return tables


def _with_sites(
    tables: Tables, places: Mapping[str, Position], source: str | None, left_out: tuple[str, ...]
) -> Tables:
    like = next((row for _, row in tables.records(schema.SITES) if row.get("site") == source), {})
    cells: Record = {
        name: like[name] for name in ("role", "chain", "owner") if source and name in like
    }
    if not source and len(roster.chains_in(tables)) > 1:
        cells["chain"] = _largest_chain(tables)
    cells = {"role": DEPOT, "existing": "no"} | cells
    sites = (
        make_row(schema.SITES, site=name, latitude=north, longitude=east, **cells)
        for name, (north, east) in places.items()
    )
    tables = tables.with_rows(schema.SITES, [*tables[schema.SITES], *sites])
    for table in _COPIED:
        key = table.key[0]
        rows = [
            {column: cell for column, cell in row.items() if column not in left_out}
            for _, row in tables.records(table)
            if source and row.get(key) == source
        ]
        if table is schema.FACILITIES:
            rows = rows or [{}]  # For typing its figures in.
        if copies := [make_row(table, **row | {key: name}) for name in places for row in rows]:
            tables = tables.with_rows(table, [*tables[table], *copies])
    return tables


def _largest_chain(tables: Tables) -> str:
    sites, weights = roster.sites_in(tables), dict.fromkeys(roster.chains_in(tables), 0.0)
    for customer, weight in market_of(tables).weights.items():
        if sites[customer].chain in weights:
            weights[sites[customer].chain] += weight
    return max(weights, key=weights.__getitem__)
