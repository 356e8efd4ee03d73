"""Why work together, and who should pay whom?"""

from functools import partial

from clsc_desktop.domain.tables import roster
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.pages.alliance.agreement_tab import AgreementTab
from clsc_desktop.ui.pages.alliance.deal_tab import DealTab
from clsc_desktop.ui.pages.alliance.rules_tab import RulesTab
from clsc_desktop.ui.widgets.layouts import column, row, stack
from clsc_desktop.ui.widgets.run_button import RunButton
from clsc_desktop.ui.widgets.study_status import StudyStatus
from clsc_desktop.ui.widgets.widgets import Empty, Label, View, button, tab_bar

AGREEMENT, RULES, DEAL = range(3)
_NOT_YET = (
    "Why work together, and who should pay whom?",
    "Press Work it out. It finds each company's cheapest plan alone, and the cheapest together.",
)
_NO_DEAL_YET = (
    "Can payments improve on the accepted compromise?",
    "Press Work it out. A compromise may please a partner by wasteful flows, where a payment "
    "would cost less.",
)
_ONE_CHAIN = (
    "There is only one company",
    "Add an ally's workbook, to see what the two save by sharing sites.",
)


class AlliancePage(View):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        self._document, self._researcher = workspace.document, workspace.researcher
        self._worker = worker = workspace.planner.worker
        super().__init__(self._document.changed, worker.state_changed, self._researcher.changed)
        self.tabs = tab_bar("The agreement", "Rules and coalitions", "A deal on the compromise")
        self.tabs.currentChanged.connect(self.invalidate)
        self.run = RunButton("Work it out", self._run, worker, navigation)
        self.stale = StudyStatus(workspace)
        self.agreement, self.rules = AgreementTab(workspace, navigation), RulesTab(self._document)
        self.deal = DealTab(workspace, navigation)
        self.add_company = button("Add a company…", partial(navigation.run, "add_company"))
        self.empty = Empty("", "", self.add_company)
        self._stack = stack(self.agreement, self.rules, self.deal, self.empty)
        heading = row(Label("Alliance", "title", wrap=False), self.tabs, None, self.run)
        self.setLayout(column(heading, self.stale, (self._stack, 1)))
        self._document.replaced.connect(partial(self.tabs.setCurrentIndex, AGREEMENT))

    def refresh(self) -> None:
        project, is_busy = self._document.project, self._worker.is_busy
        has_allies = len(roster.chains_in(self._document.tables)) > 1
        can_deal = self._researcher.compromise is not None
        self.tabs.setTabVisible(RULES, project.alliance is not None)
        self.tabs.setTabVisible(DEAL, can_deal or project.deal is not None)
        self.tabs.setVisible(self.tabs.isTabVisible(RULES) or self.tabs.isTabVisible(DEAL))
        tab = self.tabs.currentIndex()
        self.run.setVisible(is_busy or (can_deal if tab == DEAL else has_allies))
        shown = project.deal if tab == DEAL else project.alliance
        if tab == DEAL and project.deal:
            self.deal.present(project.deal)
        elif tab != DEAL and project.alliance:
            (self.rules if tab == RULES else self.agreement).present(project.alliance, is_busy)
        else:
            heading, advice = (
                _NO_DEAL_YET if tab == DEAL else _NOT_YET if has_allies else _ONE_CHAIN
            )
            is_solving = is_busy and (has_allies or tab == DEAL)
            self.empty.say(heading, "The plans are being solved." if is_solving else advice)
            self.add_company.setVisible(tab != DEAL and not has_allies)
        self._stack.setCurrentIndex(tab if shown else self._stack.indexOf(self.empty))
        self.stale.present(shown)

    def _run(self) -> None:
        if self.tabs.currentIndex() == DEAL:
            self.deal.strike()
        else:
            self._researcher.value_alliance()
