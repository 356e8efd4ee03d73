"""Every type of workbook gives the same facts: .xlsb, .xls, .ods and XML Spreadsheet 2003."""

import datetime as dt
import struct
import zipfile

import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.sheets import read_grids
from clsc_desktop.storage.sheets.grid import Percentage
from tests.support.networks import CASES
from tests.support.spreadsheets import Shown, write_xlsx

FORMATS = CASES / "formats"  # One workbook, as the programs in the files' names save it.
SAVED = ["libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods", "sheetjs.xlsb", "sheetjs.xml"]


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def refusal(path):
    with pytest.raises(api.InputError) as caught:
        read_grids(path)
    return caught.value.problems[0].code


@pytest.mark.parametrize("name", [*SAVED, "libreoffice.html"])
@pytest.mark.parametrize("ending", [".xls", ".csv"])
def test_the_same_values_whatever_the_type_and_the_ending(tmp_path, name, ending):
    grid = read_grids(written(tmp_path / f"a{ending}", (FORMATS / name).read_bytes()))[0]
    found = {cells[0]: cells.get(1) for cells in grid.rows.values() if 0 in cells}
    assert (found["Łódź"], found["sum"], found["day"]) == (1234.5, 2469, dt.datetime(2027, 3, 1))
    assert isinstance(found["share"], Percentage) and found["share"] == 0.125
    measures = [found[name] for name in ("thousands", "millions", "weight")]
    assert [each.unit for each in measures] == ["k€", "M€", "kg"]
    assert [each * each.scale for each in measures] == pytest.approx([0.8, 1.2, 40])
    assert isinstance(found["error"], Unreadable) or (
        "html" in name and found["error"] == "#DIV/0!"
    )
    assert found["01220"] and found["merged"] == "merged"
    assert grid.comments == {(0, 1): "in thousands"}


@pytest.mark.parametrize("name", SAVED)
def test_the_same_is_hidden_and_struck(name):
    facts, old = read_grids(FORMATS / name)
    assert (facts.name, facts.is_hidden, old.is_hidden) == ("Facts", False, True)
    assert (facts.hidden_rows, facts.hidden_columns) == ({10}, [range(2, 3)])
    assert (facts.get(13, 1), facts.get(14, 4)) == ("merged", "far")
    assert facts.struck == ({(9, 1)} if "libreoffice" in name else set())  # SheetJS saves no fonts.


@pytest.mark.parametrize(
    ("header", "number_format"),
    [("fixed_cost (k€)", "#,##0,"), ("fixed_cost (millions)", "0.0,,"), ("fixed_cost", "#,##0,")],
)
def test_a_header_that_names_the_scale_of_the_format_does_not_scale_again(
    tmp_path, header, number_format
):
    sheets = {"Facilities": [["site", header], ["North", Shown(800_000, number_format)]]}
    tables = import_file(write_xlsx(sheets, tmp_path / "a.xlsx")).tables
    assert dict(tables.records(schema.FACILITIES))[0]["fixed_cost"] == pytest.approx(800_000)


def record(kind, content=b""):
    def variable(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    return variable(kind) + variable(len(content)) + content


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def cell(kind, column, stored, style=0):
    return record(kind, struct.pack("<II", column, style) + stored)


def row(number):
    return record(0, struct.pack("<IIH", number, 0, 300) + bytes(7))


def xlsb(path, cells, is_1904=False, calculates=False):
    """Style 1 is struck through, and style 2 a date."""
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    fonts = [struct.pack("<HHH", 220, flags, 400) + bytes(15) + wide("Arial") for flags in (0, 8)]
    styles = [record(47, struct.pack("<3H", 0, *s) + bytes(10)) for s in ((0, 0), (0, 1), (14, 0))]
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            f'<Relationships><Relationship Id="a" Type="{kinds}/worksheet" Target="/xl/a.bin"/>'
            f'<Relationship Id="b" Type="{kinds}/chartsheet" Target="chart.bin"/>'
            f'<Relationship Id="c" Type="{kinds}/styles" Target="styles.bin"/></Relationships>',
        )
        archive.writestr(
            "xl/workbook.bin",
            record(153, struct.pack("<III", is_1904, 0, 0))
            + record(156, bytes(8) + wide("b") + wide("Chart"))
            + record(156, bytes(8) + wide("a") + wide("A"))
            + record(157, bytes(24) + bytes([calculates, 0])),
        )
        archive.writestr(
            "xl/styles.bin",
            b"".join([*(record(43, font) for font in fonts), styles[1], record(617), *styles]),
        )
        archive.writestr("xl/a.bin", cells)
    return path


