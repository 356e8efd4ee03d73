"""From an ERP system's export to the four usual answers, with the actions counted."""

import re

import pytest

from clsc_desktop.domain.tables import roster
from clsc_desktop.ui.pages.what_if.page import SENSITIVITY
from tests.window.data.test_shipments_import import import_the_shipments


def test_the_whole_study_in_at_most_30_actions(user):
    actions = import_the_shipments(user)

    today = user.go("Today")
    user.click("Work it out")
    actions += 2
    paid, _, modelled = re.findall(r"\d[\d,]+", today.verdict.text())[:3]
    assert (paid, modelled) == ("487,919", "486,128")

    network = user.go("Network")
    user.click("Suggest sites", within=network)
    network.suggestion.source.pick("WH Kassel")
    user.click("and its capacity")  # Two of today's size cannot carry the demand.
    user.click("Add as candidates")
    actions += 6  # A drop-down takes two.
    sites = roster.sites_in(user.document.tables).values()
    assert sum(site.role == "depot" and not site.existing for site in sites) == 5

    user.click("Solve")
    actions += 1
    results = user.window.page("Results")
    user.until(results.overview.bridge.isVisible)
    first, *_, best = (step.end for step in results.overview.bridge.steps)
    assert first == pytest.approx(1_188_780, rel=0.002) and best < 1_005_000

    tabs = results.tabs
    tabs.setCurrentIndex([tabs.tabText(n) for n in range(tabs.count())].index("Cost to serve"))
    actions += 1
    rows = tabs.currentWidget().table.frame.rows
    margins = [row[-1] for row in rows]
    assert len(rows) == 120 and margins == sorted(margins)
    assert rows[0][0] in tabs.currentWidget().verdict.text()

    page = user.go("What-if")
    page.views.setCurrentIndex(SENSITIVITY)
    page.sensitivity.lever.pick("open_count:depot")
    user.click("Run")
    actions += 5
    costs = dict(page.sensitivity.curve.figures.keys())
    assert {2, 3, 4, 5} <= costs.keys() and min(costs.values()) == pytest.approx(best, rel=0.001)
    assert actions == 20
