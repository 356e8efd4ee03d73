"""Gives each row the names that are declared, where it has an ID or a ship-to for them."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import counted
from clsc_desktop.storage.importing.finding.companions import column_named, kind_of
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawCell, RawRow
from clsc_desktop.storage.importing.questions import Option, Question
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.names import plain_form, spellings_in

_Finder = Callable[[str], str | None]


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
        find = _finder(known, table.column("customer"), report)
        rows = _with_ship_to(layout, rows, find, bool(known[schema.SITES]), report)
    _rename(table, rows, report)
    for row in rows if report.namesakes else ():
        _pick_namesake(layout, row, report)
    return rows


def under_other_names(table: Table, rows: list[RawRow], report: Report) -> list[RawRow]:
    """Each row again under its IDs, so that they can be recognised across a matrix."""
    twins = []
    for column in (column for column in table.columns if column.defines):
        if aliases := report.aliases.get(_kind(column)):
            by_name = {row.name(column.name): row for row in rows}
            for alias, name in aliases.items():
                if row := by_name.get(name):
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
    aliases = report.aliases.get(_kind(column), {})
    return lambda text: aliases.get(plain_form(text)) or spellings.find(text)


def _learn(
    layout: Layout, column: Column, others: list[int], rows: list[RawRow], known: Tables,
    report: Report,
) -> None:  # fmt: skip
    """Of a row's names, the first that is declared holds, and the others stand for it."""
    find, meanings = _finder(known, column, report), defaultdict[str, set[str]](set)
    is_own_list = bool(column.defines) and layout.table.key == (column.name,)
    for row in rows:
        texts = [
            *filter(None, (row.name(column.name), *(layout.text(row.line, at) for at in others)))
        ]
        if texts:
            name = texts[0] if is_own_list else next(filter(None, map(find, texts)), texts[0])
            row.put(column.name, name)
            for text in texts:
                if is_own_list or not find(text):
                    meanings[plain_form(text)].add(name)
    names = {plain_form(row.name(column.name)) for row in rows}
    new = {form: min(its) for form, its in meanings.items() if len(its) == 1 and form not in names}
    report.aliases.setdefault(_kind(column), {}).update(new)
    for name, earlier in report.origins.items() if new else ():
        _rename(schema.TABLES[name], earlier, report)
    for at in others:
        where = layout.grid.where(layout.header_row, at)
        report.note(f'{where}: "{layout.headers[at]}" is another name for each {column.name}.')


def _rename(table: Table, rows: list[RawRow], report: Report) -> None:
    for column in table.columns:
        if aliases := report.aliases.get(_kind(column)):
            for row in rows:
                if name := aliases.get(plain_form(row.name(column.name))):
                    row.put(column.name, name)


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
    layout: Layout, rows: list[RawRow], find: _Finder, has_sites: bool, report: Report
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

    def texts_in(columns: Iterable[int]) -> set[str]:
        return {layout.text(row.line, at) for row in rows for at in columns} - {""}

    target = max(targets, key=lambda at: sum(map(bool, map(find, texts_in([at])))))
    where, header = layout.grid.where(layout.header_row, target), layout.headers[target]
    sites = texts_in([target])
    is_used = any(map(find, sites))
    if sites and not has_sites and not is_used:
        payer = layout.headers[payers[0]]
        is_used = bool(sites & texts_in(payers)) or _is_wanted(where, header, payer, report)
    if is_used:
        report.note(f'{where}: "{header}" was read as the customer, as the goods go there.')
    else:
        report.warn(f'{where}: "{header}" names no site, and was not read.')
        target = payers[0]
    for number, row in enumerate(rows):
        at = next((at for at in (target, *payers) if layout.text(row.line, at).strip("-–—")), own)
        if at != own:
            row.cells["customer"] = RawCell(layout.text(row.line, at), row.line, at)
        paying = (layout.text(row.line, at) for at in (*payers, *targets))
        rows[number] = row._replace(order=(*row.order, *paying))
    return rows


def _is_wanted(where: str, ship_to: str, payer: str, report: Report) -> bool:
    options = (Option("ship-to", f'"{ship_to}"'), Option("payer", f'"{payer}"'))
    text, edit = "Which column names the sites that get the goods?", "Delete the other column."
    return report.ask(Question(where, text, options, edit, "Demand")) == "ship-to"
