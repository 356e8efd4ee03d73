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


def bridge(result: Result, baseline: Baseline | None) -> list[Step]:
    """Empty where there is no History."""
    if baseline is None or baseline.as_shipped is None or result.likely_cost is None:
        return []
    (_, sign), revenue = reading(result, baseline)
    first, last = sign * baseline.as_shipped + revenue, sign * result.likely_cost + revenue
    other = "Another demand, and " if baseline.demand_differs else ""
    if baseline.today is None:
        changes = [Step(f"{other}routing and sites".capitalize(), first, last)]
    else:
        rerouted = sign * baseline.today + revenue
        changes = [
            Step(f"{other}better routing".capitalize(), first, rerouted),
            Step("Other sites", rerouted, last),
        ]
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
