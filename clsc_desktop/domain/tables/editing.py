"""Edits of the tables that keep names consistent. Each returns a new snapshot."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeAlias

from clsc_desktop.domain.network.geography import road_km
from clsc_desktop.domain.network.keys import PRODUCT, USED_PRODUCT, label_of
from clsc_desktop.domain.problems import Fix
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Cell, Row, Tables, make_row
from clsc_desktop.domain.text.wording import folded

RowKey: TypeAlias = tuple[Cell, ...]

_KINDS = (
    "chain",
    "site",
    "part",
    "product",
    "period",
    "vehicle",
    "actor",
    "group",
    "item",
    "recipe",
)


def with_cells(tables: Tables, table: Table, cells: Mapping[tuple[int, int], Cell]) -> Tables:
    """Sets cells by row and column, adding rows as needed.

    Where that replaces a name's last declaration by a new name, it is renamed everywhere.
    """
    rows = list(tables[table])
    rows += [make_row(table)] * (max((row for row, _ in cells), default=0) + 1 - len(rows))
    renames = []
    for (number, at), cell in cells.items():
        old = rows[number][at]
        rows[number] = (*rows[number][:at], cell, *rows[number][at + 1 :])
        if (kind := table.columns[at].defines) and isinstance(old, str) and isinstance(cell, str):
            pair = _exchanged_group(tables, old, cell) if kind == "group" else (old, cell)
            renames += [(kind, *pair)] if pair else []
    while len(rows) > len(tables[table]) and rows[-1] == make_row(table):
        rows.pop()
    edited = result = tables.with_rows(table, rows)
    # Another item in a recipe is another material, which must not inherit the old one's outlets.
    for kind in {kind for kind, _, _ in renames} - {"item"}:
        # A part or product that is renamed must not live on as a material of Recipes.
        left = edited.with_rows(schema.RECIPES, ()) if kind in ("part", "product") else edited
        before, after = (set(roster.names_in(version, kind)) for version in (tables, left))
        names = {o: n for k, o, n in renames if k == kind and o not in after and n not in before}
        result = _replaced(result, kind, names)
    return result


def with_new_sites_set_up(before: Tables, after: Tables) -> Tables:
    """Saves the typing that follows from a role: the sole chain, and a row for the figures."""
    old, sites = roster.sites_in(before), roster.sites_in(after)
    known = {name for name, site in old.items() if site.role}
    old_rows = before[schema.SITES]
    role_at = schema.SITES.index("role")
    new = {
        number: row["site"]
        for number, row in after.records(schema.SITES)
        if row.get("site") in sites and sites[row["site"]].role and row["site"] not in known
        if number >= len(old_rows) or not isinstance(old_rows[number][role_at], str)
    }
    after = with_sole_chain(after, [n for n in roster.shared_by_default(after) if n in new])
    made = roster.products_in(after)
    for table in (schema.FACILITIES, schema.DEMAND):
        listed, roles = {site for site, *_ in after[table]}, table.columns[0].roles
        names = [name for name in new.values() if sites[name].role in roles and name not in listed]
        if table is schema.DEMAND:
            names = [name for name in names if len(made.get(sites[name].chain, ())) == 1]
        if names:
            rows = (make_row(table, **{table.key[0]: name}) for name in names)
            after = after.with_rows(table, [*after[table], *rows])
    return after


def with_presets(before: Tables, after: Tables, table: Table) -> Tables:
    """Fills the blanks of each row that has just been begun. Older rows keep their meaning."""
    if not (presets := presets_for(after, table)):
        return after
    begun = dict(after.records(table))
    for number, _ in before.records(table):
        begun.pop(number, None)
    cells = {
        (number, table.index(name)): value
        for number, row in begun.items()
        for name, value in presets.items()
        if name not in row
    }
    return with_cells(after, table, cells) if cells else after


def presets_for(tables: Tables, table: Table) -> dict[str, float]:
    """What a new row starts with, where a blank would mean something that nobody wants."""
    if table is schema.CHAINS and len(roster.periods_in(tables)) == 1:
        return {"return_lag": 0.0}  # After any lag, nothing would come back within the plan.
    return {}


def without_outdone_rows(tables: Tables, table: Table) -> Tables:
    """Drops a row that was set up for a site's figures, once another row gives them."""
    rows, key_size = tables[table], len(table.key)
    figured = {key_of(table, row) for row in rows if any(c is not None for c in row[key_size:])}
    bare = {make_row(table, **{table.key[0]: name}) for name, *rest in figured if not any(rest)}
    kept = [row for row in rows if row not in bare]
    return tables if len(kept) == len(tables[table]) else tables.with_rows(table, kept)


