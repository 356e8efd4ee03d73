"""What ERP systems and databases export: HTML, MHTML, lists, odd CSV, and folders of all these."""

import codecs
import datetime as dt
from email.message import EmailMessage

import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import editing
from clsc_desktop.domain.text.parsing import cell_text
from clsc_desktop.storage.exporting.network import export_network
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.sheets import grid as limits
from clsc_desktop.storage.sheets import read_grids, read_several
from tests.support.networks import line
from tests.support.spreadsheets import sheets_of, write_csv, write_ods, write_xls, write_xlsx


@pytest.fixture
def read(tmp_path):
    def grids(content, name="Demand.xls"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_grids(tmp_path / name)

    return grids


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data").mkdir()
    return tmp_path / "data"


def rows_of(grid):
    return [list(cells.values()) for cells in grid.rows.values()]


def table(*rows):
    cells = ("".join(f"<td>{cell_text(cell)}</td>" for cell in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


HEADER, ALBA, BRIX = ["customer", "demand"], ["Alba", "40"], ["Brix", "50"]


@pytest.mark.parametrize("heading", ["<h2>{}</h2>", "<br>"])
def test_a_page_of_several_tables_is_a_network(tmp_path, heading):
    sheets = sheets_of(line())
    names = sheets if "h2" in heading else ("Sites", "Demand", "Lanes")
    (tmp_path / "a.xls").write_text("".join(heading.format(n) + table(*sheets[n]) for n in names))
    found = api.load(tmp_path / "a.xls")
    assert all(found.sheets[name] == line().sheets[name] for name in names)


@pytest.mark.parametrize(
    "page",
    [
        table(HEADER, ALBA) + table(HEADER, BRIX),
        table(HEADER, ALBA) + "<p>Page 2</p>" + table(BRIX),
        table(HEADER) + table(ALBA, BRIX),
        f"<table><tr><td>{table(HEADER, ALBA, BRIX)}</td></tr></table>",
        table(HEADER, [table(["Alba"]), "40"], BRIX),
        "<TABLE><TR><TH>customer<TH>demand<TR><TD>&nbsp;Alba&#160;<TD>40<TR><TD>Brix<TD><b>5</b>0",
        "<script>write('<table><td>1')</script>" + table(HEADER, ['="Alba"', "40"], BRIX),
    ],
    ids=["pages", "no header", "header apart", "layout", "inner", "unclosed", "script"],
)
def test_one_list_however_its_html_is_laid_out(read, page):
    (grid,) = read(page)
    assert (grid.name, rows_of(grid)) == ("Demand", [HEADER, ALBA, BRIX])


def test_html_spans_styles_and_exact_numbers(read):
    (grid,) = read(
        r"""<html><style>.off {text-decoration:line-through} .day {mso-number-format:"Short Date"}
        .k {mso-number-format:"0\.0\,\0022 k€\0022"}</style><p>Plan (in kg)</p><table>
        <col><col style="display:none">
        <tr><td rowspan=2>a<td colspan="2">b<br>c
        <tr class=off><td x:num="1234.56">1.235<td class=day x:num="46447">1-Mar
        <tr style="display: none"><td><del>d</del><td class=k x:num="800">0.8 k€
        <td x:num="46447">01.03.2027<td x:err="#NV">#NV</table>"""
    )
    assert rows_of(grid)[:2] == [["Plan (in kg)"], ["a", "b c", "b c"]]
    assert grid.rows[2] == {0: "a", 1: 1234.56, 2: dt.datetime(2027, 3, 1)}
    assert (grid.get(3, 1).unit, grid.get(3, 1).scale, grid.get(3, 2)) == (
        "k€",
        0.001,
        "01.03.2027",
    )
    assert "error" in grid.get(3, 3).reason
    assert (grid.struck, grid.hidden_rows) == ({(2, 1), (2, 2), (3, 0)}, {3})
    assert grid.hidden_columns == [range(1, 2)]


def test_a_title_above_an_html_table_is_asked_about(read, tmp_path):
    read("<p>All figures in thousands</p>" + table(HEADER, ALBA))
    assert "thousands" in import_file(tmp_path / "Demand.xls").report.questions[0].text


@pytest.mark.parametrize(
    ("start", "encoding"),
    [
        ('<meta charset="windows-1250">', "cp1250"),
        ("", "utf-16"),
        ('<meta charset="cp1252">', "utf-8"),
    ],
)
def test_html_in_any_encoding(read, start, encoding):
    assert read((start + table(["Dęba", "4"])).encode(encoding))[0].get(0, 0) == "Dęba"


@pytest.mark.parametrize("transfer", ["quoted-printable", "base64", "8bit"])
def test_mhtml_with_a_part_for_each_sheet(read, transfer):
    message = EmailMessage()
    names = "".join(f"<x:ExcelWorksheet><x:Name>{name}</x:Name>" for name in ("Demand", "Old"))
    message.add_related(f"<html><!--{names}--><frame src=a.htm></html>", subtype="html")
    hidden = "<!--<x:Visible>SheetHidden</x:Visible>-->"
    for page in (table(HEADER, ["Dęba", "40"]), hidden + table(HEADER, BRIX)):
        message.add_related(page, subtype="html", charset="cp1250", cte=transfer)
    demand, old = read(message.as_bytes())
    assert (demand.name, rows_of(demand)) == ("Demand", [HEADER, ["Dęba", "40"]])
    assert (old.name, old.is_hidden) == ("Old", True)


def test_two_named_sheets_with_one_header_stay_apart(read):
    names = "".join(f"<x:ExcelWorksheet><x:Name>{name}</x:Name>" for name in ("Low", "High"))
    grids = read(f"<html><!--{names}-->{table(HEADER, ALBA)}{table(HEADER, BRIX)}")
    assert [grid.name for grid in grids] == ["Low", "High"]


def test_pages_of_a_matrix_are_joined_unless_a_title_tells_them_apart(read):
    years = ["customer", "2026"]
    assert rows_of(read(table(years, ALBA) + table(years, BRIX))[0]) == [years, ALBA, BRIX]
    assert len(read(table(years, ALBA) + "<p>In kg</p>" + table(years, BRIX))) == 2


def test_spans_cannot_pass_the_limit_on_cells(read, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 5000)
    with pytest.raises(api.InputError, match="cells"):
        read("<table>" + "<tr><td colspan=999999999>x" * 6)


@pytest.mark.parametrize(
    "content",
    ['<html><frame src="a.htm"></html>', '{"a": 1, "b": 2}', "Dear all", bytes(range(256)) * 4],
)
def test_what_holds_no_table_is_refused(read, content):
    with pytest.raises(api.InputError, match="is not an"):
        read(content)


SAP_LIST = """\
21.03.2027   Open orders   1
-------------------
| |customer|demand|
|-----------------|
| |Alba    |    40|
-------------------
\f21.03.2027   Open orders   2
-------------------
| |customer|demand|
|-----------------|
| |Br|x "5 |    50|
|*|        |    90|
-------------------
"""


def test_a_framed_list_with_pages_and_a_sum(read, tmp_path):
    (grid,) = read(SAP_LIST)
    assert rows_of(grid)[1:] == [HEADER, ALBA, ['Br|x "5', "50"]]
    imported = import_file(tmp_path / "Demand.xls")
    assert [row[3] for row in imported.tables.sheets["Demand"]] == [40, 50]
    assert "sums were left out: 12" in imported.report.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "customer\tdemand\r\nAlba\t40\r\n".encode("utf-16"),
        "customer\tdemand\r\nAlba\t40".encode("utf-16-le") + b"\n",
        "customer;demand\nAlba;40",
        "+----+----+\n| customer | demand |\n+----+----+\n| Alba | 40 |\n+----+----+",
        "\ufeffSEP=;;;\r\ncustomer;demand\r\nAlba;40",
        "sep=\\t\ncustomer\tdemand\nAlba\t40",
        '"sep=~"\ncustomer~demand\nAlba~40',
        '="customer",="demand"\n"=""Alba""",="40"',
    ],
)
def test_text_that_is_saved_as_xls(read, content):
    assert rows_of(read(content)[0]) == [HEADER, ALBA]


def test_csv_that_quotes_html_is_csv(read):
    assert read("site,note\nAlba,<table><tr><td>1", "a.csv")[0].get(1, 0) == "Alba"


def test_text_written_as_a_formula(read):
    (grid,) = read('a,b,c,d\n="01220",="Ames, Iowa",="",\'="x"\n=A1,"b,=",c,"d"', "a.csv")
    assert rows_of(grid)[1:] == [["01220", "Ames, Iowa", '="x"'], ["=A1", "b,=", "c", "d"]]


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
@pytest.mark.parametrize("name", ["Zürich", "Łódź", "Москва", "東京", "Hà Nội"])
def test_a_stray_byte_spoils_nothing_else(read, tmp_path, mark, name):
    (grid,) = read(mark + f"customer,demand\n{name},1\n".encode() + b"Li\xe8ge,2\n", "Demand.csv")
    assert rows_of(grid) == [HEADER, [name, "1"], ["Liège", "2"]]
    assert "stray bytes in line 3" in import_file(tmp_path / "Demand.csv").report.warnings[0]


def test_a_stray_byte_after_a_mark_alone_and_utf8_by_accident(read):
    assert read(codecs.BOM_UTF8 + b"customer,demand\nA\x81,1", "a.csv")[0].get(0, 0) == "customer"
    assert read("SPÓŁKA,1\nŻuraw,2".encode("cp1250"), "a.csv")[0].get(0, 0) == "SPÓŁKA"


def test_a_folder_of_every_type(folder):
    tables = editing.renamed(line(), "site", "Shop", "Café")
    sheets = sheets_of(tables)
    write_xlsx({"Sheet1": sheets.pop("Sites")}, folder / "Sites.xlsx")
    write_xls({"Export": sheets.pop("Demand")}, folder / "Demand.XLS")
    write_ods({name: sheets.pop(name) for name in ("Parts", "Offers")}, folder / "buying.ods")
    (folder / "Lanes.htm").write_text(table(*sheets.pop("Lanes")), encoding="cp1252")
    for name in ("~$Sites.xlsx", ".~lock.buying.ods#", "Thumbs.db", "map.png"):
        (folder / name).write_bytes(b"\x05owner")
    imported = import_file(write_csv(sheets, folder))
    assert imported.tables == tables and not imported.report.warnings


def test_what_a_folder_holds_and_is_not_read_is_named(folder):
    write_csv(sheets_of(line()), folder)
    for name in ("2026/q1/Facilities.csv", "pictures/a.png", "rates.json", "a.parquet", "b.xml"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("<a>1</a>")
    named = "the folder 2026, a.parquet, b.xml and rates.json were not read"
    assert named in import_file(folder).report.warnings[0]
    assert named in assembled(read_several([folder]), [], line()).report.warnings[0]


def test_csv_files_outrank_the_sheets_of_their_names(folder):
    export_network(line(Demand=[{"customer": "Shop", "demand": 99}]), folder / "earlier.xlsx")
    imported = import_file(write_csv(sheets_of(line()), folder))
    assert imported.tables.sheets["Demand"] == line().sheets["Demand"]
    assert "earlier.xlsx has sheets" in imported.report.warnings[0]
    assert not imported.report.questions


@pytest.mark.parametrize("has_twins", [True, False])
def test_a_workbook_adds_to_a_whole_network_of_csv_files_only_if_asked(folder, has_twins):
    tables = line(Facilities=[{"site": "Works", "fixed_cost": 9}])
    sheets = sheets_of(tables)
    old = sheets if has_twins else {"Facilities": sheets["Facilities"]}
    write_xlsx(old, folder / "last year.xlsx")
    write_csv({name: rows for name, rows in sheets.items() if name != "Facilities"}, folder)
    imported = import_file(folder)
    assert "Facilities" not in imported.report.origins
    assert "last year.xlsx was not read" in imported.report.text()
    assert [question.is_urgent for question in imported.report.questions] == [False]
    assert import_file(folder, answers=[("last year.xlsx", "read")]).tables == tables


@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut off", b"\xd0\xcf\x11\xe0" + bytes(600)])
def test_an_unreadable_workbook_beside_csv_files_is_named(folder, content):
    (write_csv(sheets_of(line()), folder) / "notes.xlsx").write_bytes(content)
    imported = import_file(folder)
    assert imported.tables == line() and "notes.xlsx" in imported.report.warnings[0]


@pytest.mark.parametrize(("separator", "asks"), [(";", True), ("\t", True), (",", False)])
def test_coordinates_with_a_point_prove_no_decimal_mark(folder, separator, asks):
    sites = [["site", "role", "lat", "lon"], ["Alba", "customer", "48.85", "2.35"]]
    write_csv({"Sites": sites, "Demand": [HEADER, ["Alba", "1.500"]]}, folder, "utf-8", separator)
    assert bool(import_file(folder).report.questions) == asks
    if asks:
        tables = import_file(folder, answers=[("Demand!B2", "comma")]).tables
        assert 1500 in tables.sheets["Demand"][0] and 48.85 in tables.sheets["Sites"][0]


@pytest.mark.parametrize(
    ("head", "cell", "value"),
    [("", "4<sup>1</sup>", "4"), ("", "Alba<sup><a href='#n'>[2]</a></sup>", "Alba"),
     ("", "<span style='display:none'>0<span>0</span>2</span>5", "5"),
     ("<style>.k {display: none}</style>", "5<div class=k>77</div>", "5"),
     ("", "5<span style='vertical-align:super'>a</span>0", "50"),
     ("", "<input hidden>5<i hidden>7</i>", "5"), ("", "m<sup>3</sup>", "m3"),
     ("", "10<sup>3</sup>", "10^3"), ("", "$4<sup>99</sup>", "$4^99"),
     ("<meta name=Generator content='Microsoft Excel 15'>",
      "Al<span style='display:none'>ba</span>", "Alba")],
)  # fmt: skip
def test_footnote_marks_and_hidden_text_are_no_part_of_a_cell(read, head, cell, value):
    page = f"<html>{head}<table><tr><td>{cell}<td>next</table>"
    assert rows_of(read(page.encode(), "a.xls")[0]) == [[value, "next"]]


def test_two_workbooks_with_one_table_are_asked_about_and_a_damaged_one_is_named(folder):
    sheets = sheets_of(line())
    write_xlsx(sheets, folder / "a.xlsx")
    write_xlsx({"Demand": [HEADER, ["Shop", 99]]}, folder / "b.xlsx")
    assert "b: Demand" in str(import_file(folder).report.questions[0].options)
    (folder / "b.xlsx").write_bytes((folder / "a.xlsx").read_bytes()[:900])
    with pytest.raises(api.InputError, match=r"b\.xlsx is damaged"):
        import_file(folder)
