"""Files in a company's own shape, from the Start page to a plan, with the actions counted."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.storage.sheets.grid import Area
from clsc_desktop.ui.importing.assistant import Assistant
from clsc_desktop.ui.importing.questions import QuestionDialog
from tests.files.test_first_proposals import as_found, needs_outside
from tests.support.networks import CASES, line
from tests.window.data.test_importing import shown


def actions_to_a_plan(user, files):
    """Each file chosen and each click is an action. Every question gets its first answer."""
    user.click("Import from Excel", files)
    actions = 1 + len(files) + 1 + actions_in_the_assistant(user)
    user.run("solve")
    return actions + 1


def actions_in_the_assistant(user):
    actions = 2  # Next and Import.
    user.click("Next", within=shown(user, Assistant))
    while isinstance(dialog := QApplication.activeModalWidget(), QuestionDialog):
        assert dialog.question.options  # No figure is typed.
        user.click("Continue", within=dialog)
        actions += 1
    user.click("Import", within=shown(user, Assistant))
    return actions


@needs_outside
@pytest.mark.parametrize(
    ("name", "cost", "most"),
    [("solver_transport", 11_150, 8), ("returns", 1_986_880, 12), ("expansion", 96_061_140, 10)],
)
def test_a_public_case_as_found(user, name, cost, most):
    path = as_found(name)
    assert actions_to_a_plan(user, sorted(path.iterdir()) if path.is_dir() else [path]) <= most
    assert user.document.shown.figures.chains_money == pytest.approx(cost, abs=1)


def test_a_battery_makers_workbook_with_its_yields(user):
    assert actions_to_a_plan(user, [CASES / "Voltara.xlsx"]) <= 15
    graded = [run.tons for run in user.document.shown.plan.runs if run.recipe == "Grading"]
    assert sum(graded) == pytest.approx(4300)


def test_only_a_file_about_the_open_network_is_merged_into_it(user, tmp_path):
    for name, target in (("Shop", "open"), ("Elsewhere", "new")):
        (path := tmp_path / f"{name}.csv").write_text(f"Store,Volume\n{name},2\n")
        user.load(line())
        user.run("import_assistant", path)
        dialog = shown(user, Assistant)
        assert dialog.target.currentData() == target
        user.click("Cancel", within=dialog)


def test_a_range_keeps_its_columns_when_it_is_edited(user, tmp_path):
    (path := tmp_path / "list.csv").write_text("Who,Where,How much\nOld,North,1\nShop,North,2\n")
    user.run("import_assistant", path)
    page = (dialog := shown(user, Assistant)).ranges
    page.form.table.pick("Demand")
    page.form.sources["customer"].pick("0")
    page.form.sources["demand"].pick("2")
    page.form.move_to(Area(1, 0, 2, 1))  # As a drag passes on its way.
    page.range.setText("A2:C3")
    user.qtbot.keyClick(page.range, Qt.Key.Key_Return)
    assert page.preview.frame.rows == [["Shop", "2"]]
    user.click("Next", within=dialog)
    user.click("Import", within=dialog)
    assert list(roster.sites_in(user.document.tables)) == ["Shop"]
    assert user.document.tables.numbers(schema.DEMAND, "demand") == [2]


def test_each_table_shows_its_file(user, tmp_path):
    (tmp_path / "shops.csv").write_text("Store,Volume\nShop,2\n")
    user.run("import_assistant", [tmp_path / "shops.csv"])
    dialog = shown(user, Assistant)
    assert "shops.csv, A1:B2" in dialog.ranges.found.item(0).text()
    user.click("Cancel", within=dialog)


def test_a_layout_is_remembered_until_a_column_is_added(user, tmp_path):
    path = tmp_path / "stores.csv"
    path.write_text("Store,Volume\nShop,2\n")
    user.run("import_assistant", path)
    actions_in_the_assistant(user)
    for text, holds in (("Volume\nShop,3", True), ("Volume,Price\nShop,3,9", False)):
        path.write_text(f"Store,{text}\n")
        user.run("import_assistant", path)
        dialog = shown(user, Assistant)
        assert ("remembered" in dialog.ranges.found.item(0).text()) == holds
        assert dialog.ranges.mappings[0].area.right == (1 if holds else 2)
        user.click("Cancel", within=dialog)
