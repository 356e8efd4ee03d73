"""Warnings that carry their remedy as a button."""

from PySide6.QtWidgets import QLabel, QPushButton

from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import schema
from clsc_desktop.ui.tables.list_model import ListModel
from tests.support.loops import take_back
from tests.support.networks import case, line, priced
from tests.support.pdf import pages_of
from tests.support.seasons import seasonal


def texts_in(widget, kind=QLabel):
    return " ".join(one.text() for one in widget.findChildren(kind) if one.isVisible())


def lags(user):
    return [chain.return_lag for chain in resolve(user.document.tables).chains.values()]


def test_the_lag_is_mended_from_the_panel_or_from_beside_the_plan(user):
    user.load(case("one_period"))
    assert user.window.status.problems.text() == "1 warning"
    user.run("problems")
    user.click("Set the lag to 0", within=user.window.problems)
    assert (lags(user), user.document.problems) == ([0, 0], ())
    user.run("undo")
    user.run("problems")

    user.run("least_cost")
    page, options = user.window.page("Results"), user.document.project.options
    assert "takes back none of" in texts_in(page.caution)
    assert "takes back" not in page.overview.notes.text()
    user.click("Set the lag to 0 and solve again")
    assert lags(user) == [0, 0] and not user.document.is_stale(user.document.shown)
    assert "Keep" in page.overview.decision.text() and not page.caution.isVisible()
    assert user.document.project.options == options
    user.run("undo")
    assert user.document.tables == case("one_period") and not user.document.undo_stack.canUndo()


def test_only_a_chain_that_is_begun_in_one_period_starts_without_a_lag(user):
    page = user.load(line())
    page.show_table("Chains")

    def type_at(spot, text):
        page.editor.list.setFocus()
        page.editor.list.go_to(spot)
        user.type(text)

    type_at((0, 1), "0.2\n")
    type_at((1, 0), "B\n")
    user.document.edit("", tables=user.document.tables.with_rows(schema.PERIODS, [("a",), ("b",)]))
    type_at((2, 0), "C\n")
    assert [row[3] for row in user.document.tables[schema.CHAINS]] == [None, 0, None]


def test_a_site_that_reopens_is_kept_with_one_click(user, tmp_path):
    user.load(seasonal())
    user.run("solve")
    page = user.window.page("Results")
    assert "South is closed in Mar, Jul, Aug and Nov" in texts_in(page.caution)
    user.run("export_pdf", tmp_path / "report.pdf")
    assert "and then opens again" in pages_of(tmp_path / "report.pdf")[0]
    user.click("Open each site always or never")
    assert page.overview.decision.text() == "Open Works, North and South."
    assert user.document.tables.settings["same_sites"] == "yes" and not page.caution.isVisible()
    user.run("undo")
    assert user.document.tables == seasonal() and not user.document.undo_stack.canUndo()


def test_a_fix_without_a_plan_changes_nothing_and_says_why(user):
    tables = seasonal(min_throughput=11)
    user.load(tables)
    user.run("solve")
    page, shown = user.window.page("Results"), user.document.shown
    user.click("Open each site always or never")
    assert user.document.shown is shown and user.document.tables == tables
    assert "gives no plan, so your data is unchanged" in texts_in(page.caution)
    assert "Lower min_throughput" in texts_in(page.caution)
    assert not texts_in(page.caution, QPushButton) and not user.document.undo_stack.canUndo()


def with_a_bin(**changes):
    """Through the Bin, the freight is 10 less, and the site costs 30."""
    return take_back(
        more_Sites=[{"site": "Bin", "role": "collector"}],
        more_Lanes=[priced("Town", "Bin", 0), priced("Bin", "Grader", 0)],
        Facilities=[{"site": "Bin", "fixed_cost": 30}],
        **changes,
    )


def test_a_lone_company_is_offered_the_sites_whose_costs_it_ignores(user):
    user.load(with_a_bin(Chains=[{"chain": "Acme"}]))
    user.run("least_cost")
    page = user.window.page("Results")
    assert user.document.shown.figures.chains_money == 39
    assert "Sites names no chain for Bin, so a partner, Centers," in texts_in(page.caution)
    user.click("Give the sites to Acme", within=page.caution)
    result = user.document.shown
    assert (list(result.network.actors), result.figures.chains_money) == (["Acme"], 49)
    assert "No collector is used: all 10 t of returns go straight" in page.overview.notes.text()


def test_naming_the_first_chain_gives_no_site_away(user):
    user.load(with_a_bin())
    typed = ListModel(user.document, schema.CHAINS).with_cells({(0, 0): "Acme"})
    assert list(resolve(typed).actors) == ["Acme"]


def test_a_long_problem_is_shown_whole(user):
    user.load(case("one_period"))
    user.run("problems")
    problems = user.window.problems.list
    line, metrics = problems.topLevelItem(0), problems.fontMetrics()
    lines = metrics.horizontalAdvance(line.text(2)) // problems.columnWidth(2) + 1
    assert lines > 1
    user.until(lambda: problems.visualItemRect(line).height() >= lines * metrics.height())
