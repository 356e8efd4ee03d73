"""Imports ranges of any layout into the open network, with a live preview."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from clsc_desktop.analysis.frames import frame
from clsc_desktop.domain import schema
from clsc_desktop.domain.parsing import DecimalMark, cell_text
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import Rows, Tables, Unreadable
from clsc_desktop.domain.wording import counted
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.importing.mapping import RangeMapping, blocks_in, read_range, with_range
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.sheets.grid import Area, Grid
from clsc_desktop.ui import formats
from clsc_desktop.ui.importing.mapping_form import MappingForm
from clsc_desktop.ui.importing.questions import ask_decimal_mark
from clsc_desktop.ui.importing.sheet_view import SheetView, parse_area
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import Choice, Label, button, column, row, scrolling

_PREVIEW_ROWS = 200


class RangeDialog(QDialog):
    def __init__(
        self, parent: QWidget, workspace: Workspace, file_name: str, grids: list[Grid]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import a range from {file_name}")
        self.resize(1120, 660)
        self._document, self._memory = workspace.document, workspace.memory
        self._grids = {grid.name: grid for grid in grids if grid.rows}
        self.sheet, self.blocks = (
            Choice("Sheet", self._show_sheet),
            Choice("Tables found", self._take_block),
        )
        self.sheet.fill_with(self._grids)
        self.range = QLineEdit(placeholderText="such as B3:H20")
        self.range.setAccessibleName("Range")
        self.range.editingFinished.connect(self._take_typed_range)
        self.view, self.form, self.preview = SheetView(), MappingForm(), FrameView("Preview")
        self.view.selectionModel().selectionChanged.connect(self._take_selection)
        self.form.changed.connect(self._show_preview)
        self.status, self.log = Label(), Label("", "muted")
        self.confirm = button("Import", lambda: self._import([self.form.mapping]), "primary")
        self._remembered = [m for old in self._memory.mappings if (m := old.found_in(grids))][::-1]
        count = counted(len(self._remembered), "range")
        self.as_before = button(f"Import {count} as last time", self._import_as_before, "primary")
        self.as_before.setVisible(bool(self._remembered))
        where = row(
            Label("Sheet", wrap=False),
            (self.sheet, 1),
            Label("Range", wrap=False),
            self.range,
            self.blocks,
        )
        left = column(
            where, (self.view, 3), Label("Preview", "heading"), (self.preview, 2), self.status
        )
        buttons = [self.as_before, self.confirm, button("Close", self.accept)]
        for one in buttons:
            one.setAutoDefault(False)
        layout = column(
            (row((left, 3), (scrolling(column(self.form)), 2)), 1), row((self.log, 1), *buttons)
        )
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)
        self._show_sheet()
        if self._remembered:
            self.sheet.pick(self._remembered[0].sheet)
            self.choose_range(self._remembered[0].area)
            self.form.restore(self._remembered[0])

    @property
    def _grid(self) -> Grid:
        return self._grids[self.sheet.currentText()]

    def choose_range(self, area: Area) -> None:
        self.view.mark(area)
        self._use(area)

    def _use(self, area: Area) -> None:
        self.range.setText(str(area))
        self.form.set_range(self._grid, area)

    def _show_sheet(self) -> None:
        self.view.sheet.present(self._grid)
        self.blocks.clear()
        self.blocks.fill([(f"Found: {area}", str(area)) for area in blocks_in(self._grid)[:50]])
        self._take_block()

    def _take_block(self) -> None:
        self.choose_range(parse_area(self.blocks.currentData() or "") or Area(0, 0, 0, 0))

    def _take_typed_range(self) -> None:
        if (area := parse_area(self.range.text())) is None:
            self.status.say("Write the range as its two corners, such as B3:H20.", "error")
        elif area != self.form.mapping.area:
            self.choose_range(area)

    def _take_selection(self) -> None:
        if (area := self.view.area) and area.bottom > area.top:
            self._use(area)

    def _show_preview(self) -> None:
        mapping, table = self.form.mapping, self.form.target
        shortened = mapping.area._replace(
            bottom=min(mapping.area.bottom, mapping.area.top + _PREVIEW_ROWS)
        )
        rows: Rows = ()
        try:
            rows, report = read_range(
                self._grid, replace(mapping, area=shortened), self._document.tables
            )
        except InputError as error:
            self.status.say(str(error), "error")
        else:
            unreadable = [cell for line in rows for cell in line if isinstance(cell, Unreadable)]
            notes = [f'"{cell.text}" {cell.reason}' for cell in unreadable[:1]] + report.warnings[
                :1
            ]
            count = "The first " * (shortened != mapping.area) + counted(len(rows), "row")
            self.status.say(
                " ".join([f"{count}.", *notes, *report.skipped[:1]]),
                "warning" if notes or not rows else "good",
            )
        self.confirm.setEnabled(bool(rows))
        mark = formats.decimal_mark()
        self.preview.present(
            frame(
                [c.label for c in table.columns],
                ([cell_text(c, mark) for c in line] for line in rows),
            )
        )

    def _import_as_before(self) -> None:
        if self._import(self._remembered):
            self.accept()

    def _import(self, mappings: list[RangeMapping]) -> bool:
        """All or nothing, as one undo step."""
        try:
            tables, report = self._read(mappings, None)
            if report.ambiguous:
                if (mark := ask_decimal_mark(self, report)) is None:
                    return False
                tables, report = self._read(mappings, mark)
        except InputError as error:
            self.status.say(str(error), "error")
            return False
        self._document.edit("Import a range", tables=tables)
        for mapping in mappings:
            self._memory.remember_mapping(mapping)
        self.log.setText(f"Imported. {' '.join(report.read)} Choose another range, or close.")
        return True

    def _read(
        self, mappings: list[RangeMapping], mark: DecimalMark | None
    ) -> tuple[Tables, Report]:
        tables, total = self._document.tables, Report()
        for mapping in sorted(mappings, key=lambda m: list(schema.TABLES).index(m.table)):
            rows, report = read_range(self._grids[mapping.sheet], mapping, tables, mark)
            tables = with_range(tables, mapping, rows)
            total.read += report.read
            total.ambiguous += report.ambiguous
        return tables, total
