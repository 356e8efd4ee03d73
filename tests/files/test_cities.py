"""Provinces and countries tell namesakes apart, and a doubtful match is asked about."""

import csv

import pytest

from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.storage import gazetteer
from clsc_desktop.storage.importing.report import Report
from clsc_desktop.storage.importing.values.places import with_plain_positions, with_positions
from clsc_desktop.storage.importing.workbook import import_file

FRENCH = ["Lyon", "Reims", "Nantes", "Bordeaux"]


@pytest.fixture
def read(tmp_path):
    """Imports sites that are called 0, 1 and so on, with these further cells: "Windsor | NS"."""

    def imported(header, *rows, answers=()):
        with (tmp_path / "Sites.csv").open("w", encoding="utf-8", newline="") as stream:
            lines = ([f"S{n}", "plant", *row.split(" | ")] for n, row in enumerate(rows))
            csv.writer(stream).writerows([["site", "role", *header.split(" | ")], *lines])
        return import_file(tmp_path / "Sites.csv", answers=answers)

    return imported


def places(imported):
    assert not imported.report.questions
    return [line.partition(" is at ")[2][:-1] for line in imported.report.read if " is at " in line]


@pytest.mark.parametrize(
    ("text", "north", "east"),
    [
        ("Windsor, Ontario", 42.3, -83.0),
        ("Sydney, Nova Scotia", 46.1, -60.2),
        ("Sydney NS", 46.1, -60.2),
        ("Sydney (Nouvelle-Écosse)", 46.1, -60.2),
        ("Sydney, CA-NS", 46.1, -60.2),
        ("Sydney, N.S., Canada", 46.1, -60.2),
        ("Richmond, CA 94801, USA", 37.9, -122.3),
        ("Richmond, Province of British Columbia", 49.2, -123.1),
        ("Perth, WA", -32.0, 115.9),
        ("Perth, Scotland", 56.4, -3.4),
        ("Frankfurt, Brandenburg", 52.3, 14.6),
        ("Münster, NRW", 52.0, 7.6),
        ("Aurangabad, Bihar", 24.8, 84.4),
        ("Aurangabad, MH", 19.9, 75.3),
        ("Suzhou, Anhui", 33.6, 117.0),
        ("Guadalupe, Zacatecas", 22.7, -102.5),
        ("Guadalupe, NL", 25.7, -100.3),
        ("Cascavel, CE", -4.1, -38.2),
        ("Córdoba, Andalucía", 37.9, -4.8),
        ("Prato, Toscana", 43.9, 11.1),
        ("Milano, MI", 45.5, 9.2),
        ("San Juan, PR, USA", 18.5, -66.1),
        ("Washington, DC", 38.9, -77.0),
    ],
)
def test_a_province_by_name_or_code(text, north, east):
    found = gazetteer.likely(gazetteer.cities_named(text).inside)
    assert [city.position for city in found] == [pytest.approx((north, east), abs=0.11)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("city", "Windsor, Nova Scotia"),
        ("city | country", "Windsor, NS | Canada"),
        ("city | country", "Windsor | Nova Scotia"),
        ("city | Province", "Windsor | NS"),
        ("city | Region | Country", "Windsor | Nova Scotia | CA"),
        ("city | State", "London | CA"),
        ("city | Bundesland", "Frankfurt am Main | Sachsen"),
    ],
)
def test_another_provinces_city_is_never_taken_unasked(read, header, row):
    imported = read(header, row)
    (question,) = imported.report.questions
    assert question.is_urgent and "only in other regions" in question.text
    assert roster.sites_in(imported.tables)["S0"].position is None
    answered = read(header, row, answers=[(question.where, question.options[1].value)])
    assert roster.sites_in(answered.tables)["S0"].position


CALIFORNIA, CANADA = "Richmond, CA, United States", "Richmond, British Columbia, Canada"


