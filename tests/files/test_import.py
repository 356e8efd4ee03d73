"""One network in every form that people save it in."""

import datetime as dt
import zipfile

import openpyxl
import pytest

from clsc_desktop import api
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.parsing import DecimalMark, cell_text
from clsc_desktop.storage.exporting.network import export_template
from clsc_desktop.storage.importing.workbook import LayoutError, import_file
from clsc_desktop.storage.sheets import grid
from tests.support.networks import CASES, line
from tests.support.spreadsheets import sheets_of, write_csv, write_ods, write_xls, write_xlsx

EXAMPLE = api.load(CASES / "appliances-1.xlsx")


@pytest.mark.parametrize("path", sorted((CASES / "messy").iterdir()), ids=lambda path: path.name)
def test_messy_forms_give_the_same_plan(path):
    assert not import_file(path).report.ambiguous
    result = api.solve(api.load(path), api.Options("cheapest", gap=1e-7))
    assert result.score == pytest.approx(857_096.15, abs=0.1)


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (write_xlsx, "a.xlsm"),
        (write_xls, "a.xls"),
        (write_ods, "a.ods"),
        (write_xlsx, "misnamed.xls"),
    ],
)
def test_file_types(tmp_path, write, name):
    assert api.load(write(sheets_of(EXAMPLE), tmp_path / name)) == EXAMPLE


@pytest.mark.parametrize(
    "style",
    [
        ("utf-8-sig", ","),
        ("utf-16", "\t"),
        ("utf-8", ";", DecimalMark.COMMA),
        ("utf-8", "|"),
        ("utf-8", ",", DecimalMark.COMMA),
    ],
)
def test_csv_styles(tmp_path, style):
    assert api.load(write_csv(sheets_of(EXAMPLE), tmp_path, *style)) == EXAMPLE


@pytest.mark.parametrize(
    "mess",
    [
        lambda rows: [["Planning data 2027"], [], *rows],
        lambda rows: [[None, None, *row] for row in [[], [], *rows]],
        lambda rows: [[name.replace("_", " ").upper() for name in rows[0]], *rows[1:]],
        lambda rows: [[*rows[0], "Comment"], *([*row, "checked"] for row in rows[1:])],
        lambda rows: [rows[0], [], *rows[1:2], [], *rows[2:], [], ["Source: ERP export"]],
        lambda rows: [[f" {c} " if isinstance(c, str) else c for c in row] for row in rows],
        lambda rows: [[cell_text(c) or None for c in row] for row in rows],
        lambda rows: [row[::-1] for row in rows],
    ],
    ids=["title", "offset", "upper", "extra", "gaps", "spaces", "text", "reversed"],
)
def test_ordinary_mess(tmp_path, mess):
    sheets = {name.upper(): mess(rows) for name, rows in sheets_of(EXAMPLE).items()}
    assert api.load(write_xlsx({"Notes": [["Draft"]], **sheets}, tmp_path / "a.xlsx")) == EXAMPLE


def demand_from(tmp_path, rows, **sheets):
    imported = import_file(
        write_xlsx(sheets_of(line()) | {"Demand": rows} | sheets, tmp_path / "a.xlsx")
    )
    return [(row[2], row[3]) for row in imported.tables[schema.DEMAND]], imported.report


def test_dates_across_with_totals(tmp_path):
    days = [dt.datetime(2027, month, 1) for month in (1, 2)]
    rows = [["Customer", *days, "Total"], ["Shop", 4, 6, 10], ["Total", 4, 6, 10]]
    found, report = demand_from(tmp_path, rows, Periods=[["Month"], *([day] for day in days)])
    assert found == [("2027-01-01", 4), ("2027-02-01", 6)]
    assert any("a total" in reason for reason in report.skipped)


def test_small_numbers_in_a_row_are_not_taken_for_periods(tmp_path):
    rows = [["customer", "demand", "remark"], ["Shop", 1, 2]]
    assert demand_from(tmp_path, rows)[0] == [(None, 1)]
    assert demand_from(tmp_path, rows, Periods=[["period"], [1], [2]])[0] == [(None, 1)]


