"""A small network takes little typing, and sees little of what it does not need."""

import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from clsc_desktop.domain.tables import schema
from clsc_desktop.ui.navigation import PAGES
from clsc_desktop.ui.pages.what_if.page import SENSITIVITY, SLIDERS
from tests.support.networks import case, depots, line


def tables_shown(page):
    items = map(page.sheets.topLevelItem, range(page.sheets.topLevelItemCount()))
    return [item.text(0).removesuffix(" *") for item in items if not item.isHidden()]


def columns_shown(page):
    names = enumerate(page.editor.table.names)
    return [name for at, name in names if not page.editor.list.isColumnHidden(at)]


def test_a_new_network_has_no_errors_and_five_tables(user):
    user.run("new")
    page = user.window.page("Network")
    assert (user.document.problems, user.window.problems.isVisible()) == ((), False)
    assert tables_shown(page) == ["Sites", "Demand", "Facilities", "Lanes", "Vehicles"]
    assert columns_shown(page) == ["site", "role", "latitude", "longitude", "city"]
    user.click("More tables")
    user.click("All columns")
    assert (len(tables_shown(page)), columns_shown(page)) == (23, list(schema.SITES.names))
    user.run("solve")
    assert "Fill in Sites" in user.window.status.currentMessage() and not user.document.shown


def test_what_holds_data_appears_by_itself(user):
    page = user.load(depots(Groups=[{"group": "Hubs", "max_open": 1}]))
    assert tables_shown(page)[5:] == ["Groups"] and columns_shown(page)[4:] == ["group", "city"]


def test_two_plants_and_three_customers_take_under_25_cells(user):
    user.run("new")
    page, typed = user.window.page("Network"), []

    def fill(view, spot, text):
        view.setFocus()
        view.go_to(spot)
        user.type(text)
        typed.extend(text.split())

    fill(page.editor.list, (0, 0), "P\tplant\nQ\tplant\nX\tcustomer\nY\tcustomer\nZ\tcustomer\n")
    page.show_table("Demand")
    fill(page.editor.list, (0, 3), "10\n20\n30\n")
    page.show_table("Facilities")
    fill(page.editor.list, (0, 2), "45\t100\n45\t70\n")
    page.show_table("Lanes")
    user.click("Matrix")
    fill(page.editor.matrix, (0, 0), "1\t2\t5\n4\t3\t1\n")
    assert (len(typed), user.document.problems) == (23, ())
    user.click("Solve")
    assert user.document.shown.score == pytest.approx(170 + 10 + 40 + 30)


def test_a_new_site_gets_the_sole_chain_and_an_imported_one_is_offered_it(user):
    page = user.load(line())
    assert "Mine would be shared" in page.notice.text()
    page.editor.list.setFocus()
    page.editor.list.go_to((3, 0))
    user.type("Pit\tsupplier\n")
    assert [row[2] for row in user.document.tables[schema.SITES]] == [None, "A", "A", "A"]
    user.click("Give it to A")
    assert user.document.tables[schema.SITES][0][2] == "A" and not page.notice.isVisible()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("P\tplant\t50\t8", {"latitude": 50, "longitude": 8}),
        ("Role\tSite\tGroup\nplant\tP\tG", {"group": "G"}),
        ("P\tplant\t\t\t50\t8", {"latitude": 50, "longitude": 8}),
    ],
)
def test_a_paste_goes_to_the_columns_that_it_means(user, text, expected):
    user.run("new")
    view = user.window.page("Network").editor.list
    view.setFocus()
    view.go_to((0, 0))
    QGuiApplication.clipboard().setText(text)
    user.press(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert dict(user.document.tables.records(schema.SITES))[0] == {
        "site": "P",
        "role": "plant",
        **expected,
    }


def test_cost_against_the_number_of_depots_is_one_click(user):
    user.click("Which depots to open")
    user.click("Solve")
    page = user.go("What-if")
    assert {"supplier_price", "recovery_rate", "delta"}.isdisjoint(page.levers.sliders)
    page.views.setCurrentIndex(SENSITIVITY)
    offered = [page.sensitivity.lever.itemData(n) for n in range(page.sensitivity.lever.count())]
    assert offered.index("open_count:depot") < offered.index("max_open:depot")
    page.sensitivity.lever.pick("open_count:depot")
    user.click("Run")
    line = page.sensitivity.curve.lines["Company"]
    assert list(line.x) == [1, 2, 3, 4, 5, 6, 7] and line.y[0] > line.y[1] > line.y[2]
    assert line.y[6] > line.y[5] > min(line.y)
    page.views.setCurrentIndex(SLIDERS)
    user.click("Number of depots, exactly")
    page.levers.sliders["open_count:depot"].box.setValue(2)
    user.until(lambda: user.workspace.what_if.is_settled)
    assert user.workspace.what_if.result.score == pytest.approx(line.y[1], rel=1e-3)


def test_the_flow_diagram_has_a_column_for_each_role_and_leads_bands_past_them(user):
    user.load(case("layered-1"))
    user.run("least_cost")
    tabs = user.window.page("Results").tabs
    tabs.setCurrentIndex(1)
    chart = tabs.currentWidget().chart
    chart.grab()
    headings = [text for _, text in chart.headings()]
    assert (
        headings[:4] == ["Suppliers", "Plants", "Depots", "Customers"] and "Collectors" in headings
    )
    for band, _, _ in chart.ribbons:
        assert [node.column for node in band.via] == [
            *range(band.source.column + 1, band.target.column)
        ]
    shipped = sum(shipment.tons for shipment in user.document.shown.plan.shipments)
    assert sum(band.tons for band, _, _ in chart.ribbons) == pytest.approx(shipped)


def test_no_part_of_a_page_flashes_up_as_a_window_of_its_own(user):
    strays = []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and not watched.parent():
                strays.append(type(watched).__name__)
            return False

    QApplication.instance().installEventFilter(watcher := Watcher())
    user.load(line())
    for page in PAGES:
        user.go(page)
    user.open_every_tab()
    QApplication.instance().removeEventFilter(watcher)
    assert strays == []