@pytest.mark.parametrize(
    ("header", "rows", "place"),
    [
        ("city | State", ["Richmond | CA"], CALIFORNIA),
        ("city | State | Country", ["Richmond | CA | US", "Toronto | ON | CA"], CALIFORNIA),
        ("city | State | Country", ["Richmond | BC | CA", "Fresno | CA | US"], CANADA),
        ("city | Country", ["Richmond | CA"], CANADA),
        ("city | Country", ["Richmond | CA", "Toronto | CA", "Fresno | US"], CANADA),
        ("city", ["Richmond, CA", "Fresno, CA", "Calgary, AB"], CALIFORNIA),
        ("city", ["Richmond, CA", "Calgary, CA", "Seattle"], CANADA),
        ("city", ["Richmond, CA", "Fresno", "Reno"], CALIFORNIA),
        ("city | Region", ["Richmond | CA", "Fresno | CA"], CALIFORNIA),
        ("city | State", ["Athens | Georgia"], "Athens, GA, United States"),
        ("city | State", ["San Juan | PR", "Miami | FL"], "San Juan, Puerto Rico"),
        ("city | State", ["Hamburg | DE", "Bremen | DE"], "Hamburg, Germany"),
        ("city | Region", ["Lyon | South", "Reims | North", "Metz | East"], "Lyon, France"),
    ],
)
def test_the_header_or_the_other_rows_say_what_a_code_is(read, header, rows, place):
    imported = read(header, *rows)
    assert places(imported)[0] == place and not imported.report.warnings


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("city", ["Richmond, CA"]),
        ("city", ["Lancaster, CA", "Toronto", "Ottawa", "Montréal"]),
        ("city | Country", ["Richmond | CA", "Fresno | CA"]),
        ("city | Country", ["Lancaster | CA", "Toronto | CA"]),
        ("city | Country", ["Lancaster | CA", "Boston | US"]),
    ],
)
def test_a_code_that_stays_unclear_is_asked_about(read, header, rows):
    assert [question.where for question in read(header, *rows).report.questions] == ["Sites!C2"]


def test_a_state_under_country_and_an_unknown_province_are_said(read):
    imported = read("city | country", "Springfield | IL")
    assert places(imported) == ["Springfield, IL, United States"]
    assert "taken for Illinois, and not for Israel" in imported.report.warnings[0]
    imported = read("city | Province", "Toronto | Ontario", "Calgary | Albrta")
    assert '"Albrta" is no known country or province' in imported.report.warnings[0]


@pytest.mark.parametrize(
    "others", [FRENCH, FRENCH[:1], [*FRENCH, "Blacksburg"], ["Radford", *FRENCH[:3]]]
)
def test_a_small_town_far_from_the_others_is_asked_about(read, others):
    imported = read("city", "Central depot", *others)
    question = imported.report.questions[0]
    assert question.is_urgent and "Radford, VA" in question.text and "far" in question.text
    assert roster.sites_in(imported.tables)["S0"].position is None


def test_a_far_large_city_is_asked_about_but_stops_no_command(read):
    imported = read("city", "Shanghai", *FRENCH)
    assert [question.is_urgent for question in imported.report.questions] == [False]
    assert "km from the other sites" in imported.report.warnings[0]
    assert roster.sites_in(imported.tables)["S0"].position[1] == pytest.approx(121.5, abs=0.1)


@pytest.mark.parametrize(
    "cities",
    [
        ["Shanghai, China", *FRENCH],
        ["Radford, VA", *FRENCH],
        ["Marseille", "Reims", "Rouen", "Amiens"],
        ["Seattle", "Miami", "Chicago", "Denver", "New York"],
        ["Shanghai", "Chicago", "Rotterdam", "São Paulo", "Mumbai"],
        ["Shanghai", "Rotterdam"],
    ],
)
def test_a_stated_region_or_a_wide_network_raises_no_question(read, cities):
    assert len(places(read("city", *cities))) == len(cities)


def test_a_sites_own_name_and_a_typed_city_are_doubted_alike(read):
    before = read("city", *FRENCH).tables
    site, city = schema.SITES.index("site"), schema.SITES.index("city")
    named = editing.with_cells(before, schema.SITES, {(4, site): "Central depot"})
    assert with_positions(named, report := Report(), by_own_name=True) == named
    assert "far from the other sites" in report.questions[0].text
    for text, rows in (("Central depot", {0}), ("Windsor, NS", {0}), ("Dijon", set())):
        typed = editing.with_cells(before, schema.SITES, {(0, city): text})
        tables, doubted = with_plain_positions(before, typed, {0})
        position = roster.sites_in(tables)["S0"].position
        assert doubted == rows
        assert position == (None if rows else pytest.approx((47.3, 5.0), abs=0.1))
