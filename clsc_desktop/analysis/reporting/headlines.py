"""The few figures that sum a plan up."""

from typing import NamedTuple

from clsc_desktop.analysis.loops.circularity import circularity_of
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.frames import has_weights
from clsc_desktop.analysis.results import Baseline, Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.analysis.today.bridge import cost_as_shipped
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import CENTER
from clsc_desktop.domain.tradeoff import AGREEMENT, CHEAPEST, label_of

RECYCLED_SHARE = "Recycled share of the inputs"


class Headline(NamedTuple):
    label: str
    value: float
    unit: str  # "money", "%", "kg", the network's unit, or "".


def total_label(network: Network) -> str:
    return label_of(network, CHEAPEST)


def total_costs(result: Result) -> list[Headline]:
    """First the one that can be set beside any other plan's, if it is known."""
    label, sign = money.of_the_chains(result)
    planned = sign * result.audited.chains_money
    if result.cost_as_forecast is None:
        return [Headline(as_planned(label, result.tables), planned, "money")]
    return [
        Headline(f"{label}, at the likely figures", sign * result.cost_as_forecast, "money"),
        Headline("At the planned-for figures", planned, "money"),
    ]


def headlines(result: Result, baseline: Baseline | None) -> list[Headline]:
    network, plan, figures = result.network, result.decided, result.audited
    is_alone, reading = len(network.actors) == 1, money.reading(result)
    lines = total_costs(result)
    if figures.chains_revenue and result.cost_as_forecast is None:
        label = as_planned(money.discounted("Revenue", network), result.tables)
        lines.append(Headline(label, figures.chains_revenue, "money"))
        if money.settled_revenue(result):
            label = as_planned(money.discounted("Costs", network), result.tables)
            lines.insert(0, Headline(label, figures.chains_costs, "money"))
    if result.payments:
        after = sum(result.money_after_payments[chain] for chain in network.chains)
        if any(name in network.followers for one in result.payments for name in one[:2]):
            lines.append(Headline("After the payments", reading.sign * after, "money"))
    lines += _against_today(result, baseline)
    if baseline and baseline.cheapest is not None and not is_alone:
        extra = (after if result.payments else figures.chains_money) - baseline.cheapest
        if extra <= result.options.gap * abs(baseline.cheapest):  # The solver cannot tell.
            extra = 0.0
        if result.options.method not in (CHEAPEST, AGREEMENT) or extra:
            label = "Below the highest profit" if reading.is_profit else "Above the cheapest plan"
            lines.append(Headline(label, extra, "money"))
    if network.followers and result.options.method in ("cheapest", "joint") and not result.payments:
        lines.append(all_together(result))
    if is_alone and result.cost_as_forecast is None:
        lines += _per_unit(result)
    if network.has_emissions:
        lines.append(Headline("CO₂ emissions", figures.emissions, "kg"))
    if network.recipes:
        if share := circularity_of(network, plan).recycled_share:
            lines.append(Headline(RECYCLED_SHARE, 100 * share, "%"))
    elif network.sites_of(CENTER) and network.stock_rules:
        recovered = 100 * breakdowns.recovered_share(network, plan)
        lines.append(Headline("Recovered parts", recovered, "%"))
    if breakdowns.shortfalls(network, plan):
        lines.append(Headline("Demand met", 100 * breakdowns.demand_met(network, plan), "%"))
    return lines


def _against_today(result: Result, baseline: Baseline | None) -> list[Headline]:
    """Against History, where that met the same demand. Or else against today's sites."""
    if baseline is None or result.likely_cost is None or result.payments:
        return []
    cost, name, against = baseline.today, "today's sites", "with today's sites"
    if (as_shipped := cost_as_shipped(result, baseline)) is not None:
        cost, name, against = as_shipped, "today", "today"
    if cost is None:
        return []
    saving, costs = cost - result.likely_cost, cost + result.audited.chains_revenue
    if abs(saving) <= result.options.gap * min(abs(cost), abs(costs)):
        return []
    label = f"Saved against {name}" if saving > 0 else f"More than {against}"
    if money.reading(result).is_profit and not money.settled_revenue(result):
        label = f"{'More' if saving > 0 else 'Less'} profit than {against}"
    return [Headline(label, abs(saving), "money")]


def all_together(result: Result) -> Headline:
    """The chains and their partners as one."""
    label, sign = money.of_all_together(result)
    return Headline(label, sign * result.audited.net_cost, "money")


def _per_unit(result: Result) -> list[Headline]:
    network, plan, (word, sign) = result.network, result.decided, money.reading(result)
    if breakdowns.is_about_returns(network):
        verb = "collected"
        weight = breakdowns.weight_in(network, breakdowns.returns_in(network, plan))
    else:
        verb, ordered = "delivered", breakdowns.demanded(network, with_optional=True)
        weight = ordered - breakdowns.weight_in(network, plan.shortages)
    if weight <= 0:
        return []
    unit = network.settings.unit if has_weights(network) else "unit"
    each = sign * result.audited.chains_money / weight
    if money.settled_revenue(result):
        word, each = "cost", result.audited.chains_costs / weight
    return [Headline(f"{word.capitalize()} per {unit} {verb}", each, network.per_unit)]


def further_figures(result: Result) -> list[Headline]:
    """For the Excel report, beside the headlines."""
    network, plan = result.network, result.decided
    is_met = breakdowns.demanded(network) and not breakdowns.shortfalls(network, plan)
    lines = [Headline("Demand met", 100.0, "%")] if is_met else []
    lines.append(Headline("Open sites", len({site for site, _ in plan.open}), ""))
    surplus, stock = breakdowns.beyond_need(network, plan)
    if network.settings.allow_surplus:
        lines.append(Headline("Delivered beyond need", surplus, network.settings.unit))
    if network.stock_rules or network.depot_stocks:
        lines.append(Headline("Stocked beyond need", stock, network.settings.unit))
    return lines
