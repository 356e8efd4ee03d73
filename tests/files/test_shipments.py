"""Lists of shipments and of order lines, as companies export them."""

import datetime as dt

import pytest

from clsc_desktop import api
from clsc_desktop.domain.checks import check
from clsc_desktop.domain.problems import InputError, errors_among
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables, make_row, new_network
from clsc_desktop.storage.bundled import EXAMPLES
from clsc_desktop.storage.exporting.network import export_csv_folder, export_network
from clsc_desktop.storage.import_notes import ImportNotes
from clsc_desktop.storage.importing.assistant.assembling.assembly import assembled
from clsc_desktop.storage.importing.assistant.proposing.proposals import proposals_for
from clsc_desktop.storage.importing.assistant.referral import (
    OtherLayoutError,
    assisted_import,
    plain_import,
)
from clsc_desktop.storage.importing.assistant.summary import summary
from clsc_desktop.storage.importing.report import NO_FREIGHT_RATES
from clsc_desktop.storage.opening import open_any
from clsc_desktop.storage.progress import Cancelled
from tests.support.networks import CASES
from tests.support.typed_sheets import asked, cells, grid_of, read, rows_of

HEAD = "Date, Order no, Warehouse, Customer, City, SKU, Qty, Weight kg, Freight EUR"
LINES = (
    "2025-01-03, 1, WH Kassel, Alba, Bremen, A, 10, 1000, 50 / "
    "2025-06-09, 2, WH Kassel, Alba, Bremen, B, 10, 2000, 70 / "
    "2025-12-20, 3, WH Erfurt, Brix, Leipzig, A, 5, 500, 20"
)
ARTICLES = (
    "SKU, Product group, Unit weight kg, Price EUR, Standard cost EUR / "
    "A, Pumps, 100, 300, 200 / B, Pumps, 200, 1000, 500 / C, Hoses, 1, 2, 1"
)
WAREHOUSES = (
    "Warehouse, City, Rent EUR/year, Capacity t / WH Kassel, Kassel, 1200, 24 / "
    "WH Erfurt, Erfurt, 2400, 36 / WH Ulm, Ulm, 600, 12"
)
SHIPPED = [("WH Kassel", "Alba", 3, 120), ("WH Erfurt", "Brix", 0.5, 20)]


def assisted(lines=f"{HEAD} / {LINES}", answers=(), **sheets):
    grids = [grid_of(name, sheet) for name, sheet in {"Export": lines, **sheets}.items()]
    return assisted_import(lambda _: grids, None, list(dict(answers).items()), None)


def with_lines(more, **others):
    return assisted(f"{HEAD} / {LINES} / {more}", **others)


def history(imported, *more):
    return cells(imported, "History", "origin", "destination", "quantity", "freight_paid", *more)


def said(imported):
    return " ".join([*imported.report.warnings, *imported.report.assumed])


def test_the_export_of_an_erp_system():
    opened = open_any(CASES / "erp_2025.xlsx", assist=True)
    tables, sites = opened.project.tables, roster.sites_in(opened.project.tables).values()
    assert sum(tables.numbers(schema.HISTORY, "freight_paid")) == pytest.approx(487_918.69)
    for table, column in ((schema.HISTORY, "quantity"), (schema.DEMAND, "demand")):
        assert sum(tables.numbers(table, column)) == pytest.approx(11_120.909, abs=1e-6)
    assert tables.numbers(schema.VEHICLES, "cost_per_ton_km") == [0.16]
    assert tables.numbers(schema.FACILITIES, "fixed_cost") == [180_000, 140_000, 160_000]
    assert [site.role for site in sites if site.existing] == ["depot"] * 3
    assert len(sites) == 123 and all(site.position for site in sites)
    assert (opened.report.questions, opened.report.warnings, check(tables)) == ([], [], ())
    assert "Inbound freight is not counted" in said(opened) and "selling price" in said(opened)


def test_the_example_has_nothing_to_check():
    opened = open_any(EXAMPLES / "shipments.xlsx", assist=True, answers=[("products", "families")])
    assert (opened.report.questions, opened.report.warnings) == ([], [])
    assert not errors_among(check(opened.project.tables))
    assert len(roster.names_in(opened.project.tables, "product")) == 4


