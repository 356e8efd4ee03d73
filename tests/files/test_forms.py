"""Other forms of what exports and price lists do: marks, IDs, carriers, dates and directions."""

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import errors_among
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import DecimalMark
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.mapping import RangeMapping
from clsc_desktop.storage.importing.assistant.proposing.proposals import Proposal
from clsc_desktop.storage.importing.workbook import import_file
from clsc_desktop.storage.sheets.grid import Area
from tests.support.typed_sheets import BASE, SUPPLIED, asked, cells, grid_of, read

ENDS = ("origin", "destination")
RATE = "vehicle, rate / Van, 1"


def errors(imported):
    return [problem.code for problem in errors_among(check(imported.tables))]


def folder(path, **files):
    for name, text in {"Sites": BASE["Sites"], **files}.items():
        (path / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("demand", "lanes", "right"),
    [("customer;demand / Alba;4.000 / Brix;2,5", "from,to,cost / North,Alba,1.125 / North,Brix,0.5",
      (4000, 1.125)),
     ("customer;demand / Alba;4.000", "from;to;cost / North;Alba;0,5", (4000, 0.5)),
     ('customer,demand / Alba,"4,000" / Brix,2.5',
      "from;to;cost / North;Alba;1,125 / North;Brix;0,5", (4000, 1.125))],
)  # fmt: skip
def test_each_file_has_its_own_decimal_mark(tmp_path, demand, lanes, right):
    imported = import_file(folder(tmp_path, Demand=demand, Lanes=lanes))
    found = cells(imported, "Demand", "demand")[0], cells(imported, "Lanes", "cost_per_ton")[0]
    assert found == right


def test_a_mark_is_not_taken_from_a_file_with_another_separator(tmp_path):
    lanes = "from,to,cost / North,Alba,1.125 / North,Brix,0.5"
    folder(tmp_path, Demand="customer;demand / Alba;4.000", Lanes=lanes)
    assert asked(import_file(tmp_path)) == ["Demand!B2"]
    answered = import_file(tmp_path, answers=[("Demand!B2", "comma")])
    for imported in (answered, import_file(tmp_path, DecimalMark.COMMA)):
        assert cells(imported, "Demand", "demand") == [4000]
        assert cells(imported, "Lanes", "cost_per_ton") == [1.125, 0.5]


@pytest.mark.parametrize(
    "below",
    [" / Rates exclude VAT", "Rates exclude VAT", " / Preise zzgl. MwSt", " / Fuel index:, 1.1",
     "(to be confirmed)", " / Stand: März /  / Tarifs hors TVA", "Ask Jo before use."],
)  # fmt: skip
def test_a_remark_below_a_table_is_no_row(below):
    imported = read(Vehicles=f"{RATE} / {below}", Demand=f"{BASE['Demand']} / {below}")
    assert cells(imported, "Vehicles", "vehicle") == ["Van"]
    assert cells(imported, "Demand", "demand") == [40, 50]


@pytest.mark.parametrize("below", [" / Rail freight", "Agreed with purchasing"])
def test_a_line_that_may_be_a_vehicle_is_asked_about(below):
    (where,) = asked(read(Vehicles=f"{RATE} / {below}"))
    for answer, count in (("skip", 1), ("vehicle", 2)):
        imported = read((where, answer), Vehicles=f"{RATE} / {below}")
        assert len(cells(imported, "Vehicles", "vehicle")) == count


@pytest.mark.parametrize(
    ("top", "corner", "side", "cost"),
    [("", "To \\ From", "", 2), ("", "Destination / Origin", "", 2), ("", "nach\\von", "", 2),
     ("", "From → To ↓", "", 2), ("", "To", "", 2), ("From", "", "To", 2), ("Origen", "", "", 2),
     ("", "", "Nach", 2), ("Origins in columns", "", "", 2),
     ("rows: destinations; columns: origins", "", "", 2),
     ("", "From \\ To", "", 1), ("To", "From", "", 1), ("", "From → To", "", 1),
     ("To", "", "From", 1), ("Destinations across", "", "", 1)],
)  # fmt: skip
def test_a_matrix_says_which_way_it_runs(top, corner, side, cost):
    lanes = [
        ["Cost per ton"],
        [None, None, top or None],
        [None, corner or None, "North", "Alba"],
        [side or None, "North", None, 1],
        [None, "Alba", 2],
    ]
    imported = read(Lanes=lanes)
    assert cells(imported, "Lanes", *ENDS, "cost_per_ton") == [("North", "Alba", cost)]
    assert not imported.report.assumed


