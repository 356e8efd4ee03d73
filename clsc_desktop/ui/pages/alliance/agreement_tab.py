"""The alliance's one story: alone, together, what each pays then, and who pays whom."""

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.allies.agreement import Agreement
from clsc_desktop.analysis.allies.alliance import Alliance
from clsc_desktop.analysis.allies.game_tables import coalitions
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.splits import SOURCES, show_sources
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import card, column, panel, row, scrolling
from clsc_desktop.ui.widgets.widgets import Label, button

_ACCEPT = "Accept the agreement"
_CHART_HEIGHT = 210


class AgreementTab(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._navigation = workspace.document, navigation
        self.verdict, self.basis, self.cautions = Label("", "heading"), Label("", "muted"), Label()
        self.table, self.partners = FrameView("Alone and together"), FrameView("Partners")
        self.payments = Label()
        self._payments = card(Label("Who pays whom", "heading"), self.payments, None)
        self.sources = {part: StackedBars(title) for part, title in SOURCES.items()}
        self._charts = panel(row(*((chart, 1) for chart in self.sources.values())))
        self._charts.setMinimumHeight(_CHART_HEIGHT)
        tip = "Makes the joint plan the project's, with its payments"
        self.accept = button(_ACCEPT, self._accept, "primary", tip)
        tip = "A PDF and a workbook for each, with nothing of the others' figures"
        self.reports = button("Reports for each company…", self._export, tip=tip)
        self.open_plan = button("Open the joint plan", self._open)
        self._tools = panel(row(None, self.open_plan, self.reports, self.accept))
        figures = column(self.table, self.partners, None)
        story = column(
            self.verdict, self.basis, self.cautions, row((figures, 3), (self._payments, 2)),
            (self._charts, 1000), None,
        )  # fmt: skip
        self.setLayout(column((scrolling(story), 1), self._tools))

    def present(self, alliance: Alliance, is_busy: bool) -> None:
        agreement = alliance.agreement
        self.verdict.setText(alliance.verdict())
        self.basis.say(" ".join(alliance.basis()))
        self.cautions.say(" ".join(alliance.cautions()), "warning")
        self.table.present(agreement.companies() if agreement else coalitions(alliance))
        self.table.setFixedHeight(self.table.whole_height)
        least, most = alliance.saving_range
        self._charts.setVisible(least > 0 or most < 0)
        for part, chart in self.sources.items():
            chart.setVisible(bool(alliance.saving_by(part)))
            show_sources(chart, alliance, part)
        for part_of_it in (self._payments, self._tools, self.partners):
            part_of_it.setVisible(agreement is not None)
        if agreement:
            self._offer(agreement, alliance.holds_for(self._document.tables) and not is_busy)

    def _offer(self, agreement: Agreement, is_current: bool) -> None:
        self.payments.setText("\n".join(agreement.terms()))
        partners = agreement.partners()
        paid = partners[partners["Receives"] > 0]  # The others keep their profit, as alone.
        self.partners.setVisible(bool(len(paid)))
        self.partners.present(paid)
        self.partners.setFixedHeight(self.partners.whole_height)
        is_accepted = agreement.is_in_force_in(self._document.project.accepted)
        self.accept.setEnabled(is_current and not is_accepted)
        self.accept.setText("Accepted" if is_accepted else _ACCEPT)
        self.reports.setEnabled(is_current)

    @property
    def _agreement(self) -> Agreement | None:
        alliance = self._document.project.alliance
        return alliance.agreement if alliance else None

    def _open(self) -> None:
        if agreement := self._agreement:
            self._navigation.show_result(agreement.plan)

    def _accept(self) -> None:
        if agreement := self._agreement:
            self._document.accept(agreement.plan, _ACCEPT)

    def _export(self) -> None:
        if agreement := self._agreement:
            self._document.show(agreement.plan)
            self._navigation.run("export_for_each")
