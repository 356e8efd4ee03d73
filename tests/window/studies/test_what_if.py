from functools import cache

import pytest
from PySide6.QtCore import QPointF, Qt

from clsc_desktop import api
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.jobs import requests
from clsc_desktop.jobs.execution import execute
from clsc_desktop.methods.running.context import Context
from clsc_desktop.methods.running.control import Control
from clsc_desktop.storage.project import Project
from clsc_desktop.ui.pages.what_if.page import SENSITIVITY
from tests.support.networks import case, depots, line


@cache
def accepted():
    tables, options = case("paper-1"), api.Options()
    result = execute(requests.Solve(tables, options, Context.for_the_window(None)), Control())
    baseline = execute(requests.SolveBaseline(tables, options), Control())
    return Project(tables, accepted=result, baselines=(baseline,))


@pytest.fixture
def page(user):
    user.document.load(accepted(), "Test", None)
    return user.go("What-if")


def on_a_small_network(user):
    """On the paper's, a change of the data takes seconds, to find each actor's optimum again."""
    user.document.load(Project(depots(), accepted=api.solve(depots())), "Test", None)
    return user.go("What-if")


def settle(user):
    user.until(lambda: user.workspace.what_if.is_settled)
    return user.workspace.what_if.result


def test_a_fast_drag_ends_at_the_last_position(user, page):
    what_if, track, seen = user.workspace.what_if, page.levers.sliders["delta"].track, []
    user.wait()
    what_if.changed.connect(lambda: seen.append(what_if.result))
    for position in range(59, 29, -1):
        track.setValue(position)
        user.qtbot.wait(3)
    result, fresh = settle(user), api.solve(case("paper-1"), api.Options(delta=0.3))
    assert (result.options.delta, result.status, result.is_preview) == (0.3, "optimal", False)
    assert result.score == pytest.approx(fresh.score, abs=0.001)
    assert any(one.is_preview for one in seen)
    assert (deltas := [one.options.delta for one in seen]) == sorted(deltas, reverse=True)
    assert [bar.end for bar in page.chart.bars] == pytest.approx(
        [min(mu, 1) for mu in result.satisfaction.values()]
    )


def test_a_broken_promise_is_named_with_its_cost(user, page):
    page.levers.sliders["delta"].box.setValue(0.95)
    assert not page.badge.text().startswith("Proved")
    assert settle(user).plan is not None
    assert page.badge.text() == "A promise cannot be kept: this is the nearest plan"
    assert "Chains' total cost" in page.summary.text() and "below its floor" in page.summary.text()
    user.click("Solve with δ =")
    assert settle(user).status == "optimal"


def test_a_forced_site_and_reset(user):
    page = on_a_small_network(user)
    base, site = user.document.project.accepted, "North"
    assert site in {name for name, _ in base.plan.open}
    page.levers.switches[f"open:{site}"].pick("0")
    result = settle(user)
    assert site not in {name for name, _ in result.plan.open}
    page.tabs.setCurrentWidget(page.flows)
    assert f"{site} closes" in page.flows.sites.text()
    user.click("Reset")
    assert user.workspace.what_if.result is base


def test_apply_is_one_undo_step(user, page):
    page.levers.sliders["demand:SC1"].box.setValue(1.1)
    result = settle(user)
    user.click("Apply to the network")
    rows = user.document.tables[schema.DEMAND]
    assert (rows[0][3], rows[-1][3], user.document.project.accepted) == (339.9, 356, result)
    assert page.levers.sliders["demand:SC1"].box.value() == 1
    assert "goals moved" in page.summary.text() and not user.document.is_stale(result)
    assert user.document.tables[schema.GOALS][0][1] == pytest.approx(result.scale["SC1"].best)
    assert result.scale["SC1"].best > 1.05 * case("paper-1")[schema.GOALS][0][1]
    user.run("undo")
    assert user.document.tables == user.document.project.accepted.tables == case("paper-1")


def test_a_switch_for_a_site_that_is_gone_is_not_applied(user):
    page = on_a_small_network(user)
    tables = editing.renamed(user.document.tables, "site", "South", "Yard")
    user.document.edit("Rename", tables=tables)
    page.levers.switches["open:South"].pick("1")
    settle(user)
    user.click("Apply to the network", "OK")
    assert user.document.tables == tables and "South" in user.messages[0]


