"""Each chart of a plan, made the same way for the Results page and the PDF."""

import math
from collections.abc import Callable
from operator import attrgetter
from typing import NamedTuple

from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.frames import has_weights
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.risk.confidence import as_planned
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.tables.schema import CHAIN_COMPONENTS, INCOME
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import StackedBars, unstacked
from clsc_desktop.ui.charts.chart import Chart
from clsc_desktop.ui.charts.lines import PeriodChart
from clsc_desktop.ui.theme import CATEGORIES, NEUTRAL, colours_for

_BEYOND_THE_PALETTE = {"uncollected": "#C98A1B", "revenue": "#4C9F38"}
_IN_THE_PALETTE = (name for name in (*CHAIN_COMPONENTS, *INCOME) if name not in _BEYOND_THE_PALETTE)
COMPONENT_COLOURS = colours_for(_IN_THE_PALETTE, CATEGORIES) | _BEYOND_THE_PALETTE


class PlanChart(NamedTuple):
    title: str
    fill: Callable[..., None]  # Takes the chart and the result.
    applies: Callable[[Network], object] = lambda _: True
    kind: type[Chart] = StackedBars

    def create(self) -> Chart:
        return self.kind(self.title)


def _accounts(chart: StackedBars, result: Result, names: list[str], what: str, sign: float) -> None:
    actors, accounts = result.network.actors, result.audited.accounts
    data = {
        name: {c: sign * actors[name].sign(c) * m for c, m in accounts[name].components.items()}
        for name in names
    }
    chart.present(data, money.heading(what, result.network), COMPONENT_COLOURS)


def _chain_costs(chart: StackedBars, result: Result) -> None:
    word, sign = money.reading(result)
    chart.retitle(f"{word.capitalize()} by component")
    if len(result.network.actors) == 1:
        show_money(chart, result)
    else:
        _accounts(chart, result, list(result.network.chains), word.capitalize(), sign)


def _partner_profits(chart: StackedBars, result: Result) -> None:
    _accounts(chart, result, list(result.network.followers), "Costs and income", 1.0)


def _emissions_by_stage(chart: StackedBars, result: Result) -> None:
    data = breakdowns.emissions_by_stage(result.network, result.decided)
    others = {
        n: sum(data[n].values()) for n in (breakdowns.BOUGHT, breakdowns.AT_SITES) if n in data
    }
    colours = colours_for(result.network.vehicles, CATEGORIES) | dict.fromkeys(others, NEUTRAL)
    chart.retitle(f"Emissions by {'stage' if others else 'leg'} and vehicle")
    chart.present(data | unstacked(others), "CO₂ (kg)", colours)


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
    colours = colours_for((*breakdowns.SOURCES, breakdowns.FROM_PROCESSORS), CATEGORIES)
    what = "Supplied" if result.network.recipes else "Bought"
    chart.present(data, f"{what} ({result.network.settings.unit})", colours)


def _bill_of_materials(chart: StackedBars, result: Result) -> None:
    network = result.network
    data = {
        product if product == name else f"{product} ({name})": {
            part: units * network.weight_of(part) for part, units in shares.items()
        }
        for name, chain in network.chains.items()
        for product, shares in chain.products.items()
        if shares or not network.recipes
    }
    remarks = {name: formats.short(sum(shares.values())) for name, shares in data.items()}
    parts = (part for shares in data.values() for part in shares)
    colours = colours_for(parts, CATEGORIES[len(breakdowns.SOURCES) + 1 :])  # Not the sources'.
    unit = f" ({network.settings.unit})" if has_weights(network) else ""
    chart.present(data, f"Each part in one unit of product{unit}", colours, remarks)


def show_money(chart: StackedBars, result: Result) -> None:
    """A lone company's money by component, or else each actor's money."""
    network, accounts = result.network, result.audited.accounts
    if len(accounts) == 1:
        (name,) = accounts
        signed, (word, _) = money.signed_components(result, name), money.reading(result)
        amounts = accounts[name].components
        ranked = sorted(signed, key=lambda part: (part not in INCOME, -amounts[part]))
        data = unstacked({part.capitalize(): signed[part] for part in ranked if signed[part]})
        colours = {part.capitalize(): colour for part, colour in COMPONENT_COLOURS.items()}
        what = "Revenue and costs" if accounts[name].revenue else word.capitalize()
        chart.present(data, as_planned(money.heading(what, network), result.tables), colours)
        return
    labels = {name: money.label(result, name) for name in accounts}
    data = unstacked({labels[name]: money.shown(result, name) for name in accounts})
    colours = {labels[name]: colour for name, colour in colours_for(accounts).items()}
    axis = as_planned(money.heading("Cost or profit", network), result.tables)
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
    ),
    "Emissions": (
        PlanChart("Emissions by leg and vehicle", _emissions_by_stage, attrgetter("has_emissions")),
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
