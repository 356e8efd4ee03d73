"""A company's freight quotes stay its own, also on lanes that its allies may now use."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from clsc_desktop.domain.merging.fleets import QUOTES, legs_of
from clsc_desktop.domain.merging.rows import rows_of, with_records
from clsc_desktop.domain.network.geography import may_use
from clsc_desktop.domain.network.roles import LEG_BETWEEN
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Record, Tables


def with_quotes_kept_apart(tables: Tables, had: Mapping[str, Collection[str]]) -> Tables:
    """`had` has the sites that each chain could use in its own file."""
    sites, vehicles = roster.sites_in(tables), rows_of(tables, schema.VEHICLES)
    by_lane = defaultdict[tuple[str, str], list[Record]](list)
    for row in rows_of(tables, schema.LANES):
        by_lane[row["origin"], row["destination"]].append(row)
    kept: list[Record] = []
    for lane, rows in by_lane.items():
        start, end = (sites[name] for name in lane)
        users = [chain for chain in had if may_use(chain, start, end)]
        earlier = [chain for chain in users if all(site in had[chain] for site in lane)]
        if earlier != users:
            leg = LEG_BETWEEN[start.role, end.role].name
            own = [v["vehicle"] for v in vehicles if v["chain"] in earlier and leg in legs_of(v)]
            rows = list(_for_these_alone(rows, own))
        kept += rows
    return with_records(tables, schema.LANES, kept)


def _for_these_alone(rows: list[Record], serving: list[str]) -> Iterator[Record]:
    """Each quote for all vehicles becomes one for each of those that it held for."""
    named = {(row["vehicle"], row.get("item")): row for row in rows if "vehicle" in row}
    vehicles = dict.fromkeys([*serving, *(name for name, item in named if item is None)])
    for row in (row for row in rows if "vehicle" not in row):
        if row.keys().isdisjoint(QUOTES):
            yield row
            continue
        for name in vehicles:
            key = name, row.get("item")
            inherited = {column: cell for column, cell in row.items() if column != "capacity"}
            named[key] = inherited | {"vehicle": name} | named.get(key, {})
        if "capacity" in row:  # That of the whole lane.
            yield {column: cell for column, cell in row.items() if column not in QUOTES}
    yield from named.values()
