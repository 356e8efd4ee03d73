"""Companies to merge, and what each pays alone."""

from clsc_desktop import api
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import make_row
from tests.support.networks import changed


def edited(tables, table, change):
    """`change` gives each row's new cells, or None to drop the row."""
    rows = ((row, change(row)) for _, row in tables.records(table))
    return tables.with_rows(table, (make_row(table, **r | c) for r, c in rows if c is not None))


def alone(tables, *chains, only_sites=None):
    """Without the other chains, their sites and their limits. No partner's site is forced open."""
    others = set(roster.chains_in(tables)) - set(chains)
    sites = roster.sites_in(tables)
    gone = {n for n, s in sites.items() if s.actor in others or n not in (only_sites or sites)}
    for table in schema.TABLES.values():
        naming = {
            column.name: gone if kind == "site" else others
            for column in table.columns
            if (kind := column.refers or column.defines) in ("site", "chain")
        }
        tables = edited(
            tables, table, lambda r, n=naming: None if any(r.get(c) in n[c] for c in n) else {}
        )
    for table in (schema.JUDGMENTS, schema.PRIORITIES, schema.GOALS, schema.UNCERTAINTY):
        tables = tables.with_rows(table, ())
    for table in (schema.LANES, schema.OFFERS, schema.ITEMS, schema.GROUPS):
        known = {c.name: set(roster.names_in(tables, c.refers)) for c in table.columns if c.refers}
        tables = edited(
            tables, table, lambda r, k=known: {} if all(r[c] in k[c] for c in k if c in r) else None
        )
    return tables


def cost(tables):
    """The least, with any partner's loss made good. None if there is no plan."""
    result = api.solve(tables, api.Options("agreement", gap=1e-6))
    assert result.status != "no_plan"  # Whole trips may leave so fine a gap unproved.
    return result.score


def without_partners(tables):
    """The first chain takes over their sites, and shares them if there are more chains."""
    first, *others = roster.chains_in(tables)
    sites = roster.sites_in(tables)
    runner = {"owner": first} if others else {"chain": first, "owner": None}
    tables = edited(tables, schema.SITES, lambda row: runner if sites[row["site"]].owner else {})
    return tables.with_setting("logistics_margin", None)


def company(settings=None, north=50.0, **changes):
    """Works → Hub → Shop or straight there, placed on one meridian, for 10 t."""
    sheets = {
        "Sites": [
            {"site": "Works", "role": "plant", "latitude": north, "longitude": 9},
            {"site": "Hub", "role": "depot", "latitude": north + 0.5, "longitude": 9},
            {"site": "Shop", "role": "customer", "latitude": north + 1, "longitude": 9},
        ],
        "Vehicles": [{"vehicle": "Truck", "cost_per_ton_km": 0.1}],
        "Facilities": [{"site": "Works", "unit_cost": 3}, {"site": "Hub", "fixed_cost": 5}],
        "Demand": [{"customer": "Shop", "demand": 10}],
    }
    return changed(settings, sheets, changes)
