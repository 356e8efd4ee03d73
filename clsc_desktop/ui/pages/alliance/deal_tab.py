"""The deal: the gain of the joint plan, each actor's money, and who pays whom."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.allies.deal import BY_WEIGHT, EQUAL, Deal
from clsc_desktop.analysis.reporting.remarks import payments_in_words
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.navigation import COMPROMISE, Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets.layouts import card, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.widgets import Choice, Label, button, tile

_CHEAPEST, _ACCEPTED = "cheapest", "accepted"


class DealTab(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._researcher = workspace.document, workspace.researcher
        self._worker, self._navigation = workspace.planner.worker, navigation
        self.verdict, self.cautions = Label("", "heading"), Label()
        self.start = Choice("Starting plan", self._restart, letters=18)
        self.shares = Choice("Shares", self._reshare)
        self.shares.fill([("by weight", BY_WEIGHT), ("equally", EQUAL)])
        tip = "By weight, each chain gets as much as all partners together."
        self.shares.setToolTip(formats.tooltip(tip))
        self._open = button("Open the joint plan", self._open_joint)
        self.accept = button("Accept with its payments", self._accept, "primary")
        self.remedy = button("", self._start_elsewhere)
        self._tiles, self.table = row(), FrameView("Each actor's money")
        self.payments, self.ground = Label(), Label()
        words = column(
            Label("Who pays whom", "heading"),
            self.payments,
            Label("What changes on the ground", "heading"),
            self.ground,
            None,
        )
        side_by_side = row((self.table, 5), (card(scrolling(words)), 3))
        self._details = panel(column(self._tiles, (side_by_side, 1)))
        start = Label("Start from", wrap=False), self.start
        shares = Label("and share the gain", wrap=False), self.shares
        tools = row(*start, *shares, None, self._open, self.accept)
        cautions = row((self.cautions, 1000), self.remedy, None)
        self.setLayout(column(self.verdict, cautions, tools, (self._details, 1000), None))

    def present(self, deal: Deal) -> None:
        is_busy = self._worker.is_busy
        self.verdict.setText(deal.verdict())
        self.cautions.say(" ".join(deal.cautions(self._document.project.alliance)), "warning")
        self._offer_choices(deal, is_busy)
        is_idle = deal.has_plans and not deal.gain and self.start.currentData() == _CHEAPEST
        self.remedy.setVisible(bool(deal.losers) or (is_idle and self._has_a_better_start()))
        self.remedy.setEnabled(not is_busy)
        other = f"Start from {self.start.itemText(1)}"
        self.remedy.setText(other if self._has_a_better_start() else "Go to Compromise")
        is_current = not self._document.is_stale(deal.start)
        accepted = self._document.project.accepted
        is_accepted = accepted is not None and deal.is_in_force_in(accepted)
        self.accept.setEnabled(deal.gain > 0 and is_current and not is_accepted)
        self.accept.setText("Accepted" if is_accepted else "Accept with its payments")
        self._open.setEnabled(deal.has_plans)
        self._details.setVisible(deal.gain > 0)
        if not deal.gain:
            return
        currency = deal.start.network.settings.currency
        figures = {
            "Net cost of the starting plan": deal.start.audited.net_cost,
            "Net cost of the joint plan": deal.joint.audited.net_cost,
            "Gain": deal.gain,
        }
        tiles = [(tile(formats.money(n, currency), label), 1) for label, n in figures.items()]
        refill(self._tiles, tiles)
        self.table.present(deal.standings())
        self.payments.setText("\n".join(payments_in_words(deal.agreed)) or "Nobody needs to.")
        self.ground.setText("\n".join(deal.on_the_ground()))

    def strike(self) -> None:
        is_from_accepted = self.start.currentData() == _ACCEPTED
        self._researcher.strike_deal(self._researcher.own_start if is_from_accepted else None)

    def _offer_choices(self, deal: Deal, is_busy: bool) -> None:
        is_from_accepted = deal.start.options.method != _CHEAPEST
        starts: list[tuple[str, str | None]] = [("the cheapest plan", _CHEAPEST)]
        accepted = self._researcher.own_start
        is_from_accepted |= deal.start == accepted
        if accepted or is_from_accepted:
            start = deal.start if is_from_accepted else accepted
            is_still = start == self._document.project.accepted
            starts.append(("the accepted plan" if is_still else "the earlier plan", _ACCEPTED))
        self.start.setEnabled(not is_busy and len(starts) > 1)
        self.shares.pick_quietly(deal.shares)
        if not is_busy:
            self.start.fill(starts)
            self.start.pick_quietly(_ACCEPTED if is_from_accepted else _CHEAPEST)

    def _has_a_better_start(self) -> bool:
        accepted = self._researcher.own_start
        return accepted is not None and all(
            accepted.audited.accounts[name].money > -accepted.network.magnitudes.money
            for name in accepted.network.followers
        )

    def _start_elsewhere(self) -> None:
        if self._has_a_better_start():
            self.start.pick(_ACCEPTED)
        else:
            self._navigation.show_page(COMPROMISE)

    def _restart(self) -> None:
        if self._navigation.can_solve():
            self.strike()

    def _reshare(self) -> None:
        if deal := self._document.project.deal:
            self._document.record(deal=replace(deal, shares=self.shares.currentData()))

    def _open_joint(self) -> None:
        if deal := self._document.project.deal:
            self._navigation.show_result(deal.agreed)

    def _accept(self) -> None:
        if deal := self._document.project.deal:
            self._document.accept(deal.agreed, "Accept the deal")
