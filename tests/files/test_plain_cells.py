"""The quick way through an .xlsx gives just what openpyxl's parser gives."""

import datetime as dt
import re
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from clsc_desktop.storage.progress import Cancelled
from clsc_desktop.storage.sheets import plain_cells, read_grids
from tests.support.networks import CASES


def seen(path):
    def typed(line):
        return [(at, type(value), value) for at, value in line.items()]

    return [
        (g.name, [(n, typed(line)) for n, line in g.rows.items()], g.struck, g.hidden_rows)
        for g in read_grids(path)
    ]


def both_ways(path, monkeypatch):
    monkeypatch.setattr(plain_cells, "_CHUNK_BYTES", 1500)
    quick = seen(path)
    monkeypatch.setattr(plain_cells, "_USUAL_START", re.compile(b"never"))
    return quick, seen(path)


@pytest.fixture
def motley(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for n in range(1, 60):
        day = dt.date(2027, 1, n % 28 + 1)
        sheet.append(
            [f"Site {n}", n, -n / 7, 1e21, "R&D <x>", " é_x000A_", day, True, "#N/A", "=B1"]
        )
        sheet.cell(n, 3).number_format = ("0%", '0 "t"', "General")[n % 3]
        sheet.cell(n, 2).font = Font(strike=n % 5 == 0)
        sheet.row_dimensions[n].hidden = n % 7 == 0
    sheet.merge_cells("A3:A4")
    book.save(tmp_path / "motley.xlsx")
    return tmp_path / "motley.xlsx"


def rewritten(path, pattern, replacement):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_stem("new"), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if "worksheets" in name:
                content, count = re.subn(pattern, replacement, content)
                assert count
            new.writestr(name, content)
    return path.with_stem("new")


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (b"<sheetData>", b"<sheetData>"),
        (rb"<f>B1</f><v ?/>|<f>B1</f><v></v>", b"<f>B1</f><v>1</v>"),
        (rb'<row r="(20|21|40)"', b"<row"),
        (rb'<c r="[BC]\d5"', b"<c"),
        (rb'<row r="30"', b'<!-- <c r="Z9"><v>5</v></c> --><row r="30"'),
    ],
)
def test_the_same_cells_either_way(motley, pattern, replacement, monkeypatch):
    quick, slow = both_ways(rewritten(motley, pattern, replacement), monkeypatch)
    assert quick == slow
    assert len(quick[0][1]) == 59


@pytest.mark.parametrize("path", sorted(CASES.glob("messy/*.xlsx")), ids=lambda path: path.stem)
def test_the_same_cells_in_files_as_people_save_them(path, monkeypatch):
    quick, slow = both_ways(path, monkeypatch)
    assert quick == slow


def test_reading_tells_how_far_it_is_and_can_be_cancelled(motley, monkeypatch):
    monkeypatch.setattr(plain_cells, "_CHUNK_BYTES", 1500)
    shares = []

    def tell(_, share):
        shares.append(share or 0)
        if shares[-1] > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_grids(motley, tell=tell)
    assert shares == sorted(shares)
    assert 0 < shares[-2] <= 0.5 < shares[-1] < 0.6
