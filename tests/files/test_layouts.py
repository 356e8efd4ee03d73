"""Other forms of each kind of habit: what is read, and what is asked."""

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import Place
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.text.calendar import time_orders
from clsc_desktop.storage.importing.workbook import import_file
from tests.support.spreadsheets import Shown, write_xlsx
from tests.support.typed_sheets import BASE, SUPPLIED, asked, cells, rows_of


@pytest.fixture
def read(tmp_path):
    """Imports the base with these sheets, each written as "a, b / c, d"."""

    def imported(*answers, **sheets):
        rows = {name.replace("_", " "): rows_of(s) for name, s in (BASE | sheets).items() if s}
        return import_file(write_xlsx(rows, tmp_path / "a.xlsx"), answers=answers)

    return imported


@pytest.mark.parametrize(
    ("table", "sheet", "column", "right"),
    [
        ("Demand", "customer, Net kg / Alba, 4000", "demand", 4),
        ("Demand", "customer,  / Alba, 4", "demand", 4),
        ("Demand", "customer, Average of Demand / Alba, 4", "demand", 4),
        ("Facilities", "site, Processing, capacity, fixed / North, 4, 9, 9", "unit_cost", 4),
        ("Facilities", "site, Rent (k€) / North, 4", "fixed_cost", 4000),
        ("Lanes", "from, Tariff, to / North, 4, Alba", "cost_per_ton", 4),
        ("Demand", "customer, Late penalty, demand / Alba, 4, 1", "shortage_cost", 4),
    ],
)
def test_an_unknown_figure_is_asked_about(read, table, sheet, column, right):
    assert asked(read(**{table: sheet})) == [f"{table}!B1"]
    assert cells(read((f"{table}!B1", column), **{table: sheet}), table, column) == [right]
    assert cells(read((f"{table}!B1", "skip"), **{table: sheet}), table, column) == [None]


@pytest.mark.parametrize("header", ["Employees", "Zip code", "Site ID", "Last year"])
def test_a_bystander_is_not(read, header):
    imported = read(Facilities=f"site, capacity, {header} / North, 5, 7")
    assert cells(imported, "Facilities", "capacity") == [5]


def test_unknown_columns_of_demand_may_be_products(read):
    sheet = "customer, Beer, Cider, Total / Alba, 1, 2, 3"
    assert asked(read(Demand=sheet)) == ["Demand!B1"]
    imported = read(("Demand!B1", "products"), Demand=sheet)
    assert cells(imported, "Demand", "product", "demand") == [("Beer", 1), ("Cider", 2)]


@pytest.mark.parametrize(
    "mark", ["-", "—", "n/a", "N.A.", "x", "none", "M", "∞", 999999, "not sold", "."]
)
def test_a_mark_for_none_is_no_offer_and_no_lane(read, mark):
    imported = read(
        Offers=[["Price", "steel", "glass"], ["Mill", 10, mark], ["Yard", mark, 12]],
        Lanes=[["Freight", "Alba", "Brix"], ["North", 4, mark], ["South", mark, 5]],
        **SUPPLIED,
    )
    assert cells(imported, "Offers", "site", "part") == [("Mill", "steel"), ("Yard", "glass")]
    assert cells(imported, "Lanes", "origin", "destination") == [
        ("North", "Alba"),
        ("South", "Brix"),
    ]


def test_none_in_other_matrices(read):
    imported = read(
        Periods="period / Q1 / Q2",
        Demand="customer, Q1, Q2 / Alba, n/a, 3",
        Facilities="Capacity, Q1, Q2 / North, -, 5",
        Offers="Price / site, part, capacity, Q1, Q2 / Mill, steel, 9, -, 7",
        **SUPPLIED,
    )
    assert cells(imported, "Demand", "demand") == [0, 3]
    assert cells(imported, "Facilities", "capacity") == [0, 5]
    assert cells(imported, "Offers", "period", "price") == [("Q2", 7)]


