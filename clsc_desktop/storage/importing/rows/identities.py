"""Gives each row the names that are declared, where it has an ID or a ship-to for them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import product

from clsc_desktop.domain.network.geography import can_connect
from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.finding.companions import column_named, kind_of
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawCell, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import plain_form, spellings_in

_Finder = Callable[[str], str | None]
_ENDS = ("origin", "destination")
_AS_THE_PAYER = re.compile(r"(?i)[-–—]*|(same|idem|ditto|dito)( as .*)?")


def with_declared_names(
    layout: Layout, rows: list[RawRow], known: Tables, report: Report
) -> list[RawRow]:
    """An ID that is learnt here also holds for the rows read earlier, and for those to come."""
    table = layout.table
    if table is schema.SITES:
        _tell_namesakes_apart(layout, rows, report)
    for column in (column for column in table.columns if _kind(column)):
        if others := _other_names(layout, column):
            _learn(layout, column, others, rows, known, report)
    if table is schema.DEMAND and rows and "customer" in rows[0].cells:
        rows = _with_ship_to(layout, rows, known, report)
    _rename(table, rows, known, report)
    for row in rows if report.namesakes else ():
        _pick_namesake(layout, row, report)
    return rows


def under_other_names(table: Table, rows: list[RawRow], report: Report) -> list[RawRow]:
    """Each row again under its IDs, so that they can be recognised across a matrix."""
    twins = []
    for column in (column for column in table.columns if column.defines):
        if aliases := report.aliases.get(_kind(column)):
            by_name = {row.name(column.name): row for row in rows}
            for alias, names in aliases.items():
                if row := by_name.get(min(names)):
                    twins.append(twin := row._replace(cells=dict(row.cells)))
                    twin.put(column.name, alias)
    return twins


def _kind(column: Column) -> str:
    kind = column.refers or column.defines
    return "item" if kind in ("product", "part") else kind


def _other_names(layout: Layout, column: Column) -> list[int]:
    columns = layout.columns_for(Aside.OTHER_NAME)
    return [at for at in columns if column_named(layout.table, layout.headers[at]) is column]


def _finder(known: Tables, column: Column, report: Report) -> _Finder:
    spellings = spellings_in(known, column.refers or column.defines)
    aliases, sites = report.aliases.get(_kind(column), {}), roster.sites_in(known)

    def find(text: str) -> str | None:
        if names := aliases.get(plain_form(text)):
            fitting = _fitting(names, column, sites)
            return fitting[0] if len(fitting) == 1 else None
        return spellings.find(text)

    return find


def _fitting(names: set[str], column: Column, sites: Mapping[str, Site]) -> list[str]:
    """Plants and customers may each be numbered from 1, and then the column says which is meant."""
    if len(names) == 1 or not names <= sites.keys() or column.name not in ("site", "customer"):
        return sorted(names)
    return [name for name in names if (sites[name].role == CUSTOMER) == (column.name == "customer")]


def _learn(
    layout: Layout, column: Column, others: list[int], rows: list[RawRow], known: Tables,
    report: Report,
) -> None:  # fmt: skip
    """Of a row's names, one that is declared holds, and the others stand for it."""
    aliases = report.aliases.setdefault(_kind(column), {})
    find, meanings = _finder(known, column, report), defaultdict[str, set[str]](set)
    is_own_list = bool(column.defines) and layout.table.key == (column.name,)
    for row in rows:
        texts = [
            *filter(None, (row.name(column.name), *(layout.text(row.line, at) for at in others)))
        ]
        if texts:
            names_first = sorted(texts, key=lambda text: plain_form(text) in aliases)
            name = texts[0] if is_own_list else next(filter(None, map(find, names_first)), texts[0])
            row.put(column.name, name)
            for text in texts:
                if is_own_list or plain_form(text) in aliases or not find(text):
                    meanings[plain_form(text)].add(name)
    names = {plain_form(row.name(column.name)) for row in rows}
    for form in meanings.keys() - names:
        aliases.setdefault(form, set()).update(meanings[form])
    for name, earlier in report.origins.items() if meanings.keys() - names else ():
        _rename(schema.TABLES[name], earlier, known, report)
    for at in others:
        where = layout.grid.where(layout.header_row, at)
        report.note(f'{where}: "{layout.headers[at]}" is another name for each {column.name}.')


def _rename(table: Table, rows: list[RawRow], known: Tables, report: Report) -> None:
    if not (columns := [column for column in table.columns if report.aliases.get(_kind(column))]):
        return
    sites = roster.sites_in(known)
    for row in rows:
        meant = {
            column.name: _fitting(names, column, sites)
            for column in columns
            if (names := report.aliases[_kind(column)].get(plain_form(row.name(column.name))))
        }
        if table is schema.LANES and any(len(names) > 1 for names in meant.values()):
            meant |= _ends_that_connect(row, meant, sites)
        for name, fitting in meant.items():
            if len(fitting) == 1:
                row.put(name, fitting[0])
            elif fitting and sites.keys() >= {*fitting} and not table.column(name).defines:
                message = f'"{row.name(name)}" stands for {listed(sorted(fitting))}.'
                remedy = "Write the site's name here, or give each site an ID of its own."
                report.refuse("shared_id", row.where(name), message, remedy)
                return


