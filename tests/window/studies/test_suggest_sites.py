"""From an open network to candidates, with the actions counted."""

from PySide6.QtCore import QRectF

from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.ui.charts.flows.outlines import lands_in
from clsc_desktop.ui.pdf.export import export_pdf
from tests.support.markets import market, scattered, site
from tests.support.pdf import pages_of


def actions_to_five_candidates(user):
    """Each click is an action. Five is what the page starts with."""
    page, actions = user.window.page("Network"), 2
    if not page.isVisible():
        user.go("Network")
        actions += 1
    user.click("Suggest sites", within=page)
    user.click("Add as candidates", within=page)
    return actions


def test_five_candidates_in_two_actions(user, tmp_path):
    tables = scattered(
        30,
        more_Sites=[site("Old", "depot", 48, 6, existing="yes")],
        Facilities=[{"site": "Old", "fixed_cost": 100}],
        Vehicles=[{"vehicle": "Truck", "cost_per_ton_km": 0.1}],
    )
    page = user.load(tables)
    assert actions_to_five_candidates(user) == 2
    panel, found = page.suggestion, user.document.project.suggestion
    assert user.document.tables.numbers(schema.FACILITIES, "fixed_cost") == [100] * 6
    assert list(roster.sites_in(user.document.tables))[-5:] == list(found.new_places)
    assert panel.verdict.text().startswith("With 5 depots, near ")
    assert not panel.stale.isVisible() and not panel.add.isEnabled()
    assert found.new_places.keys() <= panel.map.labels.keys()
    user.run("solve")
    export_pdf(Contents.of(user.document.shown, user.document.project), tmp_path / "a.pdf")
    assert any("With 5 depots, near" in text for text in pages_of(tmp_path / "a.pdf"))
    user.go("Network")
    user.run("undo")
    assert user.document.tables == tables and panel.add.isEnabled()
    user.document.edit("Roads", tables=tables.with_setting("road_factor", 2.0))
    assert panel.stale.text().startswith("Solved on other data")


def test_customers_alone_around_fiji(user):
    places = {"Suva": (-18.1, 178.4, 5), "Apia": (-13.8, -171.8, 2), "Lost": (None, None, 1)}
    page = user.load(market(places))
    user.click("Suggest sites")
    panel = page.suggestion
    panel.aim.pick("within")
    user.wait()
    assert "all the customers that have a position are within 200 km" in panel.verdict.text()
    assert panel.map.places["Apia"].x() - panel.map.places["Suva"].x() < 10
    assert "Samoa" in {land.country for land in lands_in(QRectF(185, -20, 10, 10))}
    user.click("Go to the cell")
    assert page.editor.isVisible() and page.editor.list.currentIndex().row() == 2


def test_a_network_without_positions_is_told_what_to_give(user):
    page = user.load(market({"Lost": (None, None, 1)}))
    user.click("Suggest sites")
    assert "Give Lost a city or coordinates in Sites." in page.suggestion.message.text()
