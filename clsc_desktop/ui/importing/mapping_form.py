"""The user's description of a range: which table it is, and what its columns or axes hold."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from clsc_desktop.domain.problems import column_letters
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.parsing import tidy
from clsc_desktop.storage.importing.assistant.mapping import TARGETS, VARIANT, RangeMapping
from clsc_desktop.storage.importing.assistant.proposing.columns import guessed_columns
from clsc_desktop.storage.importing.assistant.shipments.fields import LISTS
from clsc_desktop.storage.importing.assistant.shipments.headers import fields_in
from clsc_desktop.storage.sheets.grid import Area, Grid
from clsc_desktop.ui import formats
from clsc_desktop.ui.widgets.layouts import column, row
from clsc_desktop.ui.widgets.widgets import Choice, Label

_LIST, _BARE_LIST, _TURNED_LIST, _MATRIX = "list", "bare list", "turned list", "matrix"
_SHAPES = {
    _LIST: "A list under a header",
    _BARE_LIST: "A list with no header",
    _TURNED_LIST: "A list that runs across",
    _MATRIX: "A matrix: names down and across",
}
_MODES = {
    "merge": "Fill in their cells",
    "add": "Add to their figures",
    "replace": "Replace the whole table",
}
_AXES = {"down": "Down the side", "across": "Across the top", "cells": "In the cells"}


class MappingForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._grid, self._area, self._is_building = Grid(""), Area(0, 0, 0, 0), False
        self.table, self.shape = Choice("Table", self._guess), Choice("Layout", self._guess)
        self.table.fill_with(TARGETS)
        self.shape.fill((label, shape) for shape, label in _SHAPES.items())
        self.mode = Choice("Rows that are there", self._announce)
        self.mode.fill((label, mode) for mode, label in _MODES.items())
        self.factor = self._line("1, or 1000 for thousands")
        self.factor.setAccessibleName("Factor")
        self.factor.setToolTip(
            "Multiplies quantities and money, in place of any unit that the file names"
        )
        self.sources: dict[str, Choice] = {}  # By the table's column; for a matrix, by axis.
        self.constants: dict[str, QLineEdit] = {}
        self.suffixes: list[QLineEdit] = []
        self._columns_outside: dict[int, str] = {}  # Chosen before the range shrank.
        general, self._details = QFormLayout(), QFormLayout()
        general.addRow("Import into", self.table)
        general.addRow("Layout", self.shape)
        general.addRow("Factor", self.factor)
        general.addRow("Earlier rows", self.mode)
        self.setLayout(column(general, Label("What holds what", "heading"), self._details, None))

    @property
    def target(self) -> Table:
        return TARGETS[self.table.currentText()]

    @property
    def typed_factor(self) -> float | None:
        """None while the text is no number above 0."""
        number = formats.typed_number(self.factor.text() or "1")
        return number if number is not None and number > 0 else None

    @property
    def mapping(self) -> RangeMapping:
        chosen = {name: choice.currentData() for name, choice in self.sources.items()}
        is_matrix = self.shape.currentData() == _MATRIX
        used = chosen.values() if is_matrix else [name for name, at in chosen.items() if at]
        fixed = {
            name: tidy(line.text()) for name, line in self.constants.items() if name not in used
        }
        down, across, *_ = [*(tidy(line.text()) for line in self.suffixes), "", ""]
        return replace(
            self._bare_mapping(),
            columns={} if is_matrix else {int(at): name for name, at in chosen.items() if at},
            matrix=(chosen["down"], chosen["across"], chosen["cells"]) if is_matrix else None,
            constants={name: text for name, text in fixed.items() if text},
            suffixes=(down, across),
        )

    def present(self, grid: Grid, mapping: RangeMapping) -> None:
        self._is_building, self._grid, self._area = True, grid, mapping.area
        self.table.pick(mapping.table)
        list_shape = (
            _TURNED_LIST if mapping.is_turned else _LIST if mapping.has_header else _BARE_LIST
        )
        self.shape.pick(_MATRIX if mapping.matrix else list_shape)
        self.mode.pick("add" if mapping.adds else "merge" if mapping.merge else "replace")
        self.factor.setText("" if mapping.factor == 1 else formats.exact(mapping.factor))
        self._build(mapping)

    def move_to(self, area: Area) -> None:
        """Keeps the chosen columns, even through a drag that leaves some out for a while."""
        kept, is_same_table = self.mapping, area.overlaps(self._area)
        columns = self._columns_outside | dict(kept.columns)
        self._area = area
        if not is_same_table:
            self._guess()
            return
        inside = self._bare_mapping().block_of(self._grid).headers.keys()
        self._build(replace(kept, columns=columns))
        self._columns_outside = {at: name for at, name in columns.items() if at not in inside}
        self.changed.emit()

    def _bare_mapping(self) -> RangeMapping:
        shape, mode = self.shape.currentData(), self.mode.currentData()
        mapping = RangeMapping(
            self._grid.name,
            self._area,
            self.target.name,
            factor=self.typed_factor or 1.0,
            merge=mode != "replace",
            adds=mode == "add",
            has_header=shape != _BARE_LIST,
            is_turned=shape == _TURNED_LIST,
        )
        return replace(mapping, headers=tuple(mapping.block_of(self._grid).headers.values()))

    def _announce(self) -> None:
        if not self._is_building:
            self.changed.emit()

    def _guess(self) -> None:
        if self._is_building:
            return
        self._is_building = True
        if len(self.target.key) == 1 and self.shape.currentData() == _MATRIX:
            self.shape.pick(_LIST)
        bare = self._bare_mapping()
        guess = fields_in if self.target.name in LISTS else guessed_columns
        self._build(replace(bare, columns=guess(bare.block_of(self._grid), self.target)))
        self.changed.emit()

    def _build(self, mapping: RangeMapping) -> None:
        self._is_building = True
        while self._details.rowCount():
            self._details.removeRow(0)
        self.sources, self.constants, self.suffixes, self._columns_outside = {}, {}, [], {}
        if self.shape.currentData() == _MATRIX:
            self._build_matrix(mapping)
        else:
            self._build_list(mapping)
        for name, line in self.constants.items():
            line.setText(mapping.constants.get(name, ""))
        self._is_building = False

    def _build_list(self, mapping: RangeMapping) -> None:
        entries: list[tuple[str, str | None]] = [("(none)", None)]
        for at, text in self._bare_mapping().block_of(self._grid).headers.items():
            place = at + 1 if mapping.is_turned else column_letters(at)
            entries.append((f"{place}: {text}", str(at)))
        chosen = {name: str(at) for at, name in mapping.columns.items()}
        for field in self.target.columns:
            choice = self.sources[field.name] = Choice(field.label, self._announce, letters=8)
            choice.fill(entries)
            choice.pick(chosen.get(field.name))
            line = self.constants[field.name] = self._line("or one value")
            self._details.addRow(field.label, row((choice, 3), (line, 2)))
        if self.target is schema.FACILITIES:
            self.suffixes.append(self._line("such as expansion"))
            self.suffixes[0].setText(mapping.suffixes[0])
            self._details.addRow("As further sites", self.suffixes[0])

    def _build_matrix(self, mapping: RangeMapping) -> None:
        table = self.target
        keys = [(c.label, c.name) for c in table.columns if c.name in table.key]
        figures = [(c.label, c.name) for c in table.columns if c.name not in table.key]
        pairs = [("A site for each pair", VARIANT)] if table is schema.FACILITIES else []
        across = len(keys) - 1 if table in (schema.DEMAND, schema.PARTS) else 1
        offers = (keys, 0), (keys + pairs, across), (figures, 0)
        for number, (axis, label) in enumerate(_AXES.items()):
            choice = self.sources[axis] = Choice(label, self._announce)
            choice.fill(*offers[number])
            if mapping.matrix:
                choice.pick(mapping.matrix[number])
            self._details.addRow(label, choice)
        labels = "Add to row names", "Add to column names"
        for label, suffix in zip(labels, mapping.suffixes, strict=True):
            self.suffixes.append(self._line("such as plant"))
            self.suffixes[-1].setText(suffix)
            self._details.addRow(label, self.suffixes[-1])
        for label, name in keys[table is not schema.PARTS :]:
            if name != "destination":
                self.constants[name] = self._line("one for all")
                self._details.addRow(label, self.constants[name])

    def _line(self, hint: str) -> QLineEdit:
        line = QLineEdit(placeholderText=hint)
        line.textChanged.connect(self._announce)
        return line