@pytest.mark.parametrize(
    "sheet",
    ["site, part, price / Mill, steel, - / Yard, steel, 3", "Price, steel / Mill, 0 / Yard, 3"],
)
def test_a_price_that_may_be_none_or_zero_is_asked_about(read, sheet):
    (where,) = asked(read(Offers=sheet, **SUPPLIED))
    assert cells(read((where, "none"), Offers=sheet, **SUPPLIED), "Offers", "price") == [3]
    assert cells(read((where, "free"), Offers=sheet, **SUPPLIED), "Offers", "price") == [0, 3]


def test_a_bare_matrix_of_lanes_is_asked_about_unless_there_is_a_rate(read):
    lanes = " , Alba, Brix / North, 4, 6"
    assert asked(read(Lanes=lanes)) == ["Lanes!B1"]
    assert cells(read(Lanes=lanes, Vehicles="vehicle, rate / Van, 1"), "Lanes", "distance") == [
        4,
        6,
    ]


def test_two_matrices_give_one_row_for_each_lane(read):
    lanes = "Distance, Alba, Brix / North, 40, 60 /  / Freight, Alba, Brix / North, 4, 6"
    assert cells(read(Lanes=lanes), "Lanes", "distance", "cost_per_ton") == [(40, 4), (60, 6)]


@pytest.mark.parametrize(
    ("table", "sheet", "names"),
    [
        ("Vehicles", "Vehicles / vehicle / Truck / Rail", ["Truck", "Rail"]),
        ("Vehicles", "Mode / Rail / Truck", ["Rail", "Truck"]),
        ("Vehicles", "vehicle, Note / Truck, ours", ["Truck"]),
        ("Chains", "chain / Company", ["Company"]),
        ("Periods", "Period / Week / Month", ["Week", "Month"]),
    ],
)
def test_data_is_not_taken_for_the_header(read, table, sheet, names):
    assert cells(read(**{table: sheet}), table, schema.TABLES[table].key[0]) == names


def test_a_bare_list_of_vehicles(read):
    imported = read(("Vehicles!A2", "vehicle"), Vehicles="Rail / Truck / Barge")
    assert cells(imported, "Vehicles", "vehicle") == ["Rail", "Truck", "Barge"]


@pytest.mark.parametrize(
    ("header", "cell", "tons"),
    [
        ("Demand", Shown(4000, '#,##0" kg"'), 4),
        ("Demand", Shown(4000, r"0\ \k\g"), 4),
        ("Demand", Shown(4000, '#,##0," t"'), 4),
        ("Demand", Shown(4000, '#,##0,"k"'), 4000),
        ("Demand", Shown(4, '0"k"'), 4000),
        ("Demand", Shown(4, '"$"#,##0.00'), 4),
        ("Demand", Shown(4, '_(* #,##0_);_(* (#,##0);_(* "-"_)'), 4),
        ("Demand ('000 t)", 4, 4000),
        ("Demand (x1000)", 4, 4000),
        ("Demand in 000s", 4, 4000),
        ("Demand (forecast, kg)", 4000, 4),
        ("Sum of Demand (kg)", 4000, 4),
    ],
)
def test_units_of_demand(read, header, cell, tons):
    imported = read(Demand=[["customer", header], ["Alba", cell]])
    assert cells(imported, "Demand", "demand") == [pytest.approx(tons)]


def test_a_file_that_counts_one_thing_sets_the_unit(read):
    imported = read(
        Demand="customer, Demand (pcs) / Alba, 5",
        Facilities="site, Capacity (kUnits), Unit cost (€/1000 pieces) / North, 2, 30",
    )
    assert imported.tables.settings["unit"] == "units"
    assert cells(imported, "Facilities", "capacity", "unit_cost") == [(2000, 0.03)]


