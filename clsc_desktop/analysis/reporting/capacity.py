"""What is full, and what one more unit of capacity there would save."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TypeAlias

import pandas as pd

from clsc_desktop.analysis.audit.totals import PlanTotals
from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.reporting.breakdowns import RUNS, is_reached, site_usage, throughput_unit
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import Key, SitePeriod
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.tradeoff import AGREEMENT, CHEAPEST, JOINT

Worth: TypeAlias = Mapping[SitePeriod, float]  # Money per unit, at the sites that are full.


def full_sites(result: Result) -> list[SitePeriod]:
    return [key for key, use in site_usage(result.network, result.decided).items() if use.is_full]


def measure_of(result: Result) -> str:
    """Capacity has no price in satisfaction that could be paid, so a compromise counts net cost."""
    is_the_chains = result.options.method in (CHEAPEST, AGREEMENT) or not result.network.followers
    return CHEAPEST if is_the_chains else JOINT


def basis(result: Result) -> str:
    cost = "cost" if len(result.network.actors) == 1 else "chains' cost"
    if measure_of(result) == JOINT:
        cost = "net cost of all together"
    change = f"fall in the least {cost}"
    if money.reading(result).is_profit:
        change = f"rise in the highest {cost.replace('net ', '').replace('cost', 'profit')}"
    change = money.discounted(change, result.network)
    return (
        f"That is the {change}, with the same sites and sources. It holds for a "
        "small addition. A large one needs a new solve, with the capacity raised."
    )


def verdict(result: Result, worth: Worth | None) -> str:
    return " ".join([_what_is_full(result, worth), *_other_limits(result)])


def _other_limits(result: Result) -> Iterator[str]:
    """A plant may have room, and yet be unable to make more."""
    network, plan = result.network, result.decided
    flows = PlanTotals(network, plan)
    made, used = network.production.items(), flows.used.items()
    at_capacity = [key for key, row in made if is_reached(row.capacity, flows.sent.get(key, 0.0))]
    at_max_use = [key for key, tons in used if is_reached(network.stock_rules[key].max_use, tons)]
    reached = {
        "the capacity of a product, in Production": at_capacity,
        "the max_use of a part, in Stock": at_max_use,
    }
    for limit, keys in reached.items():
        if plants := list(dict.fromkeys(key.site for key in keys)):
            yield f"{listed(plants, most=3)} {'reaches' if len(plants) == 1 else 'reach'} {limit}."
    runs, sold = defaultdict[Key, float](float), defaultdict[Key, float](float)
    for run in plan.runs:
        runs[run.goods.key] += run.tons
    for sale in plan.outlets:
        sold[sale.key] += sale.tons
    most_runs = {run.goods.key: network.processes[run.goods].capacity for run in plan.runs}
    full_steps = {
        "Processing": [k for k, n in runs.items() if is_reached(most_runs[k] or UNLIMITED, n)],
        "Outlets": [k for k, n in sold.items() if is_reached(network.outlets[k].capacity, n)],
    }
    for sheet, keys in full_steps.items():
        if names := dict.fromkeys(f"{key.item} at {key.site}" for key in keys):
            yield f"The capacity in {sheet} is reached for {listed(names, most=3)}."


def _what_is_full(result: Result, worth: Worth | None) -> str:
    network, full = result.network, full_sites(result)
    if not full:
        usage = site_usage(network, result.decided).items()
        limited = [(key, use) for key, use in usage if use.is_open and 0 < use.capacity < UNLIMITED]
        shares = {key: use.tons / use.capacity for key, use in limited}
        if not shares:
            return "No open site has a limit to its capacity."
        key = max(shares, key=shares.__getitem__)
        busiest = f"{key.site}, at {100 * shares[key]:.0f} %{network.during(key.period)}"
        return f"No site is full. The busiest is {busiest}."
    sites = list(dict.fromkeys(key.site for key in full))
    when = "" if len(full) == len(sites) * len(network.periods) else " at times"
    text = f"{listed(sites, most=5)} {'is' if len(sites) == 1 else 'are'} full{when}."
    if not worth:
        return text
    key = max(worth, key=worth.__getitem__)
    if not worth[key]:
        return f"{text} A little more capacity would save nothing."
    price = f"{amount(worth[key])} {network.per_unit}"
    if throughput_unit(network, key.site) == RUNS:
        price = f"{network.money(worth[key])} for each run"
    return f"{text} More is worth most at {key.site}{network.during(key.period)}: {price}."


def table(result: Result, worth: Worth | None) -> pd.DataFrame:
    network, known = result.network, worth or {}
    keys = sorted(full_sites(result), key=lambda key: -known.get(key, 0.0))
    has_periods = len(network.periods) > 1
    units = {key: throughput_unit(network, key.site) for key in keys}
    is_mixed = len(set(units.values())) > 1
    rows = (
        (
            k.site, k.period if has_periods else None, network.facilities[k].capacity,
            units[k] if is_mixed else None, known.get(k),
        )
        for k in keys
    )  # fmt: skip
    size, price = f"Capacity ({network.settings.unit})", f"One more is worth ({network.per_unit})"
    if RUNS in units.values():
        size = "Capacity" if is_mixed else f"Capacity ({RUNS})"
        price = network.in_money("One more is worth")
    return frame(["Full", "Period", size, "Unit", price], rows).dropna(axis=1, how="all")
