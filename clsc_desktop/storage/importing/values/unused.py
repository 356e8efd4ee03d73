"""Products and articles that a company's lists name, and that nobody has ordered."""

import re
from collections.abc import Collection

from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables, make_row
from clsc_desktop.domain.text.wording import closest, counted, listed
from clsc_desktop.storage.importing.report import Report

_MOST_SLIPS = 3
_NAMING = {schema.PRODUCTION: "product", schema.DEPOT_STOCK: "product", schema.LANES: "item"}


def with_unordered_products(tables: Tables, base: Tables, report: Report) -> Tables:
    """Each gets a demand of 0. Leaving its rows out would let a plant make everything else."""
    at = schema.DEMAND.index("product")
    if not all(row[at] for row in tables[schema.DEMAND]):  # A blank is the only product.
        return tables
    declared = {*roster.names_in(tables, "item"), *roster.names_in(base, "item")}
    sites, added = roster.sites_in(tables), dict[str, str]()
    for table, column in _NAMING.items():
        at = table.index(column)
        is_sure = table is schema.PRODUCTION or not (tables[schema.PARTS] or tables[schema.RECIPES])
        rows = tables[table] if is_sure and table.name in report.origins else ()
        for number, row in enumerate(rows):
            name, site = row[at], sites.get(str(row[0]))
            if not isinstance(name, str) or name in declared or name in added or site is None:
                continue
            if _is_slip(name, declared - {other[at] for other in rows if other[0] == row[0]}):
                continue
            customers = (
                n for n, s in sites.items() if s.role == CUSTOMER and s.chain == site.chain
            )
            if customer := next(customers, None):
                added[name], origin = customer, report.origins[table.name][number]
                report.origins.get(schema.DEMAND.name, []).append(origin)
                report.warn(f'{origin.where(column)}: nobody orders "{name}", so its demand is 0.')
    new = [
        make_row(schema.DEMAND, customer=who, product=name, demand=0) for name, who in added.items()
    ]
    return tables.with_rows(schema.DEMAND, [*tables[schema.DEMAND], *new]) if new else tables


def without_other_articles(tables: Tables, report: Report) -> Tables:
    """A company's list has far more than the network uses. A few strangers may be slips."""
    rows, raw = tables[schema.ITEMS], report.origins[schema.ITEMS.name]
    used = set(roster.names_in(tables, "item"))
    others = [row[0] for row in rows if isinstance(row[0], str) and row[0] not in used]
    if len(others) <= _MOST_SLIPS:
        others = [name for name in others if not _is_slip(name, used - {row[0] for row in rows})]
    if not others:
        return tables
    report.warn(
        f"{raw[0].grid.name}: {counted(len(others), 'item')} that no other table names "
        f"{'was' if len(others) == 1 else 'were'} left out: {listed(others)}."
    )
    gone = set(others)
    kept = [number for number, row in enumerate(rows) if row[0] not in gone]
    report.origins[schema.ITEMS.name] = [raw[number] for number in kept]
    return tables.with_rows(schema.ITEMS, (rows[number] for number in kept))


def _is_slip(name: str, lacking: Collection[str]) -> bool:
    """Whether it is like a name that has no row. Another number makes another product."""
    digits = re.findall(r"\d+", name)
    alike = (other for other in lacking if re.findall(r"\d+", other) == digits)
    return bool(closest(name, alike, cutoff=0.7))