@pytest.mark.parametrize(
    "head",
    ["Lieferdatum, Lieferschein, Versandlager, Warenempfänger, Ort, Artikelnummer, Menge, "
     "Bruttogewicht (kg), Frachtkosten €",
     "Date de livraison, N° commande, Entrepôt, Client, Ville, Article, Quantité, Poids kg, "
     "Coût transport (EUR)",
     "Fecha, Albarán, Almacén, Cliente, Población, Artículo, Cantidad, Peso (kg), Flete EUR",
     "Data, DDT, Magazzino, Destinatario, Località, Articolo, Quantità, Peso kg, Costo trasporto",
     "SHIP_DATE, SHIPMENT_ID, ORIGIN_DC, CONSIGNEE, DEST_CITY, ITEM_NO, UNITS, WEIGHT_KG, COST",
     "shipDate, deliveryNo, shipFrom, shipToName, shipToCity, material, pieces, kg, freightCost"],
)  # fmt: skip
def test_other_headers_and_languages(head):
    imported = assisted(f"{head} / {LINES}")
    assert history(imported) == SHIPPED
    assert cells(imported, "Demand", "customer", "demand") == [("Alba", 3), ("Brix", 0.5)]
    assert cells(imported, "Sites", "role", "existing")[:2] == [("depot", "yes")] * 2
    assert None not in cells(imported, "Sites", "latitude")


def test_german_csv_files_for_each_half_of_the_year(tmp_path):
    head = "Datum;Lager;Kunde;PLZ;Land;Gewicht kg;Fracht EUR\n"
    lines = "03.01.2025;Lager Kassel;Alba;1067;DE;1.200,5;50,25\n"
    lines += "14.02.2025;Lager Kassel;Alba;01067;DE;200,5-;0\n"
    (tmp_path / "h1.csv").write_text(f"{head}{lines}Summe;;;;;1.000;50,25\n")
    (tmp_path / "h2.csv").write_text(head + lines.replace(".01.", ".07.").replace(".02.", ".12."))
    assert api.load(tmp_path, assist=True).sheets["History"] == (
        ("Lager Kassel", "Alba", None, None, None, None, 2, 100.5, None),
    )


def test_an_article_list_gives_weights_and_prices_where_the_lines_have_pieces_alone():
    lines = [row[:7] for row in rows_of(f"{HEAD} / {LINES}")]
    imported = assisted(lines, Master=ARTICLES)
    assert history(imported) == [(*row[:3], None) for row in SHIPPED]
    assert cells(imported, "Demand", "price") == [pytest.approx(13000 / 3), 3000]
    assert "no cost of the goods taken off" in said(imported)
    for answer, prices in (("net", [2000, 1000]), ("none", [None, None])):
        assert (
            cells(assisted(lines, {"prices": answer}, Master=ARTICLES), "Demand", "price") == prices
        )


def test_pieces_are_not_taken_for_tons():
    imported = assisted([row[:7] for row in rows_of(f"{HEAD} / {LINES}")])
    assert imported.tables.settings["unit"] == "units"
    assert cells(imported, "Demand", "demand") == [20, 5]


def test_weights_with_no_unit_or_with_one_for_each_line():
    bare = f"{HEAD.replace(' kg', '')} / {LINES}"
    assert history(assisted(bare)) == SHIPPED and "Kilograms" in said(assisted(bare))
    assert history(assisted(bare, {"weight": "t"}))[0][2] == 3000
    lines = "Order, From, To, Quantity, UoM / 1, P, X, 2, t / 2, P, X, 500, kg"
    assert history(assisted(lines)) == [("P", "X", 2.5, None)]


@pytest.mark.parametrize(
    ("answer", "demand"),
    [("families", [("Pumps", 3), ("Pumps", 0.5)]), ("articles", [("A", 1), ("B", 2), ("A", 0.5)])],
)
def test_the_choice_of_products(answer, demand):
    imported = assisted(answers={"products": answer}, Master=ARTICLES)
    assert cells(imported, "Demand", "product", "demand") == demand
    assert cells(imported, "History", "item", "quantity") == demand
    assert not errors_among(check(imported.tables))


