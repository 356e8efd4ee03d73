"""The cost to serve, in the window and in the PDF."""

from dataclasses import replace

from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.ui.pdf.export import export_pdf
from clsc_desktop.ui.theme import BETTER, WORSE
from tests.support.networks import two_warehouses
from tests.support.pdf import page_titled
from tests.support.solving import solved

LOSS = "Elm costs 10 more than it brings in"


def result():
    """North sends both Doors and Panes. Ash costs 30, Elm 60, and each brings in 50."""
    roles = {"North": "depot", "South": "depot", "Ash": "customer", "Elm": "customer"}
    sites = [
        {"site": name, "role": role, "latitude": 50 + n % 2, "longitude": 8 + n}
        for n, (name, role) in enumerate(roles.items())
    ]
    demand = [
        {"customer": name, "product": product, "demand": 10, "price": 5}
        for name, product in (("Ash", "Doors"), ("Elm", "Panes"))
    ]
    return solved(two_warehouses(Sites=sites, Demand=demand))


def test_the_tab_leads_with_the_loss_and_links_the_table_and_the_map(user):
    user.load((shown := result()).tables)
    user.document.show(shown)
    tabs = user.go("Results").tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index("Cost to serve"))
    tab = tabs.currentWidget()
    user.qtbot.wait(20)
    tab.grab()
    assert tab.verdict.text().startswith(LOSS)
    assert tab.rest.text() == (
        "Nothing is unallocated. "
        "The goods themselves cost nothing here, unless the prices are net of that."
    )
    assert [row[:3] for row in tab.table.frame.rows] == [["Elm", 10, 60], ["Ash", 10, 30]]
    assert tab.map.customer_colours == {"Elm": WORSE, "Ash": BETTER}
    assert tab.map.isVisible() and not tab.table.horizontalScrollBar().maximum()
    at = tab.map.box.mapViewToScene(tab.map.places["Elm"])
    assert "Margin: -10" in tab.map.text_at(at)
    tab.map.clicked_at(at)
    assert tab.table.currentIndex().row() == 0 and tab.map.highlighted == ["Elm"]
    tab.view.pick("Cost by product")
    assert [row[0] for row in tab.table.frame.rows] == ["Panes", "Doors"]


def test_both_pdfs_have_the_page(qapp, tmp_path):
    contents = Contents.of(result())
    for company in (None, "Company"):
        export_pdf(replace(contents, company=company), path := tmp_path / "report.pdf")
        page = page_titled(path, "Cost to serve")
        assert LOSS in page and "Panes 10 60 6 50 -10 -20.0" in page and "Ash 10 30 3 50 20" in page