def with_sole_chain(tables: Tables, site_rows: Collection[int]) -> Tables:
    chain, at = roster.chains_in(tables)[0], schema.SITES.index("chain")
    cells = {(number, at): chain for number in site_rows}
    return with_cells(tables, schema.SITES, cells) if cells else tables


def renamed(tables: Tables, kind: str, old: str, new: str) -> Tables:
    if kind in ("item", "part") and (item := items.items_in(tables).get(old)):
        if item.kind in (PRODUCT, USED_PRODUCT):  # The new and the used one go by one name.
            kind, old = "product", item.name
            new = (roster.without_used(new) or new) if item.is_used else new
            if old in roster.chains_in(tables) and old not in _declared_products(tables):
                kind = "chain"
        else:
            kind = "item"
    if kind == "actor" and old in roster.names_in(tables, "chain"):
        kind = "chain"
    if kind == "actor":
        tables = _with_owners_written_out(tables, old)
    return _replaced(tables, kind, {old: new})


def without_rows(tables: Tables, table: Table, numbers: Collection[int]) -> Tables:
    """Also drops every row that names something which is then no longer declared."""
    unwanted = set(numbers)
    edited = tables.with_rows(table, (r for i, r in enumerate(tables[table]) if i not in unwanted))
    while tables != edited:
        gone = {k: {*roster.names_in(tables, k)} - {*roster.names_in(edited, k)} for k in _KINDS}
        tables = edited
        edited = _with_chains_in_ranges(edited, dict.fromkeys(gone["chain"]))
        edited = _with_items_in_ranges(edited, dict.fromkeys(gone["item"]))
        for other in schema.TABLES.values():
            for at, column in enumerate(other.columns):
                if names := gone.get(column.refers):
                    edited = edited.with_rows(
                        other, (r for r in edited[other] if r[at] not in names)
                    )
    return edited


def with_figures(
    tables: Tables, table: Table, figures: Mapping[tuple[RowKey, str], Cell]
) -> Tables:
    """Sets cells by their row's key. A row appears with its first figure and goes with its last."""
    rows: dict[int, Row] = dict(enumerate(tables[table]))
    numbers = {key_of(table, row): number for number, row in rows.items()}
    for (key, column), cell in figures.items():
        number = numbers.setdefault(key, len(tables[table]) + len(numbers))
        bare = make_row(table, **dict(zip(table.key, key, strict=True)))
        row, at = rows.get(number, bare), table.index(column)
        if cell is not None or row[at] is not None or table is schema.LANES:
            rows[number] = (*row[:at], cell, *row[at + 1 :])
            if rows[number] == bare:
                del rows[number]
    return tables.with_rows(table, rows.values())


def with_fix(tables: Tables, fix: Fix) -> Tables:
    before = tables
    for name in dict.fromkeys(entry.table for entry in fix.entries):
        cells: dict[tuple[RowKey, str], Cell] = {
            (one.key, one.column): one.value for one in fix.entries if one.table == name
        }
        tables = with_figures(tables, schema.TABLES[name], cells)
    return with_own_sites_kept(before, tables)


def with_own_sites_kept(before: Tables, after: Tables) -> Tables:
    """Where an edit declares the first chain, that chain keeps the sites which name nobody."""
    shared = set(roster.shared_by_default(before))
    return with_sole_chain(after, set(roster.shared_by_default(after)) - shared)


def merged(tables: Tables, table: Table, new_rows: Iterable[Row]) -> Tables:
    """Rows with a known key fill their cells into the old row; the others are added."""
    rows = list(tables[table])
    numbers = {key_of(table, row): number for number, row in enumerate(rows)}
    for row in new_rows:
        # Popped, so that two new rows with one key both stay, for the checks to find.
        if (number := numbers.pop(key_of(table, row), None)) is None:
            rows.append(row)
        else:
            pairs = zip(rows[number], row, strict=True)
            rows[number] = tuple(old if new is None else new for old, new in pairs)
    return tables.with_rows(table, rows)


def key_of(table: Table, row: Row) -> RowKey:
    return tuple([row[table.names.index(name)] for name in table.key])


def sorted_by(tables: Tables, table: Table, at: int, descending: bool) -> Tables:
    """Numbers before text, and blanks last either way, as in Excel."""

    def rank(row: Row) -> tuple[bool, float, str]:
        cell = row[at]
        return (False, cell, "") if isinstance(cell, float) else (True, 0, str(cell).casefold())

    filled = sorted((r for r in tables[table] if r[at] is not None), key=rank, reverse=descending)
    return tables.with_rows(table, [*filled, *(r for r in tables[table] if r[at] is None)])