@pytest.mark.parametrize(
    ("sheet", "answer", "column", "right"),
    [
        ("site, Capacity (pallets) / North, 10", "0.5", "capacity", 5),
        ("site, Unit cost (€/pallet) / North, 10", "0.5", "unit_cost", 20),
        ("site, Fixed cost (USD) / North, 10", "0.9", "fixed_cost", 9),
        ("site, Capacity (t/day) / North, 10", "21", "capacity", 210),
    ],
)
def test_units_that_do_not_convert_are_asked_about(read, sheet, answer, column, right):
    demand = "customer, Demand (t/month), Penalty (€/t) / Alba, 5, 1"
    sheets = {"Demand": demand, "Facilities": sheet, "Settings": "currency, EUR"}
    assert asked(read(**sheets)) == ["Facilities!B1"]
    imported = read(("Facilities!B1", answer), **sheets)
    assert cells(imported, "Facilities", column) == [pytest.approx(right)]


def test_currencies_in_formats_and_columns(read):
    shown = [
        ["site", "fixed_cost"],
        ["North", Shown(5, "[$€-407] 0")],
        ["South", Shown(5, "[$£-809]0")],
    ]
    assert asked(read(Facilities=shown)) == ["Facilities!B3"]
    listed = "site, fixed_cost, Currency / North, 5, EUR / South, 5, PLN"
    assert cells(read(("Facilities!C3", "0.2"), Facilities=listed), "Facilities", "fixed_cost") == [
        5,
        1,
    ]


def test_figures_for_a_year_are_brought_to_the_period(read):
    imported = read(
        Demand="customer, Jan, Feb / Alba, 1, 2", Facilities="site, Annual capacity / North, 120"
    )
    assert cells(imported, "Facilities", "capacity") == [10]


def test_a_title_in_thousands_is_asked_about(read):
    sheet = "All figures in thousands /  / customer, demand / Alba, 4"
    assert cells(read(("Demand!A1", "demand"), Demand=sheet), "Demand", "demand") == [4000]
    assert asked(read(Demand=sheet)) == ["Demand!A1"]


@pytest.mark.parametrize(
    ("given", "right"),
    [
        ("W51 W52 W1 W2", None),
        ("KW02 KW01 KW52", "KW52 KW01 KW02"),
        ("Q4 Q1 Q2 Q3", None),
        ("Q4 Q3 Q2 Q1", "Q1 Q2 Q3 Q4"),
        ("Q1-27 Q4-26 Q3-26", "Q3-26 Q4-26 Q1-27"),
        ("FY27-Q1 FY26-Q4", "FY26-Q4 FY27-Q1"),
        ("2027-Q4 2027-Q1 2027-Q2", None),
        ("Nov Dec Jan", None),
        ("Dec Feb Jan Nov", "Nov Dec Jan Feb"),
        ("März Februar Januar", "Januar Februar März"),
        ("Jan-27 Dec-26", "Dec-26 Jan-27"),
        ("P1 P10 P2", "P1 P2 P10"),
        ("P12 P13 P1", None),
        ("2028 2027 2026", "2026 2027 2028"),
        ("01/03/2027 01/02/2027", "01/02/2027 01/03/2027"),
        ("Spring Summer Autumn", None),
    ],
)
def test_the_order_of_periods(given, right):
    assert time_orders(given.split()) == [(right or given).split()]


def test_a_whole_year_from_a_to_z_is_asked_about(read):
    months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
    sheet = [["customer", *sorted(months)], ["Alba", *range(12)]]
    (where,) = asked(read(Demand=sheet))
    assert (
        cells(read((where, "Apr, May"), Demand=sheet), "Periods", "period")
        == months[3:] + months[:3]
    )


def test_a_first_customer_without_early_periods_does_not_set_the_order(read):
    sheet = "customer, period, demand / Alba, Q4, 1 / " + " / ".join(
        f"Brix, Q{n}, 1" for n in "1234"
    )
    assert cells(read(Demand=sheet), "Periods", "period") == ["Q1", "Q2", "Q3", "Q4"]