def test_a_choice_that_the_file_does_not_offer_is_refused():
    with pytest.raises(InputError, match="Answer one or articles"):
        assisted(answers={"products": "families"})


def test_months_share_the_yearly_figures_and_their_sites():
    imported = assisted(answers={"periods": "months"}, Warehouses=WAREHOUSES)
    assert len(roster.periods_in(imported.tables)) == 12
    assert cells(imported, "History", "period") == ["2025-01", "2025-06", "2025-12"]
    assert cells(imported, "Facilities", "fixed_cost", "capacity") == [(100, 2), (200, 3), (50, 1)]
    assert imported.tables.settings["same_sites"] == "yes"
    assert cells(imported, "Sites", "existing")[:3] == ["yes", "yes", None]
    assert not errors_among(check(imported.tables))


@pytest.mark.parametrize(
    ("last", "rent", "answers", "expected"),
    [("2025-06-30", "EUR/year", {}, 600), ("2025-06-30", "EUR/year", {"periods": "year"}, 1200),
     ("2025-12-20", "EUR/month", {}, 14400), ("2026-01-02", "EUR pro Jahr", {}, 1200)],
)  # fmt: skip
def test_a_rent_is_for_as_long_as_the_lines_last(last, rent, answers, expected):
    lines, sites = (
        f"{HEAD} / {LINES}".replace("2025-12-20", last),
        WAREHOUSES.replace("EUR/year", rent),
    )
    imported = assisted(lines, answers, Warehouses=sites)
    assert cells(imported, "Facilities", "fixed_cost")[0] == expected


def test_credits_are_netted_and_a_negative_total_is_listed():
    imported = with_lines(
        "2025-07-01, 4, WH Kassel, Alba, Bremen, A, -2, -200, 0 / "
        "2025-07-02, 5,  , Alba,  , A, -1, -100,   / "
        "2025-07-03, 6, Alba, WH Kassel, Kassel, A, 2, 200, 15 / "
        "2025-07-04, 7, WH Erfurt, Cato, Jena, A, -3, -300, 9"
    )
    assert history(imported) == [("WH Kassel", "Alba", 2.5, 135), SHIPPED[1]]
    assert "-300 kg from WH Erfurt to Cato. Their freight of 9" in said(imported)
    assert "Cato" not in roster.sites_in(imported.tables)


def test_a_lines_type_may_make_it_a_return_or_no_sale():
    lines = (
        "Invoice no, Doc type, Customer, Tons, Net value / 1, Invoice, X, 10, 1000 / "
        "2, Credit note, X, 2, 400 / 3, Cancelled, X, 5, 500 / 4, Quote, X, 5, 500"
    )
    imported = assisted(lines)
    assert cells(imported, "Demand", "customer", "demand", "price") == [("X", 8, 75)]
    assert not imported.tables[schema.HISTORY]


@pytest.mark.parametrize(
    "total",
    ["Total,  ,  ,  ,  ,  , 25, 3500, 140", " ,  ,  ,  ,  ,  , 25, 3500, 140", HEAD,
     " ,  , WH Kassel Total,  ,  ,  , 20, 3000, 120", " ,  ,  , Alba Total,  ,  , 20, 3000, 120",
     "Exported on 3 January 2026"],
)  # fmt: skip
def test_totals_and_notes_are_no_lines(total):
    imported = with_lines(total)
    assert history(imported) == SHIPPED and "customer" not in " ".join(imported.report.warnings)


def test_a_customer_may_be_called_total_and_an_order_may_name_it_once():
    more = (
        "2025-07-01, 4, WH Kassel, Total Energies, Jena, A, 1, 100, 5 /  ,  ,  ,  ,  , B, 1, 200, 5"
    )
    assert history(with_lines(more))[2] == ("WH Kassel", "Total Energies", 0.3, 10)


