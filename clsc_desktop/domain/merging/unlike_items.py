"""Keeps apart the items that share a name, but not their kind or their figures."""

from collections.abc import Sequence
from typing import NamedTuple

from clsc_desktop.domain.merging.companies import Member, Names
from clsc_desktop.domain.merging.dialogue import Dialogue
from clsc_desktop.domain.merging.names import with_company
from clsc_desktop.domain.merging.rows import renamed, rows_of
from clsc_desktop.domain.network.keys import MATERIAL, PART, PRODUCT, Item
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed


class _Facts(NamedTuple):
    item: Item
    weight: float
    rates: set[float]  # How much of it comes back, to each chain that has it.
    has_own_rate: bool  # In Items, where it would hold for the other files' chains too.
    is_named_as_new: bool  # By a recipe, an outlet or a lane.
    is_in_demand: bool
    is_sold: bool


def keep_unlike_items_apart(members: Sequence[Member], dialogue: Dialogue) -> None:
    facts = {member: _facts_in(member.tables) for member in members}
    by_label: dict[str, list[_Facts]] = {}
    for own in facts.values():
        for label, one in own.items():
            by_label.setdefault(label, []).append(one)
    reasons = {
        one.item.name: reason
        for namesakes in by_label.values()
        if (reason := _difference(namesakes))
        for one in namesakes
    }
    names = {m: list(dict.fromkeys(f.item.name for f in own.values())) for m, own in facts.items()}
    renaming = with_company(names, reasons.__contains__, Names(by_label))
    for member, new in renaming.items():
        member.tables = renamed(member.tables, "item", new)
    for name, reason in reasons.items():
        each = listed(new[name] for new in renaming.values() if name in new)
        dialogue.renamed.append(f"{name} is now {each}, since the files differ in {reason}.")


def _difference(namesakes: list[_Facts]) -> str:
    """In what they differ, if in anything."""
    if len(namesakes) == 1:
        return ""
    if len({PART if one.item.kind == MATERIAL else one.item.kind for one in namesakes}) > 1:
        return "whether it is a product"
    if len({f"{one.weight:.9g}" for one in namesakes}) > 1:
        return "its weight"
    rates = {rate for one in namesakes for rate in one.rates}
    if len(rates) > 1 and any(one.has_own_rate for one in namesakes):
        return "how much of it comes back"
    # The plain name of a product that is only returned would mean the used one.
    in_demand = [one for one in namesakes if one.is_in_demand]
    if in_demand and not any(one.is_sold for one in in_demand):
        return "whether it is ever new" if any(one.is_named_as_new for one in namesakes) else ""
    return ""


def _facts_in(tables: Tables) -> dict[str, _Facts]:
    weights, made = items.weights_in(tables), items.made_by_plants(tables)
    stated: dict[str, float] = {
        r["item"]: r["collection_rate"]
        for r in rows_of(tables, schema.ITEMS)
        if "collection_rate" in r
    }
    rates: dict[str, set[float]] = {}
    products = roster.products_in(tables)
    for row in rows_of(tables, schema.CHAINS):
        for name in products[row["chain"]]:
            usual = row.get("collection_rate", 0.0) if name in made[row["chain"]] else 0.0
            rates.setdefault(name, set()).add(stated.get(name, usual))
    naming = (schema.RECIPES, schema.OUTLETS, schema.LANES)
    named = {label for table in naming for label in roster.distinct(tables, table, "item")}
    ordered = set(roster.distinct(tables, schema.DEMAND, "product"))
    return {
        label: _Facts(
            item,
            weights.get(item.name, 1.0),
            rates.get(label, set()),
            has_own_rate=item.kind == PRODUCT and label in stated,
            is_named_as_new=label in named,
            is_in_demand=label in ordered,
            is_sold=label not in items.only_returned(tables),
        )
        for label, item in items.items_in(tables).items()
    }
