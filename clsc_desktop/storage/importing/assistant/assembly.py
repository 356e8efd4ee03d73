"""Puts the ranges together as one network."""

from collections.abc import Sequence

from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Cell, Row, Rows, Tables, make_row
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.assistant.mapping import ONLY_PART, RangeMapping, raw_rows
from clsc_desktop.storage.importing.assistant.new_sites import add_sites
from clsc_desktop.storage.importing.finding.headers import match_heading
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import matrices
from clsc_desktop.storage.importing.values import names, places
from clsc_desktop.storage.importing.values.finishing import parsed_tables
from clsc_desktop.storage.importing.workbook import Imported, with_declared
from clsc_desktop.storage.sheets.grid import Grid


def assembled(
    grids: list[Grid], mappings: Sequence[RangeMapping], base: Tables, answers: Answers = ()
) -> Imported:
    report = Report(answers=answers)
    report.warnings += dict.fromkeys(remark for grid in grids for remark in grid.remarks)
    for mapping in mappings:
        if not mapping.merge:
            base = base.with_rows(schema.TABLES[mapping.table], ())
    known = _read_ranges({grid.name: grid for grid in grids}, mappings, base, report)
    if report.errors:
        raise InputError(report.errors)
    new = parsed_tables(known, base, None, report, merges=True)
    read = report.origins
    tables = Tables({n: base.sheets[n] if n in read else rows for n, rows in new.sheets.items()})
    for table in schema.TABLES.values():
        if raw := report.origins.get(table.name):
            rows = names.respelt(table, new[table], tables)
            tables = _merged(tables, table, rows, [row.part for row in raw], mappings, report)
    if new.settings["unit"] != tables.settings["unit"]:
        tables = tables.with_setting("unit", new.settings["unit"])
    report.origins = {}  # Rows have been merged, so from here on they go by the tables' addresses.
    tables = _with_what_suppliers_need(tables, report)
    by_own_name = not tables[schema.LANES] and any(map(_names_cities, mappings))
    return Imported(places.with_positions(tables, report, by_own_name), report)


def _read_ranges(
    grids: dict[str, Grid], mappings: Sequence[RangeMapping], base: Tables, report: Report
) -> Tables:
    """Fills `report.origins`, and returns the names that are declared."""
    origins = report.origins
    for part, mapping in sorted(enumerate(mappings), key=lambda entry: entry[1].adds):
        table = schema.TABLES[mapping.table]
        raw = raw_rows(grids[mapping.sheet], mapping, base, report)
        raw = [row._replace(part=part) for row in raw]
        if table in (schema.DEMAND, schema.FACILITIES) and mapping.figures:  # A list of all sites.
            raw = [row for row in raw if any(row.name(column.name) for column in mapping.figures)]
        if table is not schema.LANES and (mapping.matrix or table is schema.OFFERS):
            raw = matrices.without_none_marks(table, raw, report)
        origins.setdefault(table.name, []).extend(raw)
        size = f", times {mapping.factor:,g}" if mapping.factor != 1 else ""
        source = f'"{mapping.sheet}", {mapping.area}'
        verb = "added from" if mapping.adds else "from"
        report.read.append(f"{table.name}: {counted(len(raw), 'row')} {verb} {source}{size}.")
    add_sites(origins, base, report)
    known = base
    for table in schema.TABLES.values():
        if (declared := with_declared(known, table, origins.get(table.name, []))) is not known:
            known = known.with_rows(table, editing.merged(known, table, declared[table])[table])
    _move_suppliers_to_offers(origins, known)
    if lanes := origins.get(schema.LANES.name):
        kept = []
        for part in dict.fromkeys(row.part for row in lanes):
            own = [row for row in lanes if row.part == part]
            possible = list(matrices.possible_lanes(own, known, report))
            kept += matrices.without_none_marks(schema.LANES, possible, report)
        origins[schema.LANES.name] = kept
    return known


def _suppliers_in(tables: Tables) -> list[str]:
    return [name for name, site in roster.sites_in(tables).items() if site.role == SUPPLIER]