def test_a_figure_that_is_no_number_is_an_error_with_its_cell():
    with pytest.raises(InputError, match=r'Export!H5: "heavy" is not a number'):
        with_lines("2025-07-01, 4, WH Kassel, Alba, Bremen, A, 1, heavy, 5")


def test_the_ship_to_place_counts_and_one_name_in_two_towns_is_two_customers():
    imported = assisted(
        "Delivery, Warehouse, Sold-to, Sold-to city, Ship-to, Ship-to city, Tons / "
        "1, WH Kassel, Group, Berlin, Shop, Bremen, 3 / 2, WH Kassel, Group, Berlin, Shop, Jena, 2"
        " / 3, WH Kassel, Solo, Erfurt,  , Erfurt, 1"
    )
    assert cells(imported, "Sites", "site", "city")[1:] == [
        ("Shop (Bremen)", "Bremen"), ("Shop (Jena)", "Jena"), ("Solo", "Erfurt"),
    ]  # fmt: skip


def test_a_list_of_customers_places_the_numbers_in_the_lines():
    imported = assisted(
        "Order no, Warehouse, Customer no, Tons / 1, WH Kassel, 101, 3 / 2, WH Kassel, 102, 2",
        Customers="Customer no, Name, Postcode, Country / 101, Alba, 1067, DE / "
        "102, Brix, 10115, DE",
    )
    assert len(cells(imported, "Sites", "site")) == 3 and not errors_among(check(imported.tables))


def test_plants_ship_too_and_a_transfer_is_no_demand():
    imported = with_lines(
        "2025-02-01, 4, Werk Ulm, WH Kassel, Kassel, A, 30, 3000, 90 / "
        "2025-02-02, 5, Werk Ulm, Brix, Leipzig, A, 10, 1000, 40"
    )
    assert history(imported)[2:] == [("Werk Ulm", "WH Kassel", 3, 90), ("Werk Ulm", "Brix", 1, 40)]
    assert cells(imported, "Demand", "customer", "demand") == [("Alba", 3), ("Brix", 1.5)]
    assert dict(cells(imported, "Sites", "site", "role"))["Werk Ulm"] == "plant"
    assert "Inbound" not in said(imported) and not errors_among(check(imported.tables))


def test_towns_at_both_ends():
    lines = "Date, From, To, Tons / 2025-01-03, Kassel, Kassel, 1 / 2025-02-04, Kassel, Jena, 2"
    imported = assisted(lines)
    assert cells(imported, "Demand", "customer") == ["Kassel customer", "Jena"]
    assert None not in cells(imported, "Sites", "latitude")


def test_a_warehouse_whose_name_is_no_town_is_asked_about():
    lines = f"{HEAD} / {LINES}".replace("WH Erfurt", "WH02")
    assert asked(assisted(lines)) == ["Export!C4"]
    imported = assisted(lines, {"Export!C4": "74673 Mulfingen, DE"})
    assert roster.sites_in(imported.tables)["WH02"].position == pytest.approx((49.34, 9.8), abs=0.1)


def test_modes_are_vehicles_where_they_have_rates():
    lines = "Shipment, From, To, Mode, Tons / 1, P, X, Rail, 5 / 2, P, X, road, 2 / 3, P, X, Air, 1"
    imported = assisted(lines, Rates="Mode, Rate per tkm / Road, 0.2 / Rail, 0.1")
    assert cells(imported, "History", "vehicle", "quantity") == [
        ("Rail", 5),
        ("Road", 2),
        (None, 1),
    ]
    assert cells(assisted(lines), "History", "vehicle", "quantity") == [(None, 8)]
    assert len(assisted(lines, {"vehicles": "each"}).tables[schema.VEHICLES]) == 3


def test_freight_that_each_line_of_a_shipment_repeats_counts_once():
    lines = "Shipment, From, To, Tons, Freight / 2, P, X, 1, 30" + " / 1, P, X, 5, 90" * 4
    assert cells(assisted(lines), "History", "freight_paid") == [120]
    assert cells(assisted(lines, {"freight": "each"}), "History", "freight_paid") == [390]


