"""Gives one name to items that the planner says are the same, and proposes which may be."""

from collections.abc import Collection, Mapping, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from clsc_desktop.domain.merging.companies import Member
from clsc_desktop.domain.merging.dialogue import NO, Dialogue
from clsc_desktop.domain.merging.rows import renamed, rows_of
from clsc_desktop.domain.network.keys import PRODUCT
from clsc_desktop.domain.network.roles import CENTER
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.questions import Option, Question
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.parsing import name_form
from clsc_desktop.domain.text.wording import did_you_mean, folded

_LIKELY = 2  # So many signs make a match the likeliest answer.
_MOST_UNLIKELY = 12  # Questions about items that nothing speaks for.
_SIMILAR = 0.85
_COMMON_PRODUCT = "Product"


class _Profile(NamedTuple):
    is_product: bool
    matters: bool  # A recipe, a center or a shared supplier names it, so allies could use that.
    shares: set[tuple[str, float]]  # A product's parts, or a part's products, each with its share.
    suppliers: set[str]
    is_only_product: bool
    steps: set[tuple[str, int, int]]  # Each recipe that names it, its side, and its rank by amount.


def match_items(members: Sequence[Member], same: Mapping[str, str], dialogue: Dialogue) -> None:
    """An item takes the name that an earlier file has for it."""
    for one, other in same.items():
        _match_as_told(members, one, other, dialogue)
    known: dict[str, tuple[Member, _Profile]] = {}
    for member in members:
        spelt = {name_form(name): name for name in known}
        own = _profiles(member.tables)
        names = {n: spelt[name_form(n)] for n in own if spelt.get(name_form(n), n) not in own}
        member.tables = renamed(member.tables, "item", names)
        for are_products in (True, False):  # Parts are known by the products that they are in.
            member.tables = renamed(
                member.tables, "item", _asked(member, known, are_products, dialogue)
            )
        for name, profile in _profiles(member.tables).items():
            if name not in known or profile.matters:
                known[name] = member, profile
    _name_the_common_product(members, known)


def _name_the_common_product(members: Sequence[Member], taken: Collection[str]) -> None:
    """A file's only product may go by its company's name, which is wrong for an ally's."""
    products = {member: roster.names_in(member.tables, "product") for member in members}
    for named in members:
        having = [member for member in members if named.name in products[member]]
        if having != [named] and named in having and _COMMON_PRODUCT not in taken:
            for member in having:
                member.tables = renamed(member.tables, "item", {named.name: _COMMON_PRODUCT})
            return


def _match_as_told(members: Sequence[Member], one: str, other: str, dialogue: Dialogue) -> None:
    own = {member: _profiles(member.tables) for member in members}
    every = {name: profile for profiles in own.values() for name, profile in profiles.items()}
    spelt = {name_form(name): name for name in every}
    for text in (one, other):
        if name_form(text) not in spelt:
            remedy = did_you_mean(text, every, "Name a product, a part or a material.")
            raise InputError.single("bad_option", f'No file has an item "{text}".', remedy)
    old, new = (text if text in every else spelt[name_form(text)] for text in (one, other))
    if every[old].is_product != every[new].is_product:
        message = f"Only one of {old} and {new} is a product."
        raise InputError.single("bad_option", message, "Match products with products.")
    for member, profiles in own.items():
        if old != new and profiles.keys() >= {old, new}:
            message = f"{member.title} has both {old} and {new}."
            raise InputError.single("bad_option", message, "Match items of different files.")
        member.tables = renamed(member.tables, "item", {old: new} if old in profiles else {})
    dialogue.renamed.append(f"{old} is the same item as {new}, and now has that name.")


def _asked(
    member: Member,
    known: Mapping[str, tuple[Member, _Profile]],
    are_products: bool,
    dialogue: Dialogue,
) -> dict[str, str]:
    own = _profiles(member.tables)
    free = {n: p for n, (_, p) in known.items() if n not in own and p.is_product == are_products}
    signs = {
        name: {n: _signs(name, one, n, p) for n, p in free.items() if one.matters or p.matters}
        for name, one in own.items()
        if name not in known and one.is_product == are_products
    }
    names: dict[str, str] = {}
    unlikely = 0
    for name in sorted(signs, key=lambda name: -max(signs[name].values(), default=0)):
        left = {other: n for other, n in signs[name].items() if other not in names.values()}
        ranked = sorted(left, key=lambda other: -left[other])
        if not ranked or (unlikely := unlikely + (not left[ranked[0]])) > _MOST_UNLIKELY:
            continue
        options = [Option(other, _label(other, known[other][0])) for other in ranked]
        is_likely = left[ranked[0]] >= _LIKELY and [*left.values()].count(left[ranked[0]]) == 1
        options.insert(is_likely, Option(NO, "None: it is another item"))
        text = f'{member.title} has "{name}". Which item of the others is the same?'
        if name == member.name:
            text = f"{member.title} does not name its product. Is it the same as another's?"
        edit = "If one is, give it the same name in both files."
        question = Question(f"same:{name}", text, tuple(options), edit, "Items", is_urgent=False)
        if (answer := dialogue.ask(question)) != NO:
            names[name] = answer
    return names


def _label(item: str, member: Member) -> str:
    return f"{'The product' if item == member.name else f'{item},'} of {member.title}"


def _signs(name: str, one: _Profile, other_name: str, other: _Profile) -> int:
    likeness = SequenceMatcher(None, folded(name), folded(other_name)).ratio()
    return (
        (likeness >= _SIMILAR)
        + (likeness == 1)
        + bool(one.shares & other.shares)
        + bool(one.suppliers & other.suppliers)
        + _LIKELY * bool(one.steps & other.steps)
        + (one.is_only_product and other.is_only_product)
    )


def _profiles(tables: Tables) -> dict[str, _Profile]:
    sites, products = roster.sites_in(tables), roster.names_in(tables, "product")
    offers, parts = rows_of(tables, schema.OFFERS), rows_of(tables, schema.PARTS)
    handled = {
        i.name for recipe in items.recipes_in(tables).values() for side in recipe for i in side
    }
    handled |= {
        r["part"] for r in offers if sites[r["site"]].owner or sites[r["site"]].role == CENTER
    }
    profiles = {
        label: _Profile(
            item.kind == PRODUCT, label in handled, set(), set(), products == [label], set()
        )
        for label, item in items.items_in(tables).items()
        if not item.is_used
    }
    for row in parts:
        profiles[row["part"]].shares.add((row["product"], round(row["share"], 9)))
        profiles[row["product"]].shares.add((row["part"], round(row["share"], 9)))
    for row in offers:
        profiles[row["part"]].suppliers.add(name_form(row["site"]))
    for name, recipe in items.recipes_in(tables).items():
        for side, amounts in enumerate(recipe):
            for rank, item in enumerate(sorted(amounts, key=amounts.__getitem__, reverse=True)):
                profiles[item.name].steps.add((name_form(name), side, rank))
    return profiles
