"""What the alliance is worth, where that comes from, and the rules for splitting it."""

from functools import partial

from PySide6.QtWidgets import QRadioButton, QWidget

from clsc_desktop.analysis.allies.alliance import AT_COST, RULES, Alliance, savings
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.splits import SOURCES, SplitTriangle, has_triangle, show_sources
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import Part, card, column, panel, row
from clsc_desktop.ui.widgets.widgets import Label

_MOST_ROWS = 9


class WorthTab(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._alliance: Alliance | None = None
        self.verdict, self.cautions = Label("", "heading"), Label()
        self.table, self.triangle = FrameView("Each chain alone and together"), SplitTriangle()
        self.sources = {part: StackedBars(title) for part, title in SOURCES.items()}
        self.rules = {name: QRadioButton(rule.title) for name, rule in RULES.items()}
        self.stability = {name: Label() for name in RULES}
        lines: list[Part] = []
        for name, radio in self.rules.items():
            radio.setMinimumWidth(120)
            radio.clicked.connect(partial(self._choose, name))
            self.stability[name].setContentsMargins(128, 0, 0, 4)
            lines += [row(radio, (Label(RULES[name].summary, "muted"), 1)), self.stability[name]]
        self._rules = card(Label("How to split it", "heading"), column(*lines, None, spacing=2))
        self._rule = next(iter(RULES))
        charts = *self.sources.values(), self.triangle
        self._charts = panel(row(*((chart, 1) for chart in charts)))
        words = self.verdict, Label(AT_COST, "muted"), self.cautions
        splits = row((self.table, 4), (self._rules, 5))
        self.setLayout(column(*words, splits, (self._charts, 1000), None))

    def present(self, alliance: Alliance) -> None:
        self._alliance = alliance
        if alliance.is_finished and not alliance.shares.get(self._rule):
            usable = (rule for rule, split in alliance.shares.items() if split)
            self._rule = next(usable, self._rule)
        self.verdict.setText(alliance.verdict())
        self.cautions.say(" ".join(alliance.cautions()), "warning")
        self.table.present(savings(alliance, self._rule))
        rows = min(len(alliance.alone), _MOST_ROWS) + 2  # With the heading and the sum.
        height = rows * (self.table.verticalHeader().defaultSectionSize() + 1) + 4
        self.table.setFixedHeight(max(height, self._rules.sizeHint().height()))
        self._rules.setVisible(alliance.is_split)
        for name, radio in self.rules.items():
            radio.setChecked(name == self._rule)
            radio.setEnabled(bool(alliance.shares.get(name)))
            self.stability[name].setText(alliance.stability(name))
        differs = alliance.saving is not None and abs(alliance.saving) > alliance.noise
        self._charts.setVisible(differs)
        for part, chart in self.sources.items():
            chart.setVisible(bool(alliance.saving_by(part)))
            show_sources(chart, alliance, part)
        self.triangle.setVisible(has_triangle(alliance))
        if has_triangle(alliance):
            self.triangle.present(alliance)

    def start_over(self) -> None:
        self._alliance, self._rule = None, next(iter(RULES))

    def _choose(self, rule: str) -> None:
        self._rule = rule
        if self._alliance:
            self.present(self._alliance)
