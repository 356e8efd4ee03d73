"""The few figures that sum a plan up."""

from typing import NamedTuple

from clsc_desktop.analysis import breakdowns
from clsc_desktop.analysis.results import Baseline, Result


class Headline(NamedTuple):
    label: str
    value: float
    unit: str  # "money", "%", "t", "kg" or "".


def headlines(result: Result, baseline: Baseline | None) -> list[Headline]:
    network, plan, figures = result.network, result.decided, result.audited
    lines = [Headline("Chains' total cost", figures.chains_money, "money")]
    if baseline and baseline.cheapest is not None:
        extra = figures.chains_money - baseline.cheapest
        if extra <= result.options.gap * abs(baseline.cheapest):  # The solver cannot tell.
            extra = 0.0
        lines.append(Headline("Above the cheapest plan", extra, "money"))
    surplus, stock = breakdowns.beyond_need(network, plan)
    return [
        *lines,
        Headline("CO₂ emissions", figures.emissions, "kg"),
        Headline("Recovered parts", 100 * breakdowns.recovered_share(network, plan), "%"),
        Headline("Demand met", 100 * breakdowns.demand_met(network, plan), "%"),
        Headline("Open sites", len({site for site, _ in plan.open}), ""),
        Headline("Delivered beyond need", surplus, "t"),
        Headline("Stocked beyond need", stock, "t"),
    ]
