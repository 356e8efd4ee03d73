"""A result as pandas tables, for the window, the command line and the reports alike."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.figures import Carriage, carriages
from clsc_desktop.analysis.reporting import breakdowns, money
from clsc_desktop.analysis.reporting.changes import Change
from clsc_desktop.analysis.results import Baseline, Result, own_bests
from clsc_desktop.domain.network.keys import label_of
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.network.roles import PROCESSOR
from clsc_desktop.domain.plan import QUANTITY_HEADINGS, Plan, Shipment
from clsc_desktop.domain.tables.columns import TONS

Shades: TypeAlias = Mapping[tuple[int, int], float]  # By row and column: −1 worst, +1 best.

_QUANTITY_TITLES = {
    "stock": "Closing stock", "shortages": "Shortages", "surpluses": "Surpluses",
    "disposals": "Disposals", "uncollected": "Uncollected",
}  # fmt: skip
# Columns whose numbers are fractions, and so need more decimals than money.
_FRACTIONS = ("Satisfaction", "Floor", "Weight", "Score", "Gap", "Use", "Value", "Consistency")
# The first words of their headings.
_FINE = ("Tons", "Quantity", "Capacity", "Price", "One", "Units")
_CRUMB, _MOST_DECIMALS = 1e-7, 4
_SUMMED = ("Tons", "Quantity", "Trips", "Freight", "CO₂", "Signed money", "Fixed cost", "Income")


def frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    """Cells keep their Python types, so that a name such as 007 or NA stays what it is."""
    return pd.DataFrame([list(row) for row in rows], columns=list(columns), dtype=object)


def actors(result: Result, baseline: Baseline | None = None) -> pd.DataFrame:
    figures, satisfaction = result.audited, result.satisfaction
    own_best = own_bests(result, baseline)
    after = result.money_after_payments if result.payments else {}
    amounts = ["Money is", "Money", "After payments", "Own best"]
    columns = ["Actor", *amounts, "Satisfaction", "Floor", "Weight", "Objective", "Best", "Worst"]

    def row(name: str) -> Sequence[object]:
        (word, sign), span = money.reading(result, name), result.scale.get(name)
        account = figures.accounts[name]

        def signed(*values: float | None) -> list[float | None]:
            return [None if value is None else sign * value for value in values]

        return (
            name, word, *signed(account.money, after.get(name), own_best.get(name)),
            satisfaction.get(name), result.floors.get(name), result.weights.get(name),
            *signed(account.objective, *((span.best, span.worst) if span else (None, None))),
        )  # fmt: skip

    return frame(columns, map(row, figures.accounts)).dropna(axis=1, how="all")


def beside_own_bests(result: Result, baseline: Baseline) -> pd.DataFrame:
    def row(name: str, best: float) -> Sequence[object]:
        now, size = money.shown(result, name), money.size_of_best(result, name, best)
        best *= money.reading(result, name).sign
        return name, now, best, f"{100 * (now - best) / size:+z.1f} %" if size else ""

    rows = (row(name, best) for name, best in own_bests(result, baseline).items())
    return frame(["Actor", "Money", "Own best", "Difference"], rows)


def components(result: Result) -> pd.DataFrame:
    """An actor's signed rows sum to its money, be that a cost or a profit."""
    rows = (
        (name, component, amount, actor.priorities[component], signed[component])
        for name, actor in result.network.actors.items()
        for signed in [money.signed_components(result, name)]
        for component, amount in result.audited.accounts[name].components.items()
        if amount
    )
    return frame(["Actor", "Component", "Money", "Weight", "Signed money"], rows)


def plan_tables(result: Result) -> dict[str, pd.DataFrame]:
    network, plan = result.network, result.decided
    tables = {
        "Shipments": shipments(network, plan),
        "Open sites": _open_sites(network, plan),
        "Emissions": _emissions(network, plan),
    }
    measures = _measures(network)
    lists = [
        (name, _QUANTITY_TITLES[name], getattr(plan, name))
        for name in QUANTITY_HEADINGS
        if name != "shortages"
    ]
    lists[1:1] = [
        ("shortages", _QUANTITY_TITLES["shortages"], breakdowns.shortfalls(network, plan)),
        ("shortages", "Sales passed up", breakdowns.passed_up(network, plan)),
    ]
    for name, title, quantities in lists:
        headings = [*(word.capitalize() for word in QUANTITY_HEADINGS[name]), "Period", *measures]
        rows = [
            (site, label_of(item, name == "uncollected"), period, *_measured(network, item, units))
            for site, item, period, units in quantities
        ]
        if rows or name == "stock":
            tables[title] = frame(headings, rows)
    if network.depot_stocks:
        held = ((*h.goods, *_measured(network, h.product, h.tons)) for h in plan.depot_stock)
        tables["Stock in depots"] = frame(["Depot", "Chain", "Product", "Period", *measures], held)
    if plan.runs:
        tables["Runs"] = frame(["Site", "Chain", "Recipe", "Period", "Runs"], plan.runs)
    if plan.outlets:
        tables["Outlet sales"] = outlet_sales(network, plan)
    return tables


