"""Each chart of a plan, made the same way for the Results page and the PDF."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from clsc_desktop.analysis import breakdowns
from clsc_desktop.analysis.breakdowns import Breakdown
from clsc_desktop.analysis.results import Result
from clsc_desktop.domain.network import Network
from clsc_desktop.domain.schema import CHAIN_COMPONENTS, INCOME
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.charts.lines import PeriodChart
from clsc_desktop.ui.theme import CATEGORIES, colours_for

COMPONENT_COLOURS = colours_for((*CHAIN_COMPONENTS, *INCOME), CATEGORIES)


class PlanChart(NamedTuple):
    kind: type[Chart]
    title: str
    fill: Callable[..., None]  # Takes the chart and the result.
    applies: Callable[[Network], object] = lambda _: True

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
    chart.present(data, in_money(result, "Cost", f"/{result.network.settings.unit}"))


def _emissions_by_leg(chart: StackedBars, result: Result) -> None:
    data = breakdowns.emissions_by_leg(result.network, result.decided)
    chart.present(data, "CO₂ (kg)", colours_for(result.network.vehicles, CATEGORIES))


def _emissions_by_chain(chart: StackedBars, result: Result) -> None:
    figures, network, nobody = result.audited, result.network, "Return lanes"
    emissions = dict(figures.chain_emissions)
    if figures.return_emissions:
        emissions[nobody] = figures.return_emissions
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
    chart.present(
        data,
        f"Bought ({result.network.settings.unit})",
        colours_for(breakdowns.SOURCES, CATEGORIES),
    )


def _bill_of_materials(chart: StackedBars, result: Result) -> None:
    data = {
        product if product == name else f"{product} ({name})": dict(shares)
        for name, chain in result.network.chains.items()
        for product, shares in chain.products.items()
    }
    remarks = {name: formats.number(sum(shares.values()), 2) for name, shares in data.items()}
    chart.present(data, "Each part in one unit of product", remarks=remarks)


def site_use(chart: StackedBars, result: Result) -> None:
    """Each facility that is ever open, with its throughput over all periods."""
    network = result.network
    tons: Breakdown = {}
    room: dict[str, float] = {}
    for (site, _), use in breakdowns.site_usage(network, result.decided).items():
        if use.is_open:
            role = network.sites[site].role.capitalize()
            tons[site] = {role: tons.get(site, {}).get(role, 0.0) + use.tons}
            room[site] = room.get(site, 0.0) + use.capacity
    remarks = {}
    for site, line in tons.items():
        total = sum(line.values())
        share = (
            f", {formats.number(100 * total / room[site])} % full"
            if 0 < room[site] < math.inf
            else ""
        )
        remarks[site] = formats.short(total) + share
    chart.present(tons, f"Throughput ({network.settings.unit})", remarks=remarks)


def _capacity(chart: PeriodChart, result: Result) -> None:
    network, usage = result.network, breakdowns.site_usage(result.network, result.decided)
    is_limited = all(use.capacity < math.inf for use in usage.values())
    totals: dict[str, list[list[float]]] = {}

    def pool_name(site: str) -> str:
        return f"{network.sites[site].actor}: {network.sites[site].kind.plural}"

    for (site, period), use in usage.items():
        line = totals.setdefault(pool_name(site), [[0.0, 0.0] for _ in network.periods])
        pair = line[network.periods.index(period)]
        pair[0] += use.tons
        pair[1] += use.capacity if use.is_open else 0.0
    series = {
        name: [
            (100 * tons / room if room else math.nan) if is_limited else tons for tons, room in line
        ]
        for name, line in totals.items()
    }
    axis = "Use of the open sites (%)" if is_limited else f"Throughput ({network.settings.unit})"
    chart.y_reach = (0, 100 if is_limited else 1)
    chart.present(network.periods, series, colours_for(series, CATEGORIES), axis)


def _stock(chart: PeriodChart, result: Result) -> None:
    network, stock = result.network, breakdowns.stock_by_period(result.network, result.decided)
    series = {c: [stock[period].get(c, 0.0) for period in network.periods] for c in network.chains}
    chart.present(
        network.periods,
        series,
        colours_for(network.actors),
        f"Closing stock ({network.settings.unit})",
    )


def _emits(network: Network) -> bool:
    return any(
        vehicle.co2_per_km or vehicle.co2_per_ton_km for vehicle in network.vehicles.values()
    )


def _has_parts(network: Network) -> bool:
    return bool(network.stock_rules)


def _stores(network: Network) -> bool:
    return bool(network.stock_rules or network.depot_stocks)


# By tab of the Results page.
PLAN_CHARTS = {
    "Costs": (
        PlanChart(StackedBars, "The chains' cost by component", _chain_costs),
        PlanChart(
            StackedBars,
            "The partners' profit by component",
            _partner_profits,
            attrgetter("followers"),
        ),
        PlanChart(StackedBars, "Cost per unit delivered", _cost_per_ton),
    ),
    "Emissions": (
        PlanChart(StackedBars, "Emissions by leg and vehicle", _emissions_by_leg, _emits),
        PlanChart(StackedBars, "Emissions by chain", _emissions_by_chain, _emits),
    ),
    "Parts": (
        PlanChart(StackedBars, "Parts by source", _parts_by_source, _has_parts),
        PlanChart(StackedBars, "Bill of materials", _bill_of_materials, _has_parts),
    ),
    "Capacity and stock": (
        PlanChart(PeriodChart, "Use of the facilities", _capacity),
        PlanChart(PeriodChart, "Stock", _stock, _stores),
    ),
}


def charts_for(network: Network) -> dict[str, list[PlanChart]]:
    """Those that have something to show."""
    tabs = {tab: [c for c in charts if c.applies(network)] for tab, charts in PLAN_CHARTS.items()}
    return {tab: charts for tab, charts in tabs.items() if charts}
