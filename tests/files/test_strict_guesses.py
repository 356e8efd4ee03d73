"""Files that resemble a known habit, and mean something else: read rightly, or asked about."""

import pytest

from clsc_desktop.domain.problems import InputError
from clsc_desktop.storage.importing.assistant.referral import assisted_import
from tests.support.typed_sheets import asked, cells, grid_of, read

ENDS = ("origin", "destination")
TONS = "customer, demand (t) / Alba, 40 / Brix, 50"
OTHER = {
    "Plants": "Plant, Capacity / North, 100 / South, 100",
    "Customers": "Customer, Demand (t) / Alba, 40 / Brix, 50",
    "Freight": "Freight /  , Alba, Brix / North, 4, 6 / South, 8, 5",
}


def assisted(*answers, **sheets):
    grids = [grid_of(name, sheet) for name, sheet in (OTHER | sheets).items() if sheet]
    return assisted_import(lambda _: grids, None, answers, None)


def matrix(title, first=4):
    return f"{title} /  , Alba, Brix / North, {first}, 6 / South, 8, 5"


def first_rate(imported):
    return cells(imported, "Lanes", "cost_per_ton")[0]


def square(above, corner):
    rows = [["Cost per ton"], above, [corner, "North", "Alba"], ["North", None, 1], ["Alba", 2]]
    return read(Lanes=rows)


@pytest.mark.parametrize(
    "above",
    [["Source:", "SAP"], [None, "Source", "SAP"], ["Cost to/from all sites"], ["From"],
     ["Valid from 1 March across all carriers"], ["Rounded down to whole euros"],
     ["Valid", "from", "March"], ["Top rates from the tender"]],
)  # fmt: skip
@pytest.mark.parametrize("corner", [None, "From"])
def test_a_remark_does_not_turn_a_matrix(above, corner):
    assert first_rate(square(above, corner)) == 1


@pytest.mark.parametrize(("corner", "cost"), [("Origin", 1), ("To →", 1), ("From →", 2), (None, 2)])
def test_the_corner_outranks_a_title_and_a_turn_by_the_title_is_a_warning(corner, cost):
    imported = square(["In euros (origins are in the columns)"], corner)
    assert first_rate(imported) == cost
    assert ("origins run across" in " ".join(imported.report.warnings)) == (corner is None)


@pytest.mark.parametrize(
    ("title", "rate"),
    [("Freight cost per 100 kg", 40), ("Road freight €/kg", 4000),
     ("Road freight per kg (EUR)", 4000),
     ("Freight (EUR) per 100 kg by road", 40), ("Freight per tonne", 4), ("Freight per lane", 4),
     ("Freight to/from plants", 4)],
)  # fmt: skip
def test_a_unit_in_a_title_needs_no_brackets(title, rate):
    assert first_rate(assisted(Freight=matrix(title))) == pytest.approx(rate)
    assert first_rate(read(Demand=TONS, Lanes=matrix(title))) == pytest.approx(rate)


@pytest.mark.parametrize("per", ["pallet", "truck", "truckload", "container", "trip"])
@pytest.mark.parametrize(
    "sheet", [matrix("Freight cost per {}"), "Freight per {} /  / From, To, Rate / North, Alba, 4"]
)
def test_a_title_that_charges_by_the_lot_is_asked_about(per, sheet):
    (where,) = asked(assisted(Freight=sheet.format(per)))
    assert first_rate(assisted((where, "2"), Freight=sheet.format(per))) == 2


@pytest.mark.parametrize(
    "titles",
    [("Road freight", "Rail freight"), ("DHL freight", "UPS freight"), ("Rates 2026", "Rates 2027"),
     ("Freight", "Total cost with duty"), ("Freight", "Schenker tariff")],
)  # fmt: skip
def test_of_two_matrices_of_rates_the_user_chooses(titles):
    sheets = {"Freight": matrix(titles[0]), "Other": matrix(titles[1], 3)}
    (where,) = asked(assisted(**sheets))
    for answer, rate in {"lowest": 3, "earlier": 4, "later": 3, "sum": 7}.items():
        assert first_rate(assisted((where, answer), **sheets)) == rate


def test_a_duty_adds_to_whichever_freight_holds():
    sheets = {
        "Freight": matrix("Duty", 1),
        "A": matrix("Road freight"),
        "B": matrix("Rail rates", 3),
    }
    assert first_rate(assisted(("B!B3", "lowest"), **sheets)) == 4


@pytest.mark.parametrize(
    ("header", "costs"),
    [("Annual cost", (500, None)), ("Operating cost per year", (500, None)),
     ("Cost (€/year)", (500, None)), ("Cost per ton", (None, 500)),
     ("Annual production cost", (None, None)), ("Handling cost", (None, 500))],
)  # fmt: skip
def test_a_years_cost_is_no_cost_per_ton(header, costs):
    imported = assisted(Plants=f"Plant, Capacity, {header} / North, 100, 500 / South, 100, 400")
    assert cells(imported, "Facilities", "fixed_cost", "unit_cost")[0] == costs