def _ends_that_connect(
    row: RawRow, meant: Mapping[str, list[str]], sites: Mapping[str, Site]
) -> dict[str, list[str]]:
    ends = [meant.get(end, [row.name(end)]) for end in _ENDS]
    pairs = [
        pair
        for pair in product(*ends)
        if sites.keys() >= {*pair} and can_connect(sites[pair[0]], sites[pair[1]])
    ]
    return {end: [*{pair[at] for pair in pairs}] for at, end in enumerate(_ENDS) if pairs}


def _tell_namesakes_apart(layout: Layout, rows: list[RawRow], report: Report) -> None:
    """Two customers of one name become "Brix (Lille)" and "Brix (Lyon)", or get their IDs."""
    groups = defaultdict[tuple[str, str], list[RawRow]](list)
    for row in rows:
        groups[name_form(row.name("site")), name_form(row.name("role"))].append(row)
    cities = [at for at, source in layout.sources.items() if source.column.name == "city"]
    columns = [*cities, *_other_names(layout, schema.SITES.column("site"))]
    for (form, _), group in groups.items():
        for at in columns if form and len(group) > 1 else ():
            texts = [layout.text(row.line, at) for row in group]
            if all(texts) and len(set(map(name_form, texts))) == len(texts):
                name = group[0].name("site")
                for row, text in zip(group, texts, strict=True):
                    row.put("site", own := f"{name} ({text})")
                    marks = (layout.text(row.line, one) for one in columns)
                    report.namesakes.setdefault(form, {})[own] = {*map(plain_form, marks)} - {""}
                report.warn(
                    f'{group[1].where("site")}: {counted(len(group), "site")} are called "{name}", '
                    f'so each has its "{layout.headers[at]}" added to its name.'
                )
                break


def _pick_namesake(layout: Layout, row: RawRow, report: Report) -> None:
    """By the city or ID that stands anywhere in the row. With none, the checks name the cell."""
    for column in (column for column in layout.table.columns if column.refers == "site"):
        if sites := report.namesakes.get(name_form(row.name(column.name))):
            unread = layout.grid.rows[row.line].keys() - layout.sources.keys()
            unread -= {*layout.columns_for(Aside.ORDER)}
            texts = {plain_form(layout.text(row.line, at)) for at in unread}
            if len(fitting := [name for name, marks in sites.items() if marks & texts]) == 1:
                row.put(column.name, fitting[0])


def _with_ship_to(
    layout: Layout, rows: list[RawRow], known: Tables, report: Report
) -> list[RawRow]:
    """Goods go to the ship-to, and to whoever pays only where there is none."""
    kinds = {at: kind_of(layout.table, text, []) for at, text in layout.headers.items()}
    own = rows[0].cells["customer"].column
    targets = [at for at, kind in kinds.items() if kind is Aside.SHIP_TO]
    payers = [
        at for at in (own, *kinds) if at not in targets and (at == own or kinds[at] is Aside.PAYER)
    ]
    if not (targets and payers):
        return rows

    find, sites = _finder(known, layout.table.column("customer"), report), roster.sites_in(known)

    def text(row: RawRow, at: int) -> str:
        written = layout.text(row.line, at)
        return "" if _AS_THE_PAYER.fullmatch(written) else written

    def texts_in(columns: Iterable[int]) -> set[str]:
        return {text(row, at) for row in rows for at in columns} - {""}

    def customers_in(at: int) -> set[str]:
        found = ((name, sites.get(find(name) or "")) for name in texts_in([at]))
        return {name for name, site in found if site and site.role == CUSTOMER}

    target = max(targets, key=lambda at: len(customers_in(at)))
    where, header = layout.grid.where(layout.header_row, target), layout.headers[target]
    written, found, payer = texts_in([target]), customers_in(target), payers[0]
    if not sites:
        is_used = bool(written & texts_in(payers))
        is_unclear = bool(written) and not is_used
    elif found == written or customers_in(payer) != texts_in([payer]):
        is_used, is_unclear = bool(found), False
    else:  # Among towns, one may have its customer's name.
        named = (row for row in rows if text(row, target) in found)
        differs = any(find(text(row, target)) != find(text(row, payer)) for row in named)
        is_used, is_unclear = False, differs or len(found) * 2 > len(written)
    if is_used or (is_unclear and _is_wanted(where, header, layout.headers[payer], report)):
        report.note(f'{where}: "{header}" was read as the customer, as the goods go there.')
    else:
        report.warn(f'{where}: "{header}" does not name the customers, and was not read.')
        target = payer
    for number, row in enumerate(rows):
        at = next((at for at in (target, *payers) if text(row, at)), own)
        if at != own:
            row.cells["customer"] = RawCell(layout.text(row.line, at), row.line, at)
        paying = (layout.text(row.line, at) for at in (*payers, *targets))
        rows[number] = row._replace(order=(*row.order, *paying))
    return rows


def _is_wanted(where: str, ship_to: str, payer: str, report: Report) -> bool:
    options = (Option("ship-to", f'"{ship_to}"'), Option("payer", f'"{payer}"'))
    text, edit = "Which column names the sites that get the goods?", "Delete the other column."
    return report.ask(Question(where, text, options, edit, "Demand")) == "ship-to"
