"""The Alliance page and the frontier, from the button to the reports."""

import openpyxl
import pytest
from PySide6.QtCore import Qt

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.ui.pages.alliance.page import AGREEMENT, DEAL, RULES
from clsc_desktop.ui.pages.what_if.page import FRONTIER
from tests.support.allies import allies, hosts
from tests.support.networks import CASES, case, line
from tests.support.pdf import page_titled, pages_of

# A compromise sends goods through the hub, only so that its owner earns.
WASTEFUL = allies([1, 1], rent=0, fee=4, unit_cost=2)


def test_from_the_button_to_the_accepted_agreement_the_project_and_the_reports(user, tmp_path):
    page = user.load(allies([2, 9, 9]), "Alliance")
    assert not page.tabs.isVisible()
    user.click("Work it out")
    story = page.agreement
    assert story.verdict.text() == "Together you save 50. C1, C2 and C3 share Hub."
    assert not page.tabs.isTabVisible(DEAL) and story.partners.isVisible()
    page.tabs.setCurrentIndex(RULES)
    assert page.rules.triangle.isVisible() and len(page.rules.triangle.marks) == 3
    assert len(page.rules.coalitions.frame.rows) == 7 and page.rules.rules["shapley"].isChecked()
    user.click("Equal saving")
    page.tabs.setCurrentIndex(AGREEMENT)
    assert [row[4] for row in story.table.frame.rows] == pytest.approx([7.5, 11.25, 11.25, 30])
    chosen = user.document.options
    user.click("Accept the agreement")
    agreement = user.document.project.alliance.agreement
    assert (user.document.project.accepted, user.document.options) == (agreement.plan, chosen)
    user.click("Work it out")
    assert story.accept.text() == "Accepted" and not page.tabs.isTabVisible(DEAL)
    user.click("Open the joint plan")
    assert "C1 pays Landlord 7.5 towards" in user.window.page("Results").overview.notes.text()

    user.run("save", tmp_path / "allies.clsc")
    assert open_project(tmp_path / "allies.clsc") == user.document.project
    user.run("export_excel", tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert list(book["Payments of the agreement"].values)[1][:4] == ("C1", "Landlord", 7.5, 0.75)
    user.run("export_pdf", tmp_path / "with.pdf")
    for title in ("The agreement", "C1 (", "Landlord ("):
        assert "C1 pays Landlord 7.5" in page_titled(tmp_path / "with.pdf", title)

    user.document.edit("Change", tables=user.document.tables.with_setting("carbon_price", 9.0))
    user.go("Alliance")
    assert page.stale.isVisible() and not story.reports.isEnabled()
    assert user.document.project.studies_on(user.document.tables).present == []


def test_each_company_gets_a_pdf_and_a_workbook_and_none_is_replaced_unasked(user, tmp_path):
    user.load(editing.renamed(hosts(), "chain", "B", "B/C"), "Alliance")
    user.click("Work it out")
    (folder := tmp_path / "reports").mkdir()
    user.click("Reports for each company", folder)
    names = {f"Report for {name}{end}" for name in ("A", "B_C") for end in (".pdf", ".xlsx")}
    assert {path.name for path in folder.iterdir()} == names
    assert "B/C is 70 better off than alone" in pages_of(folder / "Report for B_C.pdf")[0]
    (folder / "Report for A.xlsx").write_text("Mine")
    user.click("Reports for each company", folder, "Cancel")
    assert (folder / "Report for A.xlsx").read_text() == "Mine"


def test_an_alliance_of_the_last_release_opens_and_says_that_it_proposes_nothing(user):
    user.window.files.open(CASES.parent / "samples" / "project-2-allies.clsc")
    user.wait()
    story = user.go("Alliance").agreement
    assert "An earlier version worked these figures out" in story.cautions.text()
    assert not story.accept.isVisible() and len(story.table.frame.rows) == 7
    assert user.window.page("Alliance").tabs.isTabVisible(DEAL), "its saved deal"


def deal_from_a_compromise(user, *answers):
    user.document.choose(method="maxmin")
    user.run("solve")
    user.click("Accept")
    page = user.go("Alliance")
    page.tabs.setCurrentIndex(DEAL)
    user.click("Work it out", *answers)
    return page


def test_the_deal_appears_with_an_accepted_compromise_and_starts_from_it(user, tmp_path):
    page = user.load(WASTEFUL, "Alliance")
    user.run("least_cost")
    user.click("Accept")
    assert not user.go("Alliance").tabs.isTabVisible(DEAL)
    deal_from_a_compromise(user)
    assert user.document.project.deal.start == user.document.project.accepted
    assert "against the compromise (Lift the lowest)" in page.deal.verdict.text()
    page.deal.shares.pick("equal")
    assert len({round(row[-1]) for row in page.deal.table.frame.rows}) == 1
    user.click("Accept with its payments")
    payer, receiver, _ = user.document.project.accepted.payments[0]
    user.run("export_pdf", tmp_path / "with.pdf")
    for title in ("The deal", f"{payer} (", f"{receiver} ("):
        assert f"{payer} pays {receiver}" in page_titled(tmp_path / "with.pdf", title)


def test_a_suppliers_sales_are_no_gain_until_its_cost_is_known(user):
    user.load(line())
    deal_from_a_compromise(user, "Type the cost")
    assert user.document.project.deal is None and "goods of Mine" in user.messages[-1]
    accepted = user.document.project.accepted
    user.go("Alliance")
    user.click("Work it out", "Take the price")
    deal = user.document.project.deal
    assert next(user.document.tables.records(schema.OFFERS))[1]["unit_cost"] == 4
    assert deal.start.plan == accepted.plan and deal.holds_for(user.document.tables)
    assert deal.start.figures.accounts["Suppliers"].money == 0


def test_stop_keeps_the_coalitions_so_far(user):
    page = user.load(allies([9] * 8), "Alliance")
    user.click("Work it out", wait=False)
    user.until(lambda: user.document.project.alliance and user.document.project.alliance.saving)
    user.click("Stop", within=page)
    assert not user.document.project.alliance.is_finished
    assert page.agreement.verdict.text() == "Together you save 210."
    assert "of 255 coalitions are solved" in page.agreement.cautions.text()


def test_with_one_chain_the_page_says_what_would_make_it_apply(user):
    page = user.load(line(), "Alliance")
    assert page.empty.heading.text() == "There is only one company"
    assert page.add_company.isVisible() and not page.run.isVisible()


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
    user.load(hosts(), "Alliance")
    user.click("Work it out")
    user.click("Accept the agreement")
    chosen, what_if = user.document.options, user.workspace.what_if
    user.go("What-if")
    what_if.move("demand", 1.2)
    user.until(lambda: what_if.is_settled)
    user.click("Apply to the network")
    assert "earlier payments do not hold" in user.document.project.accepted.notes[0]
    assert (user.document.options, user.workspace.researcher.compromise) == (chosen, None)


def test_an_accepted_deal_survives_working_it_out_again_and_is_not_dropped_unasked(user, tmp_path):
    user.load(with_range(WASTEFUL, "demand", 0.2))
    page = deal_from_a_compromise(user)
    user.click("Accept with its payments")
    agreed = user.document.project.accepted
    user.click("Work it out")
    assert user.document.project.deal.is_in_force_in(agreed)
    assert page.deal.accept.text() == "Accepted"

    risk = user.go("Risk")
    risk.futures.setValue(10)
    user.click("Run the stress test")
    assert "before the payments" in risk.findings.cautions.text()
    risk.findings.table.selectRow(2)
    user.click("Accept", "Cancel")
    assert user.document.project.accepted is agreed
    user.click("Accept", "Accept")
    assert not user.document.project.accepted.payments
    assert user.workspace.researcher.compromise is None, (
        "nobody has accepted one at that confidence"
    )
    user.document.undo_stack.undo()
    assert user.document.shown is agreed

    user.run("export_pdf", tmp_path / "report.pdf")
    after = sum(agreed.money_after_payments[chain] for chain in ("C1", "C2"))
    assert f"{after:.1f}" in pages_of(tmp_path / "report.pdf")[0].split("After the payments")[0]
    assert "its cost before payments is between" in page_titled(tmp_path / "report.pdf", "C1 (")