@pytest.mark.parametrize("header", ["Cost", "Operating cost", "Total cost (€)"])
def test_a_sites_only_cost_is_asked_about(header):
    plants = f"Plant, Capacity, {header} / North, 100, 500 / South, 100, 400"
    assert asked(assisted(Plants=plants)) == ["Plants!C1"]
    imported = assisted(("Plants!C1", "fixed_cost"), Plants=plants)
    assert cells(imported, "Facilities", "fixed_cost") == [500, 400]


@pytest.mark.parametrize("header", ["Year", "Plan", "Max"])
def test_a_column_beside_the_months_is_no_period(header):
    demand = f"Customer, {header}, Jan, Feb, Mar / Alba, 2026, 1, 2, 3 / Brix, 2026, 1, 2, 3"
    assert read(Demand=demand).tables.sheets["Periods"] == (("Jan",), ("Feb",), ("Mar",))


@pytest.mark.parametrize("imported", [lambda s: read(Demand=s), lambda s: assisted(Customers=s)])
def test_a_year_beside_the_months_tells_them_apart(imported):
    demand = "Customer, Year, Jan, Feb / Alba, 2027, 3, 4 / Alba, 2026, 1, 2 / Brix, 2026, 1, 2"
    assert cells(imported(demand), "Periods", "period") == [
        f"{year}-0{month}" for year in (2026, 2027) for month in (1, 2)
    ]


@pytest.mark.parametrize("last", [12, 10])
def test_periods_go_by_their_years(last):
    rows = f"Alba, 2027, 2, 1 / Alba, 2027, 1, 1 / Alba, 2026, {last}, 1 / Alba, 2026, 9, 1"
    imported = read(Demand=f"Customer, Year, Period, Demand / {rows}")
    assert cells(imported, "Periods", "period") == ["9", str(last), "1", "2"]


@pytest.mark.parametrize(
    ("header", "rates", "answer", "returns"),
    [("Return rate", ("0.5%", "1%"), "", [2, 5]), ("Return rate", ("0,5 %", "2 %"), "", [2, 10]),
     ("Return rate", (0.5, 0.1), "", [200, 50]), ("Return rate (%)", (0.5, 2), "", [2, 10]),
     ("Return rate (%)", (0.5, 1), "percent", [2, 5]),
     ("Return rate in percent", (0.5, 1), "fraction", [200, 500])],
)  # fmt: skip
def test_small_return_rates(header, rates, answer, returns):
    sheets = {
        "Customers": [
            ["Customer", "Demand", header],
            ["Alba", 400, rates[0]],
            ["Brix", 500, rates[1]],
        ],
        "Centers": "Recycling center, Capacity / Hub, 1000",
    }
    assert asked(assisted(**sheets)) == ["Customers!C1"] * bool(answer)
    found = cells(assisted(("Customers!C1", answer), **sheets), "Demand", "prior_returns")
    assert found == pytest.approx(returns)


@pytest.mark.parametrize(
    ("header", "unit", "answers", "rate"),
    [("Rate basis", "per truck", {"E2": "2"}, 2), ("Remark", "per 100 kg", {}, 40),
     ("Rate type", "FTL", {"E1": "unit", "E2": "2"}, 2), ("Load", "FTL", {"E1": "skip"}, 4),
     ("Per", "kg", {}, 4000), ("Basis", "100 kg", {}, 40), ("Rate unit", "EUR/kg", {}, 4000),
     ("Basis", "flat", {"E2": "2"}, 2), ("Truck size", "24 t", {}, 4),
     ("Remark", "as per tender", {}, 4)],
)  # fmt: skip
def test_a_column_gives_each_rates_unit(header, unit, answers, rate):
    sheets = {"Demand": TONS, "Lanes": f"From, To, Rate, km, {header} / North, Alba, 4, 9, {unit}"}
    given = [(f"Lanes!{cell}", answer) for cell, answer in answers.items()]
    assert asked(read(**sheets))[:1] == [where for where, _ in given[:1]]
    found = cells(read(*given, **sheets), "Lanes", "cost_per_ton", "distance")
    assert found == [(pytest.approx(rate), 9)]


def test_rates_by_several_units_keep_the_headers_money():
    lanes = "From, To, Rate (k€), Basis / North, Alba, 4, per t / North, Brix, 4, per 100 kg"
    assert cells(read(Demand=TONS, Lanes=lanes), "Lanes", "cost_per_ton") == [4000, 40000]


@pytest.mark.parametrize(
    ("header", "one", "two"),
    [("Cancel date", "2027-03-01", " "), ("Cancel after", "2027-03-01", "2027-04-01"),
     ("Rejected pallets", 1, 0), ("Cancelled qty", 1, 0), ("Free cancellation", "yes", "no")],
)  # fmt: skip
def test_a_word_for_cancelling_in_a_header_switches_nothing_off(header, one, two):
    demand = f"Customer, Demand, {header} / Alba, 40, {one} / Brix, 50, {two}"
    assert cells(read(Demand=demand), "Demand", "demand") == [40, 50]


