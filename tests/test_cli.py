import io
import json
import os
import re
import subprocess
import sys

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.cli.main import main
from clsc_desktop.domain.tables import editing
from clsc_desktop.jobs.process import SolverProcess
from clsc_desktop.storage.exporting.network import export_network
from tests.support.allies import allies, hosts
from tests.support.histories import with_known_rates
from tests.support.loops import take_back
from tests.support.networks import CASES, case, line, priced
from tests.support.pdf import pages_of

PAPER = CASES / "paper-1.xlsx"
FAULTS = json.loads((CASES / "faulty" / "expected.json").read_text())


@pytest.fixture
def small(tmp_path):
    export_network(line(), tmp_path / "small.xlsx")
    return tmp_path / "small.xlsx"


@pytest.mark.parametrize("name", FAULTS)
def test_faulty(clsc, name):
    status, out, err = clsc("solve", CASES / "faulty" / name)
    assert (status, out) == (FAULTS[name]["exit"], "")
    assert all(word.lower() in err.lower() for word in FAULTS[name]["mentions"])


def test_solve_prints_one_document_with_the_promised_names(clsc, tmp_path):
    status, result, _ = clsc("solve", PAPER, "--json", "--out", tmp_path / "report.xlsx")
    assert (status, result["status"], result["method"]) == (0, "optimal", "guaranteed")
    assert result["gap"] == pytest.approx(result["bound"] - result["score"])
    assert {"seconds", "weights", "reasons"} <= result.keys()
    chain = result["actors"][0]
    assert (chain["name"], chain["level"]) == ("SC1", "leader")
    assert chain["money"] == pytest.approx(sum(chain["components"].values()))
    assert chain["satisfaction"] == pytest.approx(
        (chain["objective"] - chain["worst"]) / (chain["best"] - chain["worst"])
    )
    plan = result["plan"]
    assert list(plan) == [
        "shipments",
        "open",
        "stock",
        "shortages",
        "surpluses",
        "disposals",
        "uncollected",
        "depot_stock",
        "runs",
        "outlets",
    ]
    assert list(plan["shipments"][0]) == [
        "origin",
        "destination",
        "vehicle",
        "item",
        "period",
        "tons",
        "chain",
        "used",
    ]
    assert list(plan["stock"][0]) == ["plant", "part", "period", "tons"]
    assert list(plan["surpluses"][0]) == ["customer", "product", "period", "tons"]
    report = openpyxl.load_workbook(tmp_path / "report.xlsx")
    assert report["Shipments"].max_row == len(plan["shipments"]) + 1
    assert api.load(tmp_path / "report.xlsx") == case("paper-1")


def test_solve_for_people_sets_the_cost_beside_the_own_best(clsc):
    status, out, err = clsc("solve", PAPER)
    paid, least = (float(n.replace(",", "")) for n in out.rpartition("\nSC1")[2].split()[:2])
    assert (status, paid) == (
        0,
        pytest.approx(api.solve(case("paper-1")).figures.accounts["SC1"].money, rel=0.01),
    )
    assert f"{paid / least:.1f} times its own best" in err and 2.5 < paid / least < 3.5


def test_solve_speaks_of_a_profit_and_of_the_returns(clsc):
    status, out, err = clsc("solve", CASES / "batteries-1.xlsx", "--gap", "0.02")
    kind, profit = out.rpartition("\nRevolta")[2].split()[:2]
    assert (status, kind) == (0, "profit") and float(profit.replace(",", "")) > 0
    assert "Of the 4,005 t of returns" in out and "CO₂ by stage, in kg: Refine" in out
    # On a busy machine, the proof of the lowest price may not end in time.
    assert re.search(r"Note: Refurbish pays (from 4,139 EUR|at .*, and perhaps below)", err)


def test_the_plan_is_printed_before_the_own_bests_are_looked_for(small, monkeypatch, capsys):
    printed, run = [], SolverProcess.run

    def watch(process, request, control):
        printed.append(capsys.readouterr().out)
        return run(process, request, control)

    monkeypatch.setattr(SolverProcess, "run", watch)
    assert main(["solve", str(small), "--method", "cheapest"]) == 0
    assert ["Score 20" in text for text in printed] == [False, True]


