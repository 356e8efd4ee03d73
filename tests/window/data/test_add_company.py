"""File > Add a company, in a real window."""

from itertools import permutations

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.ui.importing.merge_dialog import MergeDialog
from tests.support.merging import company
from tests.support.networks import CASES
from tests.support.pdf import pages_of
from tests.window.data.test_assistant_dialog import actions_in_the_assistant
from tests.window.data.test_importing import shown


def actions_to_the_battery_allies(user):
    """From the Start page to the merged network. Each click and each file chosen is an action."""
    user.click("Import from Excel", [CASES / "Voltara.xlsx"])
    actions = 3 + actions_in_the_assistant(user)  # With the file, and Open.
    user.run("add_company", [CASES / "Celltrix.xlsx"])
    actions += 4 + actions_in_the_assistant(user)  # With the File menu.
    user.click("Add", within=shown(user, MergeDialog))
    user.until(lambda: len(roster.chains_in(user.document.tables)) == 2)
    return actions + 1


def test_two_battery_makers_become_allies_in_one_undo_step(user):
    assert actions_to_the_battery_allies(user) <= 15
    document = user.document
    assert roster.chains_in(document.tables) == ["Voltara", "Celltrix"] and not document.problems
    assert sum(document.tables.numbers(schema.DEMAND, "demand")) == 35_000
    notes = document.project.import_notes
    assert "Celltrix pays the freight rates of Voltara. Correct them in Vehicles." in notes.assumed
    assert notes.warnings[0].startswith("Celltrix had no plan in its own file.")
    assert document.undo_stack.undoText() == "Add Celltrix"
    user.run("undo")
    assert roster.chains_in(document.tables) == ["Company"]
    assert not document.project.import_notes.warnings


def test_from_two_workbooks_to_an_agreement_and_two_reports(user, tmp_path):
    actions = actions_to_the_battery_allies(user)
    story = user.go("Alliance").agreement
    user.click("Work it out")
    user.click("Accept the agreement")
    user.click("Reports for each company", tmp_path)
    assert actions + 3 + 3 <= 50  # The last three are the button, the folder and Choose.
    assert story.verdict.text().startswith("Together you save about 2.8")
    voltara, celltrix = user.document.project.alliance.agreement.actors
    assert voltara.alone == pytest.approx(69_708_075, rel=1e-5), "as in its own file"
    assert voltara.alone - voltara.after == pytest.approx(celltrix.alone - celltrix.after)
    for own, other in permutations((voltara, celltrix)):
        text = " ".join(pages_of(tmp_path / f"Report for {own.name}.pdf"))
        assert f"{own.alone:,.0f}" in text and f"{other.alone:,.0f}" not in text
        assert (tmp_path / f"Report for {own.name}.xlsx").exists()


def test_the_name_the_ticks_and_the_answers_are_taken(user, tmp_path):
    other = company({"currency": "CHF", "carbon_price": 1})
    export_network(other, path := tmp_path / "Alpha.xlsx")
    user.load(company({"currency": "EUR"}, Facilities=[{"site": "Works", "co2_per_ton": 2}]))
    user.run("add_company", [path])
    dialog = shown(user, MergeDialog)
    add = next(one for one in dialog.findChildren(QPushButton) if one.text() == "Add")
    assert not add.isEnabled() and "missing figure" in dialog.hint.text()
    user.qtbot.keyClicks(dialog.inputs["currency:Alpha"], "2")
    for name, is_possible in (("test", False), ("Alpina", True)):
        dialog.names[1].setText(name)
        user.qtbot.keyClick(dialog.names[1], Qt.Key.Key_Return)
        user.wait()
        assert add.isEnabled() == is_possible
    assert "plan of Test alone, from a cost of 139 EUR to a cost of 179 EUR" in dialog.summary_text
    dialog.inputs["carbon_price"].pick("0")
    dialog.sites.setCurrentRow(1)
    user.qtbot.keyClick(dialog.sites, Qt.Key.Key_Space)
    user.click("Add", within=dialog)
    tables = user.document.tables
    assert [n for n, site in roster.sites_in(tables).items() if site.owner] == ["Hub (Alpina)"]
    assert tables.settings["carbon_price"] == 0
    assert tables.numbers(schema.VEHICLES, "cost_per_ton_km") == pytest.approx([0.1, 0.2])


def test_a_file_with_errors_is_not_added(user, tmp_path):
    export_network(
        company(Demand=[{"customer": "Shop", "demand": -1}]), path := tmp_path / "B.xlsx"
    )
    user.load(company())
    user.run("add_company", [path], "OK")
    assert "B.xlsx: Demand!D2" in user.messages[0] and user.document.tables == company()
