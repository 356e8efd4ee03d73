"""One judge's comparisons of the partners, or all judges' merged."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView

from clsc_desktop.analysis.compromise import fuzzy_ahp
from clsc_desktop.analysis.compromise.fuzzy_ahp import PHRASES, Pair, Pairs
from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.tables.preferences import parse_triangle, with_judgment
from clsc_desktop.domain.text.parsing import cell_text
from clsc_desktop.session.document import Document
from clsc_desktop.ui import formats
from clsc_desktop.ui.tables.cell_model import Index, Role, TableModel
from clsc_desktop.ui.tables.cell_view import Grid
from clsc_desktop.ui.tables.delegate import CellDelegate
from clsc_desktop.ui.theme import current_look


class JudgmentModel(TableModel):
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.judge: str | None = None  # None for the merged view, which cannot be edited.
        self.followers: list[str] = []
        self.pairs: Pairs = {}
        self.flagged: Pair | None = None

    def present(
        self, judge: str | None, followers: list[str], pairs: Pairs, flagged: Pair | None
    ) -> None:
        self.judge, self.pairs, self.flagged = judge, pairs, flagged
        if followers != self.followers:
            self.beginResetModel()
            self.followers = followers
            self.endResetModel()
        else:
            self.repaint()

    def shape(self) -> tuple[int, int]:
        return len(self.followers), len(self.followers)

    def heading(self, section: int, is_column: bool) -> str | None:
        return self.followers[section] if 0 <= section < len(self.followers) else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_editable = self.judge is not None and index.row() != index.column()
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if is_editable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        first, second = self._pair(index)
        look, triangle = current_look(), fuzzy_ahp.comparison(self.pairs, first, second)
        if role == Role.BackgroundRole:
            if first == second:
                return QColor(look.window)
            return QColor(look.warning) if {first, second} == set(self.flagged or ()) else None
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if role == Role.ForegroundRole:
            return None if triangle else QColor(look.muted)
        if first == second or role not in (Role.DisplayRole, Role.EditRole):
            return None
        if triangle is None:
            return "not compared" if role == Role.DisplayRole else ""
        phrase = fuzzy_ahp.phrase_for(triangle)
        if role == Role.EditRole:
            return phrase or " ".join(_fraction(end, rounded=False) for end in triangle)
        numbers = "  ".join(map(_fraction, triangle))
        return f"{phrase.removesuffix(' important')}\n{numbers}" if phrase else numbers

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if self.judge is None or not index.isValid() or index.row() == index.column():
            return False
        text = str(value or "").strip()
        triangle = _read(text)
        if text and triangle is None:
            self.refused.emit(
                f'"{text}" was not understood. Choose a phrase, or type three rising numbers above '
                "0, such as 1 3 5."
            )
            return False
        tables = with_judgment(self._document.tables, self.judge, *self._pair(index), triangle)
        if text != self.data(index, Role.EditRole):
            self._document.edit("Judgment", tables=tables)
        return True

    def sentence(self, index: Index) -> str:
        if not index.isValid() or index.row() == index.column():
            return "Choose a cell: it says how important the row's partner is beside the column's."
        first, second = self._pair(index)
        triangle = fuzzy_ahp.comparison(self.pairs, first, second)
        if triangle is None:
            pair = f"{first} and {second}"
            return f"{pair} are not compared yet, and count as equal until someone does."
        phrase = fuzzy_ahp.nearest_phrase(triangle)
        claim = f"{first} is {phrase} than {second}"
        low, mid, high = map(_fraction, triangle)
        span = f", from {low} to {high}" if low != high else ""
        size = f": about {mid} times as important{span}"
        if mid == "1":
            claim = f"{first} and {second} are equally important"
            size = f", give or take: from {low} to {high} times" if low != high else ""
        elif phrase == "equally important":  # Merged judgments fall between the phrases.
            side = "more" if triangle.mid > 1 else "less"
            claim = f"{first} is a little {side} important than {second}"
        return f"For {self.judge or 'the judges together'}, {claim}{size}."

    def _pair(self, index: Index) -> Pair:
        return self.followers[index.row()], self.followers[index.column()]


class JudgmentGrid(Grid):
    def __init__(self, document: Document) -> None:
        super().__init__("Comparisons")
        self.judgments = JudgmentModel(document)
        self.setModel(self.judgments)
        self.setItemDelegate(CellDelegate(self, lambda _: list(PHRASES)))
        self.setEditTriggers(self.editTriggers() | Grid.EditTrigger.SelectedClicked)
        self.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.setWordWrap(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(128)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 22)
        self.add_editing_keys()
        self.command("C&lear", lambda: self.judgments.setData(self.currentIndex(), ""), "clear")


def _read(text: str) -> Triangle | None:
    matches = [t for phrase, t in PHRASES.items() if text and phrase.startswith(text.casefold())]
    return matches[0] if len(matches) == 1 else parse_triangle(text, formats.decimal_mark())


def _fraction(number: float, rounded: bool = True) -> str:
    if number < 1 and abs(1 / number - round(1 / number)) < 1e-6:
        return f"1/{round(1 / number)}"
    return cell_text(float(f"{number:.3g}") if rounded else number, formats.decimal_mark())
