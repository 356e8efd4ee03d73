"""The recipes and their items as a graph, with its loose ends. It works on unchecked tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from clsc_desktop.analysis.loops.layers import layers_of, steps_from, successors
from clsc_desktop.domain.network.keys import Item
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.network.steps import dead_ends, without_source
from clsc_desktop.domain.tables import items, roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import listed

NOWHERE, NO_SOURCE, NOT_RUN, OUTLET = (
    "Nowhere to go", "Nothing provides it", "No site runs it", "Has an outlet",
)  # fmt: skip


class Step(NamedTuple):
    name: str
    is_recipe: bool = False  # Or else an item, which may have the same name.


class Arrow(NamedTuple):
    start: Step
    end: Step
    amount: float | None  # For one run. None while its row gives no usable figure.


@dataclass(frozen=True)
class RecipeGraph:
    columns: Mapping[Step, int] = field(default_factory=dict)
    arrows: tuple[Arrow, ...] = ()
    marks: Mapping[Step, Mapping[str, str]] = field(default_factory=dict)  # Each with a sentence.


def recipe_graph(tables: Tables, network: Network | None = None) -> RecipeGraph:
    """With the checked `network`, an end is also loose if it lacks a lane."""
    steps, arrows = dict[Step, None](), list[Arrow]()
    for name, text, taken, given in tables[schema.RECIPES]:
        named = items.item_named(tables, text)
        item = Step(named.label) if named else None
        recipe = Step(name, is_recipe=True) if isinstance(name, str) else None
        steps |= dict.fromkeys(filter(None, (item, recipe)))
        if item and recipe:
            if taken:
                arrows.append(Arrow(item, recipe, _usable(taken)))
            if given or not taken:
                arrows.append(Arrow(recipe, item, _usable(given)))
    marks: dict[Step, dict[str, str]] = {step: {} for step in steps}
    for step, mark, sentence in _marks(tables, network):
        if step in marks:
            marks[step].setdefault(mark, sentence)
    return RecipeGraph(_columns(list(steps), arrows), tuple(arrows), marks)


def _usable(cell: object) -> float | None:
    return cell if isinstance(cell, float) and cell > 0 else None


def _columns(steps: list[Step], arrows: list[Arrow]) -> dict[Step, int]:
    """A cycle is cut at the arrow that is furthest from where the goods come in."""
    pairs = [(arrow.start, arrow.end) for arrow in arrows]
    onward, reached = successors(pairs), {end for _, end in pairs}
    far = steps_from([*steps[:1], *(step for step in steps if step not in reached)], onward)
    # Only an output can lead back, so that a recipe stands to the right of all its inputs.
    pairs.sort(key=lambda pair: (pair[0].is_recipe, far.get(pair[0], len(steps))))
    columns = layers_of(steps, pairs)
    for step in steps:
        if step not in reached and step in onward:  # It stands just before its first use.
            columns[step] = min(columns[following] for following in onward[step]) - 1
    return columns


def _marks(tables: Tables, network: Network | None) -> list[tuple[Step, str, str]]:
    sites, recipes = roster.sites_in(tables), items.recipes_in(tables)
    inputs = {item for recipe in recipes.values() for item in recipe.inputs}
    outputs = {item for recipe in recipes.values() for item in recipe.outputs}
    given, taken = set(outputs), set(inputs)
    for name, by_chain in items.cargo_in(tables).exchanges.items():
        for exchange in by_chain.values() if sites[name].role != PROCESSOR else ():
            given.update(exchange.gives)
            taken.update(exchange.takes)
    outlets = dict[Item, dict[str, None]]()
    for site, text, *_ in tables[schema.OUTLETS]:
        if isinstance(site, str) and (item := items.item_named(tables, text)):
            outlets.setdefault(item, {})[site] = None
    found = [
        *(
            (i, NOWHERE, "No recipe, outlet or site takes it.")
            for i in outputs - taken - {*outlets}
        ),
        *((i, NO_SOURCE, "No recipe makes it, and no site gives it.") for i in inputs - given),
    ]
    if network:
        for mark, ends, words in (
            (NOWHERE, dead_ends(network), "It has nowhere to go from"),
            (NO_SOURCE, without_source(network), "Nothing provides it at"),
        ):
            found += [(i, mark, f"{words} {listed(at, most=3)}.") for (_, i), at in ends.items()]
    found += [
        (i, OUTLET, f"It has an outlet at {listed(at, most=3)}.") for i, at in outlets.items()
    ]
    run = {name for names in roster.recipes_by_site(tables).values() for name in names}
    return [
        *((Step(item.label), mark, sentence) for item, mark, sentence in found),
        *(
            (Step(n, True), NOT_RUN, "Give it a row in Processing.")
            for n in recipes
            if n not in run
        ),
    ]