@pytest.mark.parametrize(
    "sheet",
    [
        "customer, period, demand / Alba, Q1, 1 /  , Q2, 2 / Brix, Q1, 3",
        "Row Labels, Sum of Demand / Alba, 3 / Q1, 1 / Q2, 2 / Brix, 3 / Q1, 3 / Grand Total, 6",
        "Row Labels, Sum of Demand / Q1, 4 / Alba, 1 / Brix, 3 / Q2, 2 / Alba, 2",
        "Period, Customer, Sum of Qty / Q1, Alba, 1 /  , Brix, 3 / Q2, Alba, 2",
        " , Demand,  / Customer, Q1, Q2 / Alba, 1, 2 / Brix, 3",
        "Customer, Demand,  /  , Q1, Q2 / Alba, 1, 2 / Brix, 3",
        "Invoice no, Customer, Period, Qty / 7, Alba, Q1, 4 / "
        "8, Alba, Q1, -3 / 8, Alba, Q2, 2 / 9, Brix, Q1, 3",
    ],
)
def test_pivots_stacked_headers_and_order_lines(read, sheet):
    found = cells(read(Demand=sheet), "Demand", "customer", "period", "demand")
    assert sorted(found) == [("Alba", "Q1", 1), ("Alba", "Q2", 2), ("Brix", "Q1", 3)]


def test_a_blank_period_that_may_be_a_pivots_is_asked_about(read):
    sheet = "Period, Customer, Demand / Q1, Alba, 1 /  , Brix, 3"
    assert asked(read(Demand=sheet)) == ["Demand!A3"]
    assert cells(read(("Demand!A3", "blank"), Demand=sheet), "Demand", "period") == ["Q1", None]


def test_figures_under_periods_and_units_over_figures(read):
    sheet = " , Q1,  , Q2,  / Site, Capacity, Fixed cost, Capacity, Fixed cost / North, 1, 2, 3, 4"
    imported = read(Facilities=sheet, Periods="period / Q1 / Q2")
    assert cells(imported, "Facilities", "period", "capacity", "fixed_cost") == [
        ("Q1", 1, 2),
        ("Q2", 3, 4),
    ]
    imported = read(Facilities=" , Cost (k€),  / Site, Fixed, Variable / North, 1, 2")
    assert cells(imported, "Facilities", "fixed_cost", "unit_cost") == [(1000, 2000)]


@pytest.mark.parametrize(
    "sheet",
    ["customer, demand / Alba, 1 / Alba, 2", "Order, customer, demand / A, Alba, 1 / A, Alba, 1"],
)
def test_a_bare_repeated_key_stays_an_error(read, sheet):
    assert "duplicate_row" in [problem.code for problem in check(read(Demand=sheet).tables)]


def test_sheets_that_could_be_one_table(read):
    sheets = {
        "Demand": None,
        "Demand_North": "customer, demand / Alba, 1",
        "Demand_South": "customer, demand / Brix, 2",
    }
    assert asked(read(**sheets)) == ["Demand"]
    assert cells(read(("Demand", "all"), **sheets), "Demand", "demand") == [1, 2]
    assert asked(read(Plan_B=BASE["Demand"])) == ["Demand"]
    imported = read(Demand_old="customer, demand / Alba, 1")
    assert (
        cells(imported, "Demand", "demand") == [40, 50]
        and "Demand old" in imported.report.warnings[0]
    )


@pytest.mark.parametrize(
    ("header", "on", "off"),
    [
        ("Active", "Y", "N"),
        ("Include?", 1, 0),
        ("Exclude", None, "x"),
        ("Use", True, False),
        ("Note", "ok", "cancelled"),
    ],
)
def test_a_column_switches_rows_off(read, header, on, off):
    imported = read(
        Demand=[["customer", "demand", header], ["Alba", 1, on], ["Brix", 2, off]],
        Facilities=[["site", "capacity", header], ["North", 1, on], ["South", 2, off]],
    )
    assert cells(imported, "Demand", "customer") == ["Alba"]
    assert cells(imported, "Facilities", "status") == [None, "closed"]


