"""A table's rows: adds inserting, deleting, sorting and renaming to the spreadsheet grid."""

from functools import partial

from PySide6.QtWidgets import QInputDialog

from clsc_desktop.domain.tables import duplicates, editing, roster, schema
from clsc_desktop.domain.tables.tables import make_row
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.domain.variation.uncertainty import with_demand_ranges
from clsc_desktop.ui.tables.cell_model import spot_of
from clsc_desktop.ui.tables.cell_view import CellView
from clsc_desktop.ui.tables.duplicates import remove_duplicates, sum_duplicates
from clsc_desktop.ui.tables.list_model import ListModel
from clsc_desktop.ui.widgets import dialogs


class ListView(CellView):
    def __init__(self, model: ListModel) -> None:
        super().__init__(model.table.name, model)
        self.rows, self._document, self._table = model, model.document, model.table
        self.command("&Insert rows", self.insert_rows, "insert_rows")
        self.command("Delete &rows", self.delete_rows, "delete_rows")
        self.command("Sort &ascending", lambda: self.sort_rows(descending=False))
        self.command("Sort desce&nding", lambda: self.sort_rows(descending=True))
        self.command("Rename ever&ywhere…", self.rename, "rename")
        own = self, self._document, self._table
        self.command("Remove d&uplicates", partial(remove_duplicates, *own))
        if self._table in duplicates.AMOUNTS:
            self.command("Su&m duplicates", partial(sum_duplicates, *own))
        self._document.replaced.connect(self.start_over)
        if self._table is schema.DEMAND:
            self.command("Give a ran&ge…", self._ask_for_a_range)

    def insert_rows(self) -> None:
        tables, table, numbers = self._document.tables, self._table, self._chosen_numbers()
        at, rows = min(numbers, default=len(tables[table])), tables[table]
        blanks = [make_row(table)] * max(len(numbers), 1)
        longer = tables.with_rows(table, [*rows[:at], *blanks, *rows[at:]])
        self._document.edit("Insert rows", tables=longer)

    def delete_rows(self) -> None:
        before, numbers = self._document.tables, self._chosen_numbers()
        after = editing.without_rows(before, self._table, numbers)
        losses = [
            f"{counted(lost, 'row')} of {table.name}"
            for table in schema.TABLES.values()
            if table is not self._table and (lost := len(before[table]) - len(after[table]))
        ]
        question = f"Deleting this also deletes {listed(losses, most=14)}."
        if not losses or dialogs.ask(self, "Delete rows", question, ["Delete"]):
            self._document.edit("Delete rows", tables=after)

    def sort_rows(self, descending: bool) -> None:
        at = max(self.currentIndex().column(), 0)
        tables = editing.sorted_by(self._document.tables, self._table, at, descending)
        self._document.edit("Sort", tables=tables)

    def rename(self) -> None:
        tables, index = self._document.tables, self.currentIndex()
        column = self.rows.column_at(spot_of(index))
        kind, old = column.defines or column.refers, index.data()
        title = "Rename everywhere"
        names = roster.names_in(tables, kind) if kind else []
        if not kind or old not in names:
            dialogs.tell(self, title, "Choose a cell that holds a name first.")
        elif new := dialogs.ask_name(self, title, old, [name for name in names if name != old]):
            self._document.edit(f"Rename {old}", tables=editing.renamed(tables, kind, old, new))

    def _ask_for_a_range(self) -> None:
        prompt = "The demand in the selected rows may be so much lower or higher (%):"
        percent, is_accepted = QInputDialog.getDouble(self, "Give a range", prompt, 15, 0, 1000, 1)
        if is_accepted:
            rows = self._chosen_numbers()
            tables = with_demand_ranges(self._document.tables, rows, percent / 100)
            self._document.edit("Give a range", tables=tables)

    def _chosen_numbers(self) -> set[int]:
        return {self.rows.row_number((row, 0)) for row in self.selected_rows}
