"""Puts the ranges together as one network."""

from collections.abc import Sequence

from clsc_desktop.domain.network.roles import SUPPLIER
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.tables.implied import spelt_out
from clsc_desktop.domain.tables.tables import Cell, Row, Rows, Tables, make_row
from clsc_desktop.domain.text.parsing import DecimalMark, name_form
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage import gazetteer
from clsc_desktop.storage.importing.assistant.assembling import freight, returns, yields
from clsc_desktop.storage.importing.assistant.assembling.alternatives import Alternatives
from clsc_desktop.storage.importing.assistant.assembling.left_out import report_left_out
from clsc_desktop.storage.importing.assistant.assembling.new_sites import add_sites
from clsc_desktop.storage.importing.assistant.mapping import (
    ONLY_PART,
    RangeMapping,
    raw_rows,
    refuse_if_incomplete,
)
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal
from clsc_desktop.storage.importing.assistant.shipments.fields import LISTS
from clsc_desktop.storage.importing.assistant.shipments.tables import add_shipments
from clsc_desktop.storage.importing.finding.layout import RawRow
from clsc_desktop.storage.importing.questions import Answers
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import matrices
from clsc_desktop.storage.importing.values import names, places
from clsc_desktop.storage.importing.values.finishing import parsed_tables
from clsc_desktop.storage.importing.workbook import Imported, with_declared
from clsc_desktop.storage.progress import Teller, tell_nobody
from clsc_desktop.storage.sheets.grid import Grid

# A list of all sites has rows without these tables' figures.
_FROM_WIDER_LISTS = (schema.DEMAND, schema.FACILITIES, schema.OUTLETS)
# A list of orders, prices or outputs says these again in each row.
_FROM_LONGER_LISTS = (schema.SITES, schema.RECIPES, schema.OUTLETS)
_SITES_SAMPLED = 50


def assembled(
    grids: list[Grid],
    proposals: Sequence[Proposal],
    base: Tables,
    answers: Answers = (),
    mark: DecimalMark | None = None,
    report: Report | None = None,
    tell: Teller = tell_nobody,
) -> Imported:
    """Of the proposals that are ticked. The report names the rest, and may have been begun."""
    report = report or Report(answers=answers)
    mappings = [proposal.mapping for proposal in proposals if not proposal.doubt]
    for mapping in mappings:
        refuse_if_incomplete(mapping)
        for name in () if mapping.merge else mapping.tables - {"Sites"} or mapping.tables:
            base = base.with_rows(schema.TABLES[name], ())
    by_name = {grid.name: grid for grid in grids}
    _read_ranges(by_name, mappings, base, report, tell)
    report_left_out(grids, proposals, report)
    settings = add_shipments(by_name, mappings, base, mark, report, tell)
    return_rate = returns.take_rates(report.origins.get("Demand", []), report)
    known = _with_all_names(base, report)
    if report.errors:
        raise InputError(report.errors)
    tell("Making the tables", None)
    new = parsed_tables(known, base, mark, report, merges=True)
    read = report.origins
    tables = Tables({n: base.sheets[n] if n in read else rows for n, rows in new.sheets.items()})
    for table in schema.TABLES.values():
        if read.get(table.name):
            rows = names.respelt(table, new[table], tables)
            tables = _merged(tables, table, rows, mappings, report)
    if new.settings["unit"] != tables.settings["unit"]:
        tables = tables.with_setting("unit", new.settings["unit"])
    for name, value in settings.items():
        tables = tables.with_setting(name, value)
    tables = _with_what_suppliers_need(tables, report)
    tables = returns.with_way_back(tables, base, return_rate, report)
    if "Vehicles" in read:
        tables = freight.with_legs(tables, report)
    if tables[schema.DEMAND]:
        tables = freight.with_distance_as_cost(tables, report)
        freight.warn_of_small_fixed_costs(tables, report)
    tell("Finding the positions", None)
    by_own_name = not tables[schema.LANES] and _are_named_as_cities(tables)
    return Imported(places.with_positions(tables, report, by_own_name), report)


