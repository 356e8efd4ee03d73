"""The Risk page, from the first range to the accepted candidate and the reports."""

import openpyxl
import pytest
from PySide6.QtWidgets import QLabel

from clsc_desktop.domain.tables import schema
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.ui.pages.risk.page import RANGES
from tests.support.pdf import page_titled, pages_of
from tests.support.uncertain import two_plants


def test_from_a_range_to_the_accepted_candidate_and_the_reports(user, tmp_path):
    user.load(two_plants(ends=None))
    user.run("solve")
    user.click("Accept")
    accepted, page = user.document.project.accepted, user.go("Risk")
    assert not page.ranges.confidence.isVisible()
    user.click("Run the stress test")
    assert "every future is the plan itself" in page.empty.advice.text()
    user.click("Give a range")
    page.ranges.percent.setValue(30)
    user.click("Give this range")
    assert user.document.tables[schema.UNCERTAINTY] == (("demand", 0.7, 1.3),)
    assert [one.triangle for one in page.ranges.chart.ranges] == [(0.7, 1, 1.3)]
    assert not user.document.is_stale(accepted)

    page.futures.setValue(90)
    user.click("Run the stress test")
    findings = page.findings
    assert findings.verdict.text().startswith("These sites cannot serve 20 of 90 futures, for lack")
    assert "Opening New too serves them all" in findings.verdict.text()
    assert findings.accept.text() == "Accepted"
    findings.table.selectRow(3)
    user.click("Accept")
    assert (
        user.document.project.accepted.options.confidence == user.document.options.confidence == 1
    )
    assert 'accepted "Confidence 1"' in findings.since.text()
    user.click("Open")
    assert user.window.page("Results").badge.text().startswith("Proved")
    tiles = user.window.page("Results").overview.tiles
    assert [
        [label.text() for label in tiles.itemAt(at).widget().findChildren(QLabel)] for at in (0, 1)
    ] == [["270", "Total cost, at the likely figures"], ["305", "At the planned-for figures"]]
    means = [spot.y() for spot in findings.scatter.spots.values()]
    assert means == [line[2] for line in findings.table.frame.rows]
    assert means == [spread.mean for _, spread, _ in findings.money.rows]
    assert means[3] - means[0] == pytest.approx(20)

    user.run("save", tmp_path / "risk.clsc")
    assert open_project(tmp_path / "risk.clsc") == user.document.project
    user.run("export_excel", tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert 'is the candidate "Confidence 1"' in book["Findings"]["B2"].value
    assert [cell.value for cell in book["Summary"][6]][:2] == [
        "Total cost, at the likely figures",
        pytest.approx(270),
    ]
    assert book["Risk causes"]["C2"].value == 20
    user.run("export_pdf", tmp_path / "report.pdf")
    assert "these sites serve 90 of 90 futures" in pages_of(tmp_path / "report.pdf")[0]
    assert "cannot serve 20 of 90" in page_titled(tmp_path / "report.pdf", "If the forecast")

    user.go("Risk").tabs.setCurrentIndex(RANGES)
    page.ranges.percent.setValue(10)
    user.click("Give this range")
    page.tabs.setCurrentIndex(1)
    assert (
        page.stale.isVisible()
        and user.document.project.studies_on(user.document.tables).risk is None
    )
    user.run("undo")
    assert not page.stale.isVisible()


def test_rows_get_ranges_of_their_own_and_undo_takes_them_back(user):
    page = user.load(two_plants(ends=None))
    page.show_table("Demand")
    page.editor.list.selectRow(0)
    user.answers.append(25.0)
    next(a for a in page.editor.list.actions() if "ran&ge" in a.text()).trigger()
    _, first = next(user.document.tables.records(schema.DEMAND))
    assert (first["demand_low"], first["demand_high"]) == (75, 125)
    assert not page.editor.list.isColumnHidden(schema.DEMAND.index("demand_low"))
    user.run("undo")
    ranges = user.go("Risk").ranges
    ranges.input.pick("each demand")
    user.click("Give this range")
    _, first = next(user.document.tables.records(schema.DEMAND))
    assert (first["demand_low"], first["demand_high"]) == (85, 115)


def test_one_confidence_holds_in_the_wizard_a_solve_and_a_what_if(user):
    control = user.load(two_plants(), "Risk").ranges.confidence
    user.click("Plan with a confidence")
    control.slider.box.setValue(1)
    assert "20.0 % more demand" in control.sentence.text()
    wizard = user.go("Compromise")
    wizard.steps.setCurrentIndex(3)
    assert wizard.method.confidence.slider.box.value() == 1
    user.run("solve")
    assert user.document.shown.score == pytest.approx(320)
    user.go("What-if").levers.sliders["demand"].box.setValue(0.5)
    user.until(lambda: user.workspace.what_if.is_settled)
    user.click("Apply to the network")
    tables, accepted = user.document.tables, user.document.project.accepted
    assert tables == two_plants(ends=(40, 70)).with_rows(schema.DEMAND, tables[schema.DEMAND])
    assert (accepted.score, user.document.is_stale(accepted)) == (pytest.approx(170), False)


def test_stop_keeps_the_futures_so_far(user):
    page = user.load(two_plants(), "Risk")
    page.futures.setValue(2000)
    user.click("Run the stress test", wait=False)
    user.until(page.findings.isVisible)
    user.click("Stop", within=page)
    assert 0 < user.document.project.risk.plans[0].tested < 2000
    assert "stopped" in page.findings.cautions.text()
