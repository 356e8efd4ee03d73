"""The user's description of a range: which table it is, and what its columns or axes hold."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from clsc_desktop.domain import schema
from clsc_desktop.domain.columns import Table
from clsc_desktop.domain.parsing import tidy
from clsc_desktop.domain.problems import column_letters
from clsc_desktop.storage.importing.headers import name_doubt
from clsc_desktop.storage.importing.mapping import RangeMapping, guessed_columns, headers_of
from clsc_desktop.storage.sheets.grid import Area, Grid
from clsc_desktop.ui.widgets import Choice, Label, column, row, spin

_LIST, _MATRIX = "A list: one row per fact", "A matrix: names down and across"


class MappingForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._grid, self._area, self._is_building = Grid(""), Area(0, 0, 0, 0), False
        self.table, self.shape = Choice("Table", self._build), Choice("Layout", self._build)
        self.table.fill_with(schema.TABLES, default=list(schema.TABLES).index("Lanes"))
        self.shape.fill_with([_LIST, _MATRIX])
        self.mode = Choice("Rows that are there", self._announce)
        self.mode.fill_with(["Merge into the table", "Replace the table"])
        self.factor = spin("Unit factor", 1e9, 6, least=1e-6, step=1)
        self.factor.setValue(1)
        self.factor.setToolTip(
            "Quantities and money are multiplied by this, such as 1000 for thousands"
        )
        self.factor.valueChanged.connect(self._announce)
        self.sources: dict[str, Choice] = {}  # By the table's column; for a matrix, by axis.
        self.constants: dict[str, QLineEdit] = {}
        self.suffixes: list[QLineEdit] = []
        general, self._details = QFormLayout(), QFormLayout()
        for label, field in (
            ("Import into", self.table),
            ("Layout", self.shape),
            ("Unit factor", self.factor),
            ("Old rows", self.mode),
        ):
            general.addRow(label, field)
        self.setLayout(column(general, Label("What holds what", "heading"), self._details, None))

    @property
    def target(self) -> Table:
        return schema.TABLES[self.table.currentText()]

    @property
    def mapping(self) -> RangeMapping:
        chosen = {name: choice.currentData() for name, choice in self.sources.items()}
        is_matrix = self.shape.currentText() == _MATRIX
        used = chosen.values() if is_matrix else [name for name, at in chosen.items() if at]
        fixed = {
            name: tidy(line.text()) for name, line in self.constants.items() if name not in used
        }
        down, across = [tidy(line.text()) for line in self.suffixes] or ["", ""]
        return RangeMapping(
            self._grid.name,
            self._area,
            self.target.name,
            columns={} if is_matrix else {int(at): name for name, at in chosen.items() if at},
            matrix=(chosen["down"], chosen["across"], chosen["cells"]) if is_matrix else None,
            constants={name: text for name, text in fixed.items() if text},
            suffixes=(down, across),
            factor=self.factor.value(),
            merge=self.mode.currentIndex() == 0,
            headers=headers_of(self._grid, self._area),
        )

    def set_range(self, grid: Grid, area: Area) -> None:
        is_new_sheet, self._grid, self._area = grid is not self._grid, grid, area
        named = [t.name for t in schema.TABLES.values() if name_doubt(grid.name, t) is not None]
        if is_new_sheet and named:
            self.table.pick(named[0])
        self._build()

    def restore(self, mapping: RangeMapping) -> None:
        self.table.pick(mapping.table)
        self.shape.pick(_MATRIX if mapping.matrix else _LIST)
        self.mode.setCurrentIndex(not mapping.merge)
        self.factor.setValue(mapping.factor)
        chosen = {name: str(at) for at, name in mapping.columns.items()}
        chosen |= dict(zip(("down", "across", "cells"), mapping.matrix or (), strict=False))
        for name, choice in self.sources.items():
            choice.pick(chosen.get(name))
        for name, line in self.constants.items():
            line.setText(mapping.constants.get(name, ""))
        for line, suffix in zip(self.suffixes, mapping.suffixes, strict=False):
            line.setText(suffix)

    def _announce(self) -> None:
        if not self._is_building:
            self.changed.emit()

    def _build(self) -> None:
        self._is_building = True
        can_be_matrix = len(self.target.key) > 1
        self.shape.setEnabled(can_be_matrix)
        if not can_be_matrix:
            self.shape.pick(_LIST)
        while self._details.rowCount():
            self._details.removeRow(0)
        self.sources, self.constants, self.suffixes = {}, {}, []
        self._build_matrix() if self.shape.currentText() == _MATRIX else self._build_list()
        self._is_building = False
        self.changed.emit()

    def _build_list(self) -> None:
        guesses = {
            name: str(at)
            for at, name in guessed_columns(self._grid, self._area, self.target).items()
        }
        headers = enumerate(headers_of(self._grid, self._area), self._area.left)
        entries = [
            ("(not in the range)", None),
            *((f"{column_letters(at)}: {text}", str(at)) for at, text in headers),
        ]
        for field in self.target.columns:
            choice = self.sources[field.name] = Choice(field.label, self._announce)
            choice.fill(entries)
            choice.pick(guesses.get(field.name))
            line = self.constants[field.name] = self._line("or one value")
            self._details.addRow(field.label + " *" * field.required, row((choice, 3), (line, 2)))

    def _build_matrix(self) -> None:
        table = self.target
        keys = [(c.label, c.name) for c in table.columns if c.name in table.key]
        figures = [(c.label, c.name) for c in table.columns if c.name not in table.key]
        across = len(keys) - 1 if table in (schema.DEMAND, schema.PARTS) else 1
        for axis, label, entries, default in (
            ("down", "Down the side", keys, 0),
            ("across", "Across the top", keys, across),
            ("cells", "In the cells", figures, 0),
        ):
            choice = self.sources[axis] = Choice(label, self._announce)
            choice.fill(entries, default)
            if axis != "cells":
                self.suffixes.append(self._line("add to names"))
            self._details.addRow(
                label, row((choice, 3), *[(self.suffixes[-1], 2)] * (axis != "cells"))
            )
        for label, name in keys:
            self.constants[name] = self._line("one value for all, if on neither side")
            self._details.addRow(label, self.constants[name])

    def _line(self, hint: str) -> QLineEdit:
        line = QLineEdit(placeholderText=hint)
        line.textChanged.connect(self._announce)
        return line