def test_a_direction_that_nothing_states_is_named_where_it_matters():
    lanes = "Freight, North, Alba / North,  , 1 / Alba, 2"
    assert "taken for the origins" in read(Lanes=lanes).report.assumed[0]
    assert not read(Lanes=lanes.replace("2", "1")).report.assumed


@pytest.mark.parametrize(
    "header",
    ["Customer, Ship-to", "Sold-to party, Ship-to party", "Bill to, Deliver to",
     "Client, Consignee", "Customer, Warenempfänger", "customer, ship_to_name", "Client, Livré à"],
)  # fmt: skip
def test_goods_go_to_the_ship_to(header):
    demand = f"{header}, Qty / Alba, Alba, 1 / Alba, Brix, 2 / Brix,  , 4"
    assert cells(read(Demand=demand), "Demand", "customer", "demand") == [("Alba", 1), ("Brix", 6)]


def test_a_ship_to_that_is_no_site_is_named():
    imported = read(Demand="Customer, Ship-to, Qty / Alba, Dock 1, 1 / Alba, Dock 2, 2")
    assert cells(imported, "Demand", "demand") == [3]
    assert "Dock 1 and Dock 2 for Alba" in " ".join(imported.report.warnings)


@pytest.mark.parametrize("header", ["Town", "Delivery city", "Customer no", "PLZ", "Version"])
def test_what_tells_summed_rows_apart_is_named(header):
    imported = read(Demand=f"Order, Customer, Qty, {header} / 1, Brix, 1, A / 2, Brix, 2, B")
    assert any(header in line and "A and B for Brix" in line for line in imported.report.warnings)


@pytest.mark.parametrize(("header", "one", "two"), [("City", "Nantes", "Lyon"), ("ID", "C1", "C2")])
def test_two_sites_of_one_name_are_told_apart(header, one, two):
    imported = read(
        Sites=f"Name, Role, {header} / Brix, customer, {one} / Brix, customer, {two}",
        Demand=f"Customer, Qty, Customer {header} / Brix, 1, {two} / Brix, 2, {one}",
    )
    assert cells(imported, "Demand", "customer") == [f"Brix ({two})", f"Brix ({one})"]


@pytest.mark.parametrize("header", ["Site ID", "ID", "Code", "Location code", "Site no."])
@pytest.mark.parametrize("ids", [("F1", "C1", "C2"), ("001", "002", "003")])
def test_sites_go_by_their_ids_in_lists_and_matrices(header, ids):
    north, alba, brix = ids
    imported = read(
        Sites=[[header, "Name", "Role"], [north, "North", "plant"],
               [alba, "Alba", "customer"], [brix, "Brix", "customer"]],
        Demand=f"customer, demand / {alba}, 1 / Brix, 2",
        Lanes=[["Freight", alba, brix], [north, "2", "3"], ["North"]],
    )  # fmt: skip
    assert cells(imported, "Demand", "customer") == ["Alba", "Brix"]
    assert cells(imported, "Lanes", *ENDS) == [("North", "Alba"), ("North", "Brix")]


def test_a_row_with_an_id_and_a_name_goes_by_the_one_that_is_declared():
    imported = read(Demand="Customer ID, Customer name, Qty / Alba, Alba Stores Ltd, 1")
    assert cells(imported, "Demand", "customer") == ["Alba"]


def test_products_and_vehicles_go_by_their_ids():
    imported = read(
        Vehicles="Code, Vehicle, Rate / V1, Van, 1",
        Demand="Customer, SKU, Product name, Qty / Alba, T-1, Tile, 1",
        Lanes="from, to, vehicle, km / North, Alba, V1, 5",
        Production="plant, product / North, T-1",
    )
    assert cells(imported, "Lanes", "vehicle") == ["Van"]
    assert (cells(imported, "Production", "product"), errors(imported)) == (["Tile"], [])


