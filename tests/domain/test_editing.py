import pytest

from clsc_desktop.domain.checks import check
from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables import editing, roster, schema
from tests.support.networks import case, line


def mentions(tables, name):
    return sum(row.count(name) for rows in tables.sheets.values() for row in rows)


@pytest.mark.parametrize(
    ("kind", "old"),
    [("site", "SC1 plant 1"), ("part", "Part A"), ("period", "Q2"), ("chain", "SC1"),
     ("actor", "Suppliers"), ("actor", "Logistics"), ("vehicle", "Hybrid")],
)  # fmt: skip
def test_renaming_renames_everywhere(kind, old):
    after = editing.renamed(case("paper-1"), kind, old, "New")
    assert (mentions(after, old), check(after)) == (0, ())
    assert "New" in roster.names_in(after, kind)


def test_typing_over_the_only_declaration_renames():
    after = editing.with_cells(line(), schema.SITES, {(1, 0): "Forge"})
    assert (mentions(after, "Works"), mentions(after, "Forge")) == (0, 3)


def test_typing_over_one_of_several_declarations_changes_that_row_alone():
    after = editing.with_cells(case("paper-1"), schema.PARTS, {(0, 2): "Part E"})
    assert mentions(after, "Part E") == 1


def test_typing_an_existing_name_merges_nothing():
    after = editing.with_cells(line(), schema.SITES, {(1, 0): "Shop"})
    assert after[schema.LANES] == line()[schema.LANES]


def test_deleting_a_chain_takes_all_that_depends_on_it():
    after = editing.without_rows(case("paper-1"), schema.CHAINS, [1])
    assert list(resolve(after).chains) == ["SC1"]
    assert (check(after), mentions(after, "SC2 plant 1")) == ((), 0)


def test_generated_lanes_are_the_ones_that_no_rows_stand_for():
    bare = case("paper-1").with_rows(schema.LANES, ())
    implied, listed = (resolve(t).lanes for t in (bare, editing.with_generated_lanes(bare)))
    assert implied.keys() == listed.keys()
    assert all(
        abs(implied[k]["Hybrid"].distance - listed[k]["Hybrid"].distance) <= 0.05 for k in listed
    )