def test_a_site_that_is_off_takes_its_rows_along_and_an_unclear_state_is_asked_about(read):
    sites = (
        "site, role, Status / North, plant, Active / "
        "Alba, customer, Active / Brix, customer, On hold"
    )
    assert asked(read(Sites=sites)) == ["Sites!C4"]
    assert cells(read(("Sites!C4", "skip"), Sites=sites), "Demand", "customer") == ["Alba"]


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("GPS", "33°51'36\"S 70°39'W"),
        ("Lat/Long", "-33,86; -70,65"),
        ("Coordinates", "(-33.86,-70.65)"),
        ("Lon, Lat", "-70.65 -33.86"),
        ("Position", "S 33 51.6, W 70 39"),
        ("Geometry", "POINT (-70.65 -33.86)"),
    ],
)
def test_coordinates_in_one_cell(read, header, text):
    imported = read(Sites=[["site", "role", header], ["Alba", "customer", text]])
    assert cells(imported, "Sites", "latitude", "longitude") == [(-33.86, -70.65)]


def test_swapped_columns_of_coordinates_are_noticed(read):
    sites = (
        "site, role, lat, lon / North, plant, 2.35, 48.85 / "
        "Alba, customer, -3.7, 40.4 / Brix, customer, 4.85, 45.75"
    )
    assert "swapped" in read(Sites=sites).report.warnings[0]
    assert not read(Sites=sites.replace("lat, lon", "lon, lat")).report.warnings


def test_cities_give_positions_and_an_ambiguous_one_is_asked_about(read):
    sites = (
        "site, role, city, country / North, plant, Koeln / "
        "Alba, customer, Valencia, ES / Brix, customer, Springfield"
    )
    imported = read(Sites=sites)
    assert asked(imported) == ["Sites!C4"] and "Alba is at Valencia, Spain." in imported.report.read
    found = cells(read(Sites=sites + ", Illinois"), "Sites", "latitude")
    assert found == pytest.approx([50.93, 39.47, 39.80], abs=0.02)
    priced = read(Sites=sites, Lanes="from, to, cost / North, Alba, 1 / North, Brix, 1")
    assert not any(question.is_urgent for question in priced.report.questions)


PARTNERS = {
    "Sites": "site, role, owner / North, plant / Alba, customer / Brix, customer / "
    "A1, supplier, Ore / B1, supplier, Pipe / C1, supplier, Rail",
    "Parts": "part, share / steel, 1",
    "Lanes": "from, to, cost / North, Alba, 1 / North, Brix, 1",
}
SQUARE = " , Ore, Pipe, Rail / Ore, 1, 0.33, 0.11 / Pipe, 3, 1, 0.33 / Rail, 9, 3, 1"


@pytest.mark.parametrize(
    ("sheets", "judges"),
    [
        (
            {
                "Judgments": (
                    " , Ore, Pipe, Rail, Weight / Ore, 1, 1/3, 1/9, 0.1 / "
                    "Pipe,  , 1, 1/3, 0.2 / Rail,  ,  , 1, 0.7"
                )
            },
            ["Judge"],
        ),
        ({"AHP_Ann": SQUARE, "Bo": SQUARE}, ["Ann", "Bo"]),
        ({"AHP": f"Ann / {SQUARE} /  / Bo / {SQUARE}"}, ["Ann", "Bo"]),
        (
            {"Judgments": "first, second, value / Pipe, Ore, 3 / Rail, Ore, 9 / Rail, Pipe, 3"},
            ["Judge"],
        ),
        (
            {
                "Judgments": (
                    " , Ore, Pipe, Rail / Ore, (1,1,1) / Pipe, (3;3;3), 1 / Rail, 9 9 9, (3,3,3), 1"
                )
            },
            ["Judge"],
        ),
    ],
)
def test_judgments_as_textbooks_write_them(read, sheets, judges):
    imported = read(**PARTNERS, **sheets)
    assert sorted(set(cells(imported, "Judgments", "judge"))) == judges
    assert api.weights(imported.tables) == pytest.approx(
        {"Ore": 1 / 13, "Pipe": 3 / 13, "Rail": 9 / 13}
    )


