"""Positions from postcodes, on import and as they are typed."""

import pytest

from clsc_desktop.domain.network.geography import air_km
from clsc_desktop.domain.tables import editing, roster, schema
from clsc_desktop.domain.tables.tables import Tables, make_row
from clsc_desktop.storage import postcodes
from clsc_desktop.storage.importing.values.places import with_plain_positions
from tests.support.typed_sheets import asked, read

DRESDEN, BERLIN = (51.05, 13.74), (52.52, 13.4)


def placed(*rows, answers=(), **sheets):
    """The import of sites that each have a postcode, a city and a country."""
    sites = [[f"S{number}", "customer", *row] for number, row in enumerate(rows)]
    header = ["site", "role", "ZIP code", "city", "country"]
    imported = read(*answers, Sites=[header, *sites], Demand="customer, demand / S0, 1", **sheets)
    return [site.position for site in roster.sites_in(imported.tables).values()], imported


@pytest.mark.parametrize(
    ("code", "country", "position"),
    [("01067", "DE", DRESDEN), (1067, "Germany", DRESDEN), ("D-01067", None, DRESDEN),
     ("1012 AB", "NL", (52.37, 4.9)), ("11000", "CZ", (50.08, 14.42)),
     ("50-001", "PL", (51.1, 17.03)), ("n1 1aa", "UK", (51.54, -0.1)),
     ("M11AE", "GB", (53.48, -2.24)), ("02134-1234", "USA", (42.36, -71.13)),
     (21341234, "MA", (42.36, -71.13)), (501, "US", (40.82, -73.05)),
     ("M5V 2T6", "CA", (43.64, -79.4)), ("90012", "CA", (34.06, -118.24)),
     ("75008 CEDEX 08", "France", (48.87, 2.32)), ("19801", "DE", (39.74, -75.55)),
     ("L-1111", "LU", (49.61, 6.13))],
)  # fmt: skip
def test_a_postcode_as_people_write_it(code, country, position):
    (found,), imported = placed([code, None, country])
    assert air_km(found, position) < 8
    assert not imported.report.warnings and not asked(imported)


def test_a_postcode_settles_a_namesake_and_places_a_village():
    (halle, village), imported = placed(["33790", "Halle", "DE"], ["74673", "Mulfingen", None])
    assert air_km(halle, (52.06, 8.36)) < 8 and air_km(village, (49.34, 9.8)) < 8
    assert not imported.report.warnings and not asked(imported)


@pytest.mark.parametrize("code", ["01068", 1068])
def test_an_unknown_code_falls_back_to_a_shorter_one(code):
    (found,), imported = placed([code, None, "DE"])
    assert air_km(found, DRESDEN) < 10
    assert "Sites!C2" in imported.report.warnings[0] and "with 0106" in imported.report.warnings[0]


def test_a_city_beats_a_part_of_a_code_and_a_contradiction_is_named():
    (first, second), imported = placed(["01068", "Berlin", "DE"], ["01067", "Berlin", "DE"])
    assert air_km(first, BERLIN) < 8 and air_km(second, DRESDEN) < 8
    assert ["km from Berlin" in line for line in imported.report.warnings] == [True]


def test_postcodes_with_no_country_are_asked_about():
    rows = [["01067"], ["10115"], ["80331"]]
    (question,) = placed(*rows)[1].report.questions
    assert question.options[0].value == "DE"
    assert air_km(placed(*rows, answers=[(question.where, "DE")])[0][1], BERLIN) < 8


def test_a_code_that_is_nowhere_names_its_cell():
    (found,), imported = placed(["XYZ", None, "DE"])
    assert found is None and 'Sites!C2: no postcode "XYZ"' in imported.report.warnings[0]


def test_an_older_workbook_keeps_the_position_of_its_city():
    (found,), imported = placed(["01067", "Berlin", "DE"], Settings="setting, value / format, 2")
    assert air_km(found, BERLIN) < 8 and not asked(imported)


def test_a_typed_postcode_moves_its_site_unless_the_position_was_typed():
    def typed(tables, column, text):
        after = editing.with_cells(tables, schema.SITES, {(0, schema.SITES.index(column)): text})
        return with_plain_positions(tables, after, {0})[0]

    row = make_row(schema.SITES, site="A", role="customer", country="DE")
    tables = Tables().with_rows(schema.SITES, [row])
    for code, position in (("1067", DRESDEN), ("10115", BERLIN)):
        tables = typed(tables, "postcode", code)
        assert air_km(roster.sites_in(tables)["A"].position, position) < 8
    assert roster.sites_in(typed(tables, "postcode", "XYZ"))["A"].position is None
    own = editing.with_cells(tables, schema.SITES, {(0, schema.SITES.index("latitude")): 50.0})
    assert roster.sites_in(typed(own, "postcode", "01067"))["A"].position[0] == 50


def test_only_the_country_in_use_is_loaded():
    postcodes._country.cache_clear()
    placed(["01067", None, "Germany"])
    assert postcodes._country.cache_info().currsize == 1
