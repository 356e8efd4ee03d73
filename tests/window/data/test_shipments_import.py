"""From a company's list of shipments to a network, in the window."""

import pytest
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.ui.importing.assistant import Assistant
from clsc_desktop.ui.importing.questions import QuestionDialog
from tests.support.networks import CASES
from tests.window.data.test_importing import shown


def import_the_shipments(user, path=CASES / "erp_2025.xlsx"):
    """From the Start page, with every default. Returns how many actions that took."""
    user.click("Import from Excel", path)
    actions = 3  # That click, the file, and the file dialog's button.
    for text in ("Next", "Import"):
        user.click(text, within=shown(user, Assistant))
        actions += 1
    return actions


def test_an_erp_export_as_it_is(user):
    assert import_the_shipments(user) == 5
    tables = user.document.tables
    assert sum(tables.numbers(schema.HISTORY, "freight_paid")) == pytest.approx(487_919, abs=0.5)
    assert all(site.position for site in roster.sites_in(tables).values())


def test_the_example_opens_in_the_assistant_with_its_choices(user):
    user.click("A year's shipments")
    user.click("Next", within=(dialog := shown(user, Assistant)))
    defaults = {name: choice.currentData() for name, choice in dialog.choices.lists.items()}
    assert defaults == {"products": "one", "periods": "one", "prices": "gross"}
    dialog.choices.lists["periods"].pick("quarters")
    user.wait()
    assert "over 4 periods" in dialog.summary_text
    user.click("Import", within=dialog)
    assert len(roster.periods_in(user.document.tables)) == 4


def test_a_warehouses_town_is_typed_and_the_sums_can_be_stopped(user, tmp_path):
    (path := tmp_path / "lines.csv").write_text(
        "Order,Warehouse,Customer,City,Tons\n1,W1,A,Jena,2\n"
    )
    user.click("Import from Excel", path)
    user.click("Next", within=(dialog := shown(user, Assistant)), wait=False)
    dialog._stop.click()
    user.wait()
    assert QApplication.activeModalWidget() is dialog and not dialog.summary_text
    user.click("Next", within=dialog)
    (question := shown(user, QuestionDialog)).number.setText("Kassel")
    user.click("Continue", within=question)
    user.click("Import", within=dialog)
    assert roster.sites_in(user.document.tables)["W1"].position[0] == pytest.approx(51.3, abs=0.1)
