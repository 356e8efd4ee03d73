"""What an import assumed, and the blanks that a plan relies on, reach every output."""

import openpyxl
import pytest

from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.opening import open_any
from clsc_desktop.storage.project import Project
from clsc_desktop.storage.project_file import save_project
from tests.support.pdf import page_titled, pages_of
from tests.support.spreadsheets import sheets_of, write_xlsx
from tests.support.two_plants import by_distance

RELIES = "The plan sends everything by Rail, which has no rate."
NOTES = ImportNotes(("Rebate was not read.",), ("Distances are taken as km.",), ("A1: Which? t",))
LINES = [line for _, line in NOTES.labelled()]


@pytest.fixture
def project(tmp_path):
    save_project(Project(by_distance({"vehicle": "Rail"}), import_notes=NOTES), tmp_path / "a.clsc")
    return tmp_path / "a.clsc"


def test_an_assumption_is_listed_once_under_its_heading():
    report = Report()
    report.assume("Distances are taken as km.")
    report.assume("Distances are taken as km.")
    assert report.text() == "Assumed:\n  Distances are taken as km."


def test_a_converted_workbook_keeps_what_its_import_left_out(clsc, tmp_path):
    sheets = sheets_of(by_distance())
    sheets["Demand"] = [["customer", "demand", "Rebate"], ["Alba", 40, 3], ["Brix", 50, 4]]
    clsc("convert", write_xlsx(sheets, tmp_path / "a.xlsx"), tmp_path / "a.clsc")
    _, out, err = clsc("check", tmp_path / "a.clsc", "--json")
    assert "Rebate" in err and "Rebate" in out["import"]["warnings"][0]


def test_the_json_and_the_excel_report(clsc, project, tmp_path):
    status, out, err = clsc("solve", project, "--json", "--out", tmp_path / "report.xlsx")
    assert status == 0 and all(err.count(line) == 1 for line in (*LINES, RELIES))
    assert [out["import"][kind][0] for kind in ("warnings", "assumed", "answered")] == LINES
    assert [one["where"] for one in out["warnings"]] == ["Vehicles!C3"]
    assert sum(note.startswith(RELIES) for note in out["notes"]) == 1

    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    summary = [row[2] or "" for row in book.worksheets[0].values]
    assert sum(text.startswith(RELIES) for text in summary) == 1
    first, *others = (row[1] for row in list(book["About the data"].values)[1:])
    assert first.startswith("Vehicles!C3: Rail has no rate") and others == LINES
    assert open_any(tmp_path / "report.xlsx").project.import_notes.warnings == ()


def test_the_text_and_the_pdf(clsc, project, tmp_path):
    _, out, err = clsc("solve", project, "--out", tmp_path / "report.pdf")
    assert RELIES in out and RELIES not in err
    first = pages_of(tmp_path / "report.pdf")[0]
    assert first.count(RELIES) == 1 and 'See "About the data" for 4 remarks' in first
    about = page_titled(tmp_path / "report.pdf", "About the data")
    assert all(line in about for line in (*LINES, "Rail has no rate"))