def test_a_report_that_cannot_be_written_is_found_out_first(clsc, small, tmp_path):
    (tmp_path / "taken.xlsx").mkdir()
    status, out, err = clsc("solve", small, "--out", tmp_path / "taken.xlsx")
    assert (status, out, "Cannot write" in err) == (2, "", True)


@pytest.mark.parametrize("command", [["solve"], ["sweep", "--vary", "demand", "--values", "1"]])
def test_a_report_that_fails_late_does_not_lose_the_plan(
    clsc, small, tmp_path, monkeypatch, command
):
    target, run = tmp_path / "report.xlsx", SolverProcess.run

    def take_the_name(process, request, control):
        target.mkdir(exist_ok=True)
        return run(process, request, control)

    monkeypatch.setattr(SolverProcess, "run", take_the_name)
    status, document, err = clsc(*command, small, "--method", "cheapest", "--json", "--out", target)
    assert (status, "Cannot write" in err) == (2, True)
    assert document.get("points", [document])[0]["score"] == pytest.approx(20)


@pytest.mark.parametrize(("flag", "best"), [("0.1", 22), ("50%", 30), ("none", 400)])
def test_the_flag_replaces_the_files_premium(clsc, tmp_path, flag, best):
    export_network(line({"max_premium": 0.2}), tmp_path / "a.xlsx")
    _, table, _ = clsc("payoff", tmp_path / "a.xlsx", "--max-premium", flag, "--json")
    assert table["best"]["Suppliers"] == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize(
    ("flags", "worst"),
    [([], 800), (["--scale", "fixed"], 400), (["--scale", "recompute"], 400), (["--rescale"], 400)],
)
def test_each_point_of_a_sweep_reports_its_scale(clsc, small, flags, worst):
    arguments = ["--vary", "demand", "--values", "2", "--method", "maxmin", "--json", *flags]
    (point,) = clsc("sweep", small, *arguments)[1]["points"]
    best = 20 if "fixed" in flags else 40
    assert point["scale"]["A"] == pytest.approx({"best": best, "worst": worst}, rel=1e-3)
    assert point["actors"][0]["worst"] == point["scale"]["A"]["worst"]


def test_too_high_a_delta(clsc, small):
    status, result, err = clsc("solve", small, "--delta", 0.9, "--json")
    assert (status, result["status"], result["highest_delta"]) == (3, "infeasible", 0.5)
    assert result["reasons"][0] in err


def test_no_plan_in_time(clsc):
    status, result, _ = clsc("solve", CASES / "regional-1.xlsx", "--time-limit", 0.001, "--json")
    assert (status, result["status"], result["score"]) == (4, "no_plan", None)


def test_floor(clsc, small):
    _, result, _ = clsc(
        "solve", small, "--method", "sakawa", "--delta", 0.1, "--floor", "Suppliers=0.7", "--json"
    )
    assert result["actors"][1]["satisfaction"] == pytest.approx(0.7, abs=1e-3)


def test_check_lists_warnings_and_errors(clsc):
    assert clsc("check", PAPER)[:2] == (0, "0 errors, 0 warnings.\n")
    status, found, _ = clsc("check", CASES / "faulty" / "negative_demand.xlsx", "--json")
    assert (status, found["problems"][0]["code"], found["problems"][0]["where"]) == (
        2,
        "out_of_range",
        "Demand!C5",
    )


def test_weights(clsc):
    _, found, err = clsc("weights", PAPER, "--json")
    assert (round(found["weights"]["Suppliers"], 4), round(found["consistency"]["SC1"], 2)) == (
        0.4901,
        0.25,
    )
    assert "above 0.10" in err


def test_payoff(clsc, small):
    _, table, _ = clsc("payoff", small, "--gap", 0, "--json")
    assert table["rows"]["Suppliers"]["A"] == pytest.approx(400)
    assert (table["best"], table["worst"]) == (
        pytest.approx({"A": 20, "Suppliers": 400}), pytest.approx({"A": 400, "Suppliers": 20}),
    )  # fmt: skip


def test_sweep_keeps_infeasible_points(clsc, small):
    status, found, _ = clsc("sweep", small, "--vary", "delta", "--values", "0.2,0.9", "--json")
    points = [(point["value"], point["status"]) for point in found["points"]]
    assert (status, points) == (0, [(0.2, "optimal"), (0.9, "infeasible")])


