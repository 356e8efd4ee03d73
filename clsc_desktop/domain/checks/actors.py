"""Checks of owners, judgments, priorities and goals."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.records import Triangle
from clsc_desktop.domain.problems import Entry, Fix, Place, Problem
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import did_you_mean, listed

_END_OF_SCALE, _FAR_OFF_SCALE = 11.5, 100  # A fuzzy 9 reaches to 10 or 11.

_MIRROR_TOLERANCE = 1e-3  # 0.3333 mirrors 3; 0.33 does not.


def carriers(tables: Tables) -> Iterator[Problem]:
    chains = roster.chains_in(tables) if tables.settings["logistics_margin"] > 0 else ()
    for i, row in tables.records(schema.VEHICLES):
        if (owner := row.get("owner", schema.DEFAULT_CARRIER)) in chains:
            message = f'"{owner}" is a chain, so it cannot also be a carrier.'
            remedy = "Give the owner another name. To keep a vehicle to one chain, fill in chain."
            yield Problem("owner_is_chain", message, remedy, Place("Vehicles", i, "owner"))


def sites_left_to_a_partner(network: Network) -> Iterator[Problem]:
    """Once a chain is named, a center or collector that names nobody is a partner's."""
    tables = network.tables
    rows = roster.shared_by_default(tables) if roster.is_one_company(tables) else []
    names = {str(tables[schema.SITES][row][0]): row for row in rows}
    if facilities := [name for name in names if network.sites[name].kind.is_facility]:
        (chain,), partner = network.chains, network.sites[facilities[0]].owner
        entries = tuple(Entry(schema.SITES.name, (name,), "chain", chain) for name in names)
        yield Problem(
            "left_to_a_partner",
            f"Sites names no chain for {listed(facilities, most=3)}, so a partner, {partner}, "
            f"bears the costs there, and {chain} does not count them.",
            f"If {chain} runs these sites, name it as their chain. Otherwise name their owner.",
            Place(schema.SITES.name, names[facilities[0]], "chain"),
            is_error=False,
            fix=Fix(f"Give the sites to {chain}", entries),
        )


def judgments(tables: Tables) -> Iterator[Problem]:
    followers = roster.followers_in(tables)
    given: dict[tuple[object, ...], tuple[int, Triangle]] = {}
    for i, (judge, first, second, *cells) in enumerate(tables[schema.JUDGMENTS]):
        at = partial(Place, "Judgments", i)
        for column, name in (("first", first), ("second", second)):
            if isinstance(name, str) and name not in followers:
                message = f'"{name}" is not a partner, so this judgment is ignored.'
                remedy = did_you_mean(name, followers, "Delete the row, or correct the name.")
                yield Problem("judged_stranger", message, remedy, at(column), is_error=False)
        numbers = [cell for cell in cells if isinstance(cell, float) and cell > 0]
        if len(numbers) < len(cells):
            continue
        triangle = Triangle(*numbers)
        if numbers != sorted(numbers):
            message = "The three numbers do not rise."
            yield Problem("unordered_judgment", message, "Make low ≤ mid ≤ high.", at("mid"))
        elif first == second and triangle != (1, 1, 1):
            message = f"{first} is compared with itself."
            yield Problem("self_judgment", message, "Delete the row.", at("second"))
        size, column = max(
            (max(n, 1 / n), c) for n, c in zip(numbers, ("low", "mid", "high"), strict=True)
        )
        if size > _END_OF_SCALE:
            message = f"{getattr(triangle, column):g} is off the scale, which runs from 1/9 to 9."
            remedy = "Type it again. Excel makes a date of 1/3, so write =1/3 there."
            yield Problem("off_scale", message, remedy, at(column), is_error=size > _FAR_OFF_SCALE)
        twin = given.get((judge, first, second))
        mirror = given.get((judge, second, first))
        if clash := twin or (mirror if mirror and not _mirrors(triangle, mirror[1]) else None):
            yield Problem(
                "repeated_judgment",
                f"{judge} compares {first} and {second} twice.",
                "Keep one of the two: its mirror is worked out for you.",
                at("first"),
                Place("Judgments", clash[0], "first"),
            )
        given.setdefault((judge, first, second), (i, triangle))


def _mirrors(one: Triangle, other: Triangle) -> bool:
    pairs = zip(one, other.mirrored(), strict=True)
    return all(math.isclose(a, b, rel_tol=_MIRROR_TOLERANCE) for a, b in pairs)


def unfilled_pairs(tables: Tables) -> Iterator[Problem]:
    filled = {frozenset(pair) for pairs in roster.judgments_in(tables).values() for pair in pairs}
    for first, second in itertools.combinations(roster.followers_in(tables), 2):
        if filled and frozenset((first, second)) not in filled:
            message = f"Nobody compared {first} with {second}, so they count as equal."
            remedy = "Add a judgment if one matters more."
            yield Problem("unfilled_pair", message, remedy, Place("Judgments"), is_error=False)


def named_actors(tables: Tables) -> Iterator[Problem]:
    actors, carriers = roster.actors_in(tables), roster.carriers_in(tables)
    for table in (schema.PRIORITIES, schema.GOALS):
        for i, (name, *_) in enumerate(tables[table]):
            if not isinstance(name, str) or name in actors:
                continue
            place = Place(table.name, i, "actor")
            if name in carriers:
                message = f"{name} is no partner while logistics_margin is 0; the row is ignored."
                yield Problem("idle_carrier", message, "", place, is_error=False)
            else:
                remedy = did_you_mean(name, actors, f"Name {listed(actors, 'or')}.")
                yield Problem("unknown_name", f'"{name}" is not an actor.', remedy, place)


def priorities(tables: Tables) -> Iterator[Problem]:
    actors = roster.actors_in(tables)
    for i, (name, component, _) in enumerate(tables[schema.PRIORITIES]):
        actor = actors.get(str(name))
        if not (actor and isinstance(component, str)):
            continue
        is_idle = actor.is_leader and component in schema.CHAIN_COMPONENTS  # It may come later.
        if (
            roster.component_meant(component, actor.priorities) not in actor.priorities
            and not is_idle
        ):
            yield Problem(
                "wrong_component",
                f'{name} has no component "{component}".',
                f"Use {listed(actor.priorities, 'or', most=8)}.",
                Place("Priorities", i, "component"),
            )


def goals(tables: Tables) -> Iterator[Problem]:
    actors = roster.actors_in(tables)
    for i, (name, best, worst) in enumerate(tables[schema.GOALS]):
        actor = actors.get(str(name))
        if not (actor and isinstance(best, float) and isinstance(worst, float)):
            continue
        if actor.sense * (best - worst) < 0:
            wish = (
                "a low cost, so its best is the lower"
                if actor.is_leader
                else ("a high profit, so its best is the higher")
            )
            message, place = f"{name} wants {wish} number.", Place("Goals", i, "best")
            yield Problem("reversed_goal", message, "Swap best and worst.", place)


CHECKS = (carriers, judgments, unfilled_pairs, named_actors, priorities, goals)
