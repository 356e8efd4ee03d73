"""The things that a what-if or a sweep can move, and how each changes the tables or options."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from clsc_desktop.domain.network.keys import GroupPeriod
from clsc_desktop.domain.network.magnitudes import tidied
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER, ROLES, SUPPLIER
from clsc_desktop.domain.options import Options
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.tables import roster, schema
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.tables.tables import Tables
from clsc_desktop.domain.text.wording import did_you_mean, listed
from clsc_desktop.domain.variation import inputs
from clsc_desktop.domain.variation import table_changes as changes
from clsc_desktop.domain.variation.table_changes import Change
from clsc_desktop.domain.variation.uncertainty import with_ranges_widened

Positions: TypeAlias = Mapping[str, float]  # By lever name.
# What the satisfaction scale does when a lever changes the tables.
SCALES = FOLLOW, FIXED, RECOMPUTE = ("follow", "fixed", "recompute")
OPEN_COUNT, MAX_OPEN = "open_count:", "max_open:"  # Each is followed by a group.


@dataclass(frozen=True)
class Situation:
    """All that a solve depends on. `options.weights` is filled in."""

    tables: Tables
    options: Options


@dataclass(frozen=True)
class Lever:
    """`low` and `high` are a slider's ends. Any value from 0 to `most` can be asked for."""

    name: str
    label: str
    group: str
    start: float
    low: float
    high: float
    move: Callable[[Situation, float], Situation]
    unit: str = ""  # "×" for a factor.
    most: float = UNLIMITED
    usual: float | None = None  # For a limit, which UNLIMITED lifts: what a tick sets it to.
    is_whole: bool = False
    matters: bool = True  # Otherwise it changes nothing here, and the window leaves it out.

    @property
    def can_be_lifted(self) -> bool:
        return self.usual is not None

    def stops(self, most: int) -> list[float]:
        """Even steps from `low` to `high`."""
        step = (self.high - self.low) / (most - 1)
        values = (self.low + number * step for number in range(most))
        return list(dict.fromkeys(round(v, 0) if self.is_whole else tidied(v) for v in values))

    @property
    def axis(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit not in ("", "%") else self.label

    @property
    def counts_sites(self) -> bool:
        """Such a lever is there to change the sites, so they cannot be kept under it."""
        return self.name.startswith((OPEN_COUNT, MAX_OPEN))

    @property
    def changes_tables(self) -> bool:
        return self.group != PREFERENCES or self.name in ("max_premium", "confidence")


PREFERENCES, MARKET, RETURNS, SITE_RULES, SITES, OTHER = (
    "The compromise", "Demand and prices", "Returns", "Site rules", "Sites", "Other settings",
)  # fmt: skip


def levers_of(network: Network, situation: Situation) -> dict[str, Lever]:
    levers = [*_preferences(situation.options), *_premium(network, situation.options)]
    levers.append(_confidence(situation.options))
    for family in (_inputs, _site_counts, _distance, _statuses):
        levers += family(network)
    return {lever.name: lever for lever in levers}


def moved(network: Network, situation: Situation, positions: Positions) -> Situation:
    levers = levers_of(network, situation)
    for name, value in positions.items():
        if name not in levers:
            known = dict.fromkeys(f"{n.split(':')[0]}:NAME" if ":" in n else n for n in levers)
            remedy = did_you_mean(name, levers, f"Choose {listed(known, 'or', most=20)}.")
            message = f'"{name}" cannot be varied with this network and method.'
            raise InputError.single("bad_option", message, remedy)
        lever = levers[name]
        if value == lever.start and lever.group != SITES:
            continue
        if not 0 <= value <= lever.most or (value == UNLIMITED and not lever.can_be_lifted):
            span = "of 0 or more" if lever.most == UNLIMITED else f"from 0 to {lever.most:g}"
            raise InputError.single("bad_option", f"{name} is {value:g}.", f"Give a number {span}.")
        if lever.is_whole and value < UNLIMITED and value != round(value):
            raise InputError.single("bad_option", f"{name} is {value:g}.", "Give a whole number.")
        situation = lever.move(situation, float(value))
    situation = replace(situation, tables=with_ranges_widened(situation.tables))
    return _for_its_partners(situation) if "logistics_margin" in positions else situation


def counted_in(plan: Plan, network: Network, lever: Lever) -> float | None:
    """The value that a plan gives a lever on the number of sites, if it is the same throughout."""
    members = roster.members_of(network.tables, lever.name.partition(":")[2])
    counts = {sum(k.site in members and k.period == t for k in plan.open) for t in network.periods}
    return counts.pop() if len(counts) == 1 else None


def _for_its_partners(situation: Situation) -> Situation:
    """A margin makes partners of the carriers, and a margin of 0 ends that."""
    options, partners = situation.options, roster.followers_in(situation.tables)
    weights = {name: w for name, w in (options.weights or {}).items() if name in partners}
    are_usable = len(weights) == len(partners) and any(weights.values())
    floors = {name: floor for name, floor in options.floors.items() if name in partners}
    options = replace(options, weights=weights if are_usable else None, floors=floors)
    return replace(situation, options=options)


def reweighted(weights: Mapping[str, float], follower: str, weight: float) -> dict[str, float]:
    """One weight set, and the others scaled in proportion to fill the rest."""
    others = {name: old for name, old in weights.items() if name != follower}
    if not others:
        return {follower: 1.0}
    total = sum(others.values())
    shares = {name: old / total if total else 1 / len(others) for name, old in others.items()}
    return {name: weight if name == follower else shares[name] * (1 - weight) for name in weights}


def _preferences(options: Options) -> list[Lever]:
    def lever(
        name: str, label: str, start: float, to: Callable[[Options, float], Options]
    ) -> Lever:
        def move(situation: Situation, value: float) -> Situation:
            return replace(situation, options=to(situation.options, value))

        return Lever(name, label, PREFERENCES, start, 0.0, 1.0, move, most=1.0)

    def weight(name: str) -> Callable[[Options, float], Options]:
        return lambda old, value: replace(old, weights=reweighted(old.weights or {}, name, value))

    levers = []
    if options.uses("delta"):
        label = "Least satisfaction for the chains (δ)"
        levers.append(lever("delta", label, options.delta, lambda o, v: replace(o, delta=v)))
    if options.uses("gamma"):
        label, gamma = "Emphasis on the lowest (γ)", options.effective_gamma
        levers.append(lever("gamma", label, gamma, lambda o, v: replace(o, gamma=v)))
    if options.uses("weights"):
        weights = (options.weights or {}).items()
        levers += [lever(f"weight:{n}", f"Weight of {n}", w, weight(n)) for n, w in weights]
    return levers


def _premium(network: Network, options: Options) -> list[Lever]:
    if not options.keeps_cost_limits:
        return []
    given = network.settings.max_premium
    return [
        Lever(
            "max_premium", "Limit on a chain's extra cost", PREFERENCES,
            UNLIMITED if given is None else given, 0.0, max(0.5, 2 * (given or 0.0)),
            _on_tables(changes.setting("max_premium")), "%",
            usual=schema.USUAL_PREMIUM, matters=len(network.actors) > 1,
        )
    ]  # fmt: skip


def _confidence(options: Options) -> Lever:
    """For sweeps. The window has a slider of its own for it."""

    def move(situation: Situation, value: float) -> Situation:
        return Situation(situation.tables.at(value), replace(situation.options, confidence=value))

    start = options.confidence if isinstance(options.confidence, float) else -1.0
    return Lever("confidence", "Confidence", PREFERENCES, start, 0, 1, move, most=1, matters=False)


def idle_inputs(network: Network) -> set[str]:
    """Those that change nothing in this network, or nothing that another does not."""
    chains, idle = network.chains.values(), set()
    if len(chains) == 1:
        idle |= set(map(inputs.demand_of, network.chains))
    if not network.sites_of(SUPPLIER):
        idle |= {"supplier_price", "supplier_capacity", "delay_cost"}
    if not any(site.position for site in network.sites.values()):
        idle.add("road_factor")
    if not network.has_emissions:
        idle.add("carbon_price")
    if not any(any(chain.collection_rates.values()) for chain in chains):
        idle.add("collection_rate")
    if not (network.sites_of(CENTER) and any(chain.parts for chain in chains)):
        idle.add("recovery_rate")
    if not any(row.demand for row in network.demands.values()):
        idle |= {"demand", *map(inputs.demand_of, network.chains)}
    for name, table in (("price", schema.DEMAND), ("outlet_price", schema.OUTLETS)):
        if len(priced := inputs.priced_in(network.tables, table)) < 2:
            idle.add(f"{name}:{priced[0]}" if priced else name)
    return idle


def _inputs(network: Network) -> Iterator[Lever]:
    idle = idle_inputs(network)
    for name, one in inputs.inputs_of(network.tables).items():
        if one.unit == inputs.FACTOR:
            group, low, high = RETURNS if name.endswith("_rate") else MARKET, 0.5, 1.5
        elif name in inputs.SETTINGS:
            group = MARKET if name == "carbon_price" else OTHER
            # In millions for each gram, even a high price is far below 0.5.
            reach = min(max(4 * one.likely, 0.5), 100 * one.likely or UNLIMITED)
            low, high = 0.0, min(reach, one.most)
        else:
            continue  # It is among the site rules.
        yield Lever(
            name, one.label, group, one.likely, low, high, _on_tables(one.change), one.unit,
            one.most, matters=name not in idle,
        )  # fmt: skip


def _site_counts(network: Network) -> Iterator[Lever]:
    tables = network.tables
    limits = {
        row["group"]: row.get("max_open", UNLIMITED)
        for _, row in tables.records(schema.GROUPS)
        if "period" not in row
    }
    for group in roster.names_in(tables, "group"):
        if not (size := len(roster.members_of(network.tables, group))):
            continue
        what = f"Number of {ROLES[group].plural if group in ROLES else f'sites in {group}'}"
        if group in network.recipes and group not in ROLES:
            what = f"Number of sites that can run {group}"
        rules = [network.groups.get(GroupPeriod(group, period)) for period in network.periods]
        ends = {end for rule in rules for end in (rule[1:3] if rule else (0, UNLIMITED))}
        exact = ends.pop() if len(ends) == 1 else UNLIMITED
        for name, label, start, change in (
            (OPEN_COUNT, f"{what}, exactly", exact, changes.open_count),
            (MAX_OPEN, f"{what}, at most", limits.get(group, UNLIMITED), changes.max_open),
        ):
            yield Lever(
                name + group, label, SITE_RULES, start, min(1, size - 1), size,
                _on_tables(change(group)), usual=size, is_whole=True, matters=size > 1,
            )  # fmt: skip


def _distance(network: Network) -> Iterator[Lever]:
    shortest, longest = network.delivery_range or (0.0, 0.0)
    start, label = network.tables.settings["max_distance"], "Longest delivery"
    if any("max_distance" in row for _, row in network.tables.records(schema.SITES)):
        # Whatever value is given, it changes those customers.
        start, label = UNLIMITED, "Longest delivery, the same for all"
    yield Lever(
        "max_distance", label, SITE_RULES,
        start, math.ceil(shortest), max(math.ceil(longest), math.ceil(shortest) + 1),
        _on_tables(changes.max_distance), "km",
        usual=math.ceil(longest), matters=longest > shortest,
    )  # fmt: skip


def _statuses(network: Network) -> Iterator[Lever]:
    for site in dict.fromkeys(key.site for key in network.facilities):
        move = _on_tables(changes.status(site))
        yield Lever(f"open:{site}", site, SITES, -1.0, 0.0, 1.0, move, most=1.0)


def _on_tables(change: Change) -> Callable[[Situation, float], Situation]:
    return lambda situation, value: replace(situation, tables=change(situation.tables, value))
