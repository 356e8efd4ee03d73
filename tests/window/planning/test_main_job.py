import subprocess
import sys

import openpyxl
import psutil
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.ui.navigation import PAGES
from tests.support.networks import CASES, case, line


def start_an_endless_solve(user):
    user.load(case("varied-1"))
    user.document.choose(method="maxmin", gap=0.0, time_limit=600.0)
    user.click("Solve", wait=False)
    user.until(lambda: user.document.shown and "gap" in user.window.status.progress.text())


def test_from_start_to_an_exported_workbook(user, tmp_path):
    user.click("Import from Excel", CASES / "paper-1.xlsx")
    user.click("Solve")
    page = user.window.page("Results")
    assert page.isVisible() and page.badge.text().startswith("Proved")
    assert page.overview.chart.bars[0].end == pytest.approx(0.6, abs=1e-3)
    user.click("Export to Excel", tmp_path / "report")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "report.xlsx")["Actors"].values
    chain = dict(zip(header, first, strict=True))
    assert chain["Money"] == pytest.approx(user.document.shown.figures.accounts["SC1"].money)
    assert 2.5 < chain["Money"] / chain["Own best"] < 3.5


@pytest.mark.parametrize(
    ("example", "words"),
    [
        ("Which depots to open", "Close Kassel depot."),
        ("Appliance alliance", "Liège depot"),
        ("The paper's network", "SC1 plant 3"),
    ],
)
def test_each_example_solves_and_every_page_follows_the_theme(user, example, words):
    user.click(example)
    assert user.document.problems == ()
    user.run("solve")
    assert user.document.shown.status == "optimal"
    assert words in user.window.page("Results").overview.decision.text()
    assert user.go("Risk").ranges.chart.ranges
    for theme in ("dark", "light") if "depots" in example else ("light",):
        user.run(f"theme {theme}")
        for name in PAGES:
            picture = user.go(name).grab().toImage()
            assert (picture.pixelColor(1, 1).lightness() < 128) == (theme == "dark")


def test_a_dear_plan_comes_with_its_warning_and_a_remedy(user):
    user.load(line())
    user.document.choose(method="guaranteed", delta=0.5)
    page, seen = user.window.page("Results"), []
    user.workspace.planner.helper.state_changed.connect(  # First as the baseline is asked for.
        lambda: seen.append((user.document.project.baselines, page.caution.text.text()))
    )
    user.click("Solve", wait=False)
    user.until(lambda: seen)
    baselines, caution = seen[0]
    assert baselines == ()
    assert caution == "A pays 190 (950 %) above its own best."
    user.wait()
    user.click("Limit it to 10 % and solve again")
    assert user.document.shown.figures.chains_money == pytest.approx(21, abs=0.01)
    assert page.badge.text().startswith("Proved") and not page.caution.isVisible()
    user.run("undo")
    assert user.document.tables == line()


def test_too_high_a_delta_shows_the_nearest_plan_and_files_no_round(user):
    user.load(line())
    user.document.choose(method="guaranteed", delta=0.9)
    user.run("solve")
    page = user.window.page("Results")
    assert page.tabs.isVisible() and "nearest plan" in page.badge.text()
    assert user.document.project.rounds == ()
    user.click("Solve with δ = 0.5")
    assert (user.document.options.delta, user.document.shown.status) == (0.5, "optimal")


def test_one_company_starts_on_the_least_cost_until_it_has_company(user):
    user.load(line(Offers=[{"site": "Mine", "part": "Ore", "price": 4}]))
    panel = user.window.solve_panel
    assert (panel.aim.text(), panel.least_cost.isVisible()) == ("for the least cost", False)
    user.document.choose(time_limit=30.0)
    user.click("Solve")
    assert user.document.shown.figures.chains_money == pytest.approx(20)
    user.document.edit("Owner", tables=editing.with_cells(line(), schema.SITES, {(0, 3): "Orex"}))
    assert panel.aim.text().split() == [
        "for",
        "a",
        "compromise:",
        "Guaranteed",
        "shares,",
        "δ",
        "=",
        "0.6",
    ]
    user.click("Least cost")
    assert (user.document.shown.options.method, user.document.options.method) == (
        "cheapest",
        "guaranteed",
    )


def test_a_new_network_starts_with_a_limit(user):
    user.run("new")
    assert user.document.tables.settings["max_premium"] == 0.1


def test_stop_keeps_the_best_plan(user):
    start_an_endless_solve(user)
    user.click("Stop", wait=False)
    user.until(lambda: user.document.project.rounds)
    assert user.window.page("Results").badge.text().startswith("Best found so far")


def test_a_solver_that_dies_gives_a_message_and_a_fresh_process(user):
    start_an_endless_solve(user)
    user.answers.append("OK")
    psutil.Process(user.workspace.planner.worker.process.pid).kill()
    user.until(lambda: user.messages)
    assert "ended unexpectedly" in user.messages[0]
    user.load(line())
    user.document.choose(delta=0.4)
    user.run("solve")
    assert user.document.shown.status == "optimal"


def test_closing_mid_solve_leaves_nothing_running(user):
    start_an_endless_solve(user)
    solver = psutil.Process(user.workspace.planner.worker.process.pid)
    user.answers.append("Discard")
    assert user.window.close()
    assert not solver.is_running()


def test_a_result_turns_stale_and_fresh_again(user):
    user.load(line())
    user.document.choose(delta=0.4)
    user.run("solve")
    badge = user.window.page("Results").badge
    user.document.edit("Demand", tables=editing.with_cells(line(), schema.DEMAND, {(0, 3): 11.0}))
    assert "other data" in badge.text()
    user.run("undo")
    assert badge.text().startswith("Proved")


def test_a_reason_leads_to_its_cell(user):
    user.load(case("faulty/too_much_demand"))
    user.run("solve")
    user.click("Go to Demand!")
    assert user.window.page("Network").editor.list.currentIndex().data() == "5,000"


def test_a_profit_without_limit_leads_to_its_cell(user):
    user.load(case("faulty/no_limits"))
    user.run("solve", "Go to the cell")
    assert user.window.page("Network").editor.table is schema.OFFERS


def test_solve_with_errors_shows_the_problems(user):
    user.load(line(Vehicles=[{"vehicle": "Truck", "speed": -1}]))
    user.window.problems.hide()
    user.run("solve")
    assert user.window.problems.isVisible() and user.document.shown is None


def test_a_dropped_file_opens(user):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(CASES / "varied-1.xlsx"))])
    buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, buttons, keys))
    user.until(lambda: user.document.name)
    assert user.document.tables == case("varied-1")


@pytest.mark.parametrize("page", PAGES)
def test_f1_opens_the_manual_at_the_page(user, page):
    user.load(line(), page)
    user.run("help")
    assert user.window.manual.browser.textCursor().block().text() == page


def test_the_window_opens_without_the_solver_libraries():
    script = "import sys, clsc_desktop.ui.application; print({'pyomo', 'highspy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
