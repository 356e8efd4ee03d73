"""Export then import, and save then open, lose nothing."""

import errno
import inspect
import json
import math
import os
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from clsc_desktop import api
from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.comparison import MethodComparison
from clsc_desktop.analysis.studies.sweeps import Curve
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Tables, Unreadable
from clsc_desktop.domain.text.parsing import tidy
from clsc_desktop.storage import project_file, project_layout
from clsc_desktop.storage.exporting.network import export_csv_folder, export_network
from clsc_desktop.storage.project import Project, Scenario
from tests.support.loops import circular_random
from tests.support.networks import line, small_random
from tests.support.samples import sample

SAMPLES = Path(__file__).parents[1] / "samples"
AWKWARD = [
    "=1+1",
    "007",
    "NA",
    "#N/A",
    "1.200",
    "2027-01-01",
    "TRUE",
    "<b>x</b>",
    'a;b,"c"',
    "-x",
    "@y",
    "'z",
    "Łódź",
    "Total",
]
NAMES = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=12).map(tidy).filter(bool)
CELLS = (
    st.none() | st.text() | st.floats(allow_nan=False) | st.builds(Unreadable, st.text(), st.text())
)


def network(make, seed, names, number):
    tables = make(seed)
    tables = tables.with_rows(
        schema.SITES,
        [(*row[:4], round(row[4], 3), round(row[5], 6), *row[6:]) for row in tables[schema.SITES]],
    )
    kinds = ("site", "part", "vehicle", "chain", "period", "recipe", "item")
    for kind, new in zip(kinds, names, strict=True):
        old = roster.materials_in(tables) if kind == "item" else roster.names_in(tables, kind)
        taken = roster.names_in(tables, "item" if kind == "part" else kind)
        if old and new.casefold() not in {name.casefold() for name in taken}:
            tables = editing.renamed(tables, kind, old[0], new)
    return editing.with_cells(tables, schema.OFFERS, {(0, 4): number})


NETWORKS = st.builds(
    network,
    st.sampled_from([small_random, circular_random]),
    st.integers(0, 500),
    st.lists(NAMES, min_size=7, max_size=7, unique_by=lambda name: name.casefold().lstrip("0")),
    st.sampled_from([math.inf, 1.125, 1e-7]),
)


@pytest.mark.parametrize(("export", "name"), [(export_network, "a.xlsx"), (export_csv_folder, "a")])
@pytest.mark.parametrize("count", [6, sample(40, is_usual=False)])
def test_export_then_import(tmp_path_factory, export, name, count):
    @settings(max_examples=count)
    @given(NETWORKS)
    @example(network(circular_random, 1, AWKWARD[:7], 1e-7))
    @example(network(circular_random, 2, AWKWARD[7:], 1.125))
    def check(tables):
        path = tmp_path_factory.mktemp("trip") / name
        export(tables, path)
        assert api.load(path) == tables

    check()


@settings(max_examples=30)
@given(rows=st.lists(st.tuples(*[CELLS] * len(schema.SITES.columns)), max_size=5))
def test_save_then_open_keeps_even_wrong_cells(tmp_path_factory, rows):
    project, path = (
        Project(Tables().with_rows(schema.SITES, rows)),
        tmp_path_factory.mktemp("trip") / "a.clsc",
    )
    project_file.save_project(project, path)
    assert project_file.open_project(path) == project


def test_save_then_open_keeps_plans_and_their_inputs(tmp_path):
    plan, refusal = (
        api.solve(line(), api.Options(delta=0.4)),
        api.solve(line(), api.Options(delta=0.9)),
    )
    other = api.solve(small_random(1), api.Options("sakawa", delta=0.2, floors={"Suppliers": 0.1}))
    curve = Curve("delta", "δ", (0.4, 0.9, 1.0), (plan, refusal, None), plan.signature)
    project = Project(
        line(), ("Ada",), other.options, payoff=plan.payoff, rounds=(plan, other), accepted=plan,
        scenarios=(Scenario("Other", other),), curves=(curve,),
        comparison=MethodComparison((plan, refusal)),
    )  # fmt: skip
    project_file.save_project(project, tmp_path / "a.clsc")
    opened = project_file.open_project(tmp_path / "a.clsc")
    assert opened == project
    assert [one.staleness(opened.accepted, plan.tables) for one in opened.curves] == [""]
    assert opened.curves == (curve,)
    assert opened.payoff.is_whole_for(opened.tables, 0.001)