def test_a_later_list_of_articles_names_the_ids_before_it():
    imported = read(
        Settings="format, 3",
        Demand="Customer, Product, Qty / Alba, 4711, 1",
        Items="Item, Item no, Weight / Tile, 4711, 2",
    )
    assert cells(imported, "Demand", "product") == ["Tile"]


def test_ranges_of_the_assistant_gain_the_same():
    grids = [
        grid_of(
            "D", "Customer, Ship-to, Year, Month, Qty / C1, C1, 2027, 1, 1 / C1, C2, 2027, 2, 2"
        ),
        grid_of("S", "ID, Name / C1, Alba / C2, Brix"),
        grid_of("L", "From, To, Carrier, Rate / N, C1, A, 4 / N, C1, B, 3 / N, C2, A, -"),
    ]
    mappings = [
        RangeMapping("D", Area(0, 0, 2, 4), "Demand", {0: "customer", 4: "demand"}),
        RangeMapping("S", Area(0, 0, 2, 1), "Sites", {1: "site"}),
        RangeMapping("L", Area(0, 0, 3, 3), "Lanes", {0: ENDS[0], 1: ENDS[1], 3: "cost_per_ton"}),
    ]
    imported = assembled(grids, [Proposal(mapping, "") for mapping in mappings], Tables())
    found = cells(imported, "Demand", "customer", "period")
    assert found == [("Alba", "2027-01"), ("Brix", "2027-02")]
    assert cells(imported, "Lanes", *ENDS, "cost_per_ton") == [("N", "Alba", 3)]


@pytest.mark.parametrize("header", ["Carrier", "Spediteur", "Transporteur", "Carrier name", "SCAC"])
@pytest.mark.parametrize("none", ["-", " ", "no bid", "NULL"])
def test_the_cheapest_carrier_holds(header, none):
    quotes = f"North, Alba, A, 5 / North, Alba, B, 4 / North, Brix, A, {none} / North, Brix, B, 7"
    assert cells(read(Lanes=f"from, to, {header}, rate / {quotes}"), "Lanes", "cost_per_ton") == [
        4,
        7,
    ]


def test_carriers_with_limits_become_vehicles():
    imported = read(
        Demand="customer, demand / Alba, 40",
        Lanes="from, to, Carrier, rate, capacity / North, Alba, A, 5 / North, Alba, B, 4, 30",
    )
    assert api.solve(imported.tables, api.Options("cheapest")).score == pytest.approx(170)


@pytest.mark.parametrize(
    ("header", "first", "second", "right"),
    [("Year, Month", "2026, Dec", "2027, January", ["2026-12", "2027-01"]),
     ("Monat, Jahr", "Dezember, 2026", "Januar, 2027", ["2026-12", "2027-01"]),
     ("Année, Trimestre", "2026, 4", "2027, 1", ["2026 Q4", "2027 Q1"]),
     ("Year, Quarter", "2026, Q1", "2027, Q1", ["2026 Q1", "2027 Q1"]),
     ("Year, Week no", "2026, 53", "2027, 1", ["2026-W53", "2027-W01"]),
     ("Year, Quarter, Month", "26, Q1, 2", " , Q1, 3", ["2026-02", "2026-03"]),
     ("Fiscal year, Month", "2027, Dec", "2027, Jan", ["FY2027 Dec", "FY2027 Jan"]),
     ("Year, Period", "2026, 1", "2027, 1", ["2026 P1", "2027 P1"]),
     ("Year, Period", "2026, Q4", "2027, Q1", ["Q4", "Q1"])],
)  # fmt: skip
def test_a_period_in_two_columns(header, first, second, right):
    imported = read(Demand=f"Customer, {header}, Qty / Alba, {first}, 1 / Alba, {second}, 2")
    assert cells(imported, "Periods", "period") == cells(imported, "Demand", "period") == right


def test_days_beside_the_year_and_month_tell_orders_apart():
    demand = "Customer, Year, Month, Day, Qty / Alba, 2026, 1, 4, 5 / Alba, 2026, 1, 9, 5"
    assert cells(read(Demand=demand), "Demand", "period", "demand") == [("2026-01", 10)]


def test_years_and_months_that_a_program_wrote_as_floats():
    demand = [["Customer", "Year", "Month", "Qty"], ["Alba", "2026.0", "12.0", 1]]
    assert cells(read(Demand=demand), "Demand", "period") == ["2026-12"]


