"""Which recipes each processor runs, and why the others do not pay."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from clsc_desktop.domain.network.keys import PRODUCT, Item, Key, SitePeriod
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import Plan
from clsc_desktop.domain.text.wording import listed


class TrialRun(NamedTuple):
    """What a first few runs of an idle recipe would do, with the other sites and sources kept."""

    loss: float | None  # For each run, in the money of its period. None if it cannot run.
    site: str = ""  # Where it would lose least.
    period: str = ""
    counts_opening: bool = False  # The loss is then of all its runs, with the site's fixed costs.


TrialRuns: TypeAlias = Mapping[str, TrialRun]  # By recipe.


def runs_by_site(network: Network, plan: Plan) -> dict[str, dict[str, float]]:
    """Every recipe that each processor can run, with its runs over all periods and chains."""
    runs: dict[str, dict[str, float]] = {site: {} for site in network.sites_of(PROCESSOR)}
    for key in network.processes:
        if key.site in runs:
            runs[key.site].setdefault(key.item, 0.0)
    for run in plan.runs:
        runs[run.site][run.recipe] += run.tons
    return runs


def idle_recipes(network: Network, plan: Plan) -> list[str]:
    """Those that some site can run, and none does."""
    possible = {name for own in runs_by_site(network, plan).values() for name in own}
    idle = possible - {run.recipe for run in plan.runs}
    return [name for name in network.recipes if name in idle]


def why_idle(network: Network, plan: Plan, trials: TrialRuns) -> Iterator[str]:
    for name, (loss, site, period, counts_opening) in trials.items():
        if loss is None:
            yield f"{name} cannot run with these sites: it lacks an input, room, or a way out."
            continue
        key = SitePeriod(site, period)
        is_closed = key not in plan.open
        fixed = network.facilities[key].fixed_cost + network.facilities[key].opening_cost
        if loss > 0 and counts_opening:
            yield f"{_break_even(network, name, loss, key)} That covers the cost of opening {site}."
        elif loss > 0:
            opening = f" That is before the cost of opening {site}." if is_closed and fixed else ""
            yield f"{_break_even(network, name, loss, key)}{opening}"
        else:
            yield (
                f"{name} would cost no more at {site}, if its trucks were full. The plan has no "
                "need of it, or leaves it out for another goal."
            )


def _break_even(network: Network, name: str, loss: float, key: SitePeriod) -> str:
    """By the price of its most valuable output, where one is sold."""
    recipe, money = network.recipes[name], network.money
    prices = {item: _price_of(network, item, key) for item in recipe.outputs}
    item = max(prices, key=lambda one: prices[one] * recipe.outputs[one], default=None)
    if item is None or prices[item] <= 0:
        inputs = listed(one.label for one in recipe.inputs)
        other = f" than what is done with the {inputs} now" if inputs else ""
        return f"{name} would cost {money(loss)} more for each run{other}."
    needed = prices[item] + loss / recipe.outputs[item]
    # The trial pays for parts of trips.
    about = "about " if any(v.capacity < math.inf for v in network.vehicles.values()) else ""
    return (
        f"{name} pays from {about}{money(needed)} for a unit of {item.label}, which now sells for "
        f"{money(prices[item])}."
    )


def _price_of(network: Network, item: Item, key: SitePeriod) -> float:
    """At the site's gate, or else the one price of its optional sales. Firm orders earn anyway."""
    if outlet := network.outlets.get(Key(key.site, item.label, key.period)):
        return outlet.price
    orders = (row for order, row in network.demands.items() if order.item == item.name)
    prices = {row.price for row in orders if row.is_optional and item.kind == PRODUCT}
    return prices.pop() if len(prices) == 1 else 0.0