@pytest.mark.parametrize(
    "day", [dt.datetime(2025, 3, 14, 9, 30), 20250314, 45730, "3/14/2025 9:30"]
)
def test_dates_as_systems_write_them(day):
    lines = [["Order", "Date", "Customer", "Tons"], [1, day, "X", 1], [2, "2025-04-02", "X", 2]]
    imported = assisted(lines, {"periods": "months"})
    assert cells(imported, "Demand", "period") == ["2025-03", "2025-04"]


@pytest.mark.parametrize(
    "sheet",
    ["From, To, Freight, Max weight / P, X, 4, 24 / P, Y, 5, 24",
     "From, To, Valid from, Volume, Cost / P, X, 2025-01-03, 4, 24 / P, Y, 2025-02-07, 5, 24",
     "Origin, Destination, Annual volume, Rate per t / P, X, 400, 24 / P, Y, 500, 24",
     "Customer, Month, Volume / X, 2025-01, 4 / X, 2025-02, 5"],
)  # fmt: skip
def test_lanes_and_forecasts_are_no_shipments(sheet):
    (proposal, *_) = proposals_for([grid_of("Data", sheet)], Tables())
    assert proposal.mapping.table in ("Lanes", "Demand")


def test_shipments_beside_a_network_are_its_history_and_never_its_lanes():
    base = read().tables
    grids = [
        grid_of("Data", "From, To, Tons, Freight paid / North, Alba, 4, 9 / North, Alba, 5, 9")
    ]
    with pytest.raises(OtherLayoutError):
        plain_import(lambda _: grids, base=base)
    imported = assembled(grids, proposals_for(grids, base), base)
    assert history(imported) == [("North", "Alba", 9, 18)]
    assert imported.tables[schema.DEMAND] == base[schema.DEMAND]


def test_the_sheet_history_imports_plainly_and_survives_an_export(tmp_path):
    sheet = "origin, destination, quantity, freight_paid / North, Alba, 40, 200"
    assert not read(Sheet3=sheet).tables[schema.LANES]
    imported = read(History=sheet, Lanes="origin, destination, freight / North, Alba, 4")
    assert history(imported) == [("North", "Alba", 40, 200)] and not imported.report.warnings
    assert cells(imported, "Lanes", "cost_per_ton") == [4]
    tables = assisted(answers={"periods": "quarters", "products": "articles"}).tables
    export_network(tables, tmp_path / "out.xlsx")
    export_csv_folder(tables, tmp_path / "csv")
    for name in ("out.xlsx", "csv"):
        again = api.load(tmp_path / name, assist=True)
        for table in (schema.HISTORY, schema.SITES, schema.DEMAND, schema.LANES):
            assert again[table] == tables[table]


def test_the_sums_tell_their_progress_and_can_be_stopped():
    def tell(_, share):
        if share and share > 0.5:
            raise Cancelled

    grids = [grid_of("Export", f"{HEAD} / {LINES}")]
    proposals = proposals_for(grids, Tables())
    with pytest.raises(Cancelled):
        assembled(grids, proposals, new_network(), tell=tell)
    assert (
        "Freight paid: 140 EUR." in summary(assembled(grids, proposals, new_network()))["History"]
    )


def with_column(header, *values):
    head, *rows = rows_of(f"{HEAD} / {LINES}")
    return assisted([[*head, header], *([*r, v] for r, v in zip(rows, values, strict=True))])


@pytest.mark.parametrize("kind", ["Credit sale", "Credit approved", "Rückstand"])
def test_a_sale_on_credit_is_no_return(kind):
    assert history(with_column("Invoice type", "Cash sale", kind, "Cash sale")) == SHIPPED


def test_lines_that_were_taken_for_returns_are_named():
    imported = with_column("Invoice type", "Invoice", "Invoice", "Credit note")
    assert '1 line of the kind "Credit note"' in said(imported)


@pytest.mark.parametrize(
    "header", ["Total cost EUR", "Fuel surcharge EUR", "Freight charged to customer EUR"]
)
def test_another_amount_is_not_taken_for_the_freight(header):
    rows = rows_of(f"{HEAD} / {LINES}")
    firsts = [header, 900, 900, 900]
    assert history(assisted([[a, *row] for a, row in zip(firsts, rows, strict=True)])) == SHIPPED