def test_years_down_and_months_across_and_other_sheets_spellings():
    imported = read(
        Demand="Customer, Year, Jan, Feb / Alba, 2026, 1, 2 / Alba, 2027, 3",
        Facilities="site, period, capacity / North, Jan 2027, 5 / North, Feb, 6",
    )
    assert cells(imported, "Periods", "period") == ["2026-01", "2026-02", "2027-01"]
    assert cells(imported, "Facilities", "period") == ["2027-01", "2026-02"]


@pytest.mark.parametrize("null", ["NULL", "\\N", "NaN", "None", "(null)", "<NA>"])
def test_a_databases_blank_is_a_blank(null):
    imported = read(
        Sites=[["site", "role", "chain", "lat", "lon"], ["North", "plant", null, null, null],
               ["Alba", "customer", null, null, null]],
        Demand=[["customer", "period", "demand", "Unit", "penalty"], ["Alba", null, 4, null, null]],
        Facilities=[["site", "fixed_cost", "status"], ["North", null, null]],
        Lanes=[[*ENDS, "vehicle", "distance", "cost"], ["North", "Alba", null, 3, null]],
        Vehicles=RATE,
        Settings=[["carbon_price", null]],
    )  # fmt: skip
    assert not asked(imported) and not imported.report.assumed
    assert api.solve(imported.tables, api.Options("cheapest")).score == pytest.approx(12)


@pytest.mark.parametrize(
    "mark", ["-", "–", "n/a", "NULL", "\\N", "x", "inf", 2**31 - 1, 2**32 - 1, 2.0**63, 1.79e308]
)
@pytest.mark.parametrize("distance", ["", "km"])
def test_a_mark_for_a_lanes_cost_is_no_lane(mark, distance):
    rows = [[*ENDS, "cost", distance], ["North", "Alba", 4, 9], ["South", "Alba", mark, 9]]
    imported = read(Lanes=[row[: 3 + bool(distance)] for row in rows])
    assert cells(imported, "Lanes", "origin") == ["North"]
    assert "read as no lane" in imported.report.text()


def test_a_dash_in_one_of_two_matrices_leaves_no_free_lane():
    lanes = "Distance, Alba, Brix / North, 40, 60 /  / Freight, Alba, Brix / North, 4, -"
    assert cells(read(Lanes=lanes), "Lanes", "destination") == ["Alba"]


def test_a_dash_beside_a_cost_is_a_blank_and_bars_one_vehicle():
    imported = read(
        Vehicles="vehicle / Van / Rail",
        Lanes="from, to, vehicle, km, cost / North, Alba, -, -, 4 / North, Alba, Rail, 5, -"
        " / North, Brix, -, 2, 3",
    )
    found = cells(imported, "Lanes", "vehicle", "cost_per_ton", "capacity")
    assert found == [(None, 4, None), ("Rail", None, 0), (None, 3, None)]


@pytest.mark.parametrize("mark", ["-", "n/a"])
def test_lanes_with_nothing_but_dashes_are_not_all_open(mark):
    assert errors(read(Lanes=f"from, to, cost / North, Alba, {mark} / North, Brix, {mark}"))
    assert errors(
        read(Lanes=f"from, to, km, cost / North, Alba, 1, {mark} / North, Brix, 2, {mark}")
    )


def test_a_dash_for_a_capacity_is_asked_about():
    sheet = "site, capacity / North, 5 / South, -"
    assert asked(read(Facilities=sheet)) == ["Facilities!B3"]
    for answer, right in (("0", 0), ("unlimited", None)):
        imported = read(("Facilities!B3", answer), Facilities=sheet)
        assert cells(imported, "Facilities", "capacity") == [5, right]


def test_a_missing_price_is_never_a_free_offer():
    offers = [["site", "part", "price"], ["Mill", "steel", "\\N"], ["Yard", "steel", 3]]
    assert asked(read(Offers=offers, **SUPPLIED)) == ["Offers!C2"]


def test_no_advice_makes_a_lane_or_a_site_free():
    problems = check(read(Lanes="from, to, cost / North, Alba, ask Jo").tables)
    said = " ".join(problem.describe() for problem in problems)
    assert "Type a number" in said and "clear" not in said.casefold()


