"""Writes out all that a file leaves implied, since beside another file it would mean more."""

from clsc_desktop.domain.merging.companies import Names
from clsc_desktop.domain.merging.rows import renamed, rows_of, with_added, with_each, with_records
from clsc_desktop.domain.network.geography import may_use
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.history import past_shipments
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Record, Tables
from clsc_desktop.domain.variation.inputs import demand_of, input_named


def written_out(tables: Tables) -> Tables:
    sheets = {table.name: spelt_out(tables, table) for table in schema.TABLES.values()}
    full = Tables({name: tuple(r for r in rows if any(r)) for name, rows in sheets.items()})

    def label(row: Record) -> Record:
        item = items.item_named(tables, row.get("item"))
        return {"item": item and item.label}

    for table in (schema.RECIPES, schema.OUTLETS, schema.LANES):
        full = with_each(full, table, label)
    past = (
        one.cells | {"chain": chain, "item": item.label, "period": one.period}
        for one in past_shipments(tables)
        for chain, item in one.goods
    )
    full = with_records(full, schema.HISTORY, past)
    full = with_records(full, schema.UNCERTAINTY, _ranges(tables))
    sites, chains = roster.sites_in(tables), roster.chains_in(tables)
    own_suppliers = _own_suppliers(tables)

    def runner(row: Record) -> Record:
        site = sites[row["site"]]
        chain = chains[0] if row["site"] in own_suppliers else site.chain
        return {"chain": chain or None, "owner": None if chain else site.owner}

    full = with_each(full, schema.SITES, runner)
    if not full[schema.CHAINS]:
        full = with_records(full, schema.CHAINS, ({"chain": chain} for chain in chains))
    if not full[schema.VEHICLES]:
        full = with_added(full, schema.VEHICLES, [{"vehicle": schema.ONLY_VEHICLE}])
    return full


def with_chains_named(tables: Tables, names: dict[str, str]) -> Tables:
    """Chains and partners. A product that has its chain's name follows it."""
    labels = items.items_in(tables)
    taken, made = Names(labels), roster.products_in(tables)
    products = {
        old: taken.new(f"{new} product" if new in taken else new)
        for old, new in names.items()
        if old != new and old in made.get(old, ())
    }
    return renamed(renamed(tables, "item", products), "actor", names)


def with_own_vehicles(tables: Tables) -> Tables:
    """Each is kept to one chain. One that several chains may use is copied for each."""
    chains, sites = roster.chains_in(tables), roster.sites_in(tables)
    if len(chains) == 1:
        return with_each(tables, schema.VEHICLES, lambda _: {"chain": chains[0]})
    names, vehicles = Names(roster.vehicles_in(tables)), []
    copies: dict[object, dict[str, str]] = {}
    for row in rows_of(tables, schema.VEHICLES):
        if "chain" in row:
            vehicles.append(row)
            continue
        own = copies[row["vehicle"]] = {c: names.new(f"{row['vehicle']} ({c})") for c in chains}
        vehicles += [row | {"vehicle": name, "chain": chain} for chain, name in own.items()]
    lanes = []
    for row in rows_of(tables, schema.LANES):
        if (own := copies.get(row.get("vehicle"), {})) == {}:
            lanes.append(row)
        ends = sites[row["origin"]], sites[row["destination"]]
        lanes += [row | {"vehicle": name} for chain, name in own.items() if may_use(chain, *ends)]

    def own_copy(row: Record) -> Record:
        return {"vehicle": copies.get(row.get("vehicle"), {}).get(row["chain"], row.get("vehicle"))}

    tables = with_each(tables, schema.HISTORY, own_copy)
    return with_records(with_records(tables, schema.VEHICLES, vehicles), schema.LANES, lanes)


def _own_suppliers(tables: Tables) -> set[str]:
    """Those that name nobody, where the file does not treat their owner as a partner."""
    sites = roster.sites_in(tables)
    unnamed = {str(tables[schema.SITES][row][0]) for row in roster.shared_by_default(tables)}
    suppliers = {name for name in unnamed if sites[name].role == SUPPLIER}
    owners = {sites[name].owner for name in suppliers}
    wishes = (schema.JUDGMENTS, schema.PRIORITIES, schema.GOALS)
    is_partner = (
        any(cell in owners for table in wishes for row in tables[table] for cell in row)
        or any(site.owner in owners for name, site in sites.items() if name not in suppliers)
        # At a chain's own supplier, the chain would pay this beside the price.
        or any(r.get("unit_cost") for r in rows_of(tables, schema.OFFERS) if r["site"] in suppliers)
    )
    return set() if is_partner else suppliers


def _ranges(tables: Tables) -> list[Record]:
    """By their inputs' own names. One on all demand becomes one on that of each chain."""
    ranges: dict[str, Record] = {}
    for row in rows_of(tables, schema.UNCERTAINTY):
        if (one := input_named(tables, row["input"])) is None:
            continue
        kind, _, text = one.name.partition(":")
        names = [one.name]
        if one.name == "demand":
            names = [demand_of(chain) for chain in roster.chains_in(tables)]
        elif kind == "outlet_price" and (item := items.item_named(tables, text)):
            names = [f"{kind}:{item.label}"]
        for name in names:
            known = ranges.get(name, {})
            ends = {e: tidied(row[e] * known.get(e, 1)) for e in ("low", "high") if e in row}
            ranges[name] = known | ends | {"input": name}
    return list(ranges.values())