def has_weights(network: Network) -> bool:
    return any(weight != 1 for weight in network.weights.values())


def _measures(network: Network) -> list[str]:
    """The headings of what `_measured` gives."""
    return ["Units"] * has_weights(network) + [quantity_heading(network)]


def _measured(network: Network, item: str, units: float) -> list[float]:
    return [units] * has_weights(network) + [units * network.weight_of(item)]


def shipments(network: Network, plan: Plan) -> pd.DataFrame:
    in_order = sorted(plan.shipments, key=lambda s: network.periods.index(s.period))
    route = ["Period", "Leg", "Origin", "Destination", "Vehicle", "Item"]
    figures = [*_measures(network), "Trips", "Freight", "CO₂ (kg)", "Distance (km)"]
    carried = zip(in_order, carriages(network, in_order), strict=True)
    return frame([*route, *figures, "Chain"], (_shipment_row(network, *pair) for pair in carried))


def _open_sites(network: Network, plan: Plan) -> pd.DataFrame:
    rows = (
        (
            site, network.sites[site].role, period, "open" if use.is_open else "closed",
            *weight_or_runs(network, site, use.tons),
            use.capacity if use.capacity < math.inf else None,
            use.tons / use.capacity if 0 < use.capacity < math.inf else None,
        )
        for (site, period), use in breakdowns.site_usage(network, plan).items()
    )  # fmt: skip
    figures = [quantity_heading(network), "Runs", "Capacity", "Use"]
    table = frame(["Site", "Role", "Period", "Status", *figures], rows)
    return table if network.sites_of(PROCESSOR) else table.drop(columns="Runs")


def weight_or_runs(network: Network, site: str, throughput: float | None) -> list[float | None]:
    """Two cells, of which the site's role fills one."""
    return [None, throughput] if network.sites[site].role == PROCESSOR else [throughput, None]


def _emissions(network: Network, plan: Plan) -> pd.DataFrame:
    stages = breakdowns.emissions_by_stage(network, plan)
    is_freight = stages.keys().isdisjoint((breakdowns.BOUGHT, breakdowns.AT_SITES))
    rows = ((stage, name, kg) for stage, line in stages.items() for name, kg in line.items())
    return frame([*(("Leg", "Vehicle") if is_freight else ("Stage", "From")), "CO₂ (kg)"], rows)


def outlet_sales(network: Network, plan: Plan) -> pd.DataFrame:
    rows = (
        (
            sale.site, sale.chain, sale.key.item, sale.period,
            *_measured(network, sale.item, sale.tons), price, price * sale.tons,
        )
        for sale in plan.outlets
        for price in [network.outlets[sale.key].price]
    )  # fmt: skip
    return frame(["Site", "Chain", "Item", "Period", *_measures(network), "Price", "Income"], rows)


def without_idle_columns(network: Network, table: pd.DataFrame) -> pd.DataFrame:
    """Those that can only say the same in every row."""
    items = {item for chain in network.chains.values() for item in (*chain.products, *chain.parts)}
    items.update(table.get("Item", ()))  # Materials, and used products.
    choices = {
        "Period": len(network.periods), "Chain": len(network.chains), "Item": len(items),
        "Vehicle": len(network.vehicles), "CO₂ (kg)": 2 * network.has_emissions,
    }  # fmt: skip
    return table.drop(columns=[name for name, n in choices.items() if n < 2], errors="ignore")


def quantity_heading(network: Network) -> str:
    unit = network.settings.unit
    return "Tons" if unit == TONS else f"Quantity ({unit})"


def _shipment_row(network: Network, shipment: Shipment, carriage: Carriage) -> Sequence[object]:
    origin, destination, vehicle, item, period, units = shipment
    trips, freight, emissions, _ = carriage
    has_load = network.vehicles[vehicle].capacity < math.inf  # Otherwise trips are not counted.
    leg = network.leg(origin, destination).title
    route = (period, leg, origin, destination, vehicle, shipment.label)
    km = network.lanes[shipment.lane][vehicle].distance or None
    load = (*_measured(network, item, units), trips if has_load else None)
    return (*route, *load, freight, emissions, km, shipment.chain)