@pytest.mark.parametrize(
    ("header", "one", "two"),
    [("Cancellation date", "2027-03-01", " "), ("Cancelled by customer", "yes", "no"),
     ("Blocked stock", 1, 0), ("Incl. VAT", "no", "yes"), ("Cancellation reason", "Late", " ")],
)  # fmt: skip
def test_a_header_that_may_switch_rows_off_is_asked_about(header, one, two):
    demand = f"Customer, Demand, {header} / Alba, 40, {one} / Brix, 50, {two}"
    assert asked(read(Demand=demand)) == ["Demand!C2"]
    assert cells(read(("Demand!C2", "skip"), Demand=demand), "Demand", "demand") == [50]


@pytest.mark.parametrize(
    "headers", ["Orders, Pallets", "No. of orders, Cases", "Orders, Volume", "Order lines, Tonnes"]
)
def test_a_count_of_orders_is_no_demand(headers):
    imported = assisted(Customers=f"Customer, {headers} / Alba, 4, 40 / Brix, 7, 50")
    assert cells(imported, "Demand", "demand") == [40, 50]


@pytest.mark.parametrize(
    "rows",
    [" / North, 9 / South, 8", "North, 9 /  / South, 8", "North, 9 / South, 8 /  / Budget, 5"],
)
def test_an_empty_row_does_not_end_a_list_of_sites(rows):
    imported = assisted(Plants=f"Plant, Capacity / {rows}")
    assert cells(imported, "Facilities", "site", "capacity") == [("North", 9), ("South", 8)]


@pytest.mark.parametrize("zero", [0, "0,00 €"])
def test_a_carriers_zero_is_asked_about(zero):
    lanes = f"From, To, Carrier, Rate / North, Alba, A, 4 / North, Alba, B, {zero}"
    assert asked(read(Lanes=lanes)) == ["Lanes!D3"]
    assert first_rate(read(("Lanes!D3", "none"), Lanes=lanes)) == 4
    assert first_rate(read(("Lanes!D3", "free"), Lanes=lanes)) == 0


@pytest.mark.parametrize("places", [("Lille", "Brix"), ("North", "South"), ("same", "Brix")])
def test_a_destination_that_does_not_name_the_customers(places):
    demand = "Customer, Demand, Destination / Alba, 40, {} / Brix, 50, {}".format(*places)
    assert cells(read(Demand=demand), "Demand", "customer") == ["Alba", "Brix"]


def test_a_destination_that_names_some_other_customer_is_asked_about():
    demand = "Customer, Demand, Destination / Alba, 40, Brix / Brix, 50, Lille"
    assert asked(read(Demand=demand)) == ["Demand!C1"]
    assert cells(read(("Demand!C1", "payer"), Demand=demand), "Demand", "demand") == [40, 50]


BY_ROLE = (
    "ID, site, role / 1, North, plant / 2, South, plant / 1, Alba, customer / 2, Brix, customer"
)


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "Sites": BY_ROLE,
            "Facilities": "site, capacity / 2, 9",
            "Demand": "customer, demand / 1, 4",
        },
        {
            "Facilities": "Site ID, Site name, capacity / 2, South, 9",
            "Demand": "Customer ID, Customer name, demand / 1, Alba, 4 / 2, Brix, 5",
        },
    ],
)
def test_plants_and_customers_may_each_be_numbered_from_one(sheets):
    imported = read(Lanes="from, to, cost / 2, 1, 4 / 2, 2, 6", **sheets)
    assert cells(imported, "Lanes", *ENDS) == [("South", "Alba"), ("South", "Brix")]
    assert cells(imported, "Facilities", "site") == ["South"]
    assert cells(imported, "Demand", "customer")[0] == "Alba"


def test_such_ids_may_head_a_matrix():
    imported = read(Sites=BY_ROLE, Lanes="Freight, 1, 2 / 2, 4, 6")
    assert cells(imported, "Lanes", *ENDS) == [("South", "Alba"), ("South", "Brix")]


def test_an_id_that_could_be_either_of_two_sites_is_refused():
    with pytest.raises(InputError, match='Lanes!B2: "1" stands for Alba and Hub'):
        read(Sites=f"{BY_ROLE} / 1, Hub, depot", Lanes="from, to, cost / South, 1, 4")


def test_an_orders_first_line_speaks_for_the_others():
    demand = (
        "Order no, Line, Customer, Status, Qty / 1001, 1, Alba, Open, 30 /  , 2,  ,  , 10 / "
        "1002, 1, Alba, Cancelled, 7 /  , 2,  ,  , 10 / 1003, 1, Brix, Open, 40 / 1003, 2,  ,  , 10"
    )
    assert cells(read(Demand=demand), "Demand", "demand") == [40, 50]


def test_a_bare_quantity_under_an_order_may_be_a_total():
    demand = "Order no, Customer, Qty / 1001, Alba, 30 /  ,  , 10"
    assert asked(read(Demand=demand)) == ["Demand!B3"]
    for answer, total in (("above", 40), ("skip", 30)):
        assert cells(read(("Demand!B3", answer), Demand=demand), "Demand", "demand") == [total]
