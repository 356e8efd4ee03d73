"""Sites that close and come back, and the count of their periods."""

from dataclasses import replace

import pytest

from clsc_desktop import api
from clsc_desktop.analysis.reporting import decision
from clsc_desktop.analysis.reporting.remarks import doubts, worth_knowing
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import open_project, save_project
from tests.support.seasons import MONTHS, seasonal

CHEAPEST = api.Options("cheapest")


def test_the_lead_counts_periods_and_a_note_names_the_pauses():
    result = api.solve(seasonal(), CHEAPEST)
    assert decision.lead(result) == "Open Works, North and South (in Jan, Feb and 6 more periods)."
    assert worth_knowing(result, None)[0].startswith(
        "South is closed in Mar, Jul, Aug and Nov, and then opens again."
    )


def test_a_fix_is_saved_with_its_problem(tmp_path):
    result = api.solve(seasonal(), CHEAPEST)
    project = Project(seasonal(), accepted=replace(result, reasons=tuple(doubts(result))))
    save_project(project, tmp_path / "a.clsc")
    assert open_project(tmp_path / "a.clsc") == project


@pytest.mark.parametrize(
    ("quiet", "existing", "statuses", "offers"),
    [
        (["Jan"], None, {}, []),
        (["Dec"], "South", {}, []),
        (["Jan"], "South", {}, [True]),
        (["Mar"], None, {"Mar": "closed"}, [False]),
        (["Mar", "Apr"], None, {"Mar": "closed"}, [False]),
        (["Mar", "Jul"], None, {"Mar": "closed"}, [True]),
        (["Mar"], None, {"Jan": "open", "Dec": "open"}, [True]),
        (MONTHS, None, {"Jan": "open", "Dec": "open"}, [False]),
    ],
)
def test_same_sites_is_offered_only_where_it_would_help(quiet, existing, statuses, offers):
    result = api.solve(seasonal(quiet, existing, statuses), CHEAPEST)
    assert [doubt.fix is not None for doubt in doubts(result)] == offers