def scales(results: Mapping[str, Result], first_heading: str) -> pd.DataFrame:
    """The two ends of each actor's satisfaction, in each result."""
    rows = []
    for label, result in results.items():
        network, scale = result.network, result.scale
        earning = money.earners(network, {name: span.best for name, span in scale.items()})
        for name, title in zip(network.actors, money.titles(network, earning), strict=True):
            if name in scale:
                sign = -1 if name in earning else 1
                rows.append((label, title, sign * scale[name].best, sign * scale[name].worst))
    return frame([first_heading, "Actor", "Best", "Worst"], rows)


def changes(rows: Iterable[Change], subject: str, before: str, after: str) -> pd.DataFrame:
    def remark(change: Change) -> str:
        if change.is_within_gap:
            return "within the gap" if abs(change.size) > 1e-7 * abs(change.before) else ""
        if change.share is None:
            return "new"
        of_what = "" if change.whole in (None, change.before) else " of the costs"
        return f"{100 * change.share:+.1f} %{of_what}"

    lines = ((c.label, c.before, c.after, c.size, remark(c)) for c in rows)
    return frame([subject, before, after, "Change", ""], lines)


def bill_of_materials(network: Network) -> pd.DataFrame:
    rows = (
        (name, product, part, share)
        for name, chain in network.chains.items()
        for product, shares in chain.products.items()
        for part, share in shares.items()
    )
    unit = network.settings.unit
    per = "units per unit" if has_weights(network) else f"{unit} per {unit}"
    return frame(["Chain", "Product", "Part", f"Use ({per})"], rows)


def payoff(network: Network, table: PayoffTable) -> pd.DataFrame:
    names = list(network.actors)
    rows: list[Sequence[Any]] = [
        (f"Best for {name}", *(table.rows.get(name, {}).get(other) for other in names))
        for name in names
    ]
    if table.rows.keys() == network.actors.keys():
        best, worst = zip(*(table.extremes(network, name) for name in names), strict=True)
        rows += [("Best", *best), ("Worst", *worst)]
    earning = earners_in(network, table)
    signs = [-1 if name in earning else 1 for name in names]
    shown = (
        (plan, *(n and sign * n for sign, n in zip(signs, figures, strict=True)))
        for plan, *figures in rows
    )
    return frame(["Plan", *money.titles(network, earning)], shown)


def earners_in(network: Network, table: PayoffTable) -> set[str]:
    """By the table's rows so far, or else by the Goals."""
    bests = {name: goal.best for name, goal in network.goals.items()}
    for name in network.chains if table.rows else ():
        bests[name] = min(row[name] for row in table.rows.values())
    return money.earners(network, bests)


def totals(table: pd.DataFrame) -> pd.DataFrame:
    """One row of sums. Quantities on several legs have none, since goods would count twice."""
    is_mixed = any(table[name].nunique() > 1 for name in ("Leg", "Role") if name in table)
    summed = _SUMMED[2:] if is_mixed else _SUMMED
    sums = [
        math.fsum(n for n in column if n is not None) if str(heading).startswith(summed) else None
        for heading, column in table.items()
    ]
    return frame(list(map(str, table.columns)), [[f"Total of {len(table):,}", *sums[1:]]])


def decimals_in(table: pd.DataFrame) -> list[int]:
    """By column."""
    return [_decimals(str(heading), column.tolist()) for heading, column in table.items()]


def _decimals(heading: str, cells: list[object]) -> int:
    """Small figures, such as money in millions, get more than their kind usually has."""
    numbers = [abs(cell) for cell in cells if isinstance(cell, float) and math.isfinite(cell)]
    largest, kind = max(numbers, default=0.0), re.split("[ :]", heading)[0]
    if heading.endswith("(%)"):
        return 1
    if heading in ("Latitude", "Longitude") and largest <= 180:
        return 4
    if kind in _FRACTIONS and largest < 100:  # A heading may also be a name of the user's.
        return 3
    if all(abs(n - round(n)) < 1e-9 * max(n, 1e-3) for n in numbers):
        return 0
    usual = 2 if kind in _FINE else 0
    smallest = min((n for n in numbers if n > _CRUMB * largest), default=0.0)
    if usual and 0 < smallest < 0.1:  # A light item keeps two digits beside a heavy one.
        usual = min(1 - math.floor(math.log10(smallest)), _MOST_DECIMALS)
    if largest > 1e-9 and any(abs(n - round(n, usual)) > 1e-4 * largest for n in numbers):
        return max(usual, 2 - math.floor(math.log10(largest)))
    return usual
