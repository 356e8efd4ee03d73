"""A result as pandas tables, for the window, the command line and the reports alike."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TypeAlias

import pandas as pd

from clsc_desktop.analysis.compromise.satisfaction import PayoffTable
from clsc_desktop.analysis.figures import Carriage, carriages
from clsc_desktop.analysis.reporting import breakdowns
from clsc_desktop.analysis.reporting.changes import Change
from clsc_desktop.analysis.results import Baseline, Result, own_bests
from clsc_desktop.domain.network.network import Network
from clsc_desktop.domain.plan import QUANTITY_HEADINGS, Shipment
from clsc_desktop.domain.tables.columns import TONS

Shades: TypeAlias = Mapping[tuple[int, int], float]  # By row and column: −1 worst, +1 best.

_QUANTITY_TITLES = {
    "stock": "Closing stock", "shortages": "Shortages", "surpluses": "Surpluses",
    "disposals": "Disposals", "uncollected": "Uncollected",
}  # fmt: skip
# Columns whose numbers are fractions, and so need more decimals than money.
_FRACTIONS = ("Satisfaction", "Floor", "Weight", "Score", "Gap", "Use", "Value", "Consistency")
_FINE = ("Tons", "Quantity", "Capacity", "Price", "One")  # The first words of their headings.
_SUMMED = ("Tons", "Quantity", "Trips", "Freight", "CO₂", "Signed money", "Fixed cost")


def frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    """Cells keep their Python types, so that a name such as 007 or NA stays what it is."""
    return pd.DataFrame([list(row) for row in rows], columns=list(columns), dtype=object)


def actors(result: Result, baseline: Baseline | None = None) -> pd.DataFrame:
    figures, satisfaction = result.audited, result.satisfaction
    own_best = own_bests(result, baseline)
    after = result.money_after_payments if result.payments else {}
    money = ["Money is", "Money", "After payments", "Own best"]
    columns = ["Actor", *money, "Satisfaction", "Floor", "Weight", "Objective", "Best", "Worst"]
    rows = (
        (
            name, "cost" if name in result.network.chains else "profit", account.money,
            after.get(name), own_best.get(name), satisfaction.get(name), result.floors.get(name),
            result.weights.get(name), account.objective, span and span.best, span and span.worst,
        )
        for name, account in figures.accounts.items()
        for span in [result.scale.get(name)]
    )  # fmt: skip
    return frame(columns, rows).dropna(axis=1, how="all")


def beside_own_bests(result: Result, baseline: Baseline) -> pd.DataFrame:
    def row(name: str, best: float) -> Sequence[object]:
        money = result.audited.accounts[name].money
        return name, money, best, f"{100 * (money - best) / abs(best):+z.1f} %" if best else ""

    rows = (row(name, best) for name, best in own_bests(result, baseline).items())
    return frame(["Actor", "Money", "Own best", "Difference"], rows)


def components(result: Result) -> pd.DataFrame:
    """An actor's signed rows sum to its money: a chain's cost, or a partner's profit."""
    rows = (
        (name, component, money, actor.priorities[component], actor.sign(component) * money)
        for name, actor in result.network.actors.items()
        for component, money in result.audited.accounts[name].components.items()
        if money
    )
    return frame(["Actor", "Component", "Money", "Weight", "Signed money"], rows)


def plan_tables(result: Result) -> dict[str, pd.DataFrame]:
    network, plan = result.network, result.decided
    tons = quantity_heading(network)
    in_order = sorted(plan.shipments, key=lambda s: network.periods.index(s.period))
    shipments = map(partial(_shipment_row, network), in_order, carriages(network, in_order))
    usage = (
        (
            site, network.sites[site].role, period, "open" if use.is_open else "closed", use.tons,
            use.capacity if use.capacity < math.inf else None,
            use.tons / use.capacity if 0 < use.capacity < math.inf else None,
        )
        for (site, period), use in breakdowns.site_usage(network, plan).items()
    )  # fmt: skip
    emissions = breakdowns.emissions_by_leg(network, plan)
    route = ["Period", "Leg", "Origin", "Destination", "Vehicle", "Item"]
    figures = [tons, "Trips", "Freight", "CO₂ (kg)", "Distance (km)"]
    emitted = ((leg, name, kg) for leg, line in emissions.items() for name, kg in line.items())
    tables = {
        "Shipments": frame([*route, *figures, "Chain"], shipments),
        "Open sites": frame(["Site", "Role", "Period", "Status", tons, "Capacity", "Use"], usage),
        "Emissions": frame(["Leg", "Vehicle", "CO₂ (kg)"], emitted),
    }
    for name, (site, item) in QUANTITY_HEADINGS.items():
        headings = [site.capitalize(), item.capitalize(), "Period", tons]
        if (quantities := getattr(plan, name)) or name == "stock":
            tables[_QUANTITY_TITLES[name]] = frame(headings, quantities)
    if network.depot_stocks:
        headings = ["Depot", "Chain", "Product", "Period", tons]
        tables["Stock in depots"] = frame(headings, plan.depot_stock)
    return tables


