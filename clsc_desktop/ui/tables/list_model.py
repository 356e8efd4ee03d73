"""One table of the schema as rows, with a blank row at the end to type into."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal

from clsc_desktop.domain.network.records import Site
from clsc_desktop.domain.network.roles import CUSTOMER
from clsc_desktop.domain.tables import editing, relevance, roster
from clsc_desktop.domain.tables.columns import Column, Table
from clsc_desktop.domain.tables.schema import CHAINS, DEMAND, FACILITIES, LANES, SETTINGS, SITES
from clsc_desktop.domain.tables.tables import Cell, Row, Rows, Tables, column_at, make_row
from clsc_desktop.domain.text.parsing import cell_text, parse_cell
from clsc_desktop.session.document import Document
from clsc_desktop.storage.importing.values.places import with_plain_positions
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables import hints
from clsc_desktop.ui.tables.cell_model import ROOT, CellModel, Index, Role, Spot

# What a blank in Sites comes to depends on the site's role.
_SITE_DEFAULTS: dict[str, Callable[[Site], str]] = {
    "chain": lambda site: "shared" if site.owner else site.chain,
    "owner": lambda site: site.owner,
    "single_source": lambda s: ("yes" if s.single_source else "no") if s.role == CUSTOMER else "",
    "max_distance": lambda site: formats.exact(site.max_distance) if site.role == CUSTOMER else "",
    "existing": lambda site: "no" if site.kind.is_facility else "",
}


class ListModel(CellModel):
    grows = True
    cities_in_doubt = Signal(set)  # Rows of Sites, just before the edit that types them.

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__(document, table)
        self._rows: Rows = ()
        self._blank, self._filter = make_row(table), ""
        self._headings: list[str] = []
        self._shown: Sequence[int] = range(1)  # The table's row behind each row of the view.
        self._general: dict[editing.RowKey, Row] | None = None
        document.tables_changed.connect(self._follow)
        document.problems_changed.connect(self.take_problems)
        self._follow()
        self.take_problems()

    def shape(self) -> tuple[int, int]:
        return len(self._shown), len(self.table.columns)

    def heading(self, section: int, is_column: bool) -> str | None:
        if not is_column:
            # Numbered as in the exported sheet, whose first row is the header.
            return str(self.row_number((section, 0)) + 2)
        return self._headings[section]

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal:
            unit = relevance.counted_in(self.document.tables, self.table)
            return formats.tooltip(self.table.columns[section].explanation(unit))
        return super().headerData(section, orientation, role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        shown = super().data(index, role)
        if self.table is SETTINGS and role == Role.DisplayRole and shown in hints.SETTING_NOTES:
            return f"{shown} ({hints.SETTING_NOTES[shown]})"
        return shown

    def choices(self, spot: Spot) -> list[str]:
        tables, column = self.document.tables, self.column_at(spot)
        fitting = hints.fitting_names(tables, self.table, self._row(spot), column)
        return fitting or super().choices(spot)

    def row_number(self, spot: Spot) -> int:
        last = len(self._shown) - 1
        return self._shown[min(spot[0], last)] + max(spot[0] - last, 0)

    def column_at(self, spot: Spot) -> Column:
        return column_at(self.table, self._row(spot), spot[1])

    def cell(self, spot: Spot) -> Cell:
        return self._row(spot)[spot[1]]

    def placeholder(self, spot: Spot) -> str:
        row, table = self._row(spot), self.table
        if row == self._blank:
            return ""
        column = self.column_at(spot)
        is_for_an_item = table is LANES and row[LANES.index("item")] is not None
        if is_for_an_item and column.name not in (*LANES.key, "cost_per_ton"):
            return ""  # Such a row gives nothing else.
        for key in hints.overridden_keys(table, row) if column.name not in table.key[1:] else ():
            if self._general is None:
                self._general = {editing.key_of(table, one): one for one in self._rows}
            if (general := self._general.get(key)) and general[spot[1]] is not None:
                return formats.shown(general[spot[1]])
        if column is DEMAND.column("demand"):
            if row[0] in relevance.sources_of_returns(self.document.tables):
                return "returns only"
        if table is SITES and column.name in _SITE_DEFAULTS:
            site = roster.sites_in(self.document.tables).get(str(row[0]))
            return _SITE_DEFAULTS[column.name](site) if site and site.role else ""
        is_number = isinstance(column.default, float) and not column.blank
        return formats.exact(float(column.default or 0)) if is_number else column.blank_meaning

    def with_cells(self, cells: Mapping[Spot, Cell]) -> Tables:
        placed = {(self.row_number(spot), spot[1]): cell for spot, cell in cells.items()}
        tables = editing.with_cells(self.document.tables, self.table, placed)
        tables = editing.with_presets(self.document.tables, tables, self.table)
        if self.table is CHAINS and not roster.distinct(self.document.tables, CHAINS, "chain"):
            return editing.with_own_sites_kept(self.document.tables, tables)
        if self.table is SITES:
            tables = editing.with_new_sites_set_up(self.document.tables, tables)
            places = [SITES.index(name) for name in ("city", "country", "postcode")]
            moved = {number for number, at in placed if at in places}
            tables, odd = with_plain_positions(self.document.tables, tables, moved)
            if odd:
                self.cities_in_doubt.emit(odd)
            return tables
        if self.table in (DEMAND, FACILITIES):
            return editing.without_outdone_rows(tables, self.table)
        if self.table is not SETTINGS:
            return tables
        # A setting's value is read by its name, which may have arrived in the same paste.
        mark, unit = formats.decimal_mark(), self.document.tables.settings["unit"]
        rows = (
            (row[0], parse_cell(column_at(SETTINGS, row, 1), row[1], mark, counted=unit))
            for row in tables[SETTINGS]
        )
        return tables.with_rows(SETTINGS, rows)

    def set_filter(self, text: str) -> None:
        self._filter = text.casefold().strip()
        self._show(self._rows)

    def sites_named_in(self, view_rows: set[int]) -> set[str]:
        sites = roster.sites_in(self.document.tables)
        named = {self.cell((r, at)) for r in view_rows for at in range(len(self.table.key))}
        return {n for n, site in sites.items() if not named.isdisjoint((n, site.chain))}

    def _row(self, spot: Spot) -> Row:
        number = self.row_number(spot)
        return self._rows[number] if number < len(self._rows) else self._blank

    def _follow(self) -> None:
        tables = self.document.tables
        headings = [hints.heading_of(tables, self.table, one) for one in self.table.columns]
        if headings != self._headings:
            self._headings = headings
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)
        rows = tables[self.table]
        if len(rows) != len(self._rows):
            self._show(rows)
        elif rows is not self._rows:  # As in Excel, an edited row stays in the filter.
            self._rows, self._general = rows, None
            self.repaint()

    def _show(self, rows: Rows) -> None:
        """Rows come and go at the end only, so that the selection and the scroll position stay."""
        shown: Sequence[int] = range(len(rows) + 1)
        if self._filter:
            shown = [i for i, row in enumerate(rows) if self._passes(row)] + [len(rows)]
        old, new = len(self._shown), len(shown)
        if new > old:
            self.beginInsertRows(ROOT, old, new - 1)
            self._shown = [*self._shown, *[len(self._rows)] * (new - old)]
            self.endInsertRows()
        elif new < old:
            self.beginRemoveRows(ROOT, new, old - 1)
            self._shown = self._shown[:new]
            self.endRemoveRows()
        self._rows, self._shown, self._general = rows, shown, None
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, new - 1)
        self.repaint()

    def _passes(self, row: Row) -> bool:
        text = " ".join(cell_text(cell) for cell in row).casefold()
        return row == self._blank or self._filter in text
