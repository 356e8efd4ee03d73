"""The assistant's first step: the tables that were found, and what each is taken for."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables.tables import Tables, Unreadable
from clsc_desktop.domain.text.parsing import as_name
from clsc_desktop.domain.text.wording import counted, listed
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping, refuse_if_incomplete
from clsc_desktop.storage.importing.assistant.proposing import doubts
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal
from clsc_desktop.storage.importing.assistant.shipments.fields import LISTS
from clsc_desktop.storage.sheets.grid import Area, Grid
from clsc_desktop.ui import formats
from clsc_desktop.ui.importing.mapping_form import MappingForm
from clsc_desktop.ui.importing.preview import MOST_ROWS, Preview
from clsc_desktop.ui.importing.sheet_view import SheetView, parse_area
from clsc_desktop.ui.widgets.layouts import column, row, scrolling
from clsc_desktop.ui.widgets.widgets import Choice, Label, button

_BY_THE_USER = "you left it out"
_SHORT_NAMES = {
    "cost_per_ton": "cost",
    "cost_per_ton_km": "freight rate",
    "prior_returns": "returns",
}
_MOST_CELLS = 4000  # Of a matrix, in the preview.


class RangesPage(QWidget):
    changed = Signal()

    def __init__(self, grids: list[Grid], proposals: list[Proposal]) -> None:
        super().__init__()
        self._grids, self.proposals = {grid.name: grid for grid in grids}, proposals
        self._has_several_files = len({grid.file for grid in grids}) > 1
        self.found = QListWidget()
        self.found.setAccessibleName("Tables found")
        self.found.setFixedWidth(270)
        self.found.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.found.setSpacing(2)
        self.sheet = Choice("Sheet", self._take_sheet)
        self.sheet.fill_with(self._grids)
        self.range = QLineEdit(placeholderText="such as B3:H20")
        self.range.setAccessibleName("Range")
        self.range.setFixedWidth(110)
        self.view = SheetView()
        self.form = MappingForm()
        self.preview = Preview()
        self.status = Label()
        tip = "Another range, or the same one for another table"
        add = button("Add a range", self._add_range, tip=tip)
        none = button("Untick all", self._untick_all)
        for one in (add, none):
            one.setAutoDefault(False)
        where = row(
            Label("Sheet", wrap=False), (self.sheet, 1), Label("Range", wrap=False), self.range
        )
        details = scrolling(column(self.form))
        details.setFixedWidth(350)
        found = column(Label("Tables found", "heading"), (self.found, 1), row(add, none))
        preview = Label("Preview", "heading"), (self.preview, 1), self.status
        self.setLayout(row(found, (column(where, (self.view, 1), *preview), 1), details))
        for number in range(len(proposals)):
            self._list(number)
        self.found.currentRowChanged.connect(self._show_current)
        self.found.itemChanged.connect(self._take_tick)
        self.form.changed.connect(self._take_form)
        self.range.editingFinished.connect(self._take_typed_range)
        self.view.selectionModel().selectionChanged.connect(self._take_selection)
        if proposals:
            self.found.setCurrentRow(0)
        else:
            self._add_range()

    @property
    def mappings(self) -> list[RangeMapping]:
        return [proposal.mapping for proposal in self.proposals if not proposal.doubt]

    @property
    def _current(self) -> Proposal:
        return self.proposals[self.found.currentRow()]

    def _list(self, number: int) -> None:
        proposal, mapping = self.proposals[number], self.proposals[number].mapping
        with QSignalBlocker(self.found):
            item = self.found.item(number) or QListWidgetItem(self.found)
            file = self._grids[mapping.sheet].file
            is_sheet_of_its_own = Path(file).stem == mapping.sheet
            place = f"{file if is_sheet_of_its_own else mapping.sheet}, {mapping.area}"
            among = f"\nin {file}" if self._has_several_files and not is_sheet_of_its_own else ""
            place += ", remembered" if proposal.is_remembered else ""
            item.setText(f"{_what(proposal)}\n{place}{among}")
            item.setToolTip(formats.tooltip(f"{proposal.title}\n{file}, {mapping.sheet}"))
            item.setCheckState(Qt.CheckState.Unchecked if proposal.doubt else Qt.CheckState.Checked)

    def _update(self, number: int, proposal: Proposal) -> None:
        self.proposals[number] = proposal
        self._list(number)
        self._show_preview()
        self.changed.emit()

    def _untick_all(self) -> None:
        for number, proposal in enumerate(self.proposals):
            self.proposals[number] = replace(proposal, doubt=proposal.doubt or _BY_THE_USER)
            self._list(number)
        self._show_preview()
        self.changed.emit()

    def _add_range(self) -> None:
        grid = self._grids[self.sheet.currentText()]
        area = self.view.area or Area(0, 0, 1, 1)
        self.proposals.append(Proposal(RangeMapping(grid.name, area, "Demand"), "", _BY_THE_USER))
        self._list(len(self.proposals) - 1)
        self.found.setCurrentRow(len(self.proposals) - 1)

    def _show_current(self) -> None:
        mapping = self._current.mapping
        grid = self._grids[mapping.sheet]
        self.sheet.pick_quietly(grid.name)
        self.form.present(grid, mapping)
        self.view.sheet.present(grid)
        self.view.bring_up(mapping.area)
        self.range.setText(str(mapping.area))
        self._show_preview()

    def _mark(self, area: Area) -> None:
        self.range.setText(str(area))
        self.view.mark(area)

    def _take_tick(self, item: QListWidgetItem) -> None:
        number, is_used = self.found.row(item), item.checkState() == Qt.CheckState.Checked
        self._update(number, replace(self.proposals[number], doubt="" if is_used else _BY_THE_USER))

    def _take_form(self) -> None:
        """Whoever describes a range wants it."""
        described = replace(self._current, mapping=self.form.mapping, doubt="", is_remembered=False)
        self._update(self.found.currentRow(), described)

    def _take_sheet(self) -> None:
        mapping = replace(self._current.mapping, sheet=self.sheet.currentText())
        self.proposals[self.found.currentRow()] = replace(self._current, mapping=mapping)
        self._show_current()
        self._take_form()

    def _take_typed_range(self) -> None:
        if (area := parse_area(self.range.text())) is None:
            self.status.say("Write the range as its two corners, such as B3:H20.", "error")
        elif area != self._current.mapping.area:
            self.form.move_to(area)
            self._mark(area)

    def _take_selection(self) -> None:
        area = self.view.area
        if area and area.bottom > area.top and not self.view.is_marking:
            self.range.setText(str(area))
            self.form.move_to(area)

    def _show_preview(self) -> None:
        mapping, table = self._current.mapping, self._current.mapping.target
        if mapping.table in LISTS:
            self._show_lines(mapping)
            return
        area = mapping.area
        rows = _MOST_CELLS // (area.right - area.left + 1) if mapping.matrix else MOST_ROWS
        bottom = area.bottom if mapping.is_turned else min(area.bottom, area.top + rows)
        start = replace(mapping, area=area._replace(bottom=bottom), adds=False)
        try:
            imported = assembled([self._grids[mapping.sheet]], [Proposal(start, "")], Tables())
        except InputError as error:
            self.preview.show_table(Tables(), table)
            doubt = self._current.doubt
            self.status.say(
                *((f"Not ticked: {doubt}. {error}", "muted") if doubt else (str(error), "error"))
            )
            return
        self.preview.show_table(imported.tables, table)
        cells = (cell for line in imported.tables[table] for cell in line)
        unreadable = [cell for cell in cells if isinstance(cell, Unreadable)]
        notes = [f'"{cell.text}" {cell.reason}' for cell in unreadable[:1]]
        if self.form.typed_factor is None:
            notes.append("The factor must be a number above 0.")
        if self._current.doubt:
            notes.append(f"Not ticked: {self._current.doubt}.")
        for name, rivals in mapping.rivals.items():
            label = table.column(name).label.lower()
            notes.append(f"{len(rivals)} columns could be the {label}. You will be asked which.")
        count = counted(len(imported.tables[table]), "row")
        lead = f"{count}." if bottom == area.bottom else f"The first {count}."
        self.status.say(" ".join([lead, *notes]), "warning" if notes else "muted")

    def _show_lines(self, mapping: RangeMapping) -> None:
        """As they stand, since their sums depend on the whole list and on the others."""
        block = mapping.block_of(self._grids[mapping.sheet])
        rows = range(block.area.top + mapping.has_header, block.area.bottom + 1)
        labels = [mapping.target.column(name).label for name in mapping.columns.values()]
        cells = (
            [as_name(block.grid.get(r, at)) for at in mapping.columns] for r in rows[:MOST_ROWS]
        )
        self.preview.present(frame(labels, cells))
        try:
            refuse_if_incomplete(mapping)
        except InputError as error:
            self.status.say(str(error), "error")
            return
        doubt = f" Not ticked: {self._current.doubt}." if self._current.doubt else ""
        use = (
            f"summed to {listed(sorted(mapping.tables))}" if mapping.tables else "for the shipments"
        )
        self.status.say(
            f"{counted(len(rows), 'line')}, {use}.{doubt}", "warning" if doubt else "muted"
        )


def _what(proposal: Proposal) -> str:
    mapping = proposal.mapping
    is_result = proposal.doubt in doubts.OF_RESULTS
    if is_result or not (mapping.columns or mapping.matrix):
        return ": ".join(filter(None, ("Results" if is_result else "Unknown", proposal.title)))
    names = [_SHORT_NAMES.get(column.name, column.label.lower()) for column in mapping.figures]
    if mapping.tables - {mapping.table}:
        names = ["history"] * ("History" in mapping.tables) + ["demand"]
    elif mapping.table in LISTS:
        names = [name.removeprefix("unit ") for name in names]
    if role := mapping.constants.get("role"):
        names = [f"{role}s"]
    if mapping.suffixes[0] and not mapping.matrix:
        names = [f"{mapping.suffixes[0]}s"]
    figures = listed(names, most=3) if names != [mapping.table.lower()] else ""
    return mapping.table + (f": {figures}" if figures else "") + (", added" if mapping.adds else "")
