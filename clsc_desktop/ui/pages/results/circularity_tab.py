"""What becomes of the returns, and which recipes do not pay."""

from clsc_desktop.analysis.loops import findings
from clsc_desktop.analysis.loops.idle_recipes import idle_recipes
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.document import Document
from clsc_desktop.session.planner import Planner
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts import circularity
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.pages.results.tabs import PlanTab
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import card, column, refill, row, scrolling
from clsc_desktop.ui.widgets.widgets import Label, tile

_RECIPES_HEIGHT = 170


class CircularityTab(PlanTab):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__(document, planner.changed, planner.worker.state_changed)
        self._planner = planner

    def build(self) -> None:
        self.verdict, self.tiles, self.unused = Label("", "heading"), row(), Label()
        self.ends = StackedBars(circularity.ENDS_TITLE)
        self.stages = StackedBars(circularity.STAGES_TITLE)
        self.recipes = FrameView("What each processor does", sortable=True)
        title = Label("Why a recipe is not used", "heading")
        self._unused = card(scrolling(column(title, self.unused, None)))
        for widget in (self.recipes, self._unused):
            widget.setMaximumHeight(_RECIPES_HEIGHT)
        charts = row((self.ends, 1), (self.stages, 1))
        below = row((self.recipes, 3), (self._unused, 2))
        self.setLayout(column(self.verdict, self.tiles, (charts, 1000), below, None))

    def present(self, result: Result) -> None:
        if not findings.comes_back(result):
            return
        found = findings.of(result)
        self.verdict.setText(findings.verdict(result, found))
        figures = formats.headline_texts(findings.figures(result, found), "")
        refill(self.tiles, [(tile(text, label), 1) for label, text in figures.items()])
        circularity.show_ends(self.ends, result, found)
        circularity.show_stages(self.stages, result)
        self.stages.setVisible(bool(self.stages.data))
        rows = max(len(self.ends.data), len(self.stages.data))
        for chart in (self.ends, self.stages):
            chart.setMaximumHeight(chart.height_for(rows))
        self.recipes.present(table := findings.recipe_table(result))
        self.recipes.setVisible(len(table) > 0)
        idle = idle_recipes(result.network, result.decided)
        trials = self._planner.trial_runs(result)
        lines = findings.unused_recipes(result, trials)
        if untried := [name for name in idle if name not in (trials or {})]:
            state = "is being worked out" if trials is None else "could not be worked out"
            lines.append(f"What {listed(untried)} would cost {state}.")
        self.unused.setText("\n".join(f"•  {line}" for line in lines))
        self._unused.setVisible(bool(idle))
