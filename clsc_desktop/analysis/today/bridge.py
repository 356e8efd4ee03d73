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


def bridge(result: Result, baseline: Baseline | None) -> list[Step]:
    """In costs, or in profit where the plan is read so. Empty where there is no History."""
    if baseline is None or baseline.as_shipped is None or result.likely_cost is None:
        return []
    sign = money.reading(result).sign
    first, last = sign * baseline.as_shipped, sign * result.likely_cost
    other = "Another demand, and " if baseline.demand_differs else ""
    if baseline.today is None:
        changes = [Step(f"{other}routing and sites".capitalize(), first, last)]
    else:
        rerouted = sign * baseline.today
        changes = [
            Step(f"{other}better routing".capitalize(), first, rerouted),
            Step("Other sites", rerouted, last),
        ]
    return [Step("Today", 0.0, first, True), *changes, Step("This plan", 0.0, last, True)]


def in_words(result: Result, baseline: Baseline | None) -> str:
    if not (steps := bridge(result, baseline)):
        return ""
    network, (word, sign) = result.network, money.reading(result)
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
