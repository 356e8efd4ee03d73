"""The page Today, the bridge on Results, and both in the reports."""

import openpyxl
import pytest
from PySide6.QtWidgets import QPushButton

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.ui.pages.today import STOCK
from tests.support.histories import CROSSED, with_known_rates
from tests.support.networks import depots, line, shipped, two_warehouses
from tests.support.pdf import page_titled, pages_of


def test_without_history_the_page_says_how_to_get_one(user):
    page = user.load(line(), "Today")
    assert "Import a year's shipments" in page.empty.advice.text() and not page.run.isVisible()
    user.click("Go to History")
    assert user.window.page("Network").isVisible()


def test_fitting_the_rates_is_one_undo_step_and_works_the_page_out_again(user):
    page = user.load(tables := with_known_rates(1, {"Van": (12, 0.09)}), "Today")
    user.click("Work it out")
    assert (
        "% more" in page.verdict.text()
        and "12 for each t and 0.09 for each t·km" in page.on_the_fit.text()
    )
    assert page.charts["By distance"].bars and not page.tabs.isTabVisible(STOCK)
    user.click("Fit the rates")
    ((_, van),) = user.document.tables.records(schema.VEHICLES)
    assert (van["cost_per_ton"], van["cost_per_ton_km"]) == pytest.approx((12, 0.09))
    assert page.verdict.text().endswith("the same.") and not page.fit.isVisible()
    user.run("undo")
    assert user.document.tables == tables and page.stale.isVisible()


def test_a_change_of_stock_has_a_tab_of_its_own(user):
    history = [shipped("Works", "North", 13), shipped("North", "Shop", 10)]
    page = user.load(depots(History=history), "Today")
    user.click("Work it out")
    assert page.tabs.currentIndex() == STOCK and page.stock.frame.rows[0][-1] == pytest.approx(3)


def test_the_bridge_is_on_results_and_in_both_reports(user, tmp_path):
    user.load(two_warehouses(History=CROSSED), "Today")
    user.click("Work it out")
    user.run("solve")
    overview = user.window.page("Results").overview
    user.until(overview.bridge.isVisible)
    assert [step.end for step in overview.bridge.steps] == [162, 110, 90, 90]
    user.run("export_excel", tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert [row[1] for row in book["From today"].values][1:] == [162, -52, -20, 90]
    assert list(book["Today by origin"].values)[1][:4] == ("South", 14, 64, 58)
    user.run("export_pdf", tmp_path / "report.pdf")
    assert "Better routing saves 52" in pages_of(tmp_path / "report.pdf")[0]
    assert "You paid 94 of freight" in page_titled(tmp_path / "report.pdf", "Today")


def test_a_report_right_after_a_solve_waits_for_the_saving(user, tmp_path):
    user.load(two_warehouses(History=CROSSED))
    user.document.show(api.solve(user.document.tables))  # Results is hidden, and asks for nothing.
    user.run("export_excel", tmp_path / "report.xlsx")
    assert "From today" in openpyxl.load_workbook(tmp_path / "report.xlsx")


def test_todays_shipments_can_be_looked_at_but_not_accepted(user):
    user.load(two_warehouses(History=CROSSED), "Today")
    user.click("Work it out")
    user.click("Open on Results")
    user.open_every_tab()
    user.wait()
    page = user.window.page("Results")
    assert page.title.text() == "Today" and user.document.shown.score == 162
    assert not any(b.isVisible() and b.text() == "Accept" for b in page.findChildren(QPushButton))
    assert not user.document.project.baselines and user.document.shown_plan is None
    user.run("solve")
    user.go("Today")
    user.click("Open on Results")
    user.click("Back to the plan")
    assert page.title.text() == "Results" and user.document.shown.score == 90
