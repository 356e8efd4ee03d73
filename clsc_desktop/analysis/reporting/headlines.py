"""The few figures that sum a plan up."""

from typing import NamedTuple

from clsc_desktop.analysis.reporting import breakdowns
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER
from clsc_desktop.domain.tradeoff import CHEAPEST, NET_COST, label_of


class Headline(NamedTuple):
    label: str
    value: float
    unit: str  # "money", "%", "kg", the network's unit, or "".


def total_label(network: Network) -> str:
    return label_of(network, CHEAPEST)


def total_costs(result: Result) -> list[Headline]:
    """First the one that can be set beside any other plan's, if it is known."""
    label, planned = total_label(result.network), result.audited.chains_money
    if result.cost_as_forecast is None:
        return [Headline(as_planned(label, result.tables), planned, "money")]
    return [
        Headline(f"{label}, at the likely figures", result.cost_as_forecast, "money"),
        Headline("At the planned-for figures", planned, "money"),
    ]


def headlines(result: Result, baseline: Baseline | None) -> list[Headline]:
    network, plan, figures = result.network, result.decided, result.audited
    is_alone = len(network.actors) == 1
    lines = total_costs(result)
    if result.payments:
        after = sum(result.money_after_payments[chain] for chain in network.chains)
        lines.append(Headline("After the deal's payments", after, "money"))
    if baseline and baseline.today is not None and result.likely_cost is not None:
        saving = baseline.today - result.likely_cost
        if abs(saving) > result.options.gap * abs(baseline.today):
            label = "Saved against today's sites" if saving > 0 else "More than with today's sites"
            lines.append(Headline(label, abs(saving), "money"))
    if baseline and baseline.cheapest is not None and not is_alone:
        extra = (after if result.payments else figures.chains_money) - baseline.cheapest
        if extra <= result.options.gap * abs(baseline.cheapest):  # The solver cannot tell.
            extra = 0.0
        if result.options.method != "cheapest" or extra:
            lines.append(Headline("Above the cheapest plan", extra, "money"))
    if network.followers and result.options.method in ("cheapest", "joint") and not result.payments:
        lines.append(Headline(NET_COST, figures.net_cost, "money"))
    delivered = sum(network.chain_demand.values()) - sum(short.tons for short in plan.shortages)
    if is_alone and delivered > 0 and result.cost_as_forecast is None:
        each = figures.chains_money / delivered
        lines.append(Headline("Cost per unit delivered", each, network.per_unit))
    if network.has_emissions:
        lines.append(Headline("CO₂ emissions", figures.emissions, "kg"))
    if network.sites_of(CENTER) and network.stock_rules:
        recovered = 100 * breakdowns.recovered_share(network, plan)
        lines.append(Headline("Recovered parts", recovered, "%"))
    if plan.shortages:
        lines.append(Headline("Demand met", 100 * breakdowns.demand_met(network, plan), "%"))
    return lines


def further_figures(result: Result) -> list[Headline]:
    """For the Excel report, beside the headlines."""
    network, plan = result.network, result.decided
    lines = [] if plan.shortages else [Headline("Demand met", 100.0, "%")]
    lines.append(Headline("Open sites", len({site for site, _ in plan.open}), ""))
    surplus, stock = breakdowns.beyond_need(network, plan)
    if network.settings.allow_surplus:
        lines.append(Headline("Delivered beyond need", surplus, network.settings.unit))
    if network.stock_rules or network.depot_stocks:
        lines.append(Headline("Stocked beyond need", stock, network.settings.unit))
    return lines
