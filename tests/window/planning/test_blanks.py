"""The window says where a plan relies on a blank, and keeps what an import left out."""

from PySide6.QtWidgets import QLabel

from tests.support.spreadsheets import sheets_of, write_xlsx
from tests.support.two_plants import by_distance


def test_a_plan_that_relies_on_a_blank_says_so_beside_the_badge(user):
    user.load(by_distance({"vehicle": "Rail"}))
    user.run("solve")
    page = user.window.page("Results")
    said = " ".join(one.text() for one in page.caution.findChildren(QLabel) if one.isVisible())
    assert "The plan sends everything by Rail, which has no rate." in said
    assert "Rail" not in page.overview.notes.text()


def test_notes_are_added_to_replaced_undone_and_saved(user, tmp_path):
    def workbook(name, others):
        demand = [["customer", "demand", name], ["Alba", 40, 3], ["Brix", len(name), 4]]
        return write_xlsx(others | {"Demand": demand}, tmp_path / f"{name}.xlsx")

    def left_out():
        said = " ".join(user.document.project.import_notes.warnings)
        return [name for name in ("Rebate", "Bonus", "Pallet tax") if name in said]

    whole = sheets_of(by_distance())
    user.run("open", workbook("Rebate", whole))
    user.run("import", [workbook("Bonus", {})])
    assert left_out() == ["Rebate", "Bonus"]
    user.run("import", [workbook("Pallet tax", whole)])
    assert left_out() == ["Pallet tax"]
    user.run("undo")
    assert left_out() == ["Rebate", "Bonus"]

    user.run("save", tmp_path / "kept.clsc")
    user.run("new")
    assert left_out() == []
    user.run("open", tmp_path / "kept.clsc")
    panel = user.window.problems
    assert panel.isTabVisible(1) and "Bonus" in panel.report.toPlainText()
