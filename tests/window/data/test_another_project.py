"""Nothing that was picked in one project is still picked in the next."""

from clsc_desktop import api
from clsc_desktop.storage.project import Project, Scenario
from tests.support.networks import case
from tests.support.uncertain import two_plants


def test_the_pages_start_over(user):
    risk = api.risk(two_plants(), api.Options("cheapest"), futures=10)
    plans = [one.result for one in risk.plans]
    scenarios = tuple(Scenario(name, plan) for name, plan in zip("abc", plans, strict=False))
    project = Project(two_plants(), accepted=plans[0], scenarios=scenarios, risk=risk)

    user.document.load(project, "First", None)
    network = user.go("Network")
    network.editor.list.selectRow(1)
    sites = network.editor
    network.show_table("Demand")
    user.click("Matrix")
    demand, tabs = network.editor, user.go("Results").tabs
    tabs.setCurrentIndex(1)
    tabs.currentWidget().chart.site_picked.emit("Old")
    tabs.setCurrentIndex(tabs.count() - 1)
    tables = tabs.currentWidget()
    tables.choice.pick("Decision")
    tables.rows.filter.setText("Old")
    findings = user.go("Risk").findings
    findings.table.selectRow(3)
    saved = user.go("Scenarios")
    saved.first.pick("a")
    saved.second.pick("b")
    saved.tabs.setCurrentIndex(1)
    user.go("Alliance").tabs.setCurrentIndex(1)

    user.document.load(project, "Second", None)
    assert user.go("Alliance").tabs.currentIndex() == user.go("Scenarios").tabs.currentIndex() == 0
    assert (saved.first.currentText(), saved.second.currentText()) == ("Accepted plan", "c")
    user.go("Risk")
    assert findings.chosen.name == "The plan"
    assert [index.row() for index in findings.table.selectionModel().selectedRows()] == [0]
    user.go("Results")
    assert (tables.choice.currentText(), tables.rows.filter.text()) == ("Shipments", "")
    tabs.setCurrentIndex(1)
    assert not tabs.currentWidget().balance.isVisible()
    assert not sites.list.selected_rows and demand.view is demand.list


def test_the_first_judge_is_shown(user):
    page = user.load(case("paper-1"), "Judgments")
    page.tabs.setCurrentIndex(2)
    page.grid.setCurrentIndex(page.grid.model().index(0, 1))
    user.load(case("paper-1"), "Judgments")
    assert page.judge == "SC1" and not page.grid.currentIndex().isValid()