@pytest.mark.parametrize(
    ("declared", "written"),
    [("L'Aquila", "L’Aquila"), ("O’Neil", "O´Neil"), ("Lyon - Est", "Lyon – Est"),
     ("Lyon-Est", "Lyon — Est"), ('Bar "Sol"', "Bar „Sol“"), ('Bar "Sol"', "Bar « Sol »"),
     ("Saint-Étienne", "Saint‑E\u0301tienne")],
)  # fmt: skip
def test_typography_does_not_tell_names_apart(declared, written):
    imported = read(
        Sites=[["site", "role"], ["North", "plant"], [declared, "customer"]],
        Demand=[["customer", "demand"], [written, 1]],
        Lanes=[["Freight", written], ["North", 1]],
    )
    assert cells(imported, "Demand", "customer") == cells(imported, "Lanes", ENDS[1]) == [declared]


@pytest.mark.parametrize("credit", ["10-", "10,0-", "10.00 -", "(10)", "10−", "１０．０－"])
def test_a_credit_among_order_lines(credit):
    demand = [["Order", "Customer", "Qty"], [1, "Alba", 50], [2, "Alba", credit]]
    assert cells(read(Demand=demand), "Demand", "demand") == [40]


@pytest.mark.parametrize(
    ("header", "on", "off"),
    [("Status", "Geliefert", "Storniert"), ("Statut", "Livrée", "Annulée"),
     ("Estado", "Entregado", "Cancelado"), ("Order status", "Shipped", "Cancelled by customer"),
     ("Status", "Open", "VOID"), ("Cancelled?", "N", "Y"), ("Cancelled on", " ", "2027-01-04")],
)  # fmt: skip
def test_a_cancelled_order_is_no_demand(header, on, off):
    demand = f"Order, Customer, {header}, Qty / 1, Alba, {on}, 1 / 2, Alba, {off}, 2"
    assert cells(read(Demand=demand), "Demand", "demand") == [1]


@pytest.mark.parametrize(
    "name", ["Total", "Total Alba", "TotalEnergies", "Summe & Co", "Gas Total"]
)
def test_a_customer_may_be_called_total(name):
    imported = read(
        Sites=f"{BASE['Sites']} / {name}, customer",
        Demand=f"customer, demand / Alba, 1 / {name}, 2 / Gesamtergebnis, 3",
        Lanes=f"Freight, Alba, {name} / North, 1, 2",
    )
    assert (
        cells(imported, "Demand", "customer") == cells(imported, "Lanes", ENDS[1]) == ["Alba", name]
    )


def test_equal_lines_of_one_order_are_asked_about():
    demand = "Order, Customer, Qty / A, Alba, 1 / A, Alba, 2 / A, Alba, 2"
    assert asked(read(Demand=demand)) == ["Demand!B4"]
    for answer, right in (("each", 5), ("once", 3)):
        assert cells(read(("Demand!B4", answer), Demand=demand), "Demand", "demand") == [right]


def test_a_plant_that_makes_only_what_nobody_orders_makes_nothing_else():
    imported = read(
        Demand="customer, product, demand / Alba, SKU 1, 10",
        Production="plant, product / North, SKU 1 / South, SKU 2",
        Lanes="from, to, cost / North, Alba, 4 / South, Alba, 1",
    )
    assert api.solve(imported.tables, api.Options("cheapest")).score == pytest.approx(40)


def test_a_misspelt_product_is_not_taken_for_one_that_nobody_orders():
    demand = "customer, product, demand / Alba, Tile, 10"
    imported = read(Demand=demand, Production="plant, product / North, Tiles")
    assert len(imported.tables[schema.DEMAND]) == 1 and "unknown_name" in errors(imported)


@pytest.mark.parametrize(
    ("sheets", "named"),
    [({"Tolls": "Site, Amount / North, 5"}, '"Tolls"'),
     ({"Demand": f"Growth, 0.05 /  / {BASE['Demand']}"}, "Demand!B1"),
     ({"Settings": "Setting, Value, High case / carbon_price, 1, 2"}, "Settings!C2")],
)  # fmt: skip
def test_figures_that_are_left_out_are_named(sheets, named):
    (warning,) = read(**sheets).report.warnings
    assert named in warning
