"""Why work together, and who should pay whom?"""

from clsc_desktop.analysis.allies.alliance import coalitions
from clsc_desktop.domain.tables import roster
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.alliance.deal_tab import DealTab
from clsc_desktop.ui.pages.alliance.worth_tab import WorthTab
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import column, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, tab_bar

WORTH, DEAL, COALITIONS = range(3)
_NOT_YET = (
    "Why work together, and who should pay whom?",
    "Press Work it out. "
    "It solves each group of chains alone, and the plan that is cheapest for all.",
)
_ONE_CHAIN = (
    "There is only one chain",
    "Give Sites a second chain, to see what the two save by sharing depots and centers.",
)
_ONE_ACTOR = (
    "There is nobody to make a deal with",
    "Give Sites a second chain, or a shared site with an owner.",
)


class AlliancePage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document, self._researcher = workspace.document, workspace.researcher
        self._worker = worker = workspace.planner.worker
        super().__init__(self._document.changed, worker.state_changed, self._researcher.changed)
        self.tabs = tab_bar("What it is worth", "The deal", "Coalitions")
        self.tabs.currentChanged.connect(self.invalidate)
        self.run = RunButton("Work it out", self._run, worker, navigation)
        self.stale = StudyStatus(workspace)
        self.worth, self.deal = WorthTab(), DealTab(workspace, navigation)
        self.coalitions, self.empty = FrameView("Coalitions", sortable=True), Empty("", "")
        self._stack = stack(self.worth, self.deal, self.coalitions, self.empty)
        heading = row(Label("Alliance", "title", wrap=False), self.tabs, None, self.run)
        self.setLayout(column(heading, self.stale, (self._stack, 1)))
        self._document.replaced.connect(self._start_over)

    def _start_over(self) -> None:
        self.worth.start_over()
        self.deal.start.start_over()
        self.tabs.setCurrentIndex(WORTH)

    def refresh(self) -> None:
        tables = self._document.tables
        project = self._document.project
        tab = self.tabs.currentIndex()
        has_allies = len(roster.chains_in(tables)) > 1
        has_others = len(roster.actors_in(tables)) > 1
        self.run.setVisible(has_others)
        self.tabs.setTabVisible(COALITIONS, has_allies)
        shown = project.deal if tab == DEAL else project.alliance
        if tab == DEAL and project.deal:
            self.deal.present(project.deal)
        elif tab == WORTH and project.alliance:
            self.worth.present(project.alliance)
        elif tab == COALITIONS and project.alliance:
            self.coalitions.present(coalitions(project.alliance))
        else:
            self._explain(has_others if tab == DEAL else has_allies, has_others)
        self._stack.setCurrentIndex(tab if shown else self._stack.indexOf(self.empty))
        self.stale.present(shown)

    def _explain(self, applies: bool, has_others: bool) -> None:
        heading, advice = _NOT_YET if applies else _ONE_CHAIN if has_others else _ONE_ACTOR
        if applies and self._worker.is_busy:
            advice = "The plans are being solved."
        self.empty.say(heading, advice)

    def _run(self) -> None:
        if len(roster.chains_in(self._document.tables)) == 1:
            self.tabs.setCurrentIndex(DEAL)
        steps = [self._researcher.value_alliance, self.deal.strike]
        for step in reversed(steps) if self.tabs.currentIndex() == DEAL else steps:
            step()
