"""The Fuzzy AHP page: who matters how much, with the weights live beside the grid."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QStackedLayout

from clsc_desktop.analysis.compromise import fuzzy_ahp
from clsc_desktop.analysis.compromise.fuzzy_ahp import CONSISTENCY_LIMIT, Improvement
from clsc_desktop.domain.network.records import Judgments
from clsc_desktop.domain.tables import editing, preferences, roster
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.charts.lines import TriangleChart
from clsc_desktop.ui.navigation import NETWORK, Navigation
from clsc_desktop.ui.tables.judgment_grid import JudgmentGrid
from clsc_desktop.ui.theme import colours_for
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import column, panel, row
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, tab_bar


class JudgmentsPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document = workspace.document
        super().__init__(self._document.changed)
        self._judges: list[str] = []
        self._improvement: Improvement | None = None
        self.tabs = tab_bar()
        self.grid = JudgmentGrid(self._document)
        self.tabs.currentChanged.connect(self.invalidate)
        self.sentence, self.consistency, self.disputes = Label(), Label(), Label("", "muted")
        self.grid.selectionModel().currentChanged.connect(self._read_back)
        self.grid.judgments.refused.connect(lambda text: self.sentence.say(text, "error"))
        self.triangles, self.bars = TriangleChart("Fuzzy weights"), StackedBars("Weights")
        self.mend = button("", self._improve)
        self._tools = [button("Rename…", self._rename), button("Remove", self._remove)]
        left = column(
            row((self.tabs, 1), button("Add a judge…", self._add), *self._tools),
            (self.grid, 1), self.sentence, self.consistency, row(self.mend, None), self.disputes,
        )  # fmt: skip
        advice = (
            "Each judge says how much one partner matters beside another. Type or pick a phrase."
        )
        content = column(
            Label("Judgments", "title"),
            Label(advice, "muted"),
            (row((left, 7), (column(self.bars, self.triangles), 4)), 1),
        )
        self._stack = QStackedLayout(self)
        self._stack.addWidget(panel(content))
        self._stack.addWidget(
            Empty(
                "Nobody to compare",
                "Judgments weigh two or more partners: the owners of shared sites and of "
                "vehicles. With fewer, there is nothing to do here.",
                button("Go to the network", lambda: navigation.show_page(NETWORK), "primary"),
            )
        )
        self._document.replaced.connect(self._start_over)

    def _start_over(self) -> None:
        with QSignalBlocker(self.tabs):
            self.tabs.setCurrentIndex(0)
        self.grid.start_over()

    @property
    def judge(self) -> str | None:
        at = self.tabs.currentIndex()
        return self._judges[at] if 0 <= at < len(self._judges) else None

    def refresh(self) -> None:
        tables = self._document.tables
        followers, judgments = roster.followers_in(tables), roster.judgments_in(tables)
        self._stack.setCurrentIndex(len(followers) < 2)
        chains = roster.names_in(tables, "chain")
        # Until the user chooses the judges, each chain is one.
        usual = chains if judgments.keys() <= {*chains} else []
        self._set_tabs(list(dict.fromkeys([*(self._document.project.judges or usual), *judgments])))
        judge = self.judge
        pairs = judgments.get(judge, {}) if judge else fuzzy_ahp.merged(followers, judgments)
        weighing = fuzzy_ahp.weigh(followers, pairs)
        is_doubtful = weighing.consistency > CONSISTENCY_LIMIT
        self._improvement = (
            fuzzy_ahp.best_improvement(followers, pairs) if is_doubtful and judge else None
        )
        flagged = self._improvement.pair if self._improvement else None
        self.grid.judgments.present(judge, followers, pairs, flagged)
        colours = colours_for(roster.actors_in(tables))
        self.triangles.present(weighing.fuzzy, colours)
        texts = {name: formats.number(weight, 4) for name, weight in weighing.crisp.items()}
        whose = f"Weight, by {judge}" if judge else "Weight, by all judges"
        self.bars.present(unstacked(weighing.crisp), whose, colours, texts)
        for tool in self._tools:
            tool.setEnabled(judge is not None)
        self._read_back()
        self._report_consistency(weighing.consistency)
        self.disputes.say(_disputes(followers, judgments))

    def _set_tabs(self, judges: list[str]) -> None:
        if judges != self._judges or not self.tabs.count():
            at, self._judges = self.tabs.currentIndex(), judges
            with QSignalBlocker(self.tabs):
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for name in [*judges, "All judges"]:
                    self.tabs.addTab(formats.literal(name))
                self.tabs.setCurrentIndex(min(max(at, 0), len(judges)))

    def _read_back(self) -> None:
        self.sentence.say(self.grid.judgments.sentence(self.grid.currentIndex()), "")

    def _report_consistency(self, ratio: float) -> None:
        text = f"Consistency ratio {formats.number(ratio, 2)}: "
        if ratio <= CONSISTENCY_LIMIT:
            self.consistency.say(text + "the comparisons agree with each other.", "good")
        else:
            text += "above 0.10, so some comparisons contradict each other. You can still go on."
            self.consistency.say(text, "warning")
        self.mend.setVisible(self._improvement is not None)
        if self._improvement:
            (first, second), phrase, better = self._improvement
            change = f"Make the marked one: {phrase} (ratio {formats.number(better, 2)})"
            self.mend.setText(change)
            self.consistency.setText(f"{text} {first} against {second} fits least.")

    def _improve(self) -> None:
        if self._improvement and self.judge:
            pair, phrase, _ = self._improvement
            triangle = fuzzy_ahp.PHRASES[phrase]
            tables = preferences.with_judgment(self._document.tables, self.judge, *pair, triangle)
            self._document.edit("Improve a judgment", tables=tables)

    def _add(self) -> None:
        suggestion = f"Judge {len(self._judges) + 1}"
        if name := dialogs.ask_name(self, "Add a judge", suggestion, self._judges):
            self._document.edit("Add a judge", judges=(*self._judges, name))
            self.tabs.setCurrentIndex(self._judges.index(name))

    def _rename(self) -> None:
        old, others = str(self.judge), [name for name in self._judges if name != self.judge]
        if new := dialogs.ask_name(self, "Rename the judge", old, others):
            judges = tuple(new if name == old else name for name in self._judges)
            tables = editing.renamed(self._document.tables, "judge", old, new)
            self._document.edit("Rename a judge", judges=judges, tables=tables)

    def _remove(self) -> None:
        judges = tuple(name for name in self._judges if name != self.judge)
        tables = preferences.without_judge(self._document.tables, str(self.judge))
        self._document.edit("Remove a judge", judges=judges, tables=tables)


def _disputes(followers: list[str], judgments: Judgments) -> str:
    lines = [
        f"• {first} against {second}: {highest} rates {first} highest, {lowest} lowest."
        for (first, second), highest, lowest in fuzzy_ahp.disagreements(followers, judgments)[:3]
    ]
    return "\n".join(["The judges disagree most on:", *lines]) if lines else ""
