"""Importing, saving and recovering, through the window."""

import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication

from clsc_desktop import api
from clsc_desktop.domain import editing, schema
from clsc_desktop.storage.importing.mapping import blocks_in
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.storage.sheets import read_grids
from clsc_desktop.ui.crash_guard import CrashGuard
from clsc_desktop.ui.help_window import AboutBox
from clsc_desktop.ui.importing.dialog import RangeDialog
from tests.support.networks import CASES, OUTSIDE, case, line

CHANGED = editing.with_cells(line(), schema.DEMAND, {(0, 3): 11.0})


def range_dialog(user):
    user.until(lambda: isinstance(QApplication.activeModalWidget(), RangeDialog))
    return QApplication.activeModalWidget()


def as_matrix(dialog, table):
    dialog.form.table.pick(table)
    dialog.form.shape.setCurrentIndex(1)


def test_an_import_is_one_undo_step_with_a_report(user):
    user.load(line())
    user.run("import", CASES / "messy" / "titles.xlsx")
    assert "Skipped" in user.window.problems.report.toPlainText()
    user.run("undo")
    assert user.document.tables == line()


def test_an_ambiguous_number_is_asked_about(user, tmp_path):
    (tmp_path / "demand.csv").write_text("customer;demand\nShop;1.200\n")
    user.load(line())
    user.run("import", tmp_path / "demand.csv", "A comma")
    assert "Demand!B2".casefold() in user.messages[0].casefold()
    assert user.document.tables[schema.DEMAND][0][3] == 1200


@pytest.mark.parametrize("name", ["broken.clsc", "broken.xlsx"])
def test_a_failed_open_leaves_the_document(user, tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04 nonsense")
    user.load(line())
    user.run("open", tmp_path / name, "OK")
    assert (user.document.tables, "damaged" in user.messages[0]) == (line(), True)


def test_any_layout_is_mapped_once_and_then_takes_one_click(user, tmp_path):
    path = tmp_path / "sheet1.csv"
    path.write_text("Outlook,,\n\nWho,Where,How much\nShop,North,2\n")
    user.load(line())
    user.run("import", path, "Import a range")
    dialog = range_dialog(user)
    dialog.form.table.pick("Demand")
    assert (dialog.range.text(), dialog.confirm.isEnabled()) == ("A3:C4", False)
    dialog.form.sources["customer"].pick("0")
    dialog.form.sources["demand"].pick("2")
    dialog.form.factor.setValue(10)
    assert dialog.preview.frame.rows[0][:4] == ["Shop", "", "", "20"]
    dialog.confirm.click()
    user.click("Close", within=dialog)
    path.write_text("Outlook,,\n\nWho,Where,How much\nShop,North,3\nStall,South,4\n")
    user.run("import_range", path)
    user.click("Import 1 range as last time", within=range_dialog(user))
    assert [(row[0], row[3]) for row in user.document.tables[schema.DEMAND]] == [
        ("Shop", 30),
        ("Stall", 40),
    ]


def test_a_matrix_is_merged_into_lanes(user, tmp_path, qtmodeltester):
    (tmp_path / "a.csv").write_text(",Works\nMine,7\n")
    user.load(line())
    user.run("import_range", tmp_path / "a.csv")
    as_matrix(dialog := range_dialog(user), "Lanes")
    qtmodeltester.check(dialog.view.model())
    dialog.form.sources["cells"].pick("cost_per_ton")
    dialog.confirm.click()
    dialog.accept()
    assert user.document.tables[schema.LANES][0] == ("Mine", "Works", None, 100, None, 7)


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside files are absent")
@pytest.mark.parametrize(
    "name", ["plant_location/freight_costs.xlsx", "four_echelon/Case Study.xlsx"]
)
def test_a_matrix_of_other_peoples_files_maps_to_lanes(user, name):
    def numbers(grid, area):
        inside = (
            grid.get(r, c)
            for r in range(area.top + 1, area.bottom + 1)
            for c in range(area.left + 1, area.right + 1)
        )
        return [cell for cell in inside if isinstance(cell, int | float)]

    blocks = [(grid, area) for grid in read_grids(OUTSIDE / name) for area in blocks_in(grid)]
    matrices = [
        (g, a)
        for g, a in blocks
        if len(numbers(g, a)) == (a.bottom - a.top) * (a.right - a.left) > 8
    ]
    grid, area = matrices[0]
    user.run("import_range", OUTSIDE / name)
    dialog = range_dialog(user)
    dialog.sheet.pick(grid.name)
    dialog.choose_range(area)
    as_matrix(dialog, "Lanes")
    dialog.confirm.click()
    dialog.accept()
    assert [row[3] for row in user.document.tables[schema.LANES]] == numbers(grid, area)


def test_save_reopen_and_the_question_on_closing(user, tmp_path):
    user.load(line())
    user.document.choose(delta=0.4)
    user.run("solve")
    user.click("Accept")
    user.run("save", tmp_path / "plan")
    saved = user.document.project
    assert not user.window.isWindowModified()
    user.run("new")
    user.go("Start")
    user.click("plan.clsc")
    assert user.document.project == saved and user.window.page("Results").isVisible()
    user.document.edit("Demand", tables=CHANGED)
    user.answers.extend(["Cancel", "Save"])
    assert not user.window.close()
    assert user.window.close()
    assert open_project(tmp_path / "plan.clsc").tables == CHANGED


def test_the_network_and_the_template_are_exported(user, tmp_path):
    user.load(case("varied-2"))
    user.run("export_network", tmp_path / "network.xlsx")
    user.run("template", tmp_path / "template.xlsx")
    assert api.load(tmp_path / "network.xlsx") == case("varied-2")
    assert read_grids(tmp_path / "template.xlsx")[0].name == "Help"


def test_work_is_recovered_after_the_program_is_killed(user, tmp_path):
    script = """
import sys, pathlib
from PySide6.QtCore import QCoreApplication, QTimer
from clsc_desktop.session.workspace import Workspace
from clsc_desktop.storage.project import Project
from tests.support.networks import line
application, workspace = QCoreApplication(), Workspace(pathlib.Path(sys.argv[1]))
workspace.document.load(Project(), "Lost", None)
workspace.document.edit("Typing", tables=line())
watch = QTimer(interval=20)
watch.timeout.connect(lambda: workspace.autosave.file.exists() and print("saved", flush=True))
watch.start()
application.exec()
"""
    command = [sys.executable, "-c", script, tmp_path / "home"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=CASES.parents[1]) as other:
        other.stdout.readline()
        while_alive = user.workspace.autosave.orphans()
        other.kill()
    assert while_alive == []
    user.answers.append("Recover")
    user.window.files.offer_recovery()
    assert (user.document.tables, user.document.name, user.document.is_modified) == (
        line(),
        "Lost",
        True,
    )
    assert user.workspace.autosave.orphans() == []


def test_an_unexpected_error_gives_a_dialog_a_log_and_a_copy(user):
    user.load(line())
    guard = CrashGuard(user.window, user.workspace)
    user.answers.append("OK")
    guard.handle(KeyError, KeyError("100% odd"), None)
    user.until(lambda: user.messages)
    assert "100% odd" in guard.log_file.read_text(encoding="utf-8")
    assert open_project(guard.copy).tables == line() and user.window.isVisible()


def test_about_names_the_licences(user):
    text = AboutBox(user.window).licences.toPlainText()
    assert all(name in text for name in ("Qt", "LGPL", "HiGHS", "Pyomo", "Natural Earth"))