END = record(146)


def test_xlsb_struck_type_short_numbers_1904_and_the_far_corner(tmp_path):
    cells = (
        row(0)
        + cell(2, 0, struct.pack("<i", -1234 << 2 | 3), style=1)
        + cell(2, 1, struct.pack("<d", 0.5)[4:])
        + cell(5, 2, struct.pack("<d", 1), style=2)
        + cell(11, 3, b"\x2a")
        + cell(5, 4, struct.pack("<d", 9e9), style=2)
        + row(1_048_575)
        + cell(62, 16_383, b"\0" + wide("end"))
    )
    (grid,) = read_grids(xlsb(tmp_path / "a.xlsb", cells + END, is_1904=True))
    assert [grid.get(0, at) for at in range(3)] == [-12.34, 0.5, dt.datetime(1904, 1, 2)]
    assert grid.get(0, 3).text == "#N/A" and "date" in grid.get(0, 4).reason
    assert (grid.struck, grid.get(1_048_575, 16_383)) == ({(0, 0)}, "end")


def test_xlsb_formulas_that_were_never_calculated_and_a_sheet_cut_short(tmp_path):
    cells = row(0) + cell(9, 0, bytes(8))
    assert read_grids(xlsb(tmp_path / "a.xlsb", cells + END))[0].get(0, 0) == 0
    (grid,) = read_grids(xlsb(tmp_path / "a.xlsb", cells + END, calculates=True))
    assert "no saved value" in grid.get(0, 0).reason
    assert refusal(xlsb(tmp_path / "a.xlsb", cells)) == "damaged_file"


def test_xls_of_bare_records(tmp_path):
    """As short scripts on web servers write it."""
    content = (
        struct.pack("<6H", 0x809, 8, 0, 0x10, 0, 0)
        + struct.pack("<6H", 0x204, 12, 0, 0, 0, 4)
        + b"Shop"
        + struct.pack("<5Hd", 0x203, 14, 0, 1, 0, 4.5)
        + struct.pack("<2H", 0x0A, 0)
    )
    assert read_grids(written(tmp_path / "a.xls", content))[0].rows == {0: {0: "Shop", 1: 4.5}}


def xml_2003(table, styles="", start='<?xml version="1.0"?>'):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'{start}<Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="Demand"><Table>{table}</Table></Worksheet></Workbook>'
    )


