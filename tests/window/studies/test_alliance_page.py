"""The Alliance page and the frontier, from the button to the reports."""

import openpyxl
import pytest
from PySide6.QtCore import Qt

from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.ui.pages.alliance.page import COALITIONS, DEAL
from clsc_desktop.ui.pages.what_if.page import FRONTIER
from tests.support.allies import allies
from tests.support.networks import case, line
from tests.support.pdf import page_titled, pages_of


def test_from_the_button_to_the_accepted_deal_the_project_and_the_reports(user, tmp_path):
    page = user.load(case("allied-1"), "Alliance")
    user.click("Work it out")
    worth, project = page.worth, user.document.project
    assert worth.verdict.text().startswith("Together the chains save 9")
    assert worth.triangle.isVisible() and len(worth.triangle.marks) == 3
    user.click("Nucleolus")
    shown = [row[2] for row in worth.table.frame.rows]
    assert shown == [*project.alliance.shares["nucleolus"].values(), project.alliance.together]
    page.tabs.setCurrentIndex(COALITIONS)
    assert len(page.coalitions.frame.rows) == 7

    page.tabs.setCurrentIndex(DEAL)
    assert page.deal.verdict.text().startswith("The joint plan gains")
    page.deal.shares.pick("equal")
    assert len({round(row[-1]) for row in page.deal.table.frame.rows}) == 1
    user.click("Accept with its payments")
    deal = user.document.project.deal
    assert user.document.project.accepted.payments == deal.payments != ()
    user.click("Open the joint plan")
    payer, receiver, _ = deal.payments[0]
    assert f"{payer} pays {receiver} " in user.window.page("Results").overview.notes.text()

    user.run("save", tmp_path / "allies.clsc")
    assert open_project(tmp_path / "allies.clsc") == user.document.project
    user.run("export_excel", tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert [row[:2] for row in book["Payments"].values][1] == (payer, receiver)
    assert [row[0] for row in book["Alliance"].values] == ["Chain", "SC1", "SC2", "SC3"]
    user.run("export_pdf", tmp_path / "with.pdf")
    paid = f"{payer} pays {receiver} {deal.payments[0].amount:,.0f}"
    for title in ("The deal", f"{payer} (", f"{receiver} ("):
        assert paid in page_titled(tmp_path / "with.pdf", title)
    worth_page = page_titled(tmp_path / "with.pdf", "What the alliance is worth")
    assert all(f"{cost:,.0f}" in worth_page for cost in shown)

    user.document.edit("Change", tables=user.document.tables.with_setting("carbon_price", 9.0))
    user.go("Alliance")
    assert page.stale.isVisible() and not page.deal.accept.isEnabled()
    assert user.document.project.studies_on(user.document.tables).present == []


def deal_from_the_best_of_c1(user):
    user.document.choose(method="best", actor="C1")
    user.run("solve")
    user.click("Accept")
    page = user.go("Alliance")
    page.tabs.setCurrentIndex(DEAL)
    user.click("Work it out")
    page.deal.start.pick("accepted")
    user.wait()
    return page


def test_the_deal_can_start_from_the_accepted_compromise(user):
    user.load(allies([1, 1]))
    page = deal_from_the_best_of_c1(user)
    assert user.document.project.deal.start == user.document.project.accepted
    assert page.deal.start.currentText() == "the accepted plan"


def test_stop_keeps_the_coalitions_so_far(user):
    page = user.load(allies([9] * 8), "Alliance")
    user.click("Work it out", wait=False)
    user.until(lambda: user.document.project.alliance and user.document.project.alliance.saving)
    user.click("Stop", within=page)
    assert not user.document.project.alliance.is_finished
    assert page.worth.verdict.text().startswith("Together the chains save 210")
    assert "of 255 coalitions are solved" in page.worth.cautions.text()


def test_with_one_chain_the_page_says_what_would_make_it_apply(user):
    page = user.load(line(), "Alliance")
    assert page.empty.heading.text() == "There is only one chain"


def test_the_frontier_marks_the_accepted_plan_and_a_click_opens_a_point(user):
    user.load(case("allied-1"))
    user.run("least_cost")
    user.click("Accept")
    page = user.go("What-if")
    page.views.setCurrentIndex(FRONTIER)
    panel = page.frontier
    assert (panel.first.currentData(), panel.second.currentData()) == ("joint", "co2")
    panel.points.setValue(3)
    user.click("Run", within=panel)
    frontier, chart = user.document.project.frontier, panel.chart
    assert "Accepted plan" in chart.legend
    assert [row[3] for row in panel.table.frame.rows[1:]] == pytest.approx(frontier.prices)
    spot = chart.mapFromScene(chart.plot.vb.mapViewToScene(chart.spot_of(frontier.points[1])))
    user.qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert user.document.shown is frontier.points[1]
    assert "with CO₂ at" in user.window.page("Results").subtitle.text()


def test_a_what_if_that_is_applied_says_that_the_payments_have_lapsed(user):
    user.load(allies([1, 1]), "Alliance").tabs.setCurrentIndex(DEAL)
    user.click("Work it out")
    user.click("Accept with its payments")
    chosen, what_if = user.document.options, user.workspace.what_if
    user.go("What-if")
    what_if.move("demand", 1.2)
    user.until(lambda: what_if.is_settled)
    user.click("Apply to the network")
    assert "earlier deal do not hold" in user.document.project.accepted.notes[0]
    assert (user.document.options, user.workspace.researcher.accepted_start) == (chosen, None)


def test_an_accepted_deal_survives_working_it_out_again_and_is_not_dropped_unasked(user, tmp_path):
    user.load(with_range(allies([1, 1]), "demand", 0.2))
    page = deal_from_the_best_of_c1(user)
    user.click("Accept with its payments")
    agreed = user.document.project.accepted
    user.click("Work it out")
    assert user.document.project.deal.is_in_force_in(agreed)
    assert page.deal.accept.text() == "Accepted"

    risk = user.go("Risk")
    risk.futures.setValue(10)
    user.click("Run the stress test")
    assert "before the deal's payments" in risk.findings.cautions.text()
    risk.findings.table.selectRow(2)
    user.click("Accept", "Cancel")
    assert user.document.project.accepted is agreed
    user.click("Accept", "Accept")
    assert not user.document.project.accepted.payments
    user.go("Alliance")
    user.click("Work it out")
    deal = user.document.project.deal
    assert deal.gain and (deal.start.options.method, deal.start.options.confidence) == (
        "best",
        0.75,
    )
    user.document.undo_stack.undo()
    assert user.document.shown is agreed

    user.run("export_pdf", tmp_path / "report.pdf")
    after = sum(agreed.money_after_payments[chain] for chain in ("C1", "C2"))
    assert f"{after:.1f}" in pages_of(tmp_path / "report.pdf")[0].split("After the deal's")[0]
    assert "its cost before payments is between" in page_titled(tmp_path / "report.pdf", "C1 (")