def with_generated_lanes(tables: Tables, with_distances: bool = True) -> Tables:
    """Adds every possible lane that is missing. Without coordinates its distance is left blank."""
    sites, factor = roster.sites_in(tables), tables.settings["road_factor"]
    listed = {row[:2] for row in tables[schema.LANES]}
    rows = list(tables[schema.LANES])
    for origin, destination in items.unlisted_lanes(tables):
        if (origin, destination) not in listed:
            km = road_km(sites[origin], sites[destination], factor) if with_distances else None
            distance = None if km is None else round(km, 1)
            rows.append(
                make_row(schema.LANES, origin=origin, destination=destination, distance=distance)
            )
    return tables.with_rows(schema.LANES, rows)


def _exchanged_group(tables: Tables, old: str, new: str) -> tuple[str, str] | None:
    """The old and the new name, where an edit of a site's groups exchanges just one."""
    before, after = (set(roster.groups_named(tables, cell)) for cell in (old, new))
    gone, come = before - after, after - before
    return (gone.pop(), come.pop()) if len(gone) == len(come) == 1 else None


def _with_listed_groups_replaced(tables: Tables, names: Mapping[str, str]) -> Tables:
    """In the cells of Sites that name several."""
    at, rows = schema.SITES.index("group"), list(tables[schema.SITES])
    for number, row in enumerate(rows):
        groups = roster.groups_named(tables, cell) if isinstance(cell := row[at], str) else []
        if groups != [cell] and not names.keys().isdisjoint(groups):
            rows[number] = (*row[:at], "; ".join(names.get(g, g) for g in groups), *row[at + 1 :])
    return tables.with_rows(schema.SITES, rows)


def _replaced(tables: Tables, kind: str, names: Mapping[str, str]) -> Tables:
    if kind in ("group", "recipe") and names:
        tables = _with_listed_groups_replaced(tables, names)
    if kind in ("product", "chain"):
        used = {label_of(old, True): label_of(new, True) for old, new in names.items()}
        tables = _replaced(tables, "item", used)
    for table, at in _columns_naming(kind) if names else ():
        if any(row[at] in names for row in tables[table]):
            rows = (
                (*row[:at], names.get(cell, cell), *row[at + 1 :])
                if isinstance(cell := row[at], str)
                else row
                for row in tables[table]
            )
            tables = tables.with_rows(table, rows)
    if kind in ("item", "part", "product", "chain"):
        tables = _with_items_in_ranges(tables, names)
    return _with_chains_in_ranges(tables, names) if kind == "chain" else tables


def _with_chains_in_ranges(tables: Tables, names: Mapping[str, str | None]) -> Tables:
    """An input such as demand:CHAIN follows its chain's new name, or goes with it."""
    return _with_inputs_renamed(tables, names, {"demand": "Demand"})


def _with_items_in_ranges(tables: Tables, names: Mapping[str, str | None]) -> Tables:
    labels = {"price": "Selling price", "outlet_price": "Outlet price"}
    return _with_inputs_renamed(tables, names, labels)


def _with_inputs_renamed(
    tables: Tables, names: Mapping[str, str | None], labels: Mapping[str, str]
) -> Tables:
    new_names = {
        folded(spelling): new and f"{factor}:{new}"
        for old, new in names.items()
        for factor, label in labels.items()
        for spelling in (f"{factor}:{old}", f"{label} of {old}")
    }
    rows: list[Row] = []
    for row in tables[schema.UNCERTAINTY]:
        spelling = folded(str(row[0]))
        if spelling not in new_names:
            rows.append(row)
        elif new := new_names[spelling]:
            rows.append((new, *row[1:]))
    return tables.with_rows(schema.UNCERTAINTY, rows)


def _declared_products(tables: Tables) -> set[str]:
    """Without the one that has its chain's name for lack of its own."""
    return {n for t in (schema.PARTS, schema.DEMAND) for n in roster.distinct(tables, t, "product")}


def _columns_naming(kind: str) -> Iterator[tuple[Table, int]]:
    def names_it(column: Column) -> bool:
        # A chain is also an actor, a judge, and the name of a product that has none of its own.
        also = {
            "chain": ("actor", "product", "judge", "item"),
            "part": ("item",),
            "product": ("item",),
            "item": ("part",),
            "recipe": ("group",),
        }
        return (column.refers or column.defines) in (kind, *also.get(kind, ()))

    for table in schema.TABLES.values():
        yield from ((table, at) for at, column in enumerate(table.columns) if names_it(column))


def _with_owners_written_out(tables: Tables, owner: str) -> Tables:
    sites = roster.sites_in(tables)
    owned = {
        (number, schema.SITES.index("owner")): owner
        for number, row in enumerate(tables[schema.SITES])
        if row[0] in sites and sites[str(row[0])].owner == owner
    }
    carried = {
        (number, schema.VEHICLES.index("owner")): owner
        for number, record in tables.records(schema.VEHICLES)
        if record.get("owner", schema.DEFAULT_CARRIER) == owner
    }
    return with_cells(with_cells(tables, schema.SITES, owned), schema.VEHICLES, carried)
