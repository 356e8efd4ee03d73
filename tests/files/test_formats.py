"""The file formats' own rules, and encodings."""

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from clsc_desktop import api
from clsc_desktop.domain.tables import editing, roster
from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.sheets import read_grids
from tests.support.networks import line
from tests.support.spreadsheets import sheets_of, write_csv, write_xlsx


def test_xls_formulas_dates_formats_and_what_is_hidden(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("First")
    sheet = book.add_sheet("Second")
    sheet.visibility, sheet.row(1).hidden = 1, True
    sheet.write(0, 0, xlwt.Formula("50*2"))
    sheet.write(0, 1, xlwt.Formula('IF(A1>0;"";1)'))
    sheet.write(1, 0, 9e9, xlwt.easyxf(num_format_str="YYYY-MM-DD"))
    sheet.write(1, 1, 40, xlwt.easyxf(num_format_str='0 "kg"'))
    book.save(tmp_path / "a.xls")
    grid = read_grids(tmp_path / "a.xls")[1]
    assert "no saved value" in grid.get(0, 0).reason and grid.get(0, 1) is None
    assert isinstance(grid.get(1, 0), Unreadable) and grid.get(1, 1).unit == "kg"
    assert (grid.is_hidden, grid.hidden_rows) == (True, {1})


def test_ods_units_and_hidden_rows(tmp_path):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="A"))
    sheet.addElement(row := table.TableRow(visibility="filter"))
    row.addElement(cell := table.TableCell(valuetype="float", value=40000))
    cell.addElement(text.P(text="40,000 kg"))
    book.save(tmp_path / "a.ods")
    (grid,) = read_grids(tmp_path / "a.ods")
    assert (grid.get(0, 0).unit, grid.get(0, 0).scale, grid.hidden_rows) == ("kg", 1, {0})


def test_a_hidden_column_is_read_with_a_warning(tmp_path):
    book = openpyxl.load_workbook(write_xlsx(sheets_of(line()), tmp_path / "a.xlsx"))
    book["Demand"].column_dimensions["D"].hidden = True
    book.save(tmp_path / "a.xlsx")
    imported = import_file(tmp_path / "a.xlsx")
    assert imported.tables == line() and "hidden columns were read too: D" in imported.report.text()


def test_a_name_that_looks_escaped_survives_export(tmp_path):
    tables = editing.renamed(line(), "site", "Shop", "Shop_x0041_")
    export_network(tables, tmp_path / "a.xlsx")
    assert "Shop_x0041_" in roster.sites_in(api.load(tmp_path / "a.xlsx"))


def saved_as(folder, name, encoding):
    return write_csv(
        sheets_of(editing.renamed(line(), "site", "Shop", name)), folder, encoding, ";"
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Częstochowa", "cp1250"),
        ("Spółka Żuraw", "cp1250"),
        ("Plzeň", "cp1250"),
        ("Győr", "cp1250"),
        ("İzmir Şubesi", "cp1254"),
        ("Eskişehir", "cp1254"),
        ("Liège", "cp1252"),
        ("Müller & Söhne", "cp1252"),
        ("São Paulo", "cp1252"),
        ("Москва", "cp1251"),
        ("東京倉庫センター", "cp932"),
    ],
)
def test_the_code_page_follows_from_the_letters(tmp_path, name, encoding):
    assert name in roster.sites_in(api.load(saved_as(tmp_path, name, encoding)))


def test_an_unclear_encoding_is_said_and_can_be_given(tmp_path, clsc):
    folder = saved_as(tmp_path, "Dęba", "cp1250")
    _, _, err = clsc("check", folder)
    assert "Dęba (cp1250)" in err and "--encoding" in err
    assert "Dęba" in roster.sites_in(api.load(folder, encoding="cp1250"))
    for wrong in ("nonsense", "ascii"):
        status, _, err = clsc("check", folder, "--encoding", wrong)
        assert (status, "encoding" in err) == (2, True)


def test_check_says_what_it_saw(tmp_path, clsc):
    path = write_xlsx(
        {"Export": [["Client", "Demnd", "Rep"], ["Shop", 4, "Jo"]]}, tmp_path / "a.xlsx"
    )
    _, _, err = clsc("check", path)
    assert (
        '"Export" was not read. It is closest to Demand: Client → customer, Demnd → demand?' in err
    )
    _, out, _ = clsc("check", write_xlsx(sheets_of(line()), path), "--json")
    seen = {sheet["sheet"]: sheet for sheet in out["import"]["sheets"]}
    assert seen["Demand"]["headers"]["customer"] == "customer"