def test_reset_also_forgets_a_recomputed_scale(user):
    user.load(line())
    user.document.choose(method="maxmin")
    user.run("solve")
    sliders = user.go("What-if").levers.sliders

    def worst_at(demand):
        sliders["demand"].box.setValue(demand)
        return settle(user).scale["A"].worst

    following = worst_at(1.5)
    assert following == pytest.approx(600, rel=1e-3)
    user.click("Recompute the scale")
    assert settle(user).scale["A"].worst == pytest.approx(400, rel=1e-3)
    assert worst_at(0.75) == pytest.approx(200, rel=1e-3)
    user.click("Reset")
    assert worst_at(1.5) == following
    assert worst_at(1.0) == user.document.reference.scale["A"].worst
    assert user.workspace.what_if.result is user.document.reference


def test_the_limit_is_a_slider(user):
    user.load(line())
    user.document.choose(method="maxmin")
    user.run("solve")
    page = user.go("What-if")
    limit = page.levers.sliders["max_premium"]
    assert not limit.switch.isChecked() and "above its own best" in page.caution.text.text()
    user.click("Limit it to 10 %")
    assert settle(user).figures.chains_money <= 22 + 1e-6 and not page.caution.isVisible()
    limit.box.setValue(20)
    assert settle(user).network.settings.max_premium == 0.2
    user.click("Limit on a chain")
    assert user.workspace.what_if.result is user.document.reference


def test_scenarios_side_by_side(user):
    page = on_a_small_network(user)
    page.levers.sliders["freight"].box.setValue(1.2)
    result = settle(user)
    user.click("Save as scenario", "Dear freight")
    scenarios = user.go("Scenarios")
    before, after = scenarios.money.frame.rows[0][1:3]
    assert (before, after) == (
        user.document.project.accepted.figures.chains_money,
        result.figures.chains_money,
    )
    assert (scenarios.table.frame.shades[0, 1], scenarios.table.frame.shades[1, 1]) == (1, -1)
    assert [bar.end for bar in scenarios.costs.bars] == [pytest.approx(after - before)]
    scenarios.table.selectRow(1)
    user.click("Restore its data")
    assert user.document.tables == result.tables != depots()
    scenarios.table.selectRow(1)
    user.click("Delete")
    assert user.document.project.scenarios == ()


def test_a_curve_marks_broken_promises_and_opens_a_plan(user, page):
    assert not page.sensitivity.isVisible()
    page.views.setCurrentIndex(SENSITIVITY)
    user.click("Run")
    chart, (curve,) = page.sensitivity.curve, user.document.project.curves
    assert (chart.marked("A promise breaks"), chart.marked("No plan exists")) == ([0.8, 0.9, 1], [])
    assert chart.lines["SC2"].y == [result.satisfaction["SC2"] for result in curve.results]
    where = chart.mapFromScene(chart.plot.vb.mapViewToScene(QPointF(0.2, 0.5)))
    user.qtbot.mouseClick(chart.viewport(), Qt.MouseButton.LeftButton, pos=where)
    assert user.document.shown.options.delta == 0.2 and user.window.page("Results").isVisible()


def test_figure_5_is_one_click_and_can_be_stopped(user, page):
    page.views.setCurrentIndex(SENSITIVITY)
    user.click("All weights", wait=False)
    user.until(lambda: any(any(curve.results) for curve in user.document.project.curves))
    user.click("Stop", within=page)
    first, _, last = user.document.project.curves
    assert (first.lever, first.results[0].weights["Suppliers"], last.results[-1]) == (
        "weight:Suppliers",
        0,
        None,
    )


def test_the_tornado_ranks_the_inputs(user):
    user.load(line())
    user.document.choose(method="cheapest")
    user.run("solve")
    page = user.go("What-if")
    page.views.setCurrentIndex(SENSITIVITY)
    panel = page.sensitivity
    panel.lever.pick("tornado")
    user.click("Run")
    effects = {panel.tornado.names[bar.row]: round(abs(bar.end), 2) for bar in panel.tornado.bars}
    assert (effects["Demand"], effects["Supplier prices"], effects["Freight rates"]) == (2, 2, 0)
    assert panel.tornado.names.index("Freight rates") > panel.tornado.names.index("Supplier prices")


def test_scenarios_are_renamed_and_deleted_by_key_and_named_when_opened(user):
    user.load(line())
    user.run("solve")
    user.click("Save as scenario", "First")
    page = user.go("Scenarios")
    page.table.setFocus()
    page.table.selectRow(0)
    user.answers.append("Second")
    user.press(Qt.Key.Key_F2)
    user.click("Open")
    assert user.window.page("Results").subtitle.text().startswith('Scenario "Second"')
    user.go("Scenarios").table.setFocus()
    page.table.selectRow(0)
    user.press(Qt.Key.Key_Delete)
    assert user.document.project.scenarios == ()
