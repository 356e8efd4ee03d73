"""The deal: the gain of the joint plan, each actor's money, and who pays whom."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from clsc_desktop.analysis.allies.deal import BY_WEIGHT, EQUAL, Deal, suppliers_without_costs
from clsc_desktop.analysis.allies.payments import payments_in_words
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.ui import formats
from clsc_desktop.ui.navigation import Navigation
from clsc_desktop.ui.tables.frame_view import FrameView
from clsc_desktop.ui.widgets import dialogs
from clsc_desktop.ui.widgets.layouts import card, column, panel, refill, row, scrolling
from clsc_desktop.ui.widgets.widgets import Choice, Label, button, tile

_TAKE_THE_PRICE, _TYPE_IT = "Take the price as the cost", "Type the cost"


class DealTab(QWidget):
    def __init__(self, workspace: Workspace, navigation: Navigation) -> None:
        super().__init__()
        self._document, self._researcher = workspace.document, workspace.researcher
        self._navigation = navigation
        self.verdict, self.cautions = Label("", "heading"), Label()
        self.shares = Choice("Shares", self._reshare)
        self.shares.fill([("by weight", BY_WEIGHT), ("equally", EQUAL)])
        tip = "By weight, each chain gets as much as all partners together."
        self.shares.setToolTip(formats.tooltip(tip))
        self._open = button("Open the joint plan", self._open_joint)
        self.accept = button("Accept with its payments", self._accept, "primary")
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
        tools = row(Label("Share the gain", wrap=False), self.shares, None, self._open, self.accept)
        self.setLayout(column(self.verdict, self.cautions, tools, (self._details, 1000), None))

    def present(self, deal: Deal) -> None:
        self.verdict.setText(deal.verdict())
        self.cautions.say(" ".join(deal.cautions(self._document.project.alliance)), "warning")
        self.shares.pick_quietly(deal.shares)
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
        self.payments.setText(
            "\n".join(payments_in_words(deal.agreed).values()) or "Nobody needs to."
        )
        self.ground.setText("\n".join(deal.on_the_ground()))

    def strike(self) -> None:
        if self._knows_the_suppliers_costs():
            self._researcher.strike_deal()

    def _knows_the_suppliers_costs(self) -> bool:
        tables, offers = self._document.tables, schema.OFFERS
        if not (costless := suppliers_without_costs(tables)):
            return True
        question = (
            f"Offers does not say what the goods of {listed(costless)} cost the supplier itself "
            "(unit_cost), so all of those sales would count as gain.\n\n"
            "If you take the price as the cost, none of them does."
        )
        answer = dialogs.ask(self, "The deal", question, [_TAKE_THE_PRICE, _TYPE_IT])
        rows = [row for own in costless.values() for row in own]
        if answer == _TYPE_IT:
            self._navigation.show_place(Place(offers.name, rows[0], "unit_cost"))
        elif answer == _TAKE_THE_PRICE:
            price, cost = offers.index("price"), offers.index("unit_cost")
            cells = {(row, cost): tables[offers][row][price] for row in rows}
            self._document.edit(answer, tables=editing.with_cells(tables, offers, cells))
        return answer == _TAKE_THE_PRICE

    def _reshare(self) -> None:
        if deal := self._document.project.deal:
            self._document.record(deal=replace(deal, shares=self.shares.currentData()))

    def _open_joint(self) -> None:
        if deal := self._document.project.deal:
            self._navigation.show_result(deal.agreed)

    def _accept(self) -> None:
        if deal := self._document.project.deal:
            self._document.accept(deal.agreed, "Accept the deal")
