"""The editor of one table: its help, its tools, and its list or matrix."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton

from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, relevance, roster, schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.session.document import Document
from clsc_desktop.ui.shortcuts import keys_for
from clsc_desktop.ui.tables import matrices
from clsc_desktop.ui.tables.cell_view import CellView
from clsc_desktop.ui.tables.list_model import ListModel
from clsc_desktop.ui.tables.list_view import ListView
from clsc_desktop.ui.tables.matrix_model import MatrixModel
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, panel, row, stack
from clsc_desktop.ui.widgets.widgets import Choice, Label, View, button, toggle

_MOST_HIGHLIGHTED = 200


class TableEditor(View):
    sites_selected = Signal(set)
    positions_wanted = Signal()

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self._document, self.table = document, table
        self.list = ListView(ListModel(document, table))
        self._matrix_model = MatrixModel(document, table)
        self.matrix = CellView(f"{table.name} as a matrix", self._matrix_model)
        self.as_matrix = toggle("Matrix", self._switch_view, "Edit one figure as a matrix")
        self.figure, self.leg, self.vehicle, self.item = (
            Choice(n, self.refresh) for n in ("Figure", "Leg", "Vehicle", "Item")
        )
        self.leg.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.figure.fill((c.label, c.name) for c in table.columns if c.name not in table.key)
        self.all_columns = toggle("All columns", self.refresh, "Show the empty ones too")
        self._hidden: set[int] = set()
        self.filter = QLineEdit(placeholderText="Filter rows", clearButtonEnabled=True)
        self.filter.textChanged.connect(self.list.rows.set_filter)
        self.finder = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.finder.returnPressed.connect(self._find)
        QShortcut(keys_for("find")[0], self, self.finder.setFocus)
        self._stack = stack(self.list, self.matrix)
        self._help = Label(table.help, "muted")
        lane_tools = [self.leg, self.vehicle, self.item] if table is schema.LANES else []
        self._matrix_tools = panel(row(self.figure, *lane_tools, None))
        tools = row(*self._tools(), (self.filter, 1), (self.finder, 1))
        self.setLayout(column(self._help, tools, self._matrix_tools, (self._stack, 1)))
        self._fitted_rows = -1
        self.list.selectionModel().selectionChanged.connect(self._announce_selection)
        self.list.itemDelegate().closeEditor.connect(lambda *_: self._widen_columns())
        document.tables_changed.connect(self.invalidate)  # After the model, whose rows it measures.
        document.replaced.connect(self._start_over)

    @property
    def view(self) -> CellView:
        return self.matrix if self.as_matrix.isChecked() else self.list

    def refresh(self) -> None:
        tables, is_matrix = self._document.tables, self.as_matrix.isChecked()
        self._stack.setCurrentWidget(self.view)
        self.edit.setMenu(self._menus[self.view])
        self._matrix_tools.setVisible(is_matrix)
        self.filter.setEnabled(not is_matrix)
        self._help.setText(self.table.help)
        self._show_columns_in_use()
        if is_matrix and self.table is schema.DEMAND:
            self._matrix_model.present(matrices.demand_matrix(tables, self.figure.currentData()))
        elif is_matrix:
            self._present_lanes()
        if is_matrix:
            self.matrix.fit_columns()
        elif abs(len(tables[self.table]) - self._fitted_rows) > 1 or self._fitted_rows < 0:
            self.list.fit_columns(least=72)
        self._fitted_rows = len(tables[self.table])

    def go_to(self, place: Place) -> None:
        self.filter.clear()
        self.as_matrix.setChecked(False)
        if place.column and self.table.index(place.column) in self._hidden:
            self.all_columns.setChecked(True)
        self.refresh()
        at = self.table.index(place.column) if place.column else 0
        self.list.go_to((self.list.rows.rowCount() if place.row is None else place.row, at))
        self.list.setFocus()

    def _present_lanes(self) -> None:
        tables = self._document.tables
        legs = matrices.legs_in(tables)
        self.leg.fill_with(legs)
        for choice, kind in ((self.vehicle, "vehicle"), (self.item, "item")):
            names = roster.names_in(tables, kind)
            choice.fill([(f"Every {kind}", None), *((name, name) for name in names)])
        leg, figure = legs[self.leg.currentText()], self.figure.currentData()
        # A row with an item gives no other figure.
        is_by_item = figure == "cost_per_ton" and relevance.has_freight_by_item(tables)
        self.vehicle.setVisible(self.vehicle.count() > 2)
        self.item.setVisible(is_by_item)
        vehicle, item = self.vehicle.currentData(), self.item.currentData() if is_by_item else None
        self._matrix_model.present(matrices.lane_matrix(tables, leg, figure, vehicle, item))

    def _show_columns_in_use(self) -> None:
        in_use = relevance.columns_in_use(self._document.tables, self.table)
        spare = {at for at, name in enumerate(self.table.names) if name not in in_use}
        self.all_columns.setVisible(bool(spare) and not self.as_matrix.isChecked())
        hidden = set() if self.all_columns.isChecked() else spare
        if self.list.hasFocus():  # Clearing a column's last cell must not take the column away.
            hidden = hidden - {self.list.currentIndex().column()}
        for at in hidden ^ self._hidden:
            self.list.setColumnHidden(at, at in hidden)
            self._fitted_rows = -1
        self._hidden = hidden

    def _switch_view(self) -> None:
        """With no freight rate, a lane's figure is its cost and not its distance."""
        if self.table is schema.LANES and not self._document.tables[self.table]:
            has_rates = bool(self._document.tables[schema.VEHICLES])
            self.figure.pick("distance" if has_rates else "cost_per_ton")
        self.refresh()

    def _tools(self) -> list[QPushButton]:
        self.edit = QPushButton("Edit")
        # One for each view, since PySide's QMenu.clear would delete the view's own actions.
        self._menus = {view: QMenu(self.edit) for view in (self.list, self.matrix)}
        for view, menu in self._menus.items():
            menu.addActions(view.actions())
        self.edit.setMenu(self._menus[self.list])
        tools = [self.edit, self.all_columns]
        if self.table in (schema.DEMAND, schema.LANES):
            tools.append(self.as_matrix)
        if self.table is schema.LANES:
            tip = "Add every possible lane that is missing, with its distance from the coordinates"
            tools.append(button("Generate lanes", self._generate_lanes, tip=tip))
        if self.table is schema.SITES:
            tip = "Fill in missing coordinates from each site's city, or from its own name"
            tools.append(button("Find positions", self.positions_wanted.emit, tip=tip))
        return tools

    def _generate_lanes(self) -> None:
        tables = editing.with_generated_lanes(self._document.tables)
        if tables == self._document.tables:
            message = "No lane is missing. Add sites with their roles first."
            dialogs.tell(self, "Generate lanes", message)
        self._document.edit("Generate lanes", tables=tables)

    def _find(self) -> None:
        if self.finder.text() and not self.view.find_next(self.finder.text()):
            self._help.setText(f'No cell holds "{self.finder.text()}".')

    def _widen_columns(self) -> None:
        for at in range(len(self.table.columns)):
            wanted = min(self.list.sizeHintForColumn(at) + 10, 320)
            self.list.setColumnWidth(at, max(wanted, self.list.columnWidth(at)))

    def _announce_selection(self) -> None:
        rows = set(self.list.selected_rows[:_MOST_HIGHLIGHTED])
        self.sites_selected.emit(self.list.rows.sites_named_in(rows))

    def _start_over(self) -> None:
        self.filter.clear()
        self.finder.clear()
        self.all_columns.setChecked(False)
        self.as_matrix.setChecked(False)
        self.matrix.start_over()
        for choice in (self.figure, self.leg, self.vehicle, self.item):
            choice.start_over()
        self._fitted_rows = -1
