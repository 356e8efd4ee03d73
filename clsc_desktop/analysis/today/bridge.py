"""From today's cost to a plan's, in steps that a planner could take one at a time."""

from typing import NamedTuple

from clsc_desktop.analysis.reporting import money
from clsc_desktop.analysis.results import Baseline, Result

TITLE = "From today to this plan"


class Step(NamedTuple):
    label: str
    start: float  # 0 for a total.
    end: float
    is_total: bool = False


def reading(result: Result, baseline: Baseline | None) -> tuple[money.Reading, float]:
    """With the revenue to leave out, where that is the same on both sides."""
    is_alike = baseline and not baseline.demand_differs and result.cost_as_forecast is None
    if is_alike and (revenue := money.settled_revenue(result)):
        return money.Reading("cost", 1.0), revenue
    return money.reading(result), 0.0


def cost_as_shipped(result: Result, baseline: Baseline) -> float | None:
    """What can be set beside the plan's net cost, unless History met another demand.

    A little more revenue can outweigh any saving, so costs are compared with costs.
    """
    if baseline.as_shipped is None or baseline.demand_differs:
        return None
    _, revenue = reading(result, baseline)
    if revenue and baseline.shipped_revenue is not None:
        return baseline.as_shipped + baseline.shipped_revenue - revenue
    return None if baseline.sales_differ else baseline.as_shipped


def bridge(result: Result, baseline: Baseline | None) -> list[Step]:
    """Empty where there is no History."""
    if baseline is None or baseline.as_shipped is None or result.likely_cost is None:
        return []
    (_, sign), revenue = reading(result, baseline)
    alike = cost_as_shipped(result, baseline)
    first = sign * (baseline.as_shipped if alike is None else alike) + revenue
    last = sign * result.likely_cost + revenue
    if baseline.today is None:
        label = "Changes in demand, routing and sites" if alike is None else "Routing and sites"
        changes = [Step(label, first, last)]
    else:
        rerouted = sign * baseline.today + revenue
        label = "Changes in demand and routing" if alike is None else "Better routing"
        changes = [Step(label, first, rerouted), Step("Other sites", rerouted, last)]
    return [Step("Today", 0.0, first, True), *changes, Step("This plan", 0.0, last, True)]


def in_words(result: Result, baseline: Baseline | None) -> str:
    if not (steps := bridge(result, baseline)):
        return ""
    network, ((word, sign), _) = result.network, reading(result, baseline)
    today, *changes, _ = steps
    effects = []
    for label, start, end, _ in changes:
        verbs = ("add", "take away") if sign < 0 else ("add", "save")
        verb = verbs[end < start] + "s" * (label == "Better routing")
        if abs(end - start) > result.options.gap * abs(end) / 10:
            effects.append(f"{label} {verb} {network.money(abs(end - start))}.")
    return " ".join(
        [
            f"Today's {word} is {network.money(today.end)}, at the model's freight rates.",
            *effects,
        ]
    )
