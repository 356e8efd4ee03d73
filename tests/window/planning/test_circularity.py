"""A loop of returns on the Results page, and in the PDF that the window writes."""

from clsc_desktop.domain.tables import schema
from clsc_desktop.ui.charts.plan_charts import COMPONENT_COLOURS
from clsc_desktop.ui.theme import CATEGORIES
from tests.support.loops import recipe, take_back, two_products
from tests.support.pdf import page_titled, pages_of

PAYS_FROM = "Refurbish pays from 148 for a unit of As new, which now sells for 22."


def with_an_unused_recipe():
    """The 3 good packs sell for 70 each, against costs of 79."""
    return take_back(
        more_Recipes=recipe("Refurbish", {"Good": 1}, {"As new": 0.5}),
        more_Processing=[{"site": "Grader", "recipe": "Refurbish", "unit_cost": 4}],
        Outlets=[
            {"site": "Grader", "item": "Good", "price": 70},
            {"site": "Grader", "item": "As new", "price": 22},
        ],
    )


def tabs_after_solving(user, tables):
    user.load(tables)
    user.run("solve")
    tabs = user.go("Results").tabs
    user.wait()
    return tabs, {
        tabs.tabText(n): tabs.widget(n) for n in range(tabs.count()) if tabs.isTabVisible(n)
    }


def test_the_returns_are_followed_in_the_window_and_the_pdf(user, tmp_path):
    tabs, shown = tabs_after_solving(user, with_an_unused_recipe())
    assert "Service" not in shown
    assert shown["Overview"].money.data["Revenue"] == {"Revenue": 210}
    assert shown["Overview"].money.data["Handling"] == {"Handling": -55}
    tabs.setCurrentWidget(tab := shown["Circularity"])
    user.until(lambda: PAYS_FROM in tab.unused.text())
    assert tab.verdict.text() == "Of the 10 t of returns, 30 % is sold and 70 % is disposed of."
    assert tab.ends.names == ["Sold", "Disposed of"] and not tab.stages.isVisible()
    assert tab.recipes.frame.rows[0] == ["Grader", "Grade", "Refurbish", 10]

    tabs.setCurrentWidget(flows := shown["Flows"])
    flows.chart.site_picked.emit("Grader")
    assert flows.balance.frame.rows[-1] == ["Total", None, 10, 10]

    user.run("export_pdf", path := tmp_path / "report.pdf")
    assert "131 Total profit" in pages_of(path)[0].replace("ﬁ", "fi")
    assert PAYS_FROM in page_titled(path, "Circularity")
    assert "Where each source's returns go" in page_titled(path, "Sites")
    assert not any("Who serves whom" in page for page in pages_of(path))


def test_without_returns_there_is_no_such_tab(user):
    assert "Circularity" not in tabs_after_solving(user, two_products())[1]


def test_each_component_has_a_colour_of_its_own():
    assert len(set(COMPONENT_COLOURS.values())) == len({*schema.CHAIN_COMPONENTS, *schema.INCOME})
    assert (COMPONENT_COLOURS["sales"], COMPONENT_COLOURS["margin"]) == CATEGORIES[-2:]
