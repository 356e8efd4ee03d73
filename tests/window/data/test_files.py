"""Importing, saving and recovering, through the window."""

import subprocess
import sys
from pathlib import Path

import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.session.memory import Memory
from clsc_desktop.storage.project_file import open_project
from clsc_desktop.storage.sheets import read_grids
from clsc_desktop.ui.window.crash_guard import CrashGuard
from clsc_desktop.ui.window.help_window import AboutBox
from tests.support.networks import CASES, case, line

CHANGED = editing.with_cells(line(), schema.DEMAND, {(0, 3): 11.0})


def test_an_import_is_one_undo_step_with_a_report(user):
    user.load(line())
    user.run("import", CASES / "messy" / "titles.xlsx")
    assert "Skipped" in user.window.problems.report.toPlainText()
    user.run("undo")
    assert user.document.tables == line()


@pytest.mark.parametrize("name", ["broken.clsc", "broken.xlsx"])
def test_a_failed_open_leaves_the_document(user, tmp_path, name):
    (tmp_path / name).write_bytes(b"PK\x03\x04 nonsense")
    user.load(line())
    user.run("open", tmp_path / name, "OK")
    assert (user.document.tables, "damaged" in user.messages[0]) == (line(), True)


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


def test_every_file_dialog_begins_where_the_last_one_ended(user, tmp_path):
    (there := tmp_path / "there").mkdir()
    user.load(line())
    user.run("template", there / "template.xlsx")
    user.run("export_network", Path("network.xlsx"))
    user.run("import", Path("network.xlsx"))
    user.answers.append(Path("map.png"))
    user.window.page("Network").diagram._ask_and_save()
    assert {path.name for path in there.iterdir()} == {"template.xlsx", "network.xlsx", "map.png"}
    assert Memory(user.workspace.memory.folder).last_folder == there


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
    assert all(
        name in text for name in ("Qt", "LGPL", "HiGHS", "Pyomo", "Natural Earth", "GeoNames")
    )
