"""Saves and reads that are still running when the user goes on."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.storage import project_file
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import open_project, save_project
from clsc_desktop.ui.importing import flow
from clsc_desktop.ui.importing.assistant import Assistant
from tests.support.networks import line
from tests.support.uncertain import two_plants
from tests.window.data.test_importing import shown


def with_demand(tons):
    return editing.with_cells(line(), schema.DEMAND, {(0, 3): float(tons)})


@pytest.fixture
def hold(user, monkeypatch):
    """A slow disk: the first call of a function waits until the returned event is set."""
    go_on = threading.Event()

    def hold_first_call(module, name):
        real, waiting = getattr(module, name), [go_on]

        def held(*arguments, **keywords):
            if waiting:
                waiting.pop().wait()
            return real(*arguments, **keywords)

        monkeypatch.setattr(module, name, held)
        return go_on

    yield hold_first_call
    go_on.set()


@pytest.fixture
def file(user, tmp_path):
    """Of the open project, in which the demand has been changed to 11 since."""
    save_project(Project(line()), path := tmp_path / "plan.clsc")
    user.run("open", path)
    edit(user, 11)
    return path


def edit(user, tons):
    user.document.edit("Demand", tables=with_demand(tons))


def start(user, action, *answers):
    user.answers.extend(answers)
    user.window.commands[action].trigger()


def test_the_later_of_two_saves_wins(user, file, hold):
    go_on = hold(project_file, "save_project")
    start(user, "save")
    edit(user, 12)
    start(user, "save")
    user.qtbot.wait(50)  # Its chance to overtake.
    go_on.set()
    user.wait()
    assert (open_project(file).tables, user.document.is_modified) == (with_demand(12), False)


def test_saves_go_to_the_name_that_was_given_last(user, file, hold):
    go_on, other = hold(project_file, "save_project"), file.with_stem("other")
    start(user, "save")
    start(user, "save_as", other)
    edit(user, 12)
    start(user, "save")
    go_on.set()
    user.wait()
    assert [open_project(path).tables for path in (file, other)] == [*map(with_demand, (11, 12))]
    assert (user.document.path, user.document.is_modified) == (other, False)


def test_a_name_that_cannot_be_written_is_not_kept(user, file):
    errors = []
    user.workspace.saver.save(file.parent / "gone" / "plan.clsc", lambda: None, errors.append)
    user.until(lambda: errors)
    user.run("save")
    assert open_project(file).tables == with_demand(11)


def test_an_undo_during_a_save_is_unsaved_work(user, file, hold):
    go_on = hold(project_file, "save_project")
    start(user, "save")
    start(user, "undo")
    go_on.set()
    user.wait()
    assert user.window.isWindowModified()


def test_a_figure_that_arrives_during_a_save_is_no_unsaved_work(user, file, hold):
    go_on = hold(project_file, "save_project")
    start(user, "save")
    user.workspace.planner.ensure_baseline(user.document.tables)
    user.until(lambda: user.document.project.baselines)
    go_on.set()
    user.wait()
    assert not user.document.is_modified


@pytest.mark.parametrize("action", ["new", "quit"])
def test_leaving_lets_a_save_end_and_then_has_nothing_to_ask(user, file, action):
    start(user, "save")
    start(user, action)
    assert (open_project(file).tables, user.messages) == (with_demand(11), [])
    user.wait()
    assert user.document.path == {"new": None, "quit": file}[action]


def test_a_save_that_fails_is_told_before_leaving(user, file):
    file.chmod(0o444)
    start(user, "save")
    start(user, "new", "OK", "Cancel")
    assert "read-only" in user.messages[0] and "not saved" in user.messages[1]
    assert user.document.tables == with_demand(11)


def test_a_late_save_does_not_name_another_project(user, file):
    start(user, "save")
    user.document.load(Project(two_plants()), "Other", None, is_saved=False)
    user.wait()
    assert (user.document.path, user.document.is_modified) == (None, True)


def test_no_older_autosave_outlives_a_save(user, file):
    autosave = user.workspace.autosave
    autosave.save_now()
    edit(user, 12)
    start(user, "save")
    user.workspace.files.finish_writing()
    assert not autosave.file.exists()


@pytest.mark.parametrize("name", ["other.clsc", "other.xlsx"])
def test_the_question_comes_before_the_reading(user, file, name):
    (damaged := file.with_name(name)).write_bytes(b"PK\x03\x04 nonsense")
    user.run("open", damaged, "Cancel")
    assert user.messages == ["plan has changes that are not saved."]
    user.run("open", damaged, "Discard", "OK")
    assert (user.document.tables, user.document.is_modified) == (with_demand(11), True)


def test_only_new_changes_are_asked_about_again(user, file):
    export_network(two_plants(), other := file.with_name("other.xlsx"))
    start(user, "open", other, "Discard")
    edit(user, 12)
    user.answers.append("Cancel")
    user.wait()
    assert (user.document.tables, "new changes" in user.messages[1]) == (with_demand(12), True)
    user.run("open", other, "Discard")
    assert (user.document.name, len(user.messages)) == ("other", 3)


def test_a_cell_that_is_being_typed_counts_as_unsaved_work(user, file):
    user.run("save")
    page = user.go("Network")
    page.show_table("Demand")
    page.editor.list.go_to((0, 3))
    page.editor.list.setFocus()
    user.window.files.open(file)
    user.qtbot.keyClick(page.editor.list, "7")
    user.answers.append("Cancel")
    user.wait()
    assert user.document.tables == with_demand(7)


def test_a_cancelled_import_discards_nothing(user, file, hold):
    export_network(two_plants(), other := file.with_name("other.xlsx"))
    go_on = hold(flow, "plain_import")
    start(user, "open", other, "Discard")
    user.workspace.stop()
    go_on.set()
    user.until(lambda: not user.workspace.files._tasks)
    assert (user.document.tables, user.document.is_modified) == (with_demand(11), True)


def test_the_file_that_was_opened_last_stays_open(user, file):
    save_project(Project(two_plants()), other := file.with_stem("other"))
    user.run("save")
    user.window.files.open(file)
    for task in user.workspace.files._tasks:
        task.wait()
    user.window.files.open(other)
    user.wait()
    assert user.document.path == other


def test_no_project_is_replaced_behind_the_dialog_that_saves_it(user, file):
    save_project(Project(two_plants()), other := file.with_stem("other"))
    start(user, "open", other, "Discard")
    for task in user.workspace.files._tasks:
        task.wait()
    user.run("save_as", file.with_stem("kept"))
    assert open_project(file.with_stem("kept")).tables == with_demand(11)
    assert (user.document.path, user.document.tables) == (other, two_plants())


def test_an_import_keeps_the_edits_made_while_it_ran(user, file):
    (vehicles := file.with_name("vehicles.csv")).write_text("vehicle\nTruck\nVan\n")
    start(user, "import", vehicles)
    edit(user, 12)
    user.until(lambda: len(user.document.tables[schema.VEHICLES]) == 2)
    assert user.document.tables[schema.DEMAND] == with_demand(12)[schema.DEMAND]


def test_the_assistant_asks_before_its_summary_and_outlasts_a_cancel(user, file):
    (demand := file.with_name("demand.csv")).write_text("customer,demand\nStall,2\n")
    user.run("import_assistant", demand)
    (dialog := shown(user, Assistant)).target.pick("new")
    user.click("Next", "Cancel", within=dialog)
    assert (len(user.messages), dialog.summary_text) == (1, "")
    user.click("Next", "Discard", within=dialog)
    user.document.choose(delta=0.1)  # As a solve that ends meanwhile would change the project.
    user.click("Import", "Cancel", within=dialog)
    assert QApplication.activeModalWidget() is dialog
    user.click("Import", "Discard", within=dialog)
    project = user.document.project
    assert project == Project(project.tables, import_notes=project.import_notes)
    assert user.document.name == "demand"