def test_a_matrix_that_contradicts_itself_is_an_error(read):
    imported = read(**PARTNERS, Judgments=SQUARE.replace("Ore, 1, 0.33", "Ore, 1, 3"))
    assert "repeated_judgment" in [problem.code for problem in check(imported.tables)]


def test_a_state_places_a_city_and_a_far_namesake_is_asked_about(read):
    cities = {
        "North, plant": "Dallas",
        "South, plant": "Houston",
        "Alba, customer": "Paris",
        "Brix, customer": "Austin",
    }
    sites = "site, role, city, State / " + " / ".join(
        f"{site}, {city}, TX" for site, city in cities.items()
    )
    assert "Alba is at Paris, TX, United States." in read(Sites=sites).report.read
    assert asked(read(Sites=sites.replace(", TX", ""))) == ["Sites!C4"]


@pytest.mark.parametrize(
    ("sheets", "where"),
    [
        ({"Demand": "customer, demand / Alba, 4000 /  / Note: all quantities in kg"}, "Demand!A4"),
        ({"Demand": "customer, demand / Alba, 4000, in kg"}, "Demand!C2"),
        ({"Demand": None, "Demand_(kg)": "customer, demand / Alba, 4000"}, "Demand (kg)"),
    ],
)
def test_a_unit_in_a_note_or_a_sheets_name_is_asked_about(read, sheets, where):
    assert asked(read(**sheets)) == [where]
    assert cells(read((where, "demand"), **sheets), "Demand", "demand") == [4]


def test_a_comment_and_a_struck_row_are_asked_about(read, tmp_path):
    read()
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    book["Demand"]["B1"].comment = Comment("in thousands", "")
    book["Demand"]["A3"].font = Font(strike=True)
    book.save(tmp_path / "a.xlsx")
    assert asked(import_file(tmp_path / "a.xlsx")) == ["Demand!B1", "Demand!A3"]
    answers = [("Demand!B1", "demand"), ("Demand!A3", "skip")]
    assert cells(import_file(tmp_path / "a.xlsx", answers=answers), "Demand", "demand") == [40_000]


def test_a_yearly_cost_needs_the_length_of_a_period(read):
    sheets = {
        "Demand": "customer, P1, P2 / Alba, 1, 2",
        "Facilities": "site, Fixed cost per year / North, 120",
    }
    assert cells(read(("Facilities!B1", "4"), **sheets), "Facilities", "fixed_cost") == [30]


@pytest.mark.parametrize(
    "header", ["Jan, Feb, Mar, Q1", "Jan-26, Feb-26, Mar-26, FY26", "Q1, Q2, Q3, 2026"]
)
def test_a_column_that_sums_periods_is_none(read, header):
    assert cells(read(Demand=f"customer, {header} / Alba, 1, 2, 4, 7"), "Demand", "demand") == [
        1,
        2,
        4,
    ]


def test_dates_of_orders_are_grouped_and_returns_asked_about(read):
    sheet = (
        "Order, Type, Customer, Date, Qty / 1, Order, Alba, 2027-01-04, 1 / "
        "2, Order, Alba, 2027-01-20, 2 / "
        "3, Return, Alba, 2027-02-01, 9 / 4, Order, Alba, 2027-02-03, 4"
    )
    assert asked(read(Demand=sheet)) == ["Demand!B4", "Demand!D2"]
    imported = read(("Demand!B4", "skip"), ("Demand!D2", "month"), Demand=sheet)
    assert cells(imported, "Demand", "period", "demand") == [("2027-01", 3), ("2027-02", 4)]


