"""The manual stays true."""

import re
import shlex
import shutil

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.analysis.compromise.fuzzy_ahp import PHRASES
from clsc_desktop.cli.arguments import SOLVING, parser
from clsc_desktop.domain.options import METHODS
from clsc_desktop.optimization.model.costs import COMPONENTS
from clsc_desktop.optimization.model.rules import RULES
from clsc_desktop.storage.bundled import EXAMPLES, MANUAL
from clsc_desktop.ui.window.help_window import CHAPTERS
from tests.support.pdf import pages_of
from tests.tools import reference

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in (*MANUAL.glob("*.md"), MANUAL.parent / "README.md")
}


def page(name):
    return PAGES[MANUAL / f"{name}.md"]


def code_in(name, language):
    return re.search(rf"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


@pytest.fixture
def beside_the_example(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_the_workbook_reference_is_the_schemas():
    assert page("workbook") == reference.text()


def figure_after(words, text):
    return float(re.search(rf"{words}\D*?(\d[\d,.]*\d)", text)[1].replace(",", ""))


# For each command in the manual, figures that follow some words in its output.
FIGURES = {
    "weights": {"Loopwerk Recycling": 0.3112},
    "suggest": {"customers travel": 99, "against": 305},
    "baseline": {"You paid": 425_718},
    "payoff": {"Best for Norvane": 13_822_740},
    "solve": {"Calidra +cost": 9_172_157},
    "deal": {"The joint plan gains": 3_256_837},
    "alliance": {"\nAll": 38_157_735, r"Norvane \+ Velmora \+ Calidra": 36_510_055},
    "frontier": {"CO₂ can fall by": 1_120_407},
    "risk": {"Confidence 1 +0.0": 5_764_413},
}


@pytest.mark.parametrize("command", code_in("cli", "sh").splitlines())
def test_the_commands_give_the_examples_answers(beside_the_example, clsc, command):
    _, name, *arguments = shlex.split(command)
    status, out, _ = clsc(name, *arguments)
    assert status == 0
    if name == "check":
        assert out == "0 errors, 0 warnings.\n"
    elif name == "convert":
        assert api.load(arguments[1]) == api.load(arguments[0])
    elif name == "sweep":
        costs = [point["actors"][0]["components"]["carbon"] for point in out["points"]]
        assert 0 == costs[0] < costs[1] < costs[2]
    else:
        found = {words: figure_after(words, out) for words in FIGURES[name]}
        assert found == pytest.approx(FIGURES[name], rel=0.005)
    if "--out" in arguments:
        assert "Open Hanover plant" in pages_of(arguments[-1])[0]


def test_the_python_example_prints_what_its_report_holds(beside_the_example, capsys):
    exec(code_in("cli", "python"), {})
    _, *actors = openpyxl.load_workbook("report.xlsx")["Actors"].values
    printed = [line.rsplit(" ", 2)[:2] for line in capsys.readouterr().out.splitlines()]
    assert (
        printed == [[name, str(round(money))] for name, _, money, *_ in actors] and len(actors) == 8
    )


def test_every_flag_and_public_name_is_described(capsys):
    for command in (*SOLVING, "suggest"):
        with pytest.raises(SystemExit):
            parser().parse_args([command, "--help"])
    flags = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert [name for name in (*flags, *api.__all__) if f"`{name}" not in page("cli")] == []


def test_every_rule_cost_and_method_is_described():
    names = [*(rule.name for rule in RULES), *(cost.__name__ for cost in COMPONENTS), *METHODS]
    assert [name for name in names if f"`{name}`" not in page("model")] == []


def test_the_scale_of_phrases_is_the_documented_one():
    rows = re.findall(r"\| (.+ important) \| (\d) \| (\d) \| (\d) \|", page("window"))
    documented = {phrase: tuple(map(float, numbers)) for phrase, *numbers in rows}
    assert documented == {phrase: t for phrase, t in PHRASES.items() if "less" not in phrase}


def test_every_page_is_under_f1_and_every_link_leads_somewhere():
    assert {path.stem for path in MANUAL.glob("*.md")} == CHAPTERS.keys()
    links = [
        path.parent / link
        for path, text in PAGES.items()
        for link in re.findall(r"\]\(([^)#:]+)[)#]", text)
    ]
    assert [link for link in links if not link.exists()] == []
