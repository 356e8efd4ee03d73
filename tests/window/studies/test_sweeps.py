"""What the sliders and sweeps say of the sites, and that no sweep is lost."""

from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QPointF

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.storage.exporting.report import export_report
from clsc_desktop.storage.project_file import open_project, save_project
from clsc_desktop.ui.pages.what_if.page import SENSITIVITY
from tests.support.networks import depots, two_warehouses
from tests.support.pdf import pages_of
from tests.support.samples import sample


@pytest.fixture
def page(user):
    rows = [{"site": "North", "capacity": 11, "fixed_cost": 5}, {"site": "South", "fixed_cost": 5}]
    user.load(depots(Facilities=rows))
    user.run("solve")
    return user.go("What-if")


def settle(user):
    user.until(lambda: user.workspace.what_if.is_settled)
    user.wait()


def sweep(user, page, lever):
    page.views.setCurrentIndex(SENSITIVITY)
    page.sensitivity.lever.pick(lever)
    user.click("Run")
    return user.document.project.curves[-1]


def test_the_headline_names_a_change_of_sites_and_the_switch_keeps_them(user, page):
    page.levers.sliders["demand"].box.setValue(1.5)
    settle(user)
    assert page.summary.text() == (
        "Total cost changes by +28. That plan has other sites: it adds South. "
        "Keeping the sites would leave 4 t of the demand unmet."
    )
    user.click("Keep these sites")
    settle(user)
    assert page.badge.text() == "No plan exists with these sites"
    assert not page.levers.sliders["open_count:depot"].isEnabled()
    page.levers.sliders["demand"].box.setValue(1.1)
    settle(user)
    assert page.summary.text() == "Total cost changes by +3. The sites are kept."


def test_a_sweep_with_the_sites_kept_stands_beside_the_free_one(user, page):
    free = sweep(user, page, "demand")
    assert "At 1.2 it adds South" in page.sensitivity.verdict.text()
    user.click("Keep these sites")
    kept = sweep(user, page, "demand")
    assert user.document.project.curves == (free, kept)
    assert page.sensitivity.curve.marked("No plan exists") == [1.2, 1.3, 1.4, 1.5]
    assert "with the sites kept" in page.sensitivity.curve.title
    user.click("Keep these sites")
    assert page.sensitivity.curve.marked("No plan exists") == []


def test_a_flat_curve_is_drawn_flat(user, page):
    sweep(user, page, "max_open:depot")
    low, high = page.sensitivity.curve.plot.viewRange()[1]
    assert low < 34.7 and high > 35.3


@pytest.mark.parametrize(
    ("ending", "is_stale"),
    [
        ("stop", True),
        ("failure", False),
        sample("stop", False, is_usual=False),
        sample("failure", True, is_usual=False),
    ],
)
def test_a_run_that_is_stopped_or_fails_leaves_the_saved_sweep(user, page, ending, is_stale):
    saved, worker = sweep(user, page, "demand"), user.workspace.planner.worker
    if is_stale:
        user.document.edit("Edit", tables=user.document.tables.with_setting("min_shipment", 1.0))
        user.run("solve")
        user.go("What-if")
    worker.process.close()  # So that no point is in before it ends.
    if ending == "stop":
        user.click("Run", wait=False)
        user.click("Stop", within=page)
    else:
        worker.scheduler = "tcp://127.0.0.1:port"
        user.click("Run", "OK")
    (curve,) = user.document.project.curves
    assert [one.score for one in curve.results] == [one.score for one in saved.results]
    assert page.sensitivity.curve.isVisible()


def test_a_stopped_run_adds_its_points_to_those_of_the_last(user, page):
    whole = sweep(user, page, "demand")
    first, second = (
        replace(
            whole, results=tuple(r if n % 2 == odd else None for n, r in enumerate(whole.results))
        )
        for odd in (0, 1)
    )
    assert second.over(first) == whole
    assert "Of its 11 points, 5 remain unsolved." in first.verdict()


def test_a_sweep_stays_in_the_window_and_the_report_and_is_marked_stale(user, page, tmp_path):
    curve, document = sweep(user, page, "freight"), user.document
    assert page.sensitivity.stale.text() == ""
    document.choose(method="joint")
    user.run("solve")
    save_project(document.project, tmp_path / "work.clsc")
    document.load(open_project(tmp_path / "work.clsc"), "Work", None)
    user.go("What-if")
    assert page.sensitivity.curve.isVisible() and page.sensitivity.lever.currentData() == "freight"
    assert "starts from an earlier plan" in page.sensitivity.stale.text()

    more = {(0, schema.DEMAND.index("demand")): 9.0}
    document.edit("Edit", tables=editing.with_cells(document.tables, schema.DEMAND, more))
    assert "other data" in page.sensitivity.stale.text()
    user.run("solve")
    export_report(Contents.of(document.shown, document.project), tmp_path / "report.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "report.xlsx")["Sweeps"].values
    assert [row[1] for row in rows] == list(curve.values) and "other data" in rows[0][-1]


def test_a_sweep_over_the_number_of_depots_names_them(user, tmp_path):
    wanted = [{"customer": name, "demand": 10, "price": 50} for name in ("Ash", "Elm")]
    user.load(two_warehouses(Demand=wanted))
    user.run("solve")
    page = user.go("What-if")
    table = sweep(user, page, "open_count:depot").sheets()["Sweeps"].dropna(subset="Cost")
    assert table[["Value", "Cost", "Open sites"]].to_numpy().tolist() == [
        [1, 90, "North"], [2, 110, "North and South"],
    ]  # fmt: skip
    chart = page.sensitivity.curve
    assert "Open: North and South" in chart.text_at(chart.plot.vb.mapViewToScene(QPointF(2, 100)))
    assert "This plan" in chart.legend
    user.run("export_pdf", tmp_path / "a.pdf")
    assert "North and South" in next(t for t in pages_of(tmp_path / "a.pdf") if "Sensitivity" in t)
