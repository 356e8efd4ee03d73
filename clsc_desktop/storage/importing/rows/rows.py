"""From a layout to its rows, with what the columns beside the table's own say about each."""

from clsc_desktop.domain.problems import column_letters
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Column
from clsc_desktop.domain.tables.tables import Tables, Unreadable
from clsc_desktop.domain.text.parsing import as_name, scaled
from clsc_desktop.domain.text.units import currency_in, is_bare_multiple, is_mass
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.importing.finding.headers import is_new
from clsc_desktop.storage.importing.finding.layout import Aside, Layout, RawRow, Stated
from clsc_desktop.storage.importing.finding.unit_columns import as_unit_of, is_basis, is_per
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.rows import (
    dates,
    identities,
    marks,
    order_heads,
    pivots,
    switches,
)
from clsc_desktop.storage.importing.rows.sieve import NOTE, Sieve
from clsc_desktop.storage.importing.values import places
from clsc_desktop.storage.importing.values.own_units import figures_of
from clsc_desktop.storage.sheets.grid import Percentage


def data_rows(layout: Layout, known: Tables, report: Report) -> list[RawRow]:
    _refuse_overlong_lines(layout, report)
    plain = (
        at for at in layout.headers if not (at in layout.sources and layout.sources[at].across)
    )
    report.headers[layout.grid.name] = [layout.headers[at] for at in plain]
    sieve = Sieve(layout, known, report)
    kept = []
    for row in layout.rows:
        if sieve.is_unused(row):
            continue
        if reason := sieve.reason_to_skip(row):
            layout.has_subtotals |= reason == "a total"
            report.skipped.append(f"{layout.grid.name}, row {row + 1}: {reason}.")
        else:
            kept.append(row)
    layout.rows = kept
    _warn_of_hidden_cells(layout, report)
    rows = order_heads.with_heads_repeated(layout, list(layout.raw_rows()), report)
    marks.blank_the_missing_names(layout, rows, known)
    for raw in rows if layout.asides else ():
        _apply_own_units(layout, raw)
    if orders := layout.columns_for(Aside.ORDER):
        rows = [
            row._replace(order=tuple(layout.text(row.line, at) for at in orders)) for row in rows
        ]
    for at, name in layout.surcharged.items():
        for raw in rows:
            _add_surcharge(raw, name, layout.grid.get(raw.line, at), "%" in layout.headers[at])
    places.split_coordinates(layout, rows)
    places.add_states(layout, rows)
    if layout.table is schema.RECIPES:
        rows = pivots.under_their_recipes(rows)
    dates.add_years(layout, rows, known, report)
    rows = pivots.with_labels_repeated(layout, pivots.unnested(layout, rows, known), report)
    rows = identities.with_declared_names(layout, rows, known, report)
    return switches.with_switches(layout, rows, report)


def _refuse_overlong_lines(layout: Layout, report: Report) -> None:
    """In CSV an unquoted 1,200 splits in two and pushes every later figure aside."""
    grid = layout.grid
    width = grid.widths.get(layout.header_row)
    for row in layout.rows:
        if width and max(grid.rows[row]) >= width and not NOTE.match(as_name(grid.get(row, 0))):
            message = "This line has more fields than the header."
            remedy = "Put quotes around a name or number that holds the separator."
            report.refuse("overlong_line", grid.where(row, width), message, remedy)


def _warn_of_hidden_cells(layout: Layout, report: Report) -> None:
    """A filter is as often a way of looking as a way of leaving out, so they are read."""
    grid = layout.grid
    remedy = switches.how_to_leave_out(layout)
    if rows := [str(row + 1) for row in layout.rows if row in grid.hidden_rows]:
        report.warn(f"{grid.name}: hidden rows were read too: {listed(rows)}. {remedy}")
    hidden = [at for at in layout.sources if any(at in span for span in grid.hidden_columns)]
    if hidden:
        letters = listed(map(column_letters, hidden))
        report.warn(f"{grid.name}: hidden columns were read too: {letters}.")


def _add_surcharge(row: RawRow, name: str, extra: object, is_percent: bool) -> None:
    base = row.cells[name].value
    if not extra or marks.is_none_mark(as_name(extra)) or marks.is_none_mark(as_name(base)):
        return
    if not (isinstance(base, int | float) and isinstance(extra, int | float)):
        reason = "cannot be added up. Make sure that both cells hold numbers."
        row.put(name, Unreadable(f"{as_name(base)} + {as_name(extra)}", reason))
    elif is_percent or isinstance(extra, Percentage):
        is_fraction = isinstance(extra, Percentage) or abs(extra) < 1
        row.put(name, scaled(base, 1 + (extra if is_fraction else extra / 100)))
    else:
        row.put(name, base + extra)


def _takes_unit(column: Column, row: RawRow, unit: str) -> bool:
    if column is schema.ITEMS.column("weight"):  # Such a list also says what an item is counted in.
        return is_mass(unit) and not row.cells[column.name].unit
    if not column.unit.startswith("money") and is_per(unit):
        return False
    if column.unit in ("km", "h") and is_basis(unit):
        return False
    # In "Quantity, Price, Unit", kg is still the quantity's.
    return (
        not (is_new(column) and "/" in column.unit)
        or "/" in unit
        or is_per(unit)
        or bool(currency_in(unit))
    )


def _apply_own_units(layout: Layout, row: RawRow) -> None:
    """A "Unit" column is for the figure on its left, and a "Currency" column for all money."""
    table = layout.table
    with_unit = figures_of(table) if table is schema.RECIPES else table.columns
    given = [column for column in with_unit if column.unit and column.name in row.cells]
    for at, kind in layout.asides.items():
        text = layout.text(row.line, at) if kind in (Aside.UNIT, Aside.CURRENCY) else ""
        figures = [c.name for c in given if kind is not Aside.UNIT or _takes_unit(c, row, text)]
        if not text or not figures:
            continue
        if kind is Aside.UNIT and table is schema.RECIPES:
            names = figures
        elif kind is Aside.UNIT:
            columns = {name: row.cells[name].column for name in figures}
            names = [min(figures, key=lambda name: (columns[name] > at, abs(columns[name] - at)))]
        else:
            names = [name for name in figures if "money" in layout.table.column(name).unit]
        for name in names:
            cell = row.cells[name]
            above = cell.unit.text if cell.unit else ""
            is_replaced = not is_bare_multiple(above) if kind is Aside.UNIT else currency_in(above)
            own = as_unit_of(table.column(name), text, above) if kind is Aside.UNIT else text
            parts = (own,) if is_replaced else (above, own) if is_per(own) else (own, above)
            both = " ".join(filter(None, parts))
            stated = Stated(both, layout.grid.where(row.line, at)) if both else None
            row.cells[name] = cell._replace(unit=stated)
