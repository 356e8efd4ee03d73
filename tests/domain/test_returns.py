"""Returns that the end of the plan cuts off."""

import pickle

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, schema
from clsc_desktop.storage.exporting.network import export_template
from clsc_desktop.storage.importing.workbook import import_file
from tests.support.networks import CASES, case, lane, line


def returning(demands, lag=None, prior=None, has_center=True):
    return line(
        Periods=[{"period": str(n)} for n in range(len(demands))],
        Chains=[{"chain": "A", "collection_rate": 0.5, "return_lag": lag}],
        Demand=[
            {"customer": "Shop", "period": str(n), "demand": tons, "prior_returns": prior}
            for n, tons in enumerate(demands)
        ],
        more_Sites=[{"site": "Yard", "role": "center"}],
        more_Lanes=[lane("Shop", "Yard")] if has_center else [],
    )


def cut_off(tables):
    return [problem for problem in check(tables) if problem.code == "returns_cut_off"]


@pytest.mark.parametrize(
    ("demands", "lag", "prior", "taken"),
    [
        ([10], None, None, "none of the 5 t"),
        ([10], 0, None, None),
        ([10], None, 4, None),
        ([10], None, 1, "only 1 t of the 5 t"),
        ([10, 10], None, None, None),
        ([10, 10, 10], 2, None, "only 5 t of the 15 t"),
        ([10, 10, 10], 4, None, "none of the 15 t"),
        ([2, 2, 20], None, None, "only 2 t of the 12 t"),
        ([20, 2, 2], 2, None, None),
        ([0], None, None, None),
    ],
)
def test_the_warning_comes_where_most_returns_are_lost(demands, lag, prior, taken):
    found = [taken in problem.message for problem in cut_off(returning(demands, lag, prior))]
    assert found == ([True] if taken else [])


def test_one_fix_mends_every_chain_even_after_the_rows_have_moved():
    (problem,) = pickle.loads(pickle.dumps(check(case("one_period"))))
    mended = editing.with_fix(
        editing.sorted_by(case("one_period"), schema.CHAINS, 0, descending=False), problem.fix
    )
    assert [chain.return_lag for chain in resolve(mended).chains.values()] == [0, 0]
    assert check(mended) == ()


def test_no_fix_is_offered_where_the_returns_could_go_nowhere():
    (problem,) = cut_off(returning([10], has_center=False))
    assert problem.fix is None and "First give Shop a lane" in problem.remedy


def test_the_commands_warn_once_and_the_report_repeats_it(clsc, tmp_path):
    assert "0 errors, 1 warning" in clsc("check", CASES / "one_period.xlsx")[1]
    _, _, messages = clsc(
        "solve", CASES / "one_period.xlsx", "--method", "cheapest", "--out", tmp_path / "a.xlsx"
    )
    assert messages.count("takes back none of") == 1
    assert "takes back none of" in str(
        [*openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"].values]
    )
    assert api.load(tmp_path / "a.xlsx")[schema.CHAINS] == case("one_period")[schema.CHAINS]


def test_a_chain_in_the_template_starts_without_a_lag(tmp_path):
    export_template(path := tmp_path / "template.xlsx")
    untouched = import_file(path)
    assert untouched.tables[schema.CHAINS] == () and "Chains" not in str(untouched.report.skipped)
    book = openpyxl.load_workbook(path)
    book["Chains"]["A2"], book["Chains"]["B2"] = "Voltara", 0.2
    book.save(path)
    assert import_file(path).tables[schema.CHAINS] == (("Voltara", 0.2, None, 0, None, None, None),)
