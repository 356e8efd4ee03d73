import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.preferences import parse_triangle
from clsc_desktop.domain.tables.tables import Unreadable
from clsc_desktop.domain.text.parsing import DecimalMark, cell_text, parse_cell

PRICE, LIMIT = schema.OFFERS.column("price"), schema.OFFERS.column("capacity")
SHARE, NAME = schema.PARTS.column("share"), schema.SITES.column("site")


@pytest.mark.parametrize(
    ("column", "text", "expected"),
    [
        (PRICE, " 1,234.50 ", 1234.5),
        (PRICE, "1.234,50 €", 1234.5),
        (PRICE, "$12", 12),
        (PRICE, "1 234,5", 1234.5),
        (PRICE, "(40)", -40),
        (PRICE, "1e3", 1000),
        (PRICE, "", None),
        (SHARE, "70 %", 0.7),
        (SHARE, "1/4", 0.25),
        (LIMIT, "Unlimited", math.inf),
        (LIMIT, "500 kg", 0.5),
        (NAME, "007", "007"),
        (NAME, "NA", "NA"),
        (NAME, 2026.0, "2026"),
        (NAME, " Big\u00a0 Works ", "Big Works"),
    ],
)
def test_reads(column, text, expected):
    assert parse_cell(column, text, None) == expected


@pytest.mark.parametrize(
    "text", ["1.200", "1,200", "about 5", "5-7", "#REF!", "12 %", "1,2,3", "nan", "unlimited"]
)
def test_never_guesses(text):
    assert isinstance(parse_cell(PRICE, text, None), Unreadable)


def test_the_mark_settles_what_is_ambiguous():
    assert [parse_cell(PRICE, "1.200", mark) for mark in DecimalMark] == [1.2, 1200]


@given(st.floats(-1e13, 1e13), st.sampled_from(DecimalMark))
def test_edited_text_reads_back_as_the_same_number(number, mark):
    assert parse_cell(PRICE, cell_text(number, mark), mark) == number


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 3 5", (1, 3, 5)),
        ("1/3/5", (1, 3, 5)),
        ("1 / 3 / 5", (1, 3, 5)),
        ("(1/5, 1/4, 1)", (0.2, 0.25, 1)),
        ("1,3,5", (1, 3, 5)),
        ("0,5; 1; 1,5", (0.5, 1, 1.5)),
        ("3", (3, 3, 3)),
        ("1/4", (0.25,) * 3),
        ("5 3 1", None),
        ("0 1 2", None),
        ("1 2", None),
        ("much", None),
    ],
)
def test_triangles(text, expected):
    assert parse_triangle(text, DecimalMark.POINT) == expected