def test_blank_freight_is_named_unless_another_line_of_the_order_has_it():
    line = "2025-07-01, {}, WH Kassel, Alba, Bremen, A, 1, 100,  "
    assert "no freight is given on 1 line" in said(with_lines(line.format(9)))
    assert "no freight is given" not in said(with_lines(line.format(2)))


@pytest.mark.parametrize(
    ("origin", "head", "places"),
    [("Chicago", "City, State, Country", ["Springfield, IL, US", "Springfield, MO, US"]),
     ("Kassel", "Postcode, Country", ["1010, AT", "1010, CH"]),
     ("Kassel", "Latitude, Longitude", ["50.5, 7", "50.5, 12"])],
)  # fmt: skip
def test_one_name_at_two_places_that_are_written_nearly_alike(origin, head, places):
    lines = " / ".join(f"{n}, {origin}, Aldi, {place}, 1" for n, place in enumerate(places))
    imported = assisted(f"Order no, Warehouse, Customer, {head}, Tons / {lines}")
    assert cells(imported, "Demand", "demand") == [1, 1]


def with_money(header, **others):
    return assisted(f"{HEAD.replace('Freight EUR', header)} / {LINES}", Master=ARTICLES, **others)


@pytest.mark.parametrize(
    "header",
    ["Port payé HT (€)", "Port payé (€)", "Frais de port HT", "Frais d'expédition", "Porto EUR",
     "Gastos de envío", "Spese di spedizione", "Frete (€)", "Verzendkosten", "Koszt wysyłki"],
)  # fmt: skip
def test_the_usual_words_for_freight(header):
    assert history(with_money(header)) == SHIPPED


@pytest.mark.parametrize("header", ["Sped. (€)", "Montant HT hors port"])
def test_a_vague_column_of_money_does_not_beat_the_prices(header):
    imported = with_money(header)
    assert cells(imported, "Demand", "price") == [pytest.approx(13000 / 3), 3000]
    assert "adds up to 140, but quantity times price gives 14,500" in said(imported)
    assert "Revenue, at the prices of Demand: 14,500 EUR." in summary(imported)["History"]
    for meant in (with_money(header, answers={"revenue": "column"}), with_money("Revenue EUR")):
        assert cells(meant, "Demand", "price") == [40, 40] and "adds up to 140" in said(meant)


def test_french_headers_for_the_name_the_postcode_and_the_cost():
    imported = assisted(
        "N° BL, Dépôt, Code client, Raison sociale, CP livraison, Ville, Code article, Qté, "
        "Port € / "
        "1, ORL, C1, Bati, 75011, Paris, A, 10, 5 / 2, ORL, C2, Mat, 69003, Lyon, A, 20, 9 / "
        "3, ORL, C2, Mat, 69003, Lyon, A, -10, 0",
        {"prices": "net"},
        Dépôts="Code dépôt, Ville, CP, Loyer annuel (€) / ORL, Orléans, 45000, 100",
        Articles="Code article, Poids unitaire (kg), Prix de vente (€), Prix d'achat (€) / "
        "A, 100, 9, 6 / B, 1, 2, 1",
    )
    assert cells(imported, "Demand", "customer", "price") == [("Bati", 30), ("Mat", 30)]
    assert cells(imported, "Sites", "site", "postcode")[0] == ("ORL", "45000")
    assert "Revenue means sales less the cost of the goods" in said(imported)
    assert "1 line with a negative amount counted as credit notes" in said(imported)


def test_the_want_of_rates_is_not_repeated_once_there_are_some():
    imported = assisted()
    notes, tables = ImportNotes.of(imported.report), imported.tables
    rated = tables.with_rows(
        schema.VEHICLES, [make_row(schema.VEHICLES, vehicle="Van", cost_per_ton_km=0.1)]
    )
    assert NO_FREIGHT_RATES in notes.on(tables).warnings
    assert NO_FREIGHT_RATES not in notes.on(rated).warnings
