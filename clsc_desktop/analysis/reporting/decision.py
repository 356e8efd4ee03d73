"""What a plan asks to be done with each site, and when."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from clsc_desktop.analysis.figures import fixed_costs
from clsc_desktop.analysis.loops.idle_recipes import runs_by_site
from clsc_desktop.analysis.reporting.breakdowns import site_usage
from clsc_desktop.analysis.reporting.frames import frame, quantity_heading, weight_or_runs
from clsc_desktop.analysis.reporting.money import discounted
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.wording import counted, listed

VERBS = OPEN, CLOSE, KEEP, UNUSED = ("Open", "Close", "Keep", "Do not open")


class Move(NamedTuple):
    site: str
    verb: str
    when: str  # Such as "from Q2". Empty for all periods.

    @property
    def in_words(self) -> str:
        return f"{self.site} ({self.when})" if self.when else self.site


def moves(result: Result, among: Collection[str] | None = None) -> list[Move]:
    """In the order of VERBS. Only a site that is marked as existing can be kept or closed."""
    network, is_open = result.network, set(result.decided.open)
    found = []
    for site in dict.fromkeys(
        key.site for key in network.facilities if among is None or key.site in among
    ):
        states = [(site, period) in is_open for period in network.periods]
        if not network.sites[site].existing:
            verb = OPEN if any(states) else UNUSED
        elif all(states):
            verb = KEEP
        else:
            verb, states = CLOSE, [not state for state in states]
        found.append(Move(site, verb, _when(network.periods, states)))
    return sorted(found, key=lambda move: VERBS.index(move.verb))


def _when(periods: Sequence[str], holds: Sequence[bool]) -> str:
    if all(holds) or not any(holds):
        return ""
    runs = groupby(zip(periods, holds, strict=True), key=lambda pair: pair[1])
    spans = [[period for period, _ in run] for is_held, run in runs if is_held]
    if len(spans) == 1 and holds[-1]:
        return f"from {spans[0][0]}"
    return f"in {spans_in_words(spans)}"


def spans_in_words(spans: Iterable[Sequence[str]], most: int = 3) -> str:
    """Runs of periods, such as "Jan to Mar, May and 4 more periods"."""
    sizes: list[tuple[str, int]] = []
    for span in spans:
        is_long = len(span) > 2
        sizes += [(f"{span[0]} to {span[-1]}", len(span))] if is_long else [(t, 1) for t in span]
    names = [name for name, _ in sizes]
    if len(names) > most:
        names[most - 1 :] = [counted(sum(size for _, size in sizes[most - 1 :]), "more period")]
    return listed(names, most=most)


def lead(result: Result, most: int = 14, among: Collection[str] | None = None) -> str:
    """The decision in a few sentences. More sites than `most` are counted by role.

    With `among`, it says only which of those sites are open.
    """
    sites, by_verb = result.network.sites, groupby(moves(result, among), key=lambda move: move.verb)
    groups = {verb: list(group) for verb, group in by_verb}
    sentences = []
    for verb, group in groups.items():
        if verb == UNUSED:
            continue
        if len(group) <= most:
            sentences.append(f"{verb} {listed((one.in_words for one in group), most=most)}.")
            continue
        roles = Counter(sites[one.site].role for one in group)
        partly = sum(bool(one.when) for one in group)
        timing = f", {partly} of them in some periods only" if partly else ""
        sentences.append(f"{verb} {listed(counted(n, role) for role, n in roles.items())}{timing}.")
    choices = _choices(result, most // 4) if among is None else ()
    return " ".join([*sentences, *choices]) or "Open no site."


def _choices(result: Result, most: int) -> list[str]:
    """What the sites do that could do several things. Those that leave a recipe out come first."""
    doing: dict[tuple[str, ...], list[str]] = {}
    runs = runs_by_site(result.network, result.decided)
    for site in sorted(runs, key=lambda name: all(runs[name].values())):
        used = tuple(name for name, count in runs[site].items() if count)
        if used and len(runs[site]) > 1:
            doing.setdefault(used, []).append(site)
    sentences = [
        f"{listed(sites, most=3)} {'runs' if len(sites) == 1 else 'run'} {listed(recipes, most=4)}."
        for recipes, sites in doing.items()
    ]
    if len(sentences) > most:
        sentences[most - 1 :] = ["The table of sites says what the others run."]
    return sentences


def site_table(result: Result) -> pd.DataFrame:
    """Over all periods. The use is of the capacity while the site is open."""
    network = result.network
    tons, room = defaultdict[str, float](float), defaultdict[str, float](float)
    for key, usage in site_usage(network, result.decided).items():
        if usage.is_open:
            tons[key.site] += usage.tons
            room[key.site] += usage.capacity
    fixed = fixed_costs(network, result.decided)
    runs = runs_by_site(network, result.decided)
    has_choice = any(len(own) > 1 for own in runs.values())
    does = {
        site: listed((name for name, count in own.items() if count), most=99)
        for site, own in runs.items()
        if has_choice
    }
    rows = (
        (
            site, f"{verb} {when}".strip(), does.get(site) or None, network.sites[site].role,
            network.sites[site].actor if len(network.actors) > 1 else None,
            *weight_or_runs(network, site, tons.get(site)),
            100 * tons[site] / room[site] if 0 < room[site] < UNLIMITED else None,
            fixed.get(site) or None,
        )
        for site, verb, when in moves(result)
    )  # fmt: skip
    figures = [quantity_heading(network), "Runs", "Use (%)", discounted("Fixed cost", network)]
    columns = ["Site", "Decision", "Does", "Role", "Run by", *figures]
    return frame(columns, rows).dropna(axis=1, how="all")