def without_idle_columns(network: Network, table: pd.DataFrame) -> pd.DataFrame:
    """Those that can only say the same in every row."""
    items = {item for chain in network.chains.values() for item in (*chain.products, *chain.parts)}
    choices = {
        "Period": len(network.periods), "Chain": len(network.chains), "Item": len(items),
        "Vehicle": len(network.vehicles), "CO₂ (kg)": 2 * network.has_emissions,
    }  # fmt: skip
    return table.drop(columns=[name for name, n in choices.items() if n < 2], errors="ignore")


def quantity_heading(network: Network) -> str:
    unit = network.settings.unit
    return "Tons" if unit == TONS else f"Quantity ({unit})"


def _shipment_row(network: Network, shipment: Shipment, carriage: Carriage) -> Sequence[object]:
    origin, destination, vehicle, item, period, tons = shipment
    trips, freight, emissions, _ = carriage
    has_load = network.vehicles[vehicle].capacity < math.inf  # Otherwise trips are not counted.
    route = (period, network.leg(origin, destination).title, origin, destination, vehicle, item)
    km = network.lanes[shipment.lane][vehicle].distance or None
    return (*route, tons, trips if has_load else None, freight, emissions, km, shipment.chain)


def scales(results: Mapping[str, Result], first_heading: str) -> pd.DataFrame:
    """The two ends of each actor's satisfaction, in each result."""
    rows = (
        (label, name, span.best, span.worst)
        for label, result in results.items()
        for name, span in result.scale.items()
    )
    return frame([first_heading, "Actor", "Best", "Worst"], rows)


def site_balance(result: Result, site: str, period: str | None) -> pd.DataFrame:
    balance = breakdowns.site_balance(result.decided, site, period)
    sides = list(dict.fromkeys(side for line in balance.values() for side in line))
    rows = ((item, *map(line.get, sides)) for item, line in balance.items())
    return frame(["Item", *(f"{side} ({result.network.settings.unit})" for side in sides)], rows)


def changes(rows: Iterable[Change], subject: str, before: str, after: str) -> pd.DataFrame:
    def remark(change: Change) -> str:
        if change.is_within_gap:
            return "within the gap" if abs(change.size) > 1e-7 * abs(change.before) else ""
        return f"{100 * change.size / abs(change.before):+.1f} %" if change.before else "new"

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
    return frame(["Chain", "Product", "Part", f"Use ({unit} per {unit})"], rows)


def payoff(network: Network, table: PayoffTable) -> pd.DataFrame:
    names = list(network.actors)
    rows: list[Sequence[object]] = [
        (f"Best for {name}", *(table.rows.get(name, {}).get(other) for other in names))
        for name in names
    ]
    if table.rows.keys() == network.actors.keys():
        best, worst = zip(*(table.extremes(network, name) for name in names), strict=True)
        rows += [("Best", *best), ("Worst", *worst)]
    return frame(["Plan", *names], rows)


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
    if kind in _FRACTIONS and largest < 100:  # A heading may also be a name of the user's.
        return 3
    if all(abs(n - round(n)) < 1e-9 * max(n, 1e-3) for n in numbers):
        return 0
    usual = 2 if kind in _FINE else 0
    if largest > 1e-9 and any(abs(n - round(n, usual)) > 1e-4 * largest for n in numbers):
        return max(usual, 2 - math.floor(math.log10(largest)))
    return usual
