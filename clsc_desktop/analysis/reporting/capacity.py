"""What is full, and what one more unit of capacity there would save."""

from collections.abc import Iterator, Mapping
from typing import TypeAlias

import pandas as pd

from clsc_desktop.analysis.audit.totals import PlanTotals
from clsc_desktop.analysis.reporting.breakdowns import is_reached, site_usage
from clsc_desktop.analysis.reporting.frames import frame
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network.keys import SitePeriod
from clsc_desktop.domain.tables.columns import UNLIMITED
from clsc_desktop.domain.text.wording import amount, listed
from clsc_desktop.domain.tradeoff import CHEAPEST, JOINT

Worth: TypeAlias = Mapping[SitePeriod, float]  # Money per unit, at the sites that are full.


def full_sites(result: Result) -> list[SitePeriod]:
    return [key for key, use in site_usage(result.network, result.decided).items() if use.is_full]


def measure_of(result: Result) -> str:
    """Capacity has no price in satisfaction that could be paid, so a compromise counts net cost."""
    return CHEAPEST if result.options.method == CHEAPEST or not result.network.followers else JOINT


def basis(result: Result) -> str:
    cost = "cost" if len(result.network.actors) == 1 else "chains' cost"
    if measure_of(result) == JOINT:
        cost = "net cost of all together"
    return (
        f"That is the fall in the least {cost}, with the same sites and sources. It holds for a "
        "small addition. A large one needs a new solve, with the capacity raised."
    )


def verdict(result: Result, worth: Worth | None) -> str:
    return " ".join([_what_is_full(result, worth), *_other_limits(result)])


def _other_limits(result: Result) -> Iterator[str]:
    """A plant may have room, and yet be unable to make more."""
    network, flows = result.network, PlanTotals(result.network, result.decided)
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
    return f"{text} More is worth most at {key.site}{network.during(key.period)}: {price}."


def table(result: Result, worth: Worth | None) -> pd.DataFrame:
    network, known = result.network, worth or {}
    keys = sorted(full_sites(result), key=lambda key: -known.get(key, 0.0))
    has_periods, unit = len(network.periods) > 1, network.settings.unit
    rows = (
        (k.site, k.period if has_periods else None, network.facilities[k].capacity, known.get(k))
        for k in keys
    )
    price = f"One more is worth ({network.per_unit})"
    return frame(["Full", "Period", f"Capacity ({unit})", price], rows).dropna(axis=1, how="all")
