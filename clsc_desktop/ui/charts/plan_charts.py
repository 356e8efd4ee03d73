"""Each chart of a plan, made the same way for the Results page and the PDF."""

import math
from collections.abc import Callable
from typing import NamedTuple

from clsc_desktop.analysis import breakdowns
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.schema import CHAIN_COMPONENTS, INCOME
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.charts.lines import PeriodChart
from clsc_desktop.ui.theme import CATEGORIES, colours_for

COMPONENT_COLOURS = colours_for((*CHAIN_COMPONENTS, *INCOME, "disposal"), CATEGORIES)


class PlanChart(NamedTuple):
    kind: type[Chart]
    title: str
    fill: Callable[..., None]  # Takes the chart and the result.

    def create(self) -> Chart:
        return self.kind(self.title)


def in_money(result: Result, what: str, per: str = "") -> str:
    return f"{what} ({result.network.settings.currency or 'money'}{per})"


def _accounts(chart: StackedBars, result: Result, names: list[str], what: str) -> None:
    actors, accounts = result.network.actors, result.audited.accounts
    data = {n: {c: actors[n].sign(c) * m for c, m in accounts[n].components.items()} for n in names}
    chart.present(data, in_money(result, what), COMPONENT_COLOURS)


def _chain_costs(chart: StackedBars, result: Result) -> None:
    _accounts(chart, result, list(result.network.chains), "Cost")


def _partner_profits(chart: StackedBars, result: Result) -> None:
    _accounts(chart, result, list(result.network.followers), "Costs and income")


def _cost_per_ton(chart: StackedBars, result: Result) -> None:
    costs = {name: account.money for name, account in result.audited.accounts.items()}
    data = breakdowns.cost_per_ton_delivered(result.network, result.decided, costs)
    chart.present(data, in_money(result, "Cost", "/t"))


def _emissions_by_leg(chart: StackedBars, result: Result) -> None:
    data = breakdowns.emissions_by_leg(result.network, result.decided)
    chart.present(data, "CO₂ (kg)", colours_for(result.network.vehicles, CATEGORIES))


def _emissions_by_chain(chart: StackedBars, result: Result) -> None:
    figures, network, nobody = result.audited, result.network, "Return lanes"
    emissions = {**figures.chain_emissions, nobody: figures.return_emissions}
    remarks = {
        name: f"{formats.short(emissions[name])} of a cap of {formats.short(chain.co2_cap)}"
        for name, chain in network.chains.items()
        if chain.co2_cap < math.inf
    }
    colours = colours_for(network.actors) | {nobody: CATEGORIES[-1]}
    chart.present(
        {name: {name: kg} for name, kg in emissions.items()}, "CO₂ (kg)", colours, remarks
    )


def _parts_by_source(chart: StackedBars, result: Result) -> None:
    data = breakdowns.parts_by_source(result.network, result.decided)
    chart.present(data, "Bought (t)", colours_for(breakdowns.SOURCES, CATEGORIES))


def _bill_of_materials(chart: StackedBars, result: Result) -> None:
    data = {
        product if product == name else f"{product} ({name})": dict(shares)
        for name, chain in result.network.chains.items()
        for product, shares in chain.products.items()
    }
    remarks = {name: formats.number(sum(shares.values()), 2) for name, shares in data.items()}
    chart.present(data, "Tons of each part in one ton of product", remarks=remarks)


def _capacity(chart: PeriodChart, result: Result) -> None:
    network, usage = result.network, breakdowns.site_usage(result.network, result.decided)
    is_limited = all(use.capacity < math.inf for use in usage.values())
    totals: dict[str, list[list[float]]] = {}
    for (site, period), use in usage.items():
        operator = network.sites[site].actor
        pair = totals.setdefault(operator, [[0.0, 0.0] for _ in network.periods])[
            network.periods.index(period)
        ]
        pair[0] += use.tons
        pair[1] += use.capacity if use.is_open else 0.0
    series = {
        name: [
            (100 * tons / room if room else math.nan) if is_limited else tons for tons, room in line
        ]
        for name, line in totals.items()
    }
    axis = "Use of the open sites (%)" if is_limited else "Output or intake (t)"
    chart.y_reach = (0, 100 if is_limited else 1)
    chart.present(network.periods, series, colours_for(network.actors), axis)


def _stock(chart: PeriodChart, result: Result) -> None:
    network, stock = result.network, breakdowns.stock_by_period(result.network, result.decided)
    series = {c: [stock[period].get(c, 0.0) for period in network.periods] for c in network.chains}
    chart.present(network.periods, series, colours_for(network.actors), "Closing stock (t)")


# By tab of the Results page.
PLAN_CHARTS = {
    "Costs": (
        PlanChart(StackedBars, "The chains' cost by component", _chain_costs),
        PlanChart(StackedBars, "The partners' profit by component", _partner_profits),
        PlanChart(StackedBars, "Cost per ton delivered", _cost_per_ton),
    ),
    "Emissions": (
        PlanChart(StackedBars, "Emissions by leg and vehicle", _emissions_by_leg),
        PlanChart(StackedBars, "Emissions by chain", _emissions_by_chain),
    ),
    "Parts": (
        PlanChart(StackedBars, "Parts by source", _parts_by_source),
        PlanChart(StackedBars, "Bill of materials", _bill_of_materials),
    ),
    "Capacity and stock": (
        PlanChart(PeriodChart, "Use of plants and centers", _capacity),
        PlanChart(PeriodChart, "Stock of parts", _stock),
    ),
}