@pytest.mark.parametrize(("header", "right"), [("Fuel surcharge %", 21), ("Toll per ton", 25)])
def test_a_surcharge_can_be_added(read, header, right):
    imported = read(
        ("Lanes!D1", "+cost_per_ton"), Lanes=f"from, to, freight, {header} / North, Alba, 20, 5"
    )
    assert cells(imported, "Lanes", "cost_per_ton") == [right]


def test_a_cost_for_a_load_and_the_total_of_a_region(read):
    imported = read(
        Lanes="from, to, Freight (€/24 t) / North, Alba, 48",
        Demand="Region, Customer, Demand / East, Alba, 1 / East Total,  , 1",
    )
    assert cells(imported, "Lanes", "cost_per_ton") == [2] and cells(
        imported, "Demand", "demand"
    ) == [1]


def test_months_as_american_dates(read):
    imported = read(Demand="customer, period, demand / Alba, 01/01/2027, 1 / Alba, 02/01/2027, 2")
    assert cells(imported, "Demand", "demand") == [1, 2]


def test_a_dated_row_is_not_taken_for_the_header_that_lacks_a_column(read):
    with pytest.raises(api.InputError, match="needs a header row with customer"):
        read(Demand="Order, Period, Demand / A1, 2027-01-01, 5")


ONE_LIST = (
    "Name, Type, Capacity, Rent (EUR), Demand / North, plant, 60, 100,  / South, plant, , 70, 0"
    " / Alba, customer, 0, , 40 / Brix, customer, 5, , 50"
)


def test_figures_beside_the_sites_are_read_where_nothing_else_gives_them(read):
    assert asked(read(Sites=ONE_LIST, Demand=None)) == ["Sites!D1"]
    imported = read(("Sites!D1", "fixed_cost"), Sites=ONE_LIST, Demand=None)
    facilities = cells(imported, "Facilities", "site", "capacity", "fixed_cost")
    assert facilities == [("North", 60, 100), ("South", None, 70)]
    assert cells(imported, "Demand", "customer", "demand") == [("Alba", 40), ("Brix", 50)]
    assert imported.report.locate(Place("Demand", 1, "demand")) == "Sites!E5"
    assert imported.report.warnings == [
        "Sites!C5: a customer has no row in Facilities, so this was not read."
    ]
    assert imported.tables.settings["currency"] == "EUR"


def test_a_sheet_of_their_own_outranks_the_figures_beside_the_sites(read):
    imported = read(Sites=ONE_LIST, Facilities="site, capacity / North, 99")
    assert cells(imported, "Facilities", "site", "capacity") == [("North", 99)]
    assert [line[:8] for line in imported.report.warnings] == ["Sites!C1", "Sites!D1", "Sites!E1"]


def test_a_city_that_is_not_known_is_the_cell_to_mend(read):
    sites = (
        "site, role, city / North, plant, Lille / Alba, customer, Marseile / Brix, customer, Lyon"
    )
    (problem,) = check(read(Sites=sites).tables)
    assert problem.place == Place("Sites", 1, "city") and "spelling" in problem.remedy


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("Status", "Existing", "Candidate"), ("Exists today?", "Yes", "No")]
)
def test_the_sites_of_today_under_other_names(read, header, yes, no):
    sites = (
        f"site, role, {header} / North, plant, {yes} / "
        f"South, plant, {no} / Alba, customer / Brix, customer"
    )
    assert cells(read(Sites=sites), "Sites", "existing") == ["yes", "no", None, None]


def test_an_unknown_column_of_yes_and_no_may_mark_the_sites_of_today(read):
    sites = (
        "site, role, Ours / North, plant, yes / South, plant, no / Alba, customer / Brix, customer"
    )
    (warning,) = read(Sites=sites).report.warnings
    assert warning.startswith("Sites!C1") and 'head it "existing"' in warning
