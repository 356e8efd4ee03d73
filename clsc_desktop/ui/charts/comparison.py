"""Plans side by side: what each costs, and how satisfied it leaves each actor."""

from collections.abc import Mapping

import pyqtgraph as pg

from clsc_desktop.analysis.reporting.changes import money_changes
from clsc_desktop.analysis.reporting.headlines import total_label
from clsc_desktop.analysis.reporting.money import reading
from clsc_desktop.analysis.results import Result
from clsc_desktop.analysis.studies.comparison import costs_of
from clsc_desktop.ui import formats
from clsc_desktop.ui.charts.bars import Bar, RowChart, StackedBars, unstacked
from clsc_desktop.ui.charts.plan_charts import COMPONENT_COLOURS
from clsc_desktop.ui.theme import NEUTRAL, colours_for

EXTRA_COSTS = "Cost above the cheapest of these"


def show_extra_costs(chart: StackedBars, plans: Mapping[str, Result]) -> None:
    """The totals themselves are too alike for their bars to differ."""
    solved = {name: result for name, result in plans.items() if result.figures}
    if not solved:
        return
    first = next(iter(solved.values()))
    costs = costs_of(solved)
    least = min(costs.values())
    revenue = solved[min(costs, key=costs.__getitem__)].audited.chains_revenue
    whole = abs(least + revenue)
    extras = {name: cost - least for name, cost in costs.items()}
    title, best, axis = (
        EXTRA_COSTS,
        "the cheapest",
        f"Extra in the {total_label(first.network).lower()}",
    )
    if reading(first).is_profit:
        title, best, axis = "Profit below the best of these", "the best", "Profit given up"
    of_what = " of the costs" if revenue else ""
    remarks = {
        name: f"{formats.signed(100 * extra / whole, 1)} %{of_what}" if extra else best
        for name, extra in extras.items()
        if whole
    }
    chart.retitle(title)
    axis = first.network.in_money(axis)
    chart.present(unstacked(extras), axis, dict.fromkeys(extras, NEUTRAL), remarks)


def show_changes(chart: StackedBars, before: Result, after: Result) -> None:
    """In each actor's money, or for a lone company in each of its costs."""
    old, new = before.audited.accounts, after.audited.accounts
    if len(new) == 1 and new.keys() == old.keys():
        (was,), (now,) = old.values(), new.values()
        changes = {
            name.capitalize(): (money - was.components[name], COMPONENT_COLOURS[name])
            for name, money in now.components.items()
            if money or was.components[name]
        }
    else:
        colours = colours_for(new)
        changes = {
            c.label: (c.size, colours[name]) for name, c in money_changes(before, after).items()
        }
    data = {label: {label: size} for label, (size, _) in changes.items()}
    colours = {label: colour for label, (_, colour) in changes.items()}
    chart.present(data, after.network.in_money("Change"), colours)


class SatisfactionDots(RowChart):
    def __init__(self) -> None:
        super().__init__("Each actor's satisfaction")
        self._plans: Mapping[str, Result] = {}

    def present(self, plans: Mapping[str, Result]) -> None:
        self._plans = {name: result for name, result in plans.items() if result.satisfaction}
        self.redraw()

    def draw(self) -> None:
        plans = dict(list(self._plans.items())[: self.rows_that_fit])
        colours = colours_for(name for result in plans.values() for name in result.network.actors)
        bars, spots = [], []
        for row, result in enumerate(plans.values()):
            reached = {name: min(max(mu, 0.0), 1.0) for name, mu in result.satisfaction.items()}
            lines = (f"{name}: {formats.number(mu, 2)}" for name, mu in result.satisfaction.items())
            low, high = min(reached.values()), max(reached.values())
            bars.append(Bar(row, low, high, "#80889022", "\n".join(lines)))
            for number, (name, mu) in enumerate(reached.items()):  # Staggered, so none is hidden.
                offset = 0.5 * (number / max(len(reached) - 1, 1) - 0.5)
                spots.append({"pos": (mu, row + offset), "brush": colours[name]})
        self.overlay([pg.ScatterPlotItem(spots, size=8, pen=None, useCache=False)])
        self.legend = colours
        lowest = (min(result.satisfaction.values()) for result in plans.values())
        remarks = [f"lowest {formats.number(mu, 2)}" for mu in lowest]
        self.draw_rows(list(plans), remarks, bars, "Satisfaction", (-0.03, 1.03))
