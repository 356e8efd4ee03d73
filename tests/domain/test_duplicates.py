"""Rows with one key are removed or summed, and no figure is lost unsaid."""

import pytest

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.tables import schema
from clsc_desktop.domain.tables.duplicates import removed, summed
from clsc_desktop.domain.tables.tables import Unreadable
from tests.support.networks import line

KEYS = {
    "Demand": {"customer": "Shop"},
    "Lanes": {"origin": "Works", "destination": "Shop"},
    "History": {"origin": "Works", "destination": "Shop"},
    "Facilities": {"site": "Works"},
    "Offers": {"site": "Mine", "part": "Ore"},
}


def with_rows(name, *rows):
    return line(**{name: [KEYS[name] | row for row in rows]}), schema.TABLES[name]


def figures_in(tidied, table):
    rows = tidied.tables.records(table)
    return [{n: cell for n, cell in row.items() if n not in table.key} for _, row in rows]


def test_removing_keeps_a_row_whose_figures_differ():
    rows = {}, {"demand": 10}, {"demand": 10, "product": "A"}, {"demand": 4}
    tables, table = with_rows("Demand", *rows)
    tidied = removed(tables, table)
    assert figures_in(tidied, table) == [{"demand": 10}, {"demand": 4}] and tidied.left == 1
    assert tidied.account == "Removed 2 rows of Demand. The rows for Shop (A) differ."
    assert figures_in(removed(tables, table, even_if_different=True), table) == [{"demand": 10}]


@pytest.mark.parametrize(
    ("name", "rows", "total", "words"),
    [
        (
            "Demand", [{"demand": 10, "price": 4}, {"demand": 30, "price": 8, "product": "A"}],
            {"demand": 40, "price": 7},
            "Combined 2 rows of Demand into 1. Added up the figures under Demand. "
            "Averaged Price, weighted by Demand.",
        ),
        ("Demand", [{"demand": 0.1}, {"demand": 0.2}, {}], {"demand": 0.3}, "3 rows of"),
        (
            "Demand", [{"demand": 10, "price": 4}, {"demand": 10, "price": 0}],
            {"demand": 20, "price": 2}, "",
        ),
        ("Demand", [{"demand": 10}, {"price": 4}], {"demand": 10, "price": 4}, ""),
        (
            "Demand", [{"demand": 10, "demand_high": 12}, {"demand": 5}],
            {"demand": 15, "demand_high": 17}, "",
        ),
        (
            "History", [{"quantity": 2, "freight_paid": 9}] * 2,
            {"quantity": 4, "freight_paid": 18}, "under Quantity and Freight paid.",
        ),
        (
            "Lanes", [{"distance": 5, "cost_per_ton": 1}, {"distance": 5, "cost_per_ton": 2}],
            {"distance": 5, "cost_per_ton": 1.5}, "plain average of Cost per ton",
        ),
    ],
)  # fmt: skip
def test_summing(name, rows, total, words):
    tidied = summed(*with_rows(name, *rows))
    assert figures_in(tidied, schema.TABLES[name]) == [total] and words in tidied.account


@pytest.mark.parametrize(
    ("name", "rows", "why"),
    [
        ("Lanes", [{"distance": 5}, {"distance": 6}], "they differ in Distance"),
        ("Offers", [{"price": 1, "capacity": 5}, {"price": 1}], "some of them give Capacity"),
        ("History", [{"quantity": 1, "freight_paid": 5}, {"quantity": 1}], "give Freight paid"),
        ("Demand", [{"demand": 10, "price": 4}, {"demand": 10}], "some of them give Price"),
        ("Facilities", [{"capacity": 5, "unit_cost": 4}, {"capacity": 5}], "give Unit cost"),
        ("Demand", [{"demand": 1, "shortage_cost": 5}, {"demand": 1}], "give Shortage cost"),
        ("Demand", [{"demand": 1}, {"demand": Unreadable("x", "")}], "cannot be read"),
        (
            "Demand",
            [{"price": 9}, {"period": "1", "demand": 1, "price": 5}, {"period": "1", "demand": 1}],
            "give Price",
        ),
    ],
)
def test_rows_that_would_change_their_meaning_stay(name, rows, why):
    tables, table = with_rows(name, *rows)
    tidied = summed(tables, table)
    assert (tidied.tables, tidied.left) == (tables, 1) and why in tidied.account


def test_two_spellings_of_one_input_are_one_key():
    rows = [{"input": name, "low": 0.9} for name in ("freight", "Freight rates")]
    tidied = removed(line(Uncertainty=rows), schema.UNCERTAINTY)
    assert len(tidied.tables[schema.UNCERTAINTY]) == 1


def test_the_error_names_only_what_was_typed():
    (problem,) = check(with_rows("Demand", {"demand": 1}, {"demand": 2})[0])
    assert problem.message == "Two rows have the same customer: Shop."
