"""The import's questions and the assistant, through the window."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.ui.importing.assistant import Assistant
from clsc_desktop.ui.importing.questions import QuestionDialog
from tests.support.networks import CASES, OUTSIDE, line


def shown(user, kind):
    user.until(lambda: isinstance(QApplication.activeModalWidget(), kind))
    user.wait()
    return QApplication.activeModalWidget()


def demands(user):
    return [(row[0], row[3]) for row in user.document.tables[schema.DEMAND]]


def test_a_question_has_a_preview_and_is_remembered_until_forgotten(user, tmp_path):
    for month in ("01", "02"):
        (tmp_path / f"demand {month}.csv").write_text(f"customer;demand\nShop;{int(month)}.200\n")
    user.load(line())
    user.run("import", tmp_path / "demand 01.csv")
    dialog = shown(user, QuestionDialog)
    assert dialog.preview.frame.rows == [["Shop", "1.2"]]
    user.click("A comma", within=dialog)
    assert dialog.preview.frame.rows[0][1].replace(",", "") == "1200"
    user.click("Continue", within=dialog)
    user.run("import", tmp_path / "demand 02.csv")
    assert demands(user) == [("Shop", 2200)]
    assert "As you answered" in user.window.problems.report.toPlainText()
    user.run("forget_imports")
    user.run("import", tmp_path / "demand 01.csv")
    user.click("Cancel", within=shown(user, QuestionDialog))
    assert demands(user) == [("Shop", 2200)]


def test_a_number_is_asked_for(user):
    user.run("import", CASES / "habits" / "units_mixed_column.xlsx")
    dialog = shown(user, QuestionDialog)
    assert not dialog.confirm.isEnabled()
    user.qtbot.keyClicks(dialog.number, "0.5")
    user.click("Continue", within=dialog)
    assert demands(user)[-1] == ("Cork", 30)


def test_the_encoding_is_offered(user, tmp_path):
    (tmp_path / "demand.csv").write_bytes("customer;demand\nDęba;1\n".encode("cp1250"))
    user.load(line())
    user.run("import", tmp_path / "demand.csv")
    user.click("Dęba (cp1250)", within=(dialog := shown(user, QuestionDialog)))
    user.click("Continue", within=dialog)
    assert demands(user) == [("Dęba", 1)]


def test_any_layout_is_described_once(user, tmp_path, qtmodeltester):
    path = tmp_path / "sheet1.csv"
    path.write_text("Outlook,,\n\nWho,Where,How much\nShop,North,2\n")
    user.load(line())
    user.run("import", path)
    page = (dialog := shown(user, Assistant)).ranges
    qtmodeltester.check(page.view.model())
    assert (page.range.text(), page.mappings) == ("A3:C4", [])
    page.form.table.pick("Demand")
    page.form.sources["customer"].pick("0")
    page.form.sources["demand"].pick("2")
    page.form.factor.setText("10")
    assert page.preview.frame.rows == [["Shop", "20"]]
    user.click("Next", within=dialog)
    user.click("Import", within=dialog)
    path.write_text("Outlook,,\n\nWho,Where,How much\nShop,North,3\nStall,South,4\n")
    user.run("import_assistant", path)
    user.click("Next", within=(dialog := shown(user, Assistant)))
    user.click("Import", within=dialog)
    assert demands(user) == [("Shop", 30), ("Stall", 40)]
    user.run("undo")
    assert demands(user) == [("Shop", 20)]


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the outside files are absent")
def test_five_files_of_a_public_case_reach_its_optimum(user):
    """Each file chosen, click and field typed is an action. The aim is 20 at most."""
    names = ("capacity", "demand", "fixed_cost", "freight_costs", "variable_costs")
    files = [OUTSIDE / "plant_location" / f"{name}.xlsx" for name in names]

    def pick_fixed_costs():
        found = shown(user, Assistant).ranges.found
        (item,) = found.findItems("fixed cost", Qt.MatchFlag.MatchContains)
        centre = found.visualItemRect(item).center()
        user.qtbot.mouseClick(found.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    steps = [
        (1 + len(files) + 1, lambda: user.click("Import from Excel", files)),
        (1, pick_fixed_costs),
        (2, lambda: user.qtbot.keyClicks(shown(user, Assistant).ranges.form.factor, "1000")),
        (1, lambda: user.click("Next", within=shown(user, Assistant))),
        (1, lambda: user.qtbot.keyClicks(shown(user, QuestionDialog).number, "1000")),
        (1, lambda: user.click("Continue", within=shown(user, QuestionDialog))),
        (1, lambda: user.click("Import", within=shown(user, Assistant))),
        (1, lambda: user.run("solve")),
    ]
    for _, step in steps:
        step()
    assert user.document.shown.figures.chains_money == pytest.approx(92_981_000)
    assert sum(actions for actions, _ in steps) <= 20


def test_a_typed_city_far_from_the_others_is_asked_about(user):
    french = [
        {"site": city, "role": "customer", "latitude": north, "longitude": east}
        for city, north, east in (("Lyon", 45.7, 4.8), ("Lille", 50.6, 3.1), ("Metz", 49.1, 6.2))
    ]
    page = user.load(line(more_Sites=french))
    page.show_table("Sites")
    page.editor.list.go_to((0, schema.SITES.index("city")))
    page.editor.list.setFocus()
    user.type("Radford\n")
    dialog = shown(user, QuestionDialog)
    assert "far from the other sites" in dialog.question.text
    assert roster.sites_in(user.document.tables)["Mine"].position is None
    user.click("Radford, VA", within=dialog)
    user.click("Continue", within=dialog)
    user.until(lambda: roster.sites_in(user.document.tables)["Mine"].position)
    position = roster.sites_in(user.document.tables)["Mine"].position
    assert position == pytest.approx((37.13, -80.58), abs=0.02)


def test_positions_from_typed_cities_and_from_names(user):
    sites = [{"site": "Lyon plant", "role": "plant"}, {"site": "Springfield", "role": "customer"}]
    page = user.load(line(more_Sites=sites))
    page.show_table("Sites")
    page.editor.list.go_to((0, schema.SITES.index("city")))
    page.editor.list.setFocus()
    user.type("Porto\n")
    user.click("Find positions")
    user.click("Springfield, IL", within=(dialog := shown(user, QuestionDialog)))
    user.click("Continue", "OK", within=dialog)
    user.until(lambda: user.messages)
    found = roster.sites_in(user.document.tables)
    norths = [found[name].position[0] for name in ("Mine", "Lyon plant", "Springfield")]
    assert norths == pytest.approx([41.15, 45.75, 39.8], abs=0.02)
    assert "Lyon plant is at Lyon, France." in user.messages[0]
