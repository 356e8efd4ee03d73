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
    """What an idle recipe would lose: at best, or else in one way of running it."""

    loss: float | None  # For each run, in the money of its period. None if it cannot run.
    site: str = ""  # Where it would lose least.
    period: str = ""
    counts_opening: bool = False  # The loss is then of all its runs, with the site's fixed costs.
    counts_trips: bool = False  # As whole ones. An estimate pays for parts of trips.
    is_least: bool = False  # It is proved that no plan loses less for each run.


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
    for name, trial in trials.items():
        if trial.loss is None:
            yield f"{name} cannot run with these sites: it lacks an input, room, or a way out."
            continue
        key = SitePeriod(trial.site, trial.period)
        fixed = network.facilities[key].fixed_cost + network.facilities[key].opening_cost
        if trial.loss > 0:
            counts = "covers" if trial.counts_opening else "is before"
            opening = f" That {counts} the cost of opening {key.site}."
            reason = _break_even(network, name, trial, key)
            yield reason + opening if fixed and key not in plan.open else reason
        else:
            full = "" if trial.counts_trips else ", if its trucks were full"
            yield (
                f"{name} would cost no more at {key.site}{full}. The plan has no need of it, or "
                "leaves it out for another goal."
            )


def _break_even(network: Network, name: str, trial: TrialRun, key: SitePeriod) -> str:
    """By the price of its most valuable output, where one is sold."""
    loss = trial.loss or 0.0
    recipe, money = network.recipes[name], network.money
    prices = {item: _price_of(network, item, key) for item in recipe.outputs}
    item = max(prices, key=lambda one: prices[one] * recipe.outputs[one], default=None)
    if item is None or prices[item] <= 0:
        inputs = listed(one.label for one in recipe.inputs)
        other = f" than what is done with the {inputs} now" if inputs else ""
        less = "" if trial.is_least else ", or perhaps less"
        return f"{name} would cost {money(loss)} more for each run{other}{less}."
    needed = f"{money(prices[item] + loss / recipe.outputs[item])} for a unit of {item.label}"
    if trial.is_least:
        return f"{name} pays from {needed}, which now sells for {money(prices[item])}."
    has_loads = any(vehicle.capacity < math.inf for vehicle in network.vehicles.values())
    about = "about " if has_loads and not trial.counts_trips else ""
    return (
        f"{name} pays at {about}{needed}, and perhaps below. The price is now "
        f"{money(prices[item])}."
    )


def _price_of(network: Network, item: Item, key: SitePeriod) -> float:
    """At the site's gate, or else the one price of its optional sales. Firm orders earn anyway."""
    if outlet := network.outlets.get(Key(key.site, item.label, key.period)):
        return outlet.price
    orders = (row for order, row in network.demands.items() if order.item == item.name)
    prices = {row.price for row in orders if row.is_optional and item.kind == PRODUCT}
    return prices.pop() if len(prices) == 1 else 0.0
