"""Each chart of a plan, made the same way for the Results page and the PDF."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from clsc_desktop.analysis.reporting import breakdowns
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables.schema import CHAIN_COMPONENTS, INCOME
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.charts.lines import PeriodChart
from clsc_desktop.ui.theme import CATEGORIES, NEUTRAL, colours_for

COMPONENT_COLOURS = colours_for((*CHAIN_COMPONENTS, *INCOME), CATEGORIES)


class PlanChart(NamedTuple):
    title: str
    fill: Callable[..., None]  # Takes the chart and the result.
    applies: Callable[[Network], object] = lambda _: True
    kind: type[Chart] = StackedBars

    def create(self) -> Chart:
        return self.kind(self.title)


def _accounts(chart: StackedBars, result: Result, names: list[str], what: str) -> None:
    actors, accounts = result.network.actors, result.audited.accounts
    data = {n: {c: actors[n].sign(c) * m for c, m in accounts[n].components.items()} for n in names}
    chart.present(data, result.network.in_money(what), COMPONENT_COLOURS)


def _chain_costs(chart: StackedBars, result: Result) -> None:
    if len(result.network.actors) == 1:
        show_money(chart, result)
    else:
        _accounts(chart, result, list(result.network.chains), "Cost")


def _partner_profits(chart: StackedBars, result: Result) -> None:
    _accounts(chart, result, list(result.network.followers), "Costs and income")


def _cost_per_ton(chart: StackedBars, result: Result) -> None:
    costs = {name: account.money for name, account in result.audited.accounts.items()}
    data = breakdowns.cost_per_ton_delivered(result.network, result.decided, costs)
    colours = {"Delivery freight": COMPONENT_COLOURS["transport"], "Share of other costs": NEUTRAL}
    dearest_first = dict(sorted(data.items(), key=lambda entry: -sum(entry[1].values())))
    chart.present(dearest_first, f"Cost ({result.network.per_unit})", colours)


def _emissions_by_leg(chart: StackedBars, result: Result) -> None:
    data = breakdowns.emissions_by_leg(result.network, result.decided)
    chart.present(data, "CO₂ (kg)", colours_for(result.network.vehicles, CATEGORIES))


def _emissions_by_chain(chart: StackedBars, result: Result) -> None:
    figures, network, nobody = result.audited, result.network, "Return lanes"
    emissions = dict(figures.chain_emissions)
    if figures.return_emissions:
        emissions[nobody] = figures.return_emissions
    remarks = {
        name: f"{formats.number(emissions[name])} of a cap of {formats.number(chain.co2_cap)}"
        for name, chain in network.chains.items()
        if chain.co2_cap < math.inf
    }
    colours = colours_for(network.actors) | {nobody: NEUTRAL}
    chart.present(unstacked(emissions), "CO₂ (kg)", colours, remarks)


def _parts_by_source(chart: StackedBars, result: Result) -> None:
    data = breakdowns.parts_by_source(result.network, result.decided)
    colours = colours_for(breakdowns.SOURCES, CATEGORIES)
    chart.present(data, f"Bought ({result.network.settings.unit})", colours)


def _bill_of_materials(chart: StackedBars, result: Result) -> None:
    data = {
        product if product == name else f"{product} ({name})": dict(shares)
        for name, chain in result.network.chains.items()
        for product, shares in chain.products.items()
    }
    remarks = {name: formats.number(sum(shares.values()), 2) for name, shares in data.items()}
    parts = (part for shares in data.values() for part in shares)
    colours = colours_for(parts, CATEGORIES[len(breakdowns.SOURCES) + 1 :])  # Not the sources'.
    chart.present(data, "Each part in one unit of product", colours, remarks)


def show_money(chart: StackedBars, result: Result) -> None:
    """A lone company's cost by component, or else each actor's money."""
    accounts = result.audited.accounts
    if len(accounts) == 1:
        (account,) = accounts.values()
        costs = sorted(account.components.items(), key=lambda cost: -cost[1])
        data = unstacked({name.capitalize(): money for name, money in costs if money})
        colours = {name.capitalize(): colour for name, colour in COMPONENT_COLOURS.items()}
        chart.present(data, as_planned(result.network.in_money("Cost"), result.tables), colours)
        return
    labels = {name: result.money_label(name) for name in accounts}
    data = unstacked({labels[name]: account.money for name, account in accounts.items()})
    colours = {labels[name]: colour for name, colour in colours_for(accounts).items()}
    axis = as_planned(result.network.in_money("Cost or profit"), result.tables)
    chart.present(data, axis, colours)


def _stock(chart: PeriodChart, result: Result) -> None:
    network, stock = result.network, breakdowns.stock_by_period(result.network, result.decided)
    series = {c: [stock[period].get(c, 0.0) for period in network.periods] for c in network.chains}
    axis = f"Closing stock ({network.settings.unit})"
    chart.present(network.periods, series, colours_for(network.actors), axis)


def _has_parts(network: Network) -> bool:
    return bool(network.stock_rules)


def _stores(network: Network) -> bool:
    return bool(network.stock_rules or network.depot_stocks) and len(network.periods) > 1


def _has_emitting_allies(network: Network) -> bool:
    has_cap = any(chain.co2_cap < math.inf for chain in network.chains.values())
    return network.has_emissions and (len(network.actors) > 1 or has_cap)


# By tab of the Results page.
PLAN_CHARTS = {
    "Costs": (
        PlanChart("Cost by component", _chain_costs),
        PlanChart("The partners' profit by component", _partner_profits, attrgetter("followers")),
        PlanChart("Cost per unit delivered", _cost_per_ton),
    ),
    "Emissions": (
        PlanChart("Emissions by leg and vehicle", _emissions_by_leg, attrgetter("has_emissions")),
        PlanChart("Emissions by chain", _emissions_by_chain, _has_emitting_allies),
    ),
    "Parts": (
        PlanChart("Parts by source", _parts_by_source, _has_parts),
        PlanChart("Bill of materials", _bill_of_materials, _has_parts),
    ),
    "Stock": (PlanChart("Stock", _stock, _stores, PeriodChart),),
}


def charts_for(network: Network) -> dict[str, list[PlanChart]]:
    """Those that have something to show."""
    tabs = {tab: [c for c in charts if c.applies(network)] for tab, charts in PLAN_CHARTS.items()}
    return {tab: charts for tab, charts in tabs.items() if charts}