def test_a_unit_in_the_header_is_converted(tmp_path):
    assert demand_from(tmp_path, [["Client", "Quantity (kg)"], ["Shop", 2500]])[0] == [(None, 2.5)]


def test_an_ambiguous_number_is_asked_about(tmp_path, clsc):
    _, report = demand_from(tmp_path, [["customer", "demand"], ["Shop", "1.200"]])
    assert report.ambiguous == [("Demand!B2", "1.200")]
    status, _, err = clsc("convert", tmp_path / "a.xlsx", tmp_path / "b.xlsx")
    assert (status, "--decimal" in err) == (2, True)
    clsc("convert", tmp_path / "a.xlsx", tmp_path / "b.xlsx", "--decimal", "comma")
    assert api.load(tmp_path / "b.xlsx")[schema.DEMAND][0][3] == 1200


def test_the_number_style_is_decided_from_the_whole_file(tmp_path):
    offers = [["site", "part", "price"], ["Mine", "Ore", "4,5"]]
    assert demand_from(tmp_path, [["customer", "demand"], ["Shop", "1.200"]], Offers=offers)[0] == [
        (None, 1200)
    ]


def test_a_misspelt_column_is_refused_and_not_dropped(tmp_path):
    with pytest.raises(LayoutError, match=r'Demand!C1.*Did you mean "shortage_cost"'):
        demand_from(tmp_path, [["customer", "demand", "shortgae_cost"], ["Shop", 1, 5]])


def test_one_sheet_updates_the_open_network_and_a_whole_network_replaces_it(tmp_path):
    write_csv({"Demand": [["customer", "demand"], ["shop", 7.0]]}, tmp_path)
    assert import_file(tmp_path / "demand.csv", base=line()).tables == line(
        Demand=[{"customer": "Shop", "demand": 7}]
    )
    assert (
        import_file(write_xlsx(sheets_of(line()), tmp_path / "a.xlsx"), base=EXAMPLE).tables
        == line()
    )


def test_the_template_has_every_column_with_help_and_drop_downs(tmp_path):
    export_template(tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    for name, declared in schema.TABLES.items():
        assert [cell.value for cell in book[name][1]] == list(declared.names)
        assert all(cell.comment for cell in book[name][1])
    assert len(book["Lanes"].data_validations.dataValidation) == 3
    assert not import_file(tmp_path / "t.xlsx").report.warnings


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "no_workbook"),
        (b"%PDF-1.7 ...", "no_workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged_file"),
        ((CASES / "paper-1.xlsx").read_bytes()[:5000], "damaged_file"),
        (None, "file_error"),
    ],
    ids=["empty", "pdf", "bad-xls", "truncated", "missing"],
)
def test_what_is_no_workbook_is_refused(tmp_path, content, code):
    if content is not None:
        (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(api.InputError) as caught:
        api.load(tmp_path / "a.xlsx")
    assert caught.value.problems[0].code == code


def test_a_password_is_named_as_the_cause(tmp_path):
    """Excel wraps a protected workbook in a compound file with this stream."""
    content = write_xls({"A": [[1]]}, tmp_path / "a.xlsx").read_bytes()
    old, new = (
        "Workbook".ljust(32, "\0").encode("utf-16-le"),
        "EncryptedPackage".ljust(32, "\0").encode("utf-16-le"),
    )
    (tmp_path / "a.xlsx").write_bytes(content.replace(old + b"\x12", new + b"\x22"))
    with pytest.raises(api.InputError, match="password"):
        api.load(tmp_path / "a.xlsx")


def test_limits(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(grid.MOST_FILE_BYTES + 1)
    (tmp_path / "long.csv").write_text("period\n" + "x\n" * grid.MOST_ROWS)
    with (
        zipfile.ZipFile(
            tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/workbook.xml", "w") as member,
    ):
        for _ in range(grid.MOST_UNPACKED_BYTES // 2**20 + 1):
            member.write(bytes(2**20))
    for name, words in (
        ("big.csv", "50 MB"),
        ("long.csv", "300,000 rows"),
        ("packed.xlsx", "500 MB"),
    ):
        with pytest.raises(api.InputError, match=words):
            api.load(tmp_path / name)
