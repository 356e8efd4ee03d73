"""For those who ask: the rules for splitting the cost, and each coalition's own."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QRadioButton, QWidget

from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.game import RULES
from clsc_desktop.analysis.allies.game_tables import coalitions, splits
from clsc_desktop.session.document import Document
from clsc_desktop.ui.charts.splits import SplitTriangle, has_triangle
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import Part, card, column, row
from clsc_desktop.ui.widgets.widgets import Label


class RulesTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.table, self.triangle = FrameView("Each chain's share under each rule"), SplitTriangle()
        self.coalitions = FrameView("Coalitions", sortable=True)
        self.rules = {name: QRadioButton(rule.title) for name, rule in RULES.items()}
        self.stability = {name: Label() for name in RULES}
        lines: list[Part] = []
        for name, radio in self.rules.items():
            radio.setMinimumWidth(120)
            radio.clicked.connect(partial(self._choose, name))
            self.stability[name].setContentsMargins(128, 0, 0, 4)
            lines += [row(radio, (Label(RULES[name].summary, "muted"), 1)), self.stability[name]]
        title = Label("How the agreement shares the cost", "heading")
        self._rules = card(title, column(*lines, None, spacing=2))
        groups = column(Label("What each group would pay by itself", "heading"), self.coalitions)
        above, below = row((self._rules, 5), (self.table, 4)), row((groups, 5), (self.triangle, 4))
        self.setLayout(column(above, (below, 1)))

    def present(self, alliance: Alliance, is_busy: bool) -> None:
        self.table.present(splits(alliance))
        self.table.setFixedHeight(max(self.table.whole_height, self._rules.sizeHint().height()))
        self.coalitions.present(coalitions(alliance))
        self._rules.setVisible(alliance.is_split)
        for name, radio in self.rules.items():
            radio.setChecked(name == alliance.rule)
            radio.setEnabled(bool(alliance.shares.get(name)) and not is_busy)
            self.stability[name].setText(alliance.stability(name))
        self.triangle.setVisible(has_triangle(alliance))
        if has_triangle(alliance):
            self.triangle.present(alliance)

    def _choose(self, rule: str) -> None:
        if (alliance := self._document.project.alliance) and rule != alliance.rule:
            self._document.record(alliance=replace(alliance, chosen_rule=rule))
