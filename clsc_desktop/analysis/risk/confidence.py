"""What planning with a confidence does to a network, in words."""

from collections.abc import Iterator

from clsc_desktop.domain.network.resolve import resolve
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.domain.variation.confidence import in_words
from clsc_desktop.domain.variation.uncertainty import crisp, has_ranges, ranges_of


def effects(tables: Tables) -> str:
    """Such as "3.8 % more demand than is likely". Empty where neither it nor the supply moves."""
    planned, likely = (sum(resolve(t).chain_demand.values()) for t in (tables, tables.at(None)))
    factors = {"demand": planned / likely if likely else 1.0}
    if supply := ranges_of(tables).get("supplier_capacity"):
        factors["supplier capacity"] = crisp("supplier_capacity", supply, tables.confidence)
    moves = [
        f"{100 * abs(factor - 1):.1f} % {'more' if factor > 1 else 'less'} {what}"
        for what, factor in factors.items()
        if abs(factor - 1) >= 0.0005
    ]
    return f"{listed(moves)} than is likely" if moves else ""


def is_cautious(tables: Tables) -> bool:
    """Whether it plans for other figures than the likely ones."""
    return tables.confidence is not None and has_ranges(tables)


def as_planned(label: str, tables: Tables) -> str:
    """For money that a reader could take for that at the likely figures."""
    return f"{label}, at the planned-for figures" if is_cautious(tables) else label


def planned_for(tables: Tables, which: str = "all figures") -> Iterator[str]:
    """For whatever was solved on these tables."""
    if is_cautious(tables):
        moves = effects(tables) or "the mean of each range"
        yield f"Planned {in_words(tables.confidence)}: {which} are for {moves}."
