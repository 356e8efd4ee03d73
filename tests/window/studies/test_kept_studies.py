"""No run that is stopped, or that fails, costs a saved study."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.domain.variation.uncertainty import with_range
from clsc_desktop.storage.exporting.contents import Contents
from clsc_desktop.ui.pages.alliance.page import DEAL
from clsc_desktop.ui.pages.what_if.page import FRONTIER
from tests.support.allies import allies
from tests.support.networks import line

TABLES = with_range(allies([None, None]), "demand", 0.1)


def page_of(user, name):
    """The page, its button, and its line of status."""
    if name == "frontier":
        (page := user.go("What-if")).views.setCurrentIndex(FRONTIER)
        page.frontier.points.setValue(3)
        return page.frontier.run, page.frontier.stale
    page = user.go("Risk" if name == "risk" else "Alliance")
    if name == "risk":
        page.futures.setValue(10)
    elif name == "deal":
        page.tabs.setCurrentIndex(DEAL)
    return page.run, page.stale


@pytest.mark.parametrize("name", ["alliance", "deal", "frontier", "risk"])
def test_a_saved_study_outlasts_a_stop_and_a_run_without_a_plan(user, name):
    user.load(TABLES)
    user.document.choose(method="maxmin" if name == "deal" else "cheapest")
    user.run("solve")
    user.click("Accept")
    run, status = page_of(user, name)
    run.click()
    user.wait()
    saved = getattr(user.document.project, name)
    assert saved.is_usable and saved.is_finished and not status.isVisible()

    user.workspace.planner.worker.process.close()  # So that nothing is in before the stop.
    run.click()
    run.click()
    user.wait()
    assert getattr(user.document.project, name) is saved
    assert status.text() == "The run did not finish. This is still the earlier result."

    column = schema.FACILITIES.index("capacity")
    no_room = {(row, column): 0.1 for row in range(len(TABLES[schema.FACILITIES]))}
    user.document.edit("Edit", tables=editing.with_cells(TABLES, schema.FACILITIES, no_room))
    if name == "deal":  # Its compromise is stale, so it cannot run.
        assert not run.isVisible() and "other data" in status.text()
    else:
        run.click()
        user.wait()
        assert "no plan" in status.text().casefold() and "other data" in status.text()
    assert getattr(user.document.project, name) is saved
    plan = replace(user.document.shown, tables=user.document.tables)
    assert any(saved.title in note for note in Contents.of(plan, user.document.project).left_out)


def test_a_stopped_run_is_kept_where_there_is_no_whole_answer_to_its_question():
    whole = api.risk(TABLES, api.Options("cheapest"), futures=10)
    part = replace(whole, candidates=whole.candidates[:1], is_finished=False)
    stale = replace(whole, tables=with_range(TABLES, "demand", 0.2))
    assert [part.over(earlier) for earlier in (None, stale, whole)] == [part, part, whole]
    assert whole.over(part) is whole and replace(part, candidates=()).over(stale) is stale
    longer = replace(part, candidates=(replace(part.candidates[0], tested=1003),))
    assert longer.over(whole) is longer and replace(part, seed=2).over(whole) is not whole


def test_a_stopped_comparison_keeps_the_finished_plans_of_the_same_question():
    plans = [api.solve(line(), api.Options(name, delta=0.4)) for name in ("sakawa", "maxmin")]
    whole, part = MethodComparison(tuple(plans)), MethodComparison((plans[1],), is_finished=False)
    assert {*part.over(whole).plans} == {*whole.plans}
    assert MethodComparison().over(whole) is whole
    other = MethodComparison((api.solve(line(), api.Options("sakawa", delta=0.3)),))
    assert other.over(whole) is other


def test_accepting_a_plan_leaves_the_time_limit_and_the_gap(user):
    user.load(line())
    user.document.choose(time_limit=600.0, gap=1e-5)
    user.document.accept(api.solve(line(), api.Options(delta=0.4)), "Accept")
    options = user.document.options
    assert (options.delta, options.time_limit, options.gap) == (0.4, 600, 1e-5)
