"""Two workbooks as their companies wrote them. One gives no yields and no freight rates."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.project_file import open_project
from tests.support.merging import alone, company, cost
from tests.support.networks import CASES, depots

FILES = [CASES / "Voltara.xlsx", CASES / "Celltrix.xlsx"]
GRADING = {"Yields!A2": "Collection point"}
FLAGS = ("--assist", "--answer", "Voltara:Yields!A2=Collection point")


@pytest.mark.parametrize("files", [FILES, FILES[::-1]])
def test_one_takes_the_others_figures_and_nothing_is_invented(files):
    tables = api.merge(files, assist=True, answers=GRADING, likeliest=True)
    voltara, celltrix = (api.load(file, assist=True, answers=GRADING) for file in FILES)
    assert check(tables) == ()
    assert sum(tables.numbers(schema.DEMAND, "demand")) == 35_000
    assert len(tables[schema.SITES]) == len(voltara[schema.SITES]) + len(celltrix[schema.SITES])
    assert len(items.items_in(tables)) == len(items.items_in(voltara))
    steps = {
        site: own
        for site, own in roster.recipes_by_site(tables).items()
        if site in roster.sites_in(celltrix)
    }
    assert list(steps.values()) == [["Grading"], ["Grading"], ["Dismantling"], ["Shredding"]]
    prices = {row[:2]: row[3] for row in tables[schema.OUTLETS]}
    # Less Kassel's running costs, its fixed cost over 30 % of 4,300 t, and some 20 of freight.
    worth = 4000 - 700 - 400_000 / 1290 - 20
    assert prices["Sammelstelle Dortmund", "Refurbishable pack"] == pytest.approx(worth, abs=2)
    assert prices["Schredder Bitterfeld", "Residue"] == pytest.approx(-185, abs=1)
    apart = [cost(alone(tables, chain)) for chain in ("Voltara", "Celltrix")]
    assert apart[0] == pytest.approx(cost(voltara)) and cost(tables) < sum(apart) - 1e6


def test_the_command_asks_and_then_writes_a_project_with_its_notes(clsc, tmp_path):
    out = tmp_path / "allies.clsc"
    status, document, _ = clsc("merge", *FILES, "--assist", "--out", out, "--json")
    assert status == 2 and document["problems"][0]["message"].startswith("Voltara.xlsx: Yields!A2")
    status, _, messages = clsc("merge", *FILES, *FLAGS, "--out", out)
    assert status == 2 and '--answer "yields:Celltrix=Voltara"' in messages and not out.exists()
    status, document, _ = clsc(
        "merge", *FILES, *FLAGS, "--out", out, "--json", "--likeliest",
        "--same", "Al/Cu=Aluminium and copper", "--share", "Goslar shredder,collector",
    )  # fmt: skip
    assert status == 0 and document["chains"] == ["Voltara", "Celltrix"]
    assert document["shared"] == [
        "Goslar shredder",
        "Sammelstelle Nürnberg",
        "Sammelstelle Dortmund",
    ]
    assert document["own_plans"][0].startswith("Celltrix had no plan in its own file")
    assumed = open_project(out).import_notes.assumed
    assert list(assumed) == document["import"]["assumed"]
    assert any("Correct that price in Outlets, at Schredder Bitterfeld" in line for line in assumed)


def test_an_input_is_never_replaced(clsc):
    status, _, messages = clsc("merge", *FILES, "--out", FILES[1])
    assert status == 2 and "would replace the input" in messages


@pytest.mark.parametrize("name", ["allies.xlsx", "allies"])
def test_a_written_network_reads_back_the_same(clsc, tmp_path, name):
    files = [tmp_path / "East.xlsx", tmp_path / "West.xlsx"]
    export_network(company(), files[0])
    export_network(
        depots(Groups=[{"group": g, "max_open": 1} for g in ("depot", "Hubs")]), files[1]
    )
    assert clsc("merge", *files, "--likeliest", "--out", tmp_path / name)[0] == 0
    assert api.load(tmp_path / name) == api.merge(files, likeliest=True)