@pytest.mark.parametrize("name", ["copy.xlsx", "copy.clsc", "copy"])
def test_convert(clsc, tmp_path, name):
    assert clsc("convert", CASES / "varied-1.xlsx", tmp_path / name)[0] == 0
    assert api.load(tmp_path / name) == case("varied-1")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["sweep", "--vary", "demnad", "--values", "1"], 'Did you mean "demand"'),
        (["sweep", "--vary", "delta", "--values", "2"], "from 0 to 1"),
        (["solve", "--method", "best", "--actor", "Supliers"], 'Did you mean "Suppliers"'),
        (["solve", "--out", "no/such/folder.xlsx"], "folder that exists"),
    ],
)
def test_bad_flags_are_bad_input(clsc, small, arguments, words):
    status, _, err = clsc(arguments[0], small, *arguments[1:])
    assert (status, words in err) == (2, True)


def test_a_flag_that_the_method_ignores_gets_a_warning(clsc, small):
    assert "--method sakawa" in clsc("solve", small, "--delta", 0, "--floor", "Suppliers=0.2")[2]


def test_no_output_replaces_the_input(clsc, small):
    assert clsc("convert", small, small)[0] == 2
    assert clsc("solve", small, "--out", small)[0] == 2
    assert api.load(small) == line()


def test_deal_alliance_and_frontier(clsc, tmp_path):
    export_network(allies([1, 1]), file := tmp_path / "allies.xlsx")

    def document(command, *flags):
        status, out, _ = clsc(
            command, str(file), "--json", "--out", str(tmp_path / f"{command}.xlsx"), *flags
        )
        assert status == 0
        return out, openpyxl.load_workbook(tmp_path / f"{command}.xlsx").sheetnames

    deal, sheets = document("deal", "--shares", "equal")
    assert (deal["gain"], deal["start"]["score"], deal["joint"]["score"]) == (10, 0, 20)
    assert deal["actors"][2] == pytest.approx(
        {"name": "Landlord", "before": -30, "after": -80 / 3, "receives": -80 / 3}
    )
    assert (deal["payments"][0]["payer"], "Payments" in sheets) == ("Landlord", True)
    alliance, sheets = document("alliance")
    assert [(c["chains"], c["cost"]) for c in alliance["coalitions"]] == [
        (["C1"], 10),
        (["C2"], 10),
        (["C1", "C2"], 20),
    ]
    assert (alliance["saving"], alliance["shares"]["shapley"]) == (0, {"C1": 10, "C2": 10})
    assert (alliance["stable"]["nucleolus"], "Coalitions" in sheets) == (True, True)
    frontier, sheets = document("frontier", "--between", "C1,Landlord", "--points", "3")
    assert [point["figures"] for point in frontier["points"]] == [[0, -30], [10, 0]]
    assert (frontier["points"][0]["status"], "Frontier" in sheets) == ("optimal", True)


@pytest.mark.parametrize("command", ["deal", "alliance", "frontier"])
def test_a_study_of_a_network_with_no_plan_says_so(clsc, tmp_path, command):
    export_network(allies([None, None], room=10), file := tmp_path / "allies.xlsx")
    status, out, err = clsc(command, str(file))
    assert (status, (out or err).startswith("No plan"), bool(out and err)) == (3, True, False)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve", "Open Hub, C1 works and C2 works."),
        ("alliance", "Together you pay the same as alone"),
    ],
)
def test_a_pdf_needs_no_display(tmp_path, command, words):
    export_network(allies([1, 1]), tmp_path / "a.xlsx")
    flags = ["--method=cheapest"] * (command == "solve")
    bare = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")}
    run = [sys.executable, "-m", "clsc_desktop.cli", command, "a.xlsx", "--out=a.pdf", *flags]
    subprocess.run(run, cwd=tmp_path, env=bare, check=True)
    assert words in pages_of(tmp_path / "a.pdf")[0]