def _read_ranges(
    grids: dict[str, Grid],
    mappings: Sequence[RangeMapping],
    base: Tables,
    report: Report,
    tell: Teller,
) -> None:
    """Fills `report.origins`."""
    for part, mapping in sorted(enumerate(mappings), key=lambda entry: entry[1].adds):
        if mapping.table in LISTS:
            continue
        tell(f"Reading {mapping.sheet}", None)
        table = mapping.target
        raw = raw_rows(grids[mapping.sheet], mapping, base, report)
        raw = [row._replace(part=part) for row in raw]
        figures = set(table.names) - set(table.key) | {"collection_rate"}
        if table in _FROM_WIDER_LISTS and mapping.figures:
            raw = [row for row in raw if any(map(row.name, figures))]
        if table in _FROM_LONGER_LISTS:
            raw = list({tuple(map(row.name, row.cells)): row for row in reversed(raw)}.values())[
                ::-1
            ]
        if table is not schema.LANES and (mapping.matrix or table is schema.OFFERS):
            raw = matrices.without_none_marks(table, raw, report)
        report.origins.setdefault(table.name, []).extend(raw)
        size = f", times {mapping.factor:,g}" if mapping.factor != 1 else ""
        source = f'"{mapping.sheet}", {mapping.area}'
        verb = "added from" if mapping.adds else "from"
        report.read.append(f"{table.name}: {counted(len(raw), 'row')} {verb} {source}{size}.")


def _with_all_names(base: Tables, report: Report) -> Tables:
    """Adds the sites and steps that the ranges imply, and returns the names that are declared."""
    origins, known = report.origins, base
    yields.complete(origins, add_sites(origins, base, report), base, report)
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
    suppliers = {name_form(name) for name in _suppliers_in(known)}
    renamed = {"site": "site", "period": "period", "capacity": "capacity", "unit_cost": "price"}
    for row in list(origins.get("Facilities", ())):
        if name_form(row.name("site")) in suppliers and not row.name("fixed_cost").strip("0"):
            origins["Facilities"].remove(row)
            cells = {renamed[name]: cell for name, cell in row.cells.items() if name in renamed}
            offer = row._replace(cells=cells)
            offer.put("part", ONLY_PART)
            origins.setdefault("Offers", []).append(offer)


def _merged(
    tables: Tables,
    table: Table,
    new: Rows,
    mappings: Sequence[RangeMapping],
    report: Report,
) -> Tables:
    """A key that one range has twice stays twice, for the checks to find.

    `report.origins` is merged likewise, so that each cell keeps its address in the user's file.
    """
    rows, raw = list(tables[table]), report.origins[table.name]
    origins = report.origins[table.name] = [RawRow(raw[0].grid, {}) for _ in rows]
    both = tables.with_rows(table, [*rows, *new])
    # A blank product and the chain's only product are the same key.
    keys = [editing.key_of(table, row) for row in spelt_out(both, table)]
    numbers = {key: number for number, key in enumerate(keys[: len(rows)])}
    old_count, seen, strays, replaced = len(rows), set(), 0, 0
    alternatives = Alternatives(table, mappings, report)
    for row, key, origin in zip(new, keys[old_count:], raw, strict=True):
        part = origin.part
        adds = part >= 0 and mappings[part].adds
        if key in numbers and (key, part) not in seen:
            old, later = rows[numbers[key]], row
            if numbers[key] >= old_count and part >= 0 and not adds:
                old, later = alternatives.settled(old, row, origin)
            rows[numbers[key]] = _combined(table, old, later, adds)
            cells = {
                n: c._replace(layout=c.layout or origin.layout) for n, c in origin.cells.items()
            }
            origins[numbers[key]].cells.update(cells)
            if numbers[key] >= old_count and not adds:
                pairs = zip(old, later, strict=True)
                replaced += any(a != b and None not in (a, b) for a, b in pairs)
        elif adds and table is schema.LANES and key not in numbers and numbers:
            strays += 1  # The first matrix has no such lane.
        else:
            numbers.setdefault(key, len(rows))
            rows.append(row)
            origins.append(origin)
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


def _are_named_as_cities(tables: Tables) -> bool:
    """Whether most of the sites with no place have a city's name, or one with their role added."""
    sites = (site for _, site in tables.records(schema.SITES))
    placing = {"city", "postcode", "latitude"}
    unplaced = [site for site in sites if not site.keys() & placing][:_SITES_SAMPLED]
    names = (str(site.get("site")).removesuffix(f" {site.get('role')}") for site in unplaced)
    return sum(bool(gazetteer.cities_in(name).inside) for name in names) * 2 > len(unplaced)
