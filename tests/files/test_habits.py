"""Small files with everyday spreadsheet habits, each with the outcomes that are right for it."""

import json

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.storage.opening import open_any
from tests.support.networks import CASES

HABITS = CASES / "habits"
EXPECTED = {
    f"{folder}/{name}": right
    for folder in ("habits", "reports")
    for name, right in json.loads((CASES / folder / "expected.json").read_text("utf-8")).items()
}
# Where a refusal is the one right outcome, or the one that is given.
REFUSED = {name for name, right in EXPECTED.items() if right.keys() == {"note", "refusal"}}
REFUSED |= {
    "habits/hidden_old_sheet.xlsx",
    "habits/demand_header_weight.xlsx",
    "habits/ahp_dates.xlsx",
    "reports/marks_differ_by_file",
    "reports/miles_in_rate_only.xlsx",
    "reports/struck_row.ods",
    "reports/struck_row.xls",
    "reports/comment_in_thousands.ods",
    "reports/comment_in_thousands.xls",
}


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - REFUSED))
def test_it_is_read_rightly(name):
    right, opened = EXPECTED[name], open_any(CASES / name)
    opened.refuse_errors()
    tables = opened.project.tables
    said = opened.report.text() + " ".join(problem.describe() for problem in check(tables))
    assert all(words in said for words in right.get("notice", ()))
    if "weights" in right:
        assert api.weights(tables) == pytest.approx(right["weights"])
    if "score" in right:
        result = api.solve(tables, api.Options("cheapest", gap=1e-9))
        assert result.score == pytest.approx(right["score"], rel=1e-7)


@pytest.mark.parametrize("name", sorted(REFUSED))
def test_it_is_refused_with_the_cause(name):
    try:
        reasons = api.solve(api.load(CASES / name), api.Options("cheapest")).reasons
        said = " ".join(reason.describe() for reason in reasons)
    except api.InputError as error:
        said = str(error)
    assert all(words in said for words in EXPECTED[name]["refusal"])


@pytest.mark.parametrize(
    ("name", "answer", "score"),
    [
        ("hidden_old_sheet.xlsx", "Demand=Demand 2027", 3070),
        ("demand_header_weight.xlsx", "Demand!B1=demand", 3070),
        ("units_mixed_column.xlsx", "Demand!C4=0.5", 3070),
    ],
)
def test_the_flag_that_an_error_names_settles_it(clsc, name, answer, score):
    status, _, err = clsc("solve", HABITS / name, "--method", "cheapest")
    assert (status, f'--answer "{answer.partition("=")[0]}=' in err) == (2, True)
    _, out, _ = clsc("solve", HABITS / name, "--method", "cheapest", "--answer", answer, "--json")
    assert out["score"] == pytest.approx(score)