def data(value, kind="Number", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


def test_xml_indexes_merges_and_inherited_styles(tmp_path):
    styles = (
        '<Style ss:ID="off"><Font ss:StrikeThrough="1"/></Style>'
        '<Style ss:ID="child" ss:Parent="off"><NumberFormat ss:Format="Short Date"/></Style>'
        '<Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style>'
    )
    table = (
        '<Column ss:Index="4" ss:Span="1" ss:StyleID="share" ss:Hidden="1"/><Row ss:Index="2">'
        + data("a", "String", 'ss:MergeAcross="1" ss:MergeDown="1"')
        + data(1)
        + data(0.5, more='ss:Index="5"')
        + '</Row><Row ss:StyleID="child">'
        + data(46447, more='ss:Index="3"')
        + '</Row><Row ss:Span="2"/><Row><Cell/><Cell ss:Formula="=R1C1"/>'
        + data("n/a")
        + data('<S xmlns="http://www.w3.org/TR/REC-html40">gone</S>', "String")
        + data("1899-12-31T02:30:00.000", "DateTime")
        + data("", "String", 'ss:Formula="=T(1)"')
        + "</Row>"
    )
    (grid,) = read_grids(written(tmp_path / "a.xls", "\n " + xml_2003(table, styles)))
    assert grid.rows[1] == {0: "a", 1: "a", 2: 1, 4: 0.5} and isinstance(grid.get(1, 4), Percentage)
    assert grid.rows[2] == {0: "a", 1: "a", 2: dt.datetime(2027, 3, 1)}
    unsaved, *others = grid.rows[6].values()
    assert "no saved value" in unsaved.reason and others == ["n/a", "gone", dt.timedelta(hours=2.5)]
    assert (grid.struck, grid.hidden_columns) == ({(2, 2), (6, 3)}, [range(3, 5)])


@pytest.mark.parametrize(
    ("declared", "actual"),
    [("UTF-16", "utf-16"), ("windows-1250", "cp1250"), ("UTF-8", "cp1250"), ("UTF-16", "utf-8")],
)
def test_xml_in_any_encoding(tmp_path, declared, actual):
    start = f'<?xml version="1.0" encoding="{declared}"?>'
    text = xml_2003(f"<Row>{data('Częstochowa', 'String')}</Row>", start=start)
    assert (
        read_grids(written(tmp_path / "a.xml", text.encode(actual)))[0].get(0, 0) == "Częstochowa"
    )


def test_xml_entities_are_not_expanded_and_other_xml_is_no_workbook(tmp_path):
    secret = written(tmp_path / "secret.txt", "7")
    for entity in ('"7"', f'SYSTEM "{secret.as_uri()}"'):
        start = f"<!DOCTYPE Workbook [<!ENTITY a {entity}>]>"
        text = xml_2003(f"<Row>{data('&a;')}</Row>", start=start)
        assert refusal(written(tmp_path / "a.xls", text)) == "damaged_file"
    assert refusal(written(tmp_path / "a.xls", xml_2003("<Row/>")[:-30])) == "damaged_file"
    assert (
        refusal(written(tmp_path / "a.xls", '<?xml version="1.0"?>\n<a>1,2</a>')) == "no_workbook"
    )


def flat_ods(styles, table):
    spaces = {name: name for name in ("office", "table", "text", "style")} | {"number": "datastyle"}
    declared = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in spaces.items()
    )
    return (
        f'<office:document {declared} office:mimetype="application/vnd.oasis.opendocument.'
        f'spreadsheet">{styles}<table:table table:name="Facilities">{table}</table:table>'
        "</office:document>"
    )


def ods_row(*values, more=""):
    kinds = {
        True: 'office:value-type="string"',
        False: 'office:value-type="float" office:value="{}"',
    }
    cells = (
        f"<table:table-cell {kinds[isinstance(value, str)].format(value)}>"
        + (f"<text:p>{value}</text:p>" if isinstance(value, str) else "")
        + "</table:table-cell>"
        for value in values
    )
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def test_ods_styles_of_columns_rows_parents_and_text(tmp_path):
    styles = (
        '<style:style style:name="child" style:parent-style-name="money"/>'
        '<style:style style:name="money" style:data-style-name="N"/>'
        '<style:style style:name="off"><style:text-properties '
        'style:text-line-through-style="solid"/></style:style>'
        '<number:number-style style:name="N"><number:number number:display-factor="1000"/>'
        "<number:text> k€</number:text></number:number-style>"
    )
    table = (
        '<table:table-column/><table:table-column table:default-cell-style-name="child"/>'
        + ods_row("site", "fixed_cost")
        + ods_row("North", 800)
        + ods_row("South", 5, more='table:default-cell-style-name="off"')
        + ods_row('<text:span text:style-name="off">East</text:span>', 0)
        + ods_row('<text:span text:style-name="off">East</text:span> West', 0)
    )
    path = written(tmp_path / "a.fods", flat_ods(styles, table))
    assert read_grids(path)[0].struck == {(2, 0), (2, 1), (3, 0)}
    imported = import_file(path)
    assert dict(imported.tables.records(schema.FACILITIES))[0]["fixed_cost"] == pytest.approx(800)
    assert "struck" in imported.report.questions[0].text


def test_an_ods_error_that_is_stored_as_zero(tmp_path):
    table = (
        '<table:table-row><table:table-cell table:formula="of:=1/0" office:value-type="float" '
        'office:value="0"><text:p>#DIV/0!</text:p></table:table-cell></table:table-row>'
    )
    (grid,) = read_grids(written(tmp_path / "a.ods", flat_ods("", table)))
    assert isinstance(grid.get(0, 0), Unreadable)