def _move_suppliers_to_offers(origins: dict[str, list[RawRow]], known: Tables) -> None:
    """A list of all sites gives a supplier's capacity and cost in the same columns as a plant's."""
    suppliers = {name.casefold() for name in _suppliers_in(known)}
    renamed = {"site": "site", "period": "period", "capacity": "capacity", "unit_cost": "price"}
    for row in list(origins.get("Facilities", ())):
        if row.name("site").casefold() in suppliers and not row.name("fixed_cost").strip("0"):
            origins["Facilities"].remove(row)
            cells = {renamed[name]: cell for name, cell in row.cells.items() if name in renamed}
            offer = row._replace(cells=cells)
            offer.put("part", ONLY_PART)
            origins.setdefault("Offers", []).append(offer)


def _merged(
    tables: Tables,
    table: Table,
    new: Rows,
    parts: list[int],
    mappings: Sequence[RangeMapping],
    report: Report,
) -> Tables:
    """A key that one range has twice stays twice, for the checks to find."""
    rows = list(tables[table])
    both = tables.with_rows(table, [*rows, *new])
    # A blank product and the chain's only product are the same key.
    keys = [editing.key_of(table, row) for row in spelt_out(both, table)]
    numbers = {key: number for number, key in enumerate(keys[: len(rows)])}
    old_count, seen, strays, replaced = len(rows), set(), 0, 0
    for row, key, part in zip(new, keys[old_count:], parts, strict=True):
        adds = part >= 0 and mappings[part].adds
        if key in numbers and (key, part) not in seen:
            old = rows[numbers[key]]
            rows[numbers[key]] = _combined(table, old, row, adds)
            if numbers[key] >= old_count and not adds:
                pairs = zip(old, row, strict=True)
                replaced += any(a != b and None not in (a, b) for a, b in pairs)
        elif adds and table is schema.LANES and key not in numbers and numbers:
            strays += 1  # The first matrix has no such lane.
        else:
            numbers.setdefault(key, len(rows))
            rows.append(row)
        seen.add((key, part))
    if strays:
        costs = counted(strays, "cost")
        report.skipped.append(f"Lanes: {costs} to be added where there is no lane.")
    if replaced:
        differing = counted(replaced, "row")
        report.warn(f"{table.name}: two ranges differ in {differing}; the later holds.")
    return tables.with_rows(table, rows)


def _combined(table: Table, old: Row, new: Row, adds: bool) -> Row:
    def cell(name: str, one: Cell, other: Cell) -> Cell:
        if other is None or name in table.key:
            return one
        if not adds or one is None:
            return other
        if isinstance(one, float) and isinstance(other, float):
            return float(f"{one + other:.15g}")
        return other if isinstance(one, float) else one  # What is unreadable stays in sight.

    return tuple(map(cell, table.names, old, new))


def _with_what_suppliers_need(tables: Tables, report: Report) -> Tables:
    """With no bill of materials, plants would need nothing, and the suppliers would be idle."""
    suppliers = _suppliers_in(tables)
    offers = [row for _, row in tables.records(schema.OFFERS)]
    parts = {row.get("part") for row in offers} or {ONLY_PART}
    if not suppliers or tables[schema.PARTS] or len(parts) > 1:
        return tables
    (part,), sellers = parts, {row.get("site") for row in offers}
    made = roster.products_in(tables)
    rows = [
        make_row(
            schema.PARTS,
            chain=chain if len(made) > 1 else None,
            product=None if product == chain else product,
            part=part,
            share=1,
        )
        for chain, products in made.items()
        for product in products
    ]
    idle = [name for name in suppliers if name not in sellers]
    free = [make_row(schema.OFFERS, site=name, part=part) for name in idle]
    report.warn(
        f"There is no bill of materials, so each unit made takes one of {part} from a supplier."
    )
    tables = tables.with_rows(schema.PARTS, rows)
    return tables.with_rows(schema.OFFERS, [*tables[schema.OFFERS], *free])


def _names_cities(mapping: RangeMapping) -> bool:
    key, city = schema.TABLES[mapping.table].key[0], (schema.SITES.column("city"),)
    start = mapping.area.top if mapping.is_turned else mapping.area.left
    at = next((at for at, name in mapping.columns.items() if name == key), start)
    return any(match_heading(text, city) for text in mapping.headers[at - start :][:1])