@pytest.mark.parametrize("version", range(1, project_file.VERSION + 1))
def test_a_project_of_each_format_version_opens_whole(version):
    project = project_file.open_project(SAMPLES / f"project-{version}.clsc")
    assert project.tables == api.load(SAMPLES / "workbook-1.xlsx") == line()
    assert project.accepted.satisfaction == pytest.approx({"A": 0.5, "Suppliers": 0.5}, abs=1e-3)
    assert project.payoff.is_whole_for(project.tables, 0.001)
    assert project.baseline_for(project.tables).cheapest == pytest.approx(20)
    parts = project.rounds, project.scenarios, project.comparison.results
    assert list(map(len, parts)) == [1, 1, 2]
    assert [one.base for one in project.curves] == [project.accepted.signature]


@pytest.mark.parametrize(
    ("document", "code"),
    [({"version": 99}, "newer_format"), ({"version": 1}, "damaged_file"), ([], "damaged_file"),
     ({"version": 1, "sheets": [], "project": {"tables": {"Sites": 3}}}, "damaged_file")],
)  # fmt: skip
def test_a_newer_or_damaged_project_is_refused(tmp_path, document, code):
    with zipfile.ZipFile(tmp_path / "a.clsc", "w") as archive:
        archive.writestr("project.json", json.dumps(document))
    with pytest.raises(api.InputError) as caught:
        project_file.open_project(tmp_path / "a.clsc")
    assert caught.value.problems[0].code == code


@pytest.mark.parametrize("kind", [*project_layout.OBJECTS, *project_layout.ROWS])
def test_the_layout_names_every_field_that_is_worth_saving(kind):
    layout = (project_layout.OBJECTS | project_layout.ROWS)[kind]
    parameters = inspect.signature(kind).parameters
    only_in_memory = {Result: {"resolved"}, PayoffTable: {"plans"}}.get(kind, set())
    assert {*project_layout.fields_of(layout).values()} == parameters.keys() - only_in_memory


def test_a_renamed_field_leaves_the_file_as_it_is(monkeypatch):
    @dataclass
    class Renamed:
        goal: float

    monkeypatch.setitem(project_layout.OBJECTS, Renamed, "best=goal")
    converter = project_layout.converter()
    assert converter.unstructure(Renamed(3.0)) == {"best": 3.0}
    assert converter.structure({"best": 3.0}, Renamed) == Renamed(3.0)


def test_users_text_never_becomes_a_formula(tmp_path):
    tables = editing.renamed(
        editing.renamed(line(), "site", "Works", "=1+1"), "chain", "A", "=SUM(A1)"
    )
    api.export(api.solve(tables, api.Options(delta=0.4)), tmp_path / "a.xlsx")
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx")
        for row in sheet
        for cell in row
    ]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
    export_csv_folder(tables, tmp_path)
    assert "'=1+1" in (tmp_path / "Sites.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "Close it in Excel")]
)
def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, number, words):
    def fail(_):
        raise OSError(number, os.strerror(number))

    export_network(line(), tmp_path / "a.xlsx")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(api.InputError, match=words):
        export_network(small_random(1), tmp_path / "a.xlsx")
    assert (api.load(tmp_path / "a.xlsx"), os.listdir(tmp_path)) == (line(), ["a.xlsx"])  # noqa: PTH208


def test_being_killed_during_a_save_leaves_the_old_file(tmp_path):
    project_file.save_project(Project(line()), tmp_path / "a.clsc")
    script = (
        "import os, sys, pathlib\n"
        "from clsc_desktop.storage.project_file import Project, save_project\n"
        "os.fsync = lambda _: (print('writing', flush=True), input())\n"
        "save_project(Project(), pathlib.Path(sys.argv[1]))"
    )
    command = [sys.executable, "-c", script, tmp_path / "a.clsc"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as saver:
        assert saver.stdout.readline().strip() == b"writing"
        saver.kill()
    assert project_file.open_project(tmp_path / "a.clsc").tables == line()
