"""Does the model reproduce what we pay now?"""

from functools import partial

from clsc_desktop.analysis.today.freight import with_rates
from clsc_desktop.analysis.today.today import BY_DISTANCE, BY_LANE, BY_ORIGIN, Today
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import schema
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.today import FreightChart
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, panel, refill, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, tab_bar, tile

_QUESTION = "Does the model reproduce what you pay now?"
_NO_HISTORY = (
    "Import a year's shipments, as your ERP system lists them, or type them into History. This "
    "page then sets the freight that you paid beside the model's."
)
_NOT_YET = "Press Work it out. It prices the shipments of History as the model would."
_FIT = "Fit the rates"
_MOST_LANES = 200
CHARTS, LANES, STOCK = range(3)


class TodayPage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document, self._researcher = workspace.document, workspace.researcher
        self._worker, self._navigation = workspace.planner.worker, navigation
        super().__init__(
            self._document.changed, self._worker.state_changed, self._researcher.changed
        )
        self.run = RunButton(
            "Work it out", self._researcher.work_out_today, self._worker, navigation
        )
        self.stale, self.verdict = StudyStatus(workspace), Label("", "heading")
        self.on_the_fit, self.notes, self._tiles = Label(), Label("", "muted"), row()
        tip = "Sets the vehicles' cost per ton and per ton-km to those that reproduce History best"
        self.fit = button(_FIT, self._fit, "primary", tip)
        self.charts = {title: FreightChart(title) for title in (BY_ORIGIN, BY_DISTANCE)}
        self.lanes = FrameView(BY_LANE, sortable=True)
        self.stock = FrameView("Changes of stock", sortable=True)
        self.tabs = tab_bar("By origin and distance", BY_LANE, "Changes of stock")
        self._details = stack(
            panel(row(*((c, 1) for c in self.charts.values()))), self.lanes, self.stock
        )
        self.tabs.currentChanged.connect(self._details.setCurrentIndex)
        self._ways_in = [
            button("Import shipments…", partial(navigation.run, "import_assistant")),
            button("Go to History", partial(navigation.show_place, Place(schema.HISTORY.name))),
        ]
        self.empty = Empty(_QUESTION, "", *self._ways_in)
        answer = column(
            self.verdict, self._tiles, row((self.on_the_fit, 1), self.fit), self.notes, self.tabs,
            (self._details, 1000), None,
        )  # fmt: skip
        self._stack = stack(self.empty, panel(answer))
        tip = "Shows today's shipments on Results, with their map and their cost to serve"
        self.open_plan = button("Open on Results", self._open_plan, tip=tip)
        heading = row(Label("Today", "title", wrap=False), None, self.open_plan, self.run)
        self.setLayout(column(heading, self.stale, (self._stack, 1)))

    def refresh(self) -> None:
        today, has_history = (
            self._document.project.today,
            bool(self._document.tables[schema.HISTORY]),
        )
        self.run.setVisible(has_history)
        self.open_plan.setVisible(bool(today and today.today and today.today.plan))
        self.stale.present(today)
        self._stack.setCurrentIndex(today is not None)
        if today:
            self._present(today)
            return
        advice = "Today's shipments are being priced." if self._worker.is_busy else _NOT_YET
        self.empty.say(_QUESTION, advice if has_history else _NO_HISTORY)
        for way in self._ways_in:
            way.setVisible(not has_history)

    def _present(self, today: Today) -> None:
        network, comparisons = today.network, today.comparisons()
        self.verdict.setText(today.verdict())
        figures = formats.headline_texts(today.figures(), network.settings.currency)
        refill(self._tiles, [(tile(text, label), 1) for label, text in figures.items()])
        self.on_the_fit.say(today.on_the_fit())
        self.fit.setVisible(today.fit_would_help)
        self.fit.setEnabled(today.holds_for(self._document.tables) and not self._worker.is_busy)
        self.notes.say(" ".join(today.cautions()))
        for title, chart in self.charts.items():
            chart.setVisible(bool(comparisons[title]))
            chart.present(comparisons[title], network.in_money("Freight"))
        self.lanes.present(today.table("Lane", comparisons[BY_LANE]).iloc[:_MOST_LANES])
        self.stock.present(changes := today.stock_changes())
        for tab in (CHARTS, LANES):
            self.tabs.setTabVisible(tab, bool(comparisons[BY_LANE]))
        self.tabs.setTabVisible(STOCK, bool(len(changes)))
        self._details.setVisible(bool(comparisons[BY_LANE] or len(changes)))

    def _open_plan(self) -> None:
        if (today := self._document.project.today) and today.today:
            self._navigation.show_result(today.today)

    def _fit(self) -> None:
        today = self._document.project.today
        if today and today.fit and self._navigation.can_solve():
            self._document.edit(_FIT, tables=with_rates(self._document.tables, today.fit.vehicles))
            self._researcher.work_out_today()