def test_an_old_code_page_gets_words_and_no_escapes(tmp_path, monkeypatch):
    export_network(editing.renamed(line(), "site", "Works", "Wrocław Köln"), tmp_path / "a.xlsx")
    monkeypatch.setattr(sys, "stdout", pipe := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    main(["solve", str(tmp_path / "a.xlsx"), "--delta", "0.4"])
    text = pipe.buffer.getvalue().decode("cp1252")
    assert "delta = 0.4" in text and "Open Wroclaw Köln." in text and "\\" not in text


def test_a_read_only_file_is_left_alone(clsc, small, tmp_path):
    (kept := tmp_path / "kept.clsc").write_text("mine")
    kept.chmod(0o444)
    status, _, err = clsc("convert", small, kept)
    assert (status, "is read-only" in err, kept.read_text()) == (2, True, "mine")
    assert list(tmp_path.glob(".*")) == []


def test_assist_reads_another_layout_and_prints_its_summary(clsc, tmp_path):
    (tmp_path / "plants.csv").write_text("Plant,Capacity,Built\nA,30,1990\n")
    (tmp_path / "stores.csv").write_text("Store,Sales north,Sales all\nX,1,15\nY,2,5\n")
    (tmp_path / "costs.csv").write_text("Freight,X,Y\nA,1,4\n")
    status, _, err = clsc("solve", tmp_path, "--assist")
    assert status == 2 and '--answer "stores!B1=Sales north"' in err
    flags = "--assist", "--answer", "stores!B1=Sales all", "--method", "cheapest", "--json"
    status, result, err = clsc("solve", tmp_path, *flags)
    assert (status, result["score"]) == (0, pytest.approx(35))
    assert "2 customers: X and Y." in err and 'no place for "Built"' in err


def test_check_warns_as_solve_does_of_sites_left_to_a_partner(clsc, tmp_path):
    tables = take_back(
        Chains=[{"chain": "Acme"}],
        more_Sites=[{"site": "Bin", "role": "collector"}],
        more_Lanes=[priced("Town", "Bin", 0), priced("Bin", "Grader", 0)],
    )
    export_network(tables, tmp_path / "bin.xlsx")
    status, found, _ = clsc("check", tmp_path / "bin.xlsx", "--json")
    assert (status, [problem["code"] for problem in found["problems"]]) == (
        0,
        ["left_to_a_partner"],
    )


def test_the_baseline(clsc, tmp_path):
    export_network(with_known_rates(1, {"Van": (12, 0.09)}), path := tmp_path / "a.xlsx")
    status, found, _ = clsc("baseline", path, "--json", "--out", tmp_path / "today.xlsx")
    assert (status, found["today"]["status"]) == (0, "optimal")
    assert found["modelled"] == pytest.approx(found["today"]["score"]) and found["paid"] > 0
    assert [found["fit"][n] for n in ("cost_per_ton", "cost_per_ton_km", "error")] == pytest.approx(
        [12, 0.09, 0], abs=1e-6
    )
    assert "Today by lane" in openpyxl.load_workbook(tmp_path / "today.xlsx").sheetnames
    assert clsc("baseline", path)[1].startswith("You paid ")


def test_the_agreement_and_a_report_for_one_company(clsc, tmp_path):
    export_network(hosts(), path := tmp_path / "a.xlsx")
    report = tmp_path / "b.xlsx"
    status, out, _ = clsc(
        "alliance", path, "--json", "--rule", "nucleolus", "--for", "B", "--out", report
    )
    agreement = out["agreement"]
    assert (status, agreement["rule"], agreement["plan"]["score"]) == (0, "nucleolus", 120)
    assert agreement["actors"][1] == pytest.approx(
        {"name": "B", "alone": 150, "money": 0, "receives": -80, "after": 80}
    )
    assert agreement["payments"] == [{"payer": "B", "receiver": "A", "amount": pytest.approx(80)}]
    assert "Demand" not in openpyxl.load_workbook(report).sheetnames
    for flags, words in (
        (["--for", "B"], "Add --out"),
        (["--for", "C", "--out", report], "A or B"),
    ):
        status, _, err = clsc("alliance", path, *flags)
        assert status == 2 and words in err
    export_network(allies([1, 1]), path)
    assert clsc("alliance", path, "--json")[1]["agreement"] is None


def test_the_baseline_is_for_no_company(small, tmp_path, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["baseline", str(small), "--for", "A", "--out", str(tmp_path / "a.xlsx")])
    assert "--for" in capsys.readouterr().err
